"""Joints that the user asks for."""

import math
from collections.abc import Iterable
from itertools import product

from ifc_plumbing.model.geometry import ORIGIN, minus, moved
from ifc_plumbing.model.network import End, Joint, Network
from ifc_plumbing.topology.joining.joinery import Joinery, Opening
from ifc_plumbing.topology.joining.openings import IN_LINE, Mouths, given_openings, mouth_openings
from ifc_plumbing.topology.joining.taps import side_of

_TIP_PREFERRED_M = 0.1


def join_pairs(network: Network, pairs: Iterable[tuple[int, int]]) -> None:
    """Joins each two elements where they come nearest: at free ends, or else at a new tap or a new end."""
    joinery, mouths = Joinery(network), Mouths()
    for a, b in pairs:
        if a == b or joinery.are_joined(a, b):
            continue
        first, second = _openings(joinery, a, mouths), _openings(joinery, b, mouths)
        options = [(0.0, here, there) for here, there in product(first, second)]
        for own, index in ((first, b), (second, a)):
            options += ((*_elsewhere(joinery, index, opening, bool(options)), opening) for opening in own)
        if options:
            _, here, there = min(options, key=lambda o: o[0] + math.dist(o[1].position, o[2].position))
            ends = joinery.end_for(here, there), joinery.end_for(there, here)
            gap_m = math.dist(here.position, there.position)
            joinery.add(Joint(here.element, ends[0], there.element, ends[1], "user", gap_m))
        else:
            joinery.add(Joint(a, _any_end(joinery, a), b, _any_end(joinery, b), "user"))


def _openings(joinery: Joinery, index: int, mouths: Mouths) -> list[Opening]:
    drawn = mouth_openings(joinery, index, mouths) if joinery.elements[index].kind in IN_LINE else []
    covered = {opening.end for opening in drawn}
    return drawn + [opening for opening in given_openings(joinery, index) if opening.end not in covered]


def _elsewhere(joinery: Joinery, index: int, toward: Opening, has_ends: bool) -> tuple[float, Opening]:
    """A new end of an element for `toward` to meet, and what choosing it costs beyond the distance to it."""
    if side := side_of(joinery, index, toward):
        side.direction = None
        return _TIP_PREFERRED_M, side
    element = joinery.elements[index]
    if element.pipe:
        return math.inf if has_ends else 0.0, Opening(index, toward.position, None, end=_any_end(joinery, index))
    middle = moved(element.box[0], minus(element.box[1], element.box[0]), 0.5) if element.box else ORIGIN
    cost = math.dist(middle, toward.position) + (1e6 if has_ends else 0.0)
    return cost, joinery.point_on(index, toward)


def _any_end(joinery: Joinery, index: int) -> int:
    ends = joinery.elements[index].ends
    free = next((at for at in range(len(ends)) if (index, at) not in joinery.joined), len(ends))
    ends += [End(None)] * (free == len(ends))
    return free
