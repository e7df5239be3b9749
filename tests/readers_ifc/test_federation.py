"""Several files as one building."""

import pytest

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.readers.models import read_models
from tests.readers_ifc.drawing import Drawing, assumed, joined_names, named, reals, rules


def two_pipes(z=0):
    drawing = Drawing()
    a, b = drawing.pipe("a", (0, 0, z), (1, 0, z)), drawing.pipe("b", (1, 0, z), (2, 0, z))
    drawing.connect(drawing.port(a, (1, 0, z)), drawing.port(b, (1, 0, z)))
    return drawing


def test_a_file_given_twice_or_a_copy_of_it_counts_once(tmp_path):
    path, copy = two_pipes().save(tmp_path / "a.ifc"), two_pipes().save(tmp_path / "copy.ifc")
    twice, copied = read_models([path, tmp_path / "." / "a.ifc"]), read_models([path, copy])
    assert (len(twice.files), len(twice.elements), rules(twice)) == (1, 2, [])
    assert (len(copied.elements), joined_names(copied), rules(copied)) == (2, ["a-b"], ["repeated-elements"])


def test_a_typical_floor_exported_twice_is_two_floors(tmp_path):
    network = read_models([two_pipes(z).save(tmp_path / f"{z}.ifc") for z in (0, 3)])
    assert len({element.id for element in network.elements}) == 4
    assert ([(joint.a, joint.b) for joint in network.joints], rules(network)) == ([(0, 1), (2, 3)], ["duplicate-id"])


def test_repeated_and_missing_global_ids_become_distinct(tmp_path):
    drawing = Drawing()
    for x, guid in enumerate(["'same'", "'same'", "$", "''"]):
        drawing.pipe("pipe", (x, 0, 0), (x, 1, 0), guid=guid)
    network = drawing.read(tmp_path)
    ids = [element.id for element in network.elements]
    assert (ids[0], len(set(ids)), all(ids), rules(network)) == ("same", 4, True, ["duplicate-id"])


def test_files_with_origins_of_their_own_are_placed_by_their_map_conversions(tmp_path):
    paths = []
    for name, east, x_axis in (("first", 500_000, (1, 0)), ("second", 500_010, (0, 1))):
        drawing = Drawing()
        drawing.pipe(name, (0, 0, 0), (2, 0, 0), guid=f"'{name}'")
        crs = drawing.add("IFCPROJECTEDCRS('EPSG:32717',$,$,$,$,$,$)")
        drawing.add(f"IFCMAPCONVERSION({drawing.context},{crs},{reals((east, 7e6, 80, *x_axis))[1:-1]},$)")
        paths.append(drawing.save(tmp_path / f"{name}.ifc"))
    network = read_models(paths)
    assert named(network, "first").pipe.path == ((0, 0, 0), (2, 0, 0))
    assert named(network, "second").pipe.path == ((10, 0, 0), (10, 2, 0))
    assert assumed(network) == ["placement of second.ifc"]


def test_an_epanet_network_is_told_by_its_content_and_stands_alone(tmp_path):
    mains = tmp_path / "site.txt"
    mains.write_text("[JUNCTIONS]\nJ 0 1\n[RESERVOIRS]\nR 50\n[PIPES]\nP R J 100 6 130\n[END]\n", encoding="utf-8")
    assert read_models([mains]).files[0].kind == "epanet"
    with pytest.raises(PlumbingError, match="Give it alone"):
        read_models([mains, two_pipes().save(tmp_path / "a.ifc")])
