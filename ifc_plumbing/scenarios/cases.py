"""A scenario applied to a design: its demand, the age of its pipes, what is closed, and its limits."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import singledispatch

import numpy as np

from ifc_plumbing.catalog.site import site_rules
from ifc_plumbing.hydraulics.draws import outlet_load
from ifc_plumbing.hydraulics.loads import added_up
from ifc_plumbing.hydraulics.site_demand import site_demand
from ifc_plumbing.model.design import Bools, Floats, Plan, Problem, SiteMain
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.settings.fields import Selector
from ifc_plumbing.model.settings.scenarios import Scenario
from ifc_plumbing.model.units import DAY

USUAL_AGE_YEARS = 20.0
USUAL = Phrase("A usual value; the scenario gives none.")
_EMERGENCIES = ("peak-hour", "fire-flow", "pump-out")
_DAYS = {"average-day": 0, "extended-period": 0, "maximum-day": 1, "fire-flow": 1, "peak-hour": 2}  # in SiteDemand


class NotRunError(Exception):
    def __init__(self, reason: Phrase) -> None:
        self.reason = reason


@dataclass(slots=True)
class Case:
    name: str
    scenario: Scenario
    problem: Problem  # with the scenario's age of pipe
    plan: Plan  # its flows are still the design flows
    notes: Notes
    closed: set[int]  # links
    serves: Bools  # by outlet: it draws water
    required_pa: Floats  # by outlet
    velocity_limit_m_s: float | None
    flow_m3_s: Floats  # by link
    changes: list[Phrase] = field(default_factory=list)

    def stated(self, key: str, given: float | None, usual: float, dimension: str = "g") -> float:
        """The scenario's figure, or else the usual one, which is noted as an assumption."""
        return self.notes.stated(f"scenario.{key}", given, usual, dimension, USUAL)


def make_case(problem: Problem, plan: Plan, scenario: Scenario, name: str, notes: Notes) -> Case:
    rules, on_site = site_rules(), problem.settings.audit.rule_set == "site"
    emergency = scenario.kind == "fire-flow" or (on_site and scenario.kind in _EMERGENCIES)
    serves = problem.drawing
    stated = rules.emergency_pa if emergency and scenario.min_pressure_pa is None else scenario.min_pressure_pa
    required = problem.required_pa if stated is None else np.where(serves, stated, 0.0)
    usual = problem.settings.limits.cold_velocity_m_s or rules.normal_m_s if on_site else None
    speed = scenario.max_velocity_m_s or (rules.emergency_m_s if emergency else usual)
    closed = _closed_links(problem, scenario.closed)
    case = Case(name, scenario, problem, plan, notes, closed, serves, required, speed, plan.demand.flow_m3_s)
    _set_demand(case)
    _set_age(case)
    if closed:
        case.changes.append(Phrase("Closed: {names}.", names=scenario.closed))
    return case


def pick(patterns: Iterable[str], elements: Iterable[tuple[int, Element]]) -> list[int]:
    """The numbers of the elements that the patterns name. Each pattern must name one."""
    offered, picked = list(elements), set()
    for pattern in patterns:
        # An id is matched as it is, since EPANET's may differ by case alone.
        found = {number for number, element in offered if element.id == pattern}
        found = found or {number for number, element in offered if Selector(name=pattern).matches(element)}
        if not found:
            raise NotRunError(Phrase('"{pattern}" matches nothing that it could stand for.', pattern=pattern))
        picked |= found
    return sorted(picked)


def _closed_links(problem: Problem, patterns: tuple[str, ...]) -> set[int]:
    parts = (
        (index, element)
        for index, link in enumerate(problem.links if patterns else ())
        if link.kind != "source"
        for element in (link.element, *(passage.element for passage in link.passages))
    )
    return set(pick(patterns, parts))


def _set_demand(case: Case) -> None:
    scenario = case.scenario
    day = _DAYS.get(scenario.kind, 2)
    if scenario.people is None:
        case.flow_m3_s = _scaled_flows(case.problem, case, day)
        return
    use_m3 = case.stated("daily_use", scenario.daily_use_m3, site_rules().daily_use_m3, "volume")
    total = _peaks(case, scenario.people, use_m3, range(day))[day] * scenario.demand_factor
    case.changes.append(Phrase("{people} people draw {flow:flow}.", people=f"{scenario.people:,}", flow=total))
    case.flow_m3_s = shared_out(case.problem, total)


