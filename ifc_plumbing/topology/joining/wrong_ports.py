"""Ports that join elements which do not touch. DDS-CAD joins one fitting to the next past the pipe between them."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.geometry import gap_between, times
from ifc_plumbing.model.network import Element, End, Joint, Network
from ifc_plumbing.model.rulebook import PORT_GAP, WRONG_PORTS
from ifc_plumbing.topology.joining.jointing import Jointing

_APART_M = 0.03
_WORTH_TELLING_M = 0.1
_CONNECTOR_M = 1.0  # the flexible one to a fixture, which is seldom drawn


def suspend_doubtful(network: Network) -> list[Joint]:
    """Takes out and returns the port joints between elements that are apart, which geometry may know better."""
    sound: list[Joint] = []
    doubtful: list[Joint] = []
    for joint in network.joints:
        is_apart = _span(joint, network.elements[joint.a], network.elements[joint.b]) > _APART_M
        (doubtful if is_apart and joint.evidence == "port" else sound).append(joint)
    network.joints = sound
    return doubtful


def align_ends_with_pipes(network: Network) -> None:
    """Points each end that a pipe is joined to along that pipe, whose direction is surer than the axes of a port."""
    for joint in network.joints:
        a, b = network.elements[joint.a], network.elements[joint.b]
        if (a.pipe is None) != (b.pipe is None):
            tip = a.ends[joint.a_end] if a.pipe else b.ends[joint.b_end]
            ends, at = (b.ends, joint.b_end) if a.pipe else (a.ends, joint.a_end)
            direction = times(tip.direction, -1) if tip.direction else ends[at].direction
            ends[at] = replace(ends[at], position=ends[at].position or tip.position, direction=direction)


def free_their_ends(jointing: Jointing, doubtful: list[Joint]) -> None:
    for joint in doubtful:
        for index, end in ((joint.a, joint.a_end), (joint.b, joint.b_end)):
            if jointing.elements[index].pipe is None and (index, end) not in jointing.joined:
                spare = jointing.spare_ends.setdefault(index, [])
                spare += [] if end in spare else [end]


def restore_or_drop(jointing: Jointing, doubtful: list[Joint]) -> None:
    """Restores each suspended joint, or drops it where geometry has found what its ends really meet."""
    elements = jointing.elements
    dropped, stretched = [], []
    found = Counter(frozenset((j.a, j.b)) for j in jointing.network.joints if j.evidence == "geometry" and doubtful)
    replaced = [((j.a, j.a_end) in jointing.joined, (j.b, j.b_end) in jointing.joined) for j in doubtful]
    for joint, (at_a, at_b) in zip(doubtful, replaced, strict=True):
        a, b = elements[joint.a], elements[joint.b]
        if found[frozenset((joint.a, joint.b))]:
            continue
        is_bridged = jointing.run_of(joint.a) == jointing.run_of(joint.b)
        if (at_a and at_b) or (at_a and a.pipe) or (at_b and b.pipe) or ((at_a or at_b) and is_bridged):
            dropped.append(a)
            continue
        a_end = _end_of_its_own(jointing, joint.a, joint.a_end, taken=at_a)
        b_end = _end_of_its_own(jointing, joint.b, joint.b_end, taken=at_b)
        joint = replace(joint, a_end=a_end, b_end=b_end, gap_m=_span(joint, a, b))
        jointing.add(joint)
        allowed_m = _CONNECTOR_M if "fixture" in (a.kind, b.kind) else _WORTH_TELLING_M
        if joint.gap_m > allowed_m and "other" not in (a.system, b.system if a.kind == "fixture" else None):
            stretched.append((joint.gap_m, a, b))
    message = Phrase('A port joins "{name}" to something that it does not touch, so its geometry is followed.{others}')
    dropped = sorted((element for element in dropped if element.system != "other"), key=lambda element: element.id)
    jointing.network.notes.add(*WRONG_PORTS.flag_alike(dropped, message), *_flag_port_gaps(stretched))


def _span(joint: Joint, a: Element, b: Element) -> float:
    """How far apart two joined elements are. A fixture's connector may lie well outside what is drawn of it."""
    if a.box is None or b.box is None or a.kind == "fixture" or b.kind == "fixture":
        return joint.gap_m
    # The box of an element that has neither a centre line nor a body is only that of its placement or ports.
    are_drawn = (a.pipe.path if a.pipe else a.body) and (b.pipe.path if b.pipe else b.body)
    return max(joint.gap_m, gap_between(a.box, b.box) if are_drawn else 0.0)


def _end_of_its_own(jointing: Jointing, index: int, end: int, *, taken: bool) -> int:
    if not taken:
        return end
    ends = jointing.elements[index].ends
    ends.append(End(ends[end].position))
    return len(ends) - 1


def _flag_port_gaps(stretched: list[tuple[float, Element, Element]]) -> Iterator[Flag]:
    stretched = sorted(stretched, key=lambda joint: (-joint[0], joint[1].id))
    for gap_m, a, b in stretched[:1]:
        message = Phrase(
            'Ports join "{a}" and "{b}", which are {gap:length} apart. {count:That joint is|It is the widest of '
            "{count} such joints, which are} taken as sound, with no loss."
        ).filled(a=a.label, b=b.label, gap=gap_m, count=len(stretched))
        ids = dict.fromkeys(element.id for _, *pair in stretched for element in pair)
        yield PORT_GAP.flag(ids, message, Phrase("Draw the missing pipe, or part them with [[cut]]."), value=gap_m)
