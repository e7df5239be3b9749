"""Limits and usual values for site mains."""

from dataclasses import dataclass
from functools import cache

from ifc_plumbing.catalog.lookup import data_document
from ifc_plumbing.model.units import FOOT, GALLON, GPM, INCH, PSI, UnitSystem


@dataclass(frozen=True, slots=True)
class SiteRules:
    normal_pa: float
    emergency_pa: float
    static_pa: float
    ground_floor_pa: float
    per_storey_pa: float
    normal_m_s: float
    emergency_m_s: float
    least_m_s: float
    daily_use_m3: float
    max_day_factor: float
    peak_hour_factor: float
    fire_flow_m3_s: float
    bores_m: dict[UnitSystem, list[float]]


@cache
def site_rules() -> SiteRules:
    data = data_document("site_mains.toml")
    demand, bores = data["demand"], data["bores"]
    return SiteRules(
        **{f"{key}_pa": psi * PSI for key, psi in data["pressure_psi"].items()},
        **{f"{key}_m_s": feet * FOOT for key, feet in data["velocity_ft_s"].items()},
        daily_use_m3=demand["daily_use_gal"] * GALLON,
        max_day_factor=demand["max_day_factor"],
        peak_hour_factor=demand["peak_hour_factor"],
        fire_flow_m3_s=demand["fire_flow_gpm"] * GPM,
        bores_m={"us": [bore * INCH for bore in bores["us"]], "si": [bore / 1000 for bore in bores["si"]]},
    )
