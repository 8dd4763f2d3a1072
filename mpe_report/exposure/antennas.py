"""Directional gain of several antennas: KDB 662911 D01."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

from mpe_report.exposure.decibels import from_db, to_db

MOST_CDD_ANTENNAS = 4
_MOST_IN_SUBSETS = 8
StreamMap = Sequence[Sequence[int]]


def gain_method(antennas: int, mimo: str, streams: int, *, mapped: bool) -> str:
    """Which case applies: `uncorrelated`, `cdd`, `mapped`, `streams` or `correlated`."""
    if mimo == "uncorrelated" or (mimo == "cdd" and antennas <= MOST_CDD_ANTENNAS):
        return mimo
    if mapped:
        return "mapped"
    return "streams" if streams > 1 else "correlated"


def directional_gain_dbi(
    gains_dbi: Mapping[int, float], method: str, streams: int = 1, stream_map: StreamMap = ()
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


def effective_gain_dbi(
    powers_dbm: Mapping[int, float],
    gains_dbi: Mapping[int, float],
    mimo: str,
    streams: int = 1,
    stream_map: StreamMap = (),
) -> float:
    """The gain which, with the chains' total power, gives their highest EIRP.

    The KDB's formulas assume equal powers: 28 dBm into 10 dBi beside 18 dBm into 0 dBi radiates more than they say. So
    the EIRP is also summed chain by chain, and the greater counts. A weak further chain would lower the KDB's mean
    gain, and so every subset of the chains is tried too.
    """
    chains = tuple(gains_dbi)
    sizes = range(max(streams, 2), len(chains)) if len(chains) <= _MOST_IN_SUBSETS and not stream_map else ()
    subsets = [chains, *(subset for size in sizes for subset in combinations(chains, size))]
    eirps_mw = []
    for subset in subsets:
        method = gain_method(len(subset), mimo, streams, mapped=bool(stream_map))
        by_the_table = directional_gain_dbi({k: gains_dbi[k] for k in subset}, method, streams, stream_map)
        eirps_mw.append(sum(from_db(powers_dbm[k]) for k in subset) * from_db(by_the_table))
        feeds = {"correlated": [subset], "mapped": stream_map}.get(method, [[k] for k in subset])
        shares = Counter(k for feed in feeds for k in feed)  # An antenna's power is shared among its streams.
        fields = {k: math.sqrt(from_db(powers_dbm[k] + gains_dbi[k]) / shares[k]) for k in subset}
        eirps_mw.append(sum(sum(fields[k] for k in feed) ** 2 for feed in feeds))
    return to_db(max(eirps_mw) / sum(from_db(powers_dbm[k]) for k in chains))
