"""The one screen that ends a run."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from rich.console import Console
from rich.text import Text

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.materials import material_name
from ifc_plumbing.catalog.terms import called, term
from ifc_plumbing.cli.screen import print_hanging, printable
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.results import Finding, Results
from ifc_plumbing.model.results.network import SourceResult
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.takeoff.pieces import known_sum, supply_pipes

_MOST_FINDINGS = 8
_MOST_SOURCES = 3
_MOST_LINES = 6  # of assumptions, of one table's defaults, or of pipe sizes
_USUAL_KEYS = ("code", "method", "use")
_USUAL_TABLES = ("hydraulics", "equipment", "joining")
_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}

Line = Phrase | str


def print_summary(
    console: Console, results: Results, translator: Translator, project: Path | None, written: Sequence[Path]
) -> None:
    sections: list[tuple[Phrase, Iterable[Line]]] = [
        (Phrase("Read"), _read(results, project)),
        (Phrase("Assumed"), _assumed(results)),
        (Phrase("Sizes"), _sizes(results)),
        (Phrase("Pipework"), _pipework(results)),
        (Phrase("Equipment"), _equipment(results, translator)),
        (Phrase("Worst outlet"), _worst_outlet(results)),
        (Phrase("Scenarios"), _scenarios(results)),
        (Phrase("Cost"), _cost(results)),
    ]
    texts = ((title, "\n".join(printable(translator.say(line)) for line in lines)) for title, lines in sections)
    print_hanging(console, [(Text(translator.say(title), "bold"), Text(text)) for title, text in texts if text])
    print_findings(console, results, translator)
    print_written(console, written, translator)


def print_findings(console: Console, results: Results, translator: Translator) -> None:
    console.print()
    print_hanging(console, [_finding(finding, translator) for finding in results.findings[:_MOST_FINDINGS]])
    if (more := len(results.findings) - _MOST_FINDINGS) > 0:
        console.print(translator.say(_more(more)))
    if results.fixed is not None:
        changes = Counter(finding.change for finding in results.findings)
        since = Phrase(
            "Since the baseline: {new} new, {fixed} fixed, {grown} with more elements.",
            new=changes["new"],
            fixed=len(results.fixed),
            grown=changes["grown"],
        )
        console.print(translator.say(since))
    counts = Counter(finding.severity for finding in results.findings)
    tally = Phrase(
        "Errors: {errors}. Warnings: {warnings}. Notes: {notes}.",
        errors=counts["error"],
        warnings=counts["warning"],
        notes=counts["info"],
    )
    console.print(translator.say(tally), style="bold green" if results.passed and not results.failed else "bold red")


def print_written(console: Console, written: Sequence[Path], translator: Translator) -> None:
    if written:
        line = Phrase(
            "Written to {folder}: {files}", folder=str(written[0].parent), files=[path.name for path in written]
        )
        console.print(printable(translator.say(line)), soft_wrap=True)


def _more(count: int) -> Phrase:
    return Phrase("... and {count} more in results.json.", count=count)


def _first(lines: Sequence[Line], most: int) -> Sequence[Line]:
    return lines if len(lines) <= most + 1 else [*lines[:most], _more(len(lines) - most)]


def _finding(finding: Finding, translator: Translator) -> tuple[Text, Text]:
    """The id goes with the name, which may be that of a thousand pipes. A note's remedy is left to the report."""
    change = f" ({translator.say(term(finding.change)).lower()})" if finding.change in ("new", "grown") else ""
    text = Text.assemble((finding.rule + change, "bold"), "  ", printable(finding.message))
    if finding.elements and f'"{finding.elements[0]}"' not in finding.message:
        text.append(printable(f" [{finding.elements[0]}]"), "dim")
    if finding.waived:
        text.append("\n" + printable(translator.say(Phrase("Waived: {reason}", reason=finding.waived))))
    elif finding.remedy and finding.severity != "info":
        text.append("\n" + printable(finding.remedy))
    return Text(translator.say(term(finding.severity)).lower(), _STYLES[finding.severity]), text


def _assumed(results: Results) -> Iterator[Line]:
    """What was guessed about the model is explained; the usual values of the method are only listed."""
    explained: list[str] = []
    usual: dict[str, list[str]] = {}
    for each in results.assumptions:
        table, _, key = each.key.partition(".")
        if table in _USUAL_TABLES or each.key in _USUAL_KEYS:
            usual.setdefault(f"[{table}] " if key else "", []).append(f"{key or table} = {each.value}")
        else:
            explained.append(f"{each.key} = {each.value}. {each.reason}")
    yield from _first(explained, _MOST_LINES)
    for table, values in usual.items():
        yield Phrase("{table}{values}", table=table, values=_first(values, _MOST_LINES))


def _read(results: Results, project: Path | None) -> Iterator[Line]:
    yield ", ".join([*results.basis.models, *([str(project)] if project else [])])
    pipes = Phrase(
        "Pipes: {pipes:,}, {length} in all.",
        pipes=len(results.pipes),
        length=_total([pipe.length_m for pipe in results.pipes] or [0.0]),
    )
    if results.basis.site_network:
        yield Phrase("{pipes} Junctions: {count:,}.", pipes=pipes, count=len(results.fixtures))
    else:
        yield Phrase(
            "{pipes} Fixtures: {count:,}, of which connected: {connected:,}.",
            pipes=pipes,
            count=len(results.fixtures),
            connected=sum(fixture.connected for fixture in results.fixtures),
        )
    flowing = sorted(results.sources, key=lambda source: -abs(source.flow_l_s or 0.0))
    yield from _first([_source(source) for source in flowing if source.flow_l_s is not None], _MOST_SOURCES)


