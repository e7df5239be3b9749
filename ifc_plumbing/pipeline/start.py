"""A layout set out as a problem, with the plan that the model has and a stated default for all that it does not say."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import TypeVar, get_args

import numpy as np

from ifc_plumbing.catalog.site import site_rules
from ifc_plumbing.equipment.modelled import in_line_devices, site_devices
from ifc_plumbing.equipment.standby import stand_pumps_by
from ifc_plumbing.hydraulics.draws import fixture_row, note_draws
from ifc_plumbing.hydraulics.friction import HAZEN_WILLIAMS, HAZEN_WILLIAMS_EPANET
from ifc_plumbing.hydraulics.loads import added_up, branch_demand, steady_flows, with_design_flows
from ifc_plumbing.hydraulics.losses import gather_fittings
from ifc_plumbing.hydraulics.pipes import chosen_pipes
from ifc_plumbing.hydraulics.shape import bore_owners, branchings, looped_links
from ifc_plumbing.hydraulics.supplies import supplies
from ifc_plumbing.hydraulics.water import COLD_C, HOT_C, water_at
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Building, Plan, Problem, SiteMain, Tree, Water
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.rulebook import UNMATCHED_OVERRIDE
from ifc_plumbing.model.settings import FittingMethod, Friction, Settings
from ifc_plumbing.model.units import GRAVITY

FITTING_ALLOWANCE = 0.25

Kind = TypeVar("Kind", bound=Problem)


def start_building(layout: Layout, settings: Settings, code: Code) -> tuple[Building, Plan]:
    notes = Notes()
    ratings = {index: link.element.rating for index, link in enumerate(layout.links) if link.kind == "device"}
    building = partial(
        Building,
        friction=_chosen_friction(settings, notes) or _usual_friction(settings, code, notes),
        hazen_williams=HAZEN_WILLIAMS,
        fittings=_chosen_fittings(settings, notes) or _usual_fittings(notes),
        link_fittings=gather_fittings(layout, {link: one.k for link, one in ratings.items() if one and one.k}),
        max_static_pa=settings.limits.max_static_pa or code.max_static_pa,
    )
    cold = _water("cold", settings.hydraulics.cold_temperature_c, COLD_C, notes)
    problem, plan = _set_out(building, layout, settings, code, cold, notes)
    note_draws(layout.outlets, problem.rows, code, settings, notes)
    plan = stand_pumps_by(problem, plan.adding(in_line_devices(problem, notes)))
    return problem, (plan if problem.is_branched else with_design_flows(problem, plan, notes)).noting(*notes)


def start_site(layout: Layout, settings: Settings, code: Code) -> tuple[SiteMain, Plan]:
    """A site main takes its formula and its water from its file, and its limits from the site rules."""
    notes, mains, rules = Notes(), layout.network.mains, site_rules()
    assert mains is not None
    speed = settings.limits.cold_velocity_m_s or rules.normal_m_s
    limits = replace(settings.limits, cold_velocity_m_s=speed, fixture_velocity_m_s=None)
    settings = replace(settings, limits=limits, audit=replace(settings.audit, rule_set="site"))
    site = partial(
        SiteMain,
        mains=mains,
        friction=_chosen_friction(settings, notes) or mains.friction,
        hazen_williams=HAZEN_WILLIAMS_EPANET,
        fittings=_chosen_fittings(settings, notes) or "k",
        link_fittings=gather_fittings(layout, {}),
        max_static_pa=settings.limits.max_static_pa or rules.static_pa,
    )
    cold_c = settings.hydraulics.cold_temperature_c
    own = water_at(COLD_C)._replace(density_kg_m3=mains.density_kg_m3, viscosity_m2_s=mains.viscosity_m2_s)
    problem, plan = _set_out(site, layout, settings, code, own if cold_c is None else water_at(cold_c), notes)
    plan = plan.at_flows(added_up(problem, problem.outlet_flow_m3_s))
    return problem, plan.adding(site_devices(problem)).noting(*notes)


def _set_out(
    kind: Callable[..., Kind], layout: Layout, settings: Settings, code: Code, cold: Water, notes: Notes
) -> tuple[Kind, Plan]:
    """What buildings and site mains share: the problem of that `kind`, and a plan of its pipes with no device yet."""
    links, tree = layout.links, Tree(link.parent for link in layout.links)
    rows = tuple(fixture_row(outlet.fixture, code, settings) for outlet in layout.outlets)
    allowance, ways = settings.hydraulics.fitting_allowance, branchings(layout)
    has_hot = any(link.service == "hot" for link in links)
    hot = _water("hot", settings.hydraulics.hot_temperature_c, HOT_C, notes if has_hot else Notes())
    (materials, sizes), bore_from = chosen_pipes(layout, settings, hot.temperature_c, notes), bore_owners(layout, ways)
    for index in np.flatnonzero(bore_from == np.arange(len(links))).tolist():
        if links[index].kind != "pipe":  # fittings with no pipe before them are as large as the largest after them
            widest = max(tree.downstream(index), key=lambda link: size.inner_m if (size := sizes[link]) else 0.0)
            materials[index], sizes[index] = materials[widest], sizes[widest]
            bore_from[bore_from == index] = index if sizes[index] else -1
    problem = kind(
        layout=layout,
        tree=tree,
        settings=settings,
        code=code,
        fitting_allowance=FITTING_ALLOWANCE if allowance is None else allowance,
        cold=cold,
        hot=hot,
        supplies=MappingProxyType(supplies(layout, settings, cold.density_kg_m3 * GRAVITY, notes)),
        elevation_m=np.array([link.position[2] for link in links]),
        length_m=np.array([link.length_m for link in links]),
        warm=np.array([link.service != "cold" for link in links], dtype=bool),
        bore_from=bore_from,
        branchings=tuple(ways),
        looped=looped_links(layout),
        rows=rows,
        steady_m3_s=steady_flows(layout.outlets, rows),
        required_pa=np.array([row.min_pressure_pa for row in rows]),
    )
    demand, unsized = branch_demand(problem, {}, notes), (None,) * len(links)
    return problem, Plan(materials=tuple(materials), sizes=tuple(sizes), governed_by=unsized, demand=demand)


def _chosen_friction(settings: Settings, notes: Notes) -> Friction | None:
    if settings.hydraulics.age_years and settings.hydraulics.friction not in (None, "hazen-williams"):
        message = Phrase("hydraulics.age_years has no effect: only Hazen-Williams has coefficients by age.")
        notes.add(UNMATCHED_OVERRIDE.flag([], message))
    return settings.hydraulics.friction


def _usual_friction(settings: Settings, code: Code, notes: Notes) -> Friction:
    if settings.hydraulics.age_years:
        reason = Phrase("An age is given, and this is the formula whose coefficient is tabulated by age.")
        notes.assume("hydraulics.friction", "hazen-williams", reason)
        return "hazen-williams"
    formulas: tuple[Friction, ...] = get_args(Friction)
    usual: Friction = next((formula for formula in formulas if formula == code.friction), "darcy-weisbach")
    notes.assume("hydraulics.friction", usual, Phrase("The usual formula with {code}.", code=code.name))
    return usual


def _chosen_fittings(settings: Settings, notes: Notes) -> FittingMethod | None:
    given = settings.hydraulics
    if given.fittings == "percentage" and given.fitting_allowance is None:
        reason = Phrase("Added to each pipe's length for its fittings.")
        notes.assume("hydraulics.fitting_allowance", f"{FITTING_ALLOWANCE:.0%}", reason)
    return given.fittings or ("percentage" if given.fitting_allowance is not None else None)


def _usual_fittings(notes: Notes) -> FittingMethod:
    reason = Phrase("Each modelled fitting and valve loses as much as a tabulated length of its pipe.")
    notes.assume("hydraulics.fittings", "equivalent-length", reason)
    return "equivalent-length"


def _water(service: str, given_c: float | None, usual_c: float, notes: Notes) -> Water:
    reason = Phrase("Sets the water's density and viscosity.")
    return water_at(notes.stated(f"hydraulics.{service}_temperature", given_c, usual_c, "temperature", reason))
