"""Cisterns and roof tanks: volumes, fill flows, levels, and the pressures on both sides."""

from math import ceil

import pytest

from ifc_plumbing import PlumbingError
from sample_models.generator import DOWN, EAST, NORTH, UP, Size, leave, place
from tests.wiring.by_hand import GPM, KPA_PER_M, PSI, friction_kpa, near
from tests.wiring.rig import NO_FITTINGS


def closets(rig, height_m=0):
    """The IPC gives two of them 4.4 units, or 8.56 gpm."""
    main = rig.main().lay(5, "Service").through("meter").lay(3, "After")
    if height_m:
        main.turn(UP).to_height(height_m).turn(EAST).lay(2)
    return main.lay(1).tee(NORTH).lay(1).feed("water-closet"), main.lay(1).feed("water-closet")


PUBLISHED = [
    {"use": "shops", "daily": "2000 L"},
    {"use": "staff", "count": 3, "daily": "50 L"},
    {"use": "garden", "area": "41.68 m2"},
    {"use": "washing", "daily": "200 L"},
]


@pytest.mark.parametrize(
    ("given", "daily_l", "volume_l", "fill_l_s", "line", "gap_mm"),
    [
        ({"people": 16, "occupancy": PUBLISHED}, 6558.4, 13_500, 13_500 / 14_400, '1-1/4"', 63.5),
        ({"people": 16, "reserve_days": 2.1}, 4000, 12_500, 12_500 / 14_400, '1-1/4"', 63.5),
        ({"people": 16, "fill_time": "1 h"}, 4000, 8000, 8000 / 3600, '2"', 101.6),
        ({"people": 16, "fill_time": "60 h"}, 4000, 8000, 4000 / 86_400, '1/2"', 25.4),  # a day's demand in a day
        ({}, 1000, 2000, 2000 / 14_400, '1/2"', 25.4),  # two people for each closet
        ({"people": 1}, 250, 500, 8.56 * GPM - 500 / 3600, '3/4"', 38.1),  # not dry in an hour of peak flow
    ],
)
def test_a_cisterns_volume_and_fill_flow(rig, given, daily_l, volume_l, fill_l_s, line, gap_mm):
    closets(rig)
    found = rig.size(storage={"supply": "indirect"} | given)
    tank = found.device("cistern")
    assert [tank.details["daily_demand_l"], tank.volume_l, tank.flow_l_s] == near([daily_l, volume_l, fill_l_s])
    assert [tank.details["fill_line_size"], tank.details["air_gap_mm"]] == [line, near(gap_mm)]
    assert [found.pipe("Service").flow_l_s, found.pipe("After").flow_l_s] == near([fill_l_s, 8.56 * GPM])


@pytest.mark.parametrize(("given", "depth_m"), [({}, 2), ({"depth": "3 m"}, 3)])
def test_a_cistern_breaks_the_pressure_and_its_booster_draws_from_its_lowest_level(rig, given, depth_m):
    closets(rig)
    found = rig.size(storage={"supply": "indirect"} | given)
    tank, booster = found.device("cistern"), found.device("booster")
    assert [tank.details["low_level_m"], tank.details["high_level_m"]] == near([0.15 * depth_m, depth_m])
    assert [booster.inlet_kpa, booster.flow_l_s] == near([0.15 * depth_m * KPA_PER_M, 8.56 * GPM])
    assert booster.head_m == near(booster.setting_kpa / KPA_PER_M - 0.15 * depth_m)


