"""A device's modes summed up by band: the frequencies in use, and the maximum antenna gains."""

from collections.abc import Sequence
from typing import Any

from mpe_report.report.figures import Record
from mpe_report.report.helpers import by

_MOST_LISTED = 12
_GAINS = ("max_gain_dbi", "max_gain_colocated_dbi", "max_gain_cap_dbi", "permitted_gain_dbi")


def band_gains(rows: Sequence[Record]) -> list[dict[str, Any]]:
    """For each band (or frequency range, where there is no band label), the smallest of each gain."""
    bands = []
    for name, modes in by(_every_case(rows), "band", "frequency_text"):
        declared = max(modes, key=lambda row: -1e9 if row["gain_dbi"] is None else row["gain_dbi"])
        band = {
            "band": name,
            "freq_low_mhz": min(row["freq_low_mhz"] for row in modes),
            "freq_high_mhz": max(row["freq_high_mhz"] for row in modes),
            "gain_dbi": declared["gain_dbi"],
            "digits": {"gain_dbi": declared["digits"].get("gain_dbi")},
            "no_room": any((row["others_ratio"] or 0) >= 1 for row in modes),
            "over": any(_is_over(row) for row in modes),
        }
        band |= {field: min((row[field] for row in modes if row[field] is not None), default=None) for field in _GAINS}
        if band["no_room"]:
            band["max_gain_colocated_dbi"] = band["permitted_gain_dbi"] = None
        bands.append(band)
    return bands


def _every_case(rows: Sequence[Record]) -> list[Record]:
    return [case for row in rows for case in row.get("cases", (row,))]


def _is_over(row: Record) -> bool:
    return (
        None not in (row["gain_dbi"], row["permitted_gain_dbi"]) and row["gain_dbi"] > row["permitted_gain_dbi"] + 1e-9
    )


def spans(rows: Sequence[Record]) -> list[dict[str, float]]:
    """The frequencies in use, in order. Ranges that overlap are joined, and so are a long list's close neighbours."""
    ranges = sorted({(row["freq_low_mhz"], row["freq_high_mhz"]) for row in _every_case(rows)})
    reach = 1.05 if len(ranges) > _MOST_LISTED else 1
    joined: list[dict[str, float]] = []
    for low, high in ranges:
        if not joined or low > joined[-1]["freq_high_mhz"] * reach:
            joined.append({"freq_low_mhz": low, "freq_high_mhz": high})
        joined[-1]["freq_high_mhz"] = max(high, joined[-1]["freq_high_mhz"])
    return joined
