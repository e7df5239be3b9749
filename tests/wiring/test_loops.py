"""Water parts between the ways round a ring so that each loses the same."""

from dataclasses import replace

import pytest

from sample_models.generator import EAST, NORTH, SOUTH, UP, WEST, block, enter
from tests.wiring.by_hand import FT, GPM, KPA_PER_M, ONE_INCH, TYPE_L, flow_at, hazen_williams, near
from tests.wiring.rig import NO_FITTINGS

PLAIN = {"friction": "hazen-williams"} | NO_FITTINGS


def two_ways(rig, l_s, inches=1.0, device=None, **keys):
    """The way straight on is 20 m long, and the way round about 60 m. Returns the outlet and that length."""
    main = rig.main().lay(0.01)
    side = main.tee(SOUTH, inches, mark="round").lay(20, "Round").turn(EAST)
    main.lay(10, "Straight")
    rig.device(main, device or "coupling", **keys)
    joint = main.lay(10).tee(SOUTH, inches)
    side.to(joint.position).turn(NORTH).meet(joint)
    return rig.draw(main.lay(0.01), l_s), sum(pipe.length_m for pipe in rig.building.find("pipe", mark="round"))


@pytest.mark.parametrize(("inches", "bore"), [(1, ONE_INCH), (0.75, TYPE_L['3/4"'])])
def test_parallel_pipes_share_the_flow(rig, inches, bore):
    tap, round_m = two_ways(rig, 1.5, inches)
    found = rig.analyze(supply_pressure="400 kPa", hydraulics=PLAIN)
    straight = 1.5 / (1 + (20 / round_m * (bore / ONE_INCH) ** 4.87) ** (1 / 1.852))
    assert [found.pipe("Straight").flow_l_s, found.pipe("Round").flow_l_s] == near([straight, 1.5 - straight])
    assert 400 - found.outlet(tap).residual_kpa == near(20 * hazen_williams(straight, ONE_INCH, 150) * KPA_PER_M, 5e-3)
    assert found.outlet(tap).static_kpa == near(400)


def test_a_devices_loss_sends_more_water_the_other_way(rig):
    _, round_m = two_ways(rig, 1.5, device="filter", loss="20 kPa")
    found = rig.analyze(hydraulics=PLAIN)
    straight, around = (hazen_williams(found.pipe(name).flow_l_s, ONE_INCH, 150) for name in ("Straight", "Round"))
    assert round_m * around == near(20 * straight + 20 / KPA_PER_M)


@pytest.mark.parametrize(("share", "size"), [(0.99, '1"'), (1.01, '1-1/4"')])
def test_a_ring_has_one_size_that_keeps_the_velocity_on_its_busier_side(rig, share, size):
    tap, round_m = two_ways(rig, 0)
    l_s = share * flow_at(8 * FT, ONE_INCH) * (1 + (20 / round_m) ** (1 / 1.852))
    rig.entry("fixture", tap, continuous_flow=f"{l_s} L/s")
    last = rig.building.find("pipe")[-1]
    rig.entry("lock", last, size='1"')
    assert rig.size_pipes(method="velocity", hydraulics=PLAIN).sizes("Straight", "Round") == [size, size]


def test_a_ring_shares_the_probable_flow_by_load_and_its_branches_keep_their_own(rig):
    """Public closets are 5 units: 17.5 gpm for three and 14.6 for two."""
    main = rig.main().lay(1, "Feed")
    side = main.tee(SOUTH).lay(5, "Round").turn(EAST).go(10).turn(NORTH)
    pair = main.lay(3, "Straight").tee(UP).lay(1, "Pair")
    pair.tee(EAST).lay(1).feed("water-closet")
    pair.lay(1).turn(WEST).lay(1).feed("water-closet")
    side.meet(main.lay(1, "Between").through("coupling").to(side.position).tee(SOUTH))
    main.lay(1, "Single").feed("water-closet")
    found = rig.analyze(use="public")
    gpm = {name: found.pipe(name).flow_l_s / GPM for name in ("Feed", "Round", "Straight", "Between", "Pair", "Single")}
    assert [gpm["Feed"], gpm["Straight"] + gpm["Round"], gpm["Pair"], gpm["Single"]] == near([17.5, 17.5, 14.6, 3])
    assert abs(gpm["Round"] - 17.5 / 3) == near(gpm["Between"])


