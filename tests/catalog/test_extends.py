"""A code is what its file says: `extends` hands all of it on, and its key or file name decides nothing."""

import ast
import dataclasses
from pathlib import Path

import pytest
from pytest import approx

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.fittings import equivalent_length_m
from ifc_plumbing.catalog.lookup import DATA, code_keys
from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.model.errors import PlumbingError
from tests.support import ROOT

HOUSE = Path(__file__).with_name("house.ifc")
COPPER = {size.nominal: size for size in load_material("copper-l").sizes}


@pytest.fixture
def results_under(command):
    def run(code, name="size", pressure="300 kPa"):
        options = ("--supply-pressure", pressure, "--units", "si", "--formats", "json")
        results = command(name, HOUSE, "--code", code, *options).results
        del results["basis"]["code"]  # the key, or the file's name
        return results

    return run


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def test_a_firm_that_extends_nbr_5626_has_its_fitting_losses(results_under, tmp_path):
    firm = written(tmp_path / "firm.toml", 'name = "Firm"\nextends = "nbr-5626"')
    built_in, extended = (results_under(code, "analyze", "100 kPa") for code in ("nbr-5626", firm))
    assert extended["outlets"] == built_in["outlets"]
    # The clothes washer, which had 15.3 kPa and passed when the fitting table was lost.
    assert extended["critical_path"]["residual_kpa"] == approx(0.9, abs=0.05)


@pytest.mark.parametrize("name", ["size", "audit"])
@pytest.mark.parametrize("key", code_keys())
def test_a_file_that_only_extends_a_code_gives_equal_results(results_under, tmp_path, key, name):
    firm = written(tmp_path / "firm.toml", f'name = "{load_code(key).name}"\nextends = "{key}"')
    assert results_under(firm, name) == results_under(key, name)


@pytest.mark.parametrize("key", code_keys())
def test_every_field_of_a_code_is_inherited(code_from, key):
    extended, code = code_from(f'extends = "{key}"'), load_code(key)
    differing = {f.name for f in dataclasses.fields(code) if getattr(extended, f.name) != getattr(code, f.name)}
    assert differing == {"key", "name", "source"}


@pytest.mark.parametrize("key", code_keys())
def test_a_codes_file_gives_equal_results_under_another_codes_name(results_under, tmp_path, key):
    other = code_keys()[code_keys().index(key) - 1]
    copy = written(tmp_path / f"{other}.toml", (DATA / "codes" / f"{key}.toml").read_text(encoding="utf-8"))
    assert results_under(copy) == results_under(key)


def test_no_module_names_a_code():
    names = {*code_keys(), *(load_code(key).name for key in code_keys())}
    for file in (ROOT / "ifc_plumbing").rglob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        assert not names & {node.value for node in nodes if isinstance(node, ast.Constant)}, file


def test_a_restated_load_is_shared_between_cold_and_hot_as_in_the_extended_code(code_from):
    row = code_from('extends = "upc"\nfixture = [{ kind = "shower", load = 4 }]').rows["shower", "private", False]
    assert (row.cold_load, row.hot_load, row.total_load) == (3, 3, 4)  # three quarters, by UPC Table 610.3


TABLE = """
extends = "ipc"
units = { size = "mm", length = "m" }
[fitting_lengths]
sizes = [15, 20, 25, 50]
threaded.gate = [0.1, 0.2, 0.3, "-"]
smooth."Elbow 90" = [1, "-", 2, 4]
"""


def test_a_firms_own_fitting_table(code_from):
    lengths = code_from(TABLE).fitting_lengths

    def metres(kind, nominal, family="copper"):
        return equivalent_length_m(kind, 90, COPPER[nominal], family, lengths)

    assert [metres("elbow", nominal) for nominal in ('1/2"', '3/4"', '2"')] == approx([1, 1.5, 4])
    assert metres("gate", '1"') == approx(0.3)
    # What the table lacks is Le/D times the bore: 1.985 in for 2" type L, and 1.025 in for 1".
    assert metres("gate", '2"') == approx(8 * 1.985 * 0.0254)
    assert metres("elbow", '1"', "steel") == approx(30 * 1.025 * 0.0254)


def test_a_firm_takes_the_fitting_lengths_of_another_code(code_from):
    lengths = code_from('extends = "en-806-3"\nfitting_lengths = "NEC"').fitting_lengths
    expected_m = (0.52 * 1.025 + 0.04) * (120 / 150) ** 1.8519
    assert equivalent_length_m("elbow", 90, COPPER['1"'], "copper", lengths) == approx(expected_m)


FORMULA = 'extends = "ipc"\nunits.length = "m"\n[fitting_lengths]\nmethod = "formula"\nfactors = {}\nhazen_williams = '


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("20, 25", "25, 20"), "sizes must rise"),
        (TABLE.replace("0.1, ", ""), "gate has 3 lengths for 4 sizes"),
        (TABLE.replace(".gate", ".gait"), 'Unknown fitting "gait"'),
        (TABLE.replace(', length = "m"', ""), "A length is given without its unit"),
        ('extends = "ipc"\nfitting_lengths = "is-010"', "IS.010, which has none"),
        (FORMULA + "{ steel = 120 }", "needs other"),
        (FORMULA + "{ stel = 120, other = 150 }", 'Did you mean "steel"'),
    ],
)
def test_faulty_fitting_lengths_are_refused(code_from, text, message):
    with pytest.raises(PlumbingError, match=message):
        code_from(text)
