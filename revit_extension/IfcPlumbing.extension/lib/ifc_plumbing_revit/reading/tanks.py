"""A placed tank's water levels are heights in the model, which do not follow the tank when it is moved."""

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


def note_place(device):
    # type: (DB.Element) -> None
    """Call this inside the transaction that places a device."""
    if parameters.read(device, "LowLevel") is not None:
        storage.write(device, KEY, _place_of(device))


def refuse_if_moved(device):
    # type: (DB.Element) -> None
    """Once the user has changed its low level, the levels are the user's own."""
    placed = storage.read(device, KEY)
    if placed and not parameters.differs(device, "LowLevel", placed["low_level_m"]):
        rise = _place_of(device)["height_m"] - placed["height_m"]
        if abs(rise) > UNMOVED_M:
            raise Refusal(
                "tank.moved", [device.UniqueId], rise="{:+.2f} m ({:+.2f} ft)".format(float(rise), rise / api.FOOT)
            )
