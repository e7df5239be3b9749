"""Where on a network a device can go."""

from bisect import bisect_right
from itertools import pairwise, takewhile
from math import dist

import numpy as np

from ifc_plumbing.model.design.arrays import Bools
from ifc_plumbing.model.design.circuits import trace_circuits
from ifc_plumbing.model.design.tree import Tree
from ifc_plumbing.model.geometry import minus, moved, nearest_on_path
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Point

ROOM_M = 0.3  # of pipe, to cut a valve into
_AHEAD_OF_VALVES = ("meter", "backflow", "filter", "pump", "tank")


class DeviceLocations:
    """What placing devices needs to know of a layout's shape. Lists run by link."""

    def __init__(self, layout: Layout, tree: Tree, looped: Bools) -> None:
        self.links, self.outlets, self.tree, self.looped = layout.links, layout.outlets, tree, looped
        self.circuits = trace_circuits(layout, tree)
        self._sources = np.flatnonzero(tree.parent < 0).tolist()
        self._by_link = sorted((outlet.link, index) for index, outlet in enumerate(self.outlets))
        self.ways = self._ways()
        # Only here does all the water for what lies beyond pass one way.
        self.in_line = [
            ways > 0 and link.kind in ("pipe", "stub") and not in_loop and index not in self.circuits.supply
            for index, (link, ways, in_loop) in enumerate(zip(self.links, self.ways, looped, strict=True))
        ]
        inlets = grouped(range(len(self.outlets)), lambda index: self.outlets[index].fixture.id)
        self.pairs = [(found[0], found[1]) for found in inlets.values() if len(found) == 2]  # outlets of one fixture

    def _ways(self) -> list[int]:
        """In how many ways water is drawn from each node. Dead ends and returns do not count."""
        ways = [0] * len(self.links)
        for outlet in self.outlets:
            ways[outlet.link] += 1
        for index in range(len(ways) - 1, -1, -1):
            link = self.links[index]
            if link.closes is not None and self.looped[index]:
                ways[index] += 1
            if ways[index] and link.parent >= 0:
                ways[link.parent] += 1
        return ways

    def best_in_run(self) -> list[bool]:
        """Which links may take a valve: in each unbranched run, the roomiest pipe after any meter or pump."""
        best = list(self.in_line)
        room_after, plant_after = [0.0] * len(best), [False] * len(best)
        for index in range(len(best) - 1, -1, -1):
            link, parent = self.links[index], self.tree.parents[index]
            room = min(link.length_m, ROOM_M) if self.in_line[index] else 0.0
            best[index] &= not plant_after[index] and room >= room_after[index]
            if parent >= 0 and self.ways[index] and self.ways[parent] == 1 and link.element.kind != "heater":
                room_after[parent] = max(room, room_after[index])
                is_plant = link.kind == "device" and link.element.kind in _AHEAD_OF_VALVES
                plant_after[parent] = plant_after[index] or (is_plant and room_after[index] > 0)
        return best

    def trunk(self, source: int) -> list[int]:
        """The links from a source to its first branching."""
        trunk = [source]
        for link in range(source + 1, self.tree.extent[source]):
            if self.ways[trunk[-1]] != 1:
                break
            if self.tree.parents[link] == trunk[-1] and self.ways[link]:
                trunk.append(link)
        return trunk

    def entry(self, source: int, *, joined: bool = False) -> int | None:
        """The pipe for a device that the whole building is behind: after the meter, and before any pump or tank.

        With `joined` it may be one of several entries that feed one network.
        """
        trunk = list(takewhile(lambda link: self.links[link].element.kind not in ("pump", "tank"), self.trunk(source)))
        meters = [link for link in trunk if self.links[link].element.kind == "meter"]
        pipes = [link for link in trunk if self.is_cold_pipe(link) or (joined and self.links[link].kind == "pipe")]
        pipes = [link for link in pipes if link > max(meters, default=-1)] or pipes
        return self.roomy(pipes) if pipes else None

    def is_cold_pipe(self, link: int) -> bool:
        return self.in_line[link] and self.links[link].kind == "pipe" and self.links[link].service == "cold"

    def outlets_beyond(self, link: int) -> list[int]:
        first, last = (bisect_right(self._by_link, (edge, -1)) for edge in (link, int(self.tree.extent[link])))
        return [index for _, index in self._by_link[first:last]]

    def cold_runs_above(self, link: int, top: int) -> list[list[int]]:
        """The cold in-line pipes from `link` up to `top`, parted at each branching and device; the nearest run first,
        and each in the direction of flow."""
        runs: list[list[int]] = [[]]
        while link >= max(top, 0):
            here = self.links[link]
            if self.is_cold_pipe(link):
                runs[-1].append(link)
            link = here.parent
            if here.kind == "device" or (link >= 0 and self.ways[link] > 1):
                runs.append([])
        return [run[::-1] for run in runs if run]

    def roomy(self, run: list[int]) -> int:
        """The first pipe of a run that has room for a device."""
        return max(run, key=lambda link: min(self.links[link].length_m, ROOM_M))

    def header(self, link: int) -> int:
        """The link itself, or the last before it that is on no loop; -1 between two sources."""
        while link >= 0 and self.looped[link]:
            link = self.tree.parents[link]
        return link

    def branch_starts(self) -> list[int]:
        """For each link, the first after the last loop on its way."""
        return self.tree.last_passed(np.flatnonzero((self.tree.parent < 0) | self.looped[self.tree.parent]))

    def source_of(self, link: int) -> int:
        return self._sources[bisect_right(self._sources, link) - 1]

    def nearest_pipe(self, link: int) -> int:
        """The link itself, or else the last pipe before it."""
        above = link
        while above >= 0 and self.links[above].kind != "pipe":
            above = self.tree.parents[above]
        return above if above >= 0 else link

    def point_on(self, link: int, back_m: float) -> Point:
        """The point of a pipe's centre line that is `back_m` before its node, and no further than its middle."""
        here = self.links[link]
        path = here.element.pipe.path if here.kind == "pipe" and here.element.pipe else ()
        if len(path) < 2:
            return here.position
        points = path if here.forward else path[::-1]
        start, end = (nearest_on_path(points, node.position)[1] for node in (self.links[here.parent], here))
        left_m = max(end - back_m, (start + end) / 2) if start < end else end
        for a, b in pairwise(points):
            if left_m < dist(a, b):
                return moved(a, minus(b, a), left_m / dist(a, b))
            left_m -= dist(a, b)
        return points[-1]
