"""Changing the model."""

import random

import pytest

from ifc_plumbing.model.units import FOOT
from sample_models.generator import EAST, NORTH, SOUTH, Building, Size, block, enter
from tests.revit.documents import Model
from tests.revit.families import own_valve
from tests.revit.imports import importing, start_of
from tests.revit.piping import flaws, house, inches, metres


@pytest.mark.parametrize(
    ("fittings", "reaction", "python"),
    [
        ("connector", "transitions", 2),
        ("connector", "ignore", 2),
        ("connector", "follow", 3),
        ("parameter", "ignore", 3),
        ("type", "transitions", 3),
        ("type", "follow", 2),
    ],
)
def test_any_sizes_one_after_another_leave_sound_piping(revit, fittings, reaction, python):
    building, dice = house(), random.Random(fittings + reaction)
    model = Model(building, fittings=fittings, reaction=reaction, seed=dice.random())
    rounds = [{pipe: dice.choice((0.5, 0.75, 1, 2)) for pipe in building.find("pipe")} for _ in range(6)]
    rounds.append(dict.fromkeys(building.find("pipe"), 2))
    outcomes = revit.click(model, *(importing(revit, building, sizes) for sizes in rounds), python=python)
    for sizes, outcome in zip(rounds, outcomes, strict=True):
        assert {pipe: inches(outcome.record(model[pipe])) for pipe in sizes} == sizes
        assert flaws(outcome.elements) == flaws(model.elements)
    # Back at the first sizes, every transition has gone again.
    assert outcomes[0].having(part="Transition")
    assert not outcomes[-1].having(part="Transition")
    assert [metres(outcomes[-1].record(model[pipe])) for pipe in rounds[-1]] == pytest.approx(
        [pipe.length_m for pipe in rounds[-1]]
    )


def test_fittings_and_valves_take_the_size_of_their_pipes_and_a_meter_keeps_its_own(revit):
    building = house()
    model = Model(building)
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe"), 1)))
    for part in building.find("fitting") + building.find("valve"):
        assert done.record(model[part])["radii"][0] * 24 == pytest.approx(1)
    assert len(done.having(part="Transition")) == 4  # two at the meter, and one at each fixture


def test_a_pipe_gets_the_segment_of_its_new_size_where_revit_leaves_it_the_old(revit):
    building = house()
    model = Model(building)
    pipe, small = building.find("pipe")[3], model.segment("copper-k")
    model.pipe_type()["rules"].insert(0, [small["id"], 0, 0.09])
    model[pipe]["segment"] = model.segment()["id"]
    (done,) = revit.click(model, importing(revit, building, {pipe: 1}))
    assert (inches(done.record(model[pipe])), done.record(model[pipe])["segment"]) == (1, small["id"])


def test_fittings_that_join_one_another_are_sized_together(revit):
    building = Building("knots")
    run = enter(building, (0, 0, 0), EAST, inches=1, material="copper-l", system="cold").go(1)
    touching = 2 * (Size(1).outer_m + 0.01)
    run.tee(NORTH, 1).go(touching).reduce(0.5).go(1).end()
    run.go(touching).turn(SOUTH).go(touching).reduce(0.75).go(1).end()
    model = Model(building)
    model[building.find("tee")[0]]["ports"][2]["driver"] = 0  # one size throughout, like Revit's generic tee
    main, first, second = building.find("pipe")
    (done,) = revit.click(model, importing(revit, building, {main: 1.25, first: 0.75, second: 1.25}))
    assert flaws(done.elements) == flaws(model.elements)
    assert done.record(model[building.find("elbow")[0]])["radii"][0] * 24 == pytest.approx(1.25)
    kept, dropped = (done.record(model[reducer]) for reducer in building.find("reducer"))
    assert ([radius * 24 for radius in kept["radii"]], dropped) == (pytest.approx([1.25, 0.75]), None)


def test_a_fitting_that_cannot_grow_gets_transitions_and_is_reported(revit):
    building = house()
    model = Model(building, fittings="fixed")
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe")[2:4], 3)))
    assert flaws(done.elements) == flaws(model.elements)
    assert f'<a href="{model[building.find("elbow")[0]]["id"]}">' in done.printed.split("cannot take the size")[1]


