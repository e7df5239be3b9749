"""One click: the open model, its settings, its user, and the folder where its runs are kept."""

from __future__ import absolute_import, division, unicode_literals

import hashlib
import os
import re

from Autodesk.Revit import DB, UI, ApplicationServices

from ifc_plumbing_revit.reading import holds
from ifc_plumbing_revit.reading.snapshot import take_snapshot, units_of
from ifc_plumbing_revit.settings import Settings
from ifc_plumbing_revit.showing.user import User
from ifc_plumbing_revit.words import LANGUAGES, Voice


class Job(object):
    """pyRevit keeps modules between clicks, so whatever belongs to a document lives here and not in a module."""

    def __init__(self, uidoc):
        # type: (UI.UIDocument) -> None
        self.doc = uidoc.Document
        self.user = User(uidoc)
        self.borrows = holds.has_central(self.doc)
        self.denied = set()  # type: set[str]  # elements that the central model would not lend
        self.folder = _folder_of(self.doc)
        self.read_settings()

    def read_settings(self):
        # type: () -> None
        self.settings = Settings(self.doc, os.path.join(_folder_of(self.doc), "settings.json"))
        self.holds = holds.Holds(self.doc, self.settings.get("phases") == "resize", self.denied)
        language = self.settings.get("language")
        if language not in LANGUAGES:
            spanish = self.doc.Application.Language == ApplicationServices.LanguageType.Spanish
            language = "es" if spanish else "en"
        self.voice = Voice(language, units_of(self.doc))

    def path(self, name):
        # type: (str) -> str
        return os.path.join(self.folder, name)

    def element(self, unique_id):
        # type: (str) -> DB.Element | None
        """For an element of a linked model, the link."""
        return self.doc.GetElement(unique_id.split("/")[0])

    def snapshot(self):
        # type: () -> dict
        return take_snapshot(self.doc, self.holds)

    def receive(self, results):
        # type: (dict) -> dict
        """Every run of the engine passes through here, so that Self-test can add its findings."""
        return results


def users_folder(*names):
    # type: (str) -> str
    folder = os.path.join(os.environ.get("APPDATA") or os.path.expanduser("~"), "ifc-plumbing", *names)
    if not os.path.isdir(folder):
        os.makedirs(folder)
    return folder


def _folder_of(doc):
    # type: (DB.Document) -> str
    digest = hashlib.sha256((doc.PathName or doc.Title).encode("utf-8")).hexdigest()[:8]
    return users_folder("{}-{}".format(re.sub(r"[^A-Za-z0-9]+", "-", doc.Title)[:40], digest))
