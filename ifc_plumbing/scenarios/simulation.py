"""Extended-period simulation, water age and chlorine decay, all run by EPANET."""

import math
import re
from dataclasses import dataclass

import numpy as np
from epanet_plus import EpanetAPI
from epanet_plus import EpanetConstants as En

from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.units import DAY, HOUR, LITRE
from ifc_plumbing.readers.epanet.lines import data_lines
from ifc_plumbing.readers.epanet.toolkit import FIRST_ERROR_CODE, open_project

_UNBALANCED = 1  # EPANET's warning
_CHLORINE = re.compile(r"qual\w* (ch?lor\w*|cl2?)( mg/l)?$")
_MOST_REPORTS = 500
_LONGEST_QUALITY_STEP_S = 300


@dataclass(frozen=True, kw_only=True)
class Run:
    """What is changed in the file before it runs."""

    duration_s: float
    demand_factor: float = 1.0
    pattern: tuple[float, ...] = ()  # by the hour, in place of every demand's own
    closed: frozenset[str] = frozenset()
    chlorine_mg_l: float | None = None  # None: the file's own sources
    bulk_decay_per_day: float | None = None


@dataclass
class Record:
    """What EPANET found, with one row for each of `hours` and one column for each node or link."""

    nodes: list[str]
    links: list[str]
    hours: Floats
    pressure_m: Floats
    demand_m3_s: Floats
    quality: Floats
    flow_m3_s: Floats
    velocity_m_s: Floats
    tanks: list[int]  # columns, as are the pumps and pipes
    pumps: list[int]
    pipes: list[int]


class UnbalancedError(Exception):
    """EPANET found no solution at the hour given."""


def simulate(text: str, run: Run, *, chlorine: bool) -> Record:
    """Hydraulics and one measure of quality: chlorine in mg/L, or else age in hours."""
    with open_project(text, "network.inp") as project:
        _set_demand(project, run)
        _close_links(project, run.closed)
        if chlorine:
            _dose(project, run)
        else:
            project.setqualtype(En.EN_AGE, "", "", "")
            for node in _indices(project, En.EN_NODECOUNT):
                project.setnodevalue(node, En.EN_INITQUAL, 0.0)
        hours, *series = (np.array(column) for column in zip(*_step_through(project, run.duration_s), strict=True))
        nodes, links = _indices(project, En.EN_NODECOUNT), _indices(project, En.EN_LINKCOUNT)
        pressure, demand, quality, flow, velocity = series
        return Record(
            [project.getnodeid(node) for node in nodes],
            [project.getlinkid(link) for link in links],
            hours,
            pressure,
            demand * LITRE,
            quality,
            flow * LITRE,
            velocity,
            [node - 1 for node in nodes if project.getnodetype(node) == En.EN_TANK],
            [link - 1 for link in links if project.getlinktype(link) == En.EN_PUMP],
            [link - 1 for link in links if project.getlinktype(link) in (En.EN_PIPE, En.EN_CVPIPE)],
        )


def own_duration_s(text: str) -> float:
    with open_project(text, "network.inp") as project:
        return float(project.gettimeparam(En.EN_DURATION))


def traces_chlorine(text: str) -> bool:
    """Whether the file asks for chlorine in mg/L, and so has its own doses and decay."""
    options = (" ".join(line.tokens).casefold() for line in data_lines(text) if line.section == "OPTIONS")
    return any(_CHLORINE.match(option) for option in options)


def _indices(project: EpanetAPI, count: int) -> range:
    return range(1, project.getcount(count) + 1)


