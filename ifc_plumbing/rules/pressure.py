"""Too little pressure, too much, and none that can be told."""

from collections.abc import Iterator

import numpy as np

from ifc_plumbing.equipment.budget import SLACK_PA, link_losses
from ifc_plumbing.model.design import Plan, Problem, Solution
from ifc_plumbing.model.findings import Flag, Phrase, Severity
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.rulebook import CUT_OFF, HIGH_PRESSURE, LOW_PRESSURE, UNKNOWN_PRESSURE, VACUUM
from ifc_plumbing.model.units import ATMOSPHERE
from ifc_plumbing.rules.fault import clause_of, elements_on, fixtures_at, for_worst, named, worst_first
from ifc_plumbing.rules.heads import Feed, best_pressures, feeds, locked_links

# The pipe that leaves a tank at its lowest water level is always a little under the atmosphere.
_VACUUM_PA = 5_000.0
_MORE_HEAD = {
    "main": Phrase("Check the supply pressure, or add a booster; `size` proposes one unless equipment is off."),
    "tank": Phrase("Raise the tank, or boost the outlets nearest to it."),
    "booster": Phrase("Raise the booster's set point, or take a larger pump."),
    "prv": Phrase("Raise the PRV's setting, or feed these outlets from before it."),
}
_LESS_HEAD = {
    "main": Phrase("Fit a PRV after the meter, or on the branches to the lower storeys."),
    "tank": Phrase("Fit PRVs on the branches that lie farthest below the tank."),
    "booster": Phrase("Lower the booster's set point, or fit PRVs on the branches to the lower storeys."),
    "prv": Phrase("Lower the PRV's setting, or split its zone."),
}


def low_pressure(problem: Problem, plan: Plan, solution: Solution) -> Iterator[Flag]:
    """Outlets that get too little: a finding for small pipes, for locked ones, and for each kind of weak feed."""
    short = worst_first(problem.required_pa - solution.residual_pa, SLACK_PA)
    if not short:
        return
    outlets, best, feed_at = problem.outlets, best_pressures(problem, plan, solution), feeds(problem, plan, solution)

    def cause_of(outlet: int) -> str:
        obstacle = best.obstacle(outlet, problem.required_pa[outlet])
        return feed_at[outlets[outlet].link].kind if obstacle == "head" else obstacle

    for cause, group in grouped(short, cause_of).items():
        worst, fixtures = group[0], fixtures_at(problem, group)
        got, limit = float(solution.residual_pa[worst]), float(problem.required_pa[worst])
        message, clause = _shortfall(problem, fixtures[0], limit)
        if cause in _MORE_HEAD:
            remedy = _lacking_head(problem, worst, feed_at[outlets[worst].link], limit - best.enlarged_pa[worst])
        else:
            remedy = _lost_in_pipes(problem, solution, worst, locks=cause == "locks")
        yield for_worst(LOW_PRESSURE, fixtures, message, remedy, clause=clause, value=got, limit=limit, cause=cause)


def _shortfall(problem: Problem, element: Element, limit: float) -> tuple[Phrase, str | None]:
    """The sentence on an outlet that gets too little, and the clause, unless the user or the model set its limit."""
    if limit in (problem.settings.limits.min_pressure_pa, element.fixture and element.fixture.min_pressure_pa):
        return Phrase("{name} gets {got:pressure}, and is to have {limit:pressure}."), None
    clause = clause_of(problem, LOW_PRESSURE.subject)
    return Phrase("{name} gets {got:pressure}; {clause} asks for {limit:pressure}.", clause=clause), clause


def _lacking_head(problem: Problem, outlet: int, feed: Feed, short_pa: float) -> Phrase:
    elevation_m = problem.outlets[outlet].elevation_m
    if feed.kind == "tank" or elevation_m <= feed.elevation_m:
        budget = Phrase("before any loss it has {left:pressure}", left=(feed.head_m - elevation_m) * problem.pa_per_m)
    else:
        budget = Phrase(
            "height alone takes {lift:pressure} of the {supply:pressure}",
            lift=(elevation_m - feed.elevation_m) * problem.pa_per_m,
            supply=(feed.head_m - feed.elevation_m) * problem.pa_per_m,
        )
    return Phrase(
        "No pipe size can fix this: {budget}, and with large pipes it is still {short:pressure} short. {way_out}",
        budget=budget,
        short=short_pa,
        way_out=_MORE_HEAD[feed.kind],
    )


