"""What every `calc` command shares: reading its figures and printing its answer."""

from collections.abc import Iterable, Sequence
from typing import Annotated

import typer

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.units import UnitSystem
from ifc_plumbing.readers.quantities import parse_quantity

UnitsOption = Annotated[
    UnitSystem | None, typer.Option("--units", case_sensitive=False, help="Units of the answer. Default: both.")
]


def quantity(text: str, dimension: str, option: str = "") -> float:
    """The SI value of an option that cannot be negative."""
    try:
        value = parse_quantity(text, dimension)
    except PlumbingError as error:
        raise PlumbingError(f"{option}: {error}" if option else str(error)) from None
    if value < 0:
        raise PlumbingError(f'{option or dimension}: "{text}" cannot be negative.')
    return value


def show(
    title: str, rows: Iterable[Sequence[Phrase | str]], units: UnitSystem | None, header: Sequence[str] = ()
) -> None:
    """Print a table. With no unit system chosen, a cell whose text depends on it gives both."""
    from rich.table import Table
    from rich.text import Text

    from ifc_plumbing.cli.console import terminal

    translators = [Translator("en", units)] if units else [Translator("en", "us"), Translator("en", "si")]
    table = Table(*header, box=None, show_header=bool(header), pad_edge=False)
    for row in rows:
        table.add_row(
            *(Text(" / ".join(dict.fromkeys(translator.say(cell) for translator in translators))) for cell in row)
        )
    console = terminal()
    console.print(title, style="bold")
    console.print(table)
