"""The head at each source and the level in each tank, with a stated default for what the model does not say."""

from ifc_plumbing.model.design import Supply
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.layout import Layout, Link
from ifc_plumbing.model.network import Rating
from ifc_plumbing.model.settings import Settings
from ifc_plumbing.model.units import PSI

SUPPLY_PRESSURE_PA = 60 * PSI
_OPEN = ("tank", "reservoir")


def supplies(layout: Layout, settings: Settings, pa_per_m: float, notes: Notes) -> dict[int, Supply]:
    sources = {index: link for index, link in enumerate(layout.links) if link.kind == "source"}
    has_main = any(link.element.kind not in _OPEN for link in sources.values())
    return {index: _supply(link, settings, has_main, pa_per_m, notes) for index, link in sources.items()}


def _supply(link: Link, settings: Settings, has_main: bool, pa_per_m: float, notes: Notes) -> Supply:
    """The supply pressure is the main's. An open tank takes it only where it stands in for one."""
    element, elevation = link.element, link.position[2]
    rating = element.rating or Rating()
    own = [source for source in reversed(settings.source) if source.matches(element)]
    shares = element.kind not in _OPEN or not has_main
    general = (settings.supply_pressure_pa, settings.max_supply_pressure_pa) if shares else (None, None)
    low = _first(*(source.pressure_pa for source in own), general[0], rating.setting_pa)
    high = _first(*(source.max_pressure_pa for source in own), general[1])
    if low is None and element.kind in _OPEN:
        return Supply(*water_levels_m(link, notes), kind="tank")
    if low is None:
        low = min(SUPPLY_PRESSURE_PA, high or SUPPLY_PRESSURE_PA)
        reason = Phrase("The model gives none. Ask the water company: every pressure rests on this.")
        notes.assume("supply_pressure", Phrase("{value:pressure}", value=low), reason)
    elif high is None:
        reason = Phrase("Static pressure is checked at the supply pressure, since no higher one is given.")
        notes.assume("max_supply_pressure", Phrase("{value:pressure}", value=low), reason)
    if high is not None and high < low:
        raise PlumbingError(f'max_supply_pressure is below the supply pressure of "{element.label}".')
    return Supply(elevation + low / pa_per_m, elevation + (high or low) / pa_per_m)


def water_levels_m(link: Link, notes: Notes) -> tuple[float, float]:
    """An open tank's lowest and highest water level."""
    element, rating = link.element, link.element.rating or Rating()
    low = link.position[2] if rating.low_level_m is None else rating.low_level_m
    top = element.box[1][2] if element.box else low
    high = max(low, top if rating.high_level_m is None else rating.high_level_m)
    if rating.low_level_m is None or rating.high_level_m is None:
        notes.assume(
            f"device.{element.id}.low_level",
            Phrase("{low:length} to {high:length}", low=low, high=high),
            Phrase('The water in "{name}" stands between its outlet and its top.', name=element.label),
        )
    return low, high


def _first(*values: float | None) -> float | None:
    return next((value for value in values if value is not None), None)
