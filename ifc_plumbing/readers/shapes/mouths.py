"""The round faces of a shape that look outward, where a pipe could meet it."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ifc_plumbing.model.geometry import Mesh, Point, Shape, dot, nearest_on_path, times, tube_tangents
from ifc_plumbing.readers.shapes.surfaces import Floats, as_point, outlines, welded

_FEWEST_SIDES = 6
_ROUNDNESS = 0.04
_MOST_WAYS = 8  # more make a manifold, whose nozzles stand clear of its run
_FLUSH_M = 0.0006


class Mouth(NamedTuple):
    centre: Point
    direction: Point  # out of the shape
    outer_m: float
    inner_m: float | None = None
    depth_m: float = 0.0  # how far the shape goes on behind it


def find_mouths(shape: Shape) -> list[Mouth]:
    """Each rim beyond which, within its own width, the shape does not go on."""
    rims = [rim for mesh in shape.meshes for rim in rims_of(welded(mesh))]
    rims += [rim._replace(direction=times(rim.direction, -1)) for rim in rims]
    for tube in shape.tubes:
        tips = zip((tube.path[0], tube.path[-1]), tube_tangents(tube), strict=True)
        rims += (Mouth(tip, direction, tube.outer_m, tube.inner_m) for tip, direction in tips if tube.outer_m)
    if not rims:
        return []
    centres = [rim.centre for rim in rims]
    points = np.concatenate([*(mesh.points for mesh in shape.meshes), *(t.path for t in shape.tubes), centres])
    mouths: list[Mouth] = []
    for rim in sorted(rims, key=lambda rim: -rim.outer_m):
        if _looks_out(rim, points) and not any(_same(rim, m) for m in mouths):
            mouths.append(rim._replace(depth_m=float(((rim.centre - points) @ rim.direction).max())))
    return mouths if len(mouths) > _MOST_WAYS else [mouth for mouth in mouths if not _buried(mouth, mouths)]


def rims_of(mesh: Mesh) -> list[Mouth]:
    """The round flat faces and round holes of a welded mesh, facing either way."""
    return [rim for corners in outlines(mesh, _FEWEST_SIDES) if (rim := _rim(corners))]


def _rim(corners: Floats) -> Mouth | None:
    middle = corners.mean(axis=0)
    offsets = corners - middle
    spread, axes = np.linalg.eigh(offsets.T @ offsets)
    if spread[0] > 1e-3 * spread[2] or spread[1] < 0.4 * spread[2]:
        return None
    flat = offsets @ axes[:, 1:]
    centre = np.zeros(2)
    for share in (0.8, 0.93):  # the corners are seldom evenly spaced, so their mean is only near the centre
        radii = np.hypot(*(flat - centre).T)
        outer = flat[radii > share * radii.max()]
        if len(outer) < _FEWEST_SIDES:
            return None
        centre = np.linalg.lstsq(np.column_stack([2 * outer, np.ones(len(outer))]), (outer**2).sum(axis=1))[0][:2]
    radii = np.hypot(*(flat - centre).T)
    radius = float(radii.max())
    angles = np.sort(np.arctan2(*(flat - centre)[radii > (1 - _ROUNDNESS) * radius].T))
    if len(angles) < _FEWEST_SIDES or np.diff(angles, append=angles[0] + 2 * np.pi).max() > 1.1:
        return None
    bore = radii[(radii < (1 - _ROUNDNESS) * radius) & (radii > 0.2 * radius)]
    inner = 2 * float(bore.max()) if len(bore) >= _FEWEST_SIDES and np.ptp(bore) < _ROUNDNESS * radius else None
    return Mouth(as_point(middle + axes[:, 1:] @ centre), as_point(axes[:, 0]), 2 * radius, inner)


def _looks_out(rim: Mouth, points: Floats) -> bool:
    offsets = points - rim.centre
    ahead = offsets @ rim.direction
    aside = (offsets**2).sum(axis=1) - ahead**2
    return not ((ahead > _FLUSH_M) & (aside < (0.525 * rim.outer_m) ** 2)).any()


def _buried(mouth: Mouth, mouths: list[Mouth]) -> bool:
    """Whether a mouth lies on the axis of the run, as the root of a tee's branch or of a valve's bonnet does."""
    for a, b in combinations(mouths, 2):
        if mouth is not a and mouth is not b and dot(a.direction, b.direction) < -0.999:
            foot, station, _ = nearest_on_path((a.centre, b.centre), mouth.centre)
            between = _FLUSH_M < station < math.dist(a.centre, b.centre) - _FLUSH_M
            if between and math.dist(foot, mouth.centre) < min(a.outer_m, b.outer_m) / 4:
                return True
    return False


def _same(a: Mouth, b: Mouth) -> bool:
    return dot(a.direction, b.direction) > 0.99 and math.dist(a.centre, b.centre) < 0.002
