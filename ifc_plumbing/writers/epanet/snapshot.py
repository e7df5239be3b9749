"""A solved design as a network in which EPANET finds the same heads.

EPANET has one friction formula and one water for all pipes, no fittings, and flows that add up. So each pipe gets the
Hazen-Williams C and the minor loss that lose as much as ours at the design flow, each device becomes a pump, a PRV,
a reservoir or a short pipe, and each node draws what its flows leave over.
"""

import math

import numpy as np

from ifc_plumbing.model.design import Device, Floats, Plan, Problem, Solution
from ifc_plumbing.model.network import Point
from ifc_plumbing.model.units import FOOT
from ifc_plumbing.writers.epanet.sheet import Node, Sheet

_HAZEN_WILLIAMS = 10.666829  # EPANET's, with Q^1.852 and D^4.871
_VELOCITY_HEAD = 0.02517 / FOOT  # EPANET's v²/2g is this·Q²/D⁴
_SHORTEST_M = 0.001
_ANY_BORE_M, _ANY_C = 0.025, 150.0
_SAME_HEAD_M = 1e-4
_TRICKLE_M3_S = 1e-4  # the duty of a pump that stands still
_PUMP_RESERVE = 1.05  # of a pump that holds a setting, so that the valve after it has head to take


def snapshot(problem: Problem, plan: Plan, solution: Solution, flows_m3_s: Floats | None = None) -> Sheet:
    """The network without the links whose head is unknown. With `flows_m3_s` its nodes draw so as to give those."""
    drawing = _Drawing(problem, plan, solution, flows_m3_s)
    for index in range(len(problem.links)):
        drawing.add_link(index)
    return drawing.sheet