def _set_demand(project: EpanetAPI, run: Run) -> None:
    project.setoption(En.EN_DEMANDMULT, project.getoption(En.EN_DEMANDMULT) * max(run.demand_factor, 1e-9))
    if not run.pattern:
        return
    # The file's other patterns, of pumps and reservoirs, are cut into steps that also fit the hour.
    own_step = project.gettimeparam(En.EN_PATTERNSTEP)
    step = math.gcd(own_step, int(HOUR))
    for index in _indices(project, En.EN_PATCOUNT):
        own = [project.getpatternvalue(index, at + 1) for at in range(project.getpatternlen(index))]
        project.setpattern(index, np.repeat(own, own_step // step).tolist(), len(own) * own_step // step)
    project.settimeparam(En.EN_PATTERNSTEP, step)
    values = np.repeat(np.array(run.pattern, dtype=float), int(HOUR) // step).tolist()
    project.addpattern("ifc-plumbing")
    pattern = project.getpatternindex("ifc-plumbing")
    project.setpattern(pattern, values, len(values))
    for node in _indices(project, En.EN_NODECOUNT):
        for category in range(1, project.getnumdemands(node) + 1):
            project.setdemandpattern(node, category, pattern)


def _close_links(project: EpanetAPI, closed: frozenset[str]) -> None:
    """Close these links for the whole run, so that no control or rule opens them again."""
    links = {link for link in _indices(project, En.EN_LINKCOUNT) if project.getlinkid(link) in closed}
    if not links:
        return
    for control in _indices(project, En.EN_CONTROLCOUNT):
        if project.getcontrol(control)[1] in links:
            project.setcontrolenabled(control, En.EN_FALSE)
    for rule in _indices(project, En.EN_RULECOUNT):
        _, thens, elses, _ = project.getrule(rule)
        for count, get, put in (
            (thens, project.getthenaction, project.setthenaction),
            (elses, project.getelseaction, project.setelseaction),
        ):
            for action in range(1, count + 1):
                if (link := get(rule, action)[0]) in links:
                    put(rule, action, link, En.EN_R_IS_CLOSED, En.EN_MISSING)
    for link in links:
        if project.getlinktype(link) == En.EN_CVPIPE:  # a check valve cannot be closed, but it can be choked
            project.setlinkvalue(link, En.EN_DIAMETER, 0.01)
        project.setlinkvalue(link, En.EN_LINKPATTERN, 0)
        project.setlinkvalue(link, En.EN_INITSTATUS, En.EN_CLOSED)


def _dose(project: EpanetAPI, run: Run) -> None:
    nodes = _indices(project, En.EN_NODECOUNT)
    if run.chlorine_mg_l is not None:
        project.setqualtype(En.EN_CHEM, "Chlorine", "mg/L", "")
        for node in nodes:
            project.setnodevalue(node, En.EN_INITQUAL, run.chlorine_mg_l)
            if project.getnodetype(node) == En.EN_JUNCTION:  # where its demand is negative, water enters
                project.setnodevalue(node, En.EN_SOURCEQUAL, run.chlorine_mg_l)
                project.setnodevalue(node, En.EN_SOURCETYPE, En.EN_CONCEN)
                project.setnodevalue(node, En.EN_SOURCEPAT, 0)
    if run.bulk_decay_per_day is not None:
        project.setoption(En.EN_BULKORDER, 1)
        project.setoption(En.EN_TANKORDER, 1)
        for link in _indices(project, En.EN_LINKCOUNT):
            project.setlinkvalue(link, En.EN_KBULK, -run.bulk_decay_per_day)
        for node in nodes:
            if project.getnodetype(node) == En.EN_TANK:
                project.setnodevalue(node, En.EN_TANK_KBULK, -run.bulk_decay_per_day)


def _step_through(project: EpanetAPI, duration_s: float) -> list[tuple[float | Floats, ...]]:
    """Hydraulics and quality advance together, so EPANET needs no scratch file."""
    every = int(HOUR * np.ceil(max(duration_s, DAY) / HOUR / _MOST_REPORTS))
    project.settimeparam(En.EN_DURATION, int(duration_s))
    project.settimeparam(En.EN_REPORTSTART, 0)
    project.settimeparam(En.EN_REPORTSTEP, every)
    project.settimeparam(En.EN_QUALSTEP, min(project.gettimeparam(En.EN_QUALSTEP), _LONGEST_QUALITY_STEP_S))
    project.initH(En.EN_NOSAVE)
    project.openQ()
    project.initQ(En.EN_NOSAVE)
    rows, step = [], 1
    while step > 0:
        seconds = project.runH()
        if project.get_last_error_code() == _UNBALANCED or project.get_last_error_code() >= FIRST_ERROR_CODE:
            raise UnbalancedError(seconds / HOUR)
        project.runQ()
        if seconds % every == 0 or seconds >= duration_s:
            at_nodes = (np.array(project.getnodevalues(key)) for key in (En.EN_PRESSURE, En.EN_DEMAND, En.EN_QUALITY))
            in_links = (np.array(project.getlinkvalues(key)) for key in (En.EN_FLOW, En.EN_VELOCITY))
            rows.append((seconds / HOUR, *at_nodes, *in_links))
        step = project.nextH()
        project.nextQ()
    project.closeQ()
    return rows
