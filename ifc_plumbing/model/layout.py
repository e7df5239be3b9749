"""The supply network, oriented away from its sources and reduced to what hydraulics needs.

It is a forest of links in depth-first order: a link comes after its parent, and all that it feeds follows it
without a gap. Each link ends at a node, which goes by the link's index. A loop is a leaf that `closes` on another
link's node. Siblings are ordered by element id, so the order of elements in the file changes nothing.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from msgspec import Struct

from ifc_plumbing.model.network import Element, Network, Point, Service

LinkKind = Literal["source", "pipe", "stub", "device"]


class Passage(Struct, frozen=True):
    """One way through a fitting or a valve."""

    element: Element
    # elbow, tee-run, tee-branch, coupling, reducer, entrance, exit, gate, ball, globe, angle, butterfly, check, foot,
    # balancing, strainer or mixer
    kind: str
    angle_deg: float = 0.0  # of an elbow


class Link(Struct):
    """A stretch with one flow.

    source: where water enters; no parent and no length. Its element is a tank, a reservoir, or whatever has the
        open end. Its node is where the source meets its pipe.
    pipe: a pipe, or the part of one between two taps.
    stub: fittings with no pipe of their own, between two branchings or before an outlet or a device.
    device: the way through a meter, filter, heater, pump, PRV, backflow preventer or tank.

    A fitting is a passage of the first pipe or stub after it. Those between a pipe and the only outlet or device
    that it feeds are passages of that pipe.
    """

    kind: LinkKind
    parent: int  # -1 for a source
    element: Element  # of a stub: its last fitting
    service: Service
    position: Point  # of its node
    length_m: float = 0.0
    passages: tuple[Passage, ...] = ()
    closes: int | None = None  # the link whose node is this link's node too
    forward: bool = True  # runs from the element's first end toward its second

    @property
    def has_check_valve(self) -> bool:
        return any(passage.kind in ("check", "foot") for passage in self.passages)


@dataclass(slots=True)
class Outlet:
    """A fixture's cold or hot inlet, or an EPANET junction, at the node of `link`."""

    fixture: Element  # its `fixture` is set
    service: Literal["cold", "hot"]
    link: int
    elevation_m: float


class Attachment(NamedTuple):
    """An arrestor, expansion tank, relief valve or the like that hangs on a node and draws no water."""

    element: Element
    link: int


class OpenEnd(NamedTuple):
    """A supply branch that stops at nothing."""

    element: Element
    position: Point | None
    link: int | None  # None where no source reaches it
    capped: bool


@dataclass(slots=True)
class Layout:
    """Hot-water return pipes hang below the hot pipes that they drain, and close on the node where they rejoin the
    supply. They feed no outlet, and a loop that they close carries no design flow."""

    network: Network
    links: list[Link] = field(default_factory=list)
    outlets: list[Outlet] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    open_ends: list[OpenEnd] = field(default_factory=list)
    supply: list[Element] = field(default_factory=list)  # every element of the water supply, reached or not, by id
