"""Transactions, whose commit may roll back without a word, and worksharing, whose status is out of date."""

from __future__ import absolute_import, division, unicode_literals

from .dotnet import List
from .enums import (
    CheckoutStatus,
    ElementId,
    FailureProcessingResult,
    FailureSeverity,
    ModelUpdatesStatus,
    TransactionStatus,
)
from .session import refuse, session


class IFailuresPreprocessor(object):
    pass


class FailureMessageAccessor(object):
    def __init__(self, severity, text, numbers):
        self.severity, self.text, self.numbers = severity, text, numbers

    def GetSeverity(self):
        return self.severity

    def GetDescriptionText(self):
        return self.text

    def GetFailingElementIds(self):
        return [ElementId(number) for number in self.numbers]


class FailuresAccessor(object):
    def __init__(self, failures):
        self.failures = failures

    def GetFailureMessages(self):
        return self.failures


class FailureHandlingOptions(object):
    def __init__(self, preprocessor=None, clear=False):
        self.preprocessor, self.clear = preprocessor, clear

    def SetFailuresPreprocessor(self, preprocessor):
        return FailureHandlingOptions(preprocessor, self.clear)

    def SetClearAfterRollback(self, clear):
        return FailureHandlingOptions(self.preprocessor, clear)


class _Scope(object):
    """Keeps, for each record that is edited inside it, the record as it was."""

    def __init__(self, doc, name=""):
        self.doc, self.name = doc, name
        self.originals = {}
        self.ended = False

    def Start(self):
        session.forbid(self.doc.in_transaction != isinstance(self, SubTransaction), "started in the wrong place")
        self.doc.scopes.append(self)
        return TransactionStatus.Started

    def HasEnded(self):
        return self.ended

    def end(self):
        session.forbid(self.ended or self.doc.scopes[-1] is not self, "ended out of turn")
        self.doc.scopes.pop()
        self.ended = True

    def keep(self):
        self.end()
        if self.doc.scopes:
            for number, record in self.originals.items():
                self.doc.scopes[-1].originals.setdefault(number, record)
        elif self.originals and not self.doc.is_family:
            session.log["undo"].append(self.name)
        return TransactionStatus.Committed

    def RollBack(self):
        self.end()
        self.doc.restore(self.originals, whole=not isinstance(self, SubTransaction))
        return TransactionStatus.RolledBack


class SubTransaction(_Scope):
    def Commit(self):
        return self.keep()


class TransactionGroup(_Scope):
    def Assimilate(self):
        return self.RollBack() if session.fails("Assimilate") else self.keep()


class Transaction(_Scope):
    options = FailureHandlingOptions()

    def GetFailureHandlingOptions(self):
        return self.options

    def SetFailureHandlingOptions(self, options):
        self.options = options

    def Commit(self):
        if session.fails("Commit"):
            return self.RollBack()
        objections = self.doc.settle(self.originals) + self.forbidden_edits()
        errors = [FailureMessageAccessor(FailureSeverity.Error, text, [number]) for number, text in objections]
        if self.doc.habits.get("nameless_errors"):
            errors = [FailureMessageAccessor(FailureSeverity.Error, text, []) for _, text in objections]
        warning = FailureMessageAccessor(FailureSeverity.Warning, "The line is slightly off axis", [])
        preprocessor = self.options.preprocessor
        verdict = preprocessor and preprocessor.PreprocessFailures(FailuresAccessor([warning] + errors))
        if verdict is FailureProcessingResult.ProceedWithRollBack and self.options.clear:
            return self.RollBack()
        session.forbid(errors, "left Revit to offer its own remedies for an error")
        if self.doc.IsWorkshared and not self.doc.IsDetached:  # Revit borrows whatever is edited.
            session.log["borrowed"] += [record["id"] for record, old in self.edits() if old is not None]
        return self.keep()

    def edits(self):
        pairs = [(self.doc.records.get(number), old) for number, old in sorted(self.originals.items())]
        return [(record, old) for record, old in pairs if record is not None and record != old]

    def forbidden_edits(self):
        return [
            (record["id"], "No se puede editar el elemento")
            for record, old in self.edits()
            if "borrowed" in record
            or "fails_at_commit" in record
            or ("group" in record and old is not None and _shape(record) != _shape(old))
        ]


def _shape(record):
    """What a group's members have in common: all but their shared parameters, and what they are joined to."""
    return dict(record, shared=None, ports=[dict(port, mate=None) for port in record.get("ports", ())])


class WorksharingUtils(object):
    """A record is `borrowed` either "known" or "unknown" to the local model."""

    @staticmethod
    def GetCheckoutStatus(doc, element_id):
        known = doc.read(element_id.number).get("borrowed") == "known"
        return CheckoutStatus.OwnedByOtherUser if known else CheckoutStatus.NotOwned

    @staticmethod
    def GetModelUpdatesStatus(doc, element_id):
        return getattr(ModelUpdatesStatus, doc.read(element_id.number).get("updates", "CurrentWithCentral"))

    @staticmethod
    def CheckoutElements(doc, element_ids):
        session.forbid(not isinstance(element_ids, List[ElementId]), "passed a Python list for an ICollection")
        session.forbid(doc.scopes or not doc.IsWorkshared, "checked out at the wrong time")
        refuse(doc.IsDetached, "The central model is missing")
        obtained = [each for each in element_ids if "borrowed" not in doc.read(each.number)]
        session.log["borrowed"] += [each.number for each in obtained]
        return obtained
