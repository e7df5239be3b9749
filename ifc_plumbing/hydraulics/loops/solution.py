"""Flows and heads of a plan with loops: Newton's method on the loops and their feeds, and a tree pass beyond."""

from dataclasses import replace

import numpy as np

from ifc_plumbing.hydraulics.branches import Heads, carry_heads, solution_of
from ifc_plumbing.hydraulics.loops.circuit import HEAD_TOLERANCE_M, Balance
from ifc_plumbing.hydraulics.loops.grid import Grid, grid_of
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.model.design import Floats, Plan, Problem, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.rulebook import CUT_OFF, NOT_CONVERGED

# EPANET files give a pipe that is yet to be built a bore of next to nothing. A demand behind one is cut off.
HAIRLINE_M = 0.0005
_STILL_M3_S = 1e-9  # what seeps through shut branches, or is left of a flow that dies away


def solve_loops(problem: Problem, plan: Plan, *, static: bool = True) -> Solution:
    """Solve a plan that has loops. Heads and looped flows are NaN with no balance, as static heads are unasked."""
    losses = PipeLosses(problem, plan)
    grid = grid_of(problem, plan, losses)
    balance, closed = grid.balance(), set()
    if balance is None and (closed := set(np.flatnonzero(losses.bores.inner_m < HAIRLINE_M).tolist())):
        grid = grid_of(problem, plan, losses, closed=closed)
        balance = grid.balance()
    flow = link_flows(grid, balance)
    lost = losses.at(flow)
    moving = _heads(grid, balance, lost.friction_m + lost.fittings_m, flow)

    heads = zip(plan.devices, moving.device_heads_m, strict=True)
    at_rest = plan.swapping({one: one.at_rest(float(np.fmax(after - before, 0.0))) for one, (before, after) in heads})
    still_grid = grid_of(problem, at_rest, losses, static=True, closed=closed)
    still = still_grid.balance() if balance and static else None
    solution = solution_of(problem, flow, lost, moving, _heads(still_grid, still, np.zeros(len(flow)), None))
    return replace(solution, converged=balance is not None, flags=tuple(_flags(grid, balance, static and not still)))


def link_flows(grid: Grid, balance: Balance | None) -> Floats:
    """The flow in every link: as balanced inside the grid, and the design flow beyond it."""
    flow = grid.plan.demand.flow_m3_s.copy()
    if balance is None:
        flow[grid.unknown_flows] = np.nan
    else:
        solved = balance.flow_m3_s[: len(grid.links)]
        flow[grid.links] = np.where(np.abs(solved) < _STILL_M3_S, 0.0, solved)
    return flow


def _heads(grid: Grid, balance: Balance | None, loss_m: Floats, flow: Floats | None) -> Heads:
    problem, links = grid.problem, grid.links
    node_heads = balance.head_m if balance else np.full(len(grid.circuit.draw_m3_s), np.nan)
    solved = dict(zip(links.tolist(), node_heads[grid.node_of[links]].tolist(), strict=True))
    head, lost, gained, device_heads = carry_heads(problem, grid.plan, loss_m, flow, solved)
    for number, device in enumerate(grid.plan.devices):
        if device in grid.device_nodes:
            device_heads[number] = tuple(node_heads[list(grid.device_nodes[device])].tolist())
    for link, change_m in grid.device_changes(node_heads):
        (gained if change_m > 0 else lost)[link] += abs(change_m)
    # A shut link, or an EPANET pump or valve, takes the rest, so that every node's budget adds up.
    fed = links[problem.tree.parent[links] >= 0]
    rest = (head[problem.tree.parent] + gained - lost - loss_m - head)[fed]
    lost[fed] += np.where(rest > HEAD_TOLERANCE_M, rest, 0.0)
    gained[fed] -= np.where(rest < -HEAD_TOLERANCE_M, rest, 0.0)
    return Heads(head, lost, gained, device_heads)


def _flags(grid: Grid, balance: Balance | None, static_failed: bool) -> list[Flag]:
    layout = grid.problem.layout
    if balance is None:
        return [_unsolved(grid)]
    flags = []
    if static_failed:
        message = Phrase("With no demand the flows in the loops did not converge, so there are no static pressures.")
        flags.append(NOT_CONVERGED.flag([layout.links[0].element.id], message))
    dry = (grid.node_of >= 0) & np.isnan(balance.head_m[grid.node_of])
    if dry.any():
        names = [o.fixture.id for o in layout.outlets if dry[o.link]]
        names = names or [layout.links[link].element.id for link in np.flatnonzero(dry)]
        message = Phrase('The demand at and near "{name}" cannot be delivered, and is left out.', name=names[0])
        remedy = Phrase("Look for a closed pipe, valve or pump, a check valve facing the other way, or an empty tank.")
        flags.append(CUT_OFF.flag(names, message, remedy))
    return flags


def _unsolved(grid: Grid) -> Flag:
    problem, links = grid.problem, grid.problem.links
    unknown = grid.links[np.isnan(grid.losses.bores.inner_m[grid.links]) & (problem.bore_from[grid.links] >= 0)]
    if unknown.size:
        message = Phrase("How the flow divides in the loops is not known, since a pipe in or before them has no size.")
        names = dict.fromkeys(links[link].element.id for link in problem.bore_from[unknown])
        return NOT_CONVERGED.flag(list(names), message, Phrase("Give it a size, or size the model."))
    message = Phrase("The flows in the loops did not converge, so there are no pressures.")
    remedy = Phrase(
        "Look for pumps or control valves that work against each other, and for sources with no pipe between."
    )
    return NOT_CONVERGED.flag([link.element.id for link in links if link.kind == "source"], message, remedy)
