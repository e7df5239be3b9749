"""Bring the result parameters up to date, and make Revit schedules of pipes, fixtures and devices."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit import basis, recording
from ifc_plumbing_revit.editing.binding import bind_parameters, parameter_file
from ifc_plumbing_revit.editing.figures import stale_figures
from ifc_plumbing_revit.editing.schedules import make_schedules
from ifc_plumbing_revit.editing.transactions import Edit, UndoStep
from ifc_plumbing_revit.engine import run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.showing import output


def run(job):
    # type: (Job) -> None
    voice = job.voice
    results = run_engine(job, "analyze", job.snapshot())
    output.show_results(job, results)
    count = len(stale_figures(job, results)[0])
    if count and (job.borrows or basis.has_guessed_pressure(results)):
        recording.agree_to_figures(job, results, count)
    recording.borrow_for_figures(job, results)
    name = voice.say("undo.schedules")
    with UndoStep(job.doc, name):
        written, behind = recording.record_figures(job, results)
        with Edit(job.doc, name):
            bind_parameters(job.doc)
            schedules = make_schedules(job)
        recording.take_over_settings(job)
    output.note(job, "parameter.where", path=parameter_file())
    sentences = [voice.say("done.figures", elements=written), basis.verdict(voice, results)]
    job.user.tell(" ".join(sentences + ([voice.say("done.behind", count=behind)] if behind else [])))
    job.user.open_view(schedules[0])
