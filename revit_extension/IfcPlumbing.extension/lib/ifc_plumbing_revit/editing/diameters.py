"""Sets the size of a pipe, and of a fitting, valve or device."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit.planning.refits import Refit
from ifc_plumbing_revit.reading import ends, family_sizes, pipe_types

MYPY = False
if MYPY:
    from collections.abc import Iterator


def size_pipe(pipe, nominal):
    # type: (DB.Element, float) -> None
    """With the segment that the routing preferences give for the size, which Revit may not take by itself."""
    segment = pipe_types.segment_for(pipe.Document.GetElement(pipe.GetTypeId()), nominal)
    held = pipe.get_Parameter(DB.BuiltInParameter.RBS_PIPE_SEGMENT_PARAM)
    if segment is not None and held.AsElementId() != segment.Id and not held.IsReadOnly:
        held.Set(segment.Id)
    pipe.get_Parameter(DB.BuiltInParameter.RBS_PIPE_DIAMETER_PARAM).Set(nominal)


def resize_pipe(pipe, nominal):
    # type: (DB.Element, float) -> Iterator[None]
    size_pipe(pipe, nominal)
    yield None


def refit(doc, plan):
    # type: (DB.Document, Refit) -> Iterator[None]
    """Give a fitting or valve the type and the sizes that were planned for it."""
    yield None  # The pipes take their sizes first, and Revit may then take out a transition by itself.
    instance = doc.GetElement(plan.key)
    if instance is None:
        return
    if instance.GetTypeId() != plan.symbol.Id:
        instance.ChangeTypeId(plan.symbol.Id)
        yield None
    order = sorted(plan.sizes, key=lambda end: plan.sizes[end])
    size_connectors([(_end_facing(instance, plan.facings[end]), plan.sizes[end]) for end in order])
    yield None


def is_done(doc, plan):
    # type: (DB.Document, Refit) -> bool
    """Whether a fitting or valve has the sizes that the preview showed."""
    return all(ends.same_size(size, plan.sizes[end]) for end, size in _sizes_now(doc, plan).items())


def is_small(doc, plan):
    # type: (DB.Document, Refit) -> bool
    """Whether a fitting or valve, as it now stands, is smaller than what it joins."""
    sizes = _sizes_now(doc, plan)
    return any(sizes.get(end, size) < size - ends.SAME_SIZE for end, size in plan.wanted)


def _sizes_now(doc, plan):
    # type: (DB.Document, Refit) -> dict[int, float]
    """By the connector ids of the plan. A transition that has been taken out has none."""
    instance = doc.GetElement(plan.key)
    return {} if instance is None else {end: 2 * _end_facing(instance, plan.facings[end]).Radius for end in plan.sizes}


def _end_facing(instance, direction):
    # type: (DB.Element, DB.XYZ) -> DB.Connector
    return max(ends.tips_of(instance), key=lambda tip: tip.CoordinateSystem.BasisZ.DotProduct(direction))


def size_connectors(sizes):
    # type: (list[tuple[DB.Connector, float]]) -> None
    """Resize the connectors that the instance's own parameters size. Of two that share a parameter, the last wins."""
    changes = {}
    for end, diameter in sizes:
        driver = family_sizes.instance_driver(end)
        if driver is not None:
            changes[driver] = end, diameter, ends.same_size(ends.diameter_of(end), diameter)
    for end, diameter, has_it in changes.values():
        if not has_it:
            _set_diameter(end, diameter)


def _set_diameter(end, diameter):
    # type: (DB.Connector, float) -> None
    try:
        end.Radius = diameter / 2
    except Exception:  # Revit takes the radius of some connectors only through their parameter.
        driver = family_sizes.writable_driver(end)
        if driver is None:
            raise
        driver[0].Set(diameter / driver[1])
