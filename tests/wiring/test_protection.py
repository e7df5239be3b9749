"""Water hammer arrestors, backflow preventers and expansion tanks."""

from dataclasses import replace
from math import sqrt

import pytest
from iapws import IAPWS95

from sample_models.generator import EAST, NORTH, UP, Measure, Storey
from tests.wiring.by_hand import (
    ATMOSPHERE,
    COLD_DENSITY,
    FT,
    GALLON,
    HOT_DENSITY,
    KPA_PER_M,
    PSI,
    flow_at,
    friction_kpa,
    litres,
    near,
)

VALVE = "flush-valve-closet"


@pytest.mark.parametrize(("system", "density"), [("cold", COLD_DENSITY), ("hot", HOT_DENSITY)])
def test_the_surge_is_joukowskys(rig, system, density):
    """8 ft/s stopped in 3/4" Type L, with its wall of 0.045 in, is the textbook's 451 psi."""
    main = rig.main(0.75)
    if system == "hot":
        rig.heater(main.lay(1))
    rig.fixture(main.lay(3, "A"), "clothes-washer", flow=f"{flow_at(8 * FT, 0.785 * 25.4)} L/s")
    rig.entry("lock", "A")
    details = rig.size(supply_pressure="50 psi", max_supply_pressure="70 psi").device("arrestor").details
    surge = sqrt(2.15e9 * density / (1 + 2.15 * 0.785 / (117 * 0.045))) * 8 * FT / 1000
    assert surge / PSI == pytest.approx(451, abs=3)
    assert [details["surge_kpa"], details["peak_kpa"]] == near([surge, surge + 70 * PSI])
    # Barlow's formula for annealed tube at 6,000 psi, which falls to 85% between 38 and 66 °C.
    rating = 2 * 6000 * 0.045 / (0.875 - 0.8 * 0.045) * (1 if system == "cold" else 1 - 0.15 * 10.9 / 28)
    assert (details["pipe_rating_kpa"], details["exceeds_rating"]) == (near(rating * PSI), False)


def valves(rig, count, gap_m, lead_m=1.0):
    main = rig.main().lay(lead_m)
    for _ in range(count - 1):
        main.tee(NORTH).lay(0.2).feed(VALVE)
        main.lay(gap_m)
    main.feed(VALVE)
    return main


@pytest.mark.parametrize(
    ("count", "use", "psi", "lead_m", "letters"),
    [
        (1, "public", 60, 1, "A"),
        (2, "private", 60, 1, "B"),
        (5, "private", 60, 1, "B"),
        (4, "public", 60, 1, "C"),
        (6, "public", 60, 1, "C"),
        (7, "public", 60, 1, "D"),
        (4, "public", 75, 1, "D"),  # above 65 psi, one size larger
        (6, "public", 60, 5.5, "C"),
        (6, "public", 60, 5.7, "BB"),  # a branch of over 20 ft takes two
        (8, "public", 60, 7, "CC"),
    ],
)
def test_arrestors_are_sized_by_pdi_wh_201(rig, count, use, psi, lead_m, letters):
    valves(rig, count, 0.08, lead_m)
    arrestors = rig.size(use=use, supply_pressure=f"{psi} psi").devices("arrestor")
    assert "".join(arrestor.size for arrestor in arrestors) == letters
    assert {arrestor.details["fixture_units"] for arrestor in arrestors} == {count * (10 if use == "public" else 6)}


@pytest.mark.parametrize(("feet", "given", "count"), [(5.9, {}, 1), (6.1, {}, 2), (6.1, {"reach": "7 ft"}, 1)])
def test_one_arrestor_serves_the_valves_within_its_reach(rig, feet, given, count):
    main = rig.main().lay(3)
    main.tee(NORTH).lay(0.5).feed("clothes-washer")
    main.lay(feet * FT).feed("dishwasher")
    arrestors = rig.size(arrestor=given).devices("arrestor")
    assert len(arrestors) == count
    assert sum(arrestor.details["fixture_units"] for arrestor in arrestors) == 3 + 1.5


@pytest.mark.parametrize(("feet", "lacking"), [(5.9, False), (6.1, True)])
def test_a_modelled_arrestor_counts_within_six_feet(rig, feet, lacking):
    main = rig.main().lay(3)
    main.tee(UP).go(0.0386).end("arrestor")
    main.lay(feet * FT).feed("clothes-washer")
    assert [one.status for one in rig.size().devices("arrestor")].count("proposed") == lacking
    assert ("missing-arrestor" in rig.audit().rules) == lacking


