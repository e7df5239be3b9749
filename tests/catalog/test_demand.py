import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.lookup import code_keys
from ifc_plumbing.hydraulics.demand import peak_method
from ifc_plumbing.hydraulics.demand.listed import listed_peak
from ifc_plumbing.hydraulics.demand.probability import Group, convolution_gpm, probable_gpm
from ifc_plumbing.hydraulics.demand.simultaneity import simultaneity
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.settings import DemandSettings, Settings
from ifc_plumbing.model.units import GPM, LITRE

HOME = {"bathtub": 2, "clothes-washer": 1, "kitchen-sink": 1, "lavatory": 3, "water-closet": 3}
SMALL_HOME = dict.fromkeys((*HOME, "dishwasher"), 1)


def method_of(key, notes=None, **demand):
    return peak_method(load_code(key), Settings(demand=DemandSettings(**demand)), notes or Notes())


def flow_of(key, *sums, **demand):
    return method_of(key, **demand).flow(np.array([sums], dtype=float))[0]


def peak_of(key, counts, **demand):
    listed = {(kind.rstrip("*"), kind.endswith("*")): count for kind, count in counts.items()}
    return listed_peak(listed, load_code(key), Settings(demand=DemandSettings(**demand)), Notes()).flow_m3_s


@pytest.mark.parametrize(
    ("load", "valves", "gpm"),
    [(150, 0, 54.75), (10, 0, 14.6), (10, 1, 27), (288, 2, 106.32), (0.5, 0, 3), (3, 1, 15), (0, 0, 0)],
)
def test_ipc_curves(load, valves, gpm):
    assert flow_of("ipc", load, valves) / GPM == approx(gpm)


@pytest.mark.parametrize(("load", "gpm"), [(288, 108), (264, 104.5), (132, 77), (24, 38), (12 + 1e-9, 28.6)])
def test_ipc_appendix_example_reads_the_next_row_up(load, gpm):
    assert flow_of("ipc", load, 1, next_row_up=True) / GPM == approx(gpm)


def test_a_load_beyond_the_table_is_extrapolated_and_flagged_once():
    notes = Notes()
    method = method_of("ipc", notes)
    method.flow(np.array([[5000.0, 0]]))
    assert not notes.flags
    for _ in range(2):
        assert method.flow(np.array([[6000.0, 0], [6000.0, 1]])) / GPM == approx([661, 661])
    assert [flag.rule for flag in notes.flags] == ["demand-extrapolated"]


@pytest.mark.parametrize(("load", "l_s"), [(57.5, 1.22), (14.5, 0.43), (31.5, 0.78)])
def test_is_010(load, l_s):
    assert flow_of("is-010", load, 0) / LITRE == approx(l_s)


def test_nec_11():
    assert simultaneity(np.array([3]), 1)[0] == approx(0.7343, abs=5e-5)
    assert simultaneity(np.array([31]), 2)[0] == approx(0.2765, abs=5e-5)
    assert simultaneity(np.array([1, 2]), 5).tolist() == [1, 1]
    bathroom = {"water-closet": 1, "lavatory": 1, "shower": 1}
    assert peak_of("nec-11", bathroom, building="Office") / LITRE == approx(0.294, abs=5e-4)


@pytest.mark.parametrize(
    ("key", "building", "sums", "l_s"),
    [
        ("nbr-5626", None, (32.7, 0), 0.3 * math.sqrt(32.7)),
        ("din-1988-300", None, (10, 0), 1.48 * 10**0.19 - 0.94),
        ("din-1988-300", "hotel", (10, 0), 0.70 * 10**0.48 - 0.13),
        ("din-1988-300", None, (0.14, 0), 0.14),
        ("cte-hs4", None, (10, 0), 0.682 * 10**0.45 - 0.14),
        ("cte-hs4", None, (10, 1), 1.7 * 10**0.21 - 0.7),
        ("cte-hs4", "office", (50, 0), 0.4 * 50**0.54 + 0.48),
        ("cte-hs4", "school", (100, 1), 9.25),
    ],
)
def test_formulas(key, building, sums, l_s):
    assert flow_of(key, *sums, building=building) / LITRE == approx(l_s)


