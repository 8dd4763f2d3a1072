"""The unrounded results as JSON and CSV."""

import csv
import io
import json
from dataclasses import asdict
from typing import Any

from mpe_report.records import PASSING, UNCONFIRMED, Evaluation, records

FORMAT = 1
CSV_START = "rules,exposure,record,mode,"
"""How every CSV of results begins, which tells it from a lab's sheet."""


def json_text(content: dict[str, Any], *, ascii_only: bool = False) -> str:
    return json.dumps({"format": FORMAT, **content}, indent=2, ensure_ascii=ascii_only, allow_nan=False) + "\n"


def results_of(evaluation: Evaluation) -> dict[str, Any]:
    assessments = [
        {"rules": one.rules, "exposure": one.exposure, "rows": records(one.rows), "colocation": records(one.colocation)}
        for one in evaluation.assessments
    ]
    return {
        "passes": evaluation.passes,
        "verdict": evaluation.verdict,
        "questions": [asdict(question) for question in evaluation.questions],
        "warnings": list(evaluation.warnings),
        "assessments": assessments,
    }


def write_csv(evaluation: Evaluation) -> bytes:
    """One line per row and then per group, with a byte-order mark so that Excel reads it as UTF-8."""
    lines: list[dict[str, Any]] = []
    for one in results_of(evaluation)["assessments"]:
        lead = {"rules": one["rules"], "exposure": one["exposure"]}
        lines += [lead | {"record": "row"} | row for row in one["rows"]]
        lines += [
            lead | {"record": "group"} | group | {"rows": " ".join(map(str, group["rows"]))}
            for group in one["colocation"]
        ]
    if evaluation.unconfirmed:
        for line in lines:
            line["verdict"] = UNCONFIRMED if line["verdict"] in PASSING else line["verdict"]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for line in lines for name in line)))
    writer.writeheader()
    writer.writerows({name: _as_text(value) for name, value in line.items()} for line in lines)
    return text.getvalue().encode("utf-8-sig")


def _as_text(value: Any) -> Any:
    """Keep Excel from running a label as a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
