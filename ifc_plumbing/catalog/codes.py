"""The built-in codes. Each is a file in data/codes, in the format that a firm's own file has too."""

from dataclasses import replace
from functools import cache
from math import inf
from typing import TypeVar

import msgspec

from ifc_plumbing.catalog.code_format import CodeFile
from ifc_plumbing.catalog.code_rows import fixture_rows
from ifc_plumbing.catalog.code_tables import allowance, demand_rule, fitting_lengths, size_table
from ifc_plumbing.catalog.lookup import code_keys, data_document, default_code_key, match_key
from ifc_plumbing.model.code import Code, DemandCurves, DemandRule, FittingLengths
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.pipework import Status

T = TypeVar("T")

# The clause that goes with each figure that can be borrowed.
_CLAUSE_OF = {"pressure": "min-pressure", "size": "min-size", "max-static": "max-static"}
_TOPICS = ("loads", "demand", "velocity", "arrestor", "backflow", *_CLAUSE_OF.values())


@cache
def load_code(key: str) -> Code:
    """A built-in code by its key, in any case and usual spelling.

    >>> load_code("IPC").rows["water-closet", "private", False].total_load
    2.2
    """
    keys = code_keys()
    if key in keys:
        return build_code(key, _file(key))
    return load_code(match_key(key, {name: known for known in keys for name in (known, *_file(known).also)}, "code"))


def build_code(key: str, file: CodeFile) -> Code:
    """The code that a file describes, on top of the one that it extends."""
    base = load_code(file.extends) if file.extends else _blank(file)
    name = file.name or key
    limits, units = file.limits, file.units

    def limit(figure: float | None, dimension: str) -> float | None:
        return None if figure is None else units.to_si(figure, dimension)

    stated, side_share = _stated_topics(file), file.side_share or base.side_share
    unchecked: dict[str, Status] = dict.fromkeys(stated, "user")
    return Code(
        key=key,
        name=name,
        load_unit=file.load_unit or base.load_unit,
        hunter_units=_either(file.hunter_units, base.hunter_units),
        rows=fixture_rows(msgspec.structs.replace(file, side_share=side_share), base.rows),
        demand=_demand(file) or base.demand,
        max_static_pa=_either(limit(limits.max_static, "pressure"), base.max_static_pa),
        friction=file.friction or base.friction,
        clauses=dict.fromkeys(_TOPICS, name) | base.clauses | dict.fromkeys(stated, name) | file.clauses,
        source=file.source or name,
        statuses=base.statuses | unchecked | file.statuses,
        max_velocity=_max_velocity(file) or base.max_velocity,
        max_plastic_velocity_m_s=_either(
            limit(limits.max_plastic_velocity, "velocity"),
            None if limits.max_velocity else base.max_plastic_velocity_m_s,
        ),
        min_velocity_m_s=_either(limit(limits.min_velocity, "velocity"), base.min_velocity_m_s),
        min_service_m=_either(limit(limits.min_service, "size"), base.min_service_m),
        borrowed=tuple(figure for figure in base.borrowed if _CLAUSE_OF.get(figure) not in stated or not file.extends),
        lender=base.lender,
        side_share=side_share,
        cold_only_takes_total=_either(file.cold_only_takes_total, base.cold_only_takes_total),
        size_table=size_table(file.size_table, units) if file.size_table else base.size_table,
        fitting_lengths=_fitting_lengths(file) or base.fitting_lengths,
        allowances=(*(allowance(entry, units) for entry in file.allowance), *base.allowances),
    )


@cache
def _file(key: str) -> CodeFile:
    return msgspec.convert(data_document(f"codes/{key}.toml"), CodeFile)


def _blank(file: CodeFile) -> Code:
    """What a file that extends no code starts from: only what it has to borrow."""
    blank = Code("", "", "fixture units", False, {}, DemandCurves(()), inf, "darcy-weisbach", {}, "", {})
    if file is _file(default_code_key()):
        return blank
    lender = load_code(default_code_key())
    if file.demand is None:
        raise PlumbingError(
            f'It has no [demand] table. Add one, or name the code whose curves it uses: demand = "{lender.key}".'
        )
    lacks = {
        "flow": any(entry.flow is None for entry in file.fixture),
        "pressure": file.limits.min_pressure is None and any(entry.pressure is None for entry in file.fixture),
        "size": any(entry.size is None for entry in file.fixture),
        "max-static": file.limits.max_static is None,
    }
    borrowed = tuple(figure for figure, lacking in lacks.items() if lacking)
    topics = [_CLAUSE_OF[figure] for figure in borrowed if figure in _CLAUSE_OF]
    return replace(
        blank,
        rows=lender.rows,
        max_static_pa=lender.max_static_pa,
        clauses={topic: lender.clauses[topic] for topic in topics},
        statuses={topic: lender.statuses[topic] for topic in topics},
        borrowed=borrowed,
        lender=lender.name,
    )


def _stated_topics(file: CodeFile) -> list[str]:
    """The topics on which the file speaks for itself, so that no other code's clause is cited for its figures."""
    stated = {
        "loads": any(entry.load is not None for entry in file.fixture),
        "min-pressure": file.limits.min_pressure is not None or any(entry.pressure for entry in file.fixture),
        "min-size": any(entry.size for entry in file.fixture),
        "demand": file.demand,
        "max-static": file.limits.max_static,
        "velocity": file.limits.max_velocity,
    }
    return [topic for topic, given in stated.items() if given]


def _demand(file: CodeFile) -> DemandRule | None:
    if isinstance(file.demand, str):
        return load_code(file.demand).demand
    return demand_rule(file.demand, file.units) if file.demand else None


def _fitting_lengths(file: CodeFile) -> FittingLengths | None:
    if not isinstance(file.fitting_lengths, str):
        return fitting_lengths(file.fitting_lengths, file.units) if file.fitting_lengths else None
    named = load_code(file.fitting_lengths)
    if named.fitting_lengths is None:
        raise PlumbingError(f"fitting_lengths names {named.name}, which has none.")
    return named.fitting_lengths


def _max_velocity(file: CodeFile) -> tuple[tuple[float, float], ...]:
    """A file's velocity limits by size. The last row holds for every larger size."""
    given = file.limits.max_velocity
    if not given:
        return ()
    if not isinstance(given, list):
        return ((inf, file.units.to_si(given, "velocity")),)
    rows = [(file.units.to_si(size, "size"), file.units.to_si(speed, "velocity")) for size, speed in sorted(given)]
    return (*rows[:-1], (inf, rows[-1][1]))


def _either(own: T | None, inherited: T) -> T:
    return inherited if own is None else own
