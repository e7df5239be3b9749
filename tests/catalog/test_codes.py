import math
from typing import get_args

import numpy as np
import pytest
from pytest import approx

from ifc_plumbing.catalog.allowances import daily_allowance, daily_volume_m3
from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.lookup import code_keys, data_document
from ifc_plumbing.hydraulics.demand import peak_method
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.network import FixtureKind
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.units import GPM, INCH, LITRE, METRE_OF_WATER, PSI
from tests.catalog.published import published


def row_of(key, kind, use="private"):
    return load_code(key).rows[kind.rstrip("*"), use, kind.endswith("*")]


@pytest.mark.parametrize("key", code_keys())
def test_every_fixture_has_a_sound_row(key):
    code = load_code(key)
    assert len(code.rows) == 4 * len(get_args(FixtureKind))
    assert code.source and math.isfinite(code.max_static_pa) and "user" not in code.statuses.values()
    for (kind, _, valve), row in code.rows.items():
        assert row.kind == kind and row.status != "user"
        assert max(row.cold_load, row.hot_load) <= row.total_load <= row.cold_load + row.hot_load + 1e-9
        assert row.continuous == (kind in ("irrigation", "make-up"))
        assert (row.total_load > 0) == (kind != "hydrant" and not row.continuous)
        assert (row.flow_m3_s > 0) == (row.min_pressure_pa > 0) == (row.min_size_m > 0) == (kind != "hydrant")
        assert kind != "unknown" or row.stand_in
        assert kind != "water-closet" or (row.flush_valve == valve and row.hot_load == 0)


def test_keys_are_forgiving():
    assert load_code("NEC 11") is load_code("nec-11") and load_code("IS.010") is load_code("is-010")
    with pytest.raises(PlumbingError, match='Did you mean "nbr-5626"'):
        load_code("nbr-5262")


def test_ipc_pressures():
    kinds = ("shower", "bathtub", "lavatory", "water-closet", "water-closet*", "urinal*")
    assert [row_of("ipc", kind).min_pressure_pa / PSI for kind in kinds] == approx([20, 20, 8, 20, 35, 25])


def test_what_a_code_borrows_is_stated():
    notes = Notes()
    peak_method(load_code("npc"), Settings(), notes)
    assert set(notes.assumed) == {"code.flow", "code.pressure"}
    assert load_code("npc").clauses["min-pressure"] == "IPC 604.3"


@pytest.mark.parametrize(
    ("key", "table", "load", "flow", "unit", "curve"),
    [
        ("ipc", "ipc_E103_3_3_demand", "load_wsfu", "flush_tank_gpm", GPM, "flush_tank"),
        ("ipc", "ipc_E103_3_3_demand", "load_wsfu", "flushometer_gpm", GPM, "flush_valve"),
        ("upc", "upc_chart_A103_1_demand", "flush_tank_wsfu", "flow_gpm", GPM, "flush_tank"),
        ("upc", "upc_chart_A103_1_demand", "flush_valve_wsfu", "flow_gpm", GPM, "flush_valve"),
        ("is-010", "pe_is010_anexo3_gastos", "load_UG", "tank_L_s", LITRE, "flush_tank"),
        ("is-010", "pe_is010_anexo3_gastos", "load_UG", "valve_L_s", LITRE, "flush_valve"),
    ],
)
def test_curves_match_the_published_tables(key, table, load, flow, unit, curve):
    points = [(float(row[load]), float(row[flow]) * unit) for row in published(table) if row[load] and row[flow]]
    assert np.array(getattr(load_code(key).demand, curve)) == approx(np.array(points))


def test_ipc_loads_match_the_published_table():
    kinds = {
        "washing machine 8 lb": "clothes-washer",
        "dishwashing machine": "dishwasher",
        "laundry trays (1-3)": "laundry-tub",
        "shower head": "shower",
    }
    checked = 0
    for entry in published("ipc_E103_3_2_loads"):
        kind = kinds.get(entry["fixture"], entry["fixture"].replace(" ", "-"))
        if kind in get_args(FixtureKind) and entry["control"] not in ("1 in flushometer valve", "flushometer tank"):
            use = "private" if entry["occupancy"] == "private" else "public"
            row = row_of("ipc", kind + "*" * ("flushometer" in entry["control"]), use)
            loads = [float(entry[f"{side}_wsfu"] or 0) for side in ("cold", "hot", "total")]
            assert [row.cold_load, row.hot_load, row.total_load] == loads and "load" not in row.stand_in
            checked += 1
    assert checked == 21


