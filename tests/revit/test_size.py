"""The Size button, with the real engine as a process."""

import pytest

from ifc_plumbing.model.units import FOOT, PSI
from sample_models.generator import block, tower
from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.imports import importing, start_of
from tests.revit.piping import flaws, house, inches

HIGH = setting("Supply pressure", "100 psi")


@pytest.mark.parametrize(
    ("python", "year", "options"),
    [
        (2, 2022, {"language": "es", "fittings": "parameter", "break_gives_end": 0}),
        (3, 2027, {"first_id": 2**33, "reaction": "follow"}),
    ],
)
def test_sizes_places_and_then_has_nothing_left_to_do(revit, python, year, options):
    model = Model(block(1, 1), **options)
    pressure = setting("Presión de" if "language" in options else "Supply pressure", "100 psi")
    _, first, second = revit.click(model, pressure, "Size", "Size", python=python, year=year)
    results = revit.read("results/results.json")

    assert (first.dialogs[0]["kind"], first.dialogs[0]["changed"]) == ("ticks", False)
    assert len(first.undo) == 1
    assert flaws(first.elements) == flaws(model.elements)
    assert (second.undo, second.elements) == ([], first.elements)
    assert second.said.startswith("No hay nada" if "language" in options else "There is nothing to change.")

    records = {record["uid"]: record for record in first.elements}
    sized = [row for row in results["pipes"] if row["status"] == "sized"]
    assert len(sized) > 30
    for row in sized:
        record = records[row["id"]]
        assert record["diameter"] * FOOT * 1000 == pytest.approx(row["nominal_mm"], abs=0.01)
        assert record["shared"]["IfcPlumbing_Flow"] * 28.316847 == pytest.approx(row["flow_l_s"])
        assert record["shared"]["IfcPlumbing_Pressure"] * 3.2808399e-3 == pytest.approx(row["pressure_kpa"])
    assert {device["status"] for device in results["devices"]} == {"existing"}
    (valve,) = first.devices("prv")
    assert 40 < valve["shared"]["IfcPlumbing_Setting"] * 3.2808399 / PSI <= 80
    assert max(outlet["static_kpa"] for outlet in results["outlets"]) <= 80 * PSI / 1000
    assert first.devices("arrestor")


def test_a_booster_and_a_circulator_come_back_as_existing(revit):
    model = Model(tower((2,)))
    _, sized = revit.click(model, setting("Supply pressure", "30 psi"), "Size")
    results = revit.read("results/results.json")
    (booster,) = sized.devices("booster")
    assert booster["shared"]["IfcPlumbing_Setting"] * 3.2808399 > 30 * PSI
    assert "booster" in [device["kind"] for device in results["devices"] if device["id"] == booster["uid"]]
    assert {device["status"] for device in results["devices"]} == {"existing"}
    assert all(outlet["residual_kpa"] >= outlet["required_kpa"] for outlet in results["outlets"])
    assert flaws(sized.elements) == flaws(model.elements)


def test_the_piece_before_a_new_cistern_is_resized_in_a_second_round(revit):
    model = Model(block(3, 1, fixtures=("lavatory", "shower", "water-closet", "bathtub")))
    project = revit.folder / "plumbing.toml"
    project.write_text('supply_pressure = "20 psi"\n[equipment.storage]\nsupply = "indirect"\n')
    _, first, second = revit.click(model, setting("Project", "Pick a", str(project)), "Size", "Size")
    assert [(dialog["kind"], dialog["changed"]) for dialog in first.dialogs[:2]] == [("ticks", False), ("ticks", True)]
    assert (len(first.undo), len(first.devices("cistern")), second.elements) == (1, 1, first.elements)
    assert second.said.startswith("There is nothing to change. Errors: 0.")
    assert flaws(first.elements) == flaws(model.elements)


def test_unticked_rows_stay_and_the_pressures_are_checked_again(revit):
    building = house()
    model = Model(building)
    pipe = model[building.find("pipe")[3]]
    _, sized = revit.click(model, HIGH, {"button": "Size", "answers": [[f"[{pipe['id']}]", "Pressure-reducing"]]})
    first, second = sized.dialogs[:2]
    assert ("Errors: 0" in first["text"], "Errors: 0" in second["text"], second["changed"]) == (True, False, False)
    assert len(second["rows"]) < len(first["rows"]) - 1
    assert inches(sized.record(pipe)) == 2
    assert not sized.devices("prv")
    assert min(outlet["static_kpa"] for outlet in revit.read("results/results.json")["outlets"]) > 80 * PSI / 1000


def test_the_preview_links_each_row_and_cancelling_it_changes_nothing(revit):
    building = house()
    building.find("lavatory")[0].name = "Lavatory <script>&clt;"
    model = Model(building)
    (cancelled,) = revit.click(model, {"button": "Size", "answers": [None]})
    assert cancelled.elements == model.elements
    assert all(f'<a href="{model[pipe]["id"]}">' in cancelled.printed for pipe in building.find("pipe"))
    assert '<td>2"</td><td>1/2"</td>' in cancelled.printed
    assert "Planta &lt;b&gt;1&lt;/b&gt;" in cancelled.printed
    assert "Lavatory &lt;script&gt;&amp;clt;" in cancelled.printed
    assert "Supply: 60.0 psi." in cancelled.printed
    # The list is modal, so the output window cannot be scrolled while it is open.
    rows = "\n".join(cancelled.dialogs[0]["rows"])
    assert 'Pipe 2" to 1/2": Minimum size' in rows


