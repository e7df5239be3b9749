"""Follows the water from its sources, and finds by which way it reaches each vertex."""

from dataclasses import dataclass, field
from heapq import heappop, heappush

from msgspec import Struct

from ifc_plumbing.model.as_read import Service
from ifc_plumbing.topology.graph import DEVICES, Edge, Graph
from ifc_plumbing.topology.layout.sources import Source
from ifc_plumbing.topology.layout.tanks import tank_ports

# All that cold water reaches is settled before the hot, so that hot water never runs back into a mixer's cold leg.
# A step that the model's own labels speak against is taken only where nothing else arrives.
COLD, HOT, COLD_THROUGH_MIXER, THROUGH_RETURN, AGAINST_LABEL = range(5)
LONGEST_MIXED_RUN = 16  # vertices from a mixer to its shower head
TICKS_PER_M = 10_000  # distances are whole numbers, so that rounding cannot decide a tie


class Step(Struct, frozen=True, order=True, gc=False):
    """How water reaches a vertex. Steps are taken in this order: counting devices keeps parallel pumps one way."""

    stage: int
    devices: int
    distance: int
    vertex: int
    parent: int
    service: Service
    edge: Edge | None  # from the parent
    heated: bool = False  # by a heater, and not only by its label


@dataclass(slots=True)
class FlowPaths:
    graph: Graph
    steps: dict[int, Step] = field(default_factory=dict)  # by vertex, parents first
    cluster: dict[int, int] = field(default_factory=dict)  # vertices with no pipe or device between them share one
    crossed: list[int] = field(default_factory=list)  # where water entered a pipe labelled for the other service
    to_heater: dict[int, int] = field(default_factory=dict)  # ranks a return's vertices, the last on its way first

    def service_after(self, vertex: int) -> Service:
        step = self.steps[vertex]
        return "hot" if self.graph.elements[vertex].kind == "heater" and step.service == "cold" else step.service

    def is_device(self, vertex: int) -> bool:
        """Whether water passes a device here. A tank of hot water is only a closed vessel, and a vacuum breaker
        with one pipe only lets air in."""
        element = self.graph.elements[vertex]
        if element.kind not in DEVICES:
            return False
        if element.kind == "tank":
            return self.steps[vertex].service == "cold"
        return not (element.subtype == "avb" and self.graph.is_leaf(vertex))

    def serving(self) -> set[int]:
        """The vertices on the way to a fixture or a heater."""
        found: set[int] = set()
        for vertex, step in reversed(self.steps.items()):
            if vertex in found or vertex in self.graph.inlets or self.graph.elements[vertex].kind == "heater":
                found.update((vertex, step.parent))
        return found

    def take(self, step: Step) -> None:
        self.steps[step.vertex] = step
        joint = step.edge is not None and step.edge.length_m is None
        self.cluster[step.vertex] = (
            self.cluster[step.parent] if joint and not self.is_device(step.vertex) else step.vertex
        )


def trace_paths(graph: Graph, sources: list[Source], returns: set[int], through_returns: bool = False) -> FlowPaths:
    """The shortest ways from the sources. `returns` are left out, or with `through_returns` taken last."""
    paths = FlowPaths(graph)
    barred, last = (set(), returns) if through_returns else (returns, set())
    heap: list[Step] = []
    for vertex, service, _ in sources:
        paths.take(Step(COLD if service == "cold" else HOT, 0, 0, vertex, -1, service, None, service == "hot"))
    for source in sources:
        _spread(paths, source.vertex, barred, last, heap)
    while heap:
        step = heappop(heap)
        if step.vertex not in paths.steps:
            paths.take(step)
            _spread(paths, step.vertex, barred, last, heap)
    return paths


def _spread(paths: FlowPaths, start: int, barred: set[int], last: set[int], heap: list[Step]) -> None:
    """Take at once all that is joined to `start` without a pipe between, so that a loop always closes on a pipe."""
    cluster, first = [start], paths.steps[start]
    way = first.stage, first.devices, first.service
    graph, steps = paths.graph, paths.steps
    for vertex in cluster:
        here = steps[vertex]
        turns_against = here.stage == AGAINST_LABEL != steps[here.parent].stage
        if turns_against and _is_against(graph, here.edge, paths.service_after(here.parent)):
            paths.crossed.append(vertex)
        for edge in graph.edges[vertex]:
            if edge.to in steps or edge.to in barred or not _passable(graph, here, edge):
                continue
            step = _step(paths, here, edge, edge.to in last)
            if step is None:
                continue
            if edge.length_m is None and (step.stage, step.devices, step.service) == way:
                paths.take(step)
                cluster.append(edge.to)
            else:
                heappush(heap, step)


def _passable(graph: Graph, here: Step, edge: Edge) -> bool:
    near, far = graph.elements[here.vertex], graph.elements[edge.to]
    if edge.length_m is not None:
        return not near.is_closed and not (near.pipe and near.pipe.check_valve and edge.to < here.vertex)
    if near.kind != "pipe" and near.is_closed:
        return False
    if far.rating and far.rating.directed and edge.far_end != 0:
        return False
    if far.kind == "heater" and here.service == "cold":
        return graph.end(edge.to, edge.far_end).system != "hot"
    if far.kind == "tank" and here.service == "cold":
        return tank_ports(graph, edge.to).get(here.vertex) != "outlet"
    return True


def _is_against(graph: Graph, edge: Edge | None, service: Service) -> bool:
    """Whether the edge enters a pipe that is labelled hot with cold water, or cold with hot."""
    if edge is None or edge.length_m is not None or edge.to not in graph.pipe_ends:
        return False
    return graph.elements[edge.to].system == ("hot" if service == "cold" else "cold")


def _step(paths: FlowPaths, here: Step, edge: Edge, is_return: bool) -> Step | None:
    graph = paths.graph
    near, far = graph.elements[here.vertex], graph.elements[edge.to]
    service, heated = (paths.service_after(here.vertex), True) if near.kind == "heater" else (here.service, here.heated)
    stage = here.stage if service == "cold" or here.stage > HOT else HOT
    against = _is_against(graph, edge, service)
    if near.kind in ("mixer", "heater") and not _may_leave(graph, here, edge, against):
        return None
    if against:
        stage = AGAINST_LABEL
        service = "hot" if heated or service == "cold" else "cold"
    elif is_return:
        stage = max(stage, THROUGH_RETURN if service == "hot" else AGAINST_LABEL)
    elif far.kind == "mixer" and service == "cold":
        stage = max(stage, COLD_THROUGH_MIXER)
    devices = here.devices + (near.kind in DEVICES and here.parent >= 0)
    distance = here.distance + round(edge.length_m * TICKS_PER_M) if edge.length_m else here.distance
    return Step(stage, devices, distance, edge.to, here.vertex, service, edge, heated)


def _may_leave(graph: Graph, here: Step, edge: Edge, against: bool) -> bool:
    """Whether water may leave a heater or a mixer by this edge: not by a leg that should have fed it."""
    if graph.elements[here.vertex].kind == "heater":
        return graph.end(here.vertex, edge.end).system != "cold" and not (against and here.parent < 0)
    run = [here.vertex, edge.to]
    for vertex in run:
        if vertex != here.vertex and len(run) <= LONGEST_MIXED_RUN:
            run += [onward.to for onward in graph.edges[vertex] if onward.to not in run]
    to_spout = len(run) <= LONGEST_MIXED_RUN and any(vertex in graph.inlets for vertex in run[1:])
    return to_spout or not (against or graph.end(here.vertex, edge.end).system == "cold")
