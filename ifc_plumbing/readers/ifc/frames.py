"""Placements, resolved to world frames in metres with shared parents cached."""

import math

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.geometry import ORIGIN, WORLD, Frame, Point, across, composed, cross, dot, moved, times, unit
from ifc_plumbing.readers.ifc.records import Ref
from ifc_plumbing.readers.ifc.shape_records import Axes, Coordinates, LocalPlacement, PlaneAxes, Transformation
from ifc_plumbing.readers.ifc.step import Step

FARTHEST_M = 1e9  # survey coordinates reach 4e7


class BrokenGeometry(Exception):
    """A placement or a solid refers to something that is missing, or holds a figure that cannot be meant."""


class Frames:
    def __init__(self, step: Step, scale: float, world: Frame = WORLD) -> None:
        self.step = step
        self.scale = scale
        self._worlds: dict[Ref, Frame] = {None: world}
        self._directions: dict[Ref, Point | None] = {None: None}
        self._targets: dict[Ref, tuple[Frame, Point]] = {}
        self._broken: set[Ref] = set()
        self._rotations: dict[tuple[Ref, Ref], tuple[Point, Point, Point]] = {}

    def point(self, number: Ref) -> Point:
        found = self.step[number]
        if not isinstance(found, Coordinates):
            raise BrokenGeometry
        return self.scaled(found.values)

    def scaled(self, values: tuple[float, ...]) -> Point:
        x, y, z = values if len(values) == 3 else (*values, 0.0, 0.0, 0.0)[:3]
        scale = self.scale
        if math.hypot(x, y, z) * scale > FARTHEST_M:
            raise BrokenGeometry
        return (x * scale, y * scale, z * scale)

    def size(self, value: float) -> float:
        """A radius or a depth, in metres."""
        if not 0 < value * self.scale < FARTHEST_M:
            raise BrokenGeometry
        return value * self.scale

    def direction(self, number: Ref, default: Point) -> Point:
        if number not in self._directions:
            found = self.step[number]
            if not isinstance(found, Coordinates):
                raise BrokenGeometry
            x, y, z = (*found.values, 0.0, 0.0, 0.0)[:3]
            self._directions[number] = unit((x, y, z))
        return self._directions[number] or default

    def axes(self, number: Ref) -> Frame:
        """The frame of an IfcAxis2Placement, in its parent."""
        found = self.step[number]
        if isinstance(found, Axes):
            key = (found.z, found.x)
        elif isinstance(found, PlaneAxes):
            key = (None, found.x)
        elif number is None:
            return WORLD
        else:
            raise BrokenGeometry
        x, y, z = self._rotations.get(key) or self._rotation(key)
        origin = self.point(found.location)
        return WORLD if x is WORLD[0] and origin == ORIGIN else (x, y, z, origin)

    def world(self, placement: Ref) -> Frame:
        """The frame of an IfcLocalPlacement."""
        if (frame := self._worlds.get(placement)) is None:
            frame = self._worlds[placement] = composed(*self.nested(placement))
        return frame

    def nested(self, placement: Ref) -> tuple[Frame, Frame]:
        """The frame of an IfcLocalPlacement's parent, and its own within that."""
        found = self.step[placement]
        if not isinstance(found, LocalPlacement):
            raise BrokenGeometry
        return self._worlds.get(found.parent) or self._ancestor(found.parent), self.axes(found.relative)

    def _ancestor(self, placement: Ref) -> Frame:
        """The world frame of a parent placement, through a chain of any depth and without recursion."""
        chain: dict[Ref, Ref] = {}
        try:
            while placement not in self._worlds:
                found = self.step[placement]
                if placement in self._broken or not isinstance(found, LocalPlacement):
                    raise BrokenGeometry
                if placement in chain:
                    raise PlumbingError(
                        f"{self.step.label} is damaged: placement #{placement} is placed relative to itself. "
                        "Export it again."
                    )
                chain[placement] = found.relative
                placement = found.parent
            frame = self._worlds[placement]
            for number in reversed(chain):
                frame = self._worlds[number] = composed(frame, self.axes(chain[number]))
        except BrokenGeometry:
            self._broken.update(chain)
            raise
        return frame

    def transformation(self, number: Ref) -> tuple[Frame, Point]:
        """The frame of a mapped item's target, which may mirror, and its scale along each axis."""
        if number in self._targets:
            return self._targets[number]
        found = self.step[number]
        if not isinstance(found, Transformation):
            raise BrokenGeometry
        key = (found.z if isinstance(found.z, int) else None, found.x)
        x, y, z = self._rotations.get(key) or self._rotation(key)
        if dot(self.direction(found.y, y), y) < 0:
            y = times(y, -1)
        scale = found.scale or 1.0
        scales = (scale, found.y_scale or scale, found.z_scale or scale)
        if scales != (1.0, 1.0, 1.0) and not all(1e-6 < abs(factor) < 1e6 for factor in scales):
            raise BrokenGeometry
        origin = self.point(found.origin)
        frame = WORLD if origin == ORIGIN and x is WORLD[0] and y is WORLD[1] else (x, y, z, origin)
        return self._targets.setdefault(number, (frame, scales))

    def _rotation(self, key: tuple[Ref, Ref]) -> tuple[Point, Point, Point]:
        z, hint = self.direction(key[0], WORLD[2]), self.direction(key[1], WORLD[0])
        if z == WORLD[2] and hint == WORLD[0]:
            rotation = WORLD[:3]
        else:
            x = unit(moved(hint, z, -dot(hint, z))) or across(z)
            rotation = (x, cross(z, x), z)
        self._rotations[key] = rotation
        return rotation
