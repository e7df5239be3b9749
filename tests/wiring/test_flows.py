"""Each pipe gets the load and the design flow of what it serves, by the method of its code."""

import re
from math import log10, sqrt

import pytest

from sample_models.generator import NORTH, Size
from sample_models.generator.buildings.rooms import COLD_MAIN_M, flat
from tests.wiring.by_hand import GPM, KPA_PER_M, PSI, near

WC, VALVE, BASIN, SINK = "water-closet", "flush-valve-closet", "lavatory", "kitchen-sink"


def row(rig, subtypes, **keys):
    """Cold fixtures along a main. The pipe "0" feeds them all, "1" all but the first, and so on."""
    main = rig.main(2)
    for number, subtype in enumerate(subtypes):
        main.lay(1, str(number))
        rig.fixture(main if number == len(subtypes) - 1 else main.tee(NORTH).lay(1), subtype, **keys)


def nec_11(count, factor):
    return 1 / sqrt(count - 1) + factor * (0.04 + 0.04 * log10(log10(count)))


HOME = ["bathtub", "bathtub", "clothes-washer", SINK, *[BASIN, WC] * 3]


@pytest.mark.parametrize(
    ("project", "subtypes", "load", "l_s"),
    [
        ({}, [WC] * 5, 11, 15.4 * GPM),
        ({}, [WC] * 3, 6.6, (10.7 + 0.6 * 1.1) * GPM),
        ({"demand": {"next_row_up": True}}, [WC] * 3, 6.6, 11.8 * GPM),
        ({"demand": {"next_row_up": True}}, [WC] * 5, 11, 15.4 * GPM),
        ({"use": "public"}, [WC] * 3, 15, 17.5 * GPM),
        ({"use": "public"}, [WC, WC, VALVE], 20, 35 * GPM),
        ({}, [VALVE, BASIN], 6.5, 25 * GPM),  # the curve gives less than the valve's own flow
        ({}, [BASIN] * 4, 2, 5 * GPM),
        ({"code": "upc"}, [BASIN] * 4, 4, 4 * GPM),  # with no hot supply, the UPC counts the total load
        ({"code": "upc"}, [WC] * 8, 20, 14 * GPM),
        ({"code": "upc"}, [VALVE] * 2, 10, 27 * GPM),
        ({"code": "is-010"}, [WC] * 4, 12, 0.38),
        ({"code": "nbr-5626"}, [WC, BASIN, "shower", "bathtub"], 2, 0.3 * sqrt(2)),
        ({"code": "nec-11"}, [SINK] * 2, 0.4, 0.4),
        ({"code": "nec-11", "demand": {"building": "office"}}, [SINK, BASIN, WC], 0.4, 0.4 * 0.7343),
        ({"code": "nec-11"}, [SINK] * 6, 1.2, 1.2 * nec_11(6, 2)),
        ({"code": "din-1988-300"}, [WC] * 6, 0.78, 1.48 * 0.78**0.19 - 0.94),
        ({"code": "din-1988-300", "demand": {"building": "hotel"}}, [WC] * 6, 0.78, 0.7 * 0.78**0.48 - 0.13),
        ({"code": "cte-hs4"}, [SINK] * 8, 1.6, 0.682 * 1.6**0.45 - 0.14),
        ({"code": "cte-hs4"}, [VALVE] * 4, 5, 1.7 * 5**0.21 - 0.7),
        # On log-log paper, the line from (2, 0.2) or (4, 0.4) to (300, 1.6).
        ({"code": "en-806-3"}, ["shower"] * 5, 10, 0.2 * 8 ** (log10(10 / 2) / log10(300 / 2))),
        ({"code": "en-806-3"}, ["bathtub", *["shower"] * 3], 10, 0.4 * 4 ** (log10(10 / 4) / log10(300 / 4))),
    ],
)
def test_the_peak_flow_by_each_code(rig, project, subtypes, load, l_s):
    row(rig, subtypes)
    pipe = rig.analyze(**project).pipe("0")
    assert [pipe.load, pipe.flow_l_s] == near([load, l_s])


