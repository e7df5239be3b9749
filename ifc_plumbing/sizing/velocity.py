"""Sizing by velocity: the smallest size within the limit, which is also where every other method starts."""

from ifc_plumbing.hydraulics.pipes import capacity
from ifc_plumbing.model.design import Plan, Problem
from ifc_plumbing.sizing.runs import Run, Runs


def size_by_velocity(runs: Runs) -> None:
    """Give each run the least size that the velocity limit and the code's minimum sizes allow."""
    problem, plan = runs.problem, runs.plan
    for link, bore_class_m, _ in problem.minimum_sizes:
        if run := runs.of_link[link]:
            run.raise_to(run.choices.first_of_class(bore_class_m), "minimum-size")
    known: dict[tuple[object, ...], int] = {}
    single = (plan.demand.outlets == 1).tolist()
    for run in runs.all:
        first = run.links[0]
        case = (run.choices, run.flow_m3_s, problem.links[first].service, single[first])
        if case not in known:
            known[case] = _slow_enough(problem, plan, run)
        run.raise_to(known[case], "velocity")
    runs.raise_feeders()
    for run in runs.all:
        run.least = run.chosen


def _slow_enough(problem: Problem, plan: Plan, run: Run) -> int:
    fits = (
        i for i, size in enumerate(run.choices.sizes) if run.flow_m3_s <= capacity(problem, plan, run.links[0], size)
    )
    return next(fits, len(run.choices.sizes) - 1)
