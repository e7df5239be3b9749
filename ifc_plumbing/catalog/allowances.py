"""Water used in a day, by kind of occupancy."""

from functools import cache

import msgspec

from ifc_plumbing.catalog.code_format import CodeFile
from ifc_plumbing.catalog.code_tables import allowance
from ifc_plumbing.catalog.lookup import data_document, match_key
from ifc_plumbing.model.code import Allowance, Code


def daily_allowance(code: Code, use: str = "residential") -> Allowance:
    """The allowance for a use, in any case and spelling. Its `per` says what is counted."""
    known: dict[str, Allowance] = {}
    for row in (*code.allowances, *_general()):  # general figures serve the uses that the code does not list
        known.setdefault(row.use, row)
    return known[match_key(use, {key: key for key in known}, "use")]


def daily_volume_m3(row: Allowance, count: float) -> float:
    """A day's water for `count` of what the allowance is per."""
    if count <= 0:
        return 0.0
    lump_m3, each_m3 = next(((lump, each) for up_to, lump, each in row.bands if count <= up_to), (0.0, row.volume_m3))
    return max(lump_m3 + each_m3 * count, row.least_m3)


@cache
def _general() -> tuple[Allowance, ...]:
    file = msgspec.convert(data_document("allowances.toml"), CodeFile)
    return tuple(allowance(entry, file.units) for entry in file.allowance)
