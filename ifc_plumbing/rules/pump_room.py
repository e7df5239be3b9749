"""The valves and fittings that go with a booster pump."""

from collections.abc import Iterator
from itertools import islice

from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.rulebook import NO_STANDBY_PUMP, PUMP_FITTINGS
from ifc_plumbing.rules.fault import by_place, named
from ifc_plumbing.topology.graph import Joined

_ISOLATING = frozenset({"gate", "ball", "butterfly", "globe", "angle", "stop", "cock", ""})
_ROOM = 60  # elements from a pump within which shared fittings are looked for
_TAPPING = 6  # a branch of no more elements, to a gauge or a drain, does not end a pump's own run


def pump_fittings(layout: Layout, joined: Joined) -> Iterator[Flag]:
    """Circulators are left out. A packaged set has these built in, and needs a waiver."""
    faults = []
    for pump, suction, discharge in _boosters(layout, joined):
        if lacks := list(_lacking(layout.network.elements, joined, pump, suction, discharge)):
            element = layout.network.elements[pump]
            message = Phrase("{name} lacks {parts}.", name=named(element), parts=lacks)
            remedy = Phrase("Model them. If they come with a packaged set, waive this rule and say so.")
            faults.append(PUMP_FITTINGS.flag([element.id], message, remedy))
    yield from by_place(faults)


def standby_pump(layout: Layout, joined: Joined) -> Iterator[Flag]:
    elements, faults = layout.network.elements, []
    for pump, _, discharge in _boosters(layout, joined):
        if all(elements[index].kind != "pump" for index in _beyond(elements, joined, pump, discharge, _ROOM)):
            message = Phrase("{name} has no standby pump beside it.", name=named(elements[pump]))
            remedy = Phrase("Add one in parallel, so that the duty pumps alone carry the peak.")
            faults.append(NO_STANDBY_PUMP.flag([elements[pump].id], message, remedy))
    yield from by_place(faults)


def _boosters(layout: Layout, joined: Joined) -> Iterator[tuple[int, int, int]]:
    """Each pump, with its neighbour on the suction and on the discharge side."""
    elements = layout.network.elements
    index_of = {id(element): index for index, element in enumerate(elements)}
    for link in layout.links:
        if link.kind == "device" and link.element.kind == "pump" and link.service != "return":
            pump, feed = index_of[id(link.element)], layout.links[link.parent]
            before = {id(feed.element), *(id(passage.element) for passage in (*feed.passages, *link.passages))}
            sides = sorted({other for _, other, _ in joined[pump]}, key=lambda i: id(elements[i]) not in before)
            if len(sides) == 2 and link.element.subtype != "circulator":
                yield pump, sides[0], sides[1]


def _lacking(elements: list[Element], joined: Joined, pump: int, suction: int, discharge: int) -> Iterator[Phrase]:
    before, after = ([elements[i] for i in _own_run(elements, joined, pump, side)] for side in (suction, discharge))
    inlet, outlet = (
        {elements[index].subtype for index in _beyond(elements, joined, pump, side, _ROOM)}
        for side in (suction, discharge)
    )
    if not _isolated(before) and "foot" not in inlet:
        yield Phrase("an isolation valve on its suction")
    if inlet.isdisjoint(("strainer", "foot")):
        yield Phrase("a suction strainer")
    if any(all(element.subtype != "flexible-connector" for element in run) for run in (before, after)):
        yield Phrase("a flexible connector on each side")
    if all(element.subtype != "check" for element in after):
        yield Phrase("a check valve on its discharge")
    if not _isolated(after):
        yield Phrase("an isolation valve on its discharge")
    if "relief" not in outlet and all(element.kind != "tank" for element in after):
        yield Phrase("a relief valve on the manifold")


def _isolated(run: list[Element]) -> bool:
    return any(element.kind == "valve" and element.subtype in _ISOLATING for element in run)


def _own_run(elements: list[Element], joined: Joined, behind: int, index: int) -> list[int]:
    """The elements from a pump to the manifold, or to the tank or pump that it meets first."""
    run = {index: None}
    while elements[index].kind not in ("tank", "pump"):
        onward = [other for _, other, _ in joined[index] if other != behind and other not in run]
        if len(onward) > 1:
            onward = [other for other in onward if not _is_tapping(elements, joined, index, other)]
        if len(onward) != 1:
            break
        behind, index = index, onward[0]
        run[index] = None
    return list(run)


def _is_tapping(elements: list[Element], joined: Joined, tee: int, first: int) -> bool:
    branch = _beyond(elements, joined, tee, first, _TAPPING + 1)
    return len(branch) <= _TAPPING and elements[branch[-1]].kind not in ("pipe", "pump", "tank", "meter", "fixture")


def _beyond(elements: list[Element], joined: Joined, behind: int, first: int, most: int) -> list[int]:
    """The nearest elements on one side, up to and with any pump or tank."""
    found, seen = [first], {behind, first}
    for index in islice(found, most):
        if elements[index].kind not in ("pump", "tank"):
            fresh = sorted({other for _, other, _ in joined[index]} - seen, key=lambda other: elements[other].id)
            seen.update(fresh)
            found += fresh
    return found[:most]
