"""All the passages of a file, given the tables that are read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mpe_report.questions import Fate
from mpe_report.sheets.account import Account
from mpe_report.sheets.grid import Grid, Position
from mpe_report.sheets.notes.in_tables import attach, table_passages
from mpe_report.sheets.notes.passages import Passage, loose_passages, remark_passages
from mpe_report.sheets.starter import HELP_TEXTS
from mpe_report.sheets.tables.table import Table


class Notes:
    def __init__(self, grids: Sequence[Grid], account: Account) -> None:
        self._grids, self._account = grids, account
        self._in_tables: dict[Table, list[Passage]] = {}
        self.loose_rows: dict[Grid, list[int]] = {}
        """The rows outside the tables, as of the latest call."""

    def passages(self, tables: list[Table], *, also_taken: Sequence[Table]) -> list[Passage]:
        """What is written in and around `tables`. The tables in `also_taken` are passed over."""
        found: list[Passage] = []
        for table in tables:
            if table not in self._in_tables:
                self._in_tables[table] = list(table_passages(table))
            found += self._in_tables[table]
        for grid in self._grids:
            found += self._around(grid, [table for table in (*tables, *also_taken) if table.grid is grid])
            for comment in remark_passages(grid):
                is_our_help = comment.text in HELP_TEXTS
                attach(comment, tables)
                found.append(replace(comment, text="") if is_our_help else comment)
            if grid.sheet:
                found.append(Passage(grid.sheet, grid, [], is_label=True))
        return found

    def _around(self, grid: Grid, tables: Sequence[Table]) -> Iterator[Passage]:
        headers = {row for table in tables for row in table.header_rows}
        taken = headers.union(*(table.taken_rows for table in tables))
        self.loose_rows[grid] = [row for row in grid.rows if row not in taken]
        return loose_passages(grid, self.loose_rows[grid], headers, self._is_settled)

    def _is_settled(self, grid: Grid, position: Position, text: str) -> bool:
        """A setting, a cell of a form that is read, or the starter workbook's own help."""
        if grid.rows[position[0]][:2] == ["Setting", "Value"] and position[1] < 2:
            self._account.claim(grid, [position], Fate.LABEL)
            return True
        if text in HELP_TEXTS:
            self._account.claim(grid, [position], Fate.HARMLESS)
            return True
        return self._account.fate_of(grid, position) is not None and position not in self._account.worded.get(
            grid.title, ()
        )
