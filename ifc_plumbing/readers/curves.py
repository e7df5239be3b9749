"""Pump curves and loss curves from CSV or XLSX: one row a point, with the units in the headers."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from ifc_plumbing.catalog.pumps import Pump, built_in_pumps
from ifc_plumbing.model.as_read import Curve
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.units import METRE_OF_WATER
from ifc_plumbing.readers.quantities import convert, parse_quantity
from ifc_plumbing.readers.tables import Row, Table, read_table

_COLUMNS = {
    "model": ("pump", "name", "modelo", "bomba"),
    "flow": ("q", "flow rate", "capacity", "caudal", "gasto", "vazao"),
    "head": ("h", "tdh", "total head", "loss", "head loss", "pressure", "altura", "carga", "perdida", "presion"),
    "efficiency": ("eff", "eficiencia", "rendimiento"),
    "npshr": ("npsh", "npsh required"),
    "motor": ("power", "motor power", "potencia"),
}
# The dimensions that a column may be in, each with what one SI unit of it is worth.
_HEAD = (("length", 1.0), ("pressure", 1 / METRE_OF_WATER))
_DIMENSIONS = {"flow": (("flow", 1.0),), "head": _HEAD, "npshr": _HEAD, "motor": (("power", 1.0),)}
_EXAMPLES = {"flow": "flow (L/s)", "head": "head (m)", "npshr": "NPSHR (m)", "motor": "motor (kW)"}
# Some curves droop toward shut-off; a rise beyond this is a mistyped figure.
_MAX_DROOP = 1.1


def read_curve(path: Path) -> Curve:
    """The one curve of a file: a pump's head, or a device's loss, by rising flow."""
    table = read_table(path, _COLUMNS, ("flow", "head"))
    _, rows = _only_model(table)
    curve = _points(table, rows, "head")
    if curve[-1][1] < curve[0][1]:
        _check_falling(table, rows)
    return curve


def read_pump(path: Path) -> Pump:
    table = read_table(path, _COLUMNS, ("flow", "head"))
    return _pump(table, *_only_model(table))


def read_pumps(path: Path) -> list[Pump]:
    table = read_table(path, _COLUMNS, ("flow", "head"))
    return [_pump(table, model, rows) for model, rows in _by_model(table).items()]


def pumps_on_offer(paths: Iterable[Path]) -> list[Pump]:
    """The pumps in the user's files, or else the built-in ones."""
    return [pump for path in paths for pump in read_pumps(path)] or list(built_in_pumps())


def _only_model(table: Table) -> tuple[str, list[Row]]:
    first, *others = _by_model(table).items()
    if others:
        raise table.error(others[0][1][0], "a second model begins here, and this file must hold one curve.")
    return first


def _by_model(table: Table) -> dict[str, list[Row]]:
    """The rows of each pump model. A blank model continues the one above, as merged cells are saved."""
    models: dict[str, list[Row]] = {}
    model = table.path.stem
    for row in table.rows:
        model = row.text("model") or model
        # A maker's table leaves the head blank past the end of a curve, so only the flow must be there.
        if _value(table, row, "head") is not None:
            if _value(table, row, "flow") is None:
                raise table.error(row, "this head has no flow.")
            models.setdefault(model, []).append(row)
    if not models:
        raise PlumbingError(f"{table.path}: no row has both a flow and a head.")
    for model, rows in models.items():
        if len(rows) < 2:
            raise table.error(rows[0], f'this is the only point of "{model}", and a curve needs two or more.')
        rows.sort(key=lambda row: _value(table, row, "flow") or 0.0)
        for before, row in pairwise(rows):
            if _value(table, before, "flow") == _value(table, row, "flow"):
                raise table.error(row, f"this flow is also on row {before.line}.")
    return models


def _pump(table: Table, model: str, rows: list[Row]) -> Pump:
    _check_falling(table, rows)
    return Pump(
        model,
        _points(table, rows, "head"),
        motor_w=max((power for _, power in _points(table, rows, "motor")), default=None),
        efficiency=_points(table, rows, "efficiency"),
        npsh_required=_points(table, rows, "npshr"),
        source=table.path.name,
    )


def _check_falling(table: Table, rows: list[Row]) -> None:
    heads = [head for _, head in _points(table, rows, "head")]
    lowest = heads[0]
    for row, head in zip(rows, heads, strict=True):
        if head > lowest * _MAX_DROOP:
            raise table.error(row, "the head rises with the flow here, and a pump's head falls.")
        lowest = min(lowest, head)
    if heads[-1] >= max(heads):
        raise table.error(rows[-1], "the head does not fall toward the end of the curve.")


def _points(table: Table, rows: list[Row], key: str) -> Curve:
    pairs = ((_value(table, row, "flow"), _value(table, row, key)) for row in rows)
    return tuple((flow, value) for flow, value in pairs if flow is not None and value is not None)


def _value(table: Table, row: Row, key: str) -> float | None:
    if key not in row.cells:
        return None
    value = _efficiency(table, row) if key == "efficiency" else _measure(table, row, key)
    if value is not None and value < 0:
        raise table.error(row, f'"{row.text(key)}" under "{table.headers[key]}" cannot be negative.')
    return value


def _efficiency(table: Table, row: Row) -> float | None:
    text = row.text("efficiency")
    number = table.number(Row(row.line, {"efficiency": text.rstrip("% ")}) if "%" in text else row, "efficiency")
    if number is not None and number > 100:
        raise table.error(row, f'an efficiency of "{text}" is more than 100%.')
    return number / 100 if number is not None and (number > 1 or "%" in text) else number


def _measure(table: Table, row: Row, key: str) -> float | None:
    """A cell's value in SI, by the unit in its header or else by the cell's own."""
    for unit in _endings(table.headers[key]):
        for dimension, worth in _DIMENSIONS[key]:
            if (size := convert(1.0, unit, dimension)) is not None:
                number = table.number(row, key)
                return None if number is None else number * size * worth
    for dimension, worth in _DIMENSIONS[key]:
        try:
            return parse_quantity(row.text(key), dimension) * worth
        except PlumbingError:
            continue
    raise table.error(row, f'"{row.text(key)}" has no known unit. Head its column, for example, "{_EXAMPLES[key]}".')


def _endings(header: str) -> list[str]:
    """What may be the unit of a header, longest first.

    >>> _endings("Flow rate [L/min]"), _endings("flow_l_s")
    (['rate L/min', 'L/min'], ['l/s', 's'])
    """
    words = re.findall(r"[^\s_()\[\],:]+", header)
    return [("/" if "_" in header else " ").join(words[start:]) for start in range(1, len(words))]
