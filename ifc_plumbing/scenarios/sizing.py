"""Mains enlarged until they pass the peak of their demand patterns, and their scenarios."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ifc_plumbing.hydraulics.loads import added_up
from ifc_plumbing.model.design import Plan, Problem, SiteMain
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.rulebook import LOOPED_SIZING
from ifc_plumbing.model.settings.scenarios import Scenario
from ifc_plumbing.scenarios.cases import Case, NotRunError, make_case
from ifc_plumbing.scenarios.extended import file_factor
from ifc_plumbing.scenarios.fire import Fires, find_hydrants
from ifc_plumbing.scenarios.peaks import peak_demands
from ifc_plumbing.scenarios.steady import Trial, pressure_flags
from ifc_plumbing.sizing.looped import enlarge_mains


def enlarge_for_demands(site: SiteMain, plan: Plan) -> Plan:
    """A scenario that closes something or stops a pump is only checked. The findings say what was sized for."""
    kept, notes, sized = "modelled" in plan.governed_by, Notes(), []
    peaks = _at_peaks(site, make_case(site, plan, Scenario(), "", notes))
    for case in [] if kept else peaks:
        plan = _enlarged(site, plan, case)
    for scenario in (one for one in site.settings.scenario if one.kind != "pump-out" and not one.closed):
        with suppress(NotRunError):  # flagged when the scenario itself is run
            for enlarged in _enlargements(site, make_case(site, plan, scenario, scenario.name, notes)):
                plan = enlarged
            sized.append(scenario)
    if sized or (peaks and not kept):
        plan = enlarge_mains(site, plan, "scenario")  # larger mains draw more from pumps and tanks
    if peaks or any(scenario.kind == "extended-period" for scenario in sized):
        reason = Phrase("Only an extended-period scenario shows what the pumps and tanks do by then.")
        notes.assume("epanet.peak", Phrase("pumps and tanks as at time zero"), reason)
    notes.add(*_short_at([replace(case, plan=plan) for case in peaks]))
    return plan.noting(*notes, *_scope(site, sized, kept=kept, at_peak=bool(peaks)))


def _at_peaks(site: SiteMain, case: Case, pattern: tuple[float, ...] = (), factor: float = 1.0) -> list[Case]:
    return [replace(case, flow_m3_s=added_up(site, peak)) for peak in peak_demands(site, pattern, factor)]


def _enlargements(site: SiteMain, case: Case) -> Iterator[Plan]:
    """The plan after each step of enlarging it for one scenario."""
    plan, scenario = case.plan, case.scenario
    if scenario.kind == "fire-flow":
        yield from _for_fires(site, case)
    elif scenario.kind == "extended-period":
        at_start = replace(case, flow_m3_s=plan.demand.flow_m3_s)  # for the scenario's own limits and age
        for peak in _at_peaks(site, case, scenario.pattern, file_factor(site, case)) or [at_start]:
            yield (plan := _enlarged(site, plan, peak))
    else:
        yield _enlarged(site, plan, case)


def _short_at(peaks: list[Case]) -> list[Flag]:
    """Warn of junctions that are short at a peak. It is no error, as a control may have started another pump."""
    short: list[str] = []
    for case in peaks:
        with suppress(NotRunError):
            trial = Trial(case)
            short += [id_ for flag in pressure_flags(case, trial.read(trial.solve())) for id_ in flag.elements]
    if not short:
        return []
    ids = list(dict.fromkeys(short))
    message = Phrase(
        'At the peak of the demand patterns "{name}" is still short of pressure. {count} {count:node falls|nodes '
        "fall} short.",
        name=ids[0],
    )
    return [LOOPED_SIZING.flag(ids, message, Phrase("Check it with an extended-period scenario."), severity="warning")]


def _scope(problem: Problem, sized: list[Scenario], *, kept: bool, at_peak: bool) -> list[Flag]:
    flags = []
    if all(scenario.kind != "fire-flow" for scenario in sized):
        demands: list[Phrase] = [] if kept else [Phrase("the demand at time zero")]
        demands += [Phrase("the peak of the demand patterns")] if at_peak and not kept else []
        demands += [Phrase('scenario "{name}"', name=scenario.name or scenario.kind) for scenario in sized]
        message = Phrase("The mains are not sized for a fire.")
        if demands:
            message = Phrase("The mains are not sized for a fire, only for: {demands}.", demands=demands)
        remedy = Phrase("Add fire-flow and peak-hour scenarios to the project file, and they are sized for too.")
        flags.append(LOOPED_SIZING.flag([], message, remedy, severity="warning"))
    if names := [scenario.name or scenario.kind for scenario in problem.settings.scenario if scenario not in sized]:
        message = Phrase("The mains are not sized for these scenarios: {names}.", names=names)
        flags.append(LOOPED_SIZING.flag([], message))
    return flags


def _for_fires(site: SiteMain, case: Case) -> Iterator[Plan]:
    """The worst hydrant goes first, since the mains that it needs serve many another."""
    fires = Fires(case)
    for outlet in sorted(find_hydrants(case), key=lambda outlet: _lowest_pa(fires, outlet)):
        _, reading, watched = fires.open(outlet)
        slow_enough = reading.velocity_m_s <= (case.velocity_limit_m_s or np.inf)
        if slow_enough and reading.pressure_pa[watched].min() >= fires.limit_pa:
            continue
        fire = np.where(np.arange(len(watched)) == outlet, fires.flow_m3_s, 0.0)
        flow, required = case.flow_m3_s + added_up(site, fire), np.where(watched, fires.limit_pa, 0.0)
        plan = _enlarged(site, case.plan, replace(case, flow_m3_s=flow, required_pa=required))
        if plan.sizes != case.plan.sizes:
            yield plan
            fires = Fires(case := replace(case, plan=plan))


def _lowest_pa(fires: Fires, outlet: int) -> float:
    _, reading, watched = fires.open(outlet)
    return float(reading.pressure_pa[watched].min())


def _enlarged(site: SiteMain, plan: Plan, case: Case) -> Plan:
    """The plan with its mains large enough for the case's demand, limits and age of pipe as well."""
    limits = replace(site.settings.limits, cold_velocity_m_s=case.velocity_limit_m_s)
    settings = replace(case.problem.settings, limits=limits)
    trial = replace(site, settings=settings, friction=case.problem.friction, required_pa=case.required_pa)
    return replace(enlarge_mains(trial, plan.at_flows(case.flow_m3_s), "scenario"), demand=plan.demand)
