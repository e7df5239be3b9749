"""Elements that are drawn twice, or run inside each other."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.geometry import Point, box_around, dot, minus, moved, times, toward
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.rulebook import DUPLICATE, OVERLAP
from ifc_plumbing.rules.fault import by_place, named
from ifc_plumbing.topology.graph import SUPPLY, pipe_length
from ifc_plumbing.topology.joining.nearby import as_array, as_corners, near_boxes, within

_SAME_M = 0.005
_SOCKET_M = 0.05  # pipes may reach this far into each other, or one diameter, and be a joint
_PARALLEL = math.cos(math.radians(2))
_LONGEST_SKEW_M = 1.0  # a skew pipe is searched in pieces, or its box would hold half the building


class _Stretch(NamedTuple):
    pipe: int
    start: Point
    direction: Point
    length_m: float
    radius_m: float

    @property
    def stop(self) -> Point:
        return moved(self.start, self.direction, self.length_m)


def overlaps(elements: list[Element]) -> Iterator[Flag]:
    elements = sorted(elements, key=lambda element: element.id)
    # A duplicate that was never joined has its finding already.
    pipes = [e for e in elements if e.kind == "pipe" and e.system in SUPPLY and e.subtype != "duplicate"]
    twins, overlapping = _twin_parts([element for element in elements if element.kind != "pipe"]), []
    for (first, second), shared_m in sorted(_shared_lengths(pipes).items()):
        a, b = pipes[first], pipes[second]
        if shared_m >= max(pipe_length(a) or math.inf, pipe_length(b) or math.inf) - 2 * _SAME_M:
            twins.append((a, b))
        elif shared_m > max(_SOCKET_M, 2 * _radius(a)):
            message = Phrase(
                '{name} and "{other}" run inside each other for {length:length}.',
                name=named(a),
                other=b.label,
                length=shared_m,
            )
            remedy = Phrase("Trim one, or move it aside.")
            overlapping.append(OVERLAP.flag([a.id, b.id], message, remedy, value=shared_m, limit=0.0))
    yield from by_place(overlapping)
    yield from by_place([_duplicate(a, b) for a, b in twins])


def _duplicate(a: Element, b: Element) -> Flag:
    message = Phrase('{name} is drawn twice: "{other}" is in the same place.', name=named(a), other=b.label)
    return DUPLICATE.flag([a.id, b.id], message, Phrase("Delete one, or leave it out with [[ignore]]."))


def _twin_parts(parts: list[Element]) -> list[tuple[Element, Element]]:
    """Fittings, fixtures and devices of one type that fill the same box. Recognition has set a fixture's twin aside."""
    boxed = [(part, part.box) for part in parts if part.box and math.dist(*part.box) > _SAME_M]
    lows = as_array([box[0] for _, box in boxed])
    twins = []
    for first, second in sorted(zip(*within(lows, np.full(len(lows), _SAME_M), lows), strict=True)):
        (a, a_box), (b, b_box) = boxed[first], boxed[second]
        alike = (a.stated.category, a.type_name) == (b.stated.category, b.type_name) and {a.system, b.system} & SUPPLY
        if first < second and alike and math.dist(a_box[1], b_box[1]) < _SAME_M:
            twins.append((a, b))
    return twins


def _radius(element: Element) -> float:
    pipe = element.pipe
    return ((pipe and (pipe.drawn_m or (pipe.size and pipe.size.outer_m))) or 2 * _SAME_M) / 2


def _stretches(pipes: list[Element]) -> Iterator[_Stretch]:
    for number, element in enumerate(pipes):
        path = (element.pipe and element.pipe.path) or [end.position for end in element.ends[:2] if end.position]
        for start, stop in pairwise(path):
            if direction := toward(start, stop):
                length_m = math.dist(start, stop)
                pieces = min(math.ceil(length_m * sorted(map(abs, direction))[1] / _LONGEST_SKEW_M), 100) or 1
                for piece in range(pieces):
                    at = moved(start, direction, length_m * piece / pieces)
                    yield _Stretch(number, at, direction, length_m / pieces, _radius(element))


def _shared_lengths(pipes: list[Element]) -> dict[tuple[int, int], float]:
    """How far each pair of pipes runs inside each other. Of two such stretches, one ends in the other's box."""
    stretches = list(_stretches(pipes))
    tips = [point for stretch in stretches for point in (stretch.start, stretch.stop)]
    boxes = [box_around(tips[2 * index : 2 * index + 2], 2 * each.radius_m) for index, each in enumerate(stretches)]
    near = near_boxes(as_corners(boxes), 0.0, tips)
    pairs = {(min(box, tip // 2), max(box, tip // 2)) for box, tip in near if box != tip // 2}
    shared: dict[tuple[int, int], float] = {}
    for first, second in sorted(pairs):
        a, b = stretches[first], stretches[second]
        if a.pipe != b.pipe and (length_m := _shared_length(a, b)) > 0:
            shared[a.pipe, b.pipe] = shared.get((a.pipe, b.pipe), 0.0) + length_m
    return shared


def _shared_length(a: _Stretch, b: _Stretch) -> float:
    """How far the axis of one runs within the wall of the other."""
    if abs(dot(a.direction, b.direction)) < _PARALLEL:
        return 0.0
    near, far = sorted(dot(minus(point, a.start), a.direction) for point in (b.start, b.stop))
    near, far = max(near, 0.0), min(far, a.length_m)
    offset = minus(moved(a.start, a.direction, (near + far) / 2), b.start)
    apart_m = math.dist(offset, times(b.direction, dot(offset, b.direction)))
    return far - near if apart_m < max(a.radius_m, b.radius_m) else 0.0
