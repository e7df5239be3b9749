"""The steps at which an EPANET file's demand patterns are highest."""

from functools import lru_cache

import numpy as np
from epanet_plus import EpanetAPI
from epanet_plus import EpanetConstants as En

from ifc_plumbing.model.design import Floats, SiteMain
from ifc_plumbing.model.units import LITRE
from ifc_plumbing.readers.epanet.toolkit import open_project
from ifc_plumbing.scenarios.cases import unless_set_by_user

_MOST_PEAKS = 24


def peak_demands(problem: SiteMain, pattern: tuple[float, ...] = (), factor: float = 1.0) -> list[Floats]:
    """The demands by outlet at the greatest total and at each pattern's own peak, the greatest first.

    `pattern` replaces every pattern of the file. A step that draws what time zero does is left out.
    """
    base, own = _demand_tables(problem.mains.text, tuple(outlet.fixture.id for outlet in problem.outlets))
    multipliers = np.full((base.shape[1], 1), max(pattern)) if pattern else own
    drawn = np.maximum(base, 0.0).sum(axis=0)
    total = drawn @ multipliers
    steps = {int(total.argmax())} | {int(np.lexsort((total, row))[-1]) for row in multipliers[drawn > 0]}
    greatest = sorted(steps, key=lambda step: (-total[step], step))[:_MOST_PEAKS]
    peaks = (unless_set_by_user(problem, base @ multipliers[:, step] * factor) for step in greatest)
    return [peak for peak in peaks if not np.allclose(peak, problem.outlet_flow_m3_s, rtol=1e-5, atol=1e-9)]


def base_demand_m3_s(site: SiteMain) -> float:
    """What the junctions draw with no pattern."""
    base, _ = _demand_tables(site.mains.text, tuple(outlet.fixture.id for outlet in site.outlets))
    return float(np.maximum(base.sum(axis=1), 0.0).sum())


@lru_cache(maxsize=1)
def _demand_tables(text: str, junctions: tuple[str, ...]) -> tuple[Floats, Floats]:
    with open_project(text, "network.inp") as project:
        return _base_demands(project, junctions), _multipliers(project)


def _base_demands(project: EpanetAPI, junctions: tuple[str, ...]) -> Floats:
    """A row for each junction and a column for each pattern; the first column is of demands that have none."""
    base = np.zeros((len(junctions), project.getcount(En.EN_PATCOUNT) + 1))
    default = int(project.getoption(En.EN_DEMANDPATTERN))
    indices = {project.getnodeid(node): node for node in range(1, project.getcount(En.EN_NODECOUNT) + 1)}
    for row, node in enumerate(indices[name] for name in junctions):
        for category in range(1, project.getnumdemands(node) + 1):
            base[row, project.getdemandpattern(node, category) or default] += project.getbasedemand(node, category)
    return np.asarray(base * project.getoption(En.EN_DEMANDMULT) * LITRE)


def _multipliers(project: EpanetAPI) -> Floats:
    """A row for each of those columns, over the file's duration or its longest pattern."""
    patterns = [[1.0]] + [
        [project.getpatternvalue(index, step + 1) for step in range(project.getpatternlen(index))] or [1.0]
        for index in range(1, project.getcount(En.EN_PATCOUNT) + 1)
    ]
    end_s = project.gettimeparam(En.EN_PATTERNSTART) + project.gettimeparam(En.EN_DURATION)
    steps = max(end_s // max(project.gettimeparam(En.EN_PATTERNSTEP), 1) + 1, *map(len, patterns))
    return np.array([np.resize(values, steps) for values in patterns])
