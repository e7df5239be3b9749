"""Kinds that only an element's place can settle: whether water ends at it, or passes through."""

import math

from msgspec.structs import replace

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.geometry import Point, dot, gap_between, gap_to_box, toward
from ifc_plumbing.model.network import Element, End, Joint, Network
from ifc_plumbing.model.rulebook import UNKNOWN_DEVICE
from ifc_plumbing.topology.graph import SUPPLY, Joined, centre, pieces
from ifc_plumbing.topology.recognition.fixtures import FLUSHED, make_fixture
from ifc_plumbing.topology.recognition.properties import Properties
from ifc_plumbing.topology.recognition.taps import may_serve, part_taps_from_wrong_fixtures, pass_on_figures
from ifc_plumbing.topology.recognition.words import Reading

ON_TANK_M = 0.1
ON_FIXTURE_M = 0.35  # from a tap, a stop or a cistern to the fixture that it belongs to
FLUSH_PIPE_ELEMENTS = 8
SPOUTS = frozenset({"cock", "angle", "flush"})  # valves that draw water where they end a pipe


def attach_tank_parts(network: Network, joined: Joined, fixed: set[int]) -> None:
    """Joins a tank's loose adaptors and float valve to it where they have a pipe. None of them is a fixture."""
    elements = network.elements
    tanks = [(index, element.box) for index, element in enumerate(elements) if element.kind == "tank" and element.box]
    for index, part in enumerate(elements if tanks else ()):
        neighbours = {other for _, other, _ in joined[index]}
        if len(neighbours) > 1 or not (part.kind in ("valve", "fitting", "unknown", "mixer") or _is_unnamed(part)):
            continue
        point = centre(part)
        tank = next((i for i, box in tanks if point and gap_to_box(box, point) <= ON_TANK_M), None)
        if tank is None or part.subtype == "cap" or index in fixed:
            continue
        part.fixture, part.doubtful, part.evidence = None, False, f'part of "{elements[tank].label}"'
        if not neighbours - {tank}:
            part.kind, part.subtype = "other", ""
            continue
        if part.kind not in ("valve", "fitting"):
            part.kind, part.subtype = "fitting", "coupling"
        if not any(elements[other].kind == "tank" for other in neighbours):
            _join(network, joined, index, tank, point)


def settle_roles(
    network: Network, joined: Joined, readings: list[Reading], properties: list[Properties], fixed: set[int]
) -> None:
    """Makes a fixture of what a supply pipe ends at, unless it is known not to draw. `fixed` are the user's."""
    elements = network.elements
    largest = max((_size(element) for element in elements if element.system in SUPPLY), default=0.0)
    _find_heaters(network, joined, fixed)
    part_taps_from_wrong_fixtures(network, joined, readings)
    spouts, inline = [], []
    for index, element in enumerate(elements):
        if _is_unnamed(element) and index not in fixed and _is_fed(network, joined, index):
            spouts.append(index)
        if element.kind not in ("unknown", "other", "mixer", "valve") or index in fixed:
            continue
        neighbours = [elements[other] for other in sorted({other for _, other, _ in joined[index]})]
        feeds = [other for other in neighbours if other.system in SUPPLY and other.kind not in ("fixture", "tank")]
        if not feeds or (len(feeds) < len(neighbours) and element.kind in ("mixer", "valve")):
            continue
        if len(feeds) == 1 and len(neighbours) > 1 and any(other.kind in ("fixture", "tank") for other in neighbours):
            element.kind, element.subtype, element.system = "fitting", "coupling", feeds[0].system
        elif _draws_water(element, readings[index], feeds, largest):
            spouts.append(index)
        elif element.kind == "unknown":
            element.kind, element.subtype, element.doubtful = "fitting", "", True
            inline.append(element)
    for index in _join_taps_to_fixtures(network, joined, spouts, readings):
        _make_fixture_of_spout(elements[index], readings[index])
    pass_on_figures(network, joined, properties)
    _merge_doubles(network, joined, fixed)
    _drop_dry(network, joined, readings, fixed)
    _mark_flushed(network, joined)
    message = Phrase('Water passes through "{name}", which was not recognised and is taken as a fitting.{others}')
    remedy = Phrase("If it is a meter, heater, pump or the like, give its kind with [[device]].")
    network.notes.add(*UNKNOWN_DEVICE.flag_alike(sorted(inline, key=lambda element: element.id), message, remedy))


