"""A valved pipe round a meter, a PRV, a filter or a pump is there for servicing, and is shut."""

from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.network import Element, Rating
from ifc_plumbing.topology.layout.loops import SpareEdges
from ifc_plumbing.topology.layout.paths import FlowPaths

LONGEST_STATION = 60  # vertices from a device back to where its bypass leaves


def shut_bypasses(paths: FlowPaths, spare: SpareEdges, notes: Notes) -> bool:
    """Shuts the bypass valves that neither the model nor the user says anything about. Returns whether it shut any."""
    shut = False
    for device, edges in spare.closing.items():
        vertex = _bypass_valve(paths, device, edges[0].to) if paths.is_device(device) else None
        if vertex is not None:
            paths.graph.revise(vertex, rating=Rating(closed=True))
            valve, shut = paths.graph.elements[vertex], True
            reason = Phrase('"{valve}" is in a bypass round "{device}", and is taken to be shut.', valve=valve.label)
            notes.assume(f"device.{valve.id}.closed", "true", reason.filled(device=paths.graph.elements[device].label))
    return shut


def _bypass_valve(paths: FlowPaths, device: int, beyond: int) -> int | None:
    graph = paths.graph
    if paths.steps[beyond].devices != paths.steps[device].devices or paths.steps[device].service == "return":
        return None
    before = set(_way_back(paths, device))
    way = _way_back(paths, beyond)
    fork = next((index for index, vertex in enumerate(way) if vertex in before), 0)
    valves: dict[int, Element] = {}
    for vertex in reversed(way[:fork]):
        if len(graph.edges[vertex]) > 2:
            # Behind a check valve the main feeds past a booster by design.
            by_hand = valves and all(valve.subtype != "check" and valve.rating is None for valve in valves.values())
            return next(iter(valves)) if by_hand else None
        if graph.elements[vertex].kind == "valve":
            valves[vertex] = graph.elements[vertex]
    return None


def _way_back(paths: FlowPaths, vertex: int) -> list[int]:
    way = [vertex]
    while len(way) < LONGEST_STATION and (parent := paths.steps[way[-1]].parent) >= 0:
        way.append(parent)
    return way
