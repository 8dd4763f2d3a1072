"""The difference between two evaluations, as rows to print."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mpe_report.records import Evaluation
from mpe_report.report.figures import NOTHING, VERDICTS, Printer, Record
from mpe_report.report.variables import layout_variables

_MEASURES = {
    False: ("power_density_mw_cm2", "Power Density (mW/cm²)"),
    True: ("power_density_w_m2", "Power Density (W/m²)"),
    None: ("compared_mw", "Compared Power (mW)"),
}
"""What is compared with the limit: by whether a density is printed in watts, and under None for an exemption."""
_OTHER_INPUTS = {
    "gain_dbi": "gain {} dBi",
    "radiated_dbm": "EIRP {} dBm",
    "loss_db": "loss {} dB",
    "duty_percent": "duty {} %",
    "distance_cm": "distance {} cm",
    "antenna_type": "antenna type {}",
    "limit_mw_cm2": "limit {} mW/cm²",
    "threshold_mw": "threshold {} mW",
    "clause": "clause {}",
    "reflection": "reflection factor {}",
}


@dataclass(frozen=True)
class Change:
    """A row or a group that changed, came or went, with its positions in the two assessments."""

    rules: str
    old: dict[str, Any] | None
    new: dict[str, Any] | None
    old_at: int | None
    new_at: int | None

    @property
    def kind(self) -> str:
        if self.old is None:
            return "added"
        return "removed" if self.new is None else "changed"


def change_variables(
    old: Evaluation, new: Evaluation, rows: Sequence[Change], groups: Sequence[Change]
) -> dict[str, Any]:
    variables = [layout_variables(side, every_case=True) for side in (old, new)]
    before, after = ({view["name"]: view for view in side["assessments"]} for side in variables)
    sections = []
    for name, view in (before | after).items():
        views = before.get(name), after.get(name)
        measure, heading = _MEASURES[view["watts"] if view["kind"] == "density" else None]
        sections.append(
            {
                "title": view["title"],
                "citation": view["citation"],
                "measure": heading,
                "rows": [_row(one, *_pick(one, views, "rows"), measure) for one in rows if one.rules == name],
                "groups": [_group(one, *_pick(one, views, "groups")) for one in groups if one.rules == name],
                "old_worst": _worst(views[0]),
                "new_worst": _worst(views[1]),
                "worst_moved": all(views) and len({side["worst"]["name"] for side in views if side}) > 1,
                "old_verdict": VERDICTS[views[0]["verdict"]] if views[0] else NOTHING,
                "new_verdict": VERDICTS[views[1]["verdict"]] if views[1] else NOTHING,
            }
        )
    return {"details": variables[1]["details"], "sections": sections}


def _pick(change: Change, views: Sequence[Record | None], kind: str) -> tuple[Record | None, Record | None]:
    old, new = views
    return (
        old[kind][change.old_at] if old and change.old else None,
        new[kind][change.new_at] if new and change.new else None,
    )


def _both(name: str, field: str, old: Record | None, new: Record | None) -> dict[str, str]:
    show = Printer(field)
    return {f"old_{name}": show(old) if old else NOTHING, f"new_{name}": show(new) if new else NOTHING}


def _row(change: Change, old: Record | None, new: Record | None, measure: str) -> dict[str, Any]:
    row = new or old or {}
    others = [
        wording.format(f"{Printer(field)(old)} to {Printer(field)(new)}")
        for field, wording in _OTHER_INPUTS.items()
        if old and new and field in row and old[field] != new[field] and Printer(field)(old) != Printer(field)(new)
    ]
    return {
        "change": change.kind.capitalize(),
        **{name: row[name] for name in ("name", "label", "freq_low_mhz", "freq_high_mhz")},
        **_both("power", "power_dbm", old, new),
        **_both("measure", measure, old, new),
        **_both("ratio", "ratio", old, new),
        **_both("verdict", "verdict", old, new),
        "others": "; ".join(others) or None,
    }


def _group(change: Change, old: Record | None, new: Record | None) -> dict[str, Any]:
    name = (new or old or {})["name"]
    return {
        "change": change.kind.capitalize(),
        "name": name,
        **_both("total", "total", old, new),
        **_both("verdict", "verdict", old, new),
    }


def _worst(view: Record | None) -> str:
    return f"{view['worst']['name']}, ratio {Printer('ratio')(view['worst'])}" if view else NOTHING
