"""Every sentence that a user can meet is translated, and a language is a folder and nothing else."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from functools import cache
from string import Formatter
from typing import get_args

import openpyxl
import pytest

from ifc_plumbing.catalog import language, lookup
from ifc_plumbing.catalog.language import Translator, translations
from ifc_plumbing.catalog.lookup import language_keys
from ifc_plumbing.catalog.materials import load_material, material_keys
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.settings import ENGLISH
from ifc_plumbing.model.settings.scenarios import ScenarioKind
from tests.support import ROOT, SAMPLES

PACKAGE = ROOT / "ifc_plumbing"
each_translation = pytest.mark.parametrize("lang", sorted(set(language_keys()) - {ENGLISH}))


def texts(pattern):
    return [file.read_text(encoding="utf-8") for file in sorted(PACKAGE.rglob(pattern))]


@cache
def first_arguments():
    trees = [ast.parse(text) for text in texts("*.py") if "Phrase(" in text]
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call.args[0] for call in calls if getattr(call.func, "id", "") == "Phrase"]


def sentences():
    templates = {argument.value for argument in first_arguments() if isinstance(argument, ast.Constant)}
    on_the_page = re.findall(r'\bsay\(\s*"([^"]+)"', "".join(texts("*.html") + texts("*.js")))
    stand_ins = re.findall(r'stand_in ?= ?"([^"]+)"', "".join(texts("codes/*.toml") + texts("code_rows.py")))
    materials = (load_material(key).name for key in material_keys())
    scenarios = (kind.replace("-", " ") for kind in get_args(ScenarioKind))
    terms = (term for table in tomllib.loads(*texts("data/terms.toml")).values() for term in table.values())
    return templates.union(on_the_page, stand_ins, materials, scenarios, terms)


def has_words(template):
    parts = Formatter().parse(template)
    return any(any(map(str.isalpha, literal)) or "|" in (spec or "") for literal, _, spec, _ in parts)


def placeholders(template):
    """The values that it shows, with their formats. Which words follow a count is up to each language."""
    found = set()
    for _, name, spec, _ in Formatter().parse(template):
        if name:
            found |= placeholders(spec) if "|" in spec else {(name, spec)}
    return found


def counts(template):
    return {name for _, name, spec, _ in Formatter().parse(template) if name and "|" in spec}


def test_every_template_is_a_literal_or_a_term():
    assert len(first_arguments()) > 500
    assert [ast.unparse(each) for each in first_arguments() if not isinstance(each, ast.Constant)] == ["english_term"]


@each_translation
def test_every_sentence_is_translated(lang):
    assert set(filter(has_words, sentences())) - translations(lang).keys() == set()


@each_translation
def test_no_translation_is_unused(lang):
    assert translations(lang).keys() - sentences() == set()


@each_translation
def test_a_translation_has_the_placeholders_of_its_template(lang):
    for english, translated in translations(lang).items():
        assert placeholders(translated) == placeholders(english)
        assert counts(translated) <= counts(english) | {name for name, _ in placeholders(english)}, translated


@each_translation
def test_nothing_is_translated_twice(lang):
    keys = Counter(key for text in texts(f"languages/{lang}/*.toml") for key in tomllib.loads(text))
    assert [key for key, count in keys.items() if count > 1] == []


def test_kinds_and_materials_are_translated_inside_a_sentence():
    phrase = Phrase("{kind:word}, {material:word}", kind="hose-bibb", material="Multilayer PE-X/Al/PE-X")
    assert Translator("en").say(phrase) == "hose bibb, Multilayer PE-X/Al/PE-X"
    assert Translator("es").say(phrase) == "llave de manguera, Multicapa PE-X/Al/PE-X"


PIPES = "{count} {count:pipe|pipes}"
POLISH_RULE = "n == 1 ? 0 : n % 10 >= 2 && n % 10 <= 4 && (n % 100 < 12 || n % 100 > 14) ? 1 : 2"


@pytest.fixture
def add_language(tmp_path, monkeypatch):
    shutil.copytree(lookup.DATA / "languages", tmp_path / "languages")
    monkeypatch.setattr(lookup, "DATA", tmp_path)

    def add(lang, rule, words):
        (tmp_path / "languages" / lang).mkdir()
        (tmp_path / "languages" / lang / "words.toml").write_text(words, encoding="utf-8")
        if rule:
            (tmp_path / "languages" / lang / "language.toml").write_text(f'plural = "{rule}"', encoding="utf-8")
        return Translator(lang)

    yield add
    language.translations.cache_clear()
    language.plural_rule.cache_clear()


def test_a_count_takes_the_form_that_its_language_gives_it(add_language):
    polish = add_language("pl", POLISH_RULE, f'"{PIPES}" = "{{count}} {{count:rura|rury|rur}}"')
    worded = [polish.say(Phrase(PIPES, count=count)) for count in (0, 1, 2, 5, 12, 22)]
    assert worded == ["0 rur", "1 rura", "2 rury", "5 rur", "12 rur", "22 rury"]


def test_a_sentence_with_no_translation_counts_as_english_does(add_language):
    french = add_language("fr", "n > 1", '"{a} and {count:valve|valves}" = "{a} et {count:vanne|vannes}"')
    assert french.say(Phrase("{a} and {count:valve|valves}", a=Phrase(PIPES, count=0), count=0)) == "0 pipes et vanne"


def test_a_language_that_states_no_rule_counts_as_english_does(add_language):
    dutch = add_language("nl", None, f'"{PIPES}" = "{{count}} {{count:buis|buizen}}"')
    assert [dutch.say(Phrase(PIPES, count=count)) for count in (0, 1)] == ["0 buizen", "1 buis"]


def test_a_list_counts_by_its_length():
    worded = [Translator().say(Phrase("{names} {names:is|are} shut", names=names)) for names in (["V1"], ["V1", "V2"])]
    assert worded == ["V1 is shut", "V1, V2 are shut"]


def test_a_new_folder_is_a_language_of_every_output(tmp_path):
    """The package is copied and given one more folder, whose every sentence is the English one in «marks»."""
    shutil.copytree(PACKAGE, tmp_path / "ifc_plumbing")
    folder = tmp_path / "ifc_plumbing/catalog/data/languages/pt-BR"
    folder.mkdir()
    marked = (f"{json.dumps(each)} = {json.dumps(f'«{each}»')}" for each in filter(has_words, sentences()))
    (folder / "all.toml").write_text("\n".join(marked), encoding="utf-8")
    (tmp_path / "project.toml").write_text('lang = "pt-BR"', encoding="utf-8")
    model = SAMPLES / "mixed-supply.ifc"

    def python(*words):
        environment = os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": str(tmp_path)}
        ran = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )
        return ran.stdout + ran.stderr

    def text_of(name):
        return (tmp_path / "out" / name).read_text(encoding="utf-8-sig")

    assert "en|es|pt-BR" in python("-m", "ifc_plumbing", "size", "--help")
    options = ("--lang", "pt_br", "--formats", "json,html,xlsx,csv", "--out", "out")
    assert "«Errors: " in python("-m", "ifc_plumbing", "size", model, *options)
    results = json.loads(text_of("results.json"))
    assert results["basis"]["lang"] == "pt-BR"
    assert {row["reason"][0] for row in results["assumptions"]} == {"«"}
    assert '<html lang="pt-BR">' in text_of("report.html") and "«Design flow»" in text_of("report.html")
    assert "«Pipes»" in openpyxl.load_workbook(tmp_path / "out/schedules.xlsx").sheetnames
    assert "«Length»" in text_of(next((tmp_path / "out").rglob("pipes.csv")))
    for option in ("lang='pt-BR'", "project='project.toml'"):
        call = f"import ifc_plumbing; print(ifc_plumbing.analyze({str(model)!r}, {option}).assumptions[0].reason)"
        assert python("-c", call).startswith("«")
