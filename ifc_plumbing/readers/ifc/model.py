"""One IFC model as read."""

from bisect import bisect_right
from pathlib import Path

from msgspec.structs import replace

from ifc_plumbing.model.as_read import Model, ModelElement, ModelFile, Storey
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.geometry import Box, box_around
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
        owner_history=min(step.numbers("IfcOwnerHistory"), default=0),
        last_entity=step.last_entity,
        has_results=OWN_PREFIX.encode() in data,
    )
    _note_damage(step, [elements[index] for index in dict.fromkeys(bodies.broken)], notes)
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


def _note_damage(step: Step, broken: list[ModelElement], notes: Notes) -> None:
    if lost := step.missing | step.malformed:
        message = Phrase(
            "{file} refers to {count} entities that are missing or malformed, such as #{number}. It was read without "
            "them.",
            file=step.label,
            count=len(lost),
            number=min(lost),
        )
        notes.flags.append(Flag("damaged-file", "warning", [], message, Phrase("Export the model again.")))
    if piping := [element for element in broken if element.kind != "unknown"]:
        message = Phrase(
            "The geometry of {count} elements in {file} cannot be read, such as {name}. Only their ports and "
            "quantities are used.",
            count=len(piping),
            file=step.label,
            name=piping[0].label,
        )
        notes.flags.append(Flag("unreadable-geometry", "warning", [element.id for element in piping], message))
