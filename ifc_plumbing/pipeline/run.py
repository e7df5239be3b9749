"""From a model as read to its results."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ifc_plumbing import topology
from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Plan, Problem, Solution
from ifc_plumbing.model.design.node_ids import node_ids
from ifc_plumbing.model.findings import Notes, Phrase, Scope
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.results import Assumption, Results
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.pipeline import inventory, pressure_rows
from ifc_plumbing.pipeline.basis import basis_of, enter_code, enter_methods
from ifc_plumbing.pipeline.device_rows import device_rows
from ifc_plumbing.pipeline.job import Job
from ifc_plumbing.pipeline.pipe_rows import enter_pipes
from ifc_plumbing.pipeline.procedures import Procedure, procedure_for
from ifc_plumbing.readers.baseline import read_baseline
from ifc_plumbing.readers.code_file import read_code
from ifc_plumbing.rules.baseline import COMMAND_SCOPES, baseline_notes, enter_changes, rules_checked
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
    network = topology.interpret(model, settings)
    procedure = procedure_for(network)
    if job.command == "schedule":
        outcome = _listed(job, _hot_told_from_cold(network, settings), None, procedure, code, translator)
    elif job.command == "inspect":
        layout = topology.lay_out(network, settings)
        outcome = _listed(job, layout.network, layout, procedure, code, translator)
        outcome.results.joints = inventory.joint_rows(network)
    else:
        progress(Phrase("Sizing") if job.command == "size" else Phrase("Checking pressures"))
        outcome = _designed(job, topology.lay_out(network, settings), procedure, code, translator)
    results, notes = outcome.results, outcome.notes
    if job.command == "audit" and outcome.layout:
        notes.add(*procedure.check_model(outcome.layout, settings, notes.flags))
        notes.add(*ids_notes(settings.audit.ids, network) if settings.audit.ids else ())
    if job.command != "inspect":
        size_in = partial(_sized_in, job, outcome.layout, procedure, code, translator) if outcome.layout else None
        results.cost = estimate(results, settings, notes, size_in if job.command == "size" else None)
    if settings.scenario and outcome.solved and outcome.solved[2].converged:
        from ifc_plumbing.scenarios import run_scenarios

        progress(Phrase("Running the scenarios"))
        results.scenarios = run_scenarios(*outcome.solved[:2], translator, notes)
    notes.add(*baseline_notes(baseline, job.command, network) if baseline else ())
    _state(outcome, settings)
    if baseline:
        enter_changes(results, baseline, network, notes.scope, settings, translator)
    outcome.inputs = tuple(filter(None, [*(file.path for file in network.files), settings.cost.prices]))
    return outcome


def _listed(
    job: Job, network: Network, layout: Layout | None, procedure: Procedure[Any], code: Code, translator: Translator
) -> Outcome:
    """What the model holds, with no flow or pressure."""
    notes, settings = _first_notes(job, network, layout, procedure), job.settings
    supply = layout.supply if layout else topology.supply_elements(network)
    results = Results(basis=basis_of(job.command, network, notes.scope, translator))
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
        inventory.enter_listed_loads(results.fixtures, network, code, settings, notes)
        enter_code(results.basis, code, ["loads"], settings, translator, notes)
    return Outcome(results, network, translator, notes, layout)


def _designed(job: Job, layout: Layout, procedure: Procedure[Any], code: Code, translator: Translator) -> Outcome:
    if not layout.links:
        return _listed(job, layout.network, layout, procedure, code, translator)
    problem, plan = procedure.start(layout, job.settings, code)
    plan, solution = (procedure.size if job.command == "size" else procedure.assess)(problem, plan)
    notes = _first_notes(job, layout.network, layout, procedure)
    notes.add(*plan.notes, *plan.sizing.notes, *procedure.check(problem, plan, solution, audit=job.command == "audit"))
    ids, pipes = node_ids(problem), inventory.modelled_pipes(layout.supply)
    enter_pipes(pipes, problem, plan, solution, sized=job.command == "size")
    results = Results(
        basis=basis_of(job.command, layout.network, notes.scope, translator),
        critical_path=pressure_rows.critical_path(problem, solution, ids),
        sources=pressure_rows.source_rows(problem, plan, solution),
        devices=device_rows(problem, plan, solution, translator),
        pipes=list(pipes.values()),
        fixtures=inventory.fixture_rows(layout.network, layout),
        outlets=pressure_rows.outlet_rows(problem, plan, solution, ids),
        nodes=pressure_rows.node_rows(problem, solution, ids),
        parts=inventory.part_rows(layout.network, layout.supply, pipes),
    )
    enter_methods(results.basis, problem, plan, translator, notes)
    inventory.enter_loads(results.fixtures, problem.outlets, problem.rows, code)
    return Outcome(results, layout.network, translator, notes, layout, (problem, plan, solution))


def _first_notes(job: Job, network: Network, layout: Layout | None, procedure: Procedure[Any]) -> Notes:
    """What reading and laying out the model had to say, and the scope that the command and the model give the run."""
    notes = network.notes.copy()
    notes.add(procedure.scope, COMMAND_SCOPES.get(job.command, Scope.ALWAYS))
    notes.add(Scope.ALWAYS if not layout else Scope.LAYOUT | Scope.SOURCE if layout.links else Scope.LAYOUT)
    return notes


def _sized_in(
    job: Job, layout: Layout, procedure: Procedure[Any], code: Code, translator: Translator, material: str
) -> Results:
    """For comparing materials: the same layout sized again in another."""
    settings = replace(job.settings, material=material, cold_material=None, hot_material=None)
    alternative = _designed(replace(job, settings=settings), layout, procedure, code, translator)
    _state(alternative, settings)
    return alternative.results


def _hot_told_from_cold(network: Network, settings: Settings) -> Network:
    """Where the model says only "potable", the way that the water runs says the rest. Its faults are no schedule's."""
    if any(element.system == "potable" and element.pipe for element in network.elements):
        network = replace(topology.lay_out(network, settings).network, notes=network.notes)
    if count := sum(element.system == "potable" for element in network.elements if element.pipe):
        reason = Phrase("The model does not say whether {count} of the pipes {count:is|are} hot or cold.", count=count)
        network.notes.assume("system.kind", "cold", reason)
    return network


def _state(outcome: Outcome, settings: Settings) -> None:
    """Put the run's notes into the results: its findings, its assumptions and the rules that it checked."""
    results, notes, say = outcome.results, outcome.notes, outcome.translator.say
    results.basis.fail_on, results.basis.scope = settings.audit.fail_on, notes.scope.words
    results.findings = findings_of(notes, outcome.network, settings, outcome.translator)
    results.checked = rules_checked(notes.scope)
    # The supply pressure leads, since every other figure rests on it.
    assumed = sorted(notes.assumed.items(), key=lambda one: (one[0] != "supply_pressure", "." in one[0], one[0]))
    results.assumptions = [Assumption(key=key, value=say(value), reason=say(why)) for key, (value, why) in assumed]
