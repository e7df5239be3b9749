"""What a layout leaves out or cannot vouch for. One cause is one flag."""

from collections import Counter
from collections.abc import Iterator, Set

from ifc_plumbing.model import rulebook
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.topology.graph import SUPPLY, Graph, pipe_length
from ifc_plumbing.topology.layout.loops import SpareEdges
from ifc_plumbing.topology.layout.paths import FlowPaths
from ifc_plumbing.topology.recognition.systems import system_name

MOST_PIECES = 10  # beyond so many loose pieces the cause is the export, and they share a flag
ALWAYS_COLD = frozenset({"lavatory", "bidet", "shower", "bathtub", "kitchen-sink", "bar-sink", "service-sink"})
_JOIN_IT = Phrase("Join it with [[join]], raise joining.fixture_reach, or leave it out with [[ignore]].")


def require_supply(network: Network) -> None:
    pipes = [element for element in network.elements if element.kind == "pipe"]
    if any(pipe.system in SUPPLY for pipe in pipes):
        return
    files = ", ".join(file.path.name for file in network.files) or "The model"
    if not pipes:
        raise PlumbingError(f"{files} holds no water supply pipes, and no other pipes. Export the plumbing model.")
    held = Counter(sorted(map(system_name, pipes))).most_common()
    listed = ", ".join(f'"{name}" ({count})' if name else f"no system ({count})" for name, count in held[:20])
    raise PlumbingError(
        f"{files} holds no water supply pipes: none is potable water. Its pipes are in: {listed}"
        f"{', and more' if len(held) > 20 else ''}. If one of these is drinking water, say so in plumbing.toml:\n"
        f'[[system]]\nname = "{held[0][0] or "*"}"\nkind = "cold"'
    )


def flag_gaps(layout: Layout, paths: FlowPaths, spare: SpareEdges) -> None:
    notes = layout.network.notes
    if not layout.links:
        message = Phrase("No place was found where water enters: no tank, and no free end of a cold main.")
        remedy = Phrase("Name the element with --source, or with [[source]] in the project file.")
        ids = [end.element.id for end in layout.open_ends] or [element.id for element in layout.supply[:1]]
        notes.add(rulebook.NO_SOURCE.flag(ids, message, remedy))
        return
    flags = _unreached(layout, paths)
    unreached = {id_ for flag in flags for id_ in flag.elements}
    flags += (*_unconnected(layout, paths, unreached), *_hot_only(layout, paths), *_cold_only(layout, unreached))
    flags += (*_unknown(layout), *_unmeasured(layout), *_unplaced(paths))
    notes.add(*flags, *_crossings(paths, spare, notes), *_idle_pipes(layout, paths, spare))


def _crossings(paths: FlowPaths, spare: SpareEdges, notes: Notes) -> list[Flag]:
    crossed = paths.crossed
    if crossed and all(element.system != "hot" for element in paths.graph.supply if element.pipe):
        reason = Phrase("The pipes that leave a heater are in the cold-water system, like all others.")
        notes.assume("system.heated", Phrase("Hot water"), reason)
        crossed = []
    elements = (paths.graph.elements[vertex] for vertex in crossed + spare.crossed)
    message = Phrase('Hot and cold pipework meet at "{name}" with no heater or mixer between.{others}')
    remedy = Phrase("Part them with [[cut]], name the heater with [[device]], or correct the pipes' system.")
    return rulebook.HOT_COLD_CROSSED.flag_alike(elements, message, remedy)


def _idle_pipes(layout: Layout, paths: FlowPaths, spare: SpareEdges) -> Iterator[Flag]:
    """Flags the second feed of a vessel, and the pipe to a device that nothing leaves."""
    message = Phrase(
        'Water reaches two pipes of "{name}" from outside it. One is taken as its feed, and the other as idle.{others}'
    )
    remedy = Phrase("If a bypass or an emergency feed is normally shut, close its valve with [[device]].")
    yield from rulebook.SECOND_FEED.flag_alike((paths.graph.elements[v] for v in spare.passed_by), message, remedy)
    busy = {link.parent for link in layout.links} | {outlet.link for outlet in layout.outlets}
    idle = (
        link.element
        for index, link in enumerate(layout.links)
        if link.kind == "device" and index not in busy and link.closes is None and link.service != "return"
    )
    message = Phrase('No supply pipe leaves "{name}", so the pipe to it carries no load.{others}')
    remedy = Phrase("Model what it serves, or give it a kind and a load with [[fixture]], by its id.")
    yield from rulebook.IDLE_DEVICE.flag_alike(idle, message, remedy)


def _unreached(layout: Layout, paths: FlowPaths) -> list[Flag]:
    graph = paths.graph
    lost = {id(element) for vertex, element in enumerate(graph.elements) if vertex not in paths.steps}
    pieces = graph.zones(lambda element: id(element) in lost and element.subtype != "duplicate")
    zones = [zone for zone in pieces if any(vertex in graph.pipe_ends for vertex in zone)]
    served = {(outlet.fixture.id, outlet.service) for outlet in layout.outlets}
    serving = sorted((zone for zone in zones if _unserved(graph, zone, served)), key=len, reverse=True)
    idle = [vertex for zone in zones if not _unserved(graph, zone, served) for vertex in zone]
    rest = [vertex for zone in serving[MOST_PIECES:] for vertex in zone]
    return [
        _unreached_piece(graph, piece, _unserved(graph, piece, served))
        for piece in (*serving[:MOST_PIECES], rest, idle)
        if piece
    ]


