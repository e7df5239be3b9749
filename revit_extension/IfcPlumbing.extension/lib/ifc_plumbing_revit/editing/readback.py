"""Reads the piping before and after a change, and says what has changed that should not have."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.planning.changes import Resize
from ifc_plumbing_revit.reading import ends, pipe_types
from ifc_plumbing_revit.words import Refusal

UNMOVED = 0.0005 / api.FOOT


class Survey(object):
    """The elements of the piping, and each end that is open, out of place or joined to another size.

    `movable` are the valves and arrestors that may shift with their pipes, as fittings may.
    """

    def __init__(self, doc, movable):
        # type: (DB.Document, set[str]) -> None
        self.types = {}  # type: dict[str, int]
        self.transitions = set()  # type: set[str]  # They come and go with the sizes.
        self.diameters = {}  # type: dict[str, float]  # of pipes
        self.places = {}  # type: dict[str, list[DB.XYZ]]  # the connectors of fixtures and plant
        self.open_ends = {}  # type: dict[tuple, tuple[str, int]]  # by place
        self.flaws = {}  # type: dict[tuple, Refusal]
        for element in api.instances(doc, api.PIPING):
            key, tips = element.UniqueId, ends.tips_of(element)
            self.types[key] = api.number_of(element.GetTypeId())
            if ends.is_pipe(element):
                self.diameters[key] = pipe_types.nominal_of(element)
            elif api.part_type(element) == "Transition":
                self.transitions.add(key)
            elif key not in movable and not api.is_in(element, api.FITTINGS):
                self.places[key] = [tip.Origin for tip in tips]
            for end in tips:
                self._inspect(end)

    def _inspect(self, end):
        # type: (DB.Connector) -> None
        mate = ends.mate_of(end)
        owner = end.Owner
        if mate is None:
            # A cut may hand a pipe's open end to a new pipe, so it is known by its place.
            place = tuple(round(part, 2) for part in (end.Origin.X, end.Origin.Y, end.Origin.Z))
            self.flaws[place if ends.is_pipe(owner) else ends.key_of(end)] = Refusal("readback.open", [owner.UniqueId])
            self.open_ends[place] = ends.key_of(end)
            return
        if ends.is_tap(mate) or ends.key_of(mate) < ends.key_of(end):
            return
        pair = [owner.UniqueId, mate.Owner.UniqueId]
        parts = [ends.key_of(side) for side in (end, mate) if not ends.is_pipe(side.Owner)]
        fixed = tuple(parts or [ends.key_of(end)])
        if not ends.same_size(ends.diameter_of(end), ends.diameter_of(mate)):
            sizes = tuple(sorted(round(side.Radius, 5) for side in (end, mate)))
            self.flaws[fixed + sizes] = Refusal("readback.sizes", pair)
        if end.Origin.DistanceTo(mate.Origin) > ends.SAME_PLACE:
            self.flaws[fixed + ("gap",)] = Refusal("readback.gap", pair)

    def damage_since(self, before, planned):
        # type: (Survey, set[str]) -> list[Refusal]
        """`planned` are the elements whose size or type was meant to change."""
        damage = []
        for element in set(before.types) - before.transitions:
            if element not in self.types:
                damage.append(Refusal("readback.deleted", [element]))
            elif self._has_moved(element, before):
                damage.append(Refusal("readback.moved", [element]))
            elif element not in planned and self._differs(element, before):
                damage.append(Refusal("readback.unplanned", [element]))
        were_open = set(before.open_ends.values())
        for key, flaw in self.flaws.items():
            # A new device may have a port that nothing is meant to join, such as a relief outlet.
            spare_port = flaw.key == "readback.open" and key[0] in self.types and key[0] not in before.types
            if key not in before.flaws and not spare_port:
                # An open end is where the main or a linked model's fixture is, so it may not move either.
                moved = self.open_ends.get(key) in were_open
                damage.append(Refusal("readback.moved" if moved else flaw.key, list(flaw.elements)))
        return sorted(damage, key=lambda flaw: (flaw.key, flaw.elements))

    def _has_moved(self, element, before):
        # type: (str, Survey) -> bool
        pairs = zip(self.places.get(element, []), before.places.get(element, []))
        return any(now.DistanceTo(then) > UNMOVED for now, then in pairs)

    def _differs(self, element, before):
        # type: (str, Survey) -> bool
        same_size = ends.same_size(self.diameters.get(element), before.diameters.get(element))
        return not same_size or self.types[element] != before.types[element]


def wrong_sizes(doc, resizes):
    # type: (DB.Document, list[Resize]) -> list[Refusal]
    """The pipes that do not have the size that they were given, or have it with another bore."""
    wrong = []
    for resize in resizes:
        pipe = doc.GetElement(resize.pipe)
        if pipe is None:
            continue
        bore = api.amount(pipe, DB.BuiltInParameter.RBS_PIPE_INNER_DIAM_PARAM)
        if not (ends.same_size(pipe_types.nominal_of(pipe), resize.nominal) and ends.same_size(bore, resize.bore)):
            wrong.append(Refusal("readback.diameter", [resize.pipe], size=resize.row["nominal"]))
    return wrong
