"""Revit schedules of the result parameters."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, files, parameters
from ifc_plumbing_revit.job import Job

SCHEDULES = files.read_data("schedules.json")


def make_schedules(job):
    # type: (Job) -> list[DB.ViewSchedule]
    """Create the schedules that the project does not have yet. The parameters must be bound."""
    existing = {api.name_of(view): view for view in api.of_class(job.doc, DB.ViewSchedule)}
    names = [(job.voice.term("schedule", key), SCHEDULES[key]) for key in sorted(SCHEDULES, reverse=True)]
    return [existing.get(name) or _schedule(job.doc, name, layout) for name, layout in names]


def _schedule(doc, name, layout):
    # type: (DB.Document, str, dict) -> DB.ViewSchedule
    schedule = DB.ViewSchedule.CreateSchedule(doc, DB.ElementId(getattr(DB.BuiltInCategory, layout["category"])))
    schedule.Name = name
    definition = schedule.Definition
    # By id, since the names of fields are in Revit's language.
    offered = {api.number_of(field.ParameterId): field for field in definition.GetSchedulableFields()}
    for column in layout["columns"]:
        number = api.number_of(_parameter_id(doc, column))
        if number in offered:
            field = definition.AddField(offered[number])
            if column == layout.get("only_with"):
                definition.AddFilter(DB.ScheduleFilter(field.FieldId, DB.ScheduleFilterType.HasValue))
    return schedule


def _parameter_id(doc, column):
    # type: (DB.Document, str) -> DB.ElementId
    if column in parameters.PARAMETERS:
        return DB.SharedParameterElement.Lookup(doc, parameters.guid_of(column)).Id
    return DB.ElementId(getattr(DB.BuiltInParameter, column))
