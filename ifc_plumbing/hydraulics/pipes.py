"""Which material each pipe is taken in, and how fast water may run in it."""

import math
from functools import cache

from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.model.code import Code
from ifc_plumbing.model.design import Plan, Problem
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.units import FOOT

RETURN_VELOCITY_M_S = 2 * FOOT
_METALS = ("copper", "steel", "stainless", "iron")


def chosen_pipes(
    layout: Layout, settings: Settings, hot_c: float, notes: Notes
) -> tuple[list[Material | None], list[PipeSize | None]]:
    """Each link's material, as modelled or as the user chose it, and its size nearest to the modelled one."""
    pipes = [link.element.pipe if link.kind == "pipe" else None for link in layout.links]
    materials = [pipe.material if pipe else None for pipe in pipes]
    sizes = [pipe.locked_size or pipe.size if pipe else None for pipe in pipes]
    keys = settings.cold_material or settings.material, _hot_key(layout, settings, hot_c, notes)
    cold, hot = (key and load_material(key) for key in keys)
    own, nearest = [rule for rule in settings.pipe if rule.material], cache(_nearest_size)
    for index, link in enumerate(layout.links if cold or hot else ()):
        material, pipe, size = cold if link.service == "cold" else hot, pipes[index], sizes[index]
        if not pipe or not material or material is pipe.material or any(rule.matches(link.element) for rule in own):
            continue
        if pipe.locked and not pipe.locked_size:
            reason = Phrase("A pipe that is locked without a size keeps its material too.")
            notes.assume("lock.material", Phrase("as modelled"), reason)
        else:
            materials[index], sizes[index] = material, size and nearest(material, size)
    return materials, sizes


def velocity_limit(problem: Problem, plan: Plan, link: int, size: PipeSize) -> float:
    """The user's limit, else the code's, else the material's. Hot water erodes, so there the material's holds too."""
    limits, service = problem.settings.limits, problem.links[link].service
    if service == "return":
        return limits.return_velocity_m_s or RETURN_VELOCITY_M_S
    material = plan.materials[problem.bore_from[link]]
    assert material is not None
    limit = limits.cold_velocity_m_s if service == "cold" else limits.hot_velocity_m_s
    if limit is None:
        coded = _code_velocity(problem.code, material, size)
        if service == "cold":
            limit = coded or material.cold_velocity_m_s
        else:
            limit = min(coded or material.hot_velocity_m_s, material.hot_velocity_m_s)
    if limits.fixture_velocity_m_s and plan.demand.outlets[link] == 1:
        return min(limit, limits.fixture_velocity_m_s)
    return limit


def capacity(problem: Problem, plan: Plan, link: int, size: PipeSize) -> float:
    """The greatest flow that a link carries in that size within its velocity limit."""
    return velocity_limit(problem, plan, link, size) * math.pi / 4 * size.inner_m**2


def _code_velocity(code: Code, material: Material, size: PipeSize) -> float | None:
    if code.max_plastic_velocity_m_s and material.family not in _METALS:
        return code.max_plastic_velocity_m_s
    for up_to, speed in code.max_velocity:
        if size.bore_class_m <= up_to * 1.03:
            return speed
    return None


def _hot_key(layout: Layout, settings: Settings, hot_c: float, notes: Notes) -> str | None:
    if settings.hot_material or not settings.material:
        return settings.hot_material
    material = load_material(settings.material)
    if material.max_temperature_c >= hot_c:
        return settings.material
    if any(link.service != "cold" for link in layout.links):
        reason = Phrase("{material:word} cannot carry hot water.", material=material.name)
        notes.assume("hot_material", Phrase("as modelled"), reason)
    return None


def _nearest_size(material: Material, size: PipeSize) -> PipeSize:
    return min(
        material.sizes, key=lambda each: (abs(each.bore_class_m - size.bore_class_m), abs(each.outer_m - size.outer_m))
    )
