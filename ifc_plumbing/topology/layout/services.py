"""Chooses the free ends where the main comes in. A piece that has merely come adrift gets none."""

import math
from typing import NamedTuple

from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.network import Element, Fixture
from ifc_plumbing.model.rulebook import DOUBTFUL_SOURCE
from ifc_plumbing.topology.graph import Graph
from ifc_plumbing.topology.layout.entries import ColdPipework, Entry, bore_class, is_dangling, rank_entries
from ifc_plumbing.topology.layout.zones import Zone, Zones

MOST_PIECES = 12  # more separate pieces than this are a broken model, not so many connections to the main
MOST_TRIED = 6  # free ends of one piece
SAME_LEVEL_M = 1.5
SAME_TRENCH_M = 3.0
_NAME_THEM = Phrase("Name the entries with --source, or with [[source]] in the project file.")


class Candidate(NamedTuple):
    zone: Zone
    entries: list[Entry]  # the likeliest first
    fixtures: int


class Connection(NamedTuple):
    entry: Entry
    reason: Phrase
    doubt: Flag | None


def choose_services(graph: Graph, zones: Zones) -> list[Connection]:
    """Chooses the connections to the main, and marks the zones that each one feeds."""
    stored = max((zones.served_by(zone) for tank in zones.vessels("tank") for zone in zones.around[tank]), default=-1)
    first: Candidate | None = None
    services = []
    for candidate in _candidates(graph, zones):
        best = candidate.entries[0]
        if candidate.zone.fed or ((first or stored >= 0) and not _stands_alone(graph, candidate, first, stored)):
            continue
        twins = [entry for entry in candidate.entries[1:] if _is_second_service(entry, best)]
        taken = [best, *twins] if len(twins) < 3 else [best]
        rivals = [entry for entry in candidate.entries if entry not in taken and not entry.broken]
        for entry in taken:
            zones.feed(entry.vertex)
            services.append(Connection(entry, _reason(entry, rivals), _doubt(graph, entry, rivals, first)))
        first = first or candidate
    return services


def find_drawn_entry(graph: Graph, notes: Notes) -> Element | None:
    """Finds and flags what stands for the main where no end is free: the unknown thing on the largest, lowest pipe."""
    unknown = [
        (-bore_class(graph.elements[vertex]), (inlet.position or (0, 0, 0))[2], vertex, inlet.fixture)
        for vertex, inlets in graph.inlets.items()
        for inlet in inlets[:1]
        if inlet.fixture.doubtful and inlet.fixture.fixture == Fixture() and not _is_hot(graph, vertex)
    ]
    if not unknown or len(graph.fixtures(graph.inlets)) < 2 or any(e.kind == "tank" for e in graph.supply):
        return None
    *_, vertex, thing = min(unknown)
    largest = max(bore_class(element) for element in graph.supply if element.system != "hot")
    if 0 < bore_class(graph.elements[vertex]) < largest or _candidates(graph, Zones(graph, set())):
        return None
    message = Phrase('"{name}" was not recognised. With no other way in, it is taken as the main.', name=thing.label)
    notes.add(DOUBTFUL_SOURCE.flag([thing.id], message, _NAME_THEM))
    return thing


def _candidates(graph: Graph, zones: Zones) -> list[Candidate]:
    """The pieces of cold pipework that could have an entry, the likeliest first."""
    candidates = []
    for zone in zones.all:
        ends = [vertex for vertex in zone.vertices if graph.is_leaf(vertex) and not _is_hot(graph, vertex)]
        entries = rank_entries(graph, ends) if ends and not zones.is_downstream(zone) else []
        if entries and not is_dangling(graph, entries[0], zone.vertices):
            candidates.append(Candidate(zone, entries, zones.served_by(zone)))
    candidates.sort(key=_likelihood, reverse=True)
    candidates = candidates[:MOST_PIECES]
    if len(candidates) > 1:
        pipework = ColdPipework(graph)
        for candidate in candidates:
            for entry in candidate.entries[:MOST_TRIED]:
                entry.broken = pipework.faces_a_break(entry, candidate.zone.vertices)
            sound = next((entry for entry in candidate.entries[:MOST_TRIED] if not entry.broken), None)
            if sound and sound.diameter_m >= candidate.entries[0].diameter_m:
                candidate.entries.sort(key=lambda entry: entry is not sound)
    if not all(zone.is_idle for zone in zones.all):
        # A piece that feeds nothing is the service only where it is marked so, or is cut off from the rest.
        candidates = [
            candidate for candidate in candidates if not candidate.zone.is_idle or _is_cut_off(candidate, candidates)
        ]
    return sorted(candidates, key=lambda candidate: candidate.entries[0].broken)


