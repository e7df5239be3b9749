"""A tank's water levels are heights in the model, which do not follow the tank when it is moved."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters, storage
from ifc_plumbing_revit.reading import ends
from ifc_plumbing_revit.words import Refusal

KEY = "tank"
UNMOVED_M = 0.05


def _place_of(tank):
    # type: (DB.Element) -> dict
    height = min(tip.Origin.Z for tip in ends.tips_of(tank)) * api.FOOT
    return {"height_m": height, "low_level_m": parameters.read(tank, "LowLevel")}


def needs_noting(device):
    # type: (DB.Element) -> bool
    if not _has_level(device) or api.is_set(device.GroupId):
        return False
    noted, now = storage.read(device, KEY), _place_of(device)
    return not noted or any(abs(now[key] - noted[key]) > 1e-6 for key in now)


def note_place(device):
    # type: (DB.Element) -> None
    """Remember that a tank's levels suit the height at which it stands. Call this inside a transaction."""
    if needs_noting(device):
        storage.write(device, KEY, _place_of(device))


def refuse_if_moved(device):
    # type: (DB.Element) -> None
    """Stop where a tank has moved since its place was noted, and its low level has not gone most of the way with it."""
    noted = storage.read(device, KEY)
    if noted and _has_level(device):
        now = _place_of(device)
        rise, followed = [now[key] - noted[key] for key in ("height_m", "low_level_m")]
        if abs(rise) > UNMOVED_M and abs(rise - followed) > abs(rise) / 4:
            text = "{:+.2f} m ({:+.2f} ft)".format(float(rise), rise / api.FOOT)
            raise Refusal("tank.moved", [device.UniqueId], rise=text)


def _has_level(device):
    # type: (DB.Element) -> bool
    return parameters.read(device, "LowLevel") is not None and bool(ends.tips_of(device))