@pytest.mark.parametrize(
    ("keys", "subtype", "psi"),
    [
        ({}, "avb", 2),
        ({"kind": "irrigation"}, "pvb", 4),
        ({"kind": "make-up"}, "rpz", 10),
        ({"kind": "lavatory", "hazard": "low"}, "double-check", 5),
        ({"kind": "lavatory", "hazard": "high"}, "rpz", 10),
        ({"kind": "irrigation", "hazard": "high"}, "pvb", 4),
        ({"hazard": "none"}, None, 0),
    ],
)
def test_a_preventer_suits_its_hazard_and_its_loss_falls_on_its_branch(rig, keys, subtype, psi):
    main = rig.main().lay(0.01, "Main")
    guarded = rig.fixture(main.tee(NORTH).lay(10, "Branch"), "hose-bibb", flow="0.3 L/s", **keys)
    other = main.lay(0.01).feed("lavatory")
    rig.entry("lock", "Branch")
    found = rig.size(supply_pressure="400 kPa")
    devices = [(one.details["subtype"], one.at, one.size, one.loss_kpa) for one in found.devices("backflow")]
    assert devices == ([(subtype, found.pipe("Branch").id, '3/4"', near(psi * PSI))] if subtype else [])
    assert found.outlet(guarded).residual_kpa == near(400 - psi * PSI - friction_kpa(0.3, '1"', 10 + 4.5 * FT))
    assert found.outlet(other).residual_kpa == near(400)


def test_one_vacuum_breaker_stands_a_foot_above_the_highest_sprinkler(rig):
    main = rig.main().lay(2)
    garden = main.tee(NORTH).lay(2, "Garden")
    main.lay(2).feed("lavatory")
    for run in (garden.tee(UP).to_height(3).turn(EAST), garden):
        rig.fixture(run.lay(1), "hose-bibb", kind="irrigation", continuous_flow="0.2 L/s")
    found = rig.size()
    breaker = found.device("backflow")
    assert (breaker.at, len(breaker.serves)) == (found.pipe("Garden").id, 2)
    assert [breaker.details["min_elevation_m"], breaker.flow_l_s] == near([3 + FT, 0.4])


@pytest.mark.parametrize(
    ("kind", "fitted", "added"),
    [
        ("make-up", "rpz", []),
        ("make-up", "pvb", ["rpz"]),
        ("make-up", "double-check", ["rpz"]),
        ("irrigation", "pvb", []),
        ("irrigation", "avb", ["pvb"]),
        ("hose-bibb", "avb", []),
    ],
)
def test_a_modelled_preventer_counts_if_its_type_is_enough(rig, kind, fitted, added):
    main = rig.main().lay(2)
    rig.device(main, "backflow", subtype=fitted)
    rig.fixture(main.lay(2), "hose-bibb", kind=kind)
    assert [one.details["subtype"] for one in rig.size().devices("backflow") if one.status == "proposed"] == added


@pytest.mark.parametrize(
    ("hazard", "hydraulics", "subtype", "loss"),
    [
        ("low", {}, "double-check", 5 * PSI),
        ("high", {}, "rpz", 10 * PSI),
        ("high", {"backflow_loss": "55 kPa"}, "rpz", 55),
    ],
)
def test_the_premises_preventer_goes_after_the_meter(rig, hazard, hydraulics, subtype, loss):
    tap = rig.draw(rig.main().lay(0.01).through("meter").lay(1, "After"), 0.3)
    found = rig.size(supply_pressure="400 kPa", backflow={"service_hazard": hazard}, hydraulics=hydraulics)
    assert (found.device("backflow").at, found.device("backflow").details["subtype"]) == (
        found.pipe("After").id,
        subtype,
    )
    friction = friction_kpa(0.3, found.pipe("After").nominal, 1)
    assert found.outlet(tap).residual_kpa == near(400 - 5 * PSI - loss - friction)


def heated(rig, closer="check", gallons=None, hot_m=0.01):
    """The heater stands 2 m above the main."""
    main = rig.main().lay(1)
    if closer:
        main.through(closer).lay(1)
    main.turn(UP).to_height(2).turn(EAST).lay(1, "Feed")
    heater = rig.heater(main, gallons and {"Volume": Measure("volume", gallons * GALLON / 1000)})
    rig.draw(main.lay(hot_m, "Hot"), 0.1)
    rig.entry("lock", "Hot")
    return heater


