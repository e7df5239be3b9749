"""Unit prices, and which of them applies to an item."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from math import isclose
from pathlib import Path
from typing import NamedTuple

from ifc_plumbing.catalog.materials import find_size, load_material, material_keys
from ifc_plumbing.catalog.sizes import class_of_dn
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.pipework import PipeSize
from ifc_plumbing.readers.prices.wording import Words, WrittenSize, words, written_size

# DN 20 is equivalent to 3/4".
_ANY_SIZE, _EQUIVALENT_SIZE, _SAME_SIZE = range(3)
# ISO 6708. Any other number after DN can only be an outside diameter.
_TRUE_DN = frozenset((8, 10, 15, 20, 25, 32, 40, 50, 65, 80, 100, 125, *range(150, 650, 50)))


class Shares(NamedTuple):
    """A unit-price analysis: what one metre or one piece costs, by what the money is spent on."""

    materials: float
    labour: float
    equipment: float
    small_tools: float
    transport: float


class Price(NamedTuple):
    row: int
    material: frozenset[str]  # words that the material must have; none for any material
    size: WrittenSize | Words  # words for a size that is no diameter; none for any size
    per_metre: bool
    shares: Shares | None  # None: the row is there, with no price yet
    sheet: str = ""

    @property
    def place(self) -> str:
        return f'{self.row} ("{self.sheet}")' if self.sheet else str(self.row)

    @property
    def dn(self) -> float | None:
        return self.size.number if isinstance(self.size, WrittenSize) and self.size.unit == "dn" else None

    def suits(self, material: str) -> bool:
        return self.material <= _material_words(material) or _key_of(self.material) == material

    def fit(self, material: str, size: str, dn_is_outside: bool) -> tuple[int, int] | None:
        """How closely the row names the size, and then the material; None where it is for something else."""
        closeness = self._size_fit(material, size, dn_is_outside) if self.suits(material) else None
        return None if closeness is None else (closeness, len(self.material))

    def _size_fit(self, material: str, size: str, dn_is_outside: bool) -> int | None:
        if not self.size:
            return _ANY_SIZE
        if not isinstance(self.size, WrittenSize):
            return _SAME_SIZE if self.size == words(size) else None
        number, unit = self.size
        if unit == "dn" and (own := _named_by_outside(material).get(size)):
            if dn_is_outside or number not in _TRUE_DN:
                return _EQUIVALENT_SIZE if isclose(number, own.outer_m * 1e3) else None
            return _EQUIVALENT_SIZE if isclose(class_of_dn(number), own.bore_class_m) else None
        if not (wanted := written_size(size)):
            return None
        if wanted.number == number:
            if unit in (wanted.unit, "") or not wanted.unit:
                return _SAME_SIZE
            return _EQUIVALENT_SIZE if {unit, wanted.unit} == {"dn", "mm"} else None
        if unit and unit != wanted.unit and material in material_keys():
            known = find_size(load_material(material), text=f"{number:g} {'in' if unit == 'in' else 'mm'}")
            return _EQUIVALENT_SIZE if known and known.nominal == size else None
        return None


@dataclass(frozen=True)
class PriceList:
    path: Path
    currency: str | None
    prices: dict[Words, list[Price]]  # by the words of an item's key, or of a type's name
    notes: Notes = field(default_factory=Notes)  # what was left unread, and each choice that `find` has made
    _outside: dict[str, bool] = field(default_factory=dict)

    def find(self, items: Sequence[str], material: str | None, size: str | None) -> Price | None:
        """The row for the first of `items` that has one, and of those the one that says most about size and material.

        Two such rows that disagree are refused, since either choice could be the wrong one.
        """
        material, size = material or "", size or ""
        outside = self._dn_is_outside(material)
        item, fits = self._fits(items, material, size, outside)
        best = fits[0][1] if fits else None
        for fit, rival in fits[1:]:
            if best is None or rival.shares == best.shares:
                continue
            if fit == fits[0][0]:
                named = " ".join(filter(None, (item, material, size)))
                raise PlumbingError(
                    f"{self.path}: rows {best.place} and {rival.place} give different prices for {named}. Keep one."
                )
            if rival.size and fit[0] < fits[0][0][0] and fit[1] >= fits[0][0][1]:
                reason = Phrase("Row {row} gives the same size in other units, at another price.", row=rival.place)
                self._note_choice(item, material, size, best, reason)
        if size in _named_by_outside(material):
            other_item, others = self._fits(items, material, size, not outside)
            self._note_dn(item or other_item, material, size, best, others[0][1] if others else None)
        return best

    def _fits(
        self, items: Sequence[str], material: str, size: str, dn_is_outside: bool
    ) -> tuple[str, list[tuple[tuple[int, int], Price]]]:
        """The first item that has rows for this, and those rows, the closest first."""
        for item in items:
            rows = self.prices.get(words(item), ())
            if fits := [(fit, price) for price in rows if (fit := price.fit(material, size, dn_is_outside))]:
                return item, sorted(fits, key=lambda pair: pair[0], reverse=True)
        return "", []

    def _dn_is_outside(self, material: str) -> bool:
        """Whether the list's DN is a material's outside diameter, as where it has DN 110 and no DN 15."""
        if material not in self._outside:
            outsides = {round(size.outer_m * 1e3, 1) for size in _named_by_outside(material).values()}
            written = {row.dn for rows in self.prices.values() for row in rows if row.dn and row.suits(material)}
            self._outside[material] = bool((written & outsides) - _TRUE_DN) and not (written & _TRUE_DN) - outsides
        return self._outside[material]

    def _note_dn(self, item: str, material: str, size: str, taken: Price | None, other: Price | None) -> None:
        """Notes how DN was read, where its other meaning would give the row `other` in place of `taken`."""
        if taken is other:
            return
        meaning = Phrase("the outside diameter") if self._outside[material] else Phrase("the nominal bore")
        reason = Phrase(
            "A price list's DN may be the bore or the outside of {material:word}. Write mm or inches to settle it.",
            material=load_material(material).name,
        )
        self.notes.assume(f"cost.prices.dn.{material}", meaning, reason)
        if taken and other:
            reason = Phrase("With the other meaning of DN, it would be row {row}.", row=other.place)
            self._note_choice(item, material, size, taken, reason)

    def _note_choice(self, item: str, material: str, size: str, taken: Price, reason: Phrase) -> None:
        subject = " ".join(filter(None, (item, material, size)))
        self.notes.assume(f"cost.prices.row.{subject}", Phrase("row {row}", row=taken.place), reason)

    def pipe_price(self, material: str, nominal: str) -> float | None:
        """What a metre of pipe costs installed."""
        price = self.find(["pipe"], material, nominal)
        return sum(price.shares) if price and price.shares else None


def names_a_material(text: Words) -> bool:
    named = frozenset(text)
    return any(len(word) > 2 and word.isalpha() for word in text) and any(
        named <= _material_words(key) for key in material_keys()
    )


@cache
def _named_by_outside(key: str) -> dict[str, PipeSize]:
    """The sizes of a material that is sold by its outside diameter, by their names."""
    sizes = (*load_material(key).rare_sizes, *load_material(key).sizes) if key in material_keys() else ()
    return {size.nominal: size for size in sizes if size.nominal.endswith("mm")}


@cache
def _material_words(key: str) -> frozenset[str]:
    name = load_material(key).name if key in material_keys() else ""
    return frozenset(words(f"{key} {name}"))


@cache
def _key_of(material: frozenset[str]) -> str | None:
    """The material that a single word names, by any of the catalogue's names: polypropylene is ppr."""
    try:
        return load_material(min(material)).key if len(material) == 1 else None
    except PlumbingError:
        return None
