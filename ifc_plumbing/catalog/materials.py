"""The built-in pipe materials."""

import re
from functools import cache
from typing import Literal

import msgspec
import numpy as np

from ifc_plumbing.catalog.lookup import data_document, data_rows, match_key
from ifc_plumbing.catalog.sizes import find_size, inch_text
from ifc_plumbing.model.pipework import Material, PipeSize, PressureRating, Status
from ifc_plumbing.model.units import FOOT, INCH

__all__ = ["find_size", "load_material", "material_keys", "pressure_rating_pa"]


class _Entry(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    family: str
    source: str
    roughness_mm: float
    hazen_williams: tuple[float, float, float]
    flamant: float
    velocity_ft_s: tuple[float, float]
    max_temperature_c: float
    modulus_gpa: float
    density_kg_m3: float
    conductivity_w_m_k: float
    rating: PressureRating
    named_by: Literal["class", "outer"] = "class"
    also: tuple[str, ...] = ()


class _SizeRow(msgspec.Struct):
    material: str
    class_in: float
    unit: Literal["in", "mm"]
    outer: float
    inner: float
    stocked: Literal["yes", "no"]
    status: Status


def material_name(key: str) -> str:
    """A material's name, or the key itself where it is a model's own word."""
    return _entries()[key].name if key in _entries() else key


def material_keys() -> list[str]:
    return list(_entries())


@cache
def load_material(key: str) -> Material:
    """A material by its key, in any case and usual spelling. The same material is always the same object.

    >>> load_material("Copper Type L") is load_material("copper-l")
    True
    """
    spellings = {spelling: known for known, entry in _entries().items() for spelling in (known, *entry.also)}
    names = {_without_filler(entry.name): known for known, entry in _entries().items()}
    return _material(match_key(_without_filler(key), spellings | names, "material"))


def pressure_rating_pa(material: Material, size: PipeSize, celsius: float) -> float | None:
    """Working pressure of the pipe: 0 where the water is too hot for it, None where the material has no rating.

    >>> pvc = load_material("pvc-40")
    >>> round(pressure_rating_pa(pvc, find_size(pvc, text='1"'), 20) / 6894.76)
    450
    """
    rating = material.rating
    if rating is None:
        return None
    wall_m = (size.outer_m - size.inner_m) / 2
    cold_pa = rating.fixed_pa or 2 * rating.stress_pa * wall_m / (size.outer_m - rating.wall_factor * wall_m)
    temperatures, shares = zip(*rating.derating, strict=True)
    return cold_pa * float(np.interp(celsius, temperatures, shares, right=0.0))


def _without_filler(name: str) -> str:
    return re.sub(r"(?i)(?<![a-z])(type|tipo|schedule|sch)(?![a-z])\.?", "", name).strip()


@cache
def _entries() -> dict[str, _Entry]:
    tables = msgspec.convert(data_document("materials.toml"), dict[str, dict[str, dict[str, object]]])
    return {
        key: msgspec.convert(tables["family"][str(own["family"])] | own, _Entry)
        for key, own in tables["material"].items()
    }


@cache
def _material(key: str) -> Material:
    entry = _entries()[key]
    own = [row for row in data_rows("pipe_sizes.csv") if row["material"] == key]
    rows = msgspec.convert(own, list[_SizeRow], strict=False)
    return Material(
        key=key,
        name=entry.name,
        family=entry.family,
        sizes=tuple(_size(row, entry) for row in rows if row.stocked == "yes"),
        rare_sizes=tuple(_size(row, entry) for row in rows if row.stocked == "no"),
        roughness_m=entry.roughness_mm * 1e-3,
        hazen_williams=entry.hazen_williams,
        flamant=entry.flamant,
        cold_velocity_m_s=entry.velocity_ft_s[0] * FOOT,
        hot_velocity_m_s=entry.velocity_ft_s[1] * FOOT,
        max_temperature_c=entry.max_temperature_c,
        modulus_pa=entry.modulus_gpa * 1e9,
        density_kg_m3=entry.density_kg_m3,
        conductivity_w_m_k=entry.conductivity_w_m_k,
        source=entry.source,
        rating=entry.rating,
    )


def _size(row: _SizeRow, entry: _Entry) -> PipeSize:
    scale = INCH if row.unit == "in" else 1e-3
    outer_m, class_m = row.outer * scale, row.class_in * INCH
    name, nominal_m = (
        (f"{row.outer:g} mm", outer_m) if entry.named_by == "outer" else (inch_text(row.class_in), class_m)
    )
    return PipeSize(name, nominal_m, outer_m, row.inner * scale, class_m, row.status)
