"""The valve that gives one of several hot-water circuits its share of the circulation."""

from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from ifc_plumbing.equipment.formulas.valves import flow_coefficient
from ifc_plumbing.model.design import Building, Circuit, Device, Floats, Plan, RowFigures
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.units import KPA


@dataclass(frozen=True, eq=False, kw_only=True)
class BalancingValve(Device):
    """A balancing valve. It throttles only the circulation, and leaves the design flow's heads as they are."""

    kind = "balancing-valve"
    flow_m3_s: float
    throttle_pa: float

    def row_figures(self) -> RowFigures:
        kv = flow_coefficient(self.flow_m3_s, self.throttle_pa)
        return RowFigures(flow_m3_s=self.flow_m3_s, details={"throttle_kpa": self.throttle_pa / KPA, "kv_m3_h": kv})


def balancing_valve(
    problem: Building, plan: Plan, circuit: Circuit, flows: Floats, loss_pa: float
) -> BalancingValve | None:
    """The valve on the stretch of return that carries this circuit alone: the modelled one, or a new one."""
    flow, way = float(flows[circuit.first]), problem.locations.circuits.way_home(circuit)
    own = list(takewhile(lambda link: np.isclose(flows[link], flow, atol=0), way))
    fitted = [(link, one.element) for link in own for one in problem.links[link].passages if one.kind == "balancing"]
    pipes = [link for link in own if problem.links[link].kind == "pipe"]
    if not (fitted or pipes):
        return None
    link, element = fitted[0] if fitted else (problem.locations.roomy(pipes[::-1]), None)
    size, kv = plan.sizes[link], flow_coefficient(flow, loss_pa)
    reason = Phrase("It gives this circuit its share of the circulation.")
    rating = Phrase("{flow:flow} at {loss:pressure} (Kv {kv:.2f})", flow=flow, loss=loss_pa, kv=kv)
    valve = BalancingValve(link=link, element=element, flow_m3_s=flow, throttle_pa=loss_pa)
    return replace(valve, size=size.nominal if size else None, reason=reason, rating=rating)
