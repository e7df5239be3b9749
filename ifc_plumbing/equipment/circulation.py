"""The hot-water return: its flows and sizes, the circulator, the balancing valves, and the water left to cool."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import isfinite

import numpy as np

from ifc_plumbing.equipment.balancing_valve import balancing_valve
from ifc_plumbing.equipment.budget import link_losses
from ifc_plumbing.equipment.circulator import with_circulator
from ifc_plumbing.equipment.expansion_tank import pipe_volumes
from ifc_plumbing.equipment.formulas import heat
from ifc_plumbing.equipment.proposals import stated
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.hydraulics.pipes import RETURN_VELOCITY_M_S
from ifc_plumbing.model.design import Building, Circuit, Floats, Plan, Problem
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.rulebook import OPEN_RETURN
from ifc_plumbing.model.units import KPA

_ROUNDS = 10
_OPEN_VALVE_PA = 3 * KPA  # the least across a balancing valve that can be measured


def size_returns(problem: Building, plan: Plan) -> Plan:
    """Larger returns lose more heat and so need more flow, so the sizes rise from the smallest until they settle."""
    plan = _fit_returns(problem, plan, np.zeros(len(problem.links)))
    for _ in range(_ROUNDS):
        before, plan = plan, _fit_returns(problem, plan, circulation_flows(problem, plan, Notes()))
        if plan.sizes == before.sizes:
            break
    return plan


def _fit_returns(problem: Building, plan: Plan, flows: Floats) -> Plan:
    """The plan with each return pipe in the smallest size that carries its flow within the limit."""
    limit_m_s = problem.settings.limits.return_velocity_m_s or RETURN_VELOCITY_M_S
    sizes, governed_by = list(plan.sizes), list(plan.governed_by)
    returns = (link for link in problem.locations.circuits.onward if problem.bore_from[link] == link)
    for links in grouped(returns, lambda link: problem.links[link].element.id).values():
        material, pipe = plan.materials[links[0]], problem.links[links[0]].element.pipe
        chosen = heat.return_size(material, float(flows[links].max()), limit_m_s) if material else None
        locked = chosen is None or bool(pipe and pipe.locked)
        for link in links:
            sizes[link], governed_by[link] = (plan.sizes[links[0]], "locked") if locked else (chosen, "circulation")
    return replace(plan, sizes=tuple(sizes), governed_by=tuple(governed_by))


def circulation_flows(problem: Problem, plan: Plan, notes: Notes) -> Floats:
    """The flow that circulates in each supply and return link. At a tee it parts as the heat that is lost beyond."""
    circuits = problem.locations.circuits
    flows = np.zeros(len(problem.links))
    if not circuits.circuits:
        return flows
    lost, order = _heat_losses(problem, plan, notes), list(circuits.onward)
    flow_per_watt = _flow_per_watt(problem, notes)
    own = _return_shares(problem, lost, order)
    beyond: dict[int, float] = defaultdict(float)  # by node: the heat lost past it
    for circuit, watts in own.items():
        beyond[circuit.takeoff] += watts
    supply = sorted(circuits.supply)
    for link in reversed(supply):
        beyond[problem.tree.parents[link]] += beyond[link] + lost[link]
    per_watt: dict[int, float] = defaultdict(lambda: flow_per_watt)
    for link in supply:
        flows[link] = per_watt[problem.tree.parents[link]] * (beyond[link] + lost[link])
        per_watt[link] = flows[link] / beyond[link]
    for circuit, watts in own.items():
        flows[circuit.first] += per_watt[circuit.takeoff] * watts
    for link in order:
        if (following := circuits.onward[link]) >= 0:
            flows[following] += flows[link]
    return flows if any(lost.values()) else flows * 0


def _flow_per_watt(problem: Problem, notes: Notes) -> float:
    given, usual = problem.settings.equipment.circulation.temperature_drop_k, heat.TEMPERATURE_DROP_K
    reason = Phrase("What hot water may cool on its way round (ASPE).")
    drop_k = stated(notes, "circulation.temperature_drop", given, usual, "temperature_difference", reason)
    return heat.circulation_flow(1.0, drop_k, problem.hot.density_kg_m3)


def _return_shares(problem: Problem, lost: dict[int, float], order: list[int]) -> dict[Circuit, float]:
    """The heat lost by each circuit's return; where circuits run together, an equal share. Never quite nothing."""
    circuits = problem.locations.circuits
    users = Counter(circuit.first for circuit in circuits.circuits)
    for link in order:
        users[circuits.onward[link]] += users[link]
    to_home = {-1: 1e-9}
    for link in reversed(order):
        to_home[link] = to_home[circuits.onward[link]] + lost[link] / users[link]
    return {circuit: to_home[circuit.first] for circuit in circuits.circuits}


