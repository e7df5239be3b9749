"""A scenario over time: what is handed to EPANET, and what is made of its answer."""

from dataclasses import replace
from functools import singledispatch
from typing import NamedTuple

import numpy as np

from ifc_plumbing.hydraulics.loads import fill_flows
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.design import Floats, Problem, SiteMain
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.results.scenarios import ScenarioResult, Simulation
from ifc_plumbing.model.rulebook import WATER_AGE
from ifc_plumbing.model.units import DAY, HOUR, KPA, LITRE
from ifc_plumbing.scenarios.cases import USUAL, Case, NotRunError, shared_out
from ifc_plumbing.scenarios.peaks import base_demand_m3_s
from ifc_plumbing.scenarios.simulation import Record, Run, UnbalancedError, own_duration_s, simulate, traces_chlorine
from ifc_plumbing.scenarios.steady import Reading, demand_m3_s, judge
from ifc_plumbing.writers.epanet.resized import resized_text
from ifc_plumbing.writers.epanet.snapshot import snapshot

USUAL_DURATION_S = 3 * DAY
USUAL_DECAY_PER_DAY = 0.5
_LONGEST_S = 366 * DAY
_CUT_OFF_M = -1e4  # EPANET forces a demand through closed links, at a head like this


class _Model(NamedTuple):
    text: str
    run: Run
    nodes: list[str]  # by outlet
    pipes: dict[str, str]  # the model's ids by EPANET's, without the short pipes that stand for devices


def run_extended(case: Case, result: ScenarioResult) -> list[Flag]:
    model = _model_of(case.problem, case)
    if not case.serves.any():
        raise NotRunError(Phrase("No outlet draws water."))
    run, own_chlorine = model.run, traces_chlorine(model.text)
    if run.chlorine_mg_l is not None and not own_chlorine:
        decay = case.stated("bulk_decay_per_day", run.bulk_decay_per_day, USUAL_DECAY_PER_DAY)
        run = replace(run, bulk_decay_per_day=decay)
    try:
        age = simulate(model.text, run, chlorine=False)
        dosed = simulate(model.text, run, chlorine=True) if own_chlorine or run.chlorine_mg_l is not None else None
    except UnbalancedError as error:
        raise NotRunError(Phrase("EPANET found no balance at hour {hour:.1f}.", hour=error.args[0])) from None
    column = {name: index for index, name in enumerate(age.nodes)}
    columns = np.array([column[name] for name in model.nodes], dtype=np.intp)
    below_m = case.problem.elevation_m[case.problem.outlet_link] - case.problem.outlet_elevation_m
    pressure = (age.pressure_m[:, columns] + below_m) * case.problem.pa_per_m
    result.simulation = _series(case, age, dosed, columns, pressure)
    case.changes.append(Phrase("{hours:g} hours on EPANET.", hours=run.duration_s / HOUR))

    pipes = [column for column in age.pipes if age.links[column] in model.pipes]
    speeds = age.velocity_m_s[:, pipes].max(axis=0)
    fastest = model.pipes[age.links[pipes[speeds.argmax()]]] if speeds.size else None
    lowest = np.where(pressure.min(axis=0) < _CUT_OFF_M * case.problem.pa_per_m, -np.inf, pressure.min(axis=0))
    flags = judge(case, Reading(lowest, float(speeds.max(initial=0.0)), fastest), result)
    highest = np.where(case.serves, pressure.max(axis=0), -np.inf)
    result.max_pressure_kpa = float(highest.max()) / KPA
    result.max_pressure_at = case.problem.outlets[highest.argmax()].fixture.id
    result.demand_l_s = float(np.mean(result.simulation.demand_l_s))
    return flags + _still_ageing(case, result.simulation)


@singledispatch
def _model_of(problem: Problem, case: Case) -> _Model:
    """Probable flows do not add up, so the day's water is shared among the outlets by load."""
    plan = case.plan
    reason = Phrase("Each outlet draws its share without a break. A tank gives fresh water, and a heater stores none.")
    case.notes.assume("scenario.extended-period", Phrase("even draws"), reason)
    reason = Phrase(
        "Pumps, devices with a curve and valves with a stated loss are fitted to the design flow, and are "
        "approximate at others. A backflow preventer or a PRV outside a loop keeps its loss; others go with the square."
    )
    case.notes.assume("scenario.extended-period.losses", Phrase("fitted at the design flow"), reason)
    flows = case.flow_m3_s
    if case.scenario.people is None:
        # What is drawn from a tank is no part of the probable flow before it, where it counts as a steady fill.
        starts = [*problem.supplies, *fill_flows(problem, plan)]
        flows = shared_out(problem, max(float((flows - plan.demand.continuous_m3_s)[starts].sum()), 0.0))
    sheet = snapshot(problem, plan, solve(problem, plan), flows)
    if any(outlet.link not in sheet.node_at for outlet in problem.outlets):
        raise NotRunError(Phrase("Its flows did not converge, or a pipe has no size."))
    closed = {sheet.link_at[link] for link in case.closed if link in sheet.link_at}
    links = problem.links
    pipes = {name: links[link].element.id for link, name in sheet.link_at.items() if links[link].kind == "pipe"}
    nodes = [sheet.node_at[outlet.link] for outlet in problem.outlets]
    return _Model(sheet.text(), _run(case, 0.0, closed), nodes, pipes)


