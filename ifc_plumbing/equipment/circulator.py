"""The pump on a hot-water return."""

from dataclasses import dataclass, replace

import numpy as np

from ifc_plumbing.model.design import Building, Floats, Plan, Resistance, RowFigures
from ifc_plumbing.model.findings import Phrase


@dataclass(frozen=True, eq=False, kw_only=True)
class Circulator(Resistance):
    """A circulator. It adds nothing to the design flow's heads, since water circulates while nothing is drawn."""

    kind = "circulator"
    flow_m3_s: float | None = None  # None: nothing circulates through it
    head_m: float | None = None
    heat_loss_w: float = 0.0

    def row_figures(self) -> RowFigures:
        details = {} if self.flow_m3_s is None else {"heat_loss_w": self.heat_loss_w}
        return RowFigures(flow_m3_s=self.flow_m3_s, head_m=self.head_m, details=details)


def with_circulator(
    problem: Building, plan: Plan, way: list[int], flows: Floats, head_m: float, flow_per_watt: float, propose: bool
) -> Plan:
    """Rate the circulators on these return links. With `propose`, one is added near the heater if there is none."""

    def rated(pump: Circulator) -> Circulator:
        flow = float(flows[pump.link])
        watts = flow / flow_per_watt
        rating = Phrase("{flow:flow} at {head:length}", flow=flow, head=head_m)
        reason = Phrase("It makes good the {heat:heat} that the circulated pipes lose.", heat=watts)
        return replace(pump, flow_m3_s=flow, head_m=head_m, heat_loss_w=watts, rating=rating, reason=reason)

    if fitted := [pump for pump in plan.of_kind(Circulator) if pump.element and pump.link in way]:
        return plan.swapping({pump: rated(pump) for pump in fitted})
    pipes = [link for link in way if problem.links[link].kind == "pipe" and np.isclose(flows[link], flows[way[-1]])]
    return plan.adding([rated(Circulator(link=problem.locations.roomy(pipes[::-1])))] if pipes and propose else [])
