"""The settings of a model. They are stored in it, so they survive Save As and reach everyone who opens it."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB
from Autodesk.Revit.DB import ExtensibleStorage

from ifc_plumbing_revit import api, files, storage

KEY = "settings"


class Settings(object):
    """An empty value stands for the engine's default.

    Release 0.1 kept the settings in a file for each user and model. That file fills in what the model has never set.
    """

    def __init__(self, doc, users_file):
        # type: (DB.Document, str) -> None
        self.doc = doc
        self.stored = {}  # type: dict[str, str]
        # Two users who set up one model before they synchronise leave two holders. The older one wins.
        for holder in reversed(self.holders()):
            self.stored.update(storage.read(holder, KEY))
        users = {key: value for key, value in files.read_json(users_file).items() if value and _is_text(value)}
        self.inherited = {key: users[key] for key in users if key not in self.stored}
        self.for_this_click = {}  # type: dict[str, str]

    def get(self, key):
        # type: (str) -> str
        return self.for_this_click.get(key) or self.stored.get(key) or self.inherited.get(key) or ""

    def holders(self):
        # type: () -> list[DB.Element]
        return [each for each in api.of_class(self.doc, ExtensibleStorage.DataStorage) if storage.read(each, KEY)]

    def merged_with(self, changes):
        # type: (dict[str, str]) -> dict[str, str]
        values = dict(self.inherited)
        values.update(self.stored)
        values.update(changes)
        return values

    def write(self, values):
        # type: (dict[str, str]) -> None
        """Call this inside a transaction."""
        holders = self.holders()
        storage.write(holders[0] if holders else ExtensibleStorage.DataStorage.Create(self.doc), KEY, values)


def _is_text(value):
    # type: (object) -> bool
    """The user's file also lists coloured elements, which are no setting."""
    return isinstance(value, type(""))
