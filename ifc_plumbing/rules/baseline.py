"""Which of a baseline's findings a run has looked for. What was not checked is not fixed."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.equipment.declines import PROPOSING
from ifc_plumbing.model.as_read import Model
from ifc_plumbing.model.findings import Assumed, Note, Phrase, Scope
from ifc_plumbing.model.network import Network
from ifc_plumbing.model.results import Assumption, Finding, Results
from ifc_plumbing.model.rulebook import FIRE_FLOW, IDS, RULES, SCENARIO_NOT_RUN, UNMATCHED_OVERRIDE
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.readers.baseline import Baseline
from ifc_plumbing.readers.ifc.ids import specification_names
from ifc_plumbing.rules.identity import compare, id_of

COMMAND_SCOPES = {"audit": Scope.AUDIT, "size": Scope.SIZING | Scope.DECLINES, "schedule": Scope.SCHEDULE}


def command_scope(command: str, settings: Settings) -> Scope:
    return COMMAND_SCOPES.get(command, Scope.ALWAYS) | (Scope.ALWAYS if settings.equipment.decline else Scope.DECLINES)


def baseline_notes(baseline: Baseline, command: str, network: Network) -> Iterator[Note]:
    if baseline.command not in ("", command):
        reason = Phrase("Another command wrote it, so findings may be new or gone though the model is the same.")
        yield Assumed("audit.baseline", baseline.command, reason)
    if _is_of_another_model(baseline, network):
        message = Phrase("The baseline has no pipe or fixture of this model, so none of its findings counts as fixed.")
        remedy = Phrase("Give the results of an earlier run on this model, and keep the ids between exports.")
        yield UNMATCHED_OVERRIDE.flag([], message, remedy)


def enter_changes(
    results: Results, baseline: Baseline, model: Model, network: Network, reached: Scope, settings: Settings,
    translator: Translator,
) -> None:  # fmt: skip
    """Mark the findings, list those that are fixed, and state those of which this run cannot tell."""
    if _is_of_another_model(baseline, network):
        results.fixed = compare(results.findings, [])
        return
    gone = compare(results.findings, baseline.findings)
    rechecked = _Rechecked(results, baseline, model, reached, settings)
    results.fixed = [finding for finding in gone if rechecked.covers(finding)]
    if unchecked := [finding.rule for finding in gone if not rechecked.covers(finding)]:
        reason = Phrase(
            "This run did not check {count} {count:finding|findings} of the baseline, so {count:it is|they are} not "
            "fixed.",
            count=len(unchecked),
        )
        rules = ", ".join(sorted(set(unchecked)))
        said = translator.say(reason)
        results.assumptions.append(Assumption(key="audit.baseline.unchecked", value=rules, reason=said))


def _is_of_another_model(baseline: Baseline, network: Network) -> bool:
    return bool(baseline.elements) and baseline.elements.isdisjoint(element.id for element in network.elements)


def rules_checked(reached: Scope) -> list[str]:
    """The ids of the rules that a run with this scope has run."""
    return sorted(id_ for id_, rule in RULES.items() if rule.scopes_met(reached))


def _scope_of(baseline: Baseline, reached: Scope) -> Scope:
    """What the baseline's run checked. An older results.json does not say, but its command and its devices tell."""
    if baseline.scope is not None:
        return reduce(or_, (one for one in Scope if one.words[0] in baseline.scope), Scope.ALWAYS)
    proposed = [PROPOSING.get(kind, Scope.ALWAYS) | Scope.EQUIPMENT for kind in baseline.proposed]
    chosen = reduce(or_, (*COMMAND_SCOPES.values(), *PROPOSING.values()), Scope.EQUIPMENT)
    return reduce(or_, proposed, reached & ~chosen | COMMAND_SCOPES.get(baseline.command, Scope.ALWAYS))


class _Rechecked:
    """Which findings of a baseline a run has looked for again."""

    def __init__(self, results: Results, baseline: Baseline, model: Model, now: Scope, settings: Settings) -> None:
        then = _scope_of(baseline, now)
        self._narrowed = {id_ for id_ in results.checked if RULES[id_].scopes_met(then) - RULES[id_].scopes_met(now)}
        self._modelled = {device.id for device in results.devices if device.status == "existing"}
        spread = {finding.rule for finding in results.findings if finding.change != "unchanged"}
        self._rules = set(results.checked) - {id_ for id_, rule in RULES.items() if rule.hidden_by in spread}
        self._scenarios = results.scenarios
        self._standing = {finding.id for finding in results.findings}
        read = {element.id for element in model.elements}
        self._not_read = baseline.elements - read if len(results.basis.models) < len(baseline.models) else set()
        reached = {row.id for row in results.pipes if row.status != "unreached"}
        reached |= {row.id for row in results.parts if row.kind in ("fitting", "valve")}
        reached |= {row.id for row in results.devices} | {row.id for row in results.sources}
        reached |= {row.fixture for row in results.outlets}
        lacking = {id_ for each in results.findings if RULES[each.rule].leaves_out for id_ in each.elements}
        self._not_traced = (read - reached) | lacking  # also what is ignored, or no longer taken for water supply
        unloaded = {row.id for row in results.pipes if not row.flow_l_s} if results.outlets else read
        self._no_flow = self._not_traced | unloaded
        self._specifications = specification_names(settings.audit.ids) if IDS.id in self._rules else set()

    def covers(self, finding: Finding) -> bool:
        """Whether the finding's rule ran again, at least as widely, and on its elements, specification or scenario."""
        if finding.rule not in self._rules or not self._not_read.isdisjoint(finding.elements):
            return False
        rule = RULES[finding.rule]
        needs = rule.scopes[0]
        # A modelled device is looked at in every scope, so a narrower run loses only the proposed ones.
        if rule.id in self._narrowed and not (rule.per_place and self._modelled.issuperset(finding.elements[:1])):
            return False
        traced = self._not_traced if needs & (Scope.SOURCE | Scope.WATER) else set()
        missed = self._no_flow if Scope.WATER in needs and Scope.SCENARIO not in needs else traced
        if not missed.isdisjoint(finding.elements):
            return False
        if finding.rule == IDS.id:
            return any(_has_cause(finding, name) for name in self._specifications)
        return Scope.SCENARIO not in needs or any(
            _has_cause(finding, scenario.name)
            and id_of(SCENARIO_NOT_RUN.id, scenario.name) not in self._standing
            and (finding.rule != FIRE_FLOW.id or {row.id for row in scenario.hydrants} >= set(finding.elements))
            for scenario in self._scenarios
        )


def _has_cause(finding: Finding, cause: str) -> bool:
    return f"{finding.id}:".startswith(f"{id_of(finding.rule, cause)}:")