def _source(source: SourceResult) -> Phrase:
    name, flow = source.name or source.id, (source.flow_l_s or 0.0) * LITRE
    if flow < 0:
        return Phrase('Source "{name}" takes in {flow:flow}.', name=name, flow=-flow)
    if source.kind == "tank" or not source.pressure_kpa:
        return Phrase('Source "{name}" gives {flow:flow}.', name=name, flow=flow)
    return Phrase(
        'Source "{name}" gives {flow:flow} at {pressure:pressure}.',
        name=name,
        flow=flow,
        pressure=source.pressure_kpa * KPA,
    )


def _pipework(results: Results) -> Iterator[Line]:
    """The takeoff in short, which is all that `schedule` has to show."""
    if results.basis.command != "schedule":
        return
    by_size = grouped(supply_pipes(results), lambda pipe: (material_name(pipe.material or "unknown"), pipe.size or "?"))
    lengths = {key: [pipe.length_m for pipe in pipes] for key, pipes in by_size.items()}
    lines = [
        Phrase("{material:word} {size}: {length}", material=material, size=size, length=_total(lengths[material, size]))
        for material, size in sorted(lengths, key=lambda key: -(known_sum(lengths[key]) or 0.0))
    ]
    yield from _first(lines, _MOST_LINES)
    if others := [part.length_m for part in results.parts if part.kind == "pipe"]:
        yield Phrase("Pipes of other systems: {count:,}, {length}.", count=len(others), length=_total(others))
    elif not lines:
        yield Phrase("No pipe was read as water supply. --all-systems lists the other systems.")


def _total(lengths_m: Sequence[float | None]) -> Phrase:
    """A length that is not known is not zero."""
    if (known_m := known_sum(lengths_m)) is None:
        return Phrase("an unknown length")
    if None in lengths_m:
        return Phrase("more than {length:length}", length=known_m)
    return Phrase("{length:length}", length=known_m)


def _sizes(results: Results) -> Iterator[Line]:
    sized = [pipe for pipe in results.pipes if pipe.status == "sized"]
    if not sized:
        return
    changed = [
        pipe for pipe in sized if (pipe.nominal, pipe.material) != (pipe.modelled_nominal, pipe.modelled_material)
    ]
    larger = sum((pipe.inner_diameter_mm or 0) > (pipe.modelled_inner_diameter_mm or 0) for pipe in changed)
    yield Phrase(
        "{changed:,} of {sized:,} pipes change: {larger:,} larger, {smaller:,} smaller.",
        changed=len(changed),
        sized=len(sized),
        larger=larger,
        smaller=len(changed) - larger,
    )
    if (saving := results.basis.saving_over_uniform_friction) is not None:
        yield Phrase("The pipe costs {saving:.1%} less than by uniform friction loss.", saving=saving)


def _equipment(results: Results, translator: Translator) -> Iterator[Line]:
    proposed = (device for device in results.devices if device.status == "proposed")
    for kind, alike in grouped(proposed, lambda device: device.kind).items():
        what = translator.say(term(kind))
        yield f"{what}: {alike[0].rating}" if len(alike) == 1 else f"{what} × {len(alike):,}"


def _worst_outlet(results: Results) -> Iterator[Line]:
    path = results.critical_path
    if path is None:
        return
    fixture = next(fixture for fixture in results.fixtures if fixture.id == path.fixture)
    yield Phrase(
        "{name} gets {got:pressure} and needs {needed:pressure}.",
        name=called(fixture.kind, fixture.name or fixture.id, fixture.storey),
        got=path.residual_kpa * KPA,
        needed=path.required_kpa * KPA,
    )
    # In mains, water comes by many ways and may run against any one of them.
    if results.basis.site_network:
        return
    budget = (
        (path.gain_kpa, Phrase("pumps")),
        (-path.lift_kpa, Phrase("height")),
        (-path.devices_kpa, Phrase("devices")),
        (-path.friction_kpa - path.fittings_kpa, Phrase("friction")),
    )
    steps = [
        Phrase("{what} {sign}{step:pressure}", what=what, sign="+" if kpa > 0 else "-", step=abs(kpa) * KPA)
        for kpa, what in budget
        if kpa
    ]
    yield Phrase("{steps}.", steps=[Phrase("Supply {supply:pressure}", supply=path.supply_kpa * KPA), *steps])


def _scenarios(results: Results) -> Iterator[Line]:
    for scenario in results.scenarios:
        yield (Phrase("{name}: passes.") if scenario.passed else Phrase("{name}: fails.")).filled(name=scenario.name)


def _cost(results: Results) -> Iterator[Line]:
    cost = results.cost
    if cost.total is not None:
        yield f"{cost.total:,.2f} {cost.currency or ''}"
        if cost.unpriced:
            yield Phrase("This lacks {count:,} {count:element|elements} with no price.", count=cost.unpriced)
