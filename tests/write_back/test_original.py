"""The client's file stays as it was, however it arrives and however often it is sized."""

import codecs
import random
import re
import zipfile

import ifcopenshell
import pytest
from ifcopenshell.util.element import remove_deep2, replace_element

from ifc_plumbing.model.network import Network
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.writers.ifc import write_ifc
from sample_models.generator import Options, export
from tests.support import shared
from tests.write_back.made_up import our_sets, results_for, washroom, write_back
from tests.write_back.validation import validation_errors

REAL_MODELS = [
    "arkey-drain-2x3", "bonsai-hot-water", "ddscad-heating-2x3", "luartx-heating", "luartx-heating-no-ports",
    "revit-heater-de", "revit-house-pt", "sketchup-sewer", "tricad-cooling",
]  # fmt: skip


@pytest.fixture(params=["IFC2X3", "IFC4"])
def path(request, tmp_path):
    return export(washroom(), tmp_path / "a.ifc", Options(schema=request.param))[0]


def appended(before, after):
    """What was put in ahead of the last ENDSEC. All else must be unchanged."""
    end = before.rindex(b"ENDSEC")
    assert after.startswith(before[:end])
    assert after.endswith(before[end:])
    return after[end : end - len(before)]


def count_entities(path):
    return len(list(ifcopenshell.open(path)))


@pytest.mark.parametrize("name", REAL_MODELS)
def test_real_models(tmp_path, name):
    path = shared(f"models/{name}.ifc")
    sized = write_back(path, folder=tmp_path)
    assert b"IfcPlumbing_Pipe" in appended(path.read_bytes(), sized.read_bytes())
    assert write_back(sized).read_bytes() == sized.read_bytes()
    # Validating the megabyte models takes several seconds each.
    if path.stat().st_size < 1e6:
        assert not validation_errors(sized) - validation_errors(path)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("Shower", "Baño ½").encode("utf-8"),
        lambda text: text.replace("Shower", "Baño ½").encode("cp1252"),
        lambda text: text.replace("\n", "").encode(),
        lambda text: text.replace("DATA;", "DATA; /* it's #9000=IFCWALL(); */").encode(),
    ],
    ids=["crlf", "utf-8", "cp1252", "one line", "comment"],
)
def test_the_bytes_are_kept(path, saved):
    path.write_bytes(before := saved(path.read_text(encoding="ascii")))
    sized = write_back(path)
    new = appended(before, sized.read_bytes())
    assert new.count(b"\r\n") == (new.count(b"\n") if b"\r\n" in before else 0)
    assert len(our_sets(sized, "IfcPlumbing_Pipe")) == 4
    assert write_back(sized).read_bytes() == sized.read_bytes()


def test_a_byte_order_mark_is_dropped_since_parsers_refuse_it(path):
    plain = write_back(path).read_bytes()
    path.write_bytes(codecs.BOM_UTF8 + path.read_bytes())
    assert write_back(path).read_bytes() == plain


def test_each_member_of_an_archive(tmp_path):
    members = export(washroom(), tmp_path / "a.ifc", Options(fixtures_apart=True))
    with zipfile.ZipFile(archive_path := tmp_path / "both.ifczip", "w") as archive:
        for member in members:
            archive.write(member, member.name)
    network = Network.as_stated(read_models([archive_path]))
    assert len(network.files) == 2
    for number, file in enumerate(network.files):
        write_ifc(results_for(network), network, number, target := tmp_path / "b.ifc")
        assert b"IfcPlumbing_" in appended((tmp_path / file.member).read_bytes(), target.read_bytes())


def test_a_dangling_reference_stays_dangling(path):
    text = path.read_text(encoding="ascii")
    dangling = max(map(int, re.findall(r"#(\d+)=", text))) + 5
    path.write_text(re.sub(r"(IFCRELSERVICESBUILDINGS\(.*\()#\d+", rf"\1#{dangling}", text), encoding="ascii")
    assert f"#{dangling}=".encode() not in write_back(path).read_bytes()


def test_new_results_replace_the_old(path):
    again = write_back(write_back(path, flow_l_s=0.5), flow_l_s=0.7).read_bytes()
    assert again == write_back(path, flow_l_s=0.7).read_bytes()


@pytest.mark.parametrize("seed", range(3))
def test_a_sized_file_that_was_renumbered_and_reordered(path, seed):
    sized = write_back(path)
    count, shuffler = count_entities(sized), random.Random(seed)
    lines = sized.read_text(encoding="ascii").splitlines(keepends=True)
    numbers = [0, *shuffler.sample(range(1, 3 * count), count)]
    body = [re.sub(r"(?<! )#(\d+)", lambda found: f"#{numbers[int(found[1])]}", line) for line in lines[7:-2]]
    body = [line.replace("=", " =\n  ", 1) for line in shuffler.sample(body, count)]
    sized.write_text("".join(lines[:7] + body + lines[-2:]), encoding="ascii")
    again = write_back(sized, flow_l_s=0.7)
    assert count_entities(again) == count
    assert {pipe["Flow"] for pipe in our_sets(again, "IfcPlumbing_Pipe").values()} == {0.7}
    assert not validation_errors(again)


def test_a_value_that_another_tool_shared_with_its_own_set_stays(path):
    model = ifcopenshell.open(sized := write_back(path))
    flow = next(found for found in model.by_type("IfcPropertySingleValue") if found.Name == "Flow")
    theirs = next(found for found in model.by_type("IfcPropertySet") if found.Name == "Mechanical")
    theirs.HasProperties += (flow,)
    model.write(sized)
    again = ifcopenshell.open(target := write_back(sized, flow_l_s=0.7))
    assert again.by_guid(theirs.GlobalId).HasProperties[-1].NominalValue.wrappedValue == 0.5
    assert not validation_errors(target)


def test_an_owner_history_that_another_tool_put_on_our_sets_stays(tmp_path):
    [path] = export(washroom(), tmp_path / "a.ifc", Options(schema="IFC2X3"))
    model = ifcopenshell.open(sized := write_back(path))
    count = count_entities(sized)
    theirs, ours = sorted(model.by_type("IfcOwnerHistory"), key=lambda history: history.id())
    replace_element(ours, theirs)
    remove_deep2(model, ours)
    model.write(sized)
    assert count_entities(again := write_back(sized)) == count
    assert not validation_errors(again)


def test_a_set_of_ours_that_another_tool_gave_to_a_type_stays_without_a_twin(path):
    model = ifcopenshell.open(sized := write_back(path))
    ours = next(found for found in model.by_type("IfcPropertySet") if found.Name == "IfcPlumbing_Pipe")
    model.by_type("IfcPipeSegmentType")[0].HasPropertySets += (ours,)
    model.write(sized)
    again = write_back(sized)
    identities = [root.GlobalId for root in ifcopenshell.open(again).by_type("IfcRoot")]
    assert ours.GlobalId in identities
    assert len(set(identities)) == len(identities)
