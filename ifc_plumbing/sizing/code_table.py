"""Sizing from a code's table of pressure range, developed length and load (UPC 610.4, IPC E201.1)."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.lookup import code_keys
from ifc_plumbing.catalog.sizes import inch_text
from ifc_plumbing.hydraulics.branches import carry_heads, outlet_pressures
from ifc_plumbing.hydraulics.demand.method import ROUNDING
from ifc_plumbing.model.code import Code, SizeTable, TableRow
from ifc_plumbing.model.design import Floats, Ints, Plan, Problem
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Assumed, Flag, Phrase, Scope
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.rulebook import BEYOND_SIZE_TABLE
from ifc_plumbing.model.units import INCH
from ifc_plumbing.sizing.runs import Run, Runs
from ifc_plumbing.sizing.uniform_friction import pressure_zones, size_by_friction

_PRV_SHARE = 0.8  # of its setting, which the tables take as the pressure after it
_ALLOWED_FOR = ("meter", "heater")  # the tables' own figures cover these losses
_SLACK_PA = 1.0


class Column(NamedTuple):
    """The rows of one pressure range, read at one length."""

    rows: tuple[TableRow, ...]
    place: int

    def row_for(self, load: float, least_m: float = 0.0) -> TableRow | None:
        serving = (row for row in self.rows if row.loads[self.place] >= load - ROUNDING and row.size_m >= least_m)
        return min(serving, key=lambda row: (row.size_m, row.meter_m), default=None)

    def under(self, main: TableRow | None) -> "Column":
        """Branches are read for the meter that the whole load needs."""
        return Column(tuple(row for row in self.rows if not main or row.meter_m <= main.meter_m), self.place)


def table_column(table: SizeTable, pressure_pa: float, length_m: float) -> Column:
    """The column for a pressure and a length with its fittings. It has no rows where the table does not reach."""
    floors = [row.min_pressure_pa for row in table.rows if row.min_pressure_pa <= pressure_pa + _SLACK_PA]
    place = bisect_left(table.lengths_m, length_m - ROUNDING)
    if not floors or place == len(table.lengths_m):
        return Column((), 0)
    return Column(tuple(row for row in table.rows if row.min_pressure_pa == max(floors)), place)


def size_table_of(code: Code) -> SizeTable:
    if code.size_table is None:
        others = ", ".join(key for key in code_keys() if load_code(key).size_table)
        raise PlumbingError(
            f"The method code-table needs a table of pipe sizes, and {code.name} has none here. Choose another method, "
            f"a code that has one ({others}), or a code file with a [size_table]."
        )
    return code.size_table


def size_by_table(runs: Runs) -> None:
    """Size each pressure zone from its own column of the table, and what lies beyond it by uniform friction."""
    problem, plan, table = runs.problem, runs.plan, size_table_of(runs.problem.code)
    runs.notes.add(Scope.SIZE_TABLE)
    zone, travelled_m = pressure_zones(problem, plan)
    at = problem.outlet_link
    pressures_pa, loads = _table_pressures(problem, plan, table, zone), _table_loads(problem, plan, table).tolist()
    loaded = (run for run in runs.all if not run.locked and loads[run.links[0]] > 0)
    by_zone = grouped(loaded, lambda run: int(zone[run.links[0]]))
    beyond: list[Run] = []
    for start, own in by_zone.items():
        served = (zone[at] == start) & (problem.outlet_flow_m3_s > 0)
        if not served.any():
            beyond += own
            continue
        length_m = float(travelled_m[at[served]].max()) * table.length_factor
        beyond += _size_zone(runs, table, own, loads, start, float(pressures_pa[served].min()), length_m)
    if beyond:
        runs.friction_rate_pa_m = size_by_friction(replace(runs, all=beyond))
    runs.settle()


def _size_zone(
    sheet: Runs, table: SizeTable, runs: list[Run], loads: list[float], start: int, pressure_pa: float, length_m: float
) -> list[Run]:
    """Size the runs of one pressure zone. Returns those for which the table has no size."""
    problem = sheet.problem
    whole_load = max(loads[start], *(loads[run.links[0]] for run in runs))
    column = table_column(table, pressure_pa, length_m)
    main = column.row_for(whole_load, problem.code.min_service_m)
    column = column.under(main)
    rows = {load: column.row_for(load) for load in {loads[run.links[0]] for run in runs}}
    for run in runs:
        if row := rows[loads[run.links[0]]]:
            run.raise_to(run.choices.first_of_class(row.size_m), "code-table")
    reading = Phrase(
        "{load:,.1f} {unit} at {pressure:pressure} over {length:length}",
        load=whole_load,
        unit=problem.code.load_unit,
        pressure=pressure_pa,
        length=length_m,
    )
    if main:
        sheet.notes.add(*_reading_taken(problem, table, start, reading, column, main))
    beyond = [run for run in runs if rows[loads[run.links[0]]] is None]
    if beyond:
        sheet.notes.add(_flag_beyond(problem, table, beyond, reading))
    return beyond


def _table_pressures(problem: Problem, plan: Plan, table: SizeTable, zone: Ints) -> Floats:
    """Each outlet's pressure as the tables reckon it: the supply less height and the losses of special devices."""
    at = problem.outlet_link
    bare = plan.without(device for device in plan.devices if device.kind in _ALLOWED_FOR)
    heads = carry_heads(problem, bare, np.zeros(len(zone)), plan.demand.flow_m3_s)
    discount_pa = np.zeros(len(zone))
    for device in plan.devices:
        if device.reduces_pressure and device.setting_pa is not None:
            beyond = np.arange(device.link, problem.tree.extent[device.link])
            discount_pa[beyond[zone[beyond] == zone[device.link]]] = (1 - _PRV_SHARE) * device.setting_pa
    rise_m = problem.outlet_elevation_m - problem.elevation_m[zone[at]]
    rounded_up_pa = rise_m * (table.height_pa_m - problem.pa_per_m)
    return np.asarray(outlet_pressures(problem, heads.head_m) - discount_pa[at] - rounded_up_pa)


