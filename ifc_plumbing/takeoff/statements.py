"""What the tables rest on, and what was found."""

from collections.abc import Iterator

from ifc_plumbing.catalog.terms import term
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.results import Results
from ifc_plumbing.model.results.findings import Finding
from ifc_plumbing.model.schedule import Schedule
from ifc_plumbing.model.units import KPA
from ifc_plumbing.takeoff.columns import Columns

_IDS_LISTED = 20


def statement_schedules(results: Results, make: Columns) -> Iterator[Schedule]:
    yield _findings(make, "findings", Phrase("Findings"), results.findings)
    yield _findings(make, "fixed", Phrase("Fixed since the baseline"), results.fixed or [])
    yield _assumptions(results, make)
    yield _basis(results, make)
    yield _references(results, make)


def _findings(make: Columns, key: str, title: Phrase, findings: list[Finding]) -> Schedule:
    columns = [
        make.terms(Phrase("Severity"), (finding.severity for finding in findings)),
        make.text(Phrase("Rule"), (finding.rule for finding in findings)),
        make.text(Phrase("Storey"), (finding.storey for finding in findings)),
        make.text(Phrase("Finding"), (finding.message for finding in findings)),
        make.text(Phrase("Remedy"), (finding.remedy for finding in findings)),
        make.text(Phrase("Clause"), (finding.clause for finding in findings)),
        make.count(Phrase("Elements"), (len(finding.elements) for finding in findings), summed=False),
        make.ids(Phrase("First ids"), (" ".join(finding.elements[:_IDS_LISTED]) for finding in findings)),
    ]
    if any(finding.waived for finding in findings):
        columns.append(make.text(Phrase("Waived because"), (finding.waived for finding in findings)))
    if any(finding.change for finding in findings):
        columns.append(make.terms(Phrase("Since the baseline"), (finding.change for finding in findings)))
    return make.schedule(key, title, columns)


def _assumptions(results: Results, make: Columns) -> Schedule:
    columns = [
        make.text(Phrase("Key"), (assumption.key for assumption in results.assumptions)),
        make.text(Phrase("Taken as"), (assumption.value for assumption in results.assumptions)),
        make.text(Phrase("Reason"), (assumption.reason for assumption in results.assumptions)),
    ]
    return make.schedule("assumptions", Phrase("Assumptions"), columns)


def _basis(results: Results, make: Columns) -> Schedule:
    basis = results.basis
    show = make.translator.show
    saving = basis.saving_over_uniform_friction
    lines = (
        (Phrase("Models"), ", ".join(basis.models)),
        (Phrase("Program"), f"ifc-plumbing {basis.version} {basis.command}"),
        (Phrase("Code"), basis.code_name),
        (Phrase("Sizing method"), term(basis.method or "")),
        (Phrase("Friction"), term(basis.friction or "")),
        (Phrase("Fittings"), term(basis.fittings or "")),
        (
            Phrase("Highest static pressure allowed"),
            show(kpa * KPA, "pressure") if (kpa := basis.max_static_kpa) else "",
        ),
        (
            Phrase("Friction rate available on the worst path"),
            show(rate * KPA, "gradient") if (rate := basis.friction_rate_kpa_m) else "",
        ),
        (Phrase("Saving over uniform friction loss"), "" if saving is None else f"{saving:.1%}"),
        (Phrase("Price list"), results.cost.price_list),
    )
    known = [(make.say(name), make.say(value)) for name, value in lines if value]
    columns = [
        make.text(Phrase("Subject"), (name for name, _ in known)),
        make.text(Phrase("Taken as"), (value for _, value in known)),
    ]
    return make.schedule("basis", Phrase("Basis"), columns)


def _references(results: Results, make: Columns) -> Schedule:
    references = results.basis.references
    columns = [
        make.text(Phrase("Subject"), (reference.subject for reference in references)),
        make.text(Phrase("Source"), (reference.source for reference in references)),
        make.terms(Phrase("Verification"), (reference.status for reference in references)),
    ]
    return make.schedule("references", Phrase("References"), columns)
