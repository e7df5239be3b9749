"""The screen of `inspect`."""

import re
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.terms import evidence_in_words
from ifc_plumbing.cli.screen import print_hanging, printable
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.survey import Group, Place, Survey

_MOST_ROWS = 25
_MOST_PLACES = 10

Row = tuple[bool, Sequence[Phrase | str]]  # whether it is doubtful, and its cells


def print_survey(console: Console, survey: Survey, translator: Translator) -> None:
    console.print(Text(printable(", ".join(survey.files)), "bold"))
    sections: list[tuple[Phrase, list[Row], int]] = [
        (Phrase("Systems"), [_pipes(group) for group in survey.systems], _MOST_ROWS),
        (Phrase("Materials"), [_pipes(group) for group in survey.materials], _MOST_ROWS),
        (Phrase("Fixtures"), [_fixtures(group) for group in survey.fixtures], _MOST_ROWS),
        (Phrase("Devices"), [_row(group, str(len(group.ids))) for group in survey.devices], _MOST_ROWS),
        (Phrase("Sources"), [_place(place) for place in survey.sources], _MOST_PLACES),
        (Phrase("Open ends"), [_place(place) for place in survey.open_ends], _MOST_PLACES),
    ]
    for title, rows, most in sections:
        if rows:
            console.print(Text(f"\n{translator.say(title)}", "bold"))
            print_hanging(console, [_line(row, translator) for row in rows[:most]])
            if len(rows) > most:
                console.print(translator.say(Phrase("... and {count} more.", count=len(rows) - most)))
    joints = Phrase(
        "Joints: {port:,} from ports, {geometry:,} from geometry, {user:,} from the project file.",
        **dict.fromkeys(("port", "geometry", "user"), 0) | survey.joints,
    )
    console.print(f"\n{translator.say(joints)}")
    if any(doubtful for _, rows, _ in sections for doubtful, _ in rows):
        console.print(translator.say(Phrase("? marks what is doubtful. `init` writes the lines that settle it.")))


def _line(row: Row, translator: Translator) -> tuple[Text, Text]:
    doubtful, cells = row
    lead, name, *rest = (printable(translator.say(cell)) for cell in cells)
    style = "yellow" if doubtful else ""
    text = Text.assemble(name and f"{name}  ", ("  ".join(filter(None, rest)), "dim"), style=style)
    return Text(f"{'?' if doubtful else ' '}  {lead}", style), text


def _row(group: Group, amount: Phrase | str) -> Row:
    # Evidence that only repeats the name adds nothing to the line.
    evidence = re.sub(f' "{re.escape(group.name)}[^"]*"', "", group.evidence)
    name = Phrase("{name}: {amount}", name=group.name or Phrase("no name"), amount=amount)
    return group.doubtful, (
        group.meaning,
        name,
        Phrase("flush valve") if group.flush_valve else "",
        Phrase("({evidence})", evidence=evidence_in_words(evidence)) if evidence else "",
    )


def _pipes(group: Group) -> Row:
    return _row(group, Phrase("{count:,} × pipe, {length:length}", count=len(group.ids), length=group.length_m))


def _fixtures(group: Group) -> Row:
    return _row(group, Phrase("{connected:,} of {count:,} connected", connected=group.connected, count=len(group.ids)))


def _place(place: Place) -> Row:
    name = "" if place.name == place.id else place.name
    height = Phrase("at {elevation:length}.", elevation=place.position[2]) if place.position else ""
    return place.doubtful, (place.id, name, place.storey or "", height, place.remark)
