"""Columns of results, put into the user's language and units."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.materials import material_name
from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.schedule import Column, Schedule

# Cells hold this many more places than they show, so that a total is not a sum of rounding errors.
_GUARD_PLACES = 2

Numbers = Iterable[float | None]


class Columns:
    def __init__(self, translator: Translator) -> None:
        self.translator = translator
        self.say = translator.say

    def schedule(
        self, key: str, title: Phrase, columns: Sequence[Column], *, lacking: bool = False, note: Phrase | None = None
    ) -> Schedule:
        label = Phrase("Total (incomplete)") if lacking else Phrase("Total")
        return Schedule(key, self.say(title), columns, self.say(label), self.say(note or ""))

    def text(self, name: Phrase | str, values: Iterable[str | None], *, printed: bool = True) -> Column:
        return Column(self.say(name), list(values), printed=printed)

    def ids(self, name: Phrase, values: Iterable[str | None]) -> Column:
        return Column(self.say(name), list(values), ids=True, printed=False)

    def terms(self, name: Phrase, keys: Iterable[str | None]) -> Column:
        return self._worded(name, keys, lambda key: self.say(term(key)))

    def materials(self, name: Phrase, keys: Iterable[str | None]) -> Column:
        return self._worded(name, keys, self.material)

    def material(self, key: str) -> str:
        # An EPANET pipe has a roughness, and no material.
        return "" if key == "epanet" else self.translator.word(material_name(key))

    def yes_no(self, name: Phrase, values: Iterable[bool | None]) -> Column:
        words = {True: self.say(Phrase("Yes")), False: self.say(Phrase("No")), None: None}
        return self.text(name, (words[value] for value in values))

    def count(self, name: Phrase, values: Iterable[int | None], *, summed: bool = True) -> Column:
        return Column(self.say(name), list(values), decimals=0, summed=summed)

    def number(
        self, name: Phrase | str, values: Numbers, unit: str | None = None, *, decimals: int = 2, summed: bool = False
    ) -> Column:
        places = decimals + _GUARD_PLACES
        cells = [None if value is None else round(value, places) + 0.0 for value in values]
        return Column(self.say(name), cells, unit or "", decimals, summed)

    def measure(
        self, name: Phrase, dimension: str, values: Numbers, per: float = 1.0, *, summed: bool = False, finer: int = 0
    ) -> Column:
        """`per` is the SI size of the values' unit, such as 1,000 for kPa. `finer` shows that many more places."""
        shown = self.translator.unit(dimension)
        numbers = (None if value is None else shown.number(value * per) for value in values)
        return self.number(name, numbers, shown.symbol, decimals=shown.decimals + finer, summed=summed)

    def _worded(self, name: Phrase, keys: Iterable[str | None], word: Callable[[str], str]) -> Column:
        remembered = cache(word)
        return self.text(name, (key and remembered(key) for key in keys))
