"""An element's kind, from its class, its predefined type and its names. Types lie, so a firm name goes first."""

import math
from functools import lru_cache

from msgspec.structs import replace

from ifc_plumbing.model.network import Element, Kind
from ifc_plumbing.readers.shapes import centre_line, pipe_along
from ifc_plumbing.topology.recognition.fixtures import make_fixture, read_fixture
from ifc_plumbing.topology.recognition.properties import Properties, texts, without_serial
from ifc_plumbing.topology.recognition.words import Reading, Words

# Devices whose name also turns up in those of the parts around them: "pump suction valve", "meter elbow".
_PLANT = ("heater", "pump", "meter", "filter", "tank")
_PLAIN_VALVES = ("any", "cock")
_STOPS = ("", "stop", "gate", "ball", "globe", "butterfly")
LARGEST_TUB_M3 = 0.6  # "tanque" is a laundry tub in Portuguese, and a tank in Spanish


def recognise_kind(element: Element, properties: Properties) -> Reading:
    """Sets an element's kind. The reading also tells what it would be if a pipe turns out to end at it."""
    names = (without_serial(element.name), element.type_name)
    described = texts(properties, "description") + texts(properties, "flush")
    descriptions = described and tuple(map(without_serial, described))
    box = element.box if element.kind == "unknown" else None
    bulky = box is not None and math.prod(high - low for low, high in zip(*box, strict=True)) > LARGEST_TUB_M3
    reading = _read(element.kind, element.stated.predefined_type, names, descriptions, bulky)
    if reading.kind == "pipe" and element.kind != "pipe" and not redraw_as_pipe(element):
        reading = reading._replace(kind="unknown")
    element.witnesses += reading.witnesses
    _apply(element, reading)
    return reading


def redraw_as_pipe(element: Element) -> bool:
    """Makes a pipe of an element that was read as something else, such as a proxy, if its body is a round tube."""
    line = centre_line(element.body.shape) if element.body and len(element.ends) in (0, 2) else None
    if element.body is None or line is None or not line.outer_m:
        return False
    pipe, (first, last), element.box = pipe_along(line, element.body.frame)
    port = element.ends[0].position if element.ends else None
    # Joints refer to ends by number, so the tips take the order of the ports.
    if port and math.dist(port, pipe.path[0]) > math.dist(port, pipe.path[-1]):
        pipe = replace(pipe, path=pipe.path[::-1])
        first, last = replace(last, station_m=0.0), replace(first, station_m=pipe.length_m)
    element.kind, element.body, element.pipe, element.ends = "pipe", None, pipe, [first, last]
    return True


def _apply(element: Element, reading: Reading) -> None:
    """Gives an element the kind of its reading, unless its file states a subtype or a kind of fixture."""
    if element.subtype or (element.fixture and element.fixture.kind != "unknown"):
        return
    element.kind, element.subtype = reading.kind, reading.subtype
    element.evidence, element.doubtful = reading.evidence, reading.doubtful
    if reading.kind == "fixture":
        make_fixture(element, reading)
    else:
        element.fixture = None


@lru_cache(maxsize=16_384)
def _read(kind: Kind, predefined: str, names: tuple[str, ...], descriptions: tuple[str, ...], bulky: bool) -> Reading:
    words = Words(names, descriptions, predefined)
    if kind == "pipe":
        return Reading("pipe", "entry" if words.named("word", "entry") else "")
    fixture = read_fixture(words)
    if kind == "fixture":
        reading = _sanitary(words, fixture)
    elif kind == "fitting":
        reading = _fitting(words)
    elif kind == "valve":
        reading = _valve(words) or words.by_type() or words.named("device") or Reading("valve")
    elif kind == "unknown":
        reading = _unclassed(words, fixture, bulky)
    else:
        reading = _equipment(kind, words)
    if reading.kind == "fixture":
        firm = kind != "unknown" or words.typed is not None or words.named("fixture", firm=True) is not None
        return fixture._replace(evidence=fixture.evidence or "class only", tentative=not firm)
    if reading.kind == "valve" and reading.subtype in _STOPS and words.named("word", "bypass"):
        reading = reading._replace(subtype="bypass")
    evidence = reading.evidence or fixture.evidence
    return fixture._replace(kind=reading.kind, subtype=reading.subtype, evidence=evidence, doubtful=False)


