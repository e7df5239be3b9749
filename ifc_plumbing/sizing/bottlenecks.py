"""Which pipes of a looped network win back the most missing pressure for the least pipe."""

import numpy as np
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import splu

from ifc_plumbing.model.design import Bools, Floats, Ints, Plan, Problem, Solution
from ifc_plumbing.sizing.needs import SLOWEST_M_S
from ifc_plumbing.sizing.runs import Run

Group = list[Run]  # runs that grow together

_NEAR_BEST = 0.3  # of the best gain for its cost; the others wait for the next round
_HELD_M = 1e-3


def worth_enlarging(
    problem: Problem, plan: Plan, solution: Solution, groups: list[Group], links: Ints, lacking_m: Floats
) -> list[Run]:
    """The runs to take one size up, for nodes at `links` that lack that much head."""
    lacking_m = np.maximum(np.nan_to_num(lacking_m), 0.0)
    if not lacking_m.any():
        return []
    blame, deepest = (_blame(problem, plan, solution, links, weights) for weights in (lacking_m > 0, lacking_m))
    loss_m = np.nan_to_num(np.abs(solution.friction_m + solution.fittings_m))
    # A link gains nothing by winning back more head than the nodes that it feeds lack.
    useful = np.minimum(blame * loss_m, 1.5 * deepest) * (np.abs(solution.velocity_m_s) > SLOWEST_M_S)
    sized = problem.bore_from >= 0
    by_pipe = np.bincount(problem.bore_from[sized], useful[sized], len(useful)).tolist()
    worth = [_worth(group, by_pipe) for group in groups]
    least = _NEAR_BEST * max(worth, default=0.0)
    return [run for group, value in zip(groups, worth, strict=True) if value > least for run in group]


def _worth(group: Group, useful_m: list[float]) -> float:
    gain = cost = 0.0
    for run in group:
        if run.chosen + 1 < len(run.choices.sizes):
            now, larger = run.size.inner_m, run.choices.sizes[run.chosen + 1].inner_m
            gain += sum(useful_m[link] for link in run.links) * (1 - (now / larger) ** 5)
            cost += max(run.length_m, 0.1) * (larger**1.5 - now**1.5)
    return gain / cost if cost > 0 else 0.0


def _blame(problem: Problem, plan: Plan, solution: Solution, links: Ints, weights: Floats | Bools) -> Floats:
    """Each link's share of the nodes' weights, passed upstream and divided as the arriving water is."""
    count, flow = len(problem.links), np.nan_to_num(solution.flow_m3_s)
    node = np.array([i if link.closes is None else link.closes for i, link in enumerate(problem.links)])
    fed = np.flatnonzero((problem.tree.parent >= 0) & (flow != 0))
    along, before = flow[fed] > 0, problem.tree.parent[fed]
    start, end = np.where(along, before, node[fed]), np.where(along, node[fed], before)
    share = np.abs(flow[fed]) / np.bincount(end, np.abs(flow[fed]), count)[end]
    # The trace that is lost keeps water that circles through a pump from making the system singular.
    passed = share * ~_holds_head(problem, plan, solution)[fed] * (1 - 1e-9)
    upstream = csc_array(eye_array(count) - csc_array((passed, (start, end)), shape=(count, count)))
    blame = np.zeros(count)
    blame[fed] = share * splu(upstream).solve(np.bincount(node[links], weights, count).astype(float))[end]
    return blame


def _holds_head(problem: Problem, plan: Plan, solution: Solution) -> Bools:
    """Which links have a tank, PRV or booster that gives the same head whatever is won before it."""
    holds = np.zeros(len(problem.links), dtype=bool)
    for device, (inlet_m, outlet_m) in zip(plan.devices, solution.device_heads_m, strict=True):
        control = device.head_control(problem, abs(float(solution.flow_m3_s[device.link])))
        throttles = device.reduces_pressure and outlet_m < inlet_m + control.gain_m - _HELD_M
        holds[device.link] |= throttles or abs(outlet_m - control.ceiling_m) < _HELD_M
    return holds
