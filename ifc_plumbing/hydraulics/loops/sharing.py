"""Design flows in looped blocks.

The probable flow of all that a block serves is shared among its take-offs in proportion to their loads, and steady
flows are added in full. A branch off the block keeps its own probable flow.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ifc_plumbing.hydraulics.demand import peak_method
from ifc_plumbing.hydraulics.draws import outlet_load
from ifc_plumbing.hydraulics.loops.grid import grid_of
from ifc_plumbing.hydraulics.loops.solution import link_flows
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.model.design import Building, Ints, Plan, Problem
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.readers.shapes.surfaces import components


class _TakeOff(NamedTuple):
    node: int  # a looped link
    load: float
    probable_m3_s: float
    steady_m3_s: float


def share_flows(problem: Building, plan: Plan, notes: Notes) -> Plan:
    """The plan with the flows of its looped links. While their sizes are unknown, each loop is as if cut open."""
    _note_assumptions(problem, notes)
    fills = {device.link: device.fill_m3_s for device in plan.devices if device.fill_m3_s is not None}
    block = find_blocks(problem)
    take_offs = grouped(_take_offs(problem, plan, fills), lambda take_off: int(block[take_off.node]))
    served = _outlets_served(problem, block, fills)
    shared = np.zeros(len(problem.links))
    for number, found in take_offs.items():
        nodes, loads, probable, steady = (np.array(column) for column in zip(*found, strict=True))
        loaded = probable[loads > 0]
        total = np.clip(_probable_flow(problem, served[number], notes), loaded.max(initial=0.0), loaded.sum())
        np.add.at(shared, nodes, np.where(loads > 0, total * loads / (loads.sum() or 1.0), probable) + steady)
    for link in np.flatnonzero(problem.looped)[::-1].tolist():
        if (parent := problem.tree.parent[link]) >= 0:
            shared[parent] += fills.get(link, shared[link])
    return divide_flows(problem, plan.at_flows(np.where(problem.looped, shared, plan.demand.flow_m3_s)))


def divide_flows(problem: Building, plan: Plan) -> Plan:
    """Let the design flows find their way through the loops as the plan sizes them. If they find none, they stay."""
    grid = grid_of(problem, plan, PipeLosses(problem, plan))
    balance = grid.balance()
    if balance is None or np.isnan(balance.head_m).any():
        return plan
    return plan.at_flows(np.where(problem.looped, link_flows(grid, balance), plan.demand.flow_m3_s))


def find_blocks(problem: Problem) -> Ints:
    """Number the rings and grids: the links of one share their number with the link that feeds it."""
    links, count = problem.links, len(problem.links)
    looped = np.flatnonzero(problem.looped).tolist()
    pairs = [(link, links[link].parent % (count + 1)) for link in looped]  # all sources hang on one last node
    pairs += [(link, closes) for link in looped if (closes := links[link].closes) is not None]
    return components(count + 1, *np.array(pairs).T).astype(np.intp)


def _take_offs(problem: Problem, plan: Plan, fills: dict[int, float]) -> list[_TakeOff]:
    demand, found = plan.demand, []
    takes_hot = {outlet.fixture.id for outlet in problem.outlets if outlet.service == "hot"}
    for link in np.flatnonzero(
        ~problem.looped & (problem.tree.parent >= 0) & problem.looped[problem.tree.parent]
    ).tolist():
        steady = demand.continuous_m3_s[link]
        drawn = (
            (0.0, 0.0, fills[link]) if link in fills else (demand.load[link], demand.flow_m3_s[link] - steady, steady)
        )
        found.append(_TakeOff(int(problem.tree.parent[link]), *drawn))
    for outlet, row, flow in zip(problem.outlets, problem.rows, problem.outlet_flow_m3_s.tolist(), strict=True):
        if problem.looped[outlet.link]:
            only_supply = outlet.fixture.id not in takes_hot
            own = 0.0 if row.continuous else row.flow_m3_s
            load = 0.0 if row.continuous else outlet_load(row, outlet.service, only_supply, problem.code)
            found.append(_TakeOff(outlet.link, load, own, flow - own))
    return found


def _outlets_served(problem: Problem, block: Ints, fills: dict[int, float]) -> dict[int, list[int]]:
    """The outlets that each ring or grid serves, short of any tank that is filled at a steady rate."""
    above: list[frozenset[int]] = []
    for link, parent in enumerate(problem.tree.parents):
        blocks = above[parent] if parent >= 0 and link not in fills else frozenset()
        above.append(blocks | {block[link]} if problem.looped[link] and block[link] not in blocks else blocks)
    served = defaultdict(list)
    for index, outlet in enumerate(problem.outlets):
        for number in above[outlet.link]:
            served[number].append(index)
    return served


def _probable_flow(problem: Problem, served: list[int], notes: Notes) -> float:
    outlets, rows = problem.outlets, problem.rows
    takes_hot = {outlet.fixture.id for outlet in outlets if outlet.service == "hot"}
    loaded = (index for index in served if rows[index].total_load > 0 and not rows[index].continuous)
    inlets = grouped(loaded, lambda index: outlets[index].fixture.id)
    if not inlets:
        return 0.0
    method, terms = peak_method(problem.code, problem.settings, notes), []
    for fixture, found in inlets.items():
        row, service = rows[found[0]], outlets[found[0]].service
        load = outlet_load(row, service, fixture not in takes_hot, problem.code)
        if any(outlets[i].service != service for i in found) or (service == "cold" and load == row.total_load):
            terms.append(method.terms(row, row.total_load, "total"))
        else:
            terms.append(method.terms(row, load, service))
    return float(method.flow(np.round(np.sum(terms, axis=0, keepdims=True), 8))[0])


def _note_assumptions(problem: Problem, notes: Notes) -> None:
    looped = [link for link, is_looped in zip(problem.links, problem.looped, strict=True) if is_looped]
    reason = Phrase("A ring carries the probable flow of all that it serves; a branch off it keeps its own.")
    notes.assume("loops.demand", Phrase("shared by load"), reason)
    if any(link.kind == "source" for link in looped):
        reason = Phrase("Sources that are joined to each other are taken to have check valves.")
        notes.assume("loops.sources", Phrase("no backflow"), reason)
    if any(link.has_check_valve for link in looped):
        reason = Phrase("A check valve in a loop is taken to open away from the source, by the shortest way.")
        notes.assume("loops.check_valves", Phrase("away from the source"), reason)