@_model_of.register
def _site_model(problem: SiteMain, case: Case) -> _Model:
    plan, mains = case.plan, problem.mains
    if case.scenario.age_years and mains.friction != "hazen-williams":
        raise NotRunError(Phrase("Pipes can be aged over time only in a file that uses Hazen-Williams."))
    reason = Phrase("Of the design, only the sizes and roughness of the pipes are put into it.")
    case.notes.assume("scenario.extended-period", Phrase("the file's own demands, pumps and controls"), reason)
    text = resized_text(problem, plan)
    closed = {problem.links[link].element.id for link in case.closed}
    run = replace(_run(case, own_duration_s(text), closed), demand_factor=file_factor(problem, case))
    pipes = {link.element.id: link.element.id for link in problem.links if link.kind == "pipe"}
    return _Model(text, run, [outlet.fixture.id for outlet in problem.outlets], pipes)


def file_factor(site: SiteMain, case: Case) -> float:
    """What an EPANET file's demands are multiplied by, besides their patterns."""
    average = sum(max(flow, 0.0) for flow in site.mains.average_demands_m3_s.values())
    if case.scenario.pattern:  # the file's own patterns play no part
        average = base_demand_m3_s(site)
    by_people = case.scenario.people is not None and average > 0
    return demand_m3_s(case.problem, case.flow_m3_s) / average if by_people else case.scenario.demand_factor


def _run(case: Case, own_s: float, closed: set[str]) -> Run:
    scenario = case.scenario
    duration = scenario.duration_s or own_s
    if not duration:
        duration = USUAL_DURATION_S
        case.notes.assume("scenario.duration", f"{duration / HOUR:g} h", USUAL)
    if duration > _LONGEST_S:
        raise NotRunError(Phrase("It would run for more than a year."))
    return Run(
        duration_s=duration,
        pattern=scenario.pattern,
        closed=frozenset(closed),
        chlorine_mg_l=scenario.chlorine_mg_l,
        bulk_decay_per_day=scenario.bulk_decay_per_day,
    )


def _series(case: Case, age: Record, dosed: Record | None, columns: np.ndarray, pressure_pa: Floats) -> Simulation:
    served, last_day = columns[case.serves], age.hours >= age.hours[-1] - 24
    names = [outlet.fixture.id for outlet, serves in zip(case.problem.outlets, case.serves, strict=True) if serves]
    pressure = np.maximum(pressure_pa[:, case.serves], _CUT_OFF_M * case.problem.pa_per_m) / KPA
    simulation = Simulation(
        hours=age.hours.tolist(),
        demand_l_s=(np.maximum(age.demand_m3_s[:, np.unique(served)], 0.0).sum(axis=1) / LITRE).tolist(),
        min_pressure_kpa=pressure.min(axis=1).tolist(),
        max_pressure_kpa=pressure.max(axis=1).tolist(),
        tank_levels_m={age.nodes[tank]: age.pressure_m[:, tank].tolist() for tank in age.tanks},
        pump_flows_l_s={age.links[pump]: (age.flow_m3_s[:, pump] / LITRE).tolist() for pump in age.pumps},
        mean_age_h=age.quality[:, served].mean(axis=1).tolist(),
        max_age_h=age.quality[:, served].max(axis=1).tolist(),
    )
    # Sorted so that the worse of a fixture's two inlets stays.
    oldest = age.quality[last_day][:, served].max(axis=0).tolist()
    simulation.node_age_h = dict(sorted(zip(names, oldest, strict=True)))
    if dosed:
        simulation.mean_chlorine_mg_l = dosed.quality[:, served].mean(axis=1).tolist()
        simulation.min_chlorine_mg_l = dosed.quality[:, served].min(axis=1).tolist()
        weakest = dosed.quality[last_day][:, served].min(axis=0).tolist()
        simulation.node_chlorine_mg_l = dict(sorted(zip(names, weakest, strict=True), key=lambda at: (at[0], -at[1])))
    return simulation


def _still_ageing(case: Case, simulation: Simulation) -> list[Flag]:
    old = [name for name, hours in simulation.node_age_h.items() if hours > 0.8 * simulation.hours[-1]]
    if not old:
        return []
    message = Phrase(
        'In scenario "{case}" the water at "{name}" is nearly as old as the run is long, so its true age is higher.',
        case=case.name,
        name=next(outlet.fixture.label for outlet in case.problem.outlets if outlet.fixture.id == old[0]),
    )
    return [WATER_AGE.flag(old, message, Phrase("Give the scenario a longer duration."))]
