"""One failure costs one change."""

import pytest

from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.families import own_valve
from tests.revit.imports import importing, start_of
from tests.revit.piping import flaws, house, inches

HIGH = setting("Supply pressure", "100 psi")


def sizes_of(outcome, model, building):
    return [inches(outcome.record(model[pipe])) for pipe in building.find("pipe")]


@pytest.mark.parametrize("nameless_errors", [False, True])
def test_an_error_on_a_new_device_costs_only_that_device(revit, nameless_errors):
    building = house()
    model = Model(building, nameless_errors=nameless_errors)
    own_valve(model)["instance"]["fails_at_commit"] = True
    _, sized = revit.click(model, HIGH, "Size", python=2)
    (question,) = sized.questions
    assert "Leave out those at fault (1)" in question
    assert ("the new Válvula reductora de presión: Standard" in question) != nameless_errors
    assert str(model[building.find("pipe")[1]]["id"]) in question
    assert (sized.devices("prv"), len(sized.devices("arrestor")), len(sized.undo)) == ([], 1, 1)
    assert max(sizes_of(sized, model, building)) < 2
    assert "Errors: 0" not in sized.said  # The static pressure is too high without the valve.


@pytest.mark.parametrize("reaction", ["transitions", "ignore"])
def test_an_error_on_a_new_transition_costs_only_its_pipe(revit, reaction):
    building = house()
    model = Model(building, reaction=reaction)
    branch = building.find("pipe")[5]
    failing = model.symbol("Reducción", "OST_PipeFitting", new_fitting={"fails_at_commit": True})
    own_type = model.like(model.pipe_type(), name="Other", fittings={"Transition": failing["id"]})
    model[branch]["type"] = model.add("PipeType", **own_type)["id"]
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe")[3:], 1)))
    assert f"the new Reducción: Standard: No se puede editar el elemento [{model[branch]['id']}]" in done.questions[0]
    assert (sizes_of(done, model, building), len(done.undo)) == ([2, 2, 2, 1, 1, 2, 1], 1)


def test_without_a_family_template_the_pipes_are_still_resized(revit):
    building = house()
    model = Model(building)
    template = next(revit.templates.rglob("*.rft")).rename(revit.templates / "Yleinen malli.rft")
    _, without, _, done = revit.click(model, HIGH, "Size", setting("Family template", "Pick", str(template)), "Size")
    assert "template was not found" in without.printed
    assert "Changes skipped: 2" in without.dialogs[0]["text"]
    assert (max(sizes_of(without, model, building)) < 2, without.devices("prv"), len(without.undo)) == (True, [], 1)
    assert ("Errors: 0" in without.said, "Errors: 0" in done.said, len(done.devices("prv"))) == (False, True, 1)


def test_a_german_template_is_found(revit):
    next(revit.templates.rglob("*.rft")).rename(revit.templates / "Allgemeines Modell.rft")
    assert revit.click(Model(house()), HIGH, "Size")[1].devices("prv")


def test_a_family_that_cannot_be_made_costs_only_its_devices(revit):
    building = house()
    model = Model(building)
    calls = revit.click(model, HIGH, "Size")[1].calls
    _, sized = revit.click(model, HIGH, {"button": "Size", "fail_at": calls.index("CreatePipeConnector")})
    assert "Water hammer arrestor: no family could be made" in sized.questions[0]
    assert (sized.devices("arrestor"), len(sized.devices("prv")), len(sized.undo)) == ([], 1, 1)


def test_an_element_that_refuses_its_figures_costs_no_others(revit):
    building = house()
    model = Model(building)
    lavatory = model[building.find("lavatory")[0]]
    lavatory["fails_at_commit"] = True
    (done,) = revit.click(model, "Schedules")
    assert ("shared" in done.record(lavatory), "missing or out of date: 1" in done.said) == (False, True)
    assert "shared" in done.record(model[building.find("clothes-washer")[0]])


