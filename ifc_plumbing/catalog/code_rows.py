"""A code file's fixture entries, completed to a row for every kind, use and flush valve."""

from dataclasses import replace
from functools import cache
from itertools import product
from typing import get_args

import msgspec

from ifc_plumbing.catalog.code_format import CodeFile, FixtureEntry
from ifc_plumbing.catalog.lookup import data_document, default_code_key
from ifc_plumbing.model.as_read import FixtureKind, Use
from ifc_plumbing.model.code import FixtureRow
from ifc_plumbing.model.errors import PlumbingError

RowKey = tuple[FixtureKind, Use, bool]
Rows = dict[RowKey, FixtureRow]

_USES: tuple[Use, ...] = get_args(Use)
_KEYS: list[RowKey] = list(product(get_args(FixtureKind), _USES, (False, True)))
_CONTINUOUS = ("irrigation", "make-up")
_FLUSHED: tuple[FixtureKind, ...] = ("water-closet", "urinal")
_FLUSHED_LIKE_A_CLOSET = ("urinal", "service-sink", "unknown")
_COLD_ONLY = (*_FLUSHED, "drinking-fountain", "hose-bibb", "ice-maker", *_CONTINUOUS)


def fixture_rows(file: CodeFile, base: Rows) -> Rows:
    """A code's row for every fixture. `base` holds those of the code that it extends, or else borrows from."""
    own = _own_rows(file, base)
    inherited = {key: row for key, row in base.items() if _is_listed(key, row)} if file.extends else {}
    if file.limits.min_pressure is not None:
        least_pa = file.units.to_si(file.limits.min_pressure, "pressure")
        inherited = {key: replace(row, min_pressure_pa=least_pa) for key, row in inherited.items()}
    listed = inherited | own
    if not any(row.total_load for row in listed.values()):
        raise PlumbingError(f'It lists no fixture with a load. Add [[fixture]], or extends = "{default_code_key()}".')
    rows = {key: listed.get(key) or _stand_in(key, listed) for key in _KEYS}
    for key in product(_FLUSHED, _USES, [True]):
        # Where only the tank is listed, it gives the load; a valve still needs a valve's flow, pressure and size.
        if not rows[key].flush_valve:
            load = rows[key].total_load
            rows[key] = replace(base[key], cold_load=load, total_load=load, stand_in="flush tank (load)")
    return rows


def _is_listed(key: RowKey, row: FixtureRow) -> bool:
    """Whether a row is the code's own. Stand-ins are chosen afresh, so that they follow an extension's figures."""
    kind, _, flush_valve = key
    derived = row.stand_in.removeprefix("private ").removeprefix("public ") in _stand_ins()
    return not derived and kind != "hydrant" and row.flush_valve == flush_valve


def _own_rows(file: CodeFile, base: Rows) -> Rows:
    rows: Rows = {}
    for entry in file.fixture:
        for use in (entry.use,) if entry.use else _USES:
            key = entry.kind, use, entry.flush_valve
            if key in rows:
                raise PlumbingError(f"The {use} {entry.kind} is listed twice.")
            rows[key] = _row(entry, file, base.get(key))
    return rows


def _row(entry: FixtureEntry, file: CodeFile, base: FixtureRow | None) -> FixtureRow:
    def figure(own: float | None, dimension: str, lent: float) -> float:
        return lent if own is None else file.units.to_si(own, dimension)

    base = base or _draws_nothing(entry.kind)
    continuous = entry.continuous or (entry.kind in _CONTINUOUS and entry.load is None)
    pressure = file.limits.min_pressure if entry.pressure is None else entry.pressure
    return FixtureRow(
        entry.kind,
        entry.flush_valve,
        *((0.0, 0.0, 0.0) if continuous else _loads(entry, file, base)),
        flow_m3_s=figure(entry.flow, "flow", base.flow_m3_s),
        min_pressure_pa=figure(pressure, "pressure", base.min_pressure_pa),
        min_size_m=figure(entry.size, "size", base.min_size_m),
        status=entry.status,
        continuous=continuous,
        stand_in=entry.stand_in or (base.stand_in if entry.load is None and entry.flow is None else ""),
    )


def _loads(entry: FixtureEntry, file: CodeFile, base: FixtureRow) -> tuple[float, float, float]:
    """A fixture's cold, hot and total loads."""
    if entry.load is None:
        if not file.extends or entry.cold is not None or entry.hot is not None:
            raise PlumbingError(f"The {entry.kind} has no load. Give its total as load = ...")
        return base.cold_load, base.hot_load, base.total_load
    if max(entry.cold or 0, entry.hot or 0) > entry.load:
        raise PlumbingError(f"The {entry.kind} has a cold or hot load above its total of {entry.load:g}.")
    if entry.hot == 0 or (entry.hot is None and entry.kind in _COLD_ONLY):
        return entry.load, 0.0, entry.load
    side = round(entry.load * (file.side_share or 1), 9)
    return side if entry.cold is None else entry.cold, side if entry.hot is None else entry.hot, entry.load


def _stand_in(key: RowKey, listed: Rows) -> FixtureRow:
    kind, use, _ = key
    if kind == "hydrant":
        return _draws_nothing(kind)
    heaviest = max(listed, key=lambda other: (not other[2], other[1] == use, listed[other].total_load))
    found = next((other for other in _substitutes(key) if other in listed), heaviest)
    row = listed[found]
    if found[:2] != key[:2] or (key[2] != found[2] and kind in _FLUSHED):
        row = replace(row, kind=kind, stand_in=found[0] if found[1] == use else f"{found[1]} {found[0]}")
    if kind in _CONTINUOUS:
        return replace(row, cold_load=0.0, hot_load=0.0, total_load=0.0, continuous=True)
    return replace(row, cold_load=row.total_load, hot_load=0.0) if kind in _COLD_ONLY else row


def _substitutes(key: RowKey) -> list[RowKey]:
    """The rows that may stand in, best first: the other use, then the likest kinds, then the other way of flushing."""
    kind, use, flush_valve = key
    uses = sorted(_USES, key=lambda other: other != use)
    kinds = [kind, *_stand_ins()[kind]]
    if kind in _CONTINUOUS:
        kinds += _stand_ins()["hose-bibb"]
    flushed: list[FixtureKind] = [kind, "water-closet"] if kind in _FLUSHED_LIKE_A_CLOSET else [kind]
    with_valve = list(product(flushed, uses, [True]))
    without = list(product(kinds, uses, [False]))
    return with_valve + without if flush_valve else without + with_valve[: len(uses)]


def _draws_nothing(kind: FixtureKind) -> FixtureRow:
    return FixtureRow(kind, False, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, "two-sources")


@cache
def _stand_ins() -> dict[FixtureKind, list[FixtureKind]]:
    return msgspec.convert(data_document("stand_ins.toml"), dict[FixtureKind, list[FixtureKind]])
