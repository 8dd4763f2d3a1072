"""What the user's manual and the grant must say, from all of a device's assessments."""

from collections.abc import Sequence
from typing import Any

from mpe_report.records import Evaluation
from mpe_report.report import numbers
from mpe_report.report.bands import band_gains
from mpe_report.report.figures import Record


def statement_view(evaluation: Evaluation, assessments: Sequence[Record]) -> dict[str, Any]:
    """The distance is the one that was evaluated, and not the calculated one, since the gains hold only there."""
    device = evaluation.device
    distance_cm = max(max(row["distance_cm"] for view in assessments for row in view["rows"]), 0.5)
    distance = numbers.trimmed(float(numbers.rounded_up(distance_cm, 1)), 1)
    layouts = [layer.get("layout") for layer in device.layers.values()]
    is_module = "module" in layouts or "module" in device.settings.details.get("product", "").lower()
    dense = [row for view in assessments if view["kind"] == "density" for row in view["rows"]]
    return {
        "distance_cm": distance,
        "distance_fr": distance.replace(".", ","),
        "distance_in": numbers.trimmed(float(numbers.rounded_up(distance_cm / 2.54, 1)), 1),
        "module": is_module or any(row["cap_clause"] for row in dense),
        "bands": band_gains([_named(row) for row in dense]) if dense else [],
    }


def _named(row: Record) -> Record:
    """A row with no band of its own goes by its mode, since the modes of one band can differ in gain."""
    cases = [{**case, "band": case["band"] or case["mode"]} for case in row.get("cases", (row,))]
    return {**row, "cases": cases}