@pytest.mark.parametrize(("given", "floor_m"), [({}, 13), ({"roof_tank_floor": "35 m"}, 35)])
def test_a_roof_tank_takes_its_share_and_a_pump_fills_it(rig, given, floor_m):
    _, last = closets(rig, height_m=10)
    storage = {"supply": "indirect", "roof_tank": True, "people": 40} | given
    found = rig.size(storage=storage, limits={"min_pressure": "15 kPa"}, hydraulics=NO_FITTINGS)
    cistern, roof, pump = found.device("cistern"), found.device("roof-tank"), found.device("booster")
    assert [cistern.volume_l, roof.volume_l] == near([12_000, 8000])
    assert [cistern.flow_l_s, roof.flow_l_s, pump.flow_l_s] == near([12_000 / 14_400, 8000 / 14_400, 8000 / 14_400])
    assert [roof.details["low_level_m"], roof.details["high_level_m"]] == near([floor_m + 0.3, floor_m + 2])
    assert found.outlet(last).static_kpa == near((floor_m + 2 - 10) * KPA_PER_M)
    # The pump lifts to 2 m over the highest level, through about 13 m of 1" pipe, and is set in whole psi.
    needed = (floor_m + 2 + 2) * KPA_PER_M + friction_kpa(8000 / 14_400, '1"', 12.9)
    assert pump.setting_kpa == near(ceil(needed / PSI) * PSI)
    assert (found.devices("hydropneumatic-tank"), found.results.passed) == ([], True)


@pytest.mark.parametrize(("psi", "pumps"), [(60, 0), (25, 1)])
def test_a_roof_tank_alone_stores_it_all_and_is_pumped_only_from_a_weak_main(rig, psi, pumps):
    closets(rig, height_m=10)
    storage = {"roof_tank": True, "people": 40}
    found = rig.size(supply_pressure=f"{psi} psi", storage=storage, limits={"min_pressure": "15 kPa"})
    assert [found.device("roof-tank").volume_l, found.pipe("Service").flow_l_s] == near([20_000, 20_000 / 14_400])
    assert [pump.flow_l_s for pump in found.devices("booster")] == near([20_000 / 14_400] * pumps)
    assert (found.devices("cistern"), found.results.passed) == ([], True)


def test_a_mixed_supply_stores_only_for_what_the_main_cannot_serve(rig):
    main = rig.main().lay(5, "Service")
    low = main.tee(NORTH).lay(1).feed("water-closet")
    high = rig.fixture(main.lay(2).turn(UP).to_height(30).turn(EAST).lay(1), "water-closet", load=6.6)
    found = rig.size(supply_pressure="300 kPa", storage={"supply": "mixed", "people": 16})
    tank = found.device("cistern")
    assert (tank.serves, tank.volume_l) == ([high.global_id], near(0.75 * 8000))
    assert found.pipe("Service").flow_l_s == near(3 * GPM + 6000 / 14_400)
    assert found.outlet(low).static_kpa == near(300)


def modelled_tank(rig, volume):
    """The main enters it at 11.35 m."""
    tank = place(rig.building, "roof-tank", (5, 0, 10))
    rig.entry("device", tank, volume=volume, low_level="10.4 m", high_level="11.2 m")
    rig.main(at=(0, 0, 0)).lay(1, "Feed").turn(UP).to_height(11.35).turn(EAST).connect(tank, 0)
    feed_m = sum(pipe.length_m for pipe in rig.building.find("pipe"))
    leave(rig.building, tank, size=Size(1)).lay(1).turn(DOWN).to_height(0).turn(EAST).lay(1).feed("lavatory")
    return feed_m


@pytest.mark.parametrize(("people", "small"), [(14, False), (15, True)])
def test_a_modelled_tank_keeps_its_volume_and_is_judged_by_its_occupancy(rig, people, small):
    modelled_tank(rig, "7200 L")
    found = rig.analyze(storage={"people": people})
    assert [found.device("tank").volume_l, found.pipe("Feed").flow_l_s] == near([7200, 0.5])
    assert ("small-tank" in found.rules) == small


@pytest.mark.parametrize(("spare_kpa", "filled"), [(0.5, True), (-0.5, False)])
def test_a_tanks_feed_needs_two_metres_at_its_float_valve(rig, spare_kpa, filled):
    feed_m = modelled_tank(rig, "7200 L")
    supply = 13.35 * KPA_PER_M + friction_kpa(0.5, '1"', feed_m) + spare_kpa
    found = rig.analyze(supply_pressure=f"{supply} kPa", hydraulics=NO_FITTINGS)
    assert ("tank-not-filled" not in found.rules) == filled


