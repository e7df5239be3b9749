"""Decides where water enters: where the user says, or else at the main; and at tanks and heaters that nothing fills."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.network import Element, Point
from ifc_plumbing.model.rulebook import UNCONNECTED_COLD
from ifc_plumbing.model.settings.overrides import SourceOverride
from ifc_plumbing.topology.graph import Graph
from ifc_plumbing.topology.layout.entries import free_position, is_dangling, rank_entries
from ifc_plumbing.topology.layout.services import choose_services
from ifc_plumbing.topology.layout.zones import VESSELS, Zones


class Source(NamedTuple):
    vertex: int
    service: Literal["cold", "hot"]
    position: Point | None = None  # None: where its pipe leaves it


def find_sources(graph: Graph, named: tuple[SourceOverride, ...], returns: set[int], notes: Notes) -> list[Source]:
    zones = Zones(graph, returns)
    sources = list({source.vertex: source for entry in named for source in _named(graph, zones, entry)}.values())
    for entry, reason, doubt in () if sources else choose_services(graph, zones):
        sources.append(Source(entry.vertex, "cold", entry.position))
        _assume(notes, graph.elements[entry.vertex], reason)
        notes.flags += [doubt] if doubt else []
    sources += _unfilled_tanks(graph, zones, bool(sources), notes)
    sources += _unfed_heaters(graph, zones, bool(sources), notes)
    sources += _hot_from_outside(graph, zones, notes) if not named else []
    return sorted(sources, key=lambda source: source.vertex)


def _assume(notes: Notes, element: Element, reason: Phrase) -> None:
    key = f"source.{element.id}" if "source" in notes.assumed else "source"
    notes.assume(key, element.id, reason.filled(name=element.label))


def _named(graph: Graph, zones: Zones, entry: SourceOverride) -> Iterator[Source]:
    picked = (vertex for vertex, element in enumerate(graph.elements) if entry.matches(element))
    matched = grouped(picked, lambda vertex: graph.elements[vertex].id)
    if missing := [wanted for wanted in entry.id if wanted not in matched]:
        raise PlumbingError(
            f'The source "{missing[0]}" is not a pipe, tank or device of the water supply. '
            "`ifc-plumbing inspect` lists the sources and open ends, with their ids."
        )
    groups = list(matched.values())
    if entry.name is not None:
        # A name may fit every pipe of the service line, of which only the one with the free end is meant.
        ends = [vs for vs in groups if any(graph.is_leaf(v) or graph.elements[v].kind in VESSELS for v in vs)]
        groups = ends or groups[:1]
    for vertices in groups:
        vertex = _way_in(graph, zones, vertices)
        element = graph.elements[vertex]
        zones.feed(vertex)
        service: Literal["cold", "hot"] = "hot" if element.kind == "heater" or element.system == "hot" else "cold"
        yield Source(vertex, service, None if element.kind in VESSELS else free_position(graph, vertex))


def _way_in(graph: Graph, zones: Zones, vertices: list[int]) -> int:
    """Where water enters an element. Of a pipe it is the free tip, or else the one nearer to the likeliest entry."""
    tips = [vertices[0], vertices[-1]]
    free = [tip for tip in tips if graph.is_leaf(tip)]
    zone = zones.of.get(tips[0])
    if free or len(vertices) == 1 or zone is None:
        return (free or tips)[0]
    likeliest = [*(entry.vertex for entry in rank_entries(graph, zone.vertices)), *zone.vessels][:1]
    return next((vertex for vertex in graph.reached_from(likeliest) if vertex in tips), tips[0])


def _unfilled_tanks(graph: Graph, zones: Zones, beside_others: bool, notes: Notes) -> list[Source]:
    """The tanks that are sources. Those that no other could fill go first, so that a cistern feeds the roof tank."""

    def filling_order(tank: int) -> tuple[bool, float]:
        has_feed = any(zone.vessels[tank] == "inlet" and len(zone.vessels) > 1 for zone in zones.around[tank])
        return has_feed, (graph.position(tank) or (0, 0, 0))[2]

    sources: list[Source] = []
    for tank in sorted(zones.vessels("tank"), key=filling_order):
        around, element = zones.around[tank], graph.elements[tank]
        serves = any(zone.fixtures or len(zone.vessels) > 1 for zone in around)
        if tank in zones.filled or all(zone.temperature == "hot" for zone in around):
            continue
        if serves or not (beside_others or sources):
            zones.feed(tank)
            sources.append(Source(tank, "cold"))
            _assume(notes, element, Phrase('No pipe fills the tank "{name}", so it is a source.'))
    return sources


def _unfed_heaters(graph: Graph, zones: Zones, beside_others: bool, notes: Notes) -> list[Source]:
    sources = []
    for heater in zones.vessels("heater"):
        around, element = zones.around[heater], graph.elements[heater]
        if heater in zones.filled or all(zone.fed or zone.temperature == "cold" for zone in around):
            continue
        # A heater whose cold feed has come adrift is unreached, like the pipes before it.
        if not beside_others or all(zones.is_downstream(zone) for zone in around):
            zones.feed(heater)
            sources.append(Source(heater, "hot"))
            _assume(notes, element, Phrase('No cold pipe feeds the heater "{name}".'))
    message = Phrase(
        'The cold side of the heater "{name}" is not connected. It is taken as a source at the supply pressure, and no '
        "cold pipe carries its load.{others}"
    )
    remedy = Phrase("Model the heater's cold feed, or join it with [[join]] in the project file.")
    notes.add(*UNCONNECTED_COLD.flag_alike((graph.elements[source.vertex] for source in sources), message, remedy))
    return sources


def _hot_from_outside(graph: Graph, zones: Zones, notes: Notes) -> list[Source]:
    """The hot source of a model with no heater, such as one floor of a block: the main hot pipe's free end."""
    waiting = [zone for zone in zones.all if zone.temperature == "hot" and zone.fixtures and not zone.fed]
    if not waiting or any(element.kind == "heater" for element in graph.supply):
        return []
    zone = max(waiting, key=lambda zone: (len(zone.fixtures), len(zone.vertices)))
    entries = rank_entries(graph, zone.vertices)
    if not entries or is_dangling(graph, entries[0], zone.vertices):
        return []
    element = graph.elements[entries[0].vertex]
    message = Phrase(
        'No heater is joined to the hot pipes. Hot water is taken to enter at "{name}", at the supply pressure, and no '
        "cold pipe carries its load."
    )
    remedy = Phrase("Model the heater, name it with [[device]], or give this entry's pressure with [[source]].")
    notes.add(UNCONNECTED_COLD.flag([element], message, remedy))
    _assume(notes, element, message)
    return [Source(entries[0].vertex, "hot", entries[0].position)]
