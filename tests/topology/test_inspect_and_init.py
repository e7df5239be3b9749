import re
import shutil
import tomllib

import pytest

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.cli import main
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.readers.models import read_models
from ifc_plumbing.readers.project import read_project
from ifc_plumbing.topology import interpret, lay_out
from ifc_plumbing.topology.survey import survey_of
from ifc_plumbing.writers.project import project_text
from tests.support import SAMPLES, shared
from tests.topology.reading import Export, rules


def run(*args):
    with pytest.raises(SystemExit) as stopped:
        main([str(arg) for arg in args])
    return stopped.value.code


def uncommented(text):
    """The entries about the model, put in force."""
    entries = text[text.index("## ----") : text.index("## ---- Other entries")]
    return re.sub(r"(?m)^# ", "", entries)


def test_inspect_shows_what_was_understood(capsys):
    assert run("inspect", SAMPLES / "apartments.ifc") == 0
    shown = capsys.readouterr().out
    for words in ("Systems", "water-closet", "10 of 10 connected", "meter", "Sources"):
        assert words in " ".join(shown.split())


def test_init_changes_nothing_and_overwrites_nothing(tmp_path):
    model = shutil.copy(SAMPLES / "mixed-supply.ifc", tmp_path)
    assert run("init", model) == 0
    assert read_project(tmp_path / "plumbing.toml") == Settings()
    assert run("init", model, "--code", "upc") == 2
    assert run("init", model, "--code", "upc", "--force") == 0
    assert read_project(tmp_path / "plumbing.toml") == Settings(code="upc")


@pytest.mark.parametrize("name", ["revit-house-pt", "revit-heater-de", "bonsai-hot-water"])
def test_inits_entries_say_what_was_understood(name, tmp_path):
    def understood(settings):
        network = interpret(read_models([model]), settings)
        layout = lay_out(network, settings)
        assert "unmatched-override" not in rules(network)
        return [(link.element.id, link.service) for link in layout.links], [o.fixture.fixture for o in layout.outlets]

    model, project = shared(f"models/{name}.ifc"), tmp_path / "p.toml"
    assert run("init", model, "--project", project) == 0
    project.write_text(uncommented(project.read_text(encoding="utf-8")), encoding="utf-8")
    assert understood(read_project(project)) == understood(Settings())


def test_init_offers_the_systems_of_a_model_with_no_supply(tmp_path, capsys):
    model = shared("models/tricad-cooling.ifc")
    assert run("inspect", model) == 2
    assert "Heizung" in capsys.readouterr().err
    assert run("init", model, "--out", tmp_path) == 0
    offered = tomllib.loads(uncommented((tmp_path / "plumbing.toml").read_text(encoding="utf-8")))
    assert offered["system"] == [{"name": "Heizung", "kind": "cold"}]


def test_doubtful_items_come_first_and_model_text_stays_text():
    x = Export()
    tee = x.thing(x.main(), "fitting")
    x.thing(x.pipe(tee), "fixture", "Lavatory")
    x.thing(x.pipe(tee, (0, 3, 0)), "unknown", 'a"\\\ncode = "upc"\x7f\u2028')
    text = project_text(survey_of(x.network, x.laid_out()), Translator())
    assert tomllib.loads(text) == {"format": 1}
    assert [entry["kind"] for entry in tomllib.loads(uncommented(text))["fixture"]] == ["unknown", "lavatory"]
