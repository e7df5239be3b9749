"""The words that stand for the keys of results.json in tables and on the report."""

import re

from ifc_plumbing.catalog.lookup import data_document
from ifc_plumbing.model.findings import Phrase

_TABLES = {
    table: {key: Phrase(english_term) for key, english_term in terms.items()}
    for table, terms in data_document("terms.toml").items()
}
_TERMS = _TABLES["keys"]
DETAIL_NAMES = _TABLES["details"]  # by key of DeviceResult.details
_NAMELESS = ("unknown", "other")
# How each clause of an element's evidence begins. What follows is the model's own text.
_GROUNDS = {ground.template: ground for ground in _TABLES["grounds"].values()}
_GROUND = re.compile(rf"(?:^|, )({'|'.join(_GROUNDS)})\b")


def term(key: str) -> Phrase | str:
    """The words for a key, or the key itself where it is the model's own word."""
    return _TERMS.get(key, key)


def called(kind: str, label: str, storey: str | None) -> Phrase:
    """What an element is called in a message: Shower "Unit 4B" (Level 5). A kind that the name says is left out."""
    what = term(kind)
    if isinstance(what, str) or kind in _NAMELESS or what.template.casefold() in label.casefold():
        name = Phrase('"{name}"', name=label)
    else:
        name = Phrase('{what} "{name}"', what=what, name=label)
    return Phrase("{name} ({storey})", name=name, storey=storey) if storey else name


def evidence_in_words(evidence: str) -> list[Phrase | str]:
    """The clauses of an element's evidence, which results.json keeps in English."""
    first, *parts = _GROUND.split(evidence)
    clauses = zip(parts[::2], parts[1::2], strict=True)
    said = [Phrase("{ground}{text}", ground=_GROUNDS[ground], text=text) for ground, text in clauses]
    return [first, *said] if first else [*said]
