"""The hot-water return: heat lost, flows, sizes, the circulator and the balancing valves."""

from math import log, pi, sqrt

import pytest

from sample_models.generator import EAST, NORTH, SOUTH, WEST
from tests.wiring.by_hand import (
    FT,
    HOT_DENSITY,
    HOT_VISCOSITY,
    KPA_PER_M,
    TYPE_L,
    flow_at,
    friction_kpa,
    litres,
    near,
)
from tests.wiring.rig import NO_FITTINGS

OUTER = {'1/2"': 15.875, '3/4"': 22.225, '1"': 28.575}
HOT_C, DROP_K, SPECIFIC_HEAT = 48.889, 50 / 9, 4.181  # 120 °F, 10 °F and kJ/(kg·K)


def watts(size, length_m, insulation_mm=25.4, conductivity=0.04, ambient_c=20):
    """Through the insulation and a film of 10 W/(m²·K). The copper's wall holds back nothing."""
    surface = OUTER[size] + 2 * insulation_mm
    resistance = log(surface / OUTER[size]) / (2 * pi * conductivity) + 1 / (pi * surface / 1000 * 10)
    return (HOT_C - ambient_c) / resistance * length_m


def carrying(heat_w, drop_k=DROP_K):
    return heat_w / (HOT_DENSITY * SPECIFIC_HEAT * drop_k)


def lost_kpa(l_s, size, length_m):
    return friction_kpa(l_s, size, length_m, HOT_VISCOSITY)


def circuit(rig, length_m, short_cut=False, pump=False, balanced=False):
    """1" hot pipe runs east to an outlet. The return comes back 2 m to the north, and joins the heater's feed.
    A short cut crosses to the return halfway."""
    main = rig.main().lay(2)
    home = main.tee(NORTH, 0.5).become("return")
    rig.heater(main.lay(1))
    main.lay(length_m / 2, "Near")
    across = main.tee(NORTH, 0.5).become("return") if short_cut else main.through("coupling")
    back = main.lay(length_m / 2, "Far").tee(NORTH, 0.5).become("return")
    tap = rig.draw(main.lay(4, "Twig"), 0.1)
    back.mark = "far"
    back.go(2).turn(WEST)
    if balanced:
        back.go(1).through("balancing")
    if short_cut:
        across.mark = "short"
        across.meet(back.to(across.position).tee(SOUTH))
        back.mark = "common"
    if pump:
        back.go(1).through("circulator")
    back.to(home.position).turn(SOUTH).meet(home)
    for name in ("Near", "Far", "Twig"):
        rig.entry("lock", name)
    return tap


def returns(rig, found, mark):
    """The rows of the return pipes with a mark, and their length."""
    ids = {pipe.global_id for pipe in rig.building.find("pipe", "return", mark)}
    rows = [pipe for pipe in found.results.pipes if pipe.id in ids]
    return rows, sum(pipe.length_m for pipe in rig.building.find("pipe", "return", mark))


@pytest.mark.parametrize(
    ("given", "heat", "drop_k", "size"),
    [
        ({}, {}, DROP_K, '1/2"'),
        ({"temperature_drop": "3 K"}, {}, 3, '1/2"'),
        ({"ambient": "5 °C"}, {"ambient_c": 5}, DROP_K, '1/2"'),
        ({"insulation": "10 mm"}, {"insulation_mm": 10}, DROP_K, '1/2"'),
        ({"insulation_conductivity": 0.025}, {"conductivity": 0.025}, DROP_K, '1/2"'),
        ({"insulation": "0 mm"}, {"insulation_mm": 0}, DROP_K, '3/4"'),
    ],
)
def test_the_circulator_makes_good_the_heat_that_is_lost(rig, given, heat, drop_k, size):
    circuit(rig, 60)
    found = rig.size(circulation=given, hydraulics=NO_FITTINGS)
    pipes, back_m = returns(rig, found, "far")
    lost = watts('1"', 60, **heat) + watts(size, back_m, **heat)
    pump, l_s = found.device("circulator"), carrying(lost, drop_k)
    assert [pump.details["heat_loss_w"], pump.flow_l_s] == near([lost, l_s])
    assert [(pipe.nominal, pipe.governed_by, pipe.flow_l_s) for pipe in pipes] == [(size, "circulation", near(l_s))] * 3
    assert pump.head_m * KPA_PER_M == near(lost_kpa(l_s, '1"', 61) + lost_kpa(l_s, size, back_m), 5e-3)
    assert found.devices("balancing-valve") == []


@pytest.mark.parametrize(("share", "size"), [(0.98, '1/2"'), (1.02, '3/4"')])
@pytest.mark.parametrize(("limits", "m_s"), [({}, 2 * FT), ({"return_velocity": "0.3 m/s"}, 0.3)])
def test_a_return_keeps_its_own_velocity_limit(rig, limits, m_s, share, size):
    circuit(rig, 60)
    back_m = sum(pipe.length_m for pipe in rig.building.find("pipe", "return"))
    drop_k = carrying(watts('1"', 60) + watts('1/2"', back_m), 1) / (share * flow_at(m_s, TYPE_L['1/2"']))
    found = rig.size(limits=limits, circulation={"temperature_drop": f"{drop_k} K"})
    pipes, _ = returns(rig, found, "far")
    assert [(pipe.nominal, pipe.velocity_limit_m_s) for pipe in pipes] == [(size, near(m_s))] * 3


