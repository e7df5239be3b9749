"""Newton's method on the flows and heads of a circuit together.

Each branch gives one equation (its loss, or the setting that it holds) and each node one (continuity, or its fixed
head). Flows are not eliminated, so a branch with no loss or no flow needs no special case.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csc_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from ifc_plumbing.hydraulics.loops.circuit import Balance, Circuit, Control, Mode, next_modes
from ifc_plumbing.model.design import Floats, Ints

MAX_STEPS = 120
MAX_MODE_CHANGES = 60
RESIDUAL_M = 1e-7
FLOW_CHANGE = 1e-7  # of the largest flow
# These keep the matrix regular: a shut branch seeps (m³/s per m), an open one resists (m per m³/s), and a valve that
# holds one side's head feels a trace of the other's.
SEEPAGE = 1e-13
LEAST_SLOPE = 1e-6
TRACE = 1e-11
# Only a draw that has to seep through shut branches takes a head this far.
STARVED_HEAD_M = 1e6
TOKEN_DRAW_M3_S = 3e-5
# A loss that changes this much as a trickle turns round is a fixed one, such as a meter's.
TRICKLE_M3_S, JUMP_M = 1e-6, 0.05


class _Equations(NamedTuple):
    """By branch: by_flow·ΔQ + by_start·ΔH(start) + by_end·ΔH(end) = -residual."""

    by_flow: Floats
    by_start: Floats
    by_end: Floats
    residual: Floats


def balance_circuit(circuit: Circuit, flow_m3_s: Floats, mode: Ints | None = None) -> Balance | None:
    """Flows and heads, from a first guess at the flows. None where the iteration does not converge."""
    first = np.where(circuit.forward | circuit.backward, Mode.OPEN if mode is None else mode, Mode.SHUT)
    starved = np.zeros(len(circuit.draw_m3_s), dtype=bool)
    with np.errstate(all="ignore"):
        while balance := _settle(circuit, Balance(flow_m3_s, first, np.nan_to_num(circuit.fixed_head_m))):
            dry = (np.abs(balance.head_m) > STARVED_HEAD_M) & ~starved
            starved |= dry
            if not circuit.draw_m3_s[dry].any():
                balance.head_m[starved] = np.nan
                balance.flow_m3_s[balance.mode == Mode.SHUT] = 0.0
                return balance
            # Water that cannot be delivered must not load the rest of the network.
            circuit = replace(circuit, draw_m3_s=np.where(starved, 0.0, circuit.draw_m3_s))
    return None


def _settle(circuit: Circuit, guess: Balance) -> Balance | None:
    """Solve, let the valves answer, and solve again until none moves."""
    tried: set[bytes] = set()
    for attempt in range(MAX_MODE_CHANGES):
        balance = _iterate(_with_token_draws(circuit, guess.mode), guess)
        if balance is None:
            # A valve may be unable to hold its setting at any flow. It shuts, and opens again if it should.
            holding = np.flatnonzero(guess.mode == Mode.HOLDING)
            if not holding.size:
                return None
            guess = replace(guess, mode=guess.mode.copy())
            guess.mode[holding[attempt % holding.size]] = Mode.SHUT
            continue
        modes = next_modes(circuit, balance)
        moved = np.flatnonzero(modes != balance.mode)
        if not moved.size:
            return balance
        tried.add(balance.mode.tobytes())
        if modes.tobytes() in tried:  # valves that chase each other come to rest when they move one at a time
            kept = np.delete(moved, attempt % moved.size)
            modes[kept] = balance.mode[kept]
        guess = Balance(balance.flow_m3_s, modes, guess.head_m)
    return None


def _with_token_draws(circuit: Circuit, mode: Ints) -> Circuit:
    """Scale down what is drawn behind shut branches: the heads there still tell, but no longer swamp the rest."""
    passes, nodes = mode != Mode.SHUT, len(circuit.draw_m3_s)
    if passes.all():
        return circuit
    graph = coo_array((np.ones(passes.sum()), (circuit.start[passes], circuit.end[passes])), shape=(nodes, nodes))
    part = connected_components(graph, directed=False)[1]
    fed = np.bincount(part, ~np.isnan(circuit.fixed_head_m)) > 0
    scale = np.minimum(TOKEN_DRAW_M3_S / np.abs(np.bincount(part, circuit.draw_m3_s)), 1.0)
    return replace(circuit, draw_m3_s=circuit.draw_m3_s * np.where(fed, 1.0, scale)[part])


def _iterate(circuit: Circuit, guess: Balance) -> Balance | None:
    """Newton steps with every branch kept in its mode."""
    state = Balance(guess.flow_m3_s.copy(), guess.mode, guess.head_m.copy())
    is_open = state.mode == Mode.OPEN
    trickle = np.full(len(is_open), TRICKLE_M3_S)
    jumps = is_open & (circuit.loss_m(trickle) - circuit.loss_m(-trickle) > JUMP_M)
    at_rest = False
    for step in range(MAX_STEPS):
        loss = circuit.loss_m(state.flow_m3_s)
        equations = _linearise(circuit, state, loss, first=step == 0)
        error = np.abs(equations.residual) / (1 + 1e-3 * np.abs(state.head_m[circuit.end]))
        if step and error.max(initial=0.0) < max(RESIDUAL_M * at_rest, circuit.precision_m):
            return state
        change = _newton_step(circuit, state, equations)
        if change is None:
            return None
        flow_change, head_change = np.split(change, [len(loss)])
        state.head_m += head_change
        # The first step is taken whole: it restores continuity, which every later one keeps.
        share = _step_share(circuit, state, np.where(is_open, flow_change, 0.0), loss) if step else 1.0
        if step:
            share = min(share, _share_to_standstill(state.flow_m3_s[jumps], flow_change[jumps]))
        state.flow_m3_s += share * flow_change
        largest = np.abs(state.flow_m3_s).max(initial=1e-3)
        at_rest = np.abs(flow_change).max(initial=0.0) < FLOW_CHANGE * largest
    return None


def _linearise(circuit: Circuit, state: Balance, loss: Floats, *, first: bool) -> _Equations:
    flow = state.flow_m3_s
    nudge = np.maximum(1e-6 * np.abs(flow), 1e-11)
    if first:  # a pipe at rest has no slope, and would be given all the water
        nudge = np.where(np.abs(flow) < 1e-7, 0.1 * np.abs(flow).mean() + 1e-5, nudge)
    slope = np.maximum((circuit.loss_m(flow + nudge) - loss) / nudge, LEAST_SLOPE)

    holding = state.mode == Mode.HOLDING
    flow_set = (state.mode == Mode.SHUT) | (holding & (circuit.control == Control.THROTTLE))
    inlet_set = holding & (circuit.control == Control.SUSTAIN)
    outlet_set = holding & ~flow_set & ~inlet_set
    cases = [flow_set, inlet_set, outlet_set]
    by_flow = np.select(cases, [1.0, LEAST_SLOPE, LEAST_SLOPE], slope)
    by_start = np.select(cases, [-SEEPAGE, -1.0, -TRACE], -1.0)
    by_end = np.select(cases, [SEEPAGE, TRACE, 1.0], 1.0)
    target = np.where(holding, np.where(inlet_set, -circuit.setting, circuit.setting), 0.0)
    own = np.where(state.mode == Mode.OPEN, loss, by_flow * flow - target)
    residual = own + by_start * state.head_m[circuit.start] + by_end * state.head_m[circuit.end]
    return _Equations(by_flow, by_start, by_end, residual)


def _newton_step(circuit: Circuit, state: Balance, equations: _Equations) -> Floats | None:
    """The change in every flow, followed by the change in every head."""
    count, nodes = len(circuit.start), len(circuit.draw_m3_s)
    branch, start, end = np.arange(count), count + circuit.start, count + circuit.end
    free = np.isnan(circuit.fixed_head_m).astype(float)
    fixed = count + np.flatnonzero(free == 0)
    rows = np.concatenate([branch, branch, branch, start, end, fixed])
    columns = np.concatenate([branch, start, end, branch, branch, fixed])
    values = np.concatenate([*equations[:3], -free[circuit.start], free[circuit.end], np.ones(len(fixed))])
    inflow = np.bincount(circuit.end, state.flow_m3_s, nodes) - np.bincount(circuit.start, state.flow_m3_s, nodes)
    wanted = np.concatenate([-equations.residual, free * (circuit.draw_m3_s - inflow)])
    if not (np.isfinite(values).all() and np.isfinite(wanted).all()):
        return None
    try:
        factors = splu(csc_array((values, (rows, columns)), shape=(count + nodes,) * 2), relax=1, panel_size=1)
    except RuntimeError:  # singular
        return None
    return np.asarray(factors.solve(wanted), dtype=float)


def _share_to_standstill(flow: Floats, change: Floats) -> float:
    """A flow through a fixed loss stops before it turns round, or Newton's method would leap to and fro over it."""
    turns = (np.abs(flow) > TRICKLE_M3_S) & (flow * (flow + change) < 0)
    return float((-flow[turns] / change[turns]).min(initial=1.0))


def _step_share(circuit: Circuit, state: Balance, change: Floats, loss: Floats) -> float:
    """How much of a step to take.

    The balanced flows minimise the sum of ∫(loss - drop)·dQ, which is convex. A step that overshoots the lowest
    point along it is bisected, so the corners of pump curves and fixed losses cannot make the iteration cycle.
    """
    drop = state.head_m[circuit.start] - state.head_m[circuit.end]
    near_enough = max(0.5 * abs(float((loss - drop) @ change)), 1e-18)
    low, high, share = 0.0, 1.0, 1.0
    for _ in range(40):
        rise = float((circuit.loss_m(state.flow_m3_s + share * change) - drop) @ change)
        if abs(rise) <= near_enough or (share == 1.0 and rise < 0):
            break
        low, high = (share, high) if rise < 0 else (low, share)
        share = (low + high) / 2
    return share
