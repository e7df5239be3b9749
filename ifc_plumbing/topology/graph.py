"""The water supply as a graph: a vertex for each tip and tap of a pipe, and one for any other element."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from typing import Any

from msgspec import Struct, structs

from ifc_plumbing.model.network import Element, End, Network, Point

SUPPLY = frozenset({"cold", "hot", "return", "potable"})
DEVICES = frozenset({"meter", "filter", "heater", "pump", "tank", "prv", "backflow"})

_TIPS = frozenset({0, 1})
_EDGE_ORDER = attrgetter("to", "end", "far_end")

Joined = list[list[tuple[int, int, int]]]  # by element: its end, the element that meets it there, and that one's end


class Edge(Struct, frozen=True, gc=False):
    """A joint, with the end of either element at it; or a stretch of pipe, which has a length."""

    to: int
    end: int
    far_end: int
    length_m: float | None = None


class Inlet(Struct, frozen=True):
    """Where a vertex's `end` meets a fixture, or the tap that stands on one."""

    fixture: Element
    end: int
    position: Point | None


@dataclass(slots=True)
class Graph:
    """The supply's vertices and edges. Vertices go by element id, so the order of the file decides nothing."""

    supply: list[Element]
    elements: list[Element] = field(default_factory=list)  # by vertex, as are the edges
    edges: list[list[Edge]] = field(default_factory=list)
    pipe_ends: dict[int, int] = field(default_factory=dict)  # which end of its pipe a vertex is
    inlets: dict[int, list[Inlet]] = field(default_factory=dict)
    drained: set[int] = field(default_factory=set)  # joined to something that is not water supply
    revised: dict[str, Element] = field(default_factory=dict)  # by id

    def revise(self, vertex: int, **changes: Any) -> None:
        """Puts a changed copy in place of a vertex's element, which is the network's and must stay as it is."""
        element = self.elements[vertex]
        self.revised[element.id] = copy = structs.replace(element, **changes)
        while vertex and self.elements[vertex - 1] is element:  # a pipe's vertices lie in a row
            vertex -= 1
        while vertex < len(self.elements) and self.elements[vertex] is element:
            self.elements[vertex], vertex = copy, vertex + 1

    def end(self, vertex: int, end: int) -> End:
        ends = self.elements[vertex].ends
        return ends[end] if 0 <= end < len(ends) else End(None)

    def position(self, vertex: int) -> Point | None:
        if vertex in self.pipe_ends:
            return self.end(vertex, self.pipe_ends[vertex]).position or centre(self.elements[vertex])
        return centre(self.elements[vertex])

    def is_leaf(self, vertex: int) -> bool:
        return len(self.edges[vertex]) <= 1 and vertex not in self.inlets

    def zones(self, within: Callable[[Element], bool]) -> list[list[int]]:
        """The connected sets of the vertices whose elements are `within`."""
        free = [within(element) for element in self.elements]
        zones = []
        for start in range(len(free)):
            if free[start]:
                free[start] = False
                zone = [start]
                for vertex in zone:
                    for edge in self.edges[vertex]:
                        if free[edge.to]:
                            free[edge.to] = False
                            zone.append(edge.to)
                zones.append(zone)
        return zones

    def reached_from(self, starts: list[int], barred: Iterable[int] = ()) -> list[int]:
        """These vertices and all that is joined to them short of the `barred`, breadth first."""
        found, seen = list(starts), {*starts, *barred}
        for vertex in found:
            onward = [edge.to for edge in self.edges[vertex] if edge.to not in seen]
            seen.update(onward)
            found += onward
        return found

    def fixtures(self, vertices: Iterable[int]) -> list[Element]:
        found = {id(inlet.fixture): inlet.fixture for v in vertices for inlet in self.inlets.get(v, ())}
        return list(found.values())


def supply_elements(network: Network) -> list[Element]:
    """Every element of the water supply, by id."""
    return sorted((element for element in network.elements if element.system in SUPPLY), key=attrgetter("id"))


def centre(element: Element) -> Point | None:
    points = [end.position for end in element.ends if end.position] or element.box
    if not points:
        return None
    x = y = z = 0.0
    for point in points:
        x, y, z = x + point[0], y + point[1], z + point[2]
    return x / len(points), y / len(points), z / len(points)


def pipe_length(element: Element) -> float | None:
    if element.pipe and element.pipe.length_m is not None:
        return element.pipe.length_m
    tips = [end.position for end in element.ends[:2] if end.position]
    return math.dist(*tips) if len(tips) == 2 else None


