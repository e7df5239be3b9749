"""Kinds, systems, figures and sizes from a model's own words. The expected readings are model-labelled."""

import tomllib
from typing import get_args

import pytest

from ifc_plumbing.catalog.lookup import DATA
from ifc_plumbing.catalog.materials import material_keys
from ifc_plumbing.catalog.vocabulary import find_terms
from ifc_plumbing.model.as_read import FixtureKind, Kind, Untyped
from ifc_plumbing.model.units import PSI
from tests.topology.reading import Export, rules, sources

FIXTURES = [
    ("fixture", "Sink - Work", "BATH", "kitchen-sink"),
    ("fixture", "Tanque_Parede:TQ", "CISTERN", "laundry-tub"),
    ("fixture", "Tipos de tubos:PVC Soldável", "SHOWER", "shower"),
    ("fixture", "Sink", "WASHHANDBASIN", "lavatory"),
    ("fixture", "Mop Sink", "SINK", "service-sink"),
    ("fixture", "M_Shower Stall - Rectangular:865 mmx815 mm", "", "shower"),
    ("fixture", "Tub/Shower combination, bathtub", "", "bathtub"),
    ("fixture", "Toilet room lavatory with trap", "", "lavatory"),
    ("fixture", "Bathroom sink", "", "lavatory"),
    ("fixture", "WC mit Sitz und Deckel", "", "water-closet"),
    ("fixture", "Electric water cooler", "", "drinking-fountain"),
    ("fixture", "Lavatory faucet", "", "lavatory"),
    ("fixture", "Hose bibb vacuum breaker", "", "hose-bibb"),
    ("fixture", "X-17", "", "unknown"),
    ("unknown", "Унитаз", "", "water-closet"),
    ("unknown", "Раковина подвесная", "", "lavatory"),
    ("unknown", "Doppelwaschtisch 120", "", "lavatory"),
    ("unknown", "KUECHENSPUELE", "", "kitchen-sink"),
    ("unknown", "Máquina de Lavar Louça", "", "dishwasher"),
    ("unknown", "Inodoro con tanque", "", "water-closet"),
    ("unknown", "Lave-linge", "", "clothes-washer"),
    ("unknown", "Vasca da bagno", "", "bathtub"),
    ("unknown", "Wandcloset", "", "water-closet"),
    ("unknown", "Tvättställsblandare", "", "lavatory"),
    ("unknown", "Kjøkkenvask", "", "kitchen-sink"),
    ("unknown", "Håndvask", "", "lavatory"),
    ("unknown", "Suihkusekoitin", "", "shower"),
    ("unknown", "A1", "DISHWASHER", "dishwasher"),
    ("unknown", "Thing 7", "", "unknown"),
    ("valve", "Torneira de jardim", "", "hose-bibb"),
    ("valve", "Washing machine valve", "", "clothes-washer"),
    ("valve", "MIX-40", "FAUCET", "unknown"),
]
PARTS = [
    ("fitting", "Kugelhahn DN20", "", "valve", "ball"),
    ("fitting", "Flanged gate valve", "", "valve", "gate"),
    ("fitting", "Heizungsarmatur", "", "valve", "stop"),
    ("fitting", "Joelho_90_Bucha_Latao", "", "fitting", "elbow"),
    ("fitting", "Water meter adapter", "", "fitting", "coupling"),
    ("valve", "Pump suction valve", "", "valve", "stop"),
    ("valve", "Valve IFC4 Schema", "AIRRELEASE", "valve", "stop"),
    ("valve", "Registro de Chuveiro", "REGULATING", "valve", "globe"),
    ("valve", "Válvula reductora de presión", "ISOLATING", "prv", ""),
    ("valve", "Backflow Preventer - RPZ", "", "backflow", "rpz"),
    ("valve", "Hidrômetro", "", "meter", ""),
    ("valve", "Stop tap", "", "valve", "stop"),
    ("fitting", "Tap - adjustable", "", "fitting", ""),
    ("valve", "V-1", "CHECK", "valve", "check"),
    ("fixture", "Water Heater - Tankless", "", "heater", "tankless"),
    ("unknown", "M_Hot Water Boiler", "", "heater", ""),
    ("unknown", "Zirkulationspumpe", "", "pump", "circulator"),
    ("unknown", "Caixa d'água 1000 L", "", "tank", ""),
    ("tank", "Warmwasserspeicher", "STORAGE", "heater", ""),
    ("tank", "T-1", "EXPANSION", "expansion-tank", ""),
]


