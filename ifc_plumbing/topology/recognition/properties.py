"""An element's properties by what they hold, whatever they are called."""

from functools import lru_cache

from ifc_plumbing.catalog.vocabulary import plain_words, property_role
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.network import Element, Untyped
from ifc_plumbing.model.units import FOOT, INCH, KPA, LITRE, PSI
from ifc_plumbing.readers.numbers import parse_number
from ifc_plumbing.readers.quantities import parse_quantity

Value = str | float | bool
Properties = dict[str, list[tuple[str, Value]]]  # by role: each property's name and value

_LENGTHS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": INCH, "inch": INCH, "inches": INCH, "ft": FOOT, "feet": FOOT}
_UNITS = _LENGTHS | {"pa": 1.0, "kpa": KPA, "bar": 1e5, "psi": PSI, "l": LITRE}


def properties_by_role(element: Element) -> Properties:
    properties: Properties = {}
    for name, role in _roles(tuple(element.stated.properties)):
        if (value := element.stated.properties[name]) != "":
            properties.setdefault(role, []).append((name, value))
    return properties


def texts(properties: Properties, role: str) -> tuple[str, ...]:
    return tuple([value for _, value in properties[role] if isinstance(value, str)]) if role in properties else ()


def measures(properties: Properties, role: str) -> list[float]:
    """Positive figures, in SI where their type or their name gives the unit. Any other stays Untyped."""
    figures = []
    for name, value in properties.get(role, ()):
        if isinstance(value, int | float) and not isinstance(value, bool) and value > 0:
            unit = unit_in(name) if isinstance(value, Untyped) else None
            figures.append(value * unit if unit else value)
    return figures


def parsed(text: str, dimension: str | None) -> float | None:
    """A figure that is written out with its unit, or with no dimension a plain number."""
    try:
        return parse_quantity(text, dimension) if dimension else parse_number(text)
    except (ValueError, PlumbingError):
        return None


def without_serial(name: str) -> str:
    """A name less the element number that Revit ends it with, which would defeat every cache.

    >>> without_serial("Pipe Types:Copper:912404")
    'Pipe Types:Copper'
    """
    head, _, serial = name.rpartition(":")
    return head if head and len(serial) > 3 and serial.isdigit() else name


@lru_cache(maxsize=4096)
def _roles(names: tuple[str, ...]) -> list[tuple[str, str]]:
    return [(name, role) for name in sorted(names) if (role := property_role(name))]


@lru_cache(maxsize=4096)
def unit_in(name: str) -> float | None:
    return _UNITS.get(plain_words(name)[-1]) or _UNITS.get(plain_words(name.casefold())[-1])
