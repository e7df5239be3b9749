"""What was not checked is not fixed."""

import json
import random

import pytest

import ifc_plumbing
from ifc_plumbing import analyze, size
from ifc_plumbing.model.network import Rating
from sample_models.generator import Options
from tests.audit import faults
from tests.audit.test_ids import client_ids
from tests.equipment.buildings import building
from tests.loops.epanet import LINE, write
from tests.support import ROOT


def unchecked(results):
    return next((each.value for each in results.assumptions if each.key == "audit.baseline.unchecked"), "")


@pytest.mark.parametrize("command", ["analyze", "size"])
def test_another_command_fixes_no_finding_of_the_audit(command, judge, tmp_path):
    judge(faults.dead_leg()[0], out=tmp_path / "before", formats="json")
    results = judge(faults.dead_leg()[0], command=command, baseline=tmp_path / "before")
    assert (results.fixed, unchecked(results)) == ([], "dead-leg")


def test_a_specification_is_fixed_only_where_it_is_checked(judge, tmp_path):
    before = tmp_path / "before"
    judge(faults.sound()[0], exported=Options(schema="IFC4"), ids=client_ids(tmp_path), out=before, formats="json")
    for ids in ({}, {"ids": "builtin"}):
        results = judge(faults.sound()[0], baseline=before, **ids)
        assert (results.fixed, unchecked(results)) == ([], "ids")
    met = client_ids(tmp_path, entity="IFCWALL", occurs='minOccurs="0" maxOccurs="unbounded"')
    results = judge(faults.sound()[0], exported=Options(schema="IFC4"), baseline=before, ids=met)
    assert [finding.rule for finding in results.fixed] == ["ids"]


def follow(folder, before, after):
    analyze(write(folder, *before), out=folder / "before", formats="json")
    return analyze(write(folder, *after), baseline=folder / "before")


@pytest.mark.parametrize(
    ("project", "fixed"),
    [
        ("", False),
        ('[[scenario]]\nname = "B"', False),
        ('[[scenario]]\nname = "A"\nclosed = ["Q"]', False),
        ('[[scenario]]\nname = "A"', True),
    ],
)
def test_a_scenario_is_fixed_only_where_it_ran(project, fixed, tmp_path):
    results = follow(tmp_path, (LINE, '[[scenario]]\nname = "A"\ndemand_factor = 5'), (LINE, project))
    assert ("scenario-pressure" in [finding.rule for finding in results.fixed]) == fixed


def test_a_junction_that_is_cut_off_is_not_fixed(tmp_path):
    low = LINE.replace("R 60", "R 20")
    results = follow(tmp_path, (low,), (low + "[STATUS]\nP Closed\n",))
    assert "low-pressure" not in [finding.rule for finding in results.fixed]


def test_a_main_that_is_shut_has_not_been_slowed(tmp_path):
    fast = "[JUNCTIONS]\nK 10 20\nL 10 5\n[RESERVOIRS]\nS 60\n[PIPES]\nQ S K 10 50 120\nT S L 10 150 120\n"
    fast += "[OPTIONS]\nUnits LPS\n"
    results = follow(tmp_path, (fast,), (fast + "[STATUS]\nQ Closed\n",))
    assert (results.fixed, "high-velocity" in unchecked(results)) == ([], True)


def test_a_baseline_of_another_model_fixes_nothing(tmp_path):
    other = "[JUNCTIONS]\nK 10 20\n[RESERVOIRS]\nS 60\n[PIPES]\nQ S K 1000 200 120\n[OPTIONS]\nUnits LPS\n"
    results = follow(tmp_path, (LINE.replace("R 60", "R 20"),), (other,))
    assert results.fixed == []
    assert [(each.rule, each.severity) for each in results.findings] == [("unmatched-override", "warning")]


def forget_scope(folder):
    """Make a results.json what a release wrote that did not record what it checked."""
    stored = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    del stored["checked"], stored["basis"]["scope"]
    (folder / "results.json").write_text(json.dumps(stored), encoding="utf-8")


@pytest.mark.parametrize("older", [False, True])
@pytest.mark.parametrize(
    ("project", "supply", "fixed"),
    [
        ("[equipment.booster]\npropose = false", "15 psi", []),
        ("[equipment]\npropose = false", "15 psi", []),
        ('[equipment]\ndecline = ["{booster}"]', "15 psi", []),
        ("", "60 psi", ["low-suction", "low-supply-pressure"]),
    ],
)
def test_a_booster_that_is_no_longer_proposed_fixes_nothing(project, supply, fixed, older, tmp_path):
    house = ROOT / "tests" / "catalog" / "house.ifc"
    first = size(house, supply_pressure="15 psi", out=tmp_path, formats="json")
    if older:
        forget_scope(tmp_path)
    booster = next(device.id for device in first.devices if device.kind == "booster")
    (tmp_path / "project.toml").write_text(project.format(booster=booster), encoding="utf-8")
    second = size(house, supply_pressure=supply, project=tmp_path / "project.toml", baseline=tmp_path)
    assert sorted(finding.rule for finding in second.fixed) == fixed
    assert unchecked(second) == ("" if fixed else "low-suction, low-supply-pressure")
    assert second.passed == bool(fixed)


