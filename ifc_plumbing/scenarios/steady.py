"""One instant of a scenario, and how it is judged."""

from dataclasses import dataclass, replace

import numpy as np

from ifc_plumbing.hydraulics.loops.circuit import Balance
from ifc_plumbing.hydraulics.loops.grid import grid_of
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.model.design import Floats, Plan, Problem, Resistance
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.results.scenarios import ScenarioResult
from ifc_plumbing.model.rulebook import SCENARIO_PRESSURE, SCENARIO_VELOCITY
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.rules.fault import distinct
from ifc_plumbing.scenarios.cases import Case, NotRunError, pick
from ifc_plumbing.scenarios.standby import Standbys

ROUNDING_PA = 1.0
_SHARES = [step / 100 for step in range(101)]


@dataclass(slots=True)
class Reading:
    pressure_pa: Floats  # by outlet; -inf where no water arrives
    velocity_m_s: float  # the highest in any pipe
    velocity_at: str | None


class Trial:
    """A case as a circuit, to be solved once or many times."""

    def __init__(self, case: Case, also_closed: tuple[int, ...] = ()) -> None:
        problem, plan = case.problem, _at_any_flow(case).at_flows(case.flow_m3_s)
        closed = case.closed.union(also_closed)
        self.grid = grid_of(problem, plan, PipeLosses(problem, plan), also=problem.outlet_link.tolist(), closed=closed)
        self._nodes = self.grid.node_of[problem.outlet_link]
        self._is_pipe = np.array([problem.links[link].kind == "pipe" for link in self.grid.links], dtype=bool)

    def solve(self, near: Balance | None = None, more_draw: tuple[int, float] | None = None) -> Balance:
        balance = self.grid.balance(near, more_draw) or (near and self.grid.balance(None, more_draw))
        if balance is None:
            raise NotRunError(Phrase("Its flows did not converge, or a pipe has no size."))
        return balance

    def read(self, balance: Balance) -> Reading:
        problem, links = self.grid.problem, self.grid.links
        pressure = (balance.head_m[self._nodes] - problem.outlet_elevation_m) * problem.pa_per_m
        speed = np.abs(self.grid.losses.at(balance.flow_m3_s[: len(links)], links=links).velocity_m_s) * self._is_pipe
        fastest = problem.links[links[speed.argmax()]].element.id if speed.any() else None
        return Reading(np.nan_to_num(pressure, nan=-np.inf), float(speed.max()), fastest)


def _at_any_flow(case: Case) -> Plan:
    """A meter, a heater or a filter has its loss at the design flow, and it goes with the square of the flow."""
    problem, plan, curved = case.problem, case.plan, {}
    for device in plan.of_kind(Resistance):
        flow = abs(float(plan.demand.flow_m3_s[device.link]))
        if not device.sprung and device.loss_pa and not device.curve and flow > 0:
            loss_m = device.loss_pa / problem.pa_per_m  # past its last point a curve follows the square by itself
            curved[device] = replace(device, curve=tuple((flow * share, loss_m * share**2) for share in _SHARES))
    if any(device.loss_pa for device in plan.devices):
        reason = Phrase(
            "Meters, heaters and filters with no curve have their loss at the design flow. "
            "That of a backflow preventer or a PRV does not fall with the flow."
        )
        case.notes.assume("scenario.device_losses", Phrase("with the square of the flow"), reason)
    return plan.swapping(curved)


def run_steady(case: Case, result: ScenarioResult) -> list[Flag]:
    trial = Trial(case)
    return judge(case, trial.read(trial.solve()), result)


def run_pumps_out(case: Case, result: ScenarioResult) -> list[Flag]:
    """Take each pump out in turn, and judge the worst case. A proposed booster has its standby built in."""
    problem, plan = case.problem, case.plan
    pumps = [(d.link, d.element) for d in plan.devices if d.adds_head and d.element]
    if not pumps:
        if not any(device.adds_head for device in plan.devices):
            raise NotRunError(Phrase("The model has no pump."))
        if not problem.settings.equipment.booster.standby_pumps:
            raise NotRunError(Phrase("The only booster is a proposed one, and it has no standby pump."))
        case.changes.append(Phrase("The proposed booster runs on its standby pump."))
        return run_steady(case, result)
    standbys = Standbys(case)
    readings = {link: _without(case, link, standbys) for link in pick(case.scenario.pumps, pumps) or dict(pumps)}
    running_first = sorted(readings, key=lambda link: problem.links[link].element.is_closed)
    worst = min(running_first, key=lambda link: _standing(case, readings[link][0]))
    (reading, started), pump = readings[worst], problem.links[worst].element
    result.pump_out = pump.id
    case.changes.append(
        Phrase('Pump "{name}" is out, the worst of {count}.', name=pump.label, count=len(readings))
        if len(readings) > 1
        else Phrase('Pump "{name}" is out.', name=pump.label)
    )
    if started:
        names = [problem.links[link].element.label for link in started]
        case.changes.append(Phrase("Started in its place: {names}.", names=names))
    if any(others for _, others in readings.values()):
        reason = Phrase("A stopped pump that delivers into the same zone is taken to start, by a control or by hand.")
        case.notes.assume("scenario.pump-out", Phrase("the standby starts"), reason)
    return judge(case, reading, result)


