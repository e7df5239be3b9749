"""The rules are declared once, and the docs follow from the declarations."""

import re

from ifc_plumbing.model import rulebook
from ifc_plumbing.model.rulebook import RULES, Rule
from tests.audit.rule_page import PAGE, page


def test_each_rule_has_one_declaration_named_after_its_id():
    declared = {name: rule.id for name, rule in vars(rulebook).items() if isinstance(rule, Rule)}
    assert declared == {id_.upper().replace("-", "_"): id_ for id_ in RULES}
    assert all(rule.scopes for rule in RULES.values())


def test_the_docs_follow_from_the_declarations():
    assert PAGE.read_text(encoding="utf-8") == page(), "run python -m tests.audit.rule_page"
    assert re.findall(r"^\| `([a-z-]+)` \|", page(), re.MULTILINE) == list(RULES)
