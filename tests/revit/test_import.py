"""Import results takes a design from a file, and its figures from the model."""

from ifc_plumbing.model.units import PSI
from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.imports import exported_run
from tests.revit.piping import house

LOW = setting("Supply pressure", "40 psi")


def figures(outcome):
    names = ("Pressure", "InletPressure", "HeadLoss", "Flow", "Load")
    return {
        (each["id"], name): each.get("shared", {}).get(f"IfcPlumbing_{name}")
        for each in outcome.elements
        for name in names
        if "ports" in each
    }


def test_every_piece_of_a_cut_pipe_gets_the_figures_that_schedules_gives_it(revit):
    building = house()
    model = Model(building)
    click = {"button": "ImportResults", "answers": [exported_run(revit, building, supply_pressure="110 psi")]}
    done, _, scheduled = revit.click(model, click, setting("Supply pressure", "110 psi"), "Schedules")
    (valve,) = done.devices("prv")
    feeder = done.having(id=valve["ports"][0]["mate"][0])[0]
    assert 100 < feeder["shared"]["IfcPlumbing_Pressure"] * 3.2808399 / PSI < 110
    assert (done.questions, figures(done)) == ([], figures(scheduled))
    assert done.record(model[building.find("pipe")[-1]])["shared"]["IfcPlumbing_GovernedBy"] == "minimum-size"


def test_a_run_that_the_model_has_outgrown_does_not_pass_for_current(revit):
    building = house()
    click = {"button": "ImportResults", "answers": [exported_run(revit, building, supply_pressure="60 psi")]}
    model = Model(building)
    model[building.find("lavatory")[0]]["type"] = model.symbol("Flush Valve Water Closet", "OST_PlumbingFixtures")["id"]
    declined, done = revit.click(model, click | {"answers": [*click["answers"], [], False]}, click)
    assert ("differs from the imported design" in declined.questions[0], declined.elements) == (True, model.elements)
    assert "Errors: 0" not in done.said


def test_an_imported_guess_is_asked_about_and_stays_a_guess(revit):
    building = house()
    model = Model(building)
    unticked = [f"[{model[building.find('pipe')[0]]['id']}]"]
    (done,) = revit.click(model, {"button": "ImportResults", "answers": [exported_run(revit, building), unticked]})
    assert ["The supply pressure is a guess" in each for each in [*done.questions, done.said]] == [True] * 2


def test_imported_results_that_contradict_the_settings_are_asked_about(revit):
    building = house()
    click = {"button": "ImportResults", "answers": [exported_run(revit, building, supply_pressure="70 psi"), False]}
    same = setting("Supply pressure", "70 psi")
    low, declined, _, done = revit.click(Model(building), LOW, click, same, click | {"answers": click["answers"][:1]})
    assert ("70.0 psi" in declined.questions[0], "40.0 psi" in declined.questions[0]) == (True, True)
    assert (declined.elements, done.questions, len(done.undo)) == (low.elements, [], 1)


def test_a_run_from_before_a_size_adds_no_second_device_and_shows_the_sizes_that_pipes_now_have(revit):
    building = house()
    model = Model(building)
    click = {"button": "ImportResults", "answers": [exported_run(revit, building, supply_pressure="110 psi")]}
    _, sized = revit.click(model, setting("Supply pressure", "110 psi"), "Size")
    model.content["elements"] = sized.elements
    pipe = sized.record(model[building.find("pipe")[3]])
    pipe["diameter"] = 1 / 12
    (done,) = revit.click(model, click)
    assert f'[{pipe["id"]}]  Sótano  Pipe 1" to ' in "".join(done.dialogs[1]["rows"])
    assert [len(done.devices(kind)) for kind in ("prv", "arrestor")] == [1, 1]
    assert "has been added since the export" in done.printed


def test_what_a_project_file_leaves_open_is_as_in_the_imported_run(revit):
    building, project = house(), revit.folder / "firm.toml"
    project.write_text('supply_pressure = "70 psi"')
    click = {
        "button": "ImportResults",
        "answers": [exported_run(revit, building, code="upc", supply_pressure="70 psi")],
    }
    _, done = revit.click(Model(building), setting("Project", "Pick a", str(project)), click)
    assert ("Code: UPC" in done.said, done.questions) == (True, [])
