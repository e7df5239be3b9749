"""Clicks on Import results with results that are made up here, so that a test can ask for any change."""

import json

import ifc_plumbing
from ifc_plumbing.catalog.materials import find_size, load_material
from ifc_plumbing.model.units import INCH
from sample_models.generator import Options, export

TABLES = ("pipes", "fixtures", "outlets", "devices", "findings", "assumptions", "sources", "parts")


def pipe_row(building, pipe, size_in):
    size = find_size(load_material("copper-l"), nominal_m=size_in * INCH)
    feeder = pipe
    while feeder is pipe or (feeder and feeder.kind != "pipe"):
        feeder = next((joint.a for joint in building.joints if joint.b is feeder and joint.b_connector == 0), None)
    row = dict.fromkeys(("flow_l_s", "velocity_m_s", "governed_by", "modelled_nominal", "inner_diameter_mm"))
    return row | {
        "id": pipe.global_id,
        "system": pipe.system,
        "status": "sized",
        "upstream": feeder and feeder.global_id,
        "nominal": size.nominal,
        "nominal_mm": size.nominal_m * 1000,
        "outer_diameter_mm": size.outer_m * 1000,
        "path_m": [turned(each.position) for each in pipe.connectors],
    }


def turned(point):
    """An export has coordinates of its own."""
    return [500 - point[0], 200 - point[1], point[2] + 30]


def importing(revit, building, sizes=(), devices=(), answers=()):
    """The click that gives pipes these sizes, and places these devices: (kind, pipe, point, more keys)."""
    results = {"format": 1, "basis": {"command": "size"}} | {table: [] for table in TABLES}
    results["pipes"] = [
        pipe_row(building, pipe, dict(sizes).get(pipe, pipe.size.inches)) for pipe in building.find("pipe")
    ]
    results["parts"] = [{"id": part.global_id, "kind": "valve"} for part in building.find("valve")]
    results["parts"] += [{"id": part.global_id, "kind": "device"} for part in building.find("device")]
    results["devices"] = [
        {
            "id": f"{kind}-{index}",
            "kind": kind,
            "status": "proposed",
            "at": pipe.global_id,
            "position_m": turned(at),
            **more,
        }
        for index, (kind, pipe, at, more) in enumerate(devices)
    ]
    path = revit.folder / f"results {len(list(revit.folder.glob('results*')))}.json"
    path.write_text(json.dumps(results))
    return {"button": "ImportResults", "answers": [str(path), *answers]}


def exported_run(revit, building, **options):
    """The path of the results of a real run on the building's IFC export."""
    (ifc,) = export(building, revit.folder / "export.ifc", Options(unit="ft"))
    ifc_plumbing.size(ifc, out=revit.folder / "run", formats=["json"], **options)
    return str(revit.folder / "run" / "results.json")


def start_of(pipe):
    return pipe.connectors[0].position
