"""Properties as entities, in one file's schema and units."""

from collections.abc import Container
from functools import cache, cached_property
from itertools import starmap
from math import isfinite
from typing import NamedTuple

from ifc_plumbing.model.as_read import ModelFile
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.writers.ifc.properties import Form, Property, Value
from ifc_plumbing.writers.step import Entities, aggregate, global_id, real, string

_LABEL_LENGTH = 255


class _Measure(NamedTuple):
    ifc_type: str
    unit_type: str
    to_si: float


_MEASURES: dict[Form, _Measure] = {
    "m": _Measure("IFCLENGTHMEASURE", "LENGTHUNIT", 1.0),
    "mm": _Measure("IFCLENGTHMEASURE", "LENGTHUNIT", 1e-3),
    "kPa": _Measure("IFCPRESSUREMEASURE", "PRESSUREUNIT", KPA),
    "L/s": _Measure("IFCVOLUMETRICFLOWRATEMEASURE", "VOLUMETRICFLOWRATEUNIT", LITRE),
    "m/s": _Measure("IFCLINEARVELOCITYMEASURE", "LINEARVELOCITYUNIT", 1.0),
    "L": _Measure("IFCVOLUMEMEASURE", "VOLUMEUNIT", LITRE),
    "s": _Measure("IFCTIMEMEASURE", "TIMEUNIT", 1.0),
}
_SI_NAMES = {"LENGTHUNIT": "METRE", "PRESSUREUNIT": "PASCAL", "VOLUMEUNIT": "CUBIC_METRE", "TIMEUNIT": "SECOND"}
_METRES_PER_SECOND = {"VOLUMETRICFLOWRATEUNIT": 3, "LINEARVELOCITYUNIT": 1}  # the power of the metre


class PropertySets:
    """Writes property sets: one for each element, so that editing it changes no other, with equal values shared."""

    def __init__(self, entities: Entities, file: ModelFile, taken_ids: Container[str]) -> None:
        self._entities = entities
        self._file = file
        self._taken_ids = taken_ids
        self._reference = cache(self._add_property)

    def add(self, name: str, properties: list[Property], element_id: str, element_number: int) -> None:
        add, members = self._entities.add, aggregate(filter(None, starmap(self._reference, properties)))
        seed = f"{name}/{element_id}"
        while (identity := global_id(seed)) in self._taken_ids:
            seed += "+"
        entity = add(f"IFCPROPERTYSET('{identity}',{self._owner},'{name}',$,{members})")
        add(f"IFCRELDEFINESBYPROPERTIES('{global_id(identity)}',{self._owner},$,$,(#{element_number}),{entity})")

    def _add_property(self, name: str, form: Form, value: Value) -> str:
        """A reference to the new entity; an empty one where there is no value."""
        attributes = self._value_and_unit(form, value)
        return attributes and self._entities.add(f"IFCPROPERTYSINGLEVALUE('{name}',$,{attributes})")

    def _value_and_unit(self, form: Form, value: Value) -> str:
        if isinstance(value, str):
            return value and f"IFC{form.upper()}({string(value[:_LABEL_LENGTH] if form == 'label' else value)}),$"
        if value is None or not isfinite(value):
            return ""
        if form == "boolean":
            return f"IFCBOOLEAN({'.T.' if value else '.F.'}),$"
        if form == "integer":
            return f"IFCINTEGER({value}),$"
        if form == "real":
            return f"IFCREAL({real(value)}),$"
        ifc_type, unit_type, to_si = _MEASURES[form]
        scale = self._file.scales.get(unit_type)
        return f"{ifc_type}({real(value * to_si / (scale or 1.0))}),{'$' if scale else self._si_unit(unit_type)}"

    def _si_unit(self, unit_type: str) -> str:
        """The SI unit of a measure that the project has no unit for. The project's own list is left as it is."""
        share = self._entities.share
        if unit_type in _SI_NAMES:
            return share(f"IFCSIUNIT(*,.{unit_type}.,$,.{_SI_NAMES[unit_type]}.)")
        powers = (("LENGTHUNIT", _METRES_PER_SECOND[unit_type]), ("TIMEUNIT", -1))
        factors = aggregate(share(f"IFCDERIVEDUNITELEMENT({self._si_unit(base)},{power})") for base, power in powers)
        return share(f"IFCDERIVEDUNIT({factors},.{unit_type}.,${',$' if self._file.schema == 'IFC4X3' else ''})")

    @cached_property
    def _owner(self) -> str:
        """Our owner history, which only IFC2X3 demands. The file's own would credit our results to its author."""
        return self._entities.owner_history("ifc-plumbing") if self._file.schema == "IFC2X3" else "$"
