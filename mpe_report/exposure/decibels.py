"""Conversions of a single power or gain."""

import math
from collections.abc import Iterable

DIPOLE_DB = 2.15
"""Gain of a half-wave dipole: dBi = dBd + 2.15, and EIRP = ERP + 2.15 dB."""


def to_db(ratio: float) -> float:
    """mW to dBm, or a numeric gain to dBi."""
    return 10 * math.log10(ratio)


def from_db(level_db: float) -> float:
    """dBm to mW, or dBi to a numeric gain."""
    return math.pow(10, level_db / 10)


def sum_db(levels_db: Iterable[float]) -> float:
    """Powers in dBm, added in mW."""
    return to_db(sum(map(from_db, levels_db)))


def eirp_dbm_from_field(field_dbuv_m: float, distance_m: float) -> float:
    """EIRP from a far-field strength measured at a distance (OET Bulletin 65)."""
    return field_dbuv_m + 20 * math.log10(distance_m) - 104.77
