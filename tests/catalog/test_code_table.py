import pytest

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.equipment.pressures import sized_and_solved
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import LimitSettings, Settings
from ifc_plumbing.model.units import FOOT, INCH, PSI
from ifc_plumbing.pipeline.start import start_building
from ifc_plumbing.sizing.code_table import size_by_table, table_column
from ifc_plumbing.sizing.runs import find_runs
from tests.engine.designs import noted
from tests.networks import Builder, random_tree


def house(code, psi, feet, closets, *, rise_ft=0, valves=False, prv_psi=None):
    """A main that ends in closets, sized by the table alone. Returns the main's size and the design."""
    b = Builder()
    before = b.device(b.entry(by=(FOOT, 0, 0)), "meter")
    if prv_psi:
        before = b.device(before, "prv", rating=Rating(setting_pa=prv_psi * PSI))
    main = b.pipe(before, (1, 0, rise_ft * FOOT), length_m=(feet - 2) * FOOT)
    tee = b.tee(main)
    for _ in range(closets):
        b.fixture(b.pipe(tee, (FOOT, 0, 0)), "water-closet", flush_valve=valves)
    settings = Settings(supply_pressure_pa=psi * PSI)
    problem, plan = start_building(b.layout(settings), settings, load_code(code) if isinstance(code, str) else code)
    runs = find_runs(problem, plan)
    size_by_table(runs)
    plan = runs.sized_plan()
    return plan.sizes[[link.element for link in problem.links].index(main)].nominal, (problem, plan)


@pytest.mark.parametrize(
    ("key", "psi", "feet", "load", "meter", "size"),
    [
        ("upc", 50, 100, 36, 1, 1),
        ("upc", 50, 101, 36, 0.75, 1.25),
        ("upc", 45.5, 100, 21, 0.75, 1),
        ("upc", 60, 150, 17, 0.75, 1),
        ("upc", 61, 150, 17, 0.75, 0.75),
        ("ipc", 55, 80, 9.5, 0.75, 0.75),
        ("ipc", 35, 500, 300, 2, 2.5),
        ("npc", 50, 98, 36, 1, 1),
    ],
)
def test_reading_a_table(key, psi, feet, load, meter, size):
    row = table_column(load_code(key).size_table, psi * PSI, feet * FOOT).row_for(load)
    assert (row.meter_m / INCH, row.size_m / INCH) == pytest.approx((meter, size))


def test_height_counts_half_a_psi_a_foot():
    # 15 WSFU over 100 ft: 3/4" serves 17 from 46 psi and 12 below.
    assert house("upc", 56, 100, 6, rise_ft=20)[0] == '3/4"'
    assert house("upc", 56, 100, 6, rise_ft=21)[0] == '1"'


def test_a_prv_counts_for_four_fifths_of_its_setting():
    assert house("upc", 100, 100, 6, prv_psi=58)[0] == '3/4"'
    assert house("upc", 100, 100, 6, prv_psi=57)[0] == '1"'


def test_the_ipc_adds_a_fifth_for_fittings():
    # 8.8 WSFU at 55 psi: 3/4" serves 9.5 to 80 ft and 8.5 to 100.
    assert house("ipc", 55, 66, 4)[0] == '3/4"'
    assert house("ipc", 55, 68, 4)[0] == '1"'


@pytest.mark.parametrize(("closets", "size"), [(2, '1-1/4"'), (3, '1-1/2"'), (8, '1-1/2"'), (9, '2"')])
def test_upc_flushometers_count_on_their_own_scale(closets, size):
    # 70, 90, 145 and 155 WSFU, against 78 for 1-1/4" and 151 for 1-1/2".
    assert house("upc", 70, 100, closets, valves=True)[0] == size


@pytest.mark.parametrize(("psi", "feet", "closets"), [(25, 100, 6), (60, 1100, 6), (60, 100, 300)])
def test_beyond_the_table_is_flagged_once_and_sized_by_friction(psi, feet, closets):
    _, (problem, plan) = house("upc", psi, feet, closets)
    runs = find_runs(problem, plan)
    size_by_table(runs)
    plan = runs.sized_plan()
    assert [flag.rule for flag in noted(plan).flags].count("beyond-size-table") == 1
    assert "friction" in plan.governed_by


def test_a_recalled_column_is_stated():
    assert "code.size_table" not in noted(house("upc", 60, 200, 4)[1][1]).assumed
    assert "code.size_table" in noted(house("upc", 60, 400, 4)[1][1]).assumed


def test_a_code_without_a_table_says_what_to_do():
    with pytest.raises(PlumbingError, match=r"NEC-11 has none.*\[size_table\]"):
        house("nec-11", 60, 100, 4)


def test_a_firms_own_size_table(code_from):
    code = code_from("""
        extends = "nec-11"
        units = { size = "mm", length = "m" }
        size_table = { lengths = [20, 50], rows = [{ size = 20, loads = [0.5, 0.3] }, { size = 32, loads = [2, 1] }] }
    """)
    assert [house(code, 60, feet, 4)[0] for feet in (60, 100)] == ['3/4"', '1-1/4"']


@pytest.mark.parametrize("seed", range(4))
def test_the_method_ends_with_every_outlet_passing(seed):
    fast = LimitSettings(cold_velocity_m_s=10, hot_velocity_m_s=10)
    settings = Settings(method="code-table", supply_pressure_pa=70 * PSI, limits=fast)
    problem, plan = start_building(random_tree(seed).layout(settings), settings, load_code("ipc"))
    plan, solution = sized_and_solved(problem, plan)
    assert (solution.residual_pa >= problem.required_pa).all()
    assert "code-table" in plan.governed_by
