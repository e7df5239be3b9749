"""Which sheets and columns of a price list are read, and which are not."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.rulebook import UNPRICED
from ifc_plumbing.readers.prices.basis import header_basis
from ifc_plumbing.readers.prices.wording import vocabulary
from ifc_plumbing.readers.tables import Row, Sheet, Table, fold, read_sheets

NAMING = ("item", "type", "description", "category")
CURRENCY = re.compile(r"\b(?:USD|EUR|GBP|CAD|AUD|NZD|CHF|MXN|PEN|COP|CLP|ARS|BOB|BRL|INR|JPY|CNY|ZAR)\b|R?\$|[€£¥]|S/")
LETTER = re.compile(r"[^\W\d_]")
_NET = "net price"

_Value = TypeVar("_Value")


def price_tables(path: Path, notes: Notes) -> list[Table]:
    """Every visible sheet that is a price list. All other figures in the file are named in `notes`."""
    tables, others = [], []
    for sheet in read_sheets(path):
        if not sheet.hidden and (table := _price_table(sheet)):
            tables.append(_net_as_price(table, notes))
        elif sheet.name and sheet.has_figures():
            others.append(sheet.name)
    if not tables:
        raise PlumbingError(
            f'{path}: no header row has a column named "price" and one named "item", "description" or "size". '
            "A price list begins like this: item,material,size,unit,price"
        )
    if len(tables) > 1:
        names = _quoted(table.sheet for table in tables)
        notes.assume("cost.prices.sheets", names, Phrase("These sheets are read as one price list."))
    if others:
        message = Phrase(
            "The cost leaves out sheets of {file} that hold figures: {names}.", file=path.name, names=_quoted(others)
        )
        remedy = Phrase('If they hold prices, unhide them and give them the headers "item" and "price".')
        notes.add(UNPRICED.flag([], message, remedy))
    _name_unread(tables, notes)
    return tables


def _price_table(sheet: Sheet) -> Table | None:
    for money in ("price", _NET, "materials", "material"):
        for subject in (*NAMING, "size"):
            if found := sheet.table(vocabulary().columns, (subject, money), _is_no_unit_price):
                table = _material_as_money(found)
                if table.headers.keys() & {"price", _NET, "materials"}:
                    return table
    return None


def _is_no_unit_price(header: str, everything: Sequence[str]) -> bool:
    """Whether a column is like "Labour hours", "Labour %" or "Labour total", and so is not "Labour"."""
    known = vocabulary()
    if "%" in header and not _has(header, ("vat", "iva", "igv", "tax", "gst")):
        return True
    if _has(header, known.times) or f"{fold(header)} ".startswith(tuple(f"{name} " for name in known.skipped)):
        return True
    for_all = _has(header, known.totals) and not _has(header, ("unit", "unitario")) and not header_basis(header)
    return for_all and any(_has(other, known.quantities) for other in everything)


def _has(header: str, words: Iterable[str]) -> bool:
    return not _words(header).isdisjoint(words)


@lru_cache(maxsize=4096)
def _words(header: str) -> frozenset[str]:
    return frozenset(fold(header).split())


def _material_as_money(table: Table) -> Table:
    """The table with a "Material" column of figures read as prices, as in "Material, Labor, Equipment"."""
    cells = [row.text("material") for row in table.rows if "material" in row.cells]
    amounts = sum(not LETTER.search(CURRENCY.sub("", cell)) for cell in cells)
    if "materials" in table.headers or 2 * amounts <= len(cells):
        return table
    return _renamed(table, "material", "materials")


def _net_as_price(table: Table, notes: Notes) -> Table:
    if not any(_NET in row.cells for row in table.rows) and ("price" in table.headers or _NET not in table.headers):
        return table
    net, unread = table.headers[_NET], [name for name in table.unread if not _has(name, vocabulary().discounts)]
    if listed := table.headers.get("price"):
        # A net figure above the list's is for a whole quantity, or has more in it.
        if any(_amount(table, row, _NET) > _amount(table, row, "price") > 0 for row in table.rows):
            return replace(table, unread=(*table.unread, net))
        reason = Phrase('The price list also has "{other}", which is not used.', other=listed)
        notes.assume(".".join(filter(None, ("cost.prices.column", table.sheet))), net, reason)
    return _renamed(replace(table, unread=tuple(unread)), _NET, "price")


def _amount(table: Table, row: Row, key: str) -> float:
    try:
        return table.number(row, key) or 0.0
    except PlumbingError:
        return 0.0


def _renamed(table: Table, old: str, new: str) -> Table:
    def renamed(by_key: dict[str, _Value]) -> dict[str, _Value]:
        return {new if key == old else key: value for key, value in by_key.items() if key != new}

    return replace(table, headers=renamed(table.headers), rows=[Row(r.line, renamed(r.cells)) for r in table.rows])


def _name_unread(tables: list[Table], notes: Notes) -> None:
    known = vocabulary()
    harmless: list[str] = []
    doubtful: list[str] = []
    for table in tables:
        if any(row.cells.keys() >= {"price", "materials"} for row in table.rows):
            reason = Phrase('It is used only in rows with nothing under "{other}".', other=table.headers["materials"])
            total = Phrase('"{name}" is the sum of the other columns', name=table.headers["price"])
            notes.assume("cost.prices.total", total, reason)
        counted = any(_has(name, known.quantities) for name in table.unread)
        expected = {*known.harmless, *known.quantities, *(known.totals if counted else ())}
        for name in table.unread:
            is_expected = set(fold(name).split()[:1]) <= expected or (counted and _has(name, known.totals))
            (harmless if is_expected else doubtful).append(name)
    if harmless:
        reason = Phrase("These columns of the price list hold figures that are taken to be no part of a unit price.")
        notes.assume("cost.prices.skipped", _quoted(harmless), reason)
    if doubtful:
        message = Phrase(
            "The cost leaves out columns of {file} that hold figures: {names}.",
            file=tables[0].path.name,
            names=_quoted(doubtful),
        )
        remedy = Phrase("If they are part of the price, put them under materials, labour, equipment or transport.")
        notes.add(UNPRICED.flag([], message, remedy))


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in dict.fromkeys(names))
