"""A model as its files state it, in world coordinates and SI units. Nothing here changes once it is read.

What a large model has hundreds of thousands of is a Struct, which is made several times faster than a dataclass.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Literal

from msgspec import Struct

from ifc_plumbing.model.findings import Note
from ifc_plumbing.model.geometry import Body, Box, Point
from ifc_plumbing.model.mains import Mains
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.units import UnitSystem

Curve = tuple[tuple[float, float], ...]  # (flow m³/s, head m), by rising flow
Service = Literal["cold", "hot", "return"]
# "potable" is drinking water whose temperature the model does not give; "other" is anything else that is known.
System = Literal["cold", "hot", "return", "potable", "other"]
Use = Literal["private", "public"]
Kind = Literal[
    "pipe", "fitting", "valve", "mixer", "fixture", "meter", "filter", "heater", "pump", "tank", "prv", "backflow",
    "arrestor", "expansion-tank", "junction", "reservoir", "other", "unknown",
]  # fmt: skip
FixtureKind = Literal[
    "water-closet", "urinal", "lavatory", "bidet", "shower", "bathtub", "kitchen-sink", "bar-sink", "service-sink",
    "laundry-tub", "clothes-washer", "dishwasher", "drinking-fountain", "hose-bibb", "ice-maker", "irrigation",
    "make-up", "hydrant", "unknown",
]  # fmt: skip


class Untyped(float):
    """A property's number for which the file gives no unit. It is as written, and may not be SI."""

    __slots__ = ()


class End(Struct, frozen=True, gc=False):
    """A place where water enters or leaves an element."""

    position: Point | None
    direction: Point | None = None  # unit vector, pointing out of the element
    diameter_m: float | None = None
    system: System | None = None
    label: str = ""  # the port's own name and system, as the file gives them
    station_m: float | None = None  # on a pipe: distance along it from its first end


class Pipe(Struct, frozen=True, gc=False):
    """A pipe's length, diameters and material. A file gives some of them, and interpretation completes a copy."""

    length_m: float | None = None
    path: tuple[Point, ...] = ()  # centre line
    partial: bool = False  # the centre line leaves out some of the body
    drawn_m: float | None = None  # diameter of the geometry, which may be the outer or the nominal one
    outer_m: float | None = None
    inner_m: float | None = None
    nominal_m: float | None = None
    size_text: str = ""
    insulation_m: float | None = None
    # From the catalogue; but a Revit or EPANET pipe brings a material of its own, with the sizes on offer.
    material: Material | None = None
    material_assumed: bool = False
    size: PipeSize | None = None
    locked: bool = False
    locked_size: PipeSize | None = None  # the size that the user asks for, where it is not the modelled one
    minor_k: float = 0.0  # loss coefficient beyond that of the modelled fittings
    closed: bool = False
    check_valve: bool = False  # passes water only from its first end to its second


class Fixture(Struct, frozen=True, gc=False):
    """What the model or the user says of a fixture. None leaves the value to the code."""

    kind: FixtureKind = "unknown"
    flush_valve: bool = False
    use: Use | None = None
    cold_load: float | None = None
    hot_load: float | None = None
    total_load: float | None = None
    loads_from: Literal["model", "user"] = "model"  # a model's loads are Hunter units; a user's are the code's
    flow_m3_s: float | None = None
    continuous_m3_s: float | None = None  # drawn always, and added after the demand curve
    min_pressure_pa: float | None = None
    hazard: Literal["none", "low", "high"] | None = None


@dataclass(frozen=True, slots=True)
class Rating:
    """What the model or the user says of a valve, fitting or device."""

    loss_pa: float | None = None
    k: float | None = None
    curve: Curve | None = None  # head gained by a pump; head lost in anything else
    setting_pa: float | None = None  # outlet pressure of a PRV or booster; pressure of a source
    low_level_m: float | None = None  # water levels, as elevations
    high_level_m: float | None = None
    volume_m3: float | None = None
    size_text: str = ""
    closed: bool = False
    directed: bool = False  # passes water only from its first end to its second


class ModelElement(Struct, frozen=True, gc=False):
    """One thing in a file. A pipe's two tips are `ends[0]` and `ends[1]`; any further end is a tap in its side."""

    id: str
    kind: Kind = "unknown"  # as far as its IFC class or Revit category tells
    subtype: str = ""
    ends: tuple[End, ...] = ()
    box: Box | None = None
    body: Body | None = None  # of anything but a pipe; joints are found from it
    storey: str | None = None
    # The file's own words, from which kind, system and material are recognised.
    name: str = ""
    type_name: str = ""
    category: str = ""  # IFC class, that of the type object where it says more; or the Revit category
    predefined_type: str = ""
    layer: str = ""
    material_name: str = ""
    systems: tuple[tuple[str, str], ...] = ()  # name and predefined type of each system that holds it
    properties: Mapping[str, str | float | bool] = {}  # text as it is, measures in SI; shared by elements alike
    # What the format has a field for, and so needs no recognising.
    declared_by: str = ""  # the field or format that gives its kind outright
    pipe: Pipe | None = None
    fixture: Fixture | None = None
    rating: Rating | None = None
    # Where it came from.
    file: int = 0  # index into Model.files
    entity: int = 0  # its #number in an IFC file
    copies: tuple[tuple[int, int], ...] = ()  # the file and entity of each other copy of it
    tag: str = ""

    @property
    def label(self) -> str:
        return self.name or self.type_name or self.id


class Joint(Struct, frozen=True, gc=False):
    """Two ends that meet. `a` and `b` index the elements of their model or network."""

    a: int
    a_end: int
    b: int
    b_end: int
    evidence: Literal["port", "geometry", "user"] = "port"
    gap_m: float = 0.0


@dataclass(frozen=True, slots=True)
class Storey:
    name: str
    elevation_m: float


@dataclass(frozen=True, slots=True)
class ModelFile:
    path: Path
    kind: Literal["ifc", "revit", "epanet"]
    schema: str = ""
    units: UnitSystem = "si"
    # Of an IFC file, so that results can be written into it without a second reading.
    member: str = ""  # its name inside an .ifczip
    scales: Mapping[str, float] = field(default_factory=dict)  # SI value of each assigned unit, by IFC unit type
    last_entity: int = 0
    has_results: bool = False  # holds property sets from an earlier run

    @property
    def stem(self) -> str:
        return PurePosixPath(self.member).stem if self.member else self.path.stem

    @property
    def label(self) -> str:
        return f"{self.path.name} ({self.member})" if self.member else self.path.name


@dataclass(frozen=True, slots=True)
class Model:
    """Every piping element of one building, of any system, from one or several files; or one EPANET network."""

    files: tuple[ModelFile, ...] = ()
    elements: tuple[ModelElement, ...] = ()
    joints: tuple[Joint, ...] = ()  # that ports or connectors state
    storeys: tuple[Storey, ...] = ()
    notes: tuple[Note, ...] = ()  # what the readers flagged and assumed
    mains: Mains | None = None  # what an EPANET file says beyond its elements
    declined: frozenset[str] = frozenset()  # ids of proposed devices that the user has turned down in Revit
