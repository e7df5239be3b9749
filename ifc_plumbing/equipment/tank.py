"""Cisterns and roof tanks: their volumes, and the flows that fill them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from math import inf

from ifc_plumbing.catalog.allowances import daily_allowance, daily_volume_m3
from ifc_plumbing.catalog.devices import inch_size, next_nominal
from ifc_plumbing.equipment.booster import Booster
from ifc_plumbing.equipment.budget import starved_inlets, starved_outlets
from ifc_plumbing.equipment.formulas import storage
from ifc_plumbing.equipment.formulas.valves import air_gap, bore_for
from ifc_plumbing.equipment.proposals import governors, stated
from ifc_plumbing.hydraulics.loads import with_design_flows
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Building, Detail, Device, HeadControl, Plan, Problem, RowFigures, Solution
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.rulebook import NO_PLACE_FOR_TANK, SMALL_TANK, TANK_NOT_FILLED
from ifc_plumbing.model.settings.equipment import Occupancy
from ifc_plumbing.model.units import LITRE
from ifc_plumbing.sizing import best_case

_FLOAT_VALVE_M = 2.0  # of head, to pass the fill flow
_ROOF_ABOVE_OUTLETS_M = 3.0
_PEOPLE_PER_CLOSET = 2


@dataclass(frozen=True, eq=False, kw_only=True)
class Tank(Device):
    """An open tank. It gives its own level whatever arrives, and its feed carries only the flow that fills it."""

    kind, open_to_air = "tank", True
    levels_m: tuple[float, float]  # lowest and highest
    volume_m3: float | None = None
    fill_m3_s: float | None = None
    min_inlet_pa: float | None = None  # to reach its top level and pass its float valve
    daily_demand_m3: float | None = None  # of its outlets, where its volume was worked out or checked
    required_m3: float = 0.0

    def head_control(self, problem: Problem, flow_m3_s: float | None) -> HeadControl:
        least_m = self.head_at(problem, self.min_inlet_pa, -inf)
        return HeadControl(inf, self.levels_m[flow_m3_s is None], least_inlet_m=least_m)

    def row_figures(self) -> RowFigures:
        details: dict[str, Detail] = {}
        if self.daily_demand_m3 is not None:
            details = {"daily_demand_l": self.daily_demand_m3 / LITRE, "required_volume_l": self.required_m3 / LITRE}
        line_m = next_nominal(bore_for(self.fill_m3_s or 0.0, storage.FILL_VELOCITY_M_S))
        details |= {"fill_line_size": inch_size(line_m), "air_gap_mm": air_gap(line_m) * 1000}
        details |= {"low_level_m": self.levels_m[0], "high_level_m": self.levels_m[1]}
        return RowFigures(flow_m3_s=self.fill_m3_s, volume_m3=self.volume_m3, details=details)


class Cistern(Tank):
    kind, rank = "cistern", 1


class RoofTank(Tank):
    kind, rank = "roof-tank", 3


def daily_demand(code: Code, occupancies: Iterable[Occupancy]) -> float:
    """The water that these occupancies use, in m³ a day."""
    return sum(_daily(code, occupancy) for occupancy in occupancies)


def _daily(code: Code, occupancy: Occupancy) -> float:
    amount = occupancy.count if occupancy.area_m2 is None else occupancy.area_m2
    if occupancy.daily_m3 is not None:
        return occupancy.daily_m3 * (1 if amount is None else amount)
    allowance = daily_allowance(code, occupancy.use or "residential")
    if amount is None or (allowance.per == "m2") != (occupancy.area_m2 is not None):
        wanted = "an area" if allowance.per == "m2" else "a count"
        raise PlumbingError(f'The allowance for "{allowance.use}" is per {allowance.per}, so it needs {wanted}.')
    return daily_volume_m3(allowance, amount)


def add_tanks(problem: Building, plan: Plan, notes: Notes) -> Plan:
    """The plan with the tanks that the supply scheme asks for, where the model has none."""
    given, stored = problem.settings.equipment.storage, governors(problem, plan, lambda device: device.open_to_air)
    wanted = {index for index, outlet in enumerate(problem.outlets) if stored[outlet.link] is None}
    if given.supply == "mixed":
        wanted &= set(starved_outlets(problem, best_case(problem, plan)))
        wanted.update(index for pair in problem.locations.pairs if not wanted.isdisjoint(pair) for index in pair)
    for source, supply in problem.supplies.items():
        links = [link for link in problem.outlet_link[list(wanted)].tolist() if link in problem.tree.downstream(source)]
        if links and supply.kind == "main":
            plan = plan.adding(_tanks_for(problem, source, links, notes))
    return plan


def _tanks_for(problem: Building, source: int, links: list[int], notes: Notes) -> Iterator[Device]:
    given, reason = problem.settings.equipment.storage, Phrase("The project file asks for this supply scheme.")
    runs = problem.locations.cold_runs_above(problem.tree.fork(links), source)
    first = problem.locations.roomy(runs[0]) if runs and given.supply == "mixed" else problem.locations.entry(source)
    if first is None:
        message = Phrase("No one cold pipe outside a loop feeds all that a tank should serve, so none is proposed.")
        notes.add(NO_PLACE_FOR_TANK.flag([problem.links[source].element.id], message))
        return
    if given.supply != "direct":
        yield replace(new_tank(problem, Cistern, first, notes), reason=reason)
    if given.roof_tank:
        above = [link for run in runs for link in run if link >= first]
        top = max(above, key=lambda link: (problem.elevation_before(link), -link), default=first)
        yield replace(new_tank(problem, RoofTank, top, notes), reason=reason)
        if given.supply != "direct" and problem.settings.equipment.booster.propose:
            yield Booster(link=first, transfer=True, reason=Phrase("It lifts the water to the roof tank."))


def new_tank(problem: Problem, kind: type[Tank], link: int, notes: Notes) -> Tank:
    given, floor_m = problem.settings.equipment.storage, problem.elevation_before(link)
    depth_m = stated(notes, "storage.depth", given.depth_m, storage.DEPTH_M, "length", Phrase("Of a proposed tank."))
    if kind is RoofTank:
        served_m = (problem.outlets[index].elevation_m for index in problem.locations.outlets_beyond(link))
        usual_m = max(floor_m, max(served_m, default=floor_m) + _ROOF_ABOVE_OUTLETS_M)
        reason = Phrase("The pipes from the network up to the roof tank and back are not modelled, and lose nothing.")
        floor_m = stated(notes, "storage.roof_tank_floor", given.roof_tank_floor_m, usual_m, "length", reason)
    return kind(link=link, levels_m=storage.water_levels(floor_m, depth_m))


def rate_tanks(problem: Building, plan: Plan) -> Plan:
    """The plan with each tank's volume, its fill flow and the pressure that its float valve needs."""
    if not (tanks := plan.of_kind(Tank)):
        return plan
    given, notes = problem.settings.equipment.storage, Notes()
    reason = Phrase("A tank's feed carries the flow that fills it in this time, not the peak flow.")
    time_s = stated(notes, "storage.fill_time", given.fill_time_s, storage.FILL_TIME_S, "time", reason)
    loads = {one.fixture.id: row.total_load for one, row in zip(problem.outlets, problem.rows, strict=True)}
    daily_m3 = _building_demand(problem, notes, estimate=any(tank.volume_m3 is None for tank in tanks))
    per_load, shares = daily_m3 / (sum(loads.values()) or inf), _volume_shares(problem, tanks)
    # A tank that feeds another is drawn on by that one's fill flow, so those further on come first.
    for last in (True, False):
        for bare, share in (
            (one, share) for one, (share, is_last) in zip(tanks, shares, strict=True) if is_last == last
        ):
            tank = bare.serving(problem, problem.locations.outlets_beyond(bare.link))
            own_m3 = per_load * sum(loads[fixture] for fixture in tank.serves)
            if own_m3 and (tank.volume_m3 is None or given.people or given.occupancy):
                tank = _with_volume(problem, tank, own_m3, share, notes)
            same_pipe = (other.fill_m3_s for other in plan.devices if other.link == tank.link and other.fill_m3_s)
            drawn = next(same_pipe, abs(float(plan.demand.flow_m3_s[tank.link])))
            fill = storage.fill_flow(tank.volume_m3 or 0.0, time_s, own_m3, drawn)
            least_pa = max(tank.pressure_at(problem, tank.levels_m[1]), 0.0) + _FLOAT_VALVE_M * problem.pa_per_m
            rating = Phrase("{volume:volume}, filled at {fill:flow}", volume=tank.volume_m3 or 0.0, fill=fill)
            plan = plan.swapping({bare: replace(tank, fill_m3_s=fill, min_inlet_pa=least_pa, rating=rating)})
        plan = with_design_flows(problem, plan, Notes())  # the plan as modelled has the notes on the demand
    return plan.noting(*notes)


