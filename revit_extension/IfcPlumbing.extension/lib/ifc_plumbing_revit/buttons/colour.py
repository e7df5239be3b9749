"""Colour the active view by velocity, pressure or findings, or clear the colours."""

from __future__ import absolute_import, division, unicode_literals

import datetime

from Autodesk.Revit import DB, Exceptions

from ifc_plumbing_revit import basis, recording
from ifc_plumbing_revit.editing import colours
from ifc_plumbing_revit.editing.transactions import Edit, UndoStep
from ifc_plumbing_revit.engine import run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning import bands
from ifc_plumbing_revit.showing import output
from ifc_plumbing_revit.words import Refusal, Setback, as_setback


def run(job):
    # type: (Job) -> None
    voice, view = job.voice, job.doc.ActiveView
    if not view.AreGraphicsOverridesAllowed():
        raise Refusal("colour.view")
    themes = [(key, voice.term("colour", key)) for key in bands.THEMES + ("clear",)]
    theme = job.user.choose(voice.say("colour"), themes)
    if theme == "clear":
        _clear(job, view)
    elif theme is not None:
        _colour(job, view, theme)


def _clear(job, view):
    # type: (Job, DB.View) -> None
    with UndoStep(job.doc, job.voice.say("undo.colour")):
        with Edit(job.doc, job.voice.say("undo.colour")):
            colours.paint(job.doc, view, {})
        if colours.legend_of(job.doc, view) is not None:
            _draw_legend(job, view, [(None, job.voice.say("legend.cleared"))])


def _colour(job, view, theme):
    # type: (Job, DB.View, str) -> None
    voice, snapshot = job.voice, job.snapshot()
    results = run_engine(job, "audit" if theme == "findings" else "analyze", snapshot)
    verdict, title = basis.verdict(voice, results), voice.term("colour", theme)
    margin = voice.figure(bands.LITTLE_TO_SPARE_KPA, "kpa")
    key = list(zip(bands.WORST_FIRST, voice.say("legend." + theme, margin=margin).split("|")))
    today = datetime.date.today().isoformat()
    lines = [(None, title)]  # type: list[tuple[str | None, str]]
    lines += key
    with UndoStep(job.doc, voice.say("undo.colour")):
        with Edit(job.doc, voice.say("undo.colour")):
            colours.paint(job.doc, view, bands.bands(results, snapshot, theme))
        where = _draw_legend(job, view, lines + [(None, voice.say("legend.date", date=today)), (None, verdict)])
        recording.take_over_settings(job)
    output.show_verdict(job, results)
    output.show_legend(title, [(colours.COLOURS[name], text) for name, text in key])
    job.user.tell("{}\n\n{}".format(verdict, where))


def _draw_legend(job, view, lines):
    # type: (Job, DB.View, list[tuple[str | None, str]]) -> str
    """Returns where the legend is, in words. One that cannot be drawn does not cost the colours."""
    try:
        with Edit(job.doc, job.voice.say("undo.colour")):
            return job.voice.say("legend.where", name=colours.draw_legend(job, view, lines))
    except (Setback, Exceptions.ApplicationException) as error:  # type: ignore[misc]
        troubles = output.show_troubles(job, as_setback(error).troubles)
    job.user.agree_after(troubles, job.voice.say("legend.failed"), "")
    return job.voice.say("legend.missing")
