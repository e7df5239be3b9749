"""Peak flow as a power of the summed load: NBR 5626, DIN 1988-300 and UNE 149201."""

from dataclasses import dataclass

import numpy as np

from ifc_plumbing.hydraulics.demand.method import ROUNDING, flag_beyond_range
from ifc_plumbing.model.code import Band, Code, DemandFormulas, FixtureRow, Share
from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.units import LITRE


def banded_flow_l_s(bands: tuple[Band, ...], loads: Floats) -> Floats:
    """Q = a·load^b + c by the band that holds each load, the last band going on without end.

    Published bands do not quite meet, so a flow is never taken below that at the end of an earlier band.

    >>> banded_flow_l_s((Band(0.3, 0.5),), np.array([0, 4])).tolist()   # NBR 5626
    [0.0, 0.6]
    """
    flows = np.zeros(len(loads))
    start = 0.0
    for band in bands:
        reached = loads > start + ROUNDING
        within = loads[reached] if band is bands[-1] else loads[reached].clip(max=band.up_to)
        flows[reached] = np.maximum(flows[reached], band.a * within**band.b + band.c)
        start = band.up_to
    return flows


@dataclass(frozen=True)
class FormulaMethod:
    """Terms: load, and the number of large outlets."""

    formulas: DemandFormulas
    building: str
    code: Code
    notes: Notes

    def terms(self, row: FixtureRow, load: float, share: Share) -> tuple[float, ...]:
        return load, float(load >= self.formulas.large_outlet_load)

    def flow(self, sums: Floats) -> Floats:
        loads, large = sums[:, 0], sums[:, 1] > 0.5
        bands = self.formulas.buildings[self.building]
        flag_beyond_range(loads, bands[-1].up_to, self.code, self.notes)
        flows = banded_flow_l_s(bands, loads)
        flows[large] = banded_flow_l_s(self.formulas.with_large_outlet.get(self.building, bands), loads[large])
        # Where loads are flows, no peak is above all the outlets running at once.
        return (np.minimum(flows, loads.clip(min=0)) if self.code.load_unit == "L/s" else flows) * LITRE
