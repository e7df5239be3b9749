"""The part of a network that Newton's method has to solve, as a circuit."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifc_plumbing.hydraulics.loops.circuit import Balance, Circuit
from ifc_plumbing.hydraulics.loops.newton import balance_circuit
from ifc_plumbing.hydraulics.loops.stages import Stage, device_stages, emitter_stage, flowing, pump_stage, valve_stage
from ifc_plumbing.hydraulics.losses import PipeLosses
from ifc_plumbing.model.design import Bools, Building, Device, Floats, Ints, Plan, Problem, SiteMain
from ifc_plumbing.model.grouping import grouped


class Grid:
    """A building's looped links, the links `also`, and all that feed them, as the first branches of a circuit.

    Their devices follow as branches of their own. Each node draws what the design flows leave over there, which
    stands for the branches beyond it, and makes up for probable flows not adding up.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        losses: PipeLosses,
        also: Sequence[int],
        static: bool,
        closed: Collection[int],
    ) -> None:
        self.problem, self.plan, self.losses, self._static, self._closed = problem, plan, losses, static, closed
        self.links = np.flatnonzero(problem.tree.leads_to([*np.flatnonzero(self.unknown_flows), *also]))
        self._fixed: list[float] = []
        self._extras: list[tuple[int, int, Stage, float]] = []  # start, end, stage and first guess
        self.node_of = self._number_nodes()
        self.device_nodes: dict[Device, tuple[int, int]] = {}  # inlet and outlet
        flows = np.zeros(len(problem.links)) if static else plan.demand.flow_m3_s
        starts = self._add_branches(flows)
        self.guess = np.concatenate([flows[self.links], [extra[3] for extra in self._extras]])
        self._laws = [(len(self.links) + i, extra[2].law) for i, extra in enumerate(self._extras) if extra[2].law]
        self.circuit = self._assemble(starts)

    @property
    def unknown_flows(self) -> Bools:
        """Which links have a flow that is known only once the circuit is balanced."""
        return self.problem.looped

    def device_changes(self, node_heads_m: Floats) -> Iterator[tuple[int, float]]:
        """The link of each device that is a branch of its own ahead of that link, and the head that it adds."""
        return ((one.link, node_heads_m[far] - node_heads_m[near]) for one, (near, far) in self.device_nodes.items())

    def balance(self, near: Balance | None = None, more_draw: tuple[int, float] | None = None) -> Balance | None:
        """Solve the circuit, starting from the balance `near`, and with `more_draw` on top at one link's node."""
        circuit = self.circuit
        if more_draw:
            circuit = replace(circuit, draw_m3_s=circuit.draw_m3_s.copy())
            circuit.draw_m3_s[self.node_of[more_draw[0]]] += more_draw[1]
        return self._balance(circuit, near)

    def _balance(self, circuit: Circuit, near: Balance | None) -> Balance | None:
        return balance_circuit(circuit, near.flow_m3_s, near.mode) if near else balance_circuit(circuit, self.guess)

    def _number_nodes(self) -> Ints:
        """The circuit's node at the end of each link; -1 for links that are left out."""
        node_of = np.full(len(self.problem.tree.parent), -1)
        closes = {link: self.problem.links[link].closes for link in self.links.tolist()}
        for link in (link for link, other in closes.items() if other is None):
            node_of[link] = self._add_node()
        for link, other in closes.items():
            while other is not None and closes.get(other) is not None:
                other = closes[other]
            if other is not None:
                node_of[link] = node_of[other] if other in closes else self._add_node()
        return node_of

    def _add_node(self, fixed_head_m: float = np.nan) -> int:
        self._fixed.append(fixed_head_m)
        return len(self._fixed) - 1

    def _add_branches(self, flows: Floats) -> list[int]:
        """Add the devices of each link. Returns the node after them, where the link itself starts."""
        devices, starts = grouped(self.plan.devices, lambda device: device.link), []
        for link in self.links.tolist():
            if supply := self.problem.supplies.get(link):
                node = self._add_node(supply.head_m(static=self._static))
            else:
                node = int(self.node_of[self.problem.tree.parents[link]])
            starts.append(self._add_devices(link, devices.get(link, []), node, flows[link]))
        return starts

    def _add_devices(self, link: int, devices: list[Device], node: int, flow: float) -> int:
        for device in devices:
            inlet = node
            if device.fill_m3_s is not None:
                level_m = device.head_control(self.problem, None if self._static else flow).ceiling_m
                node = self._add_stages(self._add_node(level_m), [Stage()], flow)
            elif device.standby and not self._static and not self._is_called_on(device):
                node = self._add_stages(node, [Stage(shut=True)], flow)
            else:
                node = self._add_stages(node, device_stages(self.problem, device, static=self._static), flow)
            if device.adds_head and device.curve and device.setting_pa is not None:
                self._extras.append((inlet, node, Stage(), 0.0))  # a head above its setting passes it by
            self.device_nodes[device] = (inlet, node)
        return node

    def _is_called_on(self, standby: Device) -> bool:
        """Whether a way beside that of a standby pump is closed."""
        header = self.problem.locations.header
        return any(self.problem.looped[link] and header(link) == header(standby.link) for link in self._closed)

    def _add_stages(self, node: int, stages: list[Stage], flow: float, forward: bool = True) -> int:
        for stage in stages:
            before, node = node, self._add_node()
            self._extras.append((before, node, stage, flow) if forward else (node, before, stage, -flow))
        return node

    def _assemble(self, starts: list[int]) -> Circuit:
        stages, count = [extra[2] for extra in self._extras], len(self._fixed)
        ways = [(False, False) if link in self._closed else self._ways(link) for link in self.links.tolist()]
        forward, backward = np.array(ways + [(not stage.shut, not stage.one_way) for stage in stages], dtype=bool).T
        start = np.array(starts + [extra[0] for extra in self._extras], dtype=np.intp)
        end = np.array(self.node_of[self.links].tolist() + [extra[1] for extra in self._extras], dtype=np.intp)
        plain = [0] * len(starts)
        return Circuit(
            start=start,
            end=end,
            loss_m=self._loss_m,
            forward=forward,
            backward=backward,
            control=np.array(plain + [stage.control for stage in stages], dtype=np.intp),
            setting=np.array(plain + [stage.setting for stage in stages], dtype=float),
            fixed_head_m=np.array(self._fixed),
            draw_m3_s=np.bincount(end, self.guess, count) - np.bincount(start, self.guess, count).astype(float),
        )

    def _ways(self, index: int) -> tuple[bool, bool]:
        """Whether water may run along the link, and whether against it."""
        link = self.problem.links[index]
        if link.kind == "source":
            return True, False
        if link.element.is_closed:
            return False, False
        along = against = True
        if link.kind == "pipe" and link.element.is_one_way:
            along, against = link.forward, not link.forward
        return along, against and not link.has_check_valve

    def _loss_m(self, flow_m3_s: Floats) -> Floats:
        flow, loss = flow_m3_s[: len(self.links)], np.zeros(len(flow_m3_s))
        _, friction, fittings = self.losses.at(flow, links=self.links)
        loss[: len(flow)] = friction + fittings + self.losses.stated_m[self.links] * (flowing(flow) - np.sign(flow))
        for branch, law in self._laws:
            loss[branch] = law(float(flow_m3_s[branch]))
        return loss


