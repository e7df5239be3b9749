"""The sizes and the type that one fitting or valve is to have."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.planning.size_names import differ_only_in_size, gives_size, named_diameters
from ifc_plumbing_revit.reading import ends, family_sizes, pipe_types


class Refit(object):
    """A fitting or valve beside resized pipes. `sizes` and `symbol` begin as they are now, and become the plan.

    `siblings` gives the other types of its family, and is None where the user has chosen the type.
    """

    def __init__(self, instance, siblings):
        # type: (DB.FamilyInstance, family_sizes.Siblings | None) -> None
        self.instance = instance
        self.key = instance.UniqueId
        self.siblings = siblings
        self.part = api.part_type(instance)
        self.is_fitting = api.is_in(instance, api.FITTINGS)
        tips = [tip for tip in ends.tips_of(instance) if ends.diameter_of(tip)]
        self.former_symbol = self.symbol = instance.Symbol
        self.former_sizes = {int(tip.Id): 2 * tip.Radius for tip in tips}
        self.sizes = dict(self.former_sizes)
        # Another family may number its connectors in another way, so they are also known by the way that they face.
        self.facings = {int(tip.Id): tip.CoordinateSystem.BasisZ for tip in tips}
        self.drivers = {int(tip.Id): family_sizes.instance_driver(tip) for tip in tips}
        self.wanted = []  # type: list[tuple[int, float]]
        self.pipes = []  # type: list[str]  # the resized pipes that it follows
        self.is_dropped = False  # a transition whose ends become equal

    @property
    def is_retyped(self):
        # type: () -> bool
        return self.symbol.Id != self.former_symbol.Id

    @property
    def is_resized(self):
        # type: () -> bool
        return not all(ends.same_size(self.sizes[end], self.former_sizes[end]) for end in self.sizes)

    @property
    def changes(self):
        # type: () -> bool
        return self.is_retyped or self.is_resized

    @property
    def too_small(self):
        # type: () -> bool
        return any(self.sizes[end] < size - ends.SAME_SIZE for end, size in self.wanted)

    def keep(self):
        # type: () -> None
        self.symbol, self.sizes = self.former_symbol, dict(self.former_sizes)

    def take(self, wanted):
        # type: (list[tuple[int, float]]) -> bool
        """Plan these diameters, by connector, as far as the family allows. True if the last one is taken.

        Several connectors may share one parameter, so the one that matters most comes last.
        """
        for end, diameter in wanted:
            if self.drivers[end] is not None:
                self.sizes.update({each: diameter for each in self.sizes if self.drivers[each] == self.drivers[end]})
        of_type = [(end, diameter) for end, diameter in wanted if self.drivers[end] is None]
        if of_type:
            # Failing a type with every size, take the one that has the foremost size throughout.
            throughout = [(end, of_type[-1][1]) for end, _ in of_type]
            any(self._take_type(sizes) for sizes in (of_type, throughout))
        return bool(wanted) and ends.same_size(self.sizes[wanted[-1][0]], wanted[-1][1])

    def _take_type(self, wanted):
        # type: (list[tuple[int, float]]) -> bool
        """Among the types of the family, only the same article in another size will do."""
        own = (self.former_symbol, self.former_sizes)
        name, former = api.name_of(self.former_symbol), list(self.former_sizes.values())
        others = [] if self.siblings is None else self.siblings.of(self.instance)
        for symbol, sizes in [own] + others:
            if all(end in sizes and ends.same_size(sizes[end], size) for end, size in wanted) and differ_only_in_size(
                name, former, api.name_of(symbol), list(sizes.values())
            ):
                self.symbol = symbol
                self.sizes.update({end: sizes[end] for end in sizes if self.drivers.get(end, 0) is None})
                return True
        return False

    def follow_rule(self, pipe_type):
        # type: (DB.Element) -> None
        """Take the fitting that the routing preferences give for the new size.

        One that was picked in place of the preferred fitting stays, for as long as it suits the size.
        """
        by_instance = None not in self.drivers.values()
        new = max(self.sizes.values()) if by_instance else max(size for _, size in self.wanted)
        old = max(self.former_sizes.values())
        before, after = [pipe_types.fittings_for(pipe_type, self.part, size) for size in (old, new)]
        if not after or ends.same_size(old, new):
            return
        own = self._identity(self.former_symbol, by_instance)
        was, now = [[self._identity(symbol, by_instance) for symbol in rule] for rule in (before, after)]
        listed = [self._identity(each, by_instance) for each in pipe_types.fittings_for(pipe_type, self.part, None)]
        picked = was[:1] != [own] and (own in now or (own not in listed and was[:1] == now[:1]))
        if not picked and now[0] != own:
            self.symbol = type_for_size(after[0], new)
            if not by_instance:
                self.sizes.update(self.wanted if self.part == "Transition" else dict.fromkeys(self.sizes, new))

    @staticmethod
    def _identity(symbol, by_instance):
        # type: (DB.FamilySymbol, bool) -> int
        """A rule names one type. Where each type is a size, it stands for its whole family."""
        return api.number_of(symbol.Id if by_instance else symbol.Family.Id)


def type_for_size(symbol, diameter):
    # type: (DB.FamilySymbol, float) -> DB.FamilySymbol
    """A rule may name one size of a family that has a type for each. No instance says which, so the names do."""
    name = api.name_of(symbol)
    others = [
        symbol.Document.GetElement(each) for each in sorted(symbol.Family.GetFamilySymbolIds(), key=api.number_of)
    ]
    for other in [symbol] + others:
        own = api.name_of(other)
        if gives_size(own, diameter) and differ_only_in_size(name, named_diameters(name), own, [diameter]):
            assert isinstance(other, DB.FamilySymbol)
            return other
    return symbol
