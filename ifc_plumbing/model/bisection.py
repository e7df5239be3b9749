"""Bisection, written out because scipy takes longer to import than a `calc` takes to run."""

from collections.abc import Callable


def first_where(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The least figure between the two from which on a condition holds; `high` if it never does."""
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
