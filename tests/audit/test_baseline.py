"""What was not checked is not fixed."""

import pytest

from ifc_plumbing import analyze
from sample_models.generator import Options
from tests.audit import faults
from tests.audit.test_ids import client_ids
from tests.loops.epanet import LINE, write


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


def test_a_baseline_of_another_model_fixes_nothing(tmp_path):
    other = "[JUNCTIONS]\nK 10 20\n[RESERVOIRS]\nS 60\n[PIPES]\nQ S K 1000 200 120\n[OPTIONS]\nUnits LPS\n"
    results = follow(tmp_path, (LINE.replace("R 60", "R 20"),), (other,))
    assert results.fixed == []
    assert [(each.rule, each.severity) for each in results.findings] == [("unmatched-override", "warning")]
