"""Which files a run writes, under which names."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.schedule import Schedule
from ifc_plumbing.pipeline.run import Outcome, Progress, quietly
from ifc_plumbing.pipeline.staging import staged
from ifc_plumbing.takeoff import schedules

Output = tuple[str, Callable[[Path], None]]


def write_outputs(outcome: Outcome, formats: Sequence[str], folder: Path, progress: Progress = quietly) -> list[Path]:
    outputs = list(_outputs(outcome, formats, folder))
    inputs = {path.resolve() for path in outcome.inputs}
    for name, _ in outputs:
        if (folder / name).resolve() in inputs:
            raise PlumbingError(f"{folder / name}: an output would replace this input. Choose another --out.")
    with staged(folder) as stage:
        for name, write in outputs:
            progress(Phrase("Writing {name}", name=name))
            write(stage / name)
    return [folder / name for name, _ in outputs]


def _outputs(outcome: Outcome, formats: Sequence[str], folder: Path) -> Iterator[Output]:
    """Each writer is imported only if its format is wanted, since some take longer to load than to run."""
    results = outcome.results
    # A table that now has no rows must still replace the file in which an earlier run gave it some.
    earlier = {path.stem for path in folder.glob("*.csv")} if "csv" in formats else set()
    tables: Callable[[], list[Schedule]] = cache(partial(schedules, results, outcome.translator, earlier))
    if "ifc" in formats:
        yield from _sized_models(outcome)
    if "json" in formats:
        from ifc_plumbing.writers.json import write_json

        yield "results.json", partial(write_json, results)
    if "html" in formats:
        from ifc_plumbing.writers.report import write_report

        yield "report.html", lambda target: write_report(results, tables(), target)
    if "xlsx" in formats:
        from ifc_plumbing.writers.schedules import write_xlsx

        yield "schedules.xlsx", lambda target: write_xlsx(tables(), target)
    if "csv" in formats:
        from ifc_plumbing.writers.schedules import write_csv

        yield from ((f"{table.key}.csv", partial(write_csv, table)) for table in tables())
    if "bcf" in formats:
        from ifc_plumbing.writers.bcf import write_bcf

        yield "issues.bcf", partial(write_bcf, results, outcome.network, outcome.translator)
    if "inp" in formats and outcome.solved and outcome.solved[2].converged:
        from ifc_plumbing.writers.epanet import write_inp

        yield "network.inp", partial(write_inp, *outcome.solved)


def _sized_models(outcome: Outcome) -> Iterator[Output]:
    stems: Counter[str] = Counter()
    for index, file in enumerate(outcome.network.files):
        if file.kind == "ifc":
            from ifc_plumbing.writers.ifc import write_ifc

            stems[file.stem.casefold()] += 1
            repeat = stems[file.stem.casefold()]
            name = f"{file.stem}.sized.ifc" if repeat == 1 else f"{file.stem}-{repeat}.sized.ifc"
            yield name, partial(write_ifc, outcome.results, outcome.network, index)
