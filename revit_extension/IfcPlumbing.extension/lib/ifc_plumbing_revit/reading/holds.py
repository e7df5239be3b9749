"""Why an element may not be changed."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters
from ifc_plumbing_revit.reading import ends, pipe_types


def has_central(doc):
    # type: (DB.Document) -> bool
    """A detached copy is still workshared, but has no central model to ask."""
    return doc.IsWorkshared and not doc.IsDetached


def hold_on(element):
    # type: (DB.Element) -> str | None
    """borrowed, outdated, grouped or pinned; None if the element is free."""
    doc = element.Document
    if has_central(doc):
        if DB.WorksharingUtils.GetCheckoutStatus(doc, element.Id) == DB.CheckoutStatus.OwnedByOtherUser:
            return "borrowed"
        if is_outdated(element):
            return "outdated"
    if api.is_set(element.GroupId):
        return "grouped"
    return "pinned" if element.Pinned else None


def is_outdated(element):
    # type: (DB.Element) -> bool
    status = DB.WorksharingUtils.GetModelUpdatesStatus(element.Document, element.Id)
    return status in (DB.ModelUpdatesStatus.UpdatedInCentral, DB.ModelUpdatesStatus.DeletedInCentral)


def earlier_phases(doc):
    # type: (DB.Document) -> set[int]
    """The ids of every phase but the project's last."""
    return {api.number_of(phase.Id) for phase in list(doc.Phases)[:-1]}


def hold_in(element, kept_phases):
    # type: (DB.Element, set[int]) -> str | None
    """Any hold on an element, or `phase` if it was built in one of the phases that are to stay as they are."""
    return hold_on(element) or ("phase" if api.number_of(element.CreatedPhaseId) in kept_phases else None)


def lock_on(pipe, kept_phases):
    # type: (DB.Element, set[int]) -> str | None
    """Why a pipe keeps its size: a hold on it or on what it joins, or the user's wish."""
    hold = hold_on(pipe)
    if hold:
        return hold
    if isinstance(pipe, DB.Plumbing.FlexPipe):
        return "flexible"
    if hold_in(pipe, kept_phases):
        return "phase"
    if any(_is_held_beside(end) for end in ends.ends_of(pipe)):
        return "neighbour"
    if parameters.read(pipe, "DeviceId"):
        return "stub"
    if (
        parameters.read(pipe, "Locked")
        or api.amount(pipe, DB.BuiltInParameter.RBS_SIZE_LOCK)
        or pipe.get_Parameter(DB.BuiltInParameter.RBS_PIPE_DIAMETER_PARAM).IsReadOnly
    ):
        return "size-lock"
    return "segment" if pipe_types.is_off_type(pipe) else None


def _is_held_beside(end):
    # type: (DB.Connector) -> bool
    mate = ends.mate_of(end)
    hold = None if mate is None else hold_on(mate.Owner)
    if mate is None or hold is None:
        return False
    # What is grouped, and a pinned fixture or pump, neither moves nor changes: the free pipe takes a transition.
    return hold in ("borrowed", "outdated") or (hold == "pinned" and api.is_in(mate.Owner, api.FITTINGS))
