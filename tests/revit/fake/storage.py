"""Extensible storage: data that is saved with a model. An element's record holds it under `entities`."""

from __future__ import absolute_import, division, unicode_literals

from .dotnet import Generic, String
from .elements import Element
from .session import refuse


class Schema(object):
    """Revit knows the schemas that have been built since it started, and those of the models that it has opened."""

    known = {}

    def __init__(self, guid, fields):
        self.guid, self.fields = guid, fields

    @staticmethod
    def Lookup(guid):
        return Schema.known.get(guid.ToString())

    @staticmethod
    def load(records):
        for record in records:
            for guid, values in record.get("entities", {}).items():
                Schema.known.setdefault(guid, Schema(guid, list(values)))


class SchemaBuilder(object):
    def __init__(self, guid):
        self.schema = Schema(guid.ToString(), [])
        self.name = None

    def SetSchemaName(self, name):
        refuse(not name.replace("_", "").isalnum(), "The name is not acceptable")
        self.name = name

    def AddSimpleField(self, name, kind):
        refuse(kind is not String, "The fake stores only text")
        self.schema.fields.append(name)

    def Finish(self):
        refuse(self.name is None or self.schema.guid in Schema.known, "The schema cannot be built")
        return Schema.known.setdefault(self.schema.guid, self.schema)


class Entity(object):
    def __init__(self, schema=None):
        self.schema = schema
        self.values = {}

    Get = property(lambda self: Generic(lambda field: self.values.get(self.field(field), "")))
    Set = property(lambda self: Generic(lambda field, text: self.values.update({self.field(field): text})))

    def IsValid(self):
        return self.schema is not None

    def field(self, name):
        refuse(not self.IsValid() or name not in self.schema.fields, "The entity has no such field")
        return name


class DataStorage(Element):
    @staticmethod
    def Create(doc):
        return doc.add({"class": "DataStorage", "name": ""}, "DataStorage.Create")
