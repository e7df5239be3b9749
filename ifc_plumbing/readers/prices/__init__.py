"""The user's price list, as CSV or XLSX."""

import re
from collections import defaultdict
from math import isfinite
from typing import NamedTuple, get_args
from unicodedata import normalize

from ifc_plumbing.model.as_read import FixtureKind
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.settings.cost import SMALL_TOOLS, CostSettings
from ifc_plumbing.readers.prices import wording
from ifc_plumbing.readers.prices.basis import bought
from ifc_plumbing.readers.prices.price_list import Price, PriceList, Shares, names_a_material
from ifc_plumbing.readers.prices.sheets import CURRENCY, LETTER, NAMING, price_tables
from ifc_plumbing.readers.prices.wording import Words, WrittenSize, vocabulary, words, written_size
from ifc_plumbing.readers.tables import Percentage, Row, Table, fold

__all__ = ["Price", "PriceList", "Shares", "read_prices"]

_PIPE = ("pipe",)
_ANY_KIND = ("fitting", "valve", "fixture")
_MONEY = ("price", "materials", "labour", "equipment", "transport")
_HIGHEST_PRICE = 1e15
_SMALLEST_DN = 6
_WALL = re.compile(r"\s*[x×]\s*\d+[.,]\d+\s*(?=mm|$)")


class _Reading(NamedTuple):
    item: str | None
    left_over: Words
    size: WrittenSize | None


def read_prices(settings: CostSettings) -> PriceList | None:
    """The price list that the settings name, or None where they name none."""
    if settings.prices is None:
        return None
    notes = Notes()
    tables = price_tables(settings.prices, notes)
    tools = SMALL_TOOLS if settings.small_tools is None else settings.small_tools
    prices: dict[Words, list[Price]] = defaultdict(list)
    for table in tables:
        # Sheets named "Copper" and "PVC" need no column of materials.
        title = _reading(table.sheet).left_over if len(tables) > 1 else ()
        usual = title if names_a_material(title) else ()
        for row in table.rows:
            item, material, size = _subject(table, row)
            shares, per_metre = _shares(table, row, tools, pipe=item == _PIPE) if item else (None, False)
            # A heading such as "Pipes" has no price, and must not stand for every pipe.
            if item and (size or material or row.cells.keys() & _MONEY):
                prices[item].append(Price(row.line, frozenset(material or usual), size, per_metre, shares, table.sheet))
    if not any(price.shares for rows in prices.values() for price in rows):
        raise PlumbingError(f"{settings.prices}: no row has both an item and a price.")
    return PriceList(settings.prices, _currency(tables, settings.currency), dict(prices), notes)


def _subject(table: Table, row: Row) -> tuple[Words, Words, WrittenSize | Words]:
    """A row's item, material and size. Unknown words count as the material's, so that the row fits nothing else."""
    # An item column may hold only a running number or a code.
    readings = {key: _reading(row.text(key)) for key in NAMING if LETTER.search(row.text(key))}
    material = words(row.text("material"))
    # Beside "Copper", a type is "L".
    grade = readings.pop("type").left_over if "type" in readings and not readings["type"].item else ()
    described = readings.get("description")
    for key, (item, left_over, size) in sorted(readings.items(), key=lambda pair: pair[1].item in _ANY_KIND):
        # The category "Fittings" of something unknown must not make that the price of every fitting.
        heading = key == "category" and len(readings) > 1
        if not item or (heading and (item in _ANY_KIND or "item" in readings)):
            continue
        if (left_over or (heading and item == "pipe")) and _names_something_else(item, size, row):
            continue
        written = _size(table, row, item) or size
        if not written and described and described.size and item not in get_args(FixtureKind):
            _, left_over, written = described
        return words(item), material + left_over + (grade if item == "pipe" else ()), written or ()
    for key in ("description", "item", "category"):
        if key in readings:
            return words(row.text(key)), material, _size(table, row, "")
    if material or row.text("size"):
        item = _reading(table.sheet).item or "pipe"
        return words(item), material + (grade if item == "pipe" else ()), _size(table, row, item)
    return grade, (), ()


