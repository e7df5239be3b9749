"""Nothing changes that the preview did not show."""

import html
import random
import re

import pytest

from sample_models.generator import EAST, NORTH, SOUTH, Building, Size, block, enter
from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.families import ball_valve, valve_family
from tests.revit.imports import importing, start_of
from tests.revit.piping import flaws, house, inches

SUPPLY = setting("Supply pressure", "60 psi")


def fittings_table(outcome):
    """The preview's rows of fittings and valves: what they are now, what they become, and how many they are."""
    table = next(each for each in outcome.output if "follow their pipes" in each)
    return [tuple(map(html.unescape, row)) for row in re.findall(r"<tr><td>(.*?)</td><td>(.*?)</td><td>(\d+)<", table)]


def test_a_ball_valve_stays_a_ball_valve_and_the_preview_says_what_it_becomes(revit):
    building = house()
    model = Model(building)
    names = {f'{kind} {size}"': size for kind in ("Check", "Ball") for size in (0.5, 0.75, 1, 2)}
    valve = ball_valve(model, building, names, 'Ball 2"')
    _, sized = revit.click(model, SUPPLY, "Size", python=2)
    assert sized.type_name(valve) == 'Ball 0.75"'
    assert ('Valve: Ball 2" (2")', 'Valve: Ball 0.75" (0.75")', "1") in fittings_table(sized)
    assert 'With it, Valve: Ball 2" becomes Ball 0.75"' in "".join(sized.dialogs[0]["rows"])


@pytest.mark.parametrize(
    ("drawn", "others", "expected"),
    [
        ('2" Ball', ['1 1/4" Gate', '1 1/4" Ball'], '1 1/4" Ball'),
        ("Esfera DN50", ["Retención DN32", "Esfera DN32"], "Esfera DN32"),
        ("Kugelhahn 54 mm", ["Kugelhahn 35 mm"], "Kugelhahn 35 mm"),
        ("Ball 2 in", ["Ball 1¼ in"], "Ball 1¼ in"),
        ('Class 150 2"', ['Class 300 1-1/4"', 'Class 150 1-1/4"'], 'Class 150 1-1/4"'),
        ('Class 150 2"', ['Class 300 1-1/4"'], 'Class 150 2"'),
        ("DN50 PN63", ["DN32 PN40", "DN32 PN63"], "DN32 PN63"),
        ("50 - 63", ["32 - 40"], "50 - 63"),
        ('Ball 2"', ['Check 1,25"', 'Ball lockable 1,25"'], 'Ball 2"'),
    ],
)
def test_a_valve_takes_only_the_same_article_in_another_size(revit, drawn, others, expected):
    building = house()
    model = Model(building)
    valve = ball_valve(model, building, dict.fromkeys(others, 1.25) | {drawn: 2}, drawn)
    valve["size_is_formula"] = "DN" in drawn
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe"), 1.25)))
    assert (done.type_name(valve), flaws(done.elements)) == (expected, flaws(model.elements))


def test_the_chosen_prv_type_stays_chosen_when_placed_and_when_its_pipe_is_resized(revit):
    building = house()
    model, pipe = Model(building), building.find("pipe")[0]
    types = valve_family(model, "Pressure Regulating Valve")
    chosen = setting("Pressure-reducing", 'Regulating Valve: 1"')
    placing = importing(revit, building, devices=[("prv", pipe, start_of(pipe), {"size": '1-1/2"'})])
    _, placed, resized = revit.click(model, chosen, placing, "Size")
    assert 'Pressure Regulating Valve: 1"' in "".join(placed.dialogs[1]["rows"])
    assert "smaller than the size that was selected" in placed.printed
    assert placed.devices("prv")[0]["shared"]["IfcPlumbing_DeviceSize"] == '1"'
    assert [outcome.devices("prv")[0]["type"] for outcome in (placed, resized)] == [types[1]["id"]] * 2
    assert (inches(resized.record(model[pipe])), flaws(resized.elements)) == (0.75, flaws(model.elements))