def _without(case: Case, pump: int, standbys: Standbys) -> tuple[Reading, list[int]]:
    """The reading with one pump out, and the standbys started: one if it ran, and more while they make up a lack."""

    def read(started: list[int]) -> Reading:
        trial = Trial(standbys.started(started) if started else case, (pump,))
        return trial.read(trial.solve())

    waiting = standbys.of(pump)
    started = [] if case.problem.links[pump].element.is_closed else waiting[:1]
    reading = read(started)
    for link in waiting[len(started) :]:
        if (lack := _lack(case, reading)) == (0, 0):
            break
        if _lack(case, helped := read([*started, link])) < lack:
            reading, started = helped, [*started, link]
    return reading, started


def _lack(case: Case, reading: Reading) -> tuple[int, int]:
    """How many outlets get no water, and the pascals that the others lack in all."""
    short = (case.required_pa - reading.pressure_pa)[case.serves]
    return int(np.isinf(short).sum()), round(float(short[np.isfinite(short) & (short > 0)].sum()))


def _standing(case: Case, reading: Reading) -> tuple[int, float]:
    """A key by which the worst reading is least: more outlets with no water, then less pressure to spare."""
    spare = (reading.pressure_pa - case.required_pa)[case.serves]
    return -int(np.isinf(spare).sum()), float(spare[np.isfinite(spare)].min(initial=np.inf).round())


def judge(case: Case, reading: Reading, result: ScenarioResult) -> list[Flag]:
    """Fill in the result, and flag what is outside the case's limits."""
    describe(case, reading, result)
    return pressure_flags(case, reading) + velocity_flags(case, reading)


def describe(case: Case, reading: Reading, result: ScenarioResult) -> None:
    """The lowest pressure is that of the outlet with the least to spare."""
    problem, pressure = case.problem, reading.pressure_pa
    outlets, served = problem.outlets, np.flatnonzero(case.serves)
    result.demand_l_s = demand_m3_s(problem, case.flow_m3_s) / LITRE
    result.velocity_limit_m_s = case.velocity_limit_m_s
    result.max_velocity_m_s, result.max_velocity_at = reading.velocity_m_s, reading.velocity_at
    for index in np.argsort(-pressure).tolist():  # of a fixture's two inlets, the lower stays
        result.pressures_kpa[outlets[index].fixture.id] = kpa(pressure[index])
    result.pressures_kpa = dict(sorted(result.pressures_kpa.items()))
    if served.size:
        low, high = served[(pressure - case.required_pa)[served].argmin()], served[pressure[served].argmax()]
        result.required_kpa = kpa(case.required_pa[low])
        result.min_pressure_kpa, result.min_pressure_at = kpa(pressure[low]), outlets[low].fixture.id
        result.max_pressure_kpa, result.max_pressure_at = kpa(pressure[high]), outlets[high].fixture.id


def demand_m3_s(problem: Problem, flow_m3_s: Floats) -> float:
    """What the sources give, and what junctions with a negative demand put in."""
    return float(flow_m3_s[problem.tree.parent < 0].sum() - np.minimum(problem.outlet_flow_m3_s, 0.0).sum())


def kpa(pressure_pa: float) -> float | None:
    return float(pressure_pa) / KPA if np.isfinite(pressure_pa) else None


def pressure_flags(case: Case, reading: Reading) -> list[Flag]:
    spare = np.where(case.serves, reading.pressure_pa - case.required_pa, np.inf)
    short = [index for index in np.argsort(spare, kind="stable").tolist() if spare[index] < -ROUNDING_PA]
    if not short:
        return []
    fixtures = [case.problem.outlets[index].fixture for index in short]
    got, limit = float(reading.pressure_pa[short[0]]), float(case.required_pa[short[0]])
    if got == -np.inf:
        dry = {fixture.id for fixture, index in zip(fixtures, short, strict=True) if spare[index] == -np.inf}
        message = Phrase(
            'In scenario "{case}" no water reaches "{name}". {count} {count:outlet gets|outlets get} none.',
            case=case.name,
            count=len(dry),
        )
        return [SCENARIO_PRESSURE.flag(distinct(fixtures), message)]
    message = Phrase(
        'In scenario "{case}", "{name}" gets {got:pressure} and needs {limit:pressure}. {count} {count:outlet '
        "falls|outlets fall} short.",
        case=case.name,
    )
    return [SCENARIO_PRESSURE.flag(distinct(fixtures), message, value=got, limit=limit)]


def velocity_flags(case: Case, reading: Reading) -> list[Flag]:
    speed, limit = reading.velocity_m_s, case.velocity_limit_m_s
    if limit is None or reading.velocity_at is None or speed <= limit:
        return []
    links = case.problem.links
    pipe = next(link.element for link in links if link.kind == "pipe" and link.element.id == reading.velocity_at)
    message = Phrase(
        'In scenario "{case}" water runs at {speed:velocity} in "{name}"; the limit is {limit:velocity}.',
        case=case.name,
        speed=speed,
    )
    return [SCENARIO_VELOCITY.flag([pipe], message, value=speed, limit=limit)]