def _is_unnamed(element: Element) -> bool:
    return element.fixture is not None and element.fixture.kind == "unknown"


def _find_heaters(network: Network, joined: Joined, fixed: set[int]) -> None:
    """Makes a heater of a tank that takes cold water and gives hot, or of the one unknown thing that could be."""
    elements = network.elements
    for _, around in pieces(
        network, joined, lambda e: e.system == "hot" and e.kind in ("pipe", "fitting", "valve", "pump")
    ):
        met = sorted({other for _, other in around})
        takes_cold = [i for i in met if any(elements[other].system == "cold" for _, other, _ in joined[i])]
        tanks = [i for i in takes_cold if elements[i].kind in ("tank", "expansion-tank")]
        unknown = [i for i in takes_cold if elements[i].kind in ("unknown", "other")]
        heated = any(elements[i].kind == "heater" for i in met)
        serves = any(elements[i].kind in ("fixture", "mixer") for i in met)
        for index in tanks or (unknown if len(unknown) == 1 and serves and not heated else []):
            if index not in fixed:
                heater = elements[index]
                heater.kind, heater.subtype, heater.system, heater.doubtful = "heater", "", "potable", not tanks
                heater.evidence = "takes cold water and gives hot"
                reason = Phrase('"{name}" takes cold water and gives hot.', name=heater.label)
                network.notes.assume("device.kind", "heater", reason)


def _drop_dry(network: Network, joined: Joined, readings: list[Reading], fixed: set[int]) -> None:
    """Drops doubtful fixtures with no supply pipe: a "closet" that is a cupboard, a nameless thing on a waste."""
    for index, element in enumerate(network.elements):
        suspect = readings[index].tentative or (_is_unnamed(element) and joined[index])
        if suspect and element.kind == "fixture" and index not in fixed and not _is_fed(network, joined, index):
            element.kind, element.fixture, element.system = "other", None, "other"


def _size(element: Element) -> float:
    return (element.pipe.drawn_m or element.pipe.nominal_m or 0.0) if element.pipe else 0.0


def _draws_water(element: Element, reading: Reading, feeds: list[Element], largest_m: float) -> bool:
    systems = {feed.system for feed in feeds}
    if element.kind == "other":
        return len(feeds) == 1 or systems == {"cold", "hot"}
    if len(feeds) == 1:
        unnamed = not element.subtype and _size(feeds[0]) < largest_m
        return element.kind != "valve" or element.subtype in SPOUTS or reading.fixture is not None or unnamed
    if len(feeds) > 2 or element.kind == "valve":
        return False
    return element.subtype == "tap" or systems == {"cold", "hot"} or _side_by_side(element, feeds)


def _side_by_side(element: Element, pipes: list[Element]) -> bool:
    """Whether two pipes arrive from one side, as hot and cold do. Two on one line pass through."""
    middle = centre(element)
    ways: list[Point] = []
    for pipe in pipes:
        tips = [end.position for end in pipe.ends[:2] if end.position]
        if pipe.kind == "pipe" and len(tips) == 2 and middle:
            near, far = tips if math.dist(tips[0], middle) < math.dist(tips[1], middle) else tips[::-1]
            ways += filter(None, [toward(far, near)])
    return len(ways) == 2 and dot(*ways) > 0.9


def _make_fixture_of_spout(element: Element, reading: Reading) -> None:
    if element.subtype == "flush":
        reading = reading._replace(fixture=reading.fixture or "water-closet", flush_valve=True)
    make_fixture(element, reading)
    element.system = "potable"
    element.evidence = ", ".join(filter(None, (reading.evidence, "at the end of a supply pipe")))


def _join_taps_to_fixtures(network: Network, joined: Joined, spouts: list[int], readings: list[Reading]) -> list[int]:
    """Join each tap or stop to the fixture that it stands on. Returns those that have none."""
    elements = network.elements
    dry = [i for i, element in enumerate(elements) if element.kind == "fixture" and not _is_fed(network, joined, i)]
    alone = []
    for index, near in zip(spouts, _nearby(elements, spouts, dry), strict=True):
        spout = elements[index]
        served = next((other for other in near if may_serve(readings[index], elements[other])), None)
        if served is not None and spout.kind != "other":
            _join(network, joined, index, served, centre(spout))
            if spout.kind in ("unknown", "fixture"):
                spout.kind, spout.subtype, spout.fixture, spout.doubtful = "mixer", "tap", None, False
        else:
            alone.append(index)
    return alone


