"""The tables that a plan's proposed devices rest on."""

from ifc_plumbing.catalog.devices import device_tables
from ifc_plumbing.catalog.pumps import built_in_pumps
from ifc_plumbing.equipment.booster import Booster
from ifc_plumbing.model.design import Plan
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.pipework import Status

_TABLES = (
    ("arrestor", "arrestor-sizes", Phrase("Water hammer arrestor sizes")),
    ("arrestor", "arrestor-loads", Phrase("Fixture units for arrestors")),
    ("backflow", "backflow", Phrase("Backflow preventers and their losses")),
    ("booster", "pump-lines", Phrase("Pump suction and discharge sizes")),
    ("booster", "trade-sizes", Phrase("Motor sizes")),
)


def tables_used(plan: Plan) -> list[tuple[Phrase, str, Status]]:
    """For each table its subject, its source, and how far it was checked."""
    proposed = [device for device in plan.devices if device.element is None]
    kinds, models = {one.kind for one in proposed}, {one.model for one in proposed if isinstance(one, Booster)}
    used = [(subject, *device_tables().sources[key]) for kind, key, subject in _TABLES if kind in kinds]
    pumps = [pump for pump in built_in_pumps() if pump.model in models]
    return used + [(Phrase("Curve of {model}", model=pump.model), pump.source, pump.status) for pump in pumps]
