"""Uponor's AquaPEX sizing charts, and the worked example of IPC Appendix E."""

import math

import pytest

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.hydraulics.water import water_at
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import DemandSettings, HydraulicSettings
from ifc_plumbing.model.units import FOOT, GPM, INCH, PSI
from ifc_plumbing.sizing.chart import load_carried, size_chart
from tests.engine.designs import design_of, link_of
from tests.networks import Builder

RATE_PA_M = 10.028 * PSI / (100 * FOOT)
BORES_IN = (0.350, 0.475, 0.671, 0.862, 1.054, 1.244, 1.629, 2.398)
CHARTS = {
    (60, 10): (
        (3.6, 4.6, 5.8, 7.0, 8.0, 9.0, 10, 10),
        (1.08, 2.54, 6.39, 12.73, 21.76, 34.10, 64.97, 140.79),
        (0, 2, 7, 17, 33, 63, 195, 585),
    ),
    (120, 8): (
        (4.1, 5.0, 6.4, 7.6, 8, 8, 8, 8),
        (1.23, 2.76, 7.05, 13.83, 21.76, 30.31, 51.97, 112.63),
        (0, 2, 8, 19, 33, 54, 130, 431),
    ),
}


def pex_row(bore_in, fahrenheit, feet_per_s, rate_pa_m=RATE_PA_M):
    rows = size_chart(load_material("pex"), water_at((fahrenheit - 32) / 1.8), rate_pa_m, feet_per_s * FOOT)
    return next(row for row in rows if row.size.inner_m == pytest.approx(bore_in * INCH))


@pytest.mark.parametrize("column", range(8))
@pytest.mark.parametrize("chart", CHARTS)
def test_pex_chart_cell_by_cell(chart, column):
    speed, gpm, wsfu = (line[column] for line in CHARTS[chart])
    row = pex_row(BORES_IN[column], *chart)
    assert row.velocity_m_s / FOOT == pytest.approx(speed, abs=0.1)
    # The chart's flows are those of its velocities, which it prints to 0.1 ft/s.
    assert row.flow_m3_s / GPM == pytest.approx(gpm, abs=0.1 * FOOT * math.pi / 4 * row.size.inner_m**2 / GPM)
    assert load_carried(load_code("upc"), row.flow_m3_s) == wsfu


@pytest.mark.parametrize(
    ("bore_in", "psi_per_ft"), list(zip(BORES_IN[1:7], (0.0195, 0.0126, 0.0092, 0.0072, 0.0059, 0.0042), strict=True))
)
def test_pex_return_chart(bore_in, psi_per_ft):
    assert pex_row(bore_in, 120, 2).gradient_pa_m * FOOT / PSI == pytest.approx(psi_per_ft, abs=1e-4)


@pytest.fixture(scope="module")
def factory():
    """Two floors of 132 cold and 12 hot units, behind an 11 psi meter, a 1.61 psi tap and a 9 psi preventer.

    The example reads the flush-valve column on its hot side too, so that side is built here as a cold branch.
    """
    b = Builder(size='2-1/2"')
    pipes = {}

    def section(name, after, feet, fittings_ft, size=None, rise_ft=0):
        pipes[name] = b.pipe(after, (1, len(pipes), rise_ft * FOOT), size=size, length_m=(feet + fittings_ft) * FOOT)
        return pipes[name]

    def floor(after, load):
        for _ in range(2):
            half = {"cold_load": load / 2, "hot_load": load / 2, "total_load": load / 2}
            b.fixture(after, "water-closet", flush_valve=True, flow_m3_s=GPM, **half)

    entry = b.entry(length_m=1e-6)
    for kind, psi in (("meter", 11 + 1.61), ("backflow", 9)):
        entry = b.pipe(b.device(entry, kind, rating=Rating(loss_pa=psi * PSI)), length_m=1e-6)
    at_b = b.tee(section("AB", entry, 54, 15))
    at_c = b.tee(section("BC", at_b, 8, 0.5))
    floor(b.tee(section("CF", at_c, 150, 12)), 132)
    floor(b.tee(section("DE", section("CD", at_c, 13, 7, rise_ft=21), 150, 12)), 132)
    at_hot_c = b.tee(section("B'C'", at_b, 8, 7.5, '2"'))
    floor(b.tee(section("C'F'", at_hot_c, 150, 7, '1-1/2"')), 12)
    floor(b.tee(section("D'E'", section("C'D'", at_hot_c, 13, 4, '1-1/2"', 21), 150, 7, '1-1/2"')), 12)
    hydraulics = HydraulicSettings(friction="hazen-williams", fitting_allowance=0.0)
    problem, plan = design_of(b, 55, hydraulics=hydraulics, demand=DemandSettings(next_row_up=True))
    return problem, plan, solve(problem, plan), {name: link_of(problem, pipe) for name, pipe in pipes.items()}


@pytest.mark.parametrize(
    ("section", "load", "gpm", "psi"),
    [
        ("AB", 288, 108, 2.21),
        ("BC", 264, 104.5, 0.26),
        ("CD", 132, 77, 0.38),
        ("CF", 132, 77, 3.08),
        ("DE", 132, 77, 3.08),
        ("B'C'", 24, 38, 0.22),
        ("C'D'", 12, 28.6, 0.54),
        ("C'F'", 12, 28.6, 5.02),
        ("D'E'", 12, 28.6, 5.02),
    ],
)
def test_ipc_example_sections(factory, section, load, gpm, psi):
    problem, plan, solution, links = factory
    link = links[section]
    assert (plan.demand.load[link], solution.flow_m3_s[link] / GPM) == pytest.approx((load, gpm))
    # The example reads friction from a chart that is up to 17% above Hazen-Williams at C = 150.
    at_150 = (plan.materials[link].hazen_williams[0] / 150) ** 1.852
    assert 0.99 < psi / (solution.friction_m[link] * problem.pa_per_m / PSI * at_150) < 1.18


@pytest.mark.parametrize(("end", "friction_psi"), [("DE", 5.93), ("D'E'", 7.99)])
def test_ipc_example_budget(factory, end, friction_psi):
    problem, _plan, solution, links = factory
    link = links[end]
    friction = (
        sum(solution.friction_m[i] for i in range(link + 1) if problem.tree.extent[i] > link) * problem.pa_per_m / PSI
    )
    residual = (solution.head_m[link] - problem.elevation_m[link]) * problem.pa_per_m / PSI
    assert residual + friction - 15 == pytest.approx(9.36, abs=0.07)  # line J; the example takes 0.43 psi/ft
    assert friction == pytest.approx(friction_psi, rel=0.12)
