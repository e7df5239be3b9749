"""The supply cut at its tanks, heaters and mixers, to tell which side of each the water comes from."""

from dataclasses import dataclass, field
from typing import Literal

from ifc_plumbing.model.network import Element
from ifc_plumbing.topology.graph import Graph
from ifc_plumbing.topology.layout.tanks import tank_ports

COLD_ONLY = frozenset({"water-closet", "urinal", "hose-bibb", "drinking-fountain", "ice-maker", "irrigation"})
VESSELS = frozenset({"tank", "heater"})

Port = Literal["inlet", "outlet"]
_HEATER_PORTS: dict[str | None, Port] = {"cold": "inlet", "hot": "outlet"}


@dataclass(slots=True, eq=False)
class Zone:
    vertices: list[int]
    fixtures: list[Element]
    metered: bool
    temperature: Literal["cold", "hot"] | None = None  # as far as its labels and fixtures tell
    vessels: dict[int, Port | None] = field(default_factory=dict)  # the tanks and heaters it meets, and by which port
    fed: bool = False

    @property
    def is_idle(self) -> bool:
        return not (self.fixtures or self.vessels)


class Zones:
    def __init__(self, graph: Graph, returns: set[int]) -> None:
        apart = {id(graph.elements[vertex]) for vertex in returns}
        pieces = graph.zones(lambda e: e.kind not in VESSELS and e.kind != "mixer" and id(e) not in apart)
        self.graph = graph
        self.all = [_zone(graph, vertices) for vertices in pieces]
        self.of = {vertex: zone for zone in self.all for vertex in zone.vertices}
        self.filled: set[int] = set()  # vessels
        self.around: dict[int, list[Zone]] = {}  # by vessel
        for vessel, element in enumerate(graph.elements):
            for vertex, port in _ports(graph, vessel).items() if element.kind in VESSELS else ():
                if zone := self.of.get(vertex):
                    if vessel not in zone.vessels:
                        self.around.setdefault(vessel, []).append(zone)
                    zone.vessels[vessel] = port

    def vessels(self, kind: str) -> list[int]:
        return sorted(vessel for vessel in self.around if self.graph.elements[vessel].kind == kind)

    def feed(self, vertex: int) -> None:
        """Mark all that water reaches from a source at `vertex`."""
        self.filled.add(vertex)
        reached = [self.of[vertex]] if vertex in self.of else list(self.around.get(vertex, ()))
        for zone in reached:
            if not zone.fed:
                zone.fed = True
                for vessel, port in zone.vessels.items():
                    if port != "outlet" and vessel not in self.filled and not self._is_uphill(vertex, zone, vessel):
                        self.filled.add(vessel)
                        reached.extend(self.around[vessel])

    def _is_uphill(self, source: int, zone: Zone, vessel: int) -> bool:
        """Whether a tank stands as high as the source tank or higher, with no pump between them to fill it."""
        elements = self.graph.elements
        if source not in zone.vessels or {elements[source].kind, elements[vessel].kind} != {"tank"}:
            return False
        below, above = self.graph.position(source), self.graph.position(vessel)
        level = below is not None and above is not None and above[2] >= below[2]
        return level and all(elements[vertex].kind != "pump" for vertex in zone.vertices)

    def served_by(self, zone: Zone) -> int:
        """How many fixtures there are in a zone and just beyond its vessels."""
        near = {zone, *(other for vessel in zone.vessels for other in self.around[vessel])}
        return len({id(fixture) for other in near for fixture in other.fixtures})

    def is_downstream(self, zone: Zone) -> bool:
        """Whether a zone draws from a tank or a heater, so that its free ends are no entries."""
        return zone.temperature == "hot" or any(self._draws_from(zone, vessel) for vessel in zone.vessels)

    def _draws_from(self, zone: Zone, vessel: int) -> bool:
        elements = self.graph.elements
        if zone.vessels[vessel]:
            return zone.vessels[vessel] == "outlet"
        others = [other for other in self.around[vessel] if other is not zone]
        if elements[vessel].kind == "heater":
            if zone.temperature == "cold" or any(other.temperature == "hot" for other in others):
                return False
            if any(other.temperature == "cold" for other in others):
                return True
        if others and zone.metered:
            return False
        return not others or (bool(zone.fixtures) and not any(other.fixtures for other in others))


def _ports(graph: Graph, vessel: int) -> dict[int, Port | None]:
    """Whether each neighbouring vertex of a tank or heater is at its inlet or its outlet, where that is known."""
    if graph.elements[vessel].kind == "tank":
        by_height = tank_ports(graph, vessel)
        return {edge.to: by_height.get(edge.to) for edge in graph.edges[vessel]}
    return {edge.to: _HEATER_PORTS.get(graph.end(vessel, edge.end).system) for edge in graph.edges[vessel]}


def _zone(graph: Graph, vertices: list[int]) -> Zone:
    fixtures = graph.fixtures(vertices)
    labels = {graph.elements[vertex].system for vertex in vertices if vertex in graph.pipe_ends}
    zone = Zone(vertices, fixtures, any(graph.elements[vertex].kind == "meter" for vertex in vertices))
    if "hot" in labels and "cold" not in labels:
        zone.temperature = "hot"
    elif "cold" in labels or any(element.fixture and element.fixture.kind in COLD_ONLY for element in fixtures):
        zone.temperature = "cold"
    return zone
