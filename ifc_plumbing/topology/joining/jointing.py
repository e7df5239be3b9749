"""The joints made so far, and the rule that pipework of different waters is never joined."""

import math
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from ifc_plumbing.model.geometry import Point, times
from ifc_plumbing.model.network import Element, End, Joint, Network, System
from ifc_plumbing.readers.shapes.surfaces import components
from ifc_plumbing.topology.joining.nearby import Boxes

# One water runs through these. Anything else may take cold, hot, heating and waste, each at an end of its own.
ONE_WATER = frozenset({"pipe", "fitting", "valve", "meter", "filter", "prv"})
COLD, HOT, POTABLE, OTHER = 1, 2, 4, 8
_WATERS: dict[System | None, int] = {
    None: 0,
    "cold": COLD | POTABLE,
    "hot": HOT | POTABLE,
    "return": POTABLE,  # it may rejoin the heater's cold feed
    "potable": POTABLE,
    "other": OTHER,
}
_SAME_END_M = 0.05


class Opening(Struct, eq=False, gc=False):
    """A place where an element could be joined: a pipe's tip, a port, a mouth of its body, or a point on it."""

    element: int
    position: Point
    direction: Point | None  # out of the element
    diameter_m: float = 0.0
    depth_m: float = 0.0  # how far the element goes on behind it
    end: int | None = None  # None until it is joined, unless the model gave it
    kind: Literal["tip", "port", "mouth", "face"] = "mouth"  # a face of a box stands in where a body has no mouth
    station_m: float | None = None
    taken: bool = False


class Gap(NamedTuple):
    gap_m: float
    outlet: Opening
    other: Opening  # what the outlet points at: another outlet, a body, or the side of a pipe


