"""A pipe's centre line and diameter from each way of drawing it."""

import math
import subprocess
from itertools import pairwise

import pytest

from ifc_plumbing.model.network import Element
from ifc_plumbing.readers.ifc import tessellation
from ifc_plumbing.topology.recognition.kinds import redraw_as_pipe
from tests.readers_ifc.drawing import METRE, Drawing, listed, real, reals, rules

START, STOP, R = (1, 2, 3), (4, 2, 3), 0.011


def ring(x, radius=R, sides=12, slant=0):
    angles = [math.tau * side / sides for side in range(sides)]
    return [(x + slant * radius * math.cos(a), 2 + radius * math.cos(a), 3 + radius * math.sin(a)) for a in angles]


def skin(rings, caps=True):
    count = len(rings[0])
    loops = [
        [first + at, first + (at + 1) % count, first + count + (at + 1) % count, first + count + at]
        for first in range(0, count * (len(rings) - 1), count)
        for at in range(count)
    ]
    ends = [list(range(count)), [count * (len(rings) - 1) + at for at in range(count)]]
    return [point for points in rings for point in points], loops + ends * caps


def indices(loop):
    return listed(*(str(index + 1) for index in loop))


def point_list(d, points):
    return d.add(f"IFCCARTESIANPOINTLIST{len(points[0])}D({listed(*map(reals, points))})")


def triangles(d, points, loops):
    fans = [indices((loop[0], a, b)) for loop in loops for a, b in pairwise(loop[1:])]
    return d.add(f"IFCTRIANGULATEDFACESET({point_list(d, points)},$,.T.,{listed(*fans)},$)")


def polygons(d, points, loops):
    faces = [d.add(f"IFCINDEXEDPOLYGONALFACE({indices(loop)})") for loop in loops]
    return d.add(f"IFCPOLYGONALFACESET({point_list(d, points)},.T.,{listed(*faces)},$)")


def brep(d, points, loops):
    polyloops = [d.add(f"IFCPOLYLOOP({listed(*(d.point(points[at]) for at in loop))})") for loop in loops]
    faces = [d.add(f"IFCFACE(({d.add(f'IFCFACEOUTERBOUND({loop},.T.)')}))") for loop in polyloops]
    return d.add(f"IFCFACETEDBREP({d.add(f'IFCCLOSEDSHELL({listed(*faces)})')})")


def drawn(d, curve):
    return d.extrusion(d.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curve})"), START, STOP)


def four_arcs(d):
    points = point_list(d, [(R * math.cos(k * math.pi / 4), R * math.sin(k * math.pi / 4)) for k in range(8)])
    arcs = ",".join(f"IFCARCINDEX(({k},{k + 1},{(k + 1) % 8 + 1}))" for k in (1, 3, 5, 7))
    return drawn(d, d.add(f"IFCINDEXEDPOLYCURVE({points},({arcs}),.F.)"))