def _table_loads(problem: Problem, plan: Plan, table: SizeTable) -> Floats:
    """Each link's load, with flush valves on the table's own falling scale where it has one (UPC 610.10)."""
    loads, at = plan.demand.load.copy(), problem.outlet_link
    for kind, scale in table.flush_valve_loads.items():
        own = np.array([row.total_load * (row.kind == kind and row.flush_valve) for row in problem.rows])
        valves = problem.tree.sum_downstream(np.sign(own), at).astype(np.intp)
        usual = problem.tree.sum_downstream(own, at)
        listed = np.minimum(valves, len(scale))
        scaled = np.cumsum([0, *scale])[listed] + (valves - listed) * scale[-1]
        loads += np.where(plan.demand.flush_valves, scaled - usual, 0.0)
    return loads


def _reading_taken(
    problem: Problem, table: SizeTable, start: int, reading: Phrase, column: Column, main: TableRow
) -> Iterator[Assumed]:
    key = f"code.size_table.{problem.links[start].element.id}"
    if main.meter_m:
        meter = inch_text(main.meter_m / INCH)
        reason = Phrase("{table} is read for a {meter} meter and service.", table=table.clause, meter=meter)
    else:
        reason = Phrase("{table} is read at the outlet with the least pressure.", table=table.clause)
    yield Assumed(key, reading, reason)
    if main.status == "recalled" or table.lengths_m[column.place] > table.checked_to_m:
        reason = Phrase(
            "This column of the table is recalled and was not found in a source. Check it against the code."
        )
        yield Assumed("code.size_table", table.clause, reason)


def _flag_beyond(problem: Problem, table: SizeTable, runs: list[Run], reading: Phrase) -> Flag:
    message = Phrase(
        "{table} has no size for {reading}. The pipes that it does not cover are sized by uniform friction loss.",
        table=table.clause,
        reading=reading,
    )
    elements = list(dict.fromkeys(problem.links[link].element.id for run in runs for link in run.links))
    return BEYOND_SIZE_TABLE.flag(elements, message, clause=table.clause)
