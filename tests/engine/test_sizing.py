import math
import random

import numpy as np
import pytest
from msgspec import structs

from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.equipment.pressures import sized_and_solved
from ifc_plumbing.hydraulics.pipes import velocity_limit
from ifc_plumbing.model.network import End, Joint, Rating
from ifc_plumbing.model.settings import HydraulicSettings, LimitSettings
from ifc_plumbing.model.units import FOOT, GPM, PSI
from ifc_plumbing.sizing import best_case
from tests.engine.designs import design_of, feeders, link_of, nominals, noted
from tests.networks import Builder, random_tree, shuffled

METHODS = ("velocity", "uniform-friction", "least-cost")


def passes(problem, solution):
    return bool((solution.residual_pa >= problem.required_pa).all())


def sized(builder, psi=60, **settings):
    problem, plan = design_of(builder, psi, **settings)
    return problem, *sized_and_solved(problem, plan)


def told(problem, plan, pipe):
    link = link_of(problem, pipe)
    return plan.sizes[link].nominal, plan.governed_by[link]


def single(gpm, feet=10, rise_ft=0):
    b = Builder()
    pipe = b.entry(by=(feet * FOOT, 0, rise_ft * FOOT))
    b.fixture(pipe, flow_m3_s=gpm * GPM)
    return b, pipe


@pytest.mark.parametrize(("gpm", "size"), [(9.4, '3/4"'), (12.0, '3/4"'), (12.1, '1"'), (20.5, '1"'), (20.6, '1-1/4"')])
def test_velocity_takes_the_smallest_size_within_8_ft_s(gpm, size):
    b, pipe = single(gpm)
    assert told(*sized(b, method="velocity")[:2], pipe)[0] == size


def test_hot_copper_is_held_to_5_ft_s_and_its_feed_is_no_smaller():
    b = Builder()
    cold = b.entry()
    hot = b.pipe(b.device(cold, "heater"))
    b.fixture(hot, flow_m3_s=9.4 * GPM)
    problem, plan, _ = sized(b, method="velocity")
    assert told(problem, plan, hot) == ('1"', "velocity")
    assert told(problem, plan, cold) == ('1"', "downstream")


def test_the_option_for_5_ft_s_near_fixtures():
    b, pipe = single(9.4)
    assert told(*sized(b, method="velocity", limits=LimitSettings(fixture_velocity_m_s=5 * FOOT))[:2], pipe)[0] == '1"'


def test_uniform_friction_finds_uponors_rate_and_size():
    b = Builder("pex")
    riser = b.pipe(b.device(b.entry(by=(230 * FOOT, 0, 0)), "meter"), (0, 0, 20 * FOOT))
    b.fixture(riser, flow_m3_s=8 * GPM, min_pressure_pa=15 * PSI)
    problem, plan, _ = sized(b, hydraulics=HydraulicSettings(meter_loss_pa=5 * PSI))
    assert plan.sizing.friction_rate_pa_m * 100 * FOOT / PSI == pytest.approx(10.028, abs=0.002)
    assert told(problem, plan, riser) == ('1"', "friction")  # the chart gives 6.39 gpm to 3/4" and 12.73 to 1"


@pytest.mark.parametrize(("feet", "size"), [(25, '1/2"'), (26, '3/4"')])
def test_a_fixtures_own_pipe_keeps_its_size_for_25_ft(feet, size):
    b = Builder()
    tee = b.tee(b.entry())
    b.fixture(b.pipe(tee), "lavatory")
    branch = b.pipe(tee, (0, feet * FOOT, 0))
    b.fixture(branch, "bathtub")
    problem, plan, _ = sized(b, limits=LimitSettings(friction_rate_pa_m=4 * PSI / (100 * FOOT)))
    assert told(problem, plan, branch)[0] == size


def test_a_long_pipe_is_enlarged_for_pressure():
    # 9.5 gpm loses 9.39 psi in 100 ft of 3/4" and 2.6 psi in 1"; the lavatory needs 8 psi.
    b, pipe = single(9.5, feet=100)
    assert told(*sized(b, psi=17.5, method="velocity")[:2], pipe)[0] == '3/4"'
    assert told(*sized(b, psi=17.3, method="velocity")[:2], pipe) == ('1"', "pressure")


