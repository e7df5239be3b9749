"""Points, frames and bodies. Single points are tuples, since arrays of three cost ten times as much."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from msgspec import Struct

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Point = tuple[float, float, float]
Box = tuple[Point, Point]
Frame = tuple[Point, Point, Point, Point]  # the images of the x, y and z axes, and the origin

ORIGIN: Point = (0.0, 0.0, 0.0)
WORLD: Frame = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), ORIGIN)


class Tube(Struct, frozen=True, gc=False):
    """A circle swept along a centre line."""

    path: tuple[Point, ...]
    outer_m: float
    inner_m: float | None = None
    tangents: tuple[Point, Point] | None = None  # pointing out of each end, where the path only samples a curve
    length_m: float | None = None  # likewise
    partial: bool = False  # the body that it was found in has pipe that the path does not follow


class Mesh(NamedTuple):
    """Polygons over shared points. `corners` lists each polygon's points in turn, and `sizes` how many it has."""

    points: NDArray[np.float64]
    corners: NDArray[np.int64]
    sizes: NDArray[np.int64]


class Shape(Struct, eq=False):
    """Solids in their own coordinates, in metres. All instances of a mapped shape share one."""

    tubes: list[Tube]
    meshes: list[Mesh]


class Body(Struct, frozen=True, gc=False):
    """A shape, and the rotation or mirroring and shift that put it in the world."""

    shape: Shape
    frame: Frame


def minus(a: Point, b: Point) -> Point:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


def times(vector: Point, factor: float) -> Point:
    return (vector[0] * factor, vector[1] * factor, vector[2] * factor)


def moved(point: Point, direction: Point, distance: float = 1.0) -> Point:
    return (point[0] + direction[0] * distance, point[1] + direction[1] * distance, point[2] + direction[2] * distance)


def midway(a: Point, b: Point) -> Point:
    return ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2)


def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Point, b: Point) -> Point:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def unit(vector: Point) -> Point | None:
    """The vector at length 1, or None where it has no direction."""
    x, y, z = vector
    size = math.hypot(x, y, z)
    return (x / size, y / size, z / size) if 1e-12 < size < math.inf else None


def toward(start: Point, stop: Point) -> Point | None:
    """The direction from one point to another, or None where they are one."""
    (a, b, c), (x, y, z), size = start, stop, math.dist(start, stop)
    return ((x - a) / size, (y - b) / size, (z - c) / size) if 1e-12 < size < math.inf else None


def across(axis: Point) -> Point:
    """Some unit vector at right angles to a unit vector."""
    seed = WORLD[0] if abs(axis[0]) < 0.9 else WORLD[1]
    return unit(moved(seed, axis, -dot(seed, axis))) or seed


def turned(frame: Frame, vector: Point) -> Point:
    """A direction given in `frame`, in the frame's parent."""
    (a, b, c), (d, e, f), (g, h, i), _ = frame
    x, y, z = vector
    return (a * x + d * y + g * z, b * x + e * y + h * z, c * x + f * y + i * z)


def placed(frame: Frame, point: Point) -> Point:
    """A point given in `frame`, in the frame's parent."""
    (a, b, c), (d, e, f), (g, h, i), (u, v, w) = frame
    x, y, z = point
    return (a * x + d * y + g * z + u, b * x + e * y + h * z + v, c * x + f * y + i * z + w)


def localised(frame: Frame, point: Point) -> Point:
    """The inverse of `placed`, for a frame that does not scale."""
    offset = minus(point, frame[3])
    return (dot(offset, frame[0]), dot(offset, frame[1]), dot(offset, frame[2]))


def composed(outer: Frame, inner: Frame) -> Frame:
    if outer is WORLD:
        return inner
    if inner is WORLD:
        return outer
    if inner[0] is WORLD[0] and inner[1] is WORLD[1] and inner[2] is WORLD[2]:
        return (outer[0], outer[1], outer[2], placed(outer, inner[3]))
    if outer[0] is WORLD[0] and outer[1] is WORLD[1] and outer[2] is WORLD[2]:
        return (inner[0], inner[1], inner[2], moved(outer[3], inner[3]))
    return (turned(outer, inner[0]), turned(outer, inner[1]), turned(outer, inner[2]), placed(outer, inner[3]))


def path_length(path: Sequence[Point]) -> float:
    return sum(map(math.dist, path, path[1:]))


def nearest_on_path(path: Sequence[Point], point: Point) -> tuple[Point, float, Point]:
    """The point of a path that is nearest to `point`, its distance along the path, and the path's direction there.

    >>> nearest_on_path([(0, 0, 0), (2, 0, 0), (2, 4, 0)], (3, 1, 0))
    ((2.0, 1.0, 0.0), 3.0, (0.0, 1.0, 0.0))
    """
    best, least, passed = (path[0], 0.0, WORLD[0]), math.inf, 0.0
    for start, stop in pairwise(path):
        if direction := toward(start, stop):
            length = math.dist(start, stop)
            along = min(max(dot(minus(point, start), direction), 0.0), length)
            foot = moved(start, direction, along)
            if (gap := math.dist(foot, point)) < least:
                best, least = (foot, passed + along, direction), gap
            passed += length
    return best


def box_around(points: Iterable[Point], margin: float = 0.0) -> Box:
    a = b = c = math.inf
    d = e = f = -math.inf
    for x, y, z in points:  # `min` and `max` cost three times as much on the two points of a pipe
        a, d = x if x < a else a, x if x > d else d
        b, e = y if y < b else b, y if y > e else e
        c, f = z if z < c else c, z if z > f else f
    return (a - margin, b - margin, c - margin), (d + margin, e + margin, f + margin)


def gap_to_box(box: Box, point: Point) -> float:
    (a, b, c), (d, e, f) = box
    x, y, z = point
    return math.hypot(max(a - x, x - d, 0.0), max(b - y, y - e, 0.0), max(c - z, z - f, 0.0))


def gap_between(first: Box, second: Box) -> float:
    (a, b, c), (d, e, f) = first
    (g, h, i), (j, k, m) = second
    if a <= j and g <= d and b <= k and h <= e and c <= m and i <= f:
        return 0.0
    return math.hypot(max(a - j, g - d, 0.0), max(b - k, h - e, 0.0), max(c - m, i - f, 0.0))


def tube_tangents(tube: Tube) -> tuple[Point, Point]:
    """The directions out of a tube's first and last end."""
    path = tube.path
    return tube.tangents or (toward(path[1], path[0]) or WORLD[2], toward(path[-2], path[-1]) or WORLD[2])
