"""Far-field prediction: OET Bulletin 65. Every function takes arrays or plain numbers."""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Number = TypeVar("Number", float, Floats)

IMPEDANCE_OHM = 377
W_M2_PER_MW_CM2 = 10
_SPREAD = {"4pi": 1 / (4 * math.pi), "377": 30 / IMPEDANCE_OHM}


def power_density_mw_cm2(eirp_mw: Number, distance_cm: Number, formula: str = "4pi", reflection: float = 1) -> Number:
    """S = k·EIRP/(4πR²), or k·30·EIRP/(377·R²)."""
    return reflection * _SPREAD[formula] * eirp_mw / distance_cm**2


def safe_distance_cm(eirp_mw: Number, limit_mw_cm2: Number, formula: str = "4pi", reflection: float = 1) -> Number:
    """The distance at which the power density equals the limit."""
    distance_cm: Number = (reflection * _SPREAD[formula] * eirp_mw / limit_mw_cm2) ** 0.5
    return distance_cm


def e_field_v_m(eirp_mw: Number, distance_cm: Number, reflection: float = 1) -> Number:
    """E = √(30·k·EIRP)/d, with EIRP in W and d in m."""
    field_v_m: Number = (30 * reflection * eirp_mw / 1000) ** 0.5 / (distance_cm / 100)
    return field_v_m


def near_field_cm(frequency_mhz: Number) -> Number:
    """λ/2π: nearer than this, the reactive field dominates."""
    return 29979.2458 / frequency_mhz / (2 * math.pi)


def reactive_excess(frequency_mhz: Floats, distance_cm: Floats) -> Floats:
    """How many times the far-field estimate the squared field on the axis of a small loop or dipole is."""
    inside = (near_field_cm(frequency_mhz) / distance_cm) ** 2
    return 4 * (inside + inside**2)
