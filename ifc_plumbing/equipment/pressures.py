"""Bringing every outlet between its least pressure and the static limit, with pipes, boosters and valves together."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ifc_plumbing.equipment import booster, budget
from ifc_plumbing.equipment.booster import LEAST_FRICTION, Booster, Shortfall
from ifc_plumbing.equipment.budget import link_losses, overpressed_outlets, starved_inlets, starved_outlets
from ifc_plumbing.equipment.proposals import governors, starts_zone
from ifc_plumbing.equipment.prv import Prv, prv_terms, set_prvs
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.design import Building, Device, Floats, Plan, Problem, Solution
from ifc_plumbing.model.findings import Assumed, Note, Notes, Phrase, shown_as
from ifc_plumbing.model.rulebook import SETTING_CHANGED
from ifc_plumbing.sizing import best_case, size_pipes

_ATTEMPTS = 3

Shortfalls = dict[int, Shortfall]  # by the link of the source, tank or pump that falls short


def sized_and_solved(problem: Building, plan: Plan) -> tuple[Plan, Solution]:
    plan = size_pipes(problem, plan)
    return plan, solve(problem, plan)


def meet_pressures(problem: Building, plan: Plan) -> tuple[Plan, Solution]:
    """Size the pipes alone first, so that a device is set or proposed only for what that leaves wrong."""
    propose, notes = problem.settings.equipment.propose, Notes()
    plan, solution = sized_and_solved(problem, plan)
    if not unset_devices(plan) and not (propose and _breaks_limits(problem, plan, solution)):
        return plan, solution
    usual_m = budget.reference_losses(problem, plan, notes)
    wrong, beyond_help = _wrong_settings(problem, plan, solution, usual_m) if propose else ([], set())
    plan = plan.noting(*notes)
    if wrong:  # turning a screw costs less than a new device
        plan, solution = sized_and_solved(problem, plan.swapping({one: replace(one, setting_pa=None) for one in wrong}))
    least_m = np.where(problem.looped, link_losses(solution), np.minimum(link_losses(solution), usual_m))
    shortfalls = _shortfalls(problem, plan, solution, beyond_help)
    if not shortfalls and not unset_devices(plan) and (single := _as_one_zone(problem, plan, least_m)):
        return single
    regulated, solution = _regulated(problem, plan, shortfalls, beyond_help, usual_m, least_m)
    return regulated.noting(*settings_taken(plan, regulated)), solution


def unset_devices(plan: Plan) -> list[Device]:
    pumps = [pump for pump in plan.of_kind(Booster) if pump.is_unset]
    return [*pumps, *(valve for valve in plan.of_kind(Prv) if valve.setting_pa is None)]


def _as_one_zone(problem: Building, plan: Plan, loss_m: Floats) -> tuple[Plan, Solution] | None:
    """A low building gets one valve at each entry and larger pipes, not valves all along its main."""
    given, limits = problem.settings.equipment, problem.settings.limits
    is_low = problem.required_head_m.max(initial=-np.inf) < problem.max_head_m.min(initial=np.inf)
    if not is_low or not given.prv.propose or given.friction_rate_pa_m or limits.friction_rate_pa_m:
        return None
    for share in (1.0, LEAST_FRICTION):
        trial = set_prvs(problem, plan, loss_m * share, propose=True)
        if 0 < len(trial.devices) - len(plan.devices) <= len(problem.supplies):
            trial, solution = sized_and_solved(problem, trial)
            if not _breaks_limits(problem, trial, solution):
                return trial, solution
    return None


def _regulated(
    problem: Building, plan: Plan, shortfalls: Shortfalls, beyond_help: set[int], usual_m: Floats, least_m: Floats
) -> tuple[Plan, Solution]:
    """A valve loses pressure too, which can be just what a low supply lacks: then try again, allowing for it."""
    valve_m = prv_terms(problem).loss_pa / problem.pa_per_m
    for valves_allowed in range(_ATTEMPTS):
        boosted = booster.add_boosters(problem, plan, shortfalls, usual_m, valves_allowed * valve_m)
        trial, solution = sized_and_solved(problem, _with_settings(problem, boosted, usual_m, least_m))
        pumped = {pump.link for pump in boosted.of_kind(Booster) if pump.shortfall or pump.stage > 1}
        still = _shortfalls(problem, trial, solution, beyond_help)
        if len(trial.of_kind(Prv)) == len(plan.of_kind(Prv)) or still.keys() <= pumped:
            break
        for top in still.keys() - pumped:
            known = shortfalls.get(top, still[top])
            shortfalls = shortfalls | {top: replace(known, outlets=known.outlets | still[top].outlets)}
        plan = replace(plan, sizes=trial.sizes, demand=trial.demand)  # the next trial starts from these pipes
    return trial, solution


def _breaks_limits(problem: Problem, plan: Plan, solution: Solution) -> bool:
    starved = starved_outlets(problem, solution) or starved_inlets(problem, plan, solution)
    return bool(starved or overpressed_outlets(problem, solution))


def _shortfalls(problem: Building, plan: Plan, solution: Solution, beyond_help: set[int]) -> Shortfalls:
    wanted = problem.settings.equipment.propose and problem.settings.equipment.booster.propose
    return booster.find_shortfalls(problem, plan, solution, beyond_help) if wanted else {}


def _with_settings(problem: Building, plan: Plan, usual_m: Floats, least_m: Floats) -> Plan:
    """Set the boosters, then the valves. Only pipes before a booster may stay as large as sizing made them."""
    given, loss_m = problem.settings.equipment, least_m.copy()
    for beyond in (problem.tree.downstream(pump.link) for pump in plan.of_kind(Booster) if pump.is_unset):
        loss_m[beyond] = usual_m[beyond]
    pumped = booster.set_boosters(problem, plan, loss_m, lambda: link_losses(best_case(problem, plan)))
    pumped = booster.without_idle_stages(problem, pumped, loss_m)
    return set_prvs(problem, pumped, loss_m, given.propose and given.prv.propose)


def _wrong_settings(
    problem: Building, plan: Plan, solution: Solution, usual_m: Floats
) -> tuple[list[Booster | Prv], set[int]]:
    """The modelled settings that break a limit and may be changed, and the outlets that a user's setting starves."""
    last, wanted_m = governors(problem, plan, starts_zone), budget.heads_needed(problem, plan, usual_m).after_device
    wrong: list[Booster | Prv] = []
    beyond_help = set()
    for index in starved_outlets(problem, solution):
        device = last[problem.outlets[index].link]
        if not isinstance(device, Booster | Prv) or (device.adds_head and device.curve):
            continue
        if wanted_m[device] > device.head_at(problem, device.setting_pa):
            wrong.append(device)
            beyond_help |= {index} if _is_users(problem, device) else set()
    for index in overpressed_outlets(problem, solution):
        if isinstance(device := last[problem.outlets[index].link], Prv) and device.setting_pa is not None:
            wrong.append(device)
    return [device for device in dict.fromkeys(wrong) if not _is_users(problem, device)], beyond_help


