"""Curves as points along them, with their true length and end tangents where they bend."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ifc_plumbing.model import geometry
from ifc_plumbing.model.geometry import ORIGIN, Point, cross, dot, minus, moved, times, toward, unit
from ifc_plumbing.readers.ifc import shape_records as ifc
from ifc_plumbing.readers.ifc.frames import BrokenGeometry, Frames
from ifc_plumbing.readers.ifc.records import Ref, Typed

MAX_NESTING = 32  # of curves in curves, and of mapped items and boolean results
_MOST_POINTS = 100_000  # curves made of curves multiply
_ARC_STEP = math.radians(15)
_SAME_POINT_M = 1e-7


class UnknownGeometry(Exception):
    """A curve, profile or solid of a kind that only a geometry kernel can evaluate."""


class Trace(NamedTuple):
    points: tuple[Point, ...]
    length_m: float
    tangents: tuple[Point, Point]  # pointing out of each end

    def backwards(self) -> "Trace":
        return Trace(self.points[::-1], self.length_m, (self.tangents[1], self.tangents[0]))


def through(points: Sequence[Point]) -> Trace:
    """Straight lines through these points."""
    kept = [point for at, point in enumerate(points) if not at or math.dist(point, points[at - 1]) > _SAME_POINT_M]
    if len(kept) < 2:
        return Trace(tuple(kept), 0.0, (ORIGIN, ORIGIN))
    first, last = toward(kept[1], kept[0]), toward(kept[-2], kept[-1])
    return Trace(tuple(kept), geometry.path_length(kept), (first or ORIGIN, last or ORIGIN))


def arc(centre: Point, axis: Point, start: Point, angle: float) -> Trace:
    """The way that `start` goes when it turns by `angle` about a unit axis through `centre`."""
    centre = moved(centre, axis, dot(minus(start, centre), axis))
    spoke = minus(start, centre)
    ahead = cross(axis, spoke)
    steps = max(2, math.ceil(abs(angle) / _ARC_STEP - 1e-6))
    turns = (angle * step / steps for step in range(steps + 1))
    points = tuple(moved(moved(centre, spoke, math.cos(turn)), ahead, math.sin(turn)) for turn in turns)
    sense = math.copysign(1, angle)
    leaving = times(moved(times(ahead, math.cos(angle)), spoke, -math.sin(angle)), sense)
    tangents = (unit(times(ahead, -sense)) or ORIGIN, unit(leaving) or ORIGIN)
    return Trace(points, math.hypot(*spoke) * abs(angle), tangents)


def arc_through(start: Point, middle: Point, stop: Point) -> Trace:
    """
    >>> round(arc_through((1, 0, 0), (0, 1, 0), (-1, 0, 0)).length_m, 5)
    3.14159
    """
    a, b = minus(middle, start), minus(stop, start)
    normal = cross(a, b)
    area = dot(normal, normal)
    axis = unit(normal)
    if axis is None or area < 1e-14 * dot(a, a) * dot(b, b):
        return through([start, middle, stop])
    centre = moved(start, moved(times(cross(normal, a), dot(b, b)), cross(b, normal), dot(a, a)), 0.5 / area)
    first, last = minus(start, centre), minus(stop, centre)
    return arc(centre, axis, start, math.atan2(dot(cross(first, last), axis), dot(first, last)) % math.tau)


def chained(traces: Sequence[Trace]) -> Trace:
    traces = [trace for trace in traces if trace.length_m]
    if not traces:
        return through([])
    if sum(len(trace.points) for trace in traces) > _MOST_POINTS:
        raise BrokenGeometry
    points = through([point for trace in traces for point in trace.points]).points
    return Trace(points, sum(trace.length_m for trace in traces), (traces[0].tangents[0], traces[-1].tangents[1]))


class Curves:
    def __init__(self, frames: Frames, angle_unit: float) -> None:
        self._frames = frames
        self._step = frames.step
        self._angle_unit = angle_unit
        self._traces: dict[Ref, Trace] = {}

    def radians(self, *angles: float) -> list[float]:
        """Angles in the file's unit. Some files say radians and write degrees, which shows in more than a full turn."""
        if max(map(abs, angles)) > 1e4:
            raise BrokenGeometry
        degrees = self._angle_unit == 1 and max(map(abs, angles)) > math.tau + 0.01
        return [math.radians(angle) if degrees else angle * self._angle_unit for angle in angles]

    def trace(self, number: Ref, depth: int = 0) -> Trace:
        if depth > MAX_NESTING:
            raise BrokenGeometry
        match self._step[number]:
            case ifc.Polyline(points=points):
                return through([self._frames.point(point) for point in points])
            case ifc.IndexedCurve() as curve:
                return self._indexed(curve)
            case ifc.CompositeCurve(segments=segments):
                if number not in self._traces:
                    self._traces[number] = chained([self.trace(segment, depth + 1) for segment in segments])
                return self._traces[number]
            case ifc.CurveSegment(same_sense=same_sense, curve=parent):
                trace = self.trace(parent, depth + 1)
                return trace.backwards() if same_sense == "F" else trace
            case ifc.Circle() as circle:
                return self._on_circle(circle, 0.0, math.tau)
            case ifc.TrimmedCurve() as trimmed:
                return self._trimmed(trimmed)
            case ifc.Spline() as spline:
                return self._spline(spline)
            case None:
                raise BrokenGeometry
        raise UnknownGeometry

    def between(self, number: Ref, start: float | None, stop: float | None) -> Trace:
        """A directrix. Only a line or a circle needs its parameters: exporters disagree on those of other curves."""
        curve = self._step[number]
        if start is not None and stop is not None and isinstance(curve, ifc.Line | ifc.Circle):
            return self._trimmed(ifc.TrimmedCurve(number, [start], [stop], "T"))
        return self.trace(number)

    def _indexed(self, curve: ifc.IndexedCurve) -> Trace:
        listed = self._step[curve.points]
        if not isinstance(listed, ifc.PointList):
            raise BrokenGeometry
        points = [self._frames.scaled(values) for values in listed.points]
        if not curve.segments:
            return through(points)
        traces = []
        for kind, indices in curve.segments:
            if not all(0 < index <= len(points) for index in indices):
                raise BrokenGeometry
            corners = [points[index - 1] for index in indices]
            traces.append(arc_through(*corners) if kind == "IFCARCINDEX" and len(corners) == 3 else through(corners))
        return chained(traces)

    def _on_circle(self, circle: ifc.Circle, start: float, sweep: float) -> Trace:
        x, y, z, centre = self._frames.axes(circle.position)
        radius = self._frames.size(circle.radius)
        return arc(centre, z, moved(moved(centre, x, radius * math.cos(start)), y, radius * math.sin(start)), sweep)

    def _trimmed(self, curve: ifc.TrimmedCurve) -> Trace:
        basis = self._step[curve.basis]
        trims = [_trim(select, curve.master) for select in (curve.start, curve.stop)]
        if isinstance(basis, ifc.Line) and isinstance(vector := self._step[basis.vector], ifc.Vector):
            origin, direction = self._frames.point(basis.point), self._frames.direction(vector.direction, ORIGIN)

            def at(trim: float) -> Point:
                return moved(origin, self._frames.scaled(times(direction, trim * vector.magnitude)))

            return through([self._frames.point(trim) if isinstance(trim, int) else at(trim) for trim in trims])
        if not isinstance(basis, ifc.Circle):
            raise UnknownGeometry
        angles = self.radians(*(0.0 if isinstance(trim, int) else trim for trim in trims))
        for side, trim in enumerate(trims):
            if isinstance(trim, int):
                x, y, _ = geometry.localised(self._frames.axes(basis.position), self._frames.point(trim))
                angles[side] = math.atan2(y, x)
        sense = -1 if curve.same_sense == "F" else 1
        sweep = (sense * (angles[1] - angles[0])) % math.tau
        return self._on_circle(basis, angles[0], sense * (sweep if sweep > 1e-9 else math.tau))

    def _spline(self, spline: ifc.Spline) -> Trace:
        from scipy.interpolate import BSpline

        points = np.array([self._frames.point(point) for point in spline.points])
        counts, degree = spline.multiplicities, spline.degree
        if not counts or not spline.knots:
            raise UnknownGeometry
        if not 0 < degree < min(len(points), 26) or sum(map(abs, counts)) != len(points) + degree + 1:
            raise BrokenGeometry
        try:
            knots = np.repeat(spline.knots, np.array(counts, int))
            weights = np.array(spline.weights or [1.0] * len(points))[:, None]
            places = np.linspace(knots[degree], knots[-degree - 1], 16 * len(points))
            weighted = BSpline(knots, np.hstack([points * weights, weights]), degree)(places)
        except ValueError:
            raise BrokenGeometry from None
        if not (weighted[:, 3] > 0).all() or not np.isfinite(weighted).all():
            raise BrokenGeometry
        return through([(x / w, y / w, z / w) for x, y, z, w in weighted.tolist()])


def _trim(select: list[int | float | Typed], master: str | None) -> int | float:
    """A curve's trim: a point's number, or a parameter as a float. A point needs no unit of angle, so it goes first."""
    points = [trim for trim in select if isinstance(trim, int)]
    values = (trim[1] if isinstance(trim, tuple) else trim for trim in select)
    parameters = [value for value in values if isinstance(value, float)]
    if not points and not parameters:
        raise BrokenGeometry
    return parameters[0] if parameters and (master == "PARAMETER" or not points) else points[0]
