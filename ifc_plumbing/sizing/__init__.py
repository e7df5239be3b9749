"""Choosing pipe sizes: one file a method.

Every method starts from the least sizes that the limits allow, raises them in its own way, and is then repaired
until every outlet that can pass does.
"""

from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.design import Building, Plan, Problem, Solution
from ifc_plumbing.sizing.code_table import size_by_table
from ifc_plumbing.sizing.enlarge import repair
from ifc_plumbing.sizing.least_cost import size_by_cost
from ifc_plumbing.sizing.needs import largest_sizes
from ifc_plumbing.sizing.runs import find_runs
from ifc_plumbing.sizing.uniform_friction import size_by_friction
from ifc_plumbing.sizing.velocity import size_by_velocity


def size_pipes(problem: Building, plan: Plan) -> Plan:
    """The plan with its pipes sized for its devices. The notes of an earlier sizing do not carry over."""
    if problem.is_branched:
        return _size_branches(problem, plan)
    from ifc_plumbing.sizing.looped import size_rings

    return size_rings(problem, plan, _size_branches)


def _size_branches(problem: Problem, plan: Plan) -> Plan:
    """Size each link for its present design flow."""
    runs = find_runs(problem, plan)
    size_by_velocity(runs)
    match problem.settings.method or "uniform-friction":
        case "uniform-friction":
            runs.friction_rate_pa_m = size_by_friction(runs)
        case "code-table":
            size_by_table(runs)
        case "least-cost":
            size_by_cost(runs)
    repair(runs)
    return runs.sized_plan()


def best_case(problem: Problem, plan: Plan) -> Solution:
    """The pressures with the largest sizes that sizing would choose. An outlet that fails here needs more head."""
    runs = find_runs(problem, plan)
    size_by_velocity(runs)
    for run, index in zip(runs.all, largest_sizes(runs), strict=True):
        run.chosen = index
    return solve(problem, runs.sized_plan())
