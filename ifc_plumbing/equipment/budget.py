"""The head that each part of a network needs and the head that it may bear, before its pipes have their last size."""

from math import inf
from typing import NamedTuple

import numpy as np

from ifc_plumbing.equipment.proposals import stated
from ifc_plumbing.hydraulics.branches import head_controls
from ifc_plumbing.hydraulics.losses import Losses, PipeLosses
from ifc_plumbing.model.design import Device, Floats, Plan, Problem, Solution
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.sizing.runs import find_runs
from ifc_plumbing.sizing.uniform_friction import CUSTOMARY_RATE_PA_M, size_by_friction
from ifc_plumbing.sizing.velocity import size_by_velocity

SLACK_PA = 1.0  # a limit missed by less than this is met


class HeadsNeeded(NamedTuple):
    """The least heads that keep every outlet, tank and pump suction beyond supplied."""

    at_start: list[float]  # by link, after its devices
    after_device: dict[Device, float]


def link_losses(found: Solution | Losses) -> Floats:
    return np.nan_to_num(found.friction_m + found.fittings_m)


def reference_losses(problem: Problem, plan: Plan, notes: Notes) -> Floats:
    """Each link's loss in the sizes that an engineer takes where pressure is to be had for the asking."""
    given = problem.settings.equipment.friction_rate_pa_m or problem.settings.limits.friction_rate_pa_m
    reason = Phrase("Booster set points and pressure zones leave the pipes this much friction.")
    runs = find_runs(problem, plan)
    size_by_velocity(runs)
    size_by_friction(runs, stated(notes, "friction_rate", given, CUSTOMARY_RATE_PA_M, "gradient", reason))
    return link_losses(PipeLosses(problem, runs.sized_plan()).at(plan.demand.flow_m3_s))


def starved_outlets(problem: Problem, solution: Solution) -> list[int]:
    return list(map(int, np.flatnonzero(solution.residual_pa < problem.required_pa - SLACK_PA)))


def overpressed_outlets(problem: Problem, solution: Solution) -> list[int]:
    return list(map(int, np.flatnonzero(solution.static_pa > problem.max_static_pa + SLACK_PA)))


def starved_inlets(problem: Problem, plan: Plan, solution: Solution) -> dict[Device, float]:
    """The tanks and pumps that get less than they need, with the pressure that they do get."""
    heads = zip(plan.devices, solution.device_heads_m, strict=True)
    got = {device: device.pressure_at(problem, inlet_m) for device, (inlet_m, _) in heads}
    return {one: pa for one, pa in got.items() if one.min_inlet_pa is not None and pa < one.min_inlet_pa - SLACK_PA}


def heads_needed(problem: Problem, plan: Plan, loss_m: Floats) -> HeadsNeeded:
    at_node = [-inf] * len(loss_m)
    for outlet, head in zip(problem.outlets, problem.required_head_m.tolist(), strict=True):
        at_node[outlet.link] = max(at_node[outlet.link], head)
    controls = head_controls(problem, plan, plan.demand.flow_m3_s)
    parents, losses, elevations = problem.tree.parents, loss_m.tolist(), problem.elevation_m.tolist()
    found = HeadsNeeded([-inf] * len(losses), {})
    for link in range(len(losses) - 1, -1, -1):
        # On its way, water must also get over every high point without a vacuum.
        at_end = elevations[link] if -inf < at_node[link] < elevations[link] else at_node[link]
        head = found.at_start[link] = at_end + losses[link]
        for index, control in reversed(controls[link]) if link in controls else ():
            device = plan.devices[index]
            found.after_device[device] = head
            gain = inf if device.adds_head and not device.curve else control.gain_m
            head = max(min(head, control.ceiling_m) - gain, control.least_inlet_m)
        if parents[link] >= 0 and head > at_node[parents[link]]:
            at_node[parents[link]] = head
    return found
