"""The pumps of an EPANET network that stand still at time zero, and can take over from another."""

from collections.abc import Collection
from dataclasses import replace
from functools import singledispatch

import numpy as np
from epanet_plus import EpanetConstants as En
from msgspec import structs

from ifc_plumbing.equipment.booster import Booster
from ifc_plumbing.model.design import Problem, SiteMain
from ifc_plumbing.readers.epanet.pumps import at_speed
from ifc_plumbing.readers.epanet.toolkit import open_project
from ifc_plumbing.readers.shapes.surfaces import components
from ifc_plumbing.scenarios.cases import Case

_FASTEST = 1e9  # EPANET gives more than this as the setting of a control that says OPEN


class Standbys:
    """A stopped pump stands by for those that deliver into the same zone: all that open pipes and valves join."""

    def __init__(self, case: Case) -> None:
        self._case, self._speeds = case, _start_speeds(case.problem)
        pumps = [pump.link for pump in case.plan.of_kind(Booster) if pump.element]
        self._stopped = [link for link in pumps if link in self._speeds and link not in case.closed]
        self._zones = _zones(case.problem, pumps, case.closed) if self._stopped else {}

    def of(self, pump: int) -> list[int]:
        """The links of its standbys. Those that also draw from the same zone come first."""
        found = [link for link in self._stopped if link != pump and self._zones[link][1] == self._zones[pump][1]]
        return sorted(found, key=lambda link: self._zones[link][0] != self._zones[pump][0])

    def started(self, pumps: Collection[int]) -> Case:
        """A copy of the case in which the pumps on these links run."""
        problem, plan = self._case.problem, self._case.plan
        links, running = list(problem.links), {}
        for pump in plan.of_kind(Booster):
            if pump.link in pumps and pump.element and pump.curve:
                curve = at_speed(pump.curve, self._speeds[pump.link])
                element = structs.replace(pump.element, rating=replace(pump.modelled, closed=False, curve=curve))
                links[pump.link] = structs.replace(links[pump.link], element=element)
                running[pump] = replace(pump, element=element, curve=curve)
        problem = replace(problem, layout=replace(problem.layout, links=links))
        return replace(self._case, problem=problem, plan=plan.swapping(running))


def _zones(problem: Problem, pumps: list[int], closed: Collection[int]) -> dict[int, tuple[int, int]]:
    """The zone that each pump draws from, and the one that it delivers into."""
    links = problem.links
    pairs = [(index, index if link.closes is None else link.closes) for index, link in enumerate(links)]
    pairs += [
        (index, link.parent)
        for index, link in enumerate(links)
        if link.parent >= 0 and index not in pumps and index not in closed and not link.element.is_closed
    ]
    zone = components(len(links), *np.array(pairs).T).tolist()
    ends = {pump: (zone[links[pump].parent], zone[pump]) for pump in pumps}
    return {pump: (near, far) if links[pump].forward else (far, near) for pump, (near, far) in ends.items()}


@singledispatch
def _start_speeds(problem: Problem) -> dict[int, float]:
    """The speed at which each stopped pump starts, by its link. A building has none: the solver calls its standbys."""
    return {}


@_start_speeds.register
def _site_start_speeds(site: SiteMain) -> dict[int, float]:
    pumps = {index: link.element for index, link in enumerate(site.links) if link.element.kind == "pump"}
    stopped = {link: pump for link, pump in pumps.items() if pump.is_closed}
    speeds = _control_speeds(site.mains.text) if stopped else {}
    return {link: speeds.get(pump.id, 1.0) for link, pump in stopped.items()}


def _control_speeds(text: str) -> dict[str, float]:
    """The highest speed at which a simple control starts each link, by its id."""
    speeds: dict[str, float] = {}
    with open_project(text, "network.inp") as project:
        for control in range(1, project.getcount(En.EN_CONTROLCOUNT) + 1):
            _, link, setting, *_ = project.getcontrol(control)
            if setting > 0:
                name = project.getlinkid(link)
                speeds[name] = max(speeds.get(name, 0.0), setting if setting < _FASTEST else 1.0)
    return speeds
