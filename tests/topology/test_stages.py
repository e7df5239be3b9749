"""Reading, interpreting and laying out each make a new value, and leave what they are given as it was."""

import dataclasses
import pickle

import pytest

import ifc_plumbing
from ifc_plumbing.model.network import FIRM, TYPED, WEAK
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.fields import Selector
from ifc_plumbing.model.settings.overrides import (
    DeviceOverride,
    FixtureOverride,
    Lock,
    Pair,
    PipeOverride,
    SystemOverride,
)
from ifc_plumbing.pipeline.procedures import procedure_for
from ifc_plumbing.readers.federation import federate
from ifc_plumbing.topology import interpret, lay_out
from sample_models.generator import Options, block, export, mixed_supply
from tests.loops.epanet import example
from tests.support import ROOT
from tests.topology.reading import Export


def generated(building, **options):
    return lambda folder: ifc_plumbing.read(export(building(), folder / "model.ifc", Options(**options)))


def unsaid(folder):
    """All that only the layout settles: an unknown thing as the main, a bypass, and pipes that are only potable."""
    x = Export()
    tee = x.thing(x.pipe(x.add("unknown", (0, 0, 0), name="POC-1"), systems=(("Potable water", ""),)), "fitting")
    beyond = x.thing(x.pipe(x.thing(x.pipe(tee), "meter")), "fitting")
    x.join(x.pipe(x.thing(x.pipe(tee, (0, 1, 0)), "valve", "Gate valve", id="bypass"), (2, -1, 0)), beyond)
    x.thing(x.pipe(beyond, id="branch"), "fixture", "WC")
    return x.model()


MODELS = {
    "tanks and a pump": generated(mixed_supply),
    "no ports, systems or sizes": generated(lambda: block(2, 1), ports=False, systems=False, geometry="mesh"),
    "two files": generated(lambda: block(2, 1), fixtures_apart=True),
    "revit": lambda folder: ifc_plumbing.read(ROOT / "tests/formats/1/snapshot.json"),
    "epanet": lambda folder: ifc_plumbing.read(example("Net1")),
    "unsaid": unsaid,
}


def overriding(model):
    pipes = [element.id for element in model.elements if element.kind == "pipe"]
    return Settings(
        system=(SystemOverride(id=(pipes[0],), kind="cold"),),
        fixture=(FixtureOverride(name="*", load=3),),
        device=(DeviceOverride(name="*", k=2),),
        pipe=(PipeOverride(name="*", material="pex", length_m=2),),
        lock=(Lock(id=(pipes[0],), size='1"'),),
        join=(Pair(a=pipes[0], b=pipes[1]),),
        ignore=(Selector(id=(pipes[-1],)),),
    )


@pytest.mark.parametrize("settings_for", [lambda model: Settings(), overriding], ids=["as it is", "overridden"])
@pytest.mark.parametrize("name", MODELS)
def test_no_stage_changes_its_input_and_each_gives_the_same_again(tmp_path, name, settings_for):
    model = MODELS[name](tmp_path)
    settings, as_read = settings_for(model), repr(model)
    _, interpret, lay_out, *_ = procedure_for(model)
    network = interpret(model, settings)
    as_interpreted = repr(network)
    layout = lay_out(network, settings)
    assert repr(model) == as_read
    assert repr(network) == as_interpreted == repr(interpret(model, settings))
    assert repr(lay_out(network, settings)) == repr(layout)
    own = set(map(id, layout.network.elements))
    passed = [passage.element for link in layout.links for passage in link.passages]
    assert {id(each) for each in (*layout.supply, *passed, *(link.element for link in layout.links))} <= own


def test_what_the_flow_tells_is_only_in_the_layouts_network(tmp_path):
    network = interpret(unsaid(tmp_path), Settings())
    laid_out = lay_out(network, Settings()).network

    def understood(network):
        by_id = {element.id: element for element in network.elements}
        shut = by_id["bypass"].rating is not None and by_id["bypass"].rating.closed
        return network.elements[0].kind, by_id["branch"].system, shut, [flag.rule for flag in network.notes.flags]

    assert understood(network) == ("fixture", "potable", False, [])
    assert understood(laid_out) == ("fitting", "cold", True, ["doubtful-source"])


@pytest.mark.parametrize("name", ["tanks and a pump", "revit", "epanet"])
def test_a_model_is_frozen_and_outlasts_every_command(tmp_path, name):
    model = MODELS[name](tmp_path)
    as_read, pipe = repr(model), next(element for element in model.elements if element.pipe)
    assert isinstance(model, ifc_plumbing.Network)
    for part, field in ((model, "files"), (pipe, "kind"), (pipe.pipe, "size"), (pipe.ends[0], "label")):
        with pytest.raises((AttributeError, dataclasses.FrozenInstanceError)):
            setattr(part, field, None)
    assert {type(part) for part in (model.elements, model.joints, model.notes, pipe.ends)} == {tuple}
    sized = ifc_plumbing.size(model, out=tmp_path / "out")
    ifc_plumbing.audit(model), ifc_plumbing.analyze(model)
    assert repr(model) == as_read
    assert ifc_plumbing.size(pickle.loads(pickle.dumps(model))) == sized


def test_federating_leaves_each_files_model_as_it_was(tmp_path):
    part = MODELS["tanks and a pump"](tmp_path)
    as_read = repr(part)
    assert len(federate([part, part]).elements) == len(part.elements)
    assert repr(part) == as_read


def test_an_element_keeps_what_the_file_says_beside_what_it_is_taken_to_be():
    x = Export()
    main = x.main(properties={"Length": "3 m"}, drawn_m=None)
    prv = x.thing(main, "fitting", "Pressure reducing valve")
    x.connected(pipe=(PipeOverride(id=(main.id,), material="pex"),))
    assert (prv.stated.kind, prv.kind) == ("fitting", "prv")
    assert (main.stated.pipe.length_m, main.pipe.length_m) == (1, 3)
    assert (main.stated.pipe.material, main.pipe.material.key) == (None, "pex")


def test_witnesses_that_were_overruled_are_kept():
    x = Export()
    main = x.main("Domestic Cold Water", layer="Sanitary", name="Hot water pipe")
    sink = x.thing(main, "fixture", "Kitchen sink", "BATH")
    x.connected()
    assert (main.system, sink.fixture.kind) == ("cold", "kitchen-sink")
    assert {(each.value, each.evidence) for each in main.witnesses if each.fact == "system"} == {
        ("cold", 'system "Domestic Cold Water"'),
        ("other", 'layer "Sanitary"'),
        ("hot", 'name "Hot water pipe"'),
    }
    assert [each.strength for each in main.witnesses if each.value != "other"] == [FIRM, WEAK]
    assert [(each.value, each.strength) for each in sink.witnesses] == [("kitchen-sink", FIRM), ("bathtub", TYPED)]
