"""Walking down a grid and telling headers, data, captions, settings, totals and notes apart."""

from dataclasses import dataclass, field

from mpe_report import caps
from mpe_report.errors import quoted
from mpe_report.settings import LABELS
from mpe_report.sheets.grid import Broken, Grid, a1
from mpe_report.sheets.spelling.cells import is_nothing, is_unit
from mpe_report.sheets.spelling.headings import QUANTITIES, RESULTS, SOURCES, mentions, understand
from mpe_report.sheets.tables.captions import label_rows
from mpe_report.sheets.tables.forms import find_forms
from mpe_report.sheets.tables.headers import header_at
from mpe_report.sheets.tables.lines import Line, read_lines, states_a_figure
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure, own_cells

_LINES_BEFORE_A_WORD_TABLE = 12


@dataclass
class Found:
    """What a grid holds."""

    grid: Grid
    tables: list[Table] = field(default_factory=list)
    settings: list[Line] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    """For each row that holds something but is not read: why, and its first cell."""

    @property
    def has_source(self) -> bool:
        return any(table.has_source and table.rows for table in self.tables)


def find_tables(grid: Grid, overrides: Overrides) -> Found:
    """The grid's tables with one row per mode, or failing those its forms with one column per mode."""
    found = _Walk(grid, overrides).run()
    if not found.has_source and (forms := find_forms(grid, overrides)):
        return Found(grid, forms, found.settings, [note for form in forms for note in form.skipped])
    return found


