"""A booster's place, set point, pump, power and suction, and its pressure tank."""

from math import ceil, sqrt

import pytest
from fluids.atmosphere import ATMOSPHERE_1976

from sample_models.generator import EAST, NORTH, SOUTH, UP, Measure, Size, block, enter, leave, place
from tests.wiring.by_hand import ATMOSPHERE, COLD_VAPOUR, FT, GALLON, GPM, KPA_PER_M, PSI, friction_kpa, near
from tests.wiring.rig import NO_FITTINGS

HP = 0.7457


def lift(rig, l_s, height_m, needs_kpa=100, run=None):
    """An outlet at the top of a riser. Returns it, and the length of pipe from the start of "Foot"."""
    first = len(rig.building.parts)
    run = (run or rig.main()).lay(2, "Foot").turn(UP).to_height(height_m).turn(EAST).lay(1)
    return rig.draw(run, l_s, needs_kpa), sum(
        part.length_m for part in rig.building.parts[first:] if part.kind == "pipe"
    )


def placed(rig, l_s, head_m, supply_kpa=200, **project):
    """A booster that the project file sets to add this head to this flow."""
    rig.draw(rig.main().lay(2, "A"), l_s)
    booster = {"kind": "booster", "at": rig.id_of("A"), "setting": f"{supply_kpa + head_m * KPA_PER_M} kPa"}
    equipment = {"place": [booster]} | project.pop("equipment", {})
    limits = {"max_static": "2000 kPa"}
    return rig.size(supply_pressure=f"{supply_kpa} kPa", limits=limits, equipment=equipment, **project)


@pytest.mark.parametrize(
    ("project", "band", "size", "step"),
    [
        ({}, 5 * PSI, '1"', PSI),
        ({"booster": {"dead_band": "80 kPa"}}, 80, '1"', PSI),
        ({"equipment": {"friction_rate": "3 kPa/m"}}, 5 * PSI, '3/4"', PSI),
        ({"limits": {"friction_rate": "0.3 kPa/m"}}, 5 * PSI, '1-1/4"', PSI),
        ({"limits": {"max_static": "600 kPa"}}, 5 * PSI, '1"', 5),
    ],
)
def test_the_set_point_is_what_the_worst_outlet_needs_at_cut_in(rig, project, band, size, step):
    tap, length_m = lift(rig, 0.5, 30, needs_kpa=150)
    found = rig.size(supply_pressure="200 kPa", hydraulics=NO_FITTINGS, **project)
    booster = found.device("booster")
    setting = ceil((30 * KPA_PER_M + 150 + friction_kpa(0.5, size, length_m) + band) / step) * step
    assert (booster.at, booster.serves) == (found.pipe("Foot").id, [tap.global_id])
    assert [booster.setting_kpa, booster.inlet_kpa, booster.outlet_kpa] == near([setting, 200, setting])
    assert [booster.flow_l_s, booster.head_m] == near([0.5, (setting - 200) / KPA_PER_M])
    assert [booster.details[key] for key in ("cut_in_kpa", "cut_out_kpa", "relief_kpa")] == near(
        [setting - band, setting + band, 1.1 * (setting + band)]
    )
    assert found.outlet(tap).static_kpa == near(setting + band - 30 * KPA_PER_M)
    used = friction_kpa(0.5, found.pipe("Foot").nominal, length_m)
    assert found.outlet(tap).residual_kpa == near(setting - 30 * KPA_PER_M - used)
    assert found.results.passed


def test_no_booster_where_larger_pipes_will_do(rig):
    lift(rig, 0.5, 30)
    found = rig.size(supply_pressure=f"{30 * KPA_PER_M + 104} kPa", hydraulics=NO_FITTINGS)
    assert (found.devices("booster"), found.results.passed) == ([], True)


@pytest.mark.parametrize("project", [{"booster": {"propose": False}}, {"equipment": {"propose": False}}])
def test_with_boosters_switched_off_the_outlet_fails(rig, project):
    lift(rig, 0.5, 30)
    found = rig.size(supply_pressure="200 kPa", **project)
    assert (found.devices("booster"), found.rules) == ([], {"low-pressure"})


