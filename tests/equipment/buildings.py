"""Buildings in memory, in the arrangements that matter to equipment."""

from dataclasses import replace

import numpy as np

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.equipment import equip
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.settings.equipment import EquipmentSettings
from ifc_plumbing.model.units import PSI
from ifc_plumbing.pipeline.start import start_building
from tests.engine.designs import noted
from tests.networks import Builder

BATHROOM = ("lavatory", "shower", "water-closet")
STOREY_M = 3.0


def building(storeys, hot="local", *, fixtures=BATHROOM, flush_valves=False, risers=1, downfeed=False, plant=()):
    """`hot` is None, "local" (a heater a storey), "central", or "return" (central and circulated).
    `plant` lists (kind, fields) of devices after the meter."""
    b = Builder(size='1"')
    main = b.pipe(b.device(b.entry(), "meter"), id="after-meter")
    for kind, fields in plant:
        main = b.pipe(b.device(main, kind, **fields))
    main = b.tee(main)
    heater = b.device(b.pipe(main, (0, 1, 0)), "heater") if hot in ("central", "return") else None
    hot_main = heater and b.tee(b.pipe(heater, (0, 1, 0)))
    tops = [
        _riser(b, main, hot_main, storeys, hot, fixtures, flush_valves, downfeed, 2 + 10 * riser)
        for riser in range(risers)
    ]
    if hot == "return":
        drops = [b.pipe(top, (0, 0, -b.tip(top)[2]), system="return") for top in tops]
        header = b.tee(drops[0])
        for drop in drops[1:]:
            b.join(b.pipe(drop, _between(b, drop, header)), header)
        b.join(b.pipe(header, _between(b, header, heater), id="return-main"), heater)
    return b


def _between(b, one, other):
    return tuple(there - here for here, there in zip(b.tip(one), b.tip(other), strict=True))


def _riser(b, cold, warm, storeys, hot, fixtures, flush_valves, downfeed, offset_m):
    start = (offset_m, 0, STOREY_M * (storeys + 1) if downfeed else 0)
    cold, warm = b.pipe(cold, start), warm and b.pipe(warm, start)
    step = (0, 0, -STOREY_M if downfeed else STOREY_M)
    for level in range(storeys, 0, -1) if downfeed else range(1, storeys + 1):
        cold, warm = b.tee(b.pipe(cold, step)), warm and b.tee(b.pipe(warm, step))
        row, hot_row = b.tee(b.pipe(cold, (2, 0, 0))), warm and b.tee(b.pipe(warm, (2, 0, 0)))
        if hot == "local":
            hot_row = b.tee(b.pipe(b.device(b.pipe(row, (0, 1, 0)), "heater")))
        for kind in fixtures:
            row = b.tee(b.pipe(row))
            fixture = b.fixture(b.pipe(row, (0, 0, 0.5)), kind, flush_valve=flush_valves and kind == "water-closet")
            fixture.storey = f"Level {level}"
            if hot and kind not in ("water-closet", "hose-bibb"):
                hot_row = b.tee(b.pipe(hot_row))
                b.join(b.pipe(hot_row, _between(b, hot_row, fixture)), fixture)
    return warm


def started(b, psi=60, code="ipc", settings=None, **equipment):
    settings = replace(
        settings or Settings(), supply_pressure_pa=psi and psi * PSI, equipment=EquipmentSettings(**equipment)
    )
    return start_building(b.layout(settings), settings, load_code(code))


def equipped(b, psi=60, code="ipc", settings=None, **equipment):
    problem, plan = started(b, psi, code, settings, **equipment)
    return problem, *equip(problem, plan)


def proposed(plan, *kinds):
    return [one for one in plan.devices if one.element is None and (one.kind in kinds or not kinds)]


def within_limits(problem, solution):
    enough = solution.residual_pa >= problem.required_pa - 1
    return bool(np.all(enough & (solution.static_pa <= problem.max_static_pa + 1)))


def without(problem, plan, device):
    return solve(problem, plan.without([device]))


def flagged(plan, rule):
    return [flag for flag in noted(plan).flags if flag.rule == rule]


def said(phrase):
    return Translator("en", "us").say(phrase)


def ring_from_two_entries():
    b = Builder(size='1"')
    first = corner = b.tee(b.pipe(b.device(b.entry(), "meter")))
    for number, side in enumerate([(20, 0, 0), (0, 20, 0), (-20, 0, 0)]):
        corner = b.tee(b.pipe(corner, side))
        _riser(b, corner, None, 2, None, BATHROOM, False, False, 2)
        if number == 1:
            other = b.pipe(b.device(b.entry((40, 20, 0)), "meter"))
            b.join(b.pipe(other, _between(b, other, corner)), corner)
    b.join(b.pipe(corner, _between(b, corner, first)), first)
    return b
