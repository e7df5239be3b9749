"""Makes a plain family for a device that the project has none for."""

from __future__ import absolute_import, division, unicode_literals

import math

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.editing.transactions import Edit
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.families import device_of, symbols_by_name, template_of
from ifc_plumbing_revit.words import Refusal


def generate(job, kind):
    # type: (Job, str) -> DB.FamilySymbol
    """Make and load a cylinder with a connector on one or both ends, whose size is an instance parameter."""
    device = device_of(kind)
    loaded = [symbol for symbol in symbols_by_name(job.doc).values() if symbol.FamilyName == device["family"]]
    if loaded:
        return loaded[0]
    template = template_of(job)
    if template is None:
        raise Refusal("skip.no-template")
    family_doc = job.doc.Application.NewFamilyDocument(template)
    try:
        with Edit(family_doc, device["family"]):
            _draw(family_doc, device)
        options = DB.SaveAsOptions()
        options.OverwriteExistingFile = True
        family_doc.SaveAs(job.path(device["family"] + ".rfa"), options)
        family = family_doc.LoadFamily(job.doc)
    finally:
        family_doc.Close(False)
    symbol = job.doc.GetElement(next(iter(family.GetFamilySymbolIds())))
    assert isinstance(symbol, DB.FamilySymbol)
    return symbol


def _draw(doc, device):
    # type: (DB.Document, dict) -> None
    family = doc.OwnerFamily
    family.FamilyCategory = DB.Category.GetCategory(doc, DB.BuiltInCategory.OST_PipeAccessory)
    doc.Regenerate()  # The family's parameters depend on its category.
    part = DB.PartType.ValveBreaksInto if device["inline"] else DB.PartType.Normal
    family.get_Parameter(DB.BuiltInParameter.FAMILY_CONTENT_PART_TYPE).Set(int(part))  # type: ignore[call-overload]
    family.get_Parameter(DB.BuiltInParameter.FAMILY_ALWAYS_VERTICAL).Set(0)
    faces = _cylinder(doc, device["diameter_m"] / 2 / api.FOOT, device["length_m"] / api.FOOT)
    manager = doc.FamilyManager
    manager.NewType("Standard")
    size = manager.AddParameter("Nominal Diameter", DB.GroupTypeId.Geometry, DB.SpecTypeId.PipeSize, True)
    manager.Set(size, 1 / 12)
    connectors = [
        DB.ConnectorElement.CreatePipeConnector(doc, DB.Plumbing.PipeSystemType.Global, face.Reference)
        for face in (faces if device["inline"] else faces[:1])
    ]
    for connector in connectors:
        diameter = connector.get_Parameter(DB.BuiltInParameter.CONNECTOR_DIAMETER)
        manager.AssociateElementParameterToFamilyParameter(diameter, size)
    if device["inline"]:
        connectors[0].SetLinkedConnectorElement(connectors[1])


def _cylinder(doc, radius, length):
    # type: (DB.Document, float, float) -> list[DB.PlanarFace]
    """Draw a cylinder along X and return its flat faces, from low X to high."""
    centre = DB.XYZ(-length / 2, 0, 0)
    circle = DB.CurveArray()
    for start in (0, math.pi):
        circle.Append(DB.Arc.Create(centre, radius, start, start + math.pi, DB.XYZ.BasisY, DB.XYZ.BasisZ))
    profile = DB.CurveArrArray()
    profile.Append(circle)
    plane = DB.SketchPlane.Create(doc, DB.Plane.CreateByNormalAndOrigin(DB.XYZ.BasisX, centre))
    body = doc.FamilyCreate.NewExtrusion(True, profile, plane, length)
    doc.Regenerate()
    options = DB.Options()
    options.ComputeReferences = True
    solids = [solid for solid in body.get_Geometry(options) if isinstance(solid, DB.Solid)]
    faces = [face for solid in solids for face in solid.Faces if isinstance(face, DB.PlanarFace)]
    return sorted(faces, key=lambda face: face.FaceNormal.X)
