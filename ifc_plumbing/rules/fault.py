"""What the rules raise, and the words that they share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from ifc_plumbing.catalog.terms import called
from ifc_plumbing.model.design import Floats, Problem
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.rulebook import Particulars, Rule

MOST_PLACES = 10  # beyond so many the cause is how the model was drawn or exported, and they share a finding


def by_place(faults: Sequence[Flag]) -> Iterator[Flag]:
    """A finding for each place where there are few, and else one for all."""
    if len(faults) <= MOST_PLACES:
        yield from (replace(fault, cause=fault.elements[0]) for fault in faults)
    else:
        elements = list(dict.fromkeys(id_ for fault in faults for id_ in fault.elements))
        yield replace(faults[0], elements=elements, message=counted(faults[0].message, len(faults)))


def worst_first(excess: Floats, tolerance: float) -> list[int]:
    """The indices at which a limit is passed. Ties keep their order whatever the last bits of the figures are."""
    over = np.flatnonzero(excess > tolerance)
    return [int(index) for index in over[np.argsort(-excess[over].round(6), kind="stable")]]


def distinct(elements: Iterable[Element]) -> list[Element]:
    return list({element.id: element for element in elements}.values())


def elements_on(problem: Problem, links: Iterable[int]) -> list[Element]:
    return distinct(problem.links[link].element for link in links)


def fixtures_at(problem: Problem, outlets: Iterable[int]) -> list[Element]:
    return distinct(problem.outlets[outlet].fixture for outlet in outlets)


def named(element: Element) -> Phrase:
    return called(element.fixture.kind if element.fixture else element.kind, element.label, element.storey)


def counted(message: Phrase, count: int) -> Phrase:
    """The sentence on the worst case, and how many there are."""
    others = Phrase("{message} {count:,} {count:other is|others are} like it.", message=message, count=count - 1)
    return others if count > 1 else message


def for_worst(rule: Rule, found: list[Element], message: Phrase, remedy: Phrase, **own: Unpack[Particulars]) -> Flag:
    """One finding for elements that share a cause. `message` is about the first, and the others are counted."""
    flag = rule.flag(found, message.filled(name=named(found[0])), remedy, **own)
    return replace(flag, message=counted(flag.message, len(found)))


def clause_of(problem: Problem, subject: str) -> str:
    """The code's clause on a subject; or the name of the code that it takes that limit from."""
    code = problem.code
    borrowed = {"min-pressure": "pressure", "min-size": "size"}.get(subject, subject) in code.borrowed
    return code.clauses.get(subject) or (code.lender if borrowed else code.name)