def _volume_shares(problem: Problem, tanks: list[Tank]) -> list[tuple[float, bool]]:
    """Each tank's share of what is stored for its outlets, and whether it feeds no other tank."""
    shares, reach = [], -1
    for tank, following in zip_longest(tanks, tanks[1:]):
        is_last = following is None or following.link >= problem.tree.extent[tank.link]
        share = 1 - storage.ROOF_SHARE if not is_last else storage.ROOF_SHARE if tank.link < reach else 1.0
        shares.append((share, is_last))
        reach = max(reach, problem.tree.extent[tank.link])
    return shares


def _building_demand(problem: Problem, notes: Notes, estimate: bool) -> float:
    """The building's use in m³ a day. With no occupancy given it is 0, unless it must be estimated."""
    given = problem.settings.equipment.storage
    occupancies = [*given.occupancy, *([Occupancy(count=given.people)] if given.people else [])]
    if not occupancies and estimate:
        closets = sum(row.kind == "water-closet" for row in problem.rows)
        occupancies = [Occupancy(count=(people := _PEOPLE_PER_CLOSET * max(closets, 1)))]
        reason = Phrase("Two residents for each water closet. Storage volumes rest on this.")
        notes.assume("equipment.storage.people", str(people), reason)
    return daily_demand(problem.code, occupancies)


