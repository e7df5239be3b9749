"""Boosters and PRVs: every outlet within its limits, and no device to spare."""

import random

import pytest
from pytest import approx

from ifc_plumbing.equipment import assess, lacking
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.equipment import BoosterSettings, Placement, PrvSettings
from ifc_plumbing.model.settings.overrides import DeviceOverride
from ifc_plumbing.model.units import FOOT, PSI
from tests.engine.designs import noted
from tests.equipment.buildings import (
    building,
    equipped,
    flagged,
    proposed,
    ring_from_two_entries,
    said,
    started,
    within_limits,
    without,
)
from tests.networks import Builder, random_tree, shuffled

HOT = (None, "local", "central", "return")


@pytest.mark.parametrize("seed", range(24))
def test_every_outlet_is_within_limits_and_every_device_is_needed(seed):
    chance = random.Random(seed)
    storeys, psi = {0: (60, 20), 1: (60, 150), 2: (1, 20), 3: (1, 150)}.get(seed) or (
        chance.randint(1, chance.choice((8, 25, 60))),
        chance.uniform(20, 150),
    )
    b = building(
        storeys,
        HOT[seed % 4],
        fixtures=("shower", "water-closet"),
        flush_valves=chance.random() < 0.3,
        downfeed=chance.random() < 0.3,
    )
    settings = Settings(max_supply_pressure_pa=chance.choice((None, 150 * PSI)))
    problem, plan, solution = equipped(b, psi, settings=settings)
    assert within_limits(problem, solution)
    devices = proposed(plan, "prv", "booster")
    for device in proposed(plan, "booster") + chance.sample(devices, min(len(devices), 8)):
        assert not within_limits(problem, without(problem, plan, device)), device.id
    assert not problem.locations.circuits.supply & {device.link for device in devices}
    assert not flagged(plan, "pressure-imbalance")
    assert lacking(problem, plan, solution) == []


@pytest.mark.parametrize("hot", HOT)
def test_a_low_building_at_60_psi_gets_neither(hot):
    problem, plan, solution = equipped(building(3, hot))
    assert within_limits(problem, solution)
    assert [device.kind for device in proposed(plan)] == (["circulator"] if hot == "return" else [])


@pytest.mark.parametrize("storeys", range(6, 11))
def test_a_booster_is_proposed_just_where_pipes_alone_fail(storeys):
    _problem, plan, _ = equipped(building(storeys, None))
    assert bool(proposed(plan, "booster")) != within_limits(*equipped(building(storeys, None), propose=False)[::2])


@pytest.mark.parametrize("hot", HOT)
def test_a_high_main_takes_one_valve_after_the_meter(hot):
    _problem, plan, _ = equipped(building(3, hot), 120)
    (valve,) = proposed(plan, "prv")
    assert valve.id == "prv-after-meter"
    # 80 psi at the lowest outlet, 3.5 m up, less the 5 psi margin, in whole psi.
    assert valve.setting_pa == approx(79 * PSI)
    assert valve.storeys == ("Level 1", "Level 2", "Level 3")
    assert valve.row_figures().details["reduction_ratio"] == approx(120 / 79)


