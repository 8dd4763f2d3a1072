"""Walking down a grid and telling headers, data, captions, settings, totals and notes apart."""

from dataclasses import dataclass, field

from mpe_report import capacity
from mpe_report.errors import quoted
from mpe_report.sheets.grid import Broken, Grid, Position
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import SOURCES, mentions, understand
from mpe_report.sheets.tables.captions import label_rows
from mpe_report.sheets.tables.forms import find_forms
from mpe_report.sheets.tables.headers import header_at
from mpe_report.sheets.tables.lines import LabelLine, is_prose, known_lines, states_a_figure
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.rowkinds import Classifier, RowKind
from mpe_report.sheets.tables.table import Column, FilledCell, Row, Table, is_figure, own_cells

_LINES_BEFORE_A_WORD_TABLE = 12
_LONGEST_MODE_NAME = 39


@dataclass
class Found:
    """What a grid holds."""

    grid: Grid
    tables: list[Table] = field(default_factory=list)
    settings: list[LabelLine] = field(default_factory=list)
    skipped: list[tuple[str, Position]] = field(default_factory=list)
    """For each row that looks like part of a table but is not read: why, and its first cell."""

    @property
    def has_source(self) -> bool:
        return any(table.has_source and table.rows for table in self.tables)


def find_tables(grid: Grid, overrides: Overrides) -> Found:
    """The grid's tables with one row per mode, or failing those its forms with one column per mode."""
    found = _Walk(grid, overrides).run()
    is_a_form = bool(found.tables) and _has_quantities_down_the_side(found.tables[0])
    if is_a_form and (forms := find_forms(grid, overrides)):
        return Found(grid, forms, found.settings, [note for form in forms for note in form.skipped])
    if not found.has_source and (forms := find_forms(grid, overrides)):
        last_of_forms = max(column.head[0] for form in forms for column in form.columns)
        below = [table for table in found.tables if table.columns[0].head[0] > last_of_forms]
        return Found(grid, [*forms, *below], found.settings, [note for form in forms for note in form.skipped])
    return found


def _has_quantities_down_the_side(table: Table) -> bool:
    """`Mode | High power | Low power` over `Frequency (MHz) | 2480 | 2480` names modes, and no columns of powers."""
    if not table.has_source or any(column.heading.unit or column.forced for column in table.having(*SOURCES)):
        return False
    labels = (understand(next(filter(None, row.cells))) for row in table.rows[:20])
    fields = {heading.field for heading in labels if heading.unit}
    return "power" in fields and len(fields) > 1


def _starts_a_list(cells: list[FilledCell], text: str) -> bool:
    """`Rev | Date | Change`, or `Simultaneous transmission`."""
    is_wordy = not any(is_figure(cell) for _, cell in cells)
    return (len(cells) > 1 and is_wordy) or mentions("combinations", text)


