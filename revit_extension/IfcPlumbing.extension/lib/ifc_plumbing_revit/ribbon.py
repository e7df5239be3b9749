"""What every button does around its own work."""

from __future__ import absolute_import, division, unicode_literals

from pyrevit import HOST_APP

from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.showing import output
from ifc_plumbing_revit.words import Cancelled, Refusal, Setback, as_setback, text_of, traceback_text

MYPY = False
if MYPY:
    from collections.abc import Callable


def press(button):
    # type: (Callable[[Job], None]) -> None
    """Run a button. By the time that a failure gets here, its undo step has been rolled back."""
    job = Job(HOST_APP.uidoc)
    try:
        button(job)
    except Cancelled:
        job.user.tell(job.voice.say("cancelled"))
    except (Refusal, Setback) as error:
        troubles = output.show_troubles(job, as_setback(error).troubles)
        job.user.tell(troubles + "\n\n" + job.voice.say("untouched"), warn=True)
    except Exception as error:
        message = job.voice.say("unexpected", message=text_of(error))
        job.user.tell(message + "\n\n" + job.voice.say("untouched"), traceback_text(), warn=True)
