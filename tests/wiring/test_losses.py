"""Friction, fittings, devices and height each take their own share of the pressure."""

import pytest
from iapws import IAPWS95

from sample_models.generator import EAST, NORTH, UP, enter, leave, place
from tests.wiring.by_hand import (
    FT,
    HOT_VISCOSITY,
    KPA_PER_M,
    ONE_INCH,
    PSI,
    TYPE_L,
    G,
    friction_kpa,
    gradient,
    hazen_williams,
    near,
    speed,
    velocity_head,
)
from tests.wiring.rig import NO_FITTINGS

Q = 0.8
STEEL, PEX = 1.049 * 25.4, 0.862 * 25.4  # bores of 1"
FLAMANT = 0.00056 * speed(Q, ONE_INCH) ** 1.75 / (ONE_INCH / 1000) ** 1.25
FAIR_WHIPPLE_HSIAO = 8.59e-4 * (Q / 1000) ** 1.75 / (ONE_INCH / 1000) ** 4.75


@pytest.mark.parametrize(
    ("project", "expected"),
    [
        ({}, gradient(Q, ONE_INCH)),
        ({"material": "galvanised"}, gradient(Q, STEEL, 0.15)),
        ({"material": "pex"}, gradient(Q, PEX, 0.0005)),
        ({"hydraulics": {"friction": "hazen-williams"}}, hazen_williams(Q, ONE_INCH, 150)),
        ({"hydraulics": {"age_years": 10}}, hazen_williams(Q, ONE_INCH, 135)),
        ({"hydraulics": {"age_years": 35}}, hazen_williams(Q, ONE_INCH, 115)),
        ({"hydraulics": {"friction": "flamant"}}, FLAMANT),
        ({"hydraulics": {"friction": "fair-whipple-hsiao"}}, FAIR_WHIPPLE_HSIAO),
        ({"code": "is-010"}, hazen_williams(Q, ONE_INCH, 150)),
        ({"code": "nec-11"}, FLAMANT),
        ({"code": "nbr-5626"}, FAIR_WHIPPLE_HSIAO),
        ({"code": "nbr-5626", "material": "galvanised"}, 2.021e-3 * (Q / 1000) ** 1.88 / (STEEL / 1000) ** 4.88),
        ({"code": "nbr-5626", "hydraulics": {"friction": "darcy-weisbach"}}, gradient(Q, ONE_INCH)),
    ],
)
def test_friction_is_by_the_formula_and_wall_asked_for(rig, project, expected):
    tap = rig.draw(rig.main().lay(30, "A"), Q)
    found = rig.analyze(supply_pressure="400 kPa", **project)
    assert found.pipe("A").head_loss_m == near(30 * expected)
    assert found.pipe("A").friction_kpa_m == near(expected * KPA_PER_M)
    assert 400 - found.outlet(tap).residual_kpa == near(30 * expected * KPA_PER_M)


@pytest.mark.parametrize("l_s", [0.02, 0.06, 0.085, 0.1], ids=["laminar", "low", "high", "turbulent"])
def test_friction_from_laminar_to_turbulent_flow(rig, l_s):
    rig.draw(rig.main().lay(900, "A"), l_s)
    assert rig.analyze().pipe("A").head_loss_m == near(900 * gradient(l_s, ONE_INCH))


def test_an_age_that_the_formula_cannot_use_is_told(rig):
    rig.draw(rig.main().lay(30, "A"), Q)
    found = rig.analyze(hydraulics={"friction": "darcy-weisbach", "age_years": 20})
    assert found.pipe("A").head_loss_m == near(30 * gradient(Q, ONE_INCH))
    assert "unmatched-override" in found.rules


