"""Apply the results.json of a run on this model's IFC export."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit import basis, files, recording
from ifc_plumbing_revit.editing.borrowing import borrow_for_changes
from ifc_plumbing_revit.editing.figures import stale_figures
from ifc_plumbing_revit.editing.transactions import UndoStep
from ifc_plumbing_revit.engine import are_results, run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Plan
from ifc_plumbing_revit.reading.global_ids import rename_elements, unique_ids
from ifc_plumbing_revit.showing import output, preview
from ifc_plumbing_revit.sizing import Sizing
from ifc_plumbing_revit.words import Refusal


def run(job):
    # type: (Job) -> None
    path = job.user.pick_file(job.voice.say("import.pick"), "json")
    if not path:
        return
    results = _matched(job, path)
    snapshot = job.snapshot()
    sizing = Sizing(job)
    news = _new_plant(results, snapshot)
    if news or any(job.settings.get(key) for key in ("code", "supply-pressure", "project")):
        before = run_engine(job, "analyze", snapshot)
        _agree_to_basis(job, results, before)
        sizing.skip([(row["id"], row["at"], "twin") for row in _twins(results, before, news)])
    plan = _review(sizing, results, snapshot)
    own = None if plan.changes else _calculate(sizing, results)
    sizing.borrow_for_figures(own or results)
    with UndoStep(job.doc, job.voice.say("undo.import")):
        while plan.changes and not sizing.apply(plan):
            plan = _show_rest(sizing, plan.without(sizing.left_out))
        output.show_skipped(job, "table.skipped", sizing.skipped)
        summary = sizing.finish(own or _calculate(sizing, results))
    job.user.tell(summary)


def _matched(job, path):
    # type: (Job, str) -> dict
    """The results, with UniqueIds in place of GlobalIds."""
    results = files.read_json(path)
    if not are_results(results):
        raise Refusal("import.unreadable", path=path)
    known = unique_ids(job.doc)
    rename_elements(results, known)
    if not set(known.values()) & {row["id"] for row in results["pipes"]}:
        raise Refusal("import.foreign", path=path)
    return results


def _agree_to_basis(job, imported, own):
    # type: (Job, dict, dict) -> None
    """Ask before a design comes in that rests on another code or supply pressure than the model's settings."""
    if basis.contradicts(imported, own):
        theirs, ours = [basis.rests_on(job.voice, results) for results in (imported, own)]
        job.user.agree(job.voice.say("import.contradicts"), job.voice.say("import.bases", theirs=theirs, ours=ours))


def _new_plant(imported, snapshot):
    # type: (dict, dict) -> set[str]
    """The accessories and equipment that the imported run neither read nor proposed."""
    known = {row["id"] for table in ("parts", "devices", "fixtures", "sources") for row in imported[table]}
    plant = [row for row in snapshot["elements"] if row["category"] in ("accessory", "equipment")]
    return {row["id"] for row in plant if known.isdisjoint([row["id"], (row.get("device") or {}).get("id")])}


def _twins(imported, own, news):
    # type: (dict, dict, set[str]) -> list[dict]
    """The proposed devices whose job may be done by one that has been added since the export."""
    added = [row for row in own["devices"] if row["id"] in news]

    def is_twin(proposed, existing):
        # type: (dict, dict) -> bool
        served = [set(row.get("serves") or ()) for row in (proposed, existing)]
        return proposed["kind"] == existing["kind"] and (not all(served) or not served[0].isdisjoint(served[1]))

    proposed = [row for row in imported["devices"] if row["status"] == "proposed"]
    return [row for row in proposed if any(is_twin(row, existing) for existing in added)]


def _review(sizing, results, snapshot):
    # type: (Sizing, dict, dict) -> Plan
    job = sizing.job
    plan = _plan(sizing, results, snapshot)
    if sizing.show(results, plan):
        plan = _show_rest(sizing, plan.without(sizing.left_out))
    if plan.changes:
        sizing.agree_to(results, plan)
    while not borrow_for_changes(job, plan):
        plan = _show_rest(sizing, _plan(sizing, results, job.snapshot()))
    return plan


def _plan(sizing, results, snapshot):
    # type: (Sizing, dict, dict) -> Plan
    plan = Plan(sizing.job, snapshot, results, set())
    sizing.skip([entry for entry in plan.skipped if entry[2] != "placed"])
    return plan.without(sizing.left_out) if sizing.left_out else plan


def _show_rest(sizing, plan):
    # type: (Sizing, Plan) -> Plan
    """The fittings of a pipe that is left out change in another way, so what remains is shown again."""
    output.note(sizing.job, "round.rest")
    preview.show_plan(sizing.job, plan)
    return plan


def _calculate(sizing, imported):
    # type: (Sizing, dict) -> dict
    """The figures of the model as it now stands, once the user agrees to them.

    The imported figures are never written: the model may have changed since its export, and a new device cuts a pipe.
    """
    job = sizing.job
    _take_open_settings(job, imported, sizing.first_pieces)
    own = run_engine(job, "analyze", job.snapshot())
    basis.take_reasons(own, imported)
    output.note(job, "round.built")
    output.show_results(job, own)
    count = len(stale_figures(job, own)[0])
    guesses_anew = basis.has_guessed_pressure(own) and not basis.has_guessed_pressure(imported)
    if (count or sizing.has_built) and (guesses_anew or not basis.bears_out(own, imported)):
        job.user.agree(job.voice.say("import.keep"), basis.verdict(job.voice, own))
    elif count and not sizing.agreed and sizing.all_figures:
        recording.agree_to_figures(job, own, count)
    return own


def _take_open_settings(job, imported, first_pieces):
    # type: (Job, dict, dict[str, str]) -> None
    """For this click, what Settings leaves open is as in the imported run. A guess stays a guess."""
    taken = {} if basis.is_assumed(imported, "code") else {"code": imported["basis"].get("code") or ""}
    mains = basis.mains_of(imported)
    if len(mains) == 1 and job.element(mains[0]["id"]) is not None:
        taken["source"] = first_pieces.get(mains[0]["id"], mains[0]["id"])
    if len(mains) == 1 and not basis.has_guessed_pressure(imported):
        taken["supply-pressure"] = "{:.4f} kPa".format(float(mains[0]["pressure_kpa"]))
    if job.settings.get("project"):  # Only the engine knows what that leaves open.
        own = run_engine(job, "analyze", job.snapshot())
        taken = {key: taken[key] for key in taken if basis.is_assumed(own, key.replace("-", "_"))}
    job.settings.for_this_click = {key: taken[key] for key in taken if not job.settings.get(key)}
