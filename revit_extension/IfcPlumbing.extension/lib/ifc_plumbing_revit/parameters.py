"""The shared parameters, listed in data/parameters.json. Values go in and out in the units of results.json."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB
from System import Guid

from ifc_plumbing_revit import api
from ifc_plumbing_revit.files import read_data

PREFIX = "IfcPlumbing_"
PARAMETERS = read_data("parameters.json")
# One of Revit's internal units, in the unit that results.json has for the same quantity.
SCALES = {
    "flow": api.CUBIC_FOOT * 1e3,
    "velocity": api.FOOT,
    "pressure": api.PRESSURE / 1e3,
    "length": api.FOOT,
    "volume": api.CUBIC_FOOT * 1e3,
}


def guid_of(name):
    # type: (str) -> DB.Guid
    return Guid(PARAMETERS[name]["guid"])


def read(element, name):
    # type: (DB.Element, str) -> float | str | None
    value = api.value_of(element.get_Parameter(guid_of(name)))
    return value * SCALES.get(PARAMETERS[name]["kind"], 1) if isinstance(value, float) else value


def differs(element, name, value):
    # type: (DB.Element, str, float | str | None) -> bool
    held = read(element, name)
    if isinstance(value, (int, float)) and isinstance(held, (int, float)):
        return abs(held - value) > 1e-6
    return (held or None) != (value or None) or (value == 0 and held is None)


def write(element, name, value):
    # type: (DB.Element, str, float | str | None) -> bool
    """Set a parameter, or blank it with None. False if the element does not take the value."""
    if not differs(element, name, value):
        return True
    parameter = element.get_Parameter(guid_of(name))
    if parameter is None or parameter.IsReadOnly:
        return False
    if value is None and PARAMETERS[name].get("result"):
        return parameter.ClearValue()
    if parameter.StorageType == DB.StorageType.String:
        return parameter.Set("{}".format(value or ""))
    if parameter.StorageType == DB.StorageType.Integer:
        return parameter.Set(int(value or 0))
    return parameter.Set(float(value or 0) / SCALES.get(PARAMETERS[name]["kind"], 1))
