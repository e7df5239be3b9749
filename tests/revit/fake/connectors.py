"""Connectors: in no fixed order, mixed with logical ones, with getters that throw, and stale after a regeneration."""

from __future__ import absolute_import, division, unicode_literals

from .elements import FIRST_SIZE_PARAMETER, TYPE_SIZE_PARAMETER, Element
from .enums import (
    BuiltInParameter,
    ConnectorProfileType,
    ConnectorType,
    Domain,
    ElementId,
    FlowDirectionType,
    PipeSystemType,
)
from .geometry import XYZ, Transform
from .session import refuse, session

LOGICAL = {"id": 99, "kind": "Logical"}
REFERENCE = {"id": 98, "kind": "Reference"}


def port_of(record, connector_id):
    return next(port for port in record.get("ports", []) + [LOGICAL, REFERENCE] if port["id"] == connector_id)


def radius_of(doc, record, port):
    """From the pipe, from one of the instance's size parameters, from the family, or from the type."""
    if "diameter" in record:
        return record["diameter"] / 2
    if "driver" in port:
        return record["radii"][port["driver"]]
    return port.get("radius") or doc.read(record["type"])["radius"]


def link(doc, first, second):
    for (number, connector_id), other in ((first, second), (second, first)):
        port_of(doc.edit(number), connector_id)["mate"] = list(other)


def unlink(doc, number, connector_id):
    """Returns what the connector was joined to."""
    mate = port_of(doc.edit(number), connector_id).pop("mate", None)
    if mate:
        port_of(doc.edit(mate[0]), mate[1]).pop("mate")
    return mate


def spare_groups(doc, *keys):
    """The API may neither connect to a member of a group, nor disconnect from one."""
    for number, _ in keys:
        if "group" in doc.read(number):
            doc.object_to(number, "Changes to groups are allowed only in group edit mode")


class MEPSystem(Element):
    pass


class MEPFamilyConnectorInfo(object):
    def __init__(self, port, record):
        self.port, self.record = port, record

    def GetAssociateFamilyParameterId(self, which):
        if which != ElementId(BuiltInParameter.CONNECTOR_DIAMETER) or "radius" in self.port:
            return ElementId(-1)
        if "driver" in self.port:
            return ElementId(FIRST_SIZE_PARAMETER + self.port["driver"])
        # A formula may stand between the type's parameter and the connector.
        return ElementId(TYPE_SIZE_PARAMETER + bool(self.record.get("size_is_formula")))


class Connector(object):
    def __init__(self, owner, connector_id):
        self.Owner = owner
        self.Id = connector_id
        self.doc = owner.Document
        self.key = [owner.number, connector_id]
        self.fetched = self.doc.regenerations

    @property
    def port(self):
        session.forbid(self.fetched != self.doc.regenerations, "used a connector from before a regeneration")
        return port_of(self.Owner.record, self.Id)

    @property
    def end(self):
        refuse(self.ConnectorType is not ConnectorType.End, "Only an end connector has this")
        session.forbid(self.Owner.number in self.doc.unregenerated, "read geometry before regenerating")
        return self.port

    ConnectorType = property(lambda self: getattr(ConnectorType, self.port.get("kind", "End")))
    Domain = property(lambda self: getattr(Domain, self.port.get("domain", "DomainPiping")))
    Shape = property(lambda self: getattr(ConnectorProfileType, self.end.get("shape", "Round")))
    Origin = property(lambda self: XYZ(*self.end["at"]))
    CoordinateSystem = property(lambda self: Transform(normal=XYZ(*self.end["facing"])))

    @property
    def Direction(self):
        refuse("flow" not in self.end, "This connector does not support flow calculation")
        return getattr(FlowDirectionType, self.end["flow"])

    @property
    def Radius(self):
        refuse(self.Shape is not ConnectorProfileType.Round, "The connector is not round")
        return radius_of(self.doc, self.Owner.record, self.end)

    @Radius.setter
    def Radius(self, radius):
        refuse("driver" not in self.port or self.Owner.record.get("radius_is_formula"), "The radius cannot be set")
        self.doc.resize(self.Owner.number, "Radius")["radii"][self.port["driver"]] = radius

    @property
    def PipeSystemType(self):
        refuse(self.Domain is not Domain.DomainPiping, "The connector is not of the piping domain")
        refuse("system" not in self.port and "mate" not in self.port, "The system type is undefined")
        return getattr(PipeSystemType, self.port.get("system", "Fitting"))

    @property
    def AssignedFixtureUnits(self):
        refuse("units" not in self.port, "The connector has no fixture units")
        return self.port["units"]

    @property
    def AllRefs(self):
        """The mate, if any, among the system's logical connector, the insulation's and the pipe's own other end."""
        record = self.Owner.record
        keys = [(self.doc.system_number, LOGICAL["id"])] + ([self.port["mate"]] if "mate" in self.port else [])
        if "diameter" in record and self.Id in (0, 1):
            keys += [(record["id"], 1 - self.Id)] + ([(record["insulation"], 0)] if "insulation" in record else [])
        return self.doc.shuffled([Connector(self.doc.element(number), end) for number, end in keys])

    def GetMEPConnectorInfo(self):
        return MEPFamilyConnectorInfo(self.port, self.Owner.record)

    def ConnectTo(self, other):
        refuse("mate" in self.port or "mate" in other.port, "The connector is already connected")
        self.doc.change("ConnectTo")
        spare_groups(self.doc, self.key, other.key)
        link(self.doc, self.key, other.key)

    def DisconnectFrom(self, other):
        refuse(self.port.get("mate") != other.key, "The connectors are not connected")
        self.doc.change("DisconnectFrom")
        spare_groups(self.doc, self.key, other.key)
        unlink(self.doc, *self.key)


class ConnectorManager(object):
    def __init__(self, owner):
        self.owner = owner

    @property
    def Connectors(self):
        ports = self.owner.record["ports"] + [LOGICAL, REFERENCE]
        return self.owner.Document.shuffled([Connector(self.owner, port["id"]) for port in ports])
