"""Site mains: an EPANET network, whose nodes and links are given."""

from collections import defaultdict, deque
from dataclasses import replace
from typing import NamedTuple

from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import ORIGIN
from ifc_plumbing.model.layout import Layout, Link, LinkKind, Outlet
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.rulebook import NO_SUPPLY, UNMATCHED_OVERRIDE
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.topology import overrides

_LINK_KINDS: dict[str, LinkKind] = {"pipe": "pipe", "pump": "device", "prv": "device"}


class _Way(NamedTuple):
    """A link as seen from one of its nodes. Both are indices of elements."""

    link: int
    node: int  # at its far end
    forward: bool
    closes: bool = False


def interpret_mains(model: Model, settings: Settings) -> Network:
    """The network that an EPANET file states, with the user's kinds and figures. Nothing is recognised or joined."""
    network = Network.as_stated(model)
    for element in network.elements:
        element.system = "cold"
    overrides.override_kinds(network, settings)
    overrides.override_pipes(network, settings)
    if tables := [table for table in ("system", "join", "cut", "ignore") if getattr(settings, table)]:
        message = Phrase("These entries do not apply to an EPANET network: {tables}.", tables=tables)
        network.notes.add(UNMATCHED_OVERRIDE.flag([], message, Phrase("Edit the .inp file.")))
    overrides.override_figures(network, settings)
    overrides.flag_unmatched_sources(network, settings)
    return network


def lay_out_mains(network: Network, settings: Settings) -> Layout:
    """Lays out site mains, in which every reservoir and tank is a source, and every junction an outlet."""
    network = replace(network, notes=network.notes.copy())
    elements = network.elements
    sources = sorted((i for i, e in enumerate(elements) if e.kind == "reservoir"), key=lambda i: elements[i].id)
    onward = _span(network, sources)
    layout = Layout(network, supply=sorted(elements, key=lambda element: element.id))
    link_at: dict[int, int] = {}
    closing: list[tuple[Link, int]] = []
    waiting = [(_Way(source, source, True), -1) for source in reversed(sources)]
    while waiting:
        way, parent = waiting.pop()
        element, node, index = elements[way.link], elements[way.node], len(layout.links)
        kind = "source" if parent < 0 else _LINK_KINDS.get(element.kind, "stub")
        length = element.pipe.length_m if element.pipe else None
        link = Link(kind, parent, element, "cold", node.ends[0].position or ORIGIN, length or 0.0, forward=way.forward)
        layout.links.append(link)
        if way.closes:
            closing.append((link, way.node))
            continue
        link_at[way.node] = index
        if node.fixture:
            layout.outlets.append(Outlet(node, "cold", index, link.position[2]))
        waiting += [(branch, index) for branch in reversed(onward[way.node])]
    for link, node_index in closing:
        link.closes = link_at[node_index]
    if apart := [e.id for i, e in enumerate(elements) if e.kind == "junction" and i not in link_at]:
        message = Phrase("{count} {count:junction has|junctions have} no path to a reservoir or a tank.")
        network.notes.add(NO_SUPPLY.flag(apart, message))
    return layout


def _span(network: Network, sources: list[int]) -> dict[int, list[_Way]]:
    """The ways on from each node, breadth first. A way that water cannot take is used only where there is no other."""
    around = _ways_around(network)
    onward: dict[int, list[_Way]] = {source: [] for source in sources}
    passable = deque((source, way) for source in sources for way in around[source])
    blocked: deque[tuple[int, _Way]] = deque()
    used: set[int] = set()
    while passable or blocked:
        last_resort = not passable
        node, way = (passable or blocked).popleft()
        if way.link in used:
            continue
        if not last_resort and not _is_passable(network.elements[way.link], way.forward):
            blocked.append((node, way))
            continue
        used.add(way.link)
        onward[node].append(way._replace(closes=way.node in onward))
        if way.node not in onward:
            onward[way.node] = []
            passable.extend((way.node, branch) for branch in around[way.node])
    return onward


def _ways_around(network: Network) -> dict[int, list[_Way]]:
    nodes: dict[int, dict[int, int]] = {}
    for joint in network.joints:
        nodes.setdefault(joint.a, {})[joint.a_end] = joint.b
    around: dict[int, list[_Way]] = defaultdict(list)
    for link in sorted(nodes, key=lambda index: network.elements[index].id):
        first, second = nodes[link][0], nodes[link][1]
        around[first].append(_Way(link, second, True))
        around[second].append(_Way(link, first, False))
    return around


def _is_passable(link: Element, forward: bool) -> bool:
    return not link.is_closed and (forward or not link.is_one_way)
