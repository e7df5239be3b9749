"""pyRevit's dialogs and output window. The user gives the click's `answers` in turn, and then agrees to everything."""

from __future__ import absolute_import, division, unicode_literals

from collections import OrderedDict

from .session import session


class HOST_APP(object):
    uidoc = None


def _shown(kind, text, **more):
    doc = HOST_APP.uidoc.Document
    session.forbid(doc.in_transaction, "showed a dialog inside a transaction")
    changed = any(scope.originals for scope in doc.scopes) or bool(session.log["undo"])
    session.log["dialogs"].append(
        dict(more, kind=kind, text=text, changed=changed, borrowed=len(session.log["borrowed"]))
    )
    session.forbid(len(session.log["dialogs"]) > 40, "kept asking")


class forms(object):
    @staticmethod
    def alert(msg, title=None, sub_msg=None, expanded=None, ok=True, yes=False, no=False, warn_icon=True):
        _shown("question" if yes else "warning" if warn_icon else "message", msg, detail=sub_msg or expanded)
        return session.answer(True) if yes else True

    @staticmethod
    def ask_for_string(default=None, prompt=None, title=None):
        _shown("string", prompt)
        return session.answer(None)

    @staticmethod
    def pick_file(file_ext="*", title=None):
        _shown("file", title)
        return session.answer(None)

    class TemplateListItem(object):
        def __init__(self, orig_item, checked=False):
            self.item = orig_item
            self.state = checked

        def unwrap(self):
            return self.item

    class SelectFromList(object):
        @staticmethod
        def show(context, title, multiselect=False, **options):
            """A list to choose from is answered with part of a label; one to tick with parts of those to untick."""
            if multiselect:
                return _tick(context, title, **options)
            _shown("list", title, rows=context)
            answer = session.answer(None)
            return answer and next(label for label in context if answer in label)

    class ProgressBar(object):
        """The click's `cancel` is part of the title of the bar to cancel, and `cancel_after` a number of updates."""

        def __init__(self, title, cancellable=False, indeterminate=False):
            self.title = title
            self.cancellable = cancellable
            self.cancelled = False
            self.updates = 0

        def __enter__(self):
            return self

        def __exit__(self, *error):
            return False

        def update_progress(self, new_value, max_value=1):
            session.forbid(not 0 <= new_value <= max_value, "ran a progress bar past its end")
            session.log["progress"].append([self.title, new_value, max_value])
            self.updates += 1
            named = "cancel" in session.click and session.click["cancel"] in self.title
            wanted = session.click.get("cancel_engine") or named
            self.cancelled = self.cancellable and bool(wanted) and self.updates > session.click.get("cancel_after", 0)


def _tick(pages, title, default_group, return_all=False, button_name=None, width=None, group_selector_title=None):
    """The list has several pages, and an older pyRevit returns only the one that is open."""
    rows = []
    for name in sorted(pages):
        rows += pages[name]
    rows = list(OrderedDict((id(row), row) for row in rows).values())
    names = {name: [row.item.name for row in page] for name, page in pages.items()}
    _shown("ticks", title, rows=[row.item.name for row in rows], pages=names, first_page=default_group)
    answer = session.answer([])
    if answer is None:
        return None
    for row in rows:
        row.state = row.state and not any(part in row.item.name for part in answer)
    return pages[default_group] if return_all else [row.item for row in pages[default_group] if row.state]


class _Output(object):
    def print_html(self, html):
        session.log["output"].append(html)

    def linkify(self, element_id):
        return '<a href="{0}">{0}</a>'.format(element_id.number)


class script(object):
    get_output = _Output
