"""Pump curves against a system curve: which pump, how many, and how fast."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

import numpy as np

from ifc_plumbing.catalog.pumps import Pump
from ifc_plumbing.model.bisection import first_where
from ifc_plumbing.model.network import Curve

MAX_DUTY_PUMPS = 3
# A pump that meets the duty only slower than this, or this far to the left on its curve, is too large for it.
_MIN_SPEED = 0.6
_MIN_SHARE_OF_CURVE = 0.15


@dataclass(frozen=True, slots=True)
class SystemCurve:
    """H = H₀ + (H_d − H₀)·(Q/Q_d)², through the duty point.

    >>> SystemCurve(10, 0.002, 30).head_at(0.001)
    15.0
    """

    static_m: float
    flow_m3_s: float
    head_m: float

    def head_at(self, flow_m3_s: float) -> float:
        return self.static_m + (self.head_m - self.static_m) * (flow_m3_s / self.flow_m3_s) ** 2

    def points(self) -> Curve:
        return tuple((flow, self.head_at(flow)) for flow in (self.flow_m3_s * step / 8 for step in range(11)))


@dataclass(frozen=True, slots=True)
class PumpSet:
    """Equal pumps in parallel. Standby pumps take no share of the flow, and so are not counted."""

    pump: Pump
    duty_pumps: int

    @property
    def curve(self) -> Curve:
        return tuple((flow * self.duty_pumps, head) for flow, head in self.pump.curve)


def value_at(curve: Curve, flow_m3_s: float) -> float:
    """Straight lines between the points, and the end values beyond them."""
    return float(np.interp(flow_m3_s, [flow for flow, _ in curve], [value for _, value in curve]))


def speed_for(curve: Curve, flow_m3_s: float, head_m: float) -> float | None:
    """The share n of full speed that gives a duty, by the affinity laws: n²·H(Q/n) = H_d. None if it is out of reach.

    >>> round(speed_for(((0, 40), (0.004, 20)), 0, 10), 3)
    0.5
    """
    if flow_m3_s > curve[-1][0] or value_at(curve, flow_m3_s) < head_m:
        return None
    slowest = max(flow_m3_s / curve[-1][0], 1e-6)
    return first_where(lambda speed: speed**2 * value_at(curve, flow_m3_s / speed) >= head_m, slowest, 1.0)


def full_speed_flow(curve: Curve, system: SystemCurve) -> float:
    """Where the curves cross, or the pump's curve ends.

    >>> round(full_speed_flow(((0, 40), (0.004, 20)), SystemCurve(30, 0.001, 30)), 6)
    0.002
    """
    return first_where(lambda flow: value_at(curve, flow) < system.head_at(flow), 0.0, curve[-1][0])


def staging_flows(pumps: PumpSet, system: SystemCurve) -> list[float]:
    """The flows at which the second and each later duty pump start: where those before it reach full speed."""
    return [full_speed_flow(PumpSet(pumps.pump, running).curve, system) for running in range(1, pumps.duty_pumps)]


def select_pumps(
    pumps: Iterable[Pump], flow_m3_s: float, head_m: float, duty_pumps: int | None = None, shut_off_m: float = 0.0
) -> PumpSet | None:
    """The fewest pumps, and of those the smallest, that meet a duty within their published curve and give
    `shut_off_m` at no flow. None where no pump suits."""
    counts = [duty_pumps] if duty_pumps else range(1, MAX_DUTY_PUMPS + 1)
    suited = [
        PumpSet(pump, count)
        for pump in pumps
        for count in counts
        if pump.curve[0][1] >= shut_off_m and _suits(pump.curve, flow_m3_s / count, head_m)
    ]
    return min(
        suited,
        key=lambda one: (one.duty_pumps, one.pump.motor_w or inf, value_at(one.curve, flow_m3_s), one.pump.model),
        default=None,
    )


def _suits(curve: Curve, flow_m3_s: float, head_m: float) -> bool:
    speed = speed_for(curve, flow_m3_s, head_m)
    if speed is None or speed < _MIN_SPEED:
        return False
    return flow_m3_s / speed >= max(curve[0][0], _MIN_SHARE_OF_CURVE * curve[-1][0])
