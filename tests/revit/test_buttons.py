"""Settings, Check, Schedules, Report and Self-test."""

import pytest

from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.imports import importing
from tests.revit.piping import house


def test_settings_reach_the_engine(revit):
    building = house()
    model = Model(building)
    main = model[building.find("pipe")[0]]
    clicks = [
        setting("Code", "(upc)", "Method", "Velocity", "Supply pressure", "0,5 bar"),
        setting("Source", "Pick in", model.view["id"], "Source", "Pick in", None, "Source", "Pick in", main["id"]),
        setting("Language", "Español", "Método", "Automático"),
    ]
    _, picked, before, checked = revit.click(model, *clicks, "Check", python=2)
    results = revit.read("results/results.json")
    assert [dialog["kind"] for dialog in picked.dialogs].count("warning") == 1
    assert (results["basis"]["code"], results["basis"]["lang"]) == ("upc", "es")
    assert (results["sources"][0]["id"], results["sources"][0]["pressure_kpa"]) == (main["uid"], pytest.approx(50))
    assert not any(word.startswith("--method") for word in checked.commands[0])
    assert checked.elements == before.elements
    assert checked.said.startswith("Errores: 1.")
    assert f'<a href="{model[building.find("lavatory")[0]]["id"]}">' in checked.printed.split("Observaciones")[1]


def test_schedules_are_made_once_and_the_report_is_opened(revit):
    building = house()
    model = Model(building)
    first, second, report = revit.click(model, "Schedules", "Schedules", "Report", python=2, year=2022)
    (pipes,) = first.having(name="Water supply - pipes")
    assert {"RBS_PIPE_DIAMETER_PARAM", "IfcPlumbing_Flow", "IfcPlumbing_Velocity"} <= set(pipes["fields"])
    assert first.record(model[building.find("lavatory")[0]])["shared"]["IfcPlumbing_FixtureKind"] == "lavatory"
    assert (first.opened, len(first.undo), second.elements) == (["Water supply - pipes"], 1, first.elements)
    assert report.opened == [str(revit.kept("results/report.html"))]
    assert revit.kept("results/schedules.xlsx").stat().st_size


def test_figures_of_a_pipe_that_has_been_cut_off_are_blanked(revit):
    building = house()
    model = Model(building)
    (before,) = revit.click(model, "Schedules")
    model.content["elements"] = before.elements
    branch, tee = before.record(model[building.find("pipe")[5]]), before.record(model[building.find("tee")[0]])
    assert branch["shared"]["IfcPlumbing_Pressure"] > 0
    tee["ports"][2].pop("mate")
    branch["ports"][0].pop("mate")
    branch["ports"][0]["at"][1] += 3
    (after,) = revit.click(model, "Schedules")
    shared = after.record(branch)["shared"]
    assert (shared["IfcPlumbing_Status"], shared["IfcPlumbing_Pressure"]) == ("unreached", None)


def test_a_text_is_cleared_and_not_emptied_which_would_keep_its_row_in_the_schedule(revit):
    building = house()
    model = Model(building)
    (before,) = revit.click(model, importing(revit, building))
    model.content["elements"] = before.elements
    last = building.find("pipe")[-1]
    assert before.record(model[last])["shared"]["IfcPlumbing_Status"] == "analyzed"
    before.record(model[last])["demolished"] = 3
    building.remove(last)
    (after,) = revit.click(model, importing(revit, building))
    assert after.record(model[last])["shared"]["IfcPlumbing_Status"] is None


def test_self_test_tries_everything_and_keeps_nothing(revit):
    model = Model(house())
    (tried,) = revit.click(model, "SelfTest", python=2, year=2024)
    assert "14 of 14" in tried.said
    assert {"LoadFamily", "BreakCurve", "NewTeeFitting", "NewTransitionFitting", "CreateSchedule"} <= set(tried.calls)
    assert (tried.elements, tried.undo, tried.opened, len(tried.dialogs)) == (model.elements, [], [], 1)


@pytest.mark.parametrize(
    ("module", "line", "trials"),
    [
        ("basis.py", "    severities = [", ["Check", "Size", "Import results", "Colour", "Schedules", "Report"]),
        ("showing/preview.py", "    every, summary, pages =", ["Size", "Import results"]),
        ("buttons/settings.py", "    title = _title(", ["Settings"]),
    ],
)
def test_self_test_meets_a_fault_wherever_a_button_would(revit, module, line, trials):
    """In the first case the fault shows only with a warning, of which the house has none."""
    path = revit.extension / "lib" / "ifc_plumbing_revit" / module
    fault = 'assert "warning" not in [each["severity"] for each in results["findings"]]'
    spoilt = path.read_text().replace(line, f"    {fault if module == 'basis.py' else 'assert False'}\n{line}")
    path.write_text(spoilt)
    revit.click(Model(house()), "SelfTest")
    lines = revit.kept("self-test.txt").read_text(encoding="utf-8").split("\n\n")[0].splitlines()[1:]
    assert [each.split(":")[0] for each in lines if "Worked" not in each] == [f"The {each} button" for each in trials]


def test_self_test_asks_before_it_touches_a_workshared_model(revit):
    model = Model(house())
    model.content["workshared"] = True
    (declined,) = revit.click(model, {"button": "SelfTest", "answers": [False]})
    assert ("detached copy" in declined.dialogs[0]["text"], declined.borrowed, declined.calls) == (True, [], [])


def test_self_test_names_what_does_not_work(revit):
    model = Model(house(), reaction="drop")
    (revit.extension / "engine.json").unlink()
    del model.view["overrides"]
    (tried,) = revit.click(model, "SelfTest")
    failed = [line for line in revit.kept("self-test.txt").read_text().splitlines() if "Worked" not in line]
    assert "7 of 14" in tried.said
    assert "Resize a pipe with its elbow and transition: A connection was lost." in "".join(failed)
    assert tried.elements == model.elements


def test_self_test_keeps_the_traceback_of_what_nobody_foresaw(revit):
    model = Model(house())
    (revit.extension / "engine.json").unlink()
    revit.click(model, {"button": "SelfTest", "fail_at": 0}, python=2)
    assert "in _define" in revit.kept("self-test.txt").read_text(encoding="utf-8")
