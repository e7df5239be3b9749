"""The trade between the head that a branch is given and what its pipes then cost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ifc_plumbing.model.design import Floats

_HEAD_TOLERANCE_M = 1e-9
_COST_TOLERANCE = 1e-9


class Frontier(NamedTuple):
    """Ways to size a branch, by rising head and falling cost. None is worse than another in both."""

    head_m: Floats
    cost: Floats

    def cost_at(self, head_m: float) -> float:
        """The cost of the cheapest way that this head allows; infinite if it allows none."""
        index = int(self.head_m.searchsorted(head_m + _HEAD_TOLERANCE_M, "right"))
        return float(self.cost[index - 1]) if index else np.inf

    def thinned(self, points: int) -> "Frontier":
        """Fewer ways, always with the one that needs least head, so that what could be served still can be."""
        kept = np.linspace(0, len(self.cost) - 1, points).round().astype(np.intp)
        return Frontier(self.head_m[kept], self.cost[kept])


def needing(head_m: float) -> Frontier:
    return Frontier(np.array([head_m]), np.zeros(1))


def best_of(head_m: Floats, cost: Floats) -> Frontier:
    """The frontier of any ways to size a branch, each with the head that it needs and its cost.

    >>> best_of(np.array([3.0, 1.0, 2.0]), np.array([1.0, 5.0, 6.0])).cost.tolist()
    [5.0, 1.0]
    """
    if len(cost) < 2:
        return Frontier(head_m, cost)
    order = head_m.argsort(kind="stable")
    head_m, cost = head_m[order], cost[order]
    cheaper = np.ones(len(cost), dtype=bool)
    cheaper[1:] = cost[1:] < np.minimum.accumulate(cost)[:-1] - _COST_TOLERANCE
    head_m, cost = head_m[cheaper], cost[cheaper]
    last_at_its_head = np.ones(len(cost), dtype=bool)
    last_at_its_head[:-1] = head_m[:-1] < head_m[1:]
    return Frontier(head_m[last_at_its_head], cost[last_at_its_head])


def either(one: Frontier, other: Frontier) -> Frontier:
    return best_of(np.concatenate([one.head_m, other.head_m]), np.concatenate([one.cost, other.cost]))


def together(branches: Sequence[Frontier]) -> Frontier:
    """The frontier of branches that leave one node: each gets the node's head, and their costs add."""
    if len(branches) == 1 or not all(len(branch.cost) for branch in branches):
        return min(branches, key=lambda branch: len(branch.cost))
    head_m = np.unique(np.concatenate([branch.head_m for branch in branches]))
    head_m = head_m[head_m >= max(branch.head_m[0] for branch in branches)]
    cost = np.zeros(len(head_m))
    for branch in branches:
        cost += branch.cost[branch.head_m.searchsorted(head_m, "right") - 1]
    return Frontier(head_m, cost)
