"""`calc demand`."""

import re
from collections import Counter
from typing import Annotated, get_args

import typer

from ifc_plumbing.catalog.lookup import match_key
from ifc_plumbing.cli.calc.forms import UnitsOption, show
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.network import FixtureKind, Use
from ifc_plumbing.model.settings import DemandSettings, Settings

app = typer.Typer()

Counts = Counter[tuple[FixtureKind, bool]]
Line = tuple[Phrase | str, ...]

_FIXTURES: dict[str, tuple[FixtureKind, bool]] = {kind: (kind, False) for kind in get_args(FixtureKind)} | {
    "water-closet-valve": ("water-closet", True),
    "urinal-valve": ("urinal", True),
}
_SHORT = {
    "wc": "water-closet",
    "toilet": "water-closet",
    "wc-valve": "water-closet-valve",
    "basin": "lavatory",
    "tub": "bathtub",
    "sink": "kitchen-sink",
    "washer": "clothes-washer",
}


@app.command("demand")
def demand_command(
    fixtures: Annotated[list[str], typer.Argument(help=f"KIND=COUNT, as in wc=2 lavatory=3. {', '.join(_FIXTURES)}.")],
    code: Annotated[list[str] | None, typer.Option(help="A code or a code file; may repeat. Default: all.")] = None,
    use: Annotated[Use, typer.Option(case_sensitive=False, help="Which of the codes' loads apply.")] = "private",
    building: Annotated[str | None, typer.Option(help="office, hotel, school, ... Default: residential.")] = None,
    dwellings: Annotated[int | None, typer.Option(min=1, help="Default: one for each kitchen sink.")] = None,
    units: UnitsOption = None,
) -> None:
    """Peak flow of one list of fixtures under every code."""
    from ifc_plumbing.catalog.lookup import code_keys
    from ifc_plumbing.readers.code_file import read_code

    counts = _counts(fixtures)
    settings = Settings(use=use, demand=DemandSettings(building=building, dwellings=dwellings))
    lines: list[Line] = []
    remarks: list[Line] = []
    for each in [read_code(key) for key in code or code_keys()]:
        notes = Notes()
        try:
            lines.append(_line(counts, each, settings, notes))
        except PlumbingError as error:
            if code:
                raise
            lines.append((each.key, "", "none"))
            remarks.append((each.key, str(error)))
        remarks += [(each.key, remark) for remark in _remarks(counts, each, use, notes)]
    show(f"Peak flow of {counts.total():,} fixtures in {use} use", lines, units, ("Code", "Load", "Peak flow"))
    if remarks:
        show("Notes", remarks, units)


def _counts(words: list[str]) -> Counts:
    spellings = {name: name for name in _FIXTURES} | _SHORT
    counts: Counts = Counter()
    for word in filter(None, (part.strip() for typed in words for part in re.split(r"[,;](?!\d)", typed))):
        found = re.fullmatch(r"([^=:]+?)\s*(?:[=:]\s*([0-9]{1,6}))?", word)
        if not found:
            raise PlumbingError(
                f'"{word}" is not a fixture and a whole number below a million. Write it as lavatory=3.'
            )
        counts[_FIXTURES[match_key(found[1], spellings, "fixture")]] += int(found[2] or 1)
    return +counts


def _line(counts: Counts, code: Code, settings: Settings, notes: Notes) -> Line:
    from ifc_plumbing.hydraulics.demand.listed import listed_peak

    peak = listed_peak(counts, code, settings, notes)
    return code.key, f"{round(peak.load, 2):,.10g} {code.load_unit}", Phrase("{flow:flow}", flow=peak.flow_m3_s)


def _remarks(counts: Counts, code: Code, use: Use, notes: Notes) -> list[Phrase | str]:
    rows = [code.rows[kind, use, valve] for kind, valve in counts]
    remarks: list[Phrase | str] = [flag.message for flag in notes.flags]
    remarks += [
        Phrase("{key}: {value}.", key=key.removeprefix("demand."), value=value) if key != "code.demand" else reason
        for key, (value, reason) in notes.assumed.items()
        if "demand" in key
    ]
    remarks += [f"{row.kind} is taken as: {row.stand_in}." for row in rows if row.stand_in]
    if any(row.status == "recalled" for row in rows):
        remarks.append("Rests on recalled rows, which were not found in a source.")
    return remarks
