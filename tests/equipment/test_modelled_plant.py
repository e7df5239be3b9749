"""Pumps, valves, meters and tanks that the model has, against figures worked by hand."""

import math

import pytest
from msgspec import structs
from pytest import approx

import ifc_plumbing
from ifc_plumbing.equipment import assess
from ifc_plumbing.hydraulics.loops.grid import grid_of
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings.equipment import BoosterSettings, PrvSettings
from ifc_plumbing.model.units import PSI
from tests.engine.designs import noted
from tests.equipment.buildings import building, equipped, flagged, proposed, started
from tests.networks import Builder
from tests.support import SAMPLES


def falling(shut_off_m):
    """A pump that loses 10 m of head for each litre a second."""
    return Rating(curve=((0.0, shut_off_m), (shut_off_m / 1e4, 0.0)))


def pump_set(pumps):
    """Side by side, with 2 L/s drawn. `pumps` gives each one's name and shut-off head."""
    b = Builder(size='4"')
    split, meet = b.tee(b.entry()), b.add("fitting", (3.0, 0.0, 0.0), subtype="tee")
    for name, shut_off_m in pumps.items():
        pump = b.device(b.pipe(split, length_m=0.4), "pump", rating=falling(shut_off_m))
        pump.name = name
        b.join(b.pipe(pump, length_m=0.4), meet)
    b.fixture(b.pipe(meet), "make-up", continuous_m3_s=0.002)
    return b


@pytest.mark.parametrize(
    ("pumps", "given", "standing_by", "head_m"),
    [
        ({"a": 30, "b": 40}, {}, ["b"], 30 - 20),
        ({"Standby pump": 30, "b": 40}, {}, ["Standby pump"], 40 - 20),
        ({"a": 30, "b": 30, "Bomba de reserva": 30}, {}, ["Bomba de reserva"], 30 - 10),
        ({"a": 30, "b": 35, "c": 40}, {"duty_pumps": 1}, ["b", "c"], 30 - 20),
        ({"a": 30, "b": 30}, {"standby_pumps": 0}, [], 30 - 10),
    ],
)
def test_a_standby_pump_takes_no_share_of_the_flow(pumps, given, standing_by, head_m):
    problem, plan = started(pump_set(pumps), 30, booster=BoosterSettings(**given))
    plan, solution = assess(problem, plan)
    idle = [pump for pump in plan.devices if solution.flow_m3_s[pump.link] == 0]
    assert sorted(pump.element.name for pump in idle) == standing_by
    assert all(f"device.{pump.element.id}" in noted(plan).assumed for pump in idle)
    assert (solution.residual_pa[0] - 30 * PSI) / problem.pa_per_m == approx(head_m, abs=0.05)
    assert [pump.duty.head_m for pump in plan.devices] == approx([head_m] * len(pumps), abs=0.05)


@pytest.mark.parametrize(("shut_off_m", "severities"), [(40, []), (33, ["warning"]), (25, ["error"])])
def test_a_standby_is_tried_in_place_of_the_duty_pump(shut_off_m, severities):
    """The duty pump adds 20 m to the main's 10 m, and the outlet needs 25 m. The dead band is 3.5 m."""
    b = pump_set({"duty": 40, "standby": shut_off_m})
    first = next(element for element in b.network.elements if element.fixture)
    first.fixture = structs.replace(first.fixture, min_pressure_pa=25 * 9800)
    problem, plan = started(b, 10 * 9800 / PSI)
    plan, _ = assess(problem, plan)
    assert [flag.severity for flag in flagged(plan, "weak-standby")] == severities
    assert [pump.row_figures().details["yearly_energy_kwh"] > 0 for pump in plan.devices].count(True) == 1


def test_the_standby_runs_when_the_duty_pump_is_out():
    problem, plan = started(pump_set({"a": 30, "b": 40}), 30)
    duty, standby = sorted(plan.devices, key=lambda pump: pump.standby)
    grid = grid_of(problem, plan, PipeLosses(problem, plan), closed={duty.link})
    assert grid.balance().flow_m3_s[grid.links.tolist().index(standby.link)] == approx(0.002)


