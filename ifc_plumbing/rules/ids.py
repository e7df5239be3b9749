"""IDS checks, folded into the findings."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ifc_plumbing.model.findings import Note, Phrase, Scope, Severity
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.rulebook import IDS, IDS_NOT_CHECKED
from ifc_plumbing.readers.ifc.ids import BUILTIN, Verdict, check_ids
from ifc_plumbing.rules.fault import counted


def ids_notes(paths: Sequence[Path], network: Network) -> Iterator[Note]:
    """One finding for each specification that fails. What ours asks for can mostly be inferred, so it only warns."""
    verdicts = list(check_ids(paths, [file for file in network.files if file.kind == "ifc"]))
    yield Scope.IDS | Scope.IDS_APPLIES if verdicts else Scope.IDS
    if not verdicts:
        message = Phrase("No IDS specification applies: the model is no IFC file, or is in a schema that none lists.")
        yield IDS_NOT_CHECKED.flag([], message)
    for verdict in verdicts:
        if verdict.offenders or (verdict.required and not verdict.applicable):
            ids = list(dict.fromkeys(offender.id for offender in verdict.offenders))
            remedy = Phrase("{text}", text=verdict.instructions) if verdict.instructions else None
            clause = f"{verdict.ids_file.name}: {verdict.name}"
            severity: Severity = "warning" if verdict.ids_file == BUILTIN else "error"
            yield IDS.flag(
                ids, counted(_failure(verdict), len(ids)), remedy, severity=severity, clause=clause, cause=verdict.name
            )


def _failure(verdict: Verdict) -> Phrase:
    if not verdict.offenders:
        return Phrase('The model has nothing of what "{specification}" requires.', specification=verdict.name)
    _, name, reason = verdict.offenders[0]
    if not reason:
        return Phrase('"{name}" is prohibited by "{specification}".', name=name, specification=verdict.name)
    return Phrase('"{name}" fails "{specification}". {reason}.', name=name, specification=verdict.name, reason=reason)
