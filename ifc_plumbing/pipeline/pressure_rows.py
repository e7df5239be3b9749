"""The rows of a solved design's sources, nodes and outlets, and its critical path."""

import numpy as np

from ifc_plumbing.equipment.circulation import standing_water
from ifc_plumbing.hydraulics.friction import velocity_head
from ifc_plumbing.model.design import Floats, Plan, Problem, Solution
from ifc_plumbing.model.results import CriticalPath, NodeResult, OutletResult, SourceResult
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.pipeline.figures import figure, figures, place
from ifc_plumbing.pipeline.pipe_rows import pipes_at_nodes


def source_rows(problem: Problem, plan: Plan, solution: Solution) -> list[SourceResult]:
    sources = ((index, problem.links[index], supply) for index, supply in problem.supplies.items())
    return [
        SourceResult(
            id=link.element.id,
            load=figure(plan.demand.load[index]),
            flow_l_s=figure(solution.flow_m3_s[index], LITRE, 6),
            pressure_kpa=figure((supply.low_head_m - link.position[2]) * problem.pa_per_m, KPA),
            name=link.element.label,
            kind=supply.kind,
            elevation_m=figure(link.position[2]),
            position_m=place(link.position),
        )
        for index, link, supply in sources
    ]


def node_rows(problem: Problem, solution: Solution, ids: list[str]) -> list[NodeResult]:
    def kpa(head_m: Floats) -> list[float | None]:
        return figures((head_m - problem.elevation_m) * problem.pa_per_m, KPA)

    head, pressure, static = figures(solution.head_m, decimals=5), kpa(solution.head_m), kpa(solution.static_head_m)
    energy = figures(solution.head_m + velocity_head(solution.velocity_m_s), decimals=5)
    budget = np.column_stack([solution.friction_m, solution.fittings_m, solution.device_loss_m, solution.gain_m])
    changes = (np.nan_to_num(budget).round(6) + 0.0).tolist()
    positions = [place(link.position) for link in problem.links]
    lengths, extents = problem.length_m.round(5).tolist(), problem.tree.extent.tolist()
    return [
        NodeResult(
            id=ids[index],
            elevation_m=positions[index][2],
            head_m=head[index],
            pressure_kpa=pressure[index],
            upstream=ids[link.parent] if link.parent >= 0 else None,
            element=link.element.id,
            position_m=positions[index],
            length_m=lengths[index],
            energy_m=energy[index],
            static_kpa=static[index],
            friction_m=changes[index][0],
            fittings_m=changes[index][1],
            device_loss_m=changes[index][2],
            gain_m=changes[index][3],
        )
        for index, link in enumerate(problem.links)
        if link.closes is None or extents[index] > index + 1
    ]


def outlet_rows(problem: Problem, plan: Plan, solution: Solution, ids: list[str]) -> list[OutletResult]:
    pipes, flows = pipes_at_nodes(problem.layout), problem.outlet_flow_m3_s
    static, residual, required = (
        figures(pa, KPA) for pa in (solution.static_pa, solution.residual_pa, problem.required_pa)
    )
    rows = [
        OutletResult(
            fixture=outlet.fixture.id,
            system=outlet.service,
            pipe=pipes[outlet.link],
            elevation_m=round(outlet.elevation_m, 4) + 0.0,
            static_kpa=static[index],
            residual_kpa=residual[index],
            required_kpa=required[index],
            node=ids[outlet.link],
            flow_l_s=flow,
        )
        for index, (outlet, flow) in enumerate(zip(problem.outlets, figures(flows, LITRE, 6), strict=True))
    ]
    for index, volume in standing_water(problem, plan).items():
        rows[index].hot_volume_l = figure(volume, LITRE)
        rows[index].hot_wait_s = figure(volume / flows[index], decimals=1) if flows[index] > 0 else None
    return sorted(rows, key=lambda row: (row.fixture, row.system, row.node))


def critical_path(problem: Problem, solution: Solution, ids: list[str]) -> CriticalPath | None:
    spare = np.round(solution.residual_pa - problem.required_pa, 3)
    spare[(problem.outlet_flow_m3_s <= 0) & (problem.required_pa <= 0)] = np.nan
    if not np.isfinite(spare).any():
        return None
    worst = int(np.nanargmin(spare))
    outlet = problem.outlets[worst]
    path = problem.tree.upstream(outlet.link)
    source = path[-1]

    def kpa(head_m: float) -> float:
        return figure(head_m * problem.pa_per_m, KPA) or 0.0

    return CriticalPath(
        fixture=outlet.fixture.id,
        system=outlet.service,
        nodes=[ids[link] for link in reversed(path)],
        length_m=round(float(problem.length_m[path].sum()), 4),
        supply_kpa=kpa(problem.supplies[source].low_head_m - problem.elevation_m[source]),
        gain_kpa=kpa(solution.gain_m[path].sum()),
        lift_kpa=kpa(outlet.elevation_m - problem.elevation_m[source]),
        devices_kpa=kpa(solution.device_loss_m[path].sum()),
        friction_kpa=kpa(solution.friction_m[path].sum()),
        fittings_kpa=kpa(solution.fittings_m[path].sum()),
        residual_kpa=kpa(solution.residual_pa[worst] / problem.pa_per_m),
        required_kpa=kpa(problem.required_pa[worst] / problem.pa_per_m),
    )
