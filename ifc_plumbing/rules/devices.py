"""Devices that the design needs and the model lacks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ifc_plumbing.equipment.arrestor import Arrestor
from ifc_plumbing.equipment.backflow import BackflowPreventer
from ifc_plumbing.equipment.expansion_tank import ExpansionTank
from ifc_plumbing.equipment.prv import Prv
from ifc_plumbing.equipment.system import lacking
from ifc_plumbing.model.design import Building, Device, Plan, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.rulebook import MISSING_ARRESTOR, MISSING_BACKFLOW, MISSING_EXPANSION_TANK, MISSING_PRV, Rule
from ifc_plumbing.rules.fault import clause_of, counted, elements_on, named


def missing_devices(problem: Building, plan: Plan, solution: Solution) -> Iterator[Flag]:
    needed = replace(plan, devices=tuple(lacking(problem, plan, solution)))
    if valves := needed.of_kind(Prv):  # it points at the pipes that take the valves; high-pressure has the outlets
        message = Phrase("{name} needs a pressure-reducing valve.", name=named(valves[0].host(problem)))
        ids, clause = elements_on(problem, (valve.link for valve in valves)), clause_of(problem, MISSING_PRV.subject)
        yield MISSING_PRV.flag(ids, *_words(message, valves), clause=clause)
    if arrestors := sorted(needed.of_kind(Arrestor), key=lambda one: not (one.surge and one.surge.exceeds_rating)):
        message = Phrase("{name} has no water hammer arrestor.", name=named(arrestors[0].host(problem)))
        yield _missing(MISSING_ARRESTOR, problem, message, arrestors)
    preventers = needed.of_kind(BackflowPreventer)
    for cause, group in grouped(preventers, lambda one: one.type.key if one.type else "").items():
        message = Phrase("{name} has no backflow preventer.", name=named(group[0].host(problem)))
        flag = replace(_missing(MISSING_BACKFLOW, problem, message, group), cause=cause)
        # A tap's vacuum breaker is often built in and seldom modelled, so its absence is only a note.
        yield replace(flag, severity="info") if cause == "avb" else flag
    if tanks := needed.of_kind(ExpansionTank):
        message = Phrase("{name} is in a closed system with no expansion tank.", name=named(tanks[0].host(problem)))
        yield _missing(MISSING_EXPANSION_TANK, problem, message, tanks)


def _missing(rule: Rule, problem: Building, message: Phrase, devices: Sequence[Device]) -> Flag:
    """The finding on these devices. It lists the pipes that take them, and then what they are for."""
    ids = [*(device.host(problem).id for device in devices), *(id_ for device in devices for id_ in device.serves)]
    return rule.flag(dict.fromkeys(ids), *_words(message, devices), clause=rule.clause_in(problem.code.clauses))


def _words(message: Phrase, devices: Sequence[Device]) -> tuple[Phrase, Phrase]:
    first = devices[0]
    if first.reason:
        message = Phrase("{message} {reason}", message=message, reason=first.reason)
    remedy = Phrase("Add one: {rating}. `size` places and rates them all.", rating=first.rating or "")
    return counted(message, len(devices)), remedy
