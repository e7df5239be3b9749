"""Schedules as a workbook and as CSV files. Text stays text: no cell of ours runs as a formula but the totals."""

import csv
import re
from collections.abc import Sequence
from datetime import datetime
from io import BytesIO
from math import ceil
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

from ifc_plumbing.model.schedule import Column, Schedule

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\']")
_FORMULA_STARTS = ("=", "+", "-", "@")
_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 60
_ROWS_MEASURED = 500
_LINE_POINTS = 15
_MOST_LINES = 20
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#17405C", "text_wrap": True}
_TOTAL = {"bold": True, "top": 1, "bg_color": "#E8EEF3"}


def write_csv(schedule: Schedule, target: Path) -> None:
    """Writes one table, with no total row. The byte-order mark makes Excel read it as UTF-8."""
    with target.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_inert(column.header) for column in schedule.columns)
        writer.writerows([_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in schedule.rows())


def write_xlsx(schedules: Sequence[Schedule], target: Path) -> None:
    """Writes a workbook with a sheet for each table."""
    # Built in memory so that a full disk is a plain OSError, and no temporary file is left behind.
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same input gives the same bytes
        for schedule in schedules:
            _add_sheet(book, schedule)
    target.write_bytes(content.getvalue())


def _printable(text: str) -> str:
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", text)


def _inert(text: str) -> str:
    text = _printable(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def _add_sheet(book: Workbook, schedule: Schedule) -> None:
    name = _NOT_IN_SHEET_NAMES.sub(" ", schedule.title)[:_LONGEST_SHEET_NAME]
    # Two translated titles may be alike once they are cut short.
    sheet = book.add_worksheet(schedule.key if book.get_worksheet_by_name(name) else name)
    last_row = len(schedule)
    wrapped = []
    for index, column in enumerate(schedule.columns):
        width, style = _width(column), _style(column)
        if width == _WIDEST_COLUMN and not column.ids:
            wrapped.append(column)
            style["text_wrap"] = True
        sheet.set_column(index, index, width, book.add_format(style))
        sheet.write_string(0, index, _printable(column.header), book.add_format(style | _HEADER))
        _write_cells(sheet, index, column)
    _fit_rows(sheet, wrapped)
    if schedule.has_totals:
        _write_totals(book, sheet, schedule)
    if schedule.note:
        sheet.write_string(last_row + 3, 0, _printable(schedule.note), book.add_format({"italic": True}))
    sheet.set_row(0, 4 * _LINE_POINTS)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, last_row, len(schedule.columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.set_footer("&L&A&R&P / &N")


def _write_cells(sheet: Worksheet, index: int, column: Column) -> None:
    for row, value in enumerate(column.values, 1):
        if isinstance(value, str):
            _write_text(sheet, row, index, _printable(value))
        elif value is not None:
            sheet.write_number(row, index, value)


def _write_text(sheet: Worksheet, row: int, index: int, text: str) -> None:
    # XlsxWriter takes "<r>...</r>" for its own markup and would not escape it; as fragments it does.
    if text.startswith("<r>"):
        sheet.write_rich_string(row, index, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, index, text)


def _fit_rows(sheet: Worksheet, wrapped: list[Column]) -> None:
    """Makes rows high enough for wrapped text. Excel does this by itself; LibreOffice does not."""
    for row, cells in enumerate(zip(*(column.values for column in wrapped), strict=True), 1):
        lines = ceil(max(len(str(cell)) for cell in cells) / (_WIDEST_COLUMN - 8))
        if lines > 1:
            sheet.set_row(row, min(lines, _MOST_LINES) * _LINE_POINTS)


def _write_totals(book: Workbook, sheet: Worksheet, schedule: Schedule) -> None:
    """Writes the totals as SUBTOTAL, which follows the filter, with values for viewers that do not calculate."""
    row = len(schedule) + 1
    for index, column in enumerate(schedule.columns):
        style = book.add_format({**_style(column), **_TOTAL, "text_wrap": index == 0})
        total = column.total
        if total is None:
            sheet.write_string(row, index, schedule.total_label if index == 0 else "", style)
        else:
            sheet.write_formula(row, index, f"=SUBTOTAL(109,{xl_range(1, index, row - 1, index)})", style, total)


def _style(column: Column) -> dict[str, object]:
    if column.decimals is None:
        return {"valign": "top", "align": "left", "indent": 1}
    return {"valign": "top", "align": "right", "num_format": f"#,##0.{'0' * column.decimals}".rstrip(".")}


def _width(column: Column) -> int:
    """A column's width in characters: room for its texts, and for its header in three lines and a filter button."""
    texts = (len(value) for value in column.values[:_ROWS_MEASURED] if isinstance(value, str))
    header = max(len(column.header) // 3 + 5, *(len(word) + 2 for word in column.header.split()))
    return min(max(10, header, *texts) + 3, _WIDEST_COLUMN)
