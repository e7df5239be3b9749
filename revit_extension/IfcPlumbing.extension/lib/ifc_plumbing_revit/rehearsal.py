"""A click that nobody attends: Self-test runs the real buttons with a stand-in for the user."""

from __future__ import absolute_import, division, unicode_literals

import os

from Autodesk.Revit import DB, UI

from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.showing.user import Tick, User
from ifc_plumbing_revit.words import Refusal


class StandIn(User):
    """Gives its `answers` in turn, agrees to everything, opens nothing, and keeps the failures that it is told of."""

    def __init__(self, uidoc):
        # type: (UI.UIDocument) -> None
        User.__init__(self, uidoc)
        self.answers = []  # type: list[str]
        self.troubles = []  # type: list[str]

    def _answer(self):
        # type: () -> str | None
        return self.answers.pop(0) if self.answers else None

    def tell(self, message, detail=None, warn=False):
        # type: (str, str | None, bool) -> None
        if warn:
            self.troubles.append(message)

    def agree(self, question, detail=None):
        # type: (str, str | None) -> None
        pass

    def agree_after(self, troubles, question, detail):
        # type: (str, str, str) -> None
        self.troubles.append(troubles)

    def choose(self, title, options):
        # type: (str, list[tuple[str, str]]) -> str | None
        return self._answer()

    def untick(self, pages, first_page, labels):
        # type: (dict[str, list[Tick]], str, dict[str, str]) -> set[str]
        return set()

    def type_in(self, title, prompt, default):
        # type: (str, str, str) -> str | None
        return self._answer()

    def pick_file(self, title, extension):
        # type: (str, str) -> str | None
        return self._answer()

    def selection(self):
        # type: () -> list[DB.Element]
        return []

    def open_view(self, view):
        # type: (DB.View) -> None
        pass

    def open_file(self, path):
        # type: (str) -> None
        if not os.path.isfile(path):
            raise Refusal("trial.no-file", path=path)


class Rehearsal(Job):
    """A job whose files are kept apart, and whose results always hold findings, however sound the model is."""

    def __init__(self, job):
        # type: (Job) -> None
        Job.__init__(self, job.user.uidoc)
        self.user = self.stand_in = StandIn(job.user.uidoc)
        self.borrows = False  # Revit lends nothing while a trial's undo step is open.
        self.folder = job.path("self-test")
        if not os.path.isdir(self.folder):
            os.makedirs(self.folder)

    def receive(self, results):
        # type: (dict) -> dict
        elements = [row["id"] for row in results["pipes"][:1]]
        for severity in ("error", "warning", "info"):
            message = self.voice.say("trial.finding")
            results["findings"].append({"severity": severity, "elements": elements, "message": message})
        return results
