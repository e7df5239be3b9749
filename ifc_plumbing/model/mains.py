"""What an EPANET file says that a building model has no words for."""

from dataclasses import dataclass, field
from typing import Literal

HeadLossFormula = Literal["hazen-williams", "darcy-weisbach", "chezy-manning"]


@dataclass(frozen=True, slots=True)
class ControlValve:
    """A valve as it stands at time zero. Wide open it loses `k` velocity heads."""

    diameter_m: float
    k: float = 0.0
    upstream_head_m: float | None = None  # that a sustaining valve holds
    flow_m3_s: float | None = None  # that a flow control valve passes at most
    drop_m: float | None = None  # that a pressure breaker forces


@dataclass(frozen=True, slots=True)
class Mains:
    """The data of an EPANET file, by the ids of nodes and of links. Those are apart: node 10 is not pipe 10."""

    text: str  # the file, from which simulations over time and the exported file start
    friction: HeadLossFormula
    density_kg_m3: float
    viscosity_m2_s: float
    average_demands_m3_s: dict[str, float] = field(default_factory=dict)  # of junctions, over their patterns
    valves: dict[str, ControlValve] = field(default_factory=dict)
    emitters: dict[str, float] = field(default_factory=dict)  # flow in m³/s under one metre of head
    emitter_exponent: float = 0.5
    emitter_backflow: bool = True  # an emitter under suction lets water in
    full_tanks: set[str] = field(default_factory=set)  # take no more water
    empty_tanks: set[str] = field(default_factory=set)  # give none
    epanet_heads_m: dict[str, float] = field(default_factory=dict)  # at time zero; empty where ours are known to differ
