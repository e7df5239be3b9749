"""The equipment, and the figures that a supplier needs of it."""

from collections import Counter
from collections.abc import Iterator

from ifc_plumbing.catalog.terms import DETAIL_NAMES
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.devices import DeviceResult
from ifc_plumbing.model.schedule import Schedule
from ifc_plumbing.model.units import KPA, LITRE, SHOWN, Shown
from ifc_plumbing.takeoff.columns import Columns
from ifc_plumbing.takeoff.pieces import PIPEWORK, parts, storey_order

# By the last word of a detail's key: its dimension or else its own unit, and the SI size of the key's unit.
_UNITS: dict[str, tuple[str, float]] = {
    "m": ("length", 1),
    "mm": ("diameter", 1e-3),
    "l": ("volume", LITRE),
    "kpa": ("pressure", KPA),
    "kw": ("power", 1e3),
    "kwh": ("kWh", 1),
    "duty": ("%", 100),  # speed_at_duty, a share of full speed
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
    for key, name in DETAIL_NAMES.items():
        value = device.details.get(key)
        if isinstance(value, str):
            yield make.say(name), None, value
        elif value is not None:
            dimension, per = _UNITS.get(key.rpartition("_")[2], ("", 1))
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
