"""Puts devices on pipes: cut into the line, or on a tee and a stub."""

from __future__ import absolute_import, division, unicode_literals

from Autodesk.Revit import DB

from ifc_plumbing_revit import api, parameters
from ifc_plumbing_revit.editing import diameters, joints
from ifc_plumbing_revit.editing.instances import Instance, upward_from
from ifc_plumbing_revit.editing.steps import Task
from ifc_plumbing_revit.editing.stretches import Stretch
from ifc_plumbing_revit.job import Job
from ifc_plumbing_revit.planning.changes import Placement
from ifc_plumbing_revit.planning.families import LINE_SIZED, is_too_small, size_of_type
from ifc_plumbing_revit.planning.size_names import diameter_named, gives_size
from ifc_plumbing_revit.reading import ends, family_sizes, tanks
from ifc_plumbing_revit.reading.snapshot import DEVICE
from ifc_plumbing_revit.words import Refusal, Voice

MYPY = False
if MYPY:
    from collections.abc import Iterator

STUB = 0.1 / api.FOOT


class Installation(object):
    """The placing of one device. `made` gathers its new elements, and `pipes` those that it joins."""

    def __init__(self, voice, placement, symbol, stretches):
        # type: (Voice, Placement, DB.FamilySymbol, list[Stretch]) -> None
        self.voice = voice
        self.doc = symbol.Document
        self.placement, self.symbol, self.stretches = placement, symbol, stretches
        self.made = []  # type: list[str]
        self.pipes = []  # type: list[str]
        self.host = placement.pipe
        self.task = Task(self._steps(), [stretch.origin for stretch in stretches], [placement.pipe])
        self.task.blamed = {placement.key}

    def is_misfit(self):
        # type: () -> bool
        """Whether the placed type is smaller than the size that was selected."""
        row = self.placement.row
        size, has = row.get("size") or "", family_sizes.fixed_diameter(self.doc.GetElement(self.made[0]))
        if row["kind"] in LINE_SIZED and has is not None and not gives_size(size, has):
            return has < (diameter_named(size) or 0.0)
        return is_too_small(row, api.name_of(self.symbol))

    def _steps(self):
        # type: () -> Iterator[None]
        """The device goes on the first pipe of its run that has room."""
        row = self.placement.row
        for stretch in self.stretches:
            assert isinstance(stretch.pipe, DB.MEPCurve)
            device = Instance(self.symbol, stretch.pipe.ReferenceLevel, stretch.diameter)
            for step in device.make(stretch.inlet):
                yield step
            station = stretch.station_of(row.get("position_m")) if stretch.origin == self.placement.pipe else 0.0
            put = self._branch_off if len(ends.tips_of(device.element)) == 1 else self._cut_in
            for step in put(stretch, device, station):
                yield step
            if self.pipes:
                self.host = stretch.origin
                size = size_of_type(self.voice, row["kind"], device.element, row.get("size") or "")
                self.made.insert(0, device.element.UniqueId)
                _write_inputs(device.element, dict(row, size=size), stretch)
                return
            device.delete()
        raise Refusal("place.no-room")

    def _cut_in(self, stretch, device, station):
        # type: (Stretch, Instance, float) -> Iterator[None]
        inlet, outlet = device.through_ends()
        length = device.end(outlet).Origin.DistanceTo(device.end(inlet).Origin)
        middle = stretch.room_for(length, station)
        if middle is None:
            return
        half = stretch.direction.Multiply(length / 2)
        start, stop = middle.Subtract(half), middle.Add(half)
        for step in device.set_down(inlet, start, stretch.direction.Negate()):
            yield step
        new = self._cut(stretch, start)
        yield None
        before = stretch.part(new, start)
        new = self._cut(stretch, stop)
        yield None
        self.doc.Delete(stretch.part(new, stop).Id)
        yield None
        # Both are found first, since joining one end may move the other.
        tips = [ends.key_of(ends.nearest_tip(before, start)), ends.key_of(ends.nearest_tip(stretch.pipe, stop))]
        for tip, end in zip(tips, (inlet, outlet)):
            joints.join(self.doc, tip, (device.element.UniqueId, end))
        yield None
        self.pipes = [before.UniqueId, stretch.pipe.UniqueId]

    def _branch_off(self, stretch, device, station):
        # type: (Stretch, Instance, float) -> Iterator[None]
        point = stretch.room_for(2 * stretch.diameter, station)
        if point is None:
            return
        outward = upward_from(stretch.direction)
        top = point.Add(outward.Multiply(STUB + 2 * stretch.diameter))
        foot = int(ends.tips_of(device.element)[0].Id)
        for step in device.set_down(foot, top, outward.Negate()):
            yield step
        stub = new_pipe(stretch.pipe, point, top, stretch.diameter)
        parameters.write(stub, "DeviceId", self.placement.key)
        new = self._cut(stretch, point)
        yield None
        before = stretch.part(new, point)
        run = [ends.nearest_tip(pipe, point) for pipe in (before, stretch.pipe, stub)]
        tee = self.doc.Create.NewTeeFitting(run[0], run[1], run[2])
        self.made += [stub.UniqueId, tee.UniqueId]
        yield None
        joints.join(self.doc, ends.key_of(ends.nearest_tip(stub, top)), (device.element.UniqueId, foot))
        yield None
        self.pipes = [before.UniqueId, stretch.pipe.UniqueId, stub.UniqueId]

    def _cut(self, stretch, point):
        # type: (Stretch, DB.XYZ) -> DB.Element
        new = stretch.cut(point)
        self.made.append(new.UniqueId)
        return new


