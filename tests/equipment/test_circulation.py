from math import pi

import pytest
from pytest import approx

from ifc_plumbing.equipment import assess
from ifc_plumbing.equipment.circulation import standing_water
from ifc_plumbing.equipment.formulas.heat import heat_loss
from ifc_plumbing.model.settings.equipment import CirculationSettings
from ifc_plumbing.model.units import FOOT
from tests.equipment.buildings import building, equipped, flagged, proposed, started
from tests.networks import Builder

BARE = CirculationSettings(insulation_m=0.0)


def loop(length_m, *, closed=True):
    b = Builder()
    heater = b.device(b.entry(), "heater")
    tee = b.tee(b.pipe(heater, (length_m, 0, 0)))
    b.fixture(b.pipe(tee, (0, 2, 0)), "lavatory")
    back = b.pipe(tee, (-length_m, 0, 0), system="return", id="return")
    if closed:
        b.join(back, heater)
    return b


def test_one_loop_by_hand():
    problem, plan = started(loop(30))
    plan, _ = assess(problem, plan)
    # 60 m of 3/4" Type L, at 120 °F in air at 20 °C, cooling by 10 °F.
    watts = 60 * heat_loss(0.785 * 0.0254, 0.875 * 0.0254, 390, 0.0254, 0.04, 48.889 - 20)
    assert list(plan.circulation_m3_s.values()) == approx([watts / (988.55 * 4181 * 50 / 9)], rel=2e-3)
    assert standing_water(problem, plan) == {0: approx(2 * pi / 4 * (0.785 * 0.0254) ** 2)}
    assert proposed(plan) == []


def test_the_circulator_head_is_the_loops_laminar_loss():
    problem, plan, _ = equipped(loop(15))
    (pump,) = proposed(plan)
    bores = [size.inner_m for size, length in zip(plan.sizes, problem.length_m, strict=True) if length == 15]
    poiseuille = sum(128 * 5.569e-4 * 15 * pump.flow_m3_s / (pi * bore**4) for bore in bores) / (988.55 * 9.80665)
    assert poiseuille < pump.head_m < 1.1 * poiseuille  # the tee adds a little


@pytest.mark.parametrize("risers", [2, 5])
def test_risers_share_the_flow_and_are_balanced(risers):
    problem, plan, _ = equipped(building(12, "return", fixtures=("shower",), risers=risers), 75, circulation=BARE)
    (pump,), valves = proposed(plan, "circulator"), proposed(plan, "balancing-valve")
    assert (pump.id, len(valves)) == ("circulator-return-main", risers)
    assert sum(valve.flow_m3_s for valve in valves) == approx(pump.flow_m3_s)
    assert pump.flow_m3_s == approx(pump.row_figures().details["heat_loss_w"] / (988.55 * 4181 * 50 / 9), rel=2e-3)
    assert min(valve.row_figures().details["throttle_kpa"] for valve in valves) == approx(3)
    assert valves[-1].flow_m3_s > valves[0].flow_m3_s  # the farthest riser loses the most heat
    for link, flow in plan.circulation_m3_s.items():
        if problem.links[link].kind == "pipe":
            sizes, size = plan.materials[link].sizes, plan.sizes[link]
            smaller = sizes[sizes.index(size) - 1]
            assert plan.governed_by[link] == "circulation"
            assert flow / (pi / 4 * size.inner_m**2) <= 2 * FOOT
            assert size.nominal == '1/2"' or flow / (pi / 4 * smaller.inner_m**2) > 2 * FOOT


def test_a_return_shortens_the_wait():
    plain, circulated = (standing_water(*equipped(building(5, hot))[:2]) for hot in ("central", "return"))
    assert max(circulated.values()) < max(plain.values()) / 3


def test_a_return_that_leads_nowhere_is_reported():
    _problem, plan, _ = equipped(loop(10, closed=False))
    assert flagged(plan, "open-return")[0].elements == ["return"]
    assert (plan.circulation_m3_s, proposed(plan)) == ({}, [])