@pytest.mark.parametrize(
    ("letters", "chosen", "placed", "too_small"),
    [("AA C D", None, "C", False), ("AA A", None, "B", False), ("AA C", "AA", "AA", True)],
)
def test_an_arrestor_is_large_enough_or_is_recorded_as_what_it_is(revit, letters, chosen, placed, too_small):
    """Size B is needed. Where the project's family has none so large, a plain one is made."""
    building = house()
    model, pipe = Model(building), building.find("pipe")[-1]
    foot = {"id": 1, "at": [0, 0, 0], "facing": [0, 0, -1], "radius": 1 / 48}
    for letter in letters.split():
        model.symbol("Hammer Arrestor", "OST_PipeAccessory", f"Size {letter}", instance={"ports": [foot]})
    choosing = [setting("hammer", f"Size {chosen}")] if chosen else []
    click = importing(revit, building, devices=[("arrestor", pipe, start_of(pipe), {"size": "B"})])
    *_, done = revit.click(model, *choosing, click)
    (arrestor,) = done.devices("arrestor")
    assert arrestor["shared"]["IfcPlumbing_DeviceSize"] == placed
    assert done.type_name(arrestor) == ("Standard" if placed == "B" else f"Size {placed}")
    assert ("TOO SMALL" in done.dialogs[1]["rows"][0], "too small: 1" in done.said) == (too_small, too_small)


def test_a_plain_device_takes_the_size_of_its_pipe_and_needs_no_transition(revit):
    building = house()
    model, pipe = Model(building), building.find("pipe")[0]
    devices = [(kind, pipe, start_of(pipe), {}) for kind in ("prv", "arrestor")]
    (done,) = revit.click(model, importing(revit, building, devices=devices))
    assert (done.devices("prv")[0]["radii"], done.having(part="Transition")) == ([pytest.approx(1 / 12)], [])


def test_no_other_family_stands_in_for_a_chosen_type_that_has_gone(revit):
    building = house()
    model, pipe = Model(building), building.find("pipe")[0]
    types = valve_family(model, "Pressure Regulating Valve")
    (chosen,) = revit.click(model, setting("Pressure-reducing", 'Regulating Valve: 1"'))
    model.content["elements"] = [each for each in chosen.elements if each["id"] != types[1]["id"]]
    (done,) = revit.click(model, importing(revit, building, devices=[("prv", pipe, start_of(pipe), {})]))
    assert (done.devices("prv"), "no longer in the model" in done.printed) == ([], True)


def test_fittings_follow_the_rule_for_their_new_size(revit):
    building = house()
    model = Model(building)
    elbows, tee = [model[each] for each in building.find("elbow")], model[building.find("tee")[0]]
    soldered = model.symbol("Soldered", "OST_PipeFitting", "Elbow", connector_ids=[7, 6])
    sweep = model.symbol("Long sweep", "OST_PipeFitting", "Sweep")
    tap, small_tee = (model.symbol(name, "OST_PipeFitting", name) for name in ("Tap", "Small tee"))
    model.made["Family", "Tap", None]["parameters"] = {"FAMILY_CONTENT_PART_TYPE": 7}
    model.pipe_type()["fitting_rules"] = {
        "Elbows": [[soldered["id"], 0, 0.1], [elbows[0]["type"], 0.1, 99], [sweep["id"], 0, 99]],
        "Junctions": [[tap["id"], 0, 0.1], [small_tee["id"], 0, 0.1], [tee["type"], 0.1, 99]],
    }
    elbows[1]["type"] = sweep["id"]  # picked in place of the preferred one
    down, up = (importing(revit, building, dict.fromkeys(building.find("pipe"), size)) for size in (0.75, 2))
    small, large = revit.click(model, down, up, python=2)
    assert [small.type_name(each) for each in (*elbows, tee)] == ["Elbow", "Sweep", "Small tee"]
    assert small.record(elbows[0])["radii"][0] * 24 == pytest.approx(0.75)
    assert 'Soldered: Elbow (0.75")' in [new for _, new, _ in fittings_table(small)]
    assert [large.record(each)["type"] for each in (*elbows, tee)] == [each["type"] for each in (*elbows, tee)]
    assert flaws(small.elements) == flaws(large.elements) == flaws(model.elements)


