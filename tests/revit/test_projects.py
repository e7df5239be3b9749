"""What real projects have: worksharing, groups, phases, insulation, and families on work planes."""

import json

import pytest

from sample_models.generator import block
from tests.revit.conftest import setting
from tests.revit.documents import PARAMETERS, Model
from tests.revit.families import own_valve
from tests.revit.imports import importing, start_of
from tests.revit.piping import flaws, house, inches

SUPPLY = setting("Supply pressure", "60 psi")


def workshared(building):
    model = Model(building)
    model.content["workshared"] = True
    return model


def test_nothing_is_borrowed_before_the_user_agrees(revit):
    building = block(3, 2)
    model = workshared(building)
    one_pipe = {"button": "Size", "selection": [model[building.find("pipe")[5]]["id"]]}
    clicks = [
        one_pipe | {"answers": ["The selected", False]},
        {"button": "Size", "answers": [None]},
        {"button": "Size", "answers": [[], False]},
        {"button": "Schedules", "answers": [False]},
    ]
    for outcome in revit.click(model, *clicks):
        assert (outcome.said.startswith("Cancelled"), outcome.borrowed) == (True, [])


def test_one_pipe_without_the_other_figures_borrows_itself_and_its_neighbours(revit):
    building = house()
    model = workshared(building)
    pipe = model[building.find("pipe")[5]]
    click = {"button": "Size", "selection": [pipe["id"]], "answers": ["The selected", ["Also write"]]}
    _, sized = revit.click(model, SUPPLY, click)
    tee = model[building.find("tee")[0]]
    beside = {port["mate"][0] for record in (pipe, tee) for port in record["ports"]}
    assert {pipe["id"]} < set(sized.borrowed) <= beside
    assert [each["id"] for each in sized.elements if "shared" in each] == [pipe["id"]]
    assert "missing or out of date: 9" in sized.said


def test_a_fitting_that_someone_else_owns_costs_no_other_pipe(revit):
    building = house()
    model = workshared(building)
    model[building.find("ball")[0]]["borrowed"] = "unknown"
    _, sized = revit.click(model, SUPPLY, "Size")
    assert [inches(sized.record(model[pipe])) == 2 for pipe in building.find("pipe")] == [True] * 3 + [False] * 4
    assert sized.questions == []


def test_grouped_fixtures_hold_no_pipe_and_get_their_figures(revit):
    building = block(3, 1)
    free, grouped = Model(building), Model(building)
    fixtures = building.find("fixture")
    for fixture in fixtures:
        grouped[fixture]["group"] = 7
    _, theirs = revit.click(free, SUPPLY, "Size")
    _, ours, again = revit.click(grouped, SUPPLY, "Size", "Size", python=2)
    for pipe in building.find("pipe"):
        assert inches(ours.record(grouped[pipe])) == inches(theirs.record(free[pipe]))
    for fixture in fixtures:
        expected = {name: value for name, value in theirs.record(free[fixture])["shared"].items() if "Load" not in name}
        assert ours.record(grouped[fixture])["shared"] == expected
    assert (len(ours.devices("arrestor")), "Errors: 0." in ours.said, ours.questions) == (9, True, [])
    assert "does not let a load or a head loss vary" in ours.printed
    assert (again.undo, again.questions) == ([], [])


def test_a_grouped_fitting_keeps_its_size_and_its_free_pipes_do_not(revit):
    building = house()
    model = Model(building)
    elbow = model[building.find("elbow")[0]]
    elbow["group"] = 7
    down, up = (importing(revit, building, dict.fromkeys(building.find("pipe"), size)) for size in (1, 2))
    small, large = revit.click(model, down, up)
    assert ({inches(pipe) for pipe in small.having(category="OST_PipeCurves")}, small.setbacks) == ({1}, [])
    assert (small.record(elbow)["radii"], large.having(part="Transition")) == (elbow["radii"], [])


def test_pipes_of_an_earlier_phase_are_checked_and_resized_only_on_request(revit):
    building = house()
    model = Model(building)
    existing, _ = (model.add("Phase", name=name) for name in ("Existing", "New Construction"))
    pipes = [model[pipe] for pipe in building.find("pipe")]
    elbow = model[building.find("elbow")[0]]
    for record in (*pipes[:3], elbow):
        record["phase"] = existing["id"]
    _, kept, _, resized = revit.click(model, SUPPLY, "Size", setting("earlier phases", "Resize"), "Size")
    assert [inches(kept.record(pipe)) == 2 for pipe in pipes] == [True] * 3 + [False] * 4
    assert [kept.record(pipe)["ports"][1]["at"] for pipe in pipes[:3]] == [pipe["ports"][1]["at"] for pipe in pipes[:3]]
    assert kept.record(elbow)["radii"] == elbow["radii"]
    assert kept.record(pipes[0])["shared"]["IfcPlumbing_Velocity"] > 0
    assert "earlier phase, checked but not resized: 3" in kept.said
    assert max(inches(resized.record(pipe)) for pipe in pipes) < 2


