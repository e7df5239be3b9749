"""Writes docs/rules.md from the declarations: python -m tests.audit.rule_page"""

import re

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.model.rulebook import RULES
from tests.support import ROOT

PAGE = ROOT / "docs" / "rules.md"
MODEL = ROOT / "ifc_plumbing" / "model"
OPENING = """# Rules

Every rule id that a finding can carry. Any of them can be given another severity or waived: see [audit.md](audit.md).
[networks.md](networks.md) gives the limits for site mains and scenarios. This page is written from
`ifc_plumbing/model/rulebook.py` by `python -m tests.audit.rule_page`.

An **error** means that the design fails or a number cannot be trusted. A **warning** needs a decision. **info** is for
the record. Clauses are the IPC's here; a finding cites the chosen code's.

A rule runs when all the [conditions](#conditions) of one of its scopes hold. A semicolon parts the scopes of a rule
that looks at more in some runs than in others. In `results.json`, `checked` lists the rules that ran, and
`basis.scope` the conditions that held.
"""


def page():
    text, clauses = OPENING, load_code("ipc").clauses
    source = (MODEL / "rulebook.py").read_text(encoding="utf-8")
    for heading, id_, said in re.findall(r'^# (## .*?)$|= Rule\(\s*"([a-z-]+)".*?^"""(.*?)"""', source, re.M | re.S):
        if heading:
            text += f"\n{heading}\n\n| Rule | Severity | Clause | Scope | Raised when |\n|---|---|---|---|---|\n"
            continue
        rule = RULES[id_]
        said += f" `{rule.hidden_by}` may be raised in its place." if rule.hidden_by else ""
        scopes = "; ".join(" ".join(scope.words) or "always" for scope in rule.scopes)
        text += (
            f"| `{id_}` | {rule.severity} | {rule.clause_in(clauses) or ''} | {scopes} | {' '.join(said.split())} |\n"
        )
    text += "\n## Conditions\n\n| Condition | Holds when |\n|---|---|\n"
    for name, said in re.findall(r"(\w+) = enum.auto\(\)  # (.*)", (MODEL / "findings.py").read_text(encoding="utf-8")):
        text += f"| {name.lower().replace('_', '-')} | {said} |\n"
    return text


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
