"""From a model as read to its results."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ifc_plumbing import equipment, rules, topology
from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.hydraulics.start import start_design
from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Design, Solution
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.node_ids import node_ids
from ifc_plumbing.model.results import Assumption, Reference, Results
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.pipeline import inventory, pressure_rows
from ifc_plumbing.pipeline.basis import basis_of, enter_methods, note_unchecked_bores
from ifc_plumbing.pipeline.device_rows import device_rows
from ifc_plumbing.pipeline.job import Command, Job
from ifc_plumbing.pipeline.pipe_rows import enter_pipes
from ifc_plumbing.readers.baseline import read_baseline
from ifc_plumbing.readers.code_file import read_code
from ifc_plumbing.rules.baseline import baseline_flags, enter_changes
from ifc_plumbing.rules.verdict import findings_of
from ifc_plumbing.takeoff import estimate

Progress = Callable[[Phrase], None]


@dataclass(slots=True)
class Outcome:
    """The results, with what some writers need beyond them."""

    results: Results
    network: Network
    translator: Translator
    layout: Layout | None = None
    design: Design | None = None
    solution: Solution | None = None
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
    if job.command == "schedule":
        network = _hot_told_from_cold(network, settings)
        outcome, notes = _listed(job, network, None, translator), network.notes
        _load_fixtures(outcome, settings, code)
    elif job.command == "inspect":
        layout = topology.lay_out(network, settings)
        outcome, notes = _listed(job, layout.network, layout, translator), layout.network.notes
        outcome.results.joints = inventory.joint_rows(network)
    else:
        progress(Phrase("Sizing") if job.command == "size" else Phrase("Checking pressures"))
        outcome, notes = _designed(job.command, topology.lay_out(network, settings), settings, code, translator)
    if job.command == "audit" and outcome.layout:
        notes.flags += rules.check_model(outcome.layout, settings, notes)
    if job.command != "inspect":
        outcome.results.cost = estimate(outcome.results, settings, notes, _sizing_in(job, outcome, code))
    if settings.scenario and outcome.design and outcome.solution:
        from ifc_plumbing.scenarios import run_scenarios

        progress(Phrase("Running the scenarios"))
        outcome.results.scenarios = run_scenarios(outcome.design, outcome.solution, translator)
    if baseline and baseline.command not in ("", job.command):
        reason = Phrase("Another command wrote it, so findings may be new or gone though the model is the same.")
        notes.assume("audit.baseline", baseline.command, reason)
    notes.flags += baseline_flags(baseline, network) if baseline else ()
    _state(outcome, settings, notes)
    if baseline:
        enter_changes(outcome.results, baseline, network, outcome.design, settings, translator)
    outcome.inputs = tuple(filter(None, [*(file.path for file in network.files), settings.cost.prices]))
    return outcome


def _hot_told_from_cold(network: Network, settings: Settings) -> Network:
    """Where the model says only "potable", the way that the water runs says the rest. Its faults are no schedule's."""
    if any(element.system == "potable" and element.pipe for element in network.elements):
        network = replace(topology.lay_out(network, settings).network, notes=network.notes)
    if count := sum(element.system == "potable" for element in network.elements if element.pipe):
        reason = Phrase("The model does not say whether {count} of the pipes are hot or cold.", count=count)
        network.notes.assume("system.kind", "cold", reason)
    return network


def _load_fixtures(outcome: Outcome, settings: Settings, code: Code) -> None:
    results, network = outcome.results, outcome.network
    if network.mains or not results.fixtures:
        return
    inventory.enter_listed_loads(results.fixtures, network, code, settings)
    basis = results.basis
    basis.code, basis.code_name, basis.load_unit = code.key, code.name, code.load_unit
    if status := code.statuses.get("loads"):
        subject = outcome.translator.say(Phrase("Fixture loads"))
        basis.references = [Reference(subject=subject, source=code.clauses.get("loads", code.name), status=status)]
    if settings.code is None:
        network.notes.assume("code", code.key, Phrase("No code was chosen."))


