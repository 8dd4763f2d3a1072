"""Directional gain of several antennas: KDB 662911 D01."""

import math
from collections.abc import Mapping, Sequence

from mpe_report.exposure.decibels import from_db, to_db

MOST_CDD_ANTENNAS = 4


def gain_method(antennas: int, mimo: str, streams: int, *, mapped: bool) -> str:
    """Which case applies: `uncorrelated`, `cdd`, `mapped`, `streams` or `correlated`."""
    if mimo == "uncorrelated" or (mimo == "cdd" and antennas <= MOST_CDD_ANTENNAS):
        return mimo
    if mapped:
        return "mapped"
    return "streams" if streams > 1 else "correlated"


def directional_gain_dbi(
    gains_dbi: Mapping[int, float], method: str, streams: int = 1, stream_map: Sequence[Sequence[int]] = ()
) -> float:
    """Directional gain from the gains by antenna number. `stream_map` lists the antennas that each stream feeds."""
    count = len(gains_dbi)
    if method == "uncorrelated":
        return to_db(sum(map(from_db, gains_dbi.values())) / count)
    if method == "cdd":
        return max(gains_dbi.values())
    if method == "streams":
        return max(gains_dbi.values()) + to_db(count / streams)
    feeds = stream_map if method == "mapped" else [list(gains_dbi)]
    return to_db(sum(sum(math.pow(10, gains_dbi[k] / 20) for k in feed) ** 2 for feed in feeds) / count)
