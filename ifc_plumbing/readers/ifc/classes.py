"""Which IFC classes may be part of a water supply, and what the class alone says of an element."""

from functools import cache

from ifc_plumbing.model.as_read import Kind
from ifc_plumbing.readers.ifc.schema import IfcClass

_KINDS: dict[str, Kind] = {
    "IfcPipeSegment": "pipe",
    "IfcPipeFitting": "fitting",
    "IfcValve": "valve",
    "IfcSanitaryTerminal": "fixture",
    "IfcFlowMeter": "meter",
    "IfcFilter": "filter",
    "IfcBoiler": "heater",
    "IfcHeatExchanger": "heater",
    "IfcPump": "pump",
    "IfcTank": "tank",
    "IfcSpaceHeater": "other",
    "IfcWasteTerminal": "other",
    "IfcStackTerminal": "other",
    "IfcInterceptor": "other",
    "IfcGasTerminal": "other",
    "IfcCoil": "other",
    "IfcCooledBeam": "other",
    "IfcChiller": "other",
    "IfcCondenser": "other",
    "IfcEvaporator": "other",
    "IfcDistributionChamberElement": "other",
}
# These say little, so the type object's class is asked first. In IFC2X3 they are all there is.
_GENERAL: dict[str, Kind] = {
    "IfcFlowSegment": "pipe",
    "IfcFlowFitting": "fitting",
    "IfcFlowController": "valve",
    "IfcFlowMovingDevice": "unknown",
    "IfcFlowStorageDevice": "unknown",
    "IfcFlowTreatmentDevice": "unknown",
    "IfcFlowTerminal": "unknown",
    "IfcEnergyConversionDevice": "unknown",
    "IfcDistributionFlowElement": "unknown",
    "IfcDistributionElement": "unknown",
    "IfcBuildingElementProxy": "unknown",
    "IfcEquipmentElement": "unknown",
    "IfcElectricalElement": "unknown",
    "IfcFurnishingElement": "unknown",
    "IfcProxy": "unknown",
}
_DRY = (
    "IfcAirT", "IfcAlarm", "IfcAudioVisual", "IfcCable", "IfcCommunications", "IfcConveyor", "IfcDamper",
    "IfcDistributionBoard", "IfcDuct", "IfcElectricDistribution", "IfcElectricFlowStorage", "IfcElectricGenerator",
    "IfcElectricMotor", "IfcElectricTimeControl", "IfcFan", "IfcJunctionBox", "IfcLamp", "IfcLightFixture",
    "IfcMobileTelecommunications", "IfcMotorConnection", "IfcOutlet", "IfcProtectiveDevice", "IfcSignal",
    "IfcSwitchingDevice", "IfcTransformer", "IfcCovering",
)  # fmt: skip


def may_hold_water(declared: IfcClass) -> bool:
    return not declared.name.startswith(_DRY) and any(name in _GENERAL for name in declared.lineage)


@cache
def category_and_kind(own: IfcClass, type_class: str) -> tuple[str, Kind] | None:
    """What an element of this class and type class is, or None for air, power and insulation."""
    typed = type_class.removesuffix("Type")
    name = own.name
    if name in _GENERAL and typed and typed not in _GENERAL and typed not in ("IfcTypeProduct", "IfcTypeObject"):
        name = typed
    if name.startswith(_DRY):
        return None
    return name, _KINDS.get(name) or (_GENERAL.get(name, "unknown"))
