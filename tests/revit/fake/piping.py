"""Pipes, their types, and family instances."""

from __future__ import absolute_import, division, unicode_literals

import copy

from .connectors import ConnectorManager, link, port_of, unlink
from .elements import FIRST_SIZE_PARAMETER, Element, ElementType, Parameter
from .enums import ElementId, MEPSystemClassification, PartType
from .geometry import XYZ, Line
from .session import ArgumentException, refuse

GROUPS = {"Elbow": "Elbows", "Tee": "Junctions", "Transition": "Transitions", "Cap": "Caps", "Union": "Unions"}
INSULATED = ("OST_PipeCurves", "OST_FlexPipeCurves", "OST_PipeFitting", "OST_PipeAccessory")


class MEPSize(object):
    def __init__(self, nominal, inner, outer, used):
        self.NominalDiameter = nominal
        self.InnerDiameter = inner
        self.OuterDiameter = outer
        self.UsedInSizeLists = True
        self.UsedInSizing = used


class Segment(Element):
    def GetSizes(self):
        return self.Document.shuffled([MEPSize(*size) for size in self.record["sizes"]])


class PrimarySizeCriterion(object):
    def __init__(self, low, high):
        self.MinimumSize = low
        self.MaximumSize = high


class RoutingPreferenceRule(object):
    def __init__(self, segment, low, high):
        self.MEPPartId = ElementId(segment)
        self.NumberOfCriteria = 1
        self.limits = low, high

    def GetCriterion(self, index):
        return PrimarySizeCriterion(*self.limits)


class RoutingPreferenceManager(object):
    """A pipe type's record has `rules` for segments, and for fittings either `fitting_rules` or one of each part."""

    def __init__(self, record):
        self.record = record

    def rules(self, group):
        if group == "Segments":
            return self.record["rules"]
        sole = [[symbol, 0, 99] for part, symbol in self.record.get("fittings", {}).items() if GROUPS[part] == group]
        return self.record.get("fitting_rules", {}).get(group, sole)

    def GetNumberOfRules(self, group):
        return len(self.rules(group.name))

    def GetRule(self, group, index):
        return RoutingPreferenceRule(*self.rules(group.name)[index])


class PipeType(ElementType):
    RoutingPreferenceManager = property(lambda self: RoutingPreferenceManager(self.record))

    def size(self, nominal):
        """The segment and the size that a pipe of this diameter gets."""
        for segment, low, high in self.record["rules"]:
            sizes = self.Document.read(segment)["sizes"] if segment != -1 and low <= nominal <= high else []
            for size in sizes:
                if abs(size[0] - nominal) < 1e-9:
                    return segment, size
        # Revit takes a diameter that no table has, without a word.
        return next(rule[0] for rule in self.record["rules"] if rule[0] != -1), [nominal] * 3


class PipingSystemType(ElementType):
    SystemClassification = property(lambda self: getattr(MEPSystemClassification, self.record["classification"]))


def line_of(record):
    return Line(*[XYZ(*port_of(record, end)["at"]) for end in (0, 1)])


def lay(record, line):
    for end, facing in ((0, line.direction.Negate()), (1, line.direction)):
        port_of(record, end).update(at=line.points[end].parts, facing=facing.parts)


class LocationCurve(object):
    def __init__(self, pipe):
        self.pipe = pipe

    @property
    def Curve(self):
        return line_of(self.pipe.record)

    @Curve.setter
    def Curve(self, line):
        refuse(line.direction.DotProduct(self.Curve.direction) < 0, "The pipe has been reversed")
        lay(self.pipe.Document.reshape(self.pipe.number, "Curve"), line)


class MEPCurve(Element):
    ConnectorManager = property(ConnectorManager)
    Location = property(LocationCurve)
    ReferenceLevel = property(lambda self: self.Document.element(self.record["level"]))
    LevelId = ElementId(-1)

    @property
    def size(self):
        """The segment and the size. A pipe that has a `segment` keeps it, whatever its type says."""
        if "segment" not in self.record:
            return self.Document.element(self.record["type"]).size(self.record["diameter"])
        sizes = self.Document.read(self.record["segment"])["sizes"]
        return self.record["segment"], min(sizes, key=lambda size: abs(size[0] - self.record["diameter"]))

    def get_Parameter(self, which):
        name = getattr(which, "name", None)
        if name == "RBS_PIPE_DIAMETER_PARAM":
            return Parameter("Double", self.record["diameter"], self.set_diameter)
        if name == "RBS_PIPE_SEGMENT_PARAM":
            return Parameter("ElementId", self.size[0], self.set_segment)
        if name == "CURVE_ELEM_LENGTH":
            return Parameter("Double", XYZ.DistanceTo(*line_of(self.record).points))
        if name in ("RBS_PIPE_INNER_DIAM_PARAM", "RBS_PIPE_OUTER_DIAMETER"):
            return Parameter("Double", self.size[1][1 if "INNER" in name else 2])
        return Element.get_Parameter(self, which)

    def set_segment(self, segment):
        self.Document.reshape(self.number, "Set segment")["segment"] = segment.number

    def set_diameter(self, diameter):
        record = self.Document.reshape(self.number, "Set diameter")
        if not record.get("ignores_resize"):
            record["diameter"] = diameter
            self.Document.resized.add(self.number)


class FlexPipe(MEPCurve):
    Points = property(lambda self: list(line_of(self.record).points))


