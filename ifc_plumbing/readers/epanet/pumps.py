"""EPANET's kinds of pump as curves of points, close enough together to be read along straight lines."""

import math

from ifc_plumbing.model.as_read import Curve
from ifc_plumbing.model.units import FOOT

_STEPS = 600
_HIGHEST_HEAD_M, _LOWEST_HEAD_M, _HEAD_STEP = 2000.0, 0.05, 1.01
_HEAD_FLOW_PER_HP = 8.814 * FOOT**4  # 550 ft·lb/s over 62.4 lb/ft³


def head_curve(points: Curve) -> Curve:
    """One point, or three from no flow, stand for h = h0 - r·Q^n (EPANET 2.2 manual, pump curves).

    A single point has a shut-off head a third higher, and no head at twice its flow. The curve goes on below no head,
    as EPANET's does where a pump is overrun.

    >>> curve = head_curve(((0.1, 30.0),))
    >>> round(curve[0][1], 2), round(curve[-1][1], 2)
    (40.0, -120.0)
    """
    if len(points) == 1:
        ((flow, head),) = points
        points = ((0.0, 1.33334 * head), (flow, head), (2 * flow, 0.0))
    if len(points) != 3 or points[0][0] != 0:
        return points
    (_, shut_off), (flow_1, head_1), (flow_2, head_2) = points
    exponent = math.log((shut_off - head_2) / (shut_off - head_1)) / math.log(flow_2 / flow_1)
    last = flow_1 * min((4 * shut_off / (shut_off - head_1)) ** min(1 / exponent, 10.0), 10.0)
    flows = (last * (step / _STEPS) ** 2 for step in range(_STEPS + 1))  # closer where a curve may fall steeply
    return tuple((flow, shut_off - (shut_off - head_1) * (flow / flow_1) ** exponent) for flow in flows)


def power_curve(horsepower: float) -> Curve:
    """h = P/(γ·Q), for a pump that puts a constant power into the water."""
    steps = math.ceil(math.log(_HIGHEST_HEAD_M / _LOWEST_HEAD_M, _HEAD_STEP))
    heads = (_HIGHEST_HEAD_M / _HEAD_STEP**step for step in range(steps))
    return tuple((_HEAD_FLOW_PER_HP * horsepower / head, head) for head in heads)


def at_speed(curve: Curve, speed: float) -> Curve:
    """The affinity laws: flow goes with the speed, and head with its square.

    >>> at_speed(((2.0, 40.0),), 0.5)
    ((1.0, 10.0),)
    """
    return tuple((flow * speed, head * speed**2) for flow, head in curve)
