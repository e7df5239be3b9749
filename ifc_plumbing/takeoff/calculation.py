"""The hydraulic calculation, in the form of IPC Appendix E: the pressure budget, each pipe, and each outlet."""

from collections.abc import Iterator
from math import inf

from ifc_plumbing.catalog.terms import called
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.network import CriticalPath, OutletResult, PipeResult
from ifc_plumbing.model.schedule import Schedule
from ifc_plumbing.model.units import KPA, LITRE
from ifc_plumbing.takeoff.columns import Columns

_MM = 1e-3


def calculation_schedules(results: Results, make: Columns) -> Iterator[Schedule]:
    if results.critical_path:
        yield _budget(results, results.critical_path, make)
    if any(pipe.flow_l_s is not None for pipe in results.pipes):
        pipes = _in_flow_order(results)
        sections = {pipe.id: number for number, pipe in enumerate(pipes, 1)}
        yield _pipes(results, make, pipes, sections)
        yield _outlets(results, make, sections)


def _in_flow_order(results: Results) -> list[PipeResult]:
    """Nodes are in depth-first order from the sources. Pipes that no source reaches come last."""
    place = {node.element: index for index, node in enumerate(results.nodes) if node.length_m}
    return sorted(results.pipes, key=lambda pipe: place.get(pipe.id, inf))


def _budget(results: Results, path: CriticalPath, make: Columns) -> Schedule:
    available = path.supply_kpa + path.gain_kpa - path.required_kpa - path.lift_kpa - path.devices_kpa
    lines = (
        (Phrase("Lowest pressure at the source"), path.supply_kpa),
        (Phrase("Added by pumps"), path.gain_kpa),
        (Phrase("Needed at the outlet"), -path.required_kpa),
        (Phrase("Height of the outlet"), -path.lift_kpa),
        (Phrase("Devices and break tanks"), -path.devices_kpa),
        (Phrase("Available for friction"), available),
        (Phrase("Friction in {length:length} of pipe", length=path.length_m), -path.friction_kpa),
        (Phrase("Fittings"), -path.fittings_kpa),
        (Phrase("Excess pressure"), path.residual_kpa - path.required_kpa),
    )
    columns = [
        make.text(Phrase("Line"), (make.say(name) for name, _ in lines)),
        make.measure(Phrase("Pressure"), "pressure", (kpa for _, kpa in lines), KPA),
    ]
    names = (called(f.kind, f.name or f.id, f.storey) for f in results.fixtures if f.id == path.fixture)
    note = Phrase("The outlet with the least pressure to spare: {name}.", name=next(names, path.fixture))
    return make.schedule("pressure-budget", Phrase("Pressure budget"), columns, note=note)


def _spare_kpa(outlet: OutletResult) -> float | None:
    if outlet.residual_kpa is None or outlet.required_kpa is None:
        return None
    return outlet.residual_kpa - outlet.required_kpa


def _total_length_m(pipe: PipeResult) -> float | None:
    if pipe.length_m is None or pipe.fittings_length_m is None:
        return None
    return pipe.length_m + pipe.fittings_length_m