def test_each_pipe_has_the_water_of_its_own_temperature(rig):
    main = rig.main().lay(30, "Cold")
    rig.heater(main)
    rig.draw(main.lay(30, "Hot"), Q)
    assert rig.analyze().pipe("Hot").head_loss_m == near(30 * gradient(Q, ONE_INCH, viscosity=HOT_VISCOSITY))
    found = rig.analyze(hydraulics={"cold_temperature": "30 °C", "hot_temperature": "70 °C"})
    cold, hot = (IAPWS95(T=273.15 + celsius, P=0.101325) for celsius in (30, 70))
    assert found.pipe("Cold").head_loss_m == near(30 * gradient(Q, ONE_INCH, viscosity=cold.nu))
    assert found.pipe("Hot").head_loss_m == near(30 * gradient(Q, ONE_INCH, viscosity=hot.nu))
    assert found.results.basis.kpa_per_m == near(cold.rho * G / 1000, 1e-4)


def test_water_just_above_freezing_is_still_water(rig):
    rig.draw(rig.main().lay(30, "Cold"), Q)
    found, water = rig.analyze(hydraulics={"cold_temperature": "0.5 °C"}), IAPWS95(T=273.65, P=0.101325)
    assert found.pipe("Cold").head_loss_m == near(30 * gradient(Q, ONE_INCH, viscosity=water.nu))


def nec_11(a, b):
    return (a * 1.025 + b) * (120 / 150) ** 1.8519


# In 1": a 90° elbow, a 45° elbow, a tee's run, a tee's branch and a check valve.
IPC_COPPER = [feet * FT for feet in (2.5, 1, 0, 4.5, 4.5)]
IPC_THREADED = [feet * FT for feet in (3, 1.8, 0.9, 5, 11.2)]
DIAMETERS = [count * ONE_INCH / 1000 for count in (30, 16, 20, 60, 100)]
NEC_11 = [nec_11(*row) for row in ((0.52, 0.04), (0.38, 0.02), (0.53, 0.04), (1.56, 0.37), (3.2, 0.03))]
AFTER_FITTINGS = ("Elbow", "Half", "Run", "Branch", "Check")


def fittings(rig):
    """Each pipe is named for the fitting before it. The branch draws 0.3 L/s and the run 0.5."""
    main = rig.main().lay(2).turn(NORTH).lay(2, "Elbow").turn((1, 1, 0)).lay(2, "Half")
    branch = main.tee((1, -1, 0)).lay(2, "Branch").through("check").lay(2, "Check")
    return rig.draw(main.lay(2, "Run"), 0.5), rig.draw(branch, 0.3)


@pytest.mark.parametrize(
    ("project", "lengths"),
    [
        *(({"code": code}, IPC_COPPER) for code in ("ipc", "upc", "upc-wdc", "npc")),
        *(({"code": code}, DIAMETERS) for code in ("is-010", "din-1988-300", "en-806-3", "cte-hs4")),
        ({"code": "upc", "material": "galvanised"}, IPC_THREADED),
        ({"code": "nec-11"}, NEC_11),
        ({"code": "nbr-5626"}, [1.5, 0.7, 0.9, 3.1, DIAMETERS[-1]]),
    ],
)
def test_each_code_has_its_own_lengths_for_fittings(rig, project, lengths):
    fittings(rig)
    found = rig.analyze(**project)
    pipes = [found.pipe(name) for name in AFTER_FITTINGS]
    assert [pipe.fittings_length_m for pipe in pipes] == near(lengths)
    for pipe, length in zip(pipes, lengths, strict=True):
        assert pipe.head_loss_m == near(pipe.friction_kpa_m / KPA_PER_M * (2 + length))


@pytest.mark.parametrize(
    ("material", "bore", "roughness", "elbow"), [("copper-l", ONE_INCH, 0.0015, 0.9), ("galvanised", STEEL, 0.15, 1.5)]
)
def test_fittings_by_their_coefficients(rig, material, bore, roughness, elbow):
    fittings(rig)
    found = rig.analyze(material=material, hydraulics={"fittings": "k"})
    for name, k, l_s in zip(AFTER_FITTINGS, (elbow, 0.4, 0.6, 1.8, 2.5), (0.8, 0.8, 0.5, 0.3, 0.3), strict=True):
        assert found.pipe(name).head_loss_m == near(2 * gradient(l_s, bore, roughness) + k * velocity_head(l_s, bore))