def test_a_declined_booster_leaves_the_pressures_as_they_are_without_it(rig):
    tap, length_m = lift(rig, 0.5, 30)
    declined = {"decline": [f"booster-{rig.id_of('Foot')}"]}
    found = rig.size(supply_pressure="350 kPa", hydraulics=NO_FITTINGS, equipment=declined)
    assert (found.results.devices, found.rules) == ([], {"low-pressure"})
    assert found.outlet(tap).residual_kpa == near(350 - 30 * KPA_PER_M - friction_kpa(0.5, '1"', length_m))


def test_a_booster_takes_only_what_the_main_cannot_serve(rig):
    main = rig.main().lay(2)
    low = rig.draw(main.tee(NORTH).lay(2), 0.7)
    high, _ = lift(rig, 0.5, 30, run=main)
    found = rig.size(supply_pressure="200 kPa")
    assert (found.device("booster").serves, found.device("booster").flow_l_s) == ([high.global_id], near(0.5))
    assert found.outlet(low).static_kpa == near(200)


@pytest.mark.parametrize(
    ("given", "pump", "motor", "hours", "price", "motor_hp"),
    [
        ({}, 0.6, 0.9, 8, 0.12, 7.5),
        ({"pump_efficiency": "72%", "hours_per_day": 24}, 0.72, 0.9, 24, 0.12, 7.5),
        ({"pump_efficiency": "80%", "motor_efficiency": "75%", "price_per_kwh": 0.3}, 0.8, 0.75, 8, 0.3, 5),
        ({"pump_efficiency": "50%"}, 0.5, 0.9, 8, 0.12, 10),
        ({"duty_pumps": 3}, 0.6, 0.9, 8, 0.12, 3),
    ],
)
def test_power_and_energy(rig, given, pump, motor, hours, price, motor_hp):
    """60 gpm at 260 ft is 3.94 water horsepower, and beyond the built-in pumps."""
    given = {"duty_pumps": 1} | given
    found = placed(rig, 60 * GPM, 260 * FT, booster=given)
    details, shaft_kw = found.device("booster").details, 60 * 260 / 3960 * HP / pump
    assert [details["shaft_power_kw"], details["motor_kw"]] == near(
        [shaft_kw / given["duty_pumps"], motor_hp * HP], 2e-3
    )
    energy = shaft_kw / motor * hours * 365
    assert [details["yearly_energy_kwh"], details["yearly_cost"]] == near([energy, energy * price], 2e-3)
    assert (found.device("booster").model, "duty-point-only" in found.rules) == (None, True)


@pytest.mark.parametrize(
    ("l_min", "head_m", "given", "model", "pumps", "hp"),
    [
        (1.22 * 60, 22.46, {}, "160C", 1, 1.5),
        (100, 29, {}, "160C", 1, 1.5),
        (100, 30, {}, "160B", 1, 2),
        (100, 35, {}, "160A", 1, 3),
        (150, 39, {}, "210C", 1, 3),
        (300, 25, {}, "160C", 2, 1.5),
        (600, 25, {}, "160B", 3, 2),
        (200, 29, {"duty_pumps": 2, "standby_pumps": 0}, "160C", 2, 1.5),
    ],
)
def test_the_fewest_and_smallest_pumps_that_meet_the_duty(rig, l_min, head_m, given, model, pumps, hp):
    booster = placed(rig, l_min / 60, head_m, booster={"dead_band": "1 psi"} | given).device("booster")
    assert booster.model == f"Pedrollo CP {model}"
    assert [booster.details["duty_pumps"], booster.details["standby_pumps"]] == [pumps, given.get("standby_pumps", 1)]
    assert booster.details["motor_kw"] == near(hp * HP)


@pytest.mark.parametrize(("l_min", "head_m"), [(20, 25), (60, 8), (50, 44)], ids=["flow", "speed", "cut-out"])
def test_no_pump_is_named_that_is_too_large_or_cannot_reach_cut_out(rig, l_min, head_m):
    assert placed(rig, l_min / 60, head_m).device("booster").model is None


# H = 60 − 10·Q, efficiency 40% + 10%·Q, NPSHR 1 + Q.
STRAIGHT = ("model,flow (L/s),head (m),efficiency (%),NPSHR (m)", "S,0,60,40,1", "S,4,20,80,5")


