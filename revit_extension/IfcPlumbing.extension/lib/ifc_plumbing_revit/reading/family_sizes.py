"""What sets the size of a family's connectors: a parameter of the instance, or one of the type."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.reading import ends

# A connector's parameters, and the diameters in one of each.
MEASURES = ((DB.BuiltInParameter.CONNECTOR_RADIUS, 2.0), (DB.BuiltInParameter.CONNECTOR_DIAMETER, 1.0))


def _drivers(end):
    # type: (DB.Connector) -> list[tuple[int, float]]
    """The ids of the family parameters that a connector's size is tied to, each with the diameters in one of it."""
    info = end.GetMEPConnectorInfo()
    if not isinstance(info, DB.MEPFamilyConnectorInfo):
        return []
    tied = [(info.GetAssociateFamilyParameterId(DB.ElementId(which)), factor) for which, factor in MEASURES]
    return [(api.number_of(driver), factor) for driver, factor in tied if api.is_set(driver)]


def writable_driver(end):
    # type: (DB.Connector) -> tuple[DB.Parameter, float] | None
    for number, factor in _drivers(end):
        for parameter in end.Owner.Parameters:
            if api.number_of(parameter.Id) == number and not parameter.IsReadOnly:
                return parameter, factor
    return None


def instance_driver(end):
    # type: (DB.Connector) -> int | None
    """The id of the instance parameter through which a connector can be resized."""
    driver = writable_driver(end)
    return None if driver is None else api.number_of(driver[0].Id)


def fixed_diameter(device):
    # type: (DB.Element) -> float | None
    """The size of a device whose type sets it. One that takes the size of its pipe has none."""
    tips = [tip for tip in ends.tips_of(device) if ends.diameter_of(tip)]
    is_fixed = tips and all(instance_driver(tip) is None for tip in tips)
    return 2 * max(tip.Radius for tip in tips) if is_fixed else None


def _figures_of(symbol):
    # type: (DB.Element) -> dict[int, float]
    doubles = [each for each in symbol.Parameters if each.StorageType == DB.StorageType.Double]
    return {api.number_of(each.Id): each.AsDouble() for each in doubles}


def _type_driver(end, figures):
    # type: (DB.Connector, dict[int, float]) -> tuple[int, float] | None
    """The type's parameter that sizes a connector. Where a formula stands between them, it is known by its value."""
    tied = _drivers(end)
    alike = [(number, factor) for number in sorted(figures) for _, factor in MEASURES] if tied else []
    fitting = [each for each in tied + alike if ends.same_size(figures.get(each[0], 0) * each[1], 2 * end.Radius)]
    return fitting[0] if fitting else None


class Siblings(object):
    """The types of a family with the sizes that they give, read without changing anything."""

    def __init__(self):
        # type: () -> None
        self.known = {}  # type: dict[int, list[tuple[DB.FamilySymbol, dict[int, float]]]]

    def of(self, instance):
        # type: (DB.FamilyInstance) -> list[tuple[DB.FamilySymbol, dict[int, float]]]
        """Each type of an instance's family, and the diameter of each connector that the type sizes."""
        number = api.number_of(instance.GetTypeId())
        if number not in self.known:
            own = _figures_of(instance.Symbol)
            tips = [tip for tip in ends.tips_of(instance) if ends.diameter_of(tip) and instance_driver(tip) is None]
            drivers = [(int(tip.Id), _type_driver(tip, own)) for tip in tips]
            self.known[number] = []
            for symbol_id in sorted(instance.Symbol.Family.GetFamilySymbolIds(), key=api.number_of):
                symbol = instance.Document.GetElement(symbol_id)
                assert isinstance(symbol, DB.FamilySymbol)
                figures = _figures_of(symbol)
                sizes = {end: figures[by[0]] * by[1] for end, by in drivers if by and figures.get(by[0])}
                self.known[number].append((symbol, sizes))
        return self.known[number]
