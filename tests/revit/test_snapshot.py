"""The snapshot, as the extension writes it and as the engine reads it."""

import copy
import json
import math
import random
from pathlib import Path

import pytest

import ifc_plumbing
from ifc_plumbing.cli import main
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.units import FOOT, INCH
from ifc_plumbing.readers.revit import read_snapshot
from sample_models.generator import Options, block, export
from tests.revit.documents import Model, feet
from tests.revit.piping import house
from tests.support import ROOT

FORMAT_1 = ROOT / "tests" / "formats" / "1" / "snapshot.json"


def snapshot_of(revit, model, **host):
    revit.click(model, {"button": "Check", "cancel_engine": True}, **host)
    return revit.kept("snapshot.json")


def run(command, model, out, *options):
    with pytest.raises(SystemExit) as stop:
        main([command, str(model), "--out", str(out), "--formats", "json", *options])
    assert stop.value.code in (0, 1)
    return json.loads((out / "results.json").read_text(encoding="utf-8").replace("-revit", ""))


def test_the_same_building_as_ifc_gets_the_same_sizes_and_pressures(revit, tmp_path):
    building = block(3, 1)
    (ifc,) = export(building, tmp_path / "block.ifc", Options(unit="ft"))
    model = Model(building)
    ours = run("size", snapshot_of(revit, model), tmp_path / "revit", "--supply-pressure", "100 psi")
    theirs = run("size", ifc, tmp_path / "ifc", "--supply-pressure", "100 psi")

    def column(results, table, key, *names):
        return {tuple(row[name] for name in names): row[key] for row in results[table]}

    assert len(ours["pipes"]) == len(building.find("pipe"))
    assert column(ours, "pipes", "nominal", "id") == column(theirs, "pipes", "nominal", "id")
    assert column(ours, "devices", "setting_kpa", "id") == column(theirs, "devices", "setting_kpa", "id")
    for key in ("residual_kpa", "static_kpa"):
        expected = column(theirs, "outlets", key, "fixture", "system")
        assert column(ours, "outlets", key, "fixture", "system") == pytest.approx(expected, abs=0.01)

    # And the results of the IFC find their way back, and the model bears them out.
    (imported,) = revit.click(model, {"button": "ImportResults", "answers": [str(tmp_path / "ifc" / "results.json")]})
    sizes = {pipe.global_id: imported.record(model[pipe])["diameter"] * FOOT * 1000 for pipe in building.find("pipe")}
    assert sizes == pytest.approx({row["id"]: row["nominal_mm"] for row in theirs["pipes"]})
    assert (imported.questions, len(imported.devices("prv"))) == ([], 1)


def test_neither_the_python_nor_the_order_of_connectors_changes_it(revit):
    path = snapshot_of(revit, Model(house(), "es", seed=1))
    first = json.loads(path.read_text(encoding="utf-8"))
    path.unlink()
    assert json.loads(snapshot_of(revit, Model(house(), "es", seed=2), python=2).read_text(encoding="utf-8")) == first


@pytest.mark.parametrize("connectors", [True, False])
def test_linked_fixtures_are_placed_by_their_link_and_joined_by_distance(revit, tmp_path, connectors):
    building = house()
    (lavatory,) = building.find("lavatory")
    building.disconnect(lavatory)
    model, linked = Model(building), Model(building)
    model[lavatory]["demolished"] = 3
    record = linked[lavatory]
    record["parameters"]["RBS_PIPE_CWFU_PARAM"] = 3.0
    # The link is turned by half a turn and shifted, so its own coordinates are these.
    for port in record["ports"][:-1]:
        port["at"] = [10 - port["at"][0], 20 - port["at"][1], port["at"][2] - 5]
        port["facing"] = [-port["facing"][0], -port["facing"][1], port["facing"][2]]
    record["box"] = [[10 - x, 20 - y, z - 5] for x, y, z in record["box"]]
    linked.elements[:] = [each for each in linked.elements if "ports" not in each or each is record]
    if not connectors:
        del record["ports"]
    model.add("RevitLinkInstance", name="Arquitectura.rvt", document=linked.content, shift=[10, 20, 5], angle=math.pi)
    model.add("RevitLinkInstance", name="Cocina.rvt", document=None)
    results = run("analyze", snapshot_of(revit, model), tmp_path / "out")
    (row,) = (row for row in results["fixtures"] if row["kind"] == "lavatory")
    assert (row["connected"], row["cold_load"], "/" in row["id"]) == (True, 3, True)
    assert "Cocina.rvt" in next(each["message"] for each in results["findings"] if each["rule"] == "unloaded-link")


