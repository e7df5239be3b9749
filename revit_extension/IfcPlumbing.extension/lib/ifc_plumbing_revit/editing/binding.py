"""Adds the shared parameters to a project, from a shared-parameter file that stays for the firm's own tags."""

from __future__ import absolute_import, division, unicode_literals

import os

from Autodesk.Revit import DB, Exceptions

from ifc_plumbing_revit import api, files
from ifc_plumbing_revit.job import users_folder
from ifc_plumbing_revit.parameters import PARAMETERS, PREFIX, guid_of
from ifc_plumbing_revit.words import Refusal

CATEGORIES = {"pipes": api.PIPES, "fixtures": api.FIXTURES, "devices": api.ACCESSORIES + api.EQUIPMENT}
GROUP = "IfcPlumbing"


def parameter_file():
    # type: () -> str
    return os.path.join(users_folder(), "shared-parameters.txt")


def bind_parameters(doc):
    # type: (DB.Document) -> None
    """Add to the file what it lacks, and bind what is not yet bound. Call this inside a transaction."""
    app = doc.Application
    users_file = app.SharedParametersFilename
    if not os.path.isfile(parameter_file()):
        files.write_text(parameter_file(), "")
    app.SharedParametersFilename = parameter_file()
    try:
        opened = app.OpenSharedParameterFile()
        if opened is None:
            raise Refusal("parameter.file", path=parameter_file())
        group = opened.Groups.get_Item(GROUP)
        if group is None:
            group = opened.Groups.Create(GROUP)
        for name in sorted(PARAMETERS):
            definition = group.Definitions.get_Item(PREFIX + name)
            _bind(doc, _define(group, name) if definition is None else definition, name)
    finally:
        app.SharedParametersFilename = users_file or ""
    doc.Regenerate()
    for name in sorted(PARAMETERS):
        _let_vary(doc, name)


def varies_between_groups(doc, name):
    # type: (DB.Document, str) -> bool
    known = DB.SharedParameterElement.Lookup(doc, guid_of(name))
    return known is not None and known.GetDefinition().VariesAcrossGroups


def _let_vary(doc, name):
    # type: (DB.Document, str) -> None
    """The same bathroom has other pressures on each floor, and Revit lets only such a parameter be set in a group."""
    known = DB.SharedParameterElement.Lookup(doc, guid_of(name))
    if known is None:
        raise Refusal("parameter.unbound", name=PREFIX + name)
    if (PARAMETERS[name].get("result") or name in ("Rating", "Selection")) and not varies_between_groups(doc, name):
        try:
            known.GetDefinition().SetAllowVaryBetweenGroups(doc, True)
        except Exceptions.ArgumentException:  # type: ignore[misc]  # Revit refuses for some kinds, such as a number.
            pass


def _bind(doc, definition, name):
    # type: (DB.Document, DB.Definition, str) -> None
    known = DB.SharedParameterElement.Lookup(doc, guid_of(name))
    bound = None if known is None else doc.ParameterBindings.get_Item(known.GetDefinition())
    members = bound.Categories if isinstance(bound, DB.ElementBinding) else doc.Application.Create.NewCategorySet()
    wanted = [category for word in PARAMETERS[name]["on"] for category in api.categories(CATEGORIES[word])]
    missing = [DB.Category.GetCategory(doc, category) for category in wanted]
    missing = [category for category in missing if not members.Contains(category)]
    if not missing:
        return
    for category in missing:
        members.Insert(category)
    binding = doc.Application.Create.NewInstanceBinding(members)
    if bound is None:
        done = doc.ParameterBindings.Insert(definition, binding, DB.GroupTypeId.Plumbing)
    else:
        done = doc.ParameterBindings.ReInsert(known.GetDefinition(), binding, DB.GroupTypeId.Plumbing)
    if not done:
        raise Refusal("parameter.unbound", name=PREFIX + name)


def _define(group, name):
    # type: (DB.DefinitionGroup, str) -> DB.Definition
    spec = {
        "flow": DB.SpecTypeId.Flow,
        "velocity": DB.SpecTypeId.PipingVelocity,
        "pressure": DB.SpecTypeId.PipingPressure,
        "length": DB.SpecTypeId.Length,
        "volume": DB.SpecTypeId.PipingVolume,
        "number": DB.SpecTypeId.Number,
        "text": DB.SpecTypeId.String.Text,
        "yes-no": DB.SpecTypeId.Boolean.YesNo,
    }[PARAMETERS[name]["kind"]]
    options = DB.ExternalDefinitionCreationOptions(PREFIX + name, spec)
    options.GUID = guid_of(name)
    # Revit lets a shared parameter be blanked only if it is hidden when blank.
    options.HideWhenNoValue = PARAMETERS[name].get("result", False)
    return group.Definitions.Create(options)
