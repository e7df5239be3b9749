import math
import random

import fluids
import pytest
from iapws import IAPWS95

from ifc_plumbing.equipment.formulas.pumping import head_on
from ifc_plumbing.hydraulics import friction
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.hydraulics.water import water_at
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import HydraulicSettings
from ifc_plumbing.model.units import FOOT, GPM, INCH, PSI
from tests.engine.designs import design_of, link_of
from tests.networks import Builder

PSI_PER_FOOT = 0.4331


@pytest.mark.parametrize("celsius", [1, 4, 15.556, 20, 48.889, 60, 82, 95])
def test_water_agrees_with_iapws(celsius):
    water, reference = water_at(celsius), IAPWS95(T=celsius + 273.15, P=0.101325)
    assert water.density_kg_m3 == pytest.approx(reference.rho, rel=5e-5)
    assert water.viscosity_m2_s == pytest.approx(reference.nu, rel=1e-3)
    assert water.vapour_pressure_pa == pytest.approx(IAPWS95(T=celsius + 273.15, x=0).P * 1e6, rel=2e-3)


@pytest.mark.parametrize(("bore_in", "feet", "psi"), [(0.785, 100, 8.87), (1.025, 100, 2.42), (1.025, 131, 3.17)])
def test_hazen_williams_in_type_l(bore_in, feet, psi):
    assert friction.hazen_williams(9.5 * GPM, bore_in * INCH, 150) * feet * PSI_PER_FOOT == pytest.approx(psi, rel=2e-3)


def test_hazen_williams_in_a_main():
    assert friction.hazen_williams(500 * GPM, 8 * INCH, 140) * 1000 == pytest.approx(4.41, abs=0.005)
    assert friction.velocity(500 * GPM, 8 * INCH) / FOOT == pytest.approx(3.19, abs=0.005)


@pytest.mark.parametrize(
    ("litres", "metres", "loss"), [(0.283, 6.88, 0.1100), (0.78, 1.588, 0.1498), (1.22, 3.788, 0.7815)]
)
def test_flamant(litres, metres, loss):
    assert friction.flamant(litres / 1000, 0.0264, 0.00054) * metres == pytest.approx(loss, rel=3e-3)


def test_flamant_from_velocity():
    flow = 0.88 * math.pi / 4 * 0.0206**2
    assert friction.flamant(flow, 0.0206, 0.00054) * 15.08 == pytest.approx(0.834, abs=0.001)


def test_fair_whipple_hsiao_agrees_with_the_standards_own_form():
    # NBR 5626:1998 gives kPa/m from L/s and mm, with 10 kPa to the metre.
    assert friction.fair_whipple_hsiao(0.0008, 0.0278) * 10 == pytest.approx(8.69e6 * 0.8**1.75 / 27.8**4.75, rel=0.015)
    rough = friction.fair_whipple_hsiao(0.0008, 0.0278, rough=True)
    assert rough * 10 == pytest.approx(20.2e6 * 0.8**1.88 / 27.8**4.88, rel=0.005)


def test_a_loss_coefficient():
    assert 0.2 * friction.velocity_head(friction.velocity(300 * GPM, 6 * INCH)) / FOOT == pytest.approx(0.036, abs=5e-4)


def test_the_friction_factor_agrees_with_fluids():
    chance = random.Random(1)
    for _ in range(300):
        reynolds, roughness = 10 ** chance.uniform(3.61, 8), 10 ** chance.uniform(-7, -1.3)
        assert friction.friction_factor(reynolds, roughness) == pytest.approx(
            fluids.Colebrook(reynolds, roughness), rel=1e-7
        )


def test_slow_water_follows_poiseuille_and_no_step_lies_between_the_regimes():
    flow, bore, viscosity = 1e-5, 0.02, 1e-6
    poiseuille = 128 * viscosity * flow / (math.pi * 9.80665 * bore**4)
    assert friction.darcy_weisbach(flow, bore, 1e-6, viscosity) == pytest.approx(poiseuille)
    assert friction.darcy_weisbach(0.0, bore, 1e-6, viscosity) == 0
    for edge in (2000, 4000):
        assert friction.friction_factor(edge - 0.01, 1e-4) == pytest.approx(
            friction.friction_factor(edge + 0.01, 1e-4), rel=1e-4
        )


def one_pipe(size='3/4"', valve=None, material="copper-l", **hydraulics):
    b = Builder(material, size)
    pipe = b.entry(by=(100 * FOOT, 0, 0))
    b.fixture(b.valve(pipe, rating=valve) if valve else pipe, flow_m3_s=9.5 * GPM)
    problem, plan = design_of(b, hydraulics=HydraulicSettings(**hydraulics))
    return problem, plan, solve(problem, plan), link_of(problem, pipe)