def _unserved(graph: Graph, vertices: list[int], served: Set[tuple[str, str]]) -> list[Element]:
    """The fixtures at these vertices that get the same water by no other pipe."""
    unserved = {
        inlet.fixture.id: inlet.fixture
        for vertex in vertices
        for inlet in graph.inlets.get(vertex, ())
        if (inlet.fixture.id, graph.elements[vertex].system) not in served
    }
    return list(unserved.values())


def _unreached_piece(graph: Graph, vertices: list[int], fixtures: list[Element]) -> Flag:
    ends_first = sorted((v for v in vertices if v in graph.pipe_ends), key=lambda v: not graph.is_leaf(v))
    pipes = {graph.elements[vertex].id: graph.elements[vertex].label for vertex in ends_first}
    shut = [far for v in vertices for edge in graph.edges[v] if (far := graph.elements[edge.to]).is_closed]
    message = Phrase(
        'No source reaches "{name}", which leaves out {pipes} {pipes:pipe|pipes} and {fixtures} '
        "{fixtures:fixture|fixtures}."
    ).filled(name=next(iter(pipes.values())), pipes=len(pipes), fixtures=len(fixtures))
    if shut:
        remedy = Phrase('"{name}" is closed. Open it in the model or with [[device]].', name=shut[0].label)
    else:
        remedy = Phrase("Close the gap in the model or with [[join]]. If water enters here, name it with --source.")
    ids = [*pipes, *(fixture.id for fixture in fixtures)]
    return rulebook.UNREACHED.flag(ids, message, remedy, severity=None if fixtures else "warning")


def _unconnected(layout: Layout, paths: FlowPaths, unreached: set[str]) -> Iterator[Flag]:
    piped = unreached | {outlet.fixture.id for outlet in layout.outlets}
    loose = (element for element in layout.supply if element.kind == "fixture" and element.id not in piped)
    message = Phrase('No supply pipe is joined to "{name}", so its load is in no pipe.{others}')
    yield from rulebook.UNCONNECTED_FIXTURE.flag_alike(loose, message, _JOIN_IT)
    if not layout.outlets and not paths.graph.inlets:
        message = Phrase("The pipes feed no fixture, so there is no demand to size them for.")
        remedy = Phrase("If the fixtures are in another file, such as the architect's, give both files.")
        yield rulebook.NO_FIXTURES.flag([layout.links[0].element.id], message, remedy)


def _hot_only(layout: Layout, paths: FlowPaths) -> list[Flag]:
    cold = {id(outlet.fixture) for outlet in layout.outlets if outlet.service == "cold"}
    cold.update(id(fixture) for fixture in paths.graph.fixtures(v for v in paths.graph.inlets if v not in paths.steps))
    lacking = (outlet.fixture for outlet in layout.outlets if id(outlet.fixture) not in cold)
    fixtures = (element for element in lacking if element.fixture and element.fixture.kind in ALWAYS_COLD)
    message = Phrase('"{name}" gets hot water, but its cold side is not connected.{others}')
    remedy = Phrase("Model the cold pipe, or join it with [[join]] in the project file.")
    return rulebook.UNCONNECTED_COLD.flag_alike(fixtures, message, remedy)


def _cold_only(layout: Layout, unreached: set[str]) -> list[Flag]:
    """Flags fixtures that lack a hot pipe. Only a stated hot load tells that one is meant to have hot water."""
    if not any(link.service == "hot" for link in layout.links):
        return []
    hot = {outlet.fixture.id for outlet in layout.outlets if outlet.service == "hot"}
    stated = (o.fixture for o in layout.outlets if o.fixture.fixture and o.fixture.fixture.hot_load)
    fixtures = (element for element in stated if element.id not in hot and element.id not in unreached)
    message = Phrase('"{name}" has a hot load, which is in no pipe, since its hot side is not connected.{others}')
    return rulebook.UNCONNECTED_FIXTURE.flag_alike(fixtures, message, _JOIN_IT)


def _unknown(layout: Layout) -> list[Flag]:
    unknown = (
        element
        for outlet in layout.outlets
        if (element := outlet.fixture).kind == "fixture"
        and (fixture := element.fixture)
        and fixture.kind == "unknown"
        and all(value is None for value in (fixture.total_load, fixture.cold_load, fixture.hot_load))
        and all(value is None for value in (fixture.flow_m3_s, fixture.continuous_m3_s))
    )
    message = Phrase(
        '"{name}" is at the end of a supply pipe, but what it is was not recognised. It gets the code\'s stand-in '
        "load.{others}"
    )
    remedy = Phrase("Give its kind or load with [[fixture]], or leave it out with [[ignore]].")
    return rulebook.UNKNOWN_FIXTURE.flag_alike(unknown, message, remedy)


def _unmeasured(layout: Layout) -> list[Flag]:
    pipes = (link.element for link in layout.links if link.kind == "pipe" and pipe_length(link.element) is None)
    message = Phrase('"{name}" has neither a length nor geometry, so its friction is left out.{others}')
    remedy = Phrase("Export the pipes with their geometry, or give each a length with [[pipe]].")
    return rulebook.MISSING_LENGTH.flag_alike(pipes, message, remedy)


def _unplaced(paths: FlowPaths) -> list[Flag]:
    graph = paths.graph
    inlets = (inlet for vertex, own in graph.inlets.items() if vertex in paths.steps for inlet in own)
    sources = (vertex for vertex, step in paths.steps.items() if step.parent < 0)
    lost = [inlet.fixture for inlet in inlets if inlet.position is None]
    lost += (graph.elements[vertex] for vertex in sources if graph.position(vertex) is None)
    message = Phrase(
        '"{name}" has no place in the model, so its height is a guess, and so are the pressures that depend on '
        "it.{others}"
    )
    return rulebook.MISSING_ELEVATION.flag_alike(lost, message, Phrase("Export the model with its placements."))
