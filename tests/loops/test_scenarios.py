import math

import pytest
from epanet_plus import EpanetConstants as En
from typer.testing import CliRunner

from ifc_plumbing import analyze, size
from ifc_plumbing.cli.calc import site
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.units import GPM, LITRE, PSI
from tests.equipment.buildings import building
from tests.loops.epanet import LINE, epanet, example, node_values, write
from tests.networks import Builder

KPA_PER_M = 9.80665


def loss_m(flow_l_s, c=120):
    """In the pipe of LINE."""
    return 10.6668 * 1000 * (flow_l_s / 1000 / c) ** 1.852 / 0.2**4.871


def run(folder, scenario, text=LINE):
    results = analyze(write(folder, text, f"[[scenario]]\n{scenario}\n"))
    return results.scenarios[0], [finding for finding in results.findings if finding.severity == "error"]


@pytest.mark.parametrize(("kind", "gpm"), [("average-day", 243), ("maximum-day", 486), ("peak-hour", 1215)])
def test_the_demand_of_3500_people(kind, gpm, tmp_path):
    scenario, _ = run(tmp_path, f'kind = "{kind}"\npeople = 3500\ndaily_use = "100 gal"')
    assert scenario.demand_l_s * LITRE / GPM == pytest.approx(gpm, abs=0.5)
    assert scenario.min_pressure_kpa == pytest.approx((50 - loss_m(scenario.demand_l_s)) * KPA_PER_M, abs=0.05)
    assert scenario.required_kpa == pytest.approx((20 if kind == "peak-hour" else 35) * PSI / 1000, abs=0.01)


def test_calc_site_demand():
    output = CliRunner().invoke(site.app, ["--people", "3500", "--fire-flow", "1500 gpm", "--units", "us"]).output
    assert all(f"{flow} gpm" in output for flow in ("243.1", "486.1", "1,215.3", "1,986.1"))


def test_factors_apply_to_the_average_of_a_pattern(tmp_path):
    text = LINE.replace("J 10 20", "J 10 20 day") + "[PATTERNS]\nday 0.2 0.8\n"
    scenario, _ = run(tmp_path, 'kind = "peak-hour"\nmax_day_factor = 1.5\npeak_hour_factor = 2', text)
    assert scenario.demand_l_s == pytest.approx(20 * 0.5 * 3)


def test_aged_pipes(tmp_path):
    scenario, _ = run(tmp_path, 'kind = "aged-pipes"\nage_years = 50', LINE.replace("120", "130"))
    assert scenario.min_pressure_kpa == pytest.approx((50 - loss_m(20, c=100)) * KPA_PER_M, abs=0.05)


def test_the_flow_available_at_20_psi(tmp_path):
    scenario, errors = run(tmp_path, 'kind = "fire-flow"\nfire_flow = "1000 gpm"')
    total = 20 * ((50 - 20 * PSI / 1000 / KPA_PER_M) / loss_m(20)) ** (1 / 1.852)
    assert scenario.hydrants[0].available_l_s == pytest.approx(total - 40, rel=1e-3)  # beside the maximum day
    assert not scenario.passed
    assert [(error.rule, error.elements) for error in errors] == [("fire-flow", ["J"])]
    assert run(tmp_path, 'kind = "fire-flow"\nfire_flow = "600 gpm"')[0].passed


def test_epanet_finds_20_psi_at_the_flow_available(tmp_path):
    scenario, _ = run(tmp_path, 'kind = "fire-flow"\nmax_day_factor = 1', example("Net1").read_text(encoding="utf-8"))
    assert len(scenario.hydrants) == 8
    for hydrant in scenario.hydrants:
        with epanet(example("Net1"), tmp_path) as project:
            project.adddemand(project.getnodeindex(hydrant.id), hydrant.available_l_s, "", "")
            pressures = node_values(project, En.EN_PRESSURE)
        lowest = min((node for node in pressures if node not in ("2", "9")), key=pressures.get)
        assert (lowest, pressures[lowest] * KPA_PER_M) == (hydrant.limited_by, pytest.approx(137.9, abs=0.2))


def test_hydrants_are_chosen_by_name_or_by_tag(tmp_path):
    text = example("Net1").read_text(encoding="utf-8")
    scenario, _ = run(tmp_path, 'kind = "fire-flow"\nhydrants = ["3*", "10"]', text)
    assert [hydrant.id for hydrant in scenario.hydrants] == ["10", "31", "32"]
    scenario, _ = run(tmp_path, 'kind = "fire-flow"', text.replace("[TAGS]", "[TAGS]\nNODE 22 Hydrant"))
    assert [hydrant.id for hydrant in scenario.hydrants] == ["22"]


