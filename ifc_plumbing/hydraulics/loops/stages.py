"""Devices and control valves as branches of a circuit."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ifc_plumbing.hydraulics.friction import velocity, velocity_head
from ifc_plumbing.hydraulics.loops.circuit import Control
from ifc_plumbing.model.design import Device, Floats, Problem
from ifc_plumbing.model.mains import ControlValve, Mains
from ifc_plumbing.model.network import Curve, Element

Law = Callable[[float], float]  # head lost at a flow

_TRICKLE_M3_S = 1e-7
_BACKWARD_SLOPE = 1e4  # m per m³/s; only steers the iteration, since a pump that runs backward is shut


class Stage(NamedTuple):
    law: Law | None = None  # None loses nothing
    one_way: bool = True
    control: Control = Control.NONE
    setting: float = 0.0
    shut: bool = False


def flowing(flow_m3_s: float | Floats) -> Floats:
    """The sign of a flow, rounded off at a trickle, so that a fixed loss sets in without a jump."""
    return np.asarray(flow_m3_s / np.hypot(flow_m3_s, _TRICKLE_M3_S))


def device_stages(problem: Problem, device: Device, *, static: bool) -> list[Stage]:
    """The head control of a building's device, as branches in series."""
    held = device.head_control(problem, None if static else 0.0)
    cap = [Stage(control=Control.REDUCE, setting=held.ceiling_m)] if held.ceiling_m < math.inf else []
    if held.gain_m == math.inf:
        boost = Stage(control=Control.BOOST, setting=held.ceiling_m)
        return [boost, *cap] if device.open_to_air else [boost]

    def gain(flow: float) -> float:
        return device.head_control(problem, flow).gain_m

    if device.adds_head:
        return [Stage(lambda flow: _BACKWARD_SLOPE * min(flow, 0.0) - gain(max(flow, 0.0))), *cap]
    return [Stage(lambda flow: -gain(abs(flow)) * float(flowing(flow)), device.one_way), *cap]


def pump_stage(curve: Curve) -> Stage:
    """An EPANET pump, which turns into a loss when more is forced through it than its curve reaches."""
    flows, heads = np.array(curve).T
    return Stage(lambda flow: _BACKWARD_SLOPE * min(flow, 0.0) - _along(flows, heads, max(flow, flows[0])))


def valve_stage(problem: Problem, element: Element, valve: ControlValve) -> Stage:
    rating = element.rating
    points = np.array(rating.curve).T if rating and rating.curve else None
    resistance = valve.k * float(velocity_head(velocity(1.0, valve.diameter_m)))

    def law(flow: float) -> float:
        if points is not None:
            return _along(points[0], points[1], abs(flow)) * float(flowing(flow))
        loss = resistance * flow * abs(flow)
        return valve.drop_m if valve.drop_m and abs(loss) < valve.drop_m else loss

    if rating and rating.setting_pa is not None and (outlet := element.ends[1].position):
        return Stage(law, True, Control.REDUCE, outlet[2] + rating.setting_pa / problem.pa_per_m)
    if valve.upstream_head_m is not None:
        return Stage(law, True, Control.SUSTAIN, valve.upstream_head_m)
    if valve.flow_m3_s is not None:
        return Stage(law, False, Control.THROTTLE, valve.flow_m3_s)
    return Stage(law, False)


def emitter_stage(coefficient: float, mains: Mains) -> Stage:
    """Q = K·h^n, from a junction to the open air."""
    power = 1 / mains.emitter_exponent
    return Stage(lambda flow: float(np.sign(flow) * np.abs(flow / coefficient) ** power), not mains.emitter_backflow)


def _along(flows: Floats, heads: Floats, flow: float) -> float:
    """The head of a curve at a flow, by straight lines between its points and on past either end."""
    if len(flows) == 1:
        return float(heads[0])
    after = min(max(int(flows.searchsorted(flow)), 1), len(flows) - 1)
    slope = (heads[after] - heads[after - 1]) / (flows[after] - flows[after - 1])
    return float(heads[after] + slope * (flow - flows[after]))
