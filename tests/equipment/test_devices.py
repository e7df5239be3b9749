"""Arrestors, backflow preventers, expansion tanks and storage."""

from math import dist

import pytest
from pytest import approx

from ifc_plumbing.equipment import assess, lacking, tables_used
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.equipment import (
    BackflowSettings,
    BoosterSettings,
    ExpansionSettings,
    Occupancy,
    StorageSettings,
)
from ifc_plumbing.model.units import FOOT, GALLON, HOUR, LITRE, PSI
from tests.equipment.buildings import (
    building,
    equipped,
    flagged,
    proposed,
    ring_from_two_entries,
    started,
    within_limits,
)
from tests.networks import Builder


def closets(count, *, lead_m=1.0, spacing_m=1.0, arrestor=False):
    """A row of public flush valves, each 0.3 m off the branch."""
    b = Builder(size='2"')
    tee = b.tee(b.entry(by=(lead_m, 0, 0)))
    for _ in range(count):
        tee = b.tee(b.pipe(tee, (spacing_m, 0, 0)))
        b.fixture(b.pipe(tee, (0, 0, 0.3)), "water-closet", flush_valve=True, use="public")
    if arrestor:
        b.device(b.pipe(tee, (0, 0.1, 0)), "arrestor")
    return b


def test_a_washer_gets_an_arrestor_on_cold_and_hot_and_a_basin_none():
    problem, plan, _ = equipped(building(1, fixtures=("lavatory", "clothes-washer")))
    arrestors = proposed(plan)
    assert sorted(problem.links[one.link].service for one in arrestors) == ["cold", "hot"]
    assert [(one.kind, one.size) for one in arrestors] == [("arrestor", "A")] * 2
    assert "recalled" in [status for _, _, status in tables_used(plan)]


