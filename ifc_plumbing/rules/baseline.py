"""Which of a baseline's findings a run has looked for. What was not checked is not fixed."""

from collections.abc import Iterator

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.hydraulics.epanet_check import is_comparable
from ifc_plumbing.model.design import Design
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.results import Assumption, Finding, Results
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.readers.baseline import Baseline
from ifc_plumbing.readers.ifc.ids import specification_names
from ifc_plumbing.rules.identity import compare, id_of


def _rules(names: str) -> frozenset[str]:
    return frozenset(names.split())


AUDIT_ONLY = _rules(
    "cross-connection dead-leg ids ids-not-checked low-velocity missing-arrestor missing-backflow "
    "missing-expansion-tank missing-material missing-prv missing-system no-standby-pump overlap oversized "
    "pump-fittings undersized unmatched-waiver"
)
_WIDER_IN_AUDIT = _rules("duplicate larger-than-feeder minimum-size missing-size open-end")
# What `size` says of its own sizes and devices, which another command does not see.
_OF_SIZING = _rules(
    "beyond-size-table booster-pressure duty-point-only heater-pressure looped-sizing low-suction low-supply-pressure "
    "master-mixer no-place-for-booster no-place-for-tank npsh prv-cavitation setting-changed small-tank "
    "tank-not-filled unranked-alternative"
)
_OF_SITES = _rules("pump-overrun service-pressure")
_OF_BUILDINGS = _rules(
    "larger-than-feeder minimum-size missing-arrestor missing-backflow missing-expansion-tank missing-prv oversized "
    "undersized vacuum"
)
_OF_SCENARIOS = _rules("fire-flow scenario-not-run scenario-pressure scenario-velocity water-age")
# These need flows and pressures at the element.
_OF_WATER = (_OF_SIZING | _OF_SITES | _OF_BUILDINGS | _OF_SCENARIOS) | _rules(
    "cut-off demand-extrapolated epanet-differs high-pressure high-velocity low-pressure low-velocity "
    "material-pressure material-temperature pressure-imbalance unknown-pressure"
)
_OF_A_DESIGN = _rules("missing-length missing-size not-converged off-catalogue")
_OF_A_SOURCE = _rules(
    "doubtful-source hot-cold-crossed idle-device no-fixtures no-supply open-return second-feed unconnected-cold "
    "unconnected-fixture unknown-device unknown-fixture unreached"
)
_LEAVE_OUT = _rules("cut-off no-supply unconnected-fixture unknown-pressure unknown-system unreached")


def baseline_flags(baseline: Baseline, network: Network) -> Iterator[Flag]:
    if _is_of_another_model(baseline, network):
        message = Phrase("The baseline has no pipe or fixture of this model, so none of its findings counts as fixed.")
        remedy = Phrase("Give the results of an earlier run on this model, and keep the ids between exports.")
        yield Flag("unmatched-override", "warning", [], message, remedy)


def enter_changes(
    results: Results,
    baseline: Baseline,
    network: Network,
    design: Design | None,
    settings: Settings,
    translator: Translator,
) -> None:
    """Mark the findings, list those that are fixed, and state those of which this run cannot tell."""
    if _is_of_another_model(baseline, network):
        results.fixed = compare(results.findings, [])
        return
    gone, scope = compare(results.findings, baseline.findings), _Scope(results, baseline, network, design, settings)
    results.fixed = [finding for finding in gone if scope.covers(finding)]
    if unchecked := [finding.rule for finding in gone if not scope.covers(finding)]:
        reason = Phrase(
            "Findings of the baseline that this run did not check, and so are not fixed: {count}.", count=len(unchecked)
        )
        rules = ", ".join(sorted(set(unchecked)))
        results.assumptions.append(
            Assumption(key="audit.baseline.unchecked", value=rules, reason=translator.say(reason))
        )


def _is_of_another_model(baseline: Baseline, network: Network) -> bool:
    return bool(baseline.elements) and baseline.elements.isdisjoint(element.id for element in network.elements)


class _Scope:
    """What a run has checked."""

    def __init__(
        self, results: Results, baseline: Baseline, network: Network, design: Design | None, settings: Settings
    ) -> None:
        self._idle = _rules_not_run(results, baseline, design, settings)
        self._scenarios = results.scenarios
        self._standing = {finding.id for finding in results.findings}
        self._left_out = {id_ for each in results.findings if each.rule in _LEAVE_OUT for id_ in each.elements}
        fewer_files = len(results.basis.models) < len(baseline.models)
        self._not_read = baseline.elements - {element.id for element in network.elements} if fewer_files else set()
        self._specifications = set() if "ids" in self._idle else specification_names(settings.audit.ids)

    def covers(self, finding: Finding) -> bool:
        if finding.rule in self._idle or not self._not_read.isdisjoint(finding.elements):
            return False
        if finding.rule in _OF_WATER and not self._left_out.isdisjoint(finding.elements):
            return False
        if finding.rule == "ids":
            return any(_has_cause(finding, name) for name in self._specifications)
        return finding.rule not in _OF_SCENARIOS or any(
            _has_cause(finding, scenario.name)
            and id_of("scenario-not-run", scenario.name) not in self._standing
            and (finding.rule != "fire-flow" or {row.id for row in scenario.hydrants} >= set(finding.elements))
            for scenario in self._scenarios
        )


def _has_cause(finding: Finding, cause: str) -> bool:
    return f"{finding.id}:".startswith(f"{id_of(finding.rule, cause)}:")


def _rules_not_run(results: Results, baseline: Baseline, design: Design | None, settings: Settings) -> set[str]:
    command, raised = results.basis.command, {finding.rule for finding in results.findings}
    on_site = results.basis.site_network or settings.audit.rule_set == "site"
    cases = (
        (command != "audit", AUDIT_ONLY - {"low-velocity"} if on_site else AUDIT_ONLY),
        (command != "audit" and baseline.command == "audit", _WIDER_IN_AUDIT),
        (command != "size" and baseline.command == "size", _OF_SIZING),
        (True, _OF_BUILDINGS if on_site else _OF_SITES),
        (design is None or "not-converged" in raised, _OF_WATER),
        (design is None, _OF_A_DESIGN),
        ("no-source" in raised, _OF_A_SOURCE),
        (design is None or not is_comparable(design), {"epanet-differs"}),
        (not settings.audit.ids or "ids-not-checked" in raised, {"ids"}),
        (not settings.audit.ids, {"ids-not-checked"}),
        (not settings.cost.prices, {"unpriced"}),
        (not settings.cost.compare, {"unranked-alternative"}),
    )
    return {rule for holds, rules in cases if holds for rule in rules}
