"""From a building's network to its layout."""

from dataclasses import replace

from msgspec import structs

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.layout import Layout, OpenEnd, Outlet
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.rulebook import MASTER_MIXER
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.topology.graph import Graph, build_graph
from ifc_plumbing.topology.layout.bypasses import shut_bypasses
from ifc_plumbing.topology.layout.entries import free_position, is_free_end
from ifc_plumbing.topology.layout.gaps import flag_gaps, require_supply
from ifc_plumbing.topology.layout.links import add_links
from ifc_plumbing.topology.layout.loops import SpareEdges, find_spare_edges
from ifc_plumbing.topology.layout.paths import FlowPaths, trace_paths
from ifc_plumbing.topology.layout.returns import circulators, hang_returns, infer_returns, named_returns
from ifc_plumbing.topology.layout.services import find_drawn_entry
from ifc_plumbing.topology.layout.sources import Source, find_sources

POINT_OF_USE = 2  # a mixer may serve a bath and the shower above it


def lay_out(network: Network, settings: Settings) -> Layout:
    """Finds the sources and the hot-water returns, follows the water, and reduces its ways to links.

    `network` stays as it was. The layout's own network adds what only the direction of flow tells: whether a potable
    pipe is hot or cold, a tank's levels, a shut bypass, and this stage's notes. With no source it has no links.
    """
    network = replace(network, notes=network.notes.copy())
    require_supply(network)
    graph = build_graph(network)
    if not settings.source and (entry := find_drawn_entry(graph, network.notes)):
        network = _revised(network, {entry.id: structs.replace(entry, kind="fitting", subtype="", fixture=None)})
        graph = build_graph(network)
    returns = named_returns(graph)
    pumps = circulators(graph) - returns
    sources = find_sources(graph, settings.source, returns | pumps, network.notes)
    if returns or pumps:
        # Whatever it is called, a pipe or a pump that is the only way to a fixture is supply.
        serving = trace_paths(graph, sources, returns | pumps, through_returns=True).serving()
        returns -= serving
        if pumps - serving:
            returns |= infer_returns(graph, pumps - serving, serving, network.notes)
    paths, spare = _follow_water(graph, sources, returns)
    if shut_bypasses(paths, spare, network.notes):
        paths, spare = _follow_water(graph, sources, returns)
    for vertex, element in enumerate(graph.elements):
        follows_flow = element.system in ("potable", "return") or vertex in returns
        if follows_flow and (step := paths.steps.get(vertex)) and step.service != element.system:
            graph.revise(vertex, system=step.service)
    layout = Layout(network)
    link_at = add_links(layout, paths, sources, spare)
    layout.network = _revised(network, graph.revised)
    layout.supply = graph.supply = [graph.revised.get(element.id, element) for element in graph.supply]
    _add_mixed_outlets(layout, paths, spare.mixing, link_at)
    for vertex, element in enumerate(graph.elements):
        if vertex not in paths.steps and is_free_end(graph, vertex):
            layout.open_ends.append(OpenEnd(element, free_position(graph, vertex), None, False))
    flag_gaps(layout, paths, spare)
    return layout


def _revised(network: Network, revised: dict[str, Element]) -> Network:
    return replace(network, elements=[revised.get(element.id, element) for element in network.elements])


def _follow_water(graph: Graph, sources: list[Source], returns: set[int]) -> tuple[FlowPaths, SpareEdges]:
    paths = trace_paths(graph, sources, returns)
    hang_returns(paths, returns)
    return paths, find_spare_edges(paths)


def _add_mixed_outlets(layout: Layout, paths: FlowPaths, mixing: dict[int, int], link_at: dict[int, int]) -> None:
    """Adds a cold outlet at a mixer's cold inlet for each fixture that it feeds. Mixed water is laid out as hot."""
    mixer_above: dict[int, int] = {}
    served: dict[int, list[int]] = {mixer: [] for mixer in mixing}
    for vertex, step in paths.steps.items() if mixing else ():
        if (mixer := vertex if vertex in mixing else mixer_above.get(step.parent)) is not None:
            mixer_above[vertex] = mixer
            served[mixer].append(vertex)
    cold = {id(outlet.fixture) for outlet in layout.outlets if outlet.service == "cold"}
    hot = {id(outlet.fixture): outlet for outlet in layout.outlets if outlet.service == "hot"}
    masters = []
    for mixer, vertices in served.items():
        fixtures = [fixture for fixture in paths.graph.fixtures(vertices) if id(fixture) in hot]
        mixed = [fixture for fixture in fixtures if id(fixture) not in cold]
        if mixed and (len(fixtures) <= POINT_OF_USE or len(mixed) == len(fixtures)):
            link = link_at[mixing[mixer]]
            layout.outlets += [Outlet(fixture, "cold", link, hot[id(fixture)].elevation_m) for fixture in mixed]
        elif fixtures:
            masters.append(paths.graph.elements[mixer])
    message = Phrase(
        'All the load of the mixing valve "{name}" is put on its hot leg, so its cold leg is not sized.{others}'
    )
    remedy = Phrase("Give the cold leg the size of the hot one, or the size that the valve's maker asks for.")
    layout.network.notes.add(*MASTER_MIXER.flag_alike(masters, message, remedy))
