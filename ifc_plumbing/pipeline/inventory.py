"""The rows that list what the model holds, whether or not water reaches it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from ifc_plumbing.hydraulics.draws import fixture_row, note_draws, outlet_load
from ifc_plumbing.model.code import Code, FixtureRow
from ifc_plumbing.model.design import Tree
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.layout import Layout, Outlet
from ifc_plumbing.model.network import Element, Fixture, Network, Service
from ifc_plumbing.model.results import (
    FixtureResult,
    JointResult,
    OutletResult,
    PartResult,
    PipeResult,
    Results,
    SourceResult,
)
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.pipeline.figures import figure, millimetres, place
from ifc_plumbing.pipeline.pipe_rows import pipes_at_nodes
from ifc_plumbing.topology.graph import SUPPLY, centre, pipe_length

_NOT_PARTS = ("pipe", "fixture", "junction", "reservoir")
_PIPEWORK = ("pipe", "fitting", "valve")
_SIDES: tuple[Literal["cold", "hot"], ...] = ("cold", "hot")
_DN_IN_MM = re.compile(r"(?i)(DN ?\d+) ?mm\b")


def modelled_pipes(supply: Iterable[Element]) -> dict[str, PipeResult]:
    """Every supply pipe as the model has it, by id."""
    return {element.id: _pipe_row(element) for element in supply if element.kind == "pipe"}


def fixture_rows(network: Network, layout: Layout | None) -> list[FixtureResult]:
    """A fixture is connected if a source reaches it; with no layout, if it is joined to the supply at all."""
    elements = network.elements
    if layout:
        connected = {outlet.fixture.id for outlet in layout.outlets}
    else:
        connected = {a.id for a, b in _neighbours(network) if b.system in SUPPLY}
    fixtures = [each for each in elements if each.fixture and (each.system != "other" or each.id in connected)]
    return [_fixture_row(each, each.id in connected) for each in sorted(fixtures, key=lambda element: element.id)]


def _fixture_row(element: Element, connected: bool) -> FixtureResult:
    fixture, at = element.fixture or Fixture(), centre(element)
    row = FixtureResult(id=element.id, kind=fixture.kind, evidence=element.evidence, connected=connected)
    row.name, row.type_name, row.storey = element.name, element.type_name, element.storey
    row.flush_valve, row.position_m = fixture.flush_valve, at and place(at)
    return row


def enter_listed_loads(
    rows: list[FixtureResult], network: Network, code: Code, settings: Settings, notes: Notes
) -> None:
    """The loads without a layout: on the sides that a fixture is joined to, or else on those that the code gives it."""
    joined: dict[str, set[str]] = defaultdict(set)
    for a, b in _neighbours(network):
        if a.fixture and b.system in SUPPLY:
            joined[a.id] |= {*_SIDES} if b.kind == "mixer" else {"cold" if _service(b) == "cold" else "hot"}
    listed = {row.id for row in rows}
    outlets, draws, guessed = [], [], 0
    for element in (each for each in network.elements if each.id in listed):
        draw, sides = fixture_row(element, code, settings), joined[element.id]
        usual: set[str] = {side for side, load in zip(_SIDES, (draw.cold_load, draw.hot_load), strict=True) if load}
        # One that has only a warm pipe gets its cold water through a mixing valve.
        if not sides or (sides == {"hot"} and len(usual) > 1):
            sides, guessed = usual or {"cold"}, guessed + 1
        outlets += [Outlet(element, side, -1, 0.0) for side in _SIDES if side in sides]
        draws += [draw] * len(sides)
    enter_loads(rows, outlets, draws, code)
    note_draws(outlets, draws, code, settings, notes)
    if guessed:
        reason = Phrase(
            "{count} {count:fixture is|fixtures are} joined to no pipe, or to a hot one alone.", count=guessed
        )
        notes.assume("fixture.sides", Phrase("cold and hot as in the code"), reason)


def enter_loads(rows: list[FixtureResult], outlets: list[Outlet], draws: Sequence[FixtureRow], code: Code) -> None:
    """Each fixture's loads, on the sides that it is fed from."""
    by_id = {row.id: row for row in rows}
    hot = {outlet.fixture.id for outlet in outlets if outlet.service == "hot"}
    for outlet, draw in zip(outlets, draws, strict=True):
        row = by_id[outlet.fixture.id]
        load = round(outlet_load(draw, outlet.service, row.id not in hot, code), 4)
        if outlet.service == "cold":
            row.cold_load = load
        else:
            row.hot_load = load
        both = row.cold_load is not None and row.hot_load is not None
        row.total_load = round(draw.total_load, 4) if both else load