@pytest.mark.parametrize(("kind", "name", "typed", "expected"), FIXTURES)
def test_what_ends_a_pipe(kind, name, typed, expected):
    x = Export()
    thing = x.thing(x.main(), kind, name, typed)
    assert [outlet.fixture for outlet in x.laid_out().outlets] == [thing]
    assert thing.fixture.kind == expected
    assert thing.evidence
    assert ("unknown-fixture" in rules(x.network)) == (expected == "unknown")


@pytest.mark.parametrize(("kind", "name", "typed", "expected", "subtype"), PARTS)
def test_what_sits_in_a_run(kind, name, typed, expected, subtype):
    x = Export()
    thing = x.thing(x.main(), kind, name, typed)
    x.thing(x.pipe(thing), "fixture", "Lavatory")
    x.connected()
    assert (thing.kind, thing.subtype) == (expected, subtype)


@pytest.mark.parametrize("name", ["Floor Drain - Round", "Toilet paper holder", "Shower screen", "Closet", "Bath mat"])
def test_accessories_with_no_pipe_are_no_fixtures(name):
    x = Export()
    x.thing(x.main(), "fixture", "WC")
    x.add("unknown", (9, 9, 0), name=name)
    x.laid_out()
    assert "unconnected-fixture" not in rules(x.network)


def test_a_fixture_with_no_pipe_is_reported_whatever_its_type_is_called():
    x = Export()
    x.thing(x.main(), "fixture", "WC")
    x.add("unknown", (9, 9, 0), name='Toilet-Commercial-Wall:19" Seat Height')
    x.laid_out()
    assert "unconnected-fixture" in rules(x.network)


def test_an_unknown_thing_is_the_main_only_where_water_has_no_other_way_in():
    x = Export()
    street = x.add("unknown", (0, 0, 0), name="POC-1")
    tee = x.thing(x.pipe(street, systems=(("DCW", ""),), drawn_m=0.028), "fitting")
    x.thing(x.pipe(tee), "fixture", "WC")
    x.thing(x.pipe(tee, (0, 3, -1)), "unknown", "Gizmo")
    layout = x.laid_out()
    assert (sources(layout), len(layout.outlets)) == ([street], 2)
    assert rules(x.network) == ["doubtful-source", "unknown-fixture"]


def test_an_unknown_thing_in_a_run_passes_water_with_a_finding():
    x = Export()
    x.thing(x.pipe(x.thing(x.main(), "unknown", "XZ-9")), "fixture", "WC")
    assert len(x.laid_out().outlets) == 1
    assert "unknown-device" in rules(x.network)


@pytest.mark.parametrize("kind", ["unknown", "tank"])
def test_what_takes_cold_and_gives_hot_is_a_heater(kind):
    x = Export()
    thing = x.thing(x.main(), kind, "XZ-9")
    x.thing(x.pipe(thing, systems=(("DHW", ""),)), "fixture", "Dishwasher")
    assert [outlet.service for outlet in x.laid_out().outlets] == ["hot"]
    assert thing.kind == "heater"


@pytest.mark.parametrize("kind", ["valve", "fixture"])
def test_a_tap_feeds_the_basin_that_it_stands_on(kind):
    x = Export()
    x.thing(x.main(), kind, "MIX-40", "FAUCET" if kind == "valve" else "")
    basin = x.add("fixture", (1.2, 0, 0), name="Waschtisch")
    assert [outlet.fixture for outlet in x.laid_out().outlets] == [basin]


def test_a_flush_valve_is_known_by_name_or_as_an_element():
    x = Export()
    tee = x.thing(x.main(), "fitting")
    named = x.thing(x.pipe(tee, (0, 3, 0)), "fixture", "Water Closet - Flush Valve - Wall Mounted:Public - 1.6 gpf")
    piped = x.thing(x.pipe(x.thing(x.pipe(tee), "valve", "Válvula de descarga")), "fixture", "Bacia")
    tank = x.thing(x.pipe(tee, (0, -3, 0)), "fixture", "Water Closet - Flush Tank")
    x.connected()
    assert [each.fixture.flush_valve for each in (named, piped, tank)] == [True, True, False]
    assert [each.fixture.use for each in (named, tank)] == ["public", None]


