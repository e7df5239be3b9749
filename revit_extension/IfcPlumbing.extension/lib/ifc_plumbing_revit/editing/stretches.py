"""Where on a pipe a device has room, and cutting the pipe there."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters
from ifc_plumbing_revit.reading import ends, pipe_types

# In feet. Pipe that is left on each side of a device for transitions, now and after a later resize.
LEAST_CLEARANCE = 0.03 / api.FOOT
AMPLE_CLEARANCE = 0.15 / api.FOOT


class Stretch(object):
    """The part of a pipe that is downstream of every device put on it so far."""

    def __init__(self, doc, row):
        # type: (DB.Document, dict) -> None
        self.origin = row["id"]
        self.first = ""  # once the pipe is cut, the piece that water meets first
        self.pipe = doc.GetElement(row["id"])
        self.path = [DB.XYZ(*point).Divide(api.FOOT) for point in row.get("path_m") or ()]
        self.inlet, self.outlet = self._flow_order(row.get("upstream"))
        self.direction = self.outlet.Subtract(self.inlet).Normalize()
        self.diameter = pipe_types.nominal_of(self.pipe)

    def _flow_order(self, upstream):
        # type: (str | None) -> tuple[DB.XYZ, DB.XYZ]
        """The tips, inlet first. An IFC run has other coordinates, so the feeding pipe is asked before the path."""
        tips = ends.tips_of(self.pipe)
        beyond = [[pipe.UniqueId for pipe in ends.pipes_beyond(tip)] for tip in tips]
        fed = [upstream in pipes if upstream else not pipes for pipes in beyond]
        first, second = (tip.Origin for tip in tips)
        if fed[0] != fed[1]:
            return (first, second) if fed[0] else (second, first)
        along = not self.path or self.path[-1].Subtract(self.path[0]).DotProduct(second.Subtract(first)) > 0
        return (first, second) if along else (second, first)

    def station_of(self, position_m):
        # type: (list[float] | None) -> float
        """How far a point of the results is from the inlet."""
        if not position_m or len(self.path) < 2:
            return 0.0
        along = self.path[-1].Subtract(self.path[0]).Normalize()
        return DB.XYZ(*position_m).Divide(api.FOOT).Subtract(self.path[0]).DotProduct(along)

    def room_for(self, length, station):
        # type: (float, float) -> DB.XYZ | None
        """The middle of a free length of pipe, as near to a station as can be."""
        low, high = sorted(self._station(tip.Origin) for tip in ends.tips_of(self.pipe))
        # No more than a share of a short pipe, on which other devices may have to follow.
        margin = length / 2 + max(LEAST_CLEARANCE, self.diameter, min(AMPLE_CLEARANCE, (high - low) / 8))
        origins = [ends.origin_of(end) for end in ends.ends_of(self.pipe) if ends.is_tap(end)]
        stops = sorted([low, high] + [self._station(origin) for origin in origins if origin is not None])
        spots = [
            min(max(station, start + margin), stop - margin)
            for start, stop in zip(stops, stops[1:])
            if stop - start >= 2 * margin
        ]
        if not spots:
            return None
        return self.inlet.Add(self.direction.Multiply(min(spots, key=lambda spot: abs(spot - station))))

    def _station(self, point):
        # type: (DB.XYZ) -> float
        return point.Subtract(self.inlet).DotProduct(self.direction)

    def cut(self, point):
        # type: (DB.XYZ) -> DB.Element
        """Break the pipe, and return the new piece. After a regeneration, `part` tells the two pieces apart."""
        doc = self.pipe.Document
        new = doc.GetElement(DB.Plumbing.PlumbingUtils.BreakCurve(doc, self.pipe.Id, point))
        parameters.write(new, "CutFrom", parameters.read(self.pipe, "CutFrom") or self.origin)
        if parameters.read(self.pipe, "Locked") or api.amount(self.pipe, DB.BuiltInParameter.RBS_SIZE_LOCK):
            parameters.write(new, "Locked", 1)
        return new

    def part(self, new, point):
        # type: (DB.Element, DB.XYZ) -> DB.Element
        """Return the piece before a cut, and go on with the one after. Revit may have given the old id to either."""
        before, self.pipe = sorted(
            (self.pipe, new), key=lambda piece: sum(self._station(tip.Origin) for tip in ends.tips_of(piece))
        )
        self.first = self.first or before.UniqueId
        tip = ends.nearest_tip(before, point)
        mate = ends.mate_of(tip)
        if mate is not None:
            tip.DisconnectFrom(mate)
        return before
