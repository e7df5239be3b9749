"""An EPANET file as the model: its pipes are sized for 5 ft/s and 35 psi."""

import pytest

import ifc_plumbing
from tests.wiring.by_hand import FT, KPA_PER_M, PSI, flow_at, hazen_williams, near, velocity_head
from tests.wiring.rig import Outcome

SMALL, LARGE = 150, 200  # mm


def main(tmp_path, command, level_m, l_s, more="", length_m=1000):
    """150 mm pipe from a reservoir to a junction at level 0."""
    model = tmp_path / "main.inp"
    sections = f"[JUNCTIONS]\nJ 0 {l_s}\n[RESERVOIRS]\nR {level_m}\n[PIPES]\nP R J {length_m} {SMALL} 120\n{more}"
    model.write_text(f"{sections}\n[OPTIONS]\nUnits LPS\n", encoding="utf-8")
    return Outcome(command(model))


def bore_of(found):
    return next(pipe.inner_diameter_mm for pipe in found.results.pipes if pipe.id == "P")


@pytest.mark.parametrize(("share", "bore"), [(0.98, SMALL), (1.02, LARGE)])
def test_a_main_is_enlarged_for_its_velocity(tmp_path, share, bore):
    found = main(tmp_path, ifc_plumbing.size, 65, share * flow_at(5 * FT, SMALL))
    assert bore_of(found) == bore


@pytest.mark.parametrize(("share", "bore"), [(1.1, SMALL), (0.9, LARGE)])
def test_a_main_is_enlarged_for_its_pressure(tmp_path, share, bore):
    level_m = 35 * PSI / KPA_PER_M + share * 1000 * hazen_williams(20, SMALL, 120)
    assert bore_of(main(tmp_path, ifc_plumbing.size, level_m, 20)) == bore


@pytest.mark.parametrize(("share", "bore"), [(1.2, SMALL), (0.6, LARGE)])
def test_of_two_ways_round_a_loop_the_short_one_that_carries_the_water_is_enlarged(tmp_path, share, bore):
    """The way of 5 km takes under 5% of the flow, so no size of it wins back 40% of the loss."""
    level_m = 35 * PSI / KPA_PER_M + share * 20 * hazen_williams(20, SMALL, 120)
    found = main(tmp_path, ifc_plumbing.size, level_m, 20, f"Q R J 5000 {SMALL} 120\n", length_m=20)
    bores = {pipe.id: pipe.inner_diameter_mm for pipe in found.results.pipes}
    assert (bores["P"], bores["Q"] <= SMALL, found.results.passed) == (bore, True, True)


def test_the_pipe_whose_fittings_lose_the_head_is_the_one_enlarged(tmp_path):
    """Of two pipes in series, the second is a fifth as long, and its fittings lose as much as its friction.

    One size up wins back about 70% of a pipe's loss, so the short pipe gains twice as much for each metre laid.
    """
    friction_m = 1000 * hazen_williams(20, SMALL, 120)
    k = friction_m / 5 / velocity_head(20, SMALL)
    more = f"[JUNCTIONS]\nK 0 20\n[PIPES]\nQ J K 200 {SMALL} 120 {k}\n"
    found = main(tmp_path, ifc_plumbing.size, 35 * PSI / KPA_PER_M + 1.3 * friction_m, 0, more)
    bores = {pipe.id: pipe.inner_diameter_mm for pipe in found.results.pipes}
    assert (bores["Q"], found.results.passed) == (LARGE, True)


def test_a_pump_at_the_reservoir_shows_as_a_gain(tmp_path):
    """Its curve falls by 1 m for each L/s."""
    more = "[JUNCTIONS]\nK 12 15\n[PUMPS]\nU R K HEAD C\n[CURVES]\nC 0 50\nC 10 40\nC 20 30\nC 30 20\n"
    found = main(tmp_path, ifc_plumbing.analyze, 30, 20, more)
    heads = {node.id: node.head_m for node in found.results.nodes}
    assert [heads["J"], heads["K"]] == near([30 - 1000 * hazen_williams(20, SMALL, 120), 30 + 35], 3e-3)
    assert sum(node.gain_m - node.device_loss_m for node in found.results.nodes) == near(35)
    assert found.device("booster").outlet_kpa == near((30 + 35 - 12) * KPA_PER_M)


def beside(valve, level_m):
    """A valve from the junction to a second reservoir, through a pipe that loses next to nothing."""
    ends = f"[JUNCTIONS]\nK 0 0\n[RESERVOIRS]\nS {level_m}\n"
    return f"{ends}[PIPES]\nQ K S 0.01 600 150\n[VALVES]\nV J K 600 {valve} 0\n"


def test_a_sustaining_valve_holds_the_head_before_it(tmp_path):
    found = main(tmp_path, ifc_plumbing.analyze, 60, 5, beside("PSV 45", 10))
    [pipe] = [pipe for pipe in found.results.pipes if pipe.id == "P"]
    assert [pipe.head_loss_m, 1000 * hazen_williams(pipe.flow_l_s, SMALL, 120)] == near([15, 15], 3e-3)


def test_a_sustaining_valve_stays_shut_where_the_main_is_below_its_setting(tmp_path):
    found = main(tmp_path, ifc_plumbing.analyze, 60, 5, beside("PSV 70", 10))
    head_m = next(node.head_m for node in found.results.nodes if node.id == "J")
    assert 60 - head_m == near(1000 * hazen_williams(5, SMALL, 120), 3e-3)


@pytest.mark.parametrize(("level_m", "l_s"), [(10, 20 + 7), (60 - 1000 * hazen_williams(12, SMALL, 120), 12)])
def test_a_flow_control_valve_limits_the_flow_onward_and_lets_water_back(tmp_path, level_m, l_s):
    found = main(tmp_path, ifc_plumbing.analyze, 60, 20, beside("FCV 7", level_m))
    assert next(pipe.flow_l_s for pipe in found.results.pipes if pipe.id == "P") == near(l_s, 3e-3)


def test_heads_are_not_set_beside_epanets_once_the_project_file_changes_them(tmp_path):
    (tmp_path / "plumbing.toml").write_text('supply_pressure = "100 kPa"\n', encoding="utf-8")
    found = main(tmp_path, ifc_plumbing.analyze, 40, 20)
    head_m = next(node.head_m for node in found.results.nodes if node.id == "J")
    assert head_m == near(40 + 100 / KPA_PER_M - 1000 * hazen_williams(20, SMALL, 120), 3e-3)
    assert "epanet-differs" not in found.rules
