"""Water hammer: the surge at each quick-closing valve, and arrestors within reach of them all."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import inf, isfinite
from typing import NamedTuple

from ifc_plumbing.catalog.devices import device_tables
from ifc_plumbing.catalog.materials import pressure_rating_pa
from ifc_plumbing.equipment.formulas.hammer import LONG_BRANCH_M, REACH_M, arrestor_sizes, surge, wave_speed
from ifc_plumbing.hydraulics.friction import velocity
from ifc_plumbing.model.design import Detail, Device, Plan, Problem, RowFigures, Solution
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.units import KPA

_CLEAR_OF_FITTING_M = 0.15


@dataclass(slots=True)
class Group:
    """Quick-closing outlets that one arrestor can serve, from the pipe that feeds them all."""

    outlets: list[int] = field(default_factory=list)
    link: int = -1
    farthest_m: float = 0.0  # from that link's node


class Surge(NamedTuple):
    """What a valve does to its pipe when it closes with no arrestor."""

    peak_pa: float  # static pressure and the rise together
    rise_pa: float
    pipe_rating_pa: float | None  # at the water's temperature

    @property
    def exceeds_rating(self) -> bool | None:
        return None if self.pipe_rating_pa is None else self.peak_pa > self.pipe_rating_pa


@dataclass(frozen=True, eq=False, kw_only=True)
class Arrestor(Device):
    """A water hammer arrestor. It hangs on a tee and leaves the heads as they are. Its `size` is a PDI letter."""

    kind = "arrestor"
    fixture_units: float | None = None  # None unless it was proposed for outlets
    flow_pressure_pa: float = 0.0
    surge: Surge | None = None  # the worst among its outlets

    def row_figures(self) -> RowFigures:
        details: dict[str, Detail] = {}
        if self.fixture_units is not None:
            details = {"fixture_units": self.fixture_units, "flow_pressure_kpa": self.flow_pressure_pa / KPA or None}
        if surge := self.surge:
            details |= {"surge_kpa": surge.rise_pa / KPA, "peak_kpa": surge.peak_pa / KPA}
            details["pipe_rating_kpa"] = surge.pipe_rating_pa and surge.pipe_rating_pa / KPA
            details["exceeds_rating"] = surge.exceeds_rating
        return RowFigures(details=details)


def quick_closing(problem: Problem) -> dict[int, float]:
    """The fixture units of each outlet with a flush valve or a solenoid."""
    tables, found = device_tables(), {}
    for index, (outlet, row) in enumerate(zip(problem.outlets, problem.rows, strict=True)):
        said = outlet.fixture.fixture
        if said and (units := (tables.flush_valve_units if row.flush_valve else tables.solenoid_units).get(said.kind)):
            found[index] = units[(said.use or problem.settings.use or "private") == "private"]
    return found


def lacking_arrestors(problem: Problem, plan: Plan, solution: Solution) -> list[Arrestor]:
    units = quick_closing(problem)
    if not units:
        return []
    reach_m = problem.settings.equipment.arrestor.reach_m or REACH_M
    fitted = [link for element, link in problem.layout.attachments if element.kind == "arrestor"]
    fitted += [device.link for device in plan.of_kind(Arrestor)]
    nearest = _distances(problem, fitted)
    branches = _branches(problem, units)
    bare: dict[int, list[int]] = defaultdict(list)
    for outlets, length_m in branches:
        gaps = [nearest[problem.outlets[index].link] for index in outlets]
        # PDI-WH 201 lets one arrestor stand for a whole short row of flush valves.
        in_row = length_m <= LONG_BRANCH_M and min(gaps) <= reach_m and _is_row(problem, outlets)
        for index, gap in zip(outlets, gaps, strict=True):
            if gap > reach_m + 1e-6 and not in_row:
                bare[problem.outlets[index].link].append(index)
    groups = _groups(problem, plan, bare, reach_m)
    whole = {frozenset(outlets): length_m for outlets, length_m in branches if _is_row(problem, outlets)}
    arrestors: list[Arrestor] = []
    for group in groups:
        load, branch_m = sum(units[index] for index in group.outlets), whole.get(frozenset(group.outlets), 0.0)
        arrestors += _arrestors(problem, plan, solution, group, load, branch_m, reach_m)
    return arrestors


def _is_row(problem: Problem, outlets: list[int]) -> bool:
    return len(outlets) > 1 and all(problem.rows[index].flush_valve for index in outlets)


def _distances(problem: Problem, links: list[int]) -> list[float]:
    """The length of pipe from each node to the nearest node of these links."""
    lengths, nearest = problem.length_m.tolist(), [inf] * len(problem.links)
    for link in links:
        nearest[link] = 0.0
    steps = [(link, parent) for link, parent in enumerate(problem.tree.parents) if parent >= 0] if links else []
    for link, parent in reversed(steps):
        nearest[parent] = min(nearest[parent], nearest[link] + lengths[link])
    for link, parent in steps:
        nearest[link] = min(nearest[link], nearest[parent] + lengths[link])
    return nearest


def _branches(problem: Problem, units: dict[int, float]) -> list[tuple[list[int], float]]:
    """The quick-closing outlets of each branch, with its length to the last of them.

    A branch starts where a pipe first feeds one storey only.
    """
    outlets = problem.outlets
    storeys: list[set[str | None]] = [set() for _ in problem.links]
    for outlet in outlets:
        storeys[outlet.link].add(outlet.fixture.storey)
    for link in range(len(storeys) - 1, -1, -1):
        if (parent := problem.tree.parents[link]) >= 0 and len(storeys[parent]) < 2:
            storeys[parent] |= storeys[link]
    start, along = list(range(len(storeys))), problem.length_m.tolist()
    for link, parent in enumerate(problem.tree.parents):
        if parent >= 0 and len(storeys[parent]) < 2 and problem.links[link].kind != "device":
            start[link], along[link] = start[parent], along[link] + along[parent]
    members = grouped(units, lambda index: start[outlets[index].link])
    return [(found, max(along[outlets[index].link] for index in found)) for found in members.values()]


def _groups(problem: Problem, plan: Plan, bare: dict[int, list[int]], reach_m: float) -> list[Group]:
    """Carry each outlet toward the source for as long as it stays within reach, joining those that meet."""
    waiting = {link: [(Group(outlets, link), 0.0)] for link, outlets in bare.items()}
    inline = {device.link for device in plan.devices if device.kind in ("prv", "backflow", "booster")}
    groups = []
    for link in range(len(problem.links) - 1, -1, -1):
        if not (arrived := waiting.pop(link, None)):
            continue
        group, gone_m = arrived[0][0], max(gone for _, gone in arrived)
        if len(arrived) > 1:
            group = Group([index for one, _ in arrived for index in one.outlets], link, gone_m)
        here = problem.links[link]
        if gone_m + here.length_m > reach_m or here.kind in ("device", "source") or link in inline:
            groups.append(group)
        else:
            waiting.setdefault(here.parent, []).append((group, gone_m + here.length_m))
    return groups[::-1]


def _arrestors(
    problem: Problem, plan: Plan, solution: Solution, group: Group, load: float, branch_m: float, reach_m: float
) -> Iterator[Arrestor]:
    flow_pa = max((float(pa) for pa in solution.residual_pa[group.outlets] if isfinite(pa)), default=0.0)
    link = problem.locations.nearest_pipe(group.link)
    worst, reason = _worst_surge(problem, plan, solution, group.outlets)
    for number, letter in enumerate(arrestor_sizes(load, flow_pa, branch_m)):
        back_m = min(_CLEAR_OF_FITTING_M, reach_m - group.farthest_m) + 2 * number * _CLEAR_OF_FITTING_M
        arrestor = new_arrestor(problem, link, letter, back_m).serving(problem, group.outlets)
        yield replace(arrestor, fixture_units=load, flow_pressure_pa=flow_pa, surge=worst, reason=reason)


def new_arrestor(problem: Problem, link: int, letter: str, back_m: float = _CLEAR_OF_FITTING_M) -> Arrestor:
    rating = Phrase("PDI size {letter} arrestor (ASSE 1010)", letter=letter)
    return Arrestor(link=link, position=problem.locations.point_on(link, back_m), size=letter, rating=rating)


def _worst_surge(problem: Problem, plan: Plan, solution: Solution, outlets: list[int]) -> tuple[Surge | None, Phrase]:
    """The highest peak that one of these valves causes, and the sentence that gives it as the reason."""
    surges = [(found, index) for index in outlets if (found := _surge_at(problem, plan, solution, index))]
    if not surges:
        return None, Phrase('"{name}" closes quickly.', name=problem.outlets[outlets[0]].fixture.label)
    worst, index = max(surges, key=lambda found: found[0].peak_pa)
    if worst.pipe_rating_pa is None:
        reason = Phrase('"{name}" closes quickly, with a surge to {peak:pressure}.')
    else:
        reason = Phrase('"{name}" closes quickly, with a surge to {peak:pressure} in pipe rated {rating:pressure}.')
    name = problem.outlets[index].fixture.label
    return worst, reason.filled(name=name, peak=worst.peak_pa, rating=worst.pipe_rating_pa)


def _surge_at(problem: Problem, plan: Plan, solution: Solution, index: int) -> Surge | None:
    outlet = problem.outlets[index]
    link = problem.locations.nearest_pipe(outlet.link)
    material, size = plan.materials[link], plan.sizes[link]
    if material is None or size is None or size.outer_m <= size.inner_m or not material.modulus_pa:
        return None
    water = problem.cold if outlet.service == "cold" else problem.hot
    speed = wave_speed(size.inner_m, (size.outer_m - size.inner_m) / 2, material.modulus_pa, water.density_kg_m3)
    stopped = float(velocity(problem.outlet_flow_m3_s[index], size.inner_m))
    rise_pa = surge(stopped, speed, water.density_kg_m3)
    peak_pa = float(solution.static_pa[index]) + rise_pa
    rating_pa = pressure_rating_pa(material, size, water.temperature_c)
    return Surge(peak_pa, rise_pa, rating_pa) if isfinite(peak_pa) else None
