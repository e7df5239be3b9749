"""Heat lost by hot pipes, and the flow that makes it good."""

from math import log, pi

from ifc_plumbing.equipment.formulas.valves import bore_for
from ifc_plumbing.hydraulics.pipes import RETURN_VELOCITY_M_S
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.units import INCH

SPECIFIC_HEAT_J_KG_K = 4183.0  # within 0.3% from 30 to 80 °C
TEMPERATURE_DROP_K = 10 * 5 / 9
AMBIENT_C = 20.0
INSULATION_M = INCH
INSULATION_W_M_K = 0.04
_SMALLEST_RETURN_M = 0.5 * INCH * 0.94  # by bore class, with room for its metric twin
_SURFACE_W_M2_K = 10.0  # still air: convection and radiation together


def heat_loss(
    inner_m: float, outer_m: float, wall_w_m_k: float, insulation_m: float, insulation_w_m_k: float, excess_k: float
) -> float:
    """W per metre of a pipe that is `excess_k` warmer than still indoor air, through wall, insulation and surface in
    series: q = ΔT / (ln(Dₒ/Dᵢ)/2πk + ln(Dₛ/Dₒ)/2πkᵢ + 1/πDₛh).

    >>> round(heat_loss(0.026, 0.0286, 390, 0.0254, 0.04, 40), 1)   # 1" copper in 1" of glass fibre
    9.0
    """
    surface_m = outer_m + 2 * insulation_m
    conduction = log(outer_m / inner_m) / wall_w_m_k + log(surface_m / outer_m) / insulation_w_m_k
    return excess_k / (conduction / (2 * pi) + 1 / (pi * surface_m * _SURFACE_W_M2_K))


def circulation_flow(heat_w: float, drop_k: float, density_kg_m3: float) -> float:
    """Q = q/(ρ·c·ΔT) in m³/s (ASPE). At 10 °F, about 1 gpm for each 5,000 Btu/h.

    >>> round(circulation_flow(1465.4, TEMPERATURE_DROP_K, 988.55) * 15_850, 2)
    1.01
    """
    return heat_w / (density_kg_m3 * SPECIFIC_HEAT_J_KG_K * drop_k)


def return_size(material: Material, flow_m3_s: float, limit_m_s: float = RETURN_VELOCITY_M_S) -> PipeSize | None:
    """The smallest from 1/2" up that keeps the velocity limit, or else the largest. None if there is none to choose."""
    sizes = [size for size in material.sizes if size.bore_class_m >= _SMALLEST_RETURN_M]
    bore_m = bore_for(flow_m3_s, limit_m_s)
    return next((size for size in sizes if size.inner_m >= bore_m), sizes[-1] if sizes else None)
