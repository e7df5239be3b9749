"""The figures that a model's author gave to fixtures and devices, as far as they are plausible."""

import re
from dataclasses import replace

from msgspec import structs

from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.network import Element, Fixture, Rating, Untyped
from ifc_plumbing.model.rulebook import IMPLAUSIBLE_PROPERTY
from ifc_plumbing.model.units import FOOT, GALLON, LITRE, PSI
from ifc_plumbing.topology.graph import DEVICES
from ifc_plumbing.topology.recognition.properties import Properties, measures, parsed, texts

FIXTURE_UNITS = (0.1, 50.0)
FLOW_PRESSURE_PA = (4e3, 7e5)
SETTING_PA = (2e4, 2.5e6)
LOSS_PA = (1e3, 2e5)
VOLUME_M3 = (1e-3, 1e4)
_CAPACITY = re.compile(
    r"(?<![\d.,])(\d{1,3}(?:[.,]000)|\d+)\s*(?:(l|lts?|litros?|liters?|litres?)|gal\w*)\b(?!/)", re.I
)


def read_ratings(elements: list[Element], properties: list[Properties], notes: Notes) -> None:
    """Gives fixtures, devices and valves the figures of their properties, where the reader has left them open."""
    refused: list[tuple[Element, str]] = []
    for element, own in zip(elements, properties, strict=True):
        if element.fixture:
            element.fixture = _read_fixture(element.fixture, _Figures(element, own, refused))
        elif element.kind in DEVICES or element.kind == "expansion-tank":
            _read_device(_Figures(element, own, refused))
        elif element.kind == "valve":
            _read_valve(element, own, notes)
    if refused:
        refused.sort(key=lambda item: item[0].id)
        message = Phrase('"{property}" of "{name}" has no unit or no plausible value, and is not used.{others}')
        remedy = Phrase("Correct it in the model, or give it with [[fixture]] or [[device]].")
        elements = [element for element, _ in refused]
        notes.add(*IMPLAUSIBLE_PROPERTY.flag_alike(elements, message.filled(property=refused[0][1]), remedy))


class _Figures:
    def __init__(self, element: Element, properties: Properties, refused: list[tuple[Element, str]]) -> None:
        self.element, self.properties, self.refused = element, properties, refused

    def get(self, role: str, dimension: str | None, plausible: tuple[float, float]) -> float | None:
        if role not in self.properties:
            return None
        figures = measures(self.properties, role) + [
            v for text in texts(self.properties, role) if (v := parsed(text, dimension))
        ]
        for figure in figures:
            if plausible[0] <= figure <= plausible[1]:
                return float(figure)
        if figures:
            self.refused.append((self.element, self.properties[role][0][0]))
        return None


def _read_fixture(fixture: Fixture, figures: _Figures) -> Fixture:
    stated: dict[str, float | None] = {}
    if fixture.cold_load is None and fixture.hot_load is None and fixture.total_load is None:
        stated |= {
            f"{side}_load": figures.get(f"{side}-load", None, FIXTURE_UNITS) for side in ("cold", "hot", "total")
        }
    if fixture.min_pressure_pa is None:
        pressure = figures.get("flow-pressure", "pressure", FLOW_PRESSURE_PA)
        is_bare = any(isinstance(value, Untyped) for value in measures(figures.properties, "flow-pressure"))
        stated["min_pressure_pa"] = _from_revit_units(pressure) if is_bare else pressure
    return structs.replace(fixture, **stated)


def _from_revit_units(pressure: float | None) -> float | None:
    """A bare pressure in Pa. It is in Revit's own kg/(ft·s²) where that makes it a whole number of psi.

    >>> round(_from_revit_units(16812.2)), _from_revit_units(55158.0)
    (55158, 55158.0)
    """
    if pressure is None:
        return None
    psi = pressure / FOOT / PSI
    return pressure / FOOT if abs(psi - round(psi)) < 1e-3 else pressure


def _read_device(figures: _Figures) -> None:
    element = figures.element
    rating = element.rating or Rating()
    if element.kind in ("prv", "pump"):
        rating = replace(rating, setting_pa=rating.setting_pa or figures.get("setting", "pressure", SETTING_PA))
    elif element.kind in ("meter", "filter", "backflow", "heater") and rating.loss_pa is None:
        # Revit fills in a calculated drop of a few pascals on everything.
        losses = (loss for loss in measures(figures.properties, "loss") if LOSS_PA[0] <= loss <= LOSS_PA[1])
        rating = replace(rating, loss_pa=next(losses, None))
    if element.kind in ("tank", "heater", "expansion-tank"):
        rating = replace(rating, volume_m3=rating.volume_m3 or _capacity(element, figures.properties))
    rating = replace(rating, size_text=rating.size_text or next(iter(texts(figures.properties, "size")), ""))
    if rating != Rating():
        element.rating = rating


def _capacity(element: Element, properties: Properties) -> float | None:
    """What a vessel holds, by its properties or its name. A volume beside an area is only the drawn solid's."""
    figures = measures(properties, "capacity") + ([] if "area" in properties else measures(properties, "volume"))
    figures = [figure for figure in figures if not isinstance(figure, Untyped)]
    if found := _CAPACITY.search(f"{element.name} {element.type_name}"):
        figures.append(float(re.sub(r"\D", "", found[1])) * (LITRE if found[2] else GALLON))
    return next((figure for figure in figures if VOLUME_M3[0] <= figure <= VOLUME_M3[1]), None)


def _read_valve(valve: Element, properties: Properties, notes: Notes) -> None:
    if valve.subtype == "bypass":
        reason = Phrase("A valve that is named as a bypass is taken to be shut.")
        notes.assume("device.closed", Phrase("closed"), reason)
    if valve.subtype == "bypass" or any(value is True for _, value in properties.get("closed", ())):
        valve.rating = replace(valve.rating or Rating(), closed=True)
