"""Losses of fittings and valves: as a coefficient K, or as a length of straight pipe."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ifc_plumbing.catalog.lookup import data_rows, match_key
from ifc_plumbing.model.code import FittingFormula, FittingLengths, FittingTable, JointType
from ifc_plumbing.model.pipework import PipeSize
from ifc_plumbing.model.units import INCH

_THREADED_FAMILIES = {"steel"}


@cache
def loss_coefficient(kind: str, angle_deg: float, family: str) -> float:
    """K in h = K·v²/2g, for a kind of `layout.Passage` on a pipe of a material family.

    >>> loss_coefficient("elbow", 90, "steel"), loss_coefficient("elbow", 22.5, "copper")
    (1.5, 0.2)
    """
    return _at_angle(kind, angle_deg, lambda name: float(_fittings()[name][f"k_{_joint(family)}"]))


@cache
def equivalent_length_m(
    kind: str, angle_deg: float, size: PipeSize, family: str, lengths: FittingLengths | None
) -> float:
    """The straight pipe that loses as much: from a code's `lengths` where they have the fitting, else Le/D × bore."""

    def length_m(name: str) -> float:
        listed = None
        if isinstance(lengths, FittingTable):
            listed = _tabled_length_m(lengths, name, size, family)
        elif lengths:
            listed = _formula_length_m(lengths, name, size, family)
        return float(_fittings()[name]["le_d"]) * size.inner_m if listed is None else listed

    return _at_angle(kind, angle_deg, length_m)


def _at_angle(kind: str, angle_deg: float, figure: Callable[[str], float]) -> float:
    """An elbow's figure runs straight from nothing through those at 45° and 90°, and doubles by 180°."""
    if kind != "elbow":
        return figure(fitting_kind(kind))
    right_angle = figure("elbow-90")
    figures = (0, min(figure("elbow-45"), right_angle), right_angle, 2 * right_angle)
    return float(np.interp(abs(angle_deg), (0, 45, 90, 180), figures))


def _joint(family: str) -> JointType:
    return "threaded" if family in _THREADED_FAMILIES else "smooth"


def _tabled_length_m(table: FittingTable, name: str, size: PipeSize, family: str) -> float | None:
    """A fitting's length from a table. A smooth joint that it does not list takes the threaded figure."""
    inches = round(size.bore_class_m / INCH, 3)
    for joint in (_joint(family), "threaded"):
        points = table.lengths.get((joint, name))
        if points and points[0][0] <= inches <= points[-1][0]:
            return float(np.interp(inches, *np.transpose(points)))
    return None


def _formula_length_m(formula: FittingFormula, name: str, size: PipeSize, family: str) -> float | None:
    if name not in formula.factors_m:
        return None
    a, b = formula.factors_m[name]
    smoothness: float = (120 / formula.hazen_williams.get(family, formula.hazen_williams["other"])) ** 1.8519
    return max(a * size.inner_m / INCH + b, 0) * smoothness


def fitting_kind(typed: str) -> str:
    """The kind of fitting that `typed` spells: elbow-90, tee-branch, gate, ..."""
    return match_key(typed, {kind: kind for kind in _fittings()}, "fitting")


@cache
def _fittings() -> dict[str, dict[str, str]]:
    return {row["kind"]: row for row in data_rows("fittings.csv")}
