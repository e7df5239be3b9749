"""An EPANET file as the model: its pipes are sized for 5 ft/s and 35 psi."""

import pytest

import ifc_plumbing
from tests.wiring.by_hand import FT, KPA_PER_M, PSI, flow_at, hazen_williams, near
from tests.wiring.rig import Outcome

SMALL, LARGE = 150, 200  # mm


def main(tmp_path, command, level_m, l_s, more=""):
    """1 km of 150 mm pipe from a reservoir to a junction at level 0."""
    model = tmp_path / "main.inp"
    sections = f"[JUNCTIONS]\nJ 0 {l_s}\n[RESERVOIRS]\nR {level_m}\n[PIPES]\nP R J 1000 {SMALL} 120\n{more}"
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


def test_a_pump_at_the_reservoir_shows_as_a_gain(tmp_path):
    """Its curve falls by 1 m for each L/s."""
    more = "[JUNCTIONS]\nK 12 15\n[PUMPS]\nU R K HEAD C\n[CURVES]\nC 0 50\nC 10 40\nC 20 30\nC 30 20\n"
    found = main(tmp_path, ifc_plumbing.analyze, 30, 20, more)
    heads = {node.id: node.head_m for node in found.results.nodes}
    assert [heads["J"], heads["K"]] == near([30 - 1000 * hazen_williams(20, SMALL, 120), 30 + 35], 3e-3)
    assert sum(node.gain_m - node.device_loss_m for node in found.results.nodes) == near(35)
    assert found.device("booster").outlet_kpa == near((30 + 35 - 12) * KPA_PER_M)
