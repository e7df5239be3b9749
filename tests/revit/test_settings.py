"""Settings are the model's own, and no figure rests on a guess in silence."""

import json

import pytest

from ifc_plumbing.model.units import PSI
from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.piping import house
from tests.support import ROOT

FORMAT_1 = ROOT / "tests" / "formats" / "1"
LOW = setting("Supply pressure", "40 psi")


def static_psi(outcome):
    """At the lavatory. One of Revit's units of pressure is 3.2808399 Pa."""
    (lavatory,) = (each for each in outcome.elements if "lavatory" in each.get("shared", {}).values())
    return lavatory["shared"]["IfcPlumbing_StaticPressure"] * 3.2808399 / PSI


def test_settings_survive_save_as_and_reach_a_colleague(revit):
    model = Model(house())
    model.content["path"] = "Tower.rvt"
    *_, first = revit.click(model, LOW, setting("Code", "(upc)"), "Schedules", python=2)
    model.content.update(elements=first.elements, path="Tower v2.rvt")
    revit.profile = revit.folder / "colleague"
    (second,) = revit.click(model, "Schedules")
    assert (second.questions, second.elements) == ([], first.elements)
    assert "Code: UPC" in second.said
    assert "Supply: 40.0 psi." in second.said


def test_a_users_settings_of_format_1_are_taken_over(revit):
    model = Model(house())
    revit.click(model, "Check")
    revit.kept("snapshot.json").with_name("settings.json").write_bytes((FORMAT_1 / "revit-settings.json").read_bytes())
    checked, scheduled, _, reset = revit.click(model, "Check", "Schedules", setting("Supply pressure", ""), "Check")
    assert ("Supply: 40.0 psi." in checked.said, checked.elements) == (True, model.elements)
    assert (len(scheduled.undo), "now stored in the model" in scheduled.printed) == (1, True)
    assert "The supply pressure is a guess." in reset.said
    model.content.update(elements=scheduled.elements, path="Copy.rvt")
    (copied,) = revit.click(model, "Check")
    assert copied.said == checked.said


def test_the_settings_of_a_model_win_over_a_users_file_and_two_holders_are_merged(revit):
    model = Model(house())
    (low,) = revit.click(model, LOW)
    (other,) = revit.click(model, setting("Supply pressure", "90 psi", "Code", "(upc)"))
    for outcome in (low, other):
        model.add("DataStorage", **model.like(outcome.having(**{"class": "DataStorage"})[0]))
    revit.click(model, "Check")
    revit.kept("snapshot.json").with_name("settings.json").write_text(json.dumps({"supply-pressure": "70 psi"}))
    (checked,) = revit.click(model, "Check")
    assert ("Code: UPC" in checked.said, "Supply: 40.0 psi." in checked.said) == (True, True)


def test_settings_that_a_colleague_has_borrowed_are_not_changed(revit):
    model = Model(house())
    (low,) = revit.click(model, LOW)
    model.content.update(elements=low.elements, workshared=True)
    low.having(**{"class": "DataStorage"})[0]["borrowed"] = "unknown"
    (refused,) = revit.click(model, setting("Supply pressure", "90 psi"))
    assert ("Someone else has borrowed this model's settings" in refused.said, refused.undo) == (True, [])


def test_a_project_file_that_a_colleague_lacks_is_named(revit):
    _, checked = revit.click(Model(house()), setting("Project", "Pick a", "P:\\Obras\\plumbing.toml"), "Check")
    assert "P:\\Obras\\plumbing.toml, which this computer cannot reach" in checked.said


def test_every_button_that_writes_or_colours_shows_the_code_the_supply_and_the_verdict(revit):
    clicks = {"button": "Colour", "answers": ["Pressure"]}, "Schedules", "Report", "Size"
    _, *outcomes = revit.click(Model(house()), setting("Supply pressure", "5 psi"), *clicks)
    for outcome in outcomes:
        assert "Code: IPC 2021. Supply: 5.0 psi. No code was chosen." in outcome.printed
    assert all("Errors: 1." in outcome.printed for outcome in outcomes[:3])
    assert all("Supply: 5.0 psi." in outcome.said for outcome in outcomes if outcome.undo)


@pytest.mark.parametrize(("button", "answers"), [("Schedules", []), ("Size", [[]])])
def test_figures_from_a_guessed_pressure_replace_others_only_on_a_yes(revit, button, answers):
    clicks = [{"button": button, "answers": [*answers, answer]} for answer in (False, True)]
    _, first, reset, declined, agreed = revit.click(
        Model(house()), LOW, "Schedules", setting("Supply pressure", ""), *clicks
    )
    assert ("The supply pressure is a guess" in declined.questions[0], declined.elements) == (True, reset.elements)
    assert static_psi(agreed) - static_psi(first) == pytest.approx(60 - 40, abs=0.01)


def test_a_project_file_cannot_put_other_bores_in_place_of_the_models(revit):
    building, project = house(), revit.folder / "firm.toml"
    model = Model(building)
    pipe, picking = model[building.find("pipe")[3]], setting("Project", "Pick a", str(project))
    project.write_text('material = "pex"')
    for stopped in revit.click(model, picking, "Schedules", "Size")[1:]:
        assert ("another bore than they have" in stopped.said, stopped.undo) == (True, [])
    project.write_text(f'[[lock]]\nid = "{pipe["uid"]}"\nsize = "1 in"')
    unticking = {"button": "Size", "answers": [[f"[{pipe['id']}]"]]}
    _, unticked, sized, checked = revit.click(model, picking, unticking, "Size", "Check")
    assert ("gives pipes (1) another bore" in unticked.said, unticked.undo) == (True, [])
    assert (sized.record(pipe)["diameter"], checked.said.startswith("Errors:")) == (pytest.approx(1 / 12), True)
