"""The free ends of pipes, the free ports, and the mouths of bodies that lack joints."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from operator import itemgetter

from msgspec.structs import replace

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import WORLD, Body, Shape, dot, minus, moved, placed, times, turned
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.network import End, Network
from ifc_plumbing.model.rulebook import HEAPED_ELEMENTS
from ifc_plumbing.readers.shapes import Mouth, find_mouths, shape_box
from ifc_plumbing.topology.joining.jointing import ONE_WATER, Jointing, Opening, ways_of

IN_LINE = ONE_WATER - {"pipe"} | {"mixer", "pump", "backflow", "arrestor", "expansion-tank"}
VESSELS = frozenset({"heater", "tank"})
_MOST_AT_A_POINT = 24
_FLAT_M = 1e-4  # some exporters mark a connection with a bare disc
_LARGEST_PART_M = 0.6  # an unrecognised thing up to this size may be a fitting


class Mouths:
    """The mouths of each shape, found once for all shapes that are drawn alike."""

    def __init__(self) -> None:
        self._of_shape: dict[Shape, tuple[list[Mouth], bool]] = {}
        self._of_drawing: dict[Hashable, tuple[list[Mouth], bool]] = {}

    def of(self, shape: Shape) -> tuple[list[Mouth], bool]:
        """A shape's mouths, and whether they are two or more. One with none has the faces of its box."""
        if shape not in self._of_shape:
            drawing = (*shape.tubes, *(mesh.points.tobytes() for mesh in shape.meshes))
            if drawing not in self._of_drawing:
                mouths = [mouth for mouth in find_mouths(shape) if mouth.depth_m > _FLAT_M]
                self._of_drawing[drawing] = (mouths, True) if len(mouths) > 1 else (mouths or _faces(shape), False)
            self._of_shape[shape] = self._of_drawing[drawing]
        return self._of_shape[shape]


def find_openings(jointing: Jointing, tolerance_m: float) -> list[Opening]:
    elements = jointing.elements
    counts = Counter(map(itemgetter(0), jointing.joined))
    given = [
        opening
        for index, element in enumerate(elements)
        if len(element.ends) > counts[index]
        for opening in given_openings(jointing, index)
    ]
    lacking = {
        index
        for index, element in enumerate(elements)
        if element.body and element.kind in IN_LINE and counts[index] < ways_of(element)
    }
    tips = [opening.position for opening in given if opening.kind == "tip"]
    # With ports that are only partial, a tee that seems whole may have a pipe at its third mouth.
    whole = IN_LINE if jointing.network.joints else frozenset()
    for index, _ in jointing.boxes.near(whole | {"unknown"}, tolerance_m, tips):
        element = elements[index]
        if element.kind in IN_LINE or (element.box and math.dist(*element.box) < _LARGEST_PART_M):
            lacking.add(index)
    mouths = Mouths()
    found = [opening for index in sorted(lacking) for opening in mouth_openings(jointing, index, mouths)]
    covered = {(opening.element, opening.end) for opening in found}
    return [opening for opening in given if (opening.element, opening.end) not in covered] + found


def set_heaps_aside(network: Network, openings: list[Opening]) -> list[Opening]:
    """Flags elements heaped at one point, as by an export with no placements, and returns the other openings."""
    counts = Counter(opening.position for opening in openings)
    heaped = {opening.element for opening in openings if counts[opening.position] > _MOST_AT_A_POINT}
    if heaped:
        message = Phrase("{count} elements have their ends at the same few points, and are not joined.")
        ids = sorted(network.elements[index].id for index in heaped)
        network.notes.add(HEAPED_ELEMENTS.flag(ids, message, Phrase("Check that the export kept their placements.")))
    return [opening for opening in openings if opening.element not in heaped]


def given_openings(jointing: Jointing, index: int) -> Iterator[Opening]:
    """The ends that the model gives and that have no joint."""
    element = jointing.elements[index]
    pipe = element.pipe
    for at, end in enumerate(element.ends):
        if (index, at) in jointing.joined or end.position is None:
            continue
        if pipe and at < 2:
            diameter = end.diameter_m or pipe.drawn_m or pipe.outer_m or 0.0
            yield Opening(index, end.position, end.direction, diameter, pipe.length_m or 0.0, at, "tip")
        elif not pipe and at not in jointing.spare_ends.get(index, ()):
            yield Opening(index, end.position, end.direction, end.diameter_m or 0.0, 0.0, at, "port")


def mouth_openings(jointing: Jointing, index: int, mouths: Mouths) -> list[Opening]:
    """The mouths of a body, less those that a joined end accounts for."""
    element = jointing.elements[index]
    if element.body is None:
        return []
    openings = _placed(index, element.body, *mouths.of(element.body.shape))
    for at, end in enumerate(element.ends):
        if at not in jointing.spare_ends.get(index, ()):
            is_joined = (index, at) in jointing.joined
            if mouth := _mouth_of(end, [o for o in openings if o.end is None], surely=is_joined):
                mouth.end, mouth.taken = at, is_joined
                element.ends[at] = replace(end, direction=end.direction or mouth.direction)
    return [opening for opening in openings if not opening.taken]


