"""The rule set for site mains: the limits of AWWA M31 and the Ten States Standards."""

from collections.abc import Iterator

import numpy as np

from ifc_plumbing.catalog.site import site_rules
from ifc_plumbing.equipment.budget import SLACK_PA
from ifc_plumbing.model.design import Plan, Problem, SiteMain, Solution
from ifc_plumbing.model.findings import Flag, Note, Phrase, Scope, Severity
from ifc_plumbing.model.rulebook import (
    EPANET_OPTION,
    HIGH_PRESSURE,
    HIGH_VELOCITY,
    LOW_PRESSURE,
    LOW_VELOCITY,
    PUMP_OVERRUN,
    SERVICE_PRESSURE,
)
from ifc_plumbing.rules.fault import elements_on, fixtures_at, worst_first
from ifc_plumbing.rules.velocity import ROUNDING_M_S, pipe_speeds

_AWWA = "AWWA M31"


def site_limits(problem: Problem, plan: Plan, solution: Solution) -> list[Note]:
    return [
        Scope.SITE_RULES,
        *_low_pressure(problem, solution),
        *_service_pressure(problem, solution, problem.settings.audit.storeys),
        *_high_pressure(problem, solution),
        *_high_velocity(problem, solution),
        *_low_velocity(problem, solution),
        *_overrun_pumps(plan, solution),
    ]


def _low_pressure(problem: Problem, solution: Solution) -> Iterator[Flag]:
    """A junction that draws nothing needs only to stay above the atmosphere."""
    if short := worst_first(problem.required_pa - solution.residual_pa, SLACK_PA):
        found = fixtures_at(problem, short)
        got, limit = float(solution.residual_pa[short[0]]), float(problem.required_pa[short[0]])
        message = Phrase(
            '"{name}" gets {got:pressure} and needs {limit:pressure}. {count} {count:node falls|nodes fall} short.'
        )
        remedy = Phrase("Enlarge the mains that lead there, close a loop, or raise the head that feeds them.")
        clause = _AWWA if limit == site_rules().normal_pa else None
        # Only a draw that goes short fails the design; a pump's suction may well be under a vacuum.
        severity: Severity = "error" if problem.required_pa[short].any() else "warning"
        yield LOW_PRESSURE.flag(found, message, remedy, severity=severity, clause=clause, value=got, limit=limit)


def _service_pressure(problem: Problem, solution: Solution, storeys: int) -> Iterator[Flag]:
    """Junctions that get less than buildings of so many storeys need at the main."""
    rules, pressure = site_rules(), solution.residual_pa
    limit = rules.ground_floor_pa + rules.per_storey_pa * max(storeys - 1, 0)
    passing = problem.drawing & (pressure >= problem.required_pa - SLACK_PA)
    if problem.settings.limits.min_pressure_pa is None and (
        short := worst_first((limit - pressure) * passing, SLACK_PA)
    ):
        found, got = fixtures_at(problem, short), float(pressure[short[0]])
        message = Phrase(
            '"{name}" gets {got:pressure}; {storeys}-storey buildings need {limit:pressure} at the main. {count} '
            "{count:node falls|nodes fall} short.",
            storeys=storeys,
        )
        remedy = Phrase("Raise the pressure there, or give those buildings a booster.")
        yield SERVICE_PRESSURE.flag(found, message, remedy, value=got, limit=limit)


def _high_pressure(problem: Problem, solution: Solution) -> Iterator[Flag]:
    highest, limit = np.fmax(solution.static_pa, solution.residual_pa), problem.max_static_pa
    if over := worst_first((highest - limit) * problem.drawing, SLACK_PA):
        found, got = fixtures_at(problem, over), float(highest[over[0]])
        message = Phrase(
            'With no demand and full tanks "{name}" reaches {got:pressure}; the limit is {limit:pressure}. {count} '
            "{count:node is|nodes are} above it."
        )
        remedy = Phrase("Put a PRV on the main, or on each service there.")
        yield HIGH_PRESSURE.flag(found, message, remedy, severity="warning", clause=_AWWA, value=got, limit=limit)


def _high_velocity(problem: Problem, solution: Solution) -> Iterator[Flag]:
    """Above what is allowed even in an emergency, it is an error."""
    rules, speeds = site_rules(), pipe_speeds(problem, solution)
    limit = problem.settings.limits.cold_velocity_m_s or rules.normal_m_s
    if fast := worst_first(speeds - limit, ROUNDING_M_S):
        found, got = elements_on(problem, fast), float(speeds[fast[0]])
        message = Phrase(
            'Water runs at {got:velocity} in "{name}"; the limit is {limit:velocity}. {count} {count:pipe is|pipes '
            "are} above it."
        )
        severity: Severity = "error" if got > max(rules.emergency_m_s, limit) else "warning"
        remedy = Phrase("Enlarge the pipe, or one that runs beside it.")
        yield HIGH_VELOCITY.flag(found, message, remedy, severity=severity, clause=_AWWA, value=got, limit=limit)


def _low_velocity(problem: Problem, solution: Solution) -> Iterator[Flag]:
    speeds, limit = pipe_speeds(problem, solution), site_rules().least_m_s
    if slow := worst_first(limit - speeds, ROUNDING_M_S):
        found = elements_on(problem, slow)
        message = Phrase("{count} {count:pipe runs|pipes run} slower than {limit:velocity}.")
        remedy = Phrase("Sediment settles in them. Plan to flush them.")
        yield LOW_VELOCITY.flag(
            found, message, remedy, severity="info", clause=_AWWA, value=float(speeds[slow[0]]), limit=limit
        )


def _overrun_pumps(plan: Plan, solution: Solution) -> Iterator[Flag]:
    for device, (inlet_m, outlet_m) in zip(plan.devices, solution.device_heads_m, strict=True):
        if device.adds_head and device.element and solution.flow_m3_s[device.link] and outlet_m < inlet_m:
            message = Phrase('Pump "{name}" runs past the end of its curve, and loses head.')
            yield PUMP_OVERRUN.flag([device.element], message)


def idle_overrides(site: SiteMain) -> Iterator[Flag]:
    keys = [f"[[{key}]]" for key in ("system", "join", "cut", "ignore") if getattr(site.settings, key)]
    if keys:
        message = Phrase("An EPANET network is taken as its file joins it, so this has no effect: {keys}.", keys=keys)
        yield EPANET_OPTION.flag([], message, Phrase("Edit the file, or close the pipe in a scenario."))