@pytest.mark.parametrize("method", METHODS)
def test_where_height_defeats_an_outlet_the_sizes_stay_ordinary(method):
    b, pipe = single(9.5, rise_ft=140)
    problem, plan, solution = sized(b, method=method)
    assert not passes(problem, solution)
    assert told(problem, plan, pipe)[0] in ('3/4"', '1"')


def test_one_hopeless_outlet_does_not_stop_the_repair_of_the_rest():
    b = Builder()
    tee = b.tee(b.entry())
    b.fixture(b.pipe(tee, (0, 0, 50)), "shower")
    b.fixture(b.pipe(tee, (400, 0, 0)), "bathtub", id="far")
    problem, _plan, solution = sized(b, method="velocity")
    spare = dict(zip((o.fixture.id for o in problem.outlets), solution.residual_pa - problem.required_pa, strict=True))
    assert [id_ for id_, pa in spare.items() if pa >= 0] == ["far"]


def test_no_high_point_is_left_under_vacuum():
    b = Builder()
    crest = b.pipe(b.elbow(b.entry(by=(100, 0, 0))), (0, 0, 35))
    b.fixture(b.pipe(b.elbow(crest), (1, 0, -35)), flow_m3_s=9.5 * GPM)
    problem, _plan, solution = sized(b, method="velocity")
    assert (solution.head_m >= problem.elevation_m).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_locked_size_stays_and_its_feeder_is_no_smaller(method):
    b = Builder()
    main = b.entry()
    locked = b.pipe(b.elbow(main), (0, 1, 0), size='2"')
    locked.pipe = structs.replace(locked.pipe, locked=True)
    b.fixture(b.pipe(b.elbow(locked)))
    problem, plan, _ = sized(b, method=method, material="pex" if method == "velocity" else None)
    assert told(problem, plan, locked) == ('2"', "locked")
    assert plan.materials[link_of(problem, locked)].key == "copper-l"
    assert told(problem, plan, main) == ('2"', "downstream")


def test_a_feeder_locked_too_small_does_not_make_the_rest_too_small():
    b = Builder()
    main = b.entry(size='1/2"')
    main.pipe = structs.replace(main.pipe, locked=True)
    rest = b.pipe(b.elbow(main), (0, 1, 0))
    b.fixture(rest, flow_m3_s=20 * GPM)
    assert told(*sized(b)[:2], rest) == ('1"', "velocity")


def test_a_run_between_two_tees_has_one_size():
    b = Builder()
    pipes = [b.entry(by=(30, 0, 0))]
    for turn in range(5):
        pipes.append(b.pipe(b.elbow(pipes[-1]), (30, 0, 0) if turn % 2 else (0, 30, 0)))
    b.fixture(pipes[-1], flow_m3_s=9.5 * GPM)
    problem, plan, solution = sized(b, method="least-cost")
    assert passes(problem, solution)
    assert set(nominals(problem, plan).values()) == {'1"'}


def test_pvc_is_not_chosen_for_hot_water():
    problem, plan, _ = sized(random_tree(0), material="pvc-40")
    used = {
        (link.service, material.key) for link, material in zip(problem.links, plan.materials, strict=True) if material
    }
    assert used == {("cold", "pvc-40"), ("hot", "copper-l")}
    assert "hot_material" in noted(plan).assumed


