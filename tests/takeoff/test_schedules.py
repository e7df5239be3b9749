import csv
import random

import openpyxl
import pytest

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.results import Basis
from ifc_plumbing.takeoff import schedules
from ifc_plumbing.writers.schedules import write_csv, write_xlsx
from tests.takeoff.rows import fixture, part, pipe, results


def tables(of, units="si"):
    return {table.key: table for table in schedules(of, Translator("en", units))}


def column(table, header):
    return next(column for column in table.columns if column.header == header)


@pytest.mark.parametrize("seed", range(5))
def test_every_grouping_adds_up_to_the_pipes(seed):
    pick = random.Random(seed)
    pipes = [
        pipe(
            str(n),
            pick.uniform(0.01, 9),
            pick.choice(['1/2"', "25 mm", None]),
            pick.choice(["pex", "Own", None]),
            pick.choice(["cold", "hot"]),
            storey=pick.choice(["1", "2", None]),
        )
        for n in range(200)
    ]
    found = tables(results(*pipes), "us")
    for key in ("pipes", "pipes-by-size"):
        assert column(found[key], "Count").total == 200
        assert column(found[key], "Length (ft)").total == pytest.approx(
            sum(p.length_m for p in pipes) / 0.3048, abs=0.02
        )


def test_sizes_and_storeys_come_in_their_own_order():
    pipes = [pipe("x", 1, size, storey=storey) for size in ('1-1/4"', '2"', '3/4"') for storey in ("Attic", "Ground")]
    table = tables(results(*pipes, basis=Basis(storeys={"Ground": 0, "Attic": 3})))["pipes"]
    assert column(table, "Size").values[::2] == ['3/4"', '1-1/4"', '2"']
    assert column(table, "Storey").values[:2] == ["Ground", "Attic"]


def test_a_pipe_without_a_length_is_listed_and_the_total_says_so():
    found = tables(results(pipe("a", 2), pipe("b", None, '2"')))
    assert column(found["pipes"], "Length (m)").values == [2, None]
    assert found["pipes"].total_label == "Total (incomplete)"
    assert column(found["pipes-without-length"], "Id").values == ["b"]


def test_other_systems_stay_out_of_the_water_supply_total():
    found = tables(results(pipe("a", 2), parts=[part("w", "pipe", "", "Waste", length_m=7)]))
    assert [column(found[key], "Length (m)").total for key in ("pipes", "other-pipes")] == [2, 7]


def test_fixture_loads_are_for_the_whole_row():
    fixtures = [fixture(id, cold_load=0.5, hot_load=0.5, total_load=0.7) for id in "abc"]
    table = tables(results(fixtures=fixtures, basis=Basis(load_unit="WSFU")))["fixtures"]
    assert [column(table, header).values for header in ("Count", "Total load (WSFU)")] == [[3], [2.1]]


def test_the_workbook_has_numbers_filters_frozen_panes_and_stored_totals(tmp_path):
    write_xlsx(list(tables(results(pipe("a", 2.5), pipe("b", 4, '2"'))).values()), tmp_path / "s.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "s.xlsx", data_only=True)["Pipes"]
    assert [cell.value for cell in sheet["F"]] == ["Length (m)", 2.5, 4, 6.5]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", "A1:F3")
    assert openpyxl.load_workbook(tmp_path / "s.xlsx")["Pipes"]["F4"].value == "=SUBTOTAL(109,F2:F3)"


@pytest.mark.parametrize(
    ("name", "in_workbook", "in_csv"),
    [
        ("=1+1", "=1+1", "'=1+1"),
        ("{=A1}", "{=A1}", "{=A1}"),
        ("\t@SUM(A1)", " @SUM(A1)", "' @SUM(A1)"),
        ("<r>x</r>", "<r>x</r>", "<r>x</r>"),
        ("<r><script></r>", "<r><script></r>", "<r><script></r>"),
        ("Baño\x00\r\n2", "Baño   2", "Baño   2"),
    ],
)
def test_text_stays_text(tmp_path, name, in_workbook, in_csv):
    table = tables(results(pipe("a", 2, storey=name)))["pipes"]
    write_xlsx([table], tmp_path / "s.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "s.xlsx").active["D2"]
    assert (cell.data_type, cell.value) == ("s", in_workbook)
    write_csv(table, tmp_path / "s.csv")
    assert (tmp_path / "s.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "s.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1:] == [["Cold water", "Copper Type L", '1"', in_csv, "1", "2.0"]]
