"""A booster as it is bought: its duty, pumps, motor, suction and energy."""

from dataclasses import replace
from math import inf, isfinite
from typing import TYPE_CHECKING, NamedTuple

from ifc_plumbing.catalog.devices import inch_size
from ifc_plumbing.catalog.materials import pressure_rating_pa
from ifc_plumbing.catalog.pumps import Pump
from ifc_plumbing.equipment.budget import SLACK_PA
from ifc_plumbing.equipment.formulas import pumping, selection
from ifc_plumbing.equipment.formulas.selection import PumpSet, SystemCurve
from ifc_plumbing.equipment.proposals import atmosphere, outlets_by, sets_head, stated
from ifc_plumbing.hydraulics.branches import carry_heads
from ifc_plumbing.model.design import Detail, Device, Plan, Problem, Solution
from ifc_plumbing.model.findings import Notes, Phrase, Severity
from ifc_plumbing.model.network import Curve
from ifc_plumbing.model.rulebook import BOOSTER_PRESSURE, DUTY_POINT_ONLY, LOW_SUCTION, NPSH, PUMP_OVERRUN
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.readers.curves import pumps_on_offer

if TYPE_CHECKING:
    from ifc_plumbing.equipment.booster import Booster

MAX_PRESSURE_PA = 1600 * KPA  # PN 16, the usual class of pumps and valves
_ONE_PUMP_UP_TO_M3_S = 5 * LITRE
_USUAL_NPSH_M = 3.0  # taken as required where the curve does not say
_IDLE_HEAD_M = 0.01
_PAST_CURVE = 1.001


class Power(NamedTuple):
    shaft_w: float  # of one pump
    motor_w: float
    yearly_kwh: float  # of all the duty pumps
    yearly_cost: float


class Station(NamedTuple):
    """The pumps that meet a duty."""

    pumps: PumpSet | None  # None: no curve is known
    duty_pumps: int
    standby_pumps: int
    control: SystemCurve  # the head that holds the set point
    system: SystemCurve  # the head that the pipework asks for
    power: Power
    npsh_m: tuple[float, float | None]  # available, and required where the curve says
    highest_pa: float  # at its discharge

    def curves(self) -> dict[str, Curve]:
        return {**({"pump": self.pumps.curve} if self.pumps else {}), "system": self.system.points()}

    def details(self, booster: "Booster") -> dict[str, Detail]:
        pumps, power, flow, head = self.pumps, self.power, self.control.flow_m3_s, self.control.head_m
        details: dict[str, Detail] = {"shaft_power_kw": power.shaft_w / 1e3, "motor_kw": power.motor_w / 1e3}
        details |= {"yearly_energy_kwh": power.yearly_kwh, "yearly_cost": power.yearly_cost}
        details |= zip(("suction_size", "discharge_size"), map(inch_size, pumping.line_sizes(flow)), strict=True)
        if pumps:
            details["speed_at_duty"] = selection.speed_for(pumps.curve, flow, head) if booster.setting_pa else 1.0
            for number, start in enumerate(selection.staging_flows(pumps, self.control), 2):
                details[f"pump_{number}_starts_l_s"] = start / LITRE
        if booster.element is None:
            details |= {"duty_pumps": self.duty_pumps, "standby_pumps": self.standby_pumps}
            details |= {"curve_source": pumps.pump.source, "curve_status": pumps.pump.status} if pumps else {}
        details |= {"npsh_available_m": self.npsh_m[0], "npsh_required_m": self.npsh_m[1]}
        details["relief_kpa"] = self.highest_pa * pumping.RELIEF_OVER_WORKING / KPA
        if booster.setting_pa is not None and booster.band_pa:
            details["cut_in_kpa"] = (booster.setting_pa - booster.band_pa) / KPA
            details["cut_out_kpa"] = (booster.setting_pa + booster.band_pa) / KPA
        return details


class Duty(NamedTuple):
    flow_m3_s: float
    head_m: float
    station: Station | None = None  # None: it adds no head at the design flow


def dead_band(problem: Problem) -> float:
    return problem.settings.equipment.booster.dead_band_pa or pumping.DEAD_BAND_PA


def max_pressure(problem: Problem, plan: Plan, link: int) -> float:
    """The most that a booster on this link may hold."""
    material, size = plan.materials[link], plan.sizes[link]
    rating = pressure_rating_pa(material, size, problem.cold.temperature_c) if material and size else None
    return problem.settings.equipment.booster.max_pressure_pa or min(MAX_PRESSURE_PA, rating or inf)


def tanks_filled_by(problem: Problem, plan: Plan, pump: Device) -> list[Device]:
    return [one for one in plan.devices if one.open_to_air and one.link in problem.tree.downstream(pump.link)[1:]]


