"""The points, edges and flat patches of a shape."""

import numpy as np
from numpy.typing import NDArray

from ifc_plumbing.model.geometry import Box, Mesh, Point, Shape, Tube

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
_WELD_M = 2e-6


def as_point(values: Floats) -> Point:
    x, y, z = values.tolist()
    return (x, y, z)


def shape_box(shape: Shape) -> Box:
    points = np.concatenate([*(mesh.points for mesh in shape.meshes), *map(_extremes, shape.tubes)])
    return as_point(points.min(axis=0)), as_point(points.max(axis=0))


def _extremes(tube: Tube) -> Floats:
    path = np.array(tube.path)
    along = np.gradient(path, axis=0)
    along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1e-12)
    reach = tube.outer_m / 2 * np.sqrt(np.maximum(1 - along**2, 0))
    return np.concatenate([path - reach, path + reach])


def welded(*meshes: Mesh) -> Mesh:
    """The meshes as one, in which points that coincide are one point and all points are used."""
    offsets = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    corners = np.concatenate([mesh.corners + offset for mesh, offset in zip(meshes, offsets, strict=False)])
    used, corners = np.unique(corners, return_inverse=True)
    points = np.concatenate([mesh.points for mesh in meshes])[used]
    cells = np.floor((points - points[0]) / _WELD_M + 0.37).astype(np.int64)  # off the round figures that models use
    order = np.lexsort(cells.T)
    fresh = np.append(True, np.diff(cells[order], axis=0).any(axis=1))
    index = np.empty(len(points), np.int64)
    index[order] = np.cumsum(fresh) - 1
    return Mesh(points[order[fresh]], index[corners], np.concatenate([mesh.sizes for mesh in meshes]))


def edges_of(mesh: Mesh) -> tuple[Ints, Ints, Ints]:
    """Each side of each polygon: its first point, its second point, and its polygon."""
    stops = np.cumsum(mesh.sizes)
    following = np.arange(1, len(mesh.corners) + 1)
    following[stops - 1] = stops - mesh.sizes
    return mesh.corners, mesh.corners[following], np.repeat(np.arange(len(stops)), mesh.sizes)


def components(count: int, a: Ints, b: Ints) -> Ints:
    """For each of `count` nodes, the lowest node that the edges a-b connect it to.

    scipy's routine takes longer to import, and to call on a small mesh, than this takes to run.

    >>> components(5, np.array([4, 1]), np.array([1, 3])).tolist()
    [0, 1, 2, 1, 1]
    """
    root = np.arange(count)
    while (apart := root[a] != root[b]).any():
        a, b = a[apart], b[apart]
        np.minimum.at(root, np.maximum(root[a], root[b]), np.minimum(root[a], root[b]))
        while ((jumped := root[root]) != root).any():
            root = jumped
    return root


def outlines(mesh: Mesh, fewest: int) -> list[Floats]:
    """The corners of each flat patch of a welded mesh, and of each hole in it, that has at least `fewest`."""
    start, stop, polygon = edges_of(mesh)
    count = len(mesh.points)
    points = mesh.points - mesh.points[0]
    normals = np.add.reduceat(np.cross(points[start], points[stop]), np.cumsum(mesh.sizes) - mesh.sizes)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-18)
    keys = np.minimum(start, stop) * count + np.maximum(start, stop)
    order = np.argsort(keys, kind="stable")
    shared = np.diff(keys[order]) == 0
    left, right = polygon[order[:-1][shared]], polygon[order[1:][shared]]
    flat = np.abs((normals[left] * normals[right]).sum(axis=1)) > 0.9999
    patch = components(len(mesh.sizes), left[flat], right[flat])[polygon]
    alone = order[~(np.append(shared, False) | np.append(False, shared))]
    hole = components(count, start[alone], stop[alone])[start[alone]] + len(mesh.sizes)
    groups, members = np.divmod(np.unique(np.append(patch * count + start, hole * count + start[alone])), count)
    _, firsts, sizes = np.unique(groups, return_index=True, return_counts=True)
    large = sizes >= fewest
    return [mesh.points[members[first : first + size]] for first, size in zip(firsts[large], sizes[large], strict=True)]
