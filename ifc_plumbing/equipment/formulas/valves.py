"""Pressure-reducing valves, backflow preventers and balancing valves."""

from math import ceil, log, pi, sqrt

from ifc_plumbing.catalog.devices import CrossConnection, Preventer, device_tables, next_nominal
from ifc_plumbing.model.units import ATMOSPHERE, FOOT, HOUR, INCH

MAX_REDUCTION = 2.5  # inlet over outlet pressure in one valve (RBM's manual for its Rinox valves)
PRV_VELOCITY_M_S = 6 * FOOT  # in the nominal bore (Caleffi's sizing procedure)
VACUUM_BREAKER_RISE_M = 12 * INCH


def bore_for(flow_m3_s: float, velocity_m_s: float) -> float:
    """D = √(4Q/πv), in m.

    >>> round(bore_for(0.0009375, 1.5), 4)
    0.0282
    """
    return sqrt(4 * flow_m3_s / (pi * velocity_m_s))


def prv_size(flow_m3_s: float) -> float:
    """The smallest nominal size in m that keeps the velocity in the valve's body.

    >>> round(prv_size(0.000505) / INCH, 2)   # 8 gpm
    0.75
    """
    return next_nominal(bore_for(flow_m3_s, PRV_VELOCITY_M_S))


def reduction_stages(inlet_pa: float, outlet_pa: float) -> int:
    """How many valves in series share a reduction without cavitating. For an outlet pressure above zero.

    >>> reduction_stages(850e3, 350e3), reduction_stages(850e3, 150e3)
    (1, 2)
    """
    return ceil(log(inlet_pa / outlet_pa, MAX_REDUCTION)) if inlet_pa > outlet_pa * MAX_REDUCTION else 1


def cavitation_index(inlet_pa: float, outlet_pa: float, vapour_pa: float) -> float:
    """σ = (p₂ − p_v)/(p₁ − p₂), with p₂ and the vapour pressure absolute, to compare with a maker's. For p₁ > p₂.

    >>> round(cavitation_index(900e3, 400e3, 1_325), 2)
    1.0
    """
    return (outlet_pa + ATMOSPHERE - vapour_pa) / (inlet_pa - outlet_pa)


def flow_coefficient(flow_m3_s: float, loss_pa: float) -> float:
    """Kv = Q/√Δp, in m³/h at one bar, for water and a loss above zero.

    >>> round(flow_coefficient(1 / 3600, 25_000), 3)
    2.0
    """
    return flow_m3_s * HOUR / sqrt(loss_pa / 1e5)


def air_gap(opening_m: float) -> float:
    """Two diameters of the opening, and at least an inch, in m (IPC 608, away from a wall).

    >>> air_gap(0.01), air_gap(0.02)
    (0.0254, 0.04)
    """
    return max(2 * opening_m, INCH)


def preventer_for(connection: CrossConnection) -> Preventer:
    """The simplest preventer for a cross connection.

    >>> preventer_for(CrossConnection("low")).key, preventer_for(CrossConnection("high", back_pressure=False)).key
    ('double-check', 'pvb')
    """
    preventers = device_tables().preventers
    if connection.back_pressure:
        return preventers["rpz" if connection.hazard == "high" else "double-check"]
    return preventers["pvb" if connection.pressurised else "avb"]


def protects(preventer: Preventer, connection: CrossConnection) -> bool:
    return (
        (preventer.high_hazard or connection.hazard != "high")
        and (preventer.back_pressure or not connection.back_pressure)
        and (preventer.key != "avb" or not connection.pressurised)
    )