def composite(d, *curves):
    segments = [d.add(f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{curve})") for curve in curves]
    return d.add(f"IFCCOMPOSITECURVE({listed(*segments)},.F.)")


def trimmed(d, circle, start, stop):
    trims = ",".join(f"(IFCPARAMETERVALUE({real(angle)}))" for angle in (start, stop))
    return d.add(f"IFCTRIMMEDCURVE({circle},{trims},.T.,.PARAMETER.)")


def two_halves(d):
    circle = d.add(f"IFCCIRCLE({d.add(f'IFCAXIS2PLACEMENT2D({d.point((0, 0))},$)')},{R})")
    return drawn(d, composite(d, trimmed(d, circle, 0, math.pi), trimmed(d, circle, math.pi, math.tau)))


def disk(d, curve):
    return d.add(f"IFCSWEPTDISKSOLID({curve},{R},$,$,$)")


def mapped(d, item, operator):
    source = d.add(f"IFCREPRESENTATIONMAP({d.axes()},{d.representation(item)})")
    return d.add(f"IFCMAPPEDITEM({source},{d.add(operator)})")


def stretched(d):
    axes = f"{d.direction((0, 1, 0))},{d.direction((0, 0, 1))},{d.point(START)},{2 * R},{d.direction((1, 0, 0))}"
    return mapped(
        d, d.cylinder((0, 0, 0), (0, 0, 1), 1), f"IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM({axes},$,3.)"
    )


def clipped(d):
    beyond = d.add(f"IFCHALFSPACESOLID({d.add(f'IFCPLANE({d.axes(STOP, (1, 0, 0))})')},.F.)")
    return d.add(f"IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{d.cylinder(START, (9, 2, 3), 2 * R)},{beyond})")


def ellipse(d):
    position = d.add(f"IFCAXIS2PLACEMENT2D({d.point((0, 0))},$)")
    return d.extrusion(d.add(f"IFCELLIPSEPROFILEDEF(.AREA.,$,{position},{R},{R})"), START, STOP)


STRAIGHT = {
    "extrusion": lambda d: [d.cylinder(START, STOP, 2 * R)],
    "profile off its origin": lambda d: [d.extrusion(d.circle(2 * R, (2, 3)), (1, 0, 0), (4, 0, 0))],
    "four arcs": lambda d: [four_arcs(d)],
    "two trimmed circles": lambda d: [two_halves(d)],
    "polygon": lambda d: [drawn(d, d.polyline(*((y - 2, z - 3) for _, y, z in ring(0) + ring(0)[:1])))],
    "swept disk": lambda d: [disk(d, d.polyline(START, STOP))],
    "mapped and scaled": lambda d: [stretched(d)],
    "clipped": lambda d: [clipped(d)],
    "cylinder": lambda d: [
        d.add(f"IFCCSGSOLID({d.add(f'IFCRIGHTCIRCULARCYLINDER({d.axes(START, (1, 0, 0))},3.,{R})')})")
    ],
    "in two pieces": lambda d: [d.cylinder(START, (3, 2, 3), 2 * R), d.cylinder(STOP, (3, 2, 3), 2 * R)],
    "with a sleeve": lambda d: [d.cylinder((2, 2, 3), (3, 2, 3), 0.06), d.cylinder(START, STOP, 2 * R)],
    "with its insulation": lambda d: [d.cylinder(START, STOP, 0.06), d.cylinder(START, STOP, 2 * R)],
    "b-rep": lambda d: [brep(d, *skin([ring(1), ring(4)]))],
    "triangles": lambda d: [triangles(d, *skin([ring(1), ring(4)]))],
    "polygons in rings": lambda d: [polygons(d, *skin([ring(1), ring(1.5), ring(4)]))],
    "open shell": lambda d: [triangles(d, *skin([ring(1), ring(2), ring(4)], caps=False))],
    "mitred mesh": lambda d: [triangles(d, *skin([ring(1, slant=1), ring(4, slant=-0.4)]))],
    "known only to the kernel": lambda d: [ellipse(d)],
}


def read_pipe(folder, draw, drawing=None, **options):
    drawing = drawing or Drawing()
    drawing.element("IFCPIPESEGMENT", "pipe", *draw(drawing), **options)
    network = drawing.read(folder)
    assert rules(network) == []
    return network.elements[0]


@pytest.mark.parametrize("way", STRAIGHT)
def test_a_straight_pipe(tmp_path, way):
    pipe = read_pipe(tmp_path, STRAIGHT[way])
    first, last = sorted(pipe.ends, key=lambda end: end.position)
    assert (*first.position, *last.position) == pytest.approx((*START, *STOP), abs=2e-4)
    assert (*first.direction, *last.direction) == pytest.approx((-1, 0, 0, 1, 0, 0), abs=1e-3)
    assert (pipe.pipe.length_m, pipe.pipe.drawn_m) == pytest.approx((3, 2 * R), abs=2e-4)


HOLLOW = {
    "profile": lambda d: [d.extrusion(d.add(f"IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,{R},0.001)"), START, STOP)],
    "disk": lambda d: [d.add(f"IFCSWEPTDISKSOLID({d.polyline(START, STOP)},{R},0.01,0.,1.)")],
    "mesh": lambda d: [polygons(d, *skin([ring(1), ring(4), ring(4, 0.01), ring(1, 0.01), ring(1)], caps=False))],
}


@pytest.mark.parametrize("way", HOLLOW)
def test_a_hollow_pipe_gives_its_bore(tmp_path, way):
    pipe = read_pipe(tmp_path, HOLLOW[way]).pipe
    assert (pipe.length_m, pipe.drawn_m, pipe.inner_m) == pytest.approx((3, 0.022, 0.02))


def test_a_nipple_is_shorter_than_it_is_wide(tmp_path):
    pipe = read_pipe(tmp_path, lambda d: [triangles(d, *skin([ring(1), ring(1.01)]))]).pipe
    assert (pipe.length_m, pipe.drawn_m) == pytest.approx((0.01, 0.022))


def revolved(d, angle):
    axis = d.add(f"IFCAXIS1PLACEMENT({d.point((0, 0, 0))},{d.direction((0, 1, 0))})")
    position = d.axes(z=(0, -1, 0), x=(1, 0, 0))
    return [d.add(f"IFCREVOLVEDAREASOLID({d.circle(2 * R, (1, 0))},{position},{axis},{real(angle)})")]


def bent_mesh(d):
    turns = [math.pi / 2 * step / 24 for step in range(25)]
    return [
        triangles(
            d, *skin([[((y - 1) * math.cos(t), (y - 1) * math.sin(t), z - 3) for _, y, z in ring(0)] for t in turns])
        )
    ]


def spline(d):
    points = listed(*map(d.point, ((1, 0, 0), (1, 1, 0), (0, 1, 0))))
    knots = f"(3,3),(0.,1.),.UNSPECIFIED.,{reals((1, math.sqrt(0.5), 1))}"
    return [disk(d, d.add(f"IFCRATIONALBSPLINECURVEWITHKNOTS(2,{points},.UNSPECIFIED.,.F.,.F.,{knots})"))]


def degrees(d):
    measure = d.add(
        f"IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE({math.pi / 180}),{d.add('IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)')})"
    )
    return d.add(f"IFCCONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'DEGREE',{measure})")


def indexed_arc(d):
    points = point_list(d, [(1, 0, 0), (math.sqrt(0.5), math.sqrt(0.5), 0), (0, 1, 0)])
    return [disk(d, d.add(f"IFCINDEXEDPOLYCURVE({points},(IFCARCINDEX((1,2,3))),.F.)"))]


QUARTER_CIRCLES = {
    "revolved in radians": (lambda d: revolved(d, math.pi / 2), ()),
    "revolved in degrees": (lambda d: revolved(d, 90), (degrees,)),
    "revolved in degrees that the file calls radians": (lambda d: revolved(d, 90), ()),
    "trimmed circle": (
        lambda d: [disk(d, composite(d, trimmed(d, d.add(f"IFCCIRCLE({d.axes()},1.)"), 0, 90)))],
        (degrees,),
    ),
    "indexed arc": (indexed_arc, ()),
    "flexible, as a spline": (spline, ()),
    "flexible, as a mesh": (bent_mesh, ()),
}


@pytest.mark.parametrize("way", QUARTER_CIRCLES)
def test_a_curved_pipe_has_the_length_of_its_curve(tmp_path, way):
    draw, units = QUARTER_CIRCLES[way]
    pipe = read_pipe(tmp_path, draw, Drawing(units=(METRE, *units)))
    first, last = sorted(pipe.ends, key=lambda end: end.position, reverse=True)
    assert (pipe.pipe.length_m, pipe.pipe.drawn_m) == pytest.approx((math.pi / 2, 2 * R), rel=1e-3)
    assert (*first.position, *last.position) == pytest.approx((1, 0, 0, 0, 1, 0), abs=1e-6)
    assert (*first.direction, *last.direction) == pytest.approx((0, -1, 0, -1, 0, 0), abs=0.02)


@pytest.mark.parametrize(("identifier", "length"), [("Facetation", 3), ("", 3), ("Model", 3), ("Clearance", None)])
def test_a_body_may_go_by_any_name_but_that_of_something_else(tmp_path, identifier, length):
    assert read_pipe(tmp_path, STRAIGHT["extrusion"], identifier=identifier).pipe.length_m == length


def test_an_untyped_segment_that_is_not_round_is_no_pipe(tmp_path):
    d = Drawing("IFC2X3")
    d.element("IFCFLOWSEGMENT", "tray", d.block((0, 0, 0), (3, 0.4, 0.05)))
    d.element("IFCFLOWSEGMENT", "pipe", d.cylinder(START, STOP))
    assert [element.kind for element in d.read(tmp_path).elements] == ["other", "pipe"]


def test_an_axis_gives_a_length_and_no_diameter(tmp_path):
    pipe = read_pipe(tmp_path, lambda d: [d.polyline((0, 0, 0), (3, 0, 0), (3, 4, 0))], identifier="Axis").pipe
    assert (pipe.length_m, pipe.drawn_m) == (7, None)


def test_without_geometry_a_pipe_runs_between_its_ports(tmp_path):
    d = Drawing()
    pipe = d.element("IFCPIPESEGMENT", "pipe")
    d.port(pipe, START), d.port(pipe, STOP)
    assert [element.pipe.length_m for element in d.read(tmp_path).elements] == [3]


def test_survey_coordinates_lose_nothing(tmp_path):
    d = Drawing()
    site = d.placement((7e6, 5e5, 0), x=(0.6, 0.8, 0))
    d.pipe("pipe", (0, 0, 0), (0.005, 0, 0), placement=d.placement((5, 0, 0), parent=site))
    pipe = d.read(tmp_path).elements[0].pipe
    assert (*pipe.path[1], pipe.length_m) == pytest.approx((7_000_003.003, 500_004.004, 0, 0.005), abs=1e-8)


def test_displaced_insulation_is_never_the_pipe_and_gives_its_thickness(tmp_path):
    d = Drawing()
    pipe = d.pipe("pipe", START, STOP, 0.022)
    d.root(
        "IFCRELCOVERSBLDGELEMENTS",
        f"{pipe},({d.element('IFCCOVERING', 'wool', d.cylinder((0, 0, 9), (3, 0, 9), 0.062))})",
    )
    [element] = d.read(tmp_path).elements
    assert (element.pipe.drawn_m, element.pipe.insulation_m) == pytest.approx((0.022, 0.02))


def test_a_proxy_that_is_a_tube_can_be_made_a_pipe(tmp_path):
    d = Drawing()
    tube = d.element("IFCBUILDINGELEMENTPROXY", "tube", d.cylinder(START, STOP))
    d.port(tube, STOP), d.port(tube, START)
    d.element("IFCBUILDINGELEMENTPROXY", "crate", d.block((0, 0, 0), (1, 1, 1)))
    tube, crate = map(Element.as_stated, d.read(tmp_path).elements)
    assert (redraw_as_pipe(tube), redraw_as_pipe(crate), crate.kind) == (True, False, "unknown")
    assert (tube.kind, tube.pipe.path, [end.position for end in tube.ends]) == ("pipe", (STOP, START), [STOP, START])


@pytest.mark.parametrize("failure", [None, subprocess.TimeoutExpired("kernel", 1), OSError()])
def test_a_kernel_that_dies_or_stalls_costs_only_its_solid(tmp_path, monkeypatch, failure):
    def answer_nothing(*_, **__):
        if failure:
            raise failure

    monkeypatch.setattr(tessellation.subprocess, "run", answer_nothing)
    d = Drawing()
    d.element("IFCPIPESEGMENT", "odd", ellipse(d))
    d.pipe("plain", START, STOP)
    network = d.read(tmp_path)
    assert ([element.pipe.length_m for element in network.elements], rules(network)) == (
        [None, 3],
        ["unreadable-geometry"],
    )