class _Drawing:
    def __init__(self, problem: Problem, plan: Plan, solution: Solution, drawn_m3_s: Floats | None) -> None:
        self.problem, self.plan, self.solution = problem, plan, solution
        self.sheet = Sheet(problem.settings.units or problem.layout.network.files[0].units)
        self.at_other_flows = drawn_m3_s is not None
        self.drawn = np.nan_to_num(solution.flow_m3_s if drawn_m3_s is None else drawn_m3_s)
        self.devices: dict[int, list[tuple[Device, float]]] = {}
        for device, (_, outlet_m) in zip(plan.devices, solution.device_heads_m, strict=True):
            self.devices.setdefault(device.link, []).append((device, outlet_m))
        self.nodes: dict[int, Node] = {}
        self._add_nodes()

    def _add_nodes(self) -> None:
        layout, heads = self.problem.layout, self.solution.head_m.tolist()
        for index, (link, name) in enumerate(zip(layout.links, self.problem.node_ids(), strict=True)):
            if link.closes is None and math.isfinite(heads[index]):
                self.nodes[index] = self._node(name, link.position, heads[index], link.parent < 0)
        for index, link in enumerate(layout.links):
            if link.closes in self.nodes:
                self.nodes[index] = self.nodes[link.closes]
        self.sheet.node_at = {index: node.name for index, node in self.nodes.items()}

    def _node(self, name: str, position: Point, head_m: float, is_reservoir: bool = False) -> Node:
        self.sheet.nodes.append(Node(self.sheet.node_names.claim(name), position, head_m, is_reservoir))
        return self.sheet.nodes[-1]

    def add_link(self, index: int) -> None:
        link = self.problem.links[index]
        start, end = self.nodes.get(link.parent), self.nodes.get(index)
        flow = float(self.solution.flow_m3_s[index])
        if start is None or end is None or start is end:
            return
        for device, outlet_m in self.devices.get(index, ()):
            start = self._add_device(index, device, start, outlet_m)
        start.demand_m3_s -= self.drawn[index]
        end.demand_m3_s += self.drawn[index]
        if link.kind != "pipe" and (start.head_m - end.head_m) * np.sign(flow) < -_SAME_HEAD_M:
            ends = (start, end) if flow > 0 else (end, start)
            self.sheet.add_pump(link.element.id, ends, abs(flow), abs(start.head_m - end.head_m))
        else:
            name = link.element.id if link.kind == "pipe" else f"{link.element.id}.{link.kind}"
            self._add_pipe(name, (start, end), index, link.length_m, abs(float(self.solution.friction_m[index])))
        self.sheet.link_at[index] = self.sheet.link_names.last

    def _add_pipe(self, name: str, ends: tuple[Node, Node], index: int, length_m: float, friction_m: float) -> None:
        """Add a pipe that loses the head between its ends at the link's flow."""
        bore, flow = self._bore(index), abs(float(self.solution.flow_m3_s[index]))
        drop, length_m = abs(ends[0].head_m - ends[1].head_m), max(length_m, _SHORTEST_M)
        loss_at_unit_c = _HAZEN_WILLIAMS * length_m * flow**1.852 / bore**4.871
        material = self.plan.materials[index]
        c = (loss_at_unit_c / friction_m) ** (1 / 1.852) if friction_m > 0 and flow > 0 else None
        c = c or (material.hazen_williams[0] if material else _ANY_C)
        k = max(drop - loss_at_unit_c / c**1.852, 0.0) * bore**4 / (_VELOCITY_HEAD * flow**2) if flow > 0 else 0.0
        link = self.problem.links[index]
        shut = not flow > 0 and link.closes is not None and (drop > _SAME_HEAD_M or link.service == "return")
        shut |= not flow > 0 and drop > _SAME_HEAD_M and bool(self.problem.looped[index])
        self.sheet.add_pipe(name, ends, length_m, bore, c, k if k > 1e-6 else 0.0, "Closed" if shut else "Open")

    def _bore(self, index: int) -> float:
        owner = self.problem.bore_from[index]
        size = self.plan.sizes[owner] if owner >= 0 else None
        return size.inner_m if size else _ANY_BORE_M

    def _add_device(self, index: int, device: Device, inlet: Node, head_m: float) -> Node:
        """Add a device as the pump, valve, pipe or reservoir that gives its head. Returns the node after it."""
        name = device.element.id if device.element else device.id or device.kind
        if device.open_to_air:
            return self._node(f"{name}.level", inlet.position, head_m, is_reservoir=True)
        flow, gain_m = float(self.solution.flow_m3_s[index]), head_m - inlet.head_m
        if not flow and (self.problem.looped[index] or abs(gain_m) < _SAME_HEAD_M):
            return inlet
        outlet = self._node(f"{name}.out", inlet.position, head_m)
        inlet.demand_m3_s -= self.drawn[index]
        outlet.demand_m3_s += self.drawn[index]
        setting_m = math.inf if device.setting_pa is None else device.setting_pa / self.problem.pa_per_m
        holds = abs(head_m - inlet.position[2] - setting_m) < _SAME_HEAD_M and abs(gain_m) > _SAME_HEAD_M
        pumps = device.adds_head and gain_m > _SAME_HEAD_M
        # A spring takes its loss at any flow, and a PRV that is wide open at the design flow may hold at a lower one.
        sprung = self.at_other_flows and device.sprung and not self.problem.looped[index]
        spring_m = min(-gain_m, device.loss_pa / self.problem.pa_per_m) if holds else -gain_m
        holds |= sprung and setting_m < math.inf
        # EPANET lets no PRV touch a reservoir or another PRV, and finds no split between two side by side.
        if holds and not self.problem.looped[index]:
            before = self._node(f"{name}.in", inlet.position, inlet.head_m)
            self.sheet.add_prv(f"{name}.set" if pumps else name, (before, outlet), self._bore(index), setting_m)
            ends, gain_m = (inlet, before), gain_m * _PUMP_RESERVE
        else:
            ends = (inlet, outlet)
        if pumps:
            self.sheet.add_pump(name, ends, flow or _TRICKLE_M3_S, gain_m if flow else gain_m / 1.33334)
        elif sprung and spring_m > 0:
            self.sheet.add_fixed_loss(f"{name}.loss", ends, self._bore(index), spring_m)
        else:
            self._add_pipe(name if ends[1] is outlet else f"{name}.in", ends, index, 0.0, 0.0)
        return outlet
