"""The terms that an element's names and predefined type hold, and what each one reads as."""

import re
from typing import NamedTuple, get_args

from ifc_plumbing.catalog.vocabulary import Term, find_terms, ifc_types
from ifc_plumbing.model.network import FixtureKind, Kind, Use, Witness

_TOPICS = ("fixture", "device", "valve", "fitting", "word", "flush")
_KINDS: dict[str, Kind] = {kind: kind for kind in get_args(Kind)}


class Reading(NamedTuple):
    kind: Kind
    subtype: str = ""
    evidence: str = ""
    fixture: FixtureKind | None = None  # what it is, or would be if a pipe ended at it
    flush_valve: bool = False
    use: Use | None = None
    doubtful: bool = False
    witnesses: tuple[Witness, ...] = ()  # to the kind of fixture
    tentative: bool = False  # a fixture only if a supply pipe is joined to it


class Words:
    """The terms in an element's words. Names go before descriptions, and firm terms before weak ones."""

    def __init__(self, names: tuple[str, ...], descriptions: tuple[str, ...], predefined: str) -> None:
        self.texts = (*names, *descriptions)
        self.terms = [*_firm_first(names), *_firm_first(descriptions)]
        self.predefined = predefined.upper()
        topic, _, meaning = ifc_types("element").get(self.predefined, "").partition(".")
        self.typed = Term(topic, meaning, False) if topic else None

    def named(self, topic: str, *among: str, but: tuple[str, ...] = (), firm: bool = False) -> Reading | None:
        """The first term of a topic. `among` and `but` are meanings, less any subtype."""
        for term, text in self.terms:
            head = term.meaning.partition(".")[0]
            if term.topic == topic and head not in but and (not among or head in among) and not (firm and term.weak):
                return _reading(term, f'name "{text}"')
        return None

    def accessory(self) -> Reading | None:
        """The element as an accessory, if its family's name says so. A toilet's type may be "19 in seat height"."""
        name = next(filter(None, self.texts), "")
        terms = find_terms(re.split(":| - ", name)[0], _TOPICS, head_only=True)
        return Reading("other", "", f'name "{name}"') if any(term.meaning == "not-supply" for term in terms) else None

    def by_type(self) -> Reading | None:
        return _reading(self.typed, f"type {self.predefined}") if self.typed else None

    def anywhere(self, topic: str) -> set[str]:
        """The meanings of a topic, also among the extras: "WC with flush valve"."""
        return {term.meaning for text in self.texts for term in find_terms(text, (topic,))}


def _firm_first(texts: tuple[str, ...]) -> list[tuple[Term, str]]:
    found = [(term, text) for text in texts for term in find_terms(text, _TOPICS, head_only=True)]
    # A term with a subtype says more: "water heater, tankless".
    return sorted(found, key=lambda pair: (pair[0].weak, "." not in pair[0].meaning or pair[0].meaning == "mixer.tap"))


def _reading(term: Term, evidence: str) -> Reading:
    if term.topic == "device":
        kind, _, subtype = term.meaning.partition(".")
        return Reading(_KINDS[kind], subtype, evidence)
    if term.topic == "word":
        return Reading("other", "", evidence)
    if term.topic == "flush":
        return Reading("valve", "flush", evidence)
    return Reading(_KINDS[term.topic], "stop" if term.meaning == "any" else term.meaning, evidence)
