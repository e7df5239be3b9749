"""Backflow preventers, by the hazard of what is connected."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ifc_plumbing.catalog.devices import CrossConnection, Preventer, device_tables
from ifc_plumbing.equipment.formulas.valves import VACUUM_BREAKER_RISE_M, preventer_for, protects
from ifc_plumbing.equipment.prv import valve_size
from ifc_plumbing.model.design import Building, Plan, Problem, Resistance, RowFigures, Solution
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.network import Element
from ifc_plumbing.model.rulebook import MISSING_BACKFLOW

_NAMES = {
    "avb": Phrase("atmospheric vacuum breaker"),
    "pvb": Phrase("pressure vacuum breaker"),
    "double-check": Phrase("double check valve"),
    "rpz": Phrase("reduced-pressure backflow preventer"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class BackflowPreventer(Resistance):
    kind, rank, one_way, sprung = "backflow", 0, True, True
    type: Preventer | None = None  # None: the model does not say
    min_elevation_m: float | None = None  # of a pressure vacuum breaker, which must stand above its outlets

    def row_figures(self) -> RowFigures:
        if self.element or self.type is None:
            return RowFigures()
        raised = {} if self.min_elevation_m is None else {"min_elevation_m": self.min_elevation_m}
        return RowFigures(details={"subtype": self.type.key, **raised})


def preventer_name(preventer: Preventer) -> Phrase:
    return Phrase("{name} ({standard})", name=_NAMES[preventer.key], standard=preventer.standard)


def lacking_preventers(problem: Building, plan: Plan, notes: Notes) -> list[BackflowPreventer]:
    """A preventer for each branch that feeds only unprotected outlets of one hazard, and at the entry if asked."""
    outlets, guards = problem.outlets, _guards(problem, plan)
    connections = {index: found for index, outlet in enumerate(outlets) if (found := _connection(outlet.fixture))}
    ordinary = problem.tree.leads_to([outlet.link for index, outlet in enumerate(outlets) if index not in connections])
    passed: dict[int, frozenset[Preventer | None]] = {}  # on the way to each link that feeds no ordinary fixture
    for link in (link for link in np.flatnonzero(~ordinary).tolist() if problem.locations.ways[link]):
        passed[link] = passed.get(problem.tree.parents[link], frozenset()).union(guards.get(link, ()))
    # An atmospheric vacuum breaker comes after the last valve; any other can guard a whole branch.
    firsts = {
        connection: _first_pipes(problem, {index for index, other in connections.items() if other == connection})
        for connection in set(connections.values())
        if connection.pressurised
    }
    groups: dict[tuple[int, CrossConnection], list[int]] = defaultdict(list)
    for index, connection in connections.items():
        link = outlets[index].link
        if not any(one is None or protects(one, connection) for one in passed.get(link, guards.get(link, ()))):
            groups[firsts.get(connection, {}).get(link, link), connection].append(index)
    devices = [_for_outlets(problem, *place, served, notes) for place, served in groups.items()]
    return [*devices, *_at_entries(problem, guards, notes)]


def _first_pipes(problem: Problem, own: set[int]) -> dict[int, int]:
    """The first pipe above each link that feeds no outlet but these, since water past a preventer is not potable."""
    others = problem.tree.leads_to([one.link for index, one in enumerate(problem.outlets) if index not in own])
    firsts: dict[int, int] = {}
    for link, parent in enumerate(problem.tree.parents):
        if parent in firsts:
            firsts[link] = firsts[parent]
        elif not others[link] and problem.locations.in_line[link] and problem.links[link].kind == "pipe":
            firsts[link] = link
    return firsts


def _connection(fixture: Element) -> CrossConnection | None:
    said = fixture.fixture
    if said is None or said.hazard == "none":
        return None
    usual = device_tables().cross_connections.get(said.kind)
    if said.hazard is None:
        return usual
    return replace(usual, hazard=said.hazard) if usual else CrossConnection(said.hazard)


def _guards(problem: Problem, plan: Plan) -> dict[int, list[Preventer | None]]:
    """The preventers on each link. None is one of unknown type, or a tank's air gap: either is taken as enough."""
    types = device_tables().preventers
    guards: dict[int, list[Preventer | None]] = defaultdict(list)
    for device in plan.devices:
        if isinstance(device, BackflowPreventer) or device.open_to_air:
            guards[device.link].append(device.type if isinstance(device, BackflowPreventer) else None)
    for element, link in problem.layout.attachments:
        if element.subtype == "vacuum-breaker":
            guards[link].append(types["avb"])
    return guards


def _for_outlets(
    problem: Problem, link: int, connection: CrossConnection, outlets: list[int], notes: Notes
) -> BackflowPreventer:
    name, preventer = problem.outlets[outlets[0]].fixture.label, preventer_for(connection)
    high = Phrase('"{name}" is a cross connection of high hazard.', name=name)
    reason = high if connection.hazard == "high" else Phrase('"{name}" is a cross connection of low hazard.', name=name)
    above_m = float(problem.outlet_elevation_m[outlets].max()) + VACUUM_BREAKER_RISE_M
    device = new_preventer(problem, link, preventer, notes).serving(problem, outlets)
    return replace(device, reason=reason, min_elevation_m=above_m if preventer.key == "pvb" else None)


def _at_entries(
    problem: Problem, guards: dict[int, list[Preventer | None]], notes: Notes
) -> Iterator[BackflowPreventer]:
    connection = CrossConnection(problem.settings.equipment.backflow.service_hazard)
    for source, supply in problem.supplies.items():
        if connection.hazard == "none" or supply.kind == "tank":
            continue
        trunk = problem.locations.trunk(source)
        guarded = any(one is None or protects(one, connection) for link in trunk for one in guards.get(link, ()))
        if guarded or not problem.locations.ways[source]:
            continue
        link = problem.locations.entry(source)
        link = problem.locations.entry(source, joined=True) if link is None else link
        if link is None:
            element = problem.links[source].element
            message = Phrase(
                'The entry "{name}" needs a backflow preventer, and has no pipe for one before it branches.'
            )
            notes.flags.append(MISSING_BACKFLOW.flag([element], message, severity="error"))
            continue
        reason = Phrase("The project file gives the premises a hazard to the main.")
        yield replace(new_preventer(problem, link, preventer_for(connection), notes), reason=reason)


def new_preventer(
    problem: Problem, link: int, preventer: Preventer, notes: Notes, loss_pa: float | None = None
) -> BackflowPreventer:
    given = problem.settings.hydraulics.backflow_loss_pa if loss_pa is None else loss_pa
    reason = Phrase("Typical of a {name}. Check it against the maker's curve.", name=_NAMES[preventer.key])
    loss_pa = notes.stated(f"hydraulics.backflow_loss ({preventer.key})", given, preventer.loss_pa, "pressure", reason)
    return BackflowPreventer(link=link, type=preventer, loss_pa=loss_pa, rating=preventer_name(preventer))


def rate_preventers(problem: Problem, plan: Plan, solution: Solution) -> Plan:
    """The plan with a size for each proposed preventer."""
    rated = {}
    for device in plan.of_kind(BackflowPreventer):
        if device.element is None:
            size = valve_size(problem, plan, device, float(solution.flow_m3_s[device.link]))
            rating = Phrase("{size} {name}", size=size or "", name=device.rating)
            rated[device] = replace(device, size=size, rating=rating)
    return plan.swapping(rated)
