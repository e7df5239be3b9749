"""Pressure zones: the fewest pressure-reducing valves, and the head that each holds.

A valve on a link can be set no lower than the head that everything beyond it needs, its floor. What cannot bear that
head must have a valve of its own; what is left bears some highest head, the link's threshold. The link then needs a
valve exactly when the static head that reaches it is above its threshold. One pass toward the source finds the
thresholds and one pass back places the valves, which on a tree gives the fewest.
"""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ifc_plumbing.equipment.budget import SLACK_PA, heads_needed
from ifc_plumbing.hydraulics.branches import carry_heads, head_controls
from ifc_plumbing.model.design import Floats, HeadControl, Plan, Problem, Resistance

_ROUNDS = 5


@dataclass(slots=True)
class Zone:
    """What one valve holds: any head from `floor_m` to `threshold_m` will do."""

    floor_m: float
    threshold_m: float
    head_m: float


class PrvTerms(NamedTuple):
    loss_pa: float  # of a new valve, wide open
    margin_pa: float  # kept below the static limit where the zone can spare it
    max_imbalance_pa: float  # between hot and cold at one fixture


class Zoning:
    """Finds the zones of the plan's unset valves and, where `propose` is true, for new ones."""

    def __init__(self, problem: Problem, plan: Plan, loss_m: Floats, terms: PrvTerms, propose: bool) -> None:
        self.problem, self.plan, self.loss_m, self.terms = problem, plan, loss_m, terms
        self.max_head_m: list[float] = problem.max_head_m.tolist()
        self.least_static = [-inf] * len(problem.outlets)  # to stay in balance with its fixture's other inlet
        self.unset = {device.link for device in plan.devices if device.reduces_pressure and device.setting_pa is None}
        self.controls: dict[int, list[HeadControl]] = {}  # of the links whose devices set or raise the static head
        for link, controls in head_controls(problem, plan, None).items():
            if acting := [control for _, control in controls if control.gain_m or control.ceiling_m < inf]:
                self.controls[link] = acting
        self.candidates = problem.locations.best_in_run() if propose else [False] * len(loss_m)
        self.arriving: list[float] = carry_heads(problem, plan, loss_m, plan.demand.flow_m3_s).head_m.tolist()

    def zones(self) -> dict[int, Zone]:
        """The zone of each valve, by the link that it is on.

        A round does not yet know what its own valves lose, nor which fixtures they put out of balance; the next does.
        """
        known: set[int] = set()
        for _ in range(_ROUNDS):
            floors = self._floors(known - self.unset)
            zones = self._place(floors, self._thresholds(floors))
            self._level(zones)
            if not self._balance(zones) and zones.keys() <= known:
                break
            known.update(zones)
        return zones

    def _floors(self, valves: set[int]) -> list[float]:
        problem = self.problem
        added = [Resistance(link=link, loss_pa=self.terms.loss_pa) for link in valves]  # as the valves are, wide open
        self.needed = heads_needed(problem, self.plan.adding(added), self.loss_m).at_start
        standing = [-inf] * len(self.needed)
        for outlet, head in zip(problem.outlets, self.least_static, strict=True):
            standing[outlet.link] = max(standing[outlet.link], head)
        for link in range(len(standing) - 1, -1, -1):
            parent = self.problem.tree.parents[link]
            if parent >= 0 and standing[link] > standing[parent] and link not in self.controls:
                standing[parent] = standing[link]
        return list(map(max, self.needed, standing))

    def _hosts(self) -> set[int]:
        """The candidates that can spare a valve's loss, and those that are an outlet's last chance."""
        loss_m = (self.terms.loss_pa - SLACK_PA) / self.problem.pa_per_m
        hosts, later = set(), [False] * len(self.needed)
        for link in range(len(later) - 1, -1, -1):
            parent = self.problem.tree.parents[link]
            if self.candidates[link] and link not in self.controls:
                spare_m = self.arriving[link] + self.loss_m[link] - self.needed[link]
                if spare_m >= loss_m or not later[link]:
                    hosts.add(link)
            if parent >= 0 and (later[link] or link in hosts):
                later[parent] = True
        return hosts

    def _thresholds(self, floors: list[float]) -> dict[int, float]:
        """The threshold of each link that has a valve or may get one."""
        hosts = self._hosts() | self.unset
        owner: list[int] = []
        for link, parent in enumerate(self.problem.tree.parents):
            owner.append(link if link in hosts or link in self.controls or parent < 0 else owner[parent])
        own: dict[int, list[float]] = defaultdict(list)
        beyond: dict[int, list[float]] = defaultdict(list)
        for outlet, head in zip(self.problem.outlets, self.max_head_m, strict=True):
            own[owner[outlet.link]].append(head)
        thresholds = {}
        for link in sorted(hosts | self.controls.keys(), reverse=True):
            further = beyond.pop(link, [])
            bearable = sorted(own.pop(link, []) + further)
            floor_m = floors[link] if link in hosts else self._least_after(link)
            # With no place for a valve further on, the static limit is kept, and the pipes must do with less.
            lowest = bisect_left(bearable, floor_m) if further else 0
            threshold = bearable[lowest] if lowest < len(bearable) else inf
            if link in hosts:
                thresholds[link] = threshold
            passed_up = threshold if link not in self.unset and (link in hosts or threshold >= floor_m) else inf
            beyond[owner[self.problem.tree.parents[link]]].append(passed_up)
        return thresholds

    def _least_after(self, link: int) -> float:
        """The lowest static head that a valve upstream can leave after this link's devices.

        A booster holds its own, and lets only a higher one through. A tank or a set PRV shields what lies beyond it.
        """
        last = self.controls[link][-1]
        return last.ceiling_m if last.bypass_m == 0 else inf

    def _place(self, floors: list[float], thresholds: dict[int, float]) -> dict[int, Zone]:
        zones = {}
        slack_m, margin_m = (pressure / self.problem.pa_per_m for pressure in (SLACK_PA, self.terms.margin_pa))
        heads: list[float] = []
        for link in range(len(floors)):
            head = self._static_before(link, heads)
            threshold = thresholds.get(link, inf)
            if link in self.unset or head > threshold + slack_m:
                floor_m = min(floors[link], threshold)
                # A valve that has no outlet of its own, as before a tank, is set as if it had one beside it.
                beside_m = self.problem.elevation_m[link] + self.problem.max_static_pa / self.problem.pa_per_m
                wanted = (threshold if threshold < inf else float(beside_m)) - margin_m
                zones[link] = Zone(floor_m, threshold, max(wanted, floor_m))
                head = min(head, zones[link].head_m)
            heads.append(head)
        return zones

    def _static_before(self, link: int, heads: list[float]) -> float:
        parent = self.problem.tree.parents[link]
        head = heads[parent] if parent >= 0 else self.problem.supplies[link].high_head_m
        for control in self.controls.get(link, ()):
            head = control.outlet(head)
        return head

    def _level(self, zones: dict[int, Zone]) -> None:
        """Give valves that serve the same fixtures one head, as far as their floors allow."""
        last = self.problem.tree.last_passed({*zones, *self.controls})
        outlets, neighbours = self.problem.outlets, defaultdict(set)
        for pair in self.problem.locations.pairs:
            one, other = (last[outlets[index].link] for index in pair)
            if one in zones and other in zones:
                neighbours[one].add(other)
                neighbours[other].add(one)
        lowest_first = sorted((zones[link].head_m, link) for link in neighbours)
        levelled = set()
        for _, first in lowest_first:
            queue = [] if first in levelled else [first]
            levelled.add(first)
            for link in queue:
                for other in sorted(neighbours[link] - levelled):
                    zone = zones[other]
                    zone.head_m = max(min(zone.head_m, zones[link].head_m), zone.floor_m)
                    levelled.add(other)
                    queue.append(other)

    def _balance(self, zones: dict[int, Zone]) -> bool:
        """Raise the least head of inlets that are left too far below their fixture's other one. True if any is."""
        heads: list[float] = []
        for link in range(len(self.needed)):
            heads.append(min(self._static_before(link, heads), zones[link].head_m if link in zones else inf))
        outlets, allowed_m = self.problem.outlets, self.terms.max_imbalance_pa / self.problem.pa_per_m
        raised = False
        for pair in self.problem.locations.pairs:
            (low_m, low), (high_m, _) = sorted((heads[outlets[index].link], index) for index in pair)
            # Half the allowance, so that rounding the settings leaves it met.
            wanted = min(high_m - allowed_m / 2, self.max_head_m[low])
            if high_m - low_m > allowed_m * 0.9 and wanted > max(self.least_static[low], low_m):
                self.least_static[low], raised = wanted, True
        return raised
