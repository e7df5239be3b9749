"""Boosters: where one is needed, the pressure that it must hold, and its duty."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from math import inf, isfinite
from typing import Self

from ifc_plumbing.equipment.budget import heads_needed, starved_inlets, starved_outlets
from ifc_plumbing.equipment.formulas.pumping import head_on
from ifc_plumbing.equipment.proposals import gauge_setting, governors, in_parallel, outlets_by, sets_head, starts_zone
from ifc_plumbing.equipment.prv import prv_terms
from ifc_plumbing.equipment.pump_duty import Duty, DutyRater, dead_band, max_pressure, tanks_filled_by
from ifc_plumbing.hydraulics.branches import carry_heads
from ifc_plumbing.model.design import Building, Detail, Device, Floats, HeadControl, Plan, Problem, RowFigures, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.network import Curve, Element
from ifc_plumbing.model.rulebook import LOW_SUPPLY_PRESSURE, NO_PLACE_FOR_BOOSTER
from ifc_plumbing.model.units import PSI

MIN_SUCTION_PA = 10 * PSI  # the low-pressure cut-off of IPC 606.5.5
_LATER_STAGE = Phrase("One booster would put more pressure on the riser than its parts are rated for.")
_SERVICE_PLANT = ("meter", "backflow")
_SUCTION_LOSS_M = 1.0  # allowed between a tank and its pump
# Once there is a booster, it also takes the outlets that only pipes with less than this share of the usual friction
# could serve without it.
LEAST_FRICTION = 0.25

Heads = list[tuple[int, float]]  # links, and the head that is needed at the node of each


@dataclass(slots=True)
class Shortfall:
    """What gets too little from one source, tank or pump."""

    outlets: set[int] = field(default_factory=set)
    tanks: list[Device] = field(default_factory=list)
    short: list[tuple[float, Element]] = field(default_factory=list)  # the pressure that each of them lacks

    @property
    def worst(self) -> tuple[float, Element]:
        return max(self.short, key=lambda found: (round(found[0]), found[1].id))


@dataclass(frozen=True, eq=False, kw_only=True)
class Booster(Device):
    """A pump set. It adds the head of its `curve`, up to its setting; with no curve it just holds the setting."""

    kind, adds_head = "booster", True
    curve: Curve | None = None
    model: str | None = None
    setting_pa: float | None = None
    band_pa: float = 0.0  # it stops this far above its setting, which is what static pressure sees
    min_inlet_pa: float | None = None
    standby: bool = False
    transfer: bool = False  # it only lifts water to a roof tank
    stage: int = 1  # its place among boosters in series that make up one shortfall
    shortfall: Flag | None = None  # the finding that it is proposed for, which is raised if it stays in the plan
    duty: Duty | None = None

    @property
    def rank(self) -> int:
        return 2 if self.transfer else 4

    @property
    def is_unset(self) -> bool:
        return self.setting_pa is None and not self.curve

    def head_control(self, problem: Problem, flow_m3_s: float | None) -> HeadControl:
        gain_m = head_on(self.curve, flow_m3_s or 0.0) if self.curve else 0.0 if self.is_unset else inf
        band_m = self.band_pa / problem.pa_per_m if flow_m3_s is None else 0.0
        held_m = self.head_at(problem, self.setting_pa) + band_m
        return HeadControl(gain_m, held_m, 0.0, self.head_at(problem, self.min_inlet_pa, -inf))

    def at_rest(self, gain_m: float) -> Self:
        """A constant-power pump has no shut-off head, so it is taken to add no more than it does at design flow."""
        return replace(self, curve=((0.0, gain_m),)) if self.element and self.element.is_constant_power else self

    def row_figures(self) -> RowFigures:
        role = {"role": "transfer"} if self.transfer else {}
        own = {"pump": self.curve} if self.curve else {}
        if (duty := self.duty) is None:
            return RowFigures(model=self.model, details=role, curves=own)
        details: dict[str, Detail] = {**role, **({"role": "standby"} if self.standby else {})}
        details |= duty.station.details(self) if duty.station else {}
        curves = duty.station.curves() if duty.station else own
        return RowFigures(duty.flow_m3_s, duty.head_m, model=self.model, details=details, curves=curves)


def guard_suctions(problem: Building, plan: Plan) -> Plan:
    """The plan with the pressure that each booster needs at its suction, for sizing to keep."""
    last, guarded = governors(problem, plan, sets_head), {}
    for index, pump in enumerate(plan.devices):
        if not isinstance(pump, Booster) or pump.min_inlet_pa is not None:
            continue
        earlier = [other for other in plan.devices[:index] if other.link == pump.link and other.sets_head]
        feeder = earlier[-1] if earlier else last[problem.tree.parents[pump.link]]
        supply, least_pa = problem.supplies[problem.locations.source_of(pump.link)], _min_suction(problem)
        if feeder.open_to_air if feeder else supply.kind == "tank":
            level_m = feeder.head_control(problem, 0.0).ceiling_m if feeder else supply.low_head_m
            least_pa = min(pump.pressure_at(problem, level_m - _SUCTION_LOSS_M), 0)
        guarded[pump] = replace(pump, min_inlet_pa=least_pa)
    return plan.swapping(guarded)


def _min_suction(problem: Problem) -> float:
    given = problem.settings.equipment.booster.min_suction_pa
    return MIN_SUCTION_PA if given is None else given


def find_shortfalls(problem: Problem, plan: Plan, solution: Solution, beyond_help: set[int]) -> dict[int, Shortfall]:
    """What gets too little, by the link of the source, tank or pump that feeds it. An unset pump is never short."""
    last = governors(problem, plan, sets_head)
    found: dict[int, Shortfall] = defaultdict(Shortfall)

    def behind(link: int) -> Shortfall:
        governor = last[link]
        if isinstance(governor, Booster) and governor.is_unset:
            return Shortfall()
        return found[governor.link if governor else problem.locations.source_of(link)]

    for index in set(starved_outlets(problem, solution)) - beyond_help:
        outlet = problem.outlets[index]
        shortfall = behind(outlet.link)
        shortfall.outlets.add(index)
        shortfall.short.append((problem.required_pa[index] - solution.residual_pa[index], outlet.fixture))
    for tank, got_pa in starved_inlets(problem, plan, solution).items():
        lifted = any(pump.transfer and pump.link == tank.link for pump in plan.of_kind(Booster))
        if tank.open_to_air and not lifted:
            shortfall, element = behind(problem.tree.parents[tank.link]), problem.links[tank.link].element
            shortfall.tanks.append(tank)
            shortfall.short.append(((tank.min_inlet_pa or 0.0) - got_pa, element))
    return dict(found)


def add_boosters(
    problem: Building, plan: Plan, shortfalls: Mapping[int, Shortfall], loss_m: Floats, reserve_m: float
) -> Plan:
    """The plan with a booster, still unset, for each shortfall; and more in series where one could not lift so high.

    What stays on the supply must have `reserve_m` to spare.
    """
    usual = carry_heads(problem, plan, loss_m, plan.demand.flow_m3_s).head_m
    generous = carry_heads(problem, plan, loss_m * LEAST_FRICTION, plan.demand.flow_m3_s).head_m
    wanted, added, unserved = _heads_wanted(problem, plan, shortfalls, generous - reserve_m), [], []
    for top, shortfall in sorted(shortfalls.items()):
        flag = _flag_shortfall(problem, top, shortfall)
        if not shortfall.outlets and [tank.kind for tank in shortfall.tanks] == ["roof-tank"]:
            tank_link = shortfall.tanks[0].link
            link = min(max(problem.locations.entry(top) or tank_link, top), tank_link)
            added.append(Booster(link=link, transfer=True, shortfall=flag, reason=flag.message))
        elif found := _places_for(problem, plan, wanted[top], top, generous):
            for first, heads in found:
                later = enumerate(_stages(problem, plan, first, heads, usual)[1:], 2)
                added.append(Booster(link=first, shortfall=flag, reason=flag.message))
                added += [Booster(link=link, stage=stage, reason=_LATER_STAGE) for stage, link in later]
        else:
            unserved.append(_flag_no_place(*shortfall.worst))
    return guard_suctions(problem, plan.adding(added).noting(*unserved))


def _heads_wanted(
    problem: Problem, plan: Plan, shortfalls: Mapping[int, Shortfall], head_m: Floats
) -> dict[int, Heads]:
    """For each shortfall, the nodes that its booster must feed and the heads that they need. A fixture's hot and cold
    are boosted together, so that they stay in balance."""
    last = governors(problem, plan, sets_head)
    outlets, least = problem.outlets, problem.required_head_m.tolist()
    tops = [governor.link if (governor := last[one.link]) else problem.locations.source_of(one.link) for one in outlets]
    boosted = {top: set(shortfall.outlets) for top, shortfall in shortfalls.items()}
    for index, outlet in enumerate(outlets):
        if boosted.get(tops[index]) and head_m[outlet.link] < least[index]:
            boosted[tops[index]].add(index)
    for pair in problem.locations.pairs:
        if tops[pair[0]] == tops[pair[1]] and not boosted.get(tops[pair[0]], set()).isdisjoint(pair):
            boosted[tops[pair[0]]].update(pair)
    return {
        top: [(outlets[index].link, least[index]) for index in boosted[top]]
        + [(problem.tree.parents[tank.link], tank.head_at(problem, tank.min_inlet_pa or 0)) for tank in shortfall.tanks]
        for top, shortfall in shortfalls.items()
    }


def _places_for(problem: Problem, plan: Plan, heads: Heads, top: int, head_m: Floats) -> list[tuple[int, Heads]]:
    """One place for all the nodes; or, where they are fed from two sides, one on each branch that leaves the loop."""
    if (place := _place(problem, plan, [link for link, _ in heads], top, head_m)) is not None:
        return [(place, heads)]
    starts = problem.locations.branch_starts()
    branches = grouped(heads, lambda node: max(starts[node[0]], top))
    found = []
    for start, wanted in sorted(branches.items()):
        if (place := _place(problem, plan, [link for link, _ in wanted], start, head_m)) is None:
            return []
        found.append((place, wanted))
    return found


def _place(problem: Problem, plan: Plan, links: list[int], top: int, head_m: Floats) -> int | None:
    """The last run that feeds all the links and has pressure enough to draw from; else the first after the meter."""
    occupied = {device.link for device in plan.of_kind(Booster) if not device.transfer}
    places, runs = problem.locations, problem.locations.cold_runs_above(problem.tree.fork(links), top)
    choices = [places.roomy(free) for run in runs if (free := [link for link in run if link not in occupied])]
    plant = [link for link in places.trunk(places.source_of(top)) if problem.links[link].element.kind in _SERVICE_PLANT]
    choices = [link for link in choices if link > max(plant, default=-1)] or choices[:1]
    least_m = _min_suction(problem) / problem.pa_per_m
    for link in choices:
        if head_m[problem.tree.parents[link]] - problem.elevation_m[problem.tree.parents[link]] >= least_m:
            return link
    return choices[-1] if choices else None


def _stages(problem: Problem, plan: Plan, place: int, heads: Heads, usual_m: Floats) -> list[int]:
    """The links of the boosters in series, from `place` up, that give these heads within the pressure class."""
    stages = [place]
    partner = {}
    for pair in problem.locations.pairs:
        one, other = (problem.outlets[index].link for index in pair)
        partner[one], partner[other] = other, one
    while True:
        start = problem.tree.parents[stages[-1]]
        most_pa = max_pressure(problem, plan, stages[-1]) - 3 * dead_band(problem)
        lift_m = problem.elevation_m[start] + most_pa / problem.pa_per_m - usual_m[start]
        heads = [(link, head) for link, head in heads if head > usual_m[link] + lift_m]
        links = [end for link, _ in heads for end in (link, partner.get(link, link))]
        if not links or not all(stages[-1] <= link < problem.tree.extent[stages[-1]] for link in links):
            return stages
        later = _place(problem, plan, links, stages[-1] + 1, usual_m + lift_m)
        if later is None or problem.elevation_m[problem.tree.parents[later]] <= problem.elevation_m[start] + 1:
            return stages
        stages.append(later)


def set_boosters(problem: Building, plan: Plan, loss_m: Floats, least_losses: Callable[[], Floats]) -> Plan:
    """Give each unset booster the set point at whose cut-in everything that it feeds is still supplied.

    Where a lower one needs no PRV, it is taken if a quarter of the friction makes up for it, and if the largest pipes,
    which lose `least_losses()`, can.
    """
    if not (unset := [pump for pump in plan.of_kind(Booster) if pump.is_unset]):
        return plan
    served, fed = outlets_by(problem, plan, starts_zone), outlets_by(problem, plan, sets_head)
    standing = dict(zip(plan.devices, carry_heads(problem, plan, loss_m * 0, None).device_heads_m, strict=True))
    band_pa, held = dead_band(problem), {}
    margin_pa = max(band_pa, prv_terms(problem).loss_pa)
    wanted, eased = (heads_needed(problem, plan, loss_m * share).after_device for share in (1.0, LEAST_FRICTION))
    least = cache(lambda: heads_needed(problem, plan, least_losses()).after_device)
    for pumps in in_parallel(problem, unset):
        lead = max(pumps, key=wanted.__getitem__)
        if not isfinite(wanted[lead]):
            continue
        # A pump that only fills tanks runs on their float switches, and has no dead band to allow for.
        fills = not fed[lead] and tanks_filled_by(problem, plan, lead)
        needed_pa = max(lead.pressure_at(problem, wanted[lead]), 0.0)
        setting_pa = gauge_setting(problem, needed_pa if fills else needed_pa + margin_pa, up=True)
        bearable_m = float(problem.max_head_m[served[lead]].min(initial=inf))
        if standing[lead][0] <= bearable_m < lead.head_at(problem, setting_pa + band_pa):
            highest_pa = gauge_setting(problem, lead.pressure_at(problem, bearable_m) - band_pa, up=False)
            highest_m = lead.head_at(problem, highest_pa)
            setting_pa = highest_pa if highest_m >= eased[lead] and highest_m >= least()[lead] else setting_pa
        for pump in pumps:
            lower_pa = pump.pressure_at(problem, lead.head_at(problem, 0.0))
            held[pump] = replace(pump, setting_pa=setting_pa + lower_pa, band_pa=band_pa)
    return plan.swapping(held)


def without_idle_stages(problem: Problem, plan: Plan, loss_m: Floats) -> Plan:
    """The booster before a later stage may turn out to do its work, as where a riser feeds downward from its top."""
    if not (later := [booster for booster in plan.of_kind(Booster) if booster.stage > 1]):
        return plan
    heads = carry_heads(problem, plan, loss_m, plan.demand.flow_m3_s).device_heads_m
    wanted = heads_needed(problem, plan, loss_m).after_device
    return plan.without(booster for booster in later if heads[plan.devices.index(booster)][0] >= wanted[booster])


def duty_flows(problem: Problem, plan: Plan, solution: Solution, pumps: list[Booster]) -> dict[Booster, float]:
    """The flow of each of these pumps in parallel that runs. Those without curves share their header's equally."""
    header, running = problem.locations.header(pumps[0].link), [pump for pump in pumps if not pump.standby]
    fills, flows = {tank.link: tank.fill_m3_s for tank in plan.devices if tank.kind == "roof-tank"}, {}
    for pump in running:
        shares = len(running) > 1 and header >= 0 and not pump.curve
        flow = solution.flow_m3_s[header] / len(running) if shares else solution.flow_m3_s[pump.link]
        flows[pump] = (fills.get(pump.link) if pump.transfer else None) or abs(float(flow))
    return flows


