"""Property sets and quantities as plain names and values."""

from collections import defaultdict
from collections.abc import Container
from operator import itemgetter

from ifc_plumbing.model.as_read import Untyped
from ifc_plumbing.readers.ifc import records as ifc
from ifc_plumbing.readers.ifc.step import Step
from ifc_plumbing.readers.ifc.units import Units

Value = str | float | bool
OWN_PREFIX = "IfcPlumbing_"  # results of an earlier run, which are never input
_UNTYPED = {"IFCREAL", "IFCINTEGER", "IFCNUMERICMEASURE", "IFCCOUNTMEASURE", "IFCPOSITIVEINTEGER"}
_TRUTHS = {"T": True, "F": False}
_SETS = (ifc.PropertySet, ifc.QuantitySet)
_MAX_DEPTH = 3
_NAME = itemgetter(0)


_Set = tuple[str, dict[str, Value]]  # its name and its values


class Properties:
    def __init__(self, step: Step, units: Units, elements: Container[int]) -> None:
        self._step = step
        self._units = units
        self._values: dict[int, tuple[tuple[str, Value], ...]] = {}
        self._sets: list[_Set] = []  # each once, however often the file repeats it
        self._by_content: dict[object, int] = {}
        self._merged: dict[object, dict[str, Value]] = {}
        self._of_type: dict[ifc.Refs, dict[str, Value]] = {}
        self._sets_of: defaultdict[int, list[int]] = defaultdict(list)
        for _, relation in step.each(ifc.Association, "IfcRelDefinesByProperties"):
            subject, sets = relation.subject, None
            for member in relation.members:
                if member in elements:
                    if sets is None:
                        sets = [self._set(subject)] if isinstance(subject, int) else self._listed(subject)
                    self._sets_of[member] += sets

    def of(self, number: int, element: ifc.Product, type_sets: ifc.Refs) -> dict[str, Value]:
        """An element's own values over those of its type. Elements that say the same share one dictionary."""
        own = self._sets_of.get(number, [])
        key = (element.object_type, element.description, type_sets, *own)
        if (merged := self._merged.get(key)) is None:
            if type_sets not in self._of_type:
                self._of_type[type_sets] = self._over({}, [*map(self._set, type_sets)])
            merged = self._merged[key] = self._over(self._of_type[type_sets], own)
            if element.object_type:
                merged.setdefault("ObjectType", element.object_type)
            if element.description:
                merged.setdefault("Description", element.description)
        return merged

    def _over(self, values: dict[str, Value], sets: list[int]) -> dict[str, Value]:
        """`values` under those of the sets, which go by name so that the file's order decides nothing."""
        merged = values.copy()
        for _, held in sorted(map(self._sets.__getitem__, sets), key=_NAME):
            merged |= held
        return merged

    def _listed(self, subject: tuple[object, ...] | None) -> list[int]:
        """The sets of a relation that carries a list of them, bare or as IFCPROPERTYSETDEFINITIONSET((...))."""
        listed = subject[-1] if subject and isinstance(subject[-1], list) else subject or ()
        return [self._set(number) for number in listed if isinstance(number, int)]

    def _set(self, number: int) -> int:
        found = self._step[number]
        name, held = "", None
        if isinstance(found, _SETS) and not (name := found.name or "").startswith(OWN_PREFIX):
            held = found.properties
        if (index := self._by_content.get((name, held))) is None:
            index = self._by_content[name, held] = len(self._sets)
            values: dict[str, Value] = {}
            for member in held or ():
                values.update(self._values.get(member) or self._property(member))
            self._sets.append((name, values))
        return index

    def _property(self, number: int, depth: int = 0) -> tuple[tuple[str, Value], ...]:
        if number not in self._values:
            found = self._step[number]
            self._values[number] = ()
            if isinstance(found, ifc.ComplexProperty) and depth < _MAX_DEPTH:
                nested = dict(pair for held in found.properties for pair in self._property(held, depth + 1))
                self._values[number] = tuple(nested.items())
            elif isinstance(found, ifc.Property) and found.name and (value := self._value(found)) is not None:
                self._values[number] = ((found.name.strip(), value),)
        return self._values[number]

    def _value(self, found: ifc.Property) -> Value | None:
        # Nearly all are one of these two, and `match` is slow.
        if isinstance(found, ifc.SingleValue):
            return self._plain(found.value if isinstance(found.value, tuple) else ("IFCREAL", found.value), found.unit)
        if isinstance(found, ifc.LengthQuantity):
            return self._plain(("IFCLENGTHMEASURE", found.value), found.unit)
        match found:
            case ifc.ListValue(values=listed, unit=unit):
                # An enumerated value has its enumeration where a list has its unit.
                unit = None if isinstance(self._step[unit], ifc.Unread) else unit
                values = [value for typed in listed or () if (value := self._plain(typed, unit)) is not None]
                texts = [value for value in values if isinstance(value, str)]
                return ", ".join(texts) if texts else next(iter(values), None)
            case ifc.BoundedValue(unit=unit) if stated := found.set_point or found.lower or found.upper:
                return self._plain(stated, unit)
            case ifc.VolumeQuantity(value=value, unit=unit):
                return self._plain(("IFCVOLUMEMEASURE", value), unit)
        return None

    def _plain(self, typed: ifc.Typed, unit: ifc.Ref) -> Value | None:
        measure, value = typed
        if isinstance(value, str):
            return _TRUTHS.get(value) if measure in ("IFCBOOLEAN", "IFCLOGICAL") else value.strip() or None
        if not isinstance(value, float):
            return None
        return Untyped(value) if measure in _UNTYPED and unit is None else self._units.in_si(measure, value, unit)
