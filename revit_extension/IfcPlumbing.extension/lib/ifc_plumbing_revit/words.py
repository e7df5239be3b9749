"""Sentences and figures in the user's language and units. The sentences are in data/en.json and data/es.json."""

from __future__ import absolute_import, division, unicode_literals

import traceback

from ifc_plumbing_revit.files import read_data

LANGUAGES = ("en", "es")
# A key of results.json ends in its unit. For each: the symbol, its size in that unit, and the decimals shown.
UNITS = {
    "si": {"kpa": ("kPa", 1.0, 1), "l_s": ("L/s", 1.0, 2), "m_s": ("m/s", 1.0, 2)},
    "us": {"kpa": ("psi", 6.894757, 1), "l_s": ("gpm", 0.0630902, 1), "m_s": ("ft/s", 0.3048, 1)},
}


class Cancelled(Exception):
    """The user has called the job off."""


class Refusal(Exception):
    """Why something cannot be done: the key of a sentence, the values for it, and the elements to look at."""

    def __init__(self, key, elements=None, **values):
        # type: (str, list[str] | None, object) -> None
        Exception.__init__(self, key)
        self.key = key
        self.elements = elements or []
        self.values = values
        self.blamed = set()  # type: set[str]  # the keys of the changes at fault, where they are known


class Setback(Exception):
    """Changes have been rolled back. `blamed` has the keys of those without which the rest might go through."""

    def __init__(self, troubles):
        # type: (list[Refusal]) -> None
        Exception.__init__(self, "setback")
        self.troubles = troubles
        self.blamed = {key for trouble in troubles for key in trouble.blamed}


def as_setback(error):
    # type: (Exception) -> Setback
    if isinstance(error, Setback):
        return error
    return Setback([error if isinstance(error, Refusal) else Refusal("revit.refused", message=text_of(error))])


class Voice(object):
    def __init__(self, language, units):
        # type: (str, str) -> None
        self.language = language
        self.units = units
        self.sentences = read_data(language + ".json")

    def say(self, key, **values):
        # type: (str, object) -> str
        return self.sentences[key].format(**values)

    def explain(self, refusal):
        # type: (Refusal) -> str
        return self.say(refusal.key, **refusal.values)

    def term(self, group, word):
        # type: (str, str | None) -> str
        """One of the engine's words, such as a kind of device. A word that is not known here stands as it is."""
        return self.sentences.get("{}.{}".format(group, word), word or "")

    def figure(self, value, unit):
        # type: (float | None, str) -> str
        if value is None:
            return ""
        symbol, size, decimals = UNITS[self.units][unit]
        # IronPython refuses to format an int as a float.
        return "{:.{}f} {}".format(float(value) / size, decimals, symbol)

    def sizes(self, diameters):
        # type: (list[float]) -> str
        """A fitting's different diameters, which are in feet, largest first."""
        scale, unit = (12.0, '"') if self.units == "us" else (304.8, " mm")
        numbers = sorted({round(diameter * scale, 3 if self.units == "us" else 1) for diameter in diameters})
        return " x ".join("{:g}".format(float(number)) for number in reversed(numbers)) + unit


def text_of(error):
    # type: (Exception) -> str
    """What an exception says. `str(error)` fails on the accented messages of a localised Revit."""
    message = getattr(error, "Message", None) or next(iter(error.args), None)
    return message if isinstance(message, type("")) else repr(error)


def traceback_text():
    # type: () -> str
    """Of the exception that is being handled. Python 2 gives it as bytes."""
    text = traceback.format_exc()
    return text if isinstance(text, type("")) else text.decode("utf-8", "replace")  # type: ignore[attr-defined]
