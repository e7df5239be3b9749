"""Try every kind of change and every button in the user's own Revit, report what worked, and take it all back."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit import files, trials
from ifc_plumbing_revit.buttons import check, colour, import_results, report, schedules, settings, size
from ifc_plumbing_revit.editing.transactions import UndoStep
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.bands import THEMES
from ifc_plumbing_revit.rehearsal import Rehearsal
from ifc_plumbing_revit.showing import output
from ifc_plumbing_revit.words import Cancelled, Refusal, Setback, as_setback, text_of, traceback_text

MYPY = False
if MYPY:
    from collections.abc import Callable


def run(job):
    # type: (Job) -> None
    if job.borrows:
        job.user.agree(job.voice.say("trial.workshared"))
    before = job.snapshot()
    listed = [
        ("parameters", trials.bind),
        ("family", trials.generate_family),
        ("resize", trials.resize_one_leg),
        ("inline", lambda each: trials.place(each, "prv", 0)),
        ("riser", lambda each: trials.place(each, "prv", 1)),
        ("branch", lambda each: trials.place(each, "arrestor", 0)),
        ("settings", _settings),
        ("check", check.run),
        ("size", size.run),
        ("import", _import_results),
        ("colour", _colour),
        ("schedules", schedules.run),
        ("report", report.run),
    ]  # type: list[tuple[str, Callable[[Rehearsal], None]]]
    tracebacks = []  # type: list[str]
    output.note(job, "trial.begins")
    outcomes = [(key, _try(job, trial, tracebacks)) for key, trial in listed]
    outcomes.append(("rollback", None if job.snapshot() == before else job.voice.say("trial.remains")))
    rows = [[job.voice.term("trial", key), failure or job.voice.say("trial.worked")] for key, failure in outcomes]
    output.table(job, "table.trials", [([], row) for row in rows])
    lines = ["Revit " + job.doc.Application.VersionNumber] + [": ".join(row) for row in rows]
    files.write_text(job.path("self-test.txt"), "\n".join(lines + [""] + tracebacks))
    output.note(job, "files", folder=job.folder)
    worked = sum(failure is None for _, failure in outcomes)
    job.user.tell(job.voice.say("trial.summary", worked=worked, count=len(outcomes)), warn=worked < len(outcomes))


def _try(job, trial, tracebacks):
    # type: (Job, Callable[[Rehearsal], None], list[str]) -> str | None
    """Why a trial fails, or None. The traceback of an unforeseen failure is added to the list."""
    rehearsal = Rehearsal(job)
    try:
        with UndoStep(job.doc, trials.NAME, keep=False):
            trial(rehearsal)
    except Cancelled:
        raise
    except (Refusal, Setback) as error:
        return output.show_troubles(job, as_setback(error).troubles)
    except Exception as error:
        tracebacks.append(traceback_text())
        return text_of(error)
    return "\n".join(rehearsal.stand_in.troubles) or None


def _settings(job):
    # type: (Rehearsal) -> None
    pressure = "3,21 bar \u00e9"  # An accent, which IronPython's JSON can fail on.
    job.stand_in.answers = ["supply-pressure", pressure, "code", "", "family.prv", "plain"]
    settings.run(job)
    job.read_settings()
    if job.settings.get("supply-pressure") != pressure:
        raise Refusal("trial.unstored")


def _import_results(job):
    # type: (Rehearsal) -> None
    job.stand_in.answers = [trials.export_results(job)]
    import_results.run(job)


def _colour(job):
    # type: (Rehearsal) -> None
    for theme in THEMES + ("clear",):
        job.stand_in.answers = [theme]
        colour.run(job)
