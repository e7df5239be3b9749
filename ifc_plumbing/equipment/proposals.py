"""What the steps that propose and rate devices share."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from math import ceil, floor
from operator import attrgetter

from ifc_plumbing.equipment.formulas.pumping import atmosphere_at
from ifc_plumbing.model.design import Device, Kind, Plan, Problem
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.units import KPA, PSI

sets_head: Callable[[Device], bool] = attrgetter("sets_head")
starts_zone: Callable[[Device], bool] = attrgetter("starts_zone")


def governors(problem: Problem, plan: Plan, governs: Callable[[Device], bool]) -> list[Device | None]:
    """The last device for which `governs` holds that water passes on its way to each link's node."""
    last = {device.link: device for device in plan.devices if governs(device)}
    return [*map(last.get, problem.tree.last_passed(last))]


def outlets_by(problem: Problem, plan: Plan, governs: Callable[[Device], bool]) -> dict[Device | None, list[int]]:
    """The outlets of each device for which `governs` holds: those with no other such device after it."""
    last, served = governors(problem, plan, governs), defaultdict(list)
    for index, outlet in enumerate(problem.outlets):
        served[last[outlet.link]].append(index)
    return served


def in_parallel(problem: Problem, devices: Iterable[Kind]) -> Iterable[list[Kind]]:
    """The devices in groups: those on one loop together, as duty and standby are, and each other one alone."""
    return grouped(
        devices, lambda one: problem.locations.header(one.link) if problem.looped[one.link] else one
    ).values()


def stated(notes: Notes, key: str, given: float | None, default: float, dimension: str, reason: Phrase) -> float:
    """The user's value for `equipment.<key>`, or else the default, which is noted as an assumption."""
    return notes.stated(f"equipment.{key}", given, default, dimension, reason)


def gauge_setting(problem: Problem, pressure_pa: float, *, up: bool) -> float:
    """A setting that can be read off a gauge: whole psi where the static limit is in psi, else steps of 5 kPa."""
    step = PSI if round(problem.max_static_pa / PSI, 3).is_integer() else 5 * KPA
    steps = round(pressure_pa / step, 9)
    return step * (ceil(steps) if up else floor(steps))


def atmosphere(problem: Problem, notes: Notes) -> float:
    reason = Phrase("Sets the air pressure on pump suctions and air-cushioned tanks.")
    return atmosphere_at(stated(notes, "altitude", problem.settings.equipment.altitude_m, 0.0, "length", reason))
