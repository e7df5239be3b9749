"""CSV and XLSX tables as people save them: any encoding, separator and decimal mark, with titles and blank rows."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.readers.numbers import Decimal, decimal_mark, is_ambiguous, parse_number
from ifc_plumbing.readers.text import read_bytes, read_text

MAX_TABLE_BYTES = 50_000_000
MAX_EXPANDED_BYTES = 500_000_000
MAX_ROWS = 500_000
_MAX_COLUMNS = 200
_HEADER_WITHIN = 50
_SEPARATORS = (",", ";", "\t", "|")
_CURRENCY = re.compile(r"^(?:[A-Z]{0,3}[$€£¥]|[A-Z]{3}\b|S/\.?)\s*|\s*(?:[$€£¥]|\b[A-Z]{3}|\bkr\.?)$")
_FIGURE = re.compile(r"[-(]?[\d\s.,']*\d\)? ?%?(?: ?/ ?\w+)?")
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^>]*/>)(?:<v ?/>|<v></v>|</c>)")

Cell = str | float
Columns = Mapping[str, Sequence[str]]
Lines = list[tuple[int, list[Cell]]]
Skip = Callable[[str, Sequence[str]], bool]  # given a column's header, and those of all the columns


class Percentage(float):
    """A workbook's number that is shown with %."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: dict[str, Cell]

    def text(self, key: str) -> str:
        cell = self.cells.get(key, "")
        return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass(frozen=True, slots=True)
class Table:
    path: Path
    headers: dict[str, str]  # as written, by key, for the columns that were found
    rows: list[Row]
    decimal: Decimal | None  # as the file's own numbers prove it
    usual_decimal: Decimal | None  # as its separator suggests
    sheet: str = ""  # its name, in a workbook of several
    unread: tuple[str, ...] = ()  # the headers of the other columns that hold figures

    def error(self, row: Row, cause: str) -> PlumbingError:
        sheet = f', sheet "{self.sheet}"' if self.sheet else ""
        return PlumbingError(f"{self.path}{sheet}, row {row.line}: {cause}")

    def number(self, row: Row, key: str) -> float | None:
        """The number in a cell, less any currency sign; None for a blank one."""
        cell = row.cells.get(key, "")
        if not isinstance(cell, str):
            return cell
        text = _CURRENCY.sub("", cell)
        if cell in ("", "-", "–", "—"):
            return None
        if cell.startswith("="):
            raise self.error(row, f'the formula under "{self.headers[key]}" has no value. Calculate and save the file.')
        if self.decimal is None and is_ambiguous(text) and (self.usual_decimal or "?") not in text:
            raise self.error(row, f'"{cell}" may hold thousands or decimals. Write it without a thousands separator.')
        try:
            return parse_number(text, self.decimal or self.usual_decimal or ".")
        except ValueError:
            raise self.error(row, f'"{cell}" under "{self.headers[key]}" is not a number.') from None


@dataclass(frozen=True, slots=True)
class Sheet:
    """A sheet of a workbook, or the whole of a text file."""

    path: Path
    readings: Callable[[], Iterable[tuple[Lines, Decimal | None]]]  # its non-blank rows, under each separator
    name: str = ""
    hidden: bool = False

    def table(self, columns: Columns, required: Sequence[str], skip: Skip | None = None) -> Table | None:
        """The rows under the first header that has the `required` columns."""
        for lines, usual_decimal in self.readings():
            for index, (_, header) in enumerate(islice(lines, _HEADER_WITHIN)):
                places = _match(header, columns, skip)
                if all(key in places for key in required):
                    return _table(self, header, places, lines[index + 1 :], usual_decimal)
        return None

    def has_figures(self) -> bool:
        return any(_is_figure(cell) for lines, _ in self.readings() for _, cells in lines for cell in cells)


def fold(text: str) -> str:
    """Words in lower case, without accents or punctuation.

    >>> fold(" Presión_máx. (kPa)")
    'presion max kpa'
    """
    plain = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", plain.casefold()))


def read_table(path: Path, columns: Columns, required: Sequence[str]) -> Table:
    """The rows under the first header that has the `required` columns.

    A header matches a key or one of its synonyms, alone or followed by more words, such as a unit.
    """
    sheets = read_sheets(path)
    for sheet in sheets:
        if table := sheet.table(columns, required):
            return table
    headers = (cells for sheet in sheets for lines, _ in sheet.readings() for _, cells in lines[:_HEADER_WITHIN])
    found = max((_match(header, columns).keys() for header in headers), key=len, default=())
    missing = " and ".join(f'"{key}"' for key in required if key not in found)
    raise PlumbingError(f"{path}: no header row has a column named {missing}.")


