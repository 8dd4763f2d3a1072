"""The way from a sheet's figures to the powers and gains in the results, as rows to print."""

from collections.abc import Mapping, Sequence
from typing import Any

from mpe_report.records import Origin, Typed
from mpe_report.report.figures import Record

_METHODS = {
    "correlated": "Correlated",
    "uncorrelated": "Uncorrelated",
    "cdd": "CDD",
    "streams": "Correlated",
    "mapped": "Correlated, mapped",
}


def derivations(rows: Sequence[Record], origins: Sequence[Origin]) -> dict[str, Any]:
    """Rows for three tables (powers, radiated powers, gains), each with only the rows that need explaining."""
    tolerances = {origin.tolerance_db for origin in origins}
    common_db = tolerances.pop() if len(tolerances) == 1 else None
    powers, radiated, gains = [], [], []
    for row, origin in zip(rows, origins, strict=True):
        units = {typed.unit for typed in origin.powers.values()}
        extra_tolerance = origin.tolerance_db and not common_db
        if origin.source != "power":
            if extra_tolerance or units - {"dBm"}:
                radiated.append({**row, **_radiated(origin)})
        elif extra_tolerance or len(origin.powers) > 1 or units - {"dBm", "mW"}:
            powers.append((row, origin))
        if origin.gain_method or origin.array_gain_db or any(typed.unit == "dBd" for typed in origin.gains.values()):
            gains.append((row, origin))
    power_unit, power_chains = _columns([origin.powers for _, origin in powers])
    gain_unit, gain_chains = _columns([origin.gains for _, origin in gains])
    return {
        "tolerance_db": common_db or None,
        "radiated": radiated,
        "powers": [
            {**row, **_by_chain(origin.powers, power_chains, power_unit), "tolerance_db": round(origin.tolerance_db, 4)}
            for row, origin in powers
        ],
        "power_unit": power_unit,
        "power_chains": [chain for chain in power_chains if chain is not None],
        "gains": [
            {**row, **_by_chain(origin.gains, gain_chains, gain_unit), **_method(origin)} for row, origin in gains
        ],
        "gain_unit": gain_unit,
        "gain_chains": [chain for chain in gain_chains if chain is not None],
        "gain_methods": list(dict.fromkeys(origin.gain_method for _, origin in gains if origin.gain_method)),
    }


def _columns(stated: Sequence[Mapping[int | None, Typed]]) -> tuple[str, list[int | None]]:
    """The unit for the heading, and the antenna numbers."""
    unit = next((typed.unit for parts in stated for typed in parts.values()), "")
    return unit, [None, *sorted({chain for parts in stated for chain in parts if chain is not None})]


def _by_chain(parts: Mapping[int | None, Typed], chains: Sequence[int | None], unit: str) -> dict[str, str | None]:
    return {"declared" if chain is None else f"ant_{chain}": _spelled(parts.get(chain), unit) for chain in chains}


def _spelled(typed: Typed | None, heading_unit: str) -> str | None:
    if typed is None:
        return None
    return typed.digits if typed.unit == heading_unit else f"{typed.digits} {typed.unit}"


def _radiated(origin: Origin) -> dict[str, Any]:
    typed = next(iter(origin.powers.values()))
    text = _spelled(
        Typed(typed.digits, typed.unit.removesuffix(" ERP")), "dBµV/m" if origin.field_distance_m else "dBm"
    )
    declared = {
        f"declared_{name}": text if name == origin.source else None for name in ("eirp", "erp", "field_strength")
    }
    return declared | {"field_distance_m": origin.field_distance_m, "tolerance_db": origin.tolerance_db}


def _method(origin: Origin) -> dict[str, Any]:
    return {
        "mimo": _METHODS.get(origin.gain_method or ""),
        "streams": origin.streams,
        "stream_map": "; ".join("+".join(map(str, feed)) for feed in origin.stream_map) or None,
        "array_gain_db": origin.array_gain_db,
        "unequal_db": origin.unequal_db,
    }
