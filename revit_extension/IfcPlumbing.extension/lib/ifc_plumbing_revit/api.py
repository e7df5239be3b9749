"""Revit's units, ids and parameters, with what differs between its versions."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

FOOT = 0.3048
# SI units in one of Revit's, whose bases are the foot, the kilogram and the second.
CUBIC_FOOT = FOOT**3
PRESSURE = 1 / FOOT

PIPES = ("OST_PipeCurves", "OST_FlexPipeCurves")
FITTINGS = ("OST_PipeFitting",)
ACCESSORIES = ("OST_PipeAccessory",)
FIXTURES = ("OST_PlumbingFixtures",)
EQUIPMENT = ("OST_MechanicalEquipment", "OST_PlumbingEquipment")
# Where dishwashers, ice makers and electric heaters are often drawn. These count only if they have a pipe connector.
APPLIANCES = (
    "OST_SpecialityEquipment",
    "OST_FoodServiceEquipment",
    "OST_MedicalEquipment",
    "OST_ElectricalEquipment",
    "OST_Casework",
    "OST_GenericModel",
)
PIPING = PIPES + FITTINGS + ACCESSORIES + FIXTURES + EQUIPMENT + APPLIANCES


def categories(names):
    # type: (tuple[str, ...]) -> list[DB.BuiltInCategory]
    """Those that this Revit has: Plumbing Equipment came in 2023."""
    return [getattr(DB.BuiltInCategory, name) for name in names if hasattr(DB.BuiltInCategory, name)]


def number_of(element_id):
    # type: (DB.ElementId) -> int
    """An id as a plain int. It is a 64-bit `Value` from 2024, and `IntegerValue` is gone from 2026."""
    return int(getattr(element_id, "Value" if hasattr(element_id, "Value") else "IntegerValue"))


def is_set(element_id):
    # type: (DB.ElementId) -> bool
    return number_of(element_id) != -1


def instances(doc, names):
    # type: (DB.Document, tuple[str, ...]) -> list[DB.Element]
    found = []  # type: list[DB.Element]
    for category in categories(names):
        found.extend(DB.FilteredElementCollector(doc).OfCategory(category).WhereElementIsNotElementType())
    return sorted(found, key=lambda element: number_of(element.Id))


def pipes_of(doc):
    # type: (DB.Document) -> list[DB.Element]
    """Not the shapes of an imported IFC, which have only the category."""
    return [each for each in instances(doc, PIPES) if isinstance(each, DB.MEPCurve)]


def of_class(doc, kind):
    # type: (DB.Document, type) -> list
    return sorted(DB.FilteredElementCollector(doc).OfClass(kind), key=lambda element: number_of(element.Id))


def is_in(element, names):
    # type: (DB.Element, tuple[str, ...]) -> bool
    return element.Category is not None and any(
        element.Category.Id == DB.ElementId(category) for category in categories(names)
    )


def value_of(parameter):
    # type: (DB.Parameter | None) -> float | str | None
    if parameter is None or not parameter.HasValue:
        return None
    if parameter.StorageType == DB.StorageType.Double:
        return parameter.AsDouble()
    if parameter.StorageType == DB.StorageType.Integer:
        return parameter.AsInteger()
    return parameter.AsString() or None


def amount(element, which):
    # type: (DB.Element, DB.BuiltInParameter) -> float | None
    value = value_of(element.get_Parameter(which))
    return float(value) if isinstance(value, (int, float)) else None


def referred(element, which):
    # type: (DB.Element, DB.BuiltInParameter) -> DB.Element | None
    parameter = element.get_Parameter(which)
    return None if parameter is None else element.Document.GetElement(parameter.AsElementId())


def name_of(element):
    # type: (DB.Element | None) -> str
    """`Name` fails on some element types under IronPython."""
    if not isinstance(element, DB.ElementType):
        return "" if element is None else element.Name
    parameter = element.get_Parameter(DB.BuiltInParameter.SYMBOL_NAME_PARAM)
    return (parameter.AsString() or "") if parameter is not None else ""


def symbol_name(symbol):
    # type: (DB.FamilySymbol) -> str
    return "{}: {}".format(symbol.FamilyName, name_of(symbol))


def label_of(element):
    # type: (DB.Element) -> str
    """An element's family and type, as Revit's properties show them."""
    return symbol_name(element.Symbol) if isinstance(element, DB.FamilyInstance) else name_of(type_of(element))


def type_of(element):
    # type: (DB.Element) -> DB.Element | None
    return element.Document.GetElement(element.GetTypeId())


def host_of(element):
    # type: (DB.Element) -> DB.Element
    """For insulation, what it covers. For anything else, the element itself."""
    return (
        element.Document.GetElement(element.HostElementId) if isinstance(element, DB.InsulationLiningBase) else element
    )


def part_type(element):
    # type: (DB.Element) -> str
    """Of a fitting: Elbow, Tee, Transition and so on."""
    model = element.MEPModel if isinstance(element, DB.FamilyInstance) else None
    return "{}".format(model.PartType) if isinstance(model, DB.Mechanical.MechanicalFitting) else ""
