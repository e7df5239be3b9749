"""Traces a trouble to the change that caused it, while the elements that it names still exist."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.reading import ends
from ifc_plumbing_revit.words import Refusal

# How many joints away a change can still be at fault: a transition, a pipe and a fitting or two.
REACH = 6


class Blame(object):
    """What each change has touched. `old` are the elements that will still be there after a rollback."""

    def __init__(self, doc, old):
        # type: (DB.Document, set[str]) -> None
        self.doc = doc
        self.old = old
        self.changes = {}  # type: dict[str, set[str]]  # the keys of the changes, by element
        self.pipes = {}  # type: dict[str, str]  # by element, the pipe that it was changed or made for
        self.fittings = set()  # type: set[str]  # those that were resized: each can be left as it was

    def note(self, element, key, pipe):
        # type: (str, str, str) -> None
        self.changes.setdefault(element, set()).add(key)
        self.pipes.setdefault(element, pipe)

    def trace(self, trouble):
        # type: (Refusal) -> Refusal
        """Fill in what is at fault, and name old elements in place of new ones, which a rollback takes away."""
        named = [element for element in map(self.doc.GetElement, trouble.elements) if element is not None]
        new = [element for element in named if element.UniqueId not in self.old]
        if trouble.key == "revit.refused" and new:
            trouble.key, trouble.values["element"] = "revit.refused-new", api.label_of(new[0])
        # Only a fitting that grows or shrinks drags anything along.
        dragging = self.nearest(named, self.fittings, 10 * REACH) if trouble.key == "readback.moved" else []
        near = dragging or self.nearest(named, self.changes, REACH)
        near += [each for each in trouble.elements if each in self.changes and not near]  # one that was deleted
        near = [each for each in near if each not in self.fittings] or near
        trouble.blamed = trouble.blamed or {key for each in near for key in self.changes[each]}
        shown = [each for each in trouble.elements if each in self.old]
        trouble.elements = shown + sorted({self.pipes[each] for each in near if new or not shown} - set(shown))
        return trouble

    def pipe_of(self, new, known):
        # type: (DB.Element, set[str]) -> DB.Element | None
        """The pipe that a new element was made for, by the nearest of `known`. Of two, the changed one counts."""
        near = self.nearest([new], known, REACH)
        near.sort(key=lambda each: (each not in self.pipes, each))
        return self.doc.GetElement(self.pipes.get(near[0], near[0])) if near else None

    def nearest(self, elements, wanted, reach):
        # type: (list[DB.Element], set[str] | dict, int) -> list[str]
        """The wanted elements that are fewest joints away from any of these."""
        ring = [api.host_of(element) for element in elements]
        seen = {element.UniqueId for element in ring}
        for _ in range(reach + 1):
            found = [element.UniqueId for element in ring if element.UniqueId in wanted]
            if found:
                return found
            mates = [mate.Owner for each in ring for mate in map(ends.mate_of, ends.ends_of(each)) if mate is not None]
            ring = list({mate.UniqueId: mate for mate in mates if mate.UniqueId not in seen}.values())
            seen.update(element.UniqueId for element in ring)
        return []
