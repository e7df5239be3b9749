"""A fire at each hydrant in turn, and the flow that each can give."""

from functools import singledispatch

import numpy as np

from ifc_plumbing.catalog.site import site_rules
from ifc_plumbing.hydraulics.loops.circuit import Balance
from ifc_plumbing.model.design import Bools, Floats, Problem, SiteMain
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.results.scenarios import HydrantResult, ScenarioResult
from ifc_plumbing.model.rulebook import FIRE_FLOW
from ifc_plumbing.model.units import LITRE
from ifc_plumbing.scenarios.cases import Case, NotRunError, pick
from ifc_plumbing.scenarios.steady import ROUNDING_PA, Reading, Trial, describe, kpa, velocity_flags

_LOSS_EXPONENT = 1.852  # pressure falls nearly in a straight line with flow to this power
_NEAR_ENOUGH_PA = 30.0
_PRECISION_M = 1e-4  # enough for pressures, and there may be a thousand hydrants
_MOST_TRIES = 30
_MOST_M3_S = 100.0


def run_fires(case: Case, result: ScenarioResult) -> list[Flag]:
    hydrants, fires = find_hydrants(case), Fires(case)
    flow, limit = fires.flow_m3_s, fires.limit_pa
    worst: tuple[float, Reading, Bools] | None = None
    fastest = fires.before
    for outlet in hydrants:
        row, reading, watched = fires.report(outlet)
        result.hydrants.append(row)
        lowest = float(reading.pressure_pa[watched].min())
        worst = (lowest, reading, watched) if worst is None or lowest < worst[0] else worst
        fastest = max(fastest, reading, key=lambda each: each.velocity_m_s)
    assert worst is not None
    case.serves, case.required_pa = worst[2], np.full(len(worst[2]), limit)
    describe(case, Reading(worst[1].pressure_pa, fastest.velocity_m_s, fastest.velocity_at), result)
    case.changes.append(Phrase("A fire flow of {flow:flow} at each hydrant in turn.", flow=flow))
    return _shortfall(case, result.hydrants, flow, limit) + velocity_flags(case, fastest)


def find_hydrants(case: Case) -> list[int]:
    """The outlets to open: those that the scenario names, or else those that the model has as hydrants."""
    fixtures = [(i, outlet.fixture) for i, outlet in enumerate(case.problem.outlets) if outlet.service == "cold"]
    named = [] if case.scenario.hydrants == ("all",) else pick(case.scenario.hydrants, fixtures)
    found = named or [index for index, element in fixtures if element.fixture and element.fixture.kind == "hydrant"]
    return sorted(found or _untagged(case.problem, case), key=lambda index: case.problem.outlets[index].fixture.id)


@singledispatch
def _untagged(problem: Problem, case: Case) -> list[int]:
    raise NotRunError(Phrase("The model has no hydrant. Name the outlets to open under `hydrants`."))


@_untagged.register
def _drawing_junctions(site: SiteMain, case: Case) -> list[int]:
    """A site main with no junction tagged as a hydrant has one at every junction that draws water."""
    reason = Phrase("The scenario names none, and no junction is tagged as one.")
    case.notes.assume("scenario.hydrants", Phrase("every junction with a demand"), reason)
    return np.flatnonzero(case.serves).tolist() or _untagged.dispatch(Problem)(site, case)


