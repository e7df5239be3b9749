"""The document and the application."""

from __future__ import absolute_import, division, unicode_literals

import copy
import os
import random

from . import family_editor, reactions
from .connectors import radius_of, unlink
from .creation import Creation
from .enums import DisplayUnit, ElementId, LanguageType
from .session import YEAR, RegenerationFailedException, refuse, session
from .shared_parameters import BindingMap, CategorySet, DefinitionFile, ElementBinding
from .storage import Schema
from .transactions import Transaction


class ApplicationCreation(object):
    """Autodesk.Revit.Creation.Application."""

    NewCategorySet = staticmethod(CategorySet)
    NewInstanceBinding = staticmethod(ElementBinding)


class Application(object):
    VersionNumber = "{}".format(YEAR)
    Create = ApplicationCreation()

    def __init__(self, language, templates):
        self.Language = getattr(LanguageType, language)
        self.FamilyTemplatePath = templates
        self.SharedParametersFilename = "the firm's own file.txt"
        self.open_families = []

    def OpenSharedParameterFile(self):
        return DefinitionFile(self.SharedParametersFilename) if os.path.isfile(self.SharedParametersFilename) else None

    def NewFamilyDocument(self, template):
        refuse(not os.path.isfile(template), "The template does not exist")
        session.step("NewFamilyDocument")
        self.open_families.append(Document(family_editor.template(), self))
        return self.open_families[-1]


class Document(object):
    classes = {}

    def __init__(self, content, application):
        self.Application = application
        self.Title = content["title"]
        self.PathName = content.get("path", "")
        self.IsWorkshared = content.get("workshared", False)
        self.IsDetached = content.get("detached", False)
        self.DisplayUnitSystem = getattr(DisplayUnit, content.get("units", "METRIC"))
        self.is_family = content.get("is_family", False)
        self.habits = content.get("habits", {})
        self.records = {record["id"]: record for record in copy.deepcopy(content["elements"])}
        self.numbers = {record["uid"]: number for number, record in self.records.items()}
        self.guids = {record["guid"]: number for number, record in self.records.items() if "guid" in record}
        self.system_number = self.first("MEPSystem")
        self.last_number = max(self.records)
        self.phases = [record["id"] for record in content["elements"] if record["class"] == "Phase"]
        self.scopes = []
        # Since the last regeneration:
        self.resized, self.unregenerated, self.former_radii = set(), set(), {}
        # Since the last commit:
        self.objections, self.stretched = [], set()
        Schema.load(self.records.values())
        self.regenerations = 0
        self.broken = False
        self.random = random.Random(self.habits.get("seed", 0))

    Create = property(Creation)
    ParameterBindings = property(BindingMap)
    FamilyCreate = property(family_editor.FamilyItemFactory)
    FamilyManager = property(family_editor.FamilyManager)
    OwnerFamily = property(lambda self: self.element(1))
    ActiveView = property(lambda self: self.element(self.first("View")))
    Phases = property(lambda self: [self.element(number) for number in self.phases])
    in_transaction = property(lambda self: any(isinstance(scope, Transaction) for scope in self.scopes))

    def GetElement(self, key):
        number = key.number if isinstance(key, ElementId) else self.numbers.get(key)
        return self.element(number) if number in self.records else None

    def Delete(self, element_id):
        self.change("Delete")
        self.remove(element_id.number)

    def GetDefaultElementTypeId(self, group):
        return ElementId(2 + int(group))

    def Regenerate(self):
        try:
            self.change("Regenerate")
        except RegenerationFailedException:
            self.broken = True
            raise
        self.regenerate()

    def SaveAs(self, path, options):
        refuse(self.scopes or (os.path.exists(path) and not options.OverwriteExistingFile), "Cannot save")
        session.step("SaveAs")
        open(path, "w").close()
        self.Title = os.path.splitext(os.path.basename(path))[0]

    def LoadFamily(self, project):
        session.forbid(project.in_transaction, "loaded a family inside a transaction")
        names = [record["name"] for record in project.records.values() if record["class"] == "Family"]
        refuse(self.Title in names, "The project has a family of that name")
        session.step("LoadFamily")
        loading = Transaction(project, "Load Family")
        loading.Start()
        family = project.add({"class": "Family", "name": self.Title})
        project.add(dict(family_editor.symbol_of(self), family=family.number))
        project.regenerate()
        loading.keep()
        return family

    def Close(self, save):
        self.Application.open_families.remove(self)

    def first(self, class_name):
        return next((number for number in sorted(self.records) if self.records[number]["class"] == class_name), None)

    def element(self, number):
        return self.classes[self.read(number)["class"]](self, number)

    def read(self, number):
        session.forbid(self.broken, "read the document after a failed regeneration")
        session.forbid(number not in self.records, "used an element that has been deleted")
        return self.records[number]

    def shared_parameter(self, guid):
        return self.records.get(self.guids.get(guid))

    def shuffled(self, items):
        return sorted(items, key=lambda item: self.random.random())

    def change(self, call=None):
        session.forbid(not self.in_transaction, "changed the document outside a transaction")
        if call:
            session.step(call)

    def edit(self, number, call=None):
        self.change(call)
        if number not in self.scopes[-1].originals:
            self.scopes[-1].originals[number] = copy.deepcopy(self.read(number))
        return self.read(number)

    def reshape(self, number, call=None):
        session.forbid(self.read(number).get("pinned"), "moved or resized a pinned element")
        record = self.edit(number, call)
        self.unregenerated.add(number)
        return record

    def resize(self, number, call=None):
        """Edit an instance whose connectors are about to change size."""
        record = self.reshape(number, call)
        radii = [radius_of(self, record, port) if "at" in port else None for port in record["ports"]]
        self.former_radii.setdefault(number, radii)
        return record

    def object_to(self, number, message):
        """An error that the next commit will raise."""
        self.objections.append((number, message))

    def remove(self, number):
        """With its insulation."""
        record = self.edit(number)
        for port in record.get("ports", []):
            unlink(self, number, port["id"])
        if "insulation" in record:
            self.remove(record["insulation"])
        del self.records[number]

    def add(self, record, call=None):
        self.change(call)
        self.last_number += 1
        number = self.last_number
        self.records[number] = dict(record, id=number, uid="00000000-0000-4000-8000-{:012x}-new".format(number))
        self.numbers[self.records[number]["uid"]] = number
        self.scopes[-1].originals[number] = None
        self.unregenerated.add(number)
        return self.element(number)

    def regenerate(self):
        reactions.after_regenerating(self)
        self.begin_afresh()

    def begin_afresh(self):
        self.resized, self.unregenerated, self.former_radii = set(), set(), {}
        self.regenerations += 1
        session.log["regenerations"] += 1

    def settle(self, originals):
        """What Revit does when a transaction commits. Returns its errors, each an element's number and a message."""
        self.regenerate()
        sizes = {number: old["diameter"] for number, old in originals.items() if old and "diameter" in old}
        pipes = [each for each in sizes if each in self.records and self.records[each]["diameter"] != sizes[each]]
        reversed_pipes = reactions.reversed_pipes(self)
        if not reversed_pipes:
            reactions.at_commit(self, pipes)
        errors = self.objections + [(number, "The pipe has been reversed") for number in reversed_pipes]
        self.objections, self.stretched, self.unregenerated = [], set(), set()
        return errors

    def restore(self, originals, whole):
        for number, record in originals.items():
            self.records.pop(number, None)
            if record is not None:
                self.records[number] = record
        self.broken = self.broken and not whole
        if whole:
            self.objections, self.stretched = [], set()
        self.begin_afresh()
