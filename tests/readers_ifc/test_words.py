"""Classes, units, properties, systems, materials, layers and storeys."""

import pytest

from ifc_plumbing.model.as_read import Untyped
from tests.readers_ifc.drawing import METRE, Drawing, assumed, named


def converted(name, unit_type, factor, base):
    def unit(d):
        measure = d.add(f"IFCMEASUREWITHUNIT(IFCRATIOMEASURE({factor}),{d.add(f'IFCSIUNIT(*,.{unit_type}.,{base})')})")
        return d.add(f"IFCCONVERSIONBASEDUNIT($,.{unit_type}.,'{name}',{measure})")

    return unit


def litres_a_second(d):
    volume, time = d.add("IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.)"), d.add("IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.)")
    powers = d.add(f"IFCDERIVEDUNITELEMENT({volume},3)"), d.add(f"IFCDERIVEDUNITELEMENT({time},-1)")
    return d.add(f"IFCDERIVEDUNIT(({','.join(powers)}),.VOLUMETRICFLOWRATEUNIT.,$)")


@pytest.mark.parametrize(
    ("unit", "metres", "system"),
    [
        (METRE, 1, "si"),
        ("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)", 0.001, "si"),
        ("IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.)", 0.01, "si"),
        (converted("FOOT", "LENGTHUNIT", 0.3048, "$,.METRE."), 0.3048, "us"),
        (converted("INCH", "LENGTHUNIT", 25.4, ".MILLI.,.METRE."), 0.0254, "us"),
    ],
)
def test_only_the_assigned_unit_of_length_counts(tmp_path, unit, metres, system):
    d = Drawing(units=[unit])
    d.add("IFCSIUNIT(*,.LENGTHUNIT.,.KILO.,.METRE.)")
    d.describe(d.property_set("Size", Bore="IFCPOSITIVELENGTHMEASURE(2.)"), d.pipe("pipe", (0, 0, 0), (100, 0, 0), 2))
    network = d.read(tmp_path)
    [pipe] = network.elements
    assert (pipe.pipe.length_m / 50, pipe.pipe.drawn_m, pipe.properties["Bore"]) == pytest.approx((2 * metres,) * 3)
    assert network.files[0].units == system


def test_a_file_without_units_is_in_metres_and_says_so(tmp_path):
    assert assumed(Drawing(units=[]).read(tmp_path)) == ["length_unit"]


@pytest.mark.parametrize(
    ("unit", "written", "value"),
    [
        (litres_a_second, "IFCVOLUMETRICFLOWRATEMEASURE(0.3)", 0.0003),
        ("IFCSIUNIT(*,.PRESSUREUNIT.,.KILO.,.PASCAL.)", "IFCPRESSUREMEASURE(55.)", 55_000),
        (converted("psi", "PRESSUREUNIT", 6894.757, "$,.PASCAL."), "IFCPRESSUREMEASURE(10.)", 68_947.57),
        ("IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.)", "IFCVOLUMEMEASURE(80.)", 0.08),
        ("IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.)", "IFCTHERMODYNAMICTEMPERATUREMEASURE(333.15)", 60),
        (
            "IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.)",
            "IFCTHERMODYNAMICTEMPERATUREMEASURE(60.)",
            60,
        ),
        (METRE, "IFCLABEL('1 1/4\"')", '1 1/4"'),
        (METRE, "IFCBOOLEAN(.T.)", True),
    ],
)
def test_measures_are_given_in_si(tmp_path, unit, written, value):
    d = Drawing(units=[METRE, unit])
    d.describe(d.property_set("Set", Value=written), d.element("IFCVALVE", "valve"))
    got = d.read(tmp_path).elements[0].properties["Value"]
    assert (got, isinstance(got, Untyped)) == (pytest.approx(value), False)


def test_lists_own_units_and_untyped_reals(tmp_path):
    d = Drawing()
    millimetre = d.add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)")
    held = [
        d.add(f"IFCPROPERTYLISTVALUE('NominalDiameter',$,(IFCPOSITIVELENGTHMEASURE(20.)),{millimetre})"),
        d.add("IFCPROPERTYENUMERATEDVALUE('Use',$,(IFCLABEL('Cold'),IFCLABEL('Hot')),$)"),
        d.add("IFCPROPERTYSINGLEVALUE('Diameter',$,IFCREAL(0.0625),$)"),
        d.add("IFCPROPERTYSINGLEVALUE('Blank',$,$,$)"),
    ]
    d.describe(d.root("IFCPROPERTYSET", f"({','.join(held)})"), d.element("IFCPIPESEGMENT", "pipe"))
    properties = d.read(tmp_path).elements[0].properties
    assert properties == {"NominalDiameter": 0.02, "Use": "Cold, Hot", "Diameter": 0.0625}
    assert isinstance(properties["Diameter"], Untyped)


def typed(d, type_class, element, predefined, name="", sets="$"):
    kind = d.root(type_class, f"$,{sets},$,$,$,.{predefined}.", name)
    d.root("IFCRELDEFINESBYTYPE", f"({element}),{kind}")
    return kind


