"""Pipe sizes in the names of family types, such as `Ball 1 1/4"`, `DN32` or `Ball 0,75`."""

from __future__ import absolute_import, division, unicode_literals

import re

from ifc_plumbing_revit import api

# The DN of each size in inches, where it is not 25 to the inch.
DN = {0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1.25: 32, 1.5: 40, 2.5: 65, 3: 80, 3.5: 90}
GLYPHS = {"\u00bc": " 1/4", "\u00bd": " 1/2", "\u00be": " 3/4", "\u215c": " 3/8", "\u215d": " 5/8"}
NUMBER = re.compile(r"((?:(?<!\d)\d[ -]+)?\d{1,2}/[1-9]\d?(?!\d)|\d+(?:[.,]\d+)?|(?<![\w.])\.\d+)")
BEFORE_SIZE = re.compile("(?i)((?<![a-z])(dn|nps|d|x)|\u00d8|\u00f8)\\s*$")
AFTER_SIZE = re.compile("(?i)\\s*(\"|\u2033|\u201d|''|(mm|in|inch|pulg|x)(?![a-z]))")
BEFORE_RATING = re.compile(r"(?i)(?<![a-z])(pn|class|clase|cl|ansi|sch|schedule|sdr|kvs?|cv)\W*$")
# What follows a number that is a rating, an angle or the low end of a range of ratings.
AFTER_RATING = re.compile("(?i)(\\s*(-|to)\\s*[\\d.,]+)?\\s*(psi|bar|kpa|mca|gpm|l/|lb|deg|#|\u00b0)")
# A name may give the outside diameter, as "25 mm" for DN 20, which is up to this many times the nominal one.
OUTSIDE = 1.35
ARRESTOR_SIZES = ("AA", "A", "B", "C", "D", "E", "F")  # of PDI-WH 201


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


def _numbers(name):
    # type: (str) -> list[tuple[float, bool | None]]
    """Each number of a name, and whether the words around it mark it as a size, as something else, or as neither."""
    parts = _split(name)
    numbers = []  # type: list[tuple[float, bool | None]]
    for index in range(1, len(parts), 2):
        before, after = parts[index - 1], "".join(parts[index + 1 :])
        marked = True if BEFORE_SIZE.search(before) or AFTER_SIZE.match(after) else None
        numbers.append(
            (_value(parts[index]), False if BEFORE_RATING.search(before) or AFTER_RATING.match(after) else marked)
        )
    return numbers


def _sizes_in(name):
    # type: (str) -> list[float]
    numbers = _numbers(name)
    return [value for value, is_size in numbers if is_size] or [value for value, is_size in numbers if is_size is None]


def gives_size(name, feet):
    # type: (str, float) -> bool
    """Whether a name says that its type has this nominal diameter."""
    return any(_is_size(value, feet) for value in _sizes_in(name))


def named_diameters(name):
    # type: (str) -> list[float]
    """In feet, each size in a name, read both as inches and as millimetres."""
    return [value / unit for value in _sizes_in(name) for unit in (12, api.FOOT * 1e3)]


def diameter_named(size):
    # type: (str) -> float | None
    """In feet, a size as the results write it: in inches with their mark, or else in millimetres."""
    values = _sizes_in(size)
    return None if not values else values[0] / (12 if '"' in size else api.FOOT * 1e3)


def letter_in(name):
    # type: (str) -> int | None
    """The place in ARRESTOR_SIZES of the letter that a name has."""
    letters = [word for word in re.findall(r"[A-Za-z]+", name) if word in ARRESTOR_SIZES]
    return ARRESTOR_SIZES.index(letters[-1]) if letters else None


def differ_only_in_size(first, first_sizes, second, second_sizes):
    # type: (str, list[float], str, list[float]) -> bool
    """Whether two types, whose connectors have these diameters, are one article in two sizes.

    `Ball 2"` and `Ball 3/4"` are. `Ball 2"` and `Check 3/4"` are not, nor are `DN25 PN25` and `DN20 PN20`.
    """
    if [_letters(words) for words in _split(first)[::2]] != [_letters(words) for words in _split(second)[::2]]:
        return False
    ours, theirs = _numbers(first), _numbers(second)
    differing = [(a, b, is_size) for (a, is_size), (b, _) in zip(ours, theirs) if a != b]
    # A number that nothing marks is taken for the size only where it is the one number that differs.
    unmarked_too = len(differing) == 1 and not any(is_size for _, is_size in ours)
    return all(
        (is_size or (is_size is None and unmarked_too))
        and _may_be_size(a, first_sizes)
        and _may_be_size(b, second_sizes)
        for a, b, is_size in differing
    )


def _letters(words):
    # type: (str) -> str
    return "".join(character for character in words.lower() if character.isalpha())


def _may_be_size(value, sizes):
    # type: (float, list[float]) -> bool
    ratios = [value / (feet * api.FOOT * 1e3) for feet in sizes if feet]
    return any(_is_size(value, feet) for feet in sizes) or any(0.99 < each <= OUTSIDE for each in ratios)
