"""The Water Demand Calculator (UPC Appendix M): the flow that is exceeded 1% of the time that water runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import prod, sqrt
from typing import NamedTuple

import numpy as np

from ifc_plumbing.model.code import Busy, DemandProbabilities, FixtureRow, Share
from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.network import FixtureKind
from ifc_plumbing.model.units import GPM

_PERCENTILE = 0.99
_Z = 2.326
_STEP_GPM = 0.01  # flows are convolved on this grid
_MANY_DWELLINGS = 20
_MODIFIED_WISTORT_FROM, _WISTORT_FROM = 1.25, 5.0  # Hunter numbers
_MOST_GROUPS = 48


class Group(NamedTuple):
    """Fixtures that are alike."""

    number: int
    probability: float
    flow_gpm: float


def busy_probability(busy: Busy, dwellings: int) -> float:
    """The chance p that a fixture is running, in a pipe that serves so many dwellings.

    >>> round(busy_probability(Busy(0.055, 0.92, -0.28, 0.022), 12), 4)
    0.0252
    """
    if dwellings <= 1:
        return busy.alone
    return busy.many if dwellings >= _MANY_DWELLINGS else busy.a * busy.alone * float(dwellings**busy.k)


def convolution_gpm(groups: Sequence[Group]) -> float:
    """The smallest q with P(Q ≤ q | Q > 0) ≥ 0.99, from the exact distribution of the total flow Q.

    >>> convolution_gpm([Group(1, 0.055, 5.5), Group(1, 0.02, 1.5)])
    7.0
    """
    chances = np.ones(1)
    for number, probability, flow_gpm in groups:
        gap = np.zeros(max(round(flow_gpm / _STEP_GPM), 1))
        for _ in range(number):
            chances = np.append(chances * (1 - probability), gap) + np.append(gap, chances * probability)
            chances = chances[: np.flatnonzero(chances > 1e-15)[-1] + 1]
    running = np.cumsum(chances[1:])
    return round((int(np.searchsorted(running, _PERCENTILE * running[-1])) + 1) * _STEP_GPM, 2)


def wistort_gpm(groups: Sequence[Group]) -> float:
    """Q = M + z·√V, with M = Σ n·p·q, V = Σ n·p·(1−p)·q² and z = 2.326. For Σ n·p of 5 or more.

    >>> round(wistort_gpm([Group(100, 0.1, 2.0)]), 2)
    33.96
    """
    mean, variance = _moments(groups)
    return mean + _Z * sqrt(variance)


def modified_wistort_gpm(groups: Sequence[Group]) -> float:
    """Q = (M + (1+P₀)·z·√((1−P₀)·V − P₀·M²)) / (1−P₀), with P₀ = Π (1−p)ⁿ. For Σ n·p from 1.25 to 5.

    >>> round(modified_wistort_gpm([Group(20, 0.1, 2.0)]), 1)
    10.8
    """
    mean, variance = _moments(groups)
    idle = prod((1 - p) ** n for n, p, _ in groups)
    return (mean + (1 + idle) * _Z * sqrt(max((1 - idle) * variance - idle * mean**2, 0))) / (1 - idle)


def probable_gpm(groups: Sequence[Group]) -> float:
    """The peak by the form that suits the Hunter number Σ n·p, the mean number of fixtures running."""
    hunter_number = sum(n * p for n, p, _ in groups)
    if hunter_number >= _WISTORT_FROM:
        return wistort_gpm(groups)
    if hunter_number >= _MODIFIED_WISTORT_FROM:
        return modified_wistort_gpm(groups)
    return convolution_gpm(groups) if hunter_number else 0.0


def _moments(groups: Sequence[Group]) -> tuple[float, float]:
    return sum(n * p * q for n, p, q in groups), sum(n * p * (1 - p) * q**2 for n, p, q in groups)


@dataclass
class ProbabilityMethod:
    """Terms: a count for each pair of kind and flow, in the order that they are met.

    A pipe serves as many dwellings as kitchen sinks, and no more than `most_dwellings`.
    """

    rule: DemandProbabilities
    most_dwellings: int | None
    _columns: dict[tuple[FixtureKind, float], int] = field(default_factory=dict)
    _known_gpm: dict[bytes, float] = field(default_factory=dict)

    def terms(self, row: FixtureRow, load: float, share: Share) -> tuple[float, ...]:
        counts = [0.0] * _MOST_GROUPS
        if load > 0 and row.flow_m3_s > 0:
            column = self._columns.setdefault((row.kind, round(row.flow_m3_s / GPM, 2)), len(self._columns))
            if column >= _MOST_GROUPS:
                raise PlumbingError(
                    f"The Water Demand Calculator takes up to {_MOST_GROUPS} different pairs of fixture kind and flow. "
                    "Give like fixtures one flow under [[fixture]] in the project file."
                )
            counts[column] = 1.0
        return tuple(counts)

    def flow(self, sums: Floats) -> Floats:
        flows_gpm = np.zeros(len(sums))
        for pipe, counts in enumerate(np.rint(sums).astype(np.int32)):
            key = counts.tobytes()
            if key not in self._known_gpm:
                self._known_gpm[key] = self._peak_gpm(counts.tolist())
            flows_gpm[pipe] = self._known_gpm[key]
        return flows_gpm * GPM

    def _peak_gpm(self, counts: list[int]) -> float:
        served = sorted((kind, gpm, counts[column]) for (kind, gpm), column in self._columns.items() if counts[column])
        dwellings = sum(number for kind, _, number in served if kind == "kitchen-sink")
        dwellings = min(dwellings, self.most_dwellings or dwellings)
        busy = self.rule.busy
        indoor = [
            Group(number, busy_probability(busy.get(kind, busy["unknown"]), dwellings), gpm)
            for kind, gpm, number in served
            if kind not in self.rule.outdoor
        ]
        return probable_gpm(indoor) + max((gpm for kind, gpm, _ in served if kind in self.rule.outdoor), default=0.0)
