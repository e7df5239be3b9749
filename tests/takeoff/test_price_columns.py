"""What each figure of a price list buys, and that none is dropped or chosen in silence."""

import openpyxl
import pytest

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.settings.cost import CostSettings
from ifc_plumbing.readers.prices import read_prices
from ifc_plumbing.takeoff.schedules import schedules
from tests.takeoff.rows import pipe, results
from tests.takeoff.test_estimate import estimated
from tests.takeoff.test_prices import prices

say = Translator().say


def each(listed, item="pipe", size="25 mm", material="pvc-metric"):
    price = listed.find([item], material, size)
    return price and price.shares and pytest.approx(sum(price.shares))


def warned(notes):
    return " ".join(say(flag.message) for flag in notes.flags)


def assumed(notes):
    return " ".join(f"{say(value)}: {say(reason)}" for value, reason in notes.assumed.values())


def workbook(tmp_path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "p.xlsx")
    return read_prices(CostSettings(prices=tmp_path / "p.xlsx", small_tools=0))


@pytest.mark.parametrize(
    ("headers", "row", "price"),
    [
        ("price per 100 ft", "pipe,ft,304.8", 10),
        ("price per 100 ft", "pipe,100 ft,304.8", 10),
        ("price per 100 ft", "pipe,,304.8", 10),
        ("Price ($/100 LF)", "pipe,feet,304.8", 10),
        ("Price (100 ft)", "pipe,ft,304.8", 10),
        ('"price per 1,000 ft"', "pipe,ft,3048", 10),
        ("price per 100", "pipe,ft,304.8", 10),
        ("price per 100", "elbow,each,90", 0.9),
        ("price per 100", "elbow,box of 100,90", 0.9),
        ("price/C", "elbow,,90", 0.9),
        ("price per box", "elbow,box of 10,90", 9),
        ("price per length", "pipe,6 m,24", 4),
        ("price per m", "elbow,each,2", 2),
        ("materials,labour per ft", "pipe,6 m,24,0.3048", 4 + 1),
        ("materials,mano de obra por metro", "pipe,6 m,24,1", 4 + 1),
        ("materials per 100 ft,labour", "pipe,ft,304.8,0.3048", 10 + 1),
        ("materials,labour per 100", "elbow,box of 10,20,50", 2 + 0.5),
        ("materials,labour all in", "pipe,m,4,1", 5),
        ("price 2026/27", "pipe,m,4", 4),
        ("price per m 2026", "pipe,m,4", 4),
        ("price per unit 2026", "elbow,each,4", 4),
        ("Precio S/ c/IGV", "pipe,m,4", 4),
    ],
)
def test_each_column_of_money_has_its_own_basis(tmp_path, headers, row, price):
    listed = prices(tmp_path, f"item,unit,{headers}\n{row}", small_tools=0)
    assert each(listed, row.partition(",")[0]) == price


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("price per m", "pipe,ft"),
        ("price per m", "pipe,6 m"),
        ("price per 100", "elbow,box of 10"),
        ("price per 100 ft", "elbow,each"),
        ("price per box", "elbow,each"),
        ("price per kg", "pipe,6 m"),
        ("price per lb", "pipe,m"),
    ],
)
def test_a_header_that_contradicts_the_unit_is_refused(tmp_path, header, row):
    with pytest.raises(PlumbingError, match=f'row 2: "{header}"'):
        prices(tmp_path, f"item,unit,{header}\n{row},4")


@pytest.mark.parametrize(
    "headers",
    [
        "Materiales;Mano obra;Maquinaria;Transporte",
        "Materiales;M.O.;Equipo;Transp.",
        "Material cost;Installation;Plant;Freight",
    ],
)
def test_common_headers(tmp_path, headers):
    listed = prices(tmp_path, f"Rubro;Unidad;{headers}\ntubo;m;4,00;2,00;1,00;0,50")
    assert listed.find(["pipe"], None, None).shares == pytest.approx((4, 2, 1, 0.06, 0.5))
    assert not listed.notes.flags


@pytest.mark.parametrize("header", ["Sundries", "Labour hours", "Labour per hour", "Labour %", "Discount"])
def test_a_column_of_figures_that_is_not_read_is_a_warning(tmp_path, header):
    listed = prices(tmp_path, f"item,unit,price,Notes,{header}\npipe,m,4,stocked,2")
    assert each(listed) == 4
    assert warned(listed.notes).endswith(f'figures: "{header}".')


