"""An EPANET pipe has a bore and a roughness but no material, so one is made up around them."""

import math

from ifc_plumbing.catalog.site import site_rules
from ifc_plumbing.model.mains import HeadLossFormula
from ifc_plumbing.model.pipework import Material, PipeSize
from ifc_plumbing.model.units import GRAVITY, INCH, UnitSystem

_SMALLEST_MAIN_M = 0.149  # 6" or DN 150
# The three measures of roughness are equated in a 200 mm pipe at 1 m/s.
_BORE_M, _FLOW_M3_S, _REYNOLDS = 0.2, math.pi * 0.1**2, 2e5
_HAZEN_WILLIAMS = 10.667 * _FLOW_M3_S**1.852 / _BORE_M**4.871
_MANNING = 10.2365 * _FLOW_M3_S**2 / _BORE_M**5.333
_DARCY = 1 / (2 * GRAVITY * _BORE_M)
_SMOOTH = 5.74 / _REYNOLDS**0.9  # Swamee and Jain's term
_AGEING = (1.0, 120 / 130, 100 / 130)  # of C in lined ductile iron: new, at 20 years and at 50


def pipe_size(bore_m: float, units: UnitSystem) -> PipeSize:
    nominal = f'{round(bore_m / INCH, 3):g}"' if units == "us" else f"{round(bore_m * 1000, 2):g} mm"
    return PipeSize(nominal, bore_m, bore_m, bore_m, bore_m)


def sizes_on_offer(smallest_m: float, units: UnitSystem) -> tuple[PipeSize, ...]:
    """Nominal bores from the file's smallest pipe up, or from 6" where all of its pipes are larger."""
    least = min(0.99 * smallest_m, _SMALLEST_MAIN_M)
    return tuple(pipe_size(bore, units) for bore in site_rules().bores_m[units] if bore >= least)


def pipe_material(roughness: float, formula: HeadLossFormula, sizes: tuple[PipeSize, ...]) -> Material:
    """A material of one roughness (C, ε in mm or n), with its equivalents under the other two formulas."""
    slope = _slope(roughness, formula)
    c = (_HAZEN_WILLIAMS / slope) ** (1 / 1.852)
    roughness_m = 3.7 * _BORE_M * max(10 ** (-0.5 * math.sqrt(_DARCY / slope)) - _SMOOTH, 0.0)
    label = {"hazen-williams": "C {:g}", "darcy-weisbach": "ε {:g} mm", "chezy-manning": "n {:g}"}[formula]
    return Material(
        key="epanet",
        name=label.format(roughness),
        family="iron",
        sizes=sizes,
        roughness_m=roughness_m,
        hazen_williams=(c * _AGEING[0], c * _AGEING[1], c * _AGEING[2]),
        flamant=slope * _BORE_M**1.25,
        manning=math.sqrt(slope / _MANNING),
        cold_velocity_m_s=site_rules().normal_m_s,
        hot_velocity_m_s=site_rules().normal_m_s,
        max_temperature_c=99.0,
        modulus_pa=170e9,
        density_kg_m3=7100.0,
        conductivity_w_m_k=36.0,
        source="the EPANET file",
    )


def _slope(roughness: float, formula: HeadLossFormula) -> float:
    if formula == "hazen-williams":
        return float(_HAZEN_WILLIAMS / roughness**1.852)
    if formula == "chezy-manning":
        return float(_MANNING * roughness**2)
    return _DARCY * 0.25 / math.log10(min(roughness / 1000 / (3.7 * _BORE_M) + _SMOOTH, 0.99)) ** 2
