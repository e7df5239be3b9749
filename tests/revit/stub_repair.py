"""Rewrites the published Revit API stubs, which have syntax errors and untyped enums, so that mypy can use them."""

import keyword
import re
from collections import defaultdict
from pathlib import Path

HEAD = """# mypy: ignore-errors
from typing import Any, ClassVar, Iterable, Iterator, List, Set, Tuple, overload
import Autodesk.Revit.Creation as _Creation
class Guid:
    def ToString(self) -> str: ...
Object = Any; Type = Any; Int64 = int; Byte = int
ICollection = Any; IList = Any; ISet = Any; IDictionary = Any; IEnumerator = Any
"""
OPERATORS = {"op_Addition": "__add__", "op_Subtraction": "__sub__", "op_Multiply": "__mul__"}
NESTED = {"SpecTypeId": ["Boolean", "Int", "String"]}
ITEMS = {
    "ConnectorSet": "Connector",
    "FilteredElementCollector": "Element",
    "GeometryElement": "GeometryObject",
    "FaceArray": "Face",
    "ParameterSet": "Parameter",
    "PhaseArray": "Phase",
}
KEYWORD_PARAMETER = re.compile(rf"(?<=[( ])({'|'.join(keyword.kwlist)})(?=: (?!\.))")


def repair(unpacked, out):
    """Write the Autodesk packages of an unpacked wheel to `out`."""
    modules = {
        ".".join(path.parent.relative_to(unpacked).parts): _classes(path)
        for path in sorted(unpacked.glob("Autodesk/**/__init__.pyi"))
    }
    # .NET inherits overloads, where Python would hide them.
    creation = modules["Autodesk.Revit.Creation"]
    creation["Document"] += creation["ItemFactoryBase"][1:]
    owners = {}
    for module in sorted(modules, key=lambda name: not name.endswith(".DB")):
        owners = dict.fromkeys(modules[module], module) | owners
    for module, classes in modules.items():
        text = "".join(_class_text(name, lines, owners) for name, lines in classes.items())
        used = sorted(set(re.findall(r"\w+", text)) & set(owners) - set(classes))
        imports = [f"import {owner}\n" for owner in sorted(set(owners.values()))]
        imports += [f"from {owners[name]} import {name}\n" for name in used]
        target = Path(out, *module.split("."), "__init__.pyi")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(HEAD + "".join(imports) + text, encoding="utf-8")


def _classes(path):
    classes = {}
    for block in re.split(r"(?m)^(?=class )", path.read_text(encoding="utf-8-sig"))[1:]:
        name = re.match(r"class ([^(:]+)", block)[1]
        if name.isidentifier():
            classes.setdefault(name, block.splitlines())
    return classes


def _class_text(name, source, owners):
    members = _members(name, source[1:])

    def qualified(match):
        """A member that is named like a class would shadow it in annotations."""
        return match[1] + (f"{owners[match[2]]}." if match[2] in members and match[2] in owners else "") + match[2]

    lines = ["..."]
    for definitions in members.values():
        overloaded = len(definitions) > 1 and definitions[0][0] != "@property"
        for decorator, text in definitions:
            lines += ["@overload" * overloaded, decorator, re.sub(r"(: |-> |\[)(\w+)", qualified, text)]
    if name in ITEMS:
        lines.append(f"def __iter__(self) -> Iterator[{ITEMS[name]}]: ...")
    lines += [f"{nested} = {owners[nested]}.{nested}" for nested in NESTED.get(name, [])]
    return source[0] + "\n" + "".join(f"    {line}\n" for line in lines if line)


def _members(owner, body):
    """(decorator, definition) pairs by member name."""
    members = defaultdict(list)
    decorator = ""
    for line in (KEYWORD_PARAMETER.sub(r"\1_", line.strip()) for line in body):
        value = re.match(r"(\w+) = ", line)
        method = re.match(r"def (\w+)\((.*)\)(?: -> (.*))?: \.\.\.", line)
        if value and not keyword.iskeyword(value[1]):
            members[value[1]] = [("", f"{value[1]}: ClassVar[{owner}]")]
        elif method and not keyword.iskeyword(method[1]):
            _add_method(members, owner, decorator, method[1], method[2], method[3] or "None")
        decorator = line if line.startswith("@") else ""
    return members


def _add_method(members, owner, decorator, name, arguments, returns):
    static, setter = not arguments.startswith("self"), decorator.endswith(".setter")
    if name == "Create" and owner in ("Document", "Application"):
        returns = f"_Creation.{owner}"
    if setter and static:
        return
    if decorator == "@property" and not arguments:
        members[name] = [("", f"{name}: ClassVar[{returns}]")]
        return
    if decorator == "@property" and arguments != "self":
        name, decorator = f"get_{name}", ""
    elif setter and name not in members:
        name, decorator = f"set_{name}", ""
    elif name in OPERATORS and re.match(rf"\w+: {owner}\b", arguments):
        name, decorator, arguments = OPERATORS[name], "", re.sub(r"^[^,]+", "self", arguments)
    elif decorator != "@property" and not setter:
        decorator = "@staticmethod" * static
    members[name].append((decorator, f"def {name}({arguments}) -> {returns}: ..."))