def test_a_prv_hides_spare_pressure_from_the_pipes_after_it():
    b = Builder()
    before = b.entry(by=(100 * FOOT, 0, 0))
    after = b.pipe(b.tee(b.device(before, "prv", rating=Rating(setting_pa=15 * PSI))), (100 * FOOT, 0, 0))
    b.fixture(after, flow_m3_s=9.5 * GPM)
    problem, plan, solution = sized(b, method="least-cost")
    assert passes(problem, solution)
    assert told(problem, plan, after)[0] == '1"'


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(12))
def test_the_limits_hold_after_sizing(seed, method):
    chance = random.Random(seed)
    builder = random_tree(seed, chance.randint(2, 30), material=chance.choice(("copper-l", "pex", "ppr", "cpvc")))
    hydraulics = HydraulicSettings(fittings=chance.choice(("k", "equivalent-length", "percentage")))
    problem, plan, solution = sized(builder, chance.uniform(28, 50), method=method, hydraulics=hydraulics)
    reachable = best_case(problem, plan).residual_pa >= problem.required_pa + 1
    assert (solution.residual_pa >= problem.required_pa)[reachable].all()
    for pipe, feeder in feeders(problem, plan):
        size = plan.sizes[pipe]
        assert size.inner_m <= plan.sizes[feeder].inner_m
        assert plan.demand.flow_m3_s[pipe] / (math.pi / 4 * size.inner_m**2) <= velocity_limit(
            problem, plan, pipe, size
        )
    for outlet, row in zip(problem.outlets, problem.rows, strict=True):
        assert plan.sizes[problem.bore_from[outlet.link]].bore_class_m >= row.min_size_m - 1e-9


@pytest.mark.parametrize("method", METHODS[:2])
@pytest.mark.parametrize("seed", range(5))
def test_more_pressure_never_turns_a_pass_into_a_failure(seed, method):
    verdicts = [passes(*sized(random_tree(seed), psi, method=method)[::2]) for psi in (*np.arange(26, 36, 0.7), 50, 79)]
    assert verdicts == sorted(verdicts)
    assert (verdicts[0], verdicts[-1]) == (False, True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_elements_changes_nothing(seed, method):
    other = random_tree(seed)
    other.network = shuffled(other.network, seed)
    (*one, solution), (*two, same) = sized(random_tree(seed), 36, method=method), sized(other, 36, method=method)
    assert nominals(*one) == nominals(*two)
    assert solution.residual_pa.tolist() == same.residual_pa.tolist()


def test_a_run_longer_than_the_recursion_limit():
    b = Builder()
    pipe = b.entry()
    for _ in range(3000):
        pipe = b.pipe(pipe, (0.1, 0, 0))
    b.fixture(pipe, flow_m3_s=9.5 * GPM)
    assert passes(*sized(b, method="velocity")[::2])


def tangled(seed):
    """A random tree of several materials, with some pipes locked at any size and some entered through their side."""
    chance = random.Random(seed)
    builder = random_tree(seed, chance.randint(2, 20))
    elements = builder.network.elements
    for element in elements:
        if element.pipe and chance.random() < 0.3:
            material = load_material(chance.choice(("pex", "ppr", "cpvc", "copper-en1057", "galvanised")))
            element.pipe = structs.replace(element.pipe, material=material, size=material.sizes[2])
        if element.pipe and chance.random() < 0.08:
            size = chance.choice(element.pipe.material.sizes[1:6])
            element.pipe = structs.replace(element.pipe, locked=True, size=size)
    for pipe in [element for element in elements if element.pipe and chance.random() < 0.1]:
        middle = tuple((a + b) / 2 for a, b in zip(*pipe.pipe.path, strict=True))
        branch = builder.pipe(None, (0, 0.3, 1), at=middle, system=pipe.system)
        pipe.ends.append(End(middle, station_m=pipe.pipe.length_m / 2))
        builder.network.joints.append(Joint(elements.index(pipe), 2, len(elements) - 1, 0))
        builder.fixture(branch, "shower")
    return builder, chance.uniform(28, 45)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(15))
def test_locks_taps_and_mixed_materials(seed, method):
    problem, plan, solution = sized(*tangled(seed), method=method)
    links = problem.links
    reachable = best_case(problem, plan).residual_pa >= problem.required_pa + 1
    assert (solution.residual_pa >= problem.required_pa)[reachable].all()
    sizes = {(link.element.id, size) for link, size in zip(links, plan.sizes, strict=True) if link.kind == "pipe"}
    assert len(sizes) == len(nominals(problem, plan))
    for pipe, feeder in feeders(problem, plan):
        if links[pipe].element.pipe.locked:
            assert plan.sizes[pipe] == links[pipe].element.pipe.size
        if not links[feeder].element.pipe.locked:
            largest = plan.sizes[feeder] == plan.materials[feeder].sizes[-1]
            assert largest or plan.sizes[pipe].bore_class_m <= plan.sizes[feeder].bore_class_m * 1.06