class Jointing:
    """The joints of a network while they are being found, and the water that each run of pipework carries."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.elements = elements = network.elements
        self.boxes = Boxes(elements)
        self.fixtures = [index for index, element in enumerate(elements) if element.kind == "fixture"]
        self.joined = {*map(attrgetter("a", "a_end"), network.joints), *map(attrgetter("b", "b_end"), network.joints)}
        self.spare_ends: dict[int, list[int]] = {}  # of ports that were wrong, for new joints to take over
        self._one_water = one_water = [element.kind in ONE_WATER for element in elements]
        a = np.array([joint.a for joint in network.joints], np.int64)
        b = np.array([joint.b for joint in network.joints], np.int64)
        self.joints_at: list[int] = np.bincount(np.append(a, b), minlength=len(elements)).tolist()
        self._pairs: set[int] = set((np.minimum(a, b) * len(elements) + np.maximum(a, b)).tolist())
        passes = np.array(one_water, bool)
        roots = components(len(elements), a[passes[a] & passes[b]], b[passes[a] & passes[b]])
        waters = np.zeros(len(elements), np.int64)
        np.bitwise_or.at(waters, roots, np.array([_WATERS[e.system] for e in elements], np.int64) * passes)
        piped = np.zeros(len(elements), bool)
        piped[roots[np.array([element.pipe is not None for element in elements], bool)]] = True
        self._parent: list[int] = roots.tolist()
        self._waters: list[int] = waters.tolist()
        self._piped: list[bool] = piped.tolist()

    def run_of(self, index: int) -> int:
        """The same number for all elements that are joined with one water running through them."""
        parent = self._parent
        while parent[index] != index:
            parent[index] = parent[parent[index]]
            index = parent[index]
        return index

    def is_piped(self, index: int) -> bool:
        """Whether an element is part of pipework, and not a loose part."""
        return self._piped[self.run_of(index)] or (not self._one_water[index] and self.joints_at[index] > 0)

    def water(self, index: int, end: int | None = None) -> int:
        """COLD, HOT, POTABLE and OTHER, as far as they are known of this end."""
        if self._one_water[index]:
            return self._waters[self.run_of(index)]
        return 0 if end is None else _WATERS[self.elements[index].ends[end].system]

    def are_joined(self, a: int, b: int) -> bool:
        return self._pair(a, b) in self._pairs

    def _pair(self, a: int, b: int) -> int:
        return a * len(self.elements) + b if a < b else b * len(self.elements) + a

    def agree(self, a: Opening, b: Opening) -> bool:
        return not clash(self.water(a.element, a.end), self.water(b.element, b.end))

    def join(self, a: Opening, b: Opening, gap_m: float) -> bool:
        """Joins two openings if both are free, their waters agree and their elements are not joined already."""
        if a.taken or b.taken or a.element == b.element or not self.agree(a, b):
            return False
        if self._one_water[a.element] and self._one_water[b.element] and self.are_joined(a.element, b.element):
            return False
        gap_m = gap_m if gap_m > 0 else 0.0
        self.add(Joint(a.element, self.end_for(a, b), b.element, self.end_for(b, a), "geometry", gap_m))
        return True

    def add(self, joint: Joint) -> None:
        self.network.joints.append(joint)
        self.joined.update(((joint.a, joint.a_end), (joint.b, joint.b_end)))
        self._pairs.add(self._pair(joint.a, joint.b))
        self.joints_at[joint.a] += 1
        self.joints_at[joint.b] += 1
        if self._one_water[joint.a] and self._one_water[joint.b]:
            a, b = self.run_of(joint.a), self.run_of(joint.b)
            self._parent[b] = a
            self._waters[a] |= self._waters[b]
            self._piped[a] |= self._piped[b]

    def end_for(self, opening: Opening, met: Opening) -> int:
        """The end that an opening becomes. Where it meets a pipe's tip it lies there, as a port would."""
        opening.taken = True
        element = self.elements[opening.element]
        if opening.end is not None and (element.pipe or opening.end not in self.spare_ends.get(opening.element, ())):
            if not element.pipe and met.kind == "tip" and met.direction:
                element.ends[opening.end] = replace(element.ends[opening.end], direction=times(met.direction, -1))
            return opening.end
        end = End(opening.position, opening.direction, station_m=opening.station_m)
        if met.kind == "tip" and not element.pipe:
            end = End(met.position, met.direction and times(met.direction, -1), station_m=opening.station_m)
        if spare := None if element.pipe else self.spare_ends.get(opening.element):
            opening.end = spare.pop(spare.index(opening.end) if opening.end in spare else 0)
            port = element.ends[opening.end]
            element.ends[opening.end] = replace(end, label=port.label, system=port.system)
        else:
            opening.end = len(element.ends)
            element.ends.append(end)
        return opening.end

    def point_on(self, index: int, toward: Opening, reach_m: float = _SAME_END_M) -> Opening:
        """Where `toward` meets a body: at a free port within reach that suits it, or else at a new end."""
        water, ends = self.water(toward.element, toward.end), self.elements[index].ends
        free = [
            (gap, at)
            for at, end in enumerate(ends)
            if (index, at) not in self.joined
            and (gap := math.dist(end.position, toward.position) if end.position else reach_m) <= reach_m
            and not clash(water, _WATERS[end.system])
        ]
        end = min(free)[1] if free else None
        if end is not None and ends[end].position is None:
            ends[end] = replace(ends[end], position=toward.position)
        return Opening(index, toward.position, toward.direction and times(toward.direction, -1), end=end, kind="port")

    def is_free(self, opening: Opening) -> bool:
        return not opening.taken and (opening.element, opening.end) not in self.joined


def clash(a: int, b: int) -> bool:
    """Whether two waters must stay apart. Pipework that ports have already mixed clashes with neither of its parts."""
    return bool(a and b and (not a & b or (a & (COLD | HOT)) * (b & (COLD | HOT)) == COLD * HOT))


def ways_of(element: Element) -> int:
    """How many joints an element has when it is whole, at the least."""
    if element.subtype == "cap" or element.kind in ("arrestor", "expansion-tank"):
        return 1
    return {"tee": 3, "cross": 4}.get(element.subtype, 3 if element.kind == "mixer" else 2)
