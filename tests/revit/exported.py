"""Revit's IFC export of a cold-water model, rebuilt as a fake document. Only ifcopenshell reads the file."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.guid
import numpy as np
from ifcopenshell.util.element import get_container
from ifcopenshell.util.placement import get_local_placement
from ifcopenshell.util.system import get_connected_port, get_port_element, get_ports

from ifc_plumbing.model.units import FOOT
from sample_models.generator import Building
from tests.revit.documents import Model, feet

CATEGORIES = {
    "IfcPipeFitting": "OST_PipeFitting",
    "IfcValve": "OST_PipeAccessory",
    "IfcSanitaryTerminal": "OST_PlumbingFixtures",
    "IfcTank": "OST_MechanicalEquipment",
}
PARTS = {"BEND": "Elbow", "JUNCTION": "Tee"}
# A snapshot has no predefined type, so a fixture that only this names gets a family that does.
FAMILIES = {"SHOWER": "Chuveiro"}


def rebuild(path, material, diameter_m, **habits):
    """The file is in metres, and all its pipework has one size. `model[GlobalId]` is an element's record."""
    file, model = ifcopenshell.open(path), Model(Building("export", []), "pt", **habits)
    model.content.update(title=path.stem, units="METRIC")
    levels = {
        storey: model.add("Level", name=storey.Name, elevation=storey.Elevation / FOOT)["id"]
        for storey in file.by_type("IfcBuildingStorey")
    }
    (system,) = file.by_type("IfcDistributionSystem")
    system_type = model.add("PipingSystemType", name=system.ObjectType, classification="DomesticColdWater")
    pipe_type = model.pipe_type(material)
    joined = {element: _joined_ports(element) for element in file.by_type("IfcDistributionElement")}
    joined = {element: ports for element, ports in joined.items() if ports}
    for element, ports in joined.items():
        if element.is_a("IfcPipeSegment"):
            record = model.add("Pipe", category="OST_PipeCurves", type=pipe_type["id"], diameter=diameter_m / FOOT)
            record["ports"] = [_port(port, index) for index, port in enumerate(ports)]
        else:
            record = _instance(model, element, ports, diameter_m / FOOT / 2)
        storey = get_container(element, ifc_class="IfcBuildingStorey")
        record.update(uid=f"{element.GlobalId}-revit", export_id=ifcopenshell.guid.expand(element.GlobalId))
        record.update(level=levels[storey], parameters={})
        if "box" not in record:
            record["parameters"] = {"RBS_PIPING_SYSTEM_TYPE_PARAM": system_type["id"], "RBS_SYSTEM_NAME_PARAM": "AF 1"}
        model.records[element.GlobalId] = record
    for element, ports in joined.items():
        for index, port in enumerate(ports):
            other = get_port_element(mate := get_connected_port(port))
            model.join(model[element.GlobalId], index, model[other.GlobalId], joined[other].index(mate))
    return model


def _joined_ports(element):
    return sorted(filter(get_connected_port, get_ports(element)), key=lambda port: port.Name)


def _port(port, number):
    """Revit's exporter turns the axis of a sink inward."""
    placement = get_local_placement(port.ObjectPlacement)
    facing = placement[:3, 2] * (-1 if port.FlowDirection == "SINK" else 1)
    return {"id": number, "at": feet(placement[:3, 3].tolist()), "facing": facing.tolist()}


def _instance(model, element, ports, radius):
    category, (family, name, _) = CATEGORIES[element.is_a()], element.Name.rsplit(":", 2)
    symbol = model.symbol(FAMILIES.get(element.PredefinedType, family), category, name)
    record = model.add("FamilyInstance", category=category, type=symbol["id"])
    record["ports"] = [_port(port, index + 1) for index, port in enumerate(ports)]
    if element.is_a("IfcPipeFitting"):
        record.update(part=PARTS[element.PredefinedType], radii=[radius])
    for port in record["ports"]:
        port.update({"driver": 0} if "radii" in record else {"radius": radius, "system": "DomesticColdWater"})
    if category in ("OST_PlumbingFixtures", "OST_MechanicalEquipment"):
        settings = ifcopenshell.geom.settings()
        settings.set("use-world-coords", True)
        shape = ifcopenshell.geom.create_shape(settings, element)
        points = np.reshape(shape.geometry.verts, (-1, 3))
        record["box"] = [feet(points.min(axis=0).tolist()), feet(points.max(axis=0).tolist())]
    return record
