"""Pipes that have no size, or the wrong one."""

from collections.abc import Iterator

import numpy as np

from ifc_plumbing.catalog.sizes import inch_text
from ifc_plumbing.equipment.budget import starved_outlets
from ifc_plumbing.model.design import Bools, Building, Plan, Problem, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.pipework import PipeSize
from ifc_plumbing.model.rulebook import LARGER_THAN_FEEDER, MINIMUM_SIZE, MISSING_SIZE, OVERSIZED, UNDERSIZED
from ifc_plumbing.model.units import INCH
from ifc_plumbing.rules.fault import by_place, clause_of, elements_on, for_worst, named
from ifc_plumbing.rules.heads import best_pressures, locked_links
from ifc_plumbing.rules.velocity import ROUNDING_M_S, pipe_speeds, slow_enough, speed_limits
from ifc_plumbing.sizing import size_pipes
from ifc_plumbing.sizing.runs import CLASS_TOLERANCE

_OVERSIZED_STEPS = 2  # one size over is a designer's margin
_USUAL_LEAST_M = 0.5 * INCH * CLASS_TOLERANCE  # a code may allow less than 1/2", but nobody is faulted for that size

Change = tuple[int, PipeSize, PipeSize]  # a link, the size that it has, and the size that it should have


def missing_size(problem: Problem, plan: Plan) -> Iterator[Flag]:
    """Pipes that carry water and have no size. `statements.idle_without_size` finds those that carry none."""
    carrying = np.flatnonzero((plan.demand.outlets > 0) | problem.looped).tolist()
    links = problem.links
    if bare := [link for link in carrying if links[link].kind == "pipe" and plan.sizes[link] is None]:
        pipes = elements_on(problem, bare)
        message = Phrase("{name} has no size, so its loss is unknown.")
        remedy = Phrase("Give the size in the model, or let `size` choose it.")
        yield for_worst(MISSING_SIZE, pipes, message, remedy)


def _under_minimum(problem: Problem, plan: Plan) -> list[tuple[int, PipeSize, float, str]]:
    """Each link whose size is below a minimum of the code, with that size, the minimum and its clause's key."""
    return [
        (owner, size, least_m, key)
        for link, least_m, key in problem.minimum_sizes
        if (owner := int(problem.bore_from[link])) >= 0
        and (size := plan.sizes[owner])
        and size.bore_class_m * CLASS_TOLERANCE < least_m
    ]


def minimum_size(problem: Problem, plan: Plan, *, locked_only: bool) -> Iterator[Flag]:
    """The pipe to each fixture, and the one from the main."""
    under, locked = _under_minimum(problem, plan), locked_links(problem)
    for cause in ("min-size", "min-service"):
        if group := [each for each in under if each[3] == cause and (locked[each[0]] or not locked_only)]:
            link, size, limit, _ = min(group, key=lambda each: each[1].bore_class_m / each[2])
            pipes, clause = elements_on(problem, [link, *(each[0] for each in group)]), clause_of(problem, cause)
            message = Phrase(
                "{name} is {size}; for what it serves, {clause} asks for the bore of {limit} at least.",
                size=size.nominal,
                clause=clause,
                limit=inch_text(round(limit / INCH, 3)),
            )
            remedy = Phrase("Its size is locked. Unlock or enlarge it.") if locked[link] else Phrase("Enlarge it.")
            got = size.bore_class_m
            yield for_worst(MINIMUM_SIZE, pipes, message, remedy, clause=clause, value=got, limit=limit, cause=cause)


def larger_than_feeder(problem: Problem, plan: Plan, *, locked_only: bool) -> Iterator[Flag]:
    """A tank or a pump starts afresh, and in a loop no pipe is the feeder."""
    links, locked, faults = problem.links, locked_links(problem), {}
    afresh = {device.link for device in plan.devices if device.sets_head}
    last_pipe: list[int] = []
    for index, link in enumerate(links):
        feeder = -1 if link.parent < 0 or index in afresh or problem.looped[index] else last_pipe[link.parent]
        last_pipe.append(index if link.kind == "pipe" and not problem.looped[index] else feeder)
        size, before = plan.sizes[index], plan.sizes[feeder]
        if feeder < 0 or link.kind != "pipe" or not (size and before and plan.demand.outlets[index]):
            continue
        if size.bore_class_m > before.bore_class_m * CLASS_TOLERANCE and size.inner_m > before.inner_m:
            message = Phrase(
                '{name} is {size}, and "{feeder}", which feeds it, only {feeder_size}.',
                name=named(link.element),
                size=size.nominal,
                feeder=links[feeder].element.label,
                feeder_size=before.nominal,
            )
            remedy = Phrase("Enlarge the feeder, or reduce the pipe after it. A size that is locked stays as it is.")
            pipes = elements_on(problem, [index, feeder])
            if not locked_only or locked[feeder] or locked[index]:
                faults[feeder] = LARGER_THAN_FEEDER.flag(
                    pipes, message, remedy, value=size.inner_m, limit=before.inner_m
                )
    yield from by_place(list(faults.values()))


