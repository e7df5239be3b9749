"""The equipment, and the figures that a supplier needs of it."""

from collections import Counter
from collections.abc import Iterator

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.devices import DeviceResult
from ifc_plumbing.model.schedule import Schedule
from ifc_plumbing.model.units import KPA, LITRE, SHOWN, Shown
from ifc_plumbing.takeoff.columns import Columns
from ifc_plumbing.takeoff.pieces import PIPEWORK, parts, storey_order

_MM = 1e-3
_KW = 1e3
# By key of DeviceResult.details: its name, its dimension or else its own unit, and the SI size of the key's unit.
_FIGURES: dict[str, tuple[Phrase, str, float]] = {
    "duty_pumps": (Phrase("Duty pumps"), "", 1),
    "standby_pumps": (Phrase("Standby pumps"), "", 1),
    "shaft_power_kw": (Phrase("Shaft power"), "power", _KW),
    "motor_kw": (Phrase("Motor"), "power", _KW),
    "speed_at_duty": (Phrase("Speed at the duty point"), "%", 100),
    "npsh_available_m": (Phrase("NPSH available"), "length", 1),
    "npsh_required_m": (Phrase("NPSH required"), "length", 1),
    "cut_in_kpa": (Phrase("Cut-in pressure"), "pressure", KPA),
    "cut_out_kpa": (Phrase("Cut-out pressure"), "pressure", KPA),
    "relief_kpa": (Phrase("Relief valve setting"), "pressure", KPA),
    "suction_size": (Phrase("Suction size"), "", 1),
    "discharge_size": (Phrase("Discharge size"), "", 1),
    "yearly_energy_kwh": (Phrase("Energy in a year"), "kWh", 1),
    "curve_source": (Phrase("Source of the curve"), "", 1),
    "drawdown_l": (Phrase("Drawdown"), "volume", LITRE),
    "heated_volume_l": (Phrase("Heated volume"), "volume", LITRE),
    "expansion_l": (Phrase("Expansion"), "volume", LITRE),
    "precharge_kpa": (Phrase("Precharge"), "pressure", KPA),
    "static_inlet_kpa": (Phrase("Static inlet pressure"), "pressure", KPA),
    "daily_demand_l": (Phrase("Daily demand"), "volume", LITRE),
    "required_volume_l": (Phrase("Volume required"), "volume", LITRE),
    "low_level_m": (Phrase("Lowest water level"), "length", 1),
    "high_level_m": (Phrase("Highest water level"), "length", 1),
    "fill_line_size": (Phrase("Fill line size"), "", 1),
    "air_gap_mm": (Phrase("Air gap"), "diameter", _MM),
    "min_elevation_m": (Phrase("Lowest elevation allowed"), "length", 1),
}


def equipment_schedules(results: Results, make: Columns) -> Iterator[Schedule]:
    alike = Counter(device.kind for device in results.devices)
    # The one booster comes before the hundred arrestors; otherwise kinds are in the order in which water meets them.
    place = {kind: (count, index) for index, (kind, count) in enumerate(alike.items())}
    devices = sorted(results.devices, key=lambda device: (place[device.kind], storey_order(results, device.storey)))
    yield _listed(devices + _not_calculated(results), make)
    yield _data(devices, make)


def _not_calculated(results: Results) -> list[DeviceResult]:
    """Equipment that the model has but the calculation did not reach."""
    described = {device.id for device in results.devices}
    return [
        DeviceResult(kind=p.kind, status="existing", at=p.id, id=p.id, name=p.name, storey=p.storey, size=p.size)
        for p in parts(results)
        if p.kind not in PIPEWORK and p.id not in described
    ]


def _listed(devices: list[DeviceResult], make: Columns) -> Schedule:
    columns = [
        make.terms(Phrase("Item"), (device.kind for device in devices)),
        make.terms(Phrase("Status"), (device.status for device in devices)),
        make.text(Phrase("Name"), (device.name for device in devices)),
        make.text(Phrase("Storey"), (device.storey for device in devices)),
        make.text(Phrase("Rating"), (device.rating for device in devices)),
        make.text(Phrase("Size"), (device.size for device in devices)),
        make.count(Phrase("Count"), [1] * len(devices)),
        make.measure(Phrase("Flow"), "flow", (device.flow_l_s for device in devices), LITRE),
        make.measure(Phrase("Inlet pressure"), "pressure", (device.inlet_kpa for device in devices), KPA),
        make.measure(Phrase("Outlet pressure"), "pressure", (device.outlet_kpa for device in devices), KPA),
        make.measure(Phrase("Head"), "length", (device.head_m for device in devices)),
        make.measure(Phrase("Volume"), "volume", (device.volume_l for device in devices), LITRE),
        make.text(Phrase("Reason"), (device.reason for device in devices)),
        make.ids(Phrase("Id"), (device.id for device in devices)),
    ]
    return make.schedule("equipment", Phrase("Equipment"), columns)


def _figures(device: DeviceResult, make: Columns) -> Iterator[tuple[str, float | None, str]]:
    """Name, number and unit; a figure that is text has it in place of the unit."""
    for key, (name, dimension, per) in _FIGURES.items():
        value = device.details.get(key)
        if isinstance(value, str):
            yield make.say(name), None, value
        elif value is not None:
            unit = SHOWN[dimension][make.translator.units] if dimension in SHOWN else Shown(dimension, 1, 0)
            yield make.say(name), unit.number(value * per), unit.symbol


def _data(devices: list[DeviceResult], make: Columns) -> Schedule:
    rows = [(device, *figure) for device in devices if device.details for figure in _figures(device, make)]
    columns = [
        make.terms(Phrase("Item"), (row[0].kind for row in rows)),
        make.text(Phrase("Storey"), (row[0].storey for row in rows)),
        make.text(Phrase("Figure"), (row[1] for row in rows)),
        make.number(Phrase("Value"), (row[2] for row in rows)),
        make.text(Phrase("Unit or text"), (row[3] for row in rows)),
        make.ids(Phrase("Id"), (row[0].id for row in rows)),
    ]
    return make.schedule("equipment-data", Phrase("Equipment data"), columns)
