"""Runs: the pipes between two tees, which share one size, and the rule that none is larger than its feeder."""

from bisect import bisect_left, bisect_right
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

import numpy as np

from ifc_plumbing.model.design import Plan, Problem, Sizing
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.pipework import Material, PipeSize

# Inch sizes and their DN twins differ by a few per cent, and are the same size.
CLASS_TOLERANCE = 1.06


@dataclass(frozen=True, eq=False)
class Choices:
    """The sizes that a run may take. Runs with the same choices share one of these."""

    material: Material
    sizes: tuple[PipeSize, ...]

    def first_of_class(self, bore_class_m: float) -> int:
        """The smallest that is at least that nominal size, or else the largest."""
        index = bisect_left(self.sizes, bore_class_m / CLASS_TOLERANCE, key=lambda size: size.bore_class_m)
        return min(index, len(self.sizes) - 1)


@dataclass(slots=True)
class Run:
    number: int  # its place among the runs
    links: list[int]  # those with a size of their own, from the source outward
    choices: Choices
    feeder: "Run | None"  # the run that it may not be larger than
    locked: bool
    flow_m3_s: float = 0.0  # the greatest in any of its links
    length_m: float = 0.0
    least: int = 0  # the smallest of its choices that the limits allow
    chosen: int = 0
    reason: str = "minimum-size"

    @property
    def size(self) -> PipeSize:
        return self.choices.sizes[self.chosen]

    def raise_to(self, index: int, reason: str) -> None:
        if index > self.chosen:
            self.chosen, self.reason = index, reason

    def largest_under(self, feeder_index: int) -> int:
        """The run's largest size while its feeder has that one. A feeder locked too small does not shrink it."""
        assert self.feeder is not None
        fitting = _fits(self.feeder.choices, self.choices)[feeder_index]
        return fitting if fitting > self.least else self.least

    def feeder_for(self, index: int) -> int:
        """The smallest size that the run's feeder may have while the run has that one."""
        assert self.feeder is not None
        return _feeds(self.feeder.choices, self.choices)[index]


@dataclass(slots=True)
class Runs:
    """The worksheet of one sizing, on which the methods raise sizes. The plan that it starts from is left as it is.

    It has the runs that carry water, each after its feeder. Returns, and branches that feed nothing, are in none.
    """

    problem: Problem
    plan: Plan
    all: list[Run] = field(default_factory=list)
    of_link: list[Run | None] = field(default_factory=list)  # also of links that borrow their size
    friction_rate_pa_m: float | None = None
    saving: float | None = None
    notes: Notes = field(default_factory=Notes)

    def copy(self) -> "Runs":
        """A worksheet for a trial, whose sizes can change without changing these."""
        twins = list(map(copy, self.all))
        for twin in twins:
            twin.feeder = twin.feeder and twins[twin.feeder.number]
        return Runs(self.problem, self.plan, twins, [run and twins[run.number] for run in self.of_link])

    def raise_feeders(self) -> None:
        for run in reversed(self.all):
            if run.feeder:
                run.feeder.raise_to(run.feeder_for(run.chosen), "downstream")

    def settle(self) -> None:
        """Make every feeder as large as what it feeds; under one that cannot grow, hold the run back."""
        self.raise_feeders()
        for run in self.all:
            if run.feeder and run.chosen > (largest := run.largest_under(run.feeder.chosen)):
                run.chosen, run.reason = largest, "feeder"

    def sized_plan(self) -> Plan:
        sizes, governed_by = list(self.plan.sizes), list(self.plan.governed_by)
        for run in self.all:
            size, reason = run.size, "locked" if run.locked else run.reason
            for link in run.links:
                sizes[link], governed_by[link] = size, reason
        sizing = Sizing(self.friction_rate_pa_m, self.saving, tuple(self.notes))
        return replace(self.plan, sizes=tuple(sizes), governed_by=tuple(governed_by), sizing=sizing)


@lru_cache(maxsize=4096)
def _fits(feeder: Choices, fed: Choices) -> tuple[int, ...]:
    """For each of the feeder's sizes, the largest of the other's that is no larger; -1 if none is."""
    if feeder.material.key == fed.material.key:
        bores = [size.inner_m for size in fed.sizes]
        return tuple(bisect_right(bores, size.inner_m * (1 + 1e-9)) - 1 for size in feeder.sizes)
    classes = [size.bore_class_m for size in fed.sizes]
    return tuple(bisect_right(classes, size.bore_class_m * CLASS_TOLERANCE) - 1 for size in feeder.sizes)


@lru_cache(maxsize=4096)
def _feeds(feeder: Choices, fed: Choices) -> tuple[int, ...]:
    """For each of the other's sizes, the feeder's smallest that is no smaller, or else its largest."""
    fits = _fits(feeder, fed)
    return tuple(min(bisect_left(fits, index), len(fits) - 1) for index in range(len(fed.sizes)))


def find_runs(problem: Problem, plan: Plan) -> Runs:
    links, owners = problem.links, problem.bore_from.tolist()
    flows = np.abs(plan.demand.flow_m3_s).tolist()
    carries = ((plan.demand.flow_m3_s != 0) | problem.looped).tolist()
    runs = Runs(problem, plan, of_link=[None] * len(links), friction_rate_pa_m=plan.sizing.friction_rate_pa_m)
    of_pipe: dict[int, Run] = {}
    choices_of = cache(lambda material, only: Choices(material, (only,) if only else material.sizes))
    for index, (before, unbroken, feeds) in _pipes_before(problem, plan).items():
        link, material = links[index], plan.materials[index]
        run = of_pipe.get(id(link.element)) if link.kind == "pipe" else None
        if run is None:
            if not carries[index] or link.service == "return" or material is None:
                continue
            size = plan.sizes[index]
            locked = bool(link.element.pipe and link.element.pipe.locked and size) or not material.sizes
            if locked and size is None:
                continue
            choices = choices_of(material, size if locked else None)
            run = runs.of_link[before] if before >= 0 else None
            if not (run and unbroken and run.choices is choices and links[before].service == link.service):
                run = Run(len(runs.all), [], choices, run if feeds and not problem.looped[index] else None, locked)
                runs.all.append(run)
        run.links.append(index)
        if flows[index] > run.flow_m3_s:
            run.flow_m3_s = flows[index]
        run.length_m += link.length_m
        runs.of_link[index] = of_pipe[id(link.element)] = run
    runs.of_link = [runs.of_link[owner] if owner >= 0 else None for owner in owners]
    return runs


def _pipes_before(problem: Problem, plan: Plan) -> dict[int, tuple[int, bool, bool]]:
    """For each link with a size of its own: the one before it, whether nothing but fittings and plain devices lie
    between them, and whether that one feeds it rather than a tank."""
    ways, owners = problem.branchings, problem.bore_from.tolist()
    tanks = {device.link for device in plan.devices if device.open_to_air}
    breaks = tanks | {device.link for device in plan.devices if device.adds_head}
    found: list[tuple[int, bool, bool]] = []
    for index, parent in enumerate(problem.tree.parents):
        if parent < 0:
            found.append((-1, False, False))
            continue
        before, unbroken, feeds = (parent, True, True) if owners[parent] == parent else found[parent]
        found.append((before, unbroken and ways[parent] == 1 and index not in breaks, feeds and index not in tanks))
    return {index: state for index, state in enumerate(found) if owners[index] == index}
