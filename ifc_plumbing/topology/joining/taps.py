"""Branches that enter the side of a pipe, with no fitting or with one that is drawn over the unbroken pipe."""

import math
from collections.abc import Iterator

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import cross, dot, minus, moved, nearest_on_path, times, unit
from ifc_plumbing.model.rulebook import UNBROKEN_PIPE
from ifc_plumbing.topology.joining.jointing import OTHER, Gap, Jointing, Opening

_PARALLEL = math.cos(math.radians(20))


def find_taps(jointing: Jointing, outlets: list[Opening], reach_m: float, tolerance_m: float) -> list[Gap]:
    """Outlets that point at a pipe's axis and stop within `reach_m` of its wall, the nearest first."""
    taps = []
    for outlet, side in _sides_near(jointing, outlets, reach_m):
        if outlet.direction is None or side.direction is None or abs(dot(outlet.direction, side.direction)) > _PARALLEL:
            continue
        normal = unit(cross(outlet.direction, side.direction)) or side.direction
        offset = minus(side.position, outlet.position)
        radius, distance = side.diameter_m / 2, math.hypot(*offset)
        beyond_tip = abs(dot(offset, side.direction)) > tolerance_m / 3
        passes_by = abs(dot(offset, normal)) > max(tolerance_m / 5, radius / 2)
        gone_through = dot(offset, outlet.direction) < -radius
        if distance - radius <= reach_m and not (beyond_tip or passes_by or gone_through):
            side.direction, side.end = times(outlet.direction, -1), _tip_at(jointing, side, tolerance_m / 3)
            taps.append(Gap(max(distance - radius, 0.0), outlet, side))
    return sorted(taps, key=lambda tap: (round(tap.gap_m, 4), jointing.elements[tap.other.element].id))


def _tip_at(jointing: Jointing, side: Opening, near_m: float) -> int | None:
    """The tip of the pipe that a tap is at, if any. Else the whole pipe would seem to carry the branch's water."""
    tips = enumerate(end.position for end in jointing.elements[side.element].ends[:2])
    return next((at for at, tip in tips if tip and math.dist(tip, side.position) <= near_m), None)


def join_taps(jointing: Jointing, outlets: list[Opening], tolerance_m: float) -> None:
    for gap_m, branch, side in find_taps(jointing, outlets, tolerance_m / 3, tolerance_m):
        jointing.join(branch, side, gap_m)


def join_saddles(jointing: Jointing, openings: list[Opening], tolerance_m: float) -> None:
    """Taps an unbroken pipe where a tee is drawn over it. A valve that is drawn so is flagged."""
    mouths = [opening for opening in openings if opening.kind in ("mouth", "face") and jointing.is_free(opening)]
    bypassed = []
    threaded: dict[tuple[int, int], list[tuple[Opening, Opening]]] = {}
    for mouth, side in _sides_near(jointing, mouths, 0.0):
        if _is_on_axis(mouth, side, tolerance_m):
            threaded.setdefault((mouth.element, side.element), []).append((mouth, side))
    for (index, host), pairs in threaded.items():
        part = jointing.elements[index]
        if len(pairs) != 2 or part.kind == "unknown":
            continue
        if part.kind != "fitting" and not jointing.joints_at[index] and jointing.water(host) != OTHER:
            bypassed.append(part)
        elif part.kind == "fitting" and jointing.joints_at[index]:
            (mouth, side), (other, far_side) = pairs
            side.position = mouth.position = moved(side.position, minus(far_side.position, side.position), 0.5)
            side.station_m = ((side.station_m or 0.0) + (far_side.station_m or 0.0)) / 2
            side.direction = next((end.direction for end in jointing.elements[index].ends), None)
            mouth.direction = side.direction and times(side.direction, -1)
            other.taken = jointing.join(mouth, side, 0.0)
    bypassed.sort(key=lambda part: part.id)
    message = Phrase('"{name}" is drawn over a pipe that runs on unbroken, so water passes it by with no loss.{others}')
    jointing.network.notes.add(*UNBROKEN_PIPE.flag_alike(bypassed, message, Phrase("Split the pipe at each of them.")))


def join_overlaps(jointing: Jointing, outlets: list[Opening], tolerance_m: float) -> None:
    """Joins a pipe that runs on into another, as risers drawn storey by storey do, but not one drawn twice."""
    inside: dict[tuple[int, int], list[tuple[Opening, Opening]]] = {}
    for tip, side in _sides_near(jointing, [outlet for outlet in outlets if outlet.kind == "tip"], 0.0):
        if _is_on_axis(tip, side, tolerance_m):
            inside.setdefault((tip.element, side.element), []).append((tip, side))
    single = {pair: found[0] for pair, found in inside.items() if len(found) == 1}
    ids = {(a, b): (jointing.elements[a].id, jointing.elements[b].id) for a, b in single}
    for a, b in sorted(single, key=lambda pair: (pair[::-1] not in single, ids[pair])):
        tip, side = single[a, b]
        met = single[b, a][0] if (b, a) in single else side
        is_onward = met is side or (tip.direction and met.direction and dot(tip.direction, met.direction) < 0)
        if is_onward and jointing.run_of(a) != jointing.run_of(b):
            side.direction = tip.direction and times(tip.direction, -1)
            jointing.join(tip, met, 0.0)


def _is_on_axis(opening: Opening, side: Opening, tolerance_m: float) -> bool:
    along = opening.direction and side.direction and abs(dot(opening.direction, side.direction)) > 0.999
    return bool(along) and math.dist(opening.position, side.position) <= tolerance_m / 5


def side_of(jointing: Jointing, index: int, toward: Opening) -> Opening | None:
    """The point of a pipe's axis that is nearest to an opening, with the direction of the pipe there."""
    pipe = jointing.elements[index].pipe
    if pipe is None or len(pipe.path) < 2:
        return None
    foot, station, direction = nearest_on_path(pipe.path, toward.position)
    return Opening(index, foot, direction, pipe.drawn_m or pipe.outer_m or 0.0, station_m=station)


def _sides_near(jointing: Jointing, openings: list[Opening], reach_m: float) -> Iterator[tuple[Opening, Opening]]:
    for index, at in jointing.boxes.near({"pipe"}, reach_m, [opening.position for opening in openings]):
        opening = openings[at]
        is_other = index != opening.element and not jointing.are_joined(index, opening.element)
        if is_other and jointing.elements[index].subtype != "duplicate" and (side := side_of(jointing, index, opening)):
            yield opening, side
