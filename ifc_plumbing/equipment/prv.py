"""Pressure-reducing valves: their settings, sizes and cavitation."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import isfinite
from typing import NamedTuple

from ifc_plumbing.catalog.devices import inch_size, next_nominal
from ifc_plumbing.equipment.formulas.valves import MAX_REDUCTION, cavitation_index, prv_size, reduction_stages
from ifc_plumbing.equipment.proposals import gauge_setting, in_parallel, outlets_by, starts_zone, stated
from ifc_plumbing.equipment.zones import PrvTerms, Zone, Zoning
from ifc_plumbing.model.design import Building, Device, Floats, Plan, Problem, Resistance, RowFigures, Solution
from ifc_plumbing.model.findings import Flag, Notes, Phrase
from ifc_plumbing.model.rulebook import PRESSURE_IMBALANCE, PRV_CAVITATION
from ifc_plumbing.model.units import KPA, PSI

USUAL_LOSS_PA = 5 * PSI  # wide open; typical, and from no code
MARGIN_PA = 5 * PSI
MAX_IMBALANCE_PA = 10 * PSI


class Reduction(NamedTuple):
    """How far a valve reduces, from the static pressure at its inlet down to its setting."""

    inlet_pa: float
    ratio: float
    cavitation_index: float
    stages: int  # valves in series that would keep it from cavitating


@dataclass(frozen=True, eq=False, kw_only=True)
class Prv(Resistance):
    """A pressure-reducing valve. It loses `loss_pa` wide open, and passes no more than its setting."""

    kind, rank, reduces_pressure, one_way, sprung = "prv", 6, True, True, True
    setting_pa: float | None = None  # None: yet to be set
    reduction: Reduction | None = None

    def row_figures(self) -> RowFigures:
        if self.reduction is None:
            return RowFigures()
        inlet_pa, ratio, index, stages = self.reduction
        details = {"static_inlet_kpa": inlet_pa / KPA, "reduction_ratio": ratio, "cavitation_index": index}
        return RowFigures(details=details | {"cavitation_risk": stages > 1, "stages": stages})


def prv_terms(problem: Problem) -> PrvTerms:
    given = problem.settings.equipment.prv
    return PrvTerms(
        USUAL_LOSS_PA if given.loss_pa is None else given.loss_pa,
        MARGIN_PA if given.margin_pa is None else given.margin_pa,
        MAX_IMBALANCE_PA if given.max_imbalance_pa is None else given.max_imbalance_pa,
    )


def wide_open_loss(problem: Problem, notes: Notes) -> float:
    """What a valve loses of which the model says nothing. Unless the user gives it, it is noted as an assumption."""
    reason = Phrase("A PRV loses this when wide open. Its fall-off below the setting is not counted.")
    return stated(notes, "prv.loss", problem.settings.equipment.prv.loss_pa, USUAL_LOSS_PA, "pressure", reason)


def set_prvs(problem: Building, plan: Plan, loss_m: Floats, propose: bool) -> Plan:
    """The plan with a setting on each valve that has none and, with `propose`, with the valves that it lacks."""
    terms = prv_terms(problem)
    unset = {valve.link: valve for valve in plan.of_kind(Prv) if valve.setting_pa is None}
    zones = Zoning(problem, plan, loss_m, terms, propose).zones()
    for valves in in_parallel(problem, unset.values()):
        # The outlets beyond hang below just one of the valves of a station.
        leading = min((zones[valve.link] for valve in valves), key=lambda zone: zone.threshold_m)
        zones.update({valve.link: leading for valve in valves})
    reason = Phrase(
        "Without it, static pressure at its lowest outlet is above the limit of {limit:pressure}.",
        limit=problem.max_static_pa,
    )
    added = [Prv(link=link, loss_pa=terms.loss_pa, reason=reason) for link in zones if link not in unset]
    held = {one: replace(one, setting_pa=_setting(problem, one, zones[one.link])) for one in (*unset.values(), *added)}
    return plan.adding(added).swapping(held)


def _setting(problem: Problem, valve: Device, zone: Zone) -> float:
    exact = max(valve.pressure_at(problem, zone.head_m), 0.0)
    for setting in (
        valve.modelled.setting_pa,
        gauge_setting(problem, exact, up=False),
        gauge_setting(problem, exact, up=True),
    ):
        if setting is not None and zone.floor_m <= valve.head_at(problem, setting) <= zone.threshold_m:
            return setting
    return exact


def valve_size(problem: Problem, plan: Plan, device: Device, flow_m3_s: float) -> str | None:
    """The nominal size of a valve: by its flow, and no larger than its pipe."""
    owner = problem.bore_from[device.link]
    pipe = plan.sizes[owner] if owner >= 0 else None
    if not isfinite(flow_m3_s):
        return None
    return inch_size(min(prv_size(abs(flow_m3_s)), next_nominal(pipe.bore_class_m * 0.97) if pipe else 1.0))


def rate_prvs(problem: Building, plan: Plan, solution: Solution) -> Plan:
    """The plan with each valve's size, the outlets that it serves, and how steeply it reduces."""
    served, notes, rated = outlets_by(problem, plan, starts_zone), Notes(), {}
    for valve, (static_m, _) in zip(plan.devices, solution.device_static_heads_m, strict=True):
        if isinstance(valve, Prv) and valve.setting_pa is not None:
            size = valve.modelled.size_text or None
            rating = Phrase("Set to {setting:pressure}", setting=valve.setting_pa)
            if valve.element is None:
                size = valve_size(problem, plan, valve, float(solution.flow_m3_s[valve.link]))
                rating = Phrase("{size} PRV set to {setting:pressure}", size=size or "", setting=valve.setting_pa)
                _note_terms(problem, notes)
            reduction = _reduction(problem, valve.link, valve.pressure_at(problem, static_m), valve.setting_pa)
            rated[valve] = replace(valve.serving(problem, served[valve]), size=size, rating=rating, reduction=reduction)
    return plan.swapping(rated).noting(*notes, *_cavitation(problem, rated.values()), *_imbalance(problem, solution))


