"""Reduces the flow paths to links, depth first."""

from typing import Literal

from msgspec import Struct

from ifc_plumbing.model.geometry import ORIGIN, Point
from ifc_plumbing.model.layout import Attachment, Layout, Link, LinkKind, OpenEnd, Outlet, Passage
from ifc_plumbing.model.network import Element, Service
from ifc_plumbing.topology.graph import DEVICES, Edge, Inlet
from ifc_plumbing.topology.layout.entries import free_position
from ifc_plumbing.topology.layout.loops import SpareEdges
from ifc_plumbing.topology.layout.passages import passage
from ifc_plumbing.topology.layout.paths import FlowPaths
from ifc_plumbing.topology.layout.sources import Source
from ifc_plumbing.topology.layout.tanks import assume_levels

ATTACHED = frozenset({"arrestor", "expansion-tank", "relief", "air-vent", "gauge", "drain", "float", "avb"})


class _Way(Struct, frozen=True):
    """An edge still to be followed."""

    vertex: int
    edge: Edge
    role: Literal["onward", "closing", "ending"]
    link: int  # the last link before it
    passages: tuple[Passage, ...]  # since that link's node
    alone: bool  # nothing else branches off since that node


def add_links(layout: Layout, paths: FlowPaths, sources: list[Source], spare: SpareEdges) -> dict[int, int]:
    """Fill the layout's links, outlets, attachments and open ends. Returns the link at each vertex."""
    builder = _Builder(layout, paths, spare)
    for source in sources:
        builder.start(source)
        while builder.ways:
            builder.follow(builder.ways.pop())
    for link, vertex in builder.closings:
        layout.links[link].closes = builder.link_at[vertex]
    return builder.link_at