@pytest.mark.parametrize(("given", "share"), [({"fittings": "percentage"}, 0.25), ({"fitting_allowance": "60%"}, 0.6)])
def test_fittings_as_a_share_of_the_length(rig, given, share):
    on_the_run, _ = fittings(rig)
    found = rig.analyze(supply_pressure="400 kPa", hydraulics=given)
    straight = friction_kpa(0.8, '1"', 6) + friction_kpa(0.5, '1"', 2)
    assert 400 - found.outlet(on_the_run).residual_kpa == near(straight * (1 + share))


def test_a_fitting_is_charged_in_the_size_and_flow_of_the_pipe_after_it(rig):
    main = rig.main(1.5).lay(2)
    rig.draw(main.tee(NORTH, 0.5).lay(3, "Branch"), 0.2)
    rig.draw(main.lay(2), 1.0)
    assert rig.analyze().pipe("Branch").head_loss_m == near((3 + 2 * FT) * gradient(0.2, TYPE_L['1/2"']))


CURVE = ("flow (L/s),loss (m)", "0.2,1", "0.6,3", "1.0,7")


@pytest.mark.parametrize(
    ("subtype", "keys", "hydraulics", "l_s", "loss"),
    [
        ("meter", {}, {}, Q, 5 * PSI),
        ("filter", {}, {}, Q, 5 * PSI),
        ("heater", {}, {}, Q, 2 * PSI),
        ("backflow", {}, {}, Q, 10 * PSI),
        ("backflow", {"subtype": "double-check"}, {}, Q, 5 * PSI),
        *((kind, {}, {f"{kind}_loss": "23 kPa"}, Q, 23) for kind in ("meter", "filter", "heater", "backflow")),
        ("meter", {}, {"filter_loss": "1 kPa", "heater_loss": "2 kPa", "backflow_loss": "3 kPa"}, Q, 5 * PSI),
        ("meter", {"loss": "17 kPa"}, {"meter_loss": "23 kPa"}, Q, 17),
        ("meter", {"loss": "0 kPa"}, {}, Q, 0),
        ("meter", {"k": 12}, {}, Q, 12 * velocity_head(Q, ONE_INCH) * KPA_PER_M),
        ("meter", {"curve": "loss.csv"}, {}, 0.7, 4 * KPA_PER_M),
        ("meter", {"curve": "loss.csv"}, {}, 1.2, 7 * 1.2**2 * KPA_PER_M),
        ("globe", {"loss": "17 kPa"}, {}, Q, 17),
        ("globe", {"k": 12}, {}, Q, 12 * velocity_head(Q, ONE_INCH) * KPA_PER_M),
    ],
)
def test_a_device_loses_pressure_only_while_water_flows(rig, subtype, keys, hydraulics, l_s, loss):
    rig.file("loss.csv", *CURVE)
    main = rig.main().lay(1)
    if subtype == "heater":
        rig.heater(main)
    else:
        rig.device(main, subtype, **keys)
    tap = rig.draw(main.lay(0.01), l_s)
    outlet = rig.analyze(supply_pressure="400 kPa", hydraulics=hydraulics).outlet(tap)
    assert 400 - outlet.residual_kpa == near(loss + friction_kpa(l_s, '1"', 1.01))
    assert outlet.static_kpa == near(400)


