"""Where a rule stops applying, with the reason as data."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

MOBILE_CM = 20.0
"""A device is mobile if people stay at least this far away, and otherwise portable: 47 CFR 2.1091(b)."""
REACTIVE_BELOW_MHZ = 30.0
"""Below this, antennas are small loops and whips, whose field inside λ/2π is nothing like the far-field estimate."""

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Stop:
    """A reason why a rule cannot pass a row, however low its figures."""

    reason: str
    """A whole sentence, for the terminal and the report."""
    source: str


def sar_stop(top_mhz: float, source: str) -> Stop:
    return Stop(
        f"Nearer than {MOBILE_CM:g} cm, at or below {top_mhz / 1000:g} GHz, SAR applies ({source}) "
        "and a power density cannot show compliance.",
        source,
    )


def reasons(stopped: Iterable[tuple[Stop, Mask]], count: int) -> NDArray[Any]:
    """For each row, the reason of the first stop that holds for it, or None."""
    found = np.full(count, None, dtype=object)
    for stop, rows in reversed(list(stopped)):
        found[rows] = stop.reason
    return found


def is_stopped(found: NDArray[Any]) -> Mask:
    return found.astype(bool)
