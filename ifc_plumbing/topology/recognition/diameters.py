"""A pipe's diameters from its properties, whose units are not always given."""

import math
import re

from msgspec.structs import replace

from ifc_plumbing.model.network import Element, Pipe, Untyped
from ifc_plumbing.model.units import FOOT, INCH
from ifc_plumbing.topology.recognition.properties import Properties, measures, parsed, texts, without_serial

PLAUSIBLE_M = (0.004, 1.5)
LIKE_DRAWN = 1.8  # the largest ratio between two diameters of one pipe
_FIGURE = re.compile(r"[\d¼-¾⅛-⅞]")
_SIZE_IN_NAME = re.compile(
    r"(?:\bdn|[ø⌀∅])\s*\d[\d/ .,-]*(?:mm|\")?|\b\d{2,3}\s*[x×]\s*\d(?:[.,]\d+)?\b|\b\d[\d/ -]*\"|\b\d{2,3}\s*mm\b", re.I
)


def with_diameters(pipe: Pipe, element: Element, properties: Properties) -> Pipe:
    """The pipe with the diameters and the size text that its properties, or else its names, give."""
    if pipe.size:
        return pipe
    drawn_m = pipe.drawn_m if pipe.drawn_m and PLAUSIBLE_M[0] <= pipe.drawn_m <= PLAUSIBLE_M[1] else None
    outer_m = pipe.outer_m or _diameter(properties, "outer", drawn_m)
    nominal_m = pipe.nominal_m or _diameter(properties, "nominal", drawn_m) or _diameter(properties, "size", drawn_m)
    inner_m = pipe.inner_m
    if "inner" in properties:
        bores = (parsed(text, "length") for text in texts(properties, "inner"))
        written_m = next((bore for bore in bores if bore and PLAUSIBLE_M[0] <= bore <= PLAUSIBLE_M[1]), None)
        inner_m = _diameter(properties, "inner", drawn_m) or written_m or inner_m
    written = texts(properties, "size") + texts(properties, "nominal") + texts(properties, "outer")
    text = pipe.size_text or next(filter(_FIGURE.search, written), "")
    if not (text or outer_m or nominal_m or drawn_m):
        names = f"{without_serial(element.name)} {element.type_name} {element.stated.material_name}"
        text = found[0] if (found := _SIZE_IN_NAME.search(names)) else ""
    return replace(pipe, drawn_m=drawn_m, outer_m=outer_m, inner_m=inner_m, nominal_m=nominal_m, size_text=text)


def _diameter(properties: Properties, role: str, drawn_m: float | None) -> float | None:
    if role not in properties:
        return None
    for figure in measures(properties, role):
        fits = PLAUSIBLE_M[0] <= figure <= PLAUSIBLE_M[1]
        if diameter := figure if fits and not isinstance(figure, Untyped) else guess_diameter(figure, drawn_m):
            return diameter
    return None


def guess_diameter(figure: float, drawn_m: float | None) -> float | None:
    """A diameter with no unit, or a wrong one: in the unit that agrees with the geometry, or else the likeliest.

    >>> [round(guess_diameter(*given) * 1000, 2) for given in [(20, None), (0.75, None), (0.0625, 0.022)]]
    [20.0, 19.05, 19.05]
    """
    if drawn_m:
        unit = min((1e-3, 1.0, INCH, FOOT, 1e-2), key=lambda unit: abs(math.log(figure * unit / drawn_m)))
        return figure * unit if 1 / LIKE_DRAWN <= figure * unit / drawn_m <= LIKE_DRAWN else None
    if figure > 8:
        unit = 1e-3
    elif figure >= 0.375:
        unit = INCH
    else:
        eighths = figure * FOOT / INCH * 8
        unit = FOOT if abs(eighths - round(eighths)) < 1e-3 else 1.0
    return figure * unit if PLAUSIBLE_M[0] <= figure * unit <= PLAUSIBLE_M[1] else None
