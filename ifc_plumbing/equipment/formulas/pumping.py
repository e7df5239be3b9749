"""Head, power and suction of a pump."""

from bisect import bisect_left

from ifc_plumbing.catalog.devices import device_tables, next_nominal
from ifc_plumbing.equipment.formulas.valves import bore_for
from ifc_plumbing.model.network import Curve
from ifc_plumbing.model.units import ATMOSPHERE, GRAVITY, PSI

PUMP_EFFICIENCY = 0.6
MOTOR_EFFICIENCY = 0.9
HOURS_PER_DAY = 8.0
PRICE_PER_KWH = 0.12
DEAD_BAND_PA = 5 * PSI
MIN_RUN_TIME_S = 90.0
RELIEF_OVER_WORKING = 1.1
_DISCHARGE_VELOCITY_M_S = 3.0  # about what the table's last rows come to


def total_dynamic_head(lift_m: float, losses_m: float, residual_m: float, suction_m: float = 0.0) -> float:
    """TDH = lift + losses + required residual − suction head, in m.

    >>> round(total_dynamic_head(9.57, 2.89, 10), 2)
    22.46
    """
    return lift_m + losses_m + residual_m - suction_m


def shaft_power(flow_m3_s: float, head_m: float, efficiency: float, density_kg_m3: float) -> float:
    """P = ρ·g·Q·H/η, in W.

    >>> round(shaft_power(0.0037854, 79.248, 0.72, 999.02) / 745.7, 2)   # 60 gpm, 260 ft
    5.47
    """
    return density_kg_m3 * GRAVITY * flow_m3_s * head_m / efficiency


def motor_size(shaft_w: float) -> float:
    """The next standard motor in W; past the largest, the shaft power itself.

    >>> round(motor_size(4082) / 745.7, 1)
    7.5
    """
    return next((motor for motor in device_tables().motors_w if motor >= shaft_w), shaft_w)


def yearly_energy_kwh(input_w: float, hours_per_day: float) -> float:
    """
    >>> yearly_energy_kwh(1000, 24)
    8760.0
    """
    return input_w / 1000 * hours_per_day * 365


def atmosphere_at(altitude_m: float) -> float:
    """p = p₀·(1 − 2.25577e-5·z)^5.25588 in Pa: the standard atmosphere (ISO 2533), up to 11 km.

    >>> round(atmosphere_at(2000), -1)
    79500.0
    """
    if altitude_m > 11_000:
        raise ValueError("the altitude must be under 11 km")
    return float(ATMOSPHERE * (1 - 2.25577e-5 * altitude_m) ** 5.25588)


def npsh_available(atmosphere_m: float, static_m: float, vapour_m: float, suction_loss_m: float) -> float:
    """NPSHA = atmosphere + static suction head − vapour pressure − suction loss, all as heads in one unit.

    >>> round(npsh_available(34, 5, 0.8, 2), 1)
    36.2
    """
    return atmosphere_m + static_m - vapour_m - suction_loss_m


def line_sizes(flow_m3_s: float) -> tuple[float, float]:
    """Nominal suction and discharge sizes in m (IS.010); past its 25 L/s, by velocity.

    >>> [round(size / 0.0254, 2) for size in line_sizes(0.00122)]
    [1.5, 1.25]
    """
    listed = (size for most, size in device_tables().discharge_lines if flow_m3_s <= most * (1 + 1e-9))
    discharge_m = next(listed, None) or next_nominal(bore_for(flow_m3_s, _DISCHARGE_VELOCITY_M_S))
    return next_nominal(discharge_m * 1.01), discharge_m


def head_on(curve: Curve, flow_m3_s: float) -> float:
    """A pump's head by straight lines between its points: level before the first, falling on to 0 after the last.

    >>> [head_on(((0.0, 30.0), (2.0, 20.0)), flow) for flow in (1.0, 3.0, 9.0)]
    [25.0, 15.0, 0.0]
    """
    if len(curve) == 1:  # a duty point, completed as EPANET does
        return max(curve[0][1] * (4 - (flow_m3_s / curve[0][0]) ** 2) / 3, 0.0)
    after = min(bisect_left(curve, (flow_m3_s,)), len(curve) - 1)
    if after == 0:
        return curve[0][1]
    (flow_a, head_a), (flow_b, head_b) = curve[after - 1], curve[after]
    return max(head_a + (head_b - head_a) * (flow_m3_s - flow_a) / (flow_b - flow_a), 0.0)
