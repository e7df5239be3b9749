"""Friction in a full round pipe. Flows are in m³/s and not negative, bores in m; a gradient is m of head per m."""

import numpy as np

from ifc_plumbing.model.design import Floats
from ifc_plumbing.model.units import GRAVITY

Number = float | Floats

LAMINAR_REYNOLDS = 2000.0
TURBULENT_REYNOLDS = 4000.0
HAZEN_WILLIAMS = (10.67, 4.87)
HAZEN_WILLIAMS_EPANET = (10.666829, 4.871)  # 4.727 in feet and ft³/s


def velocity(flow: Number, bore: Number) -> Floats:
    """v = 4Q/πD², in m/s.

    >>> round(float(velocity(0.0005994, 0.019939)), 2)   # 9.5 gpm in 3/4" Type L
    1.92
    """
    return np.asarray(flow / (np.pi / 4 * np.square(bore)))


def velocity_head(speed: Number) -> Floats:
    """v²/2g, in m.

    >>> round(float(velocity_head(2.0)), 3)
    0.204
    """
    return np.asarray(np.square(speed) / (2 * GRAVITY))


def friction_factor(reynolds: Number, relative_roughness: Number) -> Floats:
    """Darcy's f: 64/Re up to Re 2,000, Colebrook from 4,000, and a straight line between the two.

    1/√f = −2·log₁₀(ε/3.7D + 2.51/(Re·√f)) (Colebrook, 1939), solved by Newton's method.

    >>> round(float(friction_factor(34_107, 0.0015 / 19.939)), 5)
    0.02301
    """
    rough, smooth = np.asarray(relative_roughness) / 3.7, 2.51 / np.maximum(reynolds, TURBULENT_REYNOLDS)
    root = -2 * np.log10(rough + 7 * smooth)
    for _ in range(3):
        inside = rough + smooth * root
        root = root - (root + 2 * np.log10(inside)) / (1 + 2 / np.log(10) * smooth / inside)
    laminar = 64 / np.clip(reynolds, 1e-12, LAMINAR_REYNOLDS)
    share = np.clip((reynolds - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS), 0, 1)
    return np.asarray(laminar * (1 - share) + share / root**2)


def darcy_weisbach(flow: Number, bore: Number, roughness: Number, viscosity: Number) -> Floats:
    """J = f/D · v²/2g, for any flow; roughness in m, kinematic viscosity in m²/s.

    >>> round(float(darcy_weisbach(0.0005994, 0.019939, 1.5e-6, 1.122e-6)), 3)
    0.217
    """
    speed = velocity(flow, bore)
    return np.asarray(friction_factor(speed * bore / viscosity, roughness / bore) / bore * velocity_head(speed))


def hazen_williams(flow: Number, bore: Number, c: Number, constants: tuple[float, float] = HAZEN_WILLIAMS) -> Floats:
    """J = 10.67·Q^1.852/(C^1.852·D^4.87), in SI only; fitted to turbulent flow of water near 15 °C.

    >>> round(float(hazen_williams(0.031545, 0.2032, 140)) * 1000, 2)   # 500 gpm in 8", per 1,000
    4.41
    """
    factor, exponent = constants
    return np.asarray(factor * np.power(flow / c, 1.852) / np.power(bore, exponent))


def aged_hazen_williams(c: tuple[float, float, float], years: float) -> float:
    """C between its values when new, at 20 years and at 50; beyond that it stays.

    >>> aged_hazen_williams((140, 120, 110), 10)
    130.0
    """
    return float(np.interp(years, (0, 20, 50), c))


def flamant(flow: Number, bore: Number, m: Number) -> Floats:
    """J = m·v^1.75/D^1.25 (NEC-11, chapter 16), for small pipes in turbulent flow.

    >>> round(float(flamant(0.00122, 0.0264, 0.00054)) * 3.788, 3)
    0.781
    """
    return np.asarray(m * np.power(velocity(flow, bore), 1.75) / np.power(bore, 1.25))


def fair_whipple_hsiao(flow: Number, bore: Number, rough: bool | np.ndarray = False) -> Floats:
    """J = 0.000859·Q^1.75/D^4.75 in smooth pipe and 0.002021·Q^1.88/D^4.88 in steel (NBR 5626:1998), to 100 mm.

    >>> round(float(fair_whipple_hsiao(0.0005, 0.0216)), 3)
    0.117
    """
    smooth_pipe = 0.000859 * np.power(flow, 1.75) / np.power(bore, 4.75)
    return np.where(rough, 0.002021 * np.power(flow, 1.88) / np.power(bore, 4.88), smooth_pipe)


def chezy_manning(flow: Number, bore: Number, n: Number) -> Floats:
    """J = 10.2365·n²·Q²/D^5.333, with EPANET's constants; for fully rough flow.

    >>> round(float(chezy_manning(0.1, 0.3, 0.011)), 4)
    0.0076
    """
    return np.asarray(10.2365 * np.square(n * flow) / np.power(bore, 5.333))
