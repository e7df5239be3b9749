"""Apply the results.json of a run on this model's IFC export."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit import basis, files
from ifc_plumbing_revit.editing.borrowing import borrow_for_changes
from ifc_plumbing_revit.editing.transactions import UndoStep
from ifc_plumbing_revit.engine import are_results, run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Plan
from ifc_plumbing_revit.reading.global_ids import rename_elements, unique_ids
from ifc_plumbing_revit.showing import output, preview
from ifc_plumbing_revit.sizing import Sizing
from ifc_plumbing_revit.words import Refusal

SAME_BORE = 0.01


def run(job):
    # type: (Job) -> None
    path = job.user.pick_file(job.voice.say("import.pick"), "json")
    if not path:
        return
    results = _matched(job, path)
    snapshot = job.snapshot()
    _agree_to_basis(job, results, snapshot)
    sizing = Sizing(job)
    plan = _review(sizing, results, snapshot)
    sizing.borrow_for_figures(results)
    with UndoStep(job.doc, job.voice.say("undo.import")):
        while plan.changes and not sizing.apply(plan):
            plan = _show_rest(sizing, plan)
        output.show_skipped(job, "table.skipped", sizing.skipped)
        if sizing.left_out or not _describes(results, job.snapshot()):
            results = _check_again(job, results)
        summary = sizing.finish(results)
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


def _agree_to_basis(job, imported, snapshot):
    # type: (Job, dict, dict) -> None
    """Ask before a design comes in that rests on another code or supply pressure than the model's settings."""
    if any(job.settings.get(key) for key in ("code", "supply-pressure", "project")):
        own = run_engine(job, "analyze", snapshot)
        if basis.contradicts(imported, own):
            theirs, ours = [basis.rests_on(job.voice, results) for results in (imported, own)]
            job.user.agree(job.voice.say("import.contradicts"), job.voice.say("import.bases", theirs=theirs, ours=ours))


def _review(sizing, results, snapshot):
    # type: (Sizing, dict, dict) -> Plan
    plan = Plan(sizing.job, snapshot, results, set())
    sizing.skip([entry for entry in plan.skipped if entry[2] != "placed"])
    if sizing.show(results, plan):
        plan = _show_rest(sizing, plan)
    sizing.agree_to(results, plan)
    while sizing.skip(borrow_for_changes(sizing.job, plan)):
        plan = _show_rest(sizing, plan)
    return plan


def _show_rest(sizing, plan):
    # type: (Sizing, Plan) -> Plan
    """The fittings of a pipe that is left out change in another way, so what remains is shown again."""
    rest = plan.without(sizing.left_out)
    output.note(sizing.job, "round.rest")
    preview.show_plan(sizing.job, rest)
    return rest


def _describes(results, snapshot):
    # type: (dict, dict) -> bool
    """Whether the results have the model's supply pipes, each with the bore that its figures rest on."""
    pipes = [row for row in snapshot["elements"] if "pipe" in row]
    drawn = {row["id"] for row in pipes if _is_supply(row) and not row["pipe"]["cut_from"] and row["lock"] != "stub"}
    if drawn - {row["id"] for row in results["pipes"]}:
        return False
    bores = {row["id"]: (row["pipe"]["inner_m"] or 0) * 1e3 for row in pipes}
    return all(
        abs(bores.get(row["id"], 0) - row["inner_diameter_mm"]) <= SAME_BORE * row["inner_diameter_mm"]
        for row in results["pipes"]
        if row["inner_diameter_mm"]
    )


def _is_supply(row):
    # type: (dict) -> bool
    return row["system"] is not None and row["system"]["classification"] in ("DomesticColdWater", "DomesticHotWater")


def _check_again(job, imported):
    # type: (Job, dict) -> dict
    """Analyse the model as it now is. What Settings leaves open is taken from the imported run."""
    taken = {} if basis.is_assumed(imported, "code") else {"code": imported["basis"].get("code") or ""}
    mains = basis.mains_of(imported)
    if len(mains) == 1 and job.element(mains[0]["id"]) is not None:
        taken["source"] = mains[0]["id"]
    # A guess stays a guess, which the engine makes again.
    if len(mains) == 1 and not basis.has_guessed_pressure(imported):
        taken["supply-pressure"] = "{:.2f} kPa".format(float(mains[0]["pressure_kpa"]))
    if not job.settings.get("project"):
        job.settings.for_this_click = {key: taken[key] for key in taken if not job.settings.get(key)}
    results = run_engine(job, "analyze", job.snapshot())
    output.note(job, "round.built")
    output.show_results(job, results)
    job.user.agree(job.voice.say("import.keep"), basis.verdict(job.voice, results))
    return results
