"""One building gives one answer, however it is exported."""

import re
from collections import Counter

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import ifc_plumbing
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.overrides import SystemOverride
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.topology import interpret
from ifc_plumbing.topology.joining import join_ends
from sample_models.generator import Options, block, export, mixed_supply
from tests.support import shared


def figures(results):
    """Every load, size and pressure, by what it belongs to."""
    found = {}
    for pipe in results.pipes:
        for key in ("system", "status", "upstream", "length_m", "load", "flow_l_s", "nominal", "head_loss_m"):
            found[pipe.id, key] = getattr(pipe, key)
    for outlet in results.outlets:
        for key in ("pipe", "elevation_m", "static_kpa", "residual_kpa"):
            found[outlet.fixture, outlet.system, key] = getattr(outlet, key)
    found |= {(fixture.id, "kind"): (fixture.kind, fixture.connected) for fixture in results.fixtures}
    return found | {(source.id, "source"): source.flow_l_s for source in results.sources}


def assert_same(results, expected):
    found = figures(results)
    assert found.keys() == expected.keys()
    assert {key: value for key, value in found.items() if value != pytest.approx(expected[key], abs=2e-3)} == {}


def without(text, classes):
    return re.sub(rf"(?m)^#\d+= ?IFC(?:{classes})\(.*\n", "", text)


PORTS = "DISTRIBUTIONPORT|RELCONNECTSPORTS|RELCONNECTSPORTTOELEMENT|RELNESTS"
FIXTURES = "SANITARYTERMINAL"
EXPORTS = {
    "house without ports": ("revit-house-pt", [PORTS]),
    "house without ports or system": ("revit-house-pt", [f"{PORTS}|DISTRIBUTIONSYSTEM|RELASSIGNSTOGROUP"]),
    "house without its system": ("revit-house-pt", ["DISTRIBUTIONSYSTEM|RELASSIGNSTOGROUP"]),
    "house with its fixtures apart": (
        "revit-house-pt",
        [FIXTURES, f"{PORTS}|PIPESEGMENT|PIPEFITTING|VALVE|TANK|FLOWTERMINAL"],
    ),
    "house, portless and apart": (
        "revit-house-pt",
        [f"{PORTS}|{FIXTURES}", f"{PORTS}|PIPESEGMENT|PIPEFITTING|VALVE|TANK"],
    ),
    "house with ports that are not connected": ("revit-house-pt", ["RELCONNECTSPORTS"]),
    "heater without ports": ("revit-heater-de", [PORTS]),
    "heater with ports that are not connected": ("revit-heater-de", ["RELCONNECTSPORTS"]),
}


@pytest.mark.parametrize("case", EXPORTS)
def test_a_real_model_with_parts_of_its_export_removed(tmp_path, case):
    name, removals = EXPORTS[case]
    original = shared(f"models/{name}.ifc")
    paths = [tmp_path / f"{index}.ifc" for index in range(len(removals))]
    for path, classes in zip(paths, removals, strict=True):
        path.write_text(without(original.read_text("latin-1"), classes), "latin-1")
    expected = figures(ifc_plumbing.size(original, supply_pressure="60 psi"))
    assert_same(ifc_plumbing.size(paths, supply_pressure="60 psi"), expected)


FAR = {"rotation_deg": 31, "offset_m": (7e6, 5e5, 0)}
VARIANTS = [
    Options(schema="IFC2X3", unit="mm", language="de"),
    Options(schema="IFC4X3", unit="ft", language="fr", geometry="swept-disk"),
    Options(unit="cm", language="pt", ports=False, shuffle=1),
    Options(unit="in", language="it", ports=False, geometry="mesh"),
    Options(schema="IFC2X3", language="nl", ports=False, geometry="mesh", **FAR),
    Options(language="sv", fixtures_apart=True, **FAR),
    Options(schema="IFC4X3", language="es", ports=False, systems=False, fixtures_apart=True, walls=20, **FAR),
]


@pytest.fixture(scope="module", params=["block", "tanks and a pump"])
def building(request, tmp_path_factory):
    built = block(2, 1, backflow=True, arrestors=True) if request.param == "block" else mixed_supply()
    paths = export(built, tmp_path_factory.mktemp("plain") / "plain.ifc", Options())
    return built, figures(ifc_plumbing.size(paths, supply_pressure="60 psi"))


@pytest.mark.parametrize("options", VARIANTS, ids=lambda options: options.language)
def test_a_generated_building_in_each_schema_unit_language_and_geometry(building, tmp_path, options):
    built, expected = building
    assert_same(ifc_plumbing.size(export(built, tmp_path / "variant.ifc", options), supply_pressure="60 psi"), expected)


def as_cold_water(path):
    return interpret(read_models([path]), Settings(system=(SystemOverride(name="*", kind="cold"),)))


def pairs(network):
    return Counter(frozenset(network.elements[at].id for at in (joint.a, joint.b)) for joint in network.joints)


@pytest.mark.parametrize("name", ["revit-house-pt", "revit-heater-de"])
def test_geometry_finds_the_joints_of_revits_ports_and_no_other(tmp_path, name):
    original, path = shared(f"models/{name}.ifc"), tmp_path / "portless.ifc"
    path.write_text(without(original.read_text("latin-1"), PORTS), "latin-1")
    network = Network.as_stated(read_models([path]))
    join_ends(network, Settings())
    assert pairs(network) == pairs(read_models([original]))


def test_luartx_without_ports_has_the_joints_of_its_twin():
    twin = read_models([shared("models/luartx-heating.ifc")])
    assert (pairs(as_cold_water(shared("models/luartx-heating-no-ports.ifc"))), len(twin.joints)) == (pairs(twin), 228)


def test_ddscad_is_one_network_with_its_ports_and_without(tmp_path):
    network = as_cold_water(shared("models/ddscad-heating-2x3.ifc"))
    path = tmp_path / "portless.ifc"
    path.write_text(without(shared("models/ddscad-heating-2x3.ifc").read_text("latin-1"), PORTS), "latin-1")
    assert pairs(network) == pairs(as_cold_water(path))
    a, b = np.array([(joint.a, joint.b) for joint in network.joints]).T
    assert connected_components(coo_array((a + 1, (a, b)), (len(network.elements),) * 2), directed=False)[0] == 1