class SiteGrid(Grid):
    """The whole of a site main, whose pumps and valves are links of their own and whose tanks can also fill."""

    problem: SiteMain

    @property
    def unknown_flows(self) -> Bools:
        return np.ones(len(self.problem.links), dtype=bool)

    def device_changes(self, node_heads_m: Floats) -> Iterator[tuple[int, float]]:
        return iter(())

    def _balance(self, circuit: Circuit, near: Balance | None) -> Balance | None:
        """A constant-power pump with nowhere to deliver has no finite head, and stops."""
        found = super()._balance(circuit, near)
        stalled = [at for at, least in self._least_flows.items() if found and abs(found.flow_m3_s[at]) < least]
        if not stalled:
            return found
        runs = ~np.isin(np.arange(len(self.guess)), stalled)
        circuit = replace(circuit, forward=circuit.forward & runs, backward=circuit.backward & runs)
        return super()._balance(circuit, found)

    def _add_branches(self, flows: Floats) -> list[int]:
        self._least_flows: dict[int, float] = {}  # by the branch of each constant-power pump
        starts, mains = super()._add_branches(flows), self.problem.mains
        for outlet in () if self._static else self.problem.outlets:
            if coefficient := mains.emitters.get(outlet.fixture.id):
                stage = emitter_stage(coefficient, mains)
                self._extras.append((self.node_of[outlet.link], self._add_node(outlet.elevation_m), stage, 0.0))
        return starts

    def _add_devices(self, link: int, devices: list[Device], node: int, flow: float) -> int:
        here, valves, curve = self.problem.links[link], self.problem.mains.valves, devices and devices[0].curve
        if here.kind in ("stub", "device") and here.element.id in valves:
            stage = valve_stage(self.problem, here.element, valves[here.element.id])
        elif curve:
            stage = pump_stage(curve)
            if here.element.is_constant_power and not self._static and not here.element.is_closed:
                self._least_flows[len(self.links) + len(self._extras)] = curve[0][0]
        else:
            return super()._add_devices(link, devices, node, flow)
        far = int(self.node_of[link])
        self.device_nodes |= dict.fromkeys(devices, (node, far) if here.forward else (far, node))
        return self._add_stages(node, [stage], flow, here.forward)

    def _ways(self, index: int) -> tuple[bool, bool]:
        links, mains = self.problem.links, self.problem.mains
        if links[index].kind == "source":
            return True, True
        along, against = super()._ways(index)
        near, far = (
            links[end].element.id if end is not None and links[end].kind == "source" else None
            for end in (links[index].parent, links[index].closes)
        )
        along &= near not in mains.empty_tanks and far not in mains.full_tanks
        return along, against and far not in mains.empty_tanks and near not in mains.full_tanks


def grid_of(
    problem: Problem, plan: Plan, losses: PipeLosses, *, also: Sequence[int] = (), static: bool = False,
    closed: Collection[int] = (),
) -> Grid:  # fmt: skip
    return {Building: Grid, SiteMain: SiteGrid}[type(problem)](problem, plan, losses, also, static, closed)
