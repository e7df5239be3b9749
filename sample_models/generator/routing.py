"""Lay pipework as a fitter describes it: go two metres, through a valve, turn up, tee off."""

from dataclasses import dataclass, replace
from math import dist
from typing import Self

from sample_models.generator.building import Building, Connector, Joint, Material, Part, Properties, Size, System
from sample_models.generator.families import FAMILIES
from sample_models.generator.space import (
    EAST,
    NORTH,
    SOUTH,
    UP,
    WEST,
    Frame,
    Vector,
    between,
    cross,
    dot,
    normalised,
    opposite,
    square_to,
    step,
)

PLANE_GAP_M = 0.15  # between a heater's cold and hot connectors, and so between the cold and hot pipes of a room
_TOUCHING_M = 1e-6


@dataclass(slots=True)
class Run:
    """The working end of a pipe run. Distances are between the centres of fittings, which shorten the pipes."""

    building: Building
    position: Vector
    heading: Vector
    system: System
    size: Size
    mark: str
    start: Vector  # of the pipe that is yet to be laid
    behind: tuple[Part, int] | None  # the connector at `start`
    cut: bool = False  # whether the last pipe was cut to length, so that the next fitting starts at its end

    def go(self, distance_m: float) -> Self:
        self.position = step(self.position, self.heading, distance_m)
        return self

    def lay(self, length_m: float, name: str | None = None) -> Self:
        """A pipe cut to exactly this length, from the last fitting on."""
        self.position = step(self.start, self.heading, length_m)
        self._lay_pipe(self.position)
        self.building.parts[-1].name, self.cut = name, True
        return self

    def to(self, point: Vector) -> Self:
        """Go on until abreast of `point`."""
        return self.go(dot(between(self.position, point), self.heading))

    def to_height(self, elevation_m: float) -> Self:
        return self.to((0.0, 0.0, elevation_m))

    def turn(self, direction: Vector) -> Self:
        """An elbow, of any angle."""
        direction = normalised(direction)
        self._pass("elbow", self._leg_m(), direction, normalised(cross(self.heading, direction)))
        return self

    def tee(self, direction: Vector, inches: float | None = None, mark: str | None = None) -> "Run":
        """A tee. This run goes straight on, and the branch is returned."""
        direction, leg_m = normalised(direction), self._leg_m()
        size = self.size._replace(inches=inches or self.size.inches)
        tee = self._pass("tee", leg_m, self.heading, normalised(cross(self.heading, direction)))
        tee.connectors.append(Connector(step(self.position, direction, leg_m), direction, self.system, size))
        branch = leave(self.building, tee, 2)
        return replace(branch, position=self.position, mark=self.mark if mark is None else mark)

    def through(self, subtype: str, properties: Properties | None = None) -> Self:
        """A valve, coupling, meter, pump or the like, centred here."""
        part = self._pass(subtype, self._half_m(subtype), self.heading, square_to(self.heading))
        part.properties.update(properties or {})
        return self

    def reduce(self, inches: float) -> Self:
        """A reducer, unless the run has this size already."""
        if inches != self.size.inches:
            reducer = self._pass("reducer", self._half_m("reducer"), self.heading, square_to(self.heading))
            self.size = reducer.connectors[1].size = self.size._replace(inches=inches)
        return self

    def become(self, system: System) -> Self:
        """From the last fitting on, the run belongs to another system."""
        self.system = system
        return self

    def stop(self) -> None:
        """Leave the end open."""
        self._lay_pipe(self.position)

    def end(self, subtype: str = "cap") -> Part:
        """Close the run with a cap, an arrestor, an expansion or pressure tank, or a relief valve."""
        frame = Frame(self.position, self.heading, square_to(self.heading))
        part = self.building.add(subtype, frame, [self._connector(self.position, opposite(self.heading))], self.mark)
        self.connect(part, 0)
        return part

    def feed(self, subtype: str) -> Part:
        """End a level run in a new fixture that has this one inlet."""
        fixture = place(self.building, subtype, self.position, self.heading, (self.system,), self.mark)
        fixture.move(between(fixture.connectors[0].position, self.position))
        self.connect(fixture)
        return fixture

    def connect(self, part: Part, connector: int | None = None) -> None:
        """Go straight to a part's connector: by default the first of this run's system."""
        if connector is None:
            connector = [inlet.system for inlet in part.connectors].index(self.system)
        part.connectors[connector].size = self.size
        self._arrive(part, connector)

    def meet(self, other: "Run") -> None:
        """Close a loop: go straight to the last fitting of `other`."""
        if other.behind is None:
            raise ValueError("the other run has no fitting to meet")
        self._arrive(*other.behind)

    def _leg_m(self) -> float:
        return self.size.outer_m + 0.01

    def _half_m(self, subtype: str) -> float:
        return FAMILIES[subtype].width_m / 2 + self.size.outer_m

    def _connector(self, position: Vector, direction: Vector) -> Connector:
        return Connector(position, direction, self.system, self.size)

    def _pass(self, subtype: str, leg_m: float, onward: Vector, z_axis: Vector) -> Part:
        if self.cut:
            self.position, self.cut = step(self.start, self.heading, leg_m), False
        inlet = self._connector(step(self.position, self.heading, -leg_m), opposite(self.heading))
        outlet = self._connector(step(self.position, onward, leg_m), onward)
        part = self.building.add(subtype, Frame(self.position, self.heading, z_axis), [inlet, outlet], self.mark)
        self._arrive(part, 0)
        self.heading, self.start, self.behind = onward, outlet.position, (part, 1)
        return part

    def _arrive(self, part: Part, connector: int) -> None:
        self._lay_pipe(part.connectors[connector].position)
        self._join(part, connector)

    def _lay_pipe(self, end: Vector) -> None:
        length_m = dist(self.start, end)
        if length_m < _TOUCHING_M:
            return
        if dist(step(self.start, self.heading, length_m), end) > _TOUCHING_M:
            raise ValueError(f"{end} is not straight ahead of {self.start}, or the fittings there overlap")
        ends = [self._connector(self.start, opposite(self.heading)), self._connector(end, self.heading)]
        pipe = self.building.add("pipe", Frame(self.start, square_to(self.heading), self.heading), ends, self.mark)
        self._join(pipe, 0)
        self.start, self.behind = end, (pipe, 1)

    def _join(self, part: Part, connector: int) -> None:
        if self.behind:
            self.building.joints.append(Joint(*self.behind, part, connector))


