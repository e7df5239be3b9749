"""No key reaches a table, and a price list understands the tables' own words."""

import tomllib
from typing import get_args

import pytest

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import FixtureKind, Kind
from ifc_plumbing.readers.prices.wording import split_item, words
from ifc_plumbing.takeoff.pieces import parts
from tests.support import ROOT
from tests.takeoff.rows import part, results


def pipework():
    files = (ROOT / "ifc_plumbing/catalog/data/vocabulary").glob("*.toml")
    languages = [tomllib.loads(file.read_text(encoding="utf-8")) for file in files]
    named = {(kind, subtype) for known in languages for kind in ("valve", "fitting") for subtype in known.get(kind, ())}
    named |= {("valve", subtype) for subtype in ("stop", "cock", "bypass", "flush", "tap")} | {("fitting", "entry")}
    rows = [part("a", kind, subtype) for kind, subtype in named if subtype != "any"]
    return {piece.item for piece in parts(results(parts=rows))}


def test_every_kind_and_subtype_has_a_term():
    keys = {*pipework(), *get_args(Kind), *get_args(FixtureKind)}
    assert {key for key in keys if not isinstance(term(key), Phrase)} == set()


@pytest.mark.parametrize("lang", ["en", "es"])
def test_a_line_that_is_not_priced_can_be_copied_into_the_list(lang):
    keys = {*pipework(), *get_args(FixtureKind)} - {"unknown", "make-up"}
    assert {key for key in keys if split_item(words(Translator(lang).say(term(key)))) != (key, ())} == set()
