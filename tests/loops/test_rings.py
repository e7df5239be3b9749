"""Rings, parallel pumps and several sources in buildings."""

import random
from dataclasses import replace

import numpy as np
import pytest
from msgspec import structs

from ifc_plumbing import analyze, size
from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.equipment.pressures import sized_and_solved
from ifc_plumbing.hydraulics.pipes import velocity_limit
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import HydraulicSettings, Settings
from ifc_plumbing.model.settings.equipment import BoosterSettings, EquipmentSettings
from ifc_plumbing.model.settings.overrides import SourceOverride
from ifc_plumbing.model.units import GPM, PSI
from ifc_plumbing.pipeline.start import start_building
from ifc_plumbing.sizing import best_case
from ifc_plumbing.writers.epanet import write_inp
from sample_models.generator import Options, block, export
from tests.loops.epanet import epanet_heads, worst_difference
from tests.networks import FIXTURES, Builder, shuffled

BARE_PIPES = HydraulicSettings(friction="hazen-williams", fitting_allowance=0.0)


def design_of(builder, **settings):
    settings = Settings(**settings)
    return start_building(builder.layout(settings), settings, load_code("ipc"))


def flows(problem, plan, solution):
    links = enumerate(problem.links)
    return {link.element.id: abs(solution.flow_m3_s[index]) for index, link in links if link.kind == "pipe"}


def test_parallel_pipes_divide_the_flow_by_their_lengths():
    b = Builder()
    split = b.tee(b.entry())
    meet = b.tee(b.pipe(split, length_m=10, id="short"))
    b.join(b.pipe(split, length_m=40, id="long"), meet)
    b.fixture(b.pipe(meet, id="out"), "hose-bibb")
    problem, plan = design_of(b, hydraulics=BARE_PIPES)
    flow = flows(problem, plan, solve(problem, plan))
    assert flow["short"] + flow["long"] == pytest.approx(flow["out"])
    assert flow["short"] / flow["long"] == pytest.approx(4 ** (1 / 1.852))


def test_a_ring_shares_its_probable_flow_by_load_and_branches_keep_their_own():
    """IPC Table E103.3(3): 10, 30 and 40 units are 14.6, 23.3 and 26.3 gpm."""
    b = Builder(size='1-1/2"')
    root = b.tee(b.entry())
    east, west = (b.tee(b.pipe(root, (x, 5, 0), id=name)) for x, name in ((5, "east"), (-5, "west")))
    b.join(b.pipe(east, (-10, 0, 0), id="far"), west)
    for tee, name, count in ((east, "ten", 2), (west, "thirty", 6), (root, "aside", 20)):
        branch = b.tee(b.pipe(tee, (0, 0, 1), id=name))
        for _ in range(count):
            b.fixture(b.pipe(branch), "lavatory", cold_load=5, hot_load=0, total_load=5, loads_from="user")
    problem, plan = design_of(b)
    flow = {name: value / GPM for name, value in flows(problem, plan, solve(problem, plan)).items()}
    assert (flow["ten"], flow["thirty"]) == pytest.approx((14.6, 23.3))
    assert flow["east"] - flow["far"] == pytest.approx(26.3 * 10 / 40)
    assert flow["west"] + flow["far"] == pytest.approx(26.3 * 30 / 40)


@pytest.mark.parametrize(("second_m", "head_m", "idle"), [(30, 30 - 10, False), (9, 30 - 20, True)])
def test_parallel_pumps(second_m, head_m, idle):
    """Each loses 10 m of head for a litre a second, and 2 L/s are drawn."""
    b = Builder(size='4"')
    split = b.tee(b.entry())
    meet = b.add("fitting", (3.0, 0.0, 0.0), subtype="tee")
    for name, shut_off in (("first", 30), ("second", second_m)):
        rating = Rating(curve=((0.0, shut_off), (shut_off / 1e4, 0.0)))
        leg = b.pipe(b.device(b.pipe(split, length_m=0.4), "pump", rating=rating), length_m=0.4, id=name)
        b.join(leg, meet)
    b.fixture(b.pipe(meet), "make-up", continuous_m3_s=0.002)
    all_run = EquipmentSettings(booster=BoosterSettings(standby_pumps=0))
    problem, plan = design_of(b, hydraulics=BARE_PIPES, supply_pressure_pa=0.0, equipment=all_run)
    solution = solve(problem, plan)
    assert solution.residual_pa[0] / problem.pa_per_m == pytest.approx(head_m, abs=0.01)
    assert solution.static_pa[0] / problem.pa_per_m == pytest.approx(30, abs=0.001)
    assert (flows(problem, plan, solution)["second"] == 0) == idle


def test_the_higher_of_two_sources_gives_the_static_pressure_and_the_lower_takes_no_water():
    b = Builder()
    tee = b.tee(b.pipe(b.tank((0, 0, 30)), (0, 0, -30), id="high"))
    b.join(b.pipe(b.tank((5, 0, 10)), (-5, 0, -10), id="low"), tee)
    b.fixture(b.pipe(tee), "lavatory")
    problem, plan = design_of(b, source=(SourceOverride(name="tank-*"),))
    solution = solve(problem, plan)
    assert flows(problem, plan, solution)["low"] == 0
    assert solution.static_pa[0] / problem.pa_per_m == pytest.approx(31)


