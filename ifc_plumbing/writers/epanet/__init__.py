"""A design as an EPANET input file."""

from dataclasses import replace
from functools import singledispatch
from pathlib import Path

from ifc_plumbing.model.design import Plan, Problem, SiteMain, Solution
from ifc_plumbing.model.settings import HydraulicSettings
from ifc_plumbing.writers.epanet.resized import resized_text
from ifc_plumbing.writers.epanet.snapshot import snapshot


@singledispatch
def write_inp(problem: Problem, plan: Plan, solution: Solution, target: Path) -> None:
    target.write_text(snapshot(problem, plan, solution).text(), encoding="utf-8")


@write_inp.register
def _write_site(site: SiteMain, plan: Plan, solution: Solution, target: Path) -> None:
    """An EPANET model keeps its own file, with the plan's sizes, unless the user changed more than its pipes."""
    settings = site.settings
    changed = settings.fixture or settings.device or settings.source or settings.supply_pressure_pa is not None
    changed = changed or settings.hydraulics != HydraulicSettings(age_years=settings.hydraulics.age_years)
    changed = changed or any(rule.length_m is not None for rule in settings.pipe)
    bare = replace(plan, devices=()), replace(solution, device_heads_m=[])  # its pumps and valves are links already
    target.write_text(snapshot(site, *bare).text() if changed else resized_text(site, plan), encoding="utf-8")