def _reading(text: str) -> _Reading:
    size, rest = wording.split_size(text)
    return _Reading(*wording.split_item(words(rest)), size)


def _names_something_else(item: str, size: WrittenSize | None, row: Row) -> bool:
    """Whether a row only mentions an item: "Lavatory L-1" is a type, and a "Pipe hanger" by the piece is no pipe."""
    if item == "pipe":
        return fold(row.text("unit")) in vocabulary().each
    return not size and not row.text("size")


def _size(table: Table, row: Row, item: str) -> WrittenSize | Words:
    text = row.text("size")
    size = written_size(_WALL.sub(" ", text) if item == "pipe" else text)
    if size is None:
        if item == "pipe" and words(text):
            cause = f'"{text}" is not a pipe size. Write it as 3/4" or 25 mm, since a spreadsheet makes 3/4 a date.'
            raise table.error(row, cause)
        return words(text)
    header = fold(table.headers["size"]).split()
    if not size.unit and "dn" in header and "in" not in header and size.number >= _SMALLEST_DN:
        return size._replace(unit="dn")
    return size._replace(unit=size.unit or next((unit for unit in ("mm", "in") if unit in header), ""))


def _shares(table: Table, row: Row, tools: float, *, pipe: bool) -> tuple[Shares | None, bool]:
    """A row's cost of a metre or of a piece, and whether it is of a metre.

    Beside a column of materials, the price column is their sum with the rest, and only stands in for a blank.
    """
    if any(fold(row.text(key)) in vocabulary().pending for key in _MONEY):
        return None, False
    written = {key: amount for key in _MONEY if (amount := _money(table, row, key)) is not None}
    main = "materials" if "materials" in written else "price"
    if main not in written:
        return None, False
    rest = () if main == "price" and "materials" in table.headers else ("labour", "equipment", "transport")
    bases = {key: bought(table, row, key, main, pipe=pipe) for key in (main, *filter(written.get, rest))}
    each = {key: written[key] / basis.amount for key, basis in bases.items() if basis.amount}
    if len(each) < len(bases):
        return None, False
    labour = each.get("labour", 0.0)
    shares = Shares(each[main], labour, each.get("equipment", 0.0), tools * labour, each.get("transport", 0.0))
    return shares, bases[main].unit_m is not None


def _money(table: Table, row: Row, key: str) -> float | None:
    if fold(row.text(key)) in vocabulary().blank:
        return None
    amount = table.number(row, key)
    if isinstance(amount, Percentage):
        raise table.error(row, f'{amount:.0%} under "{table.headers[key]}" is a percentage. Write it as money.')
    if amount is not None and not (isfinite(amount) and 0 <= amount < _HIGHEST_PRICE):
        raise table.error(row, f'"{row.text(key)}" under "{table.headers[key]}" cannot be a price.')
    return amount


def _currency(tables: list[Table], given: str | None) -> str | None:
    """The one currency that the list names. A sign such as $ may go with any code."""
    rows = [row for table in tables for row in table.rows]
    texts = [table.headers.get(key, "") for table in tables for key in _MONEY]
    texts += [row.text(key) for row in rows for key in _MONEY]
    named = {found for text in texts for found in CURRENCY.findall(text.upper().replace("_", " "))}
    named |= {normalize("NFKC", row.text("currency")).upper() for row in rows} - {""}
    codes = {name for name in named if name.isalpha()}
    if given and re.fullmatch("[A-Za-z]{3}", given):
        codes.add(given.upper())
    for kind in (codes, named - codes):
        if len(kind) > 1:
            mixed = " and ".join(sorted(kind))
            raise PlumbingError(f"{tables[0].path}: {mixed} are mixed. Give prices in one currency.")
    return given or min(codes or named, default=None)