@pytest.mark.parametrize(("storeys", "fewest"), [(12, 1), (24, 2), (36, 3), (48, 4)])
def test_a_downfeed_riser_gets_the_fewest_valves(storeys, fewest):
    # From a shower's 20 psi to the limit of 80 is 42.2 m, so even without friction a zone holds 15 storeys of 3 m.
    problem, plan, solution = equipped(
        building(storeys, None, fixtures=("shower",), downfeed=True), 100 + 4.5 * storeys
    )
    assert within_limits(problem, solution)
    assert len(proposed(plan, "prv")) == fewest == -(-storeys // 15)


def test_the_booster_serves_only_the_upper_storeys():
    _problem, plan, _ = equipped(building(15, "local"))
    (booster,) = proposed(plan, "booster")
    # 60 psi less the meter's 5 and a shower's 20 lifts water 24.6 m: not to the eighth storey, with any friction.
    assert booster.storeys[-1] == "Level 15"
    assert booster.storeys[0] in ("Level 7", "Level 8")


def test_static_pressure_is_that_at_the_boosters_cut_out():
    problem, plan, solution = equipped(building(3, None), 20)
    (booster,) = proposed(plan, "booster")
    lowest_m = min(outlet.elevation_m for outlet in problem.outlets)
    rise_pa = (lowest_m - problem.elevation_m[problem.tree.parent[booster.link]]) * problem.pa_per_m
    assert solution.static_pa.max() == approx(booster.setting_pa + 5 * PSI - rise_pa)


def test_a_set_point_is_trimmed_rather_than_followed_by_valves():
    problem, plan, solution = equipped(building(8, "return", risers=2, flush_valves=True))
    assert within_limits(problem, solution)
    assert (len(proposed(plan, "booster")), proposed(plan, "prv")) == (1, [])


def test_a_very_tall_riser_gets_boosters_in_series():
    _problem, plan, _ = equipped(building(60, None, fixtures=("shower",)), 30)
    assert len(proposed(plan, "booster")) == 2
    assert all(one.setting_pa + one.band_pa <= 1600e3 for one in proposed(plan, "booster"))


def test_a_duty_beyond_the_catalogue_is_a_duty_point(tmp_path):
    problem, plan, _ = equipped(building(25, "central"), 40)
    (booster,) = proposed(plan, "booster")
    assert (booster.model, booster.curve) == (None, None)
    assert flagged(plan, "duty-point-only")
    assert booster.row_figures().curves["system"][8] == approx((booster.duty.flow_m3_s, booster.duty.head_m))

    curves = tmp_path / "pumps.csv"
    curves.write_text("model,flow (gpm),head (ft),npshr (ft)\nTall,0,330,5\nTall,80,240,200\n")
    problem, plan, solution = equipped(building(25, "central"), 40, booster=BoosterSettings(curves=(curves,)))
    assert proposed(plan, "booster")[0].model == "Tall"
    assert within_limits(problem, solution)
    assert flagged(plan, "npsh")[0].severity == "error"


def test_altitude_lowers_the_npsh():
    low, high = (proposed(equipped(building(3, None), 20, altitude_m=z)[1], "booster")[0] for z in (0, 2000))
    lost_m = low.row_figures().details["npsh_available_m"] - high.row_figures().details["npsh_available_m"]
    assert lost_m == approx((101_325 - 79_495) / 9797, abs=0.01)


@pytest.mark.parametrize(("setting", "psi"), [(50, 82.5), (30, 62.5), (60, 86.6)])
def test_the_published_prv_example(setting, psi):
    b = Builder()
    valve = b.device(
        b.pipe(b.tank((0, 0, 400 * FOOT), 0.0), (0, 0, -125 * FOOT)), "prv", rating=Rating(setting_pa=setting * PSI)
    )
    b.fixture(b.pipe(valve, (0, 0, -75 * FOOT)))
    assert assess(*started(b, None))[1].static_pa[0] / PSI == approx(psi, abs=0.05)


@pytest.mark.parametrize(("kind", "psi"), [("prv", 120), ("pump", 20)])
@pytest.mark.parametrize("command", ["size", "analyze"])
def test_a_modelled_device_without_a_setting_is_given_one(kind, psi, command):
    b = building(3, None, plant=[(kind, {"id": "plant"})])
    problem, plan = started(b, psi)
    problem, plan, solution = equipped(b, psi) if command == "size" else (problem, *assess(problem, plan))
    assert within_limits(problem, solution)
    assert proposed(plan) == []
    assert "device.plant.setting" in noted(plan).assumed


@pytest.mark.parametrize(("kind", "psi"), [("prv", 120), ("pump", 20)])
def test_modelled_devices_in_parallel_get_one_setting(kind, psi):
    b = Builder(size='1"')
    split = b.tee(b.entry())
    first, second = (b.pipe(b.device(b.pipe(split, (1, y, 0)), kind), (1, -y, 0)) for y in (1, -1))
    merge = b.tee(first)
    b.join(second, merge)
    b.fixture(b.pipe(merge, (0, 0, 5)), "shower")
    problem, plan, solution = equipped(b, psi)
    one, other = (device.setting_pa for device in plan.devices)
    assert within_limits(problem, solution)
    assert one == approx(other)


@pytest.mark.parametrize(("setting", "changed"), [(60, False), (20, True), (100, True)])
def test_a_modelled_setting_is_changed_only_if_it_breaks_a_limit(setting, changed):
    problem, plan, solution = equipped(
        building(3, None, plant=[("prv", {"rating": Rating(setting_pa=setting * PSI)})]), 120
    )
    assert within_limits(problem, solution)
    assert proposed(plan) == []
    assert bool(flagged(plan, "setting-changed")) == changed


def test_the_users_setting_is_kept_even_where_it_fails():
    b = building(3, None, plant=[("prv", {"id": "valve", "rating": Rating(setting_pa=20 * PSI)})])
    problem, plan, solution = equipped(
        b, 120, settings=Settings(device=(DeviceOverride(id=("valve",), setting_pa=20 * PSI),))
    )
    assert not within_limits(problem, solution)
    assert (proposed(plan), plan.devices[-1].setting_pa) == ([], 20 * PSI)


def test_a_placed_valve_is_used():
    place = Placement(kind="prv", at="after-meter", setting_pa=55 * PSI)
    problem, plan, solution = equipped(building(3, None), 120, place=(place,))
    assert [device.setting_pa for device in proposed(plan)] == [55 * PSI]
    assert within_limits(problem, solution)


@pytest.mark.parametrize(("at", "cause"), [("nowhere", "not the id"), ("return-main", "circulating loop")])
def test_a_valve_cannot_be_placed_just_anywhere(at, cause):
    with pytest.raises(PlumbingError, match=cause):
        equipped(building(2, "return"), place=(Placement(kind="prv", at=at),))


@pytest.mark.parametrize(
    "choice", [{"propose": False}, {"prv": PrvSettings(propose=False)}, {"decline": ("prv-after-meter",)}]
)
def test_a_valve_that_is_turned_down_is_not_replaced(choice):
    problem, plan, solution = equipped(building(3, None), 120, **choice)
    assert proposed(plan) == []
    assert solution.static_pa.max() > 110 * PSI
    assert [device.kind for device in lacking(problem, plan, solution)] == ["prv"]
    assert len(plan.devices) == 1


def test_a_declined_booster_takes_its_tank_and_its_finding_with_it():
    problem, plan, solution = equipped(building(3, None), 20, decline=("booster-after-meter", "prv-typo"))
    assert (proposed(plan), flagged(plan, "low-supply-pressure")) == ([], [])
    assert not within_limits(problem, solution)
    assert "prv-typo" in said(flagged(plan, "unmatched-override")[0].message)


def test_a_steep_reduction_is_one_cavitation_finding():
    _problem, plan, _ = equipped(building(45, "central", fixtures=("shower",)), 40)
    (flag,) = flagged(plan, "prv-cavitation")
    assert (
        len(flag.elements)
        == sum(valve.row_figures().details["reduction_ratio"] > 2.5 for valve in proposed(plan, "prv"))
        > 1
    )


@pytest.mark.parametrize("seed", range(3))
def test_element_order_changes_nothing(seed):
    def devices(b):
        problem, plan, solution = equipped(b, (25, 70, 130)[seed])
        assert solution.residual_pa == approx(solve(problem, plan).residual_pa)
        return [(device.id, device.setting_pa, device.size) for device in proposed(plan)]

    other = random_tree(seed, 20, rise_m=8)
    other.network = shuffled(other.network, seed)
    assert devices(random_tree(seed, 20, rise_m=8)) == devices(other) != []


def test_a_long_line_gets_larger_pipe_rather_than_a_valve_after_its_booster():
    b = Builder()
    b.fixture(b.pipe(b.entry(), (1000, 0, 40)), "lavatory", continuous_m3_s=3e-4)
    problem, plan, solution = equipped(b, 40)
    assert within_limits(problem, solution)
    assert [device.kind for device in proposed(plan, "booster", "prv")] == ["booster"]


def test_a_modelled_valve_before_a_tank_is_not_throttled_to_nothing():
    _problem, plan, _ = equipped(building(2, None, plant=[("prv", {}), ("tank", {}), ("pump", {})]), 120)
    assert [device.setting_pa for device in plan.devices if device.kind == "prv"] == [approx(75 * PSI)]


def test_a_long_low_building_gets_one_valve():
    b = Builder()
    main = b.pipe(b.device(b.entry(), "meter"))
    for _ in range(8):
        main = b.tee(b.pipe(main, (60, 0, 0)))
        b.fixture(b.pipe(b.pipe(main, (0, 20, 0)), (0, 0, 3)), "water-closet", flush_valve=True)
    problem, plan, solution = equipped(b, 150)
    assert len(proposed(plan, "prv", "booster")) == 1
    assert within_limits(problem, solution)


def test_a_ring_with_two_weak_entries_is_boosted():
    problem, plan, solution = equipped(ring_from_two_entries(), 20)
    assert within_limits(problem, solution)
    assert not flagged(plan, "no-place-for-booster")
    assert not any(within_limits(problem, without(problem, plan, booster)) for booster in proposed(plan, "booster"))


@pytest.mark.parametrize(("storeys", "flags"), [(20, 0), (40, 1)])
def test_a_basement_heater_under_a_tall_riser_is_above_its_relief_setting(storeys, flags):
    problem, plan, _ = equipped(building(storeys, "central"))
    found = flagged(plan, "heater-pressure")
    assert len(found) == flags
    assert all(flag.value > storeys * 3 * problem.pa_per_m for flag in found)
