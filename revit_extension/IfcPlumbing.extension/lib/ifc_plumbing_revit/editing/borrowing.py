"""Borrows elements of a workshared model. Only this asks the central model: any other status is a cached one.

Revit refuses to borrow while a transaction group is open, so it is done after the user has agreed, and before the undo
step begins.
"""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB
from System.Collections.Generic import List

from ifc_plumbing_revit import api
from ifc_plumbing_revit.editing.inheriting import insulation_of
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Plan
from ifc_plumbing_revit.reading import ends, holds


def borrow_for_changes(job, plan):
    # type: (Job, Plan) -> bool
    """Borrow what the plan changes. False if some of it turns out to be someone else's, so that it needs a new plan."""
    if not job.borrows:
        return True
    changed = [change.pipe for change in plan.changes] + [refit.key for refit in plan.refitting.refits if refit.changes]
    touched = {each.UniqueId: each for key in changed for each in _with_neighbours(job.doc.GetElement(key))}
    known = len(job.denied)
    borrow(job, list(touched.values()))
    return len(job.denied) == known


def _with_neighbours(element):
    # type: (DB.Element) -> list[DB.Element]
    """What is joined to a changed element gets a new joint or a new length. A group's member gets neither."""
    mates = [mate.Owner for mate in map(ends.mate_of, ends.ends_of(element)) if mate is not None]
    return [element] + insulation_of(element) + [mate for mate in mates if holds.hold_on(mate) != "grouped"]


def borrow(job, elements):
    # type: (Job, list[DB.Element]) -> None
    """Those that the central model does not lend are added to `job.denied`, and for insulation its host."""
    if not elements or not job.borrows:
        return
    obtained = DB.WorksharingUtils.CheckoutElements(job.doc, List[DB.ElementId]([each.Id for each in elements]))
    owned = {job.doc.GetElement(element_id).UniqueId for element_id in obtained}
    for element in elements:
        if element.UniqueId not in owned or holds.is_outdated(element):
            job.denied.add(api.host_of(element).UniqueId)
