"""What every way of finding a peak flow has in common."""

from collections.abc import Iterable
from typing import Protocol

from ifc_plumbing.catalog.lookup import match_key
from ifc_plumbing.model.code import Code, FixtureRow, Share
from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.rulebook import DEMAND_EXTRAPOLATED
from ifc_plumbing.model.settings import Settings

# Loads are sums of decimals, so one that is meant to equal a table's row may miss it by a rounding error.
ROUNDING = 1e-6


class PeakMethod(Protocol):
    def terms(self, row: FixtureRow, load: float, share: Share) -> tuple[float, ...]:
        """What one fixture adds to the sums of a pipe that serves it. Every tuple has the same length."""

    def flow(self, sums: Floats) -> Floats:
        """Probable flow in m³/s for each row of summed terms, continuous demands apart; 0 where nothing is served."""


def choose_building(kinds: Iterable[str], code: Code, settings: Settings, notes: Notes) -> str:
    """The kind of building that the project names, or else the code's first."""
    known = list(kinds)
    if len(known) == 1:
        return known[0]
    if settings.demand.building is not None:
        return match_key(settings.demand.building, {kind: kind for kind in known}, f"{code.name} building")
    reason = Phrase("The peak flow of {code} depends on the building: {kinds}.", code=code.name, kinds=", ".join(known))
    notes.assume("demand.building", known[0], reason)
    return known[0]


def flag_beyond_range(loads: Floats, last_load: float, code: Code, notes: Notes) -> None:
    """Warn, once, of a load above the last that the code provides for."""
    load = float(loads.max(initial=0.0))
    if load <= last_load + ROUNDING or any(flag.rule == DEMAND_EXTRAPOLATED.id for flag in notes.flags):
        return
    message = Phrase(
        "A load of {load:,.0f} {unit} is beyond the demand table of {code}, which ends at {last:,.0f}. "
        "Its flow is extrapolated.",
        load=load,
        unit=code.load_unit,
        code=code.name,
        last=last_load,
    )
    remedy = Phrase("Confirm the peak flow by another method, or extend the table in a code file.")
    notes.add(DEMAND_EXTRAPOLATED.flag([], message, remedy, clause=code.clauses["demand"], value=load, limit=last_load))
