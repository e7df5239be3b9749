"""The ids of proposed devices, and the user's choice to go without some."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches

from ifc_plumbing.model.design import Building, Device, Plan
from ifc_plumbing.model.findings import Flag, Phrase, Scope
from ifc_plumbing.model.rulebook import UNMATCHED_OVERRIDE

# The scope that a run meets when it may propose a kind of device and none of that kind is declined.
PROPOSING = {
    "booster": Scope.BOOSTERS,
    "prv": Scope.PRVS,
    "backflow": Scope.PREVENTERS,
    "cistern": Scope.TANKS,
    "roof-tank": Scope.TANKS,
}


def name_and_decline(problem: Building, plan: Plan) -> tuple[Plan, list[Device]]:
    """The plan with an id on each new device and without those that the user declines, which are returned too."""
    repeats = Counter(f"{device.kind}-{device.host(problem).id}" for device in plan.devices if device.id)
    named = {}
    for device in plan.devices:
        if device.element is None and not device.id:
            name = f"{device.kind}-{device.host(problem).id}"
            repeats[name] += 1
            named[device] = replace(device, id=name if repeats[name] == 1 else f"{name}-{repeats[name]}")
    unwanted = {*problem.settings.equipment.decline, *problem.layout.network.declined}
    declined = [device for device in named.values() if device.id in unwanted]
    return plan.swapping(named).without(declined), declined


def idle_declines(problem: Building, plan: Plan, declined: list[Device]) -> Iterator[Flag]:
    ids = [device.id for device in plan.devices if device.id]
    for idle in sorted(set(problem.settings.equipment.decline) - {device.id for device in declined}):
        near = get_close_matches(idle, ids, 1, 0.9)
        message = Phrase('equipment.decline names "{id}", and no such device is proposed.', id=idle)
        yield UNMATCHED_OVERRIDE.flag([], message, Phrase('Did you mean "{id}"?', id=near[0]) if near else None)
