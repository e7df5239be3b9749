"""An EPANET model's own file with the design's pipes, so that its patterns, controls and map live on."""

import numpy as np

from ifc_plumbing.model.design import Plan, SiteMain
from ifc_plumbing.model.mains import Mains
from ifc_plumbing.model.pipework import Material
from ifc_plumbing.model.units import FOOT, INCH
from ifc_plumbing.readers.epanet.lines import data_lines

_DIAMETER, _ROUGHNESS = 4, 5  # columns of [PIPES]


def resized_text(problem: SiteMain, plan: Plan) -> str:
    mains, us = problem.mains, problem.layout.network.files[0].units == "us"
    pipes = {link.element.id: index for index, link in enumerate(problem.links) if link.kind == "pipe"}
    rows = mains.text.split("\n")
    for line in data_lines(mains.text):
        index = pipes.get(line.tokens[0].strip('"')) if line.section == "PIPES" else None
        if index is None or not (size := plan.sizes[index]) or not (material := plan.materials[index]):
            continue
        tokens, pipe = line.tokens.copy(), problem.links[index].element.pipe
        if pipe is None or size.inner_m != pipe.inner_m:
            tokens[_DIAMETER] = f"{size.inner_m / (INCH if us else 1e-3):.8g}"
        age = problem.settings.hydraulics.age_years
        if material.key != "epanet" or (age and mains.friction == "hazen-williams"):
            tokens[_ROUGHNESS] = f"{_roughness(material, mains, age, us):.8g}"
        if tokens != line.tokens:
            _, mark, comment = rows[line.number - 1].partition(";")
            rows[line.number - 1] = " " + "\t".join([*tokens, mark + comment]).rstrip()
    return "\n".join(rows)


def _roughness(material: Material, mains: Mains, age_years: float, us: bool) -> float:
    if mains.friction == "darcy-weisbach":
        return material.roughness_m * 1000 / (FOOT if us else 1.0)
    if mains.friction == "chezy-manning":
        return material.manning
    return float(np.interp(age_years, (0, 20, 50), material.hazen_williams))
