"""The words of the trade in every language that has a file under data/vocabulary, and where a text uses them."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import filterfalse
from typing import NamedTuple

import msgspec

from ifc_plumbing.catalog.lookup import data_document, data_files

_LONGEST_TERM = 5  # words
_LONGEST_TEXT = 300  # characters; a name says what it is long before
_CAMEL = re.compile(r"(?<=[a-zà-ÿ])(?=[A-ZÀ-Þ])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_UNIT_WORDS = ("mm", "cm", "m", "in", "inch", "inches", "ft", "feet", "pa", "kpa", "bar", "psi", "l")
_LETTERS = str.maketrans({"ø": "o", "æ": "a", "œ": "o"})
_UMLAUT = re.compile(r"(?<=[aou])e(?=[a-z]{2})")


class Term(NamedTuple):
    topic: str  # a table of the vocabulary files: system, fixture, device, ...
    meaning: str  # a key of that table
    weak: bool


class _Stem(NamedTuple):
    text: str
    open_start: bool
    open_end: bool
    term: Term


@dataclass(slots=True)
class _Vocabulary:
    fillers: set[str] = field(default_factory=set)
    extras: set[str] = field(default_factory=set)
    digits: str = ""  # every number that a term holds
    whole: dict[str, list[Term]] = field(default_factory=dict)
    stems: dict[str, list[_Stem]] = field(default_factory=dict)  # by their first three letters


def plain_words(text: str) -> list[str]:
    """A text's words without case, accents or punctuation. An umlaut reads the same written ü or ue.

    >>> plain_words("Bacia_Sanitária:CaixaAcoplada 6L"), plain_words("Spüle") == plain_words("SPUELE")
    (['bacia', 'sanitaria', 'caixa', 'acoplada', '6', 'l'], True)
    """
    decomposed = unicodedata.normalize("NFKD", _CAMEL.sub(" ", text[:_LONGEST_TEXT]).casefold().translate(_LETTERS))
    bare = decomposed if decomposed.isascii() else "".join(filterfalse(unicodedata.combining, decomposed))
    return _WORD.findall(_UMLAUT.sub("", bare))


@lru_cache(maxsize=65_536)
def find_terms(text: str, topics: tuple[str, ...], head_only: bool = False) -> tuple[Term, ...]:
    """The terms of these topics in `text`, in its order. `head_only` stops at a word such as "with".

    >>> [term.meaning for term in find_terms("Pressure Reducing Valve", ("device", "valve"))]
    ['prv']
    """
    return _terms_in(_telling_words(text), topics, head_only)


@lru_cache(maxsize=256)
def _telling_words(text: str) -> tuple[str, ...]:
    """The words to search, with all numbers that no term holds alike, so that a thousand flats are searched once."""
    vocabulary = _vocabulary()
    words = (word for word in plain_words(text) if word not in vocabulary.fillers)
    return tuple("#" if word.isdigit() and word not in vocabulary.digits else word for word in words)


@lru_cache(maxsize=65_536)
def _terms_in(words: tuple[str, ...], topics: tuple[str, ...], head_only: bool) -> tuple[Term, ...]:
    vocabulary = _vocabulary()
    if head_only:
        words = words[: next((i for i, word in enumerate(words) if i and word in vocabulary.extras), len(words))]
    spans, start = [], 0
    for index, word in enumerate(words):
        joined = ""
        for following in words[index : index + _LONGEST_TERM]:
            spans += [(start, start + len(joined) + stop, term) for stop, term in _stems_from(joined, following)]
            joined += following
            spans += [(start, start + len(joined), term) for term in vocabulary.whole.get(joined, ())]
        spans += [(start + first, start + stop, term) for first, stop, term in _stems_within(word)]
        start += len(word)
    spans = sorted((span for span in spans if span[2].topic in topics), key=lambda span: span[:2])
    return tuple(term for a, b, term in spans if not any(c <= a and b <= d and d - c > b - a for c, d, _ in spans))


@lru_cache(maxsize=65_536)
def property_role(name: str) -> str | None:
    """What a property with this name holds. A unit or a note may follow the name.

    >>> property_role("Aussen-Durchmesser"), property_role("Pipe Size (mm)"), property_role("Overall Size")
    ('outer', 'size', None)
    """
    vocabulary = _vocabulary()
    words = [word for word in plain_words(re.split(r"[(\[]|\d", name)[0]) if word not in vocabulary.fillers]
    if len(words) > 1 and words[-1] in _UNIT_WORDS:
        words.pop()
    return next((term.meaning for term in vocabulary.whole.get("".join(words), ()) if term.topic == "property"), None)


@cache
def ifc_types(table: str) -> dict[str, str]:
    """What IFC's predefined types mean, for a "system" or an "element"."""
    return msgspec.convert(data_document("ifc_types.toml")[table], dict[str, str])


@lru_cache(maxsize=65_536)
def _stems_from(before: str, word: str) -> tuple[tuple[int, Term], ...]:
    """Terms that begin with the words `before` and end within `word`."""
    joined = before + word
    return tuple(
        (len(stem.text) - len(before), stem.term)
        for stem in _vocabulary().stems.get(joined[:3], ())
        if len(stem.text) > len(before) and joined.startswith(stem.text) and (stem.open_end or joined == stem.text)
    )


@lru_cache(maxsize=65_536)
def _stems_within(word: str) -> tuple[tuple[int, int, Term], ...]:
    return tuple(
        (first, first + len(stem.text), stem.term)
        for first in range(1, len(word) - 2)
        for stem in _vocabulary().stems.get(word[first : first + 3], ())
        if stem.open_start and word.startswith(stem.text, first) and (stem.open_end or word[first:] == stem.text)
    )


@cache
def _vocabulary() -> _Vocabulary:
    documents = [data_document(f"vocabulary/{name}") for name in data_files("vocabulary")]
    vocabulary = _Vocabulary()
    for document in documents:
        vocabulary.fillers.update(plain_words(document["fillers"]))
        vocabulary.extras.update(plain_words(document["extras"]))
    for document in documents:
        for topic, table in document.items():
            for meaning, terms in table.items() if isinstance(table, dict) else ():
                for written in map(str.strip, terms.split(",")):
                    _add(vocabulary, written, Term(topic, meaning, written.startswith("?")))
    return vocabulary


def _add(vocabulary: _Vocabulary, written: str, term: Term) -> None:
    text = "".join(word for word in plain_words(written) if word not in vocabulary.fillers)
    vocabulary.digits += "".join(f"{number} " for number in re.findall(r"\d+", text))
    if "*" in written:
        stem = _Stem(text, written.lstrip("?").startswith("*"), written.endswith("*"), term)
        vocabulary.stems.setdefault(text[:3], []).append(stem)
    else:
        vocabulary.whole.setdefault(text, []).append(term)
