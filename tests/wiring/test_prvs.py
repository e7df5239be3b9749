"""Where pressure-reducing valves go, how they are set and sized, and what they do to the pressures."""

from math import floor

import pytest

from sample_models.generator import DOWN, EAST, NORTH, SOUTH, UP, Measure, block
from tests.wiring.by_hand import ATMOSPHERE, COLD_VAPOUR, FT, KPA_PER_M, PSI, flow_at, friction_kpa, near
from tests.wiring.rig import NO_FITTINGS


@pytest.mark.parametrize(("psi", "valves"), [(80, 0), (80.1, 1)])
def test_a_valve_is_proposed_above_the_static_limit_at_the_highest_supply_pressure(rig, psi, valves):
    rig.draw(rig.main().lay(2), 0.5)
    found = rig.size(supply_pressure="50 psi", max_supply_pressure=f"{psi} psi")
    assert (len(found.devices("prv")), found.results.passed) == (valves, True)


@pytest.mark.parametrize(
    ("project", "limit", "margin", "step"),
    [
        ({}, 80 * PSI, 5 * PSI, PSI),
        ({"prv": {"margin": "12 psi"}}, 80 * PSI, 12 * PSI, PSI),
        ({"prv": {"margin": "0 psi"}}, 80 * PSI, 0, PSI),
        ({"code": "nbr-5626"}, 400, 5 * PSI, 5),
        ({"limits": {"max_static": "450 kPa"}}, 450, 5 * PSI, 5),
    ],
)
def test_the_setting_keeps_the_lowest_outlet_under_the_limit(rig, project, limit, margin, step):
    """The valve is 4 m above that outlet."""
    main = rig.main(at=(0, 0, 4)).lay(2).through("meter").lay(2, "After")
    low = rig.draw(main.tee(DOWN).to_height(0).turn(NORTH).lay(1), 0.2)
    high = rig.draw(main.lay(2), 0.2)
    found = rig.size(supply_pressure="800 kPa", **project)
    valve, setting = found.device("prv"), floor((limit - margin - 4 * KPA_PER_M) / step) * step
    assert (valve.at, set(valve.serves)) == (found.pipe("After").id, {low.global_id, high.global_id})
    assert [valve.setting_kpa, valve.outlet_kpa, valve.flow_l_s] == near([setting, setting, 0.4])
    assert [found.outlet(low).static_kpa, found.outlet(high).static_kpa] == near([setting + 4 * KPA_PER_M, setting])


def test_the_margin_gives_way_to_an_outlet_that_needs_the_pressure(rig):
    tap = rig.draw(rig.main().lay(1), 0.2, needs_kpa=77.5 * PSI)
    found = rig.size(supply_pressure="100 psi")
    assert found.device("prv").setting_kpa == found.outlet(tap).static_kpa == near(78 * PSI)


def test_with_valves_switched_off_the_outlet_fails(rig):
    rig.draw(rig.main().lay(2), 0.5)
    found = rig.size(supply_pressure="100 psi", prv={"propose": False})
    assert (found.devices("prv"), found.rules) == ([], {"high-pressure"})
    assert {"high-pressure", "missing-prv"} <= rig.audit(supply_pressure="100 psi").rules


@pytest.mark.parametrize(
    ("share", "pipe", "valve"), [(0.99, '2"', '1"'), (1.01, '2"', '1-1/4"'), (2.3, '2"', '2"'), (1.01, '1"', '1"')]
)
def test_the_size_keeps_six_feet_a_second_and_is_no_larger_than_the_pipe(rig, share, pipe, valve):
    rig.draw(rig.main().lay(2, "A"), share * flow_at(6 * FT, 25.4))
    rig.entry("lock", "A", size=pipe)
    assert rig.size(supply_pressure="100 psi").device("prv").size == valve


@pytest.mark.parametrize(("inlet_kpa", "stages"), [(740, 1), (760, 2), (1860, 2), (1890, 3)])
def test_cavitation_is_judged_at_the_highest_supply_pressure(rig, inlet_kpa, stages):
    rig.draw(rig.main().lay(2, "A"), 0.5)
    valve = {"place": [{"kind": "prv", "at": rig.id_of("A"), "setting": "300 kPa"}]}
    found = rig.size(supply_pressure="400 kPa", max_supply_pressure=f"{inlet_kpa} kPa", equipment=valve)
    details = found.device("prv").details
    assert [details["static_inlet_kpa"], details["reduction_ratio"]] == near([inlet_kpa, inlet_kpa / 300])
    assert details["cavitation_index"] == near((300 + ATMOSPHERE - COLD_VAPOUR) / (inlet_kpa - 300))
    assert (details["stages"], details["cavitation_risk"]) == (stages, stages > 1)
    assert ("prv-cavitation" in found.rules) == (stages > 1)


