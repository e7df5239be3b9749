"""Hot-water return: finds it where the model does not name it, and orients it toward the heater."""

from collections import Counter
from heapq import heappop, heappush

from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.topology.graph import Graph
from ifc_plumbing.topology.layout.paths import HOT, TICKS_PER_M, FlowPaths, Step


def named_returns(graph: Graph) -> set[int]:
    """Return pipes and what lies between them. A tee where the return leaves or rejoins belongs to the supply."""
    returns: set[int] = set()
    pipes = {vertex for vertex in graph.pipe_ends if graph.elements[vertex].system == "return"}
    if not pipes:
        return returns
    for zone in graph.zones(lambda element: element.kind not in ("pipe", "heater", "tank", "mixer")):
        around = {edge.to for vertex in zone for edge in graph.edges[vertex]}.difference(zone)
        if around & pipes and len(around - pipes) <= 1 and not graph.fixtures(zone):
            returns.update(zone)
    return returns | pipes


def circulators(graph: Graph) -> set[int]:
    """Pumps on a loop that runs from a heater back to it."""
    pumps = [vertex for vertex, element in enumerate(graph.elements) if element.kind == "pump"]
    heaters = [vertex for vertex, element in enumerate(graph.elements) if element.kind == "heater"]
    if not pumps or not heaters:
        return set()
    zones = graph.zones(lambda element: element.kind not in ("pump", "heater", "mixer"))
    zone_of = {vertex: number for number, zone in enumerate(zones) for vertex in zone}

    def sides(vertex: int) -> Counter[int]:
        return Counter(zone_of[edge.to] for edge in graph.edges[vertex] if edge.to in zone_of)

    ports = [sides(heater) for heater in heaters]
    mixed = (sides(vertex) for vertex, element in enumerate(graph.elements) if element.kind == "mixer")
    warm = {zone for legs in (*ports, *mixed) for zone in legs}
    return {
        pump
        for pump in pumps
        if (graph.elements[pump].subtype == "circulator" and sides(pump).keys() <= warm)
        or (sides(pump).total() == 2 and any(sides(pump) <= heater for heater in ports))
    }


def infer_returns(graph: Graph, pumps: set[int], serving: set[int], notes: Notes) -> set[int]:
    """The pipework on both sides of the circulators, as far as it is not `serving` a fixture."""
    pump = graph.elements[min(pumps)]
    reason = Phrase('The pipes that lead back to the heater through "{name}" are taken as its return.', name=pump.label)
    notes.assume("system.return", pump.id, reason)
    return set(graph.reached_from(sorted(pumps), barred=serving))


def hang_returns(paths: FlowPaths, returns: set[int]) -> None:
    """Add the returns to the flow paths, each below the hot pipe that it drains and in the direction of its flow."""
    graph = paths.graph
    contacts = [
        (edge.to, vertex) for vertex in sorted(returns) for edge in graph.edges[vertex] if edge.to in paths.steps
    ]
    rejoinings = _rejoinings(paths, contacts)
    way_back = _ways_back(graph, returns, rejoinings)
    paths.to_heater = {vertex: rank for rank, vertex in enumerate(way_back)}
    for vertex, first in contacts:
        if (vertex, first) in rejoinings:
            continue
        following: int | None = first
        while following in returns and following is not None and following not in paths.steps:
            _hang(paths, vertex, following)
            vertex, following = following, way_back.get(following)
    # What is left leads nowhere: a drain, a gauge, or a return that is not modelled as far as the heater.
    queue = [vertex for vertex in sorted(returns) if vertex in paths.steps]
    for vertex in queue:
        for edge in graph.edges[vertex]:
            if edge.to in returns and edge.to not in paths.steps:
                _hang(paths, vertex, edge.to)
                queue.append(edge.to)


def _hang(paths: FlowPaths, parent: int, vertex: int) -> None:
    edge = next(edge for edge in paths.graph.edges[parent] if edge.to == vertex)
    above = paths.steps[parent]
    distance = above.distance + round((edge.length_m or 0.0) * TICKS_PER_M)
    paths.take(Step(HOT, above.devices, distance, vertex, parent, "return", edge))


def _rejoinings(paths: FlowPaths, contacts: list[tuple[int, int]]) -> set[tuple[int, int]]:
    """Where returns rejoin the supply: at a heater, a vessel, a mixer or a cold pipe, or else nearest to a heater."""
    graph = paths.graph
    returning = {id(graph.elements[vertex]) for _, vertex in contacts}
    rejoinings = {
        (supply, vertex)
        for supply, vertex in contacts
        if graph.elements[supply].kind in ("heater", "tank", "mixer") or paths.steps[supply].service == "cold"
    }
    if not rejoinings and len(returning) > 1:
        # The last pipe before the heater's return port is often drawn in the hot system.
        rejoinings = {contact for contact in contacts if _runs_from_heater(paths, contact[0])}
    return rejoinings


def _runs_from_heater(paths: FlowPaths, vertex: int) -> bool:
    while vertex >= 0 and paths.graph.elements[vertex].kind != "heater":
        if len(paths.graph.edges[vertex]) > 2 or vertex in paths.graph.inlets:
            return False
        vertex = paths.steps[vertex].parent
    return vertex >= 0


def _ways_back(graph: Graph, returns: set[int], rejoinings: set[tuple[int, int]]) -> dict[int, int]:
    heap = sorted((0, vertex, supply) for supply, vertex in rejoinings)
    toward: dict[int, int] = {}
    while heap:
        distance, vertex, following = heappop(heap)
        if vertex not in toward:
            toward[vertex] = following
            for edge in graph.edges[vertex]:
                if edge.to in returns:
                    heappush(heap, (distance + round((edge.length_m or 0.0) * TICKS_PER_M), edge.to, vertex))
    return toward
