"""The centre line and diameter of a pipe, from whatever it is drawn with."""

import math
from itertools import pairwise, product

import numpy as np
from msgspec.structs import replace

from ifc_plumbing.model import geometry
from ifc_plumbing.model.geometry import Mesh, Point, Shape, Tube, dot, minus, moved, path_length, tube_tangents
from ifc_plumbing.readers.shapes.mouths import Mouth, rims_of
from ifc_plumbing.readers.shapes.surfaces import Floats, as_point, edges_of, welded

_ROUNDNESS = 0.03
_STRAY_M = 0.1
_SLENDER = 2.0  # times as long as wide, for a body that is not round to pass for a pipe


def centre_line(shape: Shape) -> Tube | None:
    """A pipe's shape as a tube with its length. The diameter is 0 where the shape is only a line, or is not round."""
    pieces = list(shape.tubes)
    if shape.meshes:
        whole = _straight(np.concatenate([mesh.points for mesh in shape.meshes]))
        found = [whole] if whole else [_of_mesh(welded(mesh)) for mesh in shape.meshes]
        if not all(found):
            mesh = welded(*shape.meshes)
            found = [_of_mesh(mesh) or _slender(mesh.points)]
        pieces += filter(None, found)
    if not pieces:
        return None
    tube = pieces[0] if len(pieces) == 1 else _chained(pieces)
    length = tube.length_m or path_length(tube.path)
    return Tube(tube.path, tube.outer_m, tube.inner_m, tube.tangents, length, tube.partial) if length > 0 else None


def _straight(points: Floats) -> Tube | None:
    """A cylinder, solid or hollow, whose corners all lie in its two end faces. Most meshed pipes are one."""
    middle = points.mean(axis=0)
    offsets = points - middle
    axes = np.linalg.eigh(offsets.T @ offsets)[1]
    local = offsets @ axes
    for axis in (2, 0):  # a nipple is shorter than it is wide
        along = local[:, axis]
        low, high = along.min(), along.max()
        radii = np.hypot(local[:, 1], local[:, 2 - axis])
        radius = radii.max()
        outer = radii > (1 - _ROUNDNESS) * radius
        bore = radii[~outer & (radii > 0.2 * radius)]
        if high - low < 1e-6 or radius < 1e-6 or outer.sum() < 12 or np.ptp(radii[outer]) > 0.005 * radius:
            continue
        if (np.minimum(along - low, high - along) > 0.01 * min(radius, high - low)).any():
            continue
        if len(bore) and np.ptp(bore) > _ROUNDNESS * radius:
            continue
        path = (as_point(middle + axes[:, axis] * low), as_point(middle + axes[:, axis] * high))
        return Tube(path, 2 * float(radii[outer].mean()), 2 * float(bore.mean()) if len(bore) else None)
    return None


def _of_mesh(mesh: Mesh) -> Tube | None:
    rims = rims_of(mesh)
    if len(rims) < 2:
        return _straight(mesh.points) or _mitred(mesh.points)
    first = max(rims, key=lambda rim: math.dist(rim.centre, rims[0].centre))
    last = max(rims, key=lambda rim: math.dist(rim.centre, first.centre))
    chord = geometry.toward(first.centre, last.centre)
    if chord is None:
        return None
    offsets = mesh.points - first.centre
    along = offsets @ chord
    aside = np.linalg.norm(offsets - np.outer(along, chord), axis=1)
    if aside.max() < 0.55 * max(rim.outer_m for rim in rims):
        barrel = min(first, last, key=lambda rim: rim.outer_m)  # the other end may be a socket
        tips = (moved(first.centre, chord, float(along.min())), moved(first.centre, chord, float(along.max())))
        return Tube(tips, barrel.outer_m, barrel.inner_m)
    return _curved(mesh, first, last)


def _curved(mesh: Mesh, first: Mouth, last: Mouth) -> Tube | None:
    """Follows the mesh ring by ring from one rim to the other. The rings' centres are the centre line."""
    start, stop, _ = edges_of(mesh)
    offsets = mesh.points - first.centre
    ring = (np.abs(offsets @ first.direction) < 0.02 * first.outer_m) & (
        np.linalg.norm(offsets, axis=1) < 0.52 * first.outer_m
    )
    passed, path = ring.copy(), [first.centre]
    while True:
        reached = np.zeros_like(ring)
        reached[stop[ring[start]]] = reached[start[ring[stop]]] = True
        ring = reached & ~passed
        if not ring.any():
            break
        passed |= ring
        corners = mesh.points[ring]
        centre = corners.mean(axis=0)
        if len(corners) > 3 and np.linalg.norm(corners - centre, axis=1).max() < first.outer_m:
            path.append(as_point(centre))
    path = [point for point in path if math.dist(point, last.centre) > 0.1 * last.outer_m] + [last.centre]
    if len(path) < 3:
        return None
    tangents = (_facing(first, minus(path[0], path[1])), _facing(last, minus(path[-1], path[-2])))
    return Tube(tuple(path), first.outer_m, first.inner_m, tangents, partial=_strays(mesh.points, path, first.outer_m))


