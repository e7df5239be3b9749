"""Makes the fake importable under the real names."""

from __future__ import absolute_import, division, unicode_literals

import inspect
import json
import sys
import types

from . import (
    connectors,
    creation,
    document,
    dotnet,
    elements,
    enums,
    family_editor,
    geometry,
    host,
    piping,
    processes,
    reactions,
    session,
    shared_parameters,
    storage,
    transactions,
    views,
)

PARTS = (connectors, creation, document, elements, enums, family_editor, geometry, piping, shared_parameters)
API = {
    name: value
    for part in PARTS + (reactions, storage, transactions, views, session)
    for name, value in vars(part).items()
    if inspect.isclass(value) and value.__module__ == part.__name__ and name[0] != "_" and name != "Session"
}
API.update(enums.ENUMS)
# Everything else is in Autodesk.Revit.DB.
HOMES = {
    "ApplicationServices": "Application LanguageType",
    "Creation": "Creation ApplicationCreation FamilyItemFactory",
    "DB.ExtensibleStorage": "DataStorage Entity Schema SchemaBuilder",
    "DB.Mechanical": "MechanicalFitting",
    "DB.Plumbing": "FlexPipe Pipe PipeInsulation PipeSystemType PipeType PipingSystemType PlumbingUtils",
    "DB.Structure": "StructuralType",
    "Exceptions": """ApplicationException ArgumentException InvalidOperationException OperationCanceledException
        RegenerationFailedException""",
    "UI": "UIDocument",
    "UI.Selection": "ObjectType Selection",
}


def _module(name):
    if name not in sys.modules:
        sys.modules[name] = types.ModuleType(str(name))
        sys.modules[name].__path__ = []
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(_module(parent), child, sys.modules[name])
    return sys.modules[name]


def install():
    homes = {name: home for home, names in HOMES.items() for name in names.split()}
    for name, value in API.items():
        setattr(_module("Autodesk.Revit." + homes.get(name, "DB")), name, value)
    _offer("pyrevit", host, "HOST_APP forms script")
    document.Document.classes = API
    if dotnet.IRONPYTHON:
        # .NET stays as it is, but for the one class whose use is logged.
        sys.modules["System.Diagnostics"] = processes
        return
    _offer("System", dotnet, "Guid String")
    _offer("System.Collections.Generic", dotnet, "List")
    _offer("System.Diagnostics", processes, "Process ProcessStartInfo")
    _offer("System.IO", dotnet, "File")
    _offer("System.Text", dotnet, "UTF8Encoding")
    _module("clr").AddReference = lambda name: session.refuse(session.YEAR < 2025, "Could not add reference")
    json.dumps = dotnet.ironpython_dumps(json.dumps)


def _offer(module, source, names):
    for name in names.split():
        setattr(_module(module), name, getattr(source, name))
