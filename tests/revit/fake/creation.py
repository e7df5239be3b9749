"""New fittings and instances."""

from __future__ import absolute_import, division, unicode_literals

import copy

from .connectors import link, port_of, radius_of, spare_groups
from .geometry import SHORTEST, XYZ, Line
from .piping import GROUPS, RoutingPreferenceManager, lay, line_of
from .session import refuse

# As measured at DN 50 in Revit 2027: a transition's length, and a fitting's centre to its end, in diameters.
TRANSITION = 0.016 / 0.3048
TAKE_UP = {"Elbow": 33 / 50, "Tee": 40 / 50}


def _trim(doc, key, length):
    """Shorten a pipe at one end, and return where the end now is."""
    record = doc.reshape(key[0])
    refuse("diameter" not in record, "The connector must belong to a pipe")
    points = list(line_of(record).points)
    refuse(points[0].DistanceTo(points[1]) < length + SHORTEST, "There is not enough room to place the fitting")
    points[key[1]] = points[key[1]].Subtract(XYZ(*port_of(record, key[1])["facing"]).Multiply(length))
    lay(record, Line(*points))
    return points[key[1]]


def _fitting(doc, part, keys, drivers):
    """A fitting whose connectors meet those given."""
    records = [doc.read(number) for number, _ in keys]
    ports = [port_of(record, key[1]) for record, key in zip(records, keys)]
    refuse(any("mate" in port for port in ports), "The connector is already connected")
    radii = [radius_of(doc, record, port) for record, port in zip(records, ports)]
    rules = RoutingPreferenceManager(doc.read(records[0]["type"])).rules(GROUPS[part])
    symbol = next((symbol for symbol, low, high in rules if low <= 2 * max(radii) <= high), None)
    refuse(symbol is None, "The routing preferences have no such fitting")
    new = {
        "class": "FamilyInstance",
        "category": "OST_PipeFitting",
        "part": part,
        "type": symbol,
        "level": records[0]["level"],
        "parameters": {"RBS_PIPING_SYSTEM_TYPE_PARAM": records[0]["parameters"]["RBS_PIPING_SYSTEM_TYPE_PARAM"]},
        "radii": radii[: max(drivers) + 1],
        "ports": [
            {"id": index + 1, "at": port["at"], "facing": XYZ(*port["facing"]).Negate().parts, "driver": driver}
            for index, (port, driver) in enumerate(zip(ports, drivers))
        ],
    }
    fitting = doc.add(dict(new, **doc.read(symbol).get("new_fitting", {})))
    for index, key in enumerate(keys):
        link(doc, (fitting.number, index + 1), key)
    return fitting


def new_transition(doc, pipe_end, other_end):
    _trim(doc, pipe_end, TRANSITION)
    return _fitting(doc, "Transition", [pipe_end, other_end], [0, 1])


class Creation(object):
    """Autodesk.Revit.Creation.Document."""

    def __init__(self, doc):
        self.doc = doc

    def NewTransitionFitting(self, first, second):
        self.doc.change("NewTransitionFitting")
        spare_groups(self.doc, first.key, second.key)
        return new_transition(self.doc, first.key, second.key)

    def NewElbowFitting(self, first, second):
        return self.junction("Elbow", [first, second])

    def NewTeeFitting(self, first, second, branch):
        angle = branch.CoordinateSystem.BasisZ.DotProduct(first.CoordinateSystem.BasisZ)
        refuse(abs(angle) > 1e-6, "The branch must be square to the run")
        return self.junction("Tee", [first, second, branch])

    def junction(self, part, connectors):
        refuse(any(each.Origin.DistanceTo(connectors[0].Origin) > 1e-6 for each in connectors), "The pipes do not meet")
        reach = 2 * connectors[0].Radius * TAKE_UP[part]
        self.doc.change("New" + part + "Fitting")
        for connector in connectors:
            _trim(self.doc, connector.key, reach)
        return _fitting(self.doc, part, [connector.key for connector in connectors], [0] * len(connectors))

    def NewFamilyInstance(self, *arguments):
        on_level = isinstance(arguments[0], XYZ)
        symbol = arguments[1 if on_level else 3]
        refuse(not symbol.IsActive, "The symbol is not active")
        placed = symbol.Family.FamilyPlacementType.name
        refuse(placed != ("OneLevelBased" if on_level else "WorkPlaneBased"), "The family cannot be placed that way")
        record = copy.deepcopy(symbol.record["instance"])
        record.update({"class": "FamilyInstance", "category": symbol.record["category"], "type": symbol.number})
        (_stand_on_level if on_level else _lay_on_plane)(record, *arguments[:3])
        return self.doc.add(record, "NewFamilyInstance")


def _stand_on_level(record, point, symbol, level):
    """The height is taken as an offset from the level."""
    record["level"] = level.number
    for port in record["ports"]:
        port["at"] = XYZ(*port["at"]).Add(point).Add(XYZ(0, 0, level.ProjectElevation)).parts


def _lay_on_plane(record, plane, point, along):
    normal = XYZ(*plane["normal"])
    refuse(abs(point.Subtract(XYZ(*plane["origin"])).DotProduct(normal)) > 1e-6, "The point is not on the plane")
    refuse(abs(along.DotProduct(normal)) > 1e-6, "The direction is not in the plane")

    def turned(parts):
        x, y, z = parts
        return along.Multiply(x).Add(normal.CrossProduct(along).Multiply(y)).Add(normal.Multiply(z))

    record["plane"] = plane["id"]
    for port in record["ports"]:
        port.update(at=turned(port["at"]).Add(point).parts, facing=turned(port["facing"]).parts)
