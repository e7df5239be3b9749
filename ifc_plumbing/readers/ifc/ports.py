"""Ends and joints from ports. Most files have flow directions wrong, so they count only where nothing else tells."""

import math
from collections import Counter, defaultdict

from msgspec import Struct
from msgspec.structs import replace

from ifc_plumbing.model import geometry
from ifc_plumbing.model.as_read import End, Joint, ModelElement, Pipe
from ifc_plumbing.model.geometry import WORLD, Frame, Point, dot, midway, minus, nearest_on_path, times, toward
from ifc_plumbing.readers.ifc import records as ifc
from ifc_plumbing.readers.ifc.frames import BrokenGeometry, Frames
from ifc_plumbing.readers.ifc.step import Step
from ifc_plumbing.readers.ifc.words import Systems

_DRY_PORTS = ("CABLE", "CABLECARRIER", "DUCT", "WIRELESS")
_SAME_PLACE_M = 1e-4
_AT_TIP_M = 0.03  # joined ports sit up to 15 mm apart
_ON_PIPE_M = 0.05
_ON_BODY_M = 1.0  # families put a connector well clear of a body that is only a symbol
_AXIS_SAMPLE = 200


class _Port(Struct, eq=False, gc=False):
    element: int
    placement: ifc.Ref
    label: str
    flow: object
    position: Point | None = None
    frames: tuple[Frame, Frame] = (WORLD, WORLD)  # its parent's, and its own within that
    mate: "_Port | None" = None
    end: int = -1

    def axis(self, axis: int) -> Point:
        return geometry.turned(self.frames[0], self.frames[1][axis])


class Ports:
    """A file's ports. `place` each element's while its page is decoded, and `join` once all have their bodies."""

    def __init__(self, frames: Frames, elements: list[ModelElement], systems: Systems) -> None:
        self._frames, self._elements = frames, elements
        self._ports = _ports(frames.step, _owners(frames.step, elements), systems)
        self._held: defaultdict[int, list[_Port]] = defaultdict(list)
        for port in self._ports.values():
            self._held[port.element].append(port)

    def place(self, element: int) -> None:
        for port in self._held.get(element, ()):
            try:
                if port.placement is not None:
                    parent, own = port.frames = self._frames.nested(port.placement)
                    port.position = geometry.placed(parent, own[3])
            except BrokenGeometry:
                continue

    def join(self) -> list[Joint]:
        """Gives the elements their ends, and returns each joint once."""
        elements, held, pairs = self._elements, self._held, self._mate()
        if _are_unplaced(held, elements):
            for port in self._ports.values():
                port.position = None
        for index, own in held.items():
            _distrust_misplaced(elements[index], own)
        axis = _port_axis(held, elements)
        for index, own in held.items():
            element = elements[index]
            if (pipe := element.pipe) is None:
                elements[index] = replace(element, ends=_ends_at_ports(element, own, axis))
            elif pipe.path:
                elements[index] = replace(element, ends=_tips_and_taps(element, pipe, own, elements, held))
            else:
                elements[index] = _drawn_between_ports(element, pipe, own)
        joints = _joints(pairs, elements)
        for port in self._ports.values():
            port.mate = None  # or the pairs would never be freed
        return joints

    def _mate(self) -> list[tuple[_Port, _Port]]:
        pairs = []
        for _, relation in self._frames.step.each(ifc.PortToPort):
            a, b = self._ports.get(relation.a or 0), self._ports.get(relation.b or 0)
            # Where both ports of a joint hang on one element, the other element is left for geometry to find.
            if a and b and a.element != b.element:
                a.mate, b.mate = b, a
                pairs.append((a, b))
        return pairs


def _owners(step: Step, elements: list[ModelElement]) -> dict[int, int]:
    indices = {element.entity: index for index, element in enumerate(elements)}
    owners: dict[int, int] = {}
    for _, nesting in step.each(ifc.Composition, "IfcRelNests"):
        if (index := indices.get(nesting.whole or 0)) is not None:
            for part in nesting.parts:
                owners[part] = index
    for _, relation in step.each(ifc.PortOnElement):
        if (index := indices.get(relation.element or 0)) is not None and relation.port:
            owners[relation.port] = index
    return owners


