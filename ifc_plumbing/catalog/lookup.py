"""The catalogue's data files, and keys as people type them."""

import csv
import difflib
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ifc_plumbing.model.errors import PlumbingError

DATA = Path(__file__).parent / "data"


def data_rows(name: str) -> list[dict[str, str]]:
    """The rows of a CSV data file, less its `#` comments."""
    lines = (DATA / name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def data_document(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / name).read_text(encoding="utf-8"))


def data_files(folder: str) -> list[str]:
    """The names of the TOML files in a folder of the catalogue."""
    return sorted(file.name for file in (DATA / folder).glob("*.toml"))


def default_code_key() -> str:
    return str(data_document("defaults.toml")["code"])


def code_keys() -> list[str]:
    """The built-in codes, the default first."""
    default = default_code_key()
    return sorted((name.removesuffix(".toml") for name in data_files("codes")), key=lambda key: (key != default, key))


def language_keys() -> list[str]:
    """The languages of output."""
    return sorted({file.parent.name for file in (DATA / "languages").glob("*/*.toml")})


def squash(text: str) -> str:
    """A key without its case, accents, spaces and punctuation.

    >>> squash("PVC Soldável"), squash("NEC_11")
    ('pvcsoldavel', 'nec11')
    """
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text).casefold())


def match_key(typed: str, spellings: Mapping[str, str], what: str) -> str:
    """The key that `typed` spells. `spellings` maps each way to write a key, itself included, to that key."""
    known = {squash(spelling): key for spelling, key in spellings.items()}
    if squash(typed) in known:
        return known[squash(typed)]
    nearest = difflib.get_close_matches(squash(typed), known, n=1)
    hint = f' Did you mean "{known[nearest[0]]}"?' if nearest else ""
    raise PlumbingError(f'Unknown {what} "{typed}".{hint} Choose from: {", ".join(dict.fromkeys(known.values()))}.')
