"""Where an assessment stands within its rule, in the words that every layout prints."""

from collections.abc import Sequence
from typing import Any

from mpe_report.exposure.ruleset import RuleSet
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.records import EVALUATION_REQUIRED, Origin
from mpe_report.report.figures import Record

_MOBILE_CLAUSE, _PORTABLE_CLAUSE = "§2.1091", "§2.1093"


def scope_view(
    rules: RuleSet, exposure: str, rows: Sequence[Record], groups: Sequence[Record], origins: Sequence[Origin]
) -> dict[str, Any]:
    is_mobile = any(row["distance_cm"] >= MOBILE_CM for row in rows)
    is_portable = any(row["distance_cm"] < MOBILE_CM for row in rows)
    stopped: dict[str, list[Record]] = {}
    for item in (*rows, *groups):
        if item["reason"]:
            stopped.setdefault(item["reason"], []).append(item)
    clauses = [_MOBILE_CLAUSE] * is_mobile + [_PORTABLE_CLAUSE] * is_portable
    return {
        "bounds": {name: f"{value:g}" for name, value in rules.bounds.items()},
        "mobile": is_mobile,
        "portable": is_portable,
        "clause": " and ".join(clauses),
        "category": _category(rules, rows, is_portable) if rules.kind == "density" else None,
        "reasons": [{"text": reason, "names": [item["name"] for item in items]} for reason, items in stopped.items()],
        "scope_notes": _notes(rules, exposure, rows, origins),
    }


def _category(rules: RuleSet, rows: Sequence[Record], is_portable: bool) -> str:
    near, top = f"nearer than {MOBILE_CM:g} cm", f"{rules.bounds['sar_top_ghz']:g} GHz"
    if any(row["verdict"] == EVALUATION_REQUIRED for row in rows):
        return f"Some or all modes are used {near} at or below {top}. There the device is portable, and SAR applies."
    if is_portable:
        return f"The modes that are used {near} are above {top}, where power density applies to a portable device too."
    return f"The device is evaluated as mobile or fixed: its antennas are at least {MOBILE_CM:g} cm from any person."


def _notes(rules: RuleSet, exposure: str, rows: Sequence[Record], origins: Sequence[Origin]) -> list[str]:
    notes = list(rules.notes)
    if rules.unii_is_general and exposure != "general" and any(origin.is_unii for origin in origins):
        notes.append("U-NII transmitters are held to the general population limits in any case (47 CFR §15.407(f)).")
    if least_cm := rules.least_distance_cm:
        least = f"{least_cm * 10:g} mm"
        if not all(origin.has_distance for origin in origins):
            notes.append(f"Where no distance is given, {least} is taken.")
        if any(row["distance_cm"] < least_cm for row in rows):
            notes.append(f"A distance of less than {least} is taken as {least}.")
    return notes