def _heat_losses(problem: Problem, plan: Plan, notes: Notes) -> dict[int, float]:
    circuits, given = problem.locations.circuits, problem.settings.equipment.circulation
    reason = Phrase("Sets the heat that circulated pipes lose.")
    ambient_c = stated(notes, "circulation.ambient", given.ambient_c, heat.AMBIENT_C, "temperature", reason)
    usual = Phrase("In W/(m·K), as of glass fibre or foam.")
    conductivity = stated(
        notes, "circulation.insulation_conductivity", given.insulation_conductivity, heat.INSULATION_W_M_K, "g", usual
    )
    lost = dict.fromkeys([*circuits.supply, *circuits.onward], 0.0)
    excess_k = max(problem.hot.temperature_c - ambient_c, 0.0)
    for link in lost:
        pipe, material, size = problem.links[link].element.pipe, plan.materials[link], plan.sizes[link]
        if pipe and material and size and problem.links[link].service != "cold":
            known = given.insulation_m if pipe.insulation_m is None else pipe.insulation_m
            thickness = stated(notes, "circulation.insulation", known, heat.INSULATION_M, "diameter", reason)
            wall = material.conductivity_w_m_k or np.inf
            rate = heat.heat_loss(size.inner_m, size.outer_m, wall, thickness, conductivity, excess_k)
            lost[link] = rate * problem.links[link].length_m
    return lost


def circulate(problem: Building, plan: Plan, propose: bool) -> Plan:
    """The plan with its return flows, and with each loop's circulator and balancing valves rated or proposed."""
    circuits, notes = problem.locations.circuits, Notes()
    flows = circulation_flows(problem, plan, notes)
    plan = plan.noting(*notes, *_stranded(problem))
    if not flows.any():
        return plan
    loss_m = link_losses(PipeLosses(problem, plan).at(flows))
    out_m: dict[int, float] = defaultdict(float)
    for link in sorted(circuits.supply):
        out_m[link] = out_m[problem.tree.parents[link]] + loss_m[link]
    back_m = {-1: 0.0}
    last: dict[int, int] = {}
    for link in reversed(circuits.onward):
        back_m[link] = back_m[circuits.onward[link]] + loss_m[link]
        last[link] = last.get(circuits.onward[link], link)
    loops: dict[int, dict[Circuit, float]] = defaultdict(dict)
    for circuit in circuits.circuits:
        loops[last[circuit.first]][circuit] = float(out_m[circuit.takeoff] + back_m[circuit.first])
    for heads_m in loops.values():
        plan = _balanced(problem, plan, heads_m, flows, propose)
    return replace(plan, circulation_m3_s={link: float(flows[link]) for link in circuits.onward})


def _balanced(problem: Building, plan: Plan, heads_m: dict[Circuit, float], flows: Floats, propose: bool) -> Plan:
    """Give circuits that end in one return their circulator, and valves that make each lose as much as the worst."""
    head_m = max(heads_m.values()) + (_OPEN_VALVE_PA / problem.pa_per_m if len(heads_m) > 1 else 0.0)
    way = problem.locations.circuits.way_home(max(heads_m, key=heads_m.__getitem__))
    plan = with_circulator(problem, plan, way, flows, head_m, _flow_per_watt(problem, Notes()), propose)
    valves = (
        balancing_valve(problem, plan, circuit, flows, (head_m - own_m) * problem.pa_per_m)
        for circuit, own_m in (heads_m.items() if len(heads_m) > 1 else ())
    )
    return plan.adding(valve for valve in valves if valve and (valve.element or propose))


def _stranded(problem: Problem) -> Iterator[Flag]:
    firsts = problem.locations.circuits.stranded
    if stranded := [link for link in firsts if problem.length_m[problem.tree.downstream(link)].any()]:
        message = Phrase("{count} hot-water {count:return does|returns do} not lead back to a heater.")
        remedy = Phrase("Join them to the heater. Until then they are not sized, and nothing circulates through them.")
        ids = [problem.links[link].element.id for link in stranded]
        yield OPEN_RETURN.flag(ids, message, remedy)


def standing_water(problem: Problem, plan: Plan) -> dict[int, float]:
    """The m³ that run cold first at each hot outlet: all between it and its heater or a circulated pipe."""
    if not problem.warm.any():
        return {}
    standing, circulated = pipe_volumes(problem, plan).tolist(), problem.locations.circuits.supply
    for index, link in enumerate(problem.links):
        if link.service != "hot" or link.element.kind == "heater" or index in circulated:
            standing[index] = 0.0
        elif link.parent >= 0:
            standing[index] += standing[link.parent]
    hot = {index: standing[outlet.link] for index, outlet in enumerate(problem.outlets) if outlet.service == "hot"}
    return {index: volume_m3 for index, volume_m3 in hot.items() if isfinite(volume_m3)}