@pytest.mark.parametrize(("break_gives_end", "reverse", "python"), [(0, False, 3), (1, True, 2)])
def test_devices_go_where_and_in_the_order_that_the_results_say(revit, break_gives_end, reverse, python):
    building = house()
    model = Model(building, break_gives_end=break_gives_end)
    main, riser, last = (building.find("pipe")[index] for index in (0, 3, -1))
    if reverse:  # drawn against the flow
        for pipe in (main, riser):
            for port in model[pipe]["ports"]:
                port["id"] = 1 - port["id"]
            for record in model.elements:
                for port in record.get("ports", ()):
                    if port.get("mate", [0])[0] == model[pipe]["id"]:
                        port["mate"][1] = 1 - port["mate"][1]
    x, y, z = start_of(last)
    devices = [
        ("backflow", main, start_of(main), {"loss_kpa": 70, "details": {"subtype": "rpz"}}),
        ("cistern", main, start_of(main), {"volume_l": 900, "details": {"low_level_m": 30.6, "high_level_m": 32}}),
        ("booster", main, start_of(main), {"setting_kpa": 400, "curves": {"pump": [[0, 40], [2, 20]]}}),
        ("prv", riser, start_of(riser), {"setting_kpa": 350, "loss_kpa": 200}),
        ("arrestor", last, (x + 2, y, z), {"size": "B"}),
    ]
    click = importing(revit, building, devices=devices)
    done, again = revit.click(model, click, click, python=python)
    assert flaws(done.elements) == flaws(model.elements)
    assert (again.undo, again.elements) == ([], done.elements)
    at = {kind: [part * FOOT for part in done.devices(kind)[0]["ports"][0]["at"]] for kind, *_ in devices}
    assert 0 < at["backflow"][0] < at["cistern"][0] < at["booster"][0] < 1.5
    assert at["prv"] == pytest.approx(start_of(riser), abs=0.16)
    assert at["arrestor"] == pytest.approx([x + 2, y, z + 0.2], abs=0.01)
    assert done.devices("cistern")[0]["shared"]["IfcPlumbing_LowLevel"] * FOOT == pytest.approx(0.6)
    assert done.devices("booster")[0]["shared"]["IfcPlumbing_Curve"] == "0 40; 2 20"
    assert "IfcPlumbing_Loss" not in done.devices("prv")[0]["shared"]
    assert all(done.record(model[pipe]) for pipe in building.find("pipe"))


def test_the_projects_own_family_is_used_the_right_way_round(revit):
    building = house()
    model = Model(building)
    symbol, pipe = own_valve(model), building.find("pipe")[1]
    (done,) = revit.click(model, importing(revit, building, devices=[("prv", pipe, (3, 0, 0.5), {})]))
    (valve,) = done.devices("prv")
    assert (valve["type"], valve["ports"][2]["facing"]) == (symbol["id"], pytest.approx([-1, 0, 0]))
    assert len(done.having(part="Transition")) == 2
    assert not any(record.get("name", "").startswith("IfcPlumbing ") for record in done.elements)


def test_a_device_moves_on_to_the_next_pipe_where_its_own_is_too_short(revit):
    building = Building("short")
    enter(building, (0, 0, 0), EAST, inches=1, material="copper-l", system="cold").go(0.12).turn(NORTH).go(2).feed(
        "shower"
    )
    model = Model(building)
    (done,) = revit.click(model, importing(revit, building, devices=[("prv", building.find("pipe")[0], (0, 0, 0), {})]))
    assert done.devices("prv")[0]["ports"][0]["facing"] == pytest.approx([0, -1, 0])


def test_results_of_another_model_or_no_results_are_refused(revit):
    model = Model(house())
    foreign = importing(revit, block(1, 1, fixtures=("lavatory",)))
    other, broken = revit.click(model, foreign, {"button": "ImportResults", "answers": [__file__]})
    assert "has the GlobalId of a pipe in this model" in other.said
    assert "is not a results.json" in broken.said
    assert broken.elements == model.elements
