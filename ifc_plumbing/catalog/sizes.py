"""Pipe sizes as people write them, and the catalogue size that a model's figures stand for."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from operator import attrgetter

from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.units import INCH

# ISO 6708's DN for the inch sizes below 4", from where it is 25 to the inch.
_DN = {0.25: 8, 0.375: 10, 0.5: 15, 0.625: 18, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80, 3.5: 90}
_EXACT = 0.004
_CLOSE = 0.03
_LONGEST_TEXT = 200
_LARGEST_BARE_INCH = 8  # a number without a unit is in inches up to here, and in millimetres above
_SIZE = re.compile(
    r"(?:(?:(?P<whole>\d+)[ .-]+)?(?P<over>\d+)/(?P<under>[1-9]\d{0,2})(?!\d)|(?P<number>\d*\.?\d+)(?!\d|/\d))"
    r"(?:\s*[x×]\s*(?P<wall>\d*\.?\d+)(?![\d/]))?\s*(?P<unit>mm|cm|m\b|\"|''|″|”|′′|in|pulg|pol|zoll)?"
)
_NOT_A_SIZE = re.compile(r"\b(?:sch(?:edule)?|sdr|pn|class|clase|en|nbr|astm [a-z])[ .-]*\d+(?:\.\d+)?")
_METRIC = {"mm": 1e-3, "cm": 1e-2, "m": 1.0}

Measure = Callable[[PipeSize], float]
_nominal, _outer, _inner, _bore_class = map(attrgetter, ("nominal_m", "outer_m", "inner_m", "bore_class_m"))


def inch_text(inches: float) -> str:
    """An inch size as a plumber writes it.

    >>> inch_text(0.75), inch_text(1.25), inch_text(2)
    ('3/4"', '1-1/4"', '2"')
    """
    whole, part = divmod(Fraction(inches).limit_denominator(16), 1)
    return "-".join(str(figure) for figure in (whole, part) if figure) + '"'


def class_of_dn(dn_mm: float) -> float:
    """The bore class, in metres, that a nominal size in millimetres stands for.

    >>> round(class_of_dn(20) / INCH, 2), round(class_of_dn(100) / INCH, 2)
    (0.75, 4.0)
    """
    if dn_mm > max(_DN.values()):
        return round(dn_mm / 25) * INCH
    return min(_DN, key=lambda inches: abs(_DN[inches] - dn_mm)) * INCH


def find_size(
    material: Material,
    *,
    text: str = "",
    nominal_m: float | None = None,
    outer_m: float | None = None,
    inner_m: float | None = None,
    drawn_m: float | None = None,
) -> PipeSize | None:
    """The size of `material` that these figures describe, or None where none of them fits one.

    The outer diameter is believed first, then the text, the nominal size, the bore and the drawn diameter. The bore
    also chooses between walls.
    """
    written_m, wall_m = _read_size(text)
    named_m = written_m or nominal_m
    # Some exports repeat the nominal size as the outer diameter, and 1/2" is the outside of 3/8" tube.
    if outer_m and named_m and abs(outer_m / named_m - 1) < _EXACT:
        outer_m = None
    size = (
        _nearest(material, outer_m, _CLOSE / 2, _outer)
        or _named(material, written_m)
        or _named(material, nominal_m)
        or _nearest(material, outer_m, _CLOSE, _outer)
        or _nearest(material, inner_m, _CLOSE, _inner)
        or _nearest(material, drawn_m, _CLOSE, _nominal, _outer, _dn, _bore_class, _inner)
    )
    if size is None:
        return None
    bore_m = inner_m or (size.outer_m - 2 * wall_m if wall_m else size.inner_m)
    walls = [other for other in (*material.sizes, *material.rare_sizes) if other.nominal == size.nominal]
    return min(walls, key=lambda other: abs(other.inner_m - bore_m))


def _read_size(text: str) -> tuple[float | None, float | None]:
    """The first diameter in `text`, and the wall where it is written as in 22x1."""
    spaced = re.sub(r"([¼-¾⅛-⅞])", r" \1", text[:_LONGEST_TEXT])
    plain = unicodedata.normalize("NFKC", spaced).casefold().replace("⁄", "/").replace(",", ".")
    found = _SIZE.search(_NOT_A_SIZE.sub("", plain))
    if not found:
        return None, None
    if found["over"]:
        over, under = int(found["over"]), int(found["under"])
        if under not in (2, 4, 8, 16) or over > _LARGEST_BARE_INCH:  # 20/22: bore and outer diameter
            return max(over, under) * 1e-3, None
        return (int(found["whole"] or 0) + over / under) * INCH, None
    number = float(found["number"])
    is_inch = found["unit"] not in _METRIC if found["unit"] else number <= _LARGEST_BARE_INCH
    scale = INCH if is_inch else _METRIC.get(found["unit"], 1e-3)
    wall = float(found["wall"] or 0)
    return number * scale, wall * scale if 0 < wall < number / 4 else None


def _named(material: Material, diameter_m: float | None) -> PipeSize | None:
    # An exact number of eighths of an inch names a bore class: 1" PP-R is the 32 mm pipe, not the 25.
    if diameter_m and round(diameter_m * 8 / INCH, 3).is_integer():
        exact = _nearest(material, diameter_m, _EXACT, _bore_class)
    else:
        exact = _nearest(material, diameter_m, _EXACT, _nominal)
    return exact or _nearest(material, diameter_m, _CLOSE, _nominal, _dn, _outer, _bore_class)


def _nearest(material: Material, diameter_m: float | None, tolerance: float, *measures: Measure) -> PipeSize | None:
    """The best fit by any of the measures. Among equal fits a stocked size wins, and then the earlier measure."""
    if not diameter_m:
        return None
    fits = [
        ((round(miss / _EXACT), rare, rank), size)
        for rare, sizes in enumerate((material.sizes, material.rare_sizes))
        for size in sizes
        for rank, measure in enumerate(measures)
        if (miss := abs(measure(size) / diameter_m - 1)) <= tolerance
    ]
    return min(fits, key=lambda fit: fit[0])[1] if fits else None


def _dn(size: PipeSize) -> float:
    inches = round(size.bore_class_m / INCH, 3)
    return _DN.get(inches, 25 * inches) * 1e-3
