"""Water that runs too fast or too slowly."""

from collections.abc import Iterator

import numpy as np

from ifc_plumbing.hydraulics.pipes import capacity, velocity_limit
from ifc_plumbing.model.design import Bools, Floats, Plan, Problem, Solution
from ifc_plumbing.model.findings import Flag, Phrase, Severity
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.pipework import PipeSize
from ifc_plumbing.model.rulebook import HIGH_VELOCITY, LOW_VELOCITY
from ifc_plumbing.rules.fault import clause_of, elements_on, for_worst, worst_first
from ifc_plumbing.rules.heads import locked_links

ROUNDING_M_S = 1e-4
_STALE_M_S = 0.15  # our own figure


def pipe_speeds(problem: Problem, solution: Solution) -> Floats:
    """The speed of the water in each link; NaN for all but pipes."""
    return np.where([link.kind == "pipe" for link in problem.links], np.abs(solution.velocity_m_s), np.nan)


def speed_limits(problem: Problem, plan: Plan) -> Floats:
    return np.array([velocity_limit(problem, plan, i, size) if size else np.nan for i, size in enumerate(plan.sizes)])


def slow_enough(problem: Problem, plan: Plan, link: int, flow_m3_s: float) -> PipeSize | None:
    """The smallest size of the link's material that carries the flow within its limit."""
    sizes = material.sizes if (material := plan.materials[link]) else ()
    return next((size for size in sizes if abs(flow_m3_s) <= capacity(problem, plan, link, size)), None)


def high_velocity(problem: Problem, plan: Plan, solution: Solution) -> Iterator[Flag]:
    """Pipes that run too fast, by service and for locked ones. A return's flow is our estimate, so it only warns."""
    speeds, limits, links = pipe_speeds(problem, solution), speed_limits(problem, plan), problem.links
    fast = worst_first(speeds / limits - 1, ROUNDING_M_S)
    locked = locked_links(problem).tolist()
    for cause, group in grouped(fast, lambda link: _cause(links[link].service, locked[link])).items():
        worst, pipes = group[0], elements_on(problem, group)
        got, limit = float(speeds[worst]), float(limits[worst])
        message = Phrase("Water runs at {got:velocity} in {name}; the limit is {limit:velocity}.")
        remedy = _slowing(slow_enough(problem, plan, worst, solution.flow_m3_s[worst]), locked[worst])
        severity: Severity = "warning" if cause == "return" else "error"
        clause = _source_of(problem, plan, worst, limit)
        yield for_worst(
            HIGH_VELOCITY, pipes, message, remedy, severity=severity, clause=clause, value=got, limit=limit, cause=cause
        )


def _cause(service: str, locked: bool) -> str:
    return "locked" if locked and service != "return" else service


def _slowing(size: PipeSize | None, locked: bool) -> Phrase:
    if size is None:
        return Phrase("No size of this material is large enough. Choose another, or share the flow between two pipes.")
    if locked:
        return Phrase("Its size is locked. Unlock it, or make it {size} at least.", size=size.nominal)
    return Phrase("Make it {size} at least.", size=size.nominal)


def _source_of(problem: Problem, plan: Plan, link: int, limit: float) -> str | None:
    """Where a velocity limit comes from; None for one that the user has set."""
    user = problem.settings.limits
    if limit in (user.cold_velocity_m_s, user.hot_velocity_m_s, user.return_velocity_m_s, user.fixture_velocity_m_s):
        return None
    if problem.links[link].service == "return":
        return "ASPE"
    coded = (problem.code.max_plastic_velocity_m_s, *(speed for _, speed in problem.code.max_velocity))
    material = plan.materials[link]
    return clause_of(problem, HIGH_VELOCITY.subject) if limit in coded or material is None else material.name


def low_velocity(problem: Problem, solution: Solution, could_shrink: Bools) -> Iterator[Flag]:
    """Pipes that run too slowly where a smaller one would do. Under a code with no least velocity it is a note."""
    coded, speeds = problem.code.min_velocity_m_s, pipe_speeds(problem, solution)
    limit = coded or _STALE_M_S
    if slow := worst_first((limit - speeds) * could_shrink, ROUNDING_M_S):
        pipes, got = elements_on(problem, slow), float(speeds[slow[0]])
        message = Phrase(
            "Even at the peak, water runs at only {got:velocity} in {name}; it should reach {limit:velocity}."
        )
        remedy = Phrase("Take a smaller pipe, so that sediment is carried off and the water stays fresh.")
        severity: Severity = "warning" if coded else "info"
        clause = clause_of(problem, LOW_VELOCITY.subject) if coded else None
        yield for_worst(LOW_VELOCITY, pipes, message, remedy, severity=severity, clause=clause, value=got, limit=limit)
