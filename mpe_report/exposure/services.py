"""Radiated power caps of the FCC's cellular services (47 CFR, editions of 2017–2021).

A cap belongs to a service, not to a frequency, so it applies only to rows that name their service.
"""

import math
import re
from dataclasses import dataclass
from functools import cache

from mpe_report.exposure.decibels import DIPOLE_DB, to_db


@dataclass(frozen=True)
class Cap:
    clause: str
    low_mhz: float
    high_mhz: float
    watts: float | None
    """None where the service caps only the transmitter's own power."""
    erp: bool = False
    handheld: bool | None = None
    """Whether the cap is for hand-held devices or for others; None if for both."""

    @property
    def eirp_dbm(self) -> float:
        return math.inf if self.watts is None else to_db(self.watts * 1000) + (DIPOLE_DB if self.erp else 0)


# A cap "in 5 MHz" or "in 10 MHz" is held against the whole power, which is the cautious reading.
CAPS = (
    Cap("27.50(c)(10)", 663, 698, 3, erp=True),
    Cap("27.50(c)(9)", 698, 746, 30, erp=True, handheld=False),
    Cap("27.50(c)(10)", 698, 746, 3, erp=True, handheld=True),
    Cap("27.50(b)(9)", 776, 788, 30, erp=True, handheld=False),
    Cap("27.50(b)(10)", 776, 788, 3, erp=True, handheld=True),
    Cap("90.542(a)(6)", 788, 798, 30, erp=True, handheld=False),
    Cap("90.542(a)(7)", 788, 798, 3, erp=True, handheld=True),
    Cap("90.635(b)", 806, 824, None),
    Cap("22.913(a)(5)", 824, 849, 7, erp=True),
    Cap("27.50(d)(4)", 1695, 1780, 1),
    Cap("24.232(c)", 1850, 1915, 2),
    Cap("27.50(a)(3)", 2305, 2315, 0.25),
    Cap("27.50(h)(2)", 2496, 2690, 2),
    Cap("27.50(k)(3)", 3450, 3550, 1),
    Cap("96.41(b)", 3550, 3700, 10**2.3 / 1000),
    Cap("27.50(j)(3)", 3700, 3980, 1),
)
_PARTS = {cap.clause[:2] for cap in CAPS}
_UNCAPPED = re.compile(r"(fcc )?(part )?15\b.*|15[a-h]|none|no|unlicensed")


@cache
def service_cap(service: str, low_mhz: float, high_mhz: float) -> Cap | None:
    """The strictest cap in a range, for a service such as `Part 22`, `27 hand-held` or `cellular`.

    None for a service that has no cap here (Part 15). LookupError if the service's caps do not cover the range.
    """
    text = service.lower()
    if _UNCAPPED.fullmatch(text):
        return None
    parts = (
        _PARTS if re.search(r"cellular|\blicensed|\byes\b", text) else set(re.findall(r"(?<![\d.])\d\d(?!\d)", text))
    )
    handheld = bool(re.search("hand|portable", text))
    found = [
        cap
        for cap in CAPS
        if cap.clause[:2] in parts
        and cap.handheld in (None, handheld)
        and (cap.low_mhz <= low_mhz <= cap.high_mhz if low_mhz == high_mhz else _overlap(cap, low_mhz, high_mhz) > 0)
    ]
    if not found or sum(_overlap(cap, low_mhz, high_mhz) for cap in found) < high_mhz - low_mhz - 1e-6:
        raise LookupError(service)
    return min(found, key=lambda cap: cap.eirp_dbm)


def _overlap(cap: Cap, low_mhz: float, high_mhz: float) -> float:
    return min(high_mhz, cap.high_mhz) - max(low_mhz, cap.low_mhz)