class _Walk:
    def __init__(self, grid: Grid, overrides: Overrides) -> None:
        self.grid, self.overrides, self.found = grid, overrides, Found(grid)
        self.classifier: Classifier | None = None
        self.last_row = -1  # of the current table's header or data
        self.next_of_list: int | None = None  # the row that would go on with a list of other figures
        self.interrupted = False  # by the headings of some other list
        self.captions: list[str] = []
        self.context: list[str] = []
        self.sections: list[tuple[list[str], list[Row]]] = []
        self.lines: dict[str, list[Column]] = {}
        self.new_lines: dict[str, list[Column]] = {}

    def run(self) -> Found:
        searched = 0
        for index in self.grid.rows:
            if 0 <= index <= self.last_row:
                continue
            searched += self.classifier is None and index >= 0
            if searched > capacity.ROWS_BEFORE_TABLE:
                break
            if self.classifier and self.classifier.goes_on_in_numbers(index, adjoins=index == self.last_row + 1):
                self._take_row(self.classifier, index, is_in_numbers=True)
            elif header := header_at(self.grid, index, self.overrides):
                self._start_table(index, *header)
            elif index == self.next_of_list:
                self.next_of_list = index + 1
                self._take_other(index)
            elif self.classifier:
                self._take_row(self.classifier, index, is_in_numbers=False)
            else:
                self._take_other(index)
        self._finish()
        return self.found

    def _finish(self) -> None:
        rows_with_power = {id(row) for table in self.found.tables if table.has_source for row in table.rows}
        sections = [(captions, rows) for captions, rows in self.sections if id(rows[0]) in rows_with_power]
        label_rows(sections or self.sections)
        if self.new_lines:  # Lines below the last table serve where no line above did.
            for _, rows in self.sections:
                for row in rows:
                    row.lines = self.new_lines | row.lines

    def _start_table(self, top: int, columns: list[Column], bottom: int) -> None:
        table = Table(self.grid, columns, context=self.context, header_rows=range(top, bottom + 1))
        self.found.tables.append(table)
        self.classifier, self.last_row, self.context, self.interrupted = Classifier(table), bottom, [], False

    def _take_row(self, classifier: Classifier, index: int, *, is_in_numbers: bool) -> None:
        table = self.found.tables[-1]
        row = Row(index, self.grid.rows[index], {}, self.lines)
        adjoins = index == self.last_row + 1
        if not adjoins and classifier.is_a_line_of_something_else(own_cells(self.grid, index)):
            self.interrupted = True
        if is_in_numbers and classifier.is_plainly_data(row):
            kind = RowKind.DATA
        else:
            kind = classifier.classify(row, adjoins=adjoins, interrupted=self.interrupted)
        match kind:
            case RowKind.DATA:
                self._add(table, row)
                self.last_row, self.interrupted = index, False
            case RowKind.TOTAL:
                table.totals.append(row)
                if any(is_figure(row.text(column)) for column in table.having(*SOURCES)):
                    self._skip(index, "this is a total row and was not read. If it is a mode, give it a frequency.")
            case RowKind.FOOTER:
                table.footers.append(row)
            case RowKind.TEMPLATE:
                figures = classifier.figures(own_cells(self.grid, index))
                if any(not isinstance(row.text(column), Broken) for column in figures):
                    self._skip(
                        index, "the row has no label, frequency or power, and was taken as an empty template row."
                    )
                table.templates.append(row)
                self.last_row = index
            case RowKind.REST_OF_A_MERGE:
                self.last_row = index
            case RowKind.OTHER:
                self._take_other(index)

    def _add(self, table: Table, row: Row) -> None:
        if self.new_lines:
            self.lines = row.lines = self.lines | self.new_lines
            self.new_lines = {}
        if self.captions or not self.sections:
            self.sections.append((self.captions, []))
            self.captions = []
        self.sections[-1][1].append(row)
        table.rows.append(row)

    def _take_other(self, index: int) -> None:
        cells = own_cells(self.grid, index)
        text = " ".join(cell for _, cell in cells)
        self.context.append(text)
        if self.classifier and mentions("note", cells[0].text):
            return
        if lines := known_lines(self.grid, index, marked=False):
            for line in lines:
                self._take_line(line)
            return
        if len(cells) == 1:
            self.captions.append(text)
        if self.classifier and index > self.last_row + 1 and _starts_a_list(cells, text):
            self.interrupted = True
            if self.classifier.heads_other_figures(cells):
                self.next_of_list = index + 1
        if not self.interrupted and (reason := self._reason_to_mention(index, cells, text)):
            self._skip(index, reason)

    def _reason_to_mention(self, index: int, cells: list[FilledCell], text: str) -> str | None:
        """Why a row that is not read might have been meant as a mode."""
        figures = sum(is_figure(cell) for _, cell in cells)
        if self.classifier is None:
            return "these figures stand above the table's headings and were not read." if figures >= 2 else None
        if len(cells) > 1 or figures:
            is_empty = all(is_nothing(cell) for _, cell in cells)
            return None if is_empty else "the row has no figure in an input column, and was taken as a note."
        is_merged_across = (index, cells[0].column + 1) in self.grid.merged
        if index == self.last_row + 1 and len(text) <= _LONGEST_MODE_NAME and not is_merged_across:
            return f"{quoted(text)} has no figures beside it, and was taken as a caption or a note."
        return None

    def _take_line(self, line: LabelLine) -> None:
        column = line.as_column()
        row = line.position[0]
        if column is None:
            self.found.settings.append(line)
        elif row < 0:  # Prose in a Word report counts only if it is near and states a bare figure.
            if row > -_LINES_BEFORE_A_WORD_TABLE and is_figure(line.value):
                self.new_lines.setdefault(column.heading.field or "", []).append(column)
        elif not states_a_figure(column):
            self._skip(row, f"{quoted(line.label)} is not followed by a figure, so the line was not used.")
        elif not is_prose(column):
            self.new_lines.setdefault(column.heading.field or "", []).append(column)

    def _skip(self, index: int, reason: str) -> None:
        if index >= 0:
            self.found.skipped.append((reason, (index, own_cells(self.grid, index)[0].column)))
