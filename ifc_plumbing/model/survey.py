"""What was understood of a model, for `inspect` and `init`. In each list the doubtful items come first."""

from dataclasses import dataclass, field

from ifc_plumbing.model.findings import Flag, Phrase
from ifc_plumbing.model.geometry import Point


@dataclass(slots=True)
class Group:
    """Elements that the model names alike and that were read alike."""

    name: str
    meaning: str  # a system, a fixture's kind or a device's
    evidence: str
    doubtful: bool
    ids: list[str] = field(default_factory=list)
    pattern: str | None = None  # a name that picks just these in the project file; None where only ids do
    length_m: float = 0.0  # of pipes
    connected: int = 0  # fixtures that water reaches
    flush_valve: bool = False


@dataclass(slots=True)
class Place:
    id: str
    name: str
    storey: str | None
    position: Point | None
    doubtful: bool
    remark: Phrase


@dataclass(slots=True)
class Survey:
    files: list[str]
    systems: list[Group]
    materials: list[Group]
    fixtures: list[Group]
    devices: list[Group]
    sources: list[Place]
    open_ends: list[Place]
    joints: dict[str, int]  # by evidence
    flags: list[Flag]
