"""Representation items as tubes and meshes, read from their parameters. Each mapped shape is read once."""

import math
from collections.abc import Sequence

import numpy as np

from ifc_plumbing.model import geometry
from ifc_plumbing.model.geometry import ORIGIN, WORLD, Body, Frame, Mesh, Point, Shape, Tube, moved, placed, times
from ifc_plumbing.readers.ifc import shape_records as ifc
from ifc_plumbing.readers.ifc.curves import MAX_NESTING, Curves, Trace, UnknownGeometry, arc
from ifc_plumbing.readers.ifc.frames import BrokenGeometry, Frames
from ifc_plumbing.readers.ifc.meshes import block, face_set, lofted, shell
from ifc_plumbing.readers.ifc.profiles import Disk, Outline, Profiles
from ifc_plumbing.readers.ifc.records import Ref

Part = Tube | Mesh
_UNSCALED = (1.0, 1.0, 1.0)
_MAX_PARTS = 20_000  # of one element: maps of maps multiply


class Solids:
    """A file's solids. Those that need a geometry kernel go into `wanted`, and raise until `tessellated` has them."""

    def __init__(self, frames: Frames, curves: Curves) -> None:
        self._frames = frames
        self._step = frames.step
        self._curves = curves
        self._profiles = Profiles(frames, curves)
        self._maps: dict[tuple[Ref, Point], Shape] = {}
        self.wanted: set[int] = set()
        self.tessellated: dict[int, Mesh | None] = {}

    def body(self, items: Sequence[int], frame: Frame) -> Body:
        if len(items) == 1 and isinstance(mapped := self._step[items[0]], ifc.MappedItem):
            target, scales = self._frames.transformation(mapped.target)
            return Body(self._mapped(mapped.source, scales, 0), geometry.composed(frame, target))
        return Body(_shape(self._all_parts(items, 0)), frame)

    def _mapped(self, number: Ref, scales: Point, depth: int) -> Shape:
        if (number, scales) not in self._maps:
            source = self._step[number]
            shown = self._step[source.representation] if isinstance(source, ifc.RepresentationMap) else None
            if not isinstance(source, ifc.RepresentationMap) or not isinstance(shown, ifc.Representation):
                raise BrokenGeometry
            frame = self._frames.axes(source.origin)
            if scales != _UNSCALED:
                frame = geometry.composed(((scales[0], 0, 0), (0, scales[1], 0), (0, 0, scales[2]), ORIGIN), frame)
            parts = self._all_parts(shown.items, depth + 1)
            self._maps[number, scales] = _shape([transformed(part, frame) for part in parts])
        return self._maps[number, scales]

    def _all_parts(self, items: Sequence[Ref], depth: int) -> list[Part]:
        if depth > MAX_NESTING:
            raise BrokenGeometry
        parts: list[Part] = []
        waiting = False
        for item in items:
            if item is None:
                raise BrokenGeometry
            try:
                parts += self._parts(item, depth)
            except UnknownGeometry:
                if item not in self.tessellated:
                    self.wanted.add(item)
                    waiting = True
                elif mesh := self.tessellated[item]:
                    parts.append(mesh)
            if len(parts) > _MAX_PARTS:
                raise BrokenGeometry
        if waiting:
            raise UnknownGeometry
        return parts

    def _parts(self, number: int, depth: int) -> list[Part]:
        item = self._step[number]
        if isinstance(item, ifc.SweptArea):
            return [self._swept(item)]
        match item:
            case ifc.Triangles() | ifc.Polygons():
                return [face_set(self._frames, item)]
            case ifc.Shell():
                return [shell(self._frames, item)]
            case ifc.Assembly(parts=parts):
                return self._all_parts([parts] if isinstance(parts, int) else parts, depth + 1)
            case ifc.MappedItem(source=source, target=target):
                frame, scales = self._frames.transformation(target)
                shape = self._mapped(source, scales, depth)
                held: list[Part] = [*shape.tubes, *shape.meshes]
                return [transformed(part, frame) for part in held]
            case ifc.BooleanResult():
                return self._boolean(item, depth + 1)
            case ifc.SweptDisk() | ifc.Cylinder() | ifc.Sphere() | ifc.Block() | ifc.BoundingBox():
                return [self._primitive(item)]
            case None:
                raise BrokenGeometry
        lineage = self._step.class_of(number).lineage
        if "IfcCurve" in lineage:
            return [_along(self._curves.trace(number), 0.0)]
        if "IfcPoint" in lineage or not lineage:
            return []
        raise UnknownGeometry

    def _primitive(self, item: ifc.SweptDisk | ifc.Cylinder | ifc.Sphere | ifc.Block | ifc.BoundingBox) -> Part:
        frames = self._frames
        if isinstance(item, ifc.SweptDisk):
            inner = 2 * frames.size(item.inner_radius) if item.inner_radius else None
            directrix = self._curves.between(item.directrix, item.start, item.stop)
            return _along(directrix, 2 * frames.size(item.radius), inner)
        if isinstance(item, ifc.Cylinder):
            _, _, axis, base = frames.axes(item.position)
            return Tube((base, moved(base, axis, frames.size(item.height))), 2 * frames.size(item.radius))
        if isinstance(item, ifc.Sphere):  # it marks a node, for which the cube around it serves as well
            radius = frames.size(item.radius)
            return transformed(block((-radius,) * 3, (2 * radius,) * 3), frames.axes(item.position))
        sides = frames.scaled((item.x, item.y, item.z))
        if isinstance(item, ifc.Block):
            return transformed(block(ORIGIN, sides), frames.axes(item.position))
        return block(frames.point(item.corner), sides)

    def _swept(self, item: ifc.SweptArea) -> Part:
        frame, section = self._frames.axes(item.position), self._profiles.section(item.profile)
        if isinstance(item, ifc.Extrusion):
            return self._extruded(item, section, frame)
        if isinstance(item, ifc.Revolution):
            return transformed(self._revolved(item, section), frame)
        if isinstance(item, ifc.Sweep) and isinstance(section, Disk):
            return transformed(_along(self._curves.trace(item.directrix), section.outer_m, section.inner_m), frame)
        raise UnknownGeometry

    def _extruded(self, item: ifc.Extrusion, section: Disk | Outline, frame: Frame) -> Part:
        way = times(self._frames.direction(item.direction, WORLD[2]), self._frames.size(abs(item.depth)))
        way = way if item.depth > 0 else times(way, -1)
        last = section if item.end_profile is None else self._profiles.section(item.end_profile)
        if isinstance(section, Disk) and isinstance(last, Disk) and last.outer_m == section.outer_m:
            path = (placed(frame, section.centre), placed(frame, moved(last.centre, way)))
            return Tube(path, section.outer_m, section.inner_m)
        bottom, top = _corners(section), _corners(last)
        top = top if len(top) == len(bottom) else bottom
        return transformed(lofted([bottom, [moved(corner, way) for corner in top]]), frame)

    def _revolved(self, item: ifc.Revolution, section: Disk | Outline) -> Part:
        _, _, axis, centre = self._frames.axes(item.axis)
        angle = max(-math.tau, min(self._curves.radians(item.angle)[0], math.tau))
        if isinstance(section, Disk):
            return _along(arc(centre, axis, section.centre, angle), section.outer_m, section.inner_m)
        return lofted(list(zip(*(arc(centre, axis, corner, angle).points for corner in section), strict=True)))

    def _boolean(self, item: ifc.BooleanResult, depth: int) -> list[Part]:
        """A boolean result's parts. A cut is ignored, unless it is a plane that shortens a straight tube."""
        if item.operator == "UNION":
            return self._all_parts([item.first, item.second], depth)
        if item.operator == "INTERSECTION":
            raise UnknownGeometry
        parts = self._all_parts([item.first], depth)
        cutter = self._step[item.second]
        if len(parts) != 1 or not isinstance(tube := parts[0], Tube) or len(tube.path) != 2:
            return parts
        if isinstance(cutter, ifc.HalfSpace) and isinstance(plane := self._step[cutter.surface], ifc.Plane):
            _, _, normal, origin = self._frames.axes(plane.position)
            return [_clipped(tube, origin, normal if cutter.agrees == "T" else times(normal, -1))]
        return parts


