"""How much of an item a figure in a price list buys."""

import re
from functools import cache
from math import isclose
from typing import NamedTuple

from ifc_plumbing.readers.prices.wording import vocabulary
from ifc_plumbing.readers.quantities import convert
from ifc_plumbing.readers.tables import Row, Table, fold

_THOUSANDS = re.compile(r"(?<=\d)[ ,.](?=000\b)")
_NUMBER = r"[1-9]\d*(?:[.,]\d{1,2})?"
_LINEAR = ("lin", "linear", "lineal", "lineales", "running")
# Without "per", any other number in a header is more likely a date.
_ROUND_COUNTS = (10, 100, 1000)


class Basis(NamedTuple):
    number: float | None  # None for a box of no one knows how many
    unit_m: float | None = None  # None for pieces

    @property
    def amount(self) -> float | None:
        """How much the price buys, in metres or pieces."""
        return self.number and self.number * (self.unit_m or 1.0)


_ONE = Basis(1.0)
_NOT_UNDERSTOOD = Basis(0.0)


def row_basis(row: Row) -> Basis | None:
    """What a row's unit says that its price buys, or None where the row has no unit."""
    text = _THOUSANDS.sub("", row.text("unit").casefold())
    if not (unit := fold(text)):
        return None
    if (basis := _basis(re.sub(r"^(?:per |por |/)", "", text))) and basis.unit_m:
        return basis
    if count := re.search(r"[1-9]\d*", re.sub(r"(?<=\d) (?=\d{3}\b)", "", unit)):
        return Basis(float(count[0]))
    return Basis(None) if unit in vocabulary().packs or unit in vocabulary().counts else _ONE


@cache
def header_basis(header: str) -> Basis | None:
    """What a column's header says that its prices buy, or None where it leaves that to the row.

    >>> header_basis("Price ($/6 m)"), header_basis("labour per 100"), header_basis("Unit price w/o VAT")
    (Basis(number=6.0, unit_m=1.0), Basis(number=100.0, unit_m=None), None)
    """
    text = _THOUSANDS.sub("", header.casefold().replace("_", " "))
    # The sign of the sol, and the Spanish "c/" and "s/" for with and without, are no "per".
    for mark in re.finditer(r"(?<!\bas )\b(per|por)\b|(?<!\b[csw])/|\bx\b", text):
        after = re.findall(rf"{_NUMBER}|[^\W\d]+", text[mark.end() :])
        starts = (_basis(" ".join(after[:end])) for end in range(len(after), 0, -1))
        basis = next(filter(None, starts), None)
        if after[:1] == ["kg"] or (mark[1] and basis is None):
            return _NOT_UNDERSTOOD
        if basis and (mark[1] or basis.unit_m or basis.number in (None, *_ROUND_COUNTS)):
            return None if basis == _ONE else basis
    ending = re.search(rf"[ (\[]((?:{_NUMBER} ?)?([a-z]+))\W*$", text)
    basis = _basis(ending[1]) if ending and ending[2] not in ("c", "in") else None
    if basis and basis.number and basis.number <= max(_ROUND_COUNTS):
        return basis if basis.unit_m or basis.number in _ROUND_COUNTS else None
    return None


def bought(table: Table, row: Row, key: str, main: str, *, pipe: bool) -> Basis:
    """What the figure under `key` buys. `main` is the column of the item's own price, which the row's unit is for."""
    unit, own = row_basis(row), header_basis(table.headers[key])
    if own == _NOT_UNDERSTOOD:
        raise table.error(row, f'"{table.headers[key]}" is not for a length or for a number of pieces.')
    if own is None and unit is None and (lent := header_basis(table.headers[main])):
        if lent.number != 1:
            raise table.error(row, f'"{table.headers[key]}" does not say how much it buys. Give the row a unit.')
        own = lent
    basis = (unit or _ONE) if own is None else _combined(own, unit, key == main, pipe)
    if basis is None:
        subject = f'the unit "{row.text("unit")}"' if unit else "an item that is counted"
        cause = f'"{table.headers[key]}" does not agree with {subject}. Say what a price buys in only one of them.'
        raise table.error(row, cause)
    if pipe and not basis.unit_m:
        raise table.error(row, 'a pipe\'s price needs the length that it buys. Write m, ft or "6 m" under "unit".')
    return basis


def _combined(own: Basis, unit: Basis | None, main: bool, pipe: bool) -> Basis | None:
    """The basis that a header and a row give together, or None where they contradict each other."""
    if own.number is None:
        # "Per box" or "per length" leaves the row to say how much that is.
        return own if unit is None else None if unit.number == 1 else unit
    if own.unit_m and not pipe and not (unit and unit.unit_m):
        # The fittings of a list headed "price per m" are by the piece; "per 100 ft" could mean a hundred of them.
        return (unit or _ONE) if own.number == 1 else None
    if unit is None:
        return own
    counts_agree = unit.number in (1, own.number, None)
    if not own.unit_m:
        return Basis(own.number, unit.unit_m) if counts_agree or not (main or unit.unit_m) else None
    agree = counts_agree and isclose(own.unit_m, unit.unit_m or 0.0)
    return own if agree or not main or unit.number is None else None


def _basis(text: str) -> Basis | None:
    """The basis that these words state, or None where they are not all understood."""
    known = vocabulary()
    tokens = [word for word in re.findall(rf"{_NUMBER}(?!\d)|[^\s()]+", text) if word.strip(".") not in _LINEAR]
    numbers = [float(word.replace(",", ".")) for word in tokens if re.fullmatch(_NUMBER, word)]
    names = [word.replace(".", "") for word in tokens if not re.fullmatch(_NUMBER, word)]
    numbers += [known.counts[name] for name in names if name in known.counts]
    units = [name for name in names if name not in (*known.packs, *known.each, *known.counts)]
    if not tokens or len(numbers) > 1 or len(units) > 1:
        return None
    # The number in "m2" or "each 2025" is no count.
    if re.fullmatch(_NUMBER, tokens[-1]) and set(names) - set(known.packs):
        return None
    if not units:
        return Basis(numbers[0]) if numbers else Basis(None) if set(names) & set(known.packs) else _ONE
    symbol = next((symbol for symbol, others in known.lengths.items() if units[0] in others), units[0])
    unit_m = convert(1.0, symbol, "length")
    return Basis(numbers[0] if numbers else 1.0, unit_m) if unit_m else None