def test_held_elements_are_skipped_and_reported(revit):
    building = house()
    model = Model(building)
    model.content["workshared"] = True
    pipes = [model[pipe] for pipe in building.find("pipe")]
    pipes[0]["pinned"] = True
    pipes[1]["borrowed"] = "known"
    pipes[5]["borrowed"] = "unknown"
    model[building.find("elbow")[0]]["pinned"] = True
    pipes[4]["parameters"]["RBS_SIZE_LOCK"] = 1
    (sized,) = revit.click(model, "Size")
    locks = {row["id"]: row.get("lock") for row in revit.read("snapshot.json")["elements"]}
    expected = ["pinned", "borrowed", "pinned-fitting", "pinned-fitting", "size-lock", "borrowed", None]
    assert [locks[pipe["uid"]] for pipe in pipes] == expected
    assert [inches(sized.record(pipe)) == 2 for pipe in pipes] == [True] * 6 + [False]
    assert "someone else has them, or what they join: 2" in sized.said
    for reason in ("Pinned", "Borrowed by someone else", "Joined to a pinned fitting", "Size locked"):
        assert f"<td>{reason}" in sized.printed
    assert [sized.record(pipes[index]) for index in (1, 5)] == [pipes[1], pipes[5]]
    assert flaws(sized.elements) == flaws(model.elements)


def test_only_the_selection_changes_and_the_rest_still_carries_its_load(revit):
    building = house()
    model = Model(building)
    pipes = [model[pipe] for pipe in building.find("pipe")]
    (sized,) = revit.click(model, {"button": "Size", "selection": [pipes[5]["id"]], "answers": ["The selected pipes"]})
    assert [pipe for pipe in pipes if inches(sized.record(pipe)) != 2] == [pipes[5]]
    assert not sized.devices("arrestor")
    loads = [sized.record(pipe)["shared"]["IfcPlumbing_Load"] for pipe in pipes[4:]]
    assert loads[0] == pytest.approx(loads[1] + loads[2])


def test_a_system_changes_alone(revit):
    building = block(1, 1, fixtures=("lavatory", "shower"))
    model = Model(building)
    click = {"button": "Size", "selection": [model[building.find("pipe", "hot")[0]]["id"]], "answers": ["The systems"]}
    (sized,) = revit.click(model, click)
    changed = [pipe for pipe in building.find("pipe") if inches(sized.record(model[pipe])) != pipe.size.inches]
    assert {pipe.system for pipe in changed} == {"hot"}


def test_only_sizes_on_offer_are_chosen_with_the_bore_of_their_own_segment(revit):
    model = Model(house())
    copper, thick = model.segment(), model.add("Segment", name="Copper K", sizes=[[1 / 12, 0.9 / 12, 1.125 / 12, True]])
    for size in copper["sizes"]:
        size[3] = round(size[0] * 12, 3) != 0.75
    model.pipe_type()["rules"] = [[-1, 0, 99], [thick["id"], 0.07, 0.09], [copper["id"], 0.06, 99]]
    (sized,) = revit.click(model, "Size")
    assert {inches(pipe) for pipe in sized.having(category="OST_PipeCurves")} == {1}
    assert {row["inner_diameter_mm"] for row in revit.read("results/results.json")["pipes"]} == {22.86}


def test_the_picked_source_is_followed_when_its_pipe_is_cut(revit):
    building = house()
    model = Model(building, break_gives_end=0)
    main = model[building.find("pipe")[0]]
    project = revit.folder / "the firm's plumbing.toml"
    project.write_text(f'[[equipment.place]]\nkind = "backflow"\nat = "{main["uid"]}"\n')
    clicks = setting("Source", "Pick in", main["id"]), setting("Project", "Pick a", str(project))
    *_, sized = revit.click(model, *clicks, "Size")
    (source,) = revit.read("results/results.json")["sources"]
    assert len(sized.devices("backflow")) == 1
    assert source["id"] != main["uid"]
    assert source["position_m"] == pytest.approx([0, 0, 0.5])


def test_a_devices_duty_follows_the_last_run_and_its_selection_stays(revit):
    """An earlier release had no parameter for the selection, and kept it in the rating."""
    model = Model(house())
    _, first = revit.click(model, setting("Supply pressure", "12 psi"), "Size")
    before = first.devices("booster")[0]["shared"]
    assert "1 duty and 1 standby" in before["IfcPlumbing_Selection"]
    before["IfcPlumbing_Rating"] = before.pop("IfcPlumbing_Selection")
    model.content["elements"] = first.elements
    _, second = revit.click(model, setting("Supply pressure", "20 psi"), "Schedules")
    after = second.devices("booster")[0]["shared"]
    assert before["IfcPlumbing_Head"] - after["IfcPlumbing_Head"] == pytest.approx(8 * 2.309, abs=0.05)  # ft in 8 psi
    assert f"{after['IfcPlumbing_Head']:.1f} ft" in after["IfcPlumbing_Rating"]
    assert after["IfcPlumbing_Selection"] == before["IfcPlumbing_Rating"]