def _listed(job: Job, network: Network, layout: Layout | None, translator: Translator) -> Outcome:
    """What the model holds, with no flow or pressure."""
    supply = layout.supply if layout else topology.supply_elements(network)
    results = Results(basis=basis_of(job.command, network, translator))
    pipes = inventory.modelled_pipes(supply)
    results.pipes = list(pipes.values())
    results.parts = inventory.part_rows(network, supply, pipes)
    if job.settings.cost.other_systems:
        results.parts += inventory.other_system_rows(network, supply)
    results.fixtures = inventory.fixture_rows(network, layout)
    if layout:
        inventory.enter_reach(results, pipes, layout)
    else:
        for pipe in results.pipes:
            pipe.status = None
    return Outcome(results, network, translator, layout)


def _designed(
    command: Command, layout: Layout, settings: Settings, code: Code, translator: Translator
) -> tuple[Outcome, Notes]:
    network = layout.network
    if not layout.links:
        return _listed(Job(command, settings), network, layout, translator), network.notes
    design = start_design(layout, settings, code)
    _note_defaults(command, design)
    solution = _solved(command, design)
    note_unchecked_bores(design)
    design.notes.flags += rules.check(design, solution, command)
    results = _results_of(command, design, solution, translator)
    return Outcome(results, network, translator, layout, design, solution), design.notes


def _solved(command: Command, design: Design) -> Solution:
    if command != "size":
        return equipment.assess(design)
    if design.layout.network.mains:
        from ifc_plumbing.scenarios import size_mains

        return size_mains(design)
    return equipment.equip(design)


def _note_defaults(command: Command, design: Design) -> None:
    settings, notes = design.settings, design.notes
    if design.layout.network.mains:
        return
    if settings.code is None:
        notes.assume("code", design.code.key, Phrase("No code was chosen."))
    if settings.method is None and command == "size":
        notes.assume("method", "uniform-friction", Phrase("No sizing method was chosen."))


def _results_of(command: Command, design: Design, solution: Solution, translator: Translator) -> Results:
    layout, ids = design.layout, node_ids(design.layout)
    pipes = inventory.modelled_pipes(layout.supply)
    enter_pipes(pipes, design, solution, sized=command == "size")
    results = Results(
        basis=basis_of(command, layout.network, translator),
        critical_path=pressure_rows.critical_path(design, solution, ids),
        sources=pressure_rows.source_rows(design, solution),
        devices=device_rows(design, solution, translator),
        pipes=list(pipes.values()),
        fixtures=inventory.fixture_rows(layout.network, layout),
        outlets=pressure_rows.outlet_rows(design, solution, ids),
        nodes=pressure_rows.node_rows(design, solution, ids),
        parts=inventory.part_rows(layout.network, layout.supply, pipes),
    )
    enter_methods(results.basis, design, translator)
    inventory.enter_loads(results.fixtures, design)
    return results


def _sizing_in(job: Job, outcome: Outcome, code: Code) -> Callable[[str], Results] | None:
    """For comparing materials: sizes the same layout again in another."""
    layout = outcome.layout
    if job.command != "size" or layout is None:
        return None

    def size_in(material: str) -> Results:
        settings = replace(job.settings, material=material, cold_material=None, hot_material=None)
        alternative, notes = _designed("size", layout, settings, code, outcome.translator)
        _state(alternative, settings, notes)
        return alternative.results

    return size_in


def _state(outcome: Outcome, settings: Settings, notes: Notes) -> None:
    say = outcome.translator.say
    basis = outcome.results.basis
    basis.fail_on, audited = settings.audit.fail_on, basis.command == "audit"
    outcome.results.findings = findings_of(
        notes.flags, outcome.network, settings, outcome.translator, every_rule=audited
    )
    # The supply pressure leads, since every other figure rests on it.
    keys = sorted(notes.assumed, key=lambda key: (key != "supply_pressure", "." in key, key))
    outcome.results.assumptions = [
        Assumption(key=key, value=say(notes.assumed[key][0]), reason=say(notes.assumed[key][1])) for key in keys
    ]
