"""Size the model, a system or the selection, and apply what the user agrees to."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.sizing import Sizing
from ifc_plumbing_revit.words import Cancelled


def run(job):
    # type: (Job) -> None
    job.user.tell(Sizing(job, _scope(job)).run())


def _scope(job):
    # type: (Job) -> set[str] | None
    """The pipes that may change; None for all."""
    pipes = [element for element in job.user.selection() if api.is_in(element, api.PIPES)]
    if not pipes:
        return None
    options = [(key, job.voice.term("scope", key)) for key in ("selection", "system", "model")]
    scope = job.user.choose(job.voice.say("scope"), options)
    if scope is None:
        raise Cancelled()
    if scope == "system":
        systems = {_system_of(pipe) for pipe in pipes}
        pipes = [pipe for pipe in api.pipes_of(job.doc) if _system_of(pipe) in systems]
    return None if scope == "model" else {pipe.UniqueId for pipe in pipes}


def _system_of(pipe):
    # type: (DB.Element) -> object
    return api.value_of(pipe.get_Parameter(DB.BuiltInParameter.RBS_SYSTEM_NAME_PARAM))