class DutyRater:
    """Rates the boosters of one solved plan. What it finds and what it assumes are in `notes`."""

    def __init__(self, problem: Problem, plan: Plan, solution: Solution) -> None:
        self.problem, self.plan, self.solution, self.notes = problem, plan, solution, Notes()
        self.given, self.served = problem.settings.equipment.booster, outlets_by(problem, plan, sets_head)
        self.unloaded_m = carry_heads(problem, plan, problem.length_m * 0, plan.demand.flow_m3_s * 0).device_heads_m

    def rated(self, booster: "Booster", runs: "Booster", flow: float) -> "Booster":
        """The booster with its duty at that flow and at the heads of `runs`, which is itself unless it stands by."""
        problem, index = self.problem, self.plan.devices.index(runs)
        inlet_m, outlet_m = self.solution.device_heads_m[index]
        if not isfinite(outlet_m - inlet_m + flow):
            return booster
        booster, head_m = booster.serving(problem, self.served[booster]), max(outlet_m - inlet_m, 0.0)
        self._check_curve(booster, flow)
        if head_m < _IDLE_HEAD_M or not flow:
            return replace(booster, duty=Duty(flow, head_m), rating=Phrase("Adds no head at the design flow"))
        suction_loss_m = max(self.unloaded_m[index][0] - inlet_m, 0.0)
        control = SystemCurve(max(head_m - suction_loss_m, 0.0), flow, head_m)
        still_inlet_m, still_outlet_m = self.solution.device_static_heads_m[index]
        pumps, count = self._pumps(booster, control, still_outlet_m - still_inlet_m)
        power, system = self._power(booster, control, pumps, count), self._system_curve(runs, control)
        npsh_m, highest_pa = self._npsh(booster, inlet_m, flow, pumps), booster.pressure_at(problem, still_outlet_m)
        self._check_discharge(booster, highest_pa)
        station = Station(pumps, count, self.given.standby_pumps, control, system, power, npsh_m, highest_pa)
        # The solver reads a curve at its link's flow, which is not that of a pump that shares a link with its tank.
        curve = pumps.curve if pumps and not booster.transfer else None
        rating = Phrase("{flow:flow} at {head:length}", flow=flow, head=head_m)
        booster = replace(booster, curve=curve, duty=Duty(flow, head_m, station), rating=rating)
        return booster if booster.element else self._named(booster, station)

    def _pumps(self, booster: "Booster", duty: SystemCurve, shut_off_m: float) -> tuple[PumpSet | None, int]:
        """The pumps by their own curve or from those on offer, and how many run together."""
        given, flow = self.given, duty.flow_m3_s
        if booster.curve or booster.element:
            return PumpSet(Pump(booster.model or "", booster.curve), 1) if booster.curve else None, 1
        pumps = selection.select_pumps(pumps_on_offer(given.curves), flow, duty.head_m, given.duty_pumps, shut_off_m)
        return pumps, pumps.duty_pumps if pumps else given.duty_pumps or (1 if flow <= _ONE_PUMP_UP_TO_M3_S else 2)

    def _named(self, booster: "Booster", station: Station) -> "Booster":
        """A proposed booster with its model, its size and a rating that lists its pumps."""
        pumps, duty = station.pumps, booster.rating
        if pumps is None:
            message = Phrase("No pump on offer suits {duty}, so the booster is given as a duty point.", duty=duty)
            remedy = Phrase("Name your supplier's curves in equipment.booster.curves.")
            self.notes.add(DUTY_POINT_ONLY.flag([booster.host(self.problem).id], message, remedy))
        model = pumps.pump.model or None if pumps else None
        rating = Phrase(
            "{duty}; {count} duty and {standby} standby, {model}, {motor:power} each",
            duty=duty,
            count=station.duty_pumps,
            standby=station.standby_pumps,
            model=model or (Phrase("by the given curve") if pumps else Phrase("model to be chosen")),
            motor=station.power.motor_w,
        )
        size = inch_size(pumping.line_sizes(station.control.flow_m3_s)[1])
        return replace(booster, model=model, size=size, rating=rating)

    def _system_curve(self, booster: "Booster", control: SystemCurve) -> SystemCurve:
        """The head that the pipework asks for, which at no flow is less than the set point by its friction."""
        problem, solution = self.problem, self.solution
        if outlets := self.served[booster]:
            last = problem.outlets[min(outlets, key=lambda i: solution.residual_pa[i] - problem.required_pa[i])].link
        elif tanks := tanks_filled_by(problem, self.plan, booster):
            highest = max(tanks, key=lambda tank: [tank.head_control(problem, flow).ceiling_m for flow in (0.0, None)])
            last = problem.tree.parents[highest.link]
        else:
            return control
        way = (link for link in problem.tree.upstream(last) if link >= booster.link)
        friction_m = sum(float(solution.friction_m[link] + solution.fittings_m[link]) for link in way)
        return SystemCurve(max(control.static_m - friction_m, 0.0), control.flow_m3_s, control.head_m)

    def _power(self, booster: "Booster", duty: SystemCurve, pumps: PumpSet | None, count: int) -> Power:
        given, notes, flow_each = self.given, self.notes, duty.flow_m3_s / count
        usual, yearly = Phrase("Typical; it sets the motor size and the energy."), Phrase("For the yearly energy cost.")
        speed = (selection.speed_for(pumps.pump.curve, flow_each, duty.head_m) if pumps else None) or 1.0
        listed = (
            selection.value_at(pumps.pump.efficiency, flow_each / speed) if pumps and pumps.pump.efficiency else None
        )
        known = listed or given.pump_efficiency
        pump = stated(notes, "booster.pump_efficiency", known, pumping.PUMP_EFFICIENCY, ".0%", usual)
        known = given.motor_efficiency
        motor = stated(notes, "booster.motor_efficiency", known, pumping.MOTOR_EFFICIENCY, ".0%", usual)
        hours = stated(notes, "booster.hours_per_day", given.hours_per_day, pumping.HOURS_PER_DAY, "g", yearly)
        price = stated(notes, "booster.price_per_kwh", given.price_per_kwh, pumping.PRICE_PER_KWH, "g", yearly)
        shaft_w = pumping.shaft_power(flow_each, duty.head_m, pump, self.problem.cold.density_kg_m3)
        motor_w = (pumps.pump.motor_w if pumps else None) or pumping.motor_size(shaft_w)
        energy_kwh = 0.0 if booster.standby else pumping.yearly_energy_kwh(shaft_w * count / motor, hours)
        return Power(shaft_w, motor_w, energy_kwh, energy_kwh * price)

    def _npsh(
        self, booster: "Booster", inlet_m: float, flow: float, pumps: PumpSet | None
    ) -> tuple[float, float | None]:
        """The NPSH available and the NPSH required. A suction that is too weak is flagged."""
        problem, per_m, where = self.problem, self.problem.pa_per_m, [booster.host(self.problem).id]
        air_m, vapour_m = atmosphere(problem, self.notes) / per_m, problem.cold.vapour_pressure_pa / per_m
        available = pumping.npsh_available(air_m, inlet_m - problem.elevation_before(booster.link), vapour_m, 0)
        listed = pumps.pump.npsh_required if pumps else ()
        required = selection.value_at(listed, flow / pumps.duty_pumps) if pumps and listed else None
        suction_pa, least_pa = booster.pressure_at(problem, inlet_m), booster.min_inlet_pa or 0.0
        if available < (limit := required or _USUAL_NPSH_M):
            message = Phrase("The booster has an NPSH of {got:length}, and needs {limit:length}.")
            remedy = Phrase("Set the pump lower, enlarge its suction, or feed it from a cistern.")
            severity: Severity = "error" if required or available <= 0 else "warning"
            self.notes.add(NPSH.flag(where, message, remedy, severity=severity, value=available, limit=limit))
        elif least_pa > 0 and suction_pa < least_pa - SLACK_PA:
            message = Phrase(
                "The booster draws its supply down to {got:pressure}, below its cut-off of {limit:pressure}."
            )
            remedy = Phrase('Feed it from a cistern: supply = "indirect" under [equipment.storage].')
            self.notes.add(LOW_SUCTION.flag(where, message, remedy, value=suction_pa, limit=least_pa))
        return available, required

    def _check_curve(self, booster: "Booster", flow: float) -> None:
        """Flag a flow past the end of a pump's curve. A curve of one point says nothing of where it ends."""
        if booster.curve and len(booster.curve) > 1 and flow > (last := booster.curve[-1][0]) * _PAST_CURVE:
            host = booster.host(self.problem)
            message = Phrase(
                'Pump "{name}" has to give {flow:flow}, and its curve ends at {last:flow}. The pressures beyond it '
                "rest on a guess at its head.",
                flow=flow,
                last=last,
            )
            remedy = Phrase("Choose a larger pump, or give the rest of its curve.")
            self.notes.add(PUMP_OVERRUN.flag([host], message, remedy, severity="error", value=flow, limit=last))

    def _check_discharge(self, booster: "Booster", got: float) -> None:
        if booster.setting_pa is not None and booster.band_pa:
            reason = Phrase("A booster starts this far below its set point, and static pressure is this far above it.")
            stated(self.notes, "booster.dead_band", self.given.dead_band_pa, booster.band_pa, "pressure", reason)
        if got > (limit := max_pressure(self.problem, self.plan, booster.link)):
            message = Phrase("The booster holds up to {got:pressure}, above {limit:pressure}.")
            remedy = Phrase("Use pipe and valves of a higher class, or give the upper storeys a riser of their own.")
            where = [booster.host(self.problem).id]
            self.notes.add(BOOSTER_PRESSURE.flag(where, message, remedy, value=got, limit=limit))
