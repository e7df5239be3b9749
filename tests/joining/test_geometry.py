"""Joints from geometry, case by case."""

import random
import tomllib
from itertools import pairwise

import numpy as np
import pytest

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.network import Element, End, Fixture, Network
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.overrides import JoiningSettings, Pair
from ifc_plumbing.topology import interpret
from ifc_plumbing.topology.joining import join_ends, nearby
from tests.readers_ifc.drawing import Drawing, joined_names, named, rules

FITTING, VALVE, FIXTURE = "IFCPIPEFITTING", "IFCVALVE", "IFCSANITARYTERMINAL"


@pytest.fixture
def d():
    return Drawing()


@pytest.fixture
def joined(d, tmp_path):
    def run(**settings):
        return interpret(d.read(tmp_path), Settings(**settings))

    return run


def along(d, start, stop, diameter=0.02):
    return d.cylinder((start, 0, 0), (stop, 0, 0), diameter)


def pipe_along(d, name, start, stop):
    return d.element("IFCPIPESEGMENT", name, along(d, start, stop))


def elbow(d, name="elbow"):
    return d.element(FITTING, name, along(d, -0.03, 0, 0.028), d.cylinder((0, 0, 0), (0, 0, 0.03), 0.028))


@pytest.mark.parametrize("stop_short", [0.03, 0.017, 0, 0.04], ids=["flush", "in the socket", "to the corner", "loose"])
def test_a_pipe_meets_a_fitting_where_a_port_would_be(d, joined, stop_short):
    pipe_along(d, "a", -1, -stop_short), elbow(d), d.pipe("b", (0, 0, stop_short), (0, 0, 1))
    network = joined()
    assert joined_names(network) == ["a-elbow", "b-elbow"]
    assert {(end.position, end.direction) for end in named(network, "elbow").ends} == {
        (tuple(named(network, "a").pipe.path[1]), (-1, 0, 0)),
        ((0, 0, stop_short), (0, 0, 1)),
    }
    assert {joint.evidence for joint in network.joints} == {"geometry"}
    assert "joining.tolerance" in network.notes.assumed


def test_flanges_and_a_valve_join_face_to_face_and_not_at_the_handwheel(d, joined):
    pipe_along(d, "a", -1, 0), pipe_along(d, "b", 0.24, 1)
    d.element(FITTING, "f1", along(d, 0, 0.02, 0.1)), d.element(FITTING, "f2", along(d, 0.22, 0.24, 0.1))
    d.element(VALVE, "valve", along(d, 0.02, 0.22, 0.1), d.cylinder((0.12, 0, 0), (0.12, 0, 0.2), 0.05))
    d.pipe("above", (-1, 0, 0.21), (1, 0, 0.21))
    assert joined_names(joined()) == ["a-f1", "b-f2", "f1-valve", "f2-valve"]


def test_two_pipes_in_a_coupling_and_a_nipple_hidden_between_two_fittings(d, joined):
    pipe_along(d, "a", -1, 0), pipe_along(d, "nipple", 0, 0.04), pipe_along(d, "b", 0.04, 1)
    d.element(FITTING, "c1", along(d, -0.02, 0.02, 0.026)), d.element(FITTING, "c2", along(d, 0.02, 0.06, 0.026))
    assert joined_names(joined()) == ["a-c1", "b-c2", "c1-nipple", "c2-nipple"]


def test_fittings_that_are_plain_blocks_or_have_no_body(d, joined):
    pipe_along(d, "a", -1, 0), pipe_along(d, "b", 0.1, 0.97), d.pipe("c", (1, 0.03, 0), (1, 1, 0))
    d.element(FITTING, "first", d.block((0, -0.02, -0.02), (0.04, 0.02, 0.02)))
    d.element(VALVE, "second", d.block((0.04, -0.02, -0.02), (0.1, 0.02, 0.02)))
    d.element(FITTING, "unseen", placement=d.placement((1, 0, 0)))
    assert joined_names(joined()) == ["a-first", "b-second", "b-unseen", "c-unseen", "first-second"]