def read_sheets(path: Path) -> list[Sheet]:
    data = read_bytes(path, MAX_TABLE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise PlumbingError(f"{path}: this is an old or protected Excel file. Save it as XLSX or CSV.")
    if not data.startswith(b"PK\x03\x04"):
        return [Sheet(path, partial(_separated, path, read_text(path)))]
    sheets = _sheets(path, data)
    return [
        Sheet(path, [(_filled(path, enumerate(rows, 1)), None)].copy, name if len(sheets) > 1 else "", hidden)
        for name, hidden, rows in sheets
    ]


def _table(sheet: Sheet, header: list[Cell], places: dict[str, int], lines: Lines, usual: Decimal | None) -> Table:
    path = sheet.path
    rows = []
    for line, cells in lines:
        if usual == "." and any(cell != "" for cell in cells[len(header) :]):
            raise PlumbingError(f"{path}, row {line}: more cells than the header has. Put quotes around any comma.")
        row = {key: cells[place] for key, place in places.items() if place < len(cells) and cells[place] != ""}
        if row and cells != header:
            rows.append(Row(line, row))
    texts = {cell for row in rows for cell in row.cells.values() if isinstance(cell, str)}
    marks = {decimal_mark(_CURRENCY.sub("", text)) for text in texts} - {None}
    headers = {key: str(header[place]) for key, place in places.items()}
    taken = set(places.values())
    others = {at for _, cells in lines for at, cell in enumerate(cells) if at not in taken and _is_figure(cell)}
    unread = tuple(str(header[at]) if at < len(header) and header[at] != "" else f"#{at + 1}" for at in sorted(others))
    return Table(path, headers, rows, marks.pop() if len(marks) == 1 else None, usual, sheet.name, unread)


def _is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(cell and _FIGURE.fullmatch(_CURRENCY.sub("", cell)))


def _match(header: list[Cell], columns: Columns, skip: Skip | None = None) -> dict[str, int]:
    """Each column's place. Whole names go before beginnings, and long before short: "unit price" is no "unit"."""
    written = {place: str(cell) for place, cell in enumerate(header) if cell != ""}
    everything = list(written.values())
    titles = {place: fold(text) for place, text in written.items() if not (skip and skip(text, everything))}
    names = sorted(((fold(name), key) for key in columns for name in (key, *columns[key])), key=lambda n: -len(n[0]))
    places: dict[str, int] = {}
    for whole in (True, False):
        for name, key in names:
            for place, title in titles.items():
                fits = title == name if whole else title.startswith(name + " ")
                if fits and key not in places and place not in places.values():
                    places[key] = place
    return places


def _separated(path: Path, text: str) -> Iterator[tuple[Lines, Decimal | None]]:
    head = text[:20_000].split("\n")
    for separator in sorted(_SEPARATORS, key=lambda mark: -sum(mark in line for line in head)):
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
        try:
            lines = _filled(path, ((reader.line_num, cells) for cells in reader))
        except csv.Error as error:
            raise PlumbingError(f"{path}, row {reader.line_num}: {error}.") from None
        yield lines, "." if separator == "," else "," if separator == ";" else None


def _filled(path: Path, lines: Iterator[tuple[int, Sequence[object]]]) -> Lines:
    rows = []
    for line, values in lines:
        cells = [_cell(value) for value in values]
        if any(cell != "" for cell in cells) and not str(cells[0]).startswith("#"):
            rows.append((line, cells))
        if len(rows) > MAX_ROWS:
            raise PlumbingError(f"{path}: more than {MAX_ROWS:,} rows, which is the limit.")
    return rows


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value if isinstance(value, Percentage) else float(value)
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()


def _sheets(path: Path, data: bytes) -> list[tuple[str, bool, list[Sequence[object]]]]:
    """The name of each sheet of a workbook, whether it is hidden, and its rows."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            expanded = sum(member.file_size for member in archive.infolist())
            if expanded > MAX_EXPANDED_BYTES:
                raise PlumbingError(f"{path}: the workbook expands past {MAX_EXPANDED_BYTES / 1e6:.0f} MB, the limit.")
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            uncalculated = any(_UNCALCULATED.search(part) for part in parts)
        with warnings.catch_warnings(action="ignore"):
            load = partial(openpyxl.load_workbook, read_only=True)
            formulas = load(io.BytesIO(data)) if uncalculated else None
            return [
                (sheet.title, sheet.sheet_state != "visible", _values(sheet, formulas and formulas[sheet.title]))
                for sheet in load(io.BytesIO(data), data_only=True).worksheets
            ]
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError, TypeError, ValueError):
        raise PlumbingError(f"{path}: this is not an XLSX workbook, or it is damaged.") from None


def _values(sheet: Any, formulas: Any) -> list[Sequence[object]]:
    """A sheet's rows. A formula that was never calculated stays as its text, and does not pass for a blank."""

    def rows(of: Any, values_only: bool) -> Iterator[Any]:
        return islice(of.iter_rows(max_col=_MAX_COLUMNS, values_only=values_only), MAX_ROWS + _HEADER_WITHIN)

    def shown(cell: Any, formula: object = None) -> object:
        if cell.value is None:
            return formula if cell.data_type == "n" else None
        return Percentage(cell.value) if cell.data_type == "n" and "%" in cell.number_format else cell.value

    if formulas is None:
        return [list(map(shown, cells)) for cells in rows(sheet, False)]
    return [list(map(shown, *pair)) for pair in zip(rows(sheet, False), rows(formulas, True), strict=True)]
