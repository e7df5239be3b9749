"""Pipes that are drawn from point to point with no fittings: any number may end at one point, at any angle."""

import math

import numpy as np

from ifc_plumbing.model.as_read import Joint
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import Point, dot, midway
from ifc_plumbing.model.rulebook import DUPLICATE
from ifc_plumbing.topology.joining.distances import gap_to_outline
from ifc_plumbing.topology.joining.jointing import OTHER, Jointing, Opening
from ifc_plumbing.topology.joining.nearby import as_array, within
from ifc_plumbing.topology.joining.taps import side_of

_SAME_WAY = math.cos(math.radians(3))


def set_duplicates_aside(jointing: Jointing, openings: list[Opening], near_m: float) -> list[Opening]:
    """Marks and flags pipes drawn twice, and returns the other openings. The copy with ports or the lower id stays."""
    elements = jointing.elements
    loose = sorted({o.element for o in openings if o.kind == "tip" and not jointing.joints_at[o.element]})
    paths = {i: e.pipe.path for i, e in enumerate(elements if loose else ()) if e.pipe and e.pipe.path}
    loose, drawn = [index for index in loose if index in paths], list(paths)
    middles = {index: midway(path[0], path[-1]) for index, path in paths.items()}
    rows, columns = within(
        as_array([middles[index] for index in loose]), np.full(len(loose), near_m), as_array([*middles.values()])
    )
    twins = {}
    for spare, kept in ((loose[row], drawn[at]) for row, at in zip(rows.tolist(), columns.tolist(), strict=True)):
        a, b = elements[spare], elements[kept]
        yields = spare != kept and (jointing.joints_at[kept] or b.id < a.id) and a.system == b.system != "other"
        if yields and _coincide(paths[spare], paths[kept], near_m):
            a.subtype, twins[spare] = "duplicate", b.id
    spares = sorted(twins, key=lambda index: elements[index].id)
    message = Phrase('"{name}" is drawn twice, and carries water only once.{others}')
    remedy = Phrase("Delete one, or leave it out with [[ignore]].")
    for flag in DUPLICATE.flag_alike((elements[index] for index in spares), message, remedy):
        both = dict.fromkeys(each for index in spares for each in (elements[index].id, twins[index]))
        jointing.network.notes.add(DUPLICATE.flag(both, flag.message, remedy))
    return [opening for opening in openings if opening.element not in twins]


def _coincide(first: tuple[Point, ...], second: tuple[Point, ...], near_m: float) -> bool:
    is_long = len(first) == len(second) and math.dist(first[0], first[-1]) > 4 * near_m
    return is_long and any(max(map(math.dist, first, way)) <= near_m for way in (second, second[::-1]))


def join_tips_at_points(jointing: Jointing, tips: list[Opening], near_m: float) -> None:
    """Joins each pipe tip at a point to the widest there. Two that meet as a run or an elbow need none of this."""
    tips = sorted((t for t in tips if t.depth_m > 2 * near_m), key=lambda t: (-t.diameter_m, _id(jointing, t)))
    places = as_array([tip.position for tip in tips])
    around: dict[int, list[int]] = {}
    for row, at in zip(*(side.tolist() for side in within(places, np.full(len(tips), near_m), places)), strict=True):
        if at > row:
            around.setdefault(row, []).append(at)
    for row in sorted(around):
        hub, others = tips[row], [tips[at] for at in sorted(around[row])]
        if hub.taken or (len(others) == 1 and _cosine(hub, others[0]) <= 0):
            continue
        joined_tips = [hub]
        for tip in others:
            hub.taken = False
            is_new_way = all(_cosine(tip, joined) < _SAME_WAY for joined in joined_tips)
            if is_new_way and jointing.join(hub, tip, math.dist(hub.position, tip.position)):
                joined_tips.append(tip)
        hub.taken = len(joined_tips) > 1


def _id(jointing: Jointing, opening: Opening) -> str:
    return jointing.elements[opening.element].id


def _cosine(a: Opening, b: Opening) -> float:
    return dot(a.direction, b.direction) if a.direction and b.direction else 0.0


def join_fixtures_on_runs(jointing: Jointing, near_m: float) -> None:
    """Joins a fixture that has no stub to a pipe that it is placed on, or to a joint of pipes that is inside it."""
    elements = jointing.elements
    dry = {index: box for index in jointing.fixtures if not jointing.joints_at[index] and (box := elements[index].box)}
    if not dry:
        return
    bare = [(j.a, j.a_end) for j in jointing.network.joints if elements[j.a].pipe and elements[j.b].pipe]
    tips = [Opening(index, tip, None, end=end) for index, end in bare if (tip := elements[index].ends[end].position)]
    found = [
        (index, tips[at])
        for index, at in jointing.boxes.near({"fixture"}, near_m, [tip.position for tip in tips])
        if index in dry and gap_to_outline(elements[index], tips[at].position) <= near_m
    ]
    points = [Opening(index, box[0], None) for index, box in dry.items() if box[0] == box[1]]
    for pipe, at in jointing.boxes.near({"pipe"}, near_m, [point.position for point in points]):
        side = side_of(jointing, pipe, points[at])
        if side and math.dist(side.position, points[at].position) <= near_m + side.diameter_m / 2:
            side.direction = None
            found.append((points[at].element, side))
    _join_each_water_once(jointing, found)


def _join_each_water_once(jointing: Jointing, found: list[tuple[int, Opening]]) -> None:
    elements = jointing.elements
    piped_in = {
        elements[fixture].box: elements[fixture].stated.file
        for fixture in jointing.fixtures
        if jointing.joints_at[fixture]
    }
    waters = set()
    for index, place in sorted(found, key=lambda pair: (pair[1].end is None, _id(jointing, pair[1]))):
        fixture, water = elements[index], jointing.water(place.element)
        is_copy = (
            piped_in.get(fixture.box, fixture.stated.file) != fixture.stated.file
        )  # the architect's, of the plumber's
        if water != OTHER and (index, water) not in waters and not is_copy:
            waters.add((index, water))
            inlet = jointing.point_on(index, place)
            ends = jointing.end_for(place, inlet), jointing.end_for(inlet, place)
            jointing.add(Joint(place.element, ends[0], index, ends[1], "geometry"))
