"""JSON that is saved with the model, on an element, in Revit's extensible storage."""

from __future__ import absolute_import, division, unicode_literals

import json

from Autodesk.Revit import DB
from Autodesk.Revit.DB import ExtensibleStorage
from System import Guid, String

from ifc_plumbing_revit import files

# Revit refuses two schemas with one GUID, so the schema can never change. The JSON in its one field can.
SCHEMA = "0b6c7f0e-5a43-4d0b-9d7e-3f1c2a9e8b51"
FIELD = "Json"
FORMAT = 1


def read(element, key):
    # type: (DB.Element, str) -> dict
    return _content(element).get(key) or {}


def write(element, key, value):
    # type: (DB.Element, str, dict) -> None
    """Call this inside a transaction."""
    content = _content(element)
    content.setdefault("format", FORMAT)
    content[key] = value
    entity = ExtensibleStorage.Entity(_schema())
    entity.Set[String](FIELD, json.dumps(content, ensure_ascii=False, sort_keys=True))  # type: ignore[index]
    element.SetEntity(entity)


def _content(element):
    # type: (DB.Element) -> dict
    entity = element.GetEntity(_schema())
    return files.parse_json(entity.Get[String](FIELD)) if entity.IsValid() else {}  # type: ignore[index]


def _schema():
    # type: () -> ExtensibleStorage.Schema
    known = ExtensibleStorage.Schema.Lookup(Guid(SCHEMA))
    if known is not None:
        return known
    builder = ExtensibleStorage.SchemaBuilder(Guid(SCHEMA))
    builder.SetSchemaName("IfcPlumbing")
    builder.AddSimpleField(FIELD, String)
    return builder.Finish()
