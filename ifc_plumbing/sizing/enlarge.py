"""The cheapest enlargement of a tree's runs that gives every outlet its pressure.

Dynamic programming from the outlets back to the source: each stretch keeps, for each of its sizes, the frontier of
head against cost for all that lies beyond it. Since no way that could be the cheapest is dropped, the answer is exact,
unless a frontier has to be thinned.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ifc_plumbing.hydraulics.branches import head_controls
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.model.design import Floats, HeadControl
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.sizing.frontier import Frontier, best_of, either, needing, together
from ifc_plumbing.sizing.needs import MARGIN_M, heads_with, largest_sizes, stated_needs, unmet_needs
from ifc_plumbing.sizing.runs import Run, Runs

Price = Callable[[Material, PipeSize], float]  # of a metre

_REPAIR_POINTS = 48
_EXACT_POINTS = 150_000


@dataclass(slots=True)
class _Stretch:
    """Links in a row with one size, and nothing to decide between them."""

    links: list[int]
    run: Run | None
    controls: list[HeadControl]
    indices: range  # of the run's choices that it may take
    tied: bool  # to the size of the stretch before it
    fed: bool  # may be no larger than that stretch
    need_m: float = -math.inf  # at its end
    branches: list["_Stretch"] = field(default_factory=list)
    loss_m: dict[int, float] = field(default_factory=dict)
    frontiers: dict[int, Frontier] = field(default_factory=dict)  # before its devices, by size

    def allowed(self, index_before: int) -> range:
        if self.tied:
            return range(index_before, index_before + 1)
        if self.fed and self.run:
            most = max(self.run.largest_under(index_before), self.indices.start)
            return range(self.indices.start, min(most + 1, self.indices.stop))
        return self.indices


def weight(material: Material, size: PipeSize) -> float:
    """The weight of a metre of pipe, in kg."""
    wall_m2 = math.pi / 4 * (size.outer_m**2 - size.inner_m**2)
    return material.density_kg_m3 * (wall_m2 if wall_m2 > 0 else 0.1 * size.inner_m**2)


def repair(runs: Runs) -> None:
    """Enlarge the runs, by the least weight of pipe, until every outlet that can pass does."""
    Enlargement(runs, weight).choose("pressure")


class Enlargement:
    """Runs only grow from their present sizes, so a branch that passes now is left out, and stays as it is."""

    def __init__(self, runs: Runs, price: Price, exact: bool = False) -> None:
        self._runs, self._problem, self._price, self._exact = runs, runs.problem, price, exact
        self._stretches: list[_Stretch] = []
        self._thinned = False
        losses, needs = PipeLosses(runs.problem, runs.plan), stated_needs(runs.problem, runs.plan)
        self._lowest_m = self._highest_m = heads_with(runs, losses, [run.chosen for run in runs.all])
        passing = (self._lowest_m[needs.links] >= needs.head_m).all()
        if passing and (self._lowest_m >= self._problem.elevation_m).all() and not exact:
            return
        largest = largest_sizes(runs)
        self._highest_m = heads_with(runs, losses, largest)
        unmet = unmet_needs(self._problem, needs, self._lowest_m, self._highest_m)
        if exact:
            largest = largest_sizes(runs, slowest_m_s=0.0)
            self._highest_m = heads_with(runs, losses, largest)
        self._indices = [range(run.chosen, largest[run.number] + 1) for run in runs.all]
        self._lay_stretches(unmet)
        self._tabulate(losses)

    def choose(self, reason: str) -> bool:
        """Give the runs their sizes. Returns whether they are proved to be the cheapest."""
        budget = self._solve(_REPAIR_POINTS, math.inf)
        if self._exact and self._thinned:
            self._solve(_EXACT_POINTS, budget)
        pending = [(root, self._source_head(root), root.indices) for root in self._roots()]
        while pending:
            stretch, head_m, allowed = pending.pop()
            index = min(allowed, key=lambda index: round(stretch.frontiers[index].cost_at(head_m), 7))
            if stretch.run:
                stretch.run.raise_to(index, reason)
            for control in stretch.controls:
                head_m = control.outlet(head_m)
            pending += [(branch, head_m - stretch.loss_m[index], branch.allowed(index)) for branch in stretch.branches]
        self._runs.settle()
        return not self._thinned

    def _roots(self) -> list[_Stretch]:
        return [stretch for stretch in self._stretches if stretch.links[0] in self._problem.supplies]

    def _source_head(self, root: _Stretch) -> float:
        return self._problem.supplies[root.links[0]].low_head_m

    def _costs(self, run: Run) -> dict[int, float]:
        """What each size that a run may take costs more than its cheapest."""
        material, sizes = run.choices.material, run.choices.sizes
        costs = {
            index: round(run.length_m, 4) * self._price(material, sizes[index]) for index in self._indices[run.number]
        }
        cheapest = min(costs.values())
        return {index: cost - cheapest for index, cost in costs.items()}

    def _lay_stretches(self, unmet: dict[int, float]) -> None:
        problem, plan = self._problem, self._runs.plan
        # A price list may make a larger size the cheaper one.
        bargains = [run.links[0] for run in self._runs.all if self._exact and self._costs(run)[run.chosen] > 0]
        active = np.flatnonzero(problem.tree.leads_to([*unmet, *bargains]))
        forks = np.bincount(problem.tree.parent[active] + 1, minlength=len(problem.links) + 1)[1:] > 1
        controls = head_controls(problem, plan, plan.demand.flow_m3_s)
        of_link: dict[int, _Stretch] = {}
        for link, parent in zip(active.tolist(), problem.tree.parent[active].tolist(), strict=True):
            run, last = self._runs.of_link[link], of_link.get(parent)
            if last and last.run is run and not forks[parent] and parent not in unmet and link not in controls:
                stretch = last
                stretch.links.append(link)
            else:
                indices = self._indices[run.number] if run else range(1)
                tied, fed = (bool(last and last.run and last.run is each) for each in (run, run and run.feeder))
                stretch = _Stretch([link], run, [control for _, control in controls.get(link, ())], indices, tied, fed)
                self._stretches.append(stretch)
                if last:
                    last.branches.append(stretch)
            stretch.need_m = unmet.get(link, -math.inf)
            of_link[link] = stretch

    def _tabulate(self, losses: PipeLosses) -> None:
        """Each stretch's loss in each of its sizes, all in one call."""
        problem, plan = self._problem, self._runs.plan
        cases = [(stretch, index) for stretch in self._stretches for index in stretch.indices]
        links = np.array([link for stretch, _ in cases for link in stretch.links], dtype=np.intp)
        sizes = [
            stretch.run.choices.sizes[index] if stretch.run else plan.sizes[problem.bore_from[link]]
            for stretch, index in cases
            for link in stretch.links
        ]
        lost = losses.at(plan.demand.flow_m3_s[links], losses.bores_of(sizes, links), links)
        case_of = np.repeat(np.arange(len(cases)), [len(stretch.links) for stretch, _ in cases])
        totals = np.bincount(case_of, lost.friction_m + lost.fittings_m, len(cases))
        for (stretch, index), total in zip(cases, totals.tolist(), strict=True):
            stretch.loss_m[index] = total

    def _solve(self, points: int, budget: float) -> float:
        """Fill every frontier with the ways that cost no more than `budget`. Returns the least cost found."""
        self._thinned = False
        for stretch in reversed(self._stretches):
            costs = self._costs(stretch.run) if stretch.run and not stretch.tied else {}
            offers = [self._offers(branch) for branch in stretch.branches]
            for index in stretch.indices:
                parts = [
                    offer[branch.allowed(index)[-1]] for branch, offer in zip(stretch.branches, offers, strict=True)
                ]
                if not parts or stretch.need_m > -math.inf:
                    parts.append(needing(stretch.need_m))
                beyond = together(parts)
                head_m, cost = beyond.head_m + stretch.loss_m[index], beyond.cost + costs.get(index, 0.0)
                stretch.frontiers[index] = self._at_inlet(stretch, head_m, cost, points, budget)
        return sum(
            min(frontier.cost_at(self._source_head(root)) for frontier in root.frontiers.values())
            for root in self._roots()
        )

    @staticmethod
    def _offers(branch: _Stretch) -> dict[int, Frontier]:
        """The frontier of a branch, for each size that may be the largest allowed to it."""
        offers = dict(branch.frontiers)
        if not branch.tied:
            for index in branch.indices[1:]:
                offers[index] = either(offers[index - 1], offers[index])
        return offers

    def _at_inlet(self, stretch: _Stretch, head_m: Floats, cost: Floats, points: int, budget: float) -> Frontier:
        """Carried back through the stretch's devices, and cut to the heads that its inlet can have."""
        for control in reversed(stretch.controls):
            head_m = control.inlet_for(head_m)
        parent = self._problem.tree.parent[stretch.links[0]]
        if parent >= 0:
            lowest_m, highest_m = self._lowest_m[parent], self._highest_m[parent]
        else:
            lowest_m = highest_m = self._source_head(stretch)
        possible = (head_m <= highest_m + MARGIN_M / 2) & (cost <= budget * (1 + 1e-9) + 1e-9)
        frontier = best_of(np.maximum(head_m[possible], lowest_m - MARGIN_M), cost[possible])
        if len(frontier.cost) <= points:
            return frontier
        self._thinned = True
        return frontier.thinned(points)
