"""What sets the head at each node, and why an outlet is short of it."""

from typing import Literal, NamedTuple

import numpy as np

from ifc_plumbing.equipment.budget import SLACK_PA, link_losses
from ifc_plumbing.hydraulics.branches import carry_heads, outlet_pressures
from ifc_plumbing.model.design import Bools, Floats, Plan, Problem, Solution
from ifc_plumbing.sizing import best_case

_HELD_M = 1e-3


class Feed(NamedTuple):
    """The last thing on the way to a node that sets its head."""

    kind: Literal["main", "tank", "booster", "prv"]
    head_m: float
    elevation_m: float  # at which its pressure is given


class BestPressures(NamedTuple):
    """What each outlet would get with the largest sensible pipes, and if locked pipes lost nothing either."""

    enlarged_pa: Floats
    unlocked_pa: Floats

    def obstacle(self, outlet: int, required_pa: float) -> Literal["pipes", "locks", "head"]:
        if self.enlarged_pa[outlet] >= required_pa - SLACK_PA:
            return "pipes"
        return "locks" if self.unlocked_pa[outlet] >= required_pa else "head"


def feeds(problem: Problem, plan: Plan, solution: Solution, *, static: bool = False) -> list[Feed]:
    """What sets the head at each link's node. A PRV that stands wide open sets nothing."""
    sources = problem.supplies.items()
    own = {link: Feed(one.kind, one.head_m(static=static), float(problem.elevation_m[link])) for link, one in sources}
    heads = solution.device_static_heads_m if static else solution.device_heads_m
    for device, (inlet_m, outlet_m) in zip(plan.devices, heads, strict=True):
        elevation_m = problem.elevation_before(device.link)
        if device.open_to_air:
            own[device.link] = Feed("tank", outlet_m, elevation_m)
        elif device.adds_head and outlet_m > inlet_m:
            own[device.link] = Feed("booster", outlet_m, elevation_m)
        elif device.reduces_pressure and outlet_m >= device.head_at(problem, device.setting_pa or None) - _HELD_M:
            own[device.link] = Feed("prv", outlet_m, elevation_m)
    return [own[link] for link in problem.tree.last_passed(own)]


def best_pressures(problem: Problem, plan: Plan, solution: Solution) -> BestPressures:
    best = best_case(problem, plan)
    enlarged_pa = np.fmax(best.residual_pa, solution.residual_pa)
    locked = locked_links(problem)
    if not locked.any():
        return BestPressures(enlarged_pa, enlarged_pa)
    heads = carry_heads(problem, plan, link_losses(best) * ~locked, best.flow_m3_s)
    return BestPressures(enlarged_pa, outlet_pressures(problem, heads.head_m))


def locked_links(problem: Problem) -> Bools:
    """Locked pipes, and the fittings that take their size from one."""
    own = np.array([bool(link.element.pipe and link.element.pipe.locked) for link in problem.links])
    return np.asarray(own[problem.bore_from] & (problem.bore_from >= 0))