def _is_users(problem: Problem, device: Device) -> bool:
    """Whether its setting is the user's own, from the project file."""
    given = (one for one in problem.settings.device if one.setting_pa is not None)
    return device.element is None or any(one.matches(device.element) for one in given)


def settings_taken(before: Plan, after: Plan) -> Iterator[Note]:
    """Which of the model's own devices had their setting worked out between two plans, and which had it changed."""
    unset, assumed = {device.element.id for device in unset_devices(before) if device.element}, []
    for device in after.devices:
        if device.element is None or device.element.id not in unset or device.setting_pa is None:
            continue
        if (modelled := device.modelled.setting_pa) is None:
            assumed.append((device.element, device.setting_pa))
        elif modelled != device.setting_pa:
            message = Phrase(
                '"{name}" is set to {modelled:pressure} in the model, which breaks a pressure limit.', modelled=modelled
            )
            remedy = Phrase(
                "Set it to {setting:pressure}: the pressures are those with it so.", setting=device.setting_pa
            )
            yield SETTING_CHANGED.flag([device.element], message, remedy)
    if len(assumed) > 3:
        reason = Phrase(
            "{count} PRVs and pumps have no setting in the model. Each is set to suit its outlets.",
            count=len(assumed),
        )
        yield Assumed("device.setting", Phrase("as listed with the devices"), reason)
        return
    for element, setting in assumed:
        reason = Phrase(
            'The model gives no setting or curve for "{name}". This one suits its outlets.', name=element.label
        )
        yield Assumed(f"device.{element.id}.setting", shown_as(setting, "pressure"), reason)
