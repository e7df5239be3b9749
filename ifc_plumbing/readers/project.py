"""plumbing.toml, read into Settings. The settings' own field types say what each key holds."""

import dataclasses
import difflib
import math
import re
import tomllib
import types
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from ifc_plumbing.catalog.lookup import language_keys
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.settings import Language, Settings
from ifc_plumbing.model.settings.fields import Between, Measure, Selector
from ifc_plumbing.readers.numbers import is_ambiguous, parse_number
from ifc_plumbing.readers.quantities import parse_quantity
from ifc_plumbing.readers.text import read_text

FORMAT = 1
MAX_PROJECT_BYTES = 20_000_000
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

Section = TypeVar("Section")


def read_project(path: Path) -> Settings:
    table = read_toml(path)
    version = table.pop("format", FORMAT)
    if str(version) != str(FORMAT):
        raise PlumbingError(f"{path}: format {version} is unknown to this release, which reads format {FORMAT}.")
    try:
        settings = read_section(Settings, table, path.parent)
    except PlumbingError as error:
        raise PlumbingError(f"{path}: {error}") from None
    if settings.code and (settings.code.casefold().endswith(".toml") or (path.parent / settings.code).is_file()):
        return dataclasses.replace(settings, code=str(_path(settings.code, path.parent)))
    return settings


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_PROJECT_BYTES)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise PlumbingError(f"{path}: its lists or tables are nested too deeply.") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()
        raise PlumbingError(f"{path}: not valid TOML: {error}: {line[:120]}{_toml_hint(line)}") from None


def _toml_hint(line: str) -> str:
    if re.search("[“”‘’]", line):
        return '. Use straight quotes (").'
    if "\\" in line:
        return ". Write a path with / or between single quotes."
    if re.search(r"=\s*[\d.,]+\s*[^\d\s.,#]|=\s*\d+,\d|=\s*[^\W\d]", line):
        return '. Put text, and a number with its unit, between quotes: "60 psi".'
    return ""


def keys_of(section: type) -> dict[str, tuple[str, Any]]:
    """A section's field name and type, by key."""
    keys = {}
    for name, hint in get_type_hints(section, include_extras=True).items():
        measure = _measure_of(hint)
        keys[name.removesuffix(measure.suffix) if measure else name] = (name, hint)
    return keys


def read_section(section: type[Section], table: Mapping[str, object], folder: Path, where: str = "") -> Section:
    """A settings dataclass from a TOML table. Paths are taken from `folder`; `where` is the table's name."""
    keys = keys_of(section)
    values: dict[str, object] = {}
    for written, value in table.items():
        key = re.sub(r"[\s-]+", "_", written.strip().casefold())
        if key not in keys:
            raise PlumbingError(f'unknown key "{where}{written}".{_suggest_key(key, keys)}')
        name, hint = keys[key]
        if name in values:
            raise PlumbingError(f'"{where}{written}" is given twice.')
        values[name] = _read_value(hint, value, folder, f"{where}{written}")
    if missing := [key for key, (name, _) in keys.items() if name in _required(section) and name not in values]:
        raise PlumbingError(f'"{where}{missing[0]}" is missing.')
    if issubclass(section, Selector) and not values.get("id") and not values.get("name"):
        raise PlumbingError(f'"{where.rstrip(".")}" needs an id or a name to say what it applies to.')
    return section(**values)


def read_key(section: type, key: str, value: object, where: str) -> Any:
    """One key's value, given some other way than in a file."""
    return _read_value(keys_of(section)[key][1], value, Path(), where)


def _required(section: Any) -> set[str]:
    missing = dataclasses.MISSING
    return {f.name for f in dataclasses.fields(section) if f.default is missing and f.default_factory is missing}


def _measure_of(hint: Any) -> Measure | None:
    if isinstance(hint, Measure):
        return hint
    return next(filter(None, map(_measure_of, get_args(hint))), None)


