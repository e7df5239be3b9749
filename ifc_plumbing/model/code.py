"""A plumbing code: what each fixture draws and needs, how draws combine, and the limits."""

from dataclasses import dataclass, field
from typing import Literal

from ifc_plumbing.model.as_read import FixtureKind, Use
from ifc_plumbing.model.pipework import Status

Share = Literal["cold", "hot", "total"]
JointType = Literal["threaded", "smooth"]
Points = tuple[tuple[float, float], ...]  # (load, flow m³/s), by rising load


@dataclass(frozen=True, slots=True)
class FixtureRow:
    """What a code gives one fixture. Loads are in its own units; cold and hot are of a fixture that takes both."""

    kind: FixtureKind
    flush_valve: bool
    cold_load: float
    hot_load: float  # 0 for a fixture that takes no hot water
    total_load: float
    flow_m3_s: float  # of one outlet running alone
    min_pressure_pa: float
    min_size_m: float  # smallest supply pipe, to compare with PipeSize.bore_class_m
    status: Status  # of the least certain of its figures
    continuous: bool = False  # its flow is added after the demand curve, and it has no load
    stand_in: str = ""  # where the code has no such row: what was taken in its place


@dataclass(frozen=True, slots=True)
class DemandCurves:
    """Hunter's method: a table from load to flow."""

    flush_tank: Points
    flush_valve: Points = ()  # none: one curve serves both


@dataclass(frozen=True, slots=True)
class Band:
    """Flow in L/s = a·load^b + c, for loads up to a limit."""

    a: float
    b: float
    c: float = 0.0
    up_to: float = float("inf")
    status: Status = "user"


@dataclass(frozen=True, slots=True)
class DemandFormulas:
    """Peak flow by formula, in bands for each kind of building. The first kind is the default."""

    buildings: dict[str, tuple[Band, ...]]
    large_outlet_load: float = float("inf")
    with_large_outlet: dict[str, tuple[Band, ...]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class DemandSimultaneity:
    """NEC-11's factor F by kind of building; the first kind is the default."""

    buildings: dict[str, float]


@dataclass(frozen=True, slots=True)
class DemandFan:
    """EN 806-3's chart: a line from each size of largest outlet to the first point of a common curve."""

    starts: Points
    common: Points


@dataclass(frozen=True, slots=True)
class Busy:
    """The chance that a fixture runs at the peak hour: `alone` in one dwelling, a·alone·h^k in h, `many` from 20."""

    alone: float
    a: float
    k: float
    many: float


@dataclass(frozen=True, slots=True)
class DemandProbabilities:
    """The Water Demand Calculator. Of the `outdoor` kinds, only the largest outlet counts."""

    busy: dict[FixtureKind, Busy]  # "unknown" serves the kinds that are not listed
    outdoor: tuple[FixtureKind, ...] = ()


DemandRule = DemandCurves | DemandFormulas | DemandSimultaneity | DemandFan | DemandProbabilities


@dataclass(frozen=True, slots=True)
class TableRow:
    min_pressure_pa: float  # the foot of its pressure range
    meter_m: float  # size of the meter and street service; 0 where the table has none
    size_m: float
    loads: tuple[float, ...]  # the most that it serves, at each of the table's lengths
    status: Status


@dataclass(frozen=True, slots=True)
class SizeTable:
    """Pipe sizes by available pressure, developed length and load."""

    clause: str
    lengths_m: tuple[float, ...]
    rows: tuple[TableRow, ...]
    height_pa_m: float  # pressure taken off for each metre up to the highest outlet
    checked_to_m: float = float("inf")  # columns for greater lengths are recalled, whatever their row's status
    length_factor: float = 1.0  # allowance for fittings
    # The loads of the first, second, ... flush valve that a pipe serves; the last figure repeats.
    flush_valve_loads: dict[FixtureKind, tuple[float, ...]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Allowance:
    """Water used in a day by one kind of occupancy, for each `per`."""

    use: str
    per: str  # person, bed, m2, dwelling, ...
    volume_m3: float  # the figure to design with: the middle, where the code gives a range
    least_m3: float = 0.0  # for the whole occupancy
    # (count up to, m³ in all, m³ for each), in place of `volume_m3`
    bands: tuple[tuple[float, float, float], ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class FittingTable:
    """Equivalent lengths by joint and kind of fitting, as (bore class in inches, length in m) by rising size."""

    lengths: dict[tuple[JointType, str], Points]


@dataclass(frozen=True, slots=True, eq=False)
class FittingFormula:
    """Equivalent length = (a·d + b)·(120/C)^1.8519, for a bore of d inches."""

    factors_m: dict[str, tuple[float, float]]  # a and b, by kind of fitting
    hazen_williams: dict[str, float]  # C by material family; "other" serves the families that are not listed


FittingLengths = FittingTable | FittingFormula


@dataclass(frozen=True, slots=True, eq=False)
class Code:
    """All that differs between codes. Nothing may depend on `key` or `name`, which only label the results."""

    key: str
    name: str  # IPC 2021
    load_unit: str  # WSFU
    hunter_units: bool  # fixture units that a model carries can be used as they are
    rows: dict[tuple[FixtureKind, Use, bool], FixtureRow]  # for every kind, use and flush valve or not
    demand: DemandRule
    max_static_pa: float
    friction: str  # its usual formula: a value of settings.Friction
    clauses: dict[str, str]  # min-pressure, max-static, velocity, min-size, loads, demand, arrestor, backflow, ...
    source: str
    statuses: dict[str, Status]  # by the same keys as the clauses
    max_velocity: tuple[tuple[float, float], ...] = ()  # (bore class up to, m/s); none: the material's limit
    max_plastic_velocity_m_s: float | None = None  # where plastic pipes have a limit of their own
    min_velocity_m_s: float | None = None
    min_service_m: float = 0.0  # smallest pipe from the main
    borrowed: tuple[str, ...] = ()  # of flow, pressure, size, max-static: what it lacks and takes from `lender`
    lender: str = ""  # the name of the code that it borrows from
    side_share: float = 1.0  # of a fixture's load, on its cold and on its hot side, where its row gives only the total
    cold_only_takes_total: bool = True  # else a fixture that has only a cold supply keeps its cold load
    size_table: SizeTable | None = None
    fitting_lengths: FittingLengths | None = None  # None: Le/D times the bore
    allowances: tuple[Allowance, ...] = ()
