"""Printed verdicts."""

from mpe_report.audit.findings import Ledger
from mpe_report.audit.ranges import Range
from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS, PASSING
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.tables.table import Column, Row


def verdicts_for(ratio: Range, *, portable: bool) -> list[str]:
    """The verdicts that a ratio allows under a power density limit, the exact value's first."""
    return [EVALUATION_REQUIRED] if portable else [COMPLIES if value <= 1 + 1e-9 else EXCEEDS for value in ratio]


def says_it_passes(text: str, heading: str = "") -> bool | None:
    """None if the text is no verdict. Under "SAR required?", a "No" is a pass."""
    is_inverted = text.lower() in ("yes", "no") and "requir" in heading.lower()
    if mentions("failed", text):
        return is_inverted
    return not is_inverted if mentions("passed", text) else None


def check_verdict(ledger: Ledger, row: Row, column: Column, right: list[str], cause: str | None = None) -> None:
    """`right` holds the verdict by the inputs as typed, then any other that their rounding allows."""
    text = row.text(column)
    passes = says_it_passes(text, column.title)
    if passes is None:
        return
    ledger.compared.add((row.index, column))
    if all((verdict in PASSING) != passes for verdict in right):
        ledger.flag(row, column, "verdict", str(text), right[0], passes, cause)
