"""The hydropneumatic tank after a booster, which keeps its pumps from starting too often."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ifc_plumbing.equipment.booster import Booster
from ifc_plumbing.equipment.formulas import pumping, vessels
from ifc_plumbing.equipment.proposals import atmosphere, stated
from ifc_plumbing.equipment.pump_duty import dead_band
from ifc_plumbing.model.design import Building, Device, Plan, RowFigures
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.units import KPA, LITRE

_STOP_FLOW = 0.25  # of its duty: what a variable-speed pump delivers as it runs down to stop


class Drawdown(NamedTuple):
    flow_m3_s: float  # of the pump that fills the tank
    run_time_s: float
    precharge_pa: float


@dataclass(frozen=True, eq=False, kw_only=True)
class PressureTank(Device):
    """A hydropneumatic tank. It hangs on a tee, and leaves the heads as they are."""

    kind, rank = "hydropneumatic-tank", 5
    volume_m3: float | None = None
    drawdown: Drawdown | None = None  # of a proposed tank

    def row_figures(self) -> RowFigures:
        if self.drawdown is None:
            return RowFigures()
        flow_m3_s, run_time_s, precharge_pa = self.drawdown
        details = {"drawdown_l": flow_m3_s * run_time_s / LITRE, "precharge_kpa": precharge_pa / KPA}
        return RowFigures(flow_m3_s=flow_m3_s, volume_m3=self.volume_m3, details=details)


def lacking_pressure_tanks(problem: Building, plan: Plan, notes: Notes) -> Iterator[PressureTank]:
    """A tank after each proposed booster that holds a pressure for outlets. The boosters must have been rated."""
    given, band_pa = problem.settings.equipment.booster, dead_band(problem)
    for booster in plan.of_kind(Booster):
        station = booster.duty.station if booster.duty else None
        if booster.element or booster.setting_pa is None or not booster.serves or station is None:
            continue
        reason = Phrase("The least that a pump runs once started.")
        run_s = stated(notes, "booster.min_run_time", given.min_run_time_s, pumping.MIN_RUN_TIME_S, "time", reason)
        stop_flow = _STOP_FLOW * station.control.flow_m3_s / station.duty_pumps
        cut_in, cut_out = max(booster.setting_pa - band_pa, 0.0), booster.setting_pa + band_pa
        precharge = vessels.usual_precharge(cut_in)
        volume = stop_flow * run_s / vessels.drawdown_fraction(cut_in, cut_out, precharge, atmosphere(problem, notes))
        reason = Phrase(
            "It lets the booster run {time:time} at a quarter of one pump's duty before it stops.", time=run_s
        )
        rating = Phrase("{volume:volume}, precharged to {precharge:pressure}", volume=volume, precharge=precharge)
        drawdown = Drawdown(stop_flow, run_s, precharge)
        yield PressureTank(link=booster.link, volume_m3=volume, drawdown=drawdown, reason=reason, rating=rating)