@pytest.mark.parametrize("onward", [(2, 0, 0), (1, 1, 0), (2, 0, 1), (0.5, 0.5, 0)])
def test_pipes_meet_tip_to_tip_at_any_angle(d, joined, onward):
    pipe_along(d, "a", 0, 1), d.pipe("b", (1, 0, 0), onward)
    assert [(joint.a_end + joint.b_end) for joint in joined().joints] == [1]


@pytest.mark.parametrize("start", [0, 0.025], ids=["from the axis", "from the wall"])
def test_a_branch_taps_a_pipes_side(d, joined, start):
    d.pipe("main", (0, 0, 0), (3, 0, 0), 0.05), d.pipe("branch", (1.2, start, 0), (1.2, 1, 0))
    network = joined()
    tap = named(network, "main").ends[2]
    assert (joined_names(network), tap.station_m, tap.direction) == (["branch-main"], pytest.approx(1.2), (0, 1, 0))


def test_a_riser_that_is_drawn_into_the_next_one_is_joined_tip_to_tip(d, joined):
    d.pipe("lower", (0, 0, 0), (0, 0, 3)), d.pipe("upper", (0, 0, 2.6), (0, 0, 6))
    assert [sorted((joint.a_end, joint.b_end)) for joint in joined().joints] == [[0, 1]]


def test_three_pipes_that_meet_at_a_point_make_no_loop(d, joined):
    pipe_along(d, "a", -1, 0), pipe_along(d, "b", 0, 1), d.pipe("c", (0, 0, 0), (0, 1, 0))
    names = joined_names(joined())
    assert (len(names), set("".join(names))) == (2, set("abc-"))


def test_a_tee_drawn_over_an_unbroken_pipe_is_a_tap(d, joined):
    pipe_along(d, "main", -1, 1), d.pipe("branch", (0, 0.03, 0), (0, 1, 0))
    d.element(FITTING, "tee", along(d, -0.03, 0.03, 0.026), d.cylinder((0, 0, 0), (0, 0.03, 0), 0.026))
    network = joined()
    assert (joined_names(network), named(network, "main").ends[2].station_m) == (["branch-tee", "main-tee"], 1)


def test_a_valve_drawn_over_an_unbroken_pipe_is_told(d, joined):
    pipe_along(d, "main", -1, 1), d.element(VALVE, "valve", along(d, -0.05, 0.05, 0.04))
    network = joined()
    assert (network.joints, "unbroken-pipe" in rules(network)) == ([], True)


def test_a_jacket_exported_as_a_proxy_takes_no_joint(d, joined):
    pipe_along(d, "a", -1, -0.017), elbow(d), d.pipe("b", (0, 0, 0.017), (0, 0, 1))
    d.element("IFCBUILDINGELEMENTPROXY", "x", along(d, -1, -0.017, 0.06))
    d.element("IFCBUILDINGELEMENTPROXY", "y", along(d, -0.017, 0, 0.06), d.cylinder((0, 0, 0), (0, 0, 0.017), 0.06))
    assert joined_names(joined()) == ["a-elbow", "b-elbow"]


def test_elements_that_lost_their_placements_are_not_joined(d, joined):
    for length in range(1, 31):
        pipe_along(d, "pipe", 0, length), elbow(d)
    network = joined()
    assert (network.joints, "heaped-elements" in rules(network)) == ([], True)


def test_a_tees_unused_branch_is_an_open_end(d, joined):
    pipe_along(d, "a", -1, -0.03), pipe_along(d, "b", 0.03, 1)
    d.element(FITTING, "tee", along(d, -0.03, 0.03, 0.026), d.cylinder((0, 0, 0), (0, 0.03, 0), 0.026))
    assert named(joined(), "tee").ends[2].direction == (0, 1, 0)


