"""The devices that the user puts on a pipe in the project file."""

from collections.abc import Iterator
from dataclasses import replace

from ifc_plumbing.catalog.devices import device_tables
from ifc_plumbing.equipment.arrestor import new_arrestor
from ifc_plumbing.equipment.backflow import new_preventer
from ifc_plumbing.equipment.booster import Booster
from ifc_plumbing.equipment.expansion_tank import ExpansionTank
from ifc_plumbing.equipment.prv import Prv, prv_terms
from ifc_plumbing.equipment.pump_duty import dead_band
from ifc_plumbing.equipment.tank import Cistern, RoofTank, new_tank
from ifc_plumbing.model.design import Building, Device
from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.model.findings import Flag, Notes, Phrase, shown_as
from ifc_plumbing.model.rulebook import UNMATCHED_OVERRIDE
from ifc_plumbing.model.settings.equipment import Placement
from ifc_plumbing.readers.curves import read_curve, read_pump

_HANG_ON_A_TEE = ("arrestor", "expansion-tank")


def placed_devices(problem: Building, notes: Notes) -> Iterator[Device]:
    pipes = {link.element.id: index for index, link in reversed(list(enumerate(problem.links))) if link.kind == "pipe"}
    for placement in problem.settings.equipment.place:
        link = pipes.get(placement.at)
        if link is None:
            raise PlumbingError(f'equipment.place: "{placement.at}" is not the id of a pipe that the supply reaches.')
        if placement.kind not in _HANG_ON_A_TEE and not problem.locations.in_line[link]:
            raise PlumbingError(
                f'equipment.place: a {placement.kind} cannot go on "{placement.at}", which is part of a ring or a '
                "circulating loop, or feeds no outlet."
            )
        yield replace(_device(problem, placement, link, notes), reason=Phrase("Placed in the project file."))


def unplaced(problem: Building) -> Iterator[Flag]:
    """The finding of a run that adds no device, although the project file places some."""
    if placements := problem.settings.equipment.place:
        message = Phrase(
            "The pressures are without the {count:device|{count} devices} of [[equipment.place]]. Only sizing with "
            "equipment adds {count:it|them}.",
            count=len(placements),
        )
        yield UNMATCHED_OVERRIDE.flag([], message)


def _device(problem: Building, placement: Placement, link: int, notes: Notes) -> Device:
    match placement.kind:
        case "prv":
            loss_pa = prv_terms(problem).loss_pa if placement.loss_pa is None else placement.loss_pa
            return Prv(link=link, loss_pa=loss_pa, setting_pa=placement.setting_pa)
        case "booster":
            pump = read_pump(placement.curve) if placement.curve else None
            booster = Booster(link=link, setting_pa=placement.setting_pa, band_pa=dead_band(problem))
            return replace(booster, curve=pump.curve, model=pump.model) if pump else booster
        case "backflow":
            preventer = device_tables().preventers[placement.type or "rpz"]
            curve = read_curve(placement.curve) if placement.curve else None
            return replace(new_preventer(problem, link, preventer, notes, placement.loss_pa), curve=curve)
        case "arrestor":
            if placement.size is None:
                raise PlumbingError(f'equipment.place: the arrestor on "{placement.at}" needs a size, A to F.')
            return new_arrestor(problem, link, placement.size)
        case "expansion-tank":
            if placement.volume_m3 is None:
                raise PlumbingError(f'equipment.place: the expansion tank on "{placement.at}" needs a volume.')
            return ExpansionTank(
                link=link, volume_m3=placement.volume_m3, rating=shown_as(placement.volume_m3, "volume")
            )
        case "cistern" | "roof-tank":
            tank = new_tank(problem, Cistern if placement.kind == "cistern" else RoofTank, link, notes)
            return replace(tank, volume_m3=placement.volume_m3)
