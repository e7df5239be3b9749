"""Audit the model as it is drawn. Nothing changes."""

from __future__ import absolute_import, division, unicode_literals

from ifc_plumbing_revit import basis
from ifc_plumbing_revit.engine import run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.showing import output


def run(job):
    # type: (Job) -> None
    results = run_engine(job, "audit", job.snapshot())
    output.show_results(job, results)
    output.note(job, "files", folder=job.folder)
    job.user.tell(basis.verdict(job.voice, results))
