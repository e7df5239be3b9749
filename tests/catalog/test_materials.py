from itertools import pairwise

import pytest
from fluids.piping import nearest_pipe
from pytest import approx

from ifc_plumbing.catalog.codes import load_code
from ifc_plumbing.catalog.fittings import equivalent_length_m, loss_coefficient
from ifc_plumbing.catalog.materials import find_size, load_material, material_keys, pressure_rating_pa
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.units import FOOT, INCH, PSI
from tests.catalog.published import published


def size_of(key, text):
    return find_size(load_material(key), text=text)


@pytest.mark.parametrize("key", material_keys())
def test_sizes_rise_and_each_is_found_by_any_of_its_figures(key):
    material = load_material(key)
    assert load_material(material.name) is material
    for small, large in pairwise(material.sizes):
        assert small.inner_m < large.inner_m < large.outer_m and small.bore_class_m < large.bore_class_m
    for size in material.sizes:
        figures = {"text": size.nominal, "nominal_m": size.nominal_m, "outer_m": size.outer_m, "inner_m": size.inner_m}
        assert all(find_size(material, **{name: figure}) is size for name, figure in figures.items()), size
        assert find_size(material, **figures) is size
        assert size.nominal not in ('5/8"', '3-1/2"')


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("Copper L", "copper-l"),
        ("copper_type_k", "copper-k"),
        ("PVC Sch. 80", "pvc-80"),
        ("PP-R", "ppr"),
        ("Galvanized", "galvanised"),
        ("pvc sch40", "pvc-40"),
        ("PPR SDR 11", "ppr-sdr11"),
    ],
)
def test_keys_are_forgiving(typed, key):
    assert load_material(typed).key == key


def test_an_unknown_key_suggests_the_nearest():
    with pytest.raises(PlumbingError, match=r'"coper-m"\. Did you mean "copper-m"'):
        load_material("coper-m")


@pytest.mark.parametrize(
    ("key", "text", "nominal"),
    [
        *[("copper-l", text, '3/4"') for text in ("¾", '3/4"ø', "0,75 in", "DN20", "20 mm", "19 mm", "22 mm", ".75")],
        *[("copper-l", text, '1-1/4"') for text in ("1¼″", "1 1/4", '1.1/4"', "DN 32", "1.25")],
        ("copper-l", "15 mm", '1/2"'),
        ("copper-l", "5/8", '5/8"'),
        ("pvc-40", "Sch 40 2 in", '2"'),
        ("copper-en1057", "DN 20", "22 mm"),
        ("copper-en1057", "20/22", "22 mm"),
        ("copper-en1057", "Ø76,1", "76.1 mm"),
        ("ppr", '1"', "32 mm"),
        ("ppr", "PN20 25x4,2", "25 mm"),
        ("pvc-metric", "25 mmø-20 mmø", "25 mm"),
    ],
)
def test_sizes_as_people_write_them(key, text, nominal):
    assert size_of(key, text).nominal == nominal


@pytest.mark.parametrize("text", ["", "large", "0", "1/0", "900 mm", "9" * 400])
def test_no_size(text):
    assert size_of("copper-l", text) is None


def test_figures_that_could_mean_two_sizes():
    copper = load_material("copper-l")
    assert find_size(copper, drawn_m=0.0127).nominal == find_size(copper, drawn_m=0.015875).nominal == '1/2"'
    assert find_size(copper, nominal_m=0.0127, outer_m=0.0127).nominal == '1/2"'
    assert find_size(load_material("pvc-metric"), nominal_m=0.020, outer_m=0.025).nominal == "25 mm"
    assert size_of("copper-en1057", "22x0.9").inner_m == approx(0.0202)