@singledispatch
def _scaled_flows(problem: Problem, case: Case, day: int) -> Floats:
    """A building's design flow stands for its peak hour."""
    peaks, demand = _peaks(case, 1, DAY, range(day, 2)), case.plan.demand
    factor = case.scenario.demand_factor * (peaks[day] / peaks[2])
    case.changes.append(Phrase("Design flows × {factor:.3g}.", factor=factor))
    return (demand.flow_m3_s - demand.continuous_m3_s) * factor + demand.continuous_m3_s


@_scaled_flows.register
def _scaled_site_flows(site: SiteMain, case: Case, day: int) -> Floats:
    """An EPANET file's base demands stand for its average day."""
    factor, base, drawn = case.scenario.demand_factor, site.outlet_flow_m3_s, site.outlet_flow_m3_s
    if case.scenario.kind in _DAYS:
        factor, base = factor * _peaks(case, 1, DAY, range(day))[day], _average_demands(site)
        case.changes.append(Phrase("Average demand × {factor:.3g}.", factor=factor))
    else:
        case.changes.append(Phrase("Demand at time zero × {factor:.3g}.", factor=factor))
    return added_up(site, np.where(drawn < 0, drawn, np.maximum(base, 0.0) * factor))


def _peaks(case: Case, people: float, daily_use_m3: float, used: range) -> tuple[float, float, float]:
    """The demand on the three design days. Only the factors that are `used` count as assumed if not given."""
    scenario, rules = case.scenario, site_rules()
    factors = []
    for number, key in enumerate(("max_day_factor", "peak_hour_factor")):
        given, usual = getattr(scenario, key), getattr(rules, key)
        factors.append((case.stated(key, given, usual) if number in used else given) or usual)
    return site_demand(people, daily_use_m3, *factors)


def _average_demands(site: SiteMain) -> Floats:
    averages = [site.mains.average_demands_m3_s[outlet.fixture.id] for outlet in site.outlets]
    return unless_set_by_user(site, np.array(averages))


def unless_set_by_user(problem: Problem, demands_m3_s: Floats) -> Floats:
    """These demands by outlet, with those that the user sets in place of the file's."""
    own = [rule for rule in problem.settings.fixture if rule.continuous_flow_m3_s is not None]
    is_set = [any(rule.matches(outlet.fixture) for rule in own) for outlet in problem.outlets]
    return np.where(is_set, problem.outlet_flow_m3_s, demands_m3_s)


def shared_out(problem: Problem, total_m3_s: float) -> Floats:
    """Link flows for a total that is shared among the outlets, with steady flows on top."""
    weights, steady = _shares(problem)
    if not weights.any():
        raise NotRunError(Phrase("No outlet has a load or a demand by which to share the water out."))
    return added_up(problem, total_m3_s * weights / weights.sum() + steady)


@singledispatch
def _shares(problem: Problem) -> tuple[Floats, Floats]:
    """Each outlet's weight in a shared total, and its steady flow. A building's water is shared by load."""
    pairs = zip(problem.outlets, problem.rows, strict=True)
    loads = [0.0 if row.continuous else outlet_load(row, one.service, False, problem.code) for one, row in pairs]
    return np.array(loads), problem.steady_m3_s


@_shares.register
def _site_shares(site: SiteMain) -> tuple[Floats, Floats]:
    return np.maximum(_average_demands(site), 0.0), np.minimum(site.outlet_flow_m3_s, 0.0)


def _set_age(case: Case) -> None:
    problem, plan, years = case.problem, case.plan, case.scenario.age_years
    if case.scenario.kind == "aged-pipes":
        years = case.stated("age_years", years, USUAL_AGE_YEARS)
    if years is None:
        return
    settings = replace(problem.settings, hydraulics=replace(problem.settings.hydraulics, age_years=years))
    case.problem = replace(problem, settings=settings, friction="hazen-williams")  # no other is tabulated by age
    case.changes.append(Phrase("Pipes {years:g} years old, by Hazen-Williams.", years=years))
    if any(material and material.key == "epanet" for material in plan.materials):
        reason = Phrase("An EPANET file names no material. Its C is taken as that of new pipe.")
        case.notes.assume("scenario.ageing", Phrase("as lined ductile iron"), reason)