@pytest.mark.parametrize("weak_kpa", [400, 385, 200])
def test_two_joined_mains_share_the_flow_and_neither_takes_water_back(rig, weak_kpa):
    main = rig.main().lay(20, "Strong")
    joint = main.tee(NORTH)
    x, y, z = joint.behind[0].connectors[2].position
    enter(rig.building, (x, y + 20, z), SOUTH).meet(joint)
    rig.building.parts[-1].name = "Weak"
    tap = rig.draw(main.lay(0.01), 1.5)
    rig.entry("source", "Strong", pressure="400 kPa")
    rig.entry("source", "Weak", pressure=f"{weak_kpa} kPa")
    found = rig.analyze(hydraulics=PLAIN)
    strong, weak = found.pipe("Strong").flow_l_s, found.pipe("Weak").flow_l_s
    at_joint = 400 - 20 * hazen_williams(strong, ONE_INCH, 150) * KPA_PER_M
    assert [strong + weak, found.outlet(tap).residual_kpa, found.outlet(tap).static_kpa] == near([1.5, at_joint, 400])
    assert 20 * hazen_williams(weak, ONE_INCH, 150) * KPA_PER_M == near(max(weak_kpa - at_joint, 0))


@pytest.mark.parametrize(("device", "keys"), [("gate", {"closed": True}), ("prv", {"setting": "200 kPa"})])
def test_a_shut_way_sends_all_the_water_round(rig, device, keys):
    tap, round_m = two_ways(rig, 0.5, device=device, **keys)
    found = rig.analyze(supply_pressure="400 kPa", hydraulics=PLAIN)
    assert [found.pipe("Straight").flow_l_s, found.pipe("Round").flow_l_s] == near([0, 0.5])
    assert 400 - found.outlet(tap).residual_kpa == near(round_m * hazen_williams(0.5, ONE_INCH, 150) * KPA_PER_M)


def test_a_valve_in_a_ring_opens_as_far_as_holds_its_setting(rig):
    tap, round_m = two_ways(rig, 1.5, device="prv", setting="340 kPa", loss="5 kPa")
    found = rig.analyze(supply_pressure="400 kPa", hydraulics=PLAIN)
    straight, around = (hazen_williams(found.pipe(name).flow_l_s, ONE_INCH, 150) for name in ("Straight", "Round"))
    both_ways = [340 - 10 * straight * KPA_PER_M, 400 - round_m * around * KPA_PER_M]
    assert both_ways == near([found.outlet(tap).residual_kpa] * 2)


@pytest.mark.parametrize(
    ("device", "keys"),
    [("gate", {"closed": True}), ("filter", {}), ("pump", {"setting": "450 kPa"}), ("prv", {"setting": "200 kPa"})],
)
def test_every_nodes_budget_adds_up(rig, device, keys):
    two_ways(rig, 1.0, device=device, **keys)
    nodes = {node.id: node for node in rig.analyze(supply_pressure="400 kPa").results.nodes}
    for node in (node for node in nodes.values() if node.upstream):
        change = node.gain_m - node.device_loss_m - node.friction_m - node.fittings_m
        assert node.head_m == near(nodes[node.upstream].head_m + change, 1e-5)


@pytest.mark.parametrize(("share", "size"), [(1.03, '1"'), (0.97, '1-1/4"')])
@pytest.mark.parametrize("allowance", [0, 1.5])
def test_a_ring_is_enlarged_until_its_outlet_has_its_pressure(rig, allowance, share, size):
    _, round_m = two_ways(rig, 0.7)
    straight = 0.7 / (1 + (20 / round_m) ** (1 / 1.852))
    supply = 100 + share * 20 * (1 + allowance) * hazen_williams(straight, ONE_INCH, 150) * KPA_PER_M
    hydraulics = PLAIN | {"fitting_allowance": f"{allowance:.0%}"}
    found = rig.size_pipes(method="velocity", supply_pressure=f"{supply} kPa", hydraulics=hydraulics)
    assert (found.sizes("Straight", "Round"), found.rules) == ([size, size], {"looped-sizing"})