def _note_terms(problem: Problem, notes: Notes) -> None:
    """State the defaults that a proposed valve rests on, once it is certain to stay in the plan."""
    wide_open_loss(problem, notes)
    reason = Phrase("A proposed PRV keeps its lowest outlet this far under the static limit, where the highest allows.")
    stated(notes, "prv.margin", problem.settings.equipment.prv.margin_pa, MARGIN_PA, "pressure", reason)


def _reduction(problem: Problem, link: int, inlet_pa: float, setting_pa: float) -> Reduction | None:
    if not inlet_pa > setting_pa > 0:
        return None
    vapour_pa = (problem.hot if problem.warm[link] else problem.cold).vapour_pressure_pa
    index, stages = cavitation_index(inlet_pa, setting_pa, vapour_pa), reduction_stages(inlet_pa, setting_pa)
    return Reduction(inlet_pa, inlet_pa / setting_pa, index, stages)


def _cavitation(problem: Problem, valves: Iterable[Prv]) -> Iterator[Flag]:
    steep = [(valve.reduction.ratio, valve) for valve in valves if valve.reduction and valve.reduction.stages > 1]
    if not (worst_first := sorted(steep, key=lambda found: -found[0])):
        return
    ratio = worst_first[0][0]
    message = Phrase(
        "{count} {count:PRV|PRVs} may cavitate, reducing by more than {limit:g} to 1. {count:Its ratio|The worst} is "
        "{ratio:.1f} to 1.",
        ratio=ratio,
    )
    remedy = Phrase("Build each as a station of valves in series, or take valves with anti-cavitation trim.")
    elements = [valve.host(problem).id for _, valve in worst_first]
    yield PRV_CAVITATION.flag(elements, message, remedy, value=ratio, limit=MAX_REDUCTION)


def _imbalance(problem: Problem, solution: Solution) -> Iterator[Flag]:
    limit = prv_terms(problem).max_imbalance_pa
    outlets, heads = problem.outlets, solution.static_head_m
    gaps = [
        (float(abs(heads[outlets[one].link] - heads[outlets[other].link])) * problem.pa_per_m, outlets[one].fixture)
        for one, other in problem.locations.pairs
    ]
    wide = sorted((found for found in gaps if found[0] > limit), key=lambda found: (-round(found[0]), found[1].id))
    if wide:
        gap = wide[0][0]
        message = Phrase(
            'Hot and cold differ by {gap:pressure} at "{name}". They differ by more than {limit:pressure} at {count} '
            "{count:fixture|fixtures}.",
            gap=gap,
        )
        remedy = Phrase("Feed the heater from the same pressure zone as the cold water of its fixtures.")
        yield PRESSURE_IMBALANCE.flag([fixture for _, fixture in wide], message, remedy, value=gap, limit=limit)
