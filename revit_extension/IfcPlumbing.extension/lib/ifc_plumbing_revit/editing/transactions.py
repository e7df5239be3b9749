"""Transactions that leave nothing behind when they fail, and that never fail in silence.

They are classes because IronPython loses the traceback of whatever passes through `contextlib.contextmanager`.
"""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit.words import Refusal, Setback

MYPY = False
if MYPY:
    from collections.abc import Callable


class _Failures(DB.IFailuresPreprocessor):
    """Rolls back on any error, where Revit would offer to disconnect or delete elements.

    The elements that an error names are looked up here, since a new one is gone once the rollback is over.
    """

    def __init__(self, doc, trace):
        # type: (DB.Document, Callable[[Refusal], Refusal] | None) -> None
        self.doc = doc
        self.trace = trace
        self.troubles = []  # type: list[Refusal]

    def PreprocessFailures(self, accessor):
        # type: (DB.FailuresAccessor) -> DB.FailureProcessingResult
        for failure in accessor.GetFailureMessages():
            if failure.GetSeverity() != DB.FailureSeverity.Warning:
                self.troubles.append(Refusal("revit.refused", message=failure.GetDescriptionText()))
                self._look_up(self.troubles[-1], failure)
        return DB.FailureProcessingResult.ProceedWithRollBack if self.troubles else DB.FailureProcessingResult.Continue

    def _look_up(self, trouble, failure):
        # type: (Refusal, DB.FailureMessageAccessor) -> None
        try:
            elements = [self.doc.GetElement(element_id) for element_id in failure.GetFailingElementIds()]
            trouble.elements = [element.UniqueId for element in elements if element is not None]
            if self.trace is not None:
                self.trace(trouble)
        except Exception:  # Nothing may be thrown at Revit here. The change at fault is then found by halving.
            trouble.blamed = set()


class UndoStep(object):
    """Makes one undo step of the transactions inside, or takes them all back."""

    def __init__(self, doc, name, keep=True):
        # type: (DB.Document, str, bool) -> None
        self.group = DB.TransactionGroup(doc, name)
        self.name = name
        self.keep = keep

    def __enter__(self):
        # type: () -> None
        self.group.Start()

    def __exit__(self, failure, error, trace):
        # type: (type | None, object, object) -> None
        try:
            if failure is None and self.keep and self.group.Assimilate() != DB.TransactionStatus.Committed:
                raise Refusal("revit.refused", message=self.name)
        finally:
            if not self.group.HasEnded():
                self.group.RollBack()


class Edit(object):
    """A transaction that commits or raises. `trace` is given each of Revit's errors before the rollback."""

    def __init__(self, doc, name, trace=None):
        # type: (DB.Document, str, Callable[[Refusal], Refusal] | None) -> None
        self.name = name
        self.failures = _Failures(doc, trace)
        self.transaction = DB.Transaction(doc, name)

    def __enter__(self):
        # type: () -> None
        self.transaction.Start()
        options = self.transaction.GetFailureHandlingOptions().SetFailuresPreprocessor(self.failures)
        self.transaction.SetFailureHandlingOptions(options.SetClearAfterRollback(True))

    def __exit__(self, failure, error, trace):
        # type: (type | None, object, object) -> None
        try:
            if failure is None:
                self._commit()
        finally:
            if not self.transaction.HasEnded():
                self.transaction.RollBack()

    def _commit(self):
        # type: () -> None
        if self.transaction.Commit() != DB.TransactionStatus.Committed:
            raise Setback(self.failures.troubles or [Refusal("revit.refused", message=self.name)])
