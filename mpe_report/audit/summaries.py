"""A summary table, which repeats results without their inputs."""

from collections.abc import Sequence

from mpe_report.audit.findings import Ledger
from mpe_report.audit.ranges import Range, fits
from mpe_report.audit.tables import Checked
from mpe_report.audit.totals import scale_of
from mpe_report.sheets.tables.table import Row


def hold_summaries(tables: Sequence[Checked]) -> None:
    """A result that another table computes counts as compared."""
    computed = _computed(tables)
    for ledger in (checked.ledger for checked in tables if not checked.table.has_source):
        for row in ledger.fields.table.rows:
            _hold_row(ledger, row, computed)
            _blame_the_term(ledger, row, computed["ratio"])


def _computed(tables: Sequence[Checked]) -> dict[str, list[Range]]:
    """The results of the tables that have inputs, by field."""
    shares = [share for checked in tables if checked.table.has_source for share in checked.shares]
    return {
        "density": [share.density for share in shares if share.density],
        "ratio": [share.ratio for share in shares if share.ratio],
        "limit": [share.limit for share in shares if share.limit and share.sender.frequency],
    }


def _hold_row(ledger: Ledger, row: Row, computed: dict[str, list[Range]]) -> None:
    for name, ranges in computed.items():
        for cell in ledger.printed(row, name):
            if any(fits(cell.value, one.times(1 / scale_of(cell))) for one in ranges):
                ledger.compared.add((row.index, cell.column))


def _blame_the_term(ledger: Ledger, row: Row, ratios: Sequence[Range]) -> None:
    """In `0.20 | 0.08 | 0.31`, the total is right if the one term that no table computes should be 0.11."""
    terms = ledger.printed(row, "ratio")
    unknown = [cell for cell in terms if (row.index, cell.column) not in ledger.compared]
    totals = [cell for cell in ledger.printed(row, "total") if (row.index, cell.column) in ledger.flagged]
    if len(unknown) != 1 or len(totals) != 1:
        return
    (figure, column), total = unknown[0], totals[0]
    rest = total.value.value - sum(cell.value.value for cell in terms) + figure.value
    if right := next((one for one in ratios if abs(one.value - rest) <= len(terms) * figure.step), None):
        del ledger.findings[ledger.fields.table.address(row, total.column)]
        ledger.flag(
            row, column, "ratio", figure.value, right.value, figure.value < right.value, "differs from its table"
        )