@pytest.mark.parametrize(("names", "setbacks"), [(('1"', '3/4"'), 0), (("Large", "Small"), 1)])
def test_a_rule_that_names_one_size_of_a_family_gives_no_fitting_of_the_wrong_size(revit, names, setbacks):
    """Where the names do not say which type has the size, the read-back finds out."""
    building = house()
    model = Model(building, fittings="type")
    elbow = model[building.find("elbow")[0]]
    large, _ = (
        model.symbol("Soldered", "OST_PipeFitting", name, radius=size / 24)
        for name, size in zip(names, (1, 0.75), strict=True)
    )
    model.pipe_type()["fitting_rules"] = {"Elbows": [[large["id"], 0, 0.1], [elbow["type"], 0.1, 99]]}
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe"), 0.75)))
    assert (done.type_name(elbow), len(done.setbacks)) == ('2"' if setbacks else '3/4"', setbacks)
    assert {inches(pipe) for pipe in done.having(category="OST_PipeCurves")} == {0.75}


@pytest.mark.parametrize("fittings", ["connector", "type", "fixed"])
def test_the_preview_counts_every_fitting_that_changes_and_every_new_transition(revit, fittings):
    building, dice = house(), random.Random(fittings)
    model = Model(building, fittings=fittings)
    rounds = [{pipe: dice.choice((0.5, 0.75, 1, 2)) for pipe in building.find("pipe")} for _ in range(4)]
    before = model
    for after in revit.click(model, *(importing(revit, building, sizes) for sizes in rounds)):
        old, new = (
            {each["id"]: (each["type"], each.get("radii")) for each in state.elements if "part" in each}
            for state in (before, after)
        )
        rows = [row for row in fittings_table(after) if not row[1].startswith(row[0])]
        assert sum(int(count) for now, _, count in rows if now == "-") == len(new.keys() - old.keys())
        assert sum(int(count) for now, _, count in rows if now != "-") == sum(new.get(key) != old[key] for key in old)
        before = after


def test_a_fitting_that_would_drag_a_fixture_keeps_its_size_and_its_pipes_are_still_resized(revit):
    building = Building("drag")
    run = enter(building, (0, 0, 0), EAST, inches=1, material="copper-l", system="cold").go(1)
    run.tee(NORTH, 1).go(1).feed("lavatory")
    run.go(2 * (Size(1).outer_m + 0.01)).turn(SOUTH).go(1).feed("shower")
    model = Model(building)
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe"), 2)))
    shower = model[building.find("shower")[0]]
    assert f"dragged out of place. [{shower['id']}" in done.questions[0]
    assert [port.get("at") for port in done.record(shower)["ports"]] == [port.get("at") for port in shower["ports"]]
    assert {inches(pipe) for pipe in done.having(category="OST_PipeCurves")} == {2}
    assert ("cannot take the size of its pipes" in done.printed, flaws(done.elements)) == (True, flaws(model.elements))


def test_the_preview_goes_by_system_and_level_and_a_group_is_unticked_at_once(revit):
    building = block(2, 1, fixtures=("lavatory", "shower"))
    model, top = Model(building), building.storeys[-1]
    _, sized = revit.click(model, SUPPLY, {"button": "Size", "answers": [[f"All of Hot, {top.name}."]]})
    pages = sized.dialogs[0]["pages"]
    assert [name for name in sorted(pages) if top.name in name][-1].endswith(f"Hot, {top.name}")
    assert f"<h3>Hot, {top.name}: Pipes to resize" in sized.printed
    changed = {
        (pipe.system, building.storey_of(pipe))
        for pipe in building.find("pipe")
        if inches(sized.record(model[pipe])) != pipe.size.inches
    }
    assert (("hot", top) in changed, ("cold", top) in changed, ("hot", building.storeys[-2]) in changed) == (
        False,
        True,
        True,
    )


def test_a_placed_valve_that_is_given_another_type_is_recorded_with_its_new_size(revit):
    model = Model(house())
    types = valve_family(model, "Pressure Regulating Valve")
    _, sized = revit.click(model, setting("Supply pressure", "100 psi"), "Size")
    model.content["elements"] = sized.elements
    sized.devices("prv")[0]["type"] = types[2]["id"]
    assert revit.click(model, "Schedules")[0].devices("prv")[0]["shared"]["IfcPlumbing_DeviceSize"] == '2"'