@pytest.mark.parametrize("count", [1, 2, 5, 12])
def test_every_flush_valve_is_within_six_feet_of_an_arrestor(count):
    problem, plan, _ = equipped(closets(count))
    arrestors = proposed(plan, "arrestor")
    assert len(arrestors) == -(-count // 2)
    assert sum(one.row_figures().details["fixture_units"] for one in arrestors) == 10 * count
    for outlet in problem.outlets:
        (own,) = (one for one in arrestors if outlet.fixture.id in one.serves)
        at = problem.links[outlet.link].position
        assert sum(abs(a - b) for a, b in zip(at, own.position, strict=True)) <= 6 * FOOT
        start, stop = problem.links[own.link].element.pipe.path
        assert dist(start, own.position) + dist(own.position, stop) == approx(dist(start, stop))


@pytest.mark.parametrize(("psi", "lead_m", "sizes"), [(60, 1, ["B"]), (79, 1, ["C"]), (60, 7, ["A", "A"])])
def test_the_65_psi_and_20_ft_rules(psi, lead_m, sizes):
    _problem, plan, _ = equipped(closets(2, lead_m=lead_m), psi)
    assert [one.size for one in proposed(plan)] == sizes
    assert len({one.id for one in proposed(plan)}) == len(sizes)


@pytest.mark.parametrize(("count", "more"), [(4, False), (9, True)])
def test_one_modelled_arrestor_stands_for_a_short_row_only(count, more):
    _problem, plan, _ = equipped(closets(count, arrestor=True))
    assert bool(proposed(plan)) == more
    assert [one.kind for one in plan.devices if one.element] == ["arrestor"]


def test_the_surge_is_that_of_the_valves_own_flow():
    b = Builder()
    b.fixture(b.entry(), "clothes-washer", flow_m3_s=8 * FOOT * 3.14159 / 4 * (0.785 * 0.0254) ** 2)
    problem, plan = started(b)
    (arrestor,) = lacking(problem, *assess(problem, plan))
    assert arrestor.row_figures().details["surge_kpa"] * 1000 / PSI == approx(451, abs=1)
    assert arrestor.row_figures().details["peak_kpa"] * 1000 / PSI == approx(511, abs=1)


def hazard(kind, guard=None, **said):
    b = Builder()
    tee = b.tee(b.entry())
    b.fixture(b.pipe(tee), "lavatory")
    branch = b.pipe(tee, id="branch")
    branch = b.tee(branch if guard is None else b.pipe(b.device(branch, "backflow", guard)))
    for _ in range(2):
        b.fixture(b.pipe(branch), kind, flow_m3_s=1e-4, **said)
    return b


@pytest.mark.parametrize(
    ("b", "types"),
    [
        (lambda: hazard("hose-bibb"), ["avb", "avb"]),
        (lambda: hazard("irrigation"), ["pvb"]),
        (lambda: hazard("make-up"), ["rpz"]),
        (lambda: hazard("make-up", hazard="low"), ["double-check"]),
        (lambda: hazard("service-sink", hazard="high"), ["rpz"]),
        (lambda: hazard("make-up", "double-check"), ["rpz"]),
        (lambda: hazard("make-up", "rpz"), []),
        (lambda: hazard("hose-bibb", ""), []),
        (lambda: hazard("hose-bibb", hazard="none"), []),
        (lambda: hazard("lavatory"), []),
    ],
)
def test_preventers_follow_the_hazard(b, types):
    problem, plan, solution = equipped(b())
    assert [one.row_figures().details["subtype"] for one in proposed(plan, "backflow")] == types
    assert lacking(problem, plan, solution) == []


def test_a_preventers_loss_is_in_the_budget_and_closes_the_system():
    plain, guarded = (equipped(building(1), backflow=BackflowSettings(service_hazard=h)) for h in ("none", "high"))
    assert proposed(guarded[1])[0].id == "backflow-after-meter"
    assert guarded[2].device_loss_m.sum() - plain[2].device_loss_m.sum() == approx(10 * PSI / 9797, rel=1e-4)
    assert (len(proposed(plain[1])), len(proposed(guarded[1], "expansion-tank"))) == (0, 1)


def heated(closer, *, tank=False, **heater):
    b = Builder()
    feed = b.entry()
    feed = b.tee(b.pipe(b.valve(feed, "check") if closer else feed))
    if tank:
        b.device(b.pipe(feed), "expansion-tank")
    b.fixture(b.pipe(b.device(b.pipe(feed), "heater", **heater), (0.01, 0, 0)), "lavatory")
    return b


@pytest.mark.parametrize(("most", "gallons"), [(None, 2.35), (80 * PSI, 6.09)])
def test_the_published_expansion_tank(most, gallons):
    b = heated(True, rating=Rating(volume_m3=80 * GALLON))
    (tank,) = proposed(equipped(b, expansion_tank=ExpansionSettings(max_pressure_pa=most))[1])
    assert tank.volume_m3 / GALLON == approx(gallons, abs=0.01)


def test_an_expansion_tank_is_never_before_the_check_valve():
    b = Builder()
    heater = b.device(b.valve(b.entry(), "check"), "heater")
    b.fixture(b.pipe(heater, id="hot"), "lavatory")
    assert [one.id for one in proposed(equipped(b)[1])] == ["expansion-tank-hot"]


def test_no_expansion_tank_without_cause():
    for b in (heated(False), heated(True, tank=True), heated(True, subtype="tankless")):
        assert proposed(equipped(b)[1]) == []
    assert proposed(equipped(heated(True), expansion_tank=ExpansionSettings(heater_volume_m3=0))[1]) == []


PUBLISHED = (
    Occupancy(count=16, daily_m3=250 * LITRE),
    Occupancy(daily_m3=2000 * LITRE),
    Occupancy(count=3, daily_m3=50 * LITRE),
    Occupancy(area_m2=41.68, daily_m3=5 * LITRE),
    Occupancy(daily_m3=200 * LITRE),
)


def test_a_cistern_breaks_the_pressure_and_its_feed_carries_the_fill_flow():
    storage = StorageSettings(supply="indirect", occupancy=PUBLISHED)
    problem, plan, solution = equipped(building(6, None), 120, storage=storage)
    cistern, booster, _ = proposed(plan)
    assert cistern.row_figures().details["daily_demand_l"] == approx(6558.4)
    assert (cistern.volume_m3, cistern.row_figures().details["fill_line_size"]) == (13.5, '1-1/4"')
    assert solution.flow_m3_s[1] == approx(13.5 / (4 * HOUR))
    assert booster.duty.flow_m3_s > 1.2 * solution.flow_m3_s[1]
    assert cistern.levels_m == approx((0.3, 2.0))
    assert within_limits(problem, solution)


@pytest.mark.parametrize("downfeed", [False, True])
@pytest.mark.parametrize("code", ["ipc", "is-010"])
def test_a_roof_tank_holds_two_fifths_and_is_filled_by_a_pump(downfeed, code):
    storage = StorageSettings(supply="indirect", roof_tank=True, occupancy=PUBLISHED)
    problem, plan, solution = equipped(building(4, "central", downfeed=downfeed), code=code, storage=storage)
    cistern, roof = proposed(plan, "cistern", "roof-tank")
    assert (cistern.volume_m3, roof.volume_m3) == approx((8.1, 5.4))
    assert proposed(plan, "booster")[0].duty.flow_m3_s == approx(roof.fill_m3_s)
    assert within_limits(problem, solution)
    assert not flagged(plan, "tank-not-filled")


def test_mixed_supply_stores_only_for_the_upper_storeys():
    problem, plan, solution = equipped(building(6, "local"), 40, storage=StorageSettings(supply="mixed", people=12))
    (cistern,) = proposed(plan, "cistern")
    assert "Level 1" not in cistern.storeys
    assert "Level 6" in cistern.storeys
    assert within_limits(problem, solution)


@pytest.mark.parametrize("pump", [True, False])
def test_a_tank_that_the_main_cannot_reach(pump):
    b = Builder()
    tank = b.device(b.pipe(b.entry(), (0, 0, 30)), "tank", rating=Rating(volume_m3=0.2))
    b.fixture(b.pipe(tank, (0, 0, -20)), "lavatory")
    _problem, plan, _ = equipped(b, 30, booster=BoosterSettings(propose=pump), storage=StorageSettings(people=4))
    assert [one.kind for one in proposed(plan)] == ["booster"] * pump
    assert bool(flagged(plan, "tank-not-filled")) != pump
    assert flagged(plan, "small-tank")


def test_an_allowance_per_area_needs_an_area():
    storage = StorageSettings(supply="indirect", occupancy=(Occupancy(use="garden", count=3),))
    with pytest.raises(PlumbingError, match="needs an area"):
        equipped(building(1), settings=Settings(), storage=storage)


def test_a_hose_bibb_is_not_fed_through_the_irrigation_preventer():
    b = Builder()
    main = b.tee(b.pipe(b.device(b.entry(), "meter")))
    b.fixture(b.pipe(main), "lavatory")
    yard = b.tee(b.pipe(main, (0, 9, 0)))
    b.fixture(b.pipe(yard, id="to-bibb"), "hose-bibb")
    b.fixture(b.pipe(yard, (0, 5, 0), id="to-lawn"), "irrigation")
    problem, plan, _ = equipped(b)
    places = {
        one.row_figures().details["subtype"]: problem.links[one.link].element.id for one in proposed(plan, "backflow")
    }
    assert places == {"avb": "to-bibb", "pvb": "to-lawn"}


def test_each_of_two_joined_entries_gets_its_preventer():
    _, _, bare = equipped(ring_from_two_entries())
    problem, plan, solution = equipped(ring_from_two_entries(), backflow=BackflowSettings(service_hazard="high"))
    assert [one.row_figures().details["subtype"] for one in proposed(plan, "backflow")] == ["rpz", "rpz"]
    assert within_limits(problem, solution)
    assert bare.residual_pa.max() - solution.residual_pa.max() == approx(10 * PSI, abs=2 * PSI)


def test_a_transfer_pump_lifts_the_water_to_its_tank():
    _problem, plan, solution = equipped(
        building(12, "central", flush_valves=True), 30, storage=StorageSettings(roof_tank=True)
    )
    heads = {one.kind: heads for one, heads in reversed(list(zip(plan.devices, solution.device_heads_m, strict=True)))}
    pump, tank = proposed(plan, "booster")[0], proposed(plan, "roof-tank")[0]
    assert pump.model
    assert heads["booster"][1] - heads["booster"][0] == approx(pump.duty.head_m)
    assert heads["roof-tank"][0] >= tank.levels_m[1] + 2
