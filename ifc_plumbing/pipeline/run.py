"""From a model as read to its results."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ifc_plumbing import topology
from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Plan, Problem, Solution
from ifc_plumbing.model.findings import Notes, Phrase, Scope
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.results import Assumption, Results
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.pipeline import inventory, pressure_rows
from ifc_plumbing.pipeline.basis import basis_of, enter_code, enter_methods
from ifc_plumbing.pipeline.device_rows import device_rows
from ifc_plumbing.pipeline.job import Command, Job
from ifc_plumbing.pipeline.pipe_rows import enter_pipes
from ifc_plumbing.pipeline.procedures import Procedure, procedure_for
from ifc_plumbing.readers.baseline import read_baseline
from ifc_plumbing.readers.code_file import read_code
from ifc_plumbing.rules.baseline import baseline_notes, command_scope, enter_changes, rules_checked
from ifc_plumbing.rules.ids import ids_notes
from ifc_plumbing.rules.verdict import findings_of
from ifc_plumbing.takeoff import estimate

Progress = Callable[[Phrase], None]


@dataclass(slots=True)
class Outcome:
    """The results, with what some writers need beyond them."""

    results: Results
    network: Network
    translator: Translator
    notes: Notes
    layout: Layout | None = None
    solved: tuple[Problem, Plan, Solution] | None = None
    inputs: tuple[Path, ...] = ()


def quietly(stage: Phrase) -> None:
    """The progress of a run that shows none."""


def run(job: Job, model: Model, progress: Progress = quietly) -> Outcome:
    settings = job.settings
    code = read_code(settings.code)
    translator = Translator(settings.lang, settings.units or model.files[0].units)
    judged = job.command not in ("inspect", "schedule")
    baseline = read_baseline(settings.audit.baseline) if settings.audit.baseline and judged else None
    progress(Phrase("Rebuilding the network"))
    procedure = procedure_for(model)
    network = procedure.interpret(model, settings)
    stages = _Stages(job.command, settings, procedure, code, translator)
    if job.command == "schedule":
        outcome = stages.listed(_hot_told_from_cold(network, settings), None)
    elif job.command == "inspect":
        layout = procedure.lay_out(network, settings)
        outcome = stages.listed(layout.network, layout)
        outcome.results.joints = inventory.joint_rows(network)
    else:
        progress(Phrase("Sizing") if job.command == "size" else Phrase("Checking pressures"))
        outcome = stages.designed(procedure.lay_out(network, settings))
    results, notes = outcome.results, outcome.notes
    if job.command == "audit" and outcome.layout:
        notes.add(*procedure.check_model(outcome.layout, settings, notes.flags))
        notes.add(*ids_notes(settings.audit.ids, network) if settings.audit.ids else ())
    if job.command != "inspect":
        size_in = partial(stages.sized_in, outcome.layout) if outcome.layout and job.command == "size" else None
        results.cost = estimate(results, settings, notes, size_in)
    if settings.scenario and outcome.solved and outcome.solved[2].converged:
        from ifc_plumbing.scenarios import run_scenarios

        progress(Phrase("Running the scenarios"))
        results.scenarios = run_scenarios(*outcome.solved[:2], translator, notes)
    notes.add(*baseline_notes(baseline, job.command, network) if baseline else ())
    stages.state(outcome)
    if baseline:
        enter_changes(results, baseline, model, network, notes.scope, settings, translator)
    outcome.inputs = tuple(filter(None, [*(file.path for file in network.files), settings.cost.prices]))
    return outcome


def _hot_told_from_cold(network: Network, settings: Settings) -> Network:
    """Where the model says only "potable", the way that the water runs says the rest. Its faults are no schedule's."""
    if any(element.system == "potable" and element.pipe for element in network.elements):
        network = replace(topology.lay_out(network, settings).network, notes=network.notes)
    if count := sum(element.system == "potable" for element in network.elements if element.pipe):
        reason = Phrase("The model does not say whether {count} of the pipes {count:is|are} hot or cold.", count=count)
        network.notes.assume("system.kind", "cold", reason)
    return network