def test_a_building_that_is_fed_from_a_tank_gets_no_second_one(rig):
    tank = place(rig.building, "roof-tank", (0, 0, 20))
    leave(rig.building, tank).lay(1).turn(DOWN).to_height(0).turn(EAST).lay(1).feed("lavatory")
    assert rig.size(storage={"supply": "indirect", "roof_tank": True}).results.devices == []


def test_a_mixed_supply_stores_nothing_where_the_main_serves_all(rig):
    closets(rig)
    assert [device.kind for device in rig.size(storage={"supply": "mixed"}).results.devices] == ["meter"]


@pytest.mark.parametrize(
    "occupancy", [{"use": "garden", "count": 3}, {"use": "office", "area": "9 m2"}, {"use": "office"}]
)
def test_an_occupancy_in_the_wrong_measure_is_refused(rig, occupancy):
    closets(rig)
    with pytest.raises(PlumbingError, match="so it needs"):
        rig.size(storage={"supply": "indirect", "occupancy": [occupancy]})


def test_a_tanks_feed_is_sized_to_fill_it_and_does_not_bind_the_pipes_beyond(rig):
    feed_m = modelled_tank(rig, "7200 L")
    rig.entry("fixture", rig.building.find("lavatory")[0], flow="2.2 L/s")
    supply = 13.35 * KPA_PER_M + 1.05 * friction_kpa(0.5, '1"', feed_m)
    found = rig.size_pipes(method="velocity", supply_pressure=f"{supply} kPa", hydraulics=NO_FITTINGS)
    assert (found.sizes("Feed"), found.results.passed) == (['1"'], True)
    assert {pipe.nominal for pipe in found.results.pipes} == {'1"', '1-1/2"'}


def test_tanks_side_by_side_each_store_for_their_own_outlets(rig):
    main = rig.main().lay(2)
    rig.fixture(main.tee(NORTH).lay(2, "Left"), "water-closet", load=6.6)
    main.lay(2, "Right").feed("water-closet")
    place_tanks = {"place": [{"kind": "cistern", "at": rig.id_of(name)} for name in ("Left", "Right")]}
    found = rig.size(equipment=place_tanks, storage={"people": 16})
    assert {tank.at: tank.volume_l for tank in found.devices("cistern")} == near(
        {rig.id_of("Left"): 6000, rig.id_of("Right"): 2000}
    )


def test_the_supply_pressure_is_the_mains_and_not_that_of_a_tank_beside_it(rig):
    direct = rig.main().lay(2).through("meter").lay(2).feed("lavatory")
    tank = place(rig.building, "roof-tank", (0, 9, 20))
    rig.entry("device", tank, low_level="20.5 m", high_level="21 m")
    stored = leave(rig.building, tank).lay(1).turn(DOWN).to_height(0).turn(EAST).lay(1).feed("lavatory")
    found = rig.analyze(supply_pressure="400 kPa")
    assert [found.outlet(direct).static_kpa, found.outlet(stored).static_kpa] == near([400, 21 * KPA_PER_M])


def test_a_booster_that_also_fills_a_tank_reaches_its_float_valve(rig):
    main = rig.main().lay(2)
    rig.draw(main.tee(NORTH).lay(1), 0.05, needs_kpa=200)
    main.lay(1).through("coupling").lay(1, "Stored").feed("lavatory")
    tank = {"place": [{"kind": "roof-tank", "at": rig.id_of("Stored"), "volume": "500 L"}]}
    found = rig.size(supply_pressure="150 kPa", equipment=tank, storage={"roof_tank_floor": "30 m"})
    assert found.device("booster").setting_kpa == near(ceil((30 + 2 + 2) * KPA_PER_M / PSI + 5) * PSI)
    assert found.results.passed


def test_a_mixed_supply_adds_no_cistern_for_what_a_tank_already_feeds(rig):
    modelled_tank(rig, "7200 L")
    assert rig.size(storage={"supply": "mixed"}, limits={"min_pressure": "300 kPa"}).devices("cistern") == []
