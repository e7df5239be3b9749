"""Branches that enter the side of a pipe, with no fitting or with one that is drawn over the unbroken pipe."""

import math
from collections.abc import Iterator

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import cross, dot, minus, moved, nearest_on_path, times, unit
from ifc_plumbing.model.rulebook import UNBROKEN_PIPE
from ifc_plumbing.topology.joining.joinery import OTHER, Gap, Joinery, Opening

_PARALLEL = math.cos(math.radians(20))


def find_taps(joinery: Joinery, outlets: list[Opening], reach_m: float, tolerance_m: float) -> list[Gap]:
    """Outlets that point at a pipe's axis and stop within `reach_m` of its wall, the nearest first."""
    taps = []
    for outlet, side in _sides_near(joinery, outlets, reach_m):
        if outlet.direction is None or side.direction is None or abs(dot(outlet.direction, side.direction)) > _PARALLEL:
            continue
        normal = unit(cross(outlet.direction, side.direction)) or side.direction
        offset = minus(side.position, outlet.position)
        radius, distance = side.diameter_m / 2, math.hypot(*offset)
        beyond_tip = abs(dot(offset, side.direction)) > tolerance_m / 3
        passes_by = abs(dot(offset, normal)) > max(tolerance_m / 5, radius / 2)
        gone_through = dot(offset, outlet.direction) < -radius
        if distance - radius <= reach_m and not (beyond_tip or passes_by or gone_through):
            side.direction, side.end = times(outlet.direction, -1), _tip_at(joinery, side, tolerance_m / 3)
            taps.append(Gap(max(distance - radius, 0.0), outlet, side))
    return sorted(taps, key=lambda tap: (round(tap.gap_m, 4), joinery.elements[tap.other.element].id))


def _tip_at(joinery: Joinery, side: Opening, near_m: float) -> int | None:
    """The tip of the pipe that a tap is at, if any. Else the whole pipe would seem to carry the branch's water."""
    tips = enumerate(end.position for end in joinery.elements[side.element].ends[:2])
    return next((at for at, tip in tips if tip and math.dist(tip, side.position) <= near_m), None)


def join_taps(joinery: Joinery, outlets: list[Opening], tolerance_m: float) -> None:
    for gap_m, branch, side in find_taps(joinery, outlets, tolerance_m / 3, tolerance_m):
        joinery.join(branch, side, gap_m)


def join_saddles(joinery: Joinery, openings: list[Opening], tolerance_m: float) -> None:
    """Taps an unbroken pipe where a tee is drawn over it. A valve that is drawn so is flagged."""
    mouths = [opening for opening in openings if opening.kind in ("mouth", "face") and joinery.is_free(opening)]
    bypassed = []
    threaded: dict[tuple[int, int], list[tuple[Opening, Opening]]] = {}
    for mouth, side in _sides_near(joinery, mouths, 0.0):
        if _is_on_axis(mouth, side, tolerance_m):
            threaded.setdefault((mouth.element, side.element), []).append((mouth, side))
    for (index, host), pairs in threaded.items():
        part = joinery.elements[index]
        if len(pairs) != 2 or part.kind == "unknown":
            continue
        if part.kind != "fitting" and not joinery.joints_at[index] and joinery.water(host) != OTHER:
            bypassed.append(part)
        elif part.kind == "fitting" and joinery.joints_at[index]:
            (mouth, side), (other, far_side) = pairs
            side.position = mouth.position = moved(side.position, minus(far_side.position, side.position), 0.5)
            side.station_m = ((side.station_m or 0.0) + (far_side.station_m or 0.0)) / 2
            side.direction = next((end.direction for end in joinery.elements[index].ends), None)
            mouth.direction = side.direction and times(side.direction, -1)
            other.taken = joinery.join(mouth, side, 0.0)
    bypassed.sort(key=lambda part: part.id)
    message = Phrase('"{name}" is drawn over a pipe that runs on unbroken, so water passes it by with no loss.{others}')
    joinery.network.notes.add(*UNBROKEN_PIPE.flag_alike(bypassed, message, Phrase("Split the pipe at each of them.")))


def join_overlaps(joinery: Joinery, outlets: list[Opening], tolerance_m: float) -> None:
    """Joins a pipe that runs on into another, as risers drawn storey by storey do, but not one drawn twice."""
    inside: dict[tuple[int, int], list[tuple[Opening, Opening]]] = {}
    for tip, side in _sides_near(joinery, [outlet for outlet in outlets if outlet.kind == "tip"], 0.0):
        if _is_on_axis(tip, side, tolerance_m):
            inside.setdefault((tip.element, side.element), []).append((tip, side))
    single = {pair: found[0] for pair, found in inside.items() if len(found) == 1}
    ids = {(a, b): (joinery.elements[a].id, joinery.elements[b].id) for a, b in single}
    for a, b in sorted(single, key=lambda pair: (pair[::-1] not in single, ids[pair])):
        tip, side = single[a, b]
        met = single[b, a][0] if (b, a) in single else side
        is_onward = met is side or (tip.direction and met.direction and dot(tip.direction, met.direction) < 0)
        if is_onward and joinery.run_of(a) != joinery.run_of(b):
            side.direction = tip.direction and times(tip.direction, -1)
            joinery.join(tip, met, 0.0)


def _is_on_axis(opening: Opening, side: Opening, tolerance_m: float) -> bool:
    along = opening.direction and side.direction and abs(dot(opening.direction, side.direction)) > 0.999
    return bool(along) and math.dist(opening.position, side.position) <= tolerance_m / 5


def side_of(joinery: Joinery, index: int, toward: Opening) -> Opening | None:
    """The point of a pipe's axis that is nearest to an opening, with the direction of the pipe there."""
    pipe = joinery.elements[index].pipe
    if pipe is None or len(pipe.path) < 2:
        return None
    foot, station, direction = nearest_on_path(pipe.path, toward.position)
    return Opening(index, foot, direction, pipe.drawn_m or pipe.outer_m or 0.0, station_m=station)


def _sides_near(joinery: Joinery, openings: list[Opening], reach_m: float) -> Iterator[tuple[Opening, Opening]]:
    for index, at in joinery.boxes.near({"pipe"}, reach_m, [opening.position for opening in openings]):
        opening = openings[at]
        is_other = index != opening.element and not joinery.are_joined(index, opening.element)
        if is_other and joinery.elements[index].subtype != "duplicate" and (side := side_of(joinery, index, opening)):
            yield opening, side