def test_a_locked_return_keeps_its_size(rig):
    circuit(rig, 60)
    for pipe in rig.building.find("pipe", "return"):
        rig.entry("lock", pipe, size='1"')
    found = rig.size()
    pipes, back_m = returns(rig, found, "far")
    assert {(pipe.nominal, pipe.governed_by) for pipe in pipes} == {('1"', "locked")}
    assert found.device("circulator").details["heat_loss_w"] == near(watts('1"', 60 + back_m))


def test_a_modelled_circulator_is_rated_and_no_other_is_proposed(rig):
    circuit(rig, 60, pump=True)
    for found in (rig.size(), rig.analyze()):
        pump, (_, back_m) = found.device("circulator"), returns(rig, found, "far")
        assert (pump.status, pump.flow_l_s) == ("existing", near(carrying(watts('1"', 60) + watts('1/2"', back_m))))


def test_two_circuits_share_the_flow_by_their_heat_and_are_balanced(rig):
    circuit(rig, 120, short_cut=True)
    found = rig.size(hydraulics=NO_FITTINGS)
    far_m, short_m, common_m = (returns(rig, found, mark)[1] for mark in ("far", "short", "common"))
    far_w = watts('1"', 60) + watts('1/2"', far_m + common_m / 2)
    short_w = watts('1/2"', short_m + common_m / 2)
    total = carrying(watts('1"', 60) + far_w + short_w)
    far, short = total * far_w / (far_w + short_w), total * short_w / (far_w + short_w)
    far_kpa = lost_kpa(far, '1"', 60) + lost_kpa(far, '1/2"', far_m)
    both_kpa = lost_kpa(total, '1"', 61) + lost_kpa(total, '1/2"', common_m)
    pump = found.device("circulator")
    assert [pump.flow_l_s, pump.head_m * KPA_PER_M] == near([total, both_kpa + far_kpa + 3], 3e-3)
    assert pump.at in {pipe.id for pipe in returns(rig, found, "common")[0]}
    valves = sorted(found.devices("balancing-valve"), key=lambda valve: valve.flow_l_s)
    throttles = (far_kpa + 3 - lost_kpa(short, '1/2"', short_m), 3)
    for valve, l_s, kpa in zip(valves, (short, far), throttles, strict=True):
        rated = [valve.flow_l_s, valve.details["throttle_kpa"], valve.details["kv_m3_h"]]
        assert (valve.size, rated) == ('1/2"', near([l_s, kpa, l_s * 3.6 / sqrt(kpa / 100)], 3e-3))


def test_the_wait_for_hot_water_counts_from_the_circulated_pipe(rig):
    tap = circuit(rig, 60)
    outlet = rig.size().outlet(tap)
    assert [outlet.hot_volume_l, outlet.hot_wait_s] == near([litres('1"', 4), litres('1"', 4) / 0.1], 3e-3)


def test_with_no_return_the_wait_counts_from_the_heater(rig):
    main = rig.main().lay(9)
    rig.heater(main)
    tap = main.lay(12).turn(NORTH).lay(1).reduce(0.5).lay(5).turn(EAST).lay(1).feed("shower")
    outlet, standing = rig.analyze().outlet(tap), litres('1"', 13) + litres('1/2"', 6)
    assert [outlet.hot_volume_l, outlet.hot_wait_s] == near([standing, standing / 0.15773], 2e-3)


def test_a_modelled_balancing_valve_is_rated_and_the_other_circuit_gets_one(rig):
    circuit(rig, 120, short_cut=True, balanced=True)
    [fitted] = rig.building.find("balancing")
    valves = {valve.status: valve for valve in rig.size().devices("balancing-valve")}
    assert (valves["existing"].id, valves["existing"].details["throttle_kpa"]) == (fitted.global_id, near(3))
    assert valves["proposed"].at == rig.building.find("pipe", "return", "short")[0].global_id


def test_with_circulation_switched_off_the_returns_are_still_sized(rig):
    circuit(rig, 60, short_cut=True)
    found = rig.size(circulation={"propose": False})
    assert [device.kind for device in found.results.devices] == ["heater"]
    assert {pipe.governed_by for pipe in found.results.pipes if pipe.system == "return"} == {"circulation"}


def test_a_plastic_pipes_wall_holds_back_heat(rig):
    """Bare PEX, at 0.38 W/(m·K)."""
    circuit(rig, 20)
    for pipe in rig.building.find("pipe"):
        rig.entry("pipe", pipe, material="pex")
    found = rig.analyze(circulation={"insulation": "0 mm"})
    lost = sum(
        (HOT_C - 20) * length_m / (log(outer / inner) / (2 * pi * 0.38) + 1 / (pi * outer * 0.0254 * 10))
        for inner, outer, length_m in ((0.862, 1.125, 20), (0.475, 0.625, returns(rig, found, "far")[1]))
    )
    assert returns(rig, found, "far")[0][0].flow_l_s == near(carrying(lost))