def test_an_element_overrides_its_type_and_our_own_results_are_not_input(tmp_path):
    d = Drawing()
    sink = d.element("IFCSANITARYTERMINAL", "sink")
    sets = d.property_set("Z", CWFU="IFCREAL(1.)", HWFU="IFCREAL(1.)")
    typed(d, "IFCSANITARYTERMINALTYPE", sink, "BATH", "Work sink", f"({sets})")
    d.describe(d.property_set("A", CWFU="IFCREAL(2.)"), sink)
    d.describe(d.property_set("IfcPlumbing_Fixture", CWFU="IFCREAL(9.)", Load="IFCREAL(9.)"), sink)
    network = d.read(tmp_path)
    [element] = network.elements
    assert (element.type_name, element.predefined_type, element.properties) == (
        "Work sink",
        "BATH",
        {"CWFU": 2, "HWFU": 1},
    )
    assert network.files[0].has_results


def test_in_ifc2x3_the_class_is_on_the_type(tmp_path):
    d = Drawing("IFC2X3")
    for name, ifc_class, type_class, predefined in [
        ("pipe", "IFCFLOWSEGMENT", "IFCPIPESEGMENTTYPE", "RIGIDSEGMENT"),
        ("duct", "IFCFLOWSEGMENT", "IFCDUCTSEGMENTTYPE", "RIGIDSEGMENT"),
        ("meter", "IFCFLOWCONTROLLER", "IFCFLOWMETERTYPE", "WATERMETER"),
        ("lamp", "IFCFLOWTERMINAL", "IFCLIGHTFIXTURETYPE", "POINTSOURCE"),
        ("wc", "IFCFLOWTERMINAL", "IFCSANITARYTERMINALTYPE", "TOILETPAN"),
    ]:
        element = d.element(ifc_class, name)
        typed(d, type_class, element, predefined)
        d.describe(d.property_set("Pset_DuctSegmentTypeCommon", Shape="IFCLABEL('ROUND')"), element)
    assert [(e.name, e.kind, e.category, e.predefined_type) for e in d.read(tmp_path).elements] == [
        ("pipe", "pipe", "IfcPipeSegment", "RIGIDSEGMENT"),
        ("meter", "meter", "IfcFlowMeter", "WATERMETER"),
        ("wc", "fixture", "IfcSanitaryTerminal", "TOILETPAN"),
    ]


def test_whatever_could_be_a_fixture_is_taken_and_the_fabric_is_not(tmp_path):
    d = Drawing()
    taken = ["IFCBUILDINGELEMENTPROXY", "IFCFURNITURE", "IFCELECTRICAPPLIANCE", "IFCFLOWTERMINAL"]
    for ifc_class in [
        *taken,
        "IFCWALL",
        "IFCSLAB",
        "IFCDUCTSEGMENT",
        "IFCCABLESEGMENT",
        "IFCAIRTERMINAL",
        "IFCNEWTHING",
    ]:
        d.element(ifc_class, ifc_class)
    assert [(element.name, element.kind) for element in d.read(tmp_path).elements] == [(c, "unknown") for c in taken]


def test_systems_materials_and_layers(tmp_path):
    d = Drawing()
    solid = d.cylinder((0, 0, 0), (1, 0, 0))
    pipe, tank = d.element("IFCPIPESEGMENT", "pipe", solid), d.element("IFCTANK", "tank")
    d.system("AF 1", pipe, tank, predefined=".DOMESTICCOLDWATER.")
    d.root("IFCRELASSIGNSTOGROUP", f"({tank}),$," + d.root("IFCSYSTEM", "'Overflow'", "EX 2"))
    d.root("IFCRELASSIGNSTOGROUP", f"({tank}),$," + d.root("IFCGROUP", "$", "Phase 2"))
    profile = d.add("IFCMATERIALPROFILE($,$," + d.add("IFCMATERIAL('Copper',$,$)") + ",$,$,$)")
    usage = d.add(f"IFCMATERIALPROFILESETUSAGE({d.add(f'IFCMATERIALPROFILESET($,$,({profile}),$)')},$,$)")
    d.root("IFCRELASSOCIATESMATERIAL", f"({pipe}),{usage}")
    d.add(f"IFCPRESENTATIONLAYERASSIGNMENT('P-DOMW-CPIP',$,({solid}),$)")
    network = d.read(tmp_path)
    assert (named(network, "pipe").material_name, named(network, "pipe").layer) == ("Copper", "P-DOMW-CPIP")
    assert named(network, "tank").systems == (("AF 1", "DOMESTICCOLDWATER"), ("EX 2", "Overflow"))


def test_the_storey_is_that_of_the_room_or_else_that_of_the_height(tmp_path):
    d = Drawing()
    building = d.placement((0, 0, 100))
    ground, first = (
        d.root("IFCBUILDINGSTOREY", f"$,{d.placement((0, 0, z), parent=building)},$,$,.ELEMENT.,{z}.", name)
        for name, z in (("Ground", 0), ("First", 3))
    )
    room = d.element("IFCSPACE", "room")
    d.root("IFCRELAGGREGATES", f"{first},({room})")
    d.root("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"({d.pipe('in the room', (0, 0, 102), (1, 0, 102))}),{room}")
    d.root("IFCRELCONTAINEDINSPATIALSTRUCTURE", f"({d.pipe('riser', (0, 0, 104), (1, 0, 104))}),{ground}")
    d.pipe("loose", (0, 0, 101), (1, 0, 101))
    network = d.read(tmp_path)
    assert [(storey.name, storey.elevation_m) for storey in network.storeys] == [("Ground", 100), ("First", 103)]
    assert [element.storey for element in network.elements] == ["First", "Ground", "Ground"]