@pytest.mark.parametrize(
    ("start", "stop"),
    [
        ((0.5, -1, 0), (0.5, 1, 0)),
        ((0.5, -1, 0.02), (0.5, 0, 0.02)),
        ((0, 0.02, 0), (1, 0.02, 0)),
        ((1, 0.02, 0), (2, 0.02, 0)),
        ((0, 0, 0), (1, 0, 0)),
    ],
    ids=["crossing", "ending across it", "side by side", "staggered", "drawn twice"],
)
def test_pipes_that_only_touch_are_not_joined(d, joined, start, stop):
    pipe_along(d, "a", 0, 1), d.pipe("b", start, stop)
    assert joined().joints == []


@pytest.mark.parametrize("other", ["DOMESTICHOTWATER", "SEWAGE", "HEATING"])
def test_cold_joins_no_other_water_even_through_a_fitting_without_a_system(d, joined, other):
    d.system("one", pipe_along(d, "a", -1, -0.03), predefined=".DOMESTICCOLDWATER.")
    d.system(
        "two", d.pipe("b", (0, 0, 0.03), (0, 0, 1)), d.pipe("c", (-0.5, 0, 0), (-0.5, 1, 0)), predefined=f".{other}."
    )
    elbow(d)
    assert joined_names(joined()) in (["a-elbow"], ["b-elbow"])


def test_a_heater_takes_cold_and_hot_on_its_shell_and_a_tank_takes_a_pipe_inside(d, joined):
    d.element("IFCBOILER", "heater", d.cylinder((0, 0, 0), (0, 0, 1.4), 0.56))
    d.system("cold", d.pipe("in", (1, 0, 0.2), (0.28, 0, 0.2)), predefined=".DOMESTICCOLDWATER.")
    d.system("hot", d.pipe("out", (0, 0, 1.4), (0, 0, 2)), predefined=".DOMESTICHOTWATER.")
    d.pipe("beside", (0.27, 0.27, 1), (0.27, 0.27, 2))
    d.element("IFCTANK", "tank", d.block((3, 0, 0), (5, 2, 2))), d.pipe("suction", (4, 1, 0.3), (4, 1, 3))
    assert joined_names(joined()) == ["heater-in", "heater-out", "suction-tank"]


def test_a_near_miss_gives_the_gap_and_the_lines_that_mend_it(d, joined):
    pipe_along(d, "a", -1, -0.07), elbow(d), d.pipe("b", (0, 0, 0.03), (0, 0, 1))
    network = joined()
    [flag] = [flag for flag in network.notes.flags if flag.rule == "near-miss"]
    assert (joined_names(network), flag.value) == (["b-elbow"], pytest.approx(0.04))
    assert "40.0 mm" in Translator("en", "si").say(flag.message)
    [lines] = tomllib.loads(Translator("en", "si").say(flag.remedy).partition("\n")[2])["join"]
    mended = joined(join=(Pair(**lines),))
    assert (joined_names(mended), "near-miss" in rules(mended)) == (["a-elbow", "b-elbow"], False)
    assert {end.direction for end in named(mended, "elbow").ends} == {(-1, 0, 0), (0, 0, 1)}
    assert joined_names(joined(joining=JoiningSettings(tolerance_m=0.05))) == ["a-elbow", "b-elbow"]


def test_hundreds_of_near_misses_are_a_few_findings(d, joined):
    for at in range(100):
        pipe_along(d, "pipe", at, at + 0.95)
    assert rules(joined()).count("near-miss") == 21


def test_the_user_can_join_a_branch_to_a_pipes_side(d, joined):
    pipe_along(d, "main", 0, 3), d.pipe("branch", (1, 0.3, 0), (1, 2, 0))
    network = joined(join=(Pair(a="main", b="branch"),))
    assert ([(j.evidence, round(j.gap_m, 6)) for j in network.joints], named(network, "main").ends[2].station_m) == (
        [("user", 0.3)],
        1,
    )


def stub(d, name, x, z=0.5, system="DOMESTICCOLDWATER", to=0.0, diameter=0.02):
    d.system(system, d.pipe(name, (x, -2, z), (x, to, z), diameter), predefined=f".{system}.")


