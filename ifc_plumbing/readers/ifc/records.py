"""The attributes that are read of each IFC class, in the order of the file. Those that follow them are skipped.

A record stands for its class and all subclasses that have none of their own. The order is the same in IFC2X3, IFC4
and IFC4X3 as far as it is given here.
"""

from collections.abc import Callable
from typing import TypeVar

import msgspec

Ref = int | None
Text = str | None
Refs = tuple[int, ...]
Skipped = object
Typed = tuple[str, float | str | list[object] | None]  # IFCLABEL('a') is ("IFCLABEL", "a")


class Record(msgspec.Struct, array_like=True, gc=False):
    """One entity. Records refer to each other by number, so they form no cycles for the garbage collector."""


class Unread(Record):
    """An entity of any other class."""


RECORDS: dict[str, type[Record]] = {}
_R = TypeVar("_R", bound=Record)


def reads(*classes: str) -> Callable[[type[_R]], type[_R]]:
    def register(record: type[_R]) -> type[_R]:
        RECORDS.update(dict.fromkeys(classes, record))
        return record

    return register


class Root(Record):
    guid: Text
    owner: Ref
    name: Text
    description: Text


@reads("IfcProject")
class Project(Root):
    object_type: Skipped
    long_name: Skipped
    phase: Skipped
    contexts: Skipped
    units: Ref


@reads("IfcProduct")
class Product(Root):
    object_type: Text
    placement: Ref
    shape: Ref
    tag: object = None
    ninth: object = None  # PredefinedType, in the classes that have one


@reads("IfcPort")
class Port(Root):
    object_type: Skipped
    placement: Ref
    shape: Skipped = None
    flow_direction: object = None
    predefined_type: Text = None
    system_type: Text = None


@reads("IfcBuildingStorey")
class BuildingStorey(Root):
    object_type: Skipped
    placement: Ref
    shape: Skipped
    long_name: Text = None
    composition: Skipped = None
    elevation: float | None = None


@reads("IfcTypeObject")
class TypeObject(Root):
    occurrence: Skipped = None
    property_sets: Refs | None = None
    maps: Skipped = None
    tag: Skipped = None
    element_type: object = None
    tenth: object = None  # PredefinedType, in the classes that have one


@reads("IfcGroup")
class Group(Root):
    object_type: Text = None
    long_name: object = None
    predefined_type: object = None


@reads("IfcRelDefinesByType", "IfcRelDefinesByProperties", "IfcRelAssociatesMaterial")
@reads("IfcRelContainedInSpatialStructure")
class Association(Root):
    members: Refs
    subject: int | tuple[object, ...] | None


@reads("IfcRelAssignsToGroup")
class Grouping(Root):
    members: Refs
    member_type: Skipped
    subject: Ref


@reads("IfcRelNests", "IfcRelAggregates", "IfcRelCoversBldgElements")
class Composition(Root):
    whole: Ref
    parts: Refs


@reads("IfcRelConnectsPortToElement")
class PortOnElement(Root):
    port: Ref
    element: Ref


@reads("IfcRelConnectsPorts")
class PortToPort(Root):
    a: Ref
    b: Ref


@reads("IfcPropertySet")
class PropertySet(Root):
    properties: Refs | None


@reads("IfcElementQuantity")
class QuantitySet(Root):
    method: Skipped
    properties: Refs | None


class Property(Record):
    name: Text
    description: Skipped


@reads("IfcPropertySingleValue")
class SingleValue(Property):
    value: Typed | float | str | None
    unit: Ref = None


@reads("IfcPropertyListValue", "IfcPropertyEnumeratedValue")
class ListValue(Property):
    values: tuple[Typed, ...] | None
    unit: Ref = None


@reads("IfcPropertyBoundedValue")
class BoundedValue(Property):
    upper: Typed | None
    lower: Typed | None
    unit: Ref = None
    set_point: Typed | None = None


@reads("IfcComplexProperty")
class ComplexProperty(Property):
    usage: Skipped
    properties: Refs


class Quantity(Property):
    unit: Ref
    value: float


@reads("IfcQuantityLength")
class LengthQuantity(Quantity): ...


@reads("IfcQuantityVolume")
class VolumeQuantity(Quantity): ...


@reads("IfcMaterial")
class Material(Record):
    name: Text


@reads("IfcMaterialList", "IfcMaterialLayerSet", "IfcMaterialLayer", "IfcMaterialLayerSetUsage")
@reads("IfcMaterialProfileSetUsage")
class MaterialHolder(Record):
    held: int | Refs | None


@reads("IfcMaterialProfileSet", "IfcMaterialProfile", "IfcMaterialConstituentSet", "IfcMaterialConstituent")
class NamedMaterialHolder(Record):
    name: Skipped
    description: Skipped
    held: int | Refs | None


@reads("IfcPresentationLayerAssignment")
class Layer(Record):
    name: Text
    description: Skipped
    items: Refs | None


@reads("IfcUnitAssignment")
class UnitAssignment(Record):
    units: Refs


@reads("IfcSIUnit")
class SIUnit(Record):
    dimensions: Skipped
    unit_type: Text
    prefix: Text
    name: Text


@reads("IfcConversionBasedUnit")
class ConvertedUnit(Record):
    dimensions: Skipped
    unit_type: Text
    name: Text
    factor: Ref


@reads("IfcMeasureWithUnit")
class MeasureWithUnit(Record):
    value: Typed | float
    unit: Ref


@reads("IfcDerivedUnit")
class DerivedUnit(Record):
    factors: Refs
    unit_type: Text


@reads("IfcDerivedUnitElement")
class UnitPower(Record):
    unit: Ref
    exponent: float


@reads("IfcMapConversion")
class MapConversion(Record):
    source: Skipped
    target: Ref
    eastings: float
    northings: float
    height: float
    abscissa: float | None = None
    ordinate: float | None = None
    scale: float | None = None


@reads("IfcProjectedCRS")
class ProjectedCRS(Record):
    name: Text
    description: Skipped = None
    geodetic_datum: Skipped = None
    vertical_datum: Skipped = None
    projection: Skipped = None
    zone: Skipped = None
    unit: Ref = None