@pytest.mark.parametrize("pumps", [1, 2, 3])
def test_speed_efficiency_and_staging_from_the_makers_curve(rig, pumps):
    curves = [rig.file("pumps.csv", *STRAIGHT)]
    booster = placed(rig, 2 * pumps, 30, booster={"curves": curves, "duty_pumps": pumps}).device("booster")
    speed = (20 + sqrt(20**2 + 4 * 60 * 30)) / (2 * 60)  # n²·(60 − 10·2/n) = 30
    assert (booster.model, booster.details["speed_at_duty"]) == ("S", near(speed))
    assert booster.details["shaft_power_kw"] == near(KPA_PER_M * 0.002 * 30 / (0.4 + 0.1 * 2 / speed))
    assert booster.details["npsh_required_m"] == near(3)
    assert booster.curves["pump"] == [(0, 60), (4 * pumps, 20)]
    starts = {key: value for key, value in booster.details.items() if key.endswith("_starts_l_s")}
    assert starts == near({f"pump_{number + 1}_starts_l_s": 3 * number for number in range(1, pumps)})


def test_the_system_curve_rises_by_the_friction_on_both_sides_of_the_pump(rig):
    rig.draw(rig.main().lay(20, "Suction").through("coupling").lay(40, "Discharge"), 1.0)
    for name in ("Suction", "Discharge"):
        rig.entry("lock", name)
    at = {"place": [{"kind": "booster", "at": rig.id_of("Discharge"), "setting": "450 kPa"}]}
    booster = rig.size(supply_pressure="200 kPa", equipment=at, hydraulics={"fitting_allowance": "50%"}).device(
        "booster"
    )
    suction, discharge = friction_kpa(1, '1"', 1.5 * 20), friction_kpa(1, '1"', 1.5 * 40)
    assert booster.head_m == near((250 + suction) / KPA_PER_M)
    flows, heads = zip(*booster.curves["system"], strict=True)
    assert flows[0] == 0 < 1 < flows[-1]
    assert list(heads) == near([(250 - discharge + (suction + discharge) * l_s**2) / KPA_PER_M for l_s in flows])


@pytest.mark.parametrize(
    ("l_s", "suction", "discharge"),
    [(0.5, '1"', '3/4"'), (0.51, '1-1/4"', '1"'), (1.6, '1-1/2"', '1-1/4"'), (3, '2"', '1-1/2"'), (30, '6"', '5"')],
)
def test_suction_and_discharge_sizes(rig, l_s, suction, discharge):
    booster = placed(rig, l_s, 20).device("booster")
    assert [booster.details["suction_size"], booster.details["discharge_size"]] == [suction, discharge]
    assert booster.size == discharge


@pytest.mark.parametrize("altitude_m", [0, 2500])
def test_npsh_available(rig, altitude_m):
    booster = placed(rig, 1, 20, supply_kpa=80, equipment={"altitude": f"{altitude_m} m"}).device("booster")
    air = ATMOSPHERE_1976(altitude_m).P / 1000
    assert booster.details["npsh_available_m"] == near((air + 80 - COLD_VAPOUR) / KPA_PER_M)


@pytest.mark.parametrize(("lift_m", "warned"), [(6.9, False), (7.3, True)])
def test_a_pump_high_above_its_tank_lacks_npsh(rig, lift_m, warned):
    tank = place(rig.building, "cistern", (0, 0, 0))
    rig.entry("device", tank, low_level="0.5 m", high_level="1.8 m")
    run = leave(rig.building, tank, size=Size(2)).lay(1).turn(UP).to_height(0.5 + lift_m).turn(EAST).lay(1)
    rig.device(run, "pump", setting="200 kPa")
    rig.draw(run.lay(1), 0.1)
    found = rig.analyze()
    npsh = (ATMOSPHERE - COLD_VAPOUR) / KPA_PER_M - lift_m
    assert found.device("booster").details["npsh_available_m"] == near(npsh)
    assert ("npsh" in found.rules) == warned == (npsh < 3)


@pytest.mark.parametrize(
    ("supply_kpa", "given", "warned"), [(70, {}, False), (68, {}, True), (70, {"min_suction": "90 kPa"}, True)]
)
def test_a_booster_may_not_draw_the_main_below_its_cut_off(rig, supply_kpa, given, warned):
    assert ("low-suction" in placed(rig, 1, 20, supply_kpa, booster=given).rules) == warned


