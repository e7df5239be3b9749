"""The report in headless Chromium. `open_report` fails a test on any console message or request."""

import json
import re

import pytest

import ifc_plumbing
from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.takeoff import schedules
from ifc_plumbing.writers.report import write_report
from tests.support import SAMPLES, shared

RED = (208, 31, 46)
HOSTILE = "</script><script>alert(1)</script><!--<img src=x onerror=alert(2)>=1+1"
PIXELS_OF = """([red, green, blue]) => {
  const { width, height } = drawing;
  const { data } = drawing.getContext("2d").getImageData(0, 0, width, height);
  const found = [];
  for (let i = 0; i < data.length; i += 4) {
    if (data[i] === red && data[i + 1] === green && data[i + 2] === blue) found.push(i / 4);
  }
  return found.map((n) => [n % width, Math.floor(n / width)].map((at) => (at * drawing.clientWidth) / width));
}"""
LOOP = """[JUNCTIONS]
1 10 5
2 12 8
[RESERVOIRS]
R 60
[PIPES]
1 R 1 300 200 130
2 1 2 400 150 130
3 R 2 900 100 130
[COORDINATES]
R 0 0
1 300 0
2 300 400
[OPTIONS]
UNITS LPS
"""
SCENARIOS = """[[scenario]]
kind = "fire-flow"
[[scenario]]
kind = "extended-period"
duration = "6 h"
chlorine_mg_l = 1.0
"""


def written(results, folder):
    path = folder / "report.html"
    write_report(results, schedules(results, Translator(results.basis.lang, results.basis.units)), path)
    return path


def picture(page):
    page.evaluate("new Promise(requestAnimationFrame)")
    return page.evaluate("drawing.toDataURL()")


def numbers(page, selector):
    return [float(text.split()[0].replace(",", "")) for text in page.locator(selector).all_inner_texts()]


def assert_budget_closes(page):
    steps = numbers(page, "#selection .step .number")
    (residual,) = numbers(page, "#selection .residual .number")
    assert sum(steps) == pytest.approx(residual, abs=0.05 * (len(steps) + 1))
    return residual


@pytest.fixture(scope="module")
def building(tmp_path_factory):
    """A cistern, a pump, and hot and cold water."""
    results = ifc_plumbing.size(SAMPLES / "mixed-supply.ifc", units="si")
    return results, written(results, tmp_path_factory.mktemp("building"))


def test_the_verdict_and_assumptions_lead_and_the_budget_is_the_critical_path(open_report, building):
    results, path = building
    page = open_report(path)
    assert page.eval_on_selector_all("section", "all => all.map(s => s.id)")[:3] == [
        "verdict",
        "assumptions",
        "network",
    ]
    assert page.inner_text(".verdict h2").startswith("Passes as sized")
    assert page.locator("#assumptions tbody tr").count() == len(results.assumptions)
    assert assert_budget_closes(page) == pytest.approx(results.critical_path.residual_kpa, abs=0.051)
    assert {"Hydraulic grade line (HGL)", "Energy grade line (EGL)", "System curve"} <= set(
        page.locator(".key span").all_inner_texts()
    )
    assert page.evaluate(PIXELS_OF, RED) == []


def test_each_gesture_and_control_changes_the_drawing(open_report, building):
    page = open_report(building[1])
    page.hover("#drawing")
    box = page.locator("#drawing").bounding_box()
    seen = [picture(page)]

    def drag(button):
        page.mouse.down(button=button)
        page.mouse.move(box["x"] + 100 * len(seen), box["y"] + 200)
        page.mouse.up(button=button)

    for act in (
        lambda: drag("left"),
        lambda: drag("right"),
        lambda: page.dispatch_event("#drawing", "wheel", {"deltaY": -100}),
        lambda: page.press("#drawing", "ArrowLeft"),
        lambda: page.click("[data-view=plan]"),
        lambda: page.select_option("#colouring", "velocity"),
        lambda: page.select_option("#colouring", "size"),
        lambda: page.select_option("#colouring", "finding"),
        lambda: page.select_option("#storey", index=2),
    ):
        act()
        seen.append(picture(page))
        assert seen[-1] not in seen[:-1]


def test_an_outlet_that_fails_is_red_and_a_click_on_it_traces_it(open_report, tmp_path):
    results = ifc_plumbing.size(SAMPLES / "mixed-supply.ifc", units="us")
    outlet = next(row for row in results.outlets if row.fixture != results.critical_path.fixture)
    outlet.required_kpa = outlet.residual_kpa + 1
    page = open_report(written(results, tmp_path))
    red = page.evaluate(PIXELS_OF, RED)
    x, y = (sum(axis) / len(red) for axis in zip(*red, strict=True))
    page.click("#drawing", position={"x": x, "y": y})
    assert outlet.fixture in page.inner_text("#selection")
    assert assert_budget_closes(page) == pytest.approx(outlet.residual_kpa / 6.894757, abs=0.051)
    assert page.inner_text("#selection h3") in page.inner_text("#grade-lines figcaption")


