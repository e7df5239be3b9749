"""The extension's files: bundles, sentences and parameters."""

import ast
import json
import re
import struct
from string import Formatter

from tests.support import ROOT

EXTENSION = ROOT / "revit_extension" / "IfcPlumbing.extension"
DATA = EXTENSION / "lib" / "ifc_plumbing_revit" / "data"
SOURCES = {path: path.read_text(encoding="utf-8") for path in sorted(EXTENSION.rglob("*.py"))}


def data(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def test_every_button_is_laid_out_with_icons_and_both_languages():
    buttons = list(EXTENSION.glob("*.tab/*.panel/*.pushbutton"))
    assert len(buttons) == 8
    for button in buttons:
        bundle = (button / "bundle.yaml").read_text(encoding="utf-8")
        assert re.match(r'title:(\n  e._..: ".+"){2}\ntooltip:\n  en_us: ".+"\n  es_es: ".+"\n', bundle)
        assert f"- {button.stem}\n" in (button.parent / "bundle.yaml").read_text(encoding="utf-8")
        for icon in ("icon.png", "icon.dark.png"):
            assert struct.unpack(">II", (button / icon).read_bytes()[16:24]) == (96, 96)


def test_spanish_has_every_sentence_with_the_same_blanks_and_columns():
    def shape(sentence):
        return sorted(field[1:3] for field in Formatter().parse(sentence) if field[1]), sentence.count("|")

    english, spanish = ({key: shape(text) for key, text in data(name).items()} for name in ("en.json", "es.json"))
    assert english == spanish
    assert not any(spec for blanks, _ in english.values() for _, spec in blanks)


def test_every_sentence_that_the_code_names_exists():
    pattern = r'(?:\.say\(|Refusal\(|(?:note|table|show_skipped)\(\s*(?:self\.)?job,)\s*"([a-z.-]+[a-z])"'
    named = {key for source in SOURCES.values() for key in re.findall(pattern, source)}
    assert len(named) > 50
    assert named <= set(data("en.json"))


def test_the_guids_are_those_that_the_manual_publishes():
    manual = (ROOT / "docs" / "revit.md").read_text(encoding="utf-8")
    published = dict(re.findall(r"\| `IfcPlumbing_(\w+)` \|.*\| `([0-9a-f-]{36})` \|", manual))
    assert published == {name: row["guid"] for name, row in data("parameters.json").items()}


def test_nothing_is_imported_in_vain():
    """Ruff cannot tell, since it does not see the names in type comments."""
    imported = [
        (path.name, each.name, source)
        for path, source in SOURCES.items()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.ImportFrom) and node.module != "__future__"
        for each in node.names
    ]
    assert [(file, name) for file, name, source in imported if len(re.findall(rf"\b{name}\b", source)) < 2] == []