AT_THE_HEATER = {"supply_pressure": "40 psi", "max_supply_pressure": f"{60 * PSI + 2 * KPA_PER_M} kPa"}


@pytest.mark.parametrize(
    ("gallons", "hot_m", "project", "stored_c", "most_psi", "air"),
    [
        (80, 0.01, {}, 60, 150, ATMOSPHERE),  # the textbook's 2.35 gal
        (80, 0.01, {"expansion_tank": {"max_pressure": "80 psi"}}, 60, 80, ATMOSPHERE),  # and its 6.09 gal
        (80, 0.01, {"expansion_tank": {"max_pressure": "55 psi"}}, 60, 80, ATMOSPHERE),  # 20 psi above the supply
        (80, 90, {}, 60, 150, ATMOSPHERE),
        (80, 0.01, {"hydraulics": {"hot_temperature": "75 °C"}}, 75, 150, ATMOSPHERE),
        (80, 0.01, {"equipment": {"altitude": "3000 m"}}, 60, 150, 70.11),
        (80, 0.01, {"expansion_tank": {"heater_volume": "30 gal"}}, 60, 150, ATMOSPHERE),
        (None, 0.01, {"expansion_tank": {"heater_volume": "30 gal"}}, 60, 150, ATMOSPHERE),
        (None, 0.01, {}, 60, 150, ATMOSPHERE),
    ],
)
def test_an_expansion_tank_takes_the_growth_of_the_heated_water(rig, gallons, hot_m, project, stored_c, most_psi, air):
    heated(rig, gallons=gallons, hot_m=hot_m)
    found = rig.size(**AT_THE_HEATER, **project)
    tank, volume = found.device("expansion-tank"), (gallons or (30 if project else 50)) * GALLON + litres('1"', hot_m)
    growth = volume * (COLD_DENSITY / IAPWS95(T=273.15 + stored_c, P=0.101325).rho - 1)
    keys = ("heated_volume_l", "stored_temperature_c", "expansion_l", "precharge_kpa", "max_pressure_kpa")
    assert [tank.details[key] for key in keys] == near([volume, stored_c, growth, 60 * PSI, most_psi * PSI], 3e-3)
    assert tank.volume_l == near(growth / (1 - (60 * PSI + air) / (most_psi * PSI + air)), 3e-3)
    assert tank.at == found.pipe("Feed").id


@pytest.mark.parametrize(
    ("closer", "project", "tanks"),
    [
        (None, {}, 0),
        ("gate", {}, 0),
        ("backflow", {}, 1),
        ("prv", {}, 1),
        ("pump", {}, 1),
        (None, {"supply_pressure": "100 psi"}, 1),  # behind the PRV that is proposed
        ("check", {"expansion_tank": {"heater_volume": "0 L"}}, 0),
        ("check", {"expansion_tank": {"propose": False}}, 0),
    ],
)
def test_only_a_closed_system_with_stored_water_gets_an_expansion_tank(rig, closer, project, tanks):
    heated(rig, closer)
    assert len(rig.size(**project).devices("expansion-tank")) == tanks


@pytest.mark.parametrize(
    ("psi", "given", "warned"),
    [
        (148, {}, False),
        (150, {}, True),
        (150, {"max_pressure": "200 psi"}, False),
        (100, {"max_pressure": "90 psi"}, False),
    ],
)
def test_a_heater_at_its_relief_pressure_is_told(rig, psi, given, warned):
    heated(rig)
    found = rig.analyze(supply_pressure=f"{psi * PSI + 2 * KPA_PER_M} kPa", expansion_tank=given)
    assert ("heater-pressure" in found.rules) == warned


def test_an_arrestor_stands_near_its_valve_and_clear_of_the_fitting(rig):
    rig.main().lay(4).turn(NORTH).lay(3, "Last").feed("dishwasher")
    found = rig.size()
    x, y, z = found.pipe("Last").path_m[-1]
    assert (found.device("arrestor").at, found.device("arrestor").position_m) == (
        rig.id_of("Last"),
        near((x, y - 0.15, z)),
    )


