"""One IFC model as read."""

from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path

from msgspec.structs import replace

from ifc_plumbing.model.as_read import Model, ModelElement, ModelFile, Storey
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.geometry import Box, box_around
from ifc_plumbing.model.rulebook import DAMAGED_FILE, UNREADABLE_GEOMETRY
from ifc_plumbing.readers.ifc.bodies import Bodies
from ifc_plumbing.readers.ifc.frames import Frames
from ifc_plumbing.readers.ifc.georeference import Site
from ifc_plumbing.readers.ifc.ports import Ports
from ifc_plumbing.readers.ifc.properties import OWN_PREFIX
from ifc_plumbing.readers.ifc.step import Step
from ifc_plumbing.readers.ifc.units import Units
from ifc_plumbing.readers.ifc.words import read_elements, read_storeys, read_systems

_BELOW_FLOOR_M = 0.001


def read_ifc(data: bytes, path: Path, member: str, site: Site) -> Model:
    step = Step(data, ModelFile(path, "ifc", member=member).label)
    units = Units(step)
    notes = Notes()
    frames = Frames(step, units.length, site.frame_of(step, units, notes))
    systems = read_systems(step)
    found = sorted(read_elements(step, units, systems), key=lambda pair: pair[0].entity)
    elements, products = [element for element, _ in found], [product for _, product in found]
    del found
    step.clear()
    # Both put fuller elements in place of those in the list.
    bodies, ports = Bodies(frames, elements, units.angle), Ports(frames, elements, systems)
    for index, product in enumerate(products):
        bodies.read(index, product)
        ports.place(index)
    del products
    bodies.finish()
    step.clear()
    joints = ports.join()
    storeys, storey_names = read_storeys(step, frames)
    storeys.sort(key=lambda storey: storey.elevation_m)
    for index, element in enumerate(elements):
        box = _box(element)
        elements[index] = replace(element, box=box, storey=storey_names.get(element.entity) or _storey_at(box, storeys))
    file = ModelFile(
        path,
        "ifc",
        step.schema,
        units.system,
        member,
        units.scales,
        last_entity=step.last_entity,
        has_results=OWN_PREFIX.encode() in data,
    )
    notes.add(*_flag_damage(step, [elements[index] for index in dict.fromkeys(bodies.broken)]))
    if "LENGTHUNIT" not in units.scales:
        notes.assume("length_unit", "m", Phrase("{file} assigns no unit of length.", file=file.label))
    return Model((file,), tuple(elements), tuple(joints), tuple(storeys), tuple(notes))


def _box(element: ModelElement) -> Box | None:
    """The box of an element's body. One with no body is where its ports are."""
    if element.body or (element.pipe and element.pipe.drawn_m):
        return element.box
    places = [end.position for end in element.ends if end.position]
    places += element.pipe.path if element.pipe else ()
    return box_around(places) if places else element.box


def _storey_at(box: Box | None, storeys: list[Storey]) -> str | None:
    if not storeys or box is None:
        return None
    above = bisect_right(storeys, box[0][2] + _BELOW_FLOOR_M, key=lambda storey: storey.elevation_m)
    return storeys[max(above - 1, 0)].name


def _flag_damage(step: Step, broken: list[ModelElement]) -> Iterator[Flag]:
    if lost := step.missing | step.malformed:
        message = Phrase(
            "{file} was read without {count} missing or malformed {count:entity:|entities, such as} #{number}."
        )
        message = message.filled(file=step.label, count=len(lost), number=min(lost))
        yield DAMAGED_FILE.flag([], message, Phrase("Export the model again."))
    message = Phrase(
        'The geometry of "{name}" in {file} cannot be read, so only its ports and quantities are used.{others}'
    )
    piping = (element for element in broken if element.kind != "unknown")
    yield from UNREADABLE_GEOMETRY.flag_alike(piping, message.filled(file=step.label))
