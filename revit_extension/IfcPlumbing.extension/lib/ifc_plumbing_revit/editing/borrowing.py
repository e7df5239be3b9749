"""Borrows elements of a workshared model. Only this asks the central model: any other status is a cached one.

Revit refuses to borrow while a transaction group is open, so it is done after the user has agreed, and before the undo
step begins.
"""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB
from System.Collections.Generic import List

from ifc_plumbing_revit.editing.inheriting import insulation_of
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Plan
from ifc_plumbing_revit.reading import ends, holds


def borrow_for_changes(job, plan):
    # type: (Job, Plan) -> list[tuple[str, str, str]]
    """Borrow what the plan changes. Returns the changes that must be skipped, as a plan lists them."""
    if not job.borrows:
        return []
    needs = [(change.key, change.pipe) for change in plan.changes]
    needs += [(refit.key, refit.key) for refit in plan.refitting.refits if refit.changes]
    touched = {key: _with_neighbours(job.doc.GetElement(element)) for key, element in needs}
    borrow(job, list({each.UniqueId: each for elements in touched.values() for each in elements}.values()))
    denied = [(key, element) for key, element in needs if any(each.UniqueId in job.denied for each in touched[key])]
    return [(key, element, "borrowed") for key, element in denied]


def _with_neighbours(element):
    # type: (DB.Element) -> list[DB.Element]
    """What is joined to a changed element gets a new joint or a new length. A group's member gets neither."""
    mates = [mate.Owner for mate in map(ends.mate_of, ends.ends_of(element)) if mate is not None]
    return [element] + insulation_of(element) + [mate for mate in mates if holds.hold_on(mate) != "grouped"]


def borrow(job, elements):
    # type: (Job, list[DB.Element]) -> None
    """Those that the central model does not lend are added to `job.denied`."""
    if not elements or not job.borrows:
        return
    obtained = DB.WorksharingUtils.CheckoutElements(job.doc, List[DB.ElementId]([each.Id for each in elements]))
    owned = {job.doc.GetElement(element_id).UniqueId for element_id in obtained}
    job.denied.update(each.UniqueId for each in elements if each.UniqueId not in owned or holds.is_outdated(each))
