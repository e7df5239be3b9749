import math

import pytest
from pytest import approx

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.materials import load_material
from ifc_plumbing.hydraulics.demand.listed import listed_peak
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.units import FOOT, GPM, PSI
from ifc_plumbing.readers.code_file import read_code

FIRM = """
name = "Compañía"
units = { flow = "GPM" }
fixture = [
    { kind = "Water closet", load = 2.5 },
    { kind = "water-closet", flush_valve = true, load = 5 },
    { kind = "lavatory", load = 1 },
    { kind = "shower", load = 2 },
    { kind = "bathtub", load = 2 },
    { kind = "kitchen-sink", load = 1.5 },
    { kind = "dishwasher", load = 1.5 },
    { kind = "clothes-washer", load = 2 },
    { kind = "hose-bibb", load = 2.5 },
]
[demand]
flush_tank = [[1, 1.5], [5, 5], [10, 8.5], [15, 11.5], [20, 14], [30, 18.5], [50, 27], [100, 45], [200, 75]]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_a_firms_table(code_from, encoding):
    code = code_from(FIRM, encoding)
    kinds = ("water-closet", "shower", "kitchen-sink", "dishwasher", "clothes-washer")
    peak = listed_peak({(kind, False): 1 for kind in kinds} | {("lavatory", False): 2}, code, Settings(), Notes())
    assert (code.name, peak.load, peak.flow_m3_s / GPM) == ("Compañía", 11.5, approx(9.4))
    slow = (s for s in load_material("copper-l").sizes if peak.flow_m3_s / (math.pi / 4 * s.inner_m**2) <= 8 * FOOT)
    assert next(slow).nominal == '3/4"'


def test_what_a_firm_leaves_out_is_borrowed_and_marked(code_from):
    code = code_from(FIRM)
    assert code.borrowed == ("flow", "pressure", "size", "max-static")
    assert code.rows["shower", "public", False].min_pressure_pa == approx(20 * PSI)
    bidet = code.rows["bidet", "private", False]
    assert (bidet.total_load, bidet.stand_in) == (1, "lavatory")


def test_a_flush_valve_that_a_firm_leaves_out_still_needs_a_valves_supply(code_from):
    code = code_from(FIRM.replace('{ kind = "water-closet", flush_valve = true, load = 5 },', ""))
    row = code.rows["water-closet", "private", True]
    assert (row.total_load, row.flow_m3_s / GPM, row.min_pressure_pa / PSI) == approx((2.5, 25, 35))
    assert row.flush_valve and row.stand_in


def test_extending_a_code(code_from):
    code = code_from("""
        extends = "IPC"
        units.pressure = "psi"
        limits.max_static = 70
        fixture = [{ kind = "kitchen-sink", use = "private", load = 3 }, { kind = "shower", pressure = 25 }]
    """)
    ipc = load_code("ipc")
    assert code.rows["unknown", "private", False].total_load == 3
    assert code.rows["kitchen-sink", "public", False] == ipc.rows["kitchen-sink", "public", False]
    shower = code.rows["shower", "public", False]
    assert (shower.total_load, shower.min_pressure_pa, shower.status) == (4, approx(25 * PSI), "user")
    assert (code.max_static_pa, code.clauses["max-static"]) == (approx(70 * PSI), "firm")
    assert code.demand is ipc.demand and code.size_table is ipc.size_table


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"lavatory"', '"lavatry"', 'Did you mean "lavatory"'),
        ("load = 1 }", "lod = 1 }", r'"lod" in fixture \(entry 3\). Did you mean "load"'),
        ("load = 1 }", "load = -1 }", r"fixture \(entry 3\).load"),
        ("load = 1 }", "load = nan }", r"fixture \(entry 3\).load"),
        ("load = 1 }", 'load = "one" }', "Expected a number, got text"),
        (", load = 1 }", " }", "lavatory has no load"),
        ("load = 1 }", "load = 1, hot = 2 }", "above its total"),
        ('"bathtub"', '"shower"', "listed twice"),
        ('flow = "GPM"', "", "A flow is given without its unit"),
        ('"GPM"', '"psi"', 'Unknown flow unit "psi"'),
        ("[1, 1.5]", "[1, 1,5]", "a point for decimals"),
        ("[10, 8.5]", "[10, 4]", "see load 10"),
        ("flush_tank", "flush_valve", '"flush_tank" is missing'),
        ("name =", "extends =", "Unknown code"),
        ("[demand]", "[demand", "TOML"),
        (FIRM, "", r"no \[demand\] table"),
        (FIRM, 'demand = "ipc"', "no fixture with a load"),
    ],
)
def test_a_faulty_file_is_refused_by_name(code_from, old, new, message):
    with pytest.raises(PlumbingError, match=f"firm.toml.*({message}|empty)"):
        code_from(FIRM.replace(old, new))


def test_a_key_or_a_path(tmp_path):
    assert read_code("IS.010") is load_code("is-010")
    with pytest.raises(PlumbingError, match=r"absent\.toml"):
        read_code(str(tmp_path / "absent.toml"))
