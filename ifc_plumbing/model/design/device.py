"""What the solvers, the sizing methods and the writers know of a device. Each kind is a class under `equipment`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np
from msgspec import Struct

from ifc_plumbing.model.design.arrays import Floats
from ifc_plumbing.model.design.problem import Problem
from ifc_plumbing.model.findings import Phrase
from ifc_plumbing.model.network import Curve, Element, Point, Rating

Detail = float | str | bool | None


class HeadControl(Struct, frozen=True):
    """What a device does to the head: outlet = max(min(inlet + gain, ceiling), inlet + bypass).

    The one form covers every device, and the outlet's head never falls as the inlet's rises.
    """

    gain_m: float = 0.0
    ceiling_m: float = math.inf
    bypass_m: float = -math.inf  # 0 for a pump, which lets a higher head through
    least_inlet_m: float = -math.inf  # that sizing keeps before it

    def outlet(self, head_m: float) -> float:
        if math.isnan(head_m):
            return self.ceiling_m if self.gain_m == math.inf and self.bypass_m < 0 else head_m
        return max(min(head_m + self.gain_m, self.ceiling_m), head_m + self.bypass_m)

    def inlet_for(self, heads_m: Floats) -> Floats:
        """The least head before it that gives each of these after it; infinite where none does."""
        finite = np.clip(heads_m, -1e30, 1e30)
        through = np.where(heads_m <= self.ceiling_m + 1e-9, finite - self.gain_m, np.inf)
        return np.asarray(np.minimum(through, finite - self.bypass_m))


class RowFigures(NamedTuple):
    """What a kind of device puts in its row of results.json. It is output only: nothing reads it back."""

    flow_m3_s: float | None = None  # None: its link's
    head_m: float | None = None  # None: what it adds in the solution
    volume_m3: float | None = None  # None: the model's
    model: str | None = None
    details: Mapping[str, Detail] = {}  # under keys that end in their unit
    curves: Mapping[str, Curve] = {}


class Behaviour:
    """What the rest of the engine may ask of any device. A kind that has another answer overrides it."""

    adds_head: ClassVar[bool] = False  # a pump
    open_to_air: ClassVar[bool] = False  # a tank, after which the pressure starts afresh
    reduces_pressure: ClassVar[bool] = False
    one_way: ClassVar[bool] = False
    sprung: ClassVar[bool] = False  # a spring takes its loss at any flow; other losses go with the square of the flow
    loss_pa: float = 0.0
    curve: Curve | None = None  # head gained by a pump; head lost in anything else
    setting_pa: float | None = None  # the pressure that it holds at its outlet
    min_inlet_pa: float | None = None  # sizing keeps this much at its inlets, as at an outlet
    fill_m3_s: float | None = None  # what its feed carries in place of the probable flow
    standby: bool = False  # it runs only when another beside it is out


@dataclass(frozen=True, eq=False, kw_only=True)
class Device(Behaviour):
    """A device that the model has, or that is proposed, at the upstream end of a link, where its pressures are."""

    kind: ClassVar[str]  # as in results.json
    link: int
    element: Element | None = None  # None: proposed
    id: str = ""  # of a proposed device
    position: Point | None = None  # None: the link's upstream end
    ports_m: tuple[float, float] | None = None  # elevations of an inlet and an outlet that lie apart
    size: str | None = None
    rating: Phrase | None = None
    reason: Phrase | None = None
    serves: tuple[str, ...] = ()  # ids of fixtures, or of a heater
    storeys: tuple[str, ...] = ()

    @property
    def rank(self) -> int:
        """Of the devices on one link, water meets that of the lowest rank first."""
        return 9

    @property
    def sets_head(self) -> bool:
        """Whether it is a pump or a tank, after which the supply's pressure no longer rules."""
        return self.adds_head or self.open_to_air

    @property
    def starts_zone(self) -> bool:
        return self.sets_head or self.reduces_pressure

    @property
    def modelled(self) -> Rating:
        """What the model or the project file says of it."""
        return (self.element and self.element.rating) or Rating()

    def inlets(self, problem: Problem) -> tuple[int, ...]:
        """The links at whose nodes it takes water. A mixing valve would name two."""
        parent = problem.tree.parents[self.link]
        return (parent,) if parent >= 0 else ()

    def head_control(self, problem: Problem, flow_m3_s: float | None) -> HeadControl:
        """What it does at that flow and the lowest pressures; with None, standing still under the highest."""
        return HeadControl()

    def at_rest(self, gain_m: float) -> Self:
        """The device as static pressure sees it, given the head that it adds at design flow."""
        return self

    def row_figures(self) -> RowFigures:
        return RowFigures()

    def pressure_at(self, problem: Problem, head_m: float) -> float:
        return (head_m - problem.elevation_before(self.link)) * problem.pa_per_m

    def head_at(self, problem: Problem, pressure_pa: float | None, unset_m: float = math.inf) -> float:
        if pressure_pa is None:
            return unset_m
        return problem.elevation_before(self.link) + pressure_pa / problem.pa_per_m

    def host(self, problem: Problem) -> Element:
        """The element that a finding about it points at: its own, or the pipe that it is proposed on."""
        return self.element or problem.links[self.link].element

    def serving(self, problem: Problem, outlets: Iterable[int]) -> Self:
        """The device with the fixtures and the storeys, lowest first, of these outlets."""
        served = sorted((problem.outlets[index] for index in outlets), key=lambda outlet: outlet.elevation_m)
        storeys = dict.fromkeys(outlet.fixture.storey for outlet in served if outlet.fixture.storey)
        return replace(self, serves=tuple(sorted({outlet.fixture.id for outlet in served})), storeys=tuple(storeys))


@dataclass(frozen=True, eq=False, kw_only=True)
class Resistance(Device):
    """A device that loses `loss_pa`, or the head of its `curve`, while water flows."""

    usual_loss_pa: ClassVar[float] = 0.0  # typical of its kind at design flow, and from no code
    loss_pa: float = 0.0
    curve: Curve | None = None

    def head_control(self, problem: Problem, flow_m3_s: float | None) -> HeadControl:
        ceiling_m = self.head_at(problem, self.setting_pa)
        if not flow_m3_s:
            return HeadControl(0.0, ceiling_m)
        loss_m = loss_on(self.curve, flow_m3_s) if self.curve else self.loss_pa / problem.pa_per_m
        return HeadControl(-loss_m, ceiling_m, least_inlet_m=self.head_at(problem, self.min_inlet_pa, -math.inf))


def loss_on(curve: Curve, flow_m3_s: float) -> float:
    """A device's loss: between its points by straight lines, and past the last with the square of the flow.

    >>> loss_on(((1.0, 2.0), (2.0, 5.0)), 4.0)
    20.0
    """
    last_flow, last_loss = curve[-1]
    if flow_m3_s > last_flow > 0:
        return last_loss * (flow_m3_s / last_flow) ** 2
    flows, losses = np.array(curve).T
    return float(np.interp(flow_m3_s, flows, losses))
