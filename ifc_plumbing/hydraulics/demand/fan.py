"""EN 806-3's chart: the peak flow follows from the loading units and from the largest single outlet."""

from dataclasses import dataclass

import numpy as np

from ifc_plumbing.hydraulics.demand.method import ROUNDING, flag_beyond_range
from ifc_plumbing.model.code import Code, DemandFan, FixtureRow, Points, Share
from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.findings import Notes


def log_chart_flow(points: Points, loads: Floats) -> Floats:
    """Flow along straight lines on a log-log chart: in proportion below it, and along its last line above.

    >>> log_chart_flow(((1, 1), (100, 10)), np.array([0.5, 25, 400])).round(6).tolist()
    [0.5, 5.0, 20.0]
    """
    x, y = np.log(np.array(points)).T
    at = np.log(loads.clip(min=ROUNDING))
    slope = (y[-1] - y[-2]) / (x[-1] - x[-2])
    logs = np.interp(at, x, y) + (at - x[0]).clip(max=0) + slope * (at - x[-1]).clip(min=0)
    return np.where(loads > ROUNDING, np.exp(logs), 0.0)


@dataclass(frozen=True)
class FanMethod:
    """Terms: load, then for each line after the first the number of outlets too large for the line before it."""

    fan: DemandFan
    code: Code
    notes: Notes

    def terms(self, row: FixtureRow, load: float, share: Share) -> tuple[float, ...]:
        single = min(load, max(row.cold_load, row.hot_load))  # a mixer is one outlet on each side
        return load, *(float(single > start + ROUNDING) for start, _ in self.fan.starts[:-1])

    def flow(self, sums: Floats) -> Floats:
        loads, lines = sums[:, 0], (sums[:, 1:] > 0.5).sum(axis=1)
        flag_beyond_range(loads, self.fan.common[-1][0], self.code, self.notes)
        flows = np.zeros(len(sums))
        for line, start in enumerate(self.fan.starts):
            flows[lines == line] = log_chart_flow((start, *self.fan.common), loads[lines == line])
        return flows
