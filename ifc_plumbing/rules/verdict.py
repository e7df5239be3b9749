"""Flags become findings: in the user's language and units, under the project's severities and waivers."""

import math
from collections.abc import Mapping

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.findings import Flag, Notes
from ifc_plumbing.model.network import Element, Network
from ifc_plumbing.model.results import Finding
from ifc_plumbing.model.rulebook import UNMATCHED_WAIVER
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.rules.identity import finding_ids
from ifc_plumbing.rules.known import spelled
from ifc_plumbing.rules.waivers import Waivers

_GRAVITY = {"error": 0, "warning": 1, "info": 2}
# What leaves water out of the calculation comes before what the calculation then finds.
_FIRST = ("no-source", "no-fixtures", "not-converged", "unreached", "missing-size", "low-pressure", "high-pressure")


def findings_of(notes: Notes, network: Network, settings: Settings, translator: Translator) -> list[Finding]:
    """The findings, gravest first. Only an audit, which runs every rule, can tell that a waiver matches nothing."""
    elements = {element.id: element for element in network.elements}
    severities = {spelled(rule): severity for rule, severity in settings.audit.severity.items()}
    waivers = Waivers(settings.audit.waive, elements, translator)
    findings: list[Finding] = []

    def enter(raised: list[Flag]) -> None:
        for flag, id_ in zip(raised, finding_ids(raised), strict=True):
            finding = _finding(flag, id_, elements, translator)
            finding.severity = severities.get(flag.rule, flag.severity)
            findings.extend(waivers.apply(flag, finding))

    enter(notes.flags)
    if UNMATCHED_WAIVER.scopes_met(notes.scope):
        enter(list(waivers.idle()))
    return sorted(findings, key=_rank)


def _finding(flag: Flag, id_: str, elements: Mapping[str, Element], translator: Translator) -> Finding:
    shown = translator.unit(flag.dimension) if flag.dimension else None

    def number(value: float | None) -> float | None:
        if value is None or not math.isfinite(value):
            return None
        return round(float(shown.number(value) if shown else value), 4) + 0.0

    first = elements.get(flag.elements[0]) if flag.elements else None
    return Finding(
        id=id_,
        rule=flag.rule,
        severity=flag.severity,
        elements=flag.elements,
        message=translator.say(flag.message),
        remedy=translator.say(flag.remedy) if flag.remedy else None,
        clause=flag.clause and translator.word(flag.clause),  # it may be a material's name
        storey=first.storey if first else None,
        value=number(flag.value),
        limit=number(flag.limit),
        unit=shown.symbol if shown else None,
    )


def _rank(finding: Finding) -> tuple[int, bool, int, str, float, str]:
    place = _FIRST.index(finding.rule) if finding.rule in _FIRST else len(_FIRST)
    excess = abs(finding.value - finding.limit) if finding.value is not None and finding.limit is not None else 0.0
    return _GRAVITY[finding.severity], finding.waived is not None, place, finding.rule, -round(excess, 2), finding.id
