"""Pipework that ends at or inside a body where no mouth is drawn: a heater, a tank, a fitting that is a plain block."""

import math
from collections.abc import Container

from ifc_plumbing.model.geometry import WORLD, dot, minus, moved
from ifc_plumbing.model.network import Element
from ifc_plumbing.readers.shapes import centre_line
from ifc_plumbing.topology.joining.distances import crossings, gap_to_outline, gap_to_surface, surrounds
from ifc_plumbing.topology.joining.jointing import Jointing, Opening, ways_of
from ifc_plumbing.topology.joining.openings import IN_LINE, VESSELS

_BODILESS_REACH = 10  # tolerances, from the placement of a part that has no body to the pipes that point at it
_FLANGE_M = 0.15
_SLEEVE_M = 0.08
_LARGEST_CASING_M = 3.5  # a larger unrecognised thing is a room or a shaft, which pipes end in without joining it


def join_bodies(
    jointing: Jointing, outlets: list[Opening], kinds: Container[str], tolerance_m: float, *, inside: bool = True
) -> None:
    """Joins outlets to the bodies that they end at or `inside`. Without that, furniture is passed over too."""
    contacts = []
    for index, at in jointing.boxes.near(kinds, _BODILESS_REACH * tolerance_m, [outlet.position for outlet in outlets]):
        element, outlet = jointing.elements[index], outlets[at]
        is_joined = element.kind in IN_LINE and jointing.are_joined(index, outlet.element)
        if index == outlet.element or is_joined or (not inside and _is_furnishing(element)):
            continue
        if element.box and (gap := _contact(element, outlet, tolerance_m, inside)) is not None:
            contacts.append(((round(gap, 3), element.kind == "other", -math.dist(*element.box), element.id), at, index))
    for (gap, *_), at, index in sorted(contacts):
        element, outlet = jointing.elements[index], outlets[at]
        is_whole = element.kind in IN_LINE and jointing.joints_at[index] >= ways_of(element)
        if not outlet.taken and not (is_whole and outlet.kind != "tip") and not _doubles(jointing, index, outlet):
            jointing.join(outlet, jointing.point_on(index, outlet), gap)


def join_bodiless_plant(jointing: Jointing, outlets: list[Opening], reach_m: float) -> None:
    """Joins a heater, tank or pump that has only a placement to the pipes that stop where its body would be."""
    found = []
    for index, at in jointing.boxes.near(VESSELS | {"pump"}, reach_m, [outlet.position for outlet in outlets]):
        element, outlet = jointing.elements[index], outlets[at]
        if element.box and element.box[0] == element.box[1]:
            found.append((round(math.dist(element.box[0], outlet.position), 3), element.id, index, at))
    for gap, _, index, at in sorted(found):
        if gap <= reach_m and not outlets[at].taken and not jointing.are_joined(index, outlets[at].element):
            jointing.join(outlets[at], jointing.point_on(index, outlets[at]), gap)


def _contact(element: Element, outlet: Opening, tolerance_m: float, inside: bool) -> float | None:
    """The gap between an outlet and a body that it ends at, or None. It may stop short by more than it may miss."""
    tip, ahead = outlet.position, outlet.direction
    if element.box is None or element.box[0] == element.box[1]:
        return _aim(outlet, element, tolerance_m)
    further = moved(tip, ahead, 2 * tolerance_m / 3) if ahead else tip
    aside_m = max(tolerance_m / 3, min(outlet.diameter_m / 2, 2 * tolerance_m / 3))
    if gap_to_outline(element, tip) > tolerance_m or _is_sleeve(element, outlet):
        return None
    gap = gap_to_surface(element, tip)
    if gap <= aside_m or (gap <= tolerance_m and gap_to_surface(element, further) <= tolerance_m / 3):
        return gap
    if element.kind == "tank" and _under_overhang(element, outlet, gap):
        return 0.0
    is_casing = element.kind not in ("unknown", "other") or math.dist(*element.box) < _LARGEST_CASING_M
    return 0.0 if inside and is_casing and ahead and surrounds(element, further, ahead) else None


def _is_furnishing(element: Element) -> bool:
    category = element.stated.category
    return category.startswith("IfcFurni") or (element.kind == "other" and category.endswith("Proxy"))


def _is_sleeve(element: Element, outlet: Opening) -> bool:
    """Whether a proxy is insulation or a sleeve: slim, and around the pipe rather than beyond it."""
    if element.kind not in ("unknown", "other") or element.body is None or outlet.direction is None:
        return False
    if gap_to_outline(element, moved(outlet.position, outlet.direction, -_SLEEVE_M)):
        return False
    shape = element.body.shape
    line = centre_line(shape) if len(shape.tubes) + len(shape.meshes) == 1 else None
    return line is not None and 0 < line.outer_m < outlet.diameter_m + 2 * _SLEEVE_M


def _under_overhang(tank: Element, outlet: Opening, gap_m: float) -> bool:
    """Whether an outlet ends under the rim of a tapered tank, whose flanges stand off its wall."""
    if outlet.direction is None or abs(outlet.direction[2]) > 0.1 or gap_m > _FLANGE_M:
        return False
    above = crossings(tank, outlet.position, WORLD[2])
    approaches = gap_to_surface(tank, moved(outlet.position, outlet.direction, gap_m / 2)) < 0.75 * gap_m
    return bool(approaches and len(above) and above.min() > 0)


def _aim(outlet: Opening, element: Element, tolerance_m: float) -> float | None:
    """The distance to a part that has only a placement, if the outlet points at it."""
    if element.box is None or outlet.direction is None:
        return None
    offset = minus(element.box[0], outlet.position)
    ahead = dot(offset, outlet.direction)
    aside = math.hypot(*moved(offset, outlet.direction, -ahead))
    return (
        max(ahead, 0.0) if aside <= tolerance_m / 3 and -tolerance_m <= ahead <= _BODILESS_REACH * tolerance_m else None
    )


def _doubles(jointing: Jointing, index: int, outlet: Opening) -> bool:
    """Whether something is joined to the body there already, so that this is a pipe drawn twice."""
    for at, end in enumerate(jointing.elements[index].ends):
        if (index, at) in jointing.joined and end.position and end.direction and outlet.direction:
            offset = minus(outlet.position, end.position)
            aside = math.hypot(*moved(offset, end.direction, -dot(offset, end.direction)))
            if dot(end.direction, outlet.direction) < -0.99 and aside < outlet.diameter_m / 2:
                return True
    return False