def _with_volume(problem: Problem, tank: Tank, daily_m3: float, share: float, notes: Notes) -> Tank:
    """A tank that has no volume gets the one that its occupancy asks for, and one that has is checked against it."""
    given, reason = problem.settings.equipment.storage, Phrase("Stored beyond one day's demand.")
    reserve = stated(notes, "storage.reserve_days", given.reserve_days, storage.RESERVE_DAYS, "g", reason)
    got, wanted = tank.volume_m3, storage.stored_volume(daily_m3, reserve) * share
    if got is not None and got < daily_m3 * (1 + reserve) * share:
        message = Phrase("A tank holds {got:volume}, and its occupancy asks for {limit:volume}.")
        notes.add(SMALL_TANK.flag([tank.host(problem).id], message, value=got, limit=wanted))
    return replace(tank, volume_m3=wanted if got is None else got, daily_demand_m3=daily_m3, required_m3=wanted)


def unfilled_tanks(problem: Problem, plan: Plan, solution: Solution) -> Iterator[Flag]:
    for tank, got in starved_inlets(problem, plan, solution).items():
        if isinstance(tank, Tank):
            limit = tank.min_inlet_pa
            message = Phrase("A tank's feed has {got:pressure} at its fill flow, and needs {limit:pressure}.")
            remedy = Phrase("Enlarge the feed, allow a longer equipment.storage.fill_time, or pump to the tank.")
            yield TANK_NOT_FILLED.flag([tank.host(problem).id], message, remedy, value=got, limit=limit)
