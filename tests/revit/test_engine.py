"""Installing the extension, and what it does when the engine lets it down."""

import json
import sys
from pathlib import Path

import pytest

from ifc_plumbing.cli import main
from ifc_plumbing.version import VERSION
from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.piping import house
from tests.support import ROOT, require


def install(*options):
    with pytest.raises(SystemExit) as stop:
        main(["revit", "install", *map(str, options)])
    return stop.value.code


def test_install_goes_to_pyrevits_folder_and_replaces_what_was_there(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path / "Datos de José"))
    extension = tmp_path / "Datos de José" / "pyRevit" / "Extensions" / "IfcPlumbing.extension"
    (extension / "Old.tab").mkdir(parents=True)
    assert [install(), install()] == [0, 0]
    record = json.loads((extension / "engine.json").read_text(encoding="utf-8"))
    assert (record["python"], record["version"], "ipc" in record["codes"]) == (sys.executable, VERSION, True)
    assert sorted(path.name for path in extension.iterdir()) == ["IfcPlumbing.tab", "engine.json", "lib"]
    assert list(extension.parent.iterdir()) == [extension]


def test_install_says_why_it_cannot(tmp_path, monkeypatch, capsys):
    monkeypatch.delenv("APPDATA", raising=False)
    (tmp_path / "file").touch()
    assert [install(), install("--dest", tmp_path / "file"), install("--dest", ROOT / "revit_extension")] == [2, 2, 2]
    said = capsys.readouterr().err
    assert all(cause in said for cause in ("--dest", "cannot be written", "own source"))


def test_install_refuses_a_python_whose_files_revit_cannot_see(tmp_path, monkeypatch, capsys):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
    monkeypatch.setattr(sys, "base_prefix", store)
    assert (install("--dest", tmp_path), list(tmp_path.iterdir())) == (2, [])
    assert "Microsoft Store" in capsys.readouterr().err


def record_engine(revit, **changes):
    path = revit.extension / "engine.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def refusal(revit, *clicks, python=3):
    model = Model(house())
    *earlier, outcome = revit.click(model, *clicks, python=python)
    assert outcome.elements == (earlier[-1] if earlier else model).elements
    assert outcome.said.endswith("The model is as it was.")
    return outcome


def test_a_missing_engine(revit):
    record_engine(revit, python="C:\\Usuarios\\José\\python.exe")
    said = refusal(revit, "Size", python=2).said
    assert "José" in said
    assert "ifc-plumbing revit install" in said


def test_an_extension_that_was_copied_by_hand(revit):
    (revit.extension / "engine.json").unlink()
    assert "ifc-plumbing revit install" in refusal(revit, "Check").said


def test_an_engine_that_cannot_be_started(revit):
    record_engine(revit, python=__file__)
    assert "could not be started" in refusal(revit, "Size").said


def test_an_engine_of_another_version(revit):
    record_engine(revit, version="0.0.1")
    assert f"version {VERSION}, and this extension came with version 0.0.1" in refusal(revit, "Size").said


def test_a_refusal_is_passed_on_and_earlier_results_are_not_taken_for_new(revit):
    said = refusal(revit, "Check", setting("Supply pressure", "60 añil"), "Size", python=2).said
    assert "exit status 2" in said
    assert "añil" in said


def test_a_python_that_has_lost_the_package(revit):
    require(sys.prefix != sys.base_prefix, "a virtual environment")
    record_engine(revit, python=str(Path(sys.executable).resolve()))
    assert "No module named ifc_plumbing" in refusal(revit, "Size").said


def test_cancelling_ends_the_engine(revit):
    outcome = refusal(revit, {"button": "Size", "cancel_engine": True})
    assert outcome.said.startswith("Cancelled.")
    assert len(outcome.killed) == 1