@pytest.mark.parametrize(("dwellings", "gpm"), [(1, 11.0), (3, 15.5), (9, 24.6)])
def test_the_water_demand_calculators_published_homes(rig, dwellings, gpm):
    row(rig, HOME * dwellings)
    found = rig.analyze(code="upc-wdc", demand={"building": "single-family"})
    assert found.pipe("0").flow_l_s / GPM == pytest.approx(gpm, abs=0.06)


def test_the_calculator_adds_only_the_largest_hose_bibb(rig):
    row(rig, [*HOME, "hose-bibb", "hose-bibb"])
    for bibb, gpm in zip(rig.building.find("hose-bibb"), (4, 6), strict=True):
        rig.entry("fixture", bibb, flow=f"{gpm} gpm")
    assert rig.analyze(code="upc-wdc").pipe("0").flow_l_s / GPM == near(11 + 6)


def test_the_flush_valve_curve_ends_at_the_last_flush_valve(rig):
    row(rig, [VALVE, WC, WC])
    found = rig.analyze(use="public")
    assert [found.pipe(name).flow_l_s / GPM for name in "012"] == near([35, 14.6, 3])


def test_a_load_past_the_table_is_extrapolated_and_told(rig):
    row(rig, [WC] * 2, load=3000)
    found = rig.analyze()
    assert found.pipe("0").flow_l_s / GPM == near(593 + (593 - 525))
    assert "demand-extrapolated" in found.rules


def test_a_steady_flow_is_added_after_the_curve(rig):
    row(rig, [WC, WC, "hose-bibb"])
    rig.entry("fixture", rig.building.find("hose-bibb")[0], continuous_flow="7 gpm")
    rig.entry("fixture", rig.building.find(WC)[0], continuous_flow="1 gpm")
    found = rig.analyze(use="public")
    assert [found.pipe(name).load for name in "012"] == [10, 5, 0]
    assert [found.pipe(name).flow_l_s / GPM for name in "012"] == near([14.6 + 1 + 7, 3 + 7, 7])


def dwelling(rig, subtypes):
    """Mixers behind a heater. Returns the names of the service, the cold main, the heater's feed and the hot main."""
    flat(rig.main(at=(0, 0, COLD_MAIN_M)).lay(2, "Service").through("coupling"), subtypes, Size(1))
    [heater] = rig.building.find("heater")
    [feed, hot] = sorted(rig.building.neighbours(heater), key=lambda pipe: pipe.system)
    cold = rig.building.neighbours(rig.building.find("tee")[0])[-1]
    cold.name, feed.name, hot.name = "Cold", "Feed", "Hot"
    return "Service", "Cold", "Feed", "Hot"


@pytest.mark.parametrize(
    ("project", "loads"),
    [
        ({"use": "public"}, [2 + 4 + 5, 1.5 + 3 + 5, 1.5 + 3, 1.5 + 3]),
        ({"code": "upc"}, [1 + 2 + 2.5, 0.75 + 1.5 + 2.5, 0.75 + 1.5, 0.75 + 1.5]),
        ({"code": "din-1988-300"}, [2 * 0.22 + 0.13, 0.22 + 0.13, 0.22, 0.22]),
    ],
)
def test_a_pipe_counts_the_cold_the_hot_or_the_total_load(rig, project, loads):
    names = dwelling(rig, [BASIN, "shower", WC])
    found = rig.analyze(**project)
    assert [found.pipe(name).load for name in names] == near(loads)


@pytest.mark.parametrize(
    ("keys", "loads"),
    [
        ({"load": 8}, [8, 6, 6, 6]),
        ({"load": 8, "cold_load": 7, "hot_load": 2}, [8, 7, 2, 2]),
        ({"cold_load": 9, "hot_load": 6}, [10, 9, 6, 6]),
        ({"cold_load": 9}, [9, 9, 3, 3]),
        ({"hot_load": 4.5}, [5, 3, 4.5, 4.5]),
    ],
)
def test_a_load_that_is_not_given_keeps_the_codes_proportion(rig, keys, loads):
    """The IPC's public shower is 4 in total, 3 cold and 3 hot."""
    names = dwelling(rig, ["shower"])
    rig.entry("fixture", rig.building.find("shower")[0], **keys)
    found = rig.analyze(use="public")
    assert [found.pipe(name).load for name in names] == near(loads)


