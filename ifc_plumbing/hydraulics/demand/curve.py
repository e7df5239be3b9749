"""Hunter's method: the peak flow is read from a table of loads."""

from dataclasses import dataclass

import numpy as np

from ifc_plumbing.hydraulics.demand.method import ROUNDING, flag_beyond_range
from ifc_plumbing.model.code import Code, DemandCurves, FixtureRow, Points, Share
from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.findings import Notes


def table_flow(points: Points, loads: Floats, next_row_up: bool = False) -> Floats:
    """Flow for each load: the first row's below the table, and along the last two rows' line above it.

    >>> table_flow(((10, 1.0), (20, 1.5)), np.array([0, 4, 15, 30])).tolist()
    [0.0, 1.0, 1.25, 2.0]
    """
    table_loads, flows = np.array(points).T
    if next_row_up:
        within = flows[np.searchsorted(table_loads, loads - ROUNDING).clip(max=len(flows) - 1)]
    else:
        within = np.interp(loads, table_loads, flows)
    slope = (flows[-1] - flows[-2]) / (table_loads[-1] - table_loads[-2])
    return np.where(loads > ROUNDING, within + slope * (loads - table_loads[-1]).clip(min=0), 0.0)


@dataclass(frozen=True)
class CurveMethod:
    """Terms: load, and the number of flush valves."""

    curves: DemandCurves
    next_row_up: bool
    code: Code
    notes: Notes

    def terms(self, row: FixtureRow, load: float, share: Share) -> tuple[float, ...]:
        return load, float(row.flush_valve and load > 0 and share != "hot")

    def flow(self, sums: Floats) -> Floats:
        loads, valves = sums[:, 0], sums[:, 1] > 0.5
        flows = self._read(self.curves.flush_tank, loads)
        if self.curves.flush_valve:
            flows[valves] = self._read(self.curves.flush_valve, loads[valves])
        return flows

    def _read(self, points: Points, loads: Floats) -> Floats:
        flag_beyond_range(loads, points[-1][0], self.code, self.notes)
        return table_flow(points, loads, self.next_row_up)
