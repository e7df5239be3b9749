"""The edges that the flow paths leave over: loops, cold legs of mixers, and crossings of hot and cold."""

from dataclasses import dataclass, field

from ifc_plumbing.topology.graph import Edge
from ifc_plumbing.topology.layout.paths import FlowPaths
from ifc_plumbing.topology.layout.zones import VESSELS

NIPPLE_M = 0.3  # a pipe this short, with both tips in one knot of fittings, is no loop


@dataclass(slots=True)
class SpareEdges:
    """The edges that no shortest way uses, by the vertex that they leave."""

    closing: dict[int, list[Edge]] = field(default_factory=dict)
    ending: dict[int, list[Edge]] = field(default_factory=dict)  # pipes that are laid out but close nothing
    mixing: dict[int, int] = field(default_factory=dict)  # by mixer: the vertex that brings it cold water
    crossed: list[int] = field(default_factory=list)
    passed_by: list[int] = field(default_factory=list)  # vessels with a pipe that water reaches another way


def find_spare_edges(paths: FlowPaths) -> SpareEdges:
    spare = SpareEdges()
    for vertex, step in paths.steps.items():
        for edge in paths.graph.edges[vertex]:
            far = edge.to != step.parent and paths.steps.get(edge.to)
            if far and far.parent != vertex and _leads(paths, vertex, edge.to):
                _sort_edge(paths, vertex, edge, spare)
    return spare


def _leads(paths: FlowPaths, vertex: int, other: int) -> bool:
    """Whether a loop closes from `vertex` on `other`, rather than the other way."""

    def rank(v: int) -> tuple[int, ...]:
        step, element = paths.steps[v], paths.graph.elements[v]
        if step.service == "return":
            return 0, -paths.to_heater.get(v, 0), step.distance, v
        two_ended = element.kind not in ("tank", "heater") and (paths.is_device(v) or element.kind == "valve")
        return 1, element.kind == "mixer", not two_ended, step.devices, step.distance, v

    return rank(vertex) < rank(other)


def _sort_edge(paths: FlowPaths, vertex: int, edge: Edge, spare: SpareEdges) -> None:
    near, far = paths.graph.elements[vertex], paths.graph.elements[edge.to]
    service, far_service = paths.service_after(vertex), paths.service_after(edge.to)
    closes = paths.cluster[vertex] != paths.cluster[edge.to] or (edge.length_m or 0.0) > NIPPLE_M
    if service == "return":
        pass
    elif far.kind == "mixer" and service != far_service:
        spare.mixing[edge.to] = vertex
        closes = False
    elif vessel := [
        v for v in (vertex, edge.to) if paths.graph.elements[v].kind in VESSELS and paths.steps[v].parent >= 0
    ]:
        # A second pipe on a heater's hot side is parallel to it. A second feed must not pass round the vessel.
        closes &= service == far_service == "hot"
        spare.passed_by += [] if closes else vessel
    elif service != far_service:
        spare.crossed.append(vertex)
        closes = False
    if near.is_closed or far.is_closed:
        closes = False
    if closes:
        spare.closing.setdefault(vertex, []).append(edge)
    elif edge.length_m is not None:
        spare.ending.setdefault(vertex, []).append(edge)
