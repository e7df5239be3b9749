"""A network as the Newton solver sees it: branches between nodes, on plain arrays."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ifc_plumbing.model.design import Bools, Floats, Ints

HEAD_TOLERANCE_M = 1e-5
FLOW_TOLERANCE_M3_S = 1e-8


class Control(IntEnum):
    """What a branch does with its setting."""

    NONE = 0
    REDUCE = 1  # lets no more than this head out
    SUSTAIN = 2  # keeps at least this head at its inlet
    THROTTLE = 3  # passes no more than this flow
    BOOST = 4  # an ideal pump, which gives at least this head


class Mode(IntEnum):
    OPEN = 0  # follows its loss
    SHUT = 1
    HOLDING = 2  # holds its setting


@dataclass(slots=True)
class Circuit:
    start: Ints  # by branch; flow is positive from start to end
    end: Ints
    loss_m: Callable[[Floats], Floats]  # of every branch at these flows, signed; a pump's is negative
    forward: Bools  # water may pass that way
    backward: Bools
    control: Ints
    setting: Floats
    fixed_head_m: Floats  # by node; NaN where the head is to be found
    draw_m3_s: Floats  # by node
    # Heads this close to balance end the iteration, even while water still creeps round a slack loop.
    precision_m: float = 1e-11


@dataclass(slots=True)
class Balance:
    flow_m3_s: Floats  # by branch
    mode: Ints
    head_m: Floats  # by node; NaN where no water reaches what is drawn there


def next_modes(circuit: Circuit, balance: Balance) -> Ints:
    """The mode that each check valve, pump and control valve takes under these flows and heads."""
    flow, mode, setting = balance.flow_m3_s, balance.mode, circuit.setting
    inlet, outlet = balance.head_m[circuit.start], balance.head_m[circuit.end]
    reduces, sustains, throttles, boosts = (circuit.control == control for control in list(Control)[1:])
    outlet_high, outlet_low = outlet > setting + HEAD_TOLERANCE_M, outlet < setting - HEAD_TOLERANCE_M
    inlet_high, inlet_low = inlet > setting + HEAD_TOLERANCE_M, inlet < setting - HEAD_TOLERANCE_M
    spare = inlet - outlet - circuit.loss_m(flow)  # head beyond what the branch takes when wide open
    pushed, pulled = spare > HEAD_TOLERANCE_M, spare < -HEAD_TOLERANCE_M

    takes_hold = (reduces & outlet_high) | (sustains & inlet_low) | (boosts & outlet_low)
    takes_hold |= throttles & (flow > setting + FLOW_TOLERANCE_M3_S)
    opens = circuit.forward & (pushed | (boosts & outlet_low)) & (outlet_low | ~reduces) & (inlet_high | ~sustains)
    opens |= circuit.backward & pulled
    wrong_way = np.where(flow > 0, ~circuit.forward, ~circuit.backward) & (np.abs(flow) > FLOW_TOLERANCE_M3_S)

    modes = mode.copy()
    modes[(mode == Mode.OPEN) & takes_hold] = Mode.HOLDING
    modes[(mode == Mode.HOLDING) & np.where(boosts, pushed, pulled)] = Mode.OPEN
    modes[wrong_way] = Mode.SHUT
    reopened = (mode == Mode.SHUT) & opens
    modes[reopened] = np.where((reduces & inlet_high) | (boosts & inlet_low), Mode.HOLDING, Mode.OPEN)[reopened]
    return modes