PUMPED = """[JUNCTIONS]
J 10 20
[RESERVOIRS]
R 0
[PUMPS]
large R J HEAD large
small R J HEAD small
[CURVES]
large 20 45
small 12 45
[OPTIONS]
Units LPS
"""


def test_the_worst_pump_out(tmp_path):
    scenario, errors = run(tmp_path, 'kind = "pump-out"', PUMPED)
    assert scenario.pump_out == "large"
    assert scenario.min_pressure_kpa == pytest.approx((60 - 15 * (20 / 12) ** 2 - 10) * KPA_PER_M, abs=0.1)
    assert [error.rule for error in errors] == ["scenario-pressure"]
    assert run(tmp_path, 'kind = "pump-out"\npumps = ["small"]', PUMPED)[0].passed


def test_a_closed_pipe_that_cuts_a_node_off(tmp_path):
    scenario, errors = run(tmp_path, 'closed = ["P"]')
    assert scenario.pressures_kpa == {"J": None}
    assert "no water" in errors[0].message


@pytest.mark.parametrize("scenario", ['closed = ["Q"]', 'kind = "pump-out"', 'kind = "fire-flow"\nhydrants = ["H*"]'])
def test_a_scenario_that_cannot_run_is_an_error(scenario, tmp_path):
    result, errors = run(tmp_path, scenario)
    assert not result.passed
    assert [error.rule for error in errors] == ["scenario-not-run"]


def test_age_and_chlorine_follow_the_time_of_travel(tmp_path):
    keys = 'kind = "extended-period"\nduration = "30 h"\nchlorine_mg_l = 1.5\nbulk_decay_per_day = 12'
    simulation = run(tmp_path, keys)[0].simulation
    hours = math.pi * 0.1**2 * 1000 / 0.02 / 3600
    assert simulation.hours == list(range(31))
    assert simulation.node_age_h["J"] == pytest.approx(hours, abs=0.02)
    assert simulation.node_chlorine_mg_l["J"] == pytest.approx(1.5 * math.exp(-12 * hours / 24), abs=0.02)


def test_a_pattern_of_the_user(tmp_path):
    scenario, errors = run(tmp_path, 'kind = "extended-period"\nduration = "3 h"\npattern = [0.5, 1, 4]')
    assert scenario.simulation.demand_l_s == pytest.approx([10, 20, 80, 10])
    assert scenario.min_pressure_kpa == pytest.approx((50 - loss_m(80)) * KPA_PER_M, abs=0.05)
    assert [error.rule for error in errors] == ["scenario-pressure"]


def test_a_file_runs_with_its_own_controls_and_chlorine(tmp_path):
    text = example("Net1").read_text(encoding="utf-8")
    simulation = run(tmp_path, 'kind = "extended-period"', text)[0].simulation
    # The pump stops when the tank has risen from 120 ft to 140 ft.
    assert simulation.tank_levels_m["2"][0] == pytest.approx(120 * 0.3048)
    assert 137 < max(simulation.tank_levels_m["2"]) / 0.3048 <= 140
    assert simulation.pump_flows_l_s["9"][14] == 0 < simulation.pump_flows_l_s["9"][0]
    assert 0 < min(simulation.min_chlorine_mg_l) < max(simulation.mean_chlorine_mg_l) < 1
    closed = run(tmp_path, 'kind = "extended-period"\nduration = "5 h"\nclosed = ["9"]', text)[0].simulation
    assert set(closed.pump_flows_l_s["9"]) == {0}


def behind_a_cistern(folder, scenario):
    (folder / "plumbing.toml").write_text(f'[equipment.storage]\nsupply = "indirect"\n[[scenario]]\n{scenario}\n')
    return size(building(3, None).model(), project=folder / "plumbing.toml")


@pytest.mark.parametrize("people", [None, 30])
def test_outlets_behind_a_tank_draw_water_over_time(people, tmp_path):
    results = behind_a_cistern(tmp_path, 'kind = "extended-period"\n' + (f"people = {people}" if people else ""))
    peak_l_s = max(pipe.flow_l_s for pipe in results.pipes)
    expected = people * 378.541 / 86_400 if people else peak_l_s / 2 / 2.5
    assert results.scenarios[0].demand_l_s == pytest.approx(expected, rel=1e-3)


def test_a_proposed_booster_runs_on_its_standby(tmp_path):
    scenario = behind_a_cistern(tmp_path, 'kind = "pump-out"').scenarios[0]
    assert scenario.passed
    assert "standby" in scenario.description


