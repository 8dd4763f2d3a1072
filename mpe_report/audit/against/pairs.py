"""A printed row beside the sheet's row that it must show."""

from mpe_report.audit.against.differences import Differences
from mpe_report.audit.against.rows import Mode, PrintedRow
from mpe_report.audit.prose import Stated
from mpe_report.exposure.decibels import to_db
from mpe_report.sheets.tables.table import Column


class Pair:
    """`old` holds the inputs that the report prints, and `new` the sheet's inputs and results."""

    def __init__(self, line: PrintedRow, mode: Mode, found: Differences) -> None:
        self.line, self.mode, self.found = line, mode, found
        self.table, self.row, self.ledger = line.checked.table, line.row, line.checked.ledger
        self.old, self.new = line.sender, mode.results
        self.old_duty_db = to_db(self.old.duty_percent / 100)
        self.new_duty_db = to_db(self.new["duty_percent"] / 100)

    def columns(self, *names: str) -> list[Column]:
        """The row's own cells, or else the lines above the table that stand in for them."""
        found = []
        for name in names:
            own = [column for column in self.ledger.fields.columns_of(self.row, name) if self.row.text(column)]
            found += own or self.row.lines.get(name, [])
        return found

    def figures(self, column: Column) -> list[tuple[int, Stated]]:
        return self.found.figures_at(self.table, self.row, column)

    def doubt(self, column: Column, text: str) -> None:
        self.found.doubt(self.found.at(self.table, self.row, column), text)

    def rewrite(self, column: Column, at: int, stated: Stated, text: str) -> None:
        self.found.rewrite(at, stated.start, stated.end, text, column.title, column.heading.field or "")
