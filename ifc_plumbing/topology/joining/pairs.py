"""Joints that the user asks for."""

import math
from collections.abc import Iterable
from itertools import product

from ifc_plumbing.model.geometry import ORIGIN, minus, moved
from ifc_plumbing.model.network import End, Joint, Network
from ifc_plumbing.topology.joining.jointing import Jointing, Opening
from ifc_plumbing.topology.joining.openings import IN_LINE, Mouths, given_openings, mouth_openings
from ifc_plumbing.topology.joining.taps import side_of

_TIP_PREFERRED_M = 0.1


def join_pairs(network: Network, pairs: Iterable[tuple[int, int]]) -> None:
    """Joins each two elements where they come nearest: at free ends, or else at a new tap or a new end."""
    jointing, mouths = Jointing(network), Mouths()
    for a, b in pairs:
        if a == b or jointing.are_joined(a, b):
            continue
        first, second = _openings(jointing, a, mouths), _openings(jointing, b, mouths)
        options = [(0.0, here, there) for here, there in product(first, second)]
        for own, index in ((first, b), (second, a)):
            options += ((*_elsewhere(jointing, index, opening, bool(options)), opening) for opening in own)
        if options:
            _, here, there = min(options, key=lambda o: o[0] + math.dist(o[1].position, o[2].position))
            ends = jointing.end_for(here, there), jointing.end_for(there, here)
            gap_m = math.dist(here.position, there.position)
            jointing.add(Joint(here.element, ends[0], there.element, ends[1], "user", gap_m))
        else:
            jointing.add(Joint(a, _any_end(jointing, a), b, _any_end(jointing, b), "user"))


def _openings(jointing: Jointing, index: int, mouths: Mouths) -> list[Opening]:
    drawn = mouth_openings(jointing, index, mouths) if jointing.elements[index].kind in IN_LINE else []
    covered = {opening.end for opening in drawn}
    return drawn + [opening for opening in given_openings(jointing, index) if opening.end not in covered]


def _elsewhere(jointing: Jointing, index: int, toward: Opening, has_ends: bool) -> tuple[float, Opening]:
    """A new end of an element for `toward` to meet, and what choosing it costs beyond the distance to it."""
    if side := side_of(jointing, index, toward):
        side.direction = None
        return _TIP_PREFERRED_M, side
    element = jointing.elements[index]
    if element.pipe:
        return math.inf if has_ends else 0.0, Opening(index, toward.position, None, end=_any_end(jointing, index))
    middle = moved(element.box[0], minus(element.box[1], element.box[0]), 0.5) if element.box else ORIGIN
    cost = math.dist(middle, toward.position) + (1e6 if has_ends else 0.0)
    return cost, jointing.point_on(index, toward)


def _any_end(jointing: Jointing, index: int) -> int:
    ends = jointing.elements[index].ends
    free = next((at for at in range(len(ends)) if (index, at) not in jointing.joined), len(ends))
    ends += [End(None)] * (free == len(ends))
    return free
