"""Stubs that end at or near a fixture. The flexible connector between them is seldom drawn."""

import math
from collections import Counter
from typing import NamedTuple

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import WORLD, Box, box_around, gap_to_box, moved
from ifc_plumbing.model.network import Element
from ifc_plumbing.topology.joining.distances import gap_to_outline, gap_to_surface
from ifc_plumbing.topology.joining.jointing import COLD, HOT, OTHER, Jointing, Opening, ways_of
from ifc_plumbing.topology.joining.nearby import as_corners, near_boxes

_COLD_ONLY = ("water-closet", "urinal", "drinking-fountain", "ice-maker", "irrigation", "make-up", "hydrant")
_FED_FROM_ABOVE = ("shower", "bathtub")  # what is drawn may be only the tray
_SHOWER_HEIGHT_M = 2.0
_TRAY_M = 0.7
_WIDEST_STUB_M = 0.064
_NARROWEST_WASTE_M = 0.036  # a pipe of no known system that is this wide is taken for a waste
_PROBE_M = 0.02


class Approach(NamedTuple):
    gap_m: float
    stub: Opening
    fixture: int


def find_approaches(jointing: Jointing, stubs: list[Opening], reach_m: float) -> list[Approach]:
    """Each stub and fixture within reach of it. The nearest come first, and one that it points at counts as nearer."""
    fixtures = [(index, box) for index in jointing.fixtures if stubs and (box := _catchment(jointing.elements[index]))]
    ranked = []
    for row, at in near_boxes(as_corners([box for _, box in fixtures]), reach_m, [stub.position for stub in stubs]):
        index, stub = fixtures[row][0], stubs[at]
        fixture = jointing.elements[index]
        gap = _gap(fixture, stub, 0.0)
        if gap <= reach_m:
            toward = (gap - _gap(fixture, stub, _PROBE_M)) / _PROBE_M if gap else 1.0
            ranked.append((round(gap * (2 - toward), 4), at, Approach(gap, stub, index)))
    holders = Counter(at for cost, at, _ in ranked if not cost)

    def rank(entry: tuple[float, int, Approach]) -> tuple[float, float, float, str, str]:
        cost, at, (_, stub, index) = entry
        to_surface = gap_to_surface(jointing.elements[index], stub.position) if holders[at] > 1 else 0.0
        return cost, to_surface, stub.diameter_m, jointing.elements[index].id, jointing.elements[stub.element].id

    return [approach for _, _, approach in sorted(ranked, key=rank)]


class Inlets:
    """The waters that each fixture has. It takes a stub from a distance only for one that it lacks."""

    def __init__(self, jointing: Jointing) -> None:
        self._joinery = jointing
        self._waters: dict[int, list[int]] = {}
        self._runs: set[tuple[int, int]] = set()  # each fixture, and the pipework that it has a stub of
        elements = jointing.elements
        for joint in jointing.network.joints:
            if elements[joint.a].kind == "fixture":
                self.add(joint.a, joint.b, jointing.water(joint.a, joint.a_end) or self.water(joint.b, joint.b_end))
            if elements[joint.b].kind == "fixture":
                self.add(joint.b, joint.a, jointing.water(joint.b, joint.b_end) or self.water(joint.a, joint.a_end))

    def water(self, index: int, end: int | None) -> int:
        pipe = self._joinery.elements[index].pipe
        is_wide = pipe is not None and (pipe.drawn_m or 0.0) > _NARROWEST_WASTE_M
        return self._joinery.water(index, end) or (OTHER if is_wide else 0)

    def add(self, index: int, stub: int, water: int) -> None:
        self._runs.add((index, self._joinery.run_of(stub)))
        if water != OTHER:
            self._waters.setdefault(index, []).append(water & (COLD | HOT))

    def has(self, index: int, water: int) -> bool:
        service = water & (COLD | HOT)
        return bool(service) and service in self._waters.get(index, ())

    def wants(self, index: int, stub: Opening) -> bool:
        elements = self._joinery.elements
        water, fixture = self.water(stub.element, stub.end), elements[index].fixture
        if stub.end is None and self._joinery.joints_at[stub.element] >= ways_of(elements[stub.element]):
            return False
        if not water & (COLD | HOT) and (index, self._joinery.run_of(stub.element)) in self._runs:
            return False  # the other end of its own pipework, where the main comes in
        cold_only = fixture is not None and fixture.kind in _COLD_ONLY
        if water == OTHER or (cold_only and water & HOT) or (stub.kind == "tip" and stub.diameter_m > _WIDEST_STUB_M):
            return False
        return len(self._waters.get(index, ())) < (1 if cold_only else 2) and not self.has(index, water)


def join_stubs(jointing: Jointing, stubs: list[Opening], reach_m: float, tolerance_m: float) -> None:
    approaches = find_approaches(jointing, stubs, reach_m)
    if not approaches:
        return
    inlets = Inlets(jointing)
    reached = []
    # First each fixture gets what it lacks; then a stub that touches one is joined to it whatever else it has.
    for second_pass in (False, True):
        for gap_m, stub, index in approaches:
            water, touches = inlets.water(stub.element, stub.end), gap_m <= tolerance_m
            is_doubled = inlets.has(index, water) and not second_pass
            if stub.taken or is_doubled or not (touches or inlets.wants(index, stub)):
                continue
            if jointing.join(stub, jointing.point_on(index, stub, reach_m), gap_m):
                inlets.add(index, stub.element, water)
                reached += [] if touches else [gap_m]
    if reached:
        reason = Phrase(
            "{count} pipe {count:end that stops|ends that stop} short of a fixture, by up to {gap:length}, "
            "{count:is|are} taken to feed it."
        ).filled(count=len(reached), gap=max(reached))
        jointing.network.notes.assume("joining.fixture_reach", Phrase("{reach:length}", reach=reach_m), reason)


def _is_tray(element: Element) -> bool:
    """Whether a fixture's stubs may be far above what is known of it: a tray, or only a placement on the floor."""
    box, fixture = element.box, element.fixture
    if box and box[0] == box[1]:
        return True
    if box is None or fixture is None or fixture.kind not in _FED_FROM_ABOVE:
        return False
    return box[1][2] - box[0][2] < _TRAY_M < math.dist(box[0][:2], box[1][:2])


def _catchment(element: Element) -> Box | None:
    """The box round a fixture, its ports, and the space above it from which it may be fed."""
    box = element.box
    if box and _is_tray(element):
        box = (box[0], moved(box[1], WORLD[2], _SHOWER_HEIGHT_M))
    outside = [e.position for e in element.ends if e.position and (box is None or gap_to_box(box, e.position))]
    return box_around([*(box or ()), *outside]) if outside else box


def _gap(fixture: Element, stub: Opening, ahead_m: float) -> float:
    point = moved(stub.position, stub.direction, ahead_m) if ahead_m and stub.direction else stub.position
    gap = min([gap_to_outline(fixture, point), *(math.dist(e.position, point) for e in fixture.ends if e.position)])
    if gap and fixture.box and _is_tray(fixture) and 0 < point[2] - fixture.box[1][2] < _SHOWER_HEIGHT_M:
        # Over a tray, but never as near as a stub that touches something.
        return min(gap, gap_to_outline(fixture, (point[0], point[1], fixture.box[1][2])) + 0.1)
    return gap
