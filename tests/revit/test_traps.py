"""What only IronPython, or only pyRevit, would object to. CI has neither, so the source is searched for each trap."""

import ast
import re

import pytest

from tests.support import ROOT

SOURCES = {path: path.read_text(encoding="utf-8") for path in sorted((ROOT / "revit_extension").rglob("*.py"))}
FLOAT_FORMAT = re.compile(r"\{[^{}]*:(?:[^{}]|\{\})*[efg%]\}")


def nodes_in(tree):
    """Each node with the name of the function that it is in."""
    waiting = [(tree, None)]
    for node, function in waiting:
        yield node, function
        inner = node.name if isinstance(node, ast.FunctionDef) else function
        waiting += [(child, inner) for child in ast.iter_child_nodes(node)]


def text_traps(node, function):
    match node:
        case ast.Call(func=ast.Name("str")):
            yield "str() fails on accented text"
        case ast.Call(func=ast.Attribute(ast.Name("json"), "dumps" | "dump"), keywords=keywords):
            if "ensure_ascii=False" not in map(ast.unparse, keywords):
                yield "json.dumps fails on accented text"
        case ast.Call(func=ast.Attribute(ast.Constant(str(text)), "format"), args=[first, *_]):
            if FLOAT_FORMAT.search(text) and not ast.unparse(first).startswith("float("):
                yield "an int cannot be formatted as a float"
        case ast.Call(func=ast.Name("open")):
            yield "IronPython's own files may spoil accented text"


def api_traps(node, function):
    match node:
        case ast.Attribute(attr="Name", ctx=ast.Load()) if function != "name_of":
            yield "Name fails on some element types"
        case ast.Attribute(attr="Value" | "IntegerValue") | ast.Constant("Value" | "IntegerValue"):
            if function != "number_of":
                yield "an id's value is an Int64, which JSON refuses, and its name depends on the year"
        case ast.Subscript(ast.Attribute(attr="Parameter")):
            yield "only IronPython can index Parameter"
        case ast.Attribute(ast.Name("revit"), "Transaction" | "TransactionGroup"):
            yield "pyRevit's transactions hide a failed commit"
        case ast.Attribute(ast.Name("HOST_APP" | "revit"), "doc" | "uidoc") if function is None:
            yield "a module outlives its document"


def scope_traps(node, function):
    if isinstance(node, ast.DictComp | ast.SetComp):
        bound = {each.id for loop in node.generators for each in ast.walk(loop.target) if isinstance(each, ast.Name)}
        for inner in ast.walk(node):
            if isinstance(inner, ast.GeneratorExp | ast.Lambda):
                hidden = bound & {each.id for each in ast.walk(inner) if isinstance(each, ast.Name)}
                yield from (f"IronPython 2.7 hides {name} from a scope inside its comprehension" for name in hidden)


def traps_in(source):
    found = [] if source.isascii() else ["Python 2 reads source as ASCII"]
    for node, function in nodes_in(ast.parse(source, feature_version=(3, 4))):
        for traps in (text_traps, api_traps, scope_traps):
            found += [f"line {node.lineno}: {trap}" for trap in traps(node, function)]
    return found


def test_the_extension_keeps_clear_of_every_trap():
    assert [(path.name, trap) for path, source in SOURCES.items() for trap in traps_in(source)] == []


def test_every_module_with_code_has_unicode_literals():
    modules = {path: source for path, source in SOURCES.items() if path.name not in ("__init__.py", "script.py")}
    assert [path.name for path, source in modules.items() if "division, unicode_literals" not in source] == []


@pytest.mark.parametrize(
    "source",
    [
        "str(name)",
        "json.dumps(content)",
        '"{0:.2f}".format(3)',
        '"{:.{}f}".format(3, 1)',
        '"{:g}".format(3)',
        "open(path)",
        "symbol.Name",
        "element.Id.Value",
        "element.Id.IntegerValue",
        "element.Parameter[which]",
        "revit.Transaction(name)",
        "doc = HOST_APP.doc",
        "{kind: sum(each == kind for each in found) for kind in kinds}",
        "{min(found, key=lambda each: each[kind]) for kind in kinds}",
        "name = 'José'",
    ],
)
def test_each_trap_is_noticed(source):
    assert traps_in(source)


def test_the_remedies_are_no_traps():
    remedies = '{kind: sum([each == kind for each in found]) for kind in kinds}; "{:.2f}".format(float(3))'
    assert traps_in(remedies) == []
