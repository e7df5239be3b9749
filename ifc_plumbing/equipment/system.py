"""A building's pipes and devices: designed together, or judged as they are. docs/architecture.md explains the order."""

from functools import reduce
from operator import or_

import numpy as np

from ifc_plumbing.equipment.arrestor import lacking_arrestors
from ifc_plumbing.equipment.backflow import lacking_preventers, rate_preventers
from ifc_plumbing.equipment.booster import Booster, guard_suctions, rate_boosters, set_boosters
from ifc_plumbing.equipment.budget import link_losses, overpressed_outlets, reference_losses
from ifc_plumbing.equipment.circulation import circulate, size_returns
from ifc_plumbing.equipment.declines import PROPOSING, idle_declines, name_and_decline
from ifc_plumbing.equipment.expansion_tank import lacking_expansion_tanks
from ifc_plumbing.equipment.heater import overpressed_heaters
from ifc_plumbing.equipment.modelled import attached_devices
from ifc_plumbing.equipment.placed import placed_devices, unplaced
from ifc_plumbing.equipment.pressure_tank import lacking_pressure_tanks
from ifc_plumbing.equipment.pressures import meet_pressures, settings_taken, sized_and_solved, unset_devices
from ifc_plumbing.equipment.prv import Prv, rate_prvs, set_prvs
from ifc_plumbing.equipment.standby import weak_standbys
from ifc_plumbing.equipment.tank import add_tanks, rate_tanks, unfilled_tanks
from ifc_plumbing.hydraulics.loads import with_design_flows
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.design import Building, Device, Plan, Solution
from ifc_plumbing.model.findings import Flag, Notes, Scope
from ifc_plumbing.model.settings.equipment import EquipmentSettings


def equip(problem: Building, plan: Plan) -> tuple[Plan, Solution]:
    """Size the pipes with the model's devices and those that it lacks, and solve the result."""
    proposing = _proposing(problem.settings.equipment)
    plan, solution = meet_pressures(problem, _with_plant(problem, plan, proposing))
    plan, declined = name_and_decline(problem, plan)
    if declined:
        plan, solution = sized_and_solved(problem, with_design_flows(problem, plan, Notes()))
    plan = _rated(problem, size_returns(problem, plan), solution)
    plan, more = name_and_decline(problem, _with_accessories(problem, plan, solution, problem.settings.equipment))
    for device in declined:
        proposing &= ~PROPOSING.get(device.kind, Scope.ALWAYS)
    plan = plan.noting(proposing, *_shortfalls_made_up(plan, declined), *idle_declines(problem, plan, declined + more))
    return plan, solve(problem, plan)


def assess(problem: Building, plan: Plan) -> tuple[Plan, Solution]:
    """Solve the plan as modelled. A pump or PRV of which nothing is known gets the setting that suits its outlets."""
    plan = _with_plant(problem, plan, Scope.ALWAYS)
    solution = solve(problem, plan)
    if unset_devices(plan):
        loss_m = link_losses(solution)
        regulated = set_prvs(problem, set_boosters(problem, plan, loss_m, lambda: loss_m), loss_m, propose=False)
        plan, solution = regulated.noting(*settings_taken(plan, regulated)), solve(problem, regulated)
    plan = _with_accessories(problem, _rated(problem, plan, solution), solution, EquipmentSettings(propose=False))
    return plan, solve(problem, plan)


def lacking(problem: Building, plan: Plan, solution: Solution) -> list[Device]:
    """The PRVs, arrestors, backflow preventers and expansion tanks that a solved plan needs and does not have."""
    unstated = Notes()  # none of these devices is in the results, so neither are the defaults behind them
    found: list[Device] = [*lacking_preventers(problem, plan, unstated), *lacking_arrestors(problem, plan, solution)]
    found += lacking_expansion_tanks(problem, plan, solution, unstated)
    if overpressed_outlets(problem, solution):
        # Undersized pipes are a fault of their own, and must not multiply the valves.
        loss_m = np.minimum(link_losses(solution), reference_losses(problem, plan, unstated))
        trial = set_prvs(problem, plan, loss_m, propose=True)
        valves = rate_prvs(problem, trial, solve(problem, trial)).of_kind(Prv)
        found += [valve for valve in valves if not (valve.element or valve.id)]
    return found


def _proposing(given: EquipmentSettings) -> Scope:
    """What the project file lets a run propose."""
    wanted = {
        Scope.BOOSTERS: given.booster.propose,
        Scope.PRVS: given.prv.propose,
        Scope.PREVENTERS: given.backflow.propose,
        Scope.TANKS: given.storage.supply != "direct" or given.storage.roof_tank,
    }
    return reduce(or_, filter(wanted.get, wanted), Scope.EQUIPMENT) if given.propose else Scope.ALWAYS


def _with_plant(problem: Building, plan: Plan, proposing: Scope) -> Plan:
    """Add the devices that no pressure decides, and find what each tank and pump needs at its inlet."""
    notes = Notes()
    plan = plan.adding(placed_devices(problem, notes)) if proposing else plan.noting(*unplaced(problem))
    if Scope.PREVENTERS in proposing:
        plan = plan.adding(lacking_preventers(problem, plan, notes))
    if Scope.TANKS in proposing:
        plan = add_tanks(problem, plan, notes)
    return guard_suctions(problem, rate_tanks(problem, plan.noting(*notes)))


def _with_accessories(problem: Building, plan: Plan, solution: Solution, given: EquipmentSettings) -> Plan:
    """Add the devices that take no head at design flow, so that the pipes keep their sizes."""
    notes = Notes()
    plan = plan.adding(lacking_pressure_tanks(problem, plan, notes))
    plan = circulate(problem, plan, given.propose and given.circulation.propose)
    if given.propose and given.arrestor.propose:
        plan = plan.adding(lacking_arrestors(problem, plan, solution))
    if given.propose and given.expansion_tank.propose:
        plan = plan.adding(lacking_expansion_tanks(problem, plan, solution, notes))
    return plan.adding(attached_devices(problem)).noting(*notes)


def _rated(problem: Building, plan: Plan, solution: Solution) -> Plan:
    """Rate and check the devices that water passes through. Boosters come last, since that gives them their curves."""
    plan = rate_preventers(problem, rate_prvs(problem, plan, solution), solution)
    plan = plan.noting(*unfilled_tanks(problem, plan, solution), *overpressed_heaters(problem, plan, solution))
    return rate_boosters(problem, plan.noting(*weak_standbys(problem, plan, solution)), solution)


def _shortfalls_made_up(plan: Plan, declined: list[Device]) -> list[Flag]:
    """The findings that boosters were proposed for. One holds only if none of its boosters is declined."""
    turned_down = [device.shortfall for device in declined if isinstance(device, Booster)]
    raised = {id(pump.shortfall): pump.shortfall for pump in plan.of_kind(Booster) if pump.shortfall}
    return [flag for flag in raised.values() if flag not in turned_down]
