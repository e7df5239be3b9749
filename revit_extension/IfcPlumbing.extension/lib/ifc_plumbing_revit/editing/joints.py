"""Joins ends, and puts in and takes out the transitions that Revit has not seen to by itself."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api
from ifc_plumbing_revit.editing.steps import Task
from ifc_plumbing_revit.reading import ends
from ifc_plumbing_revit.reading.holds import Holds

MYPY = False
if MYPY:
    from collections.abc import Iterator


def missing_transitions(doc, pipes):
    # type: (DB.Document, list[str]) -> list[Task]
    """A task for each joint at which one of these pipes meets another size."""
    tasks = {}  # type: dict[tuple, Task]
    for pipe in sorted(pipes):
        for end in ends.tips_of(doc.GetElement(pipe)):
            mate = ends.mate_of(end)
            if mate is not None and not ends.same_size(ends.diameter_of(end), ends.diameter_of(mate)):
                keys = [ends.key_of(end), ends.key_of(mate)]
                task = Task(_add_transition(doc, keys[0], keys[1]), [keys[0][0], keys[1][0]], [pipe])
                tasks.setdefault(tuple(sorted(keys)), task)
    return [tasks[joint] for joint in sorted(tasks)]


def _add_transition(doc, pipe_end, other_end):
    # type: (DB.Document, tuple[str, int], tuple[str, int]) -> Iterator[None]
    ends.end_at(doc, pipe_end).DisconnectFrom(ends.end_at(doc, other_end))
    doc.Create.NewTransitionFitting(ends.end_at(doc, pipe_end), ends.end_at(doc, other_end))
    yield None


def idle_transitions(doc, transitions, holds):
    # type: (DB.Document, list[str], Holds) -> list[Task]
    """A task for each of these transitions that is still there."""
    tasks = []
    for fitting in [each for each in map(doc.GetElement, transitions) if each is not None]:
        beside = [mate.Owner.UniqueId for mate in map(ends.mate_of, ends.tips_of(fitting)) if mate is not None]
        tasks.append(Task(_drop_transition(fitting, holds), beside + [fitting.UniqueId], [fitting.UniqueId]))
    return tasks


def _drop_transition(fitting, holds):
    # type: (DB.Element, Holds) -> Iterator[None]
    """Take out a transition whose ends have become equal, and lengthen its pipe to close the gap."""
    doc, tips = fitting.Document, ends.tips_of(fitting)
    mates = [mate for mate in map(ends.mate_of, tips) if mate is not None and not ends.is_tap(mate)]
    pipes = [mate for mate in mates if isinstance(mate.Owner, DB.Plumbing.Pipe)]
    pipes = [mate for mate in pipes if not holds.on(mate.Owner)]
    # The API may not connect to a member of a group.
    if len(mates) != 2 or not pipes or any(api.is_set(mate.Owner.GroupId) for mate in mates):
        return
    other = mates[1] if mates[0] is pipes[0] else mates[0]
    old, new, keys = pipes[0].Origin, other.Origin, (ends.key_of(pipes[0]), ends.key_of(other))
    location = pipes[0].Owner.Location
    assert isinstance(location, DB.LocationCurve)
    start, stop = location.Curve.GetEndPoint(0), location.Curve.GetEndPoint(1)
    # An eccentric transition is also an offset, and closing it would swing the pipe.
    offset = stop.Subtract(start).Normalize().CrossProduct(new.Subtract(old)).GetLength()
    if offset > ends.SAME_SIZE or not ends.same_size(ends.diameter_of(pipes[0]), ends.diameter_of(other)):
        return
    doc.Delete(fitting.Id)
    points = (new, stop) if start.DistanceTo(old) < stop.DistanceTo(old) else (start, new)
    location.Curve = DB.Line.CreateBound(*points)
    yield None
    join(doc, *keys)
    yield None


def join(doc, first, second):
    # type: (DB.Document, tuple[str, int], tuple[str, int]) -> None
    """Connect two ends, unless Revit has done so by itself."""
    if ends.mate_of(ends.end_at(doc, first)) is None:
        ends.end_at(doc, first).ConnectTo(ends.end_at(doc, second))
