"""The family type for each new device: the one chosen in Settings, one that the project has, or a plain new one."""

from __future__ import absolute_import, division, unicode_literals

import os
import re

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, files
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.size_names import ARRESTOR_SIZES, diameter_named, gives_size, letter_in
from ifc_plumbing_revit.reading import family_sizes
from ifc_plumbing_revit.words import Voice

DEVICES = files.read_data("devices.json")
# Devices for which another size is only another type of the family, where for a pump it would be another pump.
LINE_SIZED = ("prv", "backflow", "balancing-valve")
PLACEABLE = (DB.FamilyPlacementType.OneLevelBased, DB.FamilyPlacementType.WorkPlaneBased)
# A gas regulator, a relief valve and a flame arrestor go by much the same names as the devices for water.
OTHER_SERVICE = re.compile(r"(?<![a-z])(gas|steam|vapor|air|aire|oil|fire|flame|relief|alivio|incendios?)(?![a-z])")
TEMPLATE = re.compile(
    r"(?i)^((metric )?generic model|modelo gen.rico( m.trico)?|(m_)?allgemeines modell"
    r"|mod.le g.n.rique( m.trique)?|modello generico( metrico)?)\.rft$"
)


def device_of(kind):
    # type: (str) -> dict
    return DEVICES.get(kind, DEVICES["device"])


def symbols_by_name(doc):
    # type: (DB.Document) -> dict[str, DB.FamilySymbol]
    """The accessory and equipment types that can be placed on a level or on a work plane."""
    return {
        api.symbol_name(symbol): symbol
        for symbol in api.of_class(doc, DB.FamilySymbol)
        if api.is_in(symbol, api.ACCESSORIES + api.EQUIPMENT) and symbol.Family.FamilyPlacementType in PLACEABLE
    }


def template_of(job):
    # type: (Job) -> str | None
    """The Generic Model family template, from which plain families are made."""
    chosen = job.settings.get("template")
    if chosen and os.path.isfile(chosen):
        return chosen
    for folder, _, names in os.walk(job.doc.Application.FamilyTemplatePath or job.folder):
        for name in sorted(filter(TEMPLATE.match, names)):
            return os.path.join(folder, name)
    return None


def is_too_small(row, type_name):
    # type: (dict, str) -> bool
    """Whether a type's name has an earlier letter than the arrestor of the results needs."""
    has, needs = letter_in(type_name), letter_in(row.get("size") or "")
    return row["kind"] == "arrestor" and has is not None and needs is not None and has < needs


def size_of_type(voice, kind, device, selected):
    # type: (Voice, object, DB.Element, str) -> str
    """The size to record for a device: its type's own where it has one, and otherwise the selected size."""
    letter = letter_in(api.name_of(api.type_of(device))) if kind == "arrestor" else None
    if letter is not None:
        return ARRESTOR_SIZES[letter]
    diameter = family_sizes.fixed_diameter(device) if kind in LINE_SIZED else None
    return selected if diameter is None or gives_size(selected, diameter) else voice.sizes([diameter])


class Library(object):
    """The family types that a project has for devices."""

    def __init__(self, job):
        # type: (Job) -> None
        self.job = job
        self.symbols = symbols_by_name(job.doc)
        self.offers = {}  # type: dict[str, list[str]]
        self.lacks = {}  # type: dict[str, str | None]

    def lack_of(self, kind):
        # type: (str) -> str | None
        """Why there is no family for a kind of device, as the reason for skipping it."""
        if kind not in self.lacks:
            self.lacks[kind] = None
            if not self._offered(kind) and self._chosen(kind) not in ("", "plain"):
                self.lacks[kind] = "family-gone"
            elif not self._offered(kind) and template_of(self.job) is None:
                self.lacks[kind] = "no-template"
        return self.lacks[kind]

    def symbol_for(self, row, diameter):
        # type: (dict, float) -> DB.FamilySymbol | None
        """The type for a device of the results on a pipe of this diameter. None if a plain family is to be made."""
        names = self._offered(row["kind"])
        types = [(name, api.name_of(self.symbols[name])) for name in names]
        if row["kind"] == "arrestor" and self._chosen("arrestor") in ("", "plain"):
            # The smallest that is large enough. A family whose sizes are all too small is passed over.
            fit = sorted(
                (letter_in(own) is None, letter_in(own) or 0, name) for name, own in types if not is_too_small(row, own)
            )
            names = [name for _, _, name in fit] or self._plain("arrestor")
        elif row["kind"] in LINE_SIZED:
            wanted = [each for each in (diameter_named(row.get("size") or ""), diameter) if each]
            names = [name for size in wanted for name, own in types if gives_size(own, size)] or names
        return self.symbols[names[0]] if names else None

    def _plain(self, kind):
        # type: (str) -> list[str]
        return [name for name in sorted(self.symbols) if self.symbols[name].FamilyName == device_of(kind)["family"]]

    def _chosen(self, kind):
        # type: (str) -> str
        return self.job.settings.get("family." + kind)

    def _offered(self, kind):
        # type: (str) -> list[str]
        if kind not in self.offers:
            self.offers[kind] = self._search(kind)
        return self.offers[kind]

    def _search(self, kind):
        # type: (str) -> list[str]
        chosen, device, names = self._chosen(kind), device_of(kind), sorted(self.symbols)
        if chosen not in ("", "plain"):
            return [name for name in names if name == chosen]
        plain = self._plain(kind)
        pattern = None if chosen else device.get("known_as")
        own = [name for name in names if pattern and re.search(pattern, name.lower()) and name not in plain]
        return [name for name in own if not OTHER_SERVICE.search(name.lower())] or plain
