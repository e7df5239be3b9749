"""What resizing pipes does to the fittings and valves between them, and where transitions come and go."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.families import DEVICES
from ifc_plumbing_revit.planning.refits import Refit
from ifc_plumbing_revit.reading import ends, family_sizes

# In feet. A pipe that is shorter has no room for a transition at each end, once its fittings have grown.
NIPPLE = 0.06 / api.FOOT


class Refitting(object):
    """`diameters` are the new ones by pipe, `valves` follow their pipes as fittings do, and `kept` do not."""

    def __init__(self, job, diameters, valves, kept):
        # type: (Job, dict[str, float], set[str], set[str]) -> None
        self.job = job
        self.diameters, self.valves, self.kept = diameters, valves, kept
        self.siblings = family_sizes.Siblings()
        self.chosen_types = {job.settings.get("family." + kind) for kind in DEVICES}
        self.by_key = {}  # type: dict[str, Refit]
        self.refits = []  # type: list[Refit]
        self.pipes = set(diameters)  # with those that a changed fitting lengthens or shortens
        for pipe in sorted(diameters):
            for _, mate in _joints(job.doc.GetElement(pipe)):
                if mate.Owner.UniqueId not in self.by_key and self._follows(mate.Owner):
                    self._plan(self._cluster(mate.Owner))
        # A pipe for each joint that gets a transition.
        self.transitions = sorted(self._unequal_joints().values())

    def size_of(self, end):
        # type: (DB.Connector) -> float | None
        """The diameter that a connector is to have."""
        owner = end.Owner.UniqueId
        if owner in self.by_key:
            return self.by_key[owner].sizes.get(int(end.Id))
        return self.diameters[owner] if owner in self.diameters and not ends.is_tap(end) else ends.diameter_of(end)

    def _follows(self, element):
        # type: (DB.Element) -> bool
        follows = api.is_in(element, api.FITTINGS) or element.UniqueId in self.valves
        return follows and isinstance(element, DB.FamilyInstance)

    def _is_held(self, element):
        # type: (DB.Element) -> bool
        return element.UniqueId in self.kept or self.job.holds.on(element) is not None

    def _takes_transition(self, element):
        # type: (DB.Element) -> bool
        if not ends.is_pipe(element) or self._is_held(element):
            return False
        length = api.amount(element, DB.BuiltInParameter.CURVE_ELEM_LENGTH) or 0.0
        return length > NIPPLE or element.UniqueId in self.diameters

    def _cluster(self, first):
        # type: (DB.Element) -> list[Refit]
        """The fittings and valves that are joined to one another with no pipe between."""
        members = [first]
        cluster = []
        for member in members:
            if member.UniqueId in self.by_key:
                continue
            assert isinstance(member, DB.FamilyInstance)
            # Another type of a device would be another selection.
            is_chosen = api.symbol_name(member.Symbol) in self.chosen_types or parameters.read(member, "DeviceKind")
            self.by_key[member.UniqueId] = Refit(member, None if is_chosen else self.siblings)
            cluster.append(self.by_key[member.UniqueId])
            members.extend(mate.Owner for _, mate in _joints(member) if self._follows(mate.Owner))
        return cluster

    def _plan(self, cluster):
        # type: (list[Refit]) -> None
        pipes = [mate.Owner for each in cluster for _, mate in _joints(each.instance) if ends.is_pipe(mate.Owner)]
        free = [refit for refit in cluster if not self._is_held(refit.instance)]
        for refit in cluster:
            refit.pipes = [pipe.UniqueId for pipe in pipes if pipe.UniqueId in self.diameters]
            refit.wanted = self._wanted(refit)
        for refit in free:
            refit.take(self._binding_last(refit, free))
        if not self._even_out(free):
            for refit in free:
                refit.keep()
        types = {api.number_of(pipe.GetTypeId()): pipe.GetTypeId() for pipe in pipes}
        for refit in free:
            refit.is_dropped = refit.changes and self._falls_idle(refit, len(types) > 1)
            # Between two pipe types it is not known whose routing preferences apply.
            if refit.is_fitting and refit.wanted and len(types) == 1 and self._may_swap(refit):
                refit.follow_rule(self.job.doc.GetElement(next(iter(types.values()))))
        if any(refit.changes for refit in cluster):
            self.pipes.update(pipe.UniqueId for pipe in pipes)
        self.refits += cluster

    def _may_swap(self, refit):
        # type: (Refit) -> bool
        """A fitting that could not be resized may be swapped for its rule's, but only between free pipes."""
        mates = [mate.Owner for _, mate in _joints(refit.instance)]
        between_pipes = all(self._takes_transition(mate) for mate in mates)
        return not refit.is_dropped and (refit.changes or between_pipes)

    def _largest_beyond(self, end):
        # type: (DB.Connector) -> float
        """The largest pipe or fixed connector that is reached by leaving a fitting through this end."""
        largest = 0.0
        seen = {end.Owner.UniqueId}
        waiting = [ends.mate_of(end)]
        while waiting:
            mate = waiting.pop()
            if mate is None or mate.Owner.UniqueId in seen:
                continue
            if mate.Owner.UniqueId in self.by_key:
                seen.add(mate.Owner.UniqueId)
                waiting.extend(other for _, other in _joints(mate.Owner))
            else:
                largest = max(largest, self.size_of(mate) or 0.0)
        return largest

    def _wanted(self, refit):
        # type: (Refit) -> list[tuple[int, float]]
        """A diameter for each joined connector, smallest first."""
        wanted = []
        for end, mate in _joints(refit.instance):
            inside = mate.Owner.UniqueId in self.by_key
            sides = [self._largest_beyond(end)] + ([self._largest_beyond(mate)] if inside else [])
            if any(sides) and int(end.Id) in refit.sizes:
                wanted.append((min(side for side in sides if side), int(end.Id)))
        return [(end_id, diameter) for diameter, end_id in sorted(wanted)]

    def _binding_last(self, refit, free):
        # type: (Refit, list[Refit]) -> list[tuple[int, float]]
        """No transition can go between a fitting and a fixture, nor into a held or very short pipe. Such ends stay."""
        loose = {each.key for each in free}
        bound = [
            int(end.Id)
            for end, mate in _joints(refit.instance)
            if mate.Owner.UniqueId not in loose and not self._takes_transition(mate.Owner)
        ]
        staying = [(end, refit.former_sizes[end]) for end in bound if end in refit.sizes]
        return [each for each in refit.wanted if each[0] not in bound] + staying

    def _even_out(self, free):
        # type: (list[Refit]) -> bool
        """Mend the joints between fittings that the new sizes make unequal. False if one cannot be mended.

        A transition gives way first, and otherwise the smaller side.
        """
        loose = {refit.key: refit for refit in free}
        joints = [
            (end, mate)
            for refit in free
            for end, mate in _joints(refit.instance)
            if not ends.is_pipe(mate.Owner) and ends.same_size(ends.diameter_of(end), ends.diameter_of(mate))
        ]
        for _ in range(len(joints) + 1):
            unequal = [joint for joint in joints if not ends.same_size(*map(self.size_of, joint))]
            if not unequal:
                return True
            sides = sorted(unequal[0], key=lambda end: (api.part_type(end.Owner) != "Transition", self.size_of(end)))
            for end, other in (sides, sides[::-1]):
                refit = loose.get(end.Owner.UniqueId)
                if refit is not None and refit.take([(int(end.Id), self.size_of(other) or 0.0)]):
                    break
        return False

    def _falls_idle(self, refit, joins_two_types):
        # type: (Refit, bool) -> bool
        """A transition that was drawn with equal ends, or between two pipe types, is an adaptor and stays."""
        if refit.part != "Transition" or len(refit.sizes) != 2 or joins_two_types:
            return False
        if ends.same_size(*refit.former_sizes.values()) or not ends.same_size(*refit.sizes.values()):
            return False
        return any(ends.is_pipe(mate.Owner) and not self._is_held(mate.Owner) for _, mate in _joints(refit.instance))

    def _unequal_joints(self):
        # type: () -> dict[tuple, str]
        joints = {}
        for pipe in sorted(self.pipes):
            for end, mate in _joints(self.job.doc.GetElement(pipe)):
                if not ends.same_size(self.size_of(end), self.size_of(mate)):
                    joints[tuple(sorted([ends.key_of(end), ends.key_of(mate)]))] = pipe
        return joints


def _joints(element):
    # type: (DB.Element) -> list[tuple[DB.Connector, DB.Connector]]
    pairs = [(end, ends.mate_of(end)) for end in ends.tips_of(element)]
    return [(end, mate) for end, mate in pairs if mate is not None]