def test_a_ring_is_not_enlarged_for_an_outlet_that_no_size_can_serve(rig):
    two_ways(rig, 0.7)
    found = rig.size_pipes(method="velocity", supply_pressure="99 kPa", hydraulics=PLAIN)
    assert (found.sizes("Straight", "Round"), "low-pressure" in found.rules) == (['3/4"', '3/4"'], True)


@pytest.mark.parametrize(
    ("fixtures", "code", "gpm"),
    [
        (("shower", "shower", "water-closet"), "ipc", 26.3 - 1.4 / 5),  # 3 × 13 units
        (("shower", "dishwasher", "flush-valve-closet"), "ipc", 48 + 2 * 1.2 / 5),  # 3 × 15.4
        (("shower", "shower"), "upc", 9),  # 3 × 4
    ],
)
def test_a_ring_carries_the_probable_flow_of_the_total_load(rig, fixtures, code, gpm):
    rig.building = block(1, 3, fixtures=fixtures, ring=True)
    found = rig.analyze(code=code, use="public")
    assert found.results.sources[0].flow_l_s / GPM == near(gpm)
    entry = rig.building.find("tee")[0]
    ids = {part.global_id for part in rig.building.neighbours(entry)}
    first, second, feed = sorted(pipe.flow_l_s / GPM for pipe in found.results.pipes if pipe.id in ids)
    assert [first + second, feed] == near([gpm, gpm])


def test_a_valve_in_a_ring_opens_for_the_last_few_kilopascals(rig):
    tap, round_m = two_ways(rig, 0.5, device="prv", loss="1 kPa")
    shut_kpa = 400 - round_m * hazen_williams(0.5, ONE_INCH, 150) * KPA_PER_M
    rig.entry("device", rig.building.find("prv")[0], setting=f"{shut_kpa + 3} kPa")
    found = rig.analyze(supply_pressure="400 kPa", hydraulics=PLAIN)
    beyond = 10 * hazen_williams(found.pipe("Straight").flow_l_s, ONE_INCH, 150) * KPA_PER_M
    assert found.outlet(tap).residual_kpa == near(shut_kpa + 3 - beyond, 2e-4)


def ring_with_take_off(rig):
    """A ring with a closet on a branch. Returns a run at a joint of two of its pipes, where there is no tee."""
    main = rig.main().lay(1, "Feed")
    side = main.tee(SOUTH).lay(50, "Round").turn(EAST).go(10).turn(NORTH)
    take_off = replace(main.lay(3, "Straight"))
    side.meet(main.lay(1, "Between").through("coupling").to(side.position).tee(SOUTH))
    main.lay(1).feed("water-closet")
    return take_off


def taken_off(found):
    """What the outlet on the ring and the closet take of the ring's flow, in gpm. "Between" runs toward the closet."""
    straight, around, between = (found.pipe(name).flow_l_s / GPM for name in ("Straight", "Round", "Between"))
    return [straight - between, around + between]


def test_a_mixer_directly_on_a_ring_takes_the_share_of_its_cold_load(rig):
    """The UPC gives a lavatory 1 unit, three quarters of it cold, and a closet 2.5."""
    rig.mixer(ring_with_take_off(rig), "lavatory")
    mixer, closet = taken_off(rig.analyze(code="upc"))
    assert mixer / closet == near(0.75 / 2.5)


def test_a_lavatory_with_no_hot_water_directly_on_a_ring_takes_the_share_of_its_whole_load(rig):
    rig.fixture(ring_with_take_off(rig), "lavatory")
    lavatory, closet = taken_off(rig.analyze(code="upc"))
    assert lavatory / closet == near(1 / 2.5)


def test_a_steady_outlet_directly_on_a_ring_takes_its_own_flow_and_no_share(rig):
    """The IPC gives a closet alone 3 gpm."""
    rig.draw(ring_with_take_off(rig), 2 * GPM)
    assert taken_off(rig.analyze()) == near([2, 3])
