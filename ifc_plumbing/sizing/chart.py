"""The size chart: the most that each size of a material carries within a friction rate and a velocity limit."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from ifc_plumbing.hydraulics.demand import peak_method
from ifc_plumbing.hydraulics.friction import darcy_weisbach
from ifc_plumbing.model.bisection import first_where
from ifc_plumbing.model.code import Code, DemandCurves
from ifc_plumbing.model.design import Water
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.units import GRAVITY

_MOST_LOAD = 100_000


@dataclass(frozen=True, slots=True)
class ChartRow:
    size: PipeSize
    velocity_m_s: float
    flow_m3_s: float
    gradient_pa_m: float
    governed_by: Literal["friction", "velocity"]


def size_chart(material: Material, water: Water, rate_pa_m: float, velocity_m_s: float) -> list[ChartRow]:
    """What each size of a material carries within a friction rate and a velocity, by Darcy-Weisbach."""
    return [_row(material, size, water, rate_pa_m, velocity_m_s) for size in material.sizes]


def load_carried(code: Code, flow_m3_s: float, flush_valves: bool = False) -> int:
    """The greatest whole load, of water closets, whose probable flow is no more than this.

    As on a printed chart, a demand table is not read between rows that are more than two units apart.
    """
    row = code.rows["water-closet", "private", flush_valves]
    method = peak_method(code, Settings(), Notes())
    unit = np.array(method.terms(row, row.total_load, "total")) / row.total_load

    def exceeds(load: float) -> bool:
        return bool(method.flow(unit[None, :] * load)[0] > flow_m3_s * (1 + 1e-9))

    load = first_where(exceeds, 0.0, _MOST_LOAD) + 1e-6
    if isinstance(code.demand, DemandCurves):
        curve = (flush_valves and code.demand.flush_valve) or code.demand.flush_tank
        load = next((low for (low, _), (high, _) in pairwise(curve) if low <= load < high and high - low > 2), load)
    return math.floor(load)


def _row(material: Material, size: PipeSize, water: Water, rate_pa_m: float, limit_m_s: float) -> ChartRow:
    area = math.pi / 4 * size.inner_m**2

    def gradient(speed: float) -> float:
        head = darcy_weisbach(speed * area, size.inner_m, material.roughness_m, water.viscosity_m2_s)
        return float(head) * water.density_kg_m3 * GRAVITY

    speed = first_where(lambda speed: gradient(speed) > rate_pa_m, 0.0, limit_m_s)
    return ChartRow(size, speed, speed * area, gradient(speed), "velocity" if speed == limit_m_s else "friction")
