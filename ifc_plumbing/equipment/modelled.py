"""The devices that the model has, with a stated default for what it does not say of them."""

from collections.abc import Iterator
from dataclasses import replace

from ifc_plumbing.catalog.devices import device_tables
from ifc_plumbing.equipment.arrestor import Arrestor
from ifc_plumbing.equipment.backflow import BackflowPreventer
from ifc_plumbing.equipment.booster import Booster
from ifc_plumbing.equipment.circulator import Circulator
from ifc_plumbing.equipment.expansion_tank import ExpansionTank
from ifc_plumbing.equipment.filter import Filter
from ifc_plumbing.equipment.heater import Heater
from ifc_plumbing.equipment.meter import Meter
from ifc_plumbing.equipment.pressure_tank import PressureTank
from ifc_plumbing.equipment.prv import Prv, wide_open_loss
from ifc_plumbing.equipment.pump_duty import dead_band
from ifc_plumbing.equipment.tank import Tank
from ifc_plumbing.hydraulics.supplies import water_levels_m
from ifc_plumbing.model.design import Building, Device, Resistance, SiteMain
from ifc_plumbing.model.findings import Notes, Phrase
from ifc_plumbing.model.network import Element, Rating


def in_line_devices(problem: Building, notes: Notes) -> Iterator[Device]:
    for index, link in enumerate(problem.links):
        if link.kind != "device":
            continue
        element, rating = link.element, link.element.rating or Rating()
        if element.kind == "tank":
            levels_m, ports_m = water_levels_m(link, notes), (problem.elevation_before(index), link.position[2])
            yield Tank(link=index, element=element, levels_m=levels_m, ports_m=ports_m, volume_m3=rating.volume_m3)
        elif element.kind != "pump":
            device = _resistance(index, element, rating)
            stated = rating.loss_pa is not None or rating.k is not None or rating.curve
            loss_pa = rating.loss_pa or 0.0 if stated else _usual_loss(problem, device, notes)
            yield replace(device, loss_pa=loss_pa, curve=rating.curve)
        elif link.service == "return":
            yield Circulator(link=index, element=element, loss_pa=rating.loss_pa or 0.0, curve=rating.curve)
        else:
            held_pa, band_pa = rating.setting_pa, 0.0 if rating.setting_pa is None else dead_band(problem)
            yield Booster(link=index, element=element, curve=rating.curve, setting_pa=held_pa, band_pa=band_pa)


def _resistance(link: int, element: Element, rating: Rating) -> Resistance:
    if element.kind == "prv":
        return Prv(link=link, element=element, setting_pa=rating.setting_pa)
    if element.kind == "backflow":
        return BackflowPreventer(link=link, element=element, type=device_tables().preventers.get(element.subtype))
    return {"meter": Meter, "filter": Filter, "heater": Heater}[element.kind](link=link, element=element)


def _usual_loss(problem: Building, device: Resistance, notes: Notes) -> float:
    """The user's loss for devices of its kind, or else a typical one, which is noted as an assumption."""
    if isinstance(device, Prv):
        return wide_open_loss(problem, notes)
    given, usual_pa, key = problem.settings.hydraulics, device.usual_loss_pa, f"hydraulics.{device.kind}_loss"
    if isinstance(device, BackflowPreventer):
        preventer = device.type or device_tables().preventers["rpz"]
        usual_pa, key = preventer.loss_pa, f"{key} ({preventer.key})"
    reason = Phrase("Typical at design flow; the model gives none. Check it against the maker's curve.")
    return notes.stated(key, getattr(given, f"{device.kind}_loss_pa"), usual_pa, "pressure", reason)


def attached_devices(problem: Building) -> Iterator[Device]:
    """The arrestors and air-cushioned tanks that hang on a tee."""
    for element, link in problem.layout.attachments:
        if element.kind in ("arrestor", "expansion-tank"):
            usual: type[Device] = Arrestor if element.kind == "arrestor" else ExpansionTank
            kind = PressureTank if element.subtype == "pressure-tank" else usual
            yield kind(link=link, element=element, size=(element.rating or Rating()).size_text or None)


def site_devices(site: SiteMain) -> Iterator[Device]:
    """An EPANET file's pumps and PRVs. Each lies between two junctions, at whose elevations its pressures are given."""
    for index, link in enumerate(site.links):
        if link.kind == "device":
            element, rating = link.element, link.element.rating or Rating()
            inlet, outlet = (end.position for end in element.ends[:2])
            ports_m = (inlet[2], outlet[2]) if inlet and outlet else None
            kind = Booster if element.kind == "pump" else Prv
            yield kind(link=index, element=element, ports_m=ports_m, curve=rating.curve, setting_pa=rating.setting_pa)