def test_the_suction_pipe_is_sized_to_keep_the_cut_off(rig):
    rig.draw(rig.main().lay(50, "Suction").through("coupling").lay(2, "Discharge"), 0.5)
    at = {"place": [{"kind": "booster", "at": rig.id_of("Discharge"), "setting": "300 kPa"}]}
    supply = 10 * PSI + 1.05 * friction_kpa(0.5, '1-1/4"', 50)
    found = rig.size(method="velocity", supply_pressure=f"{supply} kPa", equipment=at)
    assert found.sizes("Suction", "Discharge") == ['1-1/4"', '3/4"']


@pytest.mark.parametrize(("most", "warned"), [("540 kPa", False), ("520 kPa", True)])
def test_a_booster_that_holds_too_much_at_cut_out_is_told(rig, most, warned):
    found = placed(rig, 1, 300 / KPA_PER_M, booster={"max_pressure": most})
    assert ("booster-pressure" in found.rules) == warned


@pytest.mark.parametrize(
    ("given", "altitude_m", "run_s", "band_psi", "pumps"),
    [
        ({}, 0, 90, 5, 1),
        ({"dead_band": "10 psi"}, 0, 90, 10, 1),
        ({"min_run_time": "4 min"}, 0, 240, 5, 1),
        ({"duty_pumps": 2}, 0, 90, 5, 2),
        ({}, 3000, 90, 5, 1),
    ],
)
def test_the_pressure_tank_by_boyles_law(rig, given, altitude_m, run_s, band_psi, pumps):
    """A quarter of 240 gpm for 90 s, from 40 to 60 psi, is the textbook's tank of 349 gal."""
    equipment = {"altitude": f"{altitude_m} m"}
    found = placed(
        rig, 240 * GPM, 30 * PSI / KPA_PER_M, 20 * PSI, booster={"duty_pumps": 1} | given, equipment=equipment
    )
    tank, air = found.device("hydropneumatic-tank"), ATMOSPHERE_1976(altitude_m).P / 1000 / PSI
    drawdown, cut_in, cut_out = 60 * GPM / pumps * run_s, 50 - band_psi + air, 50 + band_psi + air
    assert [tank.flow_l_s, tank.details["drawdown_l"]] == near([60 * GPM / pumps, drawdown])
    assert tank.details["precharge_kpa"] == near((48 - band_psi) * PSI)
    assert tank.volume_l == near(drawdown / ((cut_in - 2) / cut_in - (cut_in - 2) / cut_out))
    if band_psi == 10:
        assert round(tank.volume_l / GALLON) == 349


def modelled(rig, l_s, properties=None, /, **keys):
    main = rig.main(2).lay(0.01)
    rig.device(main, "pump", properties, **keys)
    return lift(rig, l_s, 20, run=main)


@pytest.mark.parametrize(("l_s", "head_m", "overrun"), [(1.5, 45, False), (4, 20, False), (4.5, 15, True)])
def test_a_modelled_pump_adds_the_head_of_its_curve(rig, l_s, head_m, overrun):
    tap, length_m = modelled(rig, l_s, curve=rig.file("pump.csv", *STRAIGHT))
    found = rig.analyze(supply_pressure="150 kPa", hydraulics=NO_FITTINGS)
    assert found.device("booster").head_m == near(head_m)
    assert found.outlet(tap).residual_kpa == near(150 + (head_m - 20) * KPA_PER_M - friction_kpa(l_s, '2"', length_m))
    assert found.outlet(tap).static_kpa == near(150 + (60 - 20) * KPA_PER_M)
    assert ("pump-overrun" in found.rules) == overrun


def test_a_modelled_pump_of_which_nothing_is_known_is_set_to_suit_its_pipes(rig):
    _, length_m = modelled(rig, 4)
    found = rig.analyze(supply_pressure="150 kPa", hydraulics=NO_FITTINGS)
    needed = 20 * KPA_PER_M + 100 + friction_kpa(4, '2"', length_m)
    assert found.device("booster").setting_kpa == near(ceil(needed / PSI + 5) * PSI)


def test_a_main_above_the_set_point_passes_through_the_pump(rig):
    tap, _ = modelled(rig, 1, setting="400 kPa")
    found = rig.analyze(supply_pressure="150 kPa", max_supply_pressure="600 kPa")
    assert found.outlet(tap).static_kpa == near(600 - 20 * KPA_PER_M)
    found = rig.analyze(supply_pressure="150 kPa")
    assert found.outlet(tap).static_kpa == near(400 + 5 * PSI - 20 * KPA_PER_M)


