"""The elements of a file with all that it says of them in words. Each kind of relation is walked once."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from ifc_plumbing.model.as_read import ModelElement, Storey
from ifc_plumbing.readers.ifc import records as ifc
from ifc_plumbing.readers.ifc.classes import category_and_kind, may_hold_water
from ifc_plumbing.readers.ifc.frames import FARTHEST_M, BrokenGeometry, Frames
from ifc_plumbing.readers.ifc.properties import Properties
from ifc_plumbing.readers.ifc.step import Step
from ifc_plumbing.readers.ifc.units import Units

Systems = Mapping[int, tuple[tuple[str, str], ...]]
_UNSAID = (None, "NOTDEFINED")
_MOST_MATERIALS = 100


class _Type(NamedTuple):
    ifc_class: str = ""
    name: str = ""
    predefined_type: str = ""
    property_sets: ifc.Refs = ()
    material: str = ""


def read_elements(step: Step, units: Units, systems: Systems) -> Iterator[tuple[ModelElement, ifc.Product]]:
    """Each element that may hold water, with its record."""
    kinds = [kind for kind, declared in enumerate(step.classes) if may_hold_water(declared)]
    products = {kind: dict(step.of_class(kind, ifc.Product)) for kind in kinds}
    wanted = {number for numbered in products.values() for number in numbered}
    materials = _materials(step)
    types = _types(step, wanted, materials)
    properties = Properties(step, units, wanted)
    untyped = _Type()
    for kind, numbered in products.items():
        declared = step.classes[kind]
        has_predefined = declared.attributes[8:9] == ("PredefinedType",)
        meanings = {name: category_and_kind(declared, name) for name in {"", *(t.ifc_class for t in types.values())}}
        for number, product in numbered.items():
            typed = types.get(number, untyped)
            if (meaning := meanings[typed.ifc_class]) is None:
                continue
            own = product.ninth if has_predefined and product.ninth not in _UNSAID else None
            element = ModelElement(
                id=product.guid or "",
                kind=meaning[1],
                name=product.name or "",
                type_name=typed.name or product.object_type or "",
                category=meaning[0],
                predefined_type=own if isinstance(own, str) else typed.predefined_type,
                material_name=materials.get(number) or typed.material,
                systems=systems.get(number, ()),
                properties=properties.of(number, product, typed.property_sets),
                entity=number,
                tag=product.tag if isinstance(product.tag, str) else "",
            )
            yield element, product


def read_systems(step: Step) -> Systems:
    """The name and predefined type of each system that an element or a port is in."""
    systems: dict[int, tuple[tuple[str, str], ...]] = {}
    for _, relation in step.each(ifc.Grouping):
        group, declared = step[relation.subject], step.class_of(relation.subject)
        if not isinstance(group, ifc.Group) or "IfcSystem" not in declared.lineage or "IfcZone" in declared.lineage:
            continue
        # Where there is no predefined type, Revit numbers the name ("AF 1") and gives the type as ObjectType.
        said = (group.predefined_type, group.object_type, group.long_name, group.description)
        types = (text for text in said if isinstance(text, str) and text not in (*_UNSAID, "", "USERDEFINED"))
        words = ((group.name or "", next(types, "")),)
        for member in relation.members:
            known = systems.setdefault(member, words)
            if known is not words:
                systems[member] = tuple(sorted({*known, *words}))
    return systems


def read_storeys(step: Step, frames: Frames) -> tuple[list[Storey], dict[int, str]]:
    """The storeys, and the storey of all that is in one: directly, in a room, or as part of something that is."""
    storeys, names = [], {}
    for number, storey in step.each(ifc.BuildingStorey):
        elevation = (storey.elevation or 0.0) * frames.scale
        with suppress(BrokenGeometry):
            # Elevation is measured from the building, and the placement like everything else. Some leave it at 0.
            elevation = frames.world(storey.placement)[3][2] or elevation
        if abs(elevation) < FARTHEST_M:
            names[number] = storey.name or storey.long_name or f"{elevation:.2f} m"
            storeys.append(Storey(names[number], elevation))
    holds: defaultdict[object, list[int]] = defaultdict(list)
    for _, containing in step.each(ifc.Association, "IfcRelContainedInSpatialStructure"):
        holds[containing.subject if isinstance(containing.subject, int) else None] += containing.members
    for _, aggregating in step.each(ifc.Composition, "IfcRelAggregates"):
        holds[aggregating.whole] += aggregating.parts
    waiting = list(names)
    while waiting:
        whole = waiting.pop()
        parts = [part for part in holds.pop(whole, ()) if part not in names]
        names.update(dict.fromkeys(parts, names[whole]))
        waiting += (part for part in parts if part in holds)
    return storeys, names


def read_layers(step: Step) -> dict[int, str]:
    """The layer of each representation or item that has one."""
    return {item: layer.name for _, layer in step.each(ifc.Layer) if layer.name for item in layer.items or ()}


def _types(step: Step, elements: Container[int], materials: Mapping[int, str]) -> dict[int, _Type]:
    types: dict[int, _Type] = {}
    for _, relation in step.each(ifc.Association, "IfcRelDefinesByType"):
        members, number = [member for member in relation.members if member in elements], relation.subject
        if members and isinstance(number, int) and isinstance(found := step[number], ifc.TypeObject):
            declared = step.class_of(number)
            said = found.tenth if declared.attributes[9:10] == ("PredefinedType",) else None
            predefined = said if isinstance(said, str) and said not in _UNSAID else ""
            name = found.name or (found.element_type if isinstance(found.element_type, str) else "")
            typed = _Type(declared.name, name, predefined, found.property_sets or (), materials.get(number, ""))
            types.update(dict.fromkeys(members, typed))
    return types


def _materials(step: Step) -> dict[int, str]:
    materials: dict[int, str] = {}
    name_of = cache(lambda number: _material_name(step, number))
    for _, relation in step.each(ifc.Association, "IfcRelAssociatesMaterial"):
        if isinstance(number := relation.subject, int):
            materials.update(dict.fromkeys(relation.members, name_of(number)))
    return materials


def _material_name(step: Step, number: int) -> str:
    """The name of a material, or the names of all that a set of layers, profiles or constituents holds."""
    names, reached = [], [number]
    for held in reached:
        found = step[held]
        if isinstance(found, ifc.Material) and found.name:
            names.append(found.name)
        elif isinstance(found, ifc.MaterialHolder | ifc.NamedMaterialHolder) and len(reached) < _MOST_MATERIALS:
            reached += (found.held,) if isinstance(found.held, int) else found.held or ()
    return ", ".join(dict.fromkeys(names))
