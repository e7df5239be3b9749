"""What a change must leave alone, and which of a project's families it may use."""

import pytest

from sample_models.generator import EAST, Building, enter
from tests.revit.documents import Model
from tests.revit.families import valve_family
from tests.revit.imports import importing, start_of
from tests.revit.piping import flaws, house, inches


def test_a_fitting_on_a_pinned_pipe_keeps_its_size_so_that_the_pipe_is_not_shortened(revit):
    building = house()
    model = Model(building)
    level, riser = building.find("pipe")[2:4]
    model[level]["pinned"] = True
    (done,) = revit.click(model, importing(revit, building, {riser: 3}), python=2)
    assert (inches(done.record(model[riser])), done.record(model[level])["ports"]) == (3, model[level]["ports"])
    assert flaws(done.elements) == flaws(model.elements)


@pytest.mark.parametrize("drawn", ["with equal ends", "between two pipe types"])
def test_an_adaptor_is_not_taken_for_an_idle_transition(revit, drawn):
    building = Building("adaptor")
    enter(building, (0, 0, 0), EAST, inches=1, material="copper-l", system="cold").go(2).reduce(0.75).go(2).stop()
    model = Model(building)
    pipes, adaptor = building.find("pipe"), model[building.find("reducer")[0]]
    if drawn == "with equal ends":
        model[pipes[1]]["diameter"], adaptor["radii"] = 1 / 12, [1 / 24, 1 / 24]
    else:
        model[pipes[1]]["type"] = model.add("PipeType", **model.like(model.pipe_type(), name="Other"))["id"]
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(pipes, 2)))
    assert [radius * 24 for radius in done.record(adaptor)["radii"]] == pytest.approx([2, 2])


def test_the_users_own_pump_keeps_its_size_though_its_inputs_are_filled_in(revit):
    building = house()
    model = Model(building)
    pump = model[building.find("meter")[0]]
    pump["radii"] = [1 / 12]
    for port in pump["ports"][:2]:
        port["driver"] = 0
    model.bind("DeviceKind", "OST_PipeAccessory")
    pump["shared"] = {"IfcPlumbing_DeviceKind": "booster"}
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe"), 1)))
    assert (done.record(pump)["radii"], len(done.undo)) == (pump["radii"], 1)
    assert flaws(done.elements) == flaws(model.elements)


def test_a_water_valve_is_chosen_in_the_type_that_suits_the_pipe(revit):
    building = house()
    model, pipe = Model(building), building.find("pipe")[0]
    for other in ("Gas Pressure Regulator", "PRV - Pressure Relief Valve", "PRV_Steam"):
        valve_family(model, other)
    types = valve_family(model, "Pressure Regulating Valve - 0.5-2 Inch")
    (done,) = revit.click(model, importing(revit, building, devices=[("prv", pipe, start_of(pipe), {})]))
    assert (done.devices("prv")[0]["type"], done.having(part="Transition")) == (types[2]["id"], [])
    assert flaws(done.elements) == flaws(model.elements)


def test_a_detached_copy_has_no_central_model_to_ask(revit):
    building = house()
    model = Model(building)
    model.content.update(workshared=True, detached=True)
    (done,) = revit.click(model, importing(revit, building, dict.fromkeys(building.find("pipe"), 1)))
    assert {inches(pipe) for pipe in done.having(category="OST_PipeCurves")} == {1}