@pytest.mark.parametrize(("lead_m", "proposed"), [(1, 0), (4, 1)])
def test_one_modelled_arrestor_is_enough_for_a_row_of_up_to_twenty_feet(rig, lead_m, proposed):
    main = rig.main().lay(lead_m)
    main.tee(NORTH).lay(0.2).feed(VALVE)
    main.lay(3).tee(UP).lay(0.1).end("arrestor")
    main.lay(0.2).feed(VALVE)
    assert [one.status for one in rig.size().devices("arrestor")].count("proposed") == proposed


def test_two_storeys_that_part_at_the_source_are_two_branches(rig):
    """So the arrestor beside one valve does not stand for the other, as it would in one short row."""
    rig.building.storeys = [Storey("Low", -1), Storey("High", 2)]
    low = replace(rig.main(), cut=True)
    high = low.tee(UP).to_height(3.5).turn(EAST)
    rig.entry("source", rig.building.find("tee")[0], pressure="60 psi")
    upper = high.lay(0.5).feed(VALVE)
    low.lay(1).tee(UP).lay(0.1).end("arrestor")
    low.lay(0.2).feed(VALVE)
    assert [one.serves for one in rig.size().devices("arrestor") if one.status == "proposed"] == [[upper.global_id]]


def test_a_riser_is_no_part_of_a_branchs_twenty_feet(rig):
    rig.building.storeys = [Storey("Low", -1), Storey("High", 9), Storey("Top", 19)]
    riser = rig.main().lay(9)
    riser.tee(NORTH).lay(1).feed("lavatory")
    top = riser.lay(1).turn(UP).to_height(10).tee(EAST).lay(1)
    riser.to_height(20).turn(EAST).lay(1).feed("lavatory")
    top.tee(NORTH).lay(0.2).feed(VALVE)
    top.lay(0.2).feed(VALVE)
    arrestor = rig.size(supply_pressure="70 psi").device("arrestor")
    assert (arrestor.size, arrestor.storeys) == ("B", ["High"])


@pytest.mark.parametrize(
    ("fitted", "hazard", "added"), [("rpz", "high", 0), ("double-check", "low", 0), ("double-check", "high", 1)]
)
def test_the_premises_need_no_second_preventer(rig, fitted, hazard, added):
    main = rig.main().lay(2)
    rig.device(main, "backflow", subtype=fitted)
    main.lay(2).feed("lavatory")
    assert len(rig.size(backflow={"service_hazard": hazard}).devices("backflow")) == 1 + added


def test_a_preventer_with_drinking_water_behind_it_guards_no_hazard(rig):
    main = rig.main().lay(2)
    rig.device(main, "backflow", subtype="rpz")
    main.lay(2).tee(NORTH).lay(1).feed("lavatory")
    main.lay(1).feed("hose-bibb")
    assert [one.details["subtype"] for one in rig.size().devices("backflow") if one.status == "proposed"] == ["avb"]


@pytest.mark.parametrize(("before_the_check_valve", "proposed"), [(True, 1), (False, 0)])
def test_a_modelled_expansion_tank_counts_inside_the_closed_part(rig, before_the_check_valve, proposed):
    main = rig.main().lay(1)
    before = main.tee(UP).lay(0.3)
    after = main.lay(1).through("check").lay(1).tee(UP).lay(0.3)
    before.end("expansion-tank" if before_the_check_valve else "cap")
    after.end("cap" if before_the_check_valve else "expansion-tank")
    rig.heater(main.lay(1))
    rig.draw(main.lay(1), 0.1)
    assert [one.status for one in rig.size().devices("expansion-tank")].count("proposed") == proposed


def test_an_expansion_tank_goes_on_the_hot_side_where_the_feed_holds_the_check_valve(rig):
    main = rig.main().lay(1).through("check").lay(1)
    rig.heater(main)
    rig.draw(main.lay(1, "Hot"), 0.1)
    assert rig.size().device("expansion-tank").at == rig.id_of("Hot")


def test_a_tankless_heater_needs_no_expansion_tank(rig):
    rig.entry("device", heated(rig), subtype="tankless")
    assert rig.size().devices("expansion-tank") == []


def test_two_arrestors_of_one_branch_stand_apart_on_its_pipe(rig):
    valves(rig, 2, 0.2, lead_m=7)
    assert [arrestor.position_m[0] for arrestor in rig.size().devices("arrestor")] == near([7 - 0.15, 7 - 0.45])
