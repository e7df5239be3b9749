"""A default that a figure rests on is listed as an assumption, and a value that was given is not."""

import pytest

from sample_models.generator import EAST, NORTH, UP, Measure, leave, place

GIVEN = {
    "use": "private",
    "max_supply_pressure": "300 kPa",
    "hydraulics.friction": "darcy-weisbach",
    "hydraulics.fittings": "k",
    "hydraulics.cold_temperature": "10 °C",
    "hydraulics.hot_temperature": "55 °C",
    "hydraulics.meter_loss": "30 kPa",
    "hydraulics.heater_loss": "10 kPa",
    "hydraulics.filter_loss": "10 kPa",
    "equipment.altitude": "100 m",
    "equipment.friction_rate": "1 kPa/m",
    "equipment.prv.loss": "30 kPa",
    "equipment.prv.margin": "30 kPa",
    "equipment.booster.dead_band": "30 kPa",
    "equipment.booster.pump_efficiency": "50%",
    "equipment.booster.motor_efficiency": "80%",
    "equipment.booster.hours_per_day": 5,
    "equipment.booster.price_per_kwh": 0.2,
    "equipment.booster.min_run_time": "60 s",
    "equipment.expansion_tank.heater_volume": "100 L",
    "equipment.expansion_tank.max_pressure": "900 kPa",
    "equipment.storage.people": 4,
    "equipment.storage.depth": "1.5 m",
    "equipment.storage.fill_time": "3 h",
    "equipment.storage.reserve_days": 2,
}


def test_every_default_is_listed_until_it_is_given(rig):
    main = rig.main().lay(2).through("meter").lay(2).through("filter").lay(2)
    low = main.tee(NORTH).lay(2)
    rig.heater(low)
    low.lay(2).feed("shower")
    main.lay(2).turn(UP).to_height(60).turn(EAST).lay(2).feed("shower")
    project = {"supply_pressure": "300 kPa", "equipment": {"storage": {"supply": "indirect"}}}
    assert rig.size(**project).assumed >= GIVEN.keys()
    for key, value in GIVEN.items():
        *tables, last = key.split(".")
        table = project
        for name in tables:
            table = table.setdefault(name, {})
        table[last] = value
    assert rig.size(**project).assumed == {"code", "method", "source"}


def test_a_plain_cold_pipe_rests_on_few_defaults(rig):
    rig.main().lay(2).feed("lavatory")
    hydraulics = {f"hydraulics.{key}" for key in ("friction", "fittings", "cold_temperature")}
    assert rig.size().assumed == {"code", "method", "source", "supply_pressure", "use", *hydraulics}


@pytest.mark.parametrize(("properties", "listed"), [({}, False), ({"CWFU": 3.0}, True)])
@pytest.mark.parametrize("code", ["ipc", "nbr-5626"])
def test_it_is_said_what_became_of_a_models_own_fixture_units(rig, code, properties, listed):
    main = rig.main().lay(2)
    main.tee(NORTH).lay(1).feed("water-closet").properties.update(properties)
    rig.fixture(main.lay(1), "water-closet", load=4)
    assert ("fixture.load" in rig.analyze(code=code).assumed) == listed


@pytest.mark.parametrize(
    ("levels", "listed"),
    [
        ({"low_level": "20.5 m"}, True),
        ({"high_level": "21 m"}, True),
        ({"low_level": "20.5 m", "high_level": "21 m"}, False),
    ],
)
def test_a_tanks_levels_are_listed_unless_both_are_given(rig, levels, listed):
    tank = place(rig.building, "roof-tank", (0, 0, 20))
    rig.entry("device", tank, **levels)
    leave(rig.building, tank).lay(2).feed("lavatory")
    assert any(tank.global_id in key for key in rig.analyze().assumed) == listed


@pytest.mark.parametrize(("count", "keys"), [(3, 3), (4, 1)])
def test_settings_that_were_worked_out_are_listed_one_by_one_or_together(rig, count, keys):
    main = rig.main().lay(2)
    for _ in range(count):
        rig.draw(main.tee(NORTH).lay(1).through("prv").lay(1), 0.1)
        main.lay(2)
    rig.draw(main.through("prv", {"Set Pressure": Measure("pressure", 300e3)}).lay(1), 0.1)
    assert sum(key.endswith("setting") for key in rig.analyze(supply_pressure="700 kPa").assumed) == keys


@pytest.mark.parametrize(("subtype", "cited"), [("lavatory", False), ("dishwasher", True)])
def test_a_devices_table_is_cited_only_where_it_is_used(rig, subtype, cited):
    rig.main().lay(2).feed(subtype)
    assert any("PDI-WH 201" in reference.source for reference in rig.size().results.basis.references) == cited