def _likelihood(candidate: Candidate) -> tuple[bool, int, float, int]:
    best = candidate.entries[0]
    return _is_marked(best), candidate.fixtures, round(best.diameter_m, 3), len(candidate.zone.vertices)


def _is_hot(graph: Graph, vertex: int) -> bool:
    return any(graph.elements[v].system == "hot" for v in (vertex, *(edge.to for edge in graph.edges[vertex])))


def _is_marked(entry: Entry) -> bool:
    return entry.named or entry.metered


def _is_cut_off(candidate: Candidate, candidates: list[Candidate]) -> bool:
    serving = [other for other in candidates if not other.zone.is_idle]
    return any(entry.broken for entry in candidate.entries) and all(other.entries[0].broken for other in serving)


def _is_second_service(entry: Entry, best: Entry) -> bool:
    return (
        _is_marked(entry)
        and not entry.broken
        and entry.diameter_m >= 0.75 * best.diameter_m
        and abs(entry.elevation_m - best.elevation_m) <= SAME_LEVEL_M
    )


def _stands_alone(graph: Graph, candidate: Candidate, first: Candidate | None, stored: int) -> bool:
    """Whether a piece beside the main network has an entry of its own. `stored` fixtures draw from a tank."""
    entry = candidate.entries[0]
    if any(graph.elements[vessel].kind == "tank" for vessel in candidate.zone.vessels):
        return not entry.broken or first is None
    if entry.broken or (first and candidate.zone.is_idle):
        return False
    if first is None:
        return _is_marked(entry) or candidate.fixtures > stored
    main = first.entries[0]
    if entry.named or abs(entry.elevation_m - main.elevation_m) > SAME_LEVEL_M:
        return entry.named
    beside = entry.position and main.position and math.dist(entry.position, main.position) <= SAME_TRENCH_M
    another_house = candidate.fixtures >= max(3, first.fixtures / 2)
    return entry.metered or (bool(beside or another_house) and entry.diameter_m >= 0.75 * main.diameter_m)


def _reason(entry: Entry, rivals: list[Entry]) -> Phrase:
    if entry.named:
        return Phrase('"{name}" is named as the entry.')
    if entry.metered:
        return Phrase('The free end of "{name}" leads to a meter or backflow preventer.')
    if rivals:
        return Phrase('"{name}" has the largest and lowest free end of its cold pipework.')
    return Phrase('"{name}" has the only free end of its cold pipework.')


def _doubt(graph: Graph, entry: Entry, rivals: list[Entry], first: Candidate | None) -> Flag | None:
    element = graph.elements[entry.vertex]
    alike = [graph.elements[rival.vertex].id for rival in rivals if rival.evidence >= entry.evidence]
    if alike:
        message = Phrase(
            'Water is taken to enter at "{name}", but {count} other free {count:end looks|ends look} as likely.'
        )
    elif entry.broken:
        message = Phrase('Water is taken to enter at "{name}", which may only be a gap in a run.')
    elif first and not _is_marked(entry):
        message = Phrase('"{name}" is not joined to the rest of the supply, and is taken to have an entry of its own.')
    else:
        return None
    return DOUBTFUL_SOURCE.flag([element.id, *alike], message.filled(name=element.label, count=len(alike)), _NAME_THEM)