def fixture(d, name, x, predefined, low=0.7, high=0.85):
    d.element(FIXTURE, name, d.block((x - 0.25, 0.02, low), (x + 0.25, 0.5, high)), predefined=f".{predefined}.")


def test_each_fixture_takes_the_nearest_stub_of_each_water_that_it_uses(d, joined):
    fixture(d, "basin", 0, "WASHHANDBASIN"), fixture(d, "wc", 0.6, "TOILETPAN", 0, 0.7)
    stub(d, "cold", -0.1), stub(d, "hot", 0.3, system="DOMESTICHOTWATER"), stub(d, "flush", 0.6, 0.2)
    stub(d, "spare", -0.4), stub(d, "waste", 0, system="SEWAGE", diameter=0.04)
    network = joined()
    assert joined_names(network) == ["basin-cold", "basin-hot", "flush-wc"]
    assert [end.position[2] for end in named(network, "basin").ends] == [0.5, 0.5]
    assert "joining.fixture_reach" in network.notes.assumed


def test_back_to_back_fixtures_take_the_stub_that_points_at_them(d, joined):
    d.element(FIXTURE, "north", d.block((0, 0.12, 0), (0.4, 0.8, 0.7)), predefined=".TOILETPAN.")
    d.element(FIXTURE, "south", d.block((0, -0.8, 0), (0.4, -0.08, 0.7)), predefined=".TOILETPAN.")
    d.pipe("stub", (0.2, -0.05, 0.2), (0.2, 0, 0.2)), d.pipe("drop", (0.2, -0.05, 0.2), (0.2, -0.05, 3))
    assert joined_names(joined()) == ["drop-stub", "north-stub"]


def test_a_shower_that_is_only_a_tray_takes_the_stub_above_it(d, joined):
    d.element(FIXTURE, "shower", d.block((0, 0, 0), (0.9, 0.9, 0.1)), predefined=".SHOWER.")
    stub(d, "arm", 0.45, 2.0)
    assert joined_names(joined()) == ["arm-shower"]


def test_a_stub_in_a_cabinet_feeds_the_sink_and_one_at_an_unknown_thing_feeds_that(d, joined):
    fixture(d, "sink", 0, "SINK"), stub(d, "a", 0, to=0.1), stub(d, "b", 3, to=0)
    d.element("IFCFURNITURE", "cabinet", d.block((-0.4, 0, 0), (0.4, 0.6, 0.69)))
    d.element("IFCBUILDINGELEMENTPROXY", "thing", d.block((2.8, 0, 0), (3.4, 0.6, 0.9)))
    d.element("IFCBUILDINGELEMENTPROXY", "building", d.block((-9, -9, -1), (9, 9, 9)))
    assert joined_names(joined()) == ["a-sink", "b-thing"]


def test_a_waste_of_no_known_system_does_not_take_the_place_of_the_supply(d, joined):
    fixture(d, "wc", 0, "TOILETPAN", 0, 0.7)
    d.pipe("soil", (0, 0.3, 0), (0, 0.3, -1), 0.11), d.pipe("stub", (0, -1, 0.2), (0, -0.1, 0.2))
    assert joined_names(joined()) == ["soil-wc", "stub-wc"]


def test_a_schematic_of_lines_between_placements_and_markers(d, joined):
    nodes = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 0, 0.1), (3, 0, 0.1), (3, 0, 0.9)]
    for at, (start, stop) in enumerate(pairwise(nodes)):
        d.element("IFCPIPESEGMENT", f"p{at}", d.polyline(start, stop), identifier="Axis")
    d.element("IFCBOILER", "heater", placement=d.placement(nodes[1]))
    d.element(FITTING, "ball", d.add(f"IFCCSGSOLID({d.add(f'IFCSPHERE({d.axes(nodes[3])},0.02)')})"))
    d.element(FITTING, "cube", d.add(f"IFCBLOCK({d.axes((2.98, -0.02, 0.08))},0.04,0.04,0.04)"))
    d.element(FIXTURE, "basin", placement=d.placement((3, 0.2, 0)), predefined=".WASHHANDBASIN.")
    expected = ["ball-p2", "ball-p3", "basin-p4", "cube-p3", "cube-p4", "heater-p0", "heater-p1", "p1-p2"]
    assert joined_names(joined()) == expected


