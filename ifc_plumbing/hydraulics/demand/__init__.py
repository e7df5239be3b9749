"""The probable peak flow of a set of fixtures, by each code's own method."""

from ifc_plumbing.hydraulics.demand.curve import CurveMethod
from ifc_plumbing.hydraulics.demand.fan import FanMethod
from ifc_plumbing.hydraulics.demand.formula import FormulaMethod
from ifc_plumbing.hydraulics.demand.method import PeakMethod, choose_building
from ifc_plumbing.hydraulics.demand.probability import ProbabilityMethod
from ifc_plumbing.hydraulics.demand.simultaneity import SimultaneityMethod
from ifc_plumbing.model.code import Code, DemandCurves, DemandFan, DemandFormulas, DemandProbabilities
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.settings import Settings

__all__ = ["PeakMethod", "peak_method"]


def peak_method(code: Code, settings: Settings, notes: Notes) -> PeakMethod:
    """The code's method. Terms and flows must come from the same one, since it may number its terms as it goes."""
    _note_borrowed(code, notes)
    rule = code.demand
    if code.statuses.get("demand") == "recalled":
        _note_recalled(code, notes)
    if isinstance(rule, DemandCurves):
        return CurveMethod(rule, settings.demand.next_row_up, code, notes)
    if isinstance(rule, DemandFan):
        return FanMethod(rule, code, notes)
    if isinstance(rule, DemandProbabilities):
        return _probability_method(rule, code, settings, notes)
    building = choose_building(rule.buildings, code, settings, notes)
    if not isinstance(rule, DemandFormulas):
        return SimultaneityMethod(rule.buildings[building])
    if any(band.status == "recalled" for band in rule.buildings[building]):
        _note_recalled(code, notes)
    return FormulaMethod(rule, building, code, notes)


def _probability_method(rule: DemandProbabilities, code: Code, settings: Settings, notes: Notes) -> PeakMethod:
    if choose_building(("residential", "single-family"), code, settings, notes) == "single-family":
        return ProbabilityMethod(rule, 1)
    if settings.demand.dwellings is None:
        reason = Phrase("{code} is for dwellings only, and needs the number that each pipe serves.", code=code.name)
        notes.assume("demand.dwellings", Phrase("one for each kitchen sink"), reason)
    return ProbabilityMethod(rule, settings.demand.dwellings)


def _note_recalled(code: Code, notes: Notes) -> None:
    reason = Phrase("The peak flow method is recalled and was not found in a source. Check it against the code.")
    notes.assume("code.demand", code.clauses["demand"], reason)


def _note_borrowed(code: Code, notes: Notes) -> None:
    figures = {
        "flow": Phrase("the flow of a single outlet"),
        "pressure": Phrase("the least pressure at an outlet"),
        "size": Phrase("the smallest fixture supply"),
        "max-static": Phrase("the highest static pressure"),
    }
    for figure in code.borrowed:
        reason = Phrase("The tables of {code} do not give {figure}.", code=code.name, figure=figures[figure])
        notes.assume(f"code.{figure}", Phrase("as in {code}", code=code.lender), reason)