def enter_reach(results: Results, pipes: dict[str, PipeResult], layout: Layout) -> None:
    """What a layout alone tells: the sources, the outlets, and which pipe feeds which."""
    before = pipes_at_nodes(layout)
    closing = [index for index, link in enumerate(layout.links) if link.closes is not None]
    fed = Tree(link.parent for link in layout.links).leads_to([outlet.link for outlet in layout.outlets] + closing)
    for outlet in layout.outlets:
        at = round(outlet.elevation_m, 4)
        results.outlets.append(
            OutletResult(fixture=outlet.fixture.id, system=outlet.service, pipe=before[outlet.link], elevation_m=at)
        )
    for index, link in reversed(list(enumerate(layout.links))):
        if link.kind == "source":
            kind: Literal["main", "tank"] = "tank" if link.element.kind in ("tank", "reservoir") else "main"
            element, at_m = link.element, figure(link.position[2])
            results.sources.insert(0, SourceResult(id=element.id, name=element.label, kind=kind, elevation_m=at_m))
        elif link.kind == "pipe":
            row = pipes[link.element.id]
            row.system, row.upstream = link.service, before[link.parent]
            row.status = "analyzed" if fed[index] else "unloaded"


def part_rows(network: Network, supply: list[Element], pipes: dict[str, PipeResult]) -> list[PartResult]:
    """Fittings, valves and equipment, each in the material and size of the largest pipe that it joins."""
    largest = _largest_pipes(network, pipes)
    rows = []
    for element in supply:
        if element.kind not in _NOT_PARTS:
            row = _part_row(element, _service(element))
            if found := largest.get(element.id):
                sized, modelled = found
                row.material, row.nominal = sized.material, sized.nominal
                row.modelled_nominal = modelled.modelled_nominal
            rows.append(row)
    return rows


def other_system_rows(network: Network, supply: list[Element]) -> list[PartResult]:
    """The pipework that is not water supply, under its own system's name."""
    ours = {element.id for element in supply}
    rows = []
    for element in sorted(network.elements, key=lambda element: element.id):
        if element.kind in _PIPEWORK and element.id not in ours:
            names = (name for name, _ in element.stated.systems if any(map(str.isalnum, name)))
            row = _part_row(element, next(names, "other"))
            if pipe := element.pipe:
                across = pipe.nominal_m or pipe.outer_m or pipe.drawn_m
                row.length_m, row.material = figure(pipe_length(element)), element.stated.material_name or None
                written = _DN_IN_MM.sub(r"\1", pipe.size_text)
                row.nominal = row.modelled_nominal = written or (f"{across * 1e3:.0f} mm" if across else None)
            rows.append(row)
    return rows


def joint_rows(network: Network) -> list[JointResult]:
    rows: dict[tuple[str, str], JointResult] = {}
    for joint in network.joints:
        a, b = sorted((network.elements[joint.a].id, network.elements[joint.b].id))
        rows.setdefault((a, b), JointResult(a=a, b=b, evidence=joint.evidence, gap_mm=round(joint.gap_m * 1e3, 1)))
    return [rows[pair] for pair in sorted(rows)]


def _service(element: Element) -> Service:
    return element.system if element.system in ("hot", "return") else "cold"


def _pipe_row(element: Element) -> PipeResult:
    system = _service(element)
    row = PipeResult(id=element.id, system=system, status="unreached", name=element.name, storey=element.storey)
    row.length_m = figure(pipe_length(element), decimals=5)
    if pipe := element.pipe:
        row.path_m = tuple(map(place, pipe.path or [end.position for end in element.ends[:2] if end.position]))
        row.material = row.modelled_material = pipe.material.key if pipe.material else None
        if size := pipe.size:
            row.nominal = row.modelled_nominal = size.nominal
            row.inner_diameter_mm = row.modelled_inner_diameter_mm = millimetres(size.inner_m)
            row.nominal_mm, row.outer_diameter_mm = millimetres(size.nominal_m), millimetres(size.outer_m)
    return row


def _part_row(element: Element, system: str | None) -> PartResult:
    at = centre(element)
    return PartResult(
        id=element.id,
        kind=element.kind,
        subtype=element.subtype,
        name=element.name,
        type_name=element.type_name,
        system=system,
        storey=element.storey,
        position_m=at and place(at),
    )


def _largest_pipes(network: Network, pipes: dict[str, PipeResult]) -> dict[str, tuple[PipeResult, PipeResult]]:
    """The largest pipe that each part joins, as sized and as modelled. One that joins none goes by its neighbours."""
    pairs = [(a.id, b.id) for a, b in _neighbours(network) if a.kind not in _NOT_PARTS]
    largest: dict[str, tuple[PipeResult, PipeResult]] = {}
    reached = {id_: (row, row) for id_, row in pipes.items()}
    while reached:
        found: dict[str, tuple[PipeResult, PipeResult]] = {}
        for part, other in pairs:
            if (offer := reached.get(other)) and (held := found.setdefault(part, offer)) is not offer:
                found[part] = (
                    offer[0] if _as_sized(offer[0]) > _as_sized(held[0]) else held[0],
                    offer[1] if _as_modelled(offer[1]) > _as_modelled(held[1]) else held[1],
                )
        largest |= found
        pairs, reached = [pair for pair in pairs if pair[0] not in found], found
    return largest


def _neighbours(network: Network) -> Iterator[tuple[Element, Element]]:
    for joint in network.joints:
        a, b = network.elements[joint.a], network.elements[joint.b]
        yield a, b
        yield b, a


def _as_sized(row: PipeResult) -> tuple[float, str]:
    return row.inner_diameter_mm or 0.0, row.id


def _as_modelled(row: PipeResult) -> tuple[float, str]:
    return row.modelled_inner_diameter_mm or 0.0, row.id
