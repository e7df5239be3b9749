"""Write the calculation report and the workbook for the model as it is drawn, and open the report."""

from __future__ import absolute_import, division, unicode_literals

import os

from ifc_plumbing_revit.engine import run_engine
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.showing import output


def run(job):
    # type: (Job) -> None
    output.show_verdict(job, run_engine(job, "analyze", job.snapshot(), "json,html,xlsx"))
    output.note(job, "files", folder=job.folder)
    job.user.open_file(os.path.join(job.path("results"), "report.html"))
