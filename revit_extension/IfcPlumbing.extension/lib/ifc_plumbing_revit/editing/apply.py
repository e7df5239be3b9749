"""Carries out a plan: all of it, or none, and then says which changes were at fault."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB, Exceptions

from ifc_plumbing_revit.editing import diameters, inheriting, joints, placing, plain_families, readback
from ifc_plumbing_revit.editing.binding import bind_parameters
from ifc_plumbing_revit.editing.blame import Blame
from ifc_plumbing_revit.editing.steps import Task, run_tasks
from ifc_plumbing_revit.editing.transactions import Edit, UndoStep
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Plan
from ifc_plumbing_revit.reading import ends
from ifc_plumbing_revit.showing.user import Progress
from ifc_plumbing_revit.words import Refusal, Setback, as_setback

# About how many steps each kind of change takes, for the progress bar.
STEPS_TO_RESIZE, STEPS_TO_REFIT, STEPS_TO_PLACE = 3, 3, 16


class Work(object):
    """One try at a plan: the resizing, and then the devices, each read back after Revit has committed it."""

    def __init__(self, job, plan, progress):
        # type: (Job, Plan, Progress) -> None
        self.job, self.doc, self.plan, self.progress = job, job.doc, plan, progress
        self.survey = readback.Survey(self.doc, plan.movable)
        self.old = set(self.survey.types)
        self.blame = Blame(self.doc, self.old)
        self.misfits = []  # type: list[tuple[str, str]]  # fittings and devices of another size than wanted, and why
        self.first_pieces = {}  # type: dict[str, str]  # by cut pipe, the piece that water meets first

    @property
    def made(self):
        # type: () -> set[str]
        return set(self.survey.types) - self.old

    def resize(self):
        # type: () -> None
        doc, refitting, holds = self.doc, self.plan.refitting, self.job.holds
        free = [pipe for pipe in refitting.pipes if not holds.on(doc.GetElement(pipe))]
        refits = [refit for refit in refitting.refits if refit.changes]
        tasks = []
        for resize in self.plan.resizes:
            self.blame.note(resize.pipe, resize.key, resize.pipe)
            tasks.append(Task(diameters.resize_pipe(doc.GetElement(resize.pipe), resize.nominal), [], [resize.pipe]))
        for refit in refits:
            self.blame.note(refit.key, refit.key, refit.pipes[0])
            self.blame.fittings.add(refit.key)
            tasks.append(Task(diameters.refit(doc, refit), [], [refit.key]))
        self._commit(tasks)
        # Revit has now put in most of the transitions, and may have taken out the idle ones.
        self._commit(joints.idle_transitions(doc, [refit.key for refit in refits if refit.is_dropped], holds))
        self._commit(joints.missing_transitions(doc, free))
        unplanned = [Refusal("readback.unplanned", [each.key]) for each in refits if not diameters.is_done(doc, each)]
        self._read_back(set(self.blame.changes), readback.wrong_sizes(doc, self.plan.resizes) + unplanned)
        self.misfits += [(refit.key, "fixed-size") for refit in refitting.refits if diameters.is_small(doc, refit)]

    def place(self):
        # type: () -> None
        doc, symbols = self.doc, self._symbols()
        self.blame = Blame(doc, self.old)
        with Edit(doc, self.job.voice.say("undo.apply"), self.blame.trace):
            bind_parameters(doc)
            for symbol in symbols.values():
                if not symbol.IsActive:
                    symbol.Activate()
            doc.Regenerate()
            installations = placing.installations(self.job, self.plan.placements, symbols)
            run_tasks(doc, [each.task for each in installations], self.progress)
            for each in installations:
                for element in each.made + each.pipes + [each.host]:
                    self.blame.note(element, each.placement.key, each.host)
            # A later device may have cut a pipe that an earlier one joins.
            pipes = [key for key in self.blame.changes if ends.is_pipe(doc.GetElement(key))]
            self._run(joints.missing_transitions(doc, pipes))
        self._read_back(set(), [])
        self.first_pieces = {one.origin: one.first for each in installations for one in each.stretches if one.first}
        self.misfits += [(each.made[0], "device-size") for each in installations if each.is_misfit()]

    def _symbols(self):
        # type: () -> dict[str, DB.FamilySymbol]
        """The type for each device. Plain families are made here, since Revit loads no family inside a transaction."""
        symbols = {each.key: each.symbol for each in self.plan.placements if each.symbol is not None}
        plain = [each for each in self.plan.placements if each.symbol is None]
        troubles = []
        for kind in sorted({each.row["kind"] for each in plain}):
            devices = [each for each in plain if each.row["kind"] == kind]
            try:
                symbols.update(dict.fromkeys([each.key for each in devices], plain_families.generate(self.job, kind)))
            except Exception as error:
                cause = self.job.voice.explain(as_setback(error).troubles[0])
                device = self.job.voice.term("device", kind)
                troubles.append(Refusal("family.unmade", [each.pipe for each in devices], device=device, cause=cause))
                troubles[-1].blamed = {each.key for each in devices}
        if troubles:
            raise Setback(troubles)
        return symbols

    def _commit(self, tasks):
        # type: (list[Task]) -> None
        if tasks:
            with Edit(self.doc, self.job.voice.say("undo.apply"), self.blame.trace):
                self._run(tasks)

    def _run(self, tasks):
        # type: (list[Task]) -> None
        try:
            run_tasks(self.doc, tasks, self.progress)
        except Setback as setback:
            raise Setback([self.blame.trace(trouble) for trouble in setback.troubles])

    def _read_back(self, planned, troubles):
        # type: (set[str], list[Refusal]) -> None
        """Check the piping, and then give each new element the workset, phase and insulation of its pipe."""
        before, self.survey = self.survey, readback.Survey(self.doc, self.plan.movable)
        troubles = troubles + self.survey.damage_since(before, planned)
        if troubles:
            raise Setback([self.blame.trace(trouble) for trouble in troubles])
        known = set(before.diameters) | (set(self.blame.pipes) - self.blame.fittings)
        tasks = []
        for key in sorted(set(self.survey.types) - set(before.types)):
            new = self.doc.GetElement(key)
            pipe = self.blame.pipe_of(new, known)
            if pipe is not None:
                tasks.append(Task(inheriting.inherit(new, pipe), [], [key]))
        self._commit(tasks)


def apply_plan(job, plan):
    # type: (Job, Plan) -> Work
    """Resize and place. A Setback leaves the model as it was, and names the changes without which it might work."""
    try:
        return _try(job, plan, "progress.apply", keep=True)
    except Setback as setback:
        if not setback.blamed:
            _search(job, plan, setback.troubles[0])
        raise Setback(setback.troubles)


def _try(job, plan, title, keep):
    # type: (Job, Plan, str, bool) -> Work
    steps = STEPS_TO_RESIZE * len(plan.resizes) + STEPS_TO_REFIT * len(plan.refitting.refits)
    steps += STEPS_TO_PLACE * len(plan.placements)
    try:
        with Progress(job.voice.say(title), steps) as progress, UndoStep(job.doc, job.voice.say("undo.apply"), keep):
            work = Work(job, plan, progress)
            if plan.resizes:
                work.resize()
            if plan.placements:
                work.place()
            return work
    except Exceptions.ApplicationException as error:  # type: ignore[misc]
        raise as_setback(error)
    except Refusal as error:
        raise as_setback(error)


def _search(job, plan, trouble):
    # type: (Job, Plan, Refusal) -> None
    """Revit has named no element, so the first change at fault is found by halving. Each try is rolled back."""
    changes = plan.changes

    def fails(count):
        # type: (int) -> bool
        try:
            _try(job, plan.without({change.key for change in changes[count:]}), "progress.search", keep=False)
        except Setback:
            return True
        return False

    if not changes or not fails(len(changes)):
        return
    works, failing = 0, len(changes)
    while failing - works > 1:
        middle = (works + failing) // 2
        works, failing = (works, middle) if fails(middle) else (middle, failing)
    trouble.blamed = {changes[works].key}
    trouble.elements = trouble.elements + [changes[works].pipe]
