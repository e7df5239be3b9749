"""The cases that the project file asks for: other demands, fires, aged pipes, a pump out, and days on end."""

from ifc_plumbing.catalog.language import Translator
from ifc_plumbing.hydraulics.epanet_check import compare_with_epanet, is_comparable
from ifc_plumbing.hydraulics.solve import solve
from ifc_plumbing.model.design import Design, Solution
from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.results.scenarios import ScenarioResult
from ifc_plumbing.model.settings.scenarios import Scenario
from ifc_plumbing.sizing import size_pipes


def run_scenarios(design: Design, solution: Solution, translator: Translator) -> list[ScenarioResult]:
    """One result for each scenario of the settings. What fails is flagged in `design.notes`.

    A design that has no solution of its own has none in any scenario, and that is flagged already.
    """
    if not solution.converged:
        return []
    return [_run(design, scenario, translator) for scenario in design.settings.scenario]


def size_mains(design: Design) -> Solution:
    """Size an EPANET network for its demand at time zero, then for the peak of its patterns and for its scenarios."""
    from ifc_plumbing.scenarios.sizing import enlarge_for_demands

    if is_comparable(design):
        compare_with_epanet(design, solve(design))
    size_pipes(design)
    enlarge_for_demands(design)
    return solve(design)


def _run(design: Design, scenario: Scenario, translator: Translator) -> ScenarioResult:
    from ifc_plumbing.scenarios.cases import NotRunError, make_case
    from ifc_plumbing.scenarios.extended import run_extended
    from ifc_plumbing.scenarios.fire import run_fires
    from ifc_plumbing.scenarios.steady import run_pumps_out, run_steady

    result = ScenarioResult(name=scenario.name or translator.word(scenario.kind.replace("-", " ")), kind=scenario.kind)
    run = {"fire-flow": run_fires, "pump-out": run_pumps_out, "extended-period": run_extended}
    try:
        case = make_case(design, scenario, result.name)
        flags = run.get(scenario.kind, run_steady)(case, result)
        result.description = " ".join(translator.say(change) for change in case.changes)
    except NotRunError as error:
        message = Phrase('Scenario "{name}" has no result. {reason}', name=result.name, reason=error.reason)
        flags = [Flag("scenario-not-run", "error", [], message)]
        result.description = translator.say(error.reason)
    result.passed = all(flag.severity != "error" for flag in flags)
    design.notes.flags += flags
    return result
