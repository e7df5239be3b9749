"""Gives new elements the workset, the phase and the insulation of their pipe."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api

MYPY = False
if MYPY:
    from collections.abc import Iterator

# Revit insulates nothing else.
INSULATED = api.PIPES + api.FITTINGS + api.ACCESSORIES


def insulation_of(element):
    # type: (DB.Element) -> list[DB.Element]
    if not api.is_in(element, INSULATED):
        return []
    doc = element.Document
    return [doc.GetElement(each) for each in DB.InsulationLiningBase.GetInsulationIds(doc, element.Id)]


def inherit(new, pipe):
    # type: (DB.Element, DB.Element) -> Iterator[None]
    _take_place_of(new, pipe)
    insulation = insulation_of(pipe)
    if insulation and api.is_in(new, INSULATED) and not insulation_of(new):
        like = insulation[0]
        assert isinstance(like, DB.InsulationLiningBase)
        _take_place_of(DB.Plumbing.PipeInsulation.Create(new.Document, new.Id, like.GetTypeId(), like.Thickness), like)
    yield None


def _take_place_of(new, like):
    # type: (DB.Element, DB.Element) -> None
    if new.Document.IsWorkshared:
        workset, wanted = [each.get_Parameter(DB.BuiltInParameter.ELEM_PARTITION_PARAM) for each in (new, like)]
        if workset is not None and not workset.IsReadOnly and workset.AsInteger() != wanted.AsInteger():
            workset.Set(wanted.AsInteger())
    if new.CreatedPhaseId != like.CreatedPhaseId and new.ArePhasesModifiable():
        new.CreatedPhaseId = like.CreatedPhaseId