def test_hot_pipes_never_take_the_flush_valve_curve(rig):
    names = dwelling(rig, ["shower", "shower", VALVE])
    found = rig.analyze(use="public")
    assert [found.pipe(name).flow_l_s / GPM for name in names] == near([33.4, 31.8, 10.7, 10.7])


def test_a_mixers_steady_flow_is_drawn_once_and_cold(rig):
    names = dwelling(rig, ["shower", "shower"])
    rig.entry("fixture", rig.building.find("shower")[0], continuous_flow="2 gpm")
    found = rig.analyze(use="public")
    assert [found.pipe(name).flow_l_s / GPM for name in names] == near([12.8 + 2, 10.7 + 2, 10.7, 10.7])


@pytest.mark.parametrize(("code", "load"), [("ipc", 7), ("nbr-5626", 0.3)])
def test_fixture_units_of_the_model_hold_only_in_hunter_units(rig, code, load):
    rig.main().lay(2, "A").feed(WC).properties["CWFU"] = 7.0
    assert rig.analyze(code=code).pipe("A").load == near(load)


@pytest.mark.parametrize(
    ("subtype", "project", "keys", "kpa"),
    [
        (BASIN, {}, {}, 8 * PSI),
        ("shower", {}, {}, 20 * PSI),
        (VALVE, {}, {}, 35 * PSI),
        (BASIN, {"code": "upc"}, {}, 15 * PSI),
        (BASIN, {"code": "is-010"}, {}, 2 * KPA_PER_M),
        ("shower", {"limits": {"min_pressure": "70 kPa"}}, {}, 70),
        ("shower", {"limits": {"min_pressure": "70 kPa"}}, {"min_pressure": "50 kPa"}, 50),
    ],
)
def test_the_pressure_that_an_outlet_needs(rig, subtype, project, keys, kpa):
    fixture = rig.fixture(rig.main().lay(2), subtype, **keys)
    assert rig.analyze(**project).outlet(fixture).required_kpa == near(kpa, 2e-3)


def wistort(groups):
    mean = sum(n * p * q for n, p, q in groups)
    return mean + 2.326 * sqrt(sum(n * p * (1 - p) * q**2 for n, p, q in groups))


def calculated(command, *words):
    """The load and the peak flow in L/s that `calc demand` prints for one code."""
    printed = command("calc", "demand", "--units", "si", *words).out.replace(",", "")
    return [float(figure) for figure in re.search(r"([\d.]+) \S+ +([\d.]+) L/s", printed).groups()]


@pytest.mark.parametrize(
    ("dwellings", "sink", "tub"),
    [
        (1, 0.02, 0.055),
        (2, 1.1 * 0.02 * 2**-0.15, 0.92 * 0.055 * 2**-0.28),
        (19, 1.1 * 0.02 * 19**-0.15, 0.92 * 0.055 * 19**-0.28),
        (20, 0.014, 0.022),
    ],
)
def test_in_a_larger_block_each_fixture_is_less_often_busy(command, dwellings, sink, tub):
    _, l_s = calculated(command, "sink=400", "tub=400", "--code", "upc-wdc", "--dwellings", dwellings)
    assert l_s == pytest.approx(wistort([(400, sink, 2.2), (400, tub, 5.5)]) * GPM, abs=0.006)


def test_wistorts_formula_holds_from_five_busy_fixtures_on(rig):
    """92 tubs, each busy 5.5% of the time, make 5.06. The modified formula would give 0.05% less."""
    row(rig, ["bathtub"] * 92)
    assert rig.analyze(code="upc-wdc").pipe("0").flow_l_s == near(wistort([(92, 0.055, 5.5)]) * GPM, 1e-4)


