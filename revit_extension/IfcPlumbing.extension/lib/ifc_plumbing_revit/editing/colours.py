"""Colours in a view, and the drafting view that is their legend."""

from __future__ import absolute_import, division, unicode_literals

import re

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, files, storage
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.reading.snapshot import UNSUPPORTED

COLOURS = files.read_data("colours.json")
# In feet on paper: the legend is drawn at the scale of its view.
LEGEND_LINE, LEGEND_INDENT = 0.008 / api.FOOT, 0.012 / api.FOOT
SAMPLE = 10
SWATCH = "\u2588\u2588"


def paint(doc, view, colours):
    # type: (DB.Document, DB.View, dict[str, str]) -> None
    """Colour elements and their insulation, and take our colours off all others.

    Ours are known by their values. A colour of the user's own is stored on the view while ours covers it.
    """
    solid = [each.Id for each in api.of_class(doc, DB.FillPatternElement) if each.GetFillPattern().IsSolidFill]
    stored = storage.read(view, "covered")
    covered = dict(stored)
    hosts = [(each, each.UniqueId) for each in api.instances(doc, api.PIPING + UNSUPPORTED)]
    for insulation in api.of_class(doc, DB.Plumbing.PipeInsulation):
        host = doc.GetElement(insulation.HostElementId)
        hosts.append((insulation, "" if host is None else host.UniqueId))
    for element, host_id in hosts:
        settings = view.GetElementOverrides(element.Id)
        now = _look_of(doc, settings)
        is_ours = _is_ours(now)
        if host_id in colours:
            if any(now) and not is_ours:
                covered[element.UniqueId] = now
            rgb = COLOURS[colours[host_id]]
            look = [rgb, rgb, doc.GetElement(solid[0]).UniqueId if solid else None]
        else:
            own = covered.pop(element.UniqueId, [None, None, None])
            look = own if is_ours else now
        if look != now:
            view.SetElementOverrides(element.Id, _with_look(doc, settings, look))
    if covered != stored:
        storage.write(view, "covered", covered)


def _look_of(doc, settings):
    # type: (DB.Document, DB.OverrideGraphicSettings) -> list
    """The colour of the lines, that of the surface, and the surface's pattern. Each is None where it is not set."""
    colours = [settings.ProjectionLineColor, settings.SurfaceForegroundPatternColor]
    pattern = doc.GetElement(settings.SurfaceForegroundPatternId)
    look = [[int(each.Red), int(each.Green), int(each.Blue)] if each.IsValid else None for each in colours]  # type: list
    return look + [None if pattern is None else pattern.UniqueId]


def _with_look(doc, settings, look):
    # type: (DB.Document, DB.OverrideGraphicSettings, list) -> DB.OverrideGraphicSettings
    line, surface = [DB.Color(rgb[0], rgb[1], rgb[2]) if rgb else DB.Color.InvalidColorValue for rgb in look[:2]]
    pattern = doc.GetElement(look[2]) if look[2] else None
    settings = settings.SetProjectionLineColor(line).SetSurfaceForegroundPatternColor(surface)
    return settings.SetSurfaceForegroundPatternId(DB.ElementId.InvalidElementId if pattern is None else pattern.Id)


def legend_of(doc, view):
    # type: (DB.Document, DB.View) -> DB.ViewDrafting | None
    drafts = api.of_class(doc, DB.ViewDrafting)
    return next((each for each in drafts if storage.read(each, "legend").get("of") == view.UniqueId), None)


def coloured_views(doc, pipes):
    # type: (DB.Document, list[str]) -> list[str]
    """The names of the views that have our colours. Every supply pipe gets one, so a few of them tell."""
    sample = [doc.GetElement(pipe).Id for pipe in pipes[:: len(pipes) // SAMPLE + 1]]
    views = [view for view in api.of_class(doc, DB.View) if not view.IsTemplate and view.AreGraphicsOverridesAllowed()]
    coloured = [
        view for view in views if any(_is_ours(_look_of(doc, view.GetElementOverrides(each))) for each in sample)
    ]
    return sorted(api.name_of(view) for view in coloured)


def _is_ours(look):
    # type: (list) -> bool
    return look[0] == look[1] and look[0] in COLOURS.values()


def draw_legend(job, view, lines):
    # type: (Job, DB.View, list[tuple[str | None, str]]) -> str
    """Write lines, each with the name of its colour or None, in the view's legend. Returns the legend's name.

    The legend keeps its place on sheets, and what the user has added to it.
    """
    doc = job.doc
    legend = legend_of(doc, view) or _new_legend(job, view)
    for note in map(doc.GetElement, storage.read(legend, "legend").get("notes", [])):
        if note is not None:
            doc.Delete(note.Id)
    text_type = doc.GetDefaultElementTypeId(DB.ElementTypeGroup.TextNoteType)
    notes = []
    for index, (colour, text) in enumerate(lines):
        start = DB.XYZ(0, -index * LEGEND_LINE * legend.Scale, 0)
        if colour is not None:
            notes.append(DB.TextNote.Create(doc, legend.Id, start, SWATCH, text_type))
            look = [COLOURS[colour], None, None]
            legend.SetElementOverrides(notes[-1].Id, _with_look(doc, DB.OverrideGraphicSettings(), look))
            start = start.Add(DB.XYZ(LEGEND_INDENT * legend.Scale, 0, 0))
        notes.append(DB.TextNote.Create(doc, legend.Id, start, text, text_type))
    storage.write(legend, "legend", {"of": view.UniqueId, "notes": [note.UniqueId for note in notes]})
    return api.name_of(legend)


def _new_legend(job, view):
    # type: (Job, DB.View) -> DB.ViewDrafting
    doc = job.doc
    name = job.voice.say("legend.view", view=re.sub(r"[\\:{}\[\]|;<>?`~]", "", api.name_of(view)))
    if name in [api.name_of(each) for each in api.of_class(doc, DB.ViewDrafting)]:
        name = "{} {}".format(name, api.number_of(view.Id))
    legend = DB.ViewDrafting.Create(doc, doc.GetDefaultElementTypeId(DB.ElementTypeGroup.ViewTypeDrafting))
    legend.Name = name
    return legend
