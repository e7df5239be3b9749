"""The arguments and options that the commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ifc_plumbing.catalog.lookup import code_keys, language_keys

DEFAULT_CODE, *_OTHER_CODES = code_keys()

FailOn = Annotated[
    str | None,
    Option("--fail-on", metavar="SEVERITY", help="What gives exit status 1: error (default), warning, info or never."),
]
Baseline = Annotated[
    Path | None, Option("--baseline", metavar="FILE", help="An earlier results.json, to show what is new or fixed.")
]
Ids = Annotated[
    list[Path] | None,
    Option("--ids", metavar="FILE", help='An IDS file to check as well; "builtin" for what sizing needs. May repeat.'),
]
AllSystems = Annotated[bool, Option("--all-systems", help="Also list the pipework that is not water supply.")]
Force = Annotated[bool, Option("--force", help="Replace an existing project file.")]


@dataclass(frozen=True)
class Asked:
    """What every command that takes a model is given."""

    models: Annotated[
        list[Path],
        Argument(
            metavar="MODEL...",
            help="IFC files of one building (.ifc, .ifczip), a Revit snapshot (.json) or an EPANET network (.inp).",
            readable=False,
            show_default=False,
        ),
    ]
    out: Annotated[Path | None, Option("--out", metavar="DIR", help="Default: <first model's name>-results.")] = None
    project: Annotated[
        Path | None, Option("--project", metavar="FILE", help="Default: plumbing.toml beside the first model.")
    ] = None
    code: Annotated[
        str | None,
        Option("--code", metavar="CODE", help=f"{DEFAULT_CODE} (default), {', '.join(_OTHER_CODES)}, or a file."),
    ] = None
    method: Annotated[
        str | None,
        Option("--method", metavar="METHOD", help="uniform-friction (default), velocity, code-table or least-cost."),
    ] = None
    supply_pressure: Annotated[
        str | None, Option("--supply-pressure", metavar="PRESSURE", help='With its unit: "60 psi", "4 bar", "35 mca".')
    ] = None
    source: Annotated[
        list[str] | None, Option("--source", metavar="ID", help="The element where water enters. May repeat.")
    ] = None
    material: Annotated[
        str | None,
        Option("--material", metavar="MATERIAL", help="copper-l, pex, cpvc, pvc-40, ppr, ... Default: the model's."),
    ] = None
    no_equipment: Annotated[bool, Option("--no-equipment", help="Size pipes only, and propose no device.")] = False
    prices: Annotated[Path | None, Option("--prices", metavar="FILE", help="A price list, as CSV or XLSX.")] = None
    formats: Annotated[
        str | None,
        Option("--formats", metavar="LIST", help="Any of ifc,json,html,xlsx,csv,bcf,inp. Default: those that suit."),
    ] = None
    units: Annotated[str | None, Option("--units", metavar="us|si", help="Default: the model's.")] = None
    lang: Annotated[
        str | None, Option("--lang", metavar="|".join(language_keys()), help="Of findings, schedules and the report.")
    ] = None
