"""Which fixture an element's words describe."""

from collections.abc import Iterator
from typing import get_args

from msgspec.structs import replace

from ifc_plumbing.model.network import FIRM, TYPED, WEAK, Element, Fixture, FixtureKind, Use, Witness
from ifc_plumbing.topology.recognition.words import Reading, Words

_FIXTURES: dict[str, FixtureKind] = {kind: kind for kind in get_args(FixtureKind)}
_USES: dict[frozenset[str], Use] = {frozenset({use}): use for use in get_args(Use)}
_BASINS = frozenset({"lavatory", "kitchen-sink", "bar-sink", "service-sink", "laundry-tub"})
FLUSHED = ("water-closet", "urinal")


def read_fixture(words: Words) -> Reading:
    """The words read as a fixture's, whatever the element's class. `fixture` is None where they describe none."""
    kind, evidence, doubtful = _kind(words)
    flushes = words.anywhere("flush") if kind in FLUSHED else set()
    # A cistern has a flush valve of its own, which draws nothing from the supply.
    flush_valve, doubtful = flushes == {"valve"}, doubtful or len(flushes) > 1
    use = _USES.get(frozenset(words.anywhere("use")))
    witnesses = tuple(dict.fromkeys(_witnesses(words)))
    return Reading("fixture", "", evidence, _FIXTURES.get(kind), flush_valve, use, doubtful, witnesses)


def make_fixture(element: Element, reading: Reading) -> None:
    element.kind, element.subtype = "fixture", ""
    fixture = element.fixture or Fixture()
    flush_valve = fixture.flush_valve or reading.flush_valve
    element.fixture = replace(fixture, kind=reading.fixture or "unknown", flush_valve=flush_valve)
    element.doubtful |= reading.fixture in (None, "unknown")


def _witnesses(words: Words) -> Iterator[Witness]:
    for term, text in words.terms:
        if term.topic == "fixture":
            yield Witness("fixture-kind", term.meaning, f'name "{text}"', WEAK if term.weak else FIRM)
    if words.typed and words.typed.topic == "fixture":
        yield Witness("fixture-kind", words.typed.meaning, f"type {words.predefined}", TYPED)


def _kind(words: Words) -> tuple[str, str, bool]:
    """The kind, the evidence for it, and whether the type says otherwise."""
    typed = words.typed.meaning if words.typed and words.typed.topic == "fixture" else ""
    named = [(term, text) for term, text in words.terms if term.topic == "fixture"]
    if not named:
        return typed, typed and f"type {words.predefined}", False
    first, text = named[0]
    kinds = [term.meaning for term, within in named if within == text]
    kind, evidence = first.meaning, f'name "{text}"'
    if "bathtub" in kinds and "shower" in kinds and not typed:
        kind = "bathtub"
    elif kind == "water-closet" and typed != kind:
        kind = next((other for other in kinds if other in _BASINS or other == "urinal"), kind)  # "toilet basin"
    # IFC has one type for every kind of sink, so that type says less than any name.
    if typed in _BASINS and kind in _BASINS:
        return typed if first.weak and typed != "kitchen-sink" else kind, f"{evidence}, type {words.predefined}", False
    if typed in kinds:
        return typed, f"{evidence}, type {words.predefined}", False
    return (kind, f"{evidence}, against type {words.predefined}", True) if typed else (kind, evidence, False)
