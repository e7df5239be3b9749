"""Pipework that stops at nothing, or is joined to what it must not be."""

from collections.abc import Iterator

from ifc_plumbing.model.design import Bools, Tree
from ifc_plumbing.model.findings import Assumed, Flag, Note, Phrase
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.rulebook import CROSS_CONNECTION, DEAD_LEG, NEAR_MISS, OPEN_END
from ifc_plumbing.model.units import FOOT
from ifc_plumbing.rules.fault import by_place, distinct, for_worst, named
from ifc_plumbing.topology.graph import SUPPLY, Joined
from ifc_plumbing.topology.joining.jointing import ways_of
from ifc_plumbing.topology.recognition.systems import system_name

DEAD_LEG_M = 2 * FOOT
_PIPEWORK = ("pipe", "fitting", "valve")
_DISCHARGING = ("relief", "drain", "air-vent", "vacuum-breaker", "float", "flush")
_GUARD_REACH = 12  # elements between a backflow preventer and the joint that it guards


def open_ends(layout: Layout, joined: Joined) -> Iterator[Flag]:
    """Free tips, and tees with a free side. A gap that has a finding of its own is not told twice."""
    network = layout.network
    told = {id_ for flag in network.notes.flags if flag.rule == NEAR_MISS.id for id_ in flag.elements}
    tips = [end.element for end in layout.open_ends if not end.capped and (end.link is not None or not layout.links)]
    reached = {id(passage.element) for link in layout.links for passage in link.passages}
    told.update(link.element.id for link in layout.links if link.kind == "source")
    tees = [
        element
        for element, joints in zip(network.elements, joined, strict=True)
        if element.subtype in ("tee", "cross") and len(joints) < ways_of(element) and id(element) in reached
    ]
    remedy = Phrase("Connect it, or cap it. Whatever it is meant to feed is in no pipe's load.")
    ends = {element.id: element for element in (*tips, *tees) if element.id not in told}
    message = Phrase("{name} has an open end.")
    yield from by_place([for_worst(OPEN_END, [ends[id_]], message, remedy) for id_ in sorted(ends)])


def idle_branches(layout: Layout) -> Iterator[Flag]:
    """Outside the audit: one finding for all uncapped branches, which may be meant for absent fixtures."""
    told = {id_ for flag in layout.network.notes.flags if flag.rule == NEAR_MISS.id for id_ in flag.elements}
    live = _live_links(layout, open_ends=False)
    ends = [end for end in layout.open_ends if not end.capped and end.link is not None and not live[end.link]]
    if layout.outlets and (ends := [end for end in ends if end.element.id not in told]):
        message = Phrase(
            "{count} {count:branch ends|branches end} at nothing, and {count:carries|carry} no load. {count:It|One} "
            "is {name}.",
            count=len(ends),
            name=named(ends[0].element),
        )
        remedy = Phrase("Connect it, or cap it. Whatever it is meant to feed is in no pipe's load.")
        yield OPEN_END.flag(distinct(end.element for end in ends), message, remedy)


def dead_legs(layout: Layout, limit_m: float | None) -> Iterator[Note]:
    """Capped branches, in which water never moves."""
    links, limit, faults = layout.links, DEAD_LEG_M if limit_m is None else limit_m, []
    live = _live_links(layout)
    branch_of: dict[int, int] = {}
    branches: dict[int, list[int]] = {}
    for index, link in enumerate(links):
        if not live[index]:
            branch_of[index] = branch_of.get(link.parent, index)
            branches.setdefault(branch_of[index], []).append(index)
    for first in sorted({branch_of[end.link] for end in layout.open_ends if end.link in branch_of}):
        if limit_m is None:
            reason = Phrase("A capped branch may be this long.")
            yield Assumed("audit.dead_leg", Phrase("{value:length}", value=limit), reason)
        pipes = [links[index] for index in branches[first] if links[index].kind == "pipe"]
        if (length := sum(pipe.length_m for pipe in pipes)) > limit:
            message = Phrase(
                "{name} begins {length:length} of capped pipe in which water stands; {limit:length} is let pass.",
                name=named(pipes[0].element),
                length=length,
            )
            remedy = Phrase("Cut it back to the tee, or give it an outlet from which it can be flushed.")
            ids = distinct(pipe.element for pipe in pipes)
            faults.append(DEAD_LEG.flag(ids, message, remedy, value=length, limit=limit))
    yield from by_place(sorted(faults, key=lambda fault: -round(fault.value or 0.0, 4)))


def _live_links(layout: Layout, *, open_ends: bool = True) -> Bools:
    """Which links lead to an outlet, a device or a loop; with `open_ends`, also to an end that may be meant for one."""
    links = layout.links
    live = [index for index, link in enumerate(links) if link.kind in ("source", "device") or link.closes is not None]
    live += [outlet.link for outlet in layout.outlets] + [attached.link for attached in layout.attachments]
    live += [link.closes for link in links if link.closes is not None]
    live += [end.link for end in layout.open_ends if open_ends and not end.capped and end.link is not None]
    return Tree(link.parent for link in links).leads_to(live)


def cross_connections(layout: Layout, joined: Joined) -> Iterator[Flag]:
    """Drinking water joined to other pipework. Fixtures, heaters and tanks are where systems meet by design."""
    elements, faults = layout.network.elements, {}
    for index, element in enumerate(elements):
        if element.system not in SUPPLY or element.kind not in _PIPEWORK or element.subtype in _DISCHARGING:
            continue
        for _, other, _ in joined[index]:
            foreign = _foreign_pipe(elements, joined, other)
            if (
                foreign
                and not _guarded(elements, joined, index, other)
                and not _guarded(elements, joined, other, index)
            ):
                message = Phrase(
                    '{name} joins drinking water to "{other}" of the system "{system}", with no backflow preventer.',
                    name=named(element),
                    other=foreign.label,
                    system=system_name(foreign),
                )
                remedy = Phrase("Part them by an air gap or a backflow preventer, or correct the pipe's system.")
                faults[element.id] = CROSS_CONNECTION.flag([element.id, foreign.id], message, remedy)
    yield from by_place([faults[id_] for id_ in sorted(faults)])


def _foreign_pipe(elements: list[Element], joined: Joined, index: int) -> Element | None:
    """The pipe of another system that this element is, or is a fitting on."""
    element = elements[index]
    if element.system != "other" or element.kind not in _PIPEWORK or element.subtype in _DISCHARGING:
        return None
    near = [element, *(elements[other] for _, other, _ in joined[index])]
    return next((each for each in near if each.kind == "pipe" and each.system == "other"), None)


def _guarded(elements: list[Element], joined: Joined, index: int, behind: int) -> bool:
    """Whether a preventer or an air gap comes before any branch, going on from `index` away from `behind`."""
    for _ in range(_GUARD_REACH):
        if elements[index].kind in ("backflow", "fixture") or elements[index].subtype in _DISCHARGING:
            return True
        onward = {other for _, other, _ in joined[index]} - {behind}
        if len(onward) != 1:
            break
        behind, index = index, onward.pop()
    return False
