"""What others exported, against what their sources say of them."""

import csv
import dataclasses
import re

import pytest
from msgspec.structs import replace

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.topology import interpret, lay_out
from tests.support import shared
from tests.topology.reading import rules, sources


def without_systems(element):
    properties = {key: value for key, value in element.properties.items() if not key.startswith("System")}
    ends = tuple(replace(end, label="") for end in element.ends)
    return replace(element, systems=(), properties=properties, ends=ends)


def laid_out(name, *, systems=True):
    model = read_models([shared(f"models/{name}.ifc")])
    if not systems:
        model = dataclasses.replace(model, elements=tuple(map(without_systems, model.elements)))
    return lay_out(interpret(model, Settings()), Settings())


def metres(layout, service):
    return sum(link.length_m for link in layout.links if link.service == service)


@pytest.mark.parametrize("systems", [True, False])
def test_the_house(systems):
    layout = laid_out("revit-house-pt", systems=systems)
    with shared("models/revit-house-pt.peer.csv").open(encoding="utf-8") as file:
        peer = {
            row["fixture"]: (row["kind"].replace(" ", "-"), float(row["inlet_elevation_m"]))
            for row in csv.DictReader(file)
        }
    assert {o.fixture.id: (o.fixture.fixture.kind, round(o.elevation_m, 2)) for o in layout.outlets} == peer
    assert sum(link.kind == "pipe" for link in layout.links) == 45
    assert metres(layout, "cold") == pytest.approx(47.81, abs=0.005)
    [tank] = sources(layout)
    assert (tank.kind, tank.rating.low_level_m) == ("tank", pytest.approx(7.855))
    assert {round(link.element.pipe.size.inner_m, 4) for link in layout.links if link.kind == "pipe"} == {0.0216}
    assert rules(layout.network) == []


@pytest.mark.parametrize("systems", [True, False])
def test_the_boiler_room(systems):
    layout = laid_out("revit-heater-de", systems=systems)
    assert sum(element.kind == "pipe" for element in layout.supply) == 14
    assert (metres(layout, "cold"), metres(layout, "hot")) == pytest.approx((8.43, 4.19), abs=0.005)
    assert [source.kind for source in sources(layout)] == ["pipe", "pipe"]
    assert sorted(outlet.service for outlet in layout.outlets) == ["cold", "hot"]
    sink = layout.outlets[0].fixture.fixture
    assert (sink.kind, sink.cold_load, sink.hot_load, sink.min_pressure_pa) == ("kitchen-sink", 2.25, 2.25, 55158)


def test_the_hot_water_model():
    layout = laid_out("bonsai-hot-water")
    assert sorted((o.fixture.fixture.kind, o.service) for o in layout.outlets) == [
        ("bathtub", "hot"),
        ("lavatory", "hot"),
    ]
    assert all(link.closes is None for link in layout.links)
    assert "unconnected-cold" in rules(layout.network)


@pytest.mark.parametrize(
    ("name", "system"),
    [
        ("luartx-heating", "Heisswasser_VL"),
        ("luartx-heating-no-ports", "dyn_Heizung_RL"),
        ("tricad-cooling", "Heizung"),
        ("ddscad-heating-2x3", "Rücklauf"),
        ("arkey-drain-2x3", "no system (5)"),
        ("sketchup-sewer", "road wastewater system"),
    ],
)
def test_a_model_without_potable_water_lists_its_systems(name, system):
    with pytest.raises(PlumbingError, match=f"{name}.ifc holds no water supply pipes.*{re.escape(system)}"):
        laid_out(name)
