"""The heads that sizing must keep, and which of them larger pipes can give."""

import math
from typing import NamedTuple

import numpy as np

from ifc_plumbing.hydraulics.branches import carry_heads, head_controls
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.model.design import Floats, Ints, Plan, Problem
from ifc_plumbing.sizing.runs import Runs

# Slower than this a pipe loses next to nothing, and its water goes stale: a larger one is no remedy.
SLOWEST_M_S = 0.3
MARGIN_M = 1e-6
_HIGH_POINT_RESERVE_M = 1.0


class Needs(NamedTuple):
    links: Ints
    head_m: Floats


def heads_with(runs: Runs, losses: PipeLosses, indices: list[int]) -> Floats:
    """The head at each node if the runs took those of their choices."""
    problem, plan = runs.problem, runs.plan
    sizes = list(plan.sizes)
    for run, index in zip(runs.all, indices, strict=True):
        for link in run.links:
            sizes[link] = run.choices.sizes[index]
    lost = losses.at(plan.demand.flow_m3_s, losses.bores_with(sizes))
    return carry_heads(problem, plan, lost.friction_m + lost.fittings_m, plan.demand.flow_m3_s).head_m


def largest_sizes(runs: Runs, slowest_m_s: float = SLOWEST_M_S) -> list[int]:
    """Each run's largest sensible size: the first in which water is that slow, and none above its feeder's."""
    largest = []
    for run in runs.all:
        sizes, index = run.choices.sizes, run.chosen
        while index + 1 < len(sizes) and run.flow_m3_s > slowest_m_s * math.pi / 4 * sizes[index].inner_m ** 2:
            index += 1
        largest.append(index)
    for run in reversed(runs.all):
        if run.feeder:
            feeder = run.feeder.number
            largest[feeder] = max(largest[feeder], run.feeder_for(largest[run.number]))
    for run in runs.all:
        if run.feeder:
            largest[run.number] = min(largest[run.number], run.largest_under(largest[run.feeder.number]))
    return largest


def stated_needs(problem: Problem, plan: Plan) -> Needs:
    """The heads that the outlets need, and those that devices need at their inlets."""
    links, heads = problem.outlet_link.tolist(), problem.required_head_m.tolist()
    for controls in head_controls(problem, plan, plan.demand.flow_m3_s).values():
        if needy := [plan.devices[index] for index, control in controls if math.isfinite(control.least_inlet_m)]:
            need = np.array([-np.inf])
            for _, control in reversed(controls):
                need = np.maximum(control.inlet_for(need), control.least_inlet_m)
            inlets = list(dict.fromkeys(link for device in needy for link in device.inlets(problem)))
            links += inlets
            heads += [float(need[0])] * len(inlets)
    return Needs(np.array(links, dtype=np.intp), np.array(heads))


def unmet_needs(problem: Problem, needs: Needs, head_m: Floats, best_m: Floats) -> dict[int, float]:
    """The head wanted at each node that lacks it and could have it. No high point on the way may draw a vacuum."""
    reachable = best_m[needs.links] >= needs.head_m + 2 * MARGIN_M
    wanted = np.full(len(head_m), -np.inf)
    np.maximum.at(wanted, needs.links[reachable], needs.head_m[reachable])
    on_the_way = problem.tree.leads_to(needs.links[reachable]) & (best_m > problem.elevation_m + _HIGH_POINT_RESERVE_M)
    wanted = np.where(on_the_way, np.maximum(wanted, problem.elevation_m), wanted)
    return {int(link): float(wanted[link]) + MARGIN_M for link in np.flatnonzero(head_m < wanted)}
