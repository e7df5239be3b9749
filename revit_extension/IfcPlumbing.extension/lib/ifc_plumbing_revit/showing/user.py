"""The person at Revit: every dialog, and whatever else a button asks of them or opens for them."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB, UI, Exceptions
from Autodesk.Revit.UI.Selection import ObjectType
from pyrevit import forms

from ifc_plumbing_revit import processes
from ifc_plumbing_revit.words import Cancelled

TITLE = "ifc-plumbing"
# pyRevit repaints Revit's window at each update of a progress bar.
MOST_UPDATES = 200


class Tick(object):
    """A row of a list to tick, and the changes that unticking it leaves out. pyRevit shows its `name`."""

    def __init__(self, name, keys):
        # type: (str, list[str]) -> None
        self.name = name
        self.keys = keys
        self.row = forms.TemplateListItem(self, checked=True)


class User(object):
    def __init__(self, uidoc):
        # type: (UI.UIDocument) -> None
        self.uidoc = uidoc

    def tell(self, message, detail=None, warn=False):
        # type: (str, str | None, bool) -> None
        forms.alert(message, title=TITLE, expanded=detail, warn_icon=warn)

    def agree(self, question, detail=None):
        # type: (str, str | None) -> None
        """Ask, and call the job off on no."""
        if not forms.alert(question, title=TITLE, sub_msg=detail, ok=False, yes=True, no=True, warn_icon=False):
            raise Cancelled()

    def agree_after(self, troubles, question, detail):
        # type: (str, str, str) -> None
        """Ask whether to go on in spite of a failure."""
        self.agree(question, "\n\n".join(filter(None, (troubles, detail))))

    def choose(self, title, options):
        # type: (str, list[tuple[str, str]]) -> str | None
        """Offer (key, label) pairs, and return the key chosen."""
        label = forms.SelectFromList.show([label for _, label in options], title=title, multiselect=False)
        return next((key for key, offered in options if offered == label), None)

    def untick(self, pages, first_page, labels):
        # type: (dict[str, list[Tick]], str, dict[str, str]) -> set[str]
        """Returns the keys of the rows that are unticked on any page. A row may stand on several pages.

        `labels` are the dialog's `title`, `button_name` and `group_selector_title`.
        """
        rows = {name: [tick.row for tick in pages[name]] for name in pages}
        answer = forms.SelectFromList.show(
            rows, default_group=first_page, multiselect=True, return_all=True, width=1000, **labels
        )
        if answer is None:
            raise Cancelled()
        # The answer may hold only the page that was open, so the rows themselves are asked.
        return {key for page in pages.values() for tick in page if not tick.row.state for key in tick.keys}

    def type_in(self, title, prompt, default):
        # type: (str, str, str) -> str | None
        return forms.ask_for_string(default=default, prompt=prompt, title=title)

    def pick_file(self, title, extension):
        # type: (str, str) -> str | None
        return forms.pick_file(file_ext=extension, title=title)

    def pick_element(self, prompt):
        # type: (str) -> DB.Element | None
        try:
            return self.uidoc.Document.GetElement(self.uidoc.Selection.PickObject(ObjectType.Element, prompt))
        except Exceptions.OperationCanceledException:  # type: ignore[misc]
            return None

    def selection(self):
        # type: () -> list[DB.Element]
        return [self.uidoc.Document.GetElement(element_id) for element_id in self.uidoc.Selection.GetElementIds()]

    def open_view(self, view):
        # type: (DB.View) -> None
        self.uidoc.RequestViewChange(view)

    def open_file(self, path):
        # type: (str) -> None
        processes.open_file(path)


class Progress(object):
    """A progress bar with a Cancel button, for about so many steps."""

    def __init__(self, title, steps):
        # type: (str, int) -> None
        self.bar = forms.ProgressBar(title=title, cancellable=True)
        self.steps = max(steps, 1)
        self.done = 0

    def __enter__(self):
        # type: () -> Progress
        self.bar.__enter__()
        return self

    def __exit__(self, failure, error, trace):
        # type: (type | None, object, object) -> None
        self.bar.__exit__(failure, error, trace)

    def step(self):
        # type: () -> None
        if self.done % (self.steps // MOST_UPDATES + 1) == 0:
            self.bar.update_progress(min(self.done, self.steps), self.steps)
        self.done += 1
        if self.bar.cancelled:
            raise Cancelled()
