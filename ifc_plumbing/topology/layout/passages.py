"""What kind of way water takes through a fitting: from its geometry and the direction of flow, before its name."""

import math
from functools import lru_cache

from ifc_plumbing.model.geometry import Point, dot, times, toward
from ifc_plumbing.model.layout import Passage
from ifc_plumbing.topology.graph import Edge, Graph, centre

VALVES = frozenset({"gate", "ball", "globe", "angle", "butterfly", "check", "foot", "balancing", "strainer"})
STRAIGHT_DEG = 10.0
RUN_DEG = 30.0


def outward(graph: Graph, vertex: int, end: int) -> Point | None:
    """The direction in which a pipe points out of one of its tips."""
    pipe = graph.elements[vertex]
    if end > 1:
        return None
    path = pipe.pipe.path if pipe.pipe else ()
    if len(path) > 2:
        return graph.end(vertex, end).direction or toward(path[1 if end == 0 else -2], path[-end])
    return _toward(pipe.ends[1 - end].position, pipe.ends[end].position) if len(pipe.ends) > 1 else None


def passage(graph: Graph, vertex: int, way_in: Edge | None, way_out: Edge) -> Passage | None:
    """The way through a vertex between two of its edges. None where it loses nothing."""
    element = graph.elements[vertex]
    if element.kind == "pipe":
        return _at_pipe(graph, vertex, way_in, way_out) if way_in else None
    if element.kind == "valve":
        return Passage(element, element.subtype if element.subtype in VALVES else "gate")
    if element.kind == "mixer":
        return Passage(element, "mixer")
    angle = _turn(_leg(graph, vertex, way_in), _leg(graph, vertex, way_out)) if way_in else None
    if element.subtype in ("tee", "cross") or len(graph.edges[vertex]) + len(graph.inlets.get(vertex, ())) > 2:
        return Passage(element, "tee-run" if angle is not None and angle < RUN_DEG else "tee-branch")
    if element.subtype == "elbow" and (angle is None or (angle < STRAIGHT_DEG and not _between_pipes(graph, vertex))):
        return Passage(element, "elbow", 90.0)
    if angle is not None and angle >= STRAIGHT_DEG:
        return Passage(element, "elbow", angle)
    return Passage(element, "reducer" if element.subtype == "reducer" else "coupling")


def _between_pipes(graph: Graph, vertex: int) -> bool:
    return sum(edge.to in graph.pipe_ends for edge in graph.edges[vertex]) == 2


def _at_pipe(graph: Graph, vertex: int, way_in: Edge, way_out: Edge) -> Passage | None:
    """The tee or elbow that will be built where pipes meet with no fitting modelled."""
    pipe, end = graph.elements[vertex], graph.pipe_ends[vertex]
    if end > 1:
        along = way_in.length_m is not None and way_out.length_m is not None
        return Passage(pipe, "tee-run" if along else "tee-branch")
    forks = len(graph.edges[vertex]) > 2
    if way_in.length_m is not None:
        # Where the next tip forks, the turn is counted there.
        if way_out.to not in graph.pipe_ends or (not forks and len(graph.edges[way_out.to]) > 2):
            return None
    elif not forks or way_in.to not in graph.pipe_ends or len(graph.edges[way_in.to]) > 2:
        return None
    angle = _turn(*(_toward_tip(graph, vertex, edge) for edge in (way_in, way_out)))
    if forks:
        return Passage(pipe, "tee-run" if angle is not None and angle < RUN_DEG else "tee-branch")
    return Passage(pipe, "elbow", angle) if angle is not None and angle >= RUN_DEG else None


def _toward_tip(graph: Graph, vertex: int, edge: Edge) -> Point | None:
    """The direction in which the pipe at the other side of an edge arrives at a tip."""
    if edge.length_m is not None:
        return outward(graph, vertex, graph.pipe_ends[vertex])
    return outward(graph, edge.to, edge.far_end) if edge.to in graph.pipe_ends else None


def _leg(graph: Graph, vertex: int, edge: Edge) -> Point | None:
    """The direction out of a fitting. A pipe's axis goes first, being the same with and without ports."""
    if edge.to in graph.pipe_ends and (axis := outward(graph, edge.to, edge.far_end)):
        return times(axis, -1)
    end = graph.end(vertex, edge.end)
    if end.direction:
        return end.direction
    if edge.to >= 0 and (facing := graph.end(edge.to, edge.far_end).direction):
        return times(facing, -1)
    box = graph.elements[vertex].box
    if edge.to < 0 or box is None:
        return None
    return _toward(centre(graph.elements[vertex]), graph.position(edge.to))


def _turn(first: Point | None, second: Point | None) -> float | None:
    """By how many degrees water turns between two legs that both point away from where they meet."""
    if first is None or second is None:
        return None
    return _degrees(-dot(first, second))


@lru_cache(maxsize=256)
def _degrees(cosine: float) -> float:
    return round(math.degrees(math.acos(max(-1.0, min(1.0, cosine)))) * 2) / 2


def _toward(start: Point | None, stop: Point | None) -> Point | None:
    return toward(start, stop) if start and stop else None
