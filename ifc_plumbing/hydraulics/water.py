"""Properties of liquid water at about one atmosphere."""

import math

from ifc_plumbing.model.design import Water

COLD_C = (60 - 32) / 1.8
HOT_C = (120 - 32) / 1.8
_KELL = (999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12)
_PATEK = ((280.68, -1.9), (511.45, -7.7), (61.131, -19.6), (0.45903, -40.0))


def water_at(celsius: float) -> Water:
    """Density by Kell (1975), viscosity by Pátek et al. (2009), vapour pressure by Buck (1996); 0 to 100 °C.

    >>> water = water_at(15.556)   # 60 °F
    >>> round(water.density_kg_m3, 1), round(water.viscosity_m2_s * 1e6, 3)
    (999.0, 1.122)
    """
    if not 0 <= celsius <= 100:
        raise ValueError(f"water is liquid from 0 to 100 °C, not at {celsius:g}")
    density = sum(term * celsius**power for power, term in enumerate(_KELL)) / (1 + 16.87985e-3 * celsius)
    viscosity_pa_s = 1e-6 * sum(term * ((celsius + 273.15) / 300) ** power for term, power in _PATEK)
    vapour_pa = 611.21 * math.exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius))
    return Water(celsius, density, viscosity_pa_s / density, vapour_pa)
