"""Carrying out the commands that take a model."""

import gc
from pathlib import Path

from ifc_plumbing.cli.console import terminal
from ifc_plumbing.cli.options import Asked
from ifc_plumbing.cli.progress import Stages, stoppable_at_once
from ifc_plumbing.cli.summary import print_findings, print_summary, print_written
from ifc_plumbing.cli.survey import print_survey
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.pipeline.job import Command, Job, Options, formats_for, job_for
from ifc_plumbing.pipeline.outputs import write_outputs
from ifc_plumbing.pipeline.run import Outcome, run
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.topology.survey import survey_of


def perform(command: Command, asked: Asked, own: Options) -> int:
    job = job_for(command, asked.models[0], _options(asked) | own)
    outcome, written = _run(job, asked, asked.out or Path(f"{asked.models[0].stem}-results"))
    print_summary(terminal(), outcome.results, outcome.translator, job.project, written)
    _leave_to_the_system(outcome)
    return int(outcome.results.failed)


def inspect_models(asked: Asked) -> int:
    """A model with no supply pipes is refused as by `size`, with the systems that it does hold."""
    job = job_for("inspect", asked.models[0], _options(asked))
    outcome, written = _run(job, asked, asked.out)
    console = terminal()
    print_survey(console, survey_of(outcome.network, outcome.layout), outcome.translator)
    print_findings(console, outcome.results, outcome.translator)
    print_written(console, written, outcome.translator)
    return int(outcome.results.failed)


def _leave_to_the_system(outcome: Outcome) -> None:
    """Freeing a large run object by object takes seconds, and a process that is about to end need not. A frozen
    cycle is never freed; the collector is off only where the process is ours."""
    if not gc.isenabled():
        cycle: list[object] = [outcome]
        cycle.append(cycle)
        gc.freeze()


def _options(asked: Asked) -> Options:
    return Options(
        project=asked.project,
        code=asked.code,
        method=asked.method,
        supply_pressure=asked.supply_pressure,
        source=asked.source,
        material=asked.material,
        equipment=False if asked.no_equipment else None,
        prices=asked.prices,
        units=asked.units,
        lang=asked.lang,
    )


def _run(job: Job, asked: Asked, out: Path | None) -> tuple[Outcome, list[Path]]:
    formats = formats_for(job.command, asked.formats)
    with Stages(job.settings.lang) as progress:
        with stoppable_at_once():
            progress(Phrase("Reading {name}", name=[model.name for model in asked.models]))
            outcome = run(job, read_models(asked.models), progress)
        return outcome, write_outputs(outcome, formats, out, progress) if out else []