def test_a_setting_of_the_model_is_raised_and_one_of_the_project_file_is_not(rig):
    modelled(rig, 1, {"Set Pressure": Measure("pressure", 250e3)})
    found = rig.size(supply_pressure="150 kPa")
    assert (found.results.passed, "setting-changed" in found.rules) == (True, True)
    assert found.device("booster").setting_kpa > 20 * KPA_PER_M + 100 + 5 * PSI
    rig.entry("device", rig.building.find("pump")[0], setting="250 kPa")
    found = rig.size(supply_pressure="150 kPa")
    assert (found.device("booster").setting_kpa, "low-pressure" in found.rules) == (near(250), True)


def side_by_side(rig, l_s, first, second, needs_kpa=100):
    """Two pumps in parallel, in pipes so wide that they lose next to nothing."""
    main = rig.main(6).lay(1)
    bypass = main.tee(SOUTH).go(1).turn(EAST).go(1)
    pumps = [rig.device(main.go(1), "pump", **first), rig.device(bypass, "pump", **second)]
    bypass.go(1).turn(NORTH).meet(main.go(1).tee(SOUTH))
    return pumps, rig.draw(main.lay(1), l_s, needs_kpa)


@pytest.mark.parametrize(("standby", "each_l_s", "running"), [(1, 3, 1), (0, 1.5, 2)])
def test_a_standby_pump_takes_no_share_of_the_flow(rig, standby, each_l_s, running):
    curve = {"curve": rig.file("pump.csv", *STRAIGHT)}
    _, tap = side_by_side(rig, 3, curve, curve)
    found = rig.analyze(supply_pressure="100 kPa", booster={"standby_pumps": standby})
    pumps = found.devices("booster")
    assert [pump.flow_l_s for pump in pumps] == near([each_l_s] * 2)
    assert found.outlet(tap).residual_kpa == near(100 + (60 - 10 * each_l_s) * KPA_PER_M)
    assert sum(pump.details["yearly_energy_kwh"] > 0 for pump in pumps) == running
    assert [pump.details.get("role") for pump in pumps].count("standby") == standby


def test_duty_pumps_with_only_a_setting_share_the_flow_equally(rig):
    side_by_side(rig, 3, {"setting": "400 kPa"}, {"setting": "400 kPa"})
    pumps = rig.analyze(supply_pressure="100 kPa", booster={"duty_pumps": 2}).devices("booster")
    assert [(pump.flow_l_s, pump.head_m) for pump in pumps] == [near((1.5, 300 / KPA_PER_M))] * 2


@pytest.mark.parametrize(("needs_kpa", "severity"), [(290, None), (320, "warning"), (350, "error")])
def test_a_standby_pump_is_tried_in_the_duty_pumps_place(rig, needs_kpa, severity):
    (_, spare), _ = side_by_side(rig, 3, {"setting": "400 kPa"}, {"setting": "300 kPa"}, needs_kpa)
    spare.name = "Standby Pump"
    findings = [one for one in rig.analyze(supply_pressure="100 kPa").results.findings if one.rule == "weak-standby"]
    assert [(one.severity, one.value) for one in findings] == ([(severity, near(300))] if severity else [])


def test_a_second_booster_goes_up_a_riser_that_one_would_overpress(rig):
    riser = rig.main().lay(2).turn(UP)
    for height_m in range(10, 100, 10):
        rig.draw(riser.to_height(height_m).tee(EAST).lay(2), 0.1)
    rig.draw(riser.to_height(100).turn(EAST).lay(2), 0.1)
    found = rig.size(supply_pressure="150 kPa", booster={"max_pressure": "900 kPa"})
    lower, upper = found.devices("booster")
    assert max(lower.details["cut_out_kpa"], upper.details["cut_out_kpa"]) <= 900
    assert upper.inlet_kpa >= 10 * PSI
    assert upper.flow_l_s == near((100 - round(upper.position_m[2], -1)) / 100)
    assert (found.results.passed, "booster-pressure" in found.rules) == (True, False)


