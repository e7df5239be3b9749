"""What others' exports hold, by their own documentation and by ifcopenshell."""

import random
import re
import subprocess
import sys

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.topology import interpret
from tests.readers_ifc.drawing import rules
from tests.support import shared


@pytest.mark.parametrize(
    ("name", "pipes", "joints"),
    [
        ("revit-house-pt", 45, 102),
        ("revit-heater-de", 29, 57),
        ("luartx-heating", 100, 228),
        ("luartx-heating-no-ports", 100, 0),
        ("tricad-cooling", 4, 2),
        ("ddscad-heating-2x3", 231, 167),
        ("arkey-drain-2x3", 5, 9),
        ("sketchup-sewer", 24, 0),
    ],
)
def test_pipes_and_joints(name, pipes, joints):
    network = read_models([shared(f"models/{name}.ifc")])
    assert (sum(e.kind == "pipe" for e in network.elements), len(network.joints)) == (pipes, joints)
    assert rules(network) == []


def test_the_house_has_its_diameters_only_as_four_arcs():
    pipes = [e.pipe for e in read_models([shared("models/revit-house-pt.ifc")]).elements if e.pipe]
    assert sum(pipe.length_m for pipe in pipes) == pytest.approx(47.81, abs=0.005)
    assert {round(pipe.drawn_m, 6) for pipe in pipes} == {0.025}


@pytest.mark.parametrize("name", ["bonsai-hot-water", "revit-heater-de", "tricad-cooling"])
def test_elements_lie_where_ifcopenshell_puts_them(name):
    path = shared(f"models/{name}.ifc")
    model, settings = ifcopenshell.open(path), ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for element in read_models([path]).elements[::2]:
        shape = ifcopenshell.geom.create_shape(settings, model.by_id(element.entity))
        points = np.reshape(shape.geometry.verts, (-1, 3))
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        assert np.mean(element.box, axis=0) == pytest.approx(middle, abs=0.005), element.name


def test_the_sewers_meshes_give_the_barrel_and_not_the_socket():
    pipes = [e.pipe for e in read_models([shared("models/sketchup-sewer.ifc")]).elements if e.pipe]
    assert {(round(pipe.drawn_m, 3), round(pipe.inner_m, 3)) for pipe in pipes} == {(0.6, 0.5)}


def test_the_house_needs_neither_scipy_nor_the_geometry_kernel():
    program = (
        "import sys, subprocess; subprocess.run = None\n"
        "from ifc_plumbing.model.settings import Settings\n"
        "from ifc_plumbing.readers.models import read_models\n"
        "from ifc_plumbing.topology import interpret\n"
        "interpret(read_models(sys.argv[1:]), Settings()); sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program, shared("models/revit-house-pt.ifc")]).returncode == 0


def damaged(text, chance):
    lines = text.split("\n")
    for _ in range(chance.choice([1, 5, 40])):
        at = chance.randrange(8, len(lines) - 4)
        pattern, options = chance.choice(
            [
                (r".+", [""]),
                (r"(?<=[(,])#\d+", ["$", "#999999", f"#{chance.randrange(2000)}", "()"]),
                (r"-?\d+\.\d*(?:E-?\d+)?", ["0.", "-1.", "1.E300", "1.E-300", "1.E999", "7.E6", "$"]),
                (r"\([^()]*\)", ["()", "$", "(0)"]),
            ]
        )
        if spans := [found.span() for found in re.finditer(pattern, lines[at])]:
            start, stop = chance.choice(spans)
            lines[at] = lines[at][:start] + chance.choice(options) + lines[at][stop:]
    return "\n".join(lines)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_model_gives_a_network_or_a_refusal(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("ifc_plumbing.readers.ifc.tessellation._ask_kernel", lambda *_: [])
    name = ("bonsai-hot-water", "tricad-cooling")[seed % 2]
    path = tmp_path / "damaged.ifc"
    path.write_text(damaged(shared(f"models/{name}.ifc").read_text("latin-1"), random.Random(seed)), "latin-1")
    try:
        model = read_models([path])
    except PlumbingError as error:
        assert "damaged.ifc" in str(error)
        return
    network = interpret(model, Settings())
    assert np.isfinite([end.position for e in network.elements for end in e.ends if end.position]).all()
    assert all(e.pipe.length_m is None or 0 < e.pipe.length_m < np.inf for e in network.elements if e.pipe)
