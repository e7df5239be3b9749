"""An installed extension, and a way to click its buttons in the fake Revit."""

import json
import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from ifc_plumbing.cli import main
from tests.support import require

HERE = Path(__file__).parent
# The interpreter for every click, such as IronPython's ipy. Without it, each test takes CPython 2.7 or 3.
NAMED_PYTHON = os.environ.get("IFC_PLUMBING_REVIT_PYTHON")


@cache
def python_2():
    """From IFC_PLUMBING_PYTHON2, the PATH or pyenv. A pyenv shim may be on the PATH and still fail."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    candidates = [os.environ.get("IFC_PLUMBING_PYTHON2"), *sorted(pyenv.glob("versions/2.7*/bin/python"))]
    for candidate in filter(None, [*candidates, shutil.which("python2.7"), shutil.which("python2")]):
        if subprocess.run([candidate, "-c", "print unicode"], capture_output=True).returncode == 0:
            return str(candidate)
    return None


class Revit:
    """The user's machine: a profile, family templates, and the extension as `revit install` leaves it."""

    def __init__(self, folder):
        self.folder = folder
        self.profile = folder / "Datos de José"
        self.templates = folder / "templates"
        (self.templates / "English").mkdir(parents=True)
        (self.templates / "English" / "Metric Generic Model.rft").touch()
        with pytest.raises(SystemExit, match="0"):
            main(["revit", "install", "--dest", str(folder)])
        self.extension = folder / "IfcPlumbing.extension"

    def click(self, model, *clicks, python=3, year=2027):
        """One outcome for each click, which is a button's name or a dict with it. All are on one open document."""
        interpreter = NAMED_PYTHON or (sys.executable if python == 3 else python_2())
        require(interpreter, "Python 2.7")
        scenario = {
            "extension": str(self.extension),
            "templates": str(self.templates),
            "document": model.content,
            "clicks": [click if isinstance(click, dict) else {"button": click} for click in clicks],
        }
        given, taken = self.folder / "scenario.json", self.folder / "outcome.json"
        given.write_text(json.dumps(scenario, ensure_ascii=False), encoding="utf-8")
        # CPython 2 has only byte paths.
        profile = self.folder / "Datos de Jose" if interpreter == python_2() else self.profile
        subprocess.run(
            [interpreter, "-B", "-m", "fake.drive", given, taken],
            cwd=HERE,
            env=os.environ | {"FAKE_REVIT_YEAR": str(year), "APPDATA": str(profile)},
            check=True,
        )
        outcomes = [Outcome(**log) for log in json.loads(taken.read_text(encoding="utf-8"))]
        assert [outcome.misuse for outcome in outcomes if outcome.misuse] == []
        return outcomes

    def kept(self, name):
        """A file of the model's last run."""
        (path,) = self.folder.glob(f"Datos de Jos*/ifc-plumbing/*/{name}")
        return path

    def read(self, name):
        return json.loads(self.kept(name).read_text(encoding="utf-8"))


class Outcome(SimpleNamespace):
    @property
    def said(self):
        return self.dialogs[-1]["text"]

    @property
    def printed(self):
        return "\n".join(self.output)

    def record(self, original):
        return next((record for record in self.elements if record["id"] == original["id"]), None)

    def having(self, **fields):
        return [record for record in self.elements if fields.items() <= record.items()]

    def type_name(self, original):
        return self.having(id=self.record(original)["type"])[0]["name"]

    @property
    def questions(self):
        return [f"{each['text']} {each['detail']}" for each in self.dialogs if each["kind"] == "question"]

    @property
    def setbacks(self):
        return [question for question in self.questions if "Leave out those at fault" in question]

    def devices(self, kind):
        return [each for each in self.elements if each.get("shared", {}).get("IfcPlumbing_DeviceKind") == kind]


def setting(label, *answers):
    """The click on Settings that changes one of them."""
    return {"button": "Settings", "answers": [label, *answers]}


@pytest.fixture
def revit(tmp_path):
    return Revit(tmp_path)
