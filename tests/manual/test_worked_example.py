"""The figures printed in docs/worked-example.md follow from their workings, and are those of `size`."""

import math
import re

import pytest
from fluids.friction import Colebrook
from scipy.constants import foot, gallon, psi

import ifc_plumbing
from tests.support import ROOT, SAMPLES

KPA, GPM_L_S = psi / 1000, gallon * 1000 / 60
PAGE = (ROOT / "docs" / "worked-example.md").read_text(encoding="utf-8")


def rows(*headings):
    """The rows of every table on the page whose first columns have these headings."""
    tables = re.findall(rf"^\| {re.escape(' | '.join(headings))} \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.MULTILINE)
    assert tables
    return [line.strip("| ").split(" | ") for table in tables for line in table.splitlines()]


def by_pipe(second_heading):
    return {name: rest for names, *rest in rows("Pipe", second_heading) for name in names.split(", ")}


def printed(text):
    """A figure of the page, give or take one unit of its last digit. A setting in whole psi is held to 0.1."""
    number = text.split()[0]
    decimals = len(number.partition(".")[2])
    return pytest.approx(float(number), abs=10**-decimals if decimals or text.endswith(("W", "year")) else 0.1)


FLOWS, SIZES, FRICTION = by_pipe("Load, WSFU"), by_pipe("Size"), by_pipe("Bore, in")
WORKED = {figure: (working, result) for figure, working, result in rows("Figure", "Working", "Result")}


@pytest.fixture(scope="module")
def results():
    return ifc_plumbing.size(SAMPLES / "lookout.ifc", project=SAMPLES / "lookout.toml")


@pytest.fixture(scope="module")
def pipes(results):
    return {pipe.name[len("Pipe ")]: pipe for pipe in results.pipes}


@pytest.mark.parametrize("figure", WORKED)
def test_a_calculator_gives_each_result(figure):
    working, result = WORKED[figure]
    sum_, _, rounding = working.partition(", ")
    value = eval(sum_.translate(str.maketrans({"×": "*", "÷": "/", "−": "-", "√": "sqrt"})), {"sqrt": math.sqrt})
    if rounding:
        step = {"up to a whole psi": 1, "up to the next size": 0.25}[rounding]
        value = math.ceil(value / step) * step
    assert value == printed(result)


@pytest.mark.parametrize("name", FRICTION)
def test_the_friction_table_follows_from_the_formulas(name):
    bore, length, fittings, velocity, reynolds, factor, friction, loss = FRICTION[name]
    d = float(bore)
    v = 0.4085 * float(FLOWS[name][-1]) / d**2
    re_ = v * d / 12 / 1.208e-5
    f = Colebrook(max(re_, 4000), 0.000059 / d)
    f = f if re_ > 4000 else 0.032 + (f - 0.032) * (re_ - 2000) / 2000
    rate = 8.077 * f * v**2 / d
    assert re_ == pytest.approx(float(reynolds.replace(",", "")), rel=0.003)
    worked = [v, f, rate, rate * (float(length) + float(fittings)) / 100]
    assert worked == [printed(text) for text in (velocity, factor, friction, loss)]


def test_size_gives_the_pipes_of_the_page(results, pipes):
    assert pipes.keys() == FLOWS.keys() == SIZES.keys() == FRICTION.keys()
    for name, pipe in pipes.items():
        load, _, flow = FLOWS[name]
        bore, length, fittings, velocity, _, _, friction, loss = FRICTION[name]
        assert [pipe.nominal, pipe.governed_by] == SIZES[name][:2], name
        assert [
            pipe.load,
            pipe.flow_l_s / GPM_L_S,
            pipe.inner_diameter_mm / 25.4,
            pipe.length_m / foot,
            pipe.fittings_length_m / foot,
            pipe.velocity_m_s / foot,
            pipe.friction_kpa_m * 100 * foot / KPA,
            pipe.head_loss_m * results.basis.kpa_per_m / KPA,
        ] == [printed(text) for text in (load, flow, bore, length, fittings, velocity, friction, loss)], name


def test_size_gives_every_worked_result(results, pipes):
    devices = {device.kind: device for device in results.devices}
    prv, booster, tank = devices["prv"], devices["booster"], devices["hydropneumatic-tank"]
    assert (prv.at, booster.at, booster.model) == (pipes["B"].id, pipes["F"].id, "Pedrollo CP 160C")
    outlets = {name: outlet for outlet in results.outlets for name, pipe in pipes.items() if outlet.pipe == pipe.id}
    path, [shortfall] = results.critical_path, results.findings
    ours = {
        "Height": path.lift_kpa / KPA,
        "Pipes and fittings": (path.friction_kpa + path.fittings_kpa) / KPA,
        "Shortfall on the main alone": shortfall.value,  # a finding is in the units of the model
        "PRV inlet at design flow": prv.inlet_kpa / KPA,
        "PRV setting": prv.setting_kpa / KPA,
        "PRV size": {'1-1/4"': 1.25}.get(prv.size),
        "Reduction at rest": prv.details["reduction_ratio"],
        "Set point": booster.setting_kpa / KPA,
        "Cut-in": booster.details["cut_in_kpa"] / KPA,
        "Cut-out": booster.details["cut_out_kpa"] / KPA,
        "Friction rate left": results.basis.friction_rate_kpa_m * 100 * foot / KPA,
        "Suction": booster.inlet_kpa / KPA,
        "Duty flow": booster.flow_l_s * 60,
        "Duty head": booster.head_m,
        "Speed": booster.details["speed_at_duty"],
        "Shaft power": booster.details["shaft_power_kw"] * 1000,
        "Energy": booster.details["yearly_energy_kwh"],
        "NPSH available": booster.details["npsh_available_m"] / foot,
        "Relief valve": booster.details["relief_kpa"] / KPA,
        "Drawdown": tank.details["drawdown_l"] / 1000 / gallon,
        "Precharge": tank.details["precharge_kpa"] / KPA,
        "Tank volume": tank.volume_l / 1000 / gallon,
        "Water closet on D": outlets["D"].residual_kpa / KPA,
        "Lavatory on E": outlets["E"].residual_kpa / KPA,
        "Water closet on I": outlets["I"].residual_kpa / KPA,
        "Sink on J": outlets["J"].residual_kpa / KPA,
        "Static in the washroom": outlets["D"].static_kpa / KPA,
        "Static on the deck": outlets["I"].static_kpa / KPA,
    }
    assert ours == {figure: printed(result) for figure, (_, result) in WORKED.items()}


def test_a_valve_placed_on_the_washrooms_branch_spares_the_booster_8_psi(results, pipes, tmp_path):
    project = tmp_path / "plumbing.toml"
    placed = f'\n[[equipment.place]]\nkind = "prv"\nat = "{pipes["C"].id}"\n'
    project.write_text((SAMPLES / "lookout.toml").read_text(encoding="utf-8") + placed, encoding="utf-8")
    before, after = (
        next(device for device in each.devices if device.kind == "booster")
        for each in (results, ifc_plumbing.size(SAMPLES / "lookout.ifc", project=project))
    )
    assert (before.head_m - after.head_m) / foot * 0.4331 == printed("8.17")