@pytest.mark.parametrize(
    ("key", "schedule"),
    [
        ("pvc-40", "40D1785"),
        ("pvc-80", "80D1785"),
        ("cpvc-40", "S40F441IPS"),
        ("cpvc-80", "S80F441IPS"),
        ("galvanised", "40"),
        ("stainless", "10S"),
    ],
)
def test_bores_match_fluids(key, schedule):
    for size in load_material(key).sizes:
        _, inner, outer, _ = nearest_pipe(NPS=round(size.nominal_m / INCH, 3), schedule=schedule)
        assert (size.inner_m, size.outer_m) == approx((inner, outer), rel=0.004)


@pytest.mark.parametrize(
    ("table", "key", "name", "bore", "unit"),
    [
        ("pipe_copper_astm_b88", "copper-{type}", "{nominal_in} in", "id_in", INCH),
        ("pipe_copper_en1057", "copper-en1057", "{od_mm}x{wall_mm}", "id_mm", 1e-3),
        ("pipe_cpvc_cts_astm_d2846", "cpvc", "{nominal_in} in", "id_at_min_wall_in", INCH),
        ("pipe_pex_astm_f876", "pex", "{nominal_in} in", "average_id_in", INCH),
        ("pipe_ppr_iso15874", "ppr-sdr{sdr}", "{od_mm} mm", "id_mm", 1e-3),
        ("pipe_pvc_nbr5648", "pvc-metric", "{outer_diameter_mm} mm", "inner_diameter_mm", 1e-3),
        ("pipe_pvc_ntp399_002_c10", "pvc-ntp", "{nominal_in} in", "id_mm", 1e-3),
    ],
)
def test_bores_match_the_published_tables(table, key, name, bore, unit):
    for row in published(table):
        assert size_of(key.format(**row), name.format(**row)).inner_m == approx(float(row[bore]) * unit)


@pytest.mark.parametrize(
    ("key", "text", "fahrenheit", "psi"),
    [
        ("pvc-40", "1/2", 73, 600),
        ("pvc-40", "4", 73, 220),
        ("pvc-80", "2", 100, 248),
        ("pvc-40", "1", 150, 0),
        ("cpvc", "1", 180, 100),
        ("pex", "1", 180, 100),
        ("pex", "1", 200, 80),
        ("copper-l", "3/4", 100, 642),
    ],
)
def test_pressure_ratings_match_makers_tables(key, text, fahrenheit, psi):
    rating = pressure_rating_pa(load_material(key), size_of(key, text), (fahrenheit - 32) / 1.8)
    assert rating / PSI == approx(psi, rel=0.02)


def test_equivalent_lengths():
    copper, steel = size_of("copper-l", "1"), size_of("galvanised", "1")

    def feet(kind, angle, size, family, code="ipc"):
        return equivalent_length_m(kind, angle, size, family, load_code(code).fitting_lengths) / FOOT

    assert [feet("elbow", angle, copper, "copper") for angle in (0, 45, 67.5, 90, 180)] == approx([0, 1, 1.75, 2.5, 5])
    assert (feet("tee-branch", 0, copper, "copper"), feet("tee-run", 0, copper, "copper")) == approx((4.5, 0))
    assert (feet("tee-branch", 0, steel, "steel"), feet("globe", 0, copper, "copper")) == approx((5, 25))
    assert feet("elbow", 90, copper, "copper", "is-010") == approx(30 * 1.025 / 12)
    assert feet("elbow", 90, copper, "copper", "nbr-5626") == approx(1.5 / 0.3048)
    assert feet("gate", 0, steel, "steel", "nec-11") * FOOT == approx(0.17 * 1.049 + 0.03)
    assert feet("gate", 0, size_of("galvanised", "12 in"), "steel") == approx(8 * 11.938 / 12)


def test_loss_coefficients():
    kinds = ("gate", "check", "butterfly", "tee-run", "tee-branch", "reducer", "entrance", "exit")
    assert [loss_coefficient(kind, 0, "steel") for kind in kinds] == [0.2, 2.5, 0.3, 0.6, 1.8, 0.5, 0.5, 1.0]
    assert [loss_coefficient("elbow", angle, "steel") for angle in (45, 90)] == [0.4, 1.5]
