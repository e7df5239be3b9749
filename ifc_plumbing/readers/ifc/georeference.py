"""Puts the files of one building into one coordinate system."""

import math
from dataclasses import dataclass

from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.geometry import WORLD, Frame, localised, unit
from ifc_plumbing.model.units import FOOT
from ifc_plumbing.readers.ifc.records import MapConversion, ProjectedCRS
from ifc_plumbing.readers.ifc.step import Step
from ifc_plumbing.readers.ifc.units import Units

_SAME_M = 0.001
_ONE_SITE_M = 5000.0


@dataclass
class Site:
    """The coordinates of a building's files: those of the first that is placed on a map, which later ones follow."""

    on_map: Frame | None = None

    def frame_of(self, step: Step, units: Units, notes: Notes) -> Frame:
        own = _map_frame(step, units)
        if own is None or self.on_map is None:
            self.on_map = self.on_map or own
            return WORLD
        first = self.on_map
        origin = localised(first, own[3])
        x = localised((*first[:3], WORLD[3]), own[0])
        shift = math.hypot(*origin)
        if (shift < _SAME_M and math.dist(x, WORLD[0]) < 1e-6) or not shift < _ONE_SITE_M:
            return WORLD
        notes.assume(
            f"placement of {step.label}",
            Phrase("moved by {shift:length}", shift=shift),
            Phrase("Its map conversion differs from that of the first file, so it is placed by map coordinates."),
        )
        return (x, (-x[1], x[0], 0.0), WORLD[2], origin)


def _map_frame(step: Step, units: Units) -> Frame | None:
    for _, conversion in step.each(MapConversion):
        target = step[conversion.target]
        named = units.factor(target.unit) if isinstance(target, ProjectedCRS) else None
        scale = named or _map_unit(conversion, units)
        x = unit((conversion.abscissa or 0.0, conversion.ordinate or 0.0, 0.0)) or WORLD[0]
        origin = (conversion.eastings * scale, conversion.northings * scale, conversion.height * scale)
        if origin[0] or origin[1]:  # exporters write zeros where the user has set nothing
            return (x, (-x[1], x[0], 0.0), WORLD[2], origin)
    return None


def _map_unit(conversion: MapConversion, units: Units) -> float:
    """The unit of a map that names none: the metre or foot that the scale converts to, or else the file's own."""
    implied = units.length / (conversion.scale or 1.0)
    return next((known for known in (1.0, FOOT) if math.isclose(implied, known, rel_tol=0.01)), units.length)
