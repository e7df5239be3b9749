"""A finding is fixed only where its rule has looked at its own elements again."""

import re

import pytest

import ifc_plumbing
from sample_models.generator import EAST, NORTH, Building, Options, enter, export
from tests.audit.test_baseline import unchecked

FIGURES = "Size|NominalDiameter|OuterDiameter|InnerDiameter|Diameter|Outside Diameter|Inside Diameter"


def house(whole=True):
    """A pump, a dead leg and an open branch lie beyond a coupling."""
    building = Building("house")
    main = enter(building, (0, 0, 0.55), EAST, 1.0).go(2).through("meter").go(2)
    main.tee(NORTH).go(2).feed("lavatory")
    main.go(2).through("coupling").go(2).through("pump").go(2)
    main.tee(NORTH).go(4).end("cap")
    main.go(2).tee(NORTH).go(3).stop()
    main.go(2).feed("lavatory")
    if not whole:
        building.remove(building.neighbours(building.find("coupling")[0])[0])
    return building


@pytest.fixture
def follow(tmp_path):
    def run(first, second, edit=str):
        """Each run is a command, a building and a project file."""
        results = None
        for command, building, project in (first, second):
            (model,) = export(building, tmp_path / "model.ifc", Options())
            (tmp_path / "plumbing.toml").write_text(project, encoding="utf-8")
            options = {"out": tmp_path / "before", "formats": "json"}
            if results:
                model.write_text(edit(model.read_text(encoding="utf-8")), encoding="utf-8")
                options = {"baseline": tmp_path / "before"}
            results = getattr(ifc_plumbing, command)(model, **options)
        return sorted({finding.rule for finding in results.fixed}), unchecked(results).split(", ")

    return run


def test_what_water_no_longer_reaches_is_not_fixed(follow):
    fixed, unknown = follow(("audit", house(), ""), ("audit", house(whole=False), ""))
    assert (fixed, {"dead-leg", "no-standby-pump", "open-end", "pump-fittings"} <= set(unknown)) == ([], True)


@pytest.mark.parametrize("lost", [FIGURES, "Length"])
def test_pipes_that_lose_their_size_or_length_fix_nothing(follow, lost):
    building = Building("narrow")
    enter(building, (0, 0, 0.55), EAST, 0.5).go(2).through("meter").go(2).feed("flush-valve-closet")

    def bare(text):
        return re.sub(rf"'({lost})'", "'x'", re.sub(r"(IFCPIPESEGMENT\((?:[^,]*,){6})#\d+", r"\1$", text))

    fixed, _ = follow(("audit", building, ""), ("audit", building, ""), bare)
    assert fixed == []


def test_an_ignored_fixture_has_not_got_its_pressure(follow):
    low = 'supply_pressure = "5 psi"\n[[fixture]]\nname = "*"\nmin_pressure = "900 psi"'
    fixed, unknown = follow(("audit", house(), low), ("audit", house(), '[[ignore]]\nname = "*Lav*"'))
    assert (fixed, "low-pressure" in unknown) == ([], True)


@pytest.mark.parametrize(
    ("before", "after", "rule", "is_fixed"),
    [
        ('[[fixture]]\nname = "zzz"\nload = 1', "", "unmatched-override", True),
        ('[equipment]\ndecline = ["zzz"]', "", "unmatched-override", True),
        ('[equipment]\ndecline = ["zzz"]', '[equipment]\ndecline = ["zzz"]', "unmatched-override", False),
        (
            'supply_pressure = "5 psi"\n[equipment.booster]\npropose = false',
            'supply_pressure = "50 psi"',
            "low-suction",
            True,
        ),
    ],
)
def test_what_size_found_is_fixed_where_analyze_looks_at_it_too(follow, before, after, rule, is_fixed):
    fixed, unknown = follow(("size", house(), before), ("analyze", house(), after))
    assert (rule in fixed, rule in unknown) == (is_fixed, not is_fixed)
