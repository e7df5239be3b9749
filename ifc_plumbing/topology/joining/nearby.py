"""The spatial index: which points lie near which others."""

from collections.abc import Container, Sequence
from itertools import chain

import numpy as np

from ifc_plumbing.model.geometry import Box, Point
from ifc_plumbing.model.network import Element
from ifc_plumbing.readers.shapes.surfaces import Floats, Ints

_FEW_PAIRS = 3_000_000  # comparing this many is quicker than importing a KD-tree
# These keep a model that is heaped at one point from costing the square of its size.
_MOST_NEIGHBOURS = 64
_MOST_BOXES = 16


def as_array(points: Sequence[Point]) -> Floats:
    return np.fromiter(chain.from_iterable(points), np.float64, 3 * len(points)).reshape(-1, 3)


def within(centres: Floats, reaches: Floats, points: Floats) -> tuple[Ints, Ints]:
    """Each centre and point that are no farther apart, along any axis, than the centre's reach."""
    if len(centres) * len(points) <= _FEW_PAIRS:
        near = np.ones((len(centres), len(points)), bool)
        for axis in range(3):
            near &= np.abs(centres[:, axis, None] - points[:, axis]) <= reaches[:, None]
        if near.sum(axis=1).max(initial=0) <= _MOST_NEIGHBOURS:
            rows, columns = np.nonzero(near)
            return rows, columns
    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False)
    found: list[tuple[Ints, Ints]] = []
    asked = np.arange(len(centres))
    for count in (4, 16, _MOST_NEIGHBOURS):
        farthest = np.nextafter(reaches[asked].max(initial=0), np.inf)
        gaps, nearest = tree.query(centres[asked], count, p=np.inf, distance_upper_bound=farthest, workers=-1)
        near = np.asarray(gaps) <= reaches[asked, None]
        more = near[:, -1] & (count < _MOST_NEIGHBOURS)
        rows, columns = np.nonzero(near & ~more[:, None])
        found.append((asked[rows], np.asarray(nearest)[rows, columns]))
        asked = asked[more]
    return np.concatenate([rows for rows, _ in found]), np.concatenate([columns for _, columns in found])


def as_corners(boxes: Sequence[Box]) -> Floats:
    return np.fromiter(chain.from_iterable(chain.from_iterable(boxes)), np.float64, 6 * len(boxes)).reshape(-1, 2, 3)


class Boxes:
    """The boxes of all elements."""

    def __init__(self, elements: list[Element]) -> None:
        self._indices = np.array([index for index, element in enumerate(elements) if element.box], np.int64)
        self._corners = as_corners([element.box for element in elements if element.box])
        self._codes: dict[str, int] = {}
        self._kinds = np.array([self._codes.setdefault(e.kind, len(self._codes)) for e in elements if e.box], np.int64)

    def near(self, kinds: Container[str], margin: float, points: Sequence[Point]) -> list[tuple[int, int]]:
        """Each element of these kinds, and point that is within `margin` of its box."""
        chosen = np.isin(self._kinds, [code for kind, code in self._codes.items() if kind in kinds])
        indices = self._indices[chosen]
        return [(int(indices[row]), at) for row, at in near_boxes(self._corners[chosen], margin, points)]


def near_boxes(corners: Floats, margin: float, points: Sequence[Point]) -> list[tuple[int, int]]:
    """Each box and point that lies in it or within `margin` of it."""
    if not len(corners) or not points:
        return []
    low, high, places = corners[:, 0] - margin, corners[:, 1] + margin, as_array(points)
    if len(corners) * len(points) <= _FEW_PAIRS:
        rows, columns = np.nonzero(((places >= low[:, None]) & (places <= high[:, None])).all(axis=2))
    else:
        rows, columns = _in_boxes(low, high, places)
    # Of the boxes around a point, the smallest are kept.
    order = np.lexsort((rows, (high - low).sum(axis=1)[rows], columns))
    rows, columns = rows[order], columns[order]
    kept = np.arange(len(rows)) - np.searchsorted(columns, columns) < _MOST_BOXES
    return sorted(zip(rows[kept].tolist(), columns[kept].tolist(), strict=True))


def _in_boxes(low: Floats, high: Floats, places: Floats) -> tuple[Ints, Ints]:
    """Each box and point in it. A long box is searched as a row of cubes, or a riser would span the building."""
    sides = high - low
    longest = sides.argmax(axis=1)
    width = np.maximum(np.sort(sides, axis=1)[:, 1], 0.5)
    cubes = np.clip(np.ceil(sides.max(axis=1) / width), 1, 200).astype(np.int64)
    owner = np.repeat(np.arange(len(cubes)), cubes)
    rank = np.arange(len(owner)) - np.repeat(np.cumsum(cubes) - cubes, cubes)
    sides[np.arange(len(cubes)), longest] /= cubes
    centres = low[owner] + sides[owner] / 2
    centres[np.arange(len(owner)), longest[owner]] += rank * sides[owner, longest[owner]]
    rows, columns = within(centres, sides.max(axis=1)[owner] / 2, places)
    rows = owner[rows]
    inside = ((places[columns] >= low[rows]) & (places[columns] <= high[rows])).all(axis=1)
    pairs = np.unique(rows[inside] * len(places) + columns[inside])
    return pairs // len(places), pairs % len(places)