def _read_value(hint: Any, value: object, folder: Path, where: str) -> object:
    origin, args = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        (given,) = (arg for arg in args if arg is not type(None))  # the only union in the settings is with None
        return _read_value(given, value, folder, where)
    if origin is tuple:
        items = value if isinstance(value, list | tuple) else [value]
        return tuple(_read_value(args[0], item, folder, f"{where}[{n}]") for n, item in enumerate(items, 1))
    if origin in (dict, Mapping) or (isinstance(hint, type) and dataclasses.is_dataclass(hint)):
        if not isinstance(value, dict):
            raise PlumbingError(f'"{where}" must be a table, as in [{where.partition("[")[0]}].')
        if origin is None:
            return read_section(hint, value, folder, f"{where}.")
        return {key: _read_value(args[1], item, folder, f"{where}.{key}") for key, item in value.items()}
    try:
        return _read_scalar(hint, value, folder)
    except PlumbingError as error:
        raise PlumbingError(f"{where}: {error}") from None


def _read_scalar(hint: Any, value: object, folder: Path) -> object:
    if isinstance(value, list | dict):
        raise PlumbingError("one value is expected here, not a list or a table.")
    text = str(value).strip()
    if get_origin(hint) is Literal:
        return _choice(text, get_args(hint))
    if get_origin(hint) is Annotated:
        return _ranged(value, *get_args(hint)[:2])
    if hint is Language:
        return _choice(text, language_keys())
    if hint is bool:
        return _TRUTH[_choice(text, _TRUTH)]
    if hint in (int, float):
        return _ranged(value, hint, Between(-math.inf, math.inf))
    return _path(text, folder) if hint is Path else text


def _ranged(value: object, kind: type, bounds: Measure | Between) -> float:
    text = str(value).strip()
    number = parse_quantity(text, bounds.dimension) if isinstance(bounds, Measure) else _plain_number(text)
    if not bounds.low <= number <= bounds.high:
        span = f" from {bounds.low:g} to {bounds.high:g}" if isinstance(bounds, Between) else " that makes sense here"
        raise PlumbingError(f'"{text}" is outside the range{span}.')
    if kind is int and not number.is_integer():
        raise PlumbingError(f'"{text}" is not a whole number.')
    return int(number) if kind is int else number


def _plain_number(text: str) -> float:
    if "," in text and is_ambiguous(text):
        raise PlumbingError(f'"{text}" may hold thousands or decimals. Write it without the comma, or with a point.')
    try:
        return parse_number(text)
    except ValueError:
        raise PlumbingError(f'"{text}" is not a number.') from None


def _choice(text: str, choices: Iterable[str]) -> str:
    known = {re.sub(r"[\s_]+", "-", choice.casefold()): choice for choice in choices}
    spelled = re.sub(r"[\s_]+", "-", text.casefold())
    if spelled in known:
        return known[spelled]
    close = difflib.get_close_matches(spelled, known, 1)
    hint = f' Did you mean "{known[close[0]]}"?' if close else ""
    raise PlumbingError(f'"{text}" is not one of {", ".join(known.values())}.{hint}')


def _path(text: str, folder: Path) -> Path:
    return folder / text.replace("\\", "/")


def _suggest_key(key: str, keys: Mapping[str, object]) -> str:
    if close := difflib.get_close_matches(key, keys, 1, 0.7):
        return f' Did you mean "{close[0]}"?'
    top = keys_of(Settings)
    places = dict.fromkeys(top, "above the first [table]")
    for table, (_, hint) in top.items():
        if isinstance(hint, type) and dataclasses.is_dataclass(hint):
            places = dict.fromkeys(keys_of(hint), f"under [{table}]") | places
    if close := difflib.get_close_matches(key, places, 1, 0.7):
        return f' Did you mean "{close[0]}", which goes {places[close[0]]}?'
    return f" The keys here are {', '.join(keys)}."
