"""How much there is of everything."""

from collections.abc import Iterator, Sequence

from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.grouping import grouped
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.schedule import Column, Schedule
from ifc_plumbing.takeoff.columns import Columns
from ifc_plumbing.takeoff.pieces import Piece, known_sum, parts, size_order, storey_order, supply_pipes, system_order


def quantity_schedules(results: Results, make: Columns) -> Iterator[Schedule]:
    pipes = supply_pipes(results)
    modelled = parts(results)
    other_pipes = [part for part in modelled if part.kind == "pipe"]
    yield _pipes(results, make, "pipes", Phrase("Pipes"), pipes)
    yield _pipes_by_size(make, pipes)
    yield _pipes(results, make, "other-pipes", Phrase("Pipes of other systems"), other_pipes)
    yield _unmeasured(make, [pipe for pipe in (*pipes, *other_pipes) if pipe.length_m is None])
    yield _size_changes(results, make)
    yield _counted(results, make, "fittings", Phrase("Fittings"), [p for p in modelled if p.kind == "fitting"])
    yield _counted(results, make, "valves", Phrase("Valves"), [p for p in modelled if p.kind in ("valve", "mixer")])
    if not results.basis.site_network:
        yield _fixtures(results, make)


def _sorted_groups(results: Results, pieces: list[Piece]) -> list[list[Piece]]:
    groups = grouped(pieces, lambda p: (p.system, p.item, p.material, p.size, p.storey)).values()

    def order(group: list[Piece]) -> tuple[object, ...]:
        p = group[0]
        return (system_order(p.system), p.item, p.material or "", size_order(p.size), storey_order(results, p.storey))

    return sorted(groups, key=order)


def _material_and_size(make: Columns, groups: Sequence[list[Piece]]) -> list[Column]:
    return [
        make.materials(Phrase("Material"), (group[0].material for group in groups)),
        make.text(Phrase("Size"), (group[0].size for group in groups)),
    ]


def _lengths(make: Columns, groups: Sequence[Sequence[float | None]]) -> list[Column]:
    columns = [
        make.count(Phrase("Count"), map(len, groups)),
        make.measure(Phrase("Length"), "length", map(known_sum, groups), summed=True),
    ]
    unmeasured = [lengths.count(None) for lengths in groups]
    if any(unmeasured):
        columns.append(make.count(Phrase("Pipes without a length"), unmeasured))
    return columns


def _pipes(results: Results, make: Columns, key: str, title: Phrase, pipes: list[Piece]) -> Schedule:
    groups = _sorted_groups(results, pipes)
    columns = [
        make.terms(Phrase("System"), (group[0].system for group in groups)),
        *_material_and_size(make, groups),
        make.text(Phrase("Storey"), (group[0].storey for group in groups)),
        *_lengths(make, [[pipe.length_m for pipe in group] for group in groups]),
    ]
    return make.schedule(key, title, columns, lacking=any(pipe.length_m is None for pipe in pipes))


def _pipes_by_size(make: Columns, pipes: list[Piece]) -> Schedule:
    groups = sorted(
        grouped(pipes, lambda pipe: (pipe.material, pipe.size)).values(),
        key=lambda group: (group[0].material or "", size_order(group[0].size)),
    )
    columns = [*_material_and_size(make, groups), *_lengths(make, [[p.length_m for p in group] for group in groups])]
    lacking = any(pipe.length_m is None for pipe in pipes)
    return make.schedule("pipes-by-size", Phrase("Pipes by size"), columns, lacking=lacking)


def _unmeasured(make: Columns, pipes: list[Piece]) -> Schedule:
    columns = [
        make.text(Phrase("Name"), (pipe.name for pipe in pipes)),
        make.terms(Phrase("System"), (pipe.system for pipe in pipes)),
        *_material_and_size(make, [[pipe] for pipe in pipes]),
        make.text(Phrase("Storey"), (pipe.storey for pipe in pipes)),
        make.text(Phrase("Id"), (pipe.id for pipe in pipes)),
    ]
    note = Phrase("The model gives no length for these pipes, so no total includes them.")
    return make.schedule("pipes-without-length", Phrase("Pipes without a length"), columns, note=note)