@pytest.mark.parametrize("break_gives_end", [0, 1])
def test_new_elements_take_the_workset_phase_and_insulation_of_their_pipe(revit, break_gives_end):
    building = house()
    model = Model(building, break_gives_end=break_gives_end)
    model.content["workshared"] = True
    existing, _ = (model.add("Phase", name=name) for name in ("Existing", "New Construction"))
    main, last = building.find("pipe")[0], building.find("pipe")[-1]
    model[last].update(workset=5, phase=existing["id"])
    fields = {"category": "OST_PipeInsulations", "type": 77, "thickness": 0.08, "ports": [{"id": 0}]}
    lagging = model.add("PipeInsulation", host=model[last]["id"], workset=6, phase=existing["id"], **fields)
    model[last]["insulation"] = lagging["id"]
    devices = [("prv", last, start_of(last), {}), ("arrestor", last, start_of(last), {})]
    click = importing(revit, building, {main: 1, last: 1}, devices)
    _, done = revit.click(model, setting("earlier phases", "Resize"), click, python=2)
    old = {record["id"] for record in model.elements}
    new = [each for each in done.elements if each["id"] not in old and "ports" in each and "host" not in each]
    upstairs = [each for each in new if each["ports"][0]["at"][2] > 5]
    assert len(upstairs) == 8  # two devices, two pieces of pipe, a tee, a stub and two transitions
    for record in upstairs:
        (cover,) = done.having(host=record["id"])
        assert (record["workset"], record["phase"]) == (5, existing["id"])
        assert (cover["type"], cover["thickness"], cover["workset"], cover["phase"]) == (77, 0.08, 6, existing["id"])
    assert [record.keys() & {"workset", "phase", "insulation"} for record in new if record not in upstairs] == [set()]


@pytest.mark.parametrize("index", [1, 3], ids=["level", "riser"])
def test_families_on_a_work_plane_are_placed(revit, index):
    building = house()
    model, pipe = Model(building), building.find("pipe")[index]
    valve = own_valve(model)
    foot = {"id": 1, "at": [0.1, 0, 0.05], "facing": [0, 0, -1], "radius": 1 / 48}
    arrestor = model.symbol("Hammer Arrestor", "OST_PipeAccessory", instance={"ports": [foot]})
    for symbol in (valve, arrestor):
        model.elements[symbol["family"] - model.elements[0]["id"]]["placed"] = "WorkPlaneBased"
    devices = [(kind, pipe, start_of(pipe), {}) for kind in ("prv", "arrestor")]
    (done,) = revit.click(model, importing(revit, building, devices=devices), python=2)
    placed = [done.devices(kind)[0] for kind in ("prv", "arrestor")]
    assert [each["type"] for each in placed] == [valve["id"], arrestor["id"]]
    assert [each["schedule_level"] for each in placed] == [model[pipe]["level"]] * 2
    assert {each["id"] for each in done.having(**{"class": "SketchPlane"})} == {each["plane"] for each in placed}
    relief_port = ("open", *(round(part, 3) for part in placed[0]["ports"][0]["at"]))
    assert sorted([*flaws(model.elements), relief_port]) == flaws(done.elements)


def test_the_shared_parameter_file_stays_whole_with_what_a_firm_adds(revit):
    model = Model(house())
    (first,) = revit.click(model, "Schedules")
    (path,) = revit.folder.glob("Datos de Jos*/ifc-plumbing/shared-parameters.txt")
    assert str(path) in first.printed
    text = path.read_text()
    guids = {row["guid"] for row in json.loads(PARAMETERS.read_text()).values()}
    assert {json.loads(line).get("guid") for line in text.splitlines()} == {None, *guids}
    path.write_text(text + '{"group": "Our tags"}\n')
    revit.click(model, "Size")
    assert path.read_text() == text + '{"group": "Our tags"}\n'
    # A colleague gets the file too, though the model has the parameters already.
    path.unlink()
    model.content["elements"] = first.elements
    revit.click(model, "Schedules")
    assert path.read_text() == text


