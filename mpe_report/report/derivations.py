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
        if _needs_a_line(origin, common_db):
            if origin.source == "power":
                powers.append((row, origin))
            else:
                radiated.append({**row, **_radiated(origin)})
        if _has_a_derived_gain(origin):
            gains.append((row, origin))
    return {"tolerance_db": common_db or None, "radiated": radiated, **_power_table(powers), **_gain_table(gains)}


def _power_table(lines: Sequence[tuple[Record, Origin]]) -> dict[str, Any]:
    unit, chains = _columns([origin.powers for _, origin in lines])
    rows = [
        {**row, **_by_chain(origin.powers, chains, unit), "tolerance_db": round(origin.tolerance_db, 4)}
        for row, origin in lines
    ]
    return {"powers": rows, "power_unit": unit, "power_chains": chains}


def _gain_table(lines: Sequence[tuple[Record, Origin]]) -> dict[str, Any]:
    unit, chains = _columns([origin.gains for _, origin in lines])
    rows = [{**row, **_by_chain(origin.gains, chains, unit), **_method(origin)} for row, origin in lines]
    methods = dict.fromkeys(origin.gain_method for _, origin in lines if origin.gain_method)
    return {"gains": rows, "gain_unit": unit, "gain_chains": chains, "gain_methods": list(methods)}


def _columns(stated: Sequence[Mapping[int | None, Typed]]) -> tuple[str, list[int]]:
    """The unit for the heading, and the antenna numbers."""
    unit = next((typed.unit for parts in stated for typed in parts.values()), "")
    return unit, sorted({chain for parts in stated for chain in parts if chain is not None})


def _by_chain(parts: Mapping[int | None, Typed], chains: Sequence[int], unit: str) -> dict[str, str | None]:
    per_antenna = {f"ant_{chain}": _spelled(parts.get(chain), unit) for chain in chains}
    return {"declared": _spelled(parts.get(None), unit), **per_antenna}


def _spelled(typed: Typed | None, heading_unit: str) -> str | None:
    if typed is None:
        return None
    return typed.digits if typed.unit == heading_unit else f"{typed.digits} {typed.unit}"


def _needs_a_line(origin: Origin, common_tolerance_db: float | None) -> bool:
    """Whether the power in the results differs from what was typed, by more than a tolerance that all rows share."""
    if origin.tolerance_db and not common_tolerance_db:
        return True
    units = {typed.unit for typed in origin.powers.values()}
    if origin.source != "power":
        return bool(units - {"dBm"})
    return len(origin.powers) > 1 or bool(units - {"dBm", "mW"})


def _has_a_derived_gain(origin: Origin) -> bool:
    if origin.gain_method or origin.array_gain_db:
        return True
    return "dBd" in [typed.unit for typed in origin.gains.values()]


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
