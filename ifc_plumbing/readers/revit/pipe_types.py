"""A Revit pipe type as a material: its own sizes, and the other properties of the nearest in the catalogue."""

from dataclasses import replace
from math import log

from ifc_plumbing.catalog.materials import find_size, load_material, material_keys
from ifc_plumbing.catalog.sizes import class_of_dn, inch_text
from ifc_plumbing.catalog.vocabulary import find_terms
from ifc_plumbing.model.as_read import Pipe
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.units import INCH
from ifc_plumbing.readers.revit.snapshot import PipeRow, PipeType, Size

_SAME_NOMINAL_M = 3e-5


class PipeTypes:
    """The pipe types of a snapshot. Pipes of one type and segment share one material."""

    def __init__(self, types: list[PipeType], notes: Notes) -> None:
        self.types = {pipe_type.id: pipe_type for pipe_type in types}
        self.notes = notes
        self.materials: dict[tuple[str, str], tuple[Material, Material, bool]] = {}

    def pipe(self, row: PipeRow, locked: bool, is_supply: bool) -> Pipe:
        pipe_type = self.types[row.type]
        own = Size(row.nominal_m, row.inner_m or row.nominal_m, row.outer_m or row.nominal_m)
        if (row.type, row.material) not in self.materials:
            self.materials[row.type, row.material] = _material(pipe_type, row.material, own)
        material, listed, assumed = self.materials[row.type, row.material]
        if assumed and is_supply:
            reason = Phrase(
                'The pipe type "{name}" names no known material. This one has the nearest sizes, and gives its '
                "roughness and limits.",
                name=pipe_type.name,
            )
            self.notes.assume(f"material.{pipe_type.name}", listed.name, reason)
        offered = (size for size in material.sizes if _is_same(size, own))
        return Pipe(
            length_m=row.length_m,
            path=row.path,
            outer_m=row.outer_m,
            inner_m=row.inner_m,
            nominal_m=row.nominal_m,
            insulation_m=row.insulation_m or None,
            material=material,
            material_assumed=assumed,
            size=next(offered, None) or _pipe_size(own, listed),
            locked=locked or not pipe_type.sizes,
        )


def _is_same(size: PipeSize, own: Size) -> bool:
    return max(abs(size.nominal_m - own.nominal_m), abs(size.inner_m - own.inner_m)) < _SAME_NOMINAL_M


def _material(pipe_type: PipeType, segment: str, own: Size) -> tuple[Material, Material, bool]:
    """The material, the catalogue's that it rests on, and whether that is a guess."""
    sizes = sorted(pipe_type.sizes or (own,), key=lambda size: size.nominal_m)
    everything = [load_material(key) for key in material_keys()]
    named = _named(segment, everything) or _named(pipe_type.name, everything)
    listed = min(named or everything, key=lambda material: _misfit(material, sizes))
    material = replace(listed, sizes=tuple(_pipe_size(size, listed) for size in sizes), rare_sizes=())
    return material, listed, not named


def _named(text: str, materials: list[Material]) -> list[Material]:
    terms = find_terms(text, ("material",))
    families = {term.meaning for term in terms if not term.weak} or {term.meaning for term in terms}
    return [each for each in materials if each.family in families or each.key.split("-")[0] in families]


def _misfit(material: Material, sizes: list[Size]) -> float:
    """How far, by the median size, the outside and the bore are from those of a material's nearest size."""
    listed = (*material.sizes, *material.rare_sizes)
    gaps = sorted(
        min(abs(log(size.outer_m / each.outer_m)) + abs(log(size.inner_m / each.inner_m)) for each in listed)
        for size in sizes
    )
    return round(gaps[len(gaps) // 2], 3)


def _pipe_size(size: Size, listed: Material) -> PipeSize:
    """A size, named as Revit names it: in inches where it is a whole number of eighths."""
    eighths = size.nominal_m * 8 / INCH
    if round(eighths) and abs(eighths - round(eighths)) < 1e-3:
        return PipeSize(inch_text(eighths / 8), size.nominal_m, size.outer_m, size.inner_m, round(eighths) * INCH / 8)
    alike = find_size(listed, outer_m=size.outer_m)
    bore_class_m = alike.bore_class_m if alike else class_of_dn(min(size.nominal_m, size.inner_m) * 1000)
    return PipeSize(f"{round(size.nominal_m * 1000, 1):g} mm", size.nominal_m, size.outer_m, size.inner_m, bore_class_m)
