"""Sizing where there are loops. It is a heuristic: sizes decide the flows, so no size can be proved the best.

Pipes get first sizes for the flows of a trial. Then the network is solved and enlarged in turn, until every velocity
and every pressure that can be had is within its limit. In a building each ring or grid has one size throughout, so
that it can feed every branch from either side.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ifc_plumbing.hydraulics.loops.sharing import divide_flows, find_blocks
from ifc_plumbing.hydraulics.loops.solution import HAIRLINE_M, solve_loops
from ifc_plumbing.hydraulics.pipes import capacity, velocity_limit
from ifc_plumbing.model.design import Bools, Building, Plan, Problem, SiteMain, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.rulebook import LOOPED_SIZING
from ifc_plumbing.sizing.bottlenecks import Group, worth_enlarging
from ifc_plumbing.sizing.needs import Needs, largest_sizes, stated_needs
from ifc_plumbing.sizing.runs import Run, Runs, find_runs
from ifc_plumbing.sizing.velocity import size_by_velocity

_MOST_ROUNDS = 150
_TRIAL_M_S = 1.0
_FASTEST_AS_MODELLED_M_S = 20.0  # beyond this the file's diameters are placeholders


def size_rings(problem: Building, plan: Plan, size_branches: Callable[[Problem, Plan], Plan]) -> Plan:
    """Size a building that has loops. `size_branches` is the chosen method, which gives the first sizes."""
    plan = divide_flows(problem, _in_trial_sizes(problem, plan))
    first = size_branches(problem, plan.at_flows(np.abs(plan.demand.flow_m3_s)))
    runs = find_runs(problem, replace(first, demand=plan.demand))
    runs.notes.add(*first.sizing.notes, *_heuristic(problem))
    size_by_velocity(runs)
    for run in runs.all:
        link = run.links[0]
        run.raise_to(run.choices.sizes.index(first.sizes[link] or run.size), first.governed_by[link] or "run")
    return divide_flows(problem, _enlarge(runs, _rings(runs)))


def size_mains(site: SiteMain, modelled: Plan) -> Plan:
    """Size for the demand at time zero. The file's sizes give the first flows, as they decide what its pumps do."""
    plan, before = modelled, solve_loops(site, modelled, static=False)
    unbuilt = np.isnan(before.head_m).any() and any(size and size.inner_m < HAIRLINE_M for size in modelled.sizes)
    if unbuilt or not np.abs(before.velocity_m_s).max(initial=0.0) < _FASTEST_AS_MODELLED_M_S:
        plan = _in_trial_sizes(site, modelled)
    runs = _running(site, plan, before if plan is modelled else solve_loops(site, plan, static=False))
    size_by_velocity(runs)
    sized = _enlarge(runs, []).noting(*_heuristic(site))
    if _faults(site, sized, solve_loops(site, sized, static=False)) <= _faults(site, modelled, before):
        return sized
    message = Phrase("The file's sizes are kept, since the best sizes found break more limits than they do.")
    remedy = Phrase("Lock the mains that are built under [[lock]], so that only the others are sized.")
    kept = replace(modelled, governed_by=tuple(reason and "modelled" for reason in sized.governed_by))
    return kept.noting(*_heuristic(site), LOOPED_SIZING.flag([], message, remedy, severity="warning"))


def enlarge_mains(site: SiteMain, plan: Plan, reason: str) -> Plan:
    """Enlarge sized mains until they serve the plan's demand as well. No pipe gets smaller."""
    runs = _running(site, plan, solve_loops(site, plan, static=False))
    for run in runs.all:
        bore_m = (plan.sizes[run.links[0]] or run.size).inner_m
        run.chosen = max(bisect_right(run.choices.sizes, bore_m, key=lambda size: size.inner_m) - 1, 0)
        run.feeder = None
    sizes, governed_by = list(plan.sizes), list(plan.governed_by)
    for link, (size, before) in enumerate(zip(_enlarge(runs, []).sizes, plan.sizes, strict=True)):
        if size and before and size.inner_m > before.inner_m:
            sizes[link], governed_by[link] = size, reason
    return replace(plan, sizes=tuple(sizes), governed_by=tuple(governed_by))


def _running(site: SiteMain, plan: Plan, solution: Solution) -> Runs:
    """The runs of a site main, with their solved flows. A pipe that stands idle, as at a resting pump, is in none."""
    flows = np.nan_to_num(solution.flow_m3_s)
    runs = find_runs(replace(site, looped=site.looped & (flows != 0)), plan.at_flows(flows))
    return replace(runs, problem=site, plan=plan)


def _in_trial_sizes(problem: Problem, plan: Plan) -> Plan:
    """One generous size everywhere, so that the outcome does not hang on the sizes modelled."""
    runs = find_runs(problem, plan)
    bore = math.sqrt(max((run.flow_m3_s for run in runs.all), default=0.0) / (math.pi / 4 * _TRIAL_M_S))
    for run in runs.all:
        run.chosen = run.choices.first_of_class(bore)
    return runs.sized_plan()


