"""The arguments and options that the commands share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ifc_plumbing.catalog.lookup import code_keys, language_keys

DEFAULT_CODE, *_OTHER_CODES = code_keys()

Models = Annotated[
    list[Path],
    Argument(
        metavar="MODEL...",
        help="IFC files of one building (.ifc, .ifczip), a Revit snapshot (.json) or an EPANET network (.inp).",
        readable=False,
        show_default=False,
    ),
]
Out = Annotated[Path | None, Option("--out", metavar="DIR", help="Default: <first model's name>-results.")]
Project = Annotated[
    Path | None, Option("--project", metavar="FILE", help="Default: plumbing.toml beside the first model.")
]
CodeName = Annotated[
    str | None,
    Option("--code", metavar="CODE", help=f"{DEFAULT_CODE} (default), {', '.join(_OTHER_CODES)}, or a file."),
]
Method = Annotated[
    str | None,
    Option("--method", metavar="METHOD", help="uniform-friction (default), velocity, code-table or least-cost."),
]
SupplyPressure = Annotated[
    str | None, Option("--supply-pressure", metavar="PRESSURE", help='With its unit: "60 psi", "4 bar", "35 mca".')
]
Sources = Annotated[
    list[str] | None, Option("--source", metavar="ID", help="The element where water enters. May repeat.")
]
MaterialName = Annotated[
    str | None,
    Option("--material", metavar="MATERIAL", help="copper-l, pex, cpvc, pvc-40, ppr, ... Default: the model's."),
]
NoEquipment = Annotated[bool, Option("--no-equipment", help="Size pipes only, and propose no device.")]
Formats = Annotated[
    str | None,
    Option("--formats", metavar="LIST", help="Any of ifc,json,html,xlsx,csv,bcf,inp. Default: those that suit."),
]
Prices = Annotated[Path | None, Option("--prices", metavar="FILE", help="A price list, as CSV or XLSX.")]
Units = Annotated[str | None, Option("--units", metavar="us|si", help="Default: the model's.")]
Lang = Annotated[
    str | None, Option("--lang", metavar="|".join(language_keys()), help="Of findings, schedules and the report.")
]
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

    models: Models
    out: Out = None
    project: Project = None
    code: CodeName = None
    method: Method = None
    supply_pressure: SupplyPressure = None
    source: Sources = None
    material: MaterialName = None
    no_equipment: NoEquipment = False
    prices: Prices = None
    formats: Formats = None
    units: Units = None
    lang: Lang = None
