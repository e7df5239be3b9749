"""The fake does what a published trial through the API of Revit 2027 saw (criad-com/usdaeco-core)."""

import pytest

from ifc_plumbing.model.units import FOOT
from tests.revit.documents import Model
from tests.revit.piping import flaws, house, metres

HEAD = """
from Autodesk.Revit import DB
from pyrevit import HOST_APP
from ifc_plumbing_revit.editing.transactions import Edit
from ifc_plumbing_revit.reading import ends
doc = HOST_APP.uidoc.Document
def size(pipe, inches):
    doc.GetElement(DB.ElementId(pipe)).get_Parameter(DB.BuiltInParameter.RBS_PIPE_DIAMETER_PARAM).Set(inches / 12.0)
with Edit(doc, "trial"):
"""


def trying(revit, model, *statements):
    """Each statement is run as a button of its own."""
    panel = next(revit.extension.glob("*.tab/*.panel"))
    for index, statement in enumerate(statements):
        (panel / f"Trial{index}.pushbutton").mkdir()
        (panel / f"Trial{index}.pushbutton" / "script.py").write_text(f"{HEAD}    {statement}\n")
    return revit.click(model, *(f"Trial{index}" for index in range(len(statements))))


def test_transitions_come_at_commit_for_any_diameter_and_go_when_it_is_set_back(revit):
    building = house()
    model = Model(building)
    riser = model[building.find("pipe")[3]]
    unseen = "doc.Regenerate(); assert not [each for each in doc.records.values() if each.get('automatic')]"
    odd, back = trying(revit, model, f"size({riser['id']}, 2.345); {unseen}", f"size({riser['id']}, 2)")
    assert (len(odd.having(part="Transition")), odd.record(riser)["diameter"]) == (2, pytest.approx(2.345 / 12))
    assert metres(riser) - metres(odd.record(riser)) == pytest.approx(2 * 0.016)
    assert (back.having(part="Transition"), metres(back.record(riser))) == ([], pytest.approx(metres(riser)))


def test_a_fitting_takes_up_length_and_a_move_drags_the_branch_along(revit):
    building = house()
    model = Model(building)
    tee, lavatory, branch = (
        model[each] for each in (building.find("tee")[0], building.find("lavatory")[0], building.find("pipe")[5])
    )
    grow = f"ends.tips_of(doc.GetElement(DB.ElementId({tee['id']})))[2].Radius += 0.025 / {FOOT}"
    move = f"DB.ElementTransformUtils.MoveElement(doc, DB.ElementId({tee['id']}), DB.XYZ(1, 0, 0))"
    grown, moved = trying(revit, model, grow, move)
    assert metres(branch) - metres(grown.record(branch)) == pytest.approx(0.040)
    assert moved.record(lavatory)["ports"][0]["at"][0] == pytest.approx(lavatory["ports"][0]["at"][0] + 1)
    assert "askew" not in [flaw[0] for flaw in flaws(moved.elements)]