class _Walk:
    def __init__(self, grid: Grid, overrides: Overrides) -> None:
        self.grid, self.overrides, self.found = grid, overrides, Found(grid)
        self.table: Table | None = None
        self.last_row = -1  # of the current table's header or data
        self.texts: list[str] = []
        self.context: list[str] = []
        self.sections: list[tuple[list[str], list[Row]]] = []
        self.lines: dict[str, list[Column]] = {}
        self.new_lines: dict[str, list[Column]] = {}
        self.inputs: list[Column] = []
        self.essential: list[Column] = []
        self.labels: list[Column] = []

    def run(self) -> Found:
        searched = 0
        for index in self.grid.rows:
            if 0 <= index <= self.last_row:
                continue
            if self.table is None and index >= 0 and (searched := searched + 1) > caps.ROWS_BEFORE_TABLE:
                break
            if header := header_at(self.grid, index, self.overrides):
                self._start_table(*header)
            elif not (self.table and self._take_row(self.table, index)):
                self._take_other(index)
        label_rows(self.sections)
        if self.new_lines:  # Lines below the last table serve where no line above did.
            for _, rows in self.sections:
                for row in rows:
                    row.lines = self.new_lines | row.lines
        return self.found

    def _start_table(self, columns: list[Column], bottom: int) -> None:
        self.table, self.last_row = Table(self.grid, columns, context=self.context), bottom
        self.context = []
        self.found.tables.append(self.table)
        self.inputs = self.table.having(*QUANTITIES) or self.table.having(*RESULTS)
        self.labels = self.table.having(*LABELS)
        sources = self.table.having(*SOURCES)
        in_db = [column for column in sources if not column.heading.unit or column.heading.unit.offset is not None]
        typed = [column for column in in_db if column.heading.field == "power"] or in_db
        self.essential = [*self.table.having("frequency"), *(typed or sources)] if sources else self.inputs

    def _take_row(self, table: Table, index: int) -> bool:
        """Take a row as data, a total or an empty template row. False if it is none of these."""
        cells = own_cells(self.grid, index)
        if self.grid.merged and all((index, column) in self.grid.merged for column, _ in cells):
            self.last_row = index
            return True
        row = Row(index, self.grid.rows[index], {}, self.lines)
        own, first, adjoins = dict(cells), cells[0][1], index == self.last_row + 1
        figures = [column for column in self.inputs if is_figure(own.get(column.index, ""))]
        complete = len(figures) >= min(3, len(self.inputs)) and not first.endswith(":")
        has_frequency = any(column.heading.field == "frequency" for column in figures)
        complete = complete or (
            has_frequency and len(cells) > 2 and not first.endswith(":") and not is_unit(cells[2][1])
        )
        if not complete and not is_figure(first):
            if not has_frequency and self._take_summary(table, row, first):
                return True
            if mentions("note", first) or self._known_lines(index, marked=adjoins):
                return False
        if not figures and (len(cells) == 1 or not adjoins) and not self._awaits_figures(own):
            return False
        may_be_total = complete and first.lower().startswith(("total", "sum")) and self._lacks_frequency(table, row)
        if self._is_template(row):
            if any(not isinstance(row.text(column), Broken) for column in figures):
                self._skip(index, "the row has no label, frequency or power, and was taken as an empty template row.")
        elif not (may_be_total and self._take_summary(table, row, first)):
            self._add(table, row)
        self.last_row = index
        return True

    def _awaits_figures(self, own: dict[int, str]) -> bool:
        """Whether a row has words such as TBD wherever the table needs figures."""
        return len(own) > 1 and all(0 < len(own.get(column.index, "")) < 12 for column in self.essential)

    @staticmethod
    def _lacks_frequency(table: Table, row: Row) -> bool:
        columns = table.having("frequency")
        return bool(columns) and not any(is_figure(row.text(column)) for column in columns)

    def _is_template(self, row: Row) -> bool:
        def holds(column: Column) -> bool:
            cell = row.text(column)
            return (
                not is_nothing(cell) and (row.index, column.index) not in self.grid.merged and not cell.startswith("#")
            )

        held = []
        for column in filter(holds, (*self.essential, *self.labels)):
            if row.text(column).strip("0."):
                return False
            held.append(column.heading.field)
        # Formulas that point at empty cells give zeros, the frequency among them; a lone 0 dBm is a real power.
        return not held or "frequency" in held

    def _take_summary(self, table: Table, row: Row, first: str) -> bool:
        heading = understand(first)
        if heading.field in ("limit", "verdict"):
            table.footers.append(row)
            return True
        if not mentions("total", first):
            return False
        table.totals.append(row)
        if any(is_figure(row.text(column)) for column in table.having(*SOURCES)):
            self._skip(row.index, "this is a total row and was not read. If it is a mode, give it a frequency.")
        return True

    def _add(self, table: Table, row: Row) -> None:
        if self.new_lines:
            self.lines = row.lines = self.lines | self.new_lines
            self.new_lines = {}
        if self.texts or not self.sections:
            self.sections.append((self.texts, []))
            self.texts = []
        self.sections[-1][1].append(row)
        table.rows.append(row)

    def _known_lines(self, index: int, *, marked: bool) -> list[Line]:
        lines = read_lines(self.grid, index, marked=marked)
        return [line for line in lines if line.setting or line.as_column()]

    def _take_other(self, index: int) -> None:
        cells = own_cells(self.grid, index)
        text = " ".join(cell for _, cell in cells)
        self.context.append(text)
        lines = self._known_lines(index, marked=False)
        if self.table and mentions("note", cells[0][1]):
            return
        for line in lines:
            self._take_line(line)
        if lines:
            return
        if len(cells) == 1:
            self.texts.append(text)
        if self.table is None:
            if sum(is_figure(cell) for _, cell in cells) >= 2:
                self._skip(index, "these figures stand above the table's headings and were not read.")
        elif len(cells) > 1 or is_figure(text):
            if not all(is_nothing(cell) for _, cell in cells):
                self._skip(index, "the row has no figure in an input column, and was taken as a note.")
        elif index == self.last_row + 1 and len(text) < 40 and (index, cells[0][0] + 1) not in self.grid.merged:
            self._skip(index, f"{quoted(text)} has no figures beside it, and was taken as a caption or a note.")

    def _take_line(self, line: Line) -> None:
        column = line.as_column()
        if column is None:
            self.found.settings.append(line)
        elif line.position[0] < 0:  # Prose in a Word report counts only if it is near and states a bare figure.
            if line.position[0] > -_LINES_BEFORE_A_WORD_TABLE and is_figure(line.value):
                self.new_lines.setdefault(column.heading.field or "", []).append(column)
        elif states_a_figure(column):
            self.new_lines.setdefault(column.heading.field or "", []).append(column)
        else:
            self._skip(line.position[0], f"{quoted(line.label)} is not followed by a figure, so the line was not used.")

    def _skip(self, index: int, reason: str) -> None:
        if index >= 0:
            self.found.skipped.append((reason, a1((index, own_cells(self.grid, index)[0][0]))))
