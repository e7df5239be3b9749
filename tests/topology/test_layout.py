"""Links, passages, loops, mixers and returns, on networks that are already recognised."""

import math

import pytest

from ifc_plumbing.model.network import End, Joint, Rating
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.overrides import SourceOverride
from ifc_plumbing.topology import lay_out
from tests.networks import Builder, random_tree, shuffled
from tests.topology.reading import link_of, rules


def passages(layout, element):
    return [(passage.kind, passage.angle_deg) for passage in link_of(layout, element).passages]


def closings(layout):
    return [link for link in layout.links if link.closes is not None]


def outlets(layout):
    return sorted((outlet.fixture.id, outlet.service) for outlet in layout.outlets)


def test_run_and_branch_follow_the_direction_of_flow():
    b = Builder()
    tee = b.tee(b.entry())
    run, branch = b.pipe(tee, (1, 0, 0)), b.pipe(tee, (0, 1, 0))
    bullhead = b.tee(branch)
    left, right = b.pipe(bullhead, (1, 0, 0)), b.pipe(bullhead, (-1, 0, 0))
    layout = b.layout()
    assert [passages(layout, pipe)[0][0] for pipe in (run, branch, left, right)] == ["tee-run", *["tee-branch"] * 3]


def test_an_elbows_angle_is_that_between_its_pipes():
    b = Builder()
    bent = b.pipe(b.elbow(b.entry()), (1, 1, 0))
    mitred = b.pipe(bent, (0, 0, 1))
    layout = b.layout()
    assert passages(layout, bent) == [("elbow", 45)]
    assert passages(layout, mitred) == [("elbow", 90)]


def test_fittings_before_the_only_outlet_belong_to_its_pipe():
    b = Builder()
    pipe = b.pipe(b.entry())
    b.fixture(b.valve(pipe, "angle"))
    layout = b.layout()
    assert passages(layout, pipe) == [("angle", 0)]
    assert layout.links[layout.outlets[0].link].element is pipe


def test_a_tap_splits_its_pipe():
    b = Builder()
    main = b.entry(by=(10, 0, 0))
    b.fixture(main)
    branch = b.pipe(None, (0, 2, 0), at=(4, 0, 0))
    b.fixture(branch)
    main.ends.append(End((4.0, 0.0, 0.0), station_m=4.0))
    b.network.joints.append(Joint(0, 2, 2, 0))
    layout = b.layout()
    assert [link.length_m for link in layout.links if link.element is main and link.kind == "pipe"] == [4, 6]
    assert passages(layout, branch) == [("tee-branch", 0)]


def test_a_joint_written_twice_is_no_loop():
    b = random_tree(1)
    b.network.joints += [Joint(j.b, j.b_end, j.a, j.a_end) for j in b.network.joints]
    assert len(b.layout().links) == len(random_tree(1).layout().links)


def test_a_ring_closes_once():
    b = Builder()
    start = b.tee(b.entry())
    far = b.tee(b.pipe(start, (5, 0, 0)))
    b.join(b.pipe(b.pipe(start, (0, 3, 0)), (5, -3, 0)), far)
    b.fixture(b.pipe(far))
    layout = b.layout()
    [closing] = closings(layout)
    assert closing.position == layout.links[closing.closes].position
    assert sum(link.length_m for link in layout.links) == pytest.approx(1 + 5 + 3 + math.hypot(5, 3) + 1)


@pytest.mark.parametrize("kind", ["pump", "prv", "heater"])
def test_parallel_devices_are_both_entered_from_the_supply(kind):
    b = Builder()
    header = b.tee(b.entry())
    near = b.device(b.pipe(header, (1, 0, 0)), kind)
    far = b.device(b.pipe(header, (1, 0, 0), length_m=30), kind)
    merge = b.tee(b.pipe(near))
    b.join(b.pipe(far), merge)
    b.fixture(b.pipe(merge))
    layout = b.layout()
    assert link_of(layout, near).forward and link_of(layout, far).forward
    assert len(closings(layout)) == 1


@pytest.mark.parametrize(("valve", "loops"), [("gate", 0), ("check", 1)])
def test_a_hand_valve_in_a_bypass_is_shut(valve, loops):
    b = Builder()
    fork = b.tee(b.entry())
    prv = b.device(b.pipe(fork), "prv")
    merge = b.tee(b.pipe(prv))
    b.join(b.pipe(b.valve(b.pipe(fork, (1, 1, 0)), valve), (1, -1, 0)), merge)
    b.fixture(b.pipe(merge))
    layout = b.layout()
    assert len(closings(layout)) == loops
    if not loops:
        link = layout.links[layout.outlets[0].link]
        assert layout.links[layout.links[link.parent].parent].element is prv
        assert any(key.endswith(".closed") for key in b.layout().network.notes.assumed)


def test_a_closed_valve_leaves_the_rest_unreached():
    b = Builder()
    tee = b.tee(b.entry())
    b.fixture(b.pipe(tee), id="wet")
    b.fixture(b.pipe(b.valve(b.pipe(tee, (0, 1, 0)), rating=Rating(closed=True))), id="dry")
    assert outlets(b.layout()) == [("wet", "cold")]
    assert rules(b.layout().network) == ["unreached"]


def test_water_does_not_cross_a_fixture():
    b = Builder()
    basin = b.fixture(b.entry(), id="first")
    b.fixture(b.pipe(basin, (0, 0, 9)), id="second")
    assert outlets(b.layout()) == [("first", "cold")]


def hot_and_cold(b):
    cold = b.tee(b.entry())
    heater = b.device(b.pipe(cold, (0, 1, 0)), "heater")
    hot = b.tee(b.pipe(heater))
    return cold, heater, hot


