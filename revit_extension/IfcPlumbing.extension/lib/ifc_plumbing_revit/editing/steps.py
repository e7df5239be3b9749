"""Makes like changes side by side, so that Revit regenerates once for each step of them all.

A regeneration costs more the larger the connected network is, so one for each change would take hours in a tower.
"""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB, Exceptions

from ifc_plumbing_revit.showing.user import Progress
from ifc_plumbing_revit.words import Refusal, Setback, text_of

MYPY = False
if MYPY:
    from collections.abc import Iterator


class Task(object):
    """One change: a generator that yields wherever it needs the model regenerated.

    `claims` are the elements that no other task may touch meanwhile, and `about` those to name if it fails.
    """

    def __init__(self, steps, claims, about):
        # type: (Iterator[None], list[str], list[str]) -> None
        self.steps = steps
        self.claims = claims
        self.about = about
        self.blamed = set()  # type: set[str]


def run_tasks(doc, tasks, progress):
    # type: (DB.Document, list[Task], Progress) -> None
    """Call this inside a transaction. Every task is tried, so that the user hears of all failures at once."""
    troubles = []  # type: list[Refusal]
    spoilt = set()  # type: set[str]
    for wave in _waves(tasks):
        running = [task for task in wave if not spoilt.intersection(task.claims)]
        while running:
            waiting = []
            for task in running:
                progress.step()
                try:
                    next(task.steps)
                    waiting.append(task)
                except StopIteration:
                    pass
                except Exception as error:
                    troubles.append(_trouble(task, error))
                    spoilt.update(task.claims)
            running = waiting
            if running:
                doc.Regenerate()
    if troubles:
        raise Setback(troubles)


def _trouble(task, error):
    # type: (Task, Exception) -> Refusal
    if isinstance(error, Exceptions.RegenerationFailedException):
        raise error  # The document may not even be read now.
    trouble = error if isinstance(error, Refusal) else Refusal("revit.refused", message=text_of(error))
    trouble.elements, trouble.blamed = task.about, task.blamed
    return trouble


def _waves(tasks):
    # type: (list[Task]) -> list[list[Task]]
    """Each task joins the first wave in which its claims are free. Tasks with one claim in common keep their order."""
    waves = []  # type: list[tuple[set[str], list[Task]]]
    for task in tasks:
        free = [wave for wave in waves if wave[0].isdisjoint(task.claims)]
        if not free:
            waves.append((set(), []))
        claimed, members = free[0] if free else waves[-1]
        claimed.update(task.claims)
        members.append(task)
    return [members for _, members in waves]
