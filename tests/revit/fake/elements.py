"""Elements and their parameters: thin views of a document's records."""

from __future__ import absolute_import, division, unicode_literals

import hashlib

from .dotnet import Guid
from .enums import BuiltInCategory, ElementId, FamilyPlacementType, StorageType
from .geometry import BoundingBoxXYZ, Transform
from .session import refuse, session

TEXT = type("")
# The ids of family parameters: a type's diameter, and the first of an instance's.
TYPE_SIZE_PARAMETER, FIRST_SIZE_PARAMETER = 800, 900
ACTIVE_WORKSET = 1
STORED_AS = {"Double": float, "Integer": int, "String": TEXT, "ElementId": ElementId}


class Parameter(object):
    def __init__(self, storage, value, setter=None, number=-1, clearable=False):
        self.StorageType = getattr(StorageType, storage)
        self.HasValue = value is not None
        self.IsReadOnly = setter is None
        self.Id = ElementId(number)
        self.value, self.setter, self.clearable = value, setter, clearable

    def AsDouble(self):
        return float(self.value or 0)

    def AsInteger(self):
        return int(self.value or 0)

    def AsString(self):
        return self.value if self.StorageType is StorageType.String else None

    def AsElementId(self):
        return ElementId(self.value or -1)

    def Set(self, value):
        refuse(self.IsReadOnly, "The parameter is read-only")
        # The overload for another type does nothing.
        if not isinstance(value, STORED_AS[self.StorageType.name]):
            return False
        self.setter(value)
        return True

    def ClearValue(self):
        refuse(not self.clearable, "Only a shared parameter that is hidden when blank can be cleared")
        self.setter(None)
        return True


class Category(object):
    def __init__(self, name):
        self.name = name
        self.Id = ElementId(getattr(BuiltInCategory, name))

    @staticmethod
    def GetCategory(doc, category):
        return Category(category.name)


class DesignOption(object):
    def __init__(self, primary):
        self.IsPrimary = primary


class Element(object):
    def __init__(self, doc, number):
        self.Document = doc
        self.number = number

    @property
    def record(self):
        return self.Document.read(self.number)

    def edit(self, call):
        return self.Document.edit(self.number, call)

    Id = property(lambda self: ElementId(self.record["id"]))
    UniqueId = property(lambda self: self.record["uid"])
    Pinned = property(lambda self: self.record.get("pinned", False))
    GroupId = property(lambda self: ElementId(self.record.get("group", -1)))
    LevelId = property(lambda self: ElementId(self.record.get("level", -1)))
    DemolishedPhaseId = property(lambda self: ElementId(self.record.get("demolished", -1)))
    Category = property(lambda self: self.record.get("category") and Category(self.record["category"]))
    DesignOption = property(lambda self: DesignOption(self.record["primary"]) if "primary" in self.record else None)

    @property
    def Name(self):
        return self.record["name"]

    @Name.setter
    def Name(self, name):
        self.edit("Name")["name"] = name

    @property
    def CreatedPhaseId(self):
        return ElementId(self.record.get("phase", self.Document.phases[-1] if self.Document.phases else -1))

    @CreatedPhaseId.setter
    def CreatedPhaseId(self, phase):
        self.edit("CreatedPhaseId")["phase"] = phase.number

    def ArePhasesModifiable(self):
        return "ports" in self.record

    def GetEntity(self, schema):
        values = self.record.get("entities", {}).get(schema.guid)
        entity = self.Document.classes["Entity"](None if values is None else schema)
        entity.values.update(values or {})
        return entity

    def SetEntity(self, entity):
        self.edit("SetEntity").setdefault("entities", {})[entity.schema.guid] = dict(entity.values)

    def GetTypeId(self):
        return ElementId(self.record.get("type", -1))

    def get_BoundingBox(self, view):
        return BoundingBoxXYZ(*self.record["box"]) if "box" in self.record else None

    def get_Parameter(self, which):
        if isinstance(which, Guid):
            return self.shared(which.ToString())
        if which.name == "ELEM_PARTITION_PARAM":
            move = self.field_setter("workset") if self.Document.IsWorkshared else None
            return Parameter("Integer", self.record.get("workset", ACTIVE_WORKSET), move)
        value = self.record.get("parameters", {}).get(which.name)
        if value is None:
            return None
        storage = "Double" if isinstance(value, float) else "String" if isinstance(value, TEXT) else "Integer"
        return Parameter(storage, value, self.setter("parameters", which.name))

    def shared(self, guid):
        definition = self.Document.shared_parameter(guid)
        if definition is None or self.record.get("category") not in definition["categories"]:
            return None
        storage = {"Text": "String", "YesNo": "Integer"}.get(definition["spec"], "Double")

        def setter(value):
            self.setter("shared", definition["name"])(value)
            if "group" in self.record and not definition.get("varies"):
                self.Document.object_to(self.number, "Changes to groups are allowed only in group edit mode")

        value = self.record.get("shared", {}).get(definition["name"])
        return Parameter(storage, value, setter, definition["id"], definition["hidden_when_blank"])

    def field_setter(self, key):
        return lambda value: self.edit("Set " + key).__setitem__(key, value)

    def setter(self, table, key):
        return lambda value: self.edit("Set " + table).setdefault(table, {}).__setitem__(key, value)


