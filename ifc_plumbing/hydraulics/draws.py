"""What each fixture draws and needs: the code's row, with what the model and the user say folded in."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ifc_plumbing.model.code import Code, FixtureRow
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.layout import Outlet
from ifc_plumbing.model.network import Element, Fixture
from ifc_plumbing.model.settings import Settings

# A stated steady flow is all that these draw. Any other fixture keeps its load as well.
_STEADY_ONLY = ("unknown", "hose-bibb", "irrigation", "make-up", "hydrant")


def fixture_row(element: Element, code: Code, settings: Settings) -> FixtureRow:
    fixture = element.fixture or Fixture()
    row = code.rows[fixture.kind, fixture.use or settings.use or "private", fixture.flush_valve]
    if _states_loads(fixture) and (fixture.loads_from == "user" or code.hunter_units):
        row = _with_loads(row, fixture)
    elif fixture.continuous_m3_s is not None and fixture.kind in _STEADY_ONLY:
        row = replace(row, cold_load=0.0, hot_load=0.0, total_load=0.0, flow_m3_s=0.0, continuous=False)
    if fixture.flow_m3_s is not None:
        row = replace(row, flow_m3_s=fixture.flow_m3_s)
    pressure = _min_pressure(element, fixture, row, settings)
    return row if pressure == row.min_pressure_pa else replace(row, min_pressure_pa=pressure)


def outlet_load(row: FixtureRow, service: str, only_supply: bool, code: Code) -> float:
    """The load that a pipe counts when this is the only one of the fixture's inlets that it reaches."""
    if service == "cold" and only_supply and code.cold_only_takes_total:
        return row.total_load
    # A dishwasher piped to cold, or a WC to hot, still draws water.
    return (row.cold_load if service == "cold" else row.hot_load) or row.total_load


def note_draws(outlets: list[Outlet], rows: Sequence[FixtureRow], code: Code, settings: Settings, notes: Notes) -> None:
    """State the defaults that the loads rest on."""
    fixtures = {outlet.fixture.id: outlet.fixture.fixture or Fixture() for outlet in outlets}.values()
    if settings.use is None and any(fixture.use is None for fixture in fixtures):
        notes.assume("use", "private", Phrase('Fixtures are loaded as in a dwelling; "public" gives higher loads.'))
    own = Counter(code.hunter_units for each in fixtures if each.loads_from == "model" and _states_loads(each))
    if own[True]:
        reason = Phrase(
            "{count} {count:fixture has|fixtures have} units of {count:its|their} own, which replace the code's.",
            count=own[True],
        )
        notes.assume("fixture.load", Phrase("as modelled"), reason)
    if own[False]:
        reason = Phrase("The model's own fixture units are not in this code's units, and are left aside.")
        notes.assume("fixture.load", code.name, reason)
    for kind, stand_in in sorted({(row.kind, row.stand_in) for row in rows if row.stand_in}):
        reason = Phrase("{code} has no full row for {kind:word}.", code=code.name, kind=kind)
        notes.assume(f"fixture.{kind}", Phrase("{row:word}", row=stand_in), reason)
    _note_dry_hot_inlets(outlets, rows, notes)
    if recalled := sorted({row.kind for row in rows if row.status == "recalled" and not row.stand_in}):
        reason = Phrase("Our figures for {kinds:word} were not checked against a source. Check them.", kinds=recalled)
        notes.assume("code.unchecked-rows", code.name, reason)


def _note_dry_hot_inlets(outlets: list[Outlet], rows: Sequence[FixtureRow], notes: Notes) -> None:
    takes_cold = {outlet.fixture.id for outlet in outlets if outlet.service == "cold"}
    for outlet, row in zip(outlets, rows, strict=True):
        element = outlet.fixture
        only_steady = row.continuous or (not row.total_load and element.fixture and element.fixture.continuous_m3_s)
        if only_steady and outlet.service == "hot" and element.id in takes_cold:
            reason = Phrase(
                'The steady flow of "{name}" is all drawn cold. Give it a hot_load to size its hot pipes.',
                name=element.label,
            )
            notes.assume("fixture.hot_load", "0", reason)


def _states_loads(fixture: Fixture) -> bool:
    return fixture.cold_load is not None or fixture.hot_load is not None or fixture.total_load is not None


def _with_loads(row: FixtureRow, fixture: Fixture) -> FixtureRow:
    """A load that is not given keeps the proportion that it has in the code's row."""
    cold, hot, total = fixture.cold_load, fixture.hot_load, fixture.total_load
    if total is None:
        cold, hot = row.cold_load if cold is None else cold, row.hot_load if hot is None else hot
        share = row.total_load / (row.cold_load + row.hot_load) if row.cold_load and row.hot_load else 2 / 3
        total = min(max((cold + hot) * share, cold, hot), cold + hot)
    else:
        scale = total / row.total_load if row.total_load else 0.0
        cold = row.cold_load * scale if cold is None else cold
        hot = row.hot_load * scale if hot is None else hot
    return replace(row, cold_load=cold, hot_load=hot, total_load=total, continuous=False, stand_in="")


def _min_pressure(element: Element, fixture: Fixture, row: FixtureRow, settings: Settings) -> float:
    """The user may ask for less than the code does; a model's figure may only ask for more."""
    general = settings.limits.min_pressure_pa
    limit = row.min_pressure_pa if general is None else general
    if fixture.min_pressure_pa is None:
        return limit
    if element.kind == "junction":
        return fixture.min_pressure_pa if general is None else general
    if any(rule.min_pressure_pa is not None and rule.matches(element) for rule in settings.fixture):
        return fixture.min_pressure_pa
    return max(limit, fixture.min_pressure_pa)