def _sanitary(words: Words, fixture: Reading) -> Reading:
    """What something classed as a fixture is. Revit's include drains, grab bars, taps, heaters and meters."""
    confirmed = words.typed is not None and words.typed.meaning == fixture.fixture and words.named("fixture")
    accessory = words.accessory() if fixture.fixture else words.named("word", "not-supply")
    if accessory and not confirmed:
        return accessory
    device = words.named("device", but=("mixer",), firm=fixture.fixture is not None)
    if device and ((device.kind == "heater" and not confirmed) or not words.named("fixture", firm=True)):
        return device
    if tap := words.named("device", "mixer"):
        return tap
    return fixture if fixture.fixture else _valve(words) or words.by_type() or fixture


def _fitting(words: Words) -> Reading:
    """What something classed as a fitting is. Some exporters write every valve and device as one."""
    typed = words.by_type()
    shape = words.named("fitting", "elbow", "tee", "cross", "reducer")
    plain, valve = words.named("fitting", "flexible-connector", "cap") or words.named("fitting"), _valve(words)
    vague = valve and (valve.subtype in ("stop", "cock") or valve.kind in (*_PLANT, "fixture"))
    # Among fittings, a tap is a branch cut into a pipe.
    if (plain and vague) or (valve and valve.subtype == "tap"):
        valve = None
    bent = typed if typed and typed.subtype in ("elbow", "tee") and not valve else None
    return shape or bent or valve or plain or typed or Reading("fitting")


def _valve(words: Words) -> Reading | None:
    special = words.named("device", but=(*_PLANT, "mixer")) or words.named("flush", "valve")
    if words.named("fixture", "hose-bibb") and (not special or special.subtype == "avb"):
        return Reading("fixture")
    particular = (
        special or words.named("valve", but=_PLAIN_VALVES, firm=True) or words.named("device", "mixer", firm=True)
    )
    if particular or not (plain := words.named("valve", but=_PLAIN_VALVES) or words.named("valve")):
        return particular or words.named("device", firm=True) or words.named("device", "mixer")
    # Revit writes the first value of the list, AIRRELEASE, where a family names none.
    typed = words.by_type() if words.predefined != "AIRRELEASE" else None
    return typed if typed and plain.subtype in ("stop", "cock") else plain


def _unclassed(words: Words, fixture: Reading, bulky: bool) -> Reading:
    """What a proxy, an appliance, or a terminal with no type is."""
    if words.named("word", "entry") and not words.named("device"):
        return Reading("fitting", "entry")
    valve = _valve(words) if words.named("valve", firm=True) else None
    vessel = words.named("device", "tank") if bulky and not words.named("fixture", firm=True) else None
    if fixture.fixture:
        return vessel or valve or _sanitary(words, fixture)
    named = words.accessory() or valve or words.named("word", "not-supply") or _valve(words) or words.named("device")
    shape = named or words.named("fitting") or words.by_type()
    return shape or Reading("pipe" if words.named("word", "pipe") else "unknown")


def _equipment(kind: Kind, words: Words) -> Reading:
    """What a piece of equipment is: its class, but for the few things that exporters put in the wrong one."""
    reading = None
    if kind == "tank":
        reading = words.named("device", "expansion-tank", "heater", "arrestor") or words.by_type()
    elif kind in ("pump", "heater"):
        named = words.named("device", kind)
        reading = named if named and named.subtype else words.by_type()
    elif kind == "filter":
        reading = words.named("valve", "strainer") or words.by_type()
    return reading or Reading(kind)
