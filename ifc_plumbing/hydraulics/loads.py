"""The load and design flow of every link.

A link counts a fixture's cold load if it reaches only its cold inlet, its hot load if only its hot inlet, and its
total load if both. So each inlet's share is entered at its own link, the difference that makes the total is entered
where the two paths part, and every link takes the sum of what lies beyond it.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Literal

import numpy as np

from ifc_plumbing.hydraulics.demand import peak_method
from ifc_plumbing.hydraulics.draws import outlet_load
from ifc_plumbing.model.code import FixtureRow, Share
from ifc_plumbing.model.design import Building, Demand, Floats, Plan, Problem
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.layout import Outlet

Entry = tuple[int, float, FixtureRow, float, Share]  # link, +1 or -1, and what is entered there


def with_design_flows(problem: Building, plan: Plan, notes: Notes) -> Plan:
    """The plan with the demand that its tanks and its rings leave each link."""
    plan = replace(plan, demand=branch_demand(problem, fill_flows(problem, plan), notes))
    if problem.is_branched:
        return plan
    from ifc_plumbing.hydraulics.loops.sharing import share_flows

    return share_flows(problem, plan, notes)


def branch_demand(problem: Problem, fills: Mapping[int, float], notes: Notes) -> Demand:
    """The demand with every loop cut open. The feed of each tank in `fills` carries only its fill flow."""
    tree, at = problem.tree, problem.outlet_link
    own = np.array([0.0 if row.continuous else row.flow_m3_s for row in problem.rows])
    drawing = np.array([row.total_load > 0 for row in problem.rows], dtype=bool) | (own > 0)
    valves = np.array([row.flush_valve for row in problem.rows], dtype=bool)
    figures = np.column_stack([np.ones(len(at)), drawing, valves, own, problem.steady_m3_s]).reshape(len(at), 5)
    count, drawn, valve_count, alone, continuous = tree.sum_downstream(figures, at, short_of=fills, rounded=True).T
    if fills:
        feeds = tree.parent[list(fills)]
        continuous = continuous + tree.sum_downstream(list(fills.values()), feeds, short_of=fills, rounded=True)

    load, probable = _probable_flows(problem, fills, notes)
    # A pipe to one outlet carries that outlet's own flow, and none carries less than an outlet that it ends at.
    probable = np.where((drawn == 1) & (alone > 0), alone, probable)
    np.maximum.at(probable, at, own)
    flow = _never_below_branches(problem, probable, fills) + continuous
    return Demand(load, flow, continuous, count.astype(np.intp), valve_count > 0)


def added_up(problem: Problem, outlet_flows_m3_s: Floats) -> Floats:
    """Link flows with every loop cut open, for draws that all run at once."""
    return problem.tree.sum_downstream(outlet_flows_m3_s, problem.outlet_link)


def fill_flows(problem: Problem, plan: Plan) -> dict[int, float]:
    """The fill flow of each tank whose feed carries only that, by the link that leaves the tank."""
    fills: dict[int, float] = {}
    for device in plan.devices:
        if device.fill_m3_s is not None and problem.tree.parent[device.link] >= 0:
            fills.setdefault(device.link, device.fill_m3_s)
    return fills


def steady_flows(outlets: Sequence[Outlet], rows: Sequence[FixtureRow]) -> Floats:
    """What each outlet draws always. A fixture's steady draw goes to one inlet, the cold one if it has it."""
    flows = np.zeros(len(outlets))
    taken: set[str] = set()
    for index in sorted(range(len(outlets)), key=lambda index: outlets[index].service):
        element, row = outlets[index].fixture, rows[index]
        stated = element.fixture.continuous_m3_s if element.fixture else None
        if (stated is not None or row.continuous) and element.id not in taken:
            flows[index] = row.flow_m3_s if stated is None else stated
            taken.add(element.id)
    return flows


def _probable_flows(problem: Problem, fills: Mapping[int, float], notes: Notes) -> tuple[Floats, Floats]:
    entries = list(_entries(problem, fills))
    if not entries:
        return np.zeros(len(problem.links)), np.zeros(len(problem.links))
    method = peak_method(problem.code, problem.settings, notes)
    terms = cache(method.terms)
    figures = np.array([(load, *terms(row, load, share)) for _, _, row, load, share in entries], dtype=float)
    links, signs = np.array([entry[:2] for entry in entries], dtype=np.intp).T
    sums = problem.tree.sum_downstream(figures * signs[:, None], links, short_of=fills, rounded=True)
    return sums[:, 0], np.where(sums[:, 0] > 0, method.flow(sums[:, 1:]), 0.0)


def _entries(problem: Problem, fills: Mapping[int, float]) -> Iterator[Entry]:
    outlets, rows = problem.outlets, problem.rows
    zone = problem.tree.last_passed(fills)
    loaded = (index for index, row in enumerate(rows) if row.total_load > 0 and not row.continuous)
    inlets = grouped(loaded, lambda index: (outlets[index].fixture.id, zone[outlets[index].link]))
    takes_hot = {outlet.fixture.id for outlet in outlets if outlet.service == "hot"}
    fixtures = [
        (rows[found[0]], id_ not in takes_hot, sorted((outlets[i].link, outlets[i].service) for i in found))
        for (id_, _), found in inlets.items()
    ]
    pairs = {(a, b) for _, _, ends in fixtures for a, _ in ends for b, _ in ends if a <= b and len(ends) > 1}
    forks = _forks(problem, pairs)
    for row, cold_only, ends in fixtures:
        yield from _fixture_entries(problem, row, cold_only, ends, forks)


def _fixture_entries(
    problem: Problem,
    row: FixtureRow,
    cold_only: bool,
    ends: list[tuple[int, Literal["cold", "hot"]]],
    forks: dict[tuple[int, int], int],
) -> Iterator[Entry]:
    loads = {service: outlet_load(row, service, cold_only, problem.code) for _, service in ends}
    both = max((forks[a, b] for (a, one), (b, other) in pairwise(ends) if one != other), default=-1)
    for service, load in loads.items():
        share: Share = "total" if len(loads) == 1 and load == row.total_load and service == "cold" else service
        links = [link for link, inlet in ends if inlet == service]
        yield from ((link, 1, row, load, share) for link in links)
        # Two inlets of one kind are still one fixture to the pipe that feeds both.
        yield from ((forks[pair], -1, row, load, share) for pair in pairwise(links) if forks[pair] >= 0)
        if both >= 0:
            yield both, -1, row, load, share
    if both >= 0:
        yield both, 1, row, row.total_load, "total"


def _forks(problem: Problem, pairs: Iterable[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """For each pair of links, the earlier first, the last link that feeds both; -1 if none does."""
    ending_at = grouped(pairs, lambda pair: pair[1])
    forks = {}
    path: list[int] = []
    for link, parent in enumerate(problem.tree.parents):
        while path and path[-1] != parent:
            path.pop()
        path.append(link)
        for first, _ in ending_at.get(link, ()):
            shared = bisect_right(path, first)
            forks[first, link] = path[shared - 1] if shared else -1
    return forks


def _never_below_branches(problem: Problem, probable: Floats, fills: Mapping[int, float]) -> Floats:
    flows, parents = probable.tolist(), problem.tree.parents
    for link in range(len(flows) - 1, -1, -1):
        parent = parents[link]
        if parent >= 0 and flows[link] > flows[parent] and link not in fills:
            flows[parent] = flows[link]
    return np.array(flows)
