import re

import pytest
from typer.testing import CliRunner

from ifc_plumbing.catalog.lookup import code_keys
from ifc_plumbing.cli.calc.demand import app
from ifc_plumbing.model.errors import PlumbingError


def run(*words):
    return CliRunner().invoke(app, list(words), catch_exceptions=False).output


def test_one_list_under_every_code():
    output = run("wc=2", "Lavatory=2,shower", "tub=1", "sink=1", "--units", "us")
    assert all(re.search(rf"^{key} .* gpm", output, re.MULTILINE) for key in code_keys())
    assert re.search(r"ipc +10 WSFU +14.6 gpm", output)


def test_flush_valves_public_use_and_continuous_demand():
    output = run("wc-valve=3", "irrigation", "--use", "public", "--code", "IPC", "--units", "us")
    assert re.search(r"30 WSFU +47.0 gpm", output)


@pytest.mark.parametrize("word", ["lavatry=2", "wc=-1", "wc=1.5", "wc=1,5", "=3", "wc=99999999999"])
def test_a_faulty_list_is_refused(word):
    with pytest.raises(PlumbingError, match=re.escape(word.removesuffix("=2"))):
        run(word)
