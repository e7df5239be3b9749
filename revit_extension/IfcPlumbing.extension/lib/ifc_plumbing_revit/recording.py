"""Writing to the model what is not piping: the figures of a run, and the settings."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import basis
from ifc_plumbing_revit.editing.binding import bind_parameters
from ifc_plumbing_revit.editing.borrowing import borrow
from ifc_plumbing_revit.editing.figures import SAME_IN_GROUPS, stale_figures, write_figures
from ifc_plumbing_revit.editing.transactions import Edit
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.showing import output
from ifc_plumbing_revit.showing.user import Progress
from ifc_plumbing_revit.words import Refusal, Setback


def agree_to_figures(job, results, count):
    # type: (Job, dict, int) -> None
    """Ask before figures go into so many elements."""
    sentences = [job.voice.say("figures.ask", count=count)]
    if job.borrows:
        sentences.append(job.voice.say("figures.borrows"))
    if basis.has_guessed_pressure(results):
        sentences.insert(0, job.voice.say("figures.guessed"))
    job.user.agree(" ".join(sentences), basis.verdict(job.voice, results))


def borrow_for_figures(job, results):
    # type: (Job, dict) -> None
    if job.borrows:
        borrow(job, [element for element, _ in stale_figures(job, results)[0]])


def record_figures(job, results, only=None):
    # type: (Job, dict, set[str] | None) -> tuple[int, int]
    """Write the figures that have changed. Returns how many elements got some, and how many are left out of date."""
    stale, unwritten = stale_figures(job, results)
    if only is not None:
        unwritten += [(each.UniqueId, "left-out") for each, _ in stale if each.UniqueId not in only]
        stale = [(each, values) for each, values in stale if each.UniqueId in only]
    while stale:
        try:
            unwritten += _write(job, stale)
            break
        except Setback as setback:
            # An element that someone else turns out to own costs only its own figures.
            named = {element for trouble in setback.troubles for element in trouble.elements}
            failed = [each.UniqueId for each, _ in stale if each.UniqueId in named]
            if not failed:
                raise
            unwritten += [(element, "refused") for element in failed]
            stale = [(each, values) for each, values in stale if each.UniqueId not in named]
    output.show_skipped(job, "table.unwritten", sorted(set(unwritten)))
    behind = {element for element, why in unwritten if why != SAME_IN_GROUPS}
    refused = {element for element, why in unwritten if why == "refused"}
    return len([each for each, _ in stale if each.UniqueId not in refused]), len(behind)


def _write(job, stale):
    # type: (Job, list[tuple[DB.Element, dict]]) -> list[tuple[str, str]]
    name = job.voice.say("undo.figures")
    with Progress(name, len(stale)) as progress, Edit(job.doc, name):
        bind_parameters(job.doc)
        return write_figures(job.doc, stale, progress)


def store_settings(job, changes):
    # type: (Job, dict[str, str]) -> None
    """Store the settings in the model, with these changes."""
    holders = job.settings.holders()[:1]
    if any(holder.UniqueId in job.denied for holder in holders):
        raise Refusal("settings.borrowed")
    if "source" in changes:  # This tells it from a source that release 0.1 stored, whose pipe may have been cut since.
        changes = dict(changes, **{"source-as-picked": changes["source"]})
    with Edit(job.doc, job.voice.say("undo.settings")):
        job.settings.write(job.settings.merged_with(changes))
    for_this_click = job.settings.for_this_click
    job.read_settings()
    job.settings.for_this_click = for_this_click


def take_over_settings(job):
    # type: (Job) -> None
    """Move into the model the settings that only this user's file has. A failure costs nothing else."""
    if job.settings.inherited:
        try:
            store_settings(job, {})
            output.note(job, "settings.taken-over")
        except (Refusal, Setback):
            output.note(job, "settings.not-taken-over")