def test_en_806_follows_the_published_fit_of_its_chart():
    assert peak_of("en-806-3", {"bathtub": 1, "water-closet": 32}) / LITRE == approx(0.256 * 40**0.321, rel=0.01)
    assert peak_of("en-806-3", {"water-closet": 1000}) / LITRE == approx(0.0482 * 1000**0.614, rel=0.01)
    assert peak_of("en-806-3", {"water-closet*": 1, "water-closet": 5}) / LITRE == approx(1.5, rel=0.01)


def test_the_building_is_stated_when_assumed_and_checked_when_given():
    notes = Notes()
    method_of("din-1988-300", notes)
    assert notes.assumed["demand.building"][0] == "residential"
    with pytest.raises(PlumbingError, match='Did you mean "hotel"'):
        method_of("din-1988-300", building="hotle")


@pytest.mark.parametrize(("dwellings", "gpm"), [(1, 11.0), (3, 15.5), (9, 24.6), (27, 52.6)])
def test_water_demand_calculator_study(dwellings, gpm):
    counts = {kind: count * dwellings for kind, count in HOME.items()}
    assert peak_of("upc-wdc", counts, building="single-family") / GPM == approx(gpm, abs=0.05)


@pytest.mark.parametrize(
    ("counts", "gpm"),
    [(SMALL_HOME, 9), (SMALL_HOME | {"hose-bibb": 2}, 9 + 5), (HOME | {"dishwasher": 1, "laundry-tub": 1}, 11)],
)
def test_water_demand_calculator_homes(counts, gpm):
    assert peak_of("upc-wdc", counts) / GPM == approx(gpm)


def test_water_demand_calculator_with_fixtures_of_their_own():
    usual = [(0.055, 5.5), (0.055, 3.5), (0.005, 1.3), (0.02, 2.2), (0.02, 1.5), (0.01, 3.0)]
    assert probable_gpm([Group(1, p, q) for p, q in [*usual, (0.02, 5.5), (0.01, 5.5)]]) == 11.0


def test_water_demand_calculator_takes_an_outlets_own_flow():
    method = method_of("upc-wdc")
    hose = replace(load_code("upc-wdc").rows["hose-bibb", "private", False], flow_m3_s=4 * GPM)
    assert method.flow(2 * np.array([method.terms(hose, 2.5, "total")])) / GPM == approx([4])


def test_many_dwellings_are_less_busy_than_one():
    counts = {kind: count * 100 for kind, count in HOME.items()}
    groups = [(200, 0.022, 5.5), (100, 0.021, 3.5), (100, 0.014, 2.2), (300, 0.014, 1.5), (300, 0.006, 3.0)]
    wistort = sum(n * p * q for n, p, q in groups) + 2.326 * sum(n * p * (1 - p) * q * q for n, p, q in groups) ** 0.5
    assert peak_of("upc-wdc", counts) / GPM == approx(wistort)


@pytest.mark.parametrize("seed", range(10))
def test_convolution_equals_enumeration(seed):
    chance = random.Random(seed)
    fixtures = [(chance.uniform(0.005, 0.2), chance.randint(5, 60) / 10) for _ in range(7)]
    states = sorted(
        (
            sum(q * on for (_, q), on in zip(fixtures, state, strict=True)),
            math.prod(p if on else 1 - p for (p, _), on in zip(fixtures, state, strict=True)),
        )
        for state in itertools.product((0, 1), repeat=7)
    )[1:]
    running = np.cumsum([probability for _, probability in states])
    expected = states[np.argmax(running >= 0.99 * running[-1])][0]
    assert convolution_gpm([Group(1, p, q) for p, q in fixtures]) == approx(expected)


@pytest.mark.parametrize("key", code_keys())
@pytest.mark.parametrize("seed", range(3))
def test_flow_is_zero_for_nothing_and_grows_with_fixtures(key, seed):
    chance, method = random.Random(seed), method_of(key)
    rows = [row for row in load_code(key).rows.values() if row.total_load and (seed or not row.flush_valve)]
    terms = np.array([method.terms(row, row.total_load, "total") for row in chance.choices(rows, k=200)])
    flows = method.flow(np.cumsum([0 * terms[0], *terms], axis=0))
    assert flows[0] == 0 and (flows[1:] > 0).all() and np.isfinite(flows).all()
    if key in ("nec-11", "upc-wdc"):  # their published formulas can dip as a small fixture is added
        assert flows[200] > flows[20] > flows[1]
    else:
        assert (np.diff(flows) >= -1e-15).all()
