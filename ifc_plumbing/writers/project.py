"""A commented plumbing.toml for one model. Every entry is commented out, so as written it changes nothing."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import NamedTuple, get_args

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.catalog.lookup import code_keys, default_code_key, language_keys
from ifc_plumbing.catalog.materials import material_keys
from ifc_plumbing.catalog.terms import evidence_in_words
from ifc_plumbing.model.as_read import FixtureKind
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.settings import Method
from ifc_plumbing.model.survey import Group, Place, Survey

_WIDTH = 110
_MOST_ENTRIES = 60  # of one table
_MOST_IDS = 200
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")

Value = str | bool | list[str]


class _Entry(NamedTuple):
    doubtful: bool
    remark: Phrase
    table: str
    keys: dict[str, Value]


def project_text(survey: Survey, translator: Translator, chosen: Mapping[str, str] | None = None) -> str:
    """The text of a project file. Only `chosen`, the top-level keys that the user has given, are in force."""
    intro = Phrase(
        'Project file for {files}. To use a line or an entry, take the "# " from its start. `name` is a pattern '
        "with * and ?, in any case; `id` is one id or a list.",
        files=survey.files,
    )
    lines = [*_remark(intro, translator), "", "format = 1", "", *_settings(translator, chosen or {})]
    entries = list(_entries(survey))
    problems = [flag for flag in survey.flags if flag.severity != "info" and flag.rule != "near-miss"]
    if problems or any(entry.doubtful for entry in entries):
        lines += _heading(Phrase("Doubtful: check these first"), translator)
        for flag in problems[:_MOST_ENTRIES]:
            lines += [*_remark(_problem(flag), translator), ""]
        lines += [line for entry in entries if entry.doubtful for line in _entry(entry, translator)]
    lines += _heading(Phrase("As it was understood"), translator)
    lines += [line for entry in entries if not entry.doubtful for line in _entry(entry, translator)]
    lines += _heading(Phrase("Other entries"), translator)
    lines += _remark(Phrase("Kinds of fixture: {kinds}.", kinds=get_args(FixtureKind)), translator)
    lines += ["", *(line for entry in _examples() for line in _entry(entry, translator))]
    return "\n".join(lines)


def _settings(translator: Translator, chosen: Mapping[str, str]) -> Iterator[str]:
    pressure = "60 psi" if translator.units == "us" else "400 kPa"
    offers: dict[str, tuple[str, Phrase | str]] = {
        "code": (default_code_key(), Phrase("{keys}, or a file of your own", keys=code_keys())),
        "method": ("uniform-friction", ", ".join(get_args(Method))),
        "use": ("private", "private, public"),
        "supply_pressure": (pressure, Phrase("The lowest pressure of the main, with its unit")),
        "material": ("copper-l", Phrase("In place of the model's: {keys}", keys=material_keys())),
        "units": (translator.units, "us, si"),
        "lang": (translator.lang, ", ".join(language_keys())),
    }
    for key, (example, remark) in offers.items():
        yield from _remark(remark, translator)
        yield f"{key} = {_toml(chosen[key])}" if key in chosen else f"# {key} = {_toml(example)}"
    yield ""


def _entries(survey: Survey) -> Iterator[_Entry]:
    if sources := survey.sources[:_MOST_ENTRIES]:
        # In one entry, since naming any source turns off the search for the others.
        remark = Phrase("Water enters at {names}.", names=[f'"{place.name}"' for place in sources])
        yield _Entry(sources[0].doubtful, remark, "source", {"id": [place.id for place in sources]})
    supplied = any(group.meaning not in ("other", "unknown") for group in survey.systems)
    for group in survey.systems[:_MOST_ENTRIES]:
        kind = "cold" if group.meaning == "unknown" or not supplied else group.meaning
        if kind != "other" and any(
            g.name == group.name and g.meaning in {"cold", "hot"} - {kind} for g in survey.systems
        ):
            kind = "potable"
        yield _of_group(group, "system", {"kind": kind})._replace(doubtful=group.doubtful or not supplied)
    for group in survey.fixtures[:_MOST_ENTRIES]:
        keys: dict[str, Value] = {"kind": group.meaning}
        if group.meaning in ("water-closet", "urinal"):
            keys["flush_valve"] = group.flush_valve
        yield _of_group(group, "fixture", keys)
    for group in survey.devices[:_MOST_ENTRIES]:
        yield _of_group(group, "device", {"kind": group.meaning})
    for group in survey.materials[:_MOST_ENTRIES]:
        if group.meaning in material_keys():
            yield _of_group(group, "pipe", {"material": group.meaning})
    for flag in [flag for flag in survey.flags if flag.rule == "near-miss" and flag.value is not None][:_MOST_ENTRIES]:
        yield _Entry(True, flag.message, "join", {"a": flag.elements[0], "b": flag.elements[1]})
    for place in [end for end in survey.open_ends if end.doubtful][:_MOST_ENTRIES]:
        yield _Entry(True, _place(place), "join", {"a": place.id, "b": "..."})


def _of_group(group: Group, table: str, keys: dict[str, Value]) -> _Entry:
    remark = Phrase(
        '"{name}" × {count:,}: read as {meaning}{evidence}.',
        name=group.name,
        count=len(group.ids),
        meaning=group.meaning,
        evidence=Phrase(" ({evidence})", evidence=evidence_in_words(group.evidence)) if group.evidence else "",
    )
    picks: dict[str, Value] = {"name": group.pattern} if group.pattern else {"id": group.ids}
    if not group.pattern and len(group.ids) > _MOST_IDS and group.name:
        picks = {"name": f"{group.name}*"}
    return _Entry(group.doubtful, remark, table, picks | keys)


def _examples() -> list[_Entry]:
    return [
        _Entry(
            False,
            Phrase("A fixture's own load and pressure."),
            "fixture",
            {"name": "...", "load": "4", "min_pressure": "20 psi"},
        ),
        _Entry(
            False, Phrase("Keep pipes as modelled, or in a size of your choice."), "lock", {"name": "...", "size": '1"'}
        ),
        _Entry(False, Phrase("Join two elements."), "join", {"a": "...", "b": "..."}),
        _Entry(False, Phrase("Part two elements."), "cut", {"a": "...", "b": "..."}),
        _Entry(False, Phrase("Leave elements out."), "ignore", {"name": "..."}),
    ]


def _place(place: Place) -> Phrase:
    storey = f" ({place.storey})" if place.storey else ""
    return Phrase('"{name}"{storey}: {remark}', name=place.name, storey=storey, remark=place.remark)


def _problem(flag: Flag) -> Phrase:
    ids = f" [{', '.join(flag.elements[:3])}]" if flag.elements else ""
    return Phrase("{message} {remedy}{ids}", message=flag.message, remedy=flag.remedy or "", ids=ids)


def _heading(title: Phrase, translator: Translator) -> list[str]:
    return [f"## ---- {translator.say(title)} ----", ""]


def _entry(entry: _Entry, translator: Translator) -> list[str]:
    keys = (f"# {key} = {_toml(value)}" for key, value in entry.keys.items())
    return [*_remark(entry.remark, translator), f"# [[{entry.table}]]", *keys, ""]


def _remark(text: Phrase | str, translator: Translator) -> list[str]:
    """A comment with two marks, so that it stays one when a block is uncommented."""
    return [
        f"## {line}" for line in textwrap.wrap(_CONTROL.sub(" ", translator.say(text)), _WIDTH, break_on_hyphens=False)
    ]


def _toml(value: Value) -> str:
    """A value in TOML, whose strings and lists are JSON's. A control character becomes the pattern's `?`."""
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(_CONTROL.sub("?", value) if isinstance(value, str) else value, ensure_ascii=False)
