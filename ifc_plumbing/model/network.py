"""What a model is taken to be, and why. `topology.interpret` makes it, and no later stage changes it."""

from dataclasses import dataclass, field  # noqa: I001
from typing import Literal, NamedTuple

from msgspec import Struct

from ifc_plumbing.model.as_read import (
    Curve, End, Fixture, FixtureKind, Joint, Kind, Model, ModelElement, ModelFile, Pipe, Rating, Service, Storey,
    System, Untyped, Use,
)  # fmt: skip
from ifc_plumbing.model.findings import Notes
from ifc_plumbing.model.geometry import Body, Box, Point
from ifc_plumbing.model.mains import Mains

# The values that an element is described with are the same before and after interpretation.
__all__ = [
    "Curve", "Element", "End", "Fixture", "FixtureKind", "Joint", "Kind", "Network", "Pipe", "Point", "Rating",
    "Service", "System", "Untyped", "Use", "Witness",
]  # fmt: skip

FIRM, TYPED, WEAK = range(3)  # a word with one meaning; a predefined type; a word that has other meanings too
_NOTHING_STATED = ModelElement("")


class Witness(NamedTuple):
    """One thing in the model that speaks to a fact about an element."""

    fact: Literal["system", "fixture-kind"]
    value: str
    evidence: str  # where it is said: 'layer "P-DOMW-CPIP"'
    strength: int = FIRM


class Element(Struct, gc=False):
    """One thing in the model, as it is understood. A pipe's ends are its two tips, and then the taps in its side."""

    id: str
    kind: Kind = "unknown"
    subtype: str = ""  # of a fitting, valve or device: "elbow", "tee", "gate", "check", "rpz", ...
    ends: list[End] = []  # those of the file, and those that joining found
    box: Box | None = None
    body: Body | None = None
    storey: str | None = None
    name: str = ""
    type_name: str = ""
    pipe: Pipe | None = None
    fixture: Fixture | None = None
    rating: Rating | None = None
    stated: ModelElement = _NOTHING_STATED  # all that the file says of it
    evidence: str = ""  # what decided its kind; of a pipe, its system
    system: System | None = None
    doubtful: bool = False
    witnesses: tuple[Witness, ...] = ()  # also those that were overruled

    @classmethod
    def as_stated(cls, stated: ModelElement) -> "Element":
        """The element taken at the file's word, which is where interpretation starts."""
        return cls(
            stated.id, stated.kind, stated.subtype, list(stated.ends), stated.box, stated.body, stated.storey,
            stated.name, stated.type_name, stated.pipe, stated.fixture, stated.rating, stated, stated.declared_by,
        )  # fmt: skip

    @property
    def label(self) -> str:
        return self.name or self.type_name or self.id

    @property
    def is_closed(self) -> bool:
        return bool((self.pipe and self.pipe.closed) or (self.rating and self.rating.closed))

    @property
    def is_one_way(self) -> bool:
        """It passes water only from its first end to its second."""
        return bool((self.pipe and self.pipe.check_valve) or (self.rating and self.rating.directed))

    @property
    def is_constant_power(self) -> bool:
        """It is an EPANET pump that is given by its power, and so has no shut-off head."""
        return self.subtype == "constant-power"


@dataclass(slots=True)
class Network:
    """A model's elements, recognised and joined under the user's settings."""

    files: tuple[ModelFile, ...] = ()
    elements: list[Element] = field(default_factory=list)
    joints: list[Joint] = field(default_factory=list)
    storeys: tuple[Storey, ...] = ()
    notes: Notes = field(default_factory=Notes)
    mains: Mains | None = None
    declined: frozenset[str] = frozenset()

    @classmethod
    def as_stated(cls, model: Model) -> "Network":
        """The model taken at its word, in lists and elements that are the network's own to change."""
        elements, notes = list(map(Element.as_stated, model.elements)), Notes()
        notes.add(*model.notes)
        return cls(model.files, elements, list(model.joints), model.storeys, notes, model.mains, model.declined)