def test_quantities_and_their_totals_are_named_and_not_priced(tmp_path):
    listed = prices(tmp_path, "item,unit,Qty,price,Labour total\npipe,m,100,4,200")
    assert (each(listed), listed.notes.flags) == (4, [])
    assert '"Qty", "Labour total"' in assumed(listed.notes)


def test_the_net_price_is_taken_unless_it_is_a_total(tmp_path):
    listed = prices(tmp_path, "item,unit,List price,Discount,Net price\npipe,m,10,60%,4")
    assert (each(listed), listed.notes.flags) == (4, [])
    assert 'Net price: The price list also has "List price"' in assumed(listed.notes)
    listed = prices(tmp_path, "item,unit,Qty,Unit price,Net price\npipe,m,5,10,50")
    assert each(listed) == 10
    assert "Net price" in warned(listed.notes)


def test_every_sheet_that_is_a_price_list_is_read(tmp_path):
    listed = workbook(
        tmp_path,
        hidden=["Old"],
        PVC=[["size", "unit", "materials", "labour"], ["25 mm", "m", 4, 2]],
        Copper=[["size", "unit", "price"], ["3/4", "m", 20]],
        Elbows=[["size", "price"], ["25 mm", 3]],
        Fixtures=[["item", "unit", "price"], ["lavatory", "each", 100]],
        Extras=[["Tee", 5]],
        Old=[["item", "price"], ["lavatory", 80]],
    )
    assert [each(listed, item) for item in ("pipe", "elbow", "lavatory")] == [6, 3, 100]
    assert each(listed, "pipe", '3/4"', "copper-l") == 20
    assert '"Extras", "Old"' in warned(listed.notes)


def test_sheets_that_disagree_are_refused(tmp_path):
    listed = workbook(tmp_path, A=[["item", "price"], ["tee", 1]], B=[["item", "price"], ["tee", 2]])
    with pytest.raises(PlumbingError, match=r'rows 2 \("A"\) and 2 \("B"\)'):
        each(listed, "tee")


def test_a_formula_without_a_value_is_not_zero(tmp_path):
    with pytest.raises(PlumbingError, match='formula under "labour" has no value'):
        workbook(tmp_path, A=[["item", "materials", "labour"], ["tee", 4, "=B2/2"]])


def test_a_percentage_is_not_money(tmp_path):
    book = openpyxl.Workbook()
    for row in (["item", "materials", "labour"], ["tee", 4, 0.35]):
        book.active.append(row)
    book.active["C2"].number_format = "0%"
    book.save(tmp_path / "p.xlsx")
    with pytest.raises(PlumbingError, match='35% under "labour" is a percentage'):
        read_prices(CostSettings(prices=tmp_path / "p.xlsx"))


def test_dn_is_the_bore_for_pipes_and_fittings_alike(tmp_path):
    rows = "pipe,3/4 in,m,4\npipe,1 in,m,7\nelbow,DN25,each,9\nelbow,DN20,each,5"
    listed = prices(tmp_path, f"item,size,unit,price\n{rows}")
    assert [each(listed, item, size) for size in ("25 mm", "32 mm") for item in ("pipe", "elbow")] == [4, 5, 7, 9]
    assert "row 5: With the other meaning of DN, it would be row 4." in assumed(listed.notes)
    assert each(listed, "elbow", '1"', "copper-l") == 9


@pytest.mark.parametrize(
    ("last", "price", "meaning"), [(50, 4, "nominal bore"), (100, 4, "nominal bore"), (110, 7, "outside diameter")]
)
def test_the_other_sizes_of_a_list_tell_what_its_dn_is(tmp_path, last, price, meaning):
    listed = prices(tmp_path, f"DN,unit,price\n20,m,4\n25,m,7\n{last},m,30")
    assert each(listed) == price
    assert meaning in assumed(listed.notes)


def test_one_size_in_two_units_is_stated(tmp_path):
    listed = prices(tmp_path, "size,unit,price\n25 mm,m,4\n3/4 in,m,5")
    assert each(listed) == 4
    assert "row 2: Row 3 gives the same size" in assumed(listed.notes)


def test_the_unit_price_is_that_of_the_list(tmp_path):
    """0.333 m at 4.50 is 1.4985, which is printed as 1.50."""
    building = results(pipe("a", 0.333))
    building.cost, notes = estimated(tmp_path, "item,unit,price,Sundries\npipe,m,4.50,1", building)
    (table,) = (table for table in schedules(building, Translator()) if table.key == "unit-prices")
    cells = {column.name: column.values[0] for column in table.columns}
    assert (cells["Unit price"], cells["Materials"], cells["Amount"], building.cost.total) == (4.5, 1.5, 1.5, 1.5)
    assert "Sundries" in warned(notes)