class _Builder:
    def __init__(self, layout: Layout, paths: FlowPaths, spare: SpareEdges) -> None:
        self.layout, self.paths, self.graph, self.spare = layout, paths, paths.graph, spare
        self.ways: list[_Way] = []
        self.link_at: dict[int, int] = {}
        self.closings: list[tuple[int, int]] = []
        self.served: set[tuple[int, int]] = set()
        self.nodes = {edge.to for edges in spare.closing.values() for edge in edges}
        self.nodes.update(spare.mixing.values())
        elements = self.graph.elements
        self.devices = {
            vertex for vertex in paths.steps if elements[vertex].kind in DEVICES and paths.is_device(vertex)
        }
        self.special = self.nodes.union(spare.closing, spare.ending, self.graph.inlets)
        self.children: dict[int, list[Edge]] = {}
        for step in paths.steps.values():
            if step.edge:
                self.children.setdefault(step.parent, []).append(step.edge)

    def start(self, source: Source) -> None:
        element = self.graph.elements[source.vertex]
        position = source.position or self._outlet_position(source.vertex) or self._on_storey(element) or ORIGIN
        if element.kind == "tank":
            assume_levels(self.graph, source.vertex, position[2], self.layout.network.notes)
        link = self._add("source", -1, self.graph.elements[source.vertex], source.service, position)
        if element.kind != "tank" and source.vertex in self.devices:
            link = self._add("device", link, element, source.service, position)
        self._leave(source.vertex, None, link, (), True)

    def follow(self, way: _Way) -> None:
        vertex, edge, link, passages, alone = way.vertex, way.edge, way.link, way.passages, way.alone
        if edge.length_m is not None:
            service, position = self.paths.service_after(vertex), self.graph.position(edge.to)
            link = self._add("pipe", link, self.graph.elements[vertex], service, position, passages)
            added = self.layout.links[link]
            added.length_m, added.forward = edge.length_m, edge.to > vertex
            passages, alone = (), True
        if way.role == "closing":
            self.closings.append((self._close_passages(vertex, link, passages, alone, leaf=True), edge.to))
        elif way.role == "onward":
            if edge.to in self.devices:
                link, passages, alone = self._through_device(way), (), True
            self._leave(edge.to, Edge(vertex, edge.far_end, edge.end, edge.length_m), link, passages, alone)

    def _through_device(self, way: _Way) -> int:
        vertex = way.edge.to
        passages, position = way.passages, self._outlet_position(vertex)
        if self.graph.elements[vertex].kind == "tank":
            outlet = position or self.graph.position(way.vertex) or self.layout.links[way.link].position
            assume_levels(self.graph, vertex, outlet[2], self.layout.network.notes)
            passages += (Passage(self.graph.elements[vertex], "exit"),)
        link = self._close_passages(way.vertex, way.link, passages, way.alone)
        link = self._add("device", link, self.graph.elements[vertex], self.paths.service_after(vertex), position)
        self.layout.links[link].forward = way.edge.far_end == 0
        return link

    def _outlet_position(self, vertex: int) -> Point | None:
        edges = self.children.get(vertex) or self.spare.closing.get(vertex, [])
        points = [point for edge in edges if (point := self.graph.end(vertex, edge.end).position)]
        if len(points) > 1:
            # Not a drain or a stub: the lowest of the pipes that go on to serve something.
            onward = [edge for edge in edges if self._serves(edge.to)]
            points = [point for edge in onward if (point := self.graph.end(vertex, edge.end).position)] or points
        return min(points, key=lambda point: point[2]) if points else self.graph.position(vertex)

    def _serves(self, start: int) -> bool:
        stack = [start]
        while stack:
            vertex = stack.pop()
            if vertex in self.graph.inlets or self.graph.elements[vertex].kind == "tank":
                return True
            stack.extend(edge.to for edge in self.children.get(vertex, ()))
        return False

    def _leave(self, vertex: int, way_in: Edge | None, link: int, passages: tuple[Passage, ...], alone: bool) -> None:
        children = self.children.get(vertex, ())
        if len(children) == 1 and vertex not in self.special:
            self.link_at[vertex] = link
            through = self._through(vertex, way_in, children[0])
            self.ways.append(_Way(vertex, children[0], "onward", link, passages + through, alone))
            return
        onward: list[tuple[Edge, Literal["onward", "closing", "ending"]]]
        onward = [(edge, "onward") for edge in children]
        if vertex in self.special:
            onward += [(edge, "closing") for edge in self.spare.closing.get(vertex, ())]
            onward += [(edge, "ending") for edge in self.spare.ending.get(vertex, ())]
        inlets = self.graph.inlets.get(vertex, ())
        if vertex in self.nodes or len(onward) + len(inlets) > 1:
            link, passages, alone = self._close_passages(vertex, link, passages, alone), (), False
        self.link_at[vertex] = link
        if not onward and not inlets and way_in:
            self._stop(vertex, link)
        for inlet in inlets:
            through = self._through(vertex, way_in, Edge(-1, inlet.end, 0))
            self._add_outlet(vertex, inlet, link, passages + through, alone)
        for edge, role in sorted(onward, key=lambda item: -item[0].to):
            self.ways.append(_Way(vertex, edge, role, link, passages + self._through(vertex, way_in, edge), alone))

    def _through(self, vertex: int, way_in: Edge | None, way_out: Edge) -> tuple[Passage, ...]:
        if vertex in self.devices:
            element = self.graph.elements[vertex]
            return (Passage(element, "entrance"),) if element.kind == "tank" else ()
        found = passage(self.graph, vertex, way_in, way_out)
        return (found,) if found else ()

    def _close_passages(
        self, vertex: int, link: int, passages: tuple[Passage, ...], alone: bool, leaf: bool = False
    ) -> int:
        """The link at whose node the passages are behind: the last pipe if it has the same flow, or else a stub."""
        last = self.layout.links[link]
        if alone and last.kind in ("pipe", "stub"):
            last.passages += passages
            return link
        if not passages and (not leaf or (alone and last.kind == "device")):
            return link
        element = passages[-1].element if passages else self.graph.elements[vertex]
        return self._add("stub", link, element, self.paths.service_after(vertex), self.graph.position(vertex), passages)

    def _add(
        self,
        kind: LinkKind,
        parent: int,
        element: Element,
        service: Service,
        position: Point | None,
        passages: tuple[Passage, ...] = (),
    ) -> int:
        links = self.layout.links
        links.append(Link(kind, parent, element, service, position or links[parent].position, passages=passages))
        return len(links) - 1

    def _add_outlet(self, vertex: int, inlet: Inlet, link: int, passages: tuple[Passage, ...], alone: bool) -> None:
        service: Literal["cold", "hot"] = "cold" if self.paths.service_after(vertex) == "cold" else "hot"
        link = self._close_passages(vertex, link, passages, alone)
        if (id(inlet.fixture), link) not in self.served:
            self.served.add((id(inlet.fixture), link))
            position = inlet.position or self._on_storey(inlet.fixture) or self.layout.links[link].position
            self.layout.outlets.append(Outlet(inlet.fixture, service, link, position[2]))

    def _on_storey(self, element: Element) -> Point | None:
        """All that is known of the place of an element that has no placement."""
        storeys = self.layout.network.storeys
        return next(((0.0, 0.0, storey.elevation_m) for storey in storeys if storey.name == element.storey), None)

    def _stop(self, vertex: int, link: int) -> None:
        element = self.graph.elements[vertex]
        if element.kind in ATTACHED or element.subtype in ATTACHED:
            self.layout.attachments.append(Attachment(element, link))
        elif self.graph.is_leaf(vertex) and vertex not in self.graph.drained and vertex not in self.devices:
            capped = element.subtype == "cap" or element.kind == "valve"
            self.layout.open_ends.append(OpenEnd(element, free_position(self.graph, vertex), link, capped))