# The line of each published table, counted from 0, that gives these kinds in private use.
KINDS = ("water-closet", "water-closet*", "lavatory", "bidet", "shower", "bathtub", "kitchen-sink")


@pytest.mark.parametrize(
    ("key", "table", "lines", "column", "field", "unit"),
    [
        ("upc", "upc_610_3_A103_1_wsfu", (25, 27, 9, 2, 19, 0, 15), "private_wsfu", "total_load", 1),
        ("upc", "upc_610_3_A103_1_wsfu", (25, 27, 9, 2, 19, 0, 15), "min_branch_in", "min_size_m", INCH),
        ("npc", "ca_npc_2_6_3_2_loads", (34, 36, 15, 5, 17, 2, 24), "private_total_fu", "total_load", 1),
        ("nbr-5626", "br_nbr5626_1998_pesos", (0, 1, 8, 4, 5, 2, 12), "relative_weight", "total_load", 1),
        ("nbr-5626", "br_nbr5626_1998_pesos", (0, 1, 8, 4, 5, 2, 12), "flow_L_s", "flow_m3_s", LITRE),
        ("nec-11", "ec_nec11_16_1_fixtures", (7, 8, 9, 1, 3, 0, 4), "flow_L_s", "total_load", 1),
        (
            "nec-11",
            "ec_nec11_16_1_fixtures",
            (7, 8, 9, 1, 3, 0, 4),
            "min_pressure_m",
            "min_pressure_pa",
            METRE_OF_WATER,
        ),
        ("is-010", "pe_is010_anexo1_2_unidades", (1, 2, 5, 4, 7, 8, 6), "cold_UG", "cold_load", 1),
        ("cte-hs4", "es_cte_hs4_2_1_flows", (6, 7, 1, 5, 2, 3, 10), "hot_L_s", "hot_load", 1),
        ("cte-hs4", "es_cte_hs4_2_1_flows", (6, 7, 1, 5, 2, 3, 10), "cold_L_s", "cold_load", 1),
        ("en-806-3", "en806_3_din1988_300_fixtures", (0, 11, 1, 2, 6, 8, 3), "en806_LU", "cold_load", 1),
        ("din-1988-300", "en806_3_din1988_300_fixtures", (0, 11, 1, 2, 6, 8, 3), "din_flow_L_s", "cold_load", 1),
    ],
)
def test_fixtures_match_the_published_tables(key, table, lines, column, field, unit):
    expected = [float(published(table)[line][column] or 0) * unit for line in lines]
    assert [getattr(row_of(key, kind), field) for kind in KINDS] == approx(expected)


def test_upc_size_table_matches_the_published_one():
    loads = [[float(v) for k, v in row.items() if k.startswith("wsfu")] for row in published("upc_610_4_meter_supply")]
    assert [list(row.loads) for row in load_code("upc").size_table.rows] == loads


def test_nec_11_allowances_match_the_published_table():
    ranges = [(float(row["min_in_unit"]), float(row["max_in_unit"])) for row in published("ec_nec11_16_2_dotaciones")]
    ours = [np.broadcast_to(row["volume"], 2) for row in data_document("codes/nec-11.toml")["allowance"]]
    assert np.array(ours[:-1]) == approx(np.array(ranges[:-1]))
    designed = [row.volume_m3 / LITRE for row in load_code("nec-11").allowances]
    assert designed[:-1] == approx(np.mean(ranges[:-1], axis=1))


@pytest.mark.parametrize(
    ("key", "use", "count", "litres"),
    [
        ("ipc", "residential", 16, 4000),
        ("nec-11", "Office", 10, 700),
        ("is-010", "house", 250, 1700),
        ("is-010", "house", 3500, 5500),
        ("is-010", "apartment 3 bedroom", 4, 4800),
        ("is-010", "restaurant", 30, 2000),
        ("is-010", "restaurant", 80, 4000),
        ("is-010", "restaurant", 200, 8000),
        ("is-010", "retail", 20, 500),
        ("is-010", "retail", 0, 0),
    ],
)
def test_daily_volume(key, use, count, litres):
    assert daily_volume_m3(daily_allowance(load_code(key), use), count) / LITRE == approx(litres)