def test_figures_that_cannot_be_written_do_not_cost_the_resizing(revit):
    building = house()
    model = Model(building)
    click = importing(revit, building, dict.fromkeys(building.find("pipe"), 1))
    revit.click(model, click)  # The first click also writes the shared-parameter file.
    calls = revit.click(model, click)[0].calls
    (done,) = revit.click(model, click | {"fail_at": calls.index("Set shared")})
    assert ("could not be written" in done.questions[-1], "missing or out of date: 10" in done.said) == (True, True)
    assert (set(sizes_of(done, model, building)), len(done.undo)) == ({1}, 1)


def spoil(model, building, how):
    pipe = model[building.find("pipe")[3]]
    if how == "drop":
        model.content["habits"]["reaction"] = "drop"
    elif how == "always_vertical":
        own_valve(model, always_vertical=True)
    elif how == "no_tee":
        del model.pipe_type()["fittings"]["Tee"]
    elif how == "no_transition":
        del model.pipe_type()["fittings"]["Transition"]
    else:
        pipe[how] = True
    return pipe


@pytest.mark.parametrize(
    ("how", "said"),
    [
        ("drop", "A connection was lost."),
        ("break_drops_joint", "A connection was lost."),
        ("ignores_resize", 'The pipe did not take the size 1"'),
        ("fails_at_commit", "Revit refused the change: No se puede editar el elemento"),
        ("always_vertical", "cannot be turned to line up with the pipe"),
        ("no_tee", "The routing preferences have no such fitting"),
        ("no_transition", "The routing preferences have no such fitting"),
    ],
)
def test_a_setback_is_rolled_back_and_says_where(revit, how, said):
    building = house()
    model = Model(building)
    record, riser = spoil(model, building, how), building.find("pipe")[3]
    devices = [("prv", riser, start_of(riser), {}), ("arrestor", riser, start_of(riser), {})]
    sizes = {riser: 2 if how == "no_tee" else 1}
    (failed,) = revit.click(model, importing(revit, building, sizes, devices, [[], False]), python=2)
    assert (failed.elements, failed.undo) == (model.elements, [])
    told = "\n".join(f"{dialog['text']} {dialog.get('detail')}" for dialog in failed.dialogs[2:])
    assert said in told
    assert str(record["id"]) in told


def test_after_a_setback_the_rest_is_applied_and_checked_again(revit):
    building = house()
    model = Model(building)
    spoilt = spoil(model, building, "ignores_resize")
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe"), 1)))
    assert [pipe["id"] for pipe in done.having(category="OST_PipeCurves") if inches(pipe) == 2] == [spoilt["id"]]
    assert [command[7] for command in done.commands] == ["analyze"]
    assert len(done.undo) == 1


def test_a_failure_at_any_step_leaves_the_document_as_it_was(revit):
    model = Model(house(), reaction="ignore")
    click = {"button": "Size", "answers": [[], False], "then_fail_each_step": True}
    high, _ = revit.click(model, HIGH, "Schedules")  # Only a first click writes the shared-parameter file.
    model.content["elements"] = high.elements
    clean, *failed = revit.click(model, click)
    steps = {"Set diameter", "Radius", "NewTransitionFitting", "LoadFamily", "BreakCurve", "NewTeeFitting", "Commit"}
    assert steps | {"Insert", "Set shared", "Regenerate", "Assimilate"} <= set(clean.calls)
    for outcome in failed:
        if outcome.undo:  # A connector is tried again through its parameter.
            assert clean.calls[outcome.click["fail_at"]] == "Radius"
            assert flaws(outcome.elements) == flaws(high.elements)
        else:
            assert outcome.elements == high.elements
            assert outcome.said.endswith("The model is as it was.")


def test_settings_that_cannot_follow_a_cut_source_cost_only_the_device(revit):
    building = house()
    model = Model(building, break_gives_end=0)
    _, picked = revit.click(model, HIGH, setting("Source", "Pick in", model[building.find("pipe")[1]]["id"]))
    model.content.update(elements=picked.elements, workshared=True)
    picked.having(**{"class": "DataStorage"})[0]["borrowed"] = "unknown"
    (sized,) = revit.click(model, "Size")
    assert "the settings could not be changed" in sized.setbacks[0]
    assert (sized.devices("prv"), len(sized.devices("arrestor")), len(sized.undo)) == ([], 1, 1)
