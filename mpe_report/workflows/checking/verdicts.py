"""Printed verdicts."""

from mpe_report.records import PASSING
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.workflows.checking.findings import Ledger


def check_verdict(ledger: Ledger, row: Row, column: Column, right: list[str], cause: str | None = None) -> None:
    """`right` holds the verdict by the inputs as typed, then any other that their rounding allows."""
    text = row.text(column)
    passes = False if mentions("failed", text) else True if mentions("passed", text) else None
    if passes is None:
        return
    ledger.compared.add((row.index, column))
    if all((verdict in PASSING) != passes for verdict in right):
        ledger.flag(row, column, "verdict", str(text), right[0], passes, cause)
