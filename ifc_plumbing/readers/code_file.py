"""A firm's own code, from a TOML file in the format of the built-in ones."""

import difflib
import re
from pathlib import Path
from typing import get_args

import msgspec

from ifc_plumbing.catalog import code_format
from ifc_plumbing.catalog.codes import build_code, load_code
from ifc_plumbing.catalog.lookup import default_code_key, match_key
from ifc_plumbing.model.as_read import FixtureKind
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.readers.project import read_toml


def read_code(key_or_path: str | Path | None) -> Code:
    """A built-in code by its key, the code in a file, or the default code."""
    key_or_path = key_or_path or default_code_key()
    path = Path(key_or_path)
    if not (isinstance(key_or_path, Path) or path.suffix[1:].isalpha() or len(path.parts) > 1):
        try:
            return load_code(key_or_path)
        except PlumbingError:
            if not path.is_file():
                raise
    document = read_toml(path)
    try:
        return build_code(path.stem, msgspec.convert(_tidied(document), code_format.CodeFile))
    except msgspec.ValidationError as error:
        raise PlumbingError(f"{path}: {_explained(error)}") from error
    except PlumbingError as error:
        raise PlumbingError(f"{path}: {error}") from error


def _tidied(document: dict[str, object]) -> dict[str, object]:
    """The document with fixture kinds in their own spelling, and the usual method where it names none."""
    for key, usual in (("demand", "curve"), ("fitting_lengths", "table")):
        if isinstance(section := document.get(key), dict):
            section.setdefault("method", usual)
    fixtures = document.get("fixture")
    kinds = {kind: kind for kind in get_args(FixtureKind)}
    for entry in fixtures if isinstance(fixtures, list) else ():
        if isinstance(entry, dict) and isinstance(entry.get("kind"), str):
            entry["kind"] = match_key(entry["kind"], kinds, "fixture kind")
    return document


def _explained(error: msgspec.ValidationError) -> str:
    problem, _, place = str(error).partition(" - at ")
    place = re.sub(r"\[(\d+)\]", lambda index: f" (entry {int(index[1]) + 1})", place.strip("`$."))
    where = f" in {place}" if place else ""
    if unknown := re.search(r"unknown field `(.*)`", problem):
        keys = [key for section in code_format.Section.__subclasses__() for key in section.__struct_fields__]
        nearest = difflib.get_close_matches(unknown[1].casefold(), keys, n=1)
        hint = f' Did you mean "{nearest[0]}"?' if nearest and nearest[0] != unknown[1] else ""
        return f'Unknown key "{unknown[1]}"{where}.{hint}'
    if missing := re.search(r"missing required field `(.*)`", problem):
        return f'The key "{missing[1]}" is missing{where}.'
    plain = problem.replace(" | null", "").replace("`", "").replace("float", "a number").replace("got str", "got text")
    return f"{plain.replace('enum value', 'value')}{where}."
