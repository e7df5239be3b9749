"""Size, preview, apply, and size again, until the model is what the engine would make of it."""

from __future__ import absolute_import, division, unicode_literals

from collections import Counter

from Autodesk.Revit import Exceptions

from ifc_plumbing_revit import basis, parameters, recording
from ifc_plumbing_revit.editing import colours
from ifc_plumbing_revit.editing.apply import apply_plan
from ifc_plumbing_revit.editing.borrowing import borrow_for_changes
from ifc_plumbing_revit.editing.figures import stale_figures
from ifc_plumbing_revit.editing.transactions import UndoStep
from ifc_plumbing_revit.engine import run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Plan
from ifc_plumbing_revit.showing import output, preview
from ifc_plumbing_revit.words import Refusal, Setback, as_setback

UNREPORTED_LOCKS = ("", "scope")
OTHERS_HOLDS = ("borrowed", "outdated", "neighbour")
ADJUSTABLE = ("prv", "booster")
MOST_RESIZES = 2  # of one pipe in one click


class Sizing(object):
    """The rounds of one click.

    New transitions, tees and devices change the losses a little, and so may change a size. Sizing again after each
    round is what makes the recorded figures those of the model as built, and leaves nothing for a second click.
    """

    def __init__(self, job, scope=None):
        # type: (Job, set[str] | None) -> None
        self.job = job
        self.scope = scope
        self.left_out = set()  # type: set[str]
        self.skipped = []  # type: list[tuple[str, str]]
        self.misfits = set()  # type: set[tuple[str, str]]
        self.resized = Counter()  # type: Counter[str]
        self.placed = 0
        self.changed = set()  # type: set[str]  # the resized pipes, and the new elements
        self.cut_from = {}  # type: dict[str, str]  # by new element, the pipe that it was made for
        self.first_pieces = {}  # type: dict[str, str]  # by cut pipe, the piece that water meets first
        self.offered = {}  # type: dict[str, str]  # the kind of each device that a run has proposed
        self.all_figures = True  # False once the user has kept the new figures to the changed elements
        self.agreed = False
        self.locks = Counter()  # type: Counter[str]  # how many pipes keep their size, by reason

    @property
    def has_built(self):
        # type: () -> bool
        return bool(self.resized or self.placed)

    def run(self):
        # type: () -> str
        """Returns what has been done, in words."""
        results, plan = self.review()
        self.agree_to(results, plan)
        while not borrow_for_changes(self.job, plan):
            results, plan = self.review()
        self.borrow_for_figures(results)
        with UndoStep(self.job.doc, self.job.voice.say("undo.size")):
            while plan.changes:
                self.apply(plan)
                results, plan = self.review()
            return self.finish(results)

    def skip(self, entries):
        # type: (list[tuple[str, str, str]]) -> bool
        """Leave out changes that cannot be made. True if any of them is news."""
        news = [entry for entry in entries if entry[0] not in self.left_out]
        # A project file goes on asking for a device after it has been placed.
        expected = "placed" if self.job.settings.get("project") else None
        self.skipped += [(element, reason) for _, element, reason in news if reason != expected]
        self.left_out.update(key for key, _, _ in news)
        return bool(news)

    def snapshot(self):
        # type: () -> dict
        """The whole network, since loads come from all of it, with every pipe locked that is not to change."""
        snapshot = self.job.snapshot()
        for row in [row for row in snapshot["elements"] if "pipe" in row]:
            names = {row["id"], self.cut_from.get(row["id"])}
            if self.scope is not None and not names & self.scope:
                row["lock"] = "scope"
            elif names & self.left_out:
                row["lock"] = row["lock"] or "left-out"
        declined = self.left_out - {row["id"] for row in snapshot["elements"]}
        # A device's id holds that of its pipe, which another device may have cut since.
        moved = {key.replace(old, new) for new, old in self.cut_from.items() for key in declined if old in key}
        snapshot["declined"] = sorted(declined | moved)
        return snapshot

    def propose(self):
        # type: () -> tuple[dict, Plan]
        """A design that can be built in full."""
        while True:
            snapshot = self.snapshot()
            results = run_engine(self.job, "size", snapshot)
            plan = Plan(self.job, snapshot, results, self.left_out)
            self._spare_reasons(results, plan)
            # A pipe on the edge between two sizes could go back and forth for ever.
            wavering = [each for each in plan.resizes if self.resized[each.pipe] >= MOST_RESIZES]
            if not self.skip(plan.skipped + [(each.key, each.pipe, "wavering") for each in wavering]):
                return (results if plan.changes else self._as_built(results, snapshot)), plan

    def _as_built(self, sized, snapshot):
        # type: (dict, dict) -> dict
        """Sizing may rest on another setting of a pump or valve than the model has, and Apply changes none."""
        if not any(row["kind"] in ADJUSTABLE for row in sized["devices"]):
            return sized
        own = run_engine(self.job, "analyze", snapshot, folder="as-built")
        if basis.has_same_pressures(own, sized):
            return sized
        basis.take_reasons(own, sized)
        advice = [row for row in sized["findings"] if row.get("rule") == "setting-changed"]
        own["findings"] += [dict(row, remedy=self.job.voice.say("setting.unchanged")) for row in advice]
        return own

    def _spare_reasons(self, results, plan):
        # type: (dict, Plan) -> None
        """A pipe outside the selection is locked for this click alone, so it keeps its status and its reason."""
        for row in results["pipes"]:
            if plan.locks.get(row["id"]) == "scope" and row["status"] == "locked":
                pipe = self.job.doc.GetElement(row["id"])
                status = parameters.read(pipe, "Status")
                row["status"] = status if status in ("sized", "locked") else "analyzed"
                row["governed_by"] = parameters.read(pipe, "GovernedBy")

    def review(self):
        # type: () -> tuple[dict, Plan]
        """Show designs until the user unticks no more changes."""
        while True:
            results, plan = self.propose()
            if not self.show(results, plan):
                return results, plan

    def show(self, results, plan):
        # type: (dict, Plan) -> bool
        """Preview a plan. True if the user unticks some of its changes."""
        job = self.job
        locks = [(row["id"], plan.locks.get(row["id"]) or "") for row in results["pipes"]]
        # A device's stub goes without saying, unless it has come to feed something.
        idle = {row["id"] for row in results["pipes"] if not row.get("load")}
        locks = [lock for lock in locks if lock[1] != "stub" or lock[0] not in idle]
        self.offered.update({row["id"]: row["kind"] for row in results["devices"] if row["status"] == "proposed"})
        self.locks = Counter(reason for _, reason in locks)
        output.note(job, "round.built" if self.has_built else "round.preview")
        output.show_verdict(job, results)
        preview.show_plan(job, plan)
        output.show_skipped(job, "table.kept", [lock for lock in locks if lock[1] not in UNREPORTED_LOCKS])
        output.show_skipped(job, "table.skipped", self.skipped)
        output.show_findings(job, results)
        if not plan.changes:
            return False
        title = job.voice.say("tick.again" if self.has_built else "tick.title")
        if self.skipped:
            title = "{} {}".format(job.voice.say("done.skipped", count=len(self.skipped)), title)
        figures = len(stale_figures(job, results)[0]) if self.all_figures and not self.agreed else None
        unticked = preview.untick_changes(job, plan, basis.verdict(job.voice, results) + " " + title, figures)
        self.all_figures = self.all_figures and preview.FIGURES not in unticked
        self.left_out |= unticked - {preview.FIGURES}
        return bool(unticked - {preview.FIGURES})

    def agree_to(self, results, plan):
        # type: (dict, Plan) -> None
        """Ask what the list to tick has not asked. Nothing is borrowed or written before this."""
        job = self.job
        if plan.changes and basis.has_guessed_pressure(results):
            job.user.agree(job.voice.say("apply.guessed"), basis.verdict(job.voice, results))
        elif not plan.changes and self.all_figures:
            count = len(stale_figures(job, results)[0])
            if count:
                recording.agree_to_figures(job, results, count)
        self.agreed = True

    def borrow_for_figures(self, results):
        # type: (dict) -> None
        if self.all_figures:
            recording.borrow_for_figures(self.job, results)

    def apply(self, plan):
        # type: (Plan) -> bool
        """False if the plan has been rolled back, and the user agrees to do without the changes at fault."""
        try:
            with UndoStep(self.job.doc, self.job.voice.say("undo.apply")):
                work = apply_plan(self.job, plan)
                self._follow_source(plan, work.first_pieces)
        except Setback as setback:
            self._do_without(plan, setback)
            return False
        self.misfits.update(work.misfits)
        self.resized.update(resize.pipe for resize in plan.resizes)
        self.placed += len(plan.placements)
        self.changed |= work.made | set(self.resized)
        hosts = {new: work.blame.pipes[new] for new in work.made if new in work.blame.pipes}
        self.cut_from.update({new: self.cut_from.get(hosts[new], hosts[new]) for new in hosts})
        self.first_pieces.update(work.first_pieces)
        return True

    def _follow_source(self, plan, first_pieces):
        # type: (Plan, dict[str, str]) -> None
        """Revit may leave the id of the picked source on the piece after a new device, which would then do nothing."""
        source = self.job.settings.get("source")
        if first_pieces.get(source, source) == source:
            return
        try:
            recording.store_settings(self.job, {"source": first_pieces[source]})
        except (Refusal, Setback):
            trouble = Refusal("source.unstored", [source])
            trouble.blamed = {each.key for each in plan.placements if source in [row["id"] for row in each.run]}
            raise Setback([trouble])
        output.note(self.job, "source.followed")

    def _do_without(self, plan, setback):
        # type: (Plan, Setback) -> None
        if not setback.blamed - self.left_out:
            raise setback
        job, pipes = self.job, {change.key: change.pipe for change in plan.changes}
        troubles = output.show_troubles(job, setback.troubles)
        fittings = job.voice.say("apply.fittings") if setback.blamed - set(pipes) else ""
        job.user.agree_after(troubles, job.voice.say("apply.retry", count=len(setback.blamed)), fittings)
        self.skip([(key, pipes.get(key, key), "failed") for key in sorted(setback.blamed)])

    def finish(self, results):
        # type: (dict) -> str
        """Record the figures, and say what has been done."""
        job, voice = self.job, self.job.voice
        written, behind = self._record(results)
        recording.take_over_settings(job)
        output.show_skipped(job, "table.misfits", sorted(self.misfits))
        done = "done" if written or self.has_built else "done.nothing"
        sentences = [voice.say(done, pipes=len(self.resized), devices=self.placed, elements=written)]
        sentences.append(basis.verdict(voice, results))
        counts = (
            ("skipped", len(self.skipped)),
            ("misfits", len(self.misfits)),
            ("behind", behind),
            ("held", sum(self.locks[reason] for reason in OTHERS_HOLDS)),
            ("earlier", self.locks["phase"]),
        )
        sentences += [voice.say("done." + key, count=count) for key, count in counts if count]
        lacking = sorted({voice.term("device", self.offered[key]) for key in self.left_out if key in self.offered})
        sentences += [voice.say("done.lacking", devices=", ".join(lacking))] if lacking else []
        coloured = (
            colours.coloured_views(job.doc, [row["id"] for row in results["pipes"]])
            if written or self.has_built
            else []
        )
        return " ".join(sentences + ([voice.say("done.colours", views=", ".join(coloured))] if coloured else []))

    def _record(self, results):
        # type: (dict) -> tuple[int, int]
        job = self.job
        try:
            return recording.record_figures(job, results, None if self.all_figures else self.changed)
        except (Refusal, Setback, Exceptions.ApplicationException) as error:  # type: ignore[misc]
            if not self.has_built:
                raise
            troubles = output.show_troubles(job, as_setback(error).troubles)
        job.user.agree_after(troubles, job.voice.say("figures.failed"), "")
        return 0, len(stale_figures(job, results)[0])
