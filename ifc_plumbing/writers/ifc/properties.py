"""Which results become which properties."""

from collections.abc import Iterator
from typing import Literal

from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.results import FORMAT, Basis, Results
from ifc_plumbing.model.results.devices import DeviceResult
from ifc_plumbing.model.results.network import FixtureResult, OutletResult, PipeResult

PIPE_SET, FIXTURE_SET, DEVICE_SET = SET_NAMES = ("IfcPlumbing_Pipe", "IfcPlumbing_Fixture", "IfcPlumbing_Device")

# A plain type, or the unit in which the results hold a measure.
Form = Literal["label", "text", "boolean", "integer", "real", "m", "mm", "kPa", "L/s", "m/s", "L", "s"]
Value = str | float | bool | None
Property = tuple[str, Form, Value]  # one without a value is left out
ResultSet = tuple[str, str, list[Property]]  # an element's id, and the set's name and properties


def sets_of(results: Results) -> Iterator[ResultSet]:
    basis = _basis(results.basis)
    for pipe in results.pipes:
        yield pipe.id, PIPE_SET, _pipe(pipe) + basis
    # Where a fixture has two inlets of one system, the one with less pressure comes last and so is kept.
    by_pressure = sorted(results.outlets, key=lambda outlet: -(outlet.residual_kpa or 0.0))
    outlets = {(outlet.fixture, outlet.system): outlet for outlet in by_pressure}
    for fixture in results.fixtures:
        inlets = (outlets[key] for key in ((fixture.id, "cold"), (fixture.id, "hot")) if key in outlets)
        pressures = [found for outlet in inlets for found in _outlet(outlet)]
        yield fixture.id, FIXTURE_SET, _fixture(fixture) + pressures + basis
    for element_id, together in grouped(results.devices, lambda device: device.at).items():
        yield element_id, DEVICE_SET, _devices(together) + basis


def _basis(basis: Basis) -> list[Property]:
    return [("Code", "label", basis.code), ("Method", "label", basis.method), ("Format", "integer", FORMAT)]


def _pipe(pipe: PipeResult) -> list[Property]:
    return [
        ("System", "label", pipe.system),
        ("Status", "label", pipe.status),
        ("Material", "label", pipe.material),
        ("NominalSize", "label", pipe.nominal),
        ("ModelledSize", "label", pipe.modelled_nominal),
        ("GovernedBy", "label", pipe.governed_by),
        ("NominalDiameter", "mm", pipe.nominal_mm),
        ("InnerDiameter", "mm", pipe.inner_diameter_mm),
        ("OuterDiameter", "mm", pipe.outer_diameter_mm),
        ("Length", "m", pipe.length_m),
        ("Load", "real", pipe.load),
        ("Flow", "L/s", pipe.flow_l_s),
        ("Velocity", "m/s", pipe.velocity_m_s),
        ("HeadLoss", "m", pipe.head_loss_m),
        ("Pressure", "kPa", pipe.pressure_kpa),
    ]


def _fixture(fixture: FixtureResult) -> list[Property]:
    return [
        ("Kind", "label", fixture.kind),
        ("Evidence", "text", fixture.evidence),
        ("Connected", "boolean", fixture.connected),
        ("FlushValve", "boolean", fixture.flush_valve),
        ("ColdLoad", "real", fixture.cold_load),
        ("HotLoad", "real", fixture.hot_load),
        ("TotalLoad", "real", fixture.total_load),
    ]


def _outlet(outlet: OutletResult) -> list[Property]:
    side = outlet.system.title()
    return [
        (f"{side}Flow", "L/s", outlet.flow_l_s),
        (f"{side}StaticPressure", "kPa", outlet.static_kpa),
        (f"{side}ResidualPressure", "kPa", outlet.residual_kpa),
        (f"{side}RequiredPressure", "kPa", outlet.required_kpa),
        (f"{side}StandingVolume", "L", outlet.hot_volume_l),
        (f"{side}Wait", "s", outlet.hot_wait_s),
    ]


def _devices(devices: list[DeviceResult]) -> list[Property]:
    """The properties of the devices at one element. It can have only one such set, so a second device's end in _2."""
    properties: list[Property] = [("Count", "integer", len(devices))]
    for number, device in enumerate(devices, start=1):
        suffix = f"_{number}" if number > 1 else ""
        properties += [(name + suffix, form, value) for name, form, value in _device(device)]
    return properties


def _device(device: DeviceResult) -> list[Property]:
    x, y, z = device.position_m or (None, None, None)
    return [
        ("Kind", "label", device.kind),
        ("Status", "label", device.status),
        ("Id", "label", device.id),
        ("System", "label", device.system),
        ("Reason", "text", device.reason),
        ("Rating", "text", device.rating),
        ("Size", "label", device.size),
        ("Model", "label", device.model),
        ("Flow", "L/s", device.flow_l_s),
        ("InletPressure", "kPa", device.inlet_kpa),
        ("OutletPressure", "kPa", device.outlet_kpa),
        ("SetPressure", "kPa", device.setting_kpa),
        ("PressureLoss", "kPa", device.loss_kpa),
        ("Head", "m", device.head_m),
        ("Volume", "L", device.volume_l),
        ("PositionX", "m", x),
        ("PositionY", "m", y),
        ("PositionZ", "m", z),
    ]