@pytest.mark.parametrize(
    ("code", "fixtures", "load", "l_s"),
    [
        ("ipc", "wc=5 irrigation=2", 11, (15.4 + 2 * 5) * GPM),
        ("ipc", "wc=5 lavatory=0", 11, 15.4 * GPM),
        ("ipc", "wc=1", 2.2, 3 * GPM),
        ("ipc", "shower=1", 1.4, 3.8 * GPM),  # a mixer has two outlets, so it goes by the curve
        ("ipc", "wc-valve=1 lavatory=1", 6.7, 25 * GPM),
        ("en-806-3", "wc=1000", 1000, 1.6 * (9 / 1.6) ** (log10(1000 / 300) / log10(5000 / 300))),
        ("en-806-3", "wc=9000", 9000, 1.6 * (9 / 1.6) ** (log10(9000 / 300) / log10(5000 / 300))),
        ("cte-hs4", "sink=200", 40, 1.7 * 40**0.21 - 0.7),
    ],
)
def test_the_peak_flow_of_a_list_of_fixtures(command, code, fixtures, load, l_s):
    assert calculated(command, *fixtures.split(), "--code", code) == pytest.approx([load, l_s], abs=0.006, rel=2e-3)


def test_below_the_chart_of_en_806_the_flow_is_in_proportion(rig):
    row(rig, [WC] * 2, load=0.75)
    assert rig.analyze(code="en-806-3").pipe("0").flow_l_s == near(0.15)


def test_a_hot_load_for_a_fixture_that_has_none_makes_two_thirds_of_the_sum(rig):
    names = dwelling(rig, ["shower"])
    rig.entry("fixture", rig.building.find("shower")[0], kind=WC, cold_load=6, hot_load=6)
    found = rig.analyze()
    assert [found.pipe(name).load for name in names] == near([8, 6, 6, 6])


@pytest.mark.parametrize(
    ("keys", "gpm"), [({"load": 0}, 9.4), ({"flow": "0 gpm"}, 14.6), ({"flow": "0 gpm", "load": 1}, 10.7)]
)
def test_a_fixture_with_only_a_flow_or_only_a_load_still_draws(rig, keys, gpm):
    row(rig, [WC, WC])
    rig.entry("fixture", rig.building.find(WC)[0], **keys)
    assert rig.analyze(use="public").pipe("0").flow_l_s / GPM == near(gpm)


def test_past_the_table_there_is_no_next_row_to_read(rig):
    row(rig, [WC] * 2, load=3000)
    assert rig.analyze(demand={"next_row_up": True}).pipe("0").flow_l_s / GPM == near(593 + (593 - 525))


@pytest.mark.parametrize(("code", "l_s"), [("nbr-5626", 0.3 * sqrt(0.04)), ("din-1988-300", 0.04)])
def test_a_peak_is_capped_by_the_sum_of_flows_and_not_by_a_sum_of_weights(rig, code, l_s):
    row(rig, [WC] * 2, load=0.02, flow="0.02 L/s")
    assert rig.analyze(code=code).pipe("0").flow_l_s == near(l_s)


@pytest.mark.parametrize("steady", [True, False])
def test_the_kind_of_building_is_assumed_only_where_a_fixture_has_a_load(rig, steady):
    row(rig, [BASIN], **({"kind": "irrigation", "continuous_flow": "0.3 L/s"} if steady else {}))
    assert ("demand.building" in rig.analyze(code="din-1988-300").assumed) != steady


@pytest.mark.parametrize(
    ("keys", "told"),
    [({"continuous_flow": "0.1 L/s"}, False), ({"load": 0}, False), ({"load": 0, "continuous_flow": "0.1 L/s"}, True)],
)
def test_a_dry_hot_inlet_is_told_only_where_a_steady_flow_is_all_that_a_mixer_draws(rig, keys, told):
    rig.entry("fixture", rig.mixer(rig.main().lay(2), "shower"), **keys)
    assert ("fixture.hot_load" in rig.analyze().assumed) == told