def test_no_fixture_is_counted_twice(revit):
    building = house()
    model = Model(building)
    lavatory = model[building.find("lavatory")[0]]
    model.add("FamilyInstance", category="OST_PlumbingFixtures", type=lavatory["type"], nested_in=lavatory["id"])
    model.add("RevitLinkInstance", name="Arquitectura.rvt", document=Model(building).content, shift=[0, 0, 0], angle=0)
    network = read_snapshot(snapshot_of(revit, model))
    assert [element.kind for element in network.elements].count("fixture") == 2
    assert [(flag.rule, len(flag.elements)) for flag in Network.as_stated(network).notes.flags] == [
        ("linked-doubles", 2)
    ]


def test_a_fixture_counts_inside_casework_and_in_another_category(revit, tmp_path):
    building = house()
    model = Model(building)
    lavatory, washer = (model[building.find(kind)[0]] for kind in ("lavatory", "clothes-washer"))
    washer["category"] = "OST_SpecialityEquipment"
    vanity = model.add("FamilyInstance", category="OST_Casework", type=model.symbol("Vanity", "OST_Casework")["id"])
    lavatory["nested_in"] = vanity["id"]
    del model[building.find("pipe")[5]]["ports"][1]["mate"], lavatory["ports"]
    results = run("analyze", snapshot_of(revit, model), tmp_path / "out")
    assert len(results["fixtures"]) == 2
    assert {outlet["fixture"] + "-revit" for outlet in results["outlets"]} == {lavatory["uid"], washer["uid"]}


def test_imported_shapes_have_a_category_but_no_type_and_no_connectors(revit):
    model = Model(house())
    pipe = model.add("Element", category="OST_PipeCurves", name="Tubería")
    model.add("Element", category="OST_PlumbingFixtures", name="Inodoro", box=[[50, 0, 0], [52, 2, 2]])
    network = read_snapshot(snapshot_of(revit, model, python=2))
    assert "Inodoro" in [element.name for element in network.elements if element.kind == "fixture"]
    assert [flag.elements for flag in Network.as_stated(network).notes.flags] == [[pipe["uid"]]]


def test_a_pipe_that_has_not_the_segment_of_its_type_keeps_its_own_size_and_bore(revit):
    """A pipe keeps its segment when the routing preferences are changed."""
    building = house()
    model = Model(building)
    old = model[building.find("pipe")[1]]
    old["segment"] = model.segment("copper-k")["id"]
    pipes = {each.id: each.pipe for each in read_snapshot(snapshot_of(revit, model)).elements if each.pipe}
    assert [uid for uid, pipe in pipes.items() if pipe.locked] == [old["uid"]]
    assert pipes[old["uid"]].size.inner_m == pytest.approx(1.959 * INCH)


def test_plant_is_recognised_in_whichever_category_it_is_drawn(revit, tmp_path):
    building = block(1, 1, fixtures=("lavatory",))
    model = Model(building)
    model[building.find("heater")[0]]["category"] = "OST_PlumbingFixtures"
    model[building.find("meter")[0]]["category"] = "OST_PlumbingEquipment"
    results = run("analyze", snapshot_of(revit, model), tmp_path / "out")
    assert {device["kind"] for device in results["devices"]} == {"heater", "meter"}
    assert sorted(outlet["system"] for outlet in results["outlets"]) == ["cold", "hot"]


def test_taps_insulation_and_what_is_not_in_the_finished_building(revit):
    building = house()
    model = Model(building)
    main, _, _, riser, *_ = (model[pipe] for pipe in building.find("pipe"))
    main["parameters"]["RBS_REFERENCE_INSULATION_THICKNESS"] = 0.02 / FOOT
    main["insulation"] = model.add("InsulationLiningBase", ports=[{"id": 0}])["id"]
    main["ports"].append({"id": 7, "kind": "Curve", "at": feet((1.5, 0, 0.5))})
    port = {"id": 1, "at": feet((1.5, 0.02, 0.5)), "facing": [0, -1, 0], "radius": 0.02}
    symbol = model.symbol("Toma", "OST_PipeFitting")["id"]
    tap = model.add("FamilyInstance", category="OST_PipeFitting", part="SpudPerpendicular", type=symbol, ports=[port])
    model.join(main, 2, tap, 0)
    model[building.find("lavatory")[0]]["demolished"] = 3
    model[building.find("clothes-washer")[0]]["primary"] = False
    riser.update({"class": "FlexPipe", "category": "OST_FlexPipeCurves"})
    duct = model.add("Element", category="OST_FabricationPipework")
    network = read_snapshot(snapshot_of(revit, model))
    elements = {element.id: element for element in network.elements}
    assert elements[main["uid"]].ends[2].station_m == pytest.approx(1.5)
    assert elements[main["uid"]].pipe.insulation_m == pytest.approx(0.02)
    assert (elements[riser["uid"]].pipe.locked, elements[main["uid"]].pipe.locked) == (True, False)
    assert not [element for element in network.elements if element.kind == "fixture"]
    assert len(network.joints) == len(building.joints) + 1 - 2
    assert [flag.elements for flag in Network.as_stated(network).notes.flags] == [[duct["uid"]]]


