"""Why an element may not be changed."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters
from ifc_plumbing_revit.reading import ends, pipe_types

# The holds of what is someone else's: not even a parameter can be set.
OTHERS = ("borrowed", "outdated")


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


class Holds(object):
    """The holds of one click, which knows more than the model: its settings, and what the central model has refused."""

    def __init__(self, doc, resizes_earlier_phases, denied):
        # type: (DB.Document, bool, set[str]) -> None
        earlier = [] if resizes_earlier_phases else list(doc.Phases)[:-1]
        self.kept_phases = {api.number_of(phase.Id) for phase in earlier}
        self.denied = denied

    def on(self, element):
        # type: (DB.Element) -> str | None
        """borrowed, outdated, grouped, pinned or phase; None if the element is free."""
        hold = "borrowed" if element.UniqueId in self.denied else hold_on(element)
        return hold or ("phase" if api.number_of(element.CreatedPhaseId) in self.kept_phases else None)

    def lock_on(self, pipe):
        # type: (DB.Element) -> str | None
        """Why a pipe keeps its size: the strictest hold on it or on what it joins, or the user's wish."""
        hold = self.on(pipe)
        beside = [
            (mate.Owner, self.on(mate.Owner)) for mate in map(ends.mate_of, ends.ends_of(pipe)) if mate is not None
        ]
        if hold and hold != "phase":
            return hold
        if any(its in OTHERS for _, its in beside):
            return "neighbour"
        if isinstance(pipe, DB.Plumbing.FlexPipe):
            return "flexible"
        # A pinned fixture, and whatever is grouped, holds no pipe: the pipe meets it through a transition.
        if hold or any(its == "pinned" and api.is_in(element, api.FITTINGS) for element, its in beside):
            return hold or "pinned-fitting"
        return _own_lock(pipe)


def _own_lock(pipe):
    # type: (DB.Element) -> str | None
    if parameters.read(pipe, "DeviceId"):
        return "stub"
    if (
        parameters.read(pipe, "Locked")
        or api.amount(pipe, DB.BuiltInParameter.RBS_SIZE_LOCK)
        or pipe.get_Parameter(DB.BuiltInParameter.RBS_PIPE_DIAMETER_PARAM).IsReadOnly
    ):
        return "size-lock"
    return "segment" if pipe_types.is_off_type(pipe) else None
