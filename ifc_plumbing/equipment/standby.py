"""Which of a building's modelled pumps stand by, taking no share of the flow, and whether each can take over."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifc_plumbing.catalog.vocabulary import find_terms
from ifc_plumbing.equipment.booster import Booster, duty_flows
from ifc_plumbing.equipment.budget import SLACK_PA
from ifc_plumbing.equipment.proposals import in_parallel
from ifc_plumbing.equipment.pump_duty import dead_band
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.design import Building, Device, Plan, Problem, Solution
from ifc_plumbing.model.findings import Assumed, Flag, Phrase, Severity
from ifc_plumbing.model.rulebook import WEAK_STANDBY


def stand_pumps_by(problem: Building, plan: Plan) -> Plan:
    """Of pumps in parallel on one feed, those that are named as standby stand by, and else the strongest."""
    given = problem.settings.equipment.booster
    for group in in_parallel(problem, plan.of_kind(Booster)):
        pumps = group[:1]  # the first on each way round the loop
        for pump in group if problem.locations.header(group[0].link) >= 0 else ():
            pumps += [pump] if pump.link not in problem.tree.downstream(pumps[-1].link) else []
        for pump in sorted(pumps, key=_standby_last)[max(given.duty_pumps or len(pumps) - given.standby_pumps, 1) :]:
            reason = Phrase(
                '"{name}" is in parallel with the duty pumps. equipment.booster.standby_pumps = 0 runs them all.',
                name=pump.host(problem).label,
            )
            assumed = Assumed(f"device.{pump.host(problem).id}", Phrase("stands by"), reason)
            plan = plan.swapping({pump: replace(pump, standby=True)}).noting(assumed)
    return plan


def _standby_last(pump: Booster) -> tuple[bool, float]:
    terms = find_terms(pump.element.label, ("word",)) if pump.element else ()
    power = max((flow * head for flow, head in pump.curve or ()), default=0.0)
    return any(term.meaning == "standby" for term in terms), power


def weak_standbys(problem: Building, plan: Plan, solution: Solution) -> Iterator[Flag]:
    """Each standby is tried in place of the busiest pump of its set. What is short already is the duty pumps' fault."""
    for pumps in in_parallel(problem, plan.of_kind(Booster)):
        flows = duty_flows(problem, plan, solution, pumps)
        busiest = max(flows, key=flows.__getitem__)
        for standby in (pump for pump in pumps if pump.standby and problem.outlets):
            trial = plan.swapping({pump: replace(pump, standby=not pump.standby) for pump in (busiest, standby)})
            residual_pa = solve(problem, trial).residual_pa
            lost_pa = np.nan_to_num(np.minimum(solution.residual_pa, problem.required_pa) - residual_pa)
            if lost_pa[worst := int(lost_pa.argmax())] > SLACK_PA:
                yield _flag(problem, standby, worst, float(residual_pa[worst]))


def _flag(problem: Problem, standby: Device, outlet: int, got_pa: float) -> Flag:
    fixture, limit_pa = problem.outlets[outlet].fixture, float(problem.required_pa[outlet])
    message = Phrase(
        'With the standby pump "{pump}" running, "{name}" gets {got:pressure} and needs {limit:pressure}.',
        pump=problem.links[standby.link].element.label,
        name=fixture.label,
    )
    remedy = Phrase("Give it the curve, setting and pipe sizes of the duty pump.")
    severity: Severity = "error" if limit_pa - got_pa > dead_band(problem) else "warning"
    where = [standby.host(problem).id, fixture.id]
    return WEAK_STANDBY.flag(where, message, remedy, severity=severity, value=got_pa, limit=limit_pa)