def test_a_load_from_before_an_element_was_grouped_is_reported_as_out_of_date(revit):
    building = house()
    model = Model(building)
    _, first = revit.click(model, SUPPLY, "Schedules")
    model.content["elements"] = first.elements
    first.record(model[building.find("lavatory")[0]])["group"] = 7
    _, second = revit.click(model, setting("Code", "(upc)"), "Schedules")
    assert ("missing or out of date: 1" in second.said, "which is now wrong" in second.printed) == (True, True)


@pytest.mark.parametrize("borrowed", ["known", "unknown"])
def test_a_device_moves_past_a_pipe_that_joins_something_borrowed(revit, borrowed):
    building = house()
    model = workshared(building)
    model[building.find("meter")[0]]["borrowed"] = borrowed
    _, sized = revit.click(model, setting("Supply pressure", "110 psi"), "Size")
    assert (len(sized.devices("prv")), "someone else has them, or what they join: 2" in sized.said) == (1, True)


def test_both_pieces_of_a_size_locked_pipe_stay_locked_when_a_device_is_cut_in(revit):
    building = house()
    model = Model(building)
    for pipe in building.find("pipe"):
        model[pipe]["parameters"]["RBS_SIZE_LOCK"] = 1
    _, sized = revit.click(model, setting("Supply pressure", "110 psi"), "Size")
    assert (len(sized.devices("prv")), {inches(pipe) for pipe in sized.having(category="OST_PipeCurves")}) == (1, {2})


def test_a_link_in_a_secondary_design_option_is_not_read(revit):
    model = Model(house())
    for name, primary in (("Option 1.rvt", True), ("Option 2.rvt", False)):
        place = {"shift": [50, 0, 0], "angle": 0}
        model.add("RevitLinkInstance", name=name, document=Model(house()).content, primary=primary, **place)
    revit.click(model, {"button": "Check", "cancel_engine": True})
    assert {row.get("link") for row in revit.read("snapshot.json")["elements"]} == {None, "Option 1.rvt"}


def test_a_tank_that_has_been_moved_stops_the_buttons_until_its_levels_are_changed(revit):
    building = house()
    model, pipe = Model(building), building.find("pipe")[0]
    levels = {"details": {"low_level_m": 40.0, "high_level_m": 41.0}}
    (placed,) = revit.click(model, importing(revit, building, devices=[("roof-tank", pipe, start_of(pipe), levels)]))
    model.content["elements"] = placed.elements
    for port in (port for record in placed.elements for port in record.get("ports", ()) if "at" in port):
        port["at"][2] -= 10
    assert "has changed by -3.05 m (-10.00 ft)" in revit.click(model, "Check")[0].said
    placed.devices("roof-tank")[0]["shared"]["IfcPlumbing_LowLevel"] -= 10
    assert "has changed by -3.05 m" in revit.click(model, "Check")[0].said
    placed.devices("roof-tank")[0]["shared"]["IfcPlumbing_HighLevel"] -= 10
    (corrected,) = revit.click(model, "Schedules")
    model.content["elements"] = corrected.elements
    for port in (port for record in corrected.elements for port in record.get("ports", ()) if "at" in port):
        port["at"][2] += 10
    assert ("Errors:" in corrected.said, "has changed by +3.05 m" in revit.click(model, "Check")[0].said) == (
        True,
        True,
    )


@pytest.mark.parametrize(("low_m", "high_m", "stops"), [(0.4, 0.6, False), (6.4, 6.6, True), (0.6, 0.4, True)])
def test_the_levels_of_the_users_own_tank_lie_in_order_within_it(revit, low_m, high_m, stops):
    building = house()
    model = Model(building)
    (bound,) = revit.click(model, "Schedules")
    model.content["elements"] = bound.elements
    inputs = {"DeviceKind": "cistern", "LowLevel": low_m / 0.3048, "HighLevel": high_m / 0.3048}
    bound.record(model[building.find("meter")[0]])["shared"] = {f"IfcPlumbing_{key}": inputs[key] for key in inputs}
    assert ("wrong order, or lie outside it" in revit.click(model, "Check")[0].said) == stops


def test_an_input_without_a_kind_of_device_stops_the_buttons(revit):
    building = house()
    model = Model(building)
    model.bind("Curve", "OST_PipeAccessory")
    pump = model[building.find("meter")[0]]
    pump["shared"] = {"IfcPlumbing_Curve": "0 8; 1 4"}
    said = revit.click(model, "Check")[0].said
    assert ("IfcPlumbing_Curve filled in, but no IfcPlumbing_DeviceKind" in said, str(pump["id"]) in said) == (
        True,
        True,
    )