def installations(job, placements, symbols):
    # type: (Job, list[Placement], dict[str, DB.FamilySymbol]) -> list[Installation]
    """In the order in which water meets them. Devices at one point keep the order of the results."""
    rows = {row["id"]: row for placement in placements for row in placement.run}
    stretches = {pipe: Stretch(job.doc, rows[pipe]) for pipe in rows}

    def place_in_flow(placement):
        # type: (Placement) -> tuple[int, float]
        station = stretches[placement.run[0]["id"]].station_of(placement.row.get("position_m"))
        return -len(placement.run), round(station, 2)

    return [
        Installation(job.voice, each, symbols[each.key], [stretches[row["id"]] for row in each.run])
        for each in sorted(placements, key=place_in_flow)
    ]


def new_pipe(like, start, stop, diameter):
    # type: (DB.Element, DB.XYZ, DB.XYZ, float) -> DB.Element
    """A pipe of the same system, type and level as another."""
    assert isinstance(like, DB.MEPCurve)
    system = like.get_Parameter(DB.BuiltInParameter.RBS_PIPING_SYSTEM_TYPE_PARAM).AsElementId()
    pipe = DB.Plumbing.Pipe.Create(like.Document, system, like.GetTypeId(), like.ReferenceLevel.Id, start, stop)
    diameters.size_pipe(pipe, diameter)
    return pipe


def _write_inputs(device, row, stretch):
    # type: (DB.Element, dict, Stretch) -> None
    rise_m = (stretch.inlet.Z - stretch.path[0].Z) * api.FOOT if stretch.path else 0.0
    for name, value in sorted(_settings(row, rise_m).items()):
        if not parameters.write(device, name, value):
            raise Refusal("parameter.unbound", name=parameters.PREFIX + name)
    tanks.note_place(device)


def _settings(row, rise_m):
    # type: (dict, float) -> dict
    """A device's parameters, from which the next snapshot tells the engine what it is.

    `rise_m` is how much higher the model stands than the results have it, as it may after an IFC run.
    """
    values = dict(row.get("details") or {}, **{key: value for key, value in row.items() if value is not None})
    # The drop across a valve that throttles is a result, where that of a backflow preventer is a property.
    if row["kind"] != "backflow":
        values["loss_kpa"] = None
    for key in ("low_level_m", "high_level_m"):
        if values.get(key) is not None:
            values[key] += rise_m
    points = (row.get("curves") or {}).get("pump") or ()
    values["curve"] = "; ".join("{} {}".format(flow, head) for flow, head in points)
    settings = {name: values.get(key) for key, name in DEVICE.items()}
    return dict(settings, Selection=row.get("rating"), Rating=row.get("rating"), Head=row.get("head_m"))
