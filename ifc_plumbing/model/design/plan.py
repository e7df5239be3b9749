"""One answer to a `Problem`, and the pressures that follow from it. A trial is another `Plan`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from ifc_plumbing.model.design.arrays import Bools, Floats, Ints, ReadOnlyArrays
from ifc_plumbing.model.design.device import Device
from ifc_plumbing.model.findings import Flag, Note
from ifc_plumbing.model.pipework import Material, PipeSize

Kind = TypeVar("Kind", bound=Device)


@dataclass(frozen=True, eq=False)
class Demand(ReadOnlyArrays):
    """What each link is designed for. It is part of the plan, since tanks and the sizes of a ring change it."""

    load: Floats
    flow_m3_s: Floats  # design flow; in a loop, negative where water runs against the link
    continuous_m3_s: Floats  # the part of the design flow that is drawn always
    outlets: Ints  # how many it feeds
    flush_valves: Bools


class Sizing(NamedTuple):
    """What the sizing that gave a plan its sizes has to say."""

    friction_rate_pa_m: float | None = None  # the lowest that uniform-friction sizing allowed
    saving: float | None = None  # of least-cost sizing over uniform friction, as a fraction
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    materials: tuple[Material | None, ...]  # by link, as are the next two; None where it has no size of its own
    sizes: tuple[PipeSize | None, ...]
    governed_by: tuple[str | None, ...]  # what set its size; None while it is as modelled
    demand: Demand
    devices: tuple[Device, ...] = ()  # by link, and on one link in the order that water meets them
    circulation_m3_s: Mapping[int, float] = field(default_factory=dict)  # by return link
    sizing: Sizing = field(default_factory=Sizing)
    notes: tuple[Note, ...] = ()  # of the steps that led to this plan

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return [device for device in self.devices if isinstance(device, kind)]

    def adding(self, devices: Iterable[Device]) -> "Plan":
        return replace(self, devices=tuple(sorted([*self.devices, *devices], key=lambda one: (one.link, one.rank))))

    def without(self, devices: Iterable[Device]) -> "Plan":
        gone = set(devices)
        return replace(self, devices=tuple(device for device in self.devices if device not in gone))

    def swapping(self, changed: Mapping[Kind, Kind]) -> "Plan":
        """The plan with each of these devices in the place of its key."""
        swaps: dict[Device, Device] = dict(changed.items())
        return replace(self, devices=tuple(swaps.get(device, device) for device in self.devices))

    def at_flows(self, flow_m3_s: Floats) -> "Plan":
        return replace(self, demand=replace(self.demand, flow_m3_s=flow_m3_s))

    def noting(self, *notes: Note) -> "Plan":
        return replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True, eq=False)
class Solution(ReadOnlyArrays):
    """Flows and heads of a plan, by link unless said otherwise. NaN marks what could not be computed."""

    flow_m3_s: Floats
    velocity_m_s: Floats
    friction_m: Floats
    fittings_m: Floats
    device_loss_m: Floats
    gain_m: Floats
    head_m: Floats  # at its node, at design flow and the lowest supply pressure
    static_head_m: Floats  # at no flow and the highest
    residual_pa: Floats  # by outlet
    static_pa: Floats  # by outlet
    device_heads_m: list[tuple[float, float]]  # inlet and outlet, by device
    device_static_heads_m: list[tuple[float, float]]
    converged: bool = True
    flags: tuple[Flag, ...] = ()  # why heads are missing