def _lost_in_pipes(problem: Problem, solution: Solution, outlet: int, *, locks: bool) -> Phrase:
    on_the_way = problem.tree.leads_to([problem.outlets[outlet].link]) & (problem.bore_from >= 0)
    lost_pa = np.abs(link_losses(solution)) * problem.pa_per_m * on_the_way
    if locks:
        lost_pa *= locked_links(problem)
    pipe = problem.links[problem.bore_from[lost_pa.argmax()]].element
    if locks:
        remedy = Phrase(
            'Locked pipes on the way lose {lost:pressure}, most of all "{name}" ({id}). Unlock or enlarge them.'
        )
    else:
        remedy = Phrase('Larger pipes fix this: those on the way lose {lost:pressure}, most of all "{name}" ({id}).')
    return remedy.filled(lost=float(lost_pa.sum()), name=pipe.label, id=pipe.id)


def high_pressure(problem: Problem, plan: Plan, solution: Solution) -> Iterator[Flag]:
    limit, outlets = problem.max_static_pa, problem.outlets
    over = worst_first(solution.static_pa - limit, SLACK_PA)
    feed_at = feeds(problem, plan, solution, static=True) if over else []
    clause = None if problem.settings.limits.max_static_pa else clause_of(problem, HIGH_PRESSURE.subject)
    for cause, group in grouped(over, lambda outlet: feed_at[outlets[outlet].link].kind).items():
        fixtures, got = fixtures_at(problem, group), float(solution.static_pa[group[0]])
        message = Phrase("{name} stands at {got:pressure} when nothing runs; the limit is {limit:pressure}.")
        remedy = _LESS_HEAD[cause]
        yield for_worst(HIGH_PRESSURE, fixtures, message, remedy, clause=clause, value=got, limit=limit, cause=cause)


def vacuum(problem: Problem, plan: Plan, solution: Solution) -> Iterator[Flag]:
    """A high point on the way to outlets that otherwise pass. A pump's suction from a tank is judged by its NPSH."""
    pressure_pa = (solution.head_m - problem.elevation_m) * problem.pa_per_m
    if not (pressure_pa < -_VACUUM_PA).any():
        return
    passing = np.flatnonzero(solution.residual_pa >= problem.required_pa - SLACK_PA)
    judged = problem.tree.leads_to([problem.outlets[outlet].link for outlet in passing])
    suction = problem.tree.leads_to([device.link for device in plan.devices if device.adds_head])
    judged &= ~(suction & np.array([feed.kind == "tank" for feed in feeds(problem, plan, solution)]))
    if links := worst_first(-pressure_pa * judged, _VACUUM_PA):
        got = float(pressure_pa[links[0]])
        message = Phrase(
            "{name} is a high point under a vacuum, at {got:pressure}. The pressures beyond it rely on a siphon.",
            name=named(problem.links[links[0]].element),
        )
        remedy = Phrase("Route the pipe lower, or raise the pressure before it.")
        severity: Severity = "error" if got + ATMOSPHERE < problem.cold.vapour_pressure_pa else "warning"
        yield VACUUM.flag(elements_on(problem, links), message, remedy, severity=severity, value=got, limit=0.0)


def unknown_pressure(problem: Problem, solution: Solution) -> Iterator[Flag]:
    """Outlets whose pressure could not be computed, unless the solver's own finding says why."""
    explained = not solution.converged or any(flag.rule == CUT_OFF.id for flag in solution.flags)
    if not explained and (outlets := np.flatnonzero(np.isnan(solution.residual_pa)).tolist()):
        fixtures = fixtures_at(problem, outlets)
        message = Phrase("The pressure at {name} could not be computed, and is not checked.")
        remedy = Phrase("Give every pipe on the way a size, or let `size` choose them.")
        yield for_worst(UNKNOWN_PRESSURE, fixtures, message, remedy)
