"""The cases that the project file asks for: other demands, fires, aged pipes, a pump out, and days on end."""

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.model.design import Plan, Problem
from ifc_plumbing.model.findings import Notes, Phrase, Scope
from ifc_plumbing.model.results.scenarios import ScenarioResult
from ifc_plumbing.model.rulebook import SCENARIO_NOT_RUN
from ifc_plumbing.model.settings.scenarios import Scenario
from ifc_plumbing.scenarios.cases import NotRunError, make_case
from ifc_plumbing.scenarios.extended import run_extended
from ifc_plumbing.scenarios.fire import run_fires
from ifc_plumbing.scenarios.steady import run_pumps_out, run_steady


def run_scenarios(problem: Problem, plan: Plan, translator: Translator, notes: Notes) -> list[ScenarioResult]:
    """One result for each scenario of the settings. What fails is flagged in `notes`."""
    notes.add(Scope.SCENARIO)
    return [_run(problem, plan, scenario, translator, notes) for scenario in problem.settings.scenario]


def _run(problem: Problem, plan: Plan, scenario: Scenario, translator: Translator, notes: Notes) -> ScenarioResult:

    result = ScenarioResult(name=scenario.name or translator.word(scenario.kind.replace("-", " ")), kind=scenario.kind)
    run = {"fire-flow": run_fires, "pump-out": run_pumps_out, "extended-period": run_extended}
    try:
        case = make_case(problem, plan, scenario, result.name, notes)
        flags = run.get(scenario.kind, run_steady)(case, result)
        result.description = " ".join(translator.say(change) for change in case.changes)
    except NotRunError as error:
        message = Phrase('Scenario "{name}" has no result. {reason}', name=result.name, reason=error.reason)
        flags = [SCENARIO_NOT_RUN.flag([], message)]
        result.description = translator.say(error.reason)
    result.passed = all(flag.severity != "error" for flag in flags)
    notes.flags += flags
    return result
