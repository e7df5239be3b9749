"""How far a point is from an element's body."""

import math
from functools import lru_cache

import numpy as np

from ifc_plumbing.model.geometry import Point, Shape, across, cross, dot, gap_to_box, localised, minus, nearest_on_path
from ifc_plumbing.model.network import Element
from ifc_plumbing.readers.shapes import shape_box
from ifc_plumbing.readers.shapes.surfaces import Floats, edges_of

_box_of = lru_cache(maxsize=1024)(shape_box)


def gap_to_outline(element: Element, point: Point) -> float:
    """The gap to the box that turns with a body, so that the bearing of the building changes nothing."""
    if element.body:
        return gap_to_box(_box_of(element.body.shape), localised(element.body.frame, point))
    return gap_to_box(element.box, point) if element.box else math.inf


def gap_to_surface(element: Element, point: Point) -> float:
    if element.body is None:
        return gap_to_outline(element, point)
    shape, local = element.body.shape, localised(element.body.frame, point)
    gaps = [_gap_to_triangles(_triangles(shape) - local)] if shape.meshes else []
    for tube in shape.tubes:
        foot, _, direction = nearest_on_path(tube.path, local)
        beyond = abs(dot(minus(local, foot), direction))
        aside = math.sqrt(max(math.dist(local, foot) ** 2 - beyond**2, 0.0))
        gaps.append(math.hypot(beyond, max(aside - tube.outer_m / 2, 0.0)))
    return min(gaps)


def surrounds(element: Element, point: Point, axis: Point) -> bool:
    """Whether the body lies on at least three sides of a pipe's tip: round a bore, or as the walls of an open tank."""
    lines = (crossings(element, point, ray) for ray in (across(axis), cross(axis, across(axis))))
    return sum(int((ahead > 0).any()) + int((ahead < 0).any()) for ahead in lines) >= 3


def crossings(element: Element, point: Point, ray: Point) -> Floats:
    """How far along a line, forward or back, it passes through the meshes of a body."""
    if element.body is None or not element.body.shape.meshes:
        return np.empty(0)
    frame = element.body.frame
    corners = _triangles(element.body.shape) - localised(frame, point)
    ray = (dot(ray, frame[0]), dot(ray, frame[1]), dot(ray, frame[2]))
    # The line pierces a triangle where it lies on the same side of all three edges; `turns` are then its weights.
    turns = np.cross(np.roll(corners, 1, axis=1), np.roll(corners, -1, axis=1)) @ ray
    pierced = ((turns >= 0).all(axis=1) | (turns <= 0).all(axis=1)) & (np.abs(turns.sum(axis=1)) > 1e-14)
    return np.asarray((corners[pierced] @ ray * turns[pierced]).sum(axis=1) / turns[pierced].sum(axis=1))


@lru_cache(maxsize=64)
def _triangles(shape: Shape) -> Floats:
    """A shape's polygons as fans of triangles. That closes holes and notches, which only brings the surface nearer."""
    fans = []
    for mesh in shape.meshes:
        start, stop, polygon = edges_of(mesh)
        hub = mesh.corners[np.cumsum(mesh.sizes) - mesh.sizes][polygon]
        fans.append(mesh.points[np.column_stack([hub, start, stop])[(start != hub) & (stop != hub)]])
    return np.concatenate(fans)


def _gap_to_triangles(corners: Floats) -> float:
    """The distance from the origin to the nearest of the triangles."""
    sides = np.roll(corners, -1, axis=1) - corners
    along = -(corners * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=2), 1e-24)
    to_edges = np.linalg.norm(corners + sides * np.clip(along, 0, 1)[..., None], axis=2)
    normals = np.cross(sides[:, 0], sides[:, 1])
    areas = np.linalg.norm(normals, axis=1)
    over = ((np.cross(corners, sides) * normals[:, None]).sum(axis=2) >= 0).all(axis=1) & (areas > 1e-14)
    to_faces = np.abs((corners[over, 0] * normals[over]).sum(axis=1)) / areas[over]
    return float(min(to_edges.min(initial=math.inf), to_faces.min(initial=math.inf)))