def _rings(runs: Runs) -> list[Group]:
    """The runs of each looped block. Those at its entry are put under the rule on feeders."""
    problem, plan, rings = runs.problem, runs.plan, defaultdict(list)
    block = find_blocks(problem)
    tanks = {device.link for device in plan.devices if device.open_to_air}
    for run in runs.all:
        if problem.looped[entry := run.links[0]] and not run.locked:
            rings[block[entry]].append(run)
            entry = problem.tree.parent[entry]
            while entry >= 0 and problem.bore_from[entry] != entry and entry not in tanks:
                entry = problem.tree.parent[entry]
            if entry >= 0 and not problem.looped[entry] and entry not in tanks:
                run.feeder = runs.of_link[entry]
    return list(rings.values())


def _enlarge(runs: Runs, rings: list[Group]) -> Plan:
    problem, needs = runs.problem, stated_needs(runs.problem, runs.plan)
    in_rings = {run.number for ring in rings for run in ring}
    groups = rings + [[run] for run in runs.all if run.number not in in_rings and not run.locked]
    plan = _levelled(runs, rings)
    within_reach = _within_reach(runs, rings, needs)
    # Between two water levels a larger pipe only runs faster, so no pipe grows past what all the demand would need.
    most_m3_s = 1.5 * np.abs(plan.demand.flow_m3_s[problem.tree.parent < 0]).sum()
    for _ in range(_MOST_ROUNDS):
        solution = solve_loops(problem, plan, static=False)
        if not solution.converged:
            break
        lacking_m = np.where(within_reach, needs.head_m - solution.head_m[needs.links], 0.0)
        if fast := [run for run in runs.all if _gains_by_slowing(problem, plan, run, solution, most_m3_s)]:
            chosen, reason = fast, "velocity"
        else:
            chosen, reason = worth_enlarging(problem, plan, solution, groups, needs.links, lacking_m), "pressure"
        before = [run.chosen for run in runs.all]
        for run in chosen:
            run.raise_to(min(run.chosen + 1, len(run.choices.sizes) - 1), reason)
            run.least = run.chosen if fast else run.least
        plan = _levelled(runs, rings)
        if before == [run.chosen for run in runs.all]:
            break
    return plan


def _levelled(runs: Runs, rings: list[Group]) -> Plan:
    """Give each ring one size and each feeder enough. Returns the plan in those sizes."""
    for _ in range(len(rings) + 1):  # a ring may feed a ring
        before = [run.chosen for run in runs.all]
        runs.settle()
        for ring in rings:
            widest = max(ring, key=lambda run: run.size.bore_class_m)
            for run in ring:
                same = run.choices is widest.choices
                run.raise_to(widest.chosen if same else run.choices.first_of_class(widest.size.bore_class_m), "ring")
                run.least = run.chosen
        if before == [run.chosen for run in runs.all]:
            break
    runs.settle()
    return runs.sized_plan()


def _within_reach(runs: Runs, rings: list[Group], needs: Needs) -> Bools:
    """The needs that the largest sensible sizes would meet. Nothing is enlarged for the others."""
    trial = runs.copy()
    for run, index in zip(trial.all, largest_sizes(runs), strict=True):
        run.chosen = index
    largest = _levelled(trial, [[trial.all[run.number] for run in ring] for ring in rings])
    return np.asarray(solve_loops(runs.problem, largest, static=False).head_m[needs.links] >= needs.head_m)


def _gains_by_slowing(problem: Problem, plan: Plan, run: Run, solution: Solution, most_m3_s: float) -> bool:
    carried = capacity(problem, plan, run.links[0], run.size)
    flow = max(abs(solution.flow_m3_s[link]) for link in run.links)
    return carried < min(flow, max(most_m3_s, 1.5 * run.flow_m3_s)) and run.chosen + 1 < len(run.choices.sizes)


def _faults(problem: Problem, plan: Plan, solution: Solution) -> tuple[int, int]:
    """How many outlets lack pressure, and how many pipes run too fast."""
    limits = {link: velocity_limit(problem, plan, link, size) for link, size in enumerate(plan.sizes) if size}
    fast = sum(not abs(solution.velocity_m_s[link]) <= limit for link, limit in limits.items())
    return int((~(solution.residual_pa >= problem.required_pa)).sum()), fast


def _heuristic(problem: Problem) -> Iterator[Flag]:
    if problem.looped.any():
        message = Phrase(
            "Pipes in loops are sized by a heuristic: they are enlarged until the limits hold, "
            "which proves neither the least size nor the least cost."
        )
        yield LOOPED_SIZING.flag([problem.links[int(problem.looped.argmax())].element.id], message)
