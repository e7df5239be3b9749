"""Flows and heads of any plan."""

from ifc_plumbing.hydraulics.branches import solve_branches
from ifc_plumbing.model.design import Plan, Problem, Solution


def solve(problem: Problem, plan: Plan) -> Solution:
    """The same problem and plan always give the same solution, and neither is changed."""
    if problem.is_branched:
        return solve_branches(problem, plan)
    from ifc_plumbing.hydraulics.loops.solution import solve_loops

    return solve_loops(problem, plan)