def enter(
    building: Building,
    at: Vector,
    heading: Vector = EAST,
    inches: float = 1.0,
    material: Material = "copper-l",
    system: System = "cold",
) -> Run:
    """Start a run at an open end, such as the street main's."""
    return Run(building, at, normalised(heading), system, Size(inches, material), "", at, None)


def leave(building: Building, part: Part, connector: int = 1, size: Size | None = None) -> Run:
    """Start a run at a part's connector: by default the outlet of a heater or tank."""
    outlet = part.connectors[connector]
    outlet.size = size or outlet.size
    at, system = outlet.position, outlet.system or "cold"
    return Run(building, at, outlet.direction, system, outlet.size, part.mark, at, (part, connector))


def place(
    building: Building,
    subtype: str,
    at: Vector,
    facing: Vector = NORTH,
    systems: tuple[System, ...] = ("cold", "hot"),
    mark: str = "",
) -> Part:
    """Stand a fixture, heater or open tank on the floor at `at`, with those of its connectors that `systems` names.

    Facing north, a fixture's inlets are in its back, at `at`. A heater has cold and hot on top and its return low on
    the south side. A tank is filled high on its west side and drawn from low on its east side.
    """
    frame = Frame(at, cross(facing, UP), UP)
    connectors = [
        Connector(frame.world_point(position), frame.world_direction(direction), system, Size(0.5))
        for system, position, direction in _connections(subtype, systems)
        if system in systems
    ]
    return building.add(subtype, frame, connectors, mark)


def _connections(subtype: str, systems: tuple[System, ...]) -> list[tuple[System, Vector, Vector]]:
    family = FAMILIES[subtype]
    if family.kind == "fixture":
        inlets = [system for system in systems if len(systems) == 1 or system in family.inlets]
        return [(system, (0.1 if system == "cold" else -0.1, 0.0, family.inlet_m), SOUTH) for system in inlets]
    if subtype == "heater":
        return [
            ("cold", (-0.12, -PLANE_GAP_M / 2, family.top_m), UP),
            ("hot", (0.12, PLANE_GAP_M / 2, family.top_m), UP),
            ("return", (0.0, -family.depth_m / 2, 0.3), SOUTH),
        ]
    return [
        ("cold", (-family.width_m / 2, 0.0, family.top_m - 0.15), WEST),
        ("cold", (family.width_m / 2, 0.0, 0.3), EAST),
    ]