class Pipe(MEPCurve):
    PipeSegment = property(lambda self: self.Document.element(self.size[0]))

    @staticmethod
    def Create(doc, system_type, pipe_type, level, start, stop):
        segment = next(rule[0] for rule in doc.read(pipe_type.number)["rules"] if rule[0] != -1)
        record = {
            "class": "Pipe",
            "category": "OST_PipeCurves",
            "type": pipe_type.number,
            "level": doc.read(level.number)["id"],
            "diameter": doc.read(segment)["sizes"][2][0],
            "parameters": {"RBS_PIPING_SYSTEM_TYPE_PARAM": system_type.number},
            "ports": [{"id": 0}, {"id": 1}],
        }
        lay(record, Line(start, stop))
        return doc.add(record, "Pipe.Create")


class PlumbingUtils(object):
    @staticmethod
    def BreakCurve(doc, pipe_id, point):
        """Either piece may keep the id, and the pieces may or may not be joined."""
        refuse(not isinstance(doc.element(pipe_id.number), Pipe), "Only a rigid pipe can be broken")
        old = doc.reshape(pipe_id.number, "BreakCurve")
        start, stop = line_of(old).points
        refuse(start.DistanceTo(point) + point.DistanceTo(stop) - start.DistanceTo(stop) > 1e-9, "Not on the curve")
        lines = Line(start, point), Line(point, stop)
        given = doc.habits.get("break_gives_end", 1)
        new = doc.add(dict(copy.deepcopy(old), ports=[{"id": 0}, {"id": 1}])).record
        # Nothing says what the new piece takes over, so it takes none of these.
        for key in ("export_id", "insulation", "workset", "phase", "shared"):
            new.pop(key, None)
        new["parameters"].pop("RBS_REFERENCE_INSULATION_THICKNESS", None)
        new["parameters"].update({"RBS_SIZE_LOCK": 0} if "RBS_SIZE_LOCK" in new["parameters"] else {})
        lay(old, lines[1 - given])
        lay(new, lines[given])
        far = lines[given].points[given]
        for port in list(old["ports"]):
            tapped = port.get("kind") == "Curve" and XYZ(*port["at"]).DistanceTo(far) < point.DistanceTo(far)
            mate = unlink(doc, old["id"], port["id"]) if tapped or port["id"] == given else None
            if tapped:
                old["ports"].remove(port)
                new["ports"].append(port)
            if mate and not old.get("break_drops_joint"):
                link(doc, (new["id"], port["id"]), mate)
        if given == 0:
            link(doc, (new["id"], 1), (old["id"], 0))
        return ElementId(new["id"])


class MEPModel(object):
    def __init__(self, instance):
        self.ConnectorManager = ConnectorManager(instance) if instance.record["ports"] else None


class MechanicalFitting(MEPModel):
    def __init__(self, instance):
        MEPModel.__init__(self, instance)
        self.PartType = getattr(PartType, instance.record["part"])


class FamilyInstance(Element):
    SuperComponent = property(lambda self: self.Document.GetElement(ElementId(self.record.get("nested_in", -1))))
    Symbol = property(lambda self: self.Document.element(self.record["type"]))

    @property
    def MEPModel(self):
        if "ports" not in self.record:
            return None
        return (MechanicalFitting if self.record["category"] == "OST_PipeFitting" else MEPModel)(self)

    def get_Parameter(self, which):
        if getattr(which, "name", None) == "INSTANCE_SCHEDULE_ONLY_LEVEL_PARAM" and "plane" in self.record:
            store = self.field_setter("schedule_level")
            return Parameter("ElementId", self.record.get("schedule_level"), lambda level: store(level.number))
        return Element.get_Parameter(self, which)

    @property
    def Parameters(self):
        def diameter(driver, radius):
            def store(value):
                self.Document.resize(self.number, "Set size")["radii"][driver] = value / 2

            return Parameter("Double", 2 * radius, store, FIRST_SIZE_PARAMETER + driver)

        return [diameter(driver, radius) for driver, radius in enumerate(self.record.get("radii", []))]

    def ChangeTypeId(self, type_id):
        """Another family starts at its own size, and may number its connectors in another way."""
        doc, symbol, former = self.Document, self.Document.read(type_id.number), self.Symbol.record
        record = doc.resize(self.number, "ChangeTypeId")
        record["type"] = type_id.number
        if symbol["family"] != former["family"] and "radii" in record:
            record["radii"] = [symbol.get("first_radius", 1 / 24)] * len(record["radii"])
            mates = [unlink(doc, self.number, port["id"]) for port in record["ports"]]
            for port, number in zip(record["ports"], symbol.get("connector_ids", ())):
                port["id"] = number
            for port, mate in zip(record["ports"], mates):
                if mate:
                    link(doc, (self.number, port["id"]), mate)


class InsulationLiningBase(Element):
    HostElementId = property(lambda self: ElementId(self.record["host"]))
    Thickness = property(lambda self: self.record["thickness"])

    @staticmethod
    def GetInsulationIds(doc, element_id):
        host = doc.read(element_id.number)
        if host.get("category") not in INSULATED:
            raise ArgumentException("The element is not a valid host for insulation")
        return [ElementId(host["insulation"])] if "insulation" in host else []


class PipeInsulation(InsulationLiningBase):
    @staticmethod
    def Create(doc, host_id, type_id, thickness):
        refuse(InsulationLiningBase.GetInsulationIds(doc, host_id), "The element is already insulated")
        record = {"class": "PipeInsulation", "category": "OST_PipeInsulations", "ports": [{"id": 0}]}
        record.update(host=host_id.number, type=type_id.number, thickness=thickness)
        insulation = doc.add(record, "PipeInsulation.Create")
        host = doc.edit(host_id.number)
        host["insulation"] = insulation.number
        host.setdefault("parameters", {})["RBS_REFERENCE_INSULATION_THICKNESS"] = thickness
        return insulation
