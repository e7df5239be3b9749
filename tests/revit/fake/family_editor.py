"""As much of the family editor as it takes to make a cylinder with connectors."""

from __future__ import absolute_import, division, unicode_literals

import math

from .elements import Element, Parameter
from .enums import PartType
from .geometry import XYZ
from .session import refuse


class Arc(object):
    @staticmethod
    def Create(centre, radius, start, stop, x_axis, y_axis):
        return {"centre": centre, "normal": x_axis.CrossProduct(y_axis), "sweep": stop - start}


class CurveArray(list):
    Append = list.append


class CurveArrArray(CurveArray):
    pass


class Plane(object):
    @staticmethod
    def CreateByNormalAndOrigin(normal, origin):
        return normal, origin


class SketchPlane(Element):
    @staticmethod
    def Create(doc, plane):
        record = {"class": "SketchPlane", "normal": plane[0].parts, "origin": plane[1].parts}
        return doc.add(record, "SketchPlane.Create")

    def GetPlaneReference(self):
        return self.record


class Options(object):
    ComputeReferences = False


class SaveAsOptions(object):
    OverwriteExistingFile = False


class PlanarFace(object):
    def __init__(self, centre, normal, referable):
        self.FaceNormal = normal
        self.Reference = {"at": centre.parts, "facing": normal.parts} if referable else None


class Solid(object):
    def __init__(self, faces):
        self.Faces = faces


class Extrusion(object):
    def __init__(self, plane, length):
        self.normal, self.origin = XYZ(*plane.record["normal"]), XYZ(*plane.record["origin"])
        self.length = length

    def get_Geometry(self, options):
        ends = [(self.origin.Add(self.normal.Multiply(self.length)), self.normal), (self.origin, self.normal.Negate())]
        return [Solid([object()] + [PlanarFace(centre, normal, options.ComputeReferences) for centre, normal in ends])]


class FamilyItemFactory(object):
    def __init__(self, doc):
        self.doc = doc

    def NewExtrusion(self, solid, profile, plane, length):
        self.doc.change("NewExtrusion")
        (arcs,) = profile
        refuse(abs(sum(arc["sweep"] for arc in arcs) - 2 * math.pi) > 1e-9, "The profile is not closed")
        normal = XYZ(*plane.record["normal"])
        refuse(any(arc["normal"].CrossProduct(normal).GetLength() > 1e-9 for arc in arcs), "Not in the plane")
        return Extrusion(plane, length)


class ConnectorElement(Element):
    @staticmethod
    def CreatePipeConnector(doc, system, face):
        refuse(face is None, "The reference is not a planar face")
        refuse(doc.OwnerFamily.record["family_category"] == "OST_GenericModel", "The category takes no connectors")
        return doc.add({"class": "ConnectorElement", "port": dict(face, radius=1.0)}, "CreatePipeConnector")

    def get_Parameter(self, which):
        return Parameter("Double", 2.0, number=self.number) if which.name == "CONNECTOR_DIAMETER" else None

    def SetLinkedConnectorElement(self, other):
        self.edit("SetLinkedConnectorElement")["linked"] = other.number


class FamilyManager(object):
    def __init__(self, doc):
        self.doc = doc
        self.family = doc.OwnerFamily

    def NewType(self, name):
        self.family.edit("NewType")["type_name"] = name

    def AddParameter(self, name, group, spec, is_instance):
        refuse(not is_instance, "The fake has only instance parameters")
        self.family.edit("AddParameter")["radii"].append(0.0)
        return len(self.family.record["radii"]) - 1

    def Set(self, parameter, value):
        refuse("type_name" not in self.family.record, "There is no current type")
        self.family.edit("FamilyManager.Set")["radii"][parameter] = value / 2

    def AssociateElementParameterToFamilyParameter(self, element_parameter, parameter):
        port = self.doc.edit(element_parameter.Id.number, "Associate")["port"]
        port["driver"] = parameter
        del port["radius"]


def template():
    parameters = {"FAMILY_CONTENT_PART_TYPE": int(PartType.Normal), "FAMILY_ALWAYS_VERTICAL": 1}
    family = {"class": "Family", "id": 1, "uid": "owner", "family_category": "OST_GenericModel", "radii": []}
    return {"title": "Family1", "is_family": True, "elements": [dict(family, parameters=parameters)]}


def symbol_of(doc):
    """The record of the type that a family document gives to a project."""
    family = doc.OwnerFamily.record
    ports = [dict(record["port"], id=record["id"]) for record in doc.records.values() if "port" in record]
    return {
        "class": "FamilySymbol",
        "name": family["type_name"],
        "category": family["family_category"],
        "always_vertical": family["parameters"]["FAMILY_ALWAYS_VERTICAL"],
        "instance": {"ports": sorted(ports, key=lambda port: port["id"]), "radii": family["radii"]},
    }
