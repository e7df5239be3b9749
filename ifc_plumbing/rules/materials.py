"""Pipes that cannot bear the water's temperature or its pressure."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ifc_plumbing.catalog.materials import pressure_rating_pa
from ifc_plumbing.equipment.budget import SLACK_PA
from ifc_plumbing.model.design import Plan, Problem, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.pipework import Material
from ifc_plumbing.model.rulebook import MATERIAL_PRESSURE, MATERIAL_TEMPERATURE
from ifc_plumbing.rules.fault import elements_on, for_worst, worst_first


def _pipes(problem: Problem, plan: Plan) -> dict[int, tuple[Material, float]]:
    """The material of each pipe, and the temperature of its water."""
    return {
        index: (material, (problem.cold if link.service == "cold" else problem.hot).temperature_c)
        for index, (link, material) in enumerate(zip(problem.links, plan.materials, strict=True))
        if link.kind == "pipe" and material
    }


def material_temperature(problem: Problem, plan: Plan) -> Iterator[Flag]:
    pipes = _pipes(problem, plan)
    hot = [link for link, (material, celsius) in pipes.items() if celsius > material.max_temperature_c]
    for cause, group in grouped(hot, lambda link: pipes[link][0].key).items():
        elements, (material, got) = elements_on(problem, group), pipes[group[0]]
        limit = material.max_temperature_c
        message = Phrase(
            "{name} is {material:word}, which is good for {limit:temperature}, and carries water at {got:temperature}.",
            material=material.name,
        )
        remedy = Phrase("Take copper, CPVC, PEX or PP-R: in the model, or with hot_material in the project file.")
        yield for_worst(
            MATERIAL_TEMPERATURE, elements, message, remedy, clause=material.name, value=got, limit=limit, cause=cause
        )


def material_pressure(problem: Problem, plan: Plan, solution: Solution) -> Iterator[Flag]:
    """Static pressure at the lower end of each pipe, against its rating at the water's temperature."""
    pipes, rating_of = _pipes(problem, plan), cache(pressure_rating_pa)
    ratings = np.full(len(plan.sizes), np.nan)
    for link, (material, celsius) in pipes.items():
        if (size := plan.sizes[link]) and celsius <= material.max_temperature_c:
            ratings[link] = rating_of(material, size, celsius) or np.nan
    lowest_m = np.minimum(problem.elevation_m, problem.elevation_m[problem.tree.parent])
    pressures = (solution.static_head_m - lowest_m) * problem.pa_per_m
    for cause, group in grouped(worst_first(pressures - ratings, SLACK_PA), lambda link: pipes[link][0].key).items():
        elements, (material, celsius) = elements_on(problem, group), pipes[group[0]]
        got, limit = float(pressures[group[0]]), float(ratings[group[0]])
        message = Phrase(
            "{name} stands at {got:pressure}; in {material:word} at {celsius:temperature} "
            "it is rated for {limit:pressure}.",
            material=material.name,
            celsius=celsius,
        )
        remedy = Phrase("Take a heavier class of pipe, or lower the pressure with a PRV.")
        yield for_worst(
            MATERIAL_PRESSURE, elements, message, remedy, clause=material.name, value=got, limit=limit, cause=cause
        )