def rate_boosters(problem: Building, plan: Plan, solution: Solution) -> Plan:
    """The plan with each booster's duty, and with the curve of the pumps that are chosen for it.

    A standby pump is rated as the busiest of those beside it.
    """
    if not (boosters := plan.of_kind(Booster)):
        return plan
    rater, rated = DutyRater(problem, plan, solution), {}
    for pumps in in_parallel(problem, boosters):
        flows = duty_flows(problem, plan, solution, pumps)
        for pump in pumps:
            runs = max(flows, key=flows.__getitem__) if pump.standby else pump
            rated[pump] = rater.rated(pump, runs, flows[runs])
    return plan.swapping(rated).noting(*rater.notes)


def _flag_shortfall(problem: Problem, top: int, shortfall: Shortfall) -> Flag:
    source, (short_pa, worst) = problem.links[top].element, shortfall.worst
    if source.kind == "tank":
        message = Phrase('The tank "{source}" alone cannot give the pressure: "{name}" is {short:pressure} short.')
    elif source.kind == "pump":
        message = Phrase('The pump "{source}" alone cannot give the pressure: "{name}" is {short:pressure} short.')
    else:
        message = Phrase('The supply alone cannot give the pressure: "{name}" is {short:pressure} short.')
    remedy = Phrase("No sensible pipe size makes that up. A booster is proposed, and the pressures are those with it.")
    message = message.filled(source=source.label, short=short_pa)
    clause = LOW_SUPPLY_PRESSURE.clause_in(problem.code.clauses)
    return LOW_SUPPLY_PRESSURE.flag([worst, source], message, remedy, clause=clause, value=short_pa, limit=0.0)


def _flag_no_place(short_pa: float, worst: Element) -> Flag:
    message = Phrase(
        '"{name}" needs {short:pressure} more, and no one cold pipe outside a loop feeds all that is short.',
        short=short_pa,
    )
    remedy = Phrase(
        "Model the cold supply, raise its pressure, or name a pipe for a booster under [[equipment.place]]."
    )
    return NO_PLACE_FOR_BOOSTER.flag([worst], message, remedy)