def _pipes(results: Results, make: Columns, pipes: list[PipeResult], sections: dict[str, int]) -> Schedule:
    excess: dict[str | None, float] = {}
    for outlet in results.outlets:
        if (spare := _spare_kpa(outlet)) is not None:
            excess[outlet.pipe] = min(spare, excess.get(outlet.pipe, inf))
    mains = results.basis.site_network
    pa_per_m = (results.basis.kpa_per_m or 0) * KPA
    governed_by = (pipe.status if pipe.status in ("unreached", "unloaded") else pipe.governed_by for pipe in pipes)
    losses_m = (pipe.head_loss_m if pa_per_m else None for pipe in pipes)
    columns = [
        make.count(Phrase("Section"), sections.values(), summed=False),
        make.count(Phrase("Fed by"), (sections.get(pipe.upstream or "") for pipe in pipes), summed=False),
        make.terms(Phrase("System"), (pipe.system for pipe in pipes)),
        make.text(Phrase("Storey"), (pipe.storey for pipe in pipes)),
        make.number(Phrase("Load"), (None if mains else pipe.load for pipe in pipes), results.basis.load_unit),
        make.measure(Phrase("Flow"), "flow", (pipe.flow_l_s for pipe in pipes), LITRE),
        make.measure(Phrase("Length"), "length", (pipe.length_m for pipe in pipes), summed=True),
        make.text(Phrase("Size"), (pipe.nominal for pipe in pipes)),
        make.measure(Phrase("Equivalent length of fittings"), "length", (pipe.fittings_length_m for pipe in pipes)),
        make.measure(Phrase("Total equivalent length"), "length", map(_total_length_m, pipes)),
        make.measure(Phrase("Friction rate"), "gradient", (pipe.friction_kpa_m for pipe in pipes), KPA),
        make.measure(Phrase("Friction loss"), "pressure", losses_m, pa_per_m, finer=1),
        make.measure(Phrase("Excess pressure"), "pressure", (excess.get(pipe.id) for pipe in pipes), KPA),
        make.measure(Phrase("Pressure at its end"), "pressure", (pipe.pressure_kpa for pipe in pipes), KPA),
        make.measure(Phrase("Velocity"), "velocity", (pipe.velocity_m_s for pipe in pipes)),
        make.materials(Phrase("Material"), (pipe.material for pipe in pipes)),
        make.measure(Phrase("Bore"), "diameter", (pipe.inner_diameter_mm for pipe in pipes), _MM),
        make.text(Phrase("Size as modelled"), (pipe.modelled_nominal for pipe in pipes)),
        make.terms(Phrase("Governed by"), governed_by),
        make.text(Phrase("Name"), (pipe.name for pipe in pipes), printed=mains),
        make.ids(Phrase("Id"), (pipe.id for pipe in pipes)),
    ]
    probable = Phrase(
        "Flows are probable flows, so they do not add up at a tee. Excess pressure is that of a pipe's outlet."
    )
    looped = Phrase('Sections follow one way out from the sources. In a loop, water may run against "Fed by".')
    note = looped if mains else probable
    lacking = any(pipe.length_m is None for pipe in pipes)
    return make.schedule("calculation", Phrase("Pipe calculation"), columns, lacking=lacking, note=note)


def _outlets(results: Results, make: Columns, sections: dict[str, int]) -> Schedule:
    """The least pressure to spare comes first, after any outlet whose pressure is unknown."""
    outlets = sorted(results.outlets, key=lambda outlet: -inf if (spare := _spare_kpa(outlet)) is None else spare)
    by_id = {fixture.id: fixture for fixture in results.fixtures}
    fixtures = [by_id.get(outlet.fixture) for outlet in outlets]
    columns = [
        make.text(Phrase("Name"), (fixture.name if fixture else None for fixture in fixtures)),
        make.terms(Phrase("Fixture"), (f.kind if f and not results.basis.site_network else None for f in fixtures)),
        make.terms(Phrase("System"), (outlet.system for outlet in outlets)),
        make.text(Phrase("Storey"), (fixture.storey if fixture else None for fixture in fixtures)),
        make.count(Phrase("Section"), (sections.get(outlet.pipe or "") for outlet in outlets), summed=False),
        make.measure(Phrase("Elevation"), "length", (outlet.elevation_m for outlet in outlets)),
        make.measure(Phrase("Flow"), "flow", (outlet.flow_l_s for outlet in outlets), LITRE),
        make.measure(Phrase("Static pressure"), "pressure", (outlet.static_kpa for outlet in outlets), KPA),
        make.measure(Phrase("Residual pressure"), "pressure", (outlet.residual_kpa for outlet in outlets), KPA),
        make.measure(Phrase("Required pressure"), "pressure", (outlet.required_kpa for outlet in outlets), KPA),
        make.measure(Phrase("Excess pressure"), "pressure", map(_spare_kpa, outlets), KPA),
        make.measure(Phrase("Wait for hot water"), "time", (outlet.hot_wait_s for outlet in outlets)),
        make.ids(Phrase("Id"), (outlet.fixture for outlet in outlets)),
    ]
    return make.schedule("outlets", Phrase("Outlets"), columns)
