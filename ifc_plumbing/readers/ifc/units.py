"""The units that a file assigns, as factors to SI."""

import math

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.units import UnitSystem
from ifc_plumbing.readers.ifc.records import (
    ConvertedUnit,
    DerivedUnit,
    MeasureWithUnit,
    Project,
    Ref,
    SIUnit,
    UnitAssignment,
    UnitPower,
)
from ifc_plumbing.readers.ifc.step import Step

_PREFIXES = {
    "EXA": 18, "PETA": 15, "TERA": 12, "GIGA": 9, "MEGA": 6, "KILO": 3, "HECTO": 2, "DECA": 1,
    "DECI": -1, "CENTI": -2, "MILLI": -3, "MICRO": -6, "NANO": -9, "PICO": -12, "FEMTO": -15, "ATTO": -18,
}  # fmt: skip
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_MAX_DEPTH = 8
_TEMPERATURE = "THERMODYNAMICTEMPERATUREUNIT"
_KELVIN = -273.15


class Units:
    """A file's units. Only the project's IfcUnitAssignment counts: files also hold units that nothing uses."""

    def __init__(self, step: Step) -> None:
        self._step = step
        self._assigned: dict[str, int] = {}
        projects = (step[project.units] for _, project in step.each(Project))
        assignment = next((found for found in projects if isinstance(found, UnitAssignment)), None)
        assignment = assignment or next((found for _, found in step.each(UnitAssignment)), UnitAssignment(()))
        for number in assignment.units:
            if isinstance(unit := step[number], SIUnit | ConvertedUnit | DerivedUnit) and unit.unit_type:
                self._assigned.setdefault(unit.unit_type, number)
        factors = {name: self.factor(number) for name, number in self._assigned.items()}
        self.scales = {name: factor for name, factor in factors.items() if factor}
        self.length = self.scales.get("LENGTHUNIT", 1.0)
        self.angle = self.scales.get("PLANEANGLEUNIT", 1.0)
        lost = any(step[number] is None for number in assignment.units) or "LENGTHUNIT" in self._assigned
        if ("LENGTHUNIT" not in self.scales and lost) or not 1e-7 < self.length < 1e4:
            raise PlumbingError(f"{step.label} is damaged: its unit of length cannot be read. Export it again.")

    @property
    def system(self) -> UnitSystem:
        decades = math.log10(self.length)
        return "si" if abs(decades - round(decades)) < 1e-6 else "us"

    def factor(self, number: Ref, depth: int = 0) -> float | None:
        """The SI value of one of this unit, or None where that cannot be told."""
        try:
            factor = self._factor(number, depth) if depth < _MAX_DEPTH else None
        except OverflowError:
            return None
        return factor if factor and 1e-30 < factor < 1e30 else None

    def in_si(self, measure: str, value: float, unit: Ref = None) -> float | None:
        """A value of a type such as IFCPRESSUREMEASURE in SI, and temperatures in °C."""
        unit_type = _unit_type(measure)
        if unit_type == _TEMPERATURE:
            return self._celsius(value, unit or self._assigned.get(_TEMPERATURE))
        if unit is None and unit_type not in self._assigned:
            return value
        factor = self.scales.get(unit_type) if unit is None else self.factor(unit)
        return None if factor is None or not math.isfinite(value * factor) else value * factor

    def _factor(self, number: Ref, depth: int) -> float | None:
        match self._step[number]:
            case SIUnit(prefix=prefix, name=name):
                exponent = _PREFIXES.get(prefix or "", 0) * _POWERS.get(name or "", 1) - (3 if name == "GRAM" else 0)
                return 10.0**exponent
            case ConvertedUnit(factor=factor) if isinstance(measure := self._step[factor], MeasureWithUnit):
                value = measure.value[1] if isinstance(measure.value, tuple) else measure.value
                base = self.factor(measure.unit, depth + 1)
                return value * base if base and isinstance(value, float) else None
            case DerivedUnit(factors=factors) if depth == 0:
                powers = [power for number in factors if isinstance(power := self._step[number], UnitPower)]
                bases = [(self.factor(power.unit, depth + 1), power.exponent) for power in powers]
                if len(powers) == len(factors) and all(base for base, _ in bases):
                    return math.prod(math.pow(base or 1.0, exponent) for base, exponent in bases)
        return None

    def _celsius(self, value: float, number: Ref) -> float:
        unit = self._step[number]
        name = (unit.name or "").upper() if isinstance(unit, SIUnit | ConvertedUnit) else "KELVIN"
        if "FAHRENHEIT" in name:
            return (value - 32) / 1.8
        return value if "CELSIUS" in name else value * (self.factor(number) or 1.0) + _KELVIN


def _unit_type(measure: str) -> str:
    """
    >>> _unit_type("IFCPOSITIVELENGTHMEASURE"), _unit_type("IFCREAL")
    ('LENGTHUNIT', 'REAL')
    """
    plain = measure.removeprefix("IFC").removeprefix("POSITIVE").removeprefix("NONNEGATIVE")
    return plain.replace("MEASURE", "UNIT")