@pytest.mark.parametrize("break_gives_end", [0, 1])
def test_a_valve_in_a_picked_source_that_is_joined_at_both_ends_is_not_bypassed(revit, break_gives_end):
    building = house()
    model = Model(building, break_gives_end=break_gives_end)
    picked = setting("Source", "Pick in", model[building.find("pipe")[1]]["id"])
    *_, sized, again = revit.click(model, HIGH, picked, "Size", "Size")
    assert (len(sized.devices("prv")), again.undo) == (1, [])
    assert max(outlet["static_kpa"] for outlet in revit.read("results/results.json")["outlets"]) <= 80 * PSI / 1000


def test_sizing_a_selection_spares_the_other_pipes_reasons_and_the_pieces_of_earlier_cuts(revit):
    building = house()
    model = Model(building)
    _, first = revit.click(model, HIGH, "Size")
    model.content["elements"] = first.elements
    last = first.record(model[building.find("pipe")[-1]])
    selected = {"button": "Size", "selection": [last["id"]], "answers": ["The selected"]}
    assert revit.click(model, selected)[0].elements == first.elements
    (piece,) = (each for each in first.elements if each.get("shared", {}).get("IfcPlumbing_CutFrom") == last["uid"])
    assert next(row["lock"] for row in revit.read("snapshot.json")["elements"] if row["id"] == piece["uid"]) == "scope"


def test_a_placed_valve_that_its_pipes_outgrow_keeps_its_size_and_is_listed(revit):
    building = house()
    model = Model(building)
    _, first = revit.click(model, HIGH, "Size")
    model.content["elements"] = first.elements
    first.record(model.made["Family", "Lavatory", None])["name"] = "Flush Valve Water Closet"
    (second,) = revit.click(model, "Size")
    assert (second.devices("prv")[0]["radii"], "too small: 1" in second.said) == (
        first.devices("prv")[0]["radii"],
        True,
    )


def test_figures_are_those_with_the_models_own_setting_where_sizing_would_change_it(revit):
    model = Model(house())
    _, first = revit.click(model, HIGH, "Size")
    model.content["elements"] = first.elements
    first.devices("prv")[0]["shared"]["IfcPlumbing_Setting"] = 85 * PSI / 3.2808399
    (second,) = revit.click(model, "Size")
    assert second.devices("prv")[0]["shared"]["IfcPlumbing_Pressure"] * 3.2808399 / PSI == pytest.approx(85, abs=0.01)
    assert ("Errors: 1." in second.said, "Size does not change a setting" in second.printed) == (True, True)


def test_a_piece_of_a_cut_pipe_can_be_picked_as_the_source(revit):
    building = house()
    model = Model(building, break_gives_end=0)
    main = building.find("pipe")[0]
    placing = importing(revit, building, devices=[("prv", main, start_of(main), {"setting_kpa": 300})])
    revit.click(model, placing, setting("Source", "Pick in", model[main]["id"]), "Check")
    assert [source["id"] for source in revit.read("results/results.json")["sources"]] == [model[main]["uid"]]


def test_a_device_that_is_left_out_is_named_and_so_is_a_return_without_a_pump(revit):
    building = tower((2,))
    model = Model(building)
    coupling = model.symbol("Coupling", "OST_PipeFitting")["id"]
    model[building.find("circulator")[0]].update(type=coupling, category="OST_PipeFitting")
    _, sized, checked = revit.click(model, HIGH, {"button": "Size", "answers": [["Circulating"]]}, "Check")
    assert "devices that were left out: Circulating pump." in sized.said
    assert all("a circulating pump would have to give" in outcome.said for outcome in (sized, checked))


@pytest.mark.parametrize("break_gives_end", [0, 1])
def test_an_unticked_device_stays_out_when_another_cuts_its_pipe(revit, break_gives_end):
    project = revit.folder / "plumbing.toml"
    project.write_text('supply_pressure = "20 psi"\n[equipment.storage]\nsupply = "indirect"\n')
    unticking = {"button": "Size", "answers": [["Booster pump"]]}
    _, sized = revit.click(
        Model(house(), break_gives_end=break_gives_end), setting("Project", "Pick a", str(project)), unticking
    )
    assert (len(sized.devices("cistern")), sized.devices("booster")) == (1, [])


def test_a_device_that_has_been_disconnected_is_offered_again(revit):
    model = Model(house(), break_gives_end=0)
    _, first = revit.click(model, HIGH, "Size")
    model.content["elements"] = first.elements
    (foot,) = first.devices("arrestor")[0]["ports"]
    number, end = foot.pop("mate")
    del first.record({"id": number})["ports"][end]["mate"]
    foot["at"][1] += 10
    assert len(revit.click(model, "Size")[0].devices("arrestor")) == 2
