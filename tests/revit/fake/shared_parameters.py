"""The shared parameter file, and bindings."""

from __future__ import absolute_import, division, unicode_literals

import json

from .dotnet import File, UTF8Encoding
from .elements import Category, Element
from .session import ArgumentException, refuse, session


class ExternalDefinitionCreationOptions(object):
    def __init__(self, name, spec):
        self.name, self.spec = name, spec
        self.GUID = None
        self.HideWhenNoValue = False


class Definitions(object):
    """Those of one group. The fake's file has a line of JSON for each group and for each parameter."""

    def __init__(self, file, group):
        self.file, self.group = file, group

    def get_Item(self, name):
        return next((row for row in self.file.rows if (row["group"], row.get("name")) == (self.group, name)), None)

    def Create(self, options):
        refuse(self.get_Item(options.name), "The parameter is already in the file")
        session.step("Definitions.Create")
        row = {"class": "SharedParameterElement", "group": self.group, "name": options.name, "spec": options.spec.name}
        return self.file.write(dict(row, guid=options.GUID.ToString(), hidden_when_blank=options.HideWhenNoValue))


class DefinitionGroup(object):
    def __init__(self, file, name):
        self.Definitions = Definitions(file, name)


class DefinitionGroups(object):
    def __init__(self, file):
        self.file = file

    def get_Item(self, name):
        return DefinitionGroup(self.file, name) if {"group": name} in self.file.rows else None

    def Create(self, name):
        refuse(self.get_Item(name), "The group is already in the file")
        self.file.write({"group": name})
        return self.get_Item(name)


class DefinitionFile(object):
    def __init__(self, path):
        self.path = path
        self.rows = [json.loads(line) for line in File.ReadAllText(path).splitlines()]
        self.Groups = DefinitionGroups(self)

    def write(self, row):
        self.rows.append(row)
        File.WriteAllText(
            self.path, "".join(json.dumps(each, sort_keys=True) + "\n" for each in self.rows), UTF8Encoding(False)
        )
        return row


class InternalDefinition(object):
    def __init__(self, element):
        self.element = element

    VariesAcrossGroups = property(lambda self: self.element.record.get("varies", False))

    def SetAllowVaryBetweenGroups(self, doc, allowed):
        if self.element.record["spec"] in ("Number", "Length", "YesNo"):
            raise ArgumentException("This parameter does not support the specified value")
        self.element.edit("SetAllowVaryBetweenGroups")["varies"] = allowed


class CategorySet(object):
    def __init__(self, names=()):
        self.names = set(names)

    def Contains(self, category):
        return category.name in self.names

    def Insert(self, category):
        refuse(not isinstance(category, Category), "Not a category")
        self.names.add(category.name)


class ElementBinding(object):
    def __init__(self, categories):
        self.Categories = categories


class SharedParameterElement(Element):
    @staticmethod
    def Lookup(doc, guid):
        record = doc.shared_parameter(guid.ToString())
        return record and doc.element(record["id"])

    def GetDefinition(self):
        return InternalDefinition(self)


class BindingMap(object):
    def __init__(self, doc):
        self.doc = doc

    def get_Item(self, definition):
        return ElementBinding(CategorySet(definition.element.record["categories"]))

    def Insert(self, definition, binding, group):
        if self.doc.shared_parameter(definition["guid"]):
            return False
        record = dict(definition, categories=sorted(binding.Categories.names))
        del record["group"]
        added = self.doc.add(record, "Insert")
        self.doc.guids[definition["guid"]] = added.number
        return True

    def ReInsert(self, definition, binding, group):
        definition.element.edit("ReInsert")["categories"] = sorted(binding.Categories.names)
        return True
