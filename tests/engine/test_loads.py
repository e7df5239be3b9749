import numpy as np
import pytest

from ifc_plumbing.equipment.tank import Cistern
from ifc_plumbing.hydraulics.loads import with_design_flows
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.settings.overrides import FixtureOverride
from ifc_plumbing.model.units import GPM, PSI
from tests.engine.designs import design_of, link_of
from tests.networks import Builder, random_tree

# IPC E103.3(2), private: cold, hot, total.
LOADS = {
    "water-closet": (2.2, 0, 2.2),
    "lavatory": (0.5, 0.5, 0.7),
    "shower": (1, 1, 1.4),
    "bathtub": (1, 1, 1.4),
    "kitchen-sink": (1, 1, 1.4),
    "clothes-washer": (1, 1, 1.4),
}


def at(problem, plan, pipe):
    link = link_of(problem, pipe)
    return plan.demand.load[link], plan.demand.flow_m3_s[link] / GPM


def header(b, after, fixtures):
    """A pipe that feeds these fixtures, each on a branch of its own."""
    first = pipe = b.pipe(after)
    for kind, said in fixtures:
        tee = b.tee(pipe)
        b.fixture(b.pipe(tee, (0, 1, 0)), kind, **said)
        pipe = b.pipe(tee)
    b.device(pipe, "fitting", "cap")
    return first


@pytest.mark.parametrize("seed", range(15))
def test_each_pipe_counts_the_cold_hot_or_total_load_of_what_it_reaches(seed):
    problem, plan = design_of(random_tree(seed))
    reached = [{} for _ in problem.tree.parent]
    for outlet in problem.outlets:
        link = outlet.link
        while link >= 0:
            reached[link].setdefault(outlet.fixture.id, [outlet.fixture.fixture.kind]).append(outlet.service)
            link = problem.tree.parent[link]
    expected = [
        sum(LOADS[kind][2 if len(sides) == 2 else sides == ["hot"]] for kind, *sides in fixtures.values())
        for fixtures in reached
    ]
    assert plan.demand.load == pytest.approx(expected)
    flow = plan.demand.flow_m3_s
    assert (flow[1:] <= flow[problem.tree.parent[1:]]).all()


def test_the_curve_is_chosen_pipe_by_pipe():
    b = Builder()
    main = b.entry()
    tee = b.tee(main)
    tanks = header(b, tee, [("water-closet", {"use": "public"})] * 2)
    valves = header(b, tee, [("water-closet", {"use": "public", "flush_valve": True})] * 2)
    problem, plan = design_of(b)
    assert at(problem, plan, tanks) == pytest.approx((10, 14.6))
    assert at(problem, plan, valves) == pytest.approx((20, 35))
    assert at(problem, plan, main) == pytest.approx((30, 42))


def test_a_pipe_to_one_outlet_carries_its_own_flow_and_its_feeder_no_less():
    b = Builder()
    main = b.entry()
    tee = b.tee(main)
    branch, basin = b.pipe(tee), b.pipe(tee, (0, 1, 0))
    b.fixture(branch, "water-closet", flush_valve=True)
    b.fixture(basin, "lavatory")
    problem, plan = design_of(b)
    assert [at(problem, plan, pipe)[1] for pipe in (branch, basin, main)] == pytest.approx([25, 0.8, 25])


def test_a_continuous_demand_is_added_after_the_curve():
    b = Builder()
    closets = [("water-closet", {"use": "public"})] * 2
    main = header(b, b.entry(), [*closets, ("irrigation", {"continuous_m3_s": 10 * GPM})])
    assert at(*design_of(b), main) == pytest.approx((10, 24.6))


def test_the_feed_of_a_tank_carries_its_fill_flow_alone():
    b = Builder()
    main = b.entry()
    stored = header(b, main, [("water-closet", {"use": "public"})] * 4)
    problem, plan = design_of(b)
    tank = Cistern(link=link_of(problem, stored), levels_m=(1, 2), fill_m3_s=2 * GPM)
    plan = with_design_flows(problem, plan.adding([tank]), Notes())
    assert at(problem, plan, stored) == pytest.approx((20, 19.6))
    assert at(problem, plan, main) == pytest.approx((0, 2))


def test_a_fixture_on_the_wrong_side_still_draws_water():
    b = Builder()
    main = b.entry()
    b.fixture(main, "dishwasher")
    assert at(*design_of(b), main) == pytest.approx((1.4, 2.75))


def test_two_inlets_of_one_kind_are_one_fixture():
    b = Builder()
    main = b.entry()
    tee = b.tee(main)
    one, other = b.pipe(tee), b.pipe(tee, (0, 1, 0))
    b.join(other, b.fixture(one, "water-closet"))
    problem, plan = design_of(b)
    assert [at(problem, plan, pipe)[0] for pipe in (one, other, main)] == pytest.approx([2.2] * 3)


@pytest.mark.parametrize(("code", "load"), [("ipc", 3.0), ("nbr-5626", 0.7)])
def test_a_models_own_units_count_only_under_a_code_in_those_units(code, load):
    b = Builder()
    main = b.entry()
    b.fixture(main, "kitchen-sink", cold_load=3.0, hot_load=3.0)
    assert at(*design_of(b, code=code), main)[0] == pytest.approx(load)


def test_only_the_user_can_ask_for_less_pressure_than_the_code():
    b = Builder()
    b.fixture(b.entry(), "water-closet", id="wc", min_pressure_pa=5 * PSI)
    assert design_of(b)[0].required_pa / PSI == pytest.approx(np.array([20]))
    own = FixtureOverride(id=("wc",), min_pressure_pa=5 * PSI)
    assert design_of(b, fixture=(own,))[0].required_pa / PSI == pytest.approx(np.array([5]))