def test_a_modelled_pump_that_is_replaced_is_fixed(tmp_path):
    def with_curve_to(last_m3_s):
        rating = Rating(curve=((0.0, 20.0), (last_m3_s, 15.0)))
        return building(2, None, plant=[("pump", {"rating": rating})]).model()

    analyze(with_curve_to(1e-4), supply_pressure="40 psi", out=tmp_path, formats="json")
    results = analyze(with_curve_to(1e-2), supply_pressure="40 psi", baseline=tmp_path)
    assert "pump-overrun" in [finding.rule for finding in results.fixed]


def test_a_suction_that_gets_worse_is_not_fixed(tmp_path):
    """The pump draws its main below the cut-off. On a mountain it lacks NPSH too, which is told instead."""
    model = building(2, None, plant=[("pump", {})]).model()
    first = analyze(model, supply_pressure="6 psi", out=tmp_path, formats="json")
    (tmp_path / "project.toml").write_text('[equipment]\naltitude = "6000 m"', encoding="utf-8")
    second = analyze(model, supply_pressure="1 psi", project=tmp_path / "project.toml", baseline=tmp_path)
    assert "low-suction" in [finding.rule for finding in first.findings]
    assert "npsh" in [finding.rule for finding in second.findings]
    assert (second.fixed, unchecked(second)) == ([], "low-suction")


IN_PLACE_OF = {"low-suction": "npsh", "service-pressure": "low-pressure", "vacuum": "low-pressure"}


def some_run(chance):
    """A command and the choices that decide what it looks at."""
    choices = {name: chance.random() < 0.75 for name in ("equipment", "booster", "prv", "by_code")}
    return {"command": chance.choice(("size", "size", "analyze", "audit")), **choices}


def looks_at(rule, run):
    """What a run examines for a rule, as the manual tells it and apart from the rule's declaration."""
    audit, by_code = run["command"] == "audit", run["by_code"]
    equips = run["command"] == "size" and run["equipment"]
    plant = {"modelled devices": True, "placed devices": equips}
    parts = {
        "low-supply-pressure": {"the supply": equips and run["booster"]},
        "duty-point-only": {"placed pumps": equips, "proposed pumps": equips and run["booster"]},
        "setting-changed": {"settings": equips},
        "heater-pressure": plant,
        "prv-cavitation": plant | {"proposed valves": equips and run["prv"]},
        "service-pressure": {"mains": not by_code},
        "low-velocity": {"mains": not by_code, "pipes": by_code and audit},
        "vacuum": {"high points": by_code},
        "open-end": {"branches": by_code, "tees": audit},
    }
    for name in ("npsh", "low-suction", "booster-pressure", "pump-overrun"):
        parts[name] = plant | {"proposed pumps": equips and run["booster"]}
    for name in ("minimum-size", "larger-than-feeder"):
        parts[name] = {"locked pipes": by_code, "all pipes": by_code and audit}
    for name in ("undersized", "oversized", "missing-prv", "missing-arrestor", "missing-expansion-tank"):
        parts[name] = {"the design": by_code and audit}
    for name in ("pump-fittings", "no-standby-pump", "overlap", "missing-material", "missing-system", "dead-leg"):
        parts[name] = {"the model": audit}
    parts["duplicate"] = {"loose pipes": True, "all parts": audit}
    return {part for part, looked in parts.get(rule, {"everything": True}).items() if looked}


@pytest.mark.parametrize("seed", range(40))
def test_a_finding_is_fixed_exactly_when_its_rule_ran_again_and_it_is_gone(seed, tmp_path):
    chance = random.Random(seed)
    plant = chance.choice(([], [], [("pump", {})], [("prv", {"rating": Rating(setting_pa=150e3)})]))
    storeys, hot = chance.choice((2, 6, 30)), chance.choice((None, "central"))
    model = building(storeys, hot, fixtures=("shower", "clothes-washer"), plant=plant).model()

    def perform(run, **options):
        project = "[audit]\nrule_set = " + ('"building"' if run["by_code"] else '"site"')
        for table, key in (("equipment", "equipment"), ("equipment.booster", "booster"), ("equipment.prv", "prv")):
            project += f"\n[{table}]\npropose = {str(run[key]).lower()}"
        (tmp_path / "project.toml").write_text(project, encoding="utf-8")
        options |= {"project": tmp_path / "project.toml", "supply_pressure": f"{chance.choice((12, 60, 220))} psi"}
        results = getattr(ifc_plumbing, run["command"])(model, **options)
        assert {finding.rule for finding in results.findings} <= set(results.checked)
        return results

    then, now = some_run(chance), some_run(chance)
    first = perform(then, out=tmp_path, formats="json")
    second = perform(now, baseline=tmp_path)
    standing = {(finding.rule, element) for finding in second.findings for element in finding.elements}
    gone = [old for old in first.findings if standing.isdisjoint((old.rule, element) for element in old.elements)]
    pumps = {device.id for device in second.devices if (device.kind, device.status) == ("booster", "existing")}
    ran_again = [
        old
        for old in gone
        if looks_at(old.rule, then) <= looks_at(old.rule, now)
        or (old.rule in ("npsh", "low-suction", "booster-pressure") and old.elements[0] in pumps)
    ]
    spread = {finding.rule for finding in second.findings if finding.change != "unchanged"}
    ran_again = [old for old in ran_again if IN_PLACE_OF.get(old.rule) not in spread]
    assert [finding.id for finding in second.fixed] == [old.id for old in ran_again]
    assert unchecked(second) == ", ".join(sorted({old.rule for old in gone if old not in ran_again}))
    assert all((old.rule in second.checked) == bool(looks_at(old.rule, now)) for old in first.findings)