def test_a_second_booster_is_added_for_the_depth_of_water_over_a_tanks_inlet(rig):
    """600 kPa lift 61 m: past the inlet at 50 m, and short of the 2 m that the float valve needs over 60 m."""
    tank = place(rig.building, "roof-tank", (8, 0, 48.65))
    rig.entry("device", tank, volume="2000 L", low_level="49 m", high_level="60 m")
    riser = rig.main().lay(2).turn(UP)
    for height_m in (3, 25):
        rig.draw(riser.to_height(height_m).tee(EAST).lay(2), 0.1, needs_kpa=150)
    riser.to_height(50).turn(EAST).connect(tank, 0)
    rig.draw(leave(rig.building, tank, size=Size(1)).lay(1).turn((0, 0, -1)).lay(20).turn(EAST).lay(1), 0.1)
    found = rig.size(supply_pressure="150 kPa", booster={"max_pressure": "600 kPa", "dead_band": "1 psi"})
    assert [pump.setting_kpa <= 600 for pump in found.devices("booster")] == [True, True]
    assert "tank-not-filled" not in found.rules


def test_a_modelled_pump_is_rated_as_one_pump(rig):
    modelled(rig, 12, setting="450 kPa")
    details = rig.analyze(supply_pressure="150 kPa").device("booster").details
    assert [details["shaft_power_kw"], details["motor_kw"]] == near([0.012 * 300 / 0.6, 10 * HP])


@pytest.mark.parametrize(("l_s", "pumps"), [(3, 1), (12, 2)])
def test_a_large_duty_that_no_curve_meets_is_shared_by_two_pumps(rig, l_s, pumps):
    assert placed(rig, l_s, 80).device("booster").details["duty_pumps"] == pumps


def test_no_more_than_three_pumps_share_a_duty(rig):
    assert placed(rig, 13, 25).device("booster").model is None


def test_pumps_in_parallel_at_two_heights_are_set_to_one_head(rig):
    main = rig.main(6).lay(1)
    upper = main.tee(UP).go(3).turn(EAST).go(1).through("pump")
    upper.go(1).turn((0, 0, -1)).meet(main.go(1).through("pump").go(1).tee(UP))
    rig.draw(main.lay(1), 1, needs_kpa=300)
    pumps = sorted(rig.analyze(supply_pressure="150 kPa").devices("booster"), key=lambda pump: pump.position_m[2])
    assert pumps[0].setting_kpa - pumps[1].setting_kpa == near(3 * KPA_PER_M)
    assert pumps[0].setting_kpa == pytest.approx(300 + 5.5 * PSI, abs=PSI / 2)


@pytest.mark.parametrize(("height_m", "psi", "valves"), [(40, 75, 0), (43, 83, 1)])
def test_a_lower_set_point_is_taken_where_it_spares_the_prvs(rig, height_m, psi, valves):
    """At 40 m the usual set point would be 79 psi. At 43 m, 75 psi no longer lifts the water and leaves it 100 kPa."""
    main = rig.main().lay(2)
    rig.draw(main.tee(NORTH).lay(1), 0.01, needs_kpa=200)
    _, length_m = lift(rig, 0.4, height_m, run=main)
    assert ceil((height_m * KPA_PER_M + 100 + friction_kpa(0.4, '1"', length_m + 2)) / PSI + 5) in (79, 83)
    found = rig.size(supply_pressure="150 kPa", hydraulics=NO_FITTINGS)
    assert (found.device("booster").setting_kpa, len(found.devices("prv"))) == (near(psi * PSI), valves)
    assert found.results.passed


def test_a_booster_also_takes_an_outlet_that_the_main_serves_only_through_very_large_pipes(rig):
    main = rig.main().lay(2)
    nearly = rig.draw(main.tee(NORTH).lay(40), 0.5, needs_kpa=197)
    lift(rig, 0.1, 15, run=main)
    assert nearly.global_id in rig.size(supply_pressure="200 kPa").device("booster").serves


def test_a_mixers_hot_and_cold_are_boosted_together(rig):
    """Only the hot side is short, by the heater's loss."""
    rig.building = block(1, 1, fixtures=("shower",))
    found = rig.size(supply_pressure="250 kPa", hydraulics={"heater_loss": "100 kPa"})
    cold, hot = found.results.outlets
    assert (len(found.devices("booster")), cold.static_kpa) == (1, near(hot.static_kpa))
    assert found.results.passed


