"""A water heater. It is only ever modelled, never proposed."""

from collections.abc import Iterator

from ifc_plumbing.model.design import Plan, Problem, Resistance, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.rulebook import HEATER_PRESSURE
from ifc_plumbing.model.units import PSI

RELIEF_PA = 150 * PSI  # at which its relief valve opens


class Heater(Resistance):
    kind, one_way = "heater", True
    usual_loss_pa = 2 * PSI


def overpressed_heaters(problem: Problem, plan: Plan, solution: Solution) -> Iterator[Flag]:
    limit = problem.settings.equipment.expansion_tank.max_pressure_pa or RELIEF_PA
    limit = max(limit, RELIEF_PA)  # a lower figure only asks for a larger expansion tank
    pressed = [
        (static_pa, heater.element)
        for heater in plan.of_kind(Heater)
        if heater.element
        and (static_pa := heater.pressure_at(problem, float(solution.static_head_m[heater.link]))) > limit - PSI
    ]
    if not pressed:
        return
    pressed.sort(key=lambda found: (-round(found[0]), found[1].id))
    got, worst = pressed[0]
    message = Phrase(
        'The heater "{name}" stands at {got:pressure}, and its relief valve is taken to open at {limit:pressure}.',
        name=worst.label,
        got=got,
        limit=limit,
    )
    remedy = Phrase(
        "Give each zone its own heater, or take one of a higher rating and enter that as "
        "equipment.expansion_tank.max_pressure."
    )
    ids = [heater.id for _, heater in pressed]
    yield HEATER_PRESSURE.flag(ids, message, remedy, value=got, limit=limit)
