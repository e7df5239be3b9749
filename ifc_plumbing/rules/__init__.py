"""The rules that judge a model and its design."""

from collections.abc import Iterator

from ifc_plumbing.model.design import Building, Plan, SiteMain, Solution
from ifc_plumbing.model.findings import Flag, Note, Notes, Scope
from ifc_plumbing.model.layout import Layout
from ifc_plumbing.model.rulebook import MISSING_SIZE, NOT_CONVERGED
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.rules import devices, joints, materials, overlaps, pressure, pump_room, sizes, statements, velocity
from ifc_plumbing.rules.site import idle_overrides, site_limits
from ifc_plumbing.topology.graph import joined_ends


def check(problem: Building, plan: Plan, solution: Solution, *, audit: bool = False) -> Notes:
    """What is wrong with a solved building, and the scope that was checked. `audit` looks further."""
    found = _solver_notes(solution)
    found.add(
        *sizes.missing_size(problem, plan),
        *pressure.unknown_pressure(problem, solution),
        *materials.material_temperature(problem, plan),
        *materials.material_pressure(problem, plan, solution),
    )
    if problem.settings.audit.rule_set == "site":
        found.add(*site_limits(problem, plan, solution))
        return found
    found.add(
        Scope.BUILDING_RULES,
        *pressure.low_pressure(problem, plan, solution),
        *pressure.high_pressure(problem, plan, solution),
        *pressure.vacuum(problem, plan, solution),
        *velocity.high_velocity(problem, plan, solution),
        *sizes.minimum_size(problem, plan, locked_only=not audit),
        *sizes.larger_than_feeder(problem, plan, locked_only=not audit),
        *(_against_sizing(problem, plan, solution) if audit else ()),
        *(devices.missing_devices(problem, plan, solution) if audit else joints.idle_branches(problem.layout)),
    )
    return found


def check_site(site: SiteMain, plan: Plan, solution: Solution, *, audit: bool = False) -> Notes:
    """What is wrong with a solved site main, and the scope that was checked. `audit` has no further rule for one."""
    found = _solver_notes(solution)
    found.add(*site_limits(site, plan, solution), *idle_overrides(site))
    return found


def _solver_notes(solution: Solution) -> Notes:
    solved = all(flag.rule != NOT_CONVERGED.id for flag in solution.flags)
    return Notes(list(solution.flags), scope=Scope.WATER if solved else Scope.ALWAYS)


def check_model(layout: Layout, settings: Settings, earlier: list[Flag]) -> list[Note]:
    """The audit's rules on a building's model itself, which need no source. They repeat no `earlier` flag."""
    network = layout.network
    joined = joined_ends(network)
    unsized = {id_ for flag in earlier if flag.rule == MISSING_SIZE.id for id_ in flag.elements}
    return [
        *joints.open_ends(layout, joined),
        *joints.dead_legs(layout, settings.audit.dead_leg_m),
        *joints.cross_connections(layout, joined),
        *overlaps.overlaps(network.elements),
        *statements.idle_without_size(layout, unsized),
        *statements.missing_material(layout),
        *statements.missing_system(layout),
        *pump_room.pump_fittings(layout, joined),
        *pump_room.standby_pump(layout, joined),
    ]


def _against_sizing(problem: Building, plan: Plan, solution: Solution) -> Iterator[Flag]:
    changes = sizes.resized(problem, plan)
    yield from sizes.undersized(problem, plan, solution, changes)
    yield from sizes.oversized(problem, plan, changes)
    yield from velocity.low_velocity(problem, solution, sizes.could_shrink(plan, changes))
