"""Openings that meet face to face: on one axis, looking at each other, touching or one inside the other."""

import math
from typing import NamedTuple

import numpy as np

from ifc_plumbing.model.geometry import ORIGIN
from ifc_plumbing.readers.shapes.surfaces import Floats, Ints
from ifc_plumbing.topology.joining.jointing import Jointing, Opening, ways_of
from ifc_plumbing.topology.joining.nearby import as_array, within
from ifc_plumbing.topology.joining.openings import IN_LINE

_TIP, _PORT, _MOUTH, _FACE = range(4)
_ALIGNED = math.cos(math.radians(20))
_FLUSH_M = 0.0015
_SOCKET_M = 0.03  # a socket is at most this deep, plus three diameters


Meeting = tuple[Opening, Opening, float]  # with their gap along the axis, negative where one is inside the other


class Meetings(NamedTuple):
    """Openings that meet, in the order to try them: a short pipe hides between two fittings, and two in a coupling."""

    pipe_at_part: list[Meeting]
    pipe_in_part: list[Meeting]
    pipe_to_pipe: list[Meeting]
    part_to_part: list[Meeting]
    unsure: list[Meeting]  # not quite touching, or with an unrecognised thing, which may be a fitting's insulation


class _Table(NamedTuple):
    """Openings, a row each."""

    places: Floats
    directions: Floats
    diameters: Floats
    depths: Floats
    owners: Ints
    kinds: Ints  # _TIP, _PORT, _MOUTH or _FACE

    def rows(self, which: Ints) -> "_Table":
        places, directions, diameters, depths, owners, kinds = self
        return _Table(places[which], directions[which], diameters[which], depths[which], owners[which], kinds[which])

    def sockets(self) -> Floats:
        """How far in something may be drawn. A pipe has no socket, but two may be drawn a little into each other."""
        deepest = np.where(self.kinds == _TIP, self.diameters / 2, _SOCKET_M + 3 * self.diameters)
        return np.fmin(self.depths, deepest, dtype=np.float64)


def find_meetings(jointing: Jointing, openings: list[Opening], tolerance_m: float) -> Meetings:
    kinds = {"tip": _TIP, "port": _PORT, "mouth": _MOUTH, "face": _FACE}
    table = _Table(
        as_array([opening.position for opening in openings]),
        as_array([opening.direction or ORIGIN for opening in openings]),
        np.array([opening.diameter_m for opening in openings], np.float64),
        np.array([opening.depth_m for opening in openings], np.float64),
        np.array([opening.element for opening in openings], np.int64),
        np.array([kinds[opening.kind] for opening in openings], np.int64),
    )
    reaches = table.sockets() + tolerance_m
    a, b = within(table.places, reaches, table.places)
    once = (reaches[a] > reaches[b]) | ((reaches[a] == reaches[b]) & (a < b))
    kept = once & (table.owners[a] != table.owners[b])
    a, b = a[kept], b[kept]
    met, gaps, aside = _measure(table.rows(a), table.rows(b), tolerance_m)
    a, b, gaps, aside = a[met], b[met], gaps[met], aside[met]
    flush = np.abs(gaps) <= _FLUSH_M
    tips = (table.kinds[a] == _TIP).astype(np.int64) + (table.kinds[b] == _TIP)
    unknown = np.array([jointing.elements[opening.element].kind == "unknown" for opening in openings], bool)
    stages = np.select([(gaps > _FLUSH_M) | unknown[a] | unknown[b], tips == 0, tips == 2, flush], [4, 3, 2, 0], 1)
    # Flush before all else, then the outermost of nested sockets. Between equals, a stray part that is drawn inside
    # a fitting loses to the fitting, which meets more. Rounding keeps noise from deciding a tie.
    closeness = np.round(np.where(flush, -1e3, gaps) + aside, 3)
    owners = table.owners[a], table.owners[b]
    busy = np.bincount(np.concatenate(owners))
    guessed = (table.kinds[a] == _FACE) | (table.kinds[b] == _FACE)
    order = np.lexsort((np.round(np.abs(gaps), 4), -busy[owners[0]] - busy[owners[1]], guessed, closeness))
    meetings = Meetings([], [], [], [], [])
    for stage, i, j, gap in zip(*(column[order].tolist() for column in (stages, a, b, gaps)), strict=True):
        meetings[stage].append((openings[i], openings[j], gap))
    return meetings


def _measure(a: _Table, b: _Table, tolerance_m: float) -> tuple[Ints, Floats, Floats]:
    """The pairs that meet; and for all pairs the gap along the axis, and how far they are off it."""
    offsets = b.places - a.places
    distances = np.linalg.norm(offsets, axis=1)
    cosines = (a.directions * b.directions).sum(axis=1)
    gaps = (offsets * np.where((b.kinds < a.kinds)[:, None], -b.directions, a.directions)).sum(axis=1)
    aside = np.sqrt(np.maximum(distances**2 - gaps**2, 0))
    radii = np.minimum(a.diameters, b.diameters) / 2
    deepest = np.minimum(np.maximum(a.sockets(), b.sockets()), np.minimum(a.depths, b.depths)) - 1e-4
    in_line = (cosines < -_ALIGNED) & (aside <= np.clip(radii, tolerance_m / 5, tolerance_m))
    in_line &= (gaps <= tolerance_m) & (-gaps <= np.maximum(deepest, _FLUSH_M))
    # Pipes drawn without fittings meet at any angle, and the direction of a port is often unknown or wrong.
    mitred = (a.kinds == _TIP) & (b.kinds == _TIP) & (np.abs(cosines) < _ALIGNED)
    loose = ~in_line & (distances <= tolerance_m) & (mitred | (a.kinds == _PORT) | (b.kinds == _PORT))
    return np.flatnonzero(in_line | loose), np.where(loose, distances, gaps), aside


def join_meetings(jointing: Jointing, meetings: list[Meeting]) -> None:
    for a, b, gap_m in meetings:
        if not (a.taken or b.taken) and (a.kind == "tip" or b.kind == "tip" or _parts_belong(jointing, a, b)):
            jointing.join(a, b, gap_m)


def _parts_belong(jointing: Jointing, a: Opening, b: Opening) -> bool:
    """Whether two parts that touch carry water. A tank comes with loose ones, and blocks may lie side by side."""
    first, second = jointing.elements[a.element], jointing.elements[b.element]
    if first.kind not in IN_LINE or second.kind not in IN_LINE:
        carriers = (o.element for o, e in ((a, first), (b, second)) if e.kind in IN_LINE or e.kind == "unknown")
        return any(map(jointing.is_piped, carriers))
    if a.kind != "face" or b.kind != "face":
        return True
    return all(jointing.joints_at[o.element] < ways_of(e) for o, e in ((a, first), (b, second)))