def transformed(part: Part, frame: Frame) -> Part:
    """A part in its frame's parent. The frame may scale."""
    if frame is WORLD:
        return part
    if isinstance(part, Mesh):
        return part._replace(points=part.points @ np.array(frame[:3]) + frame[3])
    path = tuple(placed(frame, point) for point in part.path)
    along = math.dist(path[0], path[1]) / (math.dist(*part.path[:2]) or 1.0) or 1.0
    # What the frame does to a volume, less what it does to a length, it does to the section.
    volume = math.prod(math.hypot(*axis) for axis in frame[:3])
    wider = round(math.sqrt(volume / along), 9)
    tangents = part.tangents and tuple(
        geometry.unit(geometry.turned(frame, tangent)) or tangent for tangent in part.tangents
    )
    return Tube(
        path,
        part.outer_m * wider,
        part.inner_m and part.inner_m * wider,
        (tangents[0], tangents[1]) if tangents else None,
        part.length_m and part.length_m * round(along, 6),
    )


def _shape(parts: list[Part]) -> Shape:
    return Shape([part for part in parts if isinstance(part, Tube)], [part for part in parts if isinstance(part, Mesh)])


def _along(trace: Trace, outer_m: float, inner_m: float | None = None) -> Tube:
    if len(trace.points) < 2:
        raise BrokenGeometry
    return Tube(trace.points, outer_m, inner_m, trace.tangents, trace.length_m)


def _corners(section: Disk | Outline) -> Outline:
    if not isinstance(section, Disk):
        return section
    return list(
        arc(section.centre, WORLD[2], moved(section.centre, WORLD[0], section.outer_m / 2), math.tau).points[1:]
    )


def _clipped(tube: Tube, origin: Point, kept_side: Point) -> Tube:
    start, stop = tube.path
    a, b = geometry.dot(geometry.minus(start, origin), kept_side), geometry.dot(geometry.minus(stop, origin), kept_side)
    if a * b >= 0:
        return tube
    cut = moved(start, geometry.minus(stop, start), a / (a - b))
    return Tube((start, cut) if a > 0 else (cut, stop), tube.outer_m, tube.inner_m)