def test_a_stub_beyond_reach_is_a_near_miss(d, joined):
    fixture(d, "wc", 0, "TOILETPAN", 0, 0.7), stub(d, "stub", 0, to=-0.7)
    network = joined()
    assert (network.joints, "near-miss" in rules(network)) == ([], True)
    assert joined_names(joined(joining=JoiningSettings(fixture_reach_m=0.8))) == ["stub-wc"]


def test_a_linked_fixture_with_connectors_and_no_body_is_joined_at_the_right_one(d, tmp_path):
    stub(d, "cold", 0.04), stub(d, "hot", 0.06, system="DOMESTICHOTWATER")
    network = Network.as_stated(d.read(tmp_path))
    network.elements[0].system, network.elements[1].system = "cold", "hot"
    ends = [End((0, 0.1, 0.6), system="hot"), End((0.1, 0.1, 0.6), system="cold")]
    network.elements.append(Element("basin", "fixture", ends=ends, fixture=Fixture("lavatory")))
    join_ends(network, Settings())
    assert sorted((joint.a, joint.b_end) for joint in network.joints) == [(0, 1), (1, 0)]


def test_ports_that_skip_a_pipe_give_way_to_it(d, joined):
    first, second = (d.element(FITTING, name, along(d, x, x + 0.04)) for name, x in (("first", 0), ("second", 2)))
    pipe_along(d, "pipe", 0.04, 2)
    d.connect(d.port(first, (0.02, 0, 0)), d.port(second, (0.02, 0, 0)))
    network = joined()
    assert (joined_names(network), "wrong-ports" in rules(network)) == (["first-pipe", "pipe-second"], True)


def test_ports_across_a_gap_stand_and_are_told(d, joined):
    d.connect(d.port(pipe_along(d, "a", 0, 1), (1, 0, 0)), d.port(pipe_along(d, "b", 3, 4), (3, 0, 0)))
    network = joined()
    assert ([(joint.evidence, joint.gap_m) for joint in network.joints], "port-gap" in rules(network)) == (
        [("port", 2)],
        True,
    )


def test_both_ports_of_a_joint_under_one_element_and_ports_on_one_side_only(d, joined):
    a, bend = pipe_along(d, "a", -1, -0.03), elbow(d)
    d.pipe("b", (0, 0, 0.03), (0, 0, 1))
    d.connect(d.port(a, (-0.03, 0, 0)), d.port(a, (-0.03, 0, 0)))
    d.port(bend, (0, 0, 0.03))
    network = joined()
    assert (joined_names(network), len(named(network, "elbow").ends)) == (["a-elbow", "b-elbow"], 2)


def test_the_index_finds_what_comparing_every_pair_finds(monkeypatch):
    chance = random.Random(1)
    points = [tuple(chance.uniform(0, 6) for _ in range(3)) for _ in range(300)]
    boxes = [(low, tuple(np.add(low, [chance.choice([0, 0.3, 1, 5]) for _ in range(3)]) * 1.0)) for low in points[:60]]
    boxes = [box for box in boxes if np.prod(np.subtract(box[1], box[0]) + 0.4) < 6]
    expected = [
        (row, at)
        for row, (low, high) in enumerate(boxes)
        for at, point in enumerate(points)
        if all(a - 0.2 <= x <= b + 0.2 for a, x, b in zip(low, point, high, strict=True))
    ]
    assert nearby.near_boxes(nearby.as_corners(boxes), 0.2, points) == expected
    monkeypatch.setattr(nearby, "_FEW_PAIRS", 0)
    assert nearby.near_boxes(nearby.as_corners(boxes), 0.2, points) == expected
