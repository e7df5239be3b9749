"""What the words of a price list mean."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from ifc_plumbing.model.units import INCH
from ifc_plumbing.readers.tables import fold

Words = tuple[str, ...]

_SIZE = re.compile(
    r"(?<![\w./-])(?P<mark>dn|ø)? ?"
    r"(?:(?:(?P<whole>\d+)[ -])?(?P<over>\d+)/(?P<under>[1-9]\d?)|(?P<number>\d+(?:[.,]\d+)?))"
    r""" ?(?:(?P<mm>mm)|(?P<inch>"|''|inch(?:es)?|in\.?|pulg(?:adas?|\.)?|plg))?(?![\w/])"""
)
_RIGHT_ANGLE = re.compile(r"(?:\b[x×] ?)?\b90 ?(?:°|º|deg\w*|grados)", re.IGNORECASE)
# A bare number up to this is in inches; it only decides the order of sizes, never a price.
_LARGEST_BARE_INCHES = 12


@dataclass(frozen=True)
class Vocabulary:
    filler: list[str]
    each: list[str]
    packs: list[str]
    counts: dict[str, int]
    skipped: list[str]
    times: list[str]
    quantities: list[str]
    totals: list[str]
    harmless: list[str]
    discounts: list[str]
    blank: list[str]
    pending: list[str]
    columns: dict[str, list[str]]
    lengths: dict[str, list[str]]
    materials: dict[str, str]
    items: dict[str, list[str]]


class WrittenSize(NamedTuple):
    number: float
    unit: str  # "in", "mm", "dn", or "" where none is written

    @property
    def metres(self) -> float:
        in_inches = self.unit == "in" or (not self.unit and self.number <= _LARGEST_BARE_INCHES)
        return self.number * (INCH if in_inches else 1e-3)


@cache
def vocabulary() -> Vocabulary:
    return Vocabulary(**tomllib.loads((files(__package__) / "words.toml").read_text(encoding="utf-8")))


def words(text: str) -> Words:
    """
    >>> words("Cobre tipo L"), words("PVC Sch40"), words("PP-R")
    (('copper', 'l'), ('pvc', '40'), ('ppr',))
    """
    known = vocabulary()
    found = re.findall(r"\d+|[^\d\s]+", fold(_RIGHT_ANGLE.sub(" ", text)).replace("pp r", "ppr"))
    return tuple(known.materials.get(word, word) for word in found if word not in known.filler)


def split_item(text: Words) -> tuple[str | None, Words]:
    """The item that the words name, and the words left over.

    >>> split_item(words("Codo 90° de cobre"))
    ('elbow', ('copper',))
    """
    for name, item in _item_names():
        for start in range(len(text) - len(name) + 1):
            if text[start : start + len(name)] == name:
                return item, text[:start] + text[start + len(name) :]
    return None, text


def written_size(text: str) -> WrittenSize | None:
    """The size that is the whole of the text.

    >>> written_size('1¼”'), written_size("DN 25")
    (WrittenSize(number=1.25, unit='in'), WrittenSize(number=25.0, unit='dn'))
    """
    match = _SIZE.fullmatch(_plain(text))
    return _size(match) if match else None


def split_size(text: str) -> tuple[WrittenSize | None, str]:
    """The one size in a description, and the text around it. A bare number is no size here, as in "Sch 40"."""
    plain = _plain(text)
    sizes = [match for match in _SIZE.finditer(plain) if _size(match).unit or match["mark"]]
    if len(sizes) != 1:
        return None, text
    return _size(sizes[0]), f"{plain[: sizes[0].start()]} {plain[sizes[0].end() :]}"


def _plain(text: str) -> str:
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅛-⅞])", " ", text)
    plain = unicodedata.normalize("NFKC", spaced).casefold().replace("⁄", "/")
    plain = re.sub("[”“]|′′|’’", '"', " ".join(plain.split()))
    # The 40 of "Sch 40 3/4" is no whole number of inches.
    return re.sub(r"(\d\d) (?=\d/)", r"\1, ", plain)


def _size(match: re.Match[str]) -> WrittenSize:
    if match["over"]:
        return WrittenSize(int(match["whole"] or 0) + int(match["over"]) / int(match["under"]), "in")
    unit = "in" if match["inch"] else "dn" if match["mark"] == "dn" else "mm" if match["mm"] else ""
    return WrittenSize(float(match["number"].replace(",", ".")), unit)


@cache
def _item_names() -> list[tuple[Words, str]]:
    """The names of the items, long ones first, so that a "ball valve" is not just a "valve"."""
    names = [(words(name), item) for item, synonyms in vocabulary().items.items() for name in (item, *synonyms)]
    plurals = [(plural, item) for name, item in names for plural in _plurals(name)]
    return sorted(names + plurals, key=lambda name: -len(name[0]))


def _plurals(name: Words) -> list[Words]:
    """The plurals that a name may have. English marks its last word, and Spanish its first."""
    endings = ("s", "es")
    return [(*name[:-1], name[-1] + end) for end in endings] + [(name[0] + end, *name[1:]) for end in endings]