@pytest.mark.parametrize(("last_m3_s", "overruns"), [(0.0019, True), (0.0021, False)])
def test_a_flow_past_the_end_of_a_pumps_curve_is_an_error(last_m3_s, overruns):
    b = Builder(size='2"')
    pump = b.device(b.entry(), "pump", rating=Rating(curve=((0.0, 30.0), (last_m3_s, 25.0))))
    b.fixture(b.pipe(pump), "make-up", continuous_m3_s=0.002)
    problem, plan = started(b)
    plan, _ = assess(problem, plan)
    assert [flag.severity for flag in flagged(plan, "pump-overrun")] == ["error"] * overruns


@pytest.mark.parametrize(("given_psi", "loss_psi"), [(None, 5), (10, 10)])
def test_a_modelled_prv_loses_as_much_wide_open_as_a_proposed_one(given_psi, loss_psi):
    b = building(1, None, plant=[("prv", {"rating": Rating(setting_pa=70 * PSI)})])
    problem, plan = started(b, 50, prv=PrvSettings(loss_pa=given_psi and given_psi * PSI))
    [(inlet_m, outlet_m)] = (
        heads
        for device, heads in zip(plan.devices, solve(problem, plan).device_heads_m, strict=True)
        if device.kind == "prv"
    )
    assert (inlet_m - outlet_m) * problem.pa_per_m == approx(loss_psi * PSI)
    assert ("equipment.prv.loss" in noted(plan).assumed) == (given_psi is None)


def test_a_loss_coefficient_replaces_the_usual_loss_of_a_meter():
    def residual_m(rating):
        b = Builder(size='1"')
        b.fixture(b.pipe(b.device(b.entry(), "meter", rating=rating)), "make-up", continuous_m3_s=0.0005)
        problem, plan = started(b)
        return solve(problem, plan).residual_pa[0] / problem.pa_per_m

    speed = 0.0005 / (math.pi / 4 * (1.025 * 0.0254) ** 2)  # in 1" Type L
    assert residual_m(Rating(loss_pa=0.0)) - residual_m(Rating(k=20)) == approx(20 * speed**2 / 2 / 9.80665, rel=1e-3)


def test_a_steady_flow_that_leaves_a_hot_inlet_dry_is_told():
    b = building(1, "central", fixtures=("shower",))
    assert "fixture.hot_load" not in noted(started(b)[1]).assumed
    shower = next(element for element in b.network.elements if element.fixture)
    shower.fixture = structs.replace(shower.fixture, kind="unknown", continuous_m3_s=0.0006)
    assert "fixture.hot_load" in noted(started(b)[1]).assumed


def test_a_pump_that_fills_a_tank_is_rated_for_the_lift_and_the_rising_main():
    b = Builder(size='1"')
    pump = b.device(b.entry(), "pump")
    roof = b.device(b.pipe(pump, (0, 0, 30)), "tank", rating=Rating(low_level_m=30.0, high_level_m=31.0))
    b.fixture(b.pipe(roof, (0, 0, -25)), "lavatory")
    problem, plan, _ = equipped(b, 20)
    [booster] = (device for device in plan.devices if device.kind == "booster")
    lift_m = 31 + 2 - 20 * PSI / problem.pa_per_m  # to the top level, with 2 m for the float valve
    (_, at_rest_m), *_ = booster.row_figures().curves["system"]
    assert not proposed(plan, "booster")
    assert lift_m <= booster.duty.head_m < lift_m + 3.5
    assert at_rest_m < booster.duty.head_m


def test_water_leaves_a_tank_at_the_pressure_of_its_lowest_level():
    results = ifc_plumbing.analyze(SAMPLES / "mixed-supply.ifc", project=SAMPLES / "mixed-supply.toml")
    assert [device.outlet_kpa for device in results.devices if device.kind == "tank"] == [approx(0, abs=0.01)]