def test_a_tanks_loose_parts_are_no_fixtures():
    x = Export()
    tank = x.add("tank", (0, 0, 5))
    tank.box = ((-1, -1, 5), (0.3, 1, 6))
    x.thing(x.pipe(x.add("valve", (0, 0, 5), name="Adaptador"), (0, 0, -4), systems=(("AF", ""),)), "fixture", "Pia")
    x.add("unknown", (0, 0, 5.9), name="Torneira")
    x.add("fixture", (0, 0, 6), name="Peça 3")
    layout = x.laid_out()
    assert sources(layout) == [tank]
    assert sum(element.fixture is not None for element in x.network.elements) == 1


@pytest.mark.parametrize(
    ("name", "typed", "expected"),
    [
        *(
            (name, "", "cold")
            for name in ("AF 1", "S_Kaltwasser", "KV1", "DCW", "PWC", "EFS", "Koud tapwater", "Kylmä vesi")
        ),
        *(
            (name, "", "hot")
            for name in ("ACS", "Agua caliente sanitaria", "TWW", "Varmt brugsvand", "Água Quente 2", "ГВС")
        ),
        *((name, "", "return") for name in ("DHWR", "PWH-C", "VVC", "Retorno ACS", "Bouclage ECS", "LVK")),
        *(
            (name, "", "other")
            for name in ("Kaltwasser_RL", "Heisswasser", "Sanitary 4", "Heating Hot Water", "Non-potable")
        ),
        ("1", "DOMESTICCOLDWATER", "cold"),
        ("HW Return", "DOMESTICHOTWATER", "return"),
        ("Hot water", "HEATING", "other"),
        ("Kaltwasser", "CHILLEDWATER", "other"),
        ("Fire Protection", "DOMESTICCOLDWATER", "other"),
        ("Sanitär 1", "WATERSUPPLY", "potable"),
        ("S 1", "Domestic Hot Water", "hot"),
    ],
)
def test_systems_by_name_and_type(name, typed, expected):
    x = Export()
    pipe = x.pipe(None, at=(0, 0, 0), systems=((name, typed),))
    x.connected()
    assert pipe.system == expected


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ({"properties": {"System Classification": "Domestic Cold Water"}}, "cold"),
        ({"properties": {"System Type": "Hot Water Supply", "System Classification": "Hydronic Supply"}}, "other"),
        ({"properties": {"SystemType": "Tappvarmvatten"}}, "hot"),
        ({"properties": {"Rede": "Água fria"}}, "cold"),
        ({"properties": {"Rede": "Esgoto"}, "name": "Tubo água fria"}, "other"),
        ({"layer": "P-DOMW-HPIP"}, "hot"),
        ({"name": "Pipe Types:Cold Water:512345"}, "cold"),
    ],
)
def test_systems_by_property_layer_and_name(words, expected):
    x = Export()
    pipe = x.main("", **words)
    x.connected()
    assert pipe.system == expected


@pytest.mark.parametrize(("drawn_m", "fall_m", "system"), [(0.022, 0, "potable"), (0.11, 0, None), (0.032, 0.02, None)])
def test_with_no_system_what_feeds_fixtures_and_is_no_drain_is_supply(drawn_m, fall_m, system):
    x = Export()
    pipe = x.pipe(None, (1, 0, fall_m), at=(0, 0, 0), drawn_m=drawn_m)
    x.thing(pipe, "fixture", "Lavabo")
    x.connected()
    assert pipe.system == system


def test_with_no_system_a_boilers_heating_side_is_left_alone():
    x = Export()
    tee = x.thing(x.main(""), "fitting")
    x.thing(x.pipe(tee, (0, 3, 0)), "fixture", "WC")
    boiler = x.thing(x.pipe(tee), "heater")
    x.thing(x.pipe(boiler), "fixture", "Dishwasher")
    flow = x.pipe(boiler, (0, -4, 0))
    back = x.pipe(x.thing(flow, "other", "Radiator"), (0, 4, 0.1))
    x.join(back, boiler)
    layout = x.laid_out()
    assert sorted(outlet.service for outlet in layout.outlets) == ["cold", "hot"]
    assert {flow.system, back.system} == {None}