class _Stages(NamedTuple):
    """The stages that follow the layout, with what they all need to know."""

    command: Command
    settings: Settings
    procedure: Procedure[Any]
    code: Code
    translator: Translator

    def listed(self, network: Network, layout: Layout | None) -> Outcome:
        """What the model holds, with no flow or pressure."""
        notes, settings = self._first_notes(network, layout), self.settings
        supply = layout.supply if layout else topology.supply_elements(network)
        results = Results(basis=basis_of(self.command, network, notes.scope, self.translator))
        pipes = inventory.modelled_pipes(supply)
        results.pipes = list(pipes.values())
        results.parts = inventory.part_rows(network, supply, pipes)
        results.parts += inventory.other_system_rows(network, supply) if settings.cost.other_systems else []
        results.fixtures = inventory.fixture_rows(network, layout)
        if layout:
            inventory.enter_reach(results, pipes, layout)
        else:
            for pipe in results.pipes:
                pipe.status = None
        if Scope.SCHEDULE | Scope.BUILDING in notes.scope and results.fixtures:
            inventory.enter_listed_loads(results.fixtures, network, self.code, settings, notes)
            enter_code(results.basis, self.code, ["loads"], settings, self.translator, notes)
        return Outcome(results, network, self.translator, notes, layout)

    def designed(self, layout: Layout) -> Outcome:
        if not layout.links:
            return self.listed(layout.network, layout)
        problem, plan = self.procedure.start(layout, self.settings, self.code)
        plan, solution = (self.procedure.size if self.command == "size" else self.procedure.assess)(problem, plan)
        notes = self._first_notes(layout.network, layout)
        notes.add(*plan.notes, *plan.sizing.notes)
        notes.add(*self.procedure.check(problem, plan, solution, audit=self.command == "audit"))
        ids, pipes = problem.node_ids(), inventory.modelled_pipes(layout.supply)
        enter_pipes(pipes, problem, plan, solution, sized=self.command == "size")
        results = Results(
            basis=basis_of(self.command, layout.network, notes.scope, self.translator),
            critical_path=pressure_rows.critical_path(problem, solution, ids),
            sources=pressure_rows.source_rows(problem, plan, solution),
            devices=device_rows(problem, plan, solution, self.translator),
            pipes=list(pipes.values()),
            fixtures=inventory.fixture_rows(layout.network, layout),
            outlets=pressure_rows.outlet_rows(problem, plan, solution, ids),
            nodes=pressure_rows.node_rows(problem, solution, ids),
            parts=inventory.part_rows(layout.network, layout.supply, pipes),
        )
        enter_methods(results.basis, problem, plan, self.translator, notes)
        inventory.enter_loads(results.fixtures, problem.outlets, problem.rows, self.code)
        return Outcome(results, layout.network, self.translator, notes, layout, (problem, plan, solution))

    def _first_notes(self, network: Network, layout: Layout | None) -> Notes:
        """What reading and laying out had to say, and the scope that the command and the model give the run."""
        notes = network.notes.copy()
        notes.add(self.procedure.scope, command_scope(self.command, self.settings))
        notes.add(Scope.ALWAYS if not layout else Scope.LAYOUT | Scope.SOURCE if layout.links else Scope.LAYOUT)
        return notes

    def sized_in(self, layout: Layout, material: str) -> Results:
        """For comparing materials: the same layout sized again in another."""
        settings = replace(self.settings, material=material, cold_material=None, hot_material=None)
        return self.state(self._replace(settings=settings).designed(layout))

    def state(self, outcome: Outcome) -> Results:
        """Put the run's notes into the results: its findings, its assumptions and the rules that it checked."""
        results, notes, say = outcome.results, outcome.notes, self.translator.say
        results.basis.fail_on, results.basis.scope = self.settings.audit.fail_on, notes.scope.words
        results.findings = findings_of(notes, outcome.network, self.settings, self.translator)
        results.checked = rules_checked(notes.scope)
        # The supply pressure leads, since every other figure rests on it.
        assumed = sorted(notes.assumed.items(), key=lambda one: (one[0] != "supply_pressure", "." in one[0], one[0]))
        results.assumptions = [Assumption(key=key, value=say(value), reason=say(why)) for key, (value, why) in assumed]
        return results