def outlets_of(jointing: Jointing, openings: list[Opening]) -> list[Opening]:
    """The free openings of pipework that water would come out of: not a handwheel, nor the back of a cap."""
    free = (opening for opening in openings if jointing.is_free(opening) and jointing.is_piped(opening.element))
    held = grouped(free, lambda opening: opening.element)
    return [outlet for index, own in held.items() for outlet in _outlets(jointing, index, own)]


def bodiless_outlets(jointing: Jointing) -> list[Opening]:
    """An outlet at each fitting or valve that has only a placement, and lacks a joint."""
    return [
        Opening(index, element.box[0], None)
        for index, (element, joints) in enumerate(zip(jointing.elements, jointing.joints_at, strict=True))
        if element.body is None and element.kind in IN_LINE and element.box
        if 0 < len(element.ends) == joints < ways_of(element)
    ]


def _outlets(jointing: Jointing, index: int, own: list[Opening]) -> list[Opening]:
    element = jointing.elements[index]
    if element.pipe:
        return own
    if element.kind not in IN_LINE:
        return []
    given = [opening for opening in own if opening.end is not None]
    used = [end for at, end in enumerate(element.ends) if (index, at) in jointing.joined]
    drawn = [opening for opening in own if opening.end is None]
    lacks = len(used) + len(given) < ways_of(element)
    if element.kind == "fitting" and (lacks or not element.subtype):
        mouths = [o for o in drawn if o.kind == "mouth" and all(_axes_meet(o, end) for end in used)]
        if mouths or not lacks:
            return given + mouths
    if not lacks:
        return given
    onward = [o for o in drawn if len(used) == 1 and _is_opposite(o, used[0])]
    return given + (onward or [opening for opening in drawn if opening.kind == "mouth"])


def _is_opposite(opening: Opening, end: End) -> bool:
    return bool(opening.direction and end.direction and dot(opening.direction, end.direction) < -0.99)


def _axes_meet(opening: Opening, end: End) -> bool:
    """Whether a mouth and an end lie in one plane with their axes, as those of one waterway do."""
    if not (opening.direction and end.direction and end.position):
        return True
    offset = minus(opening.position, end.position)
    aside = moved(opening.direction, end.direction, -dot(opening.direction, end.direction))
    offset = moved(offset, end.direction, -dot(offset, end.direction))
    if (size := dot(aside, aside)) > 1e-4:
        offset = moved(offset, aside, -dot(offset, aside) / size)
    return math.hypot(*offset) < opening.diameter_m / 2


def _placed(index: int, body: Body, mouths: list[Mouth], are_round: bool) -> list[Opening]:
    frame = body.frame
    return [
        Opening(
            index,
            placed(frame, mouth.centre),
            turned(frame, mouth.direction),
            mouth.outer_m,
            mouth.depth_m,
            kind="mouth" if are_round or len(mouths) == 1 else "face",
        )
        for mouth in mouths
    ]


def _mouth_of(end: End, mouths: list[Opening], *, surely: bool) -> Opening | None:
    """The mouth that a port stands for. The port lies at it, or at the bottom of its socket."""
    if (position := end.position) is None:
        return None
    fitting: list[tuple[float, int, Opening]] = []
    for mouth in mouths:
        outward = mouth.direction or WORLD[2]
        offset = minus(position, mouth.position)
        ahead = dot(offset, outward)
        in_line = math.hypot(*moved(offset, outward, -ahead)) < mouth.diameter_m / 2
        facing = end.direction is None or dot(end.direction, outward) > 0.7
        if in_line and facing and (surely or abs(ahead) < 2 * mouth.diameter_m):
            fitting.append((abs(ahead), len(fitting), mouth))
    return min(fitting)[2] if fitting else None


def _faces(shape: Shape) -> list[Mouth]:
    low, high = shape_box(shape)
    sides = minus(high, low)
    middle = moved(low, sides, 0.5)
    return [
        Mouth(
            moved(middle, WORLD[axis], sense * sides[axis] / 2),
            times(WORLD[axis], sense),
            min(sides[axis - 1], sides[axis - 2]),
            depth_m=sides[axis],
        )
        for axis in range(3)
        for sense in (-1, 1)
        if min(sides) > _FLAT_M
    ]


def add_open_ends(jointing: Jointing, outlets: list[Opening]) -> None:
    """Gives a fitting or valve the unjoined ends that its ports would have had, such as a tee's unused branch."""
    for outlet in outlets:
        element = jointing.elements[outlet.element]
        if outlet.end is None and outlet.kind == "mouth" and len(element.ends) < ways_of(element):
            element.ends.append(End(outlet.position, outlet.direction))
