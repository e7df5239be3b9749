"""Views, overrides and schedules."""

from __future__ import absolute_import, division, unicode_literals

from .elements import Element
from .enums import BuiltInCategory, BuiltInParameter, ElementId
from .session import OperationCanceledException, refuse, session


class Color(object):
    def __init__(self, red, green, blue):
        self.rgb = [red, green, blue]

    IsValid = property(lambda self: None not in self.rgb)
    Red = property(lambda self: self.part(0))
    Green = property(lambda self: self.part(1))
    Blue = property(lambda self: self.part(2))

    def part(self, index):
        refuse(not self.IsValid, "The colour is not valid")
        return self.rgb[index]


Color.InvalidColorValue = Color(None, None, None)


class OverrideGraphicSettings(object):
    def __init__(self):
        self.values = {}

    ProjectionLineColor = property(lambda self: Color(*self.values.get("line", [None] * 3)))
    SurfaceForegroundPatternColor = property(lambda self: Color(*self.values.get("surface", [None] * 3)))
    SurfaceForegroundPatternId = property(lambda self: ElementId(self.values.get("pattern", -1)))

    def having(self, key, value, is_set):
        self.values.pop(key, None)
        self.values.update({key: value} if is_set else {})
        return self

    def SetProjectionLineColor(self, colour):
        return self.having("line", colour.rgb, colour.IsValid)

    def SetSurfaceForegroundPatternColor(self, colour):
        return self.having("surface", colour.rgb, colour.IsValid)

    def SetSurfaceForegroundPatternId(self, pattern):
        return self.having("pattern", pattern.number, pattern.number != -1)


class FillPattern(object):
    def __init__(self, solid):
        self.IsSolidFill = solid


class FillPatternElement(Element):
    def GetFillPattern(self):
        return FillPattern(self.record["solid"])


class View(Element):
    IsTemplate = False

    def AreGraphicsOverridesAllowed(self):
        return "overrides" in self.record

    def GetElementOverrides(self, element_id):
        settings = OverrideGraphicSettings()
        settings.values.update(self.record["overrides"].get("{}".format(element_id.number), {}))
        return settings

    def SetElementOverrides(self, element_id, settings):
        overrides = self.edit("SetElementOverrides")["overrides"]
        overrides.pop("{}".format(element_id.number), None)
        if settings.values:
            overrides["{}".format(element_id.number)] = dict(settings.values)


class ViewDrafting(View):
    Scale = 100

    @staticmethod
    def Create(doc, type_id):
        return doc.add({"class": "ViewDrafting", "name": "Drafting 1", "overrides": {}}, "ViewDrafting.Create")

    @property
    def Name(self):
        return self.record["name"]

    @Name.setter
    def Name(self, name):
        refuse(set(name) & set("\\:{}[]|;<>?`~"), "The name cannot contain prohibited characters")
        drafts = [each for each in self.Document.records.values() if each["class"] == "ViewDrafting"]
        refuse(any(each["name"] == name for each in drafts), "The name is already in use")
        self.edit("Name")["name"] = name


class TextNote(Element):
    @staticmethod
    def Create(doc, view_id, point, text, type_id):
        return doc.add({"class": "TextNote", "view": view_id.number, "at": point.parts, "text": text}, "TextNote")


class SchedulableField(object):
    def __init__(self, number, name):
        self.ParameterId = ElementId(number)
        self.name = name


class ScheduleField(object):
    def __init__(self, name):
        self.FieldId = name


class ScheduleFilter(object):
    def __init__(self, field_id, test):
        self.terms = [field_id, test.name]


class ScheduleDefinition(object):
    def __init__(self, schedule):
        self.schedule = schedule

    def GetSchedulableFields(self):
        listed = self.schedule.record["of"]
        built_in = [getattr(BuiltInParameter, name) for name in dir(BuiltInParameter) if name.isupper()]
        return [SchedulableField(int(member), member.name) for member in built_in] + [
            SchedulableField(record["id"], record["name"])
            for record in self.schedule.Document.records.values()
            if any(ElementId(getattr(BuiltInCategory, name)).number == listed for name in record.get("categories", ()))
        ]

    def AddField(self, field):
        self.schedule.edit("AddField")["fields"].append(field.name)
        return ScheduleField(field.name)

    def AddFilter(self, schedule_filter):
        self.schedule.edit("AddFilter")["filter"] = schedule_filter.terms


class ViewSchedule(View):
    Definition = property(ScheduleDefinition)

    @staticmethod
    def CreateSchedule(doc, category_id):
        return doc.add({"class": "ViewSchedule", "name": "", "of": category_id.number, "fields": []}, "CreateSchedule")


class Selection(object):
    def __init__(self, doc):
        self.doc = doc

    def GetElementIds(self):
        return [ElementId(number) for number in session.click.get("selection", [])]

    def PickObject(self, kind, prompt):
        number = session.answer(None)
        if number is None:
            raise OperationCanceledException("The user aborted the pick operation")
        return ElementId(number)


class UIDocument(object):
    def __init__(self, doc):
        self.Document = doc
        self.Selection = Selection(doc)

    def RequestViewChange(self, view):
        refuse(self.Document.scopes, "The view cannot change while the document is being edited")
        session.log["opened"].append(view.Name)
