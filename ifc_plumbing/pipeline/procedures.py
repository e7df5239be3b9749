"""Building or site main: the one place where it is decided, and the stages that each then goes through."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple

from ifc_plumbing import equipment, rules, topology
from ifc_plumbing.hydraulics.epanet_check import compare_with_epanet, is_comparable
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Building, Plan, SiteMain, Solution
from ifc_plumbing.model.findings import Assumed, Flag, Note, Notes, Phrase, Scope
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.pipeline.start import Kind, start_building, start_site
from ifc_plumbing.topology.mains import interpret_mains, lay_out_mains


class Procedure(NamedTuple, Generic[Kind]):
    scope: Scope
    interpret: Callable[[Model, Settings], Network]
    lay_out: Callable[[Network, Settings], Layout]
    start: Callable[[Layout, Settings, Code], tuple[Kind, Plan]]
    size: Callable[[Kind, Plan], tuple[Plan, Solution]]
    assess: Callable[[Kind, Plan], tuple[Plan, Solution]]
    check: Callable[..., Notes]
    check_model: Callable[[Layout, Settings, list[Flag]], list[Note]]


def procedure_for(model: Model) -> Procedure[Any]:
    if model.mains:
        site = start_site, _size_site, _assess_site, rules.check_site
        return Procedure(Scope.EPANET, interpret_mains, lay_out_mains, *site, lambda *_: [])
    building = start_building, _size_building, equipment.assess, rules.check
    return Procedure(Scope.BUILDING, topology.interpret, topology.lay_out, *building, rules.check_model)


def _size_building(problem: Building, plan: Plan) -> tuple[Plan, Solution]:
    if problem.settings.method is None:
        plan = plan.noting(Assumed("method", "uniform-friction", Phrase("No sizing method was chosen.")))
    return equipment.equip(problem, plan)


def _size_site(site: SiteMain, plan: Plan) -> tuple[Plan, Solution]:
    """Size for the demand at time zero, then for the peak of the file's patterns and for the scenarios."""
    from ifc_plumbing.scenarios.sizing import enlarge_for_demands
    from ifc_plumbing.sizing.looped import size_mains

    plan = enlarge_for_demands(site, size_mains(site, _assess_site(site, plan)[0] if is_comparable(site) else plan))
    return plan, solve(site, plan)


def _assess_site(site: SiteMain, plan: Plan) -> tuple[Plan, Solution]:
    solution = solve(site, plan)
    return plan.noting(*compare_with_epanet(site, solution)), solution