def test_the_budget_of_the_critical_path(rig):
    main = rig.main(at=(0, 0, 2)).lay(10, "Entry").through("meter").lay(5)
    low = rig.draw(main.tee(NORTH).lay(1), 0.3)
    main.lay(5).turn(UP).to_height(14).turn(EAST)
    riser_m = rig.building.find("pipe")[-1].length_m
    high = rig.draw(main.lay(4), 0.5, needs_kpa=150)
    found = rig.analyze(supply_pressure="400 kPa", max_supply_pressure="520 kPa")
    path, friction = found.results.critical_path, friction_kpa(0.8, '1"', 15) + friction_kpa(0.5, '1"', 9 + riser_m)
    lost = [12 * KPA_PER_M, 5 * PSI, friction, friction_kpa(0.5, '1"', 5 * FT)]
    assert path.fixture == high.global_id
    assert [path.lift_kpa, path.devices_kpa, path.friction_kpa, path.fittings_kpa] == near(lost)
    assert [path.supply_kpa, path.required_kpa, path.length_m] == near([400, 150, 24 + riser_m])
    assert found.outlet(high).residual_kpa == path.residual_kpa == near(400 - sum(lost))
    assert [found.outlet(low).static_kpa, found.outlet(high).static_kpa] == near([520, 520 - 12 * KPA_PER_M])
    [node] = [node for node in found.results.nodes if node.id == found.pipe("Entry").id]
    assert node.head_m == near(2 + (400 - friction_kpa(0.8, '1"', 10)) / KPA_PER_M)
    assert node.energy_m - node.head_m == near(velocity_head(0.8, ONE_INCH))
    assert found.pipe("Entry").velocity_m_s == near(speed(0.8, ONE_INCH))


@pytest.mark.parametrize(
    ("project", "own", "lowest", "highest"),
    [
        ({}, {}, 60 * PSI, 60 * PSI),
        ({"max_supply_pressure": "300 kPa"}, {}, 300, 300),
        ({"max_supply_pressure": "500 kPa"}, {}, 60 * PSI, 500),
        ({"supply_pressure": "200 kPa"}, {"pressure": "350 kPa"}, 350, 350),
        ({"supply_pressure": "200 kPa", "max_supply_pressure": "300 kPa"}, {"max_pressure": "450 kPa"}, 200, 450),
    ],
)
def test_the_supply_has_a_lowest_and_a_highest_pressure(rig, project, own, lowest, highest):
    tap = rig.draw(rig.main().lay(10, "Entry"), Q)
    rig.entry("source", "Entry", **own)
    outlet = rig.analyze(**project).outlet(tap)
    assert [outlet.residual_kpa, outlet.static_kpa] == near([lowest - friction_kpa(Q, '1"', 10), highest])


def test_a_tank_gives_its_lowest_level_in_use_and_its_highest_at_rest(rig):
    tank = place(rig.building, "roof-tank", (0, 0, 20))
    rig.entry("device", tank, low_level="20.5 m", high_level="21.4 m")
    tap = rig.draw(leave(rig.building, tank).lay(2).turn((0, 0, -1)).to_height(3).turn(EAST).lay(2), 0.2)
    length_m = sum(pipe.length_m for pipe in rig.building.find("pipe"))
    outlet = rig.analyze(hydraulics=NO_FITTINGS).outlet(tap)
    assert outlet.residual_kpa == near(17.5 * KPA_PER_M - friction_kpa(0.2, '1/2"', length_m))
    assert outlet.static_kpa == near(18.4 * KPA_PER_M)


def test_two_separate_mains_have_their_own_pressures(rig):
    first = rig.draw(rig.main().lay(10, "First"), Q)
    second = rig.draw(enter(rig.building, (0, 9, 0)).lay(10, "Second"), Q)
    rig.entry("source", "First", pressure="300 kPa")
    rig.entry("source", "Second", pressure="450 kPa")
    found = rig.analyze()
    assert [found.outlet(first).static_kpa, found.outlet(second).static_kpa] == near([300, 450])


def test_a_fitting_at_the_very_entry_loses_pressure_too(rig):
    tap = rig.draw(rig.main().lay(1).through("check").lay(2), Q)
    rig.building.remove(rig.building.find("pipe")[0])
    assert 400 - rig.analyze(supply_pressure="400 kPa").outlet(tap).residual_kpa == near(
        friction_kpa(Q, '1"', 2 + 4.5 * FT)
    )
