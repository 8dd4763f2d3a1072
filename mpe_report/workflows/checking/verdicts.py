"""Printed verdicts."""

from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS, PASSING
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.workflows.checking.findings import Ledger
from mpe_report.workflows.checking.ranges import Range


def verdicts_for(ratio: Range, *, portable: bool) -> list[str]:
    """The verdicts that a ratio allows under a power density limit, the exact value's first."""
    return [EVALUATION_REQUIRED] if portable else [COMPLIES if value <= 1 + 1e-9 else EXCEEDS for value in ratio]


def check_verdict(ledger: Ledger, row: Row, column: Column, right: list[str], cause: str | None = None) -> None:
    """`right` holds the verdict by the inputs as typed, then any other that their rounding allows."""
    text = row.text(column)
    passes = False if mentions("failed", text) else True if mentions("passed", text) else None
    if passes is None:
        return
    ledger.compared.add((row.index, column))
    if all((verdict in PASSING) != passes for verdict in right):
        ledger.flag(row, column, "verdict", str(text), right[0], passes, cause)