@pytest.mark.parametrize(
    ("supply_kpa", "keys", "given", "flowing", "still"),
    [
        (500, {}, {}, 300, 300),
        (320, {}, {}, 320 - 5 * PSI, 300),
        (250, {}, {}, 250 - 5 * PSI, 250),
        (320, {}, {"loss": "60 kPa"}, 260, 300),
        (320, {"loss": "45 kPa"}, {"loss": "60 kPa"}, 275, 300),
    ],
)
def test_a_valve_holds_its_setting_or_is_wide_open(rig, supply_kpa, keys, given, flowing, still):
    main = rig.main().lay(0.01)
    rig.device(main, "prv", setting="300 kPa", **keys)
    tap = rig.draw(main.lay(10), 0.5)
    outlet = rig.analyze(supply_pressure=f"{supply_kpa} kPa", prv=given).outlet(tap)
    assert [outlet.residual_kpa, outlet.static_kpa] == near([flowing - friction_kpa(0.5, '1"', 10), still])


@pytest.mark.parametrize(("given", "loss"), [({}, 5 * PSI), ({"loss": "60 kPa"}, 60)])
def test_a_proposed_valve_costs_its_loss_when_the_main_is_low(rig, given, loss):
    rig.draw(rig.main().lay(2), 0.5)
    valve = rig.size(supply_pressure="300 kPa", max_supply_pressure="700 kPa", prv=given).device("prv")
    assert [valve.inlet_kpa, valve.loss_kpa, valve.outlet_kpa] == near([300, loss, 300 - loss])


def test_a_booster_makes_up_for_the_valve_where_the_main_cannot_spare_its_loss(rig):
    rig.draw(rig.main().lay(2).through("coupling").lay(2), 0.2, needs_kpa=280)
    assert rig.size(supply_pressure="300 kPa").results.devices == []
    found = rig.size(supply_pressure="300 kPa", max_supply_pressure="700 kPa")
    assert (len(found.devices("prv")), len(found.devices("booster")), found.results.passed) == (1, 1, True)


@pytest.mark.parametrize(
    ("modelled_psi", "fixed", "psi", "rules"),
    [
        (None, False, 75, set()),
        (50, False, 50, set()),
        (90, False, 75, {"setting-changed"}),
        (10, False, 75, {"setting-changed"}),
        (10, True, 10, {"low-pressure", "prv-cavitation"}),
    ],
)
def test_a_modelled_setting_is_changed_only_where_it_breaks_a_limit(rig, modelled_psi, fixed, psi, rules):
    main, properties = (
        rig.main().lay(1),
        modelled_psi and {"Set Pressure": Measure("pressure", modelled_psi * PSI * 1e3)},
    )
    rig.device(main, "prv", properties, **({"setting": f"{modelled_psi} psi"} if fixed else {}))
    rig.draw(main.lay(2), 0.2)
    found = rig.size(supply_pressure="100 psi")
    assert (found.device("prv").setting_kpa, found.rules) == (near(psi * PSI), rules)


def test_on_a_riser_each_branch_that_is_over_the_limit_gets_a_valve(rig):
    riser = rig.main().lay(2).turn(UP)
    taps = [rig.draw(riser.to_height(height_m).tee(EAST).lay(2), 0.1) for height_m in (5, 15, 30, 45)]
    taps.append(rig.draw(riser.to_height(70).turn(EAST).lay(2), 0.1))
    found = rig.size(supply_pressure="1000 kPa", hydraulics=NO_FITTINGS)
    # From 30 m up, one valve can serve: 40 m of height and 100 kPa fit under the limit. From 15 m they do not.
    assert sorted(len(valve.serves) for valve in found.devices("prv")) == [1, 1, 3]
    assert [found.outlet(tap).static_kpa for tap in taps[:2]] == near([75 * PSI] * 2)
    assert 74 * PSI < found.outlet(taps[2]).static_kpa <= 80 * PSI
    assert found.results.passed


def test_a_riser_that_feeds_downward_gets_the_fewest_valves(rig):
    """A zone spans 551 − 100 kPa, or 46 m, less its friction. So outlets 10 m apart go five to a zone."""
    riser = rig.main(at=(0, 0, 150)).lay(2).turn(DOWN)
    for height_m in range(140, 0, -10):
        rig.draw(riser.to_height(height_m).tee(EAST).lay(2), 0.05)
    rig.draw(riser.to_height(0).turn(EAST).lay(2), 0.05)
    found = rig.size(supply_pressure="20 kPa")
    assert [len(valve.serves) for valve in found.devices("prv")] == [5, 5]
    assert found.results.passed


@pytest.mark.parametrize(("given", "warned"), [({}, True), ({"max_imbalance": "110 kPa"}, False)])
def test_hot_and_cold_that_differ_at_a_mixer_are_told(rig, given, warned):
    rig.building = block(1, 1, fixtures=("shower",))
    [heater] = rig.building.find("heater")
    feed = next(pipe for pipe in rig.building.neighbours(heater) if pipe.system == "cold")
    valve = {"place": [{"kind": "prv", "at": feed.global_id, "setting": "300 kPa"}]}
    found = rig.size(supply_pressure="420 kPa", equipment=valve, prv=given)
    cold = 420 - (found.device("prv").position_m[2] - 0.5) * KPA_PER_M
    gaps = [finding.value for finding in found.results.findings if finding.rule == "pressure-imbalance"]
    assert gaps == ([near(cold - 300)] if warned else [])