class Fires:
    """The limit holds at the hydrant, wherever water is drawn, and at any other node that had it before the fire.

    That leaves out only such nodes as a pump's suction or the foot of a tank.
    """

    def __init__(self, case: Case) -> None:
        rules, scenario = site_rules(), case.scenario
        self.outlets = case.problem.outlets
        self.limit_pa = rules.emergency_pa if scenario.min_pressure_pa is None else scenario.min_pressure_pa
        self.flow_m3_s = case.stated("fire_flow", scenario.fire_flow_m3_s or None, rules.fire_flow_m3_s, "flow")
        self.trial = Trial(case)
        self.balance = self.trial.solve()
        self.before = self.trial.read(self.balance)
        self.trial.grid.circuit.precision_m = _PRECISION_M
        self.watched = case.serves | (self.before.pressure_pa >= self.limit_pa)

    def open(self, outlet: int) -> tuple[Balance, Reading, Bools]:
        """Open one hydrant. Returns the balance, its reading, and the outlets at which the limit holds."""
        watched = self.watched.copy()
        watched[outlet] = True
        balance = self.trial.solve(self.balance, (self.outlets[outlet].link, self.flow_m3_s))
        return balance, self.trial.read(balance), watched

    def report(self, outlet: int) -> tuple[HydrantResult, Reading, Bools]:
        balance, reading, watched = self.open(outlet)
        spare = self._spare(reading, watched)
        available, limiting = self._available(outlet, watched, self.flow_m3_s, spare, balance)
        row = HydrantResult(
            id=self.outlets[outlet].fixture.id,
            fire_flow_l_s=self.flow_m3_s / LITRE,
            pressure_kpa=kpa(reading.pressure_pa[outlet]),
            min_pressure_kpa=kpa(reading.pressure_pa[spare.argmin()]),
            min_pressure_at=self.outlets[spare.argmin()].fixture.id,
            max_velocity_m_s=reading.velocity_m_s,
            max_velocity_at=reading.velocity_at,
            available_l_s=None if available is None else available / LITRE,
            limited_by=None if available is None else self.outlets[limiting].fixture.id,
            passed=bool(spare.min() >= -ROUNDING_PA),
        )
        return row, reading, watched

    def _spare(self, reading: Reading, watched: Bools) -> Floats:
        return np.where(watched, reading.pressure_pa - self.limit_pa, np.inf)

    def _available(
        self, outlet: int, watched: Bools, flow: float, spare: Floats, near: Balance
    ) -> tuple[float | None, int]:
        """The flow that uses up the first node's spare pressure, and that node. None where no flow does."""
        last_flow, last_spare = 0.0, self._spare(self.before, watched)
        if last_spare.min() <= 0:
            return 0.0, int(last_spare.argmin())
        low, high = 0.0, np.inf
        for _ in range(_MOST_TRIES):
            low, high = (flow, high) if spare.min() >= 0 else (low, flow)
            if abs(spare.min()) < _NEAR_ENOUGH_PA or high - low < 1e-4 * low:
                return flow, int(spare.argmin())
            guess = _first_to_run_out(last_flow, last_spare, flow, spare)
            last_flow, last_spare = flow, spare
            flow = min(guess, 10 * flow) if low < guess < high else min((low + high) / 2, 4 * flow)
            if flow > _MOST_M3_S:
                return None, outlet
            near = self.trial.solve(near, (self.outlets[outlet].link, flow))
            spare = self._spare(self.trial.read(near), watched)
        return low, int(spare.argmin())


def _first_to_run_out(flow_a: float, spare_a: Floats, flow_b: float, spare_b: Floats) -> float:
    """The least flow at which any node's spare pressure, drawn through two trials, comes to nothing."""
    a, b = flow_a**_LOSS_EXPONENT, flow_b**_LOSS_EXPONENT
    with np.errstate(all="ignore"):
        fall = (spare_a - spare_b) / (b - a)
        reach = np.where(np.isfinite(fall) & (fall > 0), b + spare_b / fall, np.inf).min()
    return float(max(reach, 0.0) ** (1 / _LOSS_EXPONENT))


def _shortfall(case: Case, hydrants: list[HydrantResult], flow_m3_s: float, limit_pa: float) -> list[Flag]:
    failing = sorted((row for row in hydrants if not row.passed), key=lambda row: row.available_l_s or 0.0)
    if not failing:
        return []
    labels = {outlet.fixture.id: outlet.fixture.label for outlet in case.problem.outlets}
    available = (failing[0].available_l_s or 0.0) * LITRE
    message = Phrase(
        'In scenario "{case}", {count} of {total} hydrants cannot give {flow:flow} and leave {limit:pressure}. '
        '"{name}" gives {available:flow}, limited by "{node}".',
        case=case.name,
        total=len(hydrants),
        flow=flow_m3_s,
        limit=limit_pa,
        name=labels[failing[0].id],
        available=available,
        node=labels.get(failing[0].limited_by or ""),
    )
    remedy = Phrase("Enlarge the mains that lead there, or close a loop.")
    ids = [row.id for row in failing]
    return [FIRE_FLOW.flag(ids, message, remedy, value=available, limit=flow_m3_s)]
