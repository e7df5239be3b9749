"""Phrases put into the user's language and units.

A language is a folder under `data/languages`. Its `language.toml` gives the plural rule, and its other TOML files
map English templates to its own. Two format specs serve translation:

- `{kind:word}` translates the value too: a key of `terms`, or a name from a data file, such as a material's.
- `{count:pipe|pipes}` is the form that goes with the count, or with the length of a list. A translation gives as many
  forms as its language has.
"""

import gettext
from collections.abc import Callable, Sized
from dataclasses import dataclass, replace
from functools import cache
from string import Formatter
from typing import SupportsInt

from ifc_plumbing.catalog.lookup import data_document, data_files
from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.settings import ENGLISH
from ifc_plumbing.model.units import SHOWN, Shown, UnitSystem

_RULES_FILE = "language.toml"


@cache
def translations(lang: str) -> dict[str, str]:
    """A language's templates, by the English ones."""
    names = [name for name in data_files(f"languages/{lang}") if name != _RULES_FILE]
    return {key: text for name in names for key, text in data_document(f"languages/{lang}/{name}").items()}


@cache
def plural_rule(lang: str) -> Callable[[int], int]:
    """From a count to the number of its plural form. A language that states no rule counts as English does."""
    folder = lang if _RULES_FILE in data_files(f"languages/{lang}") else ENGLISH
    return gettext.c2py(data_document(f"languages/{folder}/{_RULES_FILE}")["plural"])


@dataclass(frozen=True)
class Translator(Formatter):
    """Words phrases in one language and one system of units. What the language lacks stays in English.

    >>> Translator("en", "us").say(Phrase("{name} gets {got:pressure}.", name="Shower", got=97_900.0))
    'Shower gets 14.2 psi.'
    >>> [Translator().say(Phrase("{count} {count:pipe is|pipes are}", count=count)) for count in (1, 2)]
    ['1 pipe is', '2 pipes are']
    """

    lang: str = ENGLISH
    units: UnitSystem = "si"
    counts_in: str | None = None  # the language whose plural rule holds, where it is not `lang`

    def say(self, phrase: Phrase | str) -> str:
        """A phrase in words. A plain string is a name or a model's own text, and stays as it is."""
        if isinstance(phrase, str):
            return phrase
        translated = translations(self.lang).get(phrase.template)
        counts_in = None if translated or self.lang == ENGLISH else ENGLISH
        formatter = self if counts_in == self.counts_in else replace(self, counts_in=counts_in)
        return formatter.vformat(translated or phrase.template, (), phrase.values)

    def word(self, english: str) -> str:
        """The translation of a fixed text, such as a heading or a material's name."""
        return translations(self.lang).get(english, english)

    def unit(self, dimension: str) -> Shown:
        return SHOWN[dimension][self.units]

    def show(self, value: float, dimension: str) -> str:
        return self.unit(dimension).text(value)

    def format_field(self, value: object, format_spec: str) -> str:
        if "|" in format_spec and isinstance(value, SupportsInt | Sized):
            forms = format_spec.split("|")
            form = plural_rule(self.counts_in or self.lang)(len(value) if isinstance(value, Sized) else int(value))
            return forms[min(form, len(forms) - 1)]
        if isinstance(value, Phrase):
            return self.say(value)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if format_spec == "word":
            known = term(str(value))
            return self.say(known).lower() if isinstance(known, Phrase) else self.word(known)
        if format_spec in SHOWN and isinstance(value, int | float):
            return self.show(value, format_spec)
        return format(value, format_spec)
