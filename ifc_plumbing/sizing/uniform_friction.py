"""Sizing by uniform friction loss: the pressure left for friction, spread evenly along the way to the worst outlet."""

import numpy as np

from ifc_plumbing.hydraulics.branches import carry_heads, outlet_pressures
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.model.design import Floats, Ints, Plan, Problem
from ifc_plumbing.model.units import FOOT, PSI
from ifc_plumbing.sizing.runs import Run, Runs

# Below this rate every pipe would grow for the sake of one outlet; the repair enlarges only those that help it.
LOWEST_RATE_PA_M = 1 * PSI / (100 * FOOT)
# Where height alone defeats an outlet there is no rate to work out, and pipes get ordinary sizes.
CUSTOMARY_RATE_PA_M = 4 * PSI / (100 * FOOT)
FIXTURE_BRANCH_M = 25 * FOOT


def friction_rate(available_pa: float | Floats, length_m: float | Floats, allowance: float) -> Floats:
    """Pressure left for friction over the developed length and its allowance for fittings, in Pa/m.

    >>> round(float(friction_rate(31.34 * PSI, 250 * FOOT, 0.25)) * 100 * FOOT / PSI, 2)   # psi/100 ft
    10.03
    """
    return np.asarray(available_pa / (np.maximum(length_m, 1e-3) * (1 + allowance)))


def size_by_friction(runs: Runs, rate_pa_m: float | None = None) -> float | None:
    """Raise each run until it loses no more than that rate, or else its zone's. Returns the lowest rate allowed."""
    problem, plan = runs.problem, runs.plan
    rate_pa_m = rate_pa_m or problem.settings.limits.friction_rate_pa_m
    rates = np.full(len(problem.links), rate_pa_m) if rate_pa_m else _rates(problem, plan)
    to_come = _fixture_branch_lengths(problem, plan)
    sized = [run for run in runs.all if not run.locked and to_come[run.links[0]] > FIXTURE_BRANCH_M + 1e-6]
    used = rates[[run.links[0] for run in runs.all]]
    losses = PipeLosses(problem, plan)
    while sized:
        sized = _too_steep(sized, losses, rates / problem.pa_per_m)
        for run in sized:
            run.raise_to(run.chosen + 1, "friction")
    runs.settle()
    return float(used.min()) if np.isfinite(used).any() else None


def _too_steep(runs: list[Run], losses: PipeLosses, gradients: Floats) -> list[Run]:
    links = np.array([run.links[0] for run in runs], dtype=np.intp)
    flows, bores = np.array([run.flow_m3_s for run in runs]), np.array([run.size.inner_m for run in runs])
    steep = losses.gradient(flows, bores, links) > gradients[links] * (1 + 1e-9)
    return [
        run for run, too in zip(runs, steep.tolist(), strict=True) if too and run.chosen + 1 < len(run.choices.sizes)
    ]


def _rates(problem: Problem, plan: Plan) -> Floats:
    """The friction rate of each link's zone. A zone starts at a source, a tank or a booster with a set point."""
    count = len(problem.links)
    zone, travelled = pressure_zones(problem, plan)
    frictionless = carry_heads(problem, plan, np.zeros(count), plan.demand.flow_m3_s)
    at = problem.outlet_link.tolist()
    available = (outlet_pressures(problem, frictionless.head_m) - problem.required_pa).tolist()
    for device, (inlet_m, _) in zip(plan.devices, frictionless.device_heads_m, strict=True):
        before = int(problem.tree.parent[device.link])
        if device.min_inlet_pa is not None and before >= 0:
            at.append(before)
            available.append((inlet_m - problem.elevation_m[before]) * problem.pa_per_m - device.min_inlet_pa)
    each = friction_rate(np.array(available), travelled[at], problem.fitting_allowance)
    rates = np.full(count, np.inf)
    np.minimum.at(rates, zone[at], np.where(each > 0, np.maximum(each, LOWEST_RATE_PA_M), CUSTOMARY_RATE_PA_M))
    return np.asarray(rates[zone])


def pressure_zones(problem: Problem, plan: Plan) -> tuple[Ints, Floats]:
    """For each link, the link at which its zone starts, and the length of pipe from there to its node."""
    starts = {one.link for one in plan.devices if one.open_to_air or (one.adds_head and one.setting_pa is not None)}
    zone, travelled = list(range(len(problem.links))), problem.length_m.tolist()
    for link, parent in enumerate(problem.tree.parents):
        if parent >= 0 and link not in starts:
            zone[link] = zone[parent]
            travelled[link] += travelled[parent]
    return np.array(zone, dtype=np.intp), np.array(travelled)


def _fixture_branch_lengths(problem: Problem, plan: Plan) -> list[float]:
    """By link: the pipe from its start to the one outlet that it feeds, which may keep its connection size for
    25 ft. Infinite for a link that feeds more, or a main."""
    demand = plan.demand
    branch = (demand.outlets == 1) & (demand.continuous_m3_s == 0) & ~problem.looped
    to_outlet_m = problem.tree.sum_downstream(problem.length_m * (demand.outlets > 0))
    lengths: list[float] = np.where(branch, to_outlet_m, np.inf).tolist()
    return lengths
