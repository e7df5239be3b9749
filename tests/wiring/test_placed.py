"""Devices that the project file places or declines."""

import pytest

from ifc_plumbing import PlumbingError
from sample_models.generator import NORTH
from tests.wiring.by_hand import KPA_PER_M, PSI, friction_kpa, near


def placing(rig, kind, pipe="A", supply="400 kPa", **keys):
    return rig.size(supply_pressure=supply, equipment={"place": [{"kind": kind, "at": rig.id_of(pipe), **keys}]})


@pytest.mark.parametrize(
    ("kind", "keys", "change_kpa"),
    [
        ("backflow", {}, -10 * PSI),
        ("backflow", {"type": "double-check"}, -5 * PSI),
        ("backflow", {"loss": "42 kPa"}, -42),
        ("backflow", {"curve": "loss.csv"}, -4 * KPA_PER_M),
        ("prv", {"setting": "250 kPa"}, -150),
        ("prv", {"setting": "390 kPa"}, -5 * PSI),
        ("prv", {"setting": "390 kPa", "loss": "42 kPa"}, -42),
        ("booster", {"curve": "pump.csv"}, 12 * KPA_PER_M),
        ("booster", {"curve": "pump.csv", "setting": "450 kPa"}, 50),
    ],
)
def test_a_placed_device_changes_the_pressure_beyond_it(rig, kind, keys, change_kpa):
    rig.file("loss.csv", "flow (L/s),loss (m)", "0,2", "1,6")
    rig.file("pump.csv", "flow (L/s),head (m)", "0,14", "2,6")
    tap = rig.draw(rig.main().lay(5, "A"), 0.5)
    rig.entry("lock", "A")
    found = placing(rig, kind, **keys)
    assert found.outlet(tap).residual_kpa == near(400 + change_kpa - friction_kpa(0.5, '1"', 5))
    assert (found.device(kind).status, found.device(kind).id) == ("proposed", f"{kind}-{rig.id_of('A')}")


def test_a_placed_arrestor_stands_for_the_one_that_would_be_proposed(rig):
    rig.main().lay(5, "A").feed("clothes-washer")
    arrestor = placing(rig, "arrestor", size="D").device("arrestor")
    assert (arrestor.size, arrestor.position_m) == ("D", near((5 - 0.15, 0, 0)))


def test_a_placed_expansion_tank_stands_for_the_one_that_would_be_proposed(rig):
    main = rig.main().lay(1).through("check").lay(2, "A")
    rig.heater(main)
    rig.draw(main.lay(2), 0.1)
    assert placing(rig, "expansion-tank", volume="33 L").device("expansion-tank").volume_l == near(33)


@pytest.mark.parametrize(("kind", "low_m"), [("cistern", 0.3), ("roof-tank", 3.3)])
def test_a_placed_tank_keeps_its_volume(rig, kind, low_m):
    rig.main().lay(2, "Feed").through("coupling").lay(2, "A").feed("lavatory")
    found = placing(rig, kind, volume="7200 L")
    tank = found.device(kind)
    assert [tank.volume_l, tank.details["low_level_m"], found.pipe("Feed").flow_l_s] == near([7200, low_m, 0.5])


@pytest.mark.parametrize(
    ("kind", "pipe", "words"),
    [("arrestor", "A", "needs a size"), ("expansion-tank", "A", "needs a volume"), ("prv", "Spare", "feeds no outlet")],
)
def test_a_placement_that_cannot_be_used_is_refused(rig, kind, pipe, words):
    main = rig.main().lay(2, "A")
    main.tee(NORTH).lay(1, "Spare").end()
    rig.draw(main.lay(2), 0.1)
    with pytest.raises(PlumbingError, match=words):
        placing(rig, kind, pipe)


def test_an_analysis_says_that_it_leaves_placed_devices_out(rig):
    tap = rig.draw(rig.main().lay(2, "A"), 0.1)
    place = [{"kind": "prv", "at": rig.id_of("A"), "setting": "200 kPa"}]
    found = rig.analyze(supply_pressure="400 kPa", equipment={"place": place})
    assert (found.outlet(tap).static_kpa, found.rules) == (near(400), {"unmatched-override"})


def test_each_of_two_devices_on_one_pipe_can_be_declined(rig):
    main = rig.main().lay(7)
    main.tee(NORTH).lay(0.2).feed("flush-valve-closet")
    main.lay(0.2).feed("flush-valve-closet")
    first, second = (arrestor.id for arrestor in rig.size().devices("arrestor"))
    assert second == f"{first}-2"
    for declined, kept in ((first, second), (second, first)):
        found = rig.size(equipment={"decline": [declined]})
        assert (found.device("arrestor").id, found.rules) == (kept, set())
    assert rig.size(equipment={"decline": [f"{first}-3"]}).rules == {"unmatched-override"}


def test_a_declined_preventer_or_tank_leaves_no_trace_in_the_pressures(rig):
    tap = rig.main().lay(2, "A").feed("hose-bibb")
    rig.entry("lock", "A")
    bare = rig.size_pipes().outlet(tap).residual_kpa
    declined = [f"{kind}-{rig.id_of('A')}" for kind in ("backflow", "roof-tank")]
    found = rig.size(storage={"roof_tank": True}, limits={"min_pressure": "1 kPa"}, equipment={"decline": declined})
    assert (found.results.devices, found.outlet(tap).residual_kpa) == ([], bare)