def resized(problem: Building, plan: Plan) -> list[Change]:
    """The pipes to which `size` gives another size, with the model's own devices. No pipe of a ring is made less."""
    trial = size_pipes(problem, plan)
    return [
        (index, has, needs)
        for index, (link, has, needs) in enumerate(zip(problem.links, plan.sizes, trial.sizes, strict=True))
        if link.kind == "pipe" and has and needs and has != needs
        if needs.inner_m > has.inner_m or not problem.looped[index]
    ]


def could_shrink(plan: Plan, changes: list[Change]) -> Bools:
    smaller = [
        link for link, has, needs in changes if needs.inner_m < has.inner_m and has.bore_class_m > _USUAL_LEAST_M
    ]
    return np.isin(np.arange(len(plan.sizes)), smaller)


def _to_enlarge(problem: Problem, plan: Plan, solution: Solution, changes: list[Change]) -> list[Change]:
    """The enlargements that cure a fault. Where the head itself is short the cure is a pump, not huge pipes."""
    failing = pipe_speeds(problem, solution) / speed_limits(problem, plan) - 1 > ROUNDING_M_S
    if starved := starved_outlets(problem, solution):
        best = best_pressures(problem, plan, solution)
        if any(best.obstacle(outlet, problem.required_pa[outlet]) == "head" for outlet in starved):
            flows = solution.flow_m3_s
            return [
                (link, has, slow_enough(problem, plan, link, flows[link]) or needs)
                for link, has, needs in changes
                if failing[link]
            ]
        failing |= problem.tree.leads_to([problem.outlets[outlet].link for outlet in starved])
    return [change for change in changes if failing[change[0]]]


def undersized(problem: Problem, plan: Plan, solution: Solution, changes: list[Change]) -> Iterator[Flag]:
    """The pipes to enlarge so that velocities and pressures pass. Under a code's tables, the table is the limit."""
    by_table = problem.settings.method == "code-table"
    larger = [(link, has, needs) for link, has, needs in changes if needs.inner_m > has.inner_m]
    if small := larger if by_table else _to_enlarge(problem, plan, solution, larger):
        small.sort(key=lambda change: change[1].inner_m / change[2].inner_m)
        pipes, (_, has, needs) = elements_on(problem, [change[0] for change in small]), small[0]
        message = Phrase("{name} is {has}, and needs to be {needs}.", has=has.nominal, needs=needs.nominal)
        table = problem.code.size_table
        clause, remedy = table.clause if table and by_table else None, Phrase("`size` gives the size of each.")
        yield for_worst(UNDERSIZED, pipes, message, remedy, clause=clause, value=has.inner_m, limit=needs.inner_m)


def oversized(problem: Problem, plan: Plan, changes: list[Change]) -> Iterator[Flag]:
    def steps(change: Change) -> int:
        link, has, needs = change
        material = plan.materials[link]
        usual = (size for size in material.sizes if size.bore_class_m > _USUAL_LEAST_M) if material else ()
        return sum(needs.inner_m < size.inner_m <= has.inner_m for size in usual)

    if large := sorted((change for change in changes if steps(change) >= _OVERSIZED_STEPS), key=steps, reverse=True):
        pipes, (_, has, needs) = elements_on(problem, [change[0] for change in large]), large[0]
        message = Phrase("{name} is {has}, where {needs} would do.", has=has.nominal, needs=needs.nominal)
        remedy = Phrase("A smaller pipe costs less and holds less standing water. `size` gives the size of each.")
        yield for_worst(OVERSIZED, pipes, message, remedy, value=has.inner_m, limit=needs.inner_m)