def _ports(step: Step, owners: dict[int, int], systems: Systems) -> dict[int, _Port]:
    ports = {}
    for number, port in step.each(ifc.Port):
        if (index := owners.get(number)) is None or port.predefined_type in _DRY_PORTS:
            continue
        label = port.name or ""
        if port.system_type and port.system_type != "NOTDEFINED":
            label = f"{label} {port.system_type}"
        if number in systems:
            label = " ".join([label, *(word for words in systems[number] for word in words if word)])
        ports[number] = _Port(index, port.placement, label.strip(), port.flow_direction)
    return ports


def _are_unplaced(held: dict[int, list[_Port]], elements: list[ModelElement]) -> bool:
    """Whether the file leaves every port at its element's origin, which shows in the pipes."""
    seen = False
    for index, ports in held.items():
        places = [port.position for port in ports if port.position]
        if any(math.dist(place, places[0]) > _SAME_PLACE_M for place in places):
            return False
        seen |= len(places) > 1 and elements[index].pipe is not None and any(port.mate for port in ports)
    return seen


def _distrust_misplaced(element: ModelElement, ports: list[_Port]) -> None:
    """Forgets the place of a port that is far from its element, or of ports that all sit at one point."""
    first, last = ports[0].position, ports[-1].position
    heaped = (
        first is not None
        and last is not None
        and math.dist(first, last) < _SAME_PLACE_M
        and all(math.dist(port.position, first) < _SAME_PLACE_M for port in ports if port.position)
        and len({port.mate.element for port in ports if port.mate}) > 1
    )
    if heaped:
        for port in ports:
            port.position = None
    elif element.box and (element.pipe.path if element.pipe else element.body):
        (a, b, c), (d, e, f) = element.box
        reach = _ON_PIPE_M if element.pipe else _ON_BODY_M
        for port in ports:
            x, y, z = port.position or element.box[0]
            if not (a - reach < x < d + reach and b - reach < y < e + reach and c - reach < z < f + reach):
                port.position = None


def _port_axis(held: dict[int, list[_Port]], elements: list[ModelElement]) -> int | None:
    """Which axis of its placement this file points along the pipe: z in Revit, x in others, none in some."""
    votes: Counter[int] = Counter()
    asked = 0
    for index, ports in held.items():
        pipe, direction = elements[index].pipe, next((end.direction for end in elements[index].ends), None)
        if pipe and direction and len(pipe.path) == 2 and ports[0].position:
            votes.update(axis for axis in range(3) if abs(dot(ports[0].axis(axis), direction)) > 0.999)
            if (asked := asked + 1) == _AXIS_SAMPLE:
                break
    return next((axis for axis, count in votes.most_common(1) if count >= 0.9 * asked), None)


def _ends_at_ports(element: ModelElement, ports: list[_Port], axis: int | None) -> tuple[End, ...]:
    ends: list[End] = []
    for port in ports:
        direction = None
        if position := port.position:
            if not port.mate and _is_surplus(port, position, ports):
                continue
            if axis is not None:
                direction = port.axis(axis)
                # The axis follows the flow in some files, so it is turned to point away from the other ports.
                outward = 0.0
                for other in ports:
                    if other.position and other is not port:
                        outward += dot(direction, minus(position, other.position))
                if abs(outward) < _SAME_PLACE_M and element.box:
                    outward = dot(direction, minus(position, midway(*element.box)))
                direction = direction if outward >= 0 else times(direction, -1)
        port.end = len(ends)
        ends.append(End(position, direction, label=port.label))
    return tuple(ends)


def _is_surplus(port: _Port, position: Point, ports: list[_Port]) -> bool:
    others = (other.position for other in ports if other is not port and (other.mate or other.end >= 0))
    return any(place and math.dist(place, position) < _SAME_PLACE_M for place in others)


