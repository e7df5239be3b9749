"""Published figures and closed forms, in the units of results.json: m, mm, L/s and kPa."""

from math import pi

import pytest
from fluids.friction import Colebrook

G = 9.80665
FT, PSI, GPM, GALLON = 0.3048, 6.894757, 0.0630902, 3.785412
ATMOSPHERE = 101.325

# Water at 60 °F and 120 °F (IAPWS): kg/m³, m²/s and kPa.
COLD_DENSITY, COLD_VISCOSITY, COLD_VAPOUR = 999.02, 1.122e-6, 1.768
HOT_DENSITY, HOT_VISCOSITY = 988.55, 5.569e-4 / 988.55
KPA_PER_M = COLD_DENSITY * G / 1000

_TYPE_L_INCHES = {
    '3/8"': 0.43,
    '1/2"': 0.545,
    '3/4"': 0.785,
    '1"': 1.025,
    '1-1/4"': 1.265,
    '1-1/2"': 1.505,
    '2"': 1.985,
}
TYPE_L = {size: inches * 25.4 for size, inches in _TYPE_L_INCHES.items()}  # bores, by ASTM B88
ONE_INCH = TYPE_L['1"']


def near(value, rel=1e-3):
    return pytest.approx(value, rel=rel, abs=2e-4)


def speed(l_s, bore_mm):
    return l_s / 1000 / (pi / 4 * (bore_mm / 1000) ** 2)


def flow_at(m_s, bore_mm):
    return m_s / speed(1, bore_mm)


def velocity_head(l_s, bore_mm):
    return speed(l_s, bore_mm) ** 2 / (2 * G)


def gradient(l_s, bore_mm, roughness_mm=0.0015, viscosity=COLD_VISCOSITY):
    """Head lost in a metre of pipe, by Darcy-Weisbach. Colebrook's f is that of the `fluids` package."""
    reynolds = speed(l_s, bore_mm) * bore_mm / 1000 / viscosity
    f = Colebrook(max(reynolds, 4000), roughness_mm / bore_mm)
    if reynolds < 4000:
        f = 64 / reynolds if reynolds < 2000 else 0.032 + (f - 0.032) * (reynolds - 2000) / 2000
    return f / (bore_mm / 1000) * velocity_head(l_s, bore_mm)


def friction_kpa(l_s, size, length_m, viscosity=COLD_VISCOSITY):
    """In Type L copper."""
    return gradient(l_s, TYPE_L[size], viscosity=viscosity) * length_m * KPA_PER_M


def hazen_williams(l_s, bore_mm, c):
    return 10.67 * (l_s / 1000 / c) ** 1.852 / (bore_mm / 1000) ** 4.87


def litres(size, length_m):
    return pi / 4 * TYPE_L[size] ** 2 * length_m / 1000
