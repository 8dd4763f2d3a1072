"""Limit tables as rows to print, from the same data that the limits are applied from."""

from typing import Any

from mpe_report.exposure.bands import Law, LimitTable
from mpe_report.exposure.services import CAPS
from mpe_report.report.numbers import trimmed

_DIVISORS = {-1: "f", -2: "f²", -0.5: "√f"}
_FACTORS = {1: "f", 0.5: "√f"}


def law_text(law: Law, per: str = "") -> str:
    """`180/f²`, `f/1500`, `0.02619 f^0.6834`."""
    times = f"{trimmed(law.times, 8)} {per}".strip()
    if not law.power:
        return "1.0" if law.times == 1 else times
    if law.power in _DIVISORS:
        return f"{times}/{_DIVISORS[law.power]}"
    text = ("" if law.times == 1 else f"{times} ") + _FACTORS.get(law.power, f"f^{law.power:g}")
    return text if law.over == 1 else f"{text}/{law.over:g}"


def _edge(frequency_mhz: float) -> str:
    return f"{frequency_mhz:,.0f}" if frequency_mhz >= 10_000 else trimmed(frequency_mhz, 4, int(frequency_mhz < 10))


def limit_view(table: LimitTable) -> dict[str, Any]:
    rows = [
        {
            "range": f"{_edge(band.low_mhz)}-{_edge(band.high_mhz)}",
            "e_field": band.e_field_v_m and law_text(band.e_field_v_m),
            "h_field": band.h_field_a_m and law_text(band.h_field_a_m),
            "law": f"({law_text(band.law)})*" if band.plane_wave else law_text(band.law, table.per),
            "minutes": table.averaging_minutes,
        }
        for band in table.bands
    ]
    return {"title": table.title, "rows": rows, "minutes": table.averaging_minutes}


def cap_text(clause: str) -> str:
    """`7 W ERP`."""
    cap = next(cap for cap in CAPS if cap.clause == clause)
    return "no cap on antenna gain" if cap.watts is None else f"{cap.watts:.3g} W {'ERP' if cap.erp else 'EIRP'}"
