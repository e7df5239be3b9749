"""The rows of a solved design's devices."""

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.design import Plan, Problem, Solution
from ifc_plumbing.model.results import DeviceResult
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.pipeline.figures import figure, place


def device_rows(problem: Problem, plan: Plan, solution: Solution, translator: Translator) -> list[DeviceResult]:
    return [_row(problem, plan, solution, index, translator) for index in range(len(plan.devices))]


def _row(problem: Problem, plan: Plan, solution: Solution, index: int, translator: Translator) -> DeviceResult:
    device = plan.devices[index]
    link, element = problem.links[device.link], device.element
    own, pipe = device.row_figures(), int(problem.bore_from[device.link])
    at = element or problem.links[pipe if pipe >= 0 else device.link].element
    inlet_m, outlet_m = solution.device_heads_m[index]
    inlet_at_m, outlet_at_m = device.ports_m or (problem.elevation_before(device.link),) * 2
    before = problem.links[link.parent] if link.parent >= 0 else link
    return DeviceResult(
        kind=device.kind,
        status="existing" if element else "proposed",
        at=at.id,
        id=element.id if element else device.id or f"{device.kind}-{at.id}",
        name=element.label if element else "",
        system=link.service,
        storey=at.storey,
        position_m=place(device.position or before.position),
        reason=translator.say(device.reason or ""),
        rating=translator.say(device.rating or ""),
        size=device.size,
        flow_l_s=figure(abs(solution.flow_m3_s[device.link]) if own.flow_m3_s is None else own.flow_m3_s, LITRE, 6),
        inlet_kpa=figure((inlet_m - inlet_at_m) * problem.pa_per_m, KPA),
        outlet_kpa=figure((outlet_m - outlet_at_m) * problem.pa_per_m, KPA),
        setting_kpa=figure(device.setting_pa, KPA),
        loss_kpa=figure((inlet_m - outlet_m) * problem.pa_per_m, KPA) if inlet_m > outlet_m else None,
        head_m=figure(outlet_m - inlet_m if own.head_m is None and outlet_m > inlet_m else own.head_m),
        volume_l=figure(device.modelled.volume_m3 if own.volume_m3 is None else own.volume_m3, LITRE),
        model=own.model,
        serves=list(device.serves),
        storeys=list(device.storeys),
        details={
            key: figure(value, decimals=6) if isinstance(value, float) else value for key, value in own.details.items()
        },
        curves={
            name: [(round(float(flow) / LITRE, 5), round(float(head), 4)) for flow, head in curve]
            for name, curve in own.curves.items()
        },
    )