def test_a_valve_goes_after_the_meter_and_the_preventer(rig):
    rig.draw(rig.main().lay(9).through("meter").lay(9).through("backflow").lay(0.7, "After"), 0.3)
    assert rig.size(supply_pressure="110 psi").device("prv").at == rig.id_of("After")


def test_a_low_building_gets_one_valve_and_larger_pipes(rig):
    """At the usual friction rate its far end would need more than the near end bears."""
    main = rig.main().lay(2, "Entry")
    for _ in range(3):
        rig.draw(main.tee(NORTH).lay(1), 0.2, needs_kpa=450)
        main.lay(90)
    rig.draw(main, 0.2, needs_kpa=450)
    found = rig.size(supply_pressure="150 psi")
    assert (found.device("prv").at, found.results.passed) == (rig.id_of("Entry"), True)
    assert len(rig.size(supply_pressure="150 psi", equipment={"friction_rate": "4 psi/100 ft"}).devices("prv")) > 1


def test_two_valves_in_parallel_hold_one_setting(rig):
    main = rig.main(2).lay(1)
    bypass = main.tee(SOUTH).go(1).turn(EAST).go(1).through("prv")
    bypass.go(1).turn(NORTH).meet(main.go(1).through("prv").go(1).tee(SOUTH))
    tap = rig.draw(main.lay(1).turn(DOWN).to_height(-7).turn(EAST).lay(1), 0.1)
    found = rig.analyze(supply_pressure="120 psi")
    setting = floor(75 - 7 * KPA_PER_M / PSI) * PSI
    assert [valve.setting_kpa for valve in found.devices("prv")] == near([setting] * 2)
    assert found.outlet(tap).static_kpa == near(setting + 7 * KPA_PER_M)


@pytest.mark.parametrize("psi", [100, 140])
def test_the_valves_of_a_block_leave_hot_and_cold_in_balance(rig, psi):
    rig.building = block(12, 1, fixtures=("shower", "lavatory"), storey_height_m=4)
    found = rig.size(supply_pressure=f"{psi} psi")
    showers = [[found.outlet(one, side).static_kpa for side in ("cold", "hot")] for one in rig.building.find("shower")]
    assert max(abs(cold - hot) for cold, hot in showers) <= 10 * PSI
    assert (found.results.passed, "pressure-imbalance" in found.rules) == (True, False)


def test_sizing_only_the_pipes_changes_no_setting(rig):
    main = rig.main().lay(2)
    rig.draw(main.tee(NORTH).lay(1).through("prv").lay(1), 0.1)
    tap = rig.draw(main.lay(1).through("prv", {"Set Pressure": Measure("pressure", 600e3)}).lay(1), 0.1)
    found = rig.size_pipes(supply_pressure="700 kPa")
    assert (found.outlet(tap).static_kpa, found.rules) == (near(600), {"high-pressure"})


@pytest.mark.parametrize(("supply_psi", "psi"), [(62.5, 55), (70.5, 66)])
def test_a_setting_is_raised_to_within_half_the_allowed_imbalance_of_the_hot_side(rig, supply_psi, psi):
    """The margin alone gives 80 − 25 psi. Hot and cold may differ by 10 psi, and only the cold has a valve."""
    main = rig.main().lay(1).through("prv").lay(1).through("coupling").lay(1)
    shower = rig.mixer(main, "shower")
    found = rig.analyze(supply_pressure=f"{supply_psi} psi", prv={"margin": "25 psi"})
    assert [found.outlet(shower, side).static_kpa / PSI for side in ("cold", "hot")] == near([psi, supply_psi])
    assert "pressure-imbalance" not in found.rules


def test_a_modelled_valve_keeps_its_size(rig):
    main = rig.main().lay(1)
    rig.device(main, "prv", {"Size": '3/4"'}, setting="300 kPa")
    rig.draw(main.lay(1), 0.1)
    assert rig.size(supply_pressure="500 kPa").device("prv").size == '3/4"'


def test_the_static_limit_is_kept_even_where_the_main_cannot_spare_a_valves_loss(rig):
    """The outlet sits straight on a filter, so the one pipe is its last chance of a valve."""
    main = rig.main().lay(2)
    rig.device(main, "filter", loss="1 kPa")
    tap = rig.draw(main.lay(0), 0.1, needs_kpa=280)
    found = rig.size(supply_pressure="300 kPa", max_supply_pressure="700 kPa", booster={"propose": False})
    assert (found.outlet(tap).static_kpa, "low-pressure" in found.rules) == (near(75 * PSI), True)
