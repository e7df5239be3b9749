"""Expansion tanks, where heated water cannot go back the way that it came."""

from dataclasses import dataclass, replace
from math import isfinite, pi
from typing import NamedTuple

import numpy as np

from ifc_plumbing.equipment.formulas.vessels import expansion, expansion_tank_volume
from ifc_plumbing.equipment.heater import RELIEF_PA, Heater
from ifc_plumbing.equipment.proposals import atmosphere, stated
from ifc_plumbing.hydraulics.water import water_at
from ifc_plumbing.model.design import Building, Device, Floats, Plan, Problem, RowFigures, Solution
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.units import GALLON, KPA, LITRE, PSI

HEATER_VOLUME_M3 = 50 * GALLON
_LEAST_RISE_PA = 20 * PSI
_STORED_C = 60.0  # a heater stores water at least this hot, whatever it delivers


class Expansion(NamedTuple):
    """How much the heated water grows, and between which pressures the tank takes that up."""

    heated_m3: float
    stored_c: float
    growth_m3: float
    precharge_pa: float
    max_pressure_pa: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ExpansionTank(Device):
    """An expansion tank. It hangs on a tee, and leaves the heads as they are."""

    kind = "expansion-tank"
    volume_m3: float | None = None
    expansion: Expansion | None = None  # of a proposed tank

    def row_figures(self) -> RowFigures:
        if self.expansion is None:
            return RowFigures(volume_m3=self.volume_m3)
        held_m3, hot_c, growth_m3, precharge_pa, most_pa = self.expansion
        water = {"heated_volume_l": held_m3 / LITRE, "stored_temperature_c": hot_c, "expansion_l": growth_m3 / LITRE}
        pressures = {"precharge_kpa": precharge_pa / KPA, "max_pressure_kpa": most_pa / KPA}
        return RowFigures(volume_m3=self.volume_m3, details=water | pressures)


def pipe_volumes(problem: Problem, plan: Plan) -> Floats:
    bores = np.array([size.inner_m if size else np.nan for size in plan.sizes])
    return np.where(problem.length_m > 0, pi / 4 * bores**2 * problem.length_m, 0.0)


def lacking_expansion_tanks(problem: Building, plan: Plan, solution: Solution, notes: Notes) -> list[ExpansionTank]:
    """A tank on the cold feed of each storage heater whose closed part of the network has none."""
    heaters = [heater for heater in plan.of_kind(Heater) if heater.host(problem).subtype != "tankless"]
    if not heaters:
        return []
    section, closers = _closed_sections(problem, plan)
    cushions = [link for element, link in problem.layout.attachments if element.kind == "expansion-tank"]
    cushioned = {section[link] for link in cushions + [one.link for one in plan.of_kind(ExpansionTank)]}
    volumes_m3, tanks = np.nan_to_num(pipe_volumes(problem, plan)), []
    for heater in heaters:
        closed, element, held_m3 = section[heater.link], heater.host(problem), heater.modelled.volume_m3
        stores = (problem.settings.equipment.expansion_tank.heater_volume_m3 if held_m3 is None else held_m3) != 0
        if not stores or closed not in closers or closed in cushioned:
            continue
        link, water = _pipe_for(problem, heater, closed), _expansion(problem, solution, heater, volumes_m3, notes)
        _, _, growth_m3, precharge_pa, most_pa = water
        volume = expansion_tank_volume(growth_m3, precharge_pa, most_pa, atmosphere(problem, notes))
        reason = Phrase(
            '{closer} keeps the water that "{name}" heats from going back.', closer=closers[closed], name=element.label
        )
        rating = Phrase("{volume:volume}, precharged to {precharge:pressure}", volume=volume, precharge=precharge_pa)
        tank = ExpansionTank(link=link, volume_m3=volume, expansion=water, reason=reason, rating=rating)
        tanks.append(replace(tank, position=problem.locations.point_on(link, 0.3), serves=(element.id,)))
    return tanks


def _pipe_for(problem: Problem, heater: Device, closed: int) -> int:
    """The heater's feed; or its first hot pipe, where the feed may be on the wrong side of what closes the system."""
    feed = problem.locations.nearest_pipe(problem.tree.parents[heater.link])
    if feed > closed or (feed == closed and not problem.links[feed].has_check_valve):
        return feed
    pipes = (link for link in problem.tree.downstream(heater.link) if problem.links[link].kind == "pipe")
    return next((link for link in pipes if problem.locations.ways[link]), heater.link)


def _closed_sections(problem: Problem, plan: Plan) -> tuple[list[int], dict[int, Phrase]]:
    """Where water last passed a one-way device or left an open tank before each link, and those devices' names."""
    names = {
        "prv": Phrase("A PRV"),
        "backflow": Phrase("A backflow preventer"),
        "booster": Phrase("A booster's check valve"),
    }
    closers, tanks = {}, set()
    for index, link in enumerate(problem.links):
        if link.service == "cold" and link.has_check_valve:
            closers[index] = Phrase("A check valve")
    for device in plan.devices:
        if device.open_to_air:
            closers.pop(device.link, None)
            tanks.add(device.link)
        elif device.kind in names:
            closers[device.link] = names[device.kind]
    return problem.tree.last_passed({*closers, *tanks, *problem.supplies}), closers


def _expansion(problem: Problem, solution: Solution, heater: Heater, volumes_m3: Floats, notes: Notes) -> Expansion:
    given = problem.settings.equipment.expansion_tank
    reason = Phrase(
        "The model gives no volume for a heater. 0 marks heaters without a tank, which need no expansion tank."
    )
    known = heater.modelled.volume_m3 or given.heater_volume_m3
    heated = stated(notes, "expansion_tank.heater_volume", known, HEATER_VOLUME_M3, "volume", reason)
    heated += float(volumes_m3[heater.link : problem.tree.extent[heater.link]].sum())
    supply_pa = heater.pressure_at(problem, float(solution.static_head_m[heater.link]))
    supply_pa = max(supply_pa, 0.0) if isfinite(supply_pa) else 0.0
    reason = Phrase("Heated water may rise to this, the usual setting of a heater's relief valve.")
    most_pa = stated(notes, "expansion_tank.max_pressure", given.max_pressure_pa, RELIEF_PA, "pressure", reason)
    most_pa = most_pa if most_pa > supply_pa + PSI else supply_pa + _LEAST_RISE_PA
    stored = water_at(max(problem.hot.temperature_c, _STORED_C))
    growth = heated * max(expansion(problem.cold.density_kg_m3, stored.density_kg_m3), 0.0)
    return Expansion(heated, stored.temperature_c, growth, supply_pa, most_pa)
