"""Least cost against scipy's mixed-integer solver, on a problem posed pipe by pipe with friction from `fluids`."""

import itertools
import math
import random

import fluids
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.equipment.pressures import sized_and_solved
from ifc_plumbing.model.settings import HydraulicSettings
from ifc_plumbing.model.settings.cost import CostSettings
from ifc_plumbing.model.units import FOOT, INCH
from ifc_plumbing.sizing import best_case
from tests.engine.designs import design_of, feeders, noted
from tests.networks import random_tree

SIZES = load_material("copper-l").sizes
HYDRAULICS = HydraulicSettings(fitting_allowance=0.5, meter_loss_pa=0.0, heater_loss_pa=0.0)


def loss_m(problem, plan, link, size):
    water = problem.cold if problem.links[link].service == "cold" else problem.hot
    speed = plan.demand.flow_m3_s[link] / (math.pi / 4 * size.inner_m**2)
    factor = fluids.Colebrook(max(speed * size.inner_m / water.viscosity_m2_s, 4000), 1.5e-6 / size.inner_m)
    return factor * 1.5 * problem.length_m[link] / size.inner_m * speed**2 / (2 * 9.80665), speed


def cheapest(problem, plan, prices):
    links = problem.links
    pipes = [i for i, link in enumerate(links) if link.kind == "pipe" and plan.demand.flow_m3_s[i] > 0]
    shape, row_of = (len(pipes), len(SIZES)), {link: row for row, link in enumerate(pipes)}
    loss, speed = np.array([[loss_m(problem, plan, link, size) for size in SIZES] for link in pipes]).transpose(2, 0, 1)
    allowed = speed <= np.array([[(8 if links[link].service == "cold" else 5) * FOOT] for link in pipes])
    classes = np.array([size.nominal_m for size in SIZES])
    allowed[0] &= classes >= 0.75 * INCH - 1e-9
    constraints = []

    def add(rows, low, high):
        matrix = np.zeros(shape)
        for link, values in rows:
            matrix[row_of[link]] = values
        constraints.append(LinearConstraint(matrix.ravel(), low, high))

    for link in pipes:
        add([(link, 1)], 1, 1)
    order = np.arange(len(SIZES))
    for pipe, feeder in feeders(problem, plan):
        between = range(feeder, pipe) if pipe - feeder <= 2 else None
        one_run = (
            between
            and all(problem.tree.extent[i] == problem.tree.extent[pipe] for i in between)
            and links[pipe].service == links[feeder].service
        )
        add([(feeder, order), (pipe, -order)], 0, 0 if one_run else np.inf)
    for outlet, row, required in zip(problem.outlets, problem.rows, problem.required_pa, strict=True):
        path = [link for link in pipes if link <= outlet.link < problem.tree.extent[link]]
        allowed[row_of[path[-1]]] &= classes >= row.min_size_m - 1e-9
        spare = problem.supplies[0].low_head_m - outlet.elevation_m - required / problem.pa_per_m
        add([(link, loss[row_of[link]]) for link in path], -np.inf, spare)
    cost = np.outer(problem.length_m[pipes], prices).ravel()
    answer = milp(
        cost,
        constraints=constraints,
        integrality=np.ones(cost.size),
        bounds=Bounds(0, allowed.ravel()),
        options={"mip_rel_gap": 0},
    )
    return answer.fun


def cost_of(problem, plan, prices):
    price = dict(zip(SIZES, prices, strict=True))
    carrying = zip(plan.sizes, problem.length_m, plan.demand.flow_m3_s, strict=True)
    return sum(price[size] * length for size, length, flow in carrying if size and flow > 0)


def tight(seed, fixtures, **settings):
    """A random tree, with only a few psi more than its worst outlet can do with."""
    trial, plan = design_of(random_tree(seed, fixtures), hydraulics=HYDRAULICS)
    spare_psi = (best_case(trial, plan).residual_pa - trial.required_pa).min() / 6894.757
    psi = 60 - spare_psi + random.Random(seed).uniform(0.7, 4)
    problem, plan = design_of(random_tree(seed, fixtures), psi, hydraulics=HYDRAULICS, **settings)
    plan, solution = sized_and_solved(problem, plan)
    assert (solution.residual_pa >= problem.required_pa).all()
    return problem, plan


@pytest.mark.parametrize("seed", range(12))
def test_least_cost_equals_milp(seed, tmp_path):
    # Prices that rise with size only on the whole, as real lists do.
    chance = random.Random(seed)
    prices = [round(400 * size.outer_m * chance.uniform(0.8, 1.2), 2) for size in SIZES]
    rows = [f"pipe;copper-l;{size.nominal[:-1]} in;m;{price:.2f}" for size, price in zip(SIZES, prices, strict=True)]
    (tmp_path / "prices.csv").write_text("\n".join(["item;material;size;unit;price", *rows]), encoding="utf-8")
    problem, plan = tight(seed, 3 + seed % 5, method="least-cost", cost=CostSettings(prices=tmp_path / "prices.csv"))
    assert cost_of(problem, plan, prices) == pytest.approx(cheapest(problem, plan, prices), rel=1e-6)


@pytest.mark.parametrize(("seed", "fixtures"), list(itertools.product(range(3), (10, 60))))
def test_least_cost_is_never_dearer_and_reports_its_saving(seed, fixtures):
    weights = [size.outer_m**2 - size.inner_m**2 for size in SIZES]
    designs = [tight(seed, fixtures, method=method) for method in ("least-cost", "uniform-friction", "velocity")]
    least, uniform, velocity = (cost_of(problem, plan, weights) for problem, plan in designs)
    assert least <= min(uniform, velocity) * (1 + 1e-5)
    assert designs[0][1].sizing.saving == pytest.approx(1 - least / uniform, abs=1e-6)
    assert "method" not in noted(designs[0][1]).assumed
