"""A code file's demand rule, size table, fitting lengths and allowances, checked and turned into SI."""

from itertools import pairwise
from typing import get_args

from ifc_plumbing.catalog import code_format
from ifc_plumbing.catalog.code_format import CurveRows, DemandEntry, FittingFormulaEntry, FittingTableEntry, Units
from ifc_plumbing.catalog.fittings import fitting_kind
from ifc_plumbing.catalog.lookup import match_key
from ifc_plumbing.catalog.materials import load_material, material_keys
from ifc_plumbing.model import code
from ifc_plumbing.model.code import DemandRule, FittingLengths, JointType, Points
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.units import INCH, METRE_OF_WATER


def demand_rule(entry: DemandEntry, units: Units) -> DemandRule:
    if isinstance(entry, code_format.CurveEntry):
        valve = _points(entry.flush_valve, units, "flush_valve") if entry.flush_valve else ()
        return code.DemandCurves(_points(entry.flush_tank, units, "flush_tank"), valve)
    if isinstance(entry, code_format.FanEntry):
        return _fan(entry, units)
    if isinstance(entry, code_format.FormulaEntry):
        return _formulas(entry)
    if isinstance(entry, code_format.ProbabilityEntry):
        return _probabilities(entry)
    return code.DemandSimultaneity(entry.buildings)


def size_table(entry: code_format.TableEntry, units: Units) -> code.SizeTable:
    if any(longer <= shorter for shorter, longer in pairwise(entry.lengths)):
        raise PlumbingError("size_table.lengths must rise.")
    for number, row in enumerate(entry.rows, 1):
        if len(row.loads) != len(entry.lengths):
            raise PlumbingError(
                f"Row {number} of size_table has {len(row.loads)} loads for {len(entry.lengths)} lengths."
            )
    rows = tuple(
        code.TableRow(
            units.to_si(row.pressure, "pressure") if row.pressure else 0.0,
            units.to_si(row.meter, "size"),
            units.to_si(row.size, "size"),
            row.loads,
            row.status,
        )
        for row in entry.rows
    )
    metre = units.to_si(1, "length")
    height_pa_m = units.to_si(entry.height_loss, "pressure") / metre if entry.height_loss else METRE_OF_WATER
    lengths_m = tuple(length * metre for length in entry.lengths)
    checked_to_m = (entry.checked_to or entry.lengths[-1]) * metre
    return code.SizeTable(
        entry.clause, lengths_m, rows, height_pa_m, checked_to_m, entry.length_factor, entry.flush_valve_loads
    )


def fitting_lengths(entry: FittingTableEntry | FittingFormulaEntry, units: Units) -> FittingLengths:
    metre = units.to_si(1, "length")
    if isinstance(entry, FittingFormulaEntry):
        factors_m = {fitting_kind(kind): (a * metre, b * metre) for kind, (a, b) in entry.factors.items()}
        return code.FittingFormula(factors_m, _by_family(entry.hazen_williams))
    inches = [round(units.to_si(size, "size") / INCH, 3) for size in entry.sizes]
    if any(larger <= smaller for smaller, larger in pairwise(inches)):
        raise PlumbingError("fitting_lengths.sizes must rise.")
    lengths: dict[tuple[JointType, str], Points] = {}
    for joint in get_args(JointType):
        for kind, row in getattr(entry, joint).items():
            if len(row) != len(inches):
                raise PlumbingError(f"fitting_lengths.{joint}.{kind} has {len(row)} lengths for {len(inches)} sizes.")
            listed = ((size, length * metre) for size, length in zip(inches, row, strict=True) if length != "-")
            lengths[joint, fitting_kind(kind)] = tuple(listed)
    return code.FittingTable(lengths)


def _by_family(coefficients: dict[str, float]) -> dict[str, float]:
    families = {family: family for family in (*(load_material(key).family for key in material_keys()), "other")}
    by_family = {match_key(typed, families, "material family"): c for typed, c in coefficients.items()}
    if "other" not in by_family:
        raise PlumbingError("fitting_lengths.hazen_williams needs other, for the families that it does not list.")
    return by_family


def allowance(entry: code_format.AllowanceEntry, units: Units) -> code.Allowance:
    unit_m3 = units.to_si(1, "volume")
    low, high = entry.volume if isinstance(entry.volume, list) else (entry.volume, entry.volume)
    return code.Allowance(
        use=entry.use,
        per=entry.per,
        volume_m3=(low + high) / 2 * unit_m3,
        least_m3=entry.least * unit_m3,
        bands=tuple((up_to, lump * unit_m3, each * unit_m3) for up_to, lump, each in entry.bands),
    )


def _points(rows: CurveRows, units: Units, name: str) -> Points:
    points = []
    for load, flow, *rest in rows:
        if isinstance(load, str) or isinstance(flow, str) or not all(isinstance(status, str) for status in rest):
            raise PlumbingError(f"Each row of demand.{name} is [load, flow], with a point for decimals.")
        points.append((load, units.to_si(flow, "flow")))
    if len(points) < 2:
        raise PlumbingError(f"demand.{name} needs at least two rows of [load, flow].")
    for (load, flow), (next_load, next_flow) in pairwise(points):
        if next_load <= load or next_flow < flow:
            raise PlumbingError(f"In demand.{name}, loads must rise and flows must not fall: see load {next_load:g}.")
    return tuple(points)


def _fan(entry: code_format.FanEntry, units: Units) -> code.DemandFan:
    starts, common = _points(entry.starts, units, "starts"), _points(entry.common, units, "common")
    if min(starts[0]) <= 0 or starts[-1][0] >= common[0][0] or starts[-1][1] > common[0][1]:
        raise PlumbingError("demand.starts must lie above zero, and below the first row of demand.common.")
    return code.DemandFan(starts, common)


def _formulas(entry: code_format.FormulaEntry) -> code.DemandFormulas:
    for building, bands in (*entry.buildings.items(), *entry.with_large_outlet.items()):
        rising = all(0 < band.a * band.b < 1e3 and abs(band.b) <= 2 and abs(band.c) < 1e3 for band in bands)
        limits = [0.0, *(band.up_to for band in bands)]
        if not rising or not all(low < high for low, high in pairwise(limits)):
            raise PlumbingError(
                f"The bands of {building} must rise in up_to, and each must give more flow for more load."
            )
    return code.DemandFormulas(entry.buildings, entry.large_outlet_load, entry.with_large_outlet)


def _probabilities(entry: code_format.ProbabilityEntry) -> code.DemandProbabilities:
    if "unknown" not in entry.busy:
        raise PlumbingError("demand.busy needs an entry for unknown, which serves the kinds that it does not list.")
    for kind, busy in entry.busy.items():
        if not (0 < busy.many <= busy.alone < 1 and 0 < busy.a * busy.alone < 1 and busy.k <= 0):
            raise PlumbingError(f"The probabilities of {kind} must lie between 0 and 1, and not rise with dwellings.")
    return code.DemandProbabilities(entry.busy, entry.outdoor)
