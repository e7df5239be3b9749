"""Heads in a branched network: one pass from the sources out."""

from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np

from ifc_plumbing.hydraulics.losses import Losses, PipeLosses
from ifc_plumbing.model.design import Floats, HeadControl, Plan, Problem, Solution


class Heads(NamedTuple):
    head_m: Floats
    device_loss_m: Floats
    gain_m: Floats
    device_heads_m: list[tuple[float, float]]


def solve_branches(problem: Problem, plan: Plan) -> Solution:
    flow = plan.demand.flow_m3_s
    losses = PipeLosses(problem, plan).at(flow)
    flowing = carry_heads(problem, plan, losses.friction_m + losses.fittings_m, flow)
    return solution_of(problem, flow, losses, flowing, carry_heads(problem, plan, np.zeros(len(flow)), None))


def solution_of(problem: Problem, flow_m3_s: Floats, losses: Losses, flowing: Heads, standing: Heads) -> Solution:
    return Solution(
        flow_m3_s=flow_m3_s,
        velocity_m_s=losses.velocity_m_s,
        friction_m=losses.friction_m,
        fittings_m=losses.fittings_m,
        device_loss_m=flowing.device_loss_m,
        gain_m=flowing.gain_m,
        head_m=flowing.head_m,
        static_head_m=standing.head_m,
        residual_pa=outlet_pressures(problem, flowing.head_m),
        static_pa=outlet_pressures(problem, standing.head_m),
        device_heads_m=flowing.device_heads_m,
        device_static_heads_m=standing.device_heads_m,
    )


def head_controls(
    problem: Problem, plan: Plan, flow_m3_s: Floats | None, but: Container[int] = ()
) -> dict[int, list[tuple[int, HeadControl]]]:
    """By link, what each of its devices does, in the order that water meets them and with the device's index."""
    controls: dict[int, list[tuple[int, HeadControl]]] = {}
    for index, device in enumerate(plan.devices):
        if device.link not in but:
            flow = None if flow_m3_s is None else abs(float(flow_m3_s[device.link]))
            controls.setdefault(device.link, []).append((index, device.head_control(problem, flow)))
    return controls


def carry_heads(
    problem: Problem, plan: Plan, loss_m: Floats, flow_m3_s: Floats | None, known_m: Mapping[int, float] | None = None
) -> Heads:
    """The head at each node, given each link's loss. With no flows, the static head. `known_m` are heads by link."""
    known_m = known_m or {}
    controls = head_controls(problem, plan, flow_m3_s, known_m)
    lost, gained = np.zeros(len(loss_m)), np.zeros(len(loss_m))
    device_heads = [(np.nan, np.nan)] * len(plan.devices)
    parents, losses = problem.tree.parents, loss_m.tolist()
    heads, done = [np.nan] * len(parents), 0
    for stop in sorted({*controls, *problem.supplies, *known_m, len(parents)}):
        for link in range(done, stop):
            heads[link] = heads[parents[link]] - losses[link]
        done = stop + 1
        if stop in known_m:
            heads[stop] = known_m[stop]
        elif stop < len(parents):
            supply = problem.supplies.get(stop)
            head = supply.head_m(static=flow_m3_s is None) if supply else heads[parents[stop]]
            for device, control in controls.get(stop, ()):
                after = control.outlet(head)
                (gained if after > head else lost)[stop] += abs(after - head)
                device_heads[device], head = (head, after), after
            heads[stop] = head - losses[stop]
    return Heads(np.array(heads), lost, gained, device_heads)


def outlet_pressures(problem: Problem, head_m: Floats) -> Floats:
    return (head_m[problem.outlet_link] - problem.outlet_elevation_m) * problem.pa_per_m
