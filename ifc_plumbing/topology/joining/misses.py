"""Ends that nearly meet, or that meet and carry different waters. They stay apart, and the user is told."""

import json
import math
from collections.abc import Iterator

import numpy as np

from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.geometry import dot, minus, moved
from ifc_plumbing.model.rulebook import NEAR_MISS
from ifc_plumbing.topology.joining.distances import gap_to_outline
from ifc_plumbing.topology.joining.jointing import OTHER, Gap, Jointing, Opening, ways_of
from ifc_plumbing.topology.joining.nearby import as_array, within
from ifc_plumbing.topology.joining.openings import IN_LINE, VESSELS
from ifc_plumbing.topology.joining.stubs import Inlets, find_approaches
from ifc_plumbing.topology.joining.taps import find_taps

_NEAR_M = 0.15
_NEAR_SIDE_M = 0.05
_MOST_FLAGS = 20


def flag_near_misses(jointing: Jointing, outlets: list[Opening], reach_m: float, tolerance_m: float) -> None:
    outlets = [outlet for outlet in outlets if jointing.water(outlet.element, outlet.end) != OTHER]
    near_m = max(_NEAR_M, 2 * tolerance_m)
    found = [
        *_facing(jointing, outlets, near_m),
        *_at_bodies(jointing, outlets, near_m),
        *find_taps(jointing, outlets, max(_NEAR_SIDE_M, tolerance_m), tolerance_m),
        *_at_fixtures(jointing, outlets, 2 * reach_m),
    ]
    misses: list[Gap] = []
    spent: set[object] = set()
    for miss in found:
        a, b = miss.outlet.element, miss.other.element
        is_told = jointing.agree(miss.outlet, miss.other) or miss.gap_m <= tolerance_m
        if is_told and spent.isdisjoint((miss.outlet, miss.other, (a, b))) and not jointing.are_joined(a, b):
            spent.update((miss.outlet, miss.other, (a, b), (b, a)))
            misses.append(miss)
    misses.sort(key=lambda miss: (round(miss.gap_m, 4), _ids(jointing, miss)))
    notes = jointing.network.notes
    notes.add(*(_flag(jointing, miss) for miss in misses[:_MOST_FLAGS]))
    if rest := misses[_MOST_FLAGS:]:
        message = Phrase(
            "{count} more {count:end misses|ends miss} by {least:diameter} to {most:diameter}, and {count:is|are} not "
            "joined."
        ).filled(least=rest[0].gap_m, most=rest[-1].gap_m)
        remedy = Phrase("If the whole model is drawn so, raise tolerance or fixture_reach under [joining].")
        notes.add(NEAR_MISS.flag([_ids(jointing, miss)[0] for miss in rest], message, remedy))


def _ids(jointing: Jointing, miss: Gap) -> list[str]:
    return sorted(jointing.elements[opening.element].id for opening in (miss.outlet, miss.other))


def _flag(jointing: Jointing, miss: Gap) -> Flag:
    a, b = sorted((jointing.elements[o.element] for o in (miss.outlet, miss.other)), key=lambda element: element.id)
    if jointing.agree(miss.outlet, miss.other):
        message = Phrase('"{a}" and "{b}" are {gap:diameter} apart, and are not joined.', gap=miss.gap_m)
    else:
        message = Phrase('"{a}" and "{b}" meet, but are in different systems and so are not joined.')
    lines = f"[[join]]\na = {json.dumps(a.id)}\nb = {json.dumps(b.id)}"
    remedy = Phrase("If they are one pipe run, mend the model or add this to plumbing.toml:\n{lines}", lines=lines)
    return NEAR_MISS.flag([a.id, b.id], message.filled(a=a.label, b=b.label), remedy, value=miss.gap_m)


def _facing(jointing: Jointing, outlets: list[Opening], near_m: float) -> list[Gap]:
    places = as_array([outlet.position for outlet in outlets])
    misses = []
    for i, j in zip(*(column.tolist() for column in within(places, np.full(len(places), near_m), places)), strict=True):
        a, b = outlets[i], outlets[j]
        gap = math.dist(a.position, b.position)
        if i < j and a.element != b.element and gap <= near_m and _look_at_each_other(a, b):
            misses.append(Gap(gap, a, b))
    return sorted(misses, key=lambda miss: (round(miss.gap_m, 4), _ids(jointing, miss)))


def _look_at_each_other(a: Opening, b: Opening) -> bool:
    """Whether two outlets are face to face, or round a corner with no elbow; not side by side, nor back to back."""
    if a.direction is None or b.direction is None:
        return True
    offset, slack = minus(b.position, a.position), -2 * max(a.diameter_m, b.diameter_m)
    return dot(a.direction, b.direction) < 0.5 and min(dot(offset, a.direction), -dot(offset, b.direction)) >= slack


def _at_bodies(jointing: Jointing, outlets: list[Opening], near_m: float) -> list[Gap]:
    """The near misses of outlets that point at equipment, or at a part that lacks a joint."""
    misses = []
    for index, at in jointing.boxes.near(IN_LINE | VESSELS, near_m, [outlet.position for outlet in outlets]):
        element, outlet = jointing.elements[index], outlets[at]
        if element.kind in IN_LINE and jointing.joints_at[index] >= ways_of(element):
            continue
        gap = gap_to_outline(element, outlet.position)
        ahead = outlet.direction and moved(outlet.position, outlet.direction, gap)
        if index != outlet.element and gap <= near_m and gap_to_outline(element, ahead or outlet.position) <= gap / 2:
            misses.append(Gap(gap, outlet, Opening(index, outlet.position, None)))
    return sorted(misses, key=lambda miss: (round(miss.gap_m, 4), _ids(jointing, miss)))


def _at_fixtures(jointing: Jointing, outlets: list[Opening], near_m: float) -> Iterator[Gap]:
    approaches = find_approaches(jointing, outlets, near_m)
    inlets = Inlets(jointing) if approaches else None
    for gap_m, stub, index in approaches:
        if inlets and inlets.wants(index, stub):
            inlets.add(index, stub.element, jointing.water(stub.element, stub.end))
            yield Gap(gap_m, stub, Opening(index, stub.position, None))