@pytest.mark.parametrize(
    ("properties", "pressure_psi", "flagged"),
    [
        ({"Flow Pressure": 55158.0}, 8, False),
        ({"Flow Pressure": Untyped(8 * PSI * 0.3048)}, 8, False),
        ({"Flow Pressure (psi)": Untyped(20)}, 20, False),
        ({"Flow Pressure": "15 psi"}, 15, False),
        ({"Flow Pressure": 0.0}, None, False),
        ({"Flow Pressure": Untyped(8)}, None, True),
        ({"Flow Pressure": 5.5e7}, None, True),
    ],
)
def test_the_authors_figures_are_used_where_plausible(properties, pressure_psi, flagged):
    x = Export()
    sink = x.thing(x.main(), "fixture", "Sink", properties={"CWFU": 2.25, "HWFU": "1,5", "WFU": 2.0} | properties)
    x.connected()
    assert (sink.fixture.cold_load, sink.fixture.hot_load, sink.fixture.total_load) == (2.25, 1.5, None)
    assert sink.fixture.min_pressure_pa == (pressure_psi and pytest.approx(pressure_psi * PSI, rel=1e-4))
    assert ("implausible-property" in rules(x.network)) == flagged


@pytest.mark.parametrize(
    ("material", "drawn_m", "properties", "key", "nominal"),
    [
        ("Copper Type L", None, {"Size": 'ø3/4"'}, "copper-l", '3/4"'),
        ("Copper", None, {"Size": '1 1/4"'}, "copper-l", '1-1/4"'),
        ("CPVC", None, {"Diameter": "1¼"}, "cpvc", '1-1/4"'),
        ("Kupfer", None, {"Size": "DN20 mm"}, "copper-en1057", "22 mm"),
        ("Copper", 0.022225, {}, "copper-l", '3/4"'),
        ("Cobre", 0.022, {}, "copper-en1057", "22 mm"),
        ("Kupferrohre, 22 x 1 mm", 0.020, {"NominalDiameter": 0.020}, "copper-en1057", "22 mm"),
        ("PVC", 0.025, {}, "pvc-metric", "25 mm"),
        ("PVC", 0.02667, {}, "pvc-40", '3/4"'),
        ("PVC Sch 80", 0.02667, {}, "pvc-80", '3/4"'),
        ("PP-R PN20", None, {"Diámetro": Untyped(32)}, "ppr-sdr6", "32 mm"),
        ("Copper Type M", None, {"Diameter": Untyped(0.0625)}, "copper-m", '3/4"'),
        ("Mehrschichtverbundrohr", None, {"Aussendurchmesser (mm)": Untyped(20)}, "multilayer", "20 mm"),
    ],
)
def test_sizes_are_reconciled_with_the_catalogue(material, drawn_m, properties, key, nominal):
    x = Export()
    main = x.main(material_name=material, drawn_m=drawn_m, properties=properties)
    x.connected()
    pipe = main.pipe
    assert (pipe.material.key, pipe.size.nominal, pipe.material_assumed) == (key, nominal, False)


def test_the_systems_name_as_material_gives_way_to_the_types():
    x = Export()
    main = x.main(material_name="Água Fria", type_name="PVC Soldável", drawn_m=0.025)
    x.connected()
    pipe = main.pipe
    assert (pipe.material.key, pipe.size.inner_m) == ("pvc-metric", pytest.approx(0.0216))


def test_a_missing_material_is_assumed_and_said():
    x = Export()
    main = x.main(drawn_m=0.028575)
    x.connected()
    pipe = main.pipe
    assert (pipe.material.key, pipe.size.nominal, pipe.material_assumed) == ("copper-l", '1"', True)
    assert "material" in x.network.notes.assumed


def test_an_odd_diameter_keeps_an_honest_bore():
    x = Export()
    main = x.main(material_name="PVC NBR 5648", drawn_m=0.0285)
    x.connected()
    pipe = main.pipe
    assert 0.0216 < pipe.size.inner_m < 0.0278
    assert rules(x.network) == ["off-catalogue"]


@pytest.mark.parametrize("file", sorted((DATA / "vocabulary").glob("*.toml")), ids=lambda file: file.stem)
def test_every_term_of_a_vocabulary_is_found_and_has_a_known_meaning(file):
    document = tomllib.loads(file.read_text(encoding="utf-8"))
    english = tomllib.loads((file.parent / "en.toml").read_text(encoding="utf-8"))
    assert document["source"] and document["status"]
    known = {"fixture": get_args(FixtureKind), "device": get_args(Kind), "grade": material_keys()}
    for topic, table in document.items():
        for meaning, terms in table.items() if isinstance(table, dict) else ():
            assert meaning.partition(".")[0] in known.get(topic, [*english[topic], "flow", "cock"])
            for term in terms.split(","):
                assert meaning in [found.meaning for found in find_terms(term, (topic,))], term
