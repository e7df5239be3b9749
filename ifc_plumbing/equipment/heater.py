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
    given = problem.settings.equipment.expansion_tank.max_pressure_pa
    limit = max(given or 0.0, RELIEF_PA)  # a lower figure only asks for a larger expansion tank
    static_pa = {one: one.pressure_at(problem, float(solution.static_head_m[one.link])) for one in plan.of_kind(Heater)}
    if pressed := [heater for heater, pa in static_pa.items() if pa > limit - PSI]:
        pressed.sort(key=lambda heater: (-round(static_pa[heater]), heater.host(problem).id))
        message = Phrase(
            'The heater "{name}" stands at {got:pressure}, and its relief valve is taken to open at {limit:pressure}.'
        )
        remedy = Phrase(
            "Give each zone its own heater, or take one of a higher rating and enter that as "
            "equipment.expansion_tank.max_pressure."
        )
        heaters = (heater.host(problem) for heater in pressed)
        yield HEATER_PRESSURE.flag(heaters, message, remedy, value=static_pa[pressed[0]], limit=limit)