def _merge_doubles(network: Network, joined: Joined, fixed: set[int]) -> None:
    """Drops a pan beside its piped cistern, or the architect's copy of a piped fixture: it is no second fixture."""
    elements = network.elements
    fixtures = [index for index, element in enumerate(elements) if element.kind == "fixture"]
    fed = {index for index in fixtures if _is_fed(network, joined, index)}
    dry = [index for index in fixtures if index not in fed and index not in fixed]
    for index, near in zip(dry, _nearby(elements, dry, sorted(fed)), strict=True):
        double = elements[index]
        for twin in (elements[other] for other in near):
            if double.fixture and twin.fixture and double.fixture.kind == twin.fixture.kind and _stacked(double, twin):
                double.kind, double.fixture, double.system = "other", None, "other"
                double.evidence = f'part of "{twin.label}"'
                reason = Phrase('"{name}" has no pipe and stands where another of its kind has one.', name=double.label)
                network.notes.assume("fixture.doubles", Phrase("counted once"), reason)


def _stacked(first: Element, second: Element) -> bool:
    """Whether two fixtures overlap in plan, or are a pan and a cistern that touch. Basins in a row do neither."""
    if first.box is None or second.box is None:
        return False
    if "CISTERN" in (types := {first.stated.predefined_type, second.stated.predefined_type}):
        return len(types) > 1
    (low, high), (other_low, other_high) = first.box, second.box
    return all(
        min(high[axis], other_high[axis]) - max(low[axis], other_low[axis])
        >= min(high[axis] - low[axis], other_high[axis] - other_low[axis]) / 2
        for axis in (0, 1)
    )


def _is_fed(network: Network, joined: Joined, index: int) -> bool:
    neighbours = (network.elements[other] for _, other, _ in joined[index])
    return any(neighbour.system in SUPPLY and neighbour.kind != "fixture" for neighbour in neighbours)


def _nearby(elements: list[Element], these: list[int], those: list[int]) -> list[list[int]]:
    """For each of `these`, the few of `those` within reach of it, nearest first."""
    boxed = [(index, box) for index in those if (box := elements[index].box)]
    if not these or not boxed:
        return [[] for _ in these]
    from scipy.spatial import KDTree

    tree = KDTree([[(low + high) / 2 for low, high in zip(*box, strict=True)] for _, box in boxed])
    found: list[list[int]] = []
    for element in (elements[index] for index in these):
        point = centre(element)
        if point is None:
            found.append([])
            continue
        near = [boxed[at] for at in tree.query_ball_point(point, 2.0)]
        gaps = sorted((gap_between(box, element.box or (point, point)), elements[i].id, i) for i, box in near)
        found.append([index for gap, _, index in gaps if gap <= ON_FIXTURE_M])
    return found


def _join(network: Network, joined: Joined, a: int, b: int, point: Point | None) -> None:
    first, second = network.elements[a].ends, network.elements[b].ends
    network.joints.append(Joint(a, len(first), b, len(second), "geometry"))
    joined[a].append((len(first), b, len(second)))
    joined[b].append((len(second), a, len(first)))
    first.append(End(point))
    second.append(End(point))


def _mark_flushed(network: Network, joined: Joined) -> None:
    """Makes a flush-valve fixture of each one that a flush valve, drawn as an element of its own, leads to."""
    elements = network.elements
    for start, valve in enumerate(elements):
        if valve.kind != "valve" or valve.subtype != "flush":
            continue
        queue = [start]
        for index in queue:
            if fixture := elements[index].fixture:
                elements[index].fixture = replace(fixture, flush_valve=fixture.flush_valve or fixture.kind in FLUSHED)
                break
            onward = {other for _, other, _ in joined[index]}
            if len(onward) <= 2 and len(queue) < 2 * FLUSH_PIPE_ELEMENTS:
                queue += sorted(onward.difference(queue))
