"""The Colour button."""

import pytest

from sample_models.generator import DOWN, EAST, NORTH, SOUTH, UP, Building, enter
from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.imports import importing, start_of
from tests.revit.piping import house

BLUE, AMBER, RED, GREY = [0, 114, 178], [230, 159, 0], [200, 30, 30], [150, 150, 150]
LOW = setting("Supply pressure", "5 psi")


def colouring(*themes):
    return [{"button": "Colour", "answers": [theme]} for theme in themes]


def test_colours_come_and_go_and_the_users_own_come_back(revit):
    building = house()
    model = Model(building)
    main, meter, lavatory = (str(model[building.find(kind)[0]]["id"]) for kind in ("pipe", "meter", "lavatory"))
    own = {meter: {"line": [1, 2, 3]}, main: {"line": [4, 5, 6], "halftone": True}}
    model.view["overrides"].update(own)
    _, *outcomes = revit.click(model, LOW, *colouring("Velocity", "Pressure", "Findings", "Nothing"), python=2)
    *painted, cleared = (outcome.record(model.view)["overrides"] for outcome in outcomes)
    assert [(view[main]["line"], view[main]["halftone"]) for view in painted[:2]] == [(BLUE, True), (RED, True)]
    assert painted[2][lavatory]["surface"] == RED
    assert (cleared, [len(outcome.undo) for outcome in outcomes]) == (own, [1] * 4)


def test_fittings_valves_and_insulation_take_the_colour_of_their_pipe(revit):
    building = house()
    model = Model(building)
    covered = [model[building.find(kind)[0]] for kind in ("pipe", "elbow")]
    for host in covered:
        cover = model.add("PipeInsulation", category="OST_PipeInsulations", host=host["id"], ports=[{"id": 0}])
        host["insulation"] = cover["id"]
    parts = [model[part]["id"] for part in building.find("fitting") + building.find("valve")]
    _, painted = revit.click(model, LOW, *colouring("Pressure"))
    overrides = painted.record(model.view)["overrides"]
    numbers = parts + [host["insulation"] for host in covered]
    assert [overrides[str(number)]["surface"] for number in numbers] == [RED] * 6
    # A colleague clears them, with nothing but the model.
    model.content.update(elements=painted.elements, path="Copy.rvt")
    assert revit.click(model, *colouring("Nothing"))[0].record(model.view)["overrides"] == {}


def test_the_legend_is_a_drafting_view_that_follows_the_colours(revit):
    _, by_pressure, by_findings, cleared = revit.click(
        Model(house()), LOW, *colouring("Pressure", "Findings", "Nothing")
    )

    def legend(outcome):
        (view,) = outcome.having(name="Water supply - legend of 3D")
        notes = outcome.having(view=view["id"])
        colours = [view["overrides"].get(str(note["id"]), {}).get("line") for note in notes]
        return [colour or note["text"] for colour, note in zip(colours, notes, strict=True)]

    assert legend(by_pressure)[1:5] == [
        RED,
        "Serves an outlet that lacks pressure",
        AMBER,
        "Less than 2.9 psi to spare",
    ]
    assert legend(by_pressure)[-4:-2] == [GREY, "Serves no outlet, or is not calculated"]
    assert "Supply: 5.0 psi." in legend(by_pressure)[-1]
    assert 'rgb(200, 30, 30); width: 3em"></td><td>Serves an outlet' in by_pressure.printed
    assert legend(by_findings)[:3] == ["Findings", RED, "An error"]
    assert legend(cleared) == ["The view has no water supply colours."]


def test_size_names_the_views_whose_colours_it_has_outdated(revit):
    *_, sized = revit.click(Model(house()), LOW, *colouring("Pressure"), "Size")
    assert sized.said.endswith("out of date until you click Colour in each: {3D}.")


def test_a_view_that_an_earlier_release_coloured_is_named_and_cleared(revit):
    building = house()
    model = Model(building)
    model.view["overrides"] = {
        str(model[pipe]["id"]): {"line": BLUE, "surface": BLUE} for pipe in building.find("pipe")
    }
    _, sized, cleared = revit.click(model, LOW, "Size", *colouring("Nothing"))
    assert (sized.said.endswith("{3D}."), cleared.record(model.view)["overrides"]) == (True, {})


def test_the_whole_of_a_ring_takes_the_colour_of_its_outlets(revit):
    building = Building("ring")
    run = enter(building, (0, 0, 0), EAST, inches=1, material="copper-l", system="cold").go(2)
    far_side = run.tee(NORTH, 1).go(4).turn(EAST).go(4).turn(SOUTH)
    near_side = run.go(4).tee(NORTH, 1)
    run.go(2).feed("shower")
    far_side.meet(near_side)
    model = Model(building)
    _, painted = revit.click(model, LOW, *colouring("Pressure"))
    overrides = painted.record(model.view)["overrides"]
    assert [overrides[str(model[pipe]["id"])]["line"] for pipe in building.find("pipe")] == [RED] * 6


@pytest.mark.parametrize(("supply_psi", "height_m", "feed", "delivery"), [(15, 14, RED, BLUE), (60, 3, BLUE, RED)])
def test_a_tanks_feed_is_coloured_by_the_tank_and_not_by_the_fixtures(revit, supply_psi, height_m, feed, delivery):
    """15 psi lifts water 10.5 m, and a lavatory's 8 psi takes 5.6 m."""
    building = Building("tank")
    run = enter(building, (0, 0, 0), EAST, inches=1, material="copper-l", system="cold").go(2).through("meter").go(1)
    run.turn(UP).go(height_m).turn(EAST).go(3).turn(DOWN).go(height_m).turn(EAST).go(1).feed("lavatory")
    model, (first, _, _, roof, _, last) = Model(building), building.find("pipe")
    levels = {"details": {"low_level_m": 30.1 + height_m, "high_level_m": 31 + height_m}}  # as the export has them
    placing = importing(revit, building, devices=[("roof-tank", roof, start_of(roof), levels)])
    main = setting("Supply pressure", f"{supply_psi} psi", "Source", "Pick in", model[first]["id"])
    *_, painted = revit.click(model, placing, main, *colouring("Pressure"))
    overrides = painted.record(model.view)["overrides"]
    assert [overrides[str(model[pipe]["id"])]["line"] for pipe in (first, last)] == [feed, delivery]