def test_a_booster_goes_no_higher_than_its_suction_allows(rig):
    """The main keeps 10 psi up to 13 m."""
    riser = rig.main().lay(2).turn(UP)
    for height_m in (5, 11, 17):
        rig.draw(riser.to_height(height_m).tee(EAST).lay(1), 0.01, needs_kpa=10)
    rig.draw(riser.to_height(30).turn(EAST).lay(1), 0.01)
    booster = rig.size(supply_pressure="200 kPa").device("booster")
    assert (round(booster.position_m[2]), len(booster.serves)) == (11, 2)


def test_a_suction_from_a_tank_may_lose_a_metre(rig):
    tank = place(rig.building, "cistern", (0, 0, 0))
    rig.entry("device", tank, low_level="0.5 m", high_level="1.8 m")
    run = leave(rig.building, tank).lay(12, "Suction")
    rig.device(run, "pump", setting="300 kPa")
    rig.draw(run.lay(1), 0.5)
    assert friction_kpa(0.5, '3/4"', 12) > KPA_PER_M > friction_kpa(0.5, '1"', 12)
    found = rig.size(method="velocity")
    assert (found.sizes("Suction"), found.rules) == (['1"'], set())


def test_where_no_cold_pipe_can_take_a_booster_that_is_told(rig):
    run = enter(rig.building, (0, 0, 0), system="hot")
    lift(rig, 0.2, 30, run=run)
    found = rig.size(supply_pressure="200 kPa")
    assert (found.devices("booster"), {"no-place-for-booster", "low-pressure"} <= found.rules) == ([], True)


def test_modelled_vessels_are_listed_by_kind_with_their_volumes(rig):
    main = rig.main().lay(1).through("pump").lay(1)
    for subtype, m3 in (("pressure-tank", 0.2), ("expansion-tank", 0.012)):
        main.tee(UP).lay(0.3).end(subtype).properties["Volume"] = Measure("volume", m3)
        main.lay(1)
    rig.draw(main, 0.5)
    found = rig.size(supply_pressure="80 kPa")
    assert [found.device(kind).volume_l for kind in ("hydropneumatic-tank", "expansion-tank")] == near([200, 12])


def test_the_set_point_lifts_the_water_over_a_high_point(rig):
    main = rig.main().lay(2).turn(UP).to_height(40).turn(EAST).lay(1).turn((0, 0, -1)).to_height(20).turn(EAST)
    rig.draw(main.lay(1), 0.5)
    found = rig.size(supply_pressure="150 kPa", hydraulics=NO_FITTINGS)
    needed = 40 * KPA_PER_M + friction_kpa(0.5, '1"', 43)
    assert (found.device("booster").setting_kpa, "vacuum" in found.rules) == (near(ceil(needed / PSI + 5) * PSI), False)


def test_pumps_on_two_joined_mains_both_run(rig):
    main = rig.main(2).lay(1).through("pump").lay(9)
    joint = main.tee(NORTH)
    x, y, z = joint.position
    enter(rig.building, (x, y + 10, z), SOUTH, 2).lay(1).through("pump").meet(joint)
    rig.draw(main.lay(1), 3)
    for pump in rig.building.find("pump"):
        rig.entry("device", pump, curve=rig.file("pump.csv", *STRAIGHT))
        rig.entry("source", rig.building.neighbours(pump)[0], pressure="100 kPa")
    assert [pump.flow_l_s for pump in rig.analyze().devices("booster")] == near([1.5, 1.5], 0.01)


@pytest.mark.parametrize(("from_tank", "opening"), [(False, "The supply alone"), (True, "The tank ")])
def test_the_finding_names_the_source_that_falls_short(rig, from_tank, opening):
    run = leave(rig.building, place(rig.building, "cistern", (0, 0, 0))) if from_tank else rig.main()
    rig.draw(run.lay(2).through("coupling").lay(2), 0.2, needs_kpa=450)
    assert rig.size().finding("low-supply-pressure").message.startswith(opening)


def test_a_pressure_tank_that_cuts_in_and_out_at_one_pressure_is_refused(command):
    refused = command("calc", "pressure-tank", "--flow", "60 gpm", "--cut-in", "40 psi", "--cut-out", "40 psi")
    assert (refused.status, "--cut-out must be above --cut-in" in refused.err) == (2, True)