class ElementType(Element):
    @property
    def Name(self):
        raise AttributeError("Name")

    def get_Parameter(self, which):
        if getattr(which, "name", None) == "SYMBOL_NAME_PARAM":
            return Parameter("String", self.record["name"])
        return Element.get_Parameter(self, which)


class Phase(Element):
    pass


class Level(Element):
    ProjectElevation = property(lambda self: self.record["elevation"])


class Family(Element):
    FamilyPlacementType = property(
        lambda self: getattr(FamilyPlacementType, self.record.get("placed", "OneLevelBased"))
    )

    @property
    def FamilyCategory(self):
        return Category(self.record["family_category"])

    @FamilyCategory.setter
    def FamilyCategory(self, category):
        self.edit("FamilyCategory")["family_category"] = category.name

    def GetFamilySymbolIds(self):
        return {ElementId(row["id"]) for row in self.Document.records.values() if row.get("family") == self.number}


class FamilySymbol(ElementType):
    Family = property(lambda self: self.Document.element(self.record["family"]))
    FamilyName = property(lambda self: self.Family.Name)
    IsActive = property(lambda self: self.record.get("active", False))

    @property
    def Parameters(self):
        """Its diameter, if the family has a type for each size, and a pressure rating."""
        sizes = [2 * self.record["radius"]] if "radius" in self.record else []
        rating = Parameter("Double", 3.2e5, number=TYPE_SIZE_PARAMETER - 1)
        return [rating] + [Parameter("Double", size, number=TYPE_SIZE_PARAMETER) for size in sizes]

    def Activate(self):
        self.edit("Activate")["active"] = True


class RevitLinkInstance(Element):
    def GetLinkDocument(self):
        return self.record["document"] and type(self.Document)(self.record["document"], self.Document.Application)

    def GetTotalTransform(self):
        return Transform(self.record["shift"], self.record["angle"])


class FilteredElementCollector(object):
    def __init__(self, doc, keep=()):
        self.doc = doc
        self.keep = keep

    def narrowed(self, test):
        return FilteredElementCollector(self.doc, self.keep + (test,))

    def OfCategory(self, category):
        return self.narrowed(lambda record: record.get("category") == category.name)

    def OfClass(self, kind):
        return self.narrowed(lambda record: issubclass(self.doc.classes[record["class"]], kind))

    def WhereElementIsNotElementType(self):
        return self.narrowed(lambda record: not issubclass(self.doc.classes[record["class"]], ElementType))

    def __iter__(self):
        session.forbid(not self.keep, "collected without a filter")
        records = self.doc.records.values()
        for test in self.keep:
            records = list(filter(test, records))
        return iter(self.doc.shuffled([self.doc.element(record["id"]) for record in records]))


class ExportUtils(object):
    @staticmethod
    def GetExportId(doc, element_id):
        record = doc.read(element_id.number)
        return Guid(record.get("export_id") or hashlib.md5(record["uid"].encode("utf-8")).hexdigest())