def random_building(seed):
    """A grid with cross links, behind a meter and perhaps a PRV or a pump, with devices in it and branches off it."""
    chance = random.Random(seed)
    b = Builder(chance.choice(("copper-l", "pex")), '1"')
    last = b.pipe(b.device(b.entry(), "meter"))
    if kind := chance.choice((None, "prv", "pump")):
        last = b.pipe(b.device(last, kind, rating=Rating(setting_pa=chance.uniform(35, 60) * PSI)))
    tees = [b.tee(last)]
    for _ in range(chance.randint(4, 12)):
        offset = (chance.uniform(3, 30), chance.uniform(-20, 20), chance.uniform(0, 2))
        tees.append(b.tee(b.pipe(chance.choice(tees[-3:]), offset)))
        branch = b.tee(b.pipe(tees[-1], (0, 2, 1)))
        for _ in range(chance.randint(1, 6)):
            b.fixture(b.pipe(branch), chance.choice(FIXTURES))
    for _ in range(chance.randint(1, 3)):
        one, other = chance.sample(tees, 2)
        pipe = b.pipe(one, length_m=chance.uniform(3, 30))
        if chance.random() < 0.4:
            pipe = b.pipe(b.valve(pipe, "check") if chance.random() < 0.5 else b.device(pipe, "filter"))
        b.join(pipe, other)
    if chance.random() < 0.3:
        b.join(b.entry((-9, -9, 0)), chance.choice(tees))
    return b


@pytest.mark.parametrize("seed", [*range(10), 39, 228])
def test_the_limits_hold_after_sizing_and_epanet_agrees(seed, tmp_path):
    method = ("uniform-friction", "velocity", "least-cost")[seed % 3]
    problem, plan = design_of(random_building(seed), method=method, supply_pressure_pa=(40 + 2 * (seed % 12)) * PSI)
    (plan, solution), links = sized_and_solved(problem, plan), problem.links
    assert problem.looped.any()
    short = solution.residual_pa < problem.required_pa - 1
    assert not (short & (best_case(problem, plan).residual_pa > problem.required_pa + 0.5 * PSI)).any()
    for index, link in enumerate(links):
        if link.kind == "pipe":
            assert abs(solution.velocity_m_s[index]) <= velocity_limit(problem, plan, index, plan.sizes[index])
            assert plan.sizes[index].inner_m <= plan.sizes[problem.bore_from[link.parent]].inner_m

    write_inp(problem, plan, solution, tmp_path / "network.inp")
    heads, ids = epanet_heads(tmp_path / "network.inp", tmp_path), problem.node_ids()
    assert max(abs(heads[ids[outlet.link]] - solution.head_m[outlet.link]) for outlet in problem.outlets) < 0.005


@pytest.mark.parametrize("seed", range(3))
def test_neither_element_order_nor_modelled_sizes_change_the_sizes(seed):
    one, other = random_building(seed), random_building(seed)
    other.network = shuffled(other.network, seed)
    for element in other.network.elements:
        if element.pipe:
            size = random.Random(element.id).choice((None, *element.pipe.material.sizes))
            element.pipe = structs.replace(element.pipe, size=size)
    plans, solutions = zip(*(sized_and_solved(*design_of(builder)) for builder in (one, other)), strict=True)
    assert np.allclose(*(solution.residual_pa for solution in solutions))
    assert plans[0].sizes == plans[1].sizes


def test_a_ring_with_a_pipe_of_no_size_has_no_pressures():
    builder = random_building(0)
    problem, plan = design_of(builder)
    link = next(i for i, link in enumerate(problem.links) if link.kind == "pipe" and problem.looped[i])
    solution = solve(problem, replace(plan, sizes=(*plan.sizes[:link], None, *plan.sizes[link + 1 :])))
    assert np.isnan(solution.residual_pa).all()
    assert [(flag.rule, flag.elements) for flag in solution.flags if flag.severity == "error"] == [
        ("not-converged", [problem.links[link].element.id])
    ]


def test_a_ring_main_in_an_ifc_file(tmp_path):
    fixtures = ("lavatory", "shower", "water-closet")
    ring, line = (
        export(block(2, 4, fixtures=fixtures, ring=closed), tmp_path / f"{closed}.ifc", Options())[0]
        for closed in (True, False)
    )
    worst = [min(outlet.residual_kpa for outlet in analyze(model).outlets) for model in (ring, line)]
    assert worst[0] > worst[1]
    results = size(ring, out=tmp_path, formats="inp")
    assert results.passed
    assert len({pipe.nominal for pipe in results.pipes if pipe.governed_by == "ring"}) == 1
    assert worst_difference(results, epanet_heads(tmp_path / "network.inp", tmp_path)) < 0.005