def _size_changes(results: Results, make: Columns) -> Schedule:
    pipes = results.pipes if any(pipe.status == "sized" for pipe in results.pipes) else []
    groups = sorted(
        grouped(pipes, lambda p: (p.system, p.modelled_material, p.modelled_nominal, p.material, p.nominal)).values(),
        key=lambda g: (system_order(g[0].system), size_order(g[0].modelled_nominal), size_order(g[0].nominal)),
    )
    firsts = [group[0] for group in groups]
    changes = (_change(pipe.modelled_inner_diameter_mm, pipe.inner_diameter_mm) for pipe in firsts)
    columns = [
        make.terms(Phrase("System"), (pipe.system for pipe in firsts)),
        make.materials(Phrase("Material as modelled"), (pipe.modelled_material for pipe in firsts)),
        make.text(Phrase("Size as modelled"), (pipe.modelled_nominal for pipe in firsts)),
        make.materials(Phrase("Material as sized"), (pipe.material for pipe in firsts)),
        make.text(Phrase("Size as sized"), (pipe.nominal for pipe in firsts)),
        make.text(Phrase("Bore"), map(make.say, changes)),
        *_lengths(make, [[pipe.length_m for pipe in group] for group in groups]),
    ]
    lacking = any(pipe.length_m is None for pipe in pipes)
    return make.schedule("size-changes", Phrase("As modelled and as sized"), columns, lacking=lacking)


def _change(modelled_mm: float | None, sized_mm: float | None) -> Phrase | str:
    if modelled_mm is None or sized_mm is None:
        return ""
    if abs(sized_mm - modelled_mm) < 0.05:
        return Phrase("Unchanged")
    return Phrase("Larger") if sized_mm > modelled_mm else Phrase("Smaller")


def _counted(results: Results, make: Columns, key: str, title: Phrase, pieces: list[Piece]) -> Schedule:
    groups = _sorted_groups(results, pieces)
    columns = [
        make.terms(Phrase("System"), (group[0].system for group in groups)),
        make.terms(Phrase("Item"), (group[0].item for group in groups)),
        *_material_and_size(make, groups),
        make.text(Phrase("Storey"), (group[0].storey for group in groups)),
        make.count(Phrase("Count"), map(len, groups)),
    ]
    return make.schedule(key, title, columns, note=Phrase("Each has the size of the largest pipe that it joins."))


def _fixtures(results: Results, make: Columns) -> Schedule:
    alike = grouped(
        results.fixtures,
        lambda f: (f.storey, f.kind, f.type_name, f.flush_valve, f.connected, f.cold_load, f.hot_load, f.total_load),
    )
    groups = sorted(alike.values(), key=lambda g: (storey_order(results, g[0].storey), g[0].kind, g[0].type_name))
    firsts = [group[0] for group in groups]
    unit = results.basis.load_unit
    loads = (
        (Phrase("Cold load"), [known_sum(fixture.cold_load for fixture in group) for group in groups]),
        (Phrase("Hot load"), [known_sum(fixture.hot_load for fixture in group) for group in groups]),
        (Phrase("Total load"), [known_sum(fixture.total_load for fixture in group) for group in groups]),
    )
    columns = [
        make.text(Phrase("Storey"), (fixture.storey for fixture in firsts)),
        make.terms(Phrase("Fixture"), (fixture.kind for fixture in firsts)),
        make.text(Phrase("Type"), (fixture.type_name for fixture in firsts)),
        make.yes_no(Phrase("Flush valve"), (fixture.flush_valve for fixture in firsts)),
        make.yes_no(Phrase("Connected"), (fixture.connected for fixture in firsts)),
        make.count(Phrase("Count"), map(len, groups)),
        make.number(Phrase("Load of each"), (fixture.total_load for fixture in firsts), unit),
        *(make.number(name, values, unit, summed=True) for name, values in loads),
    ]
    note = Phrase("A total load is the code's own figure, not the cold load plus the hot.")
    return make.schedule("fixtures", Phrase("Fixtures"), columns, note=note)
