"""NEC-11's peak flow: the sum of the outlets' flows times a factor that falls with their number."""

from dataclasses import dataclass

import numpy as np

from ifc_plumbing.hydraulics.demand.method import ROUNDING
from ifc_plumbing.model.code import FixtureRow, Share
from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.units import LITRE


def simultaneity(fixtures: Floats, building_factor: float) -> Floats:
    """Ks = 1/√(n−1) + F·(0.04 + 0.04·log₁₀ log₁₀ n), at most 1, and 1 up to two fixtures (NEC-11 chapter 16).

    >>> simultaneity(np.array([1, 3]), 1).round(4).tolist()
    [1.0, 0.7343]
    """
    n = np.maximum(fixtures, 2)
    factors: Floats = np.minimum(1 / np.sqrt(n - 1) + building_factor * 0.04 * (1 + np.log10(np.log10(n))), 1.0)
    return factors


@dataclass(frozen=True)
class SimultaneityMethod:
    """Terms: flow in L/s, and the number of fixtures."""

    building_factor: float

    def terms(self, row: FixtureRow, load: float, share: Share) -> tuple[float, ...]:
        return load, float(load > 0)

    def flow(self, sums: Floats) -> Floats:
        loads, fixtures = sums.T
        return np.where(loads > ROUNDING, simultaneity(fixtures, self.building_factor) * loads * LITRE, 0.0)