def _facing(rim: Mouth, outward: Point) -> Point:
    return rim.direction if dot(rim.direction, outward) > 0 else geometry.times(rim.direction, -1)


def _mitred(points: Floats) -> Tube | None:
    """A straight round pipe whose ends are cut aslant, so that it has no rims."""
    tube = _slender(points)
    if tube is None:
        return None
    axis = np.subtract(tube.path[1], tube.path[0]) / path_length(tube.path)
    along = (points - tube.path[0]) @ axis
    halves = [points[along < along.mean()], points[along >= along.mean()]]
    first, last = ((half.min(axis=0) + half.max(axis=0)) / 2 for half in halves)
    axis = (last - first) / np.linalg.norm(last - first)
    radii = np.linalg.norm(np.cross(points - first, axis), axis=1)
    outer = radii > 0.9 * radii.max()
    if outer.sum() < 12 or np.ptp(radii[outer]) > _ROUNDNESS * radii.max():
        return None
    return Tube((as_point(first), as_point(last)), 2 * float(radii[outer].mean()))


def _slender(points: Floats) -> Tube | None:
    """The long axis of a body that is not known to be round."""
    middle = points.mean(axis=0)
    axes = np.linalg.eigh((points - middle).T @ (points - middle))[1]
    local = (points - middle) @ axes
    low, high = local.min(axis=0), local.max(axis=0)
    thin, wide, long = high - low
    if long < _SLENDER * wide or wide > 4 * thin or not long:
        return None
    centre = middle + axes @ ((low + high) / 2)
    return Tube((as_point(centre - axes[:, 2] * long / 2), as_point(centre + axes[:, 2] * long / 2)), 0.0)


def _chained(pieces: list[Tube]) -> Tube:
    """The longest piece, continued by those that go on from its tips. Sleeves, bores and insulation are left out."""
    lengths = {id(piece): piece.length_m or path_length(piece.path) for piece in pieces}
    # Of two that are equally long, the wider is the insulation or the narrower the bore: a wall tells which.
    pieces = sorted(pieces, key=lambda piece: (-round(lengths[id(piece)], 4), not piece.outer_m, piece.outer_m))
    partial, main = any(piece.partial for piece in pieces), pieces.pop(0)
    twin = pieces[0]
    if abs(lengths[id(twin)] - lengths[id(main)]) < 1e-4 and main.outer_m < twin.outer_m < 1.45 * main.outer_m:
        main = replace(main, outer_m=twin.outer_m, inner_m=main.outer_m)
    paths = list(main.path)
    tangents, length = list(tube_tangents(main)), main.length_m or path_length(main.path)
    for side in (1, 0):
        while found := _continuation(paths[-1], tangents[side], pieces, main.outer_m):
            piece, near = found
            pieces.remove(piece)
            onward = piece.path[::-1] if near else piece.path
            length += lengths[id(piece)] + dot(minus(onward[0], paths[-1]), tangents[side])
            paths += onward[1:]
            tangents[side] = tube_tangents(piece)[1 - near]
        paths.reverse()
    partial |= any(_strays(np.array(piece.path), paths, main.outer_m + piece.outer_m) for piece in pieces)
    return Tube(tuple(paths), main.outer_m, main.inner_m, (tangents[0], tangents[1]), length, partial)


def _strays(points: Floats, path: list[Point], diameter_m: float) -> bool:
    """Whether any of a body's points is farther from the path than a sleeve or a socket would be."""
    for start, stop in pairwise(np.array(path)):
        way, offsets = stop - start, points - start
        along = np.clip(offsets @ way / (way @ way or 1.0), 0.0, 1.0)
        points = points[np.linalg.norm(offsets - np.outer(along, way), axis=1) > _STRAY_M + diameter_m]
    return len(points) > 0


def _continuation(tip: Point, outward: Point, pieces: list[Tube], diameter_m: float) -> tuple[Tube, int] | None:
    reach = max(diameter_m, 0.002)
    options = [
        (gap, index, near)
        for (index, piece), near in product(enumerate(pieces), (0, 1))
        if (gap := math.dist(piece.path[-near], tip)) < reach
        and dot(tube_tangents(piece)[near], outward) < 0.5
        and dot(minus(piece.path[near - 1], tip), outward) > -reach - path_length(piece.path) * (len(piece.path) > 2)
        and math.dist(piece.path[near - 1], tip) > gap
    ]
    if not options:
        return None
    _, index, near = min(options)
    return pieces[index], near
