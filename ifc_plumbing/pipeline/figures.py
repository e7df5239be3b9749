"""Figures as results.json holds them: rounded, so that a run repeats on any machine, and null where unknown."""

import math
from functools import lru_cache

import numpy as np

from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.network import Point


def figure(value: float | None, unit: float = 1.0, decimals: int = 4) -> float | None:
    """
    >>> figure(101_325.123, 1e3), figure(math.nan)
    (101.3251, None)
    """
    return None if value is None or not math.isfinite(value) else round(float(value) / unit, decimals) + 0.0


def figures(values: Floats, unit: float = 1.0, decimals: int = 4) -> list[float | None]:
    rounded = np.round(values / unit, decimals) + 0.0
    return list(np.where(np.isfinite(rounded), rounded, np.array(None)).tolist())


def place(point: Point) -> Point:
    """To a tenth of a millimetre, without `round`, which takes several times as long.

    >>> place((1.23456, -0.00004, -7.0))
    (1.2346, 0.0, -7.0)
    """
    x, y, z = point
    return (x * 1e4 + 0.5) // 1 / 1e4, (y * 1e4 + 0.5) // 1 / 1e4, (z * 1e4 + 0.5) // 1 / 1e4


@lru_cache(maxsize=4096)
def millimetres(diameter_m: float) -> float:
    return round(diameter_m * 1e3, 4)
