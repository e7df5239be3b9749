"""The layout of a code file, built in or a firm's own. Figures are in the file's `units`."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from ifc_plumbing.catalog.lookup import match_key
from ifc_plumbing.catalog.sizes import class_of_dn
from ifc_plumbing.model.as_read import FixtureKind, Use
from ifc_plumbing.model.code import Band, Busy
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.pipework import Status
from ifc_plumbing.model.settings import Friction
from ifc_plumbing.model.units import FOOT, GALLON, GPM, HOUR, INCH, KPA, LITRE, METRE_OF_WATER, PSI

Figure = Annotated[float, Meta(ge=0, le=1e9)]
Positive = Annotated[float, Meta(gt=0, le=1e9)]
# Load, flow, and the row's status where it is not that of the table.
CurveRows = list[Annotated[list[Figure | Status], Meta(min_length=2, max_length=3)]]
_FACTORS = {
    "flow": {"gpm": GPM, "L/s": LITRE, "L/min": LITRE / 60, "m3/h": 1 / HOUR},
    "pressure": {"psi": PSI, "kPa": KPA, "bar": 100 * KPA, "m": METRE_OF_WATER, "mca": METRE_OF_WATER},
    "size": {"in": INCH, "mm": 1e-3},
    "length": {"ft": FOOT, "m": 1.0},
    "velocity": {"ft/s": FOOT, "m/s": 1.0},
    "volume": {"gal": GALLON, "L": LITRE, "m3": 1.0},
}


class Section(Struct, forbid_unknown_fields=True):
    """A table of the file. A misspelt key is refused, since its figure would otherwise be lost in silence."""


class Units(Section):
    flow: str | None = None
    pressure: str | None = None
    size: str | None = None
    length: str | None = None
    velocity: str | None = None
    volume: str | None = None

    def to_si(self, figure: float, dimension: str) -> float:
        """A figure of the file in SI. A size becomes its bore class. No unit is ever assumed."""
        factors = _FACTORS[dimension]
        typed: str | None = getattr(self, dimension)
        if typed is None:
            choices = " or ".join(f'"{unit}"' for unit in factors)
            raise PlumbingError(f"A {dimension} is given without its unit. Set units.{dimension} to {choices}.")
        unit = match_key(typed, {unit: unit for unit in factors}, f"{dimension} unit")
        return class_of_dn(figure) if unit == "mm" and figure else figure * factors[unit]


class FixtureEntry(Section):
    kind: FixtureKind
    use: Use | None = None  # None: both
    flush_valve: bool = False
    load: Figure | None = None
    cold: Figure | None = None
    hot: Figure | None = None
    flow: Figure | None = None
    pressure: Figure | None = None
    size: Figure | None = None
    continuous: bool = False
    stand_in: str = ""
    status: Status = "user"


class CurveEntry(Section, tag="curve", tag_field="method"):
    flush_tank: CurveRows
    flush_valve: CurveRows = []


class FormulaEntry(Section, tag="formula", tag_field="method"):
    buildings: Annotated[dict[str, Annotated[tuple[Band, ...], Meta(min_length=1)]], Meta(min_length=1)]
    large_outlet_load: Positive = float("inf")
    with_large_outlet: dict[str, Annotated[tuple[Band, ...], Meta(min_length=1)]] = {}


class SimultaneityEntry(Section, tag="simultaneity", tag_field="method"):
    buildings: Annotated[dict[str, Figure], Meta(min_length=1)]


class FanEntry(Section, tag="fan", tag_field="method"):
    starts: CurveRows
    common: CurveRows


class ProbabilityEntry(Section, tag="probability", tag_field="method"):
    busy: dict[FixtureKind, Busy]
    outdoor: tuple[FixtureKind, ...] = ()


DemandEntry = CurveEntry | FormulaEntry | SimultaneityEntry | FanEntry | ProbabilityEntry


class Limits(Section):
    max_static: Positive | None = None
    min_pressure: Figure | None = None  # of every fixture that states none
    max_velocity: Positive | list[tuple[Positive, Positive]] | None = None  # or [size up to, velocity] rows
    max_plastic_velocity: Positive | None = None
    min_velocity: Figure | None = None
    min_service: Figure | None = None


class TableRowEntry(Section):
    size: Positive
    loads: tuple[Figure, ...]
    pressure: Figure = 0.0
    meter: Figure = 0.0
    status: Status = "user"


class TableEntry(Section):
    lengths: Annotated[tuple[Positive, ...], Meta(min_length=1)]
    rows: Annotated[list[TableRowEntry], Meta(min_length=1)]
    clause: str = "the size table"
    height_loss: Positive | None = None  # pressure for each unit of length
    checked_to: Positive | None = None  # columns for greater lengths are recalled
    length_factor: Positive = 1.0
    flush_valve_loads: dict[FixtureKind, Annotated[tuple[Figure, ...], Meta(min_length=1)]] = {}


class FittingTableEntry(Section, tag="table", tag_field="method"):
    """By kind of fitting, its length at each of the sizes; "-" where the table has none."""

    sizes: Annotated[tuple[Positive, ...], Meta(min_length=1)]
    threaded: dict[str, list[Figure | Literal["-"]]] = {}
    smooth: dict[str, list[Figure | Literal["-"]]] = {}


class FittingFormulaEntry(Section, tag="formula", tag_field="method"):
    factors: dict[str, tuple[Figure, Annotated[float, Meta(ge=-1e9, le=1e9)]]]  # a and b, by kind of fitting
    hazen_williams: dict[str, Positive]


class AllowanceEntry(Section):
    use: str
    per: str
    # One figure or a range. msgspec 0.23 crashes on a union of a bounded number and a fixed-length tuple.
    volume: Figure | Annotated[list[Figure], Meta(min_length=2, max_length=2)]
    least: Figure = 0.0
    bands: tuple[tuple[Positive, Figure, Figure], ...] = ()
    status: Status = "user"


class CodeFile(Section):
    name: str | None = None
    source: str | None = None
    extends: str | None = None
    also: tuple[str, ...] = ()
    load_unit: str | None = None
    hunter_units: bool | None = None
    cold_only_takes_total: bool | None = None
    side_share: Annotated[float, Meta(gt=0, le=1)] | None = None
    friction: Friction | None = None
    units: Units = field(default_factory=Units)
    fixture: list[FixtureEntry] = []
    demand: DemandEntry | str | None = None  # or the key of the code whose rule it uses
    limits: Limits = field(default_factory=Limits)
    size_table: TableEntry | None = None
    fitting_lengths: FittingTableEntry | FittingFormulaEntry | str | None = None  # or the key of a code
    allowance: list[AllowanceEntry] = []
    clauses: dict[str, str] = {}
    statuses: dict[str, Status] = {}
