"""Free ends of the pipework, and how much each looks like the place where the main comes in."""

import math
from dataclasses import dataclass

import numpy as np

from ifc_plumbing.model.network import Element, Point
from ifc_plumbing.topology.graph import Graph
from ifc_plumbing.topology.layout.passages import outward

NEVER_OPEN = frozenset({"cap", "drain", "relief", "air-vent", "gauge", "float"})
MAY_BE_OPEN = frozenset({"pipe", "meter", "backflow", "prv", "filter", "pump"})
SERVICE_DEVICES = frozenset({"meter", "backflow"})
TOUCHING_M = 0.02
LONGEST_GAP_M = 15.0  # a pipe that is missing from a run
OFF_AXIS_M = 0.1


@dataclass(slots=True)
class Entry:
    """A free end, and its lead: the run from there to the first branching."""

    vertex: int
    position: Point | None
    named: bool
    metered: bool
    diameter_m: float
    lead_m: float
    broken: bool = False  # it faces other pipework across a gap

    @property
    def elevation_m(self) -> float:
        return self.position[2] if self.position else 0.0

    @property
    def evidence(self) -> tuple[bool, bool, float]:
        return self.named, self.metered, round(self.diameter_m, 3)


def is_free_end(graph: Graph, vertex: int) -> bool:
    element = graph.elements[vertex]
    if not graph.is_leaf(vertex) or not graph.edges[vertex] or vertex in graph.drained:
        return False
    if element.kind in ("fitting", "valve"):
        return element.subtype not in NEVER_OPEN
    return element.kind in MAY_BE_OPEN and element.subtype not in ("avb", "duplicate")


def free_position(graph: Graph, vertex: int) -> Point | None:
    if vertex not in graph.pipe_ends:
        used = {edge.end for edge in graph.edges[vertex]}
        for index, end in enumerate(graph.elements[vertex].ends):
            if index not in used and end.position:
                return end.position
    return graph.position(vertex)


def bore_class(element: Element) -> float:
    return element.pipe.size.bore_class_m if element.pipe and element.pipe.size else 0.0


def rank_entries(graph: Graph, vertices: list[int]) -> list[Entry]:
    """The free ends as entries, the likeliest first: named as one, then metered, largest, lowest and longest."""
    entries = [describe_entry(graph, vertex) for vertex in vertices if is_free_end(graph, vertex)]
    largest = max((entry.diameter_m for entry in entries), default=0.0)
    metered = sum(entry.metered for entry in entries)
    if len(entries) > 3 and all(entry.named for entry in entries):
        # The pipe type is called "water service", and says nothing of any one pipe.
        for entry in entries:
            entry.named = False
    for entry in entries:
        # A row of meters on small branches serves flats that are not modelled.
        if entry.diameter_m and entry.diameter_m < largest * (0.99 if metered > 2 else 0.6):
            entry.metered = False
    entries.sort(key=lambda e: (e.evidence, -round(e.elevation_m, 2), round(e.lead_m, 2), -e.vertex), reverse=True)
    return entries


def describe_entry(graph: Graph, start: int) -> Entry:
    entry = Entry(start, free_position(graph, start), False, False, 0.0, 0.0)
    previous, vertex = -1, start
    while True:
        element = graph.elements[vertex]
        entry.named |= element.subtype == "entry"
        entry.metered |= element.kind in SERVICE_DEVICES
        onward = [edge for edge in graph.edges[vertex] if edge.to != previous]
        if len(onward) < 2 or vertex == start:  # or a stub would be as large as the main that it taps
            entry.diameter_m = max(entry.diameter_m, bore_class(element))
        if len(onward) != 1 or onward[0].to == start or element.kind in ("tank", "heater"):
            return entry
        entry.lead_m += onward[0].length_m or 0.0
        previous, vertex = vertex, onward[0].to


def is_dangling(graph: Graph, entry: Entry, zone: list[int]) -> bool:
    """Whether a free end is only a branch's: smaller than the mains, and no lower or else very much smaller."""
    if entry.named or entry.metered or not entry.diameter_m:
        return False
    bores = sorted(bore_class(graph.elements[vertex]) for vertex in zone if graph.pipe_ends.get(vertex) == 0)
    mains = min(bores[-2:], default=0.0)  # one oversized pipe makes no main
    lowest = min((point[2] for vertex in zone if (point := graph.position(vertex))), default=0.0)
    return entry.diameter_m < mains * (0.6 if entry.elevation_m <= lowest + TOUCHING_M else 0.99)


class ColdPipework:
    """Where the cold pipework lies."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        nowhere = (math.inf,) * 3
        cold = (element.system not in ("hot", "return") for element in graph.elements)
        self.points = np.array([(is_cold and graph.position(v)) or nowhere for v, is_cold in enumerate(cold)])
        self.placed = np.isfinite(self.points[:, 0])

    def faces_a_break(self, entry: Entry, own: list[int]) -> bool:
        """Whether the end touches or points at pipework other than its `own`, as where a joint or a pipe is missing."""
        if entry.position is None:
            return False
        others = self.placed.copy()
        others[own] = False
        offsets = self.points[others] - entry.position
        gaps = np.linalg.norm(offsets, axis=1)
        end = self.graph.pipe_ends.get(entry.vertex)
        axis = None if end is None else outward(self.graph, entry.vertex, end)
        if axis is None:
            return bool((gaps <= OFF_AXIS_M * 5).any())
        ahead = offsets @ np.array(axis)
        in_line = (ahead > TOUCHING_M / 2) & (gaps <= LONGEST_GAP_M) & (gaps**2 - ahead**2 <= OFF_AXIS_M**2)
        return bool((in_line | (gaps <= TOUCHING_M)).any())
