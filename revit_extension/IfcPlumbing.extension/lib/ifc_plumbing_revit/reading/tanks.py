"""A tank's water levels are heights in the model, which do not follow the tank when it is moved."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters, storage
from ifc_plumbing_revit.reading import ends
from ifc_plumbing_revit.words import Refusal

KEY = "tank"
UNMOVED_M = 0.05
BEYOND_BODY_M = 0.5


def _place_of(tank):
    # type: (DB.Element) -> list
    """The height of its lowest connector, then its low and its high level, in metres."""
    height = min(tip.Origin.Z for tip in ends.tips_of(tank)) * api.FOOT
    return [height, parameters.read(tank, "LowLevel"), parameters.read(tank, "HighLevel")]


def _has_level(device):
    # type: (DB.Element) -> bool
    return any(parameters.read(device, name) is not None for name in ("LowLevel", "HighLevel")) and bool(
        ends.tips_of(device)
    )


def _notes_for(tank):
    # type: (DB.Element) -> dict
    """The tank's place now, and as it was when it last moved: its levels may have been changed ahead of a move."""
    noted, now = storage.read(tank, KEY), _place_of(tank)
    is_unmoved = noted and abs(now[0] - noted["moved"][0]) <= UNMOVED_M
    return {"moved": noted["moved"] if is_unmoved else now, "seen": now}


def needs_noting(device):
    # type: (DB.Element) -> bool
    if not _has_level(device) or api.is_set(device.GroupId):
        return False
    noted = storage.read(device, KEY)
    return not noted or any(abs((a or 0) - (b or 0)) > 1e-6 for a, b in zip(noted["seen"], _place_of(device)))


def note_place(device):
    # type: (DB.Element) -> None
    """Remember that a tank's levels suit the height at which it stands. Call this inside a transaction."""
    if needs_noting(device):
        storage.write(device, KEY, _notes_for(device))


def check_levels(device):
    # type: (DB.Element) -> None
    """Stop where a tank's levels are in the wrong order, outside its body, or have not followed its last move."""
    if not _has_level(device):
        return
    noted, now = storage.read(device, KEY), _place_of(device)
    if noted and not any(_has_followed(noted[when], now) for when in ("seen", "moved")):
        rise = now[0] - noted["seen"][0]
        text = "{:+.2f} m ({:+.2f} ft)".format(float(rise), rise / api.FOOT)
        raise Refusal("tank.moved", [device.UniqueId], rise=text)
    levels = [level for level in now[1:] if level is not None]
    if levels != sorted(levels) or not all(_is_within(device, level) for level in levels):
        raise Refusal("tank.levels", [device.UniqueId])


def _has_followed(then, now):
    # type: (list, list) -> bool
    """Whether both levels have gone most of the way that the tank has."""
    rise = now[0] - then[0]
    lags = [new - old - rise for old, new in zip(then[1:], now[1:]) if None not in (old, new)]
    return abs(rise) <= UNMOVED_M or all(abs(lag) <= abs(rise) / 4 for lag in lags)


def _is_within(tank, level):
    # type: (DB.Element, float) -> bool
    """A tank that Size has placed is only a marker on its pipe, so its body says nothing."""
    box = tank.get_BoundingBox(None)  # type: ignore[arg-type]  # None stands for the model, in no view
    if box is None or parameters.read(tank, "DeviceId"):
        return True
    return box.Min.Z * api.FOOT - BEYOND_BODY_M <= level <= box.Max.Z * api.FOOT + BEYOND_BODY_M