def build_graph(network: Network) -> Graph:
    graph = Graph(supply_elements(network))
    elements, joined = network.elements, joined_ends(network)
    taps = _taps_on_fixtures(network, joined)
    index_of = {id(element): index for index, element in enumerate(elements)}
    vertices: list[dict[int, int]] = [{}] * len(elements)  # by element and end
    for element in graph.supply:
        index = index_of[id(element)]
        if element.kind != "fixture" and index not in taps:
            vertices[index] = _add_vertices(graph, element, joined[index])
    foreign = _foreign_ends(elements)
    for index, own in enumerate(vertices):
        for end, other, far_end in joined[index] if own else ():
            vertex, far = own[end], elements[other]
            if far.system not in SUPPLY or (foreign and not foreign.isdisjoint(((index, end), (other, far_end)))):
                graph.drained.add(vertex)
            elif vertices[other]:
                graph.edges[vertex].append(Edge(vertices[other][far_end], end, far_end))
            else:
                position = far.ends[far_end].position or graph.end(vertex, end).position or centre(far)
                graph.inlets.setdefault(vertex, []).extend(Inlet(f, end, position) for f in taps.get(other, [far]))
    _drop_repeats(graph)
    return graph


def joined_ends(network: Network) -> Joined:
    joined: Joined = [[] for _ in network.elements]
    for joint in network.joints:
        if joint.a != joint.b:
            joined[joint.a].append((joint.a_end, joint.b, joint.b_end))
            joined[joint.b].append((joint.b_end, joint.a, joint.a_end))
    return joined


def pieces(
    network: Network, joined: Joined, within: Callable[[Element], bool]
) -> Iterator[tuple[list[int], list[tuple[int, int]]]]:
    """Each connected set of elements, with the joints (inside, outside) that lead out of it."""
    inside = [within(element) for element in network.elements]
    seen = [False] * len(inside)
    for start, is_inside in enumerate(inside):
        if is_inside and not seen[start]:
            seen[start] = True
            piece, around = [start], []
            for index in piece:
                for _, other, _ in joined[index]:
                    if not inside[other]:
                        around.append((index, other))
                    elif not seen[other]:
                        seen[other] = True
                        piece.append(other)
            yield piece, around


def _foreign_ends(elements: list[Element]) -> set[tuple[int, int]]:
    """The ends that carry no supply water: boilers' heating ports and fixtures' wastes."""
    return {
        (index, number)
        for index, element in enumerate(elements)
        if element.kind in ("heater", "fixture")
        for number, end in enumerate(element.ends)
        if end.system == "other"
    }


def _taps_on_fixtures(network: Network, joined: Joined) -> dict[int, list[Element]]:
    """Mixers that are part of their fixture. One with a third pipe, as to a shower head, stays a vertex."""
    taps = {}
    for index, element in enumerate(network.elements):
        if element.kind == "mixer":
            neighbours = [network.elements[other] for other in {other for _, other, _ in joined[index]}]
            fixtures = [neighbour for neighbour in neighbours if neighbour.kind == "fixture"]
            if fixtures and len(neighbours) - len(fixtures) <= 2:
                taps[index] = fixtures
    return taps


def _add_vertices(graph: Graph, element: Element, joints: list[tuple[int, int, int]]) -> dict[int, int]:
    first, joined = len(graph.elements), [end for end, _, _ in joints]
    if element.kind != "pipe":
        graph.elements.append(element)
        graph.edges.append([])
        return dict.fromkeys(joined, first)
    length = pipe_length(element) or 0.0
    if _TIPS.issuperset(joined):
        graph.elements += (element, element)
        graph.edges += ([Edge(first + 1, 0, 1, length)], [Edge(first, 1, 0, length)])
        graph.pipe_ends[first], graph.pipe_ends[first + 1] = 0, 1
        return {0: first, 1: first + 1}
    taps = sorted({(_station(element, end, length), end) for end in joined if end > 1})
    stations = [(0.0, 0), *taps, (length, 1)]
    for vertex, (_, end) in enumerate(stations, first):
        graph.elements.append(element)
        graph.edges.append([])
        graph.pipe_ends[vertex] = end
    for vertex, ((start, end), (stop, far_end)) in enumerate(pairwise(stations), first):
        graph.edges[vertex].append(Edge(vertex + 1, end, far_end, stop - start))
        graph.edges[vertex + 1].append(Edge(vertex, far_end, end, stop - start))
    return {end: vertex for vertex, (_, end) in enumerate(stations, first)}


def _station(pipe: Element, end: int, length_m: float) -> float:
    tip, tap = pipe.ends[0].position, pipe.ends[end]
    station = tap.station_m
    if station is None:
        station = math.dist(tip, tap.position) if tip and tap.position else length_m / 2
    return min(max(station, 0.0), length_m)


def _drop_repeats(graph: Graph) -> None:
    """Drops the second edge or inlet of a joint that the file states twice."""
    for vertex, edges in enumerate(graph.edges):
        if len(edges) == 2 and edges[0].to != edges[1].to:
            edges.sort(key=_EDGE_ORDER)
        elif len(edges) > 1:
            graph.edges[vertex] = list({edge.to: edge for edge in sorted(edges, key=_EDGE_ORDER)}.values())
    for vertex, inlets in graph.inlets.items():
        inlets.sort(key=lambda inlet: (inlet.fixture.id, inlet.end))
        graph.inlets[vertex] = list({id(inlet.fixture): inlet for inlet in inlets}.values())
