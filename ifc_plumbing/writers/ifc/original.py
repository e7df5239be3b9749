"""The input's text, less the results of any earlier run, cut where the new entities go."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ifc_plumbing.model.as_read import ModelFile
from ifc_plumbing.readers.ifc import records
from ifc_plumbing.readers.ifc.step import Step, data_section, references
from ifc_plumbing.writers.ifc.properties import SET_NAMES

Span = tuple[int, int]  # of an entity's text

_LINE_END = re.compile(rb"(?:\r?\n)?")
_MAX_NUMBER = 2_000_000_000  # parsers hold entity numbers in 32 bits, so anything larger is part of some text


class Original(NamedTuple):
    body: list[memoryview]  # up to the end of the last entity
    ending: memoryview
    last_number: int
    newline: str
    taken_ids: frozenset[str]  # of earlier sets that had to stay


def original_of(data: bytes, file: ModelFile) -> Original:
    _, end = data_section(data, file.label)
    body, last_number, taken_ids = [memoryview(data)[:end]], file.last_entity, frozenset[str]()
    if file.has_results:
        step = Step(data, file.label)
        earlier = {n: found.guid or "" for n, found in step.each(records.PropertySet) if found.name in SET_NAMES}
        if stale := _stale(step, set(earlier)):
            body, last_number = _without(data, end, stale.values()), min(stale) - 1
            taken_ids = frozenset(guid for number, guid in earlier.items() if number not in stale)
    # A dangling reference counts too, or it would come to point at one of the new entities.
    above = _numbers_above(last_number)
    mentioned = (int(found[1]) for piece in body for found in above.finditer(piece))
    last_number = max((number for number in mentioned if number < _MAX_NUMBER), default=last_number)
    newline = "\r\n" if b"\r\n" in data[:4096] else "\n"
    return Original(body, memoryview(data)[end:], last_number, newline, taken_ids)


def _stale(step: Step, sets: set[int]) -> dict[int, Span]:
    """Our sets, their relationships, and all that only they use.

    Another tool may have saved the file since, renumbering it and merging our values with equal ones of its own.
    """
    relations = step.each(records.Association, "IfcRelDefinesByProperties")
    owners = {n: found.owner for n, found in relations if isinstance(found.subject, int) and found.subject in sets}
    stale = step.with_all_they_use([*sets, *filter(None, owners.values())]) | {n: step.span(n) for n in owners}
    if not stale:
        return stale
    above = _numbers_above(min(stale) - 1)
    others = _without(step.data, step.data_end, stale.values())
    used = {number for piece in others if above.search(piece) for number in references(piece) if number in stale}
    kept = step.with_all_they_use(used)
    return {number: span for number, span in stale.items() if number not in kept}


def _without(data: bytes, end: int, spans: Iterable[Span]) -> list[memoryview]:
    """The pieces of `data[:end]` that are left when these entities and their line ends are cut out."""
    pieces, position = [], 0
    for start, stop in (*sorted(spans), (end, end)):
        if start > position:
            pieces.append(memoryview(data)[position:start])
        line_end = _LINE_END.match(data, stop)
        position = line_end.end() if line_end else stop
    return pieces


def _numbers_above(number: int) -> re.Pattern[bytes]:
    """Finds each #number that is higher, which is far quicker than reading every one in the file.

    >>> _numbers_above(208).findall(b"#99,#208,#209,#210,#300,#1000")
    [b'209', b'210', b'300', b'1000']
    """
    digits = str(max(number, 0))
    higher = [
        rf"{digits[:i]}[{int(digit) + 1}-9]\d{{{len(digits) - i - 1}}}"
        for i, digit in enumerate(digits)
        if digit != "9"
    ]
    longer = rf"[1-9]\d{{{len(digits)},17}}"
    return re.compile(rf"#0*+(?=\d{{{len(digits)}}})({'|'.join([longer, *higher])})(?!\d)".encode())
