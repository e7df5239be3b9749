"""Sizing from a code's table of pressure range, developed length and load (UPC 610.4, IPC E201.1)."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.lookup import code_keys
from ifc_plumbing.catalog.sizes import inch_text
from ifc_plumbing.hydraulics.demand.method import ROUNDING
from ifc_plumbing.hydraulics.tree import carry_heads, outlet_pressures
from ifc_plumbing.model.code import Code, SizeTable, TableRow
from ifc_plumbing.model.design import Design, Floats, Ints
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.units import INCH
from ifc_plumbing.sizing.runs import Run, Runs
from ifc_plumbing.sizing.uniform_friction import pressure_zones, size_by_friction

_RULE = "beyond-size-table"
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
    """Each pressure zone is read in its own column. What the table does not reach is sized by uniform friction."""
    design, table = runs.design, size_table_of(runs.design.code)
    # Sizing is repeated as devices are added, and only the last reading holds.
    design.notes.flags[:] = [flag for flag in design.notes.flags if flag.rule != _RULE]
    for key in [key for key in design.notes.assumed if key.startswith("code.size_table")]:
        del design.notes.assumed[key]
    zone, travelled_m = pressure_zones(design)
    at = np.array([outlet.link for outlet in design.layout.outlets], dtype=np.intp)
    pressures_pa, loads = _table_pressures(design, table, zone, at), _table_loads(design, table, at).tolist()
    by_zone: dict[int, list[Run]] = defaultdict(list)
    for run in runs.all:
        if not run.locked and loads[run.links[0]] > 0:
            by_zone[int(zone[run.links[0]])].append(run)
    beyond: list[Run] = []
    for start, own in by_zone.items():
        served = (zone[at] == start) & (design.demand.outlet_flow_m3_s > 0)
        if not served.any():
            beyond += own
            continue
        length_m = float(travelled_m[at[served]].max()) * table.length_factor
        beyond += _size_zone(design, table, own, loads, start, float(pressures_pa[served].min()), length_m)
    if beyond:
        size_by_friction(Runs(design, beyond, runs.of_link))
    runs.settle()


def _size_zone(
    design: Design,
    table: SizeTable,
    runs: list[Run],
    loads: list[float],
    start: int,
    pressure_pa: float,
    length_m: float,
) -> list[Run]:
    """Returns the runs for which the table has no size."""
    whole_load = max(loads[start], *(loads[run.links[0]] for run in runs))
    column = table_column(table, pressure_pa, length_m)
    main = column.row_for(whole_load, design.code.min_service_m)
    column = column.under(main)
    rows = {load: column.row_for(load) for load in {loads[run.links[0]] for run in runs}}
    for run in runs:
        if row := rows[loads[run.links[0]]]:
            run.raise_to(run.choices.first_of_class(row.size_m), "code-table")
    reading = Phrase(
        "{load:,.1f} {unit} at {pressure:pressure} over {length:length}",
        load=whole_load,
        unit=design.code.load_unit,
        pressure=pressure_pa,
        length=length_m,
    )
    if main:
        _note_reading(design, table, start, reading, column, main)
    beyond = [run for run in runs if rows[loads[run.links[0]]] is None]
    if beyond:
        _flag_beyond(design, table, beyond, reading)
    return beyond


def _table_pressures(design: Design, table: SizeTable, zone: Ints, at: Ints) -> Floats:
    """By outlet: the supply pressure less height and the losses of special devices, as the tables reckon them."""
    bare = replace(design, devices=[device for device in design.devices if device.kind not in _ALLOWED_FOR])
    heads = carry_heads(bare, np.zeros(len(zone)), design.demand.flow_m3_s)
    discount_pa = np.zeros(len(zone))
    for device in sorted(design.devices, key=lambda device: device.link):
        if device.kind == "prv" and device.setting_pa is not None:
            beyond = np.arange(device.link, design.extent[device.link])
            discount_pa[beyond[zone[beyond] == zone[device.link]]] = (1 - _PRV_SHARE) * device.setting_pa
    rise_m = np.array([outlet.elevation_m for outlet in design.layout.outlets]) - design.elevation_m[zone[at]]
    rounded_up_pa = rise_m * (table.height_pa_m - design.pa_per_m)
    return np.asarray(outlet_pressures(design, heads.head_m) - discount_pa[at] - rounded_up_pa)


def _table_loads(design: Design, table: SizeTable, at: Ints) -> Floats:
    """By link. Flush valves count on the table's own falling scale, where it has one (UPC 610.10)."""
    loads = design.demand.load.copy()
    for kind, scale in table.flush_valve_loads.items():
        own = np.array([row.total_load * (row.kind == kind and row.flush_valve) for row in design.demand.rows])
        valves, usual = _served(design, at, np.sign(own)).astype(np.intp), _served(design, at, own)
        listed = np.minimum(valves, len(scale))
        scaled = np.cumsum([0, *scale])[listed] + (valves - listed) * scale[-1]
        loads += np.where(design.demand.flush_valves, scaled - usual, 0.0)
    return loads


def _served(design: Design, at: Ints, figures: Floats) -> Floats:
    before = np.cumsum(np.bincount(at + 1, figures, len(design.parent) + 1))
    return np.asarray(before[design.extent] - before[:-1])


def _note_reading(
    design: Design, table: SizeTable, start: int, reading: Phrase, column: Column, main: TableRow
) -> None:
    key = f"code.size_table.{design.layout.links[start].element.id}"
    if main.meter_m:
        meter = inch_text(main.meter_m / INCH)
        reason = Phrase("{table} is read for a {meter} meter and service.", table=table.clause, meter=meter)
    else:
        reason = Phrase("{table} is read at the outlet with the least pressure.", table=table.clause)
    design.notes.assume(key, reading, reason)
    if main.status == "recalled" or table.lengths_m[column.place] > table.checked_to_m:
        reason = Phrase(
            "This column of the table is recalled and was not found in a source. Check it against the code."
        )
        design.notes.assume("code.size_table", table.clause, reason)


def _flag_beyond(design: Design, table: SizeTable, runs: list[Run], reading: Phrase) -> None:
    message = Phrase(
        "{table} has no size for {reading}. The pipes that it does not cover are sized by uniform friction loss.",
        table=table.clause,
        reading=reading,
    )
    elements = list(dict.fromkeys(design.layout.links[link].element.id for run in runs for link in run.links))
    design.notes.flags.append(Flag(_RULE, "warning", elements, message, clause=table.clause))
