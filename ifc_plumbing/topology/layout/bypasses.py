"""A valved pipe round a meter, a PRV, a filter or a pump is there for servicing, and is shut."""

from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.network import Element, Rating
from ifc_plumbing.topology.layout.loops import Leftovers
from ifc_plumbing.topology.layout.tree import Tree

LONGEST_STATION = 60  # vertices from a device back to where its bypass leaves


def shut_bypasses(tree: Tree, leftovers: Leftovers, notes: Notes) -> bool:
    """Shuts the bypass valves that neither the model nor the user says anything about. Returns whether it shut any."""
    shut = False
    for device, edges in leftovers.closing.items():
        vertex = _bypass_valve(tree, device, edges[0].to) if tree.is_device(device) else None
        if vertex is not None:
            tree.graph.revise(vertex, rating=Rating(closed=True))
            valve, shut = tree.graph.elements[vertex], True
            reason = Phrase(
                '"{valve}" is in a bypass round "{device}", and is taken to be shut.',
                valve=valve.label,
                device=tree.graph.elements[device].label,
            )
            notes.assume(f"device.{valve.id}.closed", "true", reason)
    return shut


def _bypass_valve(tree: Tree, device: int, beyond: int) -> int | None:
    graph = tree.graph
    if tree.steps[beyond].devices != tree.steps[device].devices or tree.steps[device].service == "return":
        return None
    before = set(_way_back(tree, device))
    way = _way_back(tree, beyond)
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


def _way_back(tree: Tree, vertex: int) -> list[int]:
    way = [vertex]
    while len(way) < LONGEST_STATION and (parent := tree.steps[way[-1]].parent) >= 0:
        way.append(parent)
    return way
