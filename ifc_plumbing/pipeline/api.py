"""The public functions."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Unpack

from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.results import Results
from ifc_plumbing.pipeline.job import Command, File, Options, formats_for, job_for
from ifc_plumbing.pipeline.outputs import write_outputs
from ifc_plumbing.pipeline.run import run
from ifc_plumbing.readers.models import read_models

Files = File | Sequence[File]
Formats = str | Sequence[str]


def read(models: Files) -> Model:
    """Read one model, or several as one building, to pass to the other functions as often as needed."""
    return read_models(_paths(models))


def size(
    models: Files | Model, *, out: File | None = None, formats: Formats | None = None, **options: Unpack[Options]
) -> Results:
    """Choose pipe sizes and equipment, and check every outlet. Files are written only if `out` names a folder."""
    return _results("size", models, out, formats, options)


def analyze(
    models: Files | Model, *, out: File | None = None, formats: Formats | None = None, **options: Unpack[Options]
) -> Results:
    """Flows and pressures with the sizes as modelled."""
    return _results("analyze", models, out, formats, options)


def audit(
    models: Files | Model, *, out: File | None = None, formats: Formats | None = None, **options: Unpack[Options]
) -> Results:
    """As `analyze`, with every model and design rule."""
    return _results("audit", models, out, formats, options)


def _results(
    command: Command, models: Files | Model, out: File | None, formats: Formats | None, options: Options
) -> Results:
    paths = [file.path for file in models.files] if isinstance(models, Model) else _paths(models)
    job, wanted = job_for(command, paths[0], options), formats_for(command, formats)
    outcome = run(job, models if isinstance(models, Model) else read_models(paths))
    if out is not None:
        write_outputs(outcome, wanted, Path(out))
    return outcome.results


def _paths(models: Files) -> list[Path]:
    paths = [Path(models)] if isinstance(models, str | PathLike) else [Path(model) for model in models]
    if not paths:
        raise PlumbingError("No model was given.")
    return paths
