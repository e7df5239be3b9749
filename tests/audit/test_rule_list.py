"""The rules are declared once, and the docs follow from the declarations."""

import re

from ifc_plumbing.model import rulebook
from ifc_plumbing.model.rulebook import RULES, Rule
from tests.audit.rule_page import PAGE, page
from tests.support import ROOT


def test_each_rule_has_one_declaration_named_after_its_id():
    declared = {name: rule.id for name, rule in vars(rulebook).items() if isinstance(rule, Rule)}
    assert declared == {id_.upper().replace("-", "_"): id_ for id_ in RULES}
    assert all(rule.scopes for rule in RULES.values())


def test_the_docs_follow_from_the_declarations():
    assert PAGE.read_text(encoding="utf-8") == page(), "run python -m tests.audit.rule_page"
    assert re.findall(r"^\| `([a-z-]+)` \|", page(), re.MULTILINE) == list(RULES)


def test_every_finding_comes_from_a_declaration_and_every_declaration_is_used():
    files = [path for path in (ROOT / "ifc_plumbing").rglob("*.py") if path.name != "rulebook.py"]
    source = "".join(path.read_text(encoding="utf-8") for path in files)
    assert not re.search(r"\bFlag\(", source)
    raised = set(re.findall(r"([A-Z_]+)\.flag", source) + re.findall(r"(?:for_worst|_missing)\(\s*([A-Z_]+)", source))
    assert raised == {id_.upper().replace("-", "_") for id_ in RULES}