def unlabel(b):
    for element in b.network.elements:
        element.system = "potable"


@pytest.mark.parametrize("labelled", [True, False])
def test_a_shower_mixer_gives_both_outlets_and_no_loop(labelled):
    b = Builder()
    cold, _, hot = hot_and_cold(b)
    mixer = b.device(b.pipe(hot, (1, -1, 0)), "mixer")
    b.join(b.pipe(cold, (2, 0, 0)), mixer)
    b.fixture(b.pipe(mixer, (0, 0, 1), system="cold"), "shower", id="shower")
    if not labelled:
        unlabel(b)
    layout = b.layout()
    assert outlets(layout) == [("shower", "cold"), ("shower", "hot")]
    assert [outlet.elevation_m for outlet in layout.outlets] == [1, 1]
    assert not closings(layout)


def test_a_master_mixer_passes_hot_water():
    b = Builder()
    cold, _, hot = hot_and_cold(b)
    mixer = b.device(b.pipe(hot, (1, -1, 0)), "mixer")
    b.join(b.pipe(cold, (2, 0, 0)), mixer)
    tempered = b.tee(b.pipe(mixer))
    for _ in range(3):
        b.join(b.pipe(cold), b.fixture(b.pipe(tempered)))
    assert len(b.layout().outlets) == 6
    assert rules(b.layout().network) == ["master-mixer"]


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize("into_heater", [True, False])
def test_returns_run_from_each_riser_to_the_heater(labelled, into_heater):
    b = Builder()
    cold, heater, hot = hot_and_cold(b)
    tops = [b.tee(b.pipe(hot, (x, 0, 6))) for x in (1, 8)]
    for top in tops:
        b.join(b.pipe(cold), b.fixture(b.pipe(top)))
    drops = [b.pipe(top, (0, 1, -6), system="return") for top in tops]
    header = b.tee(drops[0])
    b.join(drops[1], header)
    pump = b.device(b.pipe(header), "pump")
    last = b.pipe(pump)
    b.join(last, heater if into_heater else cold)
    if not labelled:
        unlabel(b)
    layout = b.layout()
    returns = [link for link in layout.links if link.service == "return"]
    assert [link.element.kind for link in returns].count("pipe") == 4
    assert all(link.forward for link in returns)
    assert [outlet.service for outlet in layout.outlets].count("hot") == 2
    assert layout.links[link_of(layout, last).closes].service == ("hot" if into_heater else "cold")
    assert len(closings(layout)) == 2


def test_a_return_that_is_the_only_way_to_a_fixture_is_supply():
    b = Builder()
    _, _, hot = hot_and_cold(b)
    pipe = b.pipe(hot, system="return")
    b.fixture(pipe, "dishwasher", id="washer")
    layout = b.layout()
    assert outlets(layout) == [("washer", "hot")]
    assert link_of(layout, pipe).service == "hot"


def test_a_booster_typed_as_a_circulator_is_still_supply():
    b = Builder()
    cold = b.tee(b.pipe(b.device(b.entry(), "pump", "circulator")))
    b.join(b.pipe(b.device(b.pipe(cold), "heater")), b.fixture(b.pipe(cold)))
    assert {link.service for link in b.layout().links} == {"cold", "hot"}


def test_one_mislabelled_pipe_does_not_make_the_main_hot():
    b = Builder()
    b.fixture(b.pipe(b.pipe(b.entry(), system="hot"), system="cold"), "water-closet", id="wc")
    assert outlets(b.layout()) == [("wc", "cold")]
    assert rules(b.layout().network) == ["hot-cold-crossed"]


def test_arrestors_hang_on_a_node_and_a_hot_tank_does_not_break_the_pressure():
    b = Builder()
    cold, _, hot = hot_and_cold(b)
    arrestor = b.device(b.pipe(cold, (0, 0, 0.2)), "arrestor")
    b.fixture(b.pipe(b.device(b.pipe(hot), "tank")), "dishwasher")
    layout = b.layout()
    assert [attachment.element for attachment in layout.attachments] == [arrestor]
    assert [link.element.kind for link in layout.links if link.kind == "device"] == ["heater"]


def test_a_long_run_needs_no_recursion():
    b = Builder()
    pipe = b.entry()
    for _ in range(3000):
        pipe = b.pipe(pipe)
    b.fixture(pipe)
    assert b.layout().outlets[0].link == 3001


@pytest.mark.parametrize("seed", range(10))
def test_links_are_depth_first_whatever_the_order_of_elements(seed):
    def described(layout):
        return [(k.element.id, k.parent, k.service, [(p.kind, p.angle_deg) for p in k.passages]) for k in layout.links]

    layout = random_tree(seed).layout()
    assert described(layout) == described(lay_out(shuffled(random_tree(seed).network, seed), Settings()))
    path = []
    for index, link in enumerate(layout.links):
        path = [*path[: path.index(link.parent) + 1], index] if link.parent >= 0 else [index]
    assert sum(link.kind == "pipe" for link in layout.links) == sum(e.kind == "pipe" for e in layout.supply)


@pytest.mark.parametrize(("system", "severity"), [("cold", "warning"), ("hot", "error")])
def test_a_loose_pipe_is_an_error_only_where_its_fixture_needs_it(system, severity):
    b = Builder()
    basin = b.fixture(main := b.entry())
    b.join(b.pipe(None, (0, 0, -9), at=(1, 0, 9), system=system), basin)
    layout = b.layout(Settings(source=(SourceOverride(id=(main.id,)),)))
    assert [(flag.rule, flag.severity) for flag in layout.network.notes.flags] == [("unreached", severity)]