def _tips_and_taps(
    element: ModelElement, pipe: Pipe, ports: list[_Port], elements: list[ModelElement], held: dict[int, list[_Port]]
) -> tuple[End, ...]:
    """A pipe's ends, each port being a tip or a tap in its side. A surplus port with no mate is dropped."""
    ends, first, last = list(element.ends), pipe.path[0], pipe.path[-1]
    unsure = []
    for port in ports:
        if port.position:
            to_first, to_last = math.dist(port.position, first), math.dist(port.position, last)
            if to_first < _AT_TIP_M or to_last < _AT_TIP_M:
                port.end = 1 if to_last < to_first else 0
                if port.label and not ends[port.end].label:
                    ends[port.end] = replace(ends[port.end], label=port.label)
                continue
        if port.mate:
            unsure.append((port, port.mate))
    if not unsure:
        return tuple(ends)
    free = {0, 1} - {port.end for port in ports if port.mate}
    places = {port: _place(port, mate, pipe, elements, held) for port, mate in unsure}
    for port in sorted(places, key=lambda port: min(_gap(places[port], first), _gap(places[port], last))):
        place = places[port]
        foot, station, _ = nearest_on_path(pipe.path, place or first)
        # Pipes are mostly drawn with the flow, so what has no place at all is at the second tip.
        tip = min(sorted(free, reverse=True), key=lambda tip: _gap(place, pipe.path[-tip]), default=None)
        touched = next((tip for tip in (0, 1) if _gap(place, pipe.path[-tip]) < _AT_TIP_M), None)
        if touched is not None and (tip is None or _gap(place, pipe.path[-tip]) > _AT_TIP_M):
            port.end = touched
            continue
        on_axis = port.position is not None or _gap(place, foot) < _AT_TIP_M
        in_side = on_axis and _AT_TIP_M < station < (pipe.length_m or 0.0) - _AT_TIP_M
        if tip is None or (in_side and _gap(place, pipe.path[-tip]) > 3 * _AT_TIP_M):
            port.end = len(ends)
            ends.append(End(foot, label=port.label, station_m=station))
        else:
            port.end, ends[tip] = tip, replace(ends[tip], label=port.label)
            free.remove(tip)
    return tuple(ends)


def _place(
    port: _Port, mate: _Port, pipe: Pipe, elements: list[ModelElement], held: dict[int, list[_Port]]
) -> Point | None:
    """Where a joint is, as well as can be told. A part that has no place is where its other pipes end."""
    if position := port.position or mate.position:
        return position
    others = [elements[mate.element]]
    if not (others[0].pipe and others[0].pipe.path):
        if box := others[0].box:
            return midway(*box)
        others = [elements[far.mate.element] for far in held[mate.element] if far.mate and far is not mate]
    paths = [other.pipe.path for other in others if other.pipe and other.pipe.path]
    places = [(nearest_on_path(pipe.path, tip)[0], tip) for path in paths for tip in (path[0], path[-1])]
    places += [(nearest_on_path(path, tip)[0], tip) for path in paths for tip in (pipe.path[0], pipe.path[-1])]
    return min(places, key=lambda pair: math.dist(*pair))[1] if places else None


def _drawn_between_ports(element: ModelElement, pipe: Pipe, ports: list[_Port]) -> ModelElement:
    """A pipe that has no geometry, drawn straight between the two of its ports that are farthest apart."""
    places = {port: at for port in ports if (at := port.position or (port.mate and port.mate.position))}
    ends, tips = list(element.ends), sorted(ports, key=lambda port: port.mate is None)[:2]
    if len(places) > 1:
        some = next(iter(places.values()))
        first = max(places, key=lambda port: math.dist(places[port], some))
        last = max(places, key=lambda port: math.dist(places[port], places[first]))
        if direction := toward(places[last], places[first]):
            tips, length_m = [last, first], math.dist(places[last], places[first])
            pipe = replace(pipe, path=(places[last], places[first]), length_m=length_m)
            ends = [End(None, times(direction, -1), station_m=0.0), End(None, direction, station_m=length_m)]
    if not pipe.path and len(ports) > 2 and {port.flow for port in ports} == {"SINK", "SOURCE"}:
        for port in ports:
            port.end = int(port.flow == "SOURCE")
        return element
    for index, port in enumerate(tips):
        port.end, ends[index] = index, replace(ends[index], position=places.get(port), label=port.label)
    for port in ports:
        if port.mate and port.end < 0:
            place = places.get(port)
            station = nearest_on_path(pipe.path, place)[1] if pipe.path and place else None
            port.end = len(ends)
            ends.append(End(place, label=port.label, station_m=station))
    return replace(element, pipe=pipe, ends=tuple(ends))


def _joints(pairs: list[tuple[_Port, _Port]], elements: list[ModelElement]) -> list[Joint]:
    joints = {}
    for a, b in pairs:
        key = (a.element, a.end, b.element, b.end) if a.element < b.element else (b.element, b.end, a.element, a.end)
        here, there = elements[a.element].ends[a.end].position, elements[b.element].ends[b.end].position
        joints[key] = Joint(*key, "port", math.dist(here, there) if here and there else 0.0)
    return list(joints.values())


def _gap(a: Point | None, b: Point) -> float:
    return math.dist(a, b) if a else math.inf