@pytest.fixture
def content():
    return json.loads(FORMAT_1.read_text(encoding="utf-8"))


def read(content, tmp_path):
    path = tmp_path / "model.json"
    path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    return read_snapshot(path)


@pytest.mark.parametrize("command", ["inspect", "init", "analyze", "audit", "schedule"])
def test_a_snapshot_is_a_model_for_every_command(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mi módelo.json").write_bytes(FORMAT_1.read_bytes())
    with pytest.raises(SystemExit, match="0"):
        main([command, "mi módelo.json", *([] if command in ("inspect", "init") else ["--formats", "json"])])
    assert ("plumbing.toml" if command == "init" else "Errors: 0.") in capsys.readouterr().out


def test_format_1_still_opens_with_its_devices(tmp_path):
    results = run("size", FORMAT_1, tmp_path, "--supply-pressure", "100 psi")
    assert {(device["kind"], device["status"]) for device in results["devices"]} >= {("prv", "existing")}
    assert len(results["outlets"]) == 2


@pytest.mark.parametrize(
    ("name", "nominal_mm", "outer_mm", "inner_mm", "key", "text", "bore_class_in", "assumed"),
    [
        ("Copper - K", 19.05, 22.225, 18.923, "copper-k", '3/4"', 0.75, False),
        ("Cobre - B", 20, 22.225, 19.939, "copper-l", "20 mm", 0.75, False),
        ("PVC Marrom Soldável", 25, 25, 21.6, "pvc-metric", "25 mm", 0.75, False),
        ("CPVC - Schedule 80", 25.4, 33.4, 24.3, "cpvc-80", '1"', 1, False),
        ("Estándar", 32, 32, 23.2, "ppr", "32 mm", 1, True),
    ],
)
def test_a_pipe_type_takes_after_the_nearest_material(
    content, tmp_path, name, nominal_mm, outer_mm, inner_mm, key, text, bore_class_in, assumed
):
    size = {"nominal_m": nominal_mm / 1000, "outer_m": outer_mm / 1000, "inner_m": inner_mm / 1000}
    content["pipe_types"][0].update(name="Standard", sizes=[size])
    for row in content["elements"]:
        row.get("pipe", {}).update(size, material=name)
    network = read(content, tmp_path)
    pipe = network.elements[0].pipe
    assert (pipe.material.key, pipe.material.sizes, pipe.size.nominal) == (key, (pipe.size,), text)
    assert (pipe.size.inner_m, pipe.size.bore_class_m) == pytest.approx((inner_mm / 1000, bore_class_in * INCH))
    assert bool(Network.as_stated(network).notes.assumed) == assumed


def device_of(content):
    return next(row["device"] for row in content["elements"] if row.get("device"))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda content: content.update(ifc_plumbing_snapshot=2), "has format 2"),
        (lambda content: content.pop("ifc_plumbing_snapshot"), "not a snapshot"),
        (lambda content: content.pop("joints"), "damaged.*joints"),
        (lambda content: content["elements"].pop(0), "damaged.*a joint names"),
        (lambda content: content["pipe_types"].clear(), "damaged.*lacks"),
        (lambda content: content["elements"][0]["ends"].pop(), "damaged.*two ends"),
        (lambda content: content["elements"][0]["pipe"].update(length_m=-1), r"damaged.*elements\[0\].pipe.length_m"),
        (lambda content: device_of(content).update(kind="gadget"), "gadget.*Use one of prv"),
        (lambda content: device_of(content).update(curve="0 40; much"), "pairs of L/s and metres"),
    ],
)
def test_a_bad_snapshot_is_refused_by_name(content, tmp_path, spoil, said):
    spoil(content)
    with pytest.raises(PlumbingError, match=rf"model\.json.*{said}"):
        read(content, tmp_path)


def test_a_snapshot_that_is_cut_short(content, tmp_path):
    with pytest.raises(PlumbingError, match="damaged"):
        read(json.dumps(content)[:900], tmp_path)


def test_any_one_value_spoilt_gives_a_result_or_a_refusal(content, tmp_path):
    dice, outcomes = random.Random(5), set()
    for _ in range(80):
        holder = spoilt = copy.deepcopy(content)
        key = dice.choice(["elements"] * 5 + ["pipe_types", "joints", "levels"])
        while holder[key] and isinstance(holder[key], dict | list) and dice.random() < 0.95:
            holder = holder[key]
            key = dice.choice(sorted(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = dice.choice([None, 0, 1e-4, 15, 1e300, "", [], True])
        (tmp_path / "model.json").write_text(json.dumps(spoilt))
        try:
            outlets = ifc_plumbing.size(tmp_path / "model.json").outlets
            assert all(outlet.residual_kpa is None or math.isfinite(outlet.residual_kpa) for outlet in outlets)
            outcomes.add("result")
        except PlumbingError:
            outcomes.add("refusal")
    assert outcomes == {"result", "refusal"}
