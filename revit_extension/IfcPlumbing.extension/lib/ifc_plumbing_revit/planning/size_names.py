"""Pipe sizes in the names of family types, such as `Ball 1 1/4"`, `DN32` or `Ball 0,75`."""

from __future__ import absolute_import, division, unicode_literals

import re

from ifc_plumbing_revit import api

# The DN of each size in inches, where it is not 25 to the inch.
DN = {0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1.25: 32, 1.5: 40, 2.5: 65, 3: 80, 3.5: 90}
GLYPHS = {"\u00bc": " 1/4", "\u00bd": " 1/2", "\u00be": " 3/4", "\u215c": " 3/8", "\u215d": " 5/8"}
NUMBER = re.compile(r"((?:(?<!\d)\d[ -]+)?\d{1,2}/[1-9]\d?(?!\d)|\d+(?:[.,]\d+)?|(?<![\w.])\.\d+)")
# What follows a number that is a rating, an angle or the low end of a range of ratings.
NO_SIZE = re.compile("(?i)(\\s*(-|to)\\s*[\\d.,]+)?\\s*(psi|bar|kpa|mca|gpm|l/|lb|deg|#|\u00b0)")
# A name may give the outside diameter, as "25 mm" for DN 20, which is up to this many times the nominal one.
OUTSIDE = 1.35


def _split(name):
    # type: (str) -> list[str]
    """Words and numbers in turn, beginning and ending with words."""
    for glyph in GLYPHS:
        name = name.replace(glyph, GLYPHS[glyph])
    return NUMBER.split(name)


def _value(number):
    # type: (str) -> float
    terms = [[float(side) for side in term.split("/")] for term in re.split(r"[ -]+", number.replace(",", "."))]
    return sum(term[0] / term[1] if len(term) == 2 else term[0] for term in terms)


def _spellings(feet):
    # type: (float) -> list[float]
    """The numbers that stand for a nominal diameter: in inches, in millimetres, and as its equal in the other unit."""
    inches, millimetres = feet * 12, feet * api.FOOT * 1e3
    as_dn = [DN.get(round(inches, 3), 25 * inches)]
    as_inches = [size for size in DN if abs(DN[size] - millimetres) < 0.1] or [millimetres / 25]
    return [inches, millimetres] + as_dn + as_inches


def _is_size(value, feet):
    # type: (float, float) -> bool
    return any(abs(value - spelling) <= 0.015 * spelling for spelling in _spellings(feet))


def gives_size(name, feet):
    # type: (str, float) -> bool
    """Whether a name says that its type has this nominal diameter."""
    parts = _split(name)
    numbers = [parts[index] for index in range(1, len(parts), 2) if not NO_SIZE.match("".join(parts[index + 1 :]))]
    return any(_is_size(_value(number), feet) for number in numbers)


def differ_only_in_size(first, first_sizes, second, second_sizes):
    # type: (str, list[float], str, list[float]) -> bool
    """Whether two types, whose connectors have these diameters, are one article in two sizes.

    `Ball 2"` and `Ball 3/4"` are. `Ball 2"` and `Check 3/4"` are not, nor are `Class 150 2"` and `Class 300 3/4"`.
    """
    ours, theirs = _split(first), _split(second)
    if [_letters(words) for words in ours[::2]] != [_letters(words) for words in theirs[::2]]:
        return False
    pairs = zip(map(_value, ours[1::2]), map(_value, theirs[1::2]))
    return all(a == b or (_may_be_size(a, first_sizes) and _may_be_size(b, second_sizes)) for a, b in pairs)


def _letters(words):
    # type: (str) -> str
    return "".join(character for character in words.lower() if character.isalpha())


def _may_be_size(value, sizes):
    # type: (float, list[float]) -> bool
    ratios = [value / (feet * api.FOOT * 1e3) for feet in sizes if feet]
    return any(_is_size(value, feet) for feet in sizes) or any(0.99 < each <= OUTSIDE for each in ratios)
