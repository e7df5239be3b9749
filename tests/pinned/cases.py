"""The runs whose figures are pinned."""

import json
from functools import cache
from pathlib import Path

import ifc_plumbing
from tests.loops.epanet import example
from tests.support import SAMPLES, shared

HERE = Path(__file__).parent
APARTMENTS, MIXED, TOWER = "apartments.ifc", "mixed-supply.ifc", "tower.ifc"

# name: (command, model, options). A sample takes its own project file, unless it names one in projects/.
CASES = {
    "apartments": ("size", APARTMENTS, {}),
    "apartments-audit": ("audit", APARTMENTS, {}),
    "apartments-upc-table": ("size", APARTMENTS, {"code": "upc", "method": "code-table", "supply_pressure": "110 psi"}),
    "apartments-wdc-pex": ("size", APARTMENTS, {"code": "upc-wdc", "method": "velocity", "material": "pex"}),
    "apartments-least-cost": ("size", APARTMENTS, {"method": "least-cost", "prices": SAMPLES / "prices.csv"}),
    "apartments-din": ("size", APARTMENTS, {"code": "din-1988-300", "equipment": False}),
    "apartments-npc": ("size", APARTMENTS, {"code": "npc", "supply_pressure": "35 psi"}),
    "apartments-roof-tank": ("size", APARTMENTS, {"project": "roof-tank.toml"}),
    "apartments-scenarios": ("size", APARTMENTS, {"project": "scenarios.toml"}),
    "mixed-supply": ("size", MIXED, {}),
    "mixed-supply-audit": ("audit", MIXED, {}),
    "mixed-supply-is-010": ("size", MIXED, {"code": "is-010", "method": "velocity"}),
    "mixed-supply-cte": ("size", MIXED, {"code": "cte-hs4"}),
    "mixed-supply-en-806": ("size", MIXED, {"code": "en-806-3"}),
    "tower": ("size", TOWER, {}),
    "tower-audit": ("audit", TOWER, {}),
    "tower-upc-mixed": ("size", TOWER, {"project": "mixed.toml"}),
    "altoqi-office": ("size", "altoqi-office.ifczip", {"code": "nbr-5626"}),
    "altoqi-pharmacy": ("size", "altoqi-pharmacy.ifczip", {}),
    "altoqi-pharmacy-audit": ("audit", "altoqi-pharmacy.ifczip", {"code": "nbr-5626"}),
    "bonsai-hot-water": ("size", "bonsai-hot-water.ifc", {}),
    "revit-flat": ("size", "revit-flat-2x3.ifc", {}),
    "revit-heater": ("size", "revit-heater-de.ifc", {"code": "din-1988-300"}),
    "revit-house": ("size", "revit-house-pt.ifc", {}),
    "revit-house-analyze": ("analyze", "revit-house-pt.ifc", {"code": "nbr-5626"}),
    "revit-washrooms": ("size", "revit-washrooms.ifczip", {}),
    "net1-fire": ("size", "Net1.inp", {"project": "fire.toml"}),
    "net3-audit": ("audit", "Net3.inp", {}),
}


@cache
def _read(model):
    if model.endswith(".inp"):
        return ifc_plumbing.read(example(Path(model).stem))
    return ifc_plumbing.read(SAMPLES / model if model in (APARTMENTS, MIXED, TOWER) else shared(f"models/{model}"))


def run(name, folder):
    """The results.json of a case."""
    command, model, options = CASES[name]
    if "project" in options:
        options = options | {"project": HERE / "projects" / options["project"]}
    elif model in (APARTMENTS, MIXED, TOWER):
        options = options | {"project": (SAMPLES / model).with_suffix(".toml")}
    getattr(ifc_plumbing, command)(_read(model), out=folder, formats="json", **options)
    return json.loads(Path(folder, "results.json").read_text(encoding="utf-8"))


def pin_file(name):
    return HERE / "pins" / f"{name}.json"


def pinned(name):
    return json.loads(pin_file(name).read_text(encoding="utf-8"))
