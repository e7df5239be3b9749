"""A solved design's figures, entered on the rows of its pipes."""

import numpy as np

from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.hydraulics.pipes import velocity_limit
from ifc_plumbing.model.design import Floats, Plan, Problem, Solution
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.results import PipeResult
from ifc_plumbing.model.results.network import PipeStatus
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.pipeline.figures import figures, millimetres


def pipes_at_nodes(layout: Layout) -> list[str | None]:
    """The id of the last pipe that water has run in when it reaches each link's node."""
    last: list[str | None] = []
    for link in layout.links:
        last.append(link.element.id if link.kind == "pipe" else last[link.parent] if link.parent >= 0 else None)
    return last


def enter_pipes(rows: dict[str, PipeResult], problem: Problem, plan: Plan, solution: Solution, sized: bool) -> None:
    links, before = problem.links, pipes_at_nodes(problem.layout)
    first, last, friction_m, fittings_m = _stretches(problem, solution)
    flow = np.abs(solution.flow_m3_s[first])
    gradient = _ratio(np.abs(solution.friction_m[first]), problem.length_m[first])
    columns = zip(
        first,
        figures(plan.demand.load[first]),
        figures(flow, LITRE, 6),
        figures(np.abs(solution.velocity_m_s[first]), decimals=5),
        figures(friction_m + fittings_m, decimals=6),
        figures(gradient * problem.pa_per_m, KPA, 6),
        figures(_ratio(fittings_m, gradient)),
        figures(solution.head_m[last], decimals=5),
        figures((solution.head_m[last] - problem.elevation_m[last]) * problem.pa_per_m, KPA),
        strict=True,
    )
    for index, load, flow_l_s, velocity, loss, friction, fittings, head, pressure in columns:
        link = links[index]
        row = rows[link.element.id]
        row.system, row.upstream, row.load = link.service, before[link.parent], load
        row.flow_l_s, row.velocity_m_s, row.head_loss_m = flow_l_s, velocity, loss
        row.friction_kpa_m, row.fittings_length_m, row.head_m, row.pressure_kpa = friction, fittings, head, pressure
        row.status = _status(problem, plan, index, sized)
        row.governed_by = plan.governed_by[index] or ("locked" if row.status == "locked" else "modelled")
        if link.forward == bool(solution.flow_m3_s[index] < 0):
            row.path_m = row.path_m[::-1]
        _enter_size(row, problem, plan, index)
    _enter_circulation(rows, problem, plan)


def _stretches(problem: Problem, solution: Solution) -> tuple[list[int], list[int], Floats, Floats]:
    """Each pipe's first and last link, its friction, and the loss in its fittings and in any stubs just before it."""
    links = problem.links
    friction, fittings = np.abs(solution.friction_m).tolist(), np.abs(solution.fittings_m).tolist()
    found: dict[str, tuple[int, int, float, float]] = {}
    for index, link in enumerate(links):
        if link.parent >= 0 and links[link.parent].kind != "pipe":
            fittings[index] += fittings[link.parent]
        if link.kind == "pipe":
            first, _, rubbed, fitted = found.get(link.element.id, (index, index, 0.0, 0.0))
            found[link.element.id] = first, index, rubbed + friction[index], fitted + fittings[index]
    table = np.array(list(found.values())).reshape(-1, 4)
    return table[:, 0].astype(int).tolist(), table[:, 1].astype(int).tolist(), table[:, 2], table[:, 3]


def _ratio(over: Floats, under: Floats) -> Floats:
    return np.asarray(np.divide(over, under, out=np.where(over == 0, 0.0, np.nan), where=under > 0))


def _status(problem: Problem, plan: Plan, index: int, sized: bool) -> PipeStatus:
    link = problem.links[index]
    if not problem.carries(index, plan.demand.flow_m3_s[index]) and index not in plan.circulation_m3_s:
        return "unloaded"
    if sized and link.element.pipe and link.element.pipe.locked and plan.governed_by[index] in (None, "locked"):
        return "locked"
    return "sized" if plan.governed_by[index] and sized else "analyzed"


def _enter_size(row: PipeResult, problem: Problem, plan: Plan, index: int) -> None:
    material, size = plan.materials[index], plan.sizes[index]
    row.material = material.key if material else None
    if size:
        row.nominal, row.nominal_mm = size.nominal, millimetres(size.nominal_m)
        row.inner_diameter_mm, row.outer_diameter_mm = millimetres(size.inner_m), millimetres(size.outer_m)
        row.velocity_limit_m_s = round(velocity_limit(problem, plan, index, size), 5)


def _enter_circulation(rows: dict[str, PipeResult], problem: Problem, plan: Plan) -> None:
    """A return carries no design flow, so its row gives the flow that circulates while nothing is drawn."""
    returns = [index for index in plan.circulation_m3_s if problem.links[index].kind == "pipe"]
    if not returns:
        return
    flow = np.array([plan.circulation_m3_s[index] for index in returns])
    lost = PipeLosses(problem, plan).at(flow, links=np.array(returns))
    gradient = _ratio(lost.friction_m, problem.length_m[returns])
    loss_m = lost.friction_m + lost.fittings_m
    columns = figures(flow, LITRE, 6), figures(lost.velocity_m_s), figures(loss_m, decimals=6)
    rates = figures(gradient * problem.pa_per_m, KPA, 6), figures(_ratio(lost.fittings_m, gradient))
    for index, *values in zip(returns, *columns, *rates, strict=True):
        row = rows[problem.links[index].element.id]
        row.flow_l_s, row.velocity_m_s, row.head_loss_m, row.friction_kpa_m, row.fittings_length_m = values
