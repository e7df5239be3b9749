"""A new family instance: made, sized, and brought into line with a pipe."""

from __future__ import absolute_import, division, unicode_literals

import math

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.editing import diameters
from ifc_plumbing_revit.reading import ends
from ifc_plumbing_revit.words import Refusal

MYPY = False
if MYPY:
    from collections.abc import Iterator


class Instance(object):
    """Its methods are steps of a task. One on a work plane is made a second time, so ask for `element` afresh."""

    def __init__(self, symbol, level, diameter):
        # type: (DB.FamilySymbol, DB.Level, float) -> None
        self.doc = symbol.Document
        self.symbol, self.level, self.diameter = symbol, level, diameter
        self.on_plane = symbol.Family.FamilyPlacementType == DB.FamilyPlacementType.WorkPlaneBased
        self.made = []  # type: list[DB.Element]  # the instance, and then its work plane if it has one
        self.point = DB.XYZ(0, 0, 0)

    @property
    def element(self):
        # type: () -> DB.Element
        return self.made[0]

    def end(self, connector_id):
        # type: (int) -> DB.Connector
        return ends.end_at(self.doc, (self.element.UniqueId, connector_id))

    def make(self, point, turn=DB.Transform.Identity):
        # type: (DB.XYZ, DB.Transform) -> Iterator[None]
        self.point = point
        if self.on_plane:
            plane = DB.SketchPlane.Create(
                self.doc, DB.Plane.CreateByNormalAndOrigin(turn.OfVector(DB.XYZ.BasisZ), point)
            )
            along = turn.OfVector(DB.XYZ.BasisX)
            self.made = [self.doc.Create.NewFamilyInstance(plane.GetPlaneReference(), point, along, self.symbol), plane]
            level = self.element.get_Parameter(DB.BuiltInParameter.INSTANCE_SCHEDULE_ONLY_LEVEL_PARAM)
            if level is not None and not level.IsReadOnly:
                level.Set(self.level.Id)
        else:
            plain = DB.Structure.StructuralType.NonStructural
            self.made = [self.doc.Create.NewFamilyInstance(point, self.symbol, self.level, plain)]
        yield None
        tips = ends.tips_of(self.element)
        if not tips:
            raise Refusal("place.connectors", family=api.symbol_name(self.symbol))
        diameters.size_connectors([(tip, self.diameter) for tip in tips])
        yield None

    def delete(self):
        # type: () -> None
        for element in self.made:
            self.doc.Delete(element.Id)

    def through_ends(self):
        # type: () -> tuple[int, int]
        """The two connectors that stand back to back on one line, inlet first. A relief port is not one of them."""
        tips = sorted(ends.tips_of(self.element), key=lambda tip: not ends.is_inlet(tip))
        for index, inlet in enumerate(tips):
            for outlet in tips[index + 1 :]:
                span = outlet.Origin.Subtract(inlet.Origin).Normalize()
                if span.DotProduct(outlet.CoordinateSystem.BasisZ.Subtract(inlet.CoordinateSystem.BasisZ)) > 1.9999:
                    return int(inlet.Id), int(outlet.Id)
        raise Refusal("place.connectors", family=api.symbol_name(self.symbol))

    def set_down(self, connector_id, point, facing):
        # type: (int, DB.XYZ, DB.XYZ) -> Iterator[None]
        """Turn and move the instance until one of its connectors is at a point and faces a given way."""
        end = self.end(connector_id)
        origin, now = end.Origin, end.CoordinateSystem.BasisZ
        angle = now.AngleTo(facing)
        pivot = upward_from(now) if min(angle, math.pi - angle) < 1e-6 else now.CrossProduct(facing).Normalize()
        if self.on_plane:
            # It can neither leave its plane nor tilt, so it is made again on a plane in the right place.
            turn = DB.Transform.CreateRotation(pivot, angle)
            self.delete()
            for step in self.make(point.Subtract(turn.OfVector(origin.Subtract(self.point))), turn):
                yield step
        elif angle > 1e-9:
            axis = DB.Line.CreateBound(origin, origin.Add(pivot))
            DB.ElementTransformUtils.RotateElement(self.doc, self.element.Id, axis, angle)
            yield None
        # Measured, since Revit may have taken the height of the insertion point as an offset from the level.
        shift = point.Subtract(self.end(connector_id).Origin)
        if shift.GetLength() > 1e-9:
            DB.ElementTransformUtils.MoveElement(self.doc, self.element.Id, shift)
            yield None
        end = self.end(connector_id)
        if end.CoordinateSystem.BasisZ.AngleTo(facing) > 1e-3 or end.Origin.DistanceTo(point) > ends.SAME_PLACE:
            raise Refusal("place.unturned", family=api.symbol_name(self.symbol))


def upward_from(direction):
    # type: (DB.XYZ) -> DB.XYZ
    """Square to a direction: as near to straight up as can be, or sideways from a riser."""
    toward = DB.XYZ.BasisX if abs(direction.Z) > 0.99 else DB.XYZ.BasisZ
    return toward.Subtract(direction.Multiply(toward.DotProduct(direction))).Normalize()
