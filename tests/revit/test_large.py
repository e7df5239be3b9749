"""Large models, and a real one."""

import math

import pytest

import ifc_plumbing
from ifc_plumbing.model.units import FOOT
from sample_models.generator import block
from sample_models.generator.buildings.blocks import block_of
from tests.revit.conftest import setting
from tests.revit.documents import Model
from tests.revit.exported import rebuild
from tests.revit.piping import flaws, metres
from tests.support import shared

SUPPLY = setting("Supply pressure", "60 psi")


def test_ten_thousand_elements_take_at_most_500_regenerations(revit):
    """Commits and rollbacks are counted too, since Revit regenerates at each."""
    model = Model(block_of(10000))
    _, sized = revit.click(model, SUPPLY, "Size")
    assert (sized.regenerations <= 500, sized.questions, len(sized.undo)) == (True, [], 1)
    assert (sized.calls.count("Set diameter") > 3000, sized.calls.count("NewFamilyInstance") > 400) == (True, True)
    assert sized.dialogs[0]["first_page"].endswith("By system and level")
    assert flaws(sized.elements) == flaws(model.elements)


@pytest.mark.parametrize(("bar", "updates"), [("changing", 0), ("changing", 60), ("changing", 150), ("Write", 20)])
def test_apply_shows_progress_and_can_be_cancelled(revit, bar, updates):
    click = {"button": "Size", "cancel": bar, "cancel_after": updates}
    before, cancelled = revit.click(Model(block(3, 1)), SUPPLY, click)
    shown = [done for title, done, _ in cancelled.progress if bar in title]
    assert (len(shown), shown) == (updates + 1, sorted(shown))
    assert (cancelled.said, cancelled.elements) == ("Cancelled. The model is as it was.", before.elements)


def test_the_house_from_revits_export_is_sized_as_its_ifc_is_and_then_left_alone(revit):
    path = shared("models/revit-house-pt.ifc")
    model = rebuild(path, "pvc", 0.025)
    assert math.fsum(map(metres, (each for each in model.elements if "diameter" in each))) == pytest.approx(
        47.81, abs=0.01
    )
    first, second = revit.click(model, "Size", "Size", python=2)

    theirs = ifc_plumbing.size(path)
    preview = "\n".join(first.dialogs[0]["rows"])
    resized = [pipe for pipe in theirs.pipes if pipe.nominal != pipe.modelled_nominal]
    assert preview.count("Pipe 25 mm to") == len(resized) > 20
    for pipe in resized:
        assert f"[{model[pipe.id]['id']}]  {pipe.storey}  Pipe 25 mm to {pipe.nominal}" in preview
    assert all(finding.remedy in first.printed for finding in theirs.findings)
    assert [len(first.devices(kind)) for kind in ("booster", "hydropneumatic-tank", "arrestor")] == [1, 1, 1]
    assert (flaws(first.elements), first.questions, len(first.undo), "Errors: 0." in first.said) == ([], [], 1, True)

    for row in revit.read("results/results.json")["pipes"]:
        assert first.having(uid=row["id"])[0]["diameter"] * FOOT * 1000 == pytest.approx(row["nominal_mm"])
    assert (second.said.startswith("There is nothing to change."), second.undo) == (True, [])
    assert second.elements == first.elements
