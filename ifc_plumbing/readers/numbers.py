"""Numbers as people type them: decimal points or commas, and any grouping of thousands."""

import math
import re
import unicodedata
from typing import Literal

Decimal = Literal[".", ","]

_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS: dict[Decimal, re.Pattern[str]] = {
    ".": re.compile(r"[+-]?(?=\.?\d)([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?=,?\d)([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][+-]?\d+)?"),
}


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", text)


def decimal_mark(text: str) -> Decimal | None:
    """The decimal mark that a number proves its writer to use, if it proves one.

    >>> [decimal_mark(text) for text in ("2,5", "1,234.5", "1.234", "12")]
    [',', '.', None, None]
    """
    marks = [mark for mark, form in _FORMS.items() if form.fullmatch(_bare(text))]
    return marks[0] if len(marks) == 1 else None


def is_ambiguous(text: str) -> bool:
    """Whether it may mean a thousand times more, as 1,234 and 1.234 may."""
    return _AMBIGUOUS.fullmatch(_bare(text)) is not None


def parse_number(text: str, decimal: Decimal = ".") -> float:
    """A number as typed, or ValueError. `decimal` decides the decimal mark only where the number itself does not.

    >>> parse_number("1 234,5"), parse_number("1,234"), parse_number("1,234", ",")
    (1234.5, 1234.0, 1.234)
    """
    mark = decimal_mark(text) or decimal
    bare = _bare(text)
    if not _FORMS[mark].fullmatch(bare):
        raise ValueError(text)
    value = float(bare.replace("," if mark == "." else ".", "").replace(",", "."))
    if not math.isfinite(value):
        raise ValueError(text)
    return value