def test_darcy_weisbach_through_the_engine():
    *_, solution, pipe = one_pipe()
    assert solution.velocity_m_s[pipe] / FOOT == pytest.approx(6.30, abs=0.005)
    assert 60 - solution.residual_pa[0] / PSI == pytest.approx(9.39, abs=0.01)
    assert solution.static_pa[0] / PSI == pytest.approx(60)


@pytest.mark.parametrize(("years", "c"), [(0, 150), (20, 145), (35, 142.5), (50, 140)])
def test_pvc_ages(years, c):
    *_, solution, pipe = one_pipe(material="pvc-40", friction="hazen-williams", age_years=years)
    psi_per_foot = 4.52 * 9.5**1.852 / (c**1.852 * 0.824**4.87)
    assert solution.friction_m[pipe] / FOOT * PSI_PER_FOOT == pytest.approx(100 * psi_per_foot, rel=3e-3)


def test_an_age_is_never_ignored():
    problem, _plan, _, _ = one_pipe(age_years=20)
    assert problem.friction == "hazen-williams"


def test_fittings_as_a_percentage():
    *_, solution, _ = one_pipe(fitting_allowance=0.31)
    assert 60 - solution.residual_pa[0] / PSI == pytest.approx(9.39 * 1.31, abs=0.02)


@pytest.mark.parametrize(
    ("rating", "psi"),
    [(Rating(), 0.2 * 0.2670), (Rating(k=5.6), 5.6 * 0.2670), (Rating(loss_pa=3 * PSI), 3)],  # 6.30 ft/s is 0.2670 psi
)
def test_a_valve_loses_its_coefficient_or_what_is_stated(rating, psi):
    *_, solution, _ = one_pipe(valve=rating, fittings="k")
    assert 60 - solution.residual_pa[0] / PSI == pytest.approx(9.39 + psi, abs=0.015)


def test_equivalent_lengths_add_to_the_pipe():
    # IPC E103.3(6), 1" copper: an elbow is 2.5 ft.
    b = Builder(size='1"')
    pipe = b.entry(by=(10 * FOOT, 0, 0))
    for turn in range(6):
        pipe = b.pipe(b.elbow(pipe), (15 * FOOT, 0, 0) if turn % 2 else (0, 15 * FOOT, 0))
    b.fixture(pipe, flow_m3_s=9.5 * GPM)
    solution = solve(*design_of(b))
    assert solution.fittings_m.sum() / solution.friction_m.sum() * 100 == pytest.approx(6 * 2.5)


def test_hot_water_runs_more_freely():
    b = Builder()
    pipe = b.pipe(b.device(b.entry(), "heater"), (10, 0, 0))
    b.fixture(pipe, flow_m3_s=4 * GPM)
    problem, plan = design_of(b)
    bore = 0.785 * INCH
    speed = 4 * GPM / (math.pi / 4 * bore**2)
    factor = fluids.Colebrook(988.55 * speed * bore / 5.569e-4, 1.5e-6 / bore)
    assert solve(problem, plan).friction_m[link_of(problem, pipe)] == pytest.approx(
        factor * 10 / bore * speed**2 / 19.6133, rel=1e-3
    )


@pytest.mark.parametrize(("setting", "psi"), [(None, 86.6), (50, 82.5), (30, 62.5), (70, 86.6)])
def test_a_prv_sets_the_grade_line_below_it(setting, psi):
    b = Builder()
    valve = b.device(
        b.pipe(b.tank((0, 0, 400 * FOOT), 0), (0, 0, -125 * FOOT)),
        "prv",
        rating=Rating(setting_pa=setting and setting * PSI),
    )
    b.fixture(b.pipe(valve, (0, 0, -75 * FOOT)))
    assert solve(*design_of(b, psi=None)).static_pa[0] / PSI == pytest.approx(psi, abs=0.05)


def test_a_tank_gives_its_lowest_level_flowing_and_its_highest_standing():
    b = Builder(size='4"')
    b.fixture(b.pipe(b.tank((0, 0, 10), depth_m=2), (0, 0, -10)))
    solution = solve(*design_of(b, psi=None))
    assert (solution.residual_pa[0] / 9797, solution.static_pa[0] / 9797) == pytest.approx((10, 12), abs=0.002)


def test_a_pump_adds_its_curve_and_a_meter_loses_its_own():
    b = Builder(size='4"')
    meter = b.device(b.entry(), "meter", rating=Rating(curve=((0.0, 0.0), (0.002, 4.0))))
    pump = b.device(b.pipe(meter), "pump", rating=Rating(curve=((0.0, 30.0), (0.002, 20.0))))
    b.fixture(b.pipe(pump), flow_m3_s=0.001)
    solution = solve(*design_of(b, psi=10))
    assert (solution.residual_pa[0] - 10 * PSI) / 9797 == pytest.approx(25 - 2, abs=0.005)
    assert (solution.static_pa[0] - 10 * PSI) / 9797 == pytest.approx(30, abs=0.005)
    assert head_on(((0.002, 20.0),), 0.002) == pytest.approx(20)