@pytest.mark.parametrize(
    ("control", "speed"), [("", 1), ("LINK small OPEN IF NODE J BELOW 1", 1), ("LINK small 0.9 AT TIME 5", 0.9)]
)
def test_a_stopped_pump_takes_over(control, speed, tmp_path):
    text = PUMPED.replace("small 12", "small 18") + f"[STATUS]\nsmall Closed\n[CONTROLS]\n{control}\n"
    scenario, errors = run(tmp_path, 'kind = "pump-out"', text)
    assert (scenario.pump_out, errors) == ("large", [])
    assert scenario.min_pressure_kpa == pytest.approx((60 * speed**2 - 15 * (20 / 18) ** 2 - 10) * KPA_PER_M, abs=0.1)
    assert "Started in its place: small." in scenario.description


def test_a_second_standby_starts_where_one_is_not_enough(tmp_path):
    text = PUMPED + "[PUMPS]\nthird R J HEAD small\n[STATUS]\nsmall Closed\nthird Closed\n"
    scenario, _ = run(tmp_path, 'kind = "pump-out"\npumps = ["large"]', text)
    assert scenario.min_pressure_kpa == pytest.approx((60 - 15 * (10 / 12) ** 2 - 10) * KPA_PER_M, abs=0.1)


def test_a_pump_that_the_scenario_closes_is_no_standby(tmp_path):
    text = PUMPED + "[JUNCTIONS]\nK 10 1\n[PIPES]\nP J K 10 100 120\n[STATUS]\nsmall Closed\n"
    _, [error] = run(tmp_path, 'kind = "pump-out"\nclosed = ["small"]', text)
    assert sorted(error.elements) == ["J", "K"]
    assert "2 outlets get none." in error.message


def one_tap(folder, kind, loss_psi, scenario, **rating):
    """The pressure at a tap behind one device, on pipes too large to lose anything, in psi."""
    b = Builder(size='4"')
    device = b.device(b.pipe(b.entry()), kind)
    device.rating = Rating(loss_pa=loss_psi * PSI, **rating)
    b.fixture(b.pipe(b.pipe(device)), "lavatory")
    (folder / "plumbing.toml").write_text(f"[[scenario]]\n{scenario}\n")
    results = analyze(b.model(), project=folder / "plumbing.toml", supply_pressure="60 psi")
    return results.scenarios[0].min_pressure_kpa * 1000 / PSI


@pytest.mark.parametrize("scenario", ["average-day", "extended-period"])
@pytest.mark.parametrize("share", [0.2, 1, 2])
@pytest.mark.parametrize(("kind", "power"), [("meter", 2), ("filter", 2), ("backflow", 0), ("prv", 0)])
def test_device_losses_at_other_flows(kind, power, share, scenario, tmp_path):
    rating = {"setting_pa": 70 * PSI} if kind == "prv" else {}
    keys = f'kind = "{scenario}"\ndemand_factor = {5 * share}'
    assert one_tap(tmp_path, kind, 8, keys, **rating) == pytest.approx(60 - 8 * share**power, abs=0.05)


def test_the_fastest_pipe_is_a_pipe_of_the_model_and_is_shown_by_name(tmp_path):
    b = building(2)
    for element in b.network.elements:
        element.name = element.name or "Copper"
    project = tmp_path / "plumbing.toml"
    project.write_text('[[scenario]]\nmax_velocity = "0.1 m/s"\n[[scenario]]\nkind = "extended-period"')
    results = analyze(b.model(), project=project, out=tmp_path / "out", formats="csv")
    names = {pipe.id: pipe.name for pipe in results.pipes}
    [table] = (tmp_path / "out").rglob("*scenarios.csv")
    for scenario in results.scenarios:
        assert f"{names[scenario.max_velocity_at]} ({scenario.max_velocity_at})" in table.read_text(encoding="utf-8")


def test_a_pattern_of_the_user_runs_by_the_hour_whatever_the_file_has(tmp_path):
    text = LINE.replace("J 10 20", "J 10 20 day").replace("R 60", "R 60 tide")
    text += "[PATTERNS]\nday 0.2 0.8\ntide 1 2\n[TIMES]\nPattern Timestep 2:00\nHydraulic Timestep 2:00\n"
    keys = 'kind = "extended-period"\nduration = "3 h"\npattern = [0.5, 1.5]\npeople = 8640\ndaily_use = "100 L"'
    simulation = run(tmp_path, keys, text)[0].simulation
    assert simulation.demand_l_s == pytest.approx([5, 15, 5, 15], rel=1e-4)
    heads = [50 - loss_m(5), 50 - loss_m(15), 110 - loss_m(5), 110 - loss_m(15)]
    assert simulation.min_pressure_kpa == pytest.approx([head * KPA_PER_M for head in heads], abs=0.05)