def test_tables_sort_filter_page_and_print_whole(open_report, building):
    results, path = building
    page = open_report(path)
    table = page.locator("[data-table=calculation]")
    lengths = "[data-table=calculation] tbody td:nth-child(7)"
    for _ in range(2):
        table.locator("th:nth-child(7) button").click()
    table.get_by_label("Next").click()
    longest = sorted((pipe.length_m for pipe in results.pipes), reverse=True)
    assert numbers(page, lengths) == pytest.approx(longest[25:50], abs=0.0051)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert table.locator("tbody tr").count() == len(results.pipes)
    pipe = results.pipes[7]
    table.get_by_label("Filter rows").fill(pipe.id)
    assert numbers(page, "[data-table=calculation] tfoot td:nth-child(7)") == pytest.approx([pipe.length_m], abs=0.0051)
    table.locator("tbody tr").click()
    assert pipe.id in page.inner_text("#selection")


def test_inch_sizes_sort_by_size(open_report, tmp_path):
    page = open_report(written(ifc_plumbing.analyze(SAMPLES / "apartments.ifc"), tmp_path))
    for _ in range(2):
        page.click("[data-table=pipes-by-size] th:nth-child(2) button")
    sizes = page.locator("[data-table=pipes-by-size] tbody td:nth-child(2)").all_inner_texts()
    assert sizes == ['2"', '1-1/2"', '1-1/4"', '1"', '3/4"', '1/2"']


def test_names_stay_text_in_spanish_too(open_report, tmp_path):
    results = ifc_plumbing.analyze(SAMPLES / "mixed-supply.ifc", lang="es", supply_pressure="0.1 bar")
    results.basis.models = [HOSTILE]
    for row in (*results.pipes, *results.fixtures, *results.devices):
        row.name = row.storey = HOSTILE
    results.findings[0].message = results.assumptions[0].reason = HOSTILE
    page = open_report(written(results, tmp_path))
    page.locator("[data-finding]").first.click()
    assert page.inner_text(".verdict h2") == "No cumple"
    for place in ("h1", "#selection", ".finding p >> nth=1", "#assumptions tbody", "[data-table=outlets] tbody"):
        assert HOSTILE in page.inner_text(place)
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)


def test_an_epanet_network_with_its_scenarios(open_report, tmp_path):
    (tmp_path / "loop.inp").write_text(LOOP, encoding="utf-8")
    (tmp_path / "plumbing.toml").write_text(SCENARIOS, encoding="utf-8")
    page = open_report(written(ifc_plumbing.analyze(tmp_path / "loop.inp"), tmp_path))
    titles = " ".join(page.locator("#scenarios figcaption").all_inner_texts())
    assert all(plot in titles for plot in ("Lowest pressure", "Fire flow available", "Water age", "Chlorine"))
    assert "NaN" not in page.inner_html("main")
    for row in page.locator("[data-table=outlets] tbody tr").all():
        row.click()
        assert_budget_closes(page)


@pytest.mark.parametrize("model", ["revit-house-pt.ifc", "revit-heater-de.ifc", "bonsai-hot-water.ifc"])
def test_real_models(open_report, tmp_path, model):
    results = ifc_plumbing.size(shared(f"models/{model}"), units="si")
    page = open_report(written(results, tmp_path))
    assert assert_budget_closes(page) == pytest.approx(results.critical_path.residual_kpa, abs=0.051)


def test_empty_results_claim_no_pass(open_report, tmp_path):
    page = open_report(written(ifc_plumbing.Results(), tmp_path))
    assert page.inner_text(".verdict h2") == "No pressure was checked"


def test_a_pipe_and_a_node_with_one_id_are_told_apart(tmp_path):
    (tmp_path / "loop.inp").write_text(LOOP, encoding="utf-8")
    results = ifc_plumbing.analyze(tmp_path / "loop.inp")
    results.findings = [
        ifc_plumbing.Finding(rule=rule, severity="error", elements=["1"], message="")
        for rule in ("low-pressure", "high-velocity")
    ]
    data = re.search(r'id="data">(.*?)</script>', written(results, tmp_path).read_text(encoding="utf-8"))[1]
    named = [(finding["pipes"], finding["places"]) for finding in json.loads(data)["network"]["findings"]]
    assert named == [([], ["1"]), ([0], [])]
