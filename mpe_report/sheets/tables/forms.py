"""Sheets whose labels run down a column: a label/value/unit form, or one column per mode."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from mpe_report.errors import quoted
from mpe_report.sheets.grid import Grid, Position
from mpe_report.sheets.spelling.cells import is_nothing, is_unit
from mpe_report.sheets.spelling.headings import (
    QUANTITIES,
    RESULTS,
    Heading,
    has_unit,
    mentions,
    setting_named,
    understand,
)
from mpe_report.sheets.tables.datasheets import with_worst_values
from mpe_report.sheets.tables.lines import read_lines
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure, own_cells

_MOST_ROWS = 2000
_PENDING = re.compile(r"t\.?b\.?[acd]\.?|pending|\?+|#[\w/]+[!?]?", re.IGNORECASE)
"""What stands where a figure is still to come, or where its formula failed."""


class _Value(NamedTuple):
    column: int
    text: str
    unit: str
    """The unit in a cell beside it."""


@dataclass
class _Entry:
    row: int
    label_column: int
    label: str
    values: list[_Value]

    @property
    def figures(self) -> list[_Value]:
        return [value for value in self.values if is_figure(value.text)]

    @property
    def unit(self) -> str:
        return self.values[0].unit if self.values else ""

    def column(self, overrides: Overrides, index: int, unit: str) -> Column:
        """`MPE (S) = PG / 4πR²` is named by the words before its formula."""
        name, _, formula = self.label.partition("=")
        label = (
            name.strip()
            if re.search(r"[π*×]|pi\b", formula) and not has_unit(formula.rpartition("=")[2][-9:])
            else self.label
        )
        return overrides.column([part for part in (label, unit) if part], index, (self.row, self.label_column))


def find_forms(grid: Grid, overrides: Overrides) -> list[Table]:
    """The forms in a grid that state a power."""
    if len(grid.rows) > _MOST_ROWS:
        return []
    grid = _with_lines_split(with_worst_values(grid))
    label_columns = _label_columns(grid, overrides)
    if not label_columns:
        return []
    forms = _forms_of(_entries(grid, label_columns))
    tables = [_table(grid, entries, overrides, captioned=len(forms) > 1) for entries in forms]
    return tables if any(table.has_source for table in tables) else []


def _label_columns(grid: Grid, overrides: Overrides) -> list[int]:
    """The first column that often names a quantity. `Frequency | 2412 | Distance | 20` has two."""
    votes = Counter(
        column
        for row in grid.rows
        for column, cell in own_cells(grid, row)[:3]
        if row >= 0 and _labels_a_figure(grid, (row, column), overrides)
    )
    if not votes:
        return []
    first = min(column for column, count in votes.items() if 2 * count > max(votes.values()))
    return [first, first + 2] if votes[first + 2] >= 2 else [first]


def _labels_a_figure(grid: Grid, position: Position, overrides: Overrides) -> bool:
    row, column = position
    cell, to_its_right = grid.rows[row][column], grid.rows[row][column + 1 :]
    if is_figure(cell) or is_unit(cell) or not any(map(is_figure, to_its_right)):
        return False
    return overrides.column([cell], -1, position).heading.field in QUANTITIES


def _entries(grid: Grid, label_columns: list[int]) -> list[_Entry]:
    entries: list[_Entry] = []
    for row, column in product((row for row in grid.rows if row >= 0), label_columns):
        entry = _entry(grid, row, column, entries[-1].label if entries else "")
        if len(label_columns) > 1:
            entry.values = [value for value in entry.values if value.column == column + 1]
        entries.append(entry)
    return entries


def _forms_of(entries: list[_Entry]) -> list[list[_Entry]]:
    """A label that comes again starts the next form, which takes along the titles above that label."""
    forms: list[list[_Entry]] = [[]]
    seen: set[tuple[str, str]] = set()
    for entry in entries:
        if entry.figures:
            key = (entry.label, entry.unit)
            if key in seen:
                last = max(at for at, earlier in enumerate(forms[-1]) if earlier.figures)
                forms[-1:] = forms[-1][: last + 1], forms[-1][last + 1 :]
                seen.clear()
            seen.add(key)
        forms[-1].append(entry)
    return forms


def _with_lines_split(grid: Grid) -> Grid:
    """The grid with each `Label: value` that stands alone in column A spread over two cells of the same address."""
    lone = (row for row, cells in grid.rows.items() if row >= 0 and not any(cells[1:]))
    split = {row: [line.label, line.value] for row in lone for line in read_lines(grid, row, marked=True)}
    return replace(grid, rows=grid.rows | split, merged=grid.merged | {(row, 1): (row, 0) for row in split})


def _entry(grid: Grid, row: int, label_column: int, label_above: str) -> _Entry:
    """A form's line. One with a unit and no label, as `| 50 | mW`, goes on with the label above it."""
    cells = grid.rows[row]
    label = cells[label_column] if label_column < len(cells) else ""
    rest = {at: cell for at, cell in enumerate(cells) if at > label_column and cell not in ("", ":", "=", label)}
    if _starts_with_a_symbol(label, list(rest.values())):
        label = f"{label} {rest.pop(min(rest))}"
    units = {at: cell for at, cell in rest.items() if is_unit(cell)}
    first_unit = next(iter(units.values()), "")
    values = [_Value(at, cell, units.get(at + 1, first_unit)) for at, cell in rest.items() if at not in units]
    return _Entry(row, label_column, label or (label_above if units else ""), values)


def _starts_with_a_symbol(label: str, cells: list[str]) -> bool:
    """`Radiated power | EIRP | 53.3 | mW`."""
    return len(cells) > 1 and cells[0] in ("EIRP", "ERP") and bool(label) and understand(label).field is None


def _table(grid: Grid, entries: list[_Entry], overrides: Overrides, *, captioned: bool) -> Table:
    table = Table(grid, [], transposed=True, context=[cells[0] for row, cells in grid.rows.items() if row < 0])
    entries = [entry for entry in entries if not setting_named(entry.label)]
    stated = [entry for entry in entries if entry.label and entry.values]
    inputs = [entry for entry in stated if entry.column(overrides, -1, entry.unit).heading.field in QUANTITIES]
    names = _mode_names(stated, overrides, headed=not all(map(_is_one_value, inputs)))
    if _is_of_one_mode(inputs, names):
        _fill_one_mode(table, stated, overrides)
    else:
        modes = _mode_columns(inputs)
        _fill_modes(table, entries, sorted(modes), overrides)
        table.skipped = _named_without_figures(names, modes)
    titles = _titles(entries, inputs)
    table.context += titles
    if captioned and titles:
        for row in table.rows:
            row.captions = {"mode": titles[-1]}
    return table


def _filled_columns(inputs: list[_Entry]) -> set[int]:
    return {value.column for entry in inputs for value in entry.figures}


def _mode_columns(inputs: list[_Entry]) -> set[int]:
    """The columns with figures, and those that await several. A single TBC may be a remark."""
    awaited = Counter(value.column for entry in inputs for value in entry.values if _PENDING.fullmatch(value.text))
    return _filled_columns(inputs) | {column for column, count in awaited.items() if count > 1}


def _is_of_one_mode(inputs: list[_Entry], names: dict[int, tuple[str, Position]]) -> bool:
    """`Power | 20 | dBm` is. `Mode | A | B` over `Power | 20 |` has a second mode, though it is not filled in."""
    if len({entry.label_column for entry in inputs}) > 1:
        return True
    filled = _filled_columns(inputs)
    names_further_modes = len(filled) == 1 and filled < set(names)
    return all(map(_is_one_value, inputs)) and _mode_columns(inputs) == filled and not names_further_modes


def _named_without_figures(names: dict[int, tuple[str, Position]], modes: set[int]) -> list[tuple[str, Position]]:
    return [
        (f"{quoted(name)} has no figures below it, and was not read as a mode.", cell)
        for column, (name, cell) in names.items()
        if column not in modes and not is_nothing(name) and not mentions("note", name)
    ]


def _titles(entries: list[_Entry], inputs: list[_Entry]) -> list[str]:
    """The lone labels above the first input."""
    top = inputs[0].row if inputs else 0
    return [entry.label for entry in entries if entry.label and not entry.values and entry.row < top]


def _is_one_value(entry: _Entry) -> bool:
    """`3 dBm | 1.995 mW` is one value in two units. `3 dBm | 5 dBm` is two modes."""
    units = {unit or re.sub(r"^.*\d\s*(?=\D)|^[^a-zA-Z]*$", "", text) for _, text, unit in entry.figures}
    return len(units) == len(entry.figures)


def _mode_names(entries: list[_Entry], overrides: Overrides, *, headed: bool) -> dict[int, tuple[str, Position]]:
    """Each mode's name and cell by column: from the Mode line, or if `headed` from a first line of other words."""
    fields = [entry.column(overrides, -1, "").heading.field for entry in entries]
    if "mode" in fields:
        entry = entries[fields.index("mode")]
    elif headed and fields[0] in (None, "ignore"):
        entry = entries[0]
    else:
        return {}
    return {at: (text, (entry.row, at)) for at, text, _ in entry.values}


def _fill_one_mode(table: Table, entries: list[_Entry], overrides: Overrides) -> None:
    cells: list[str] = []
    for entry in entries:
        measured = entry.column(overrides, -1, entry.unit).heading.field in (*QUANTITIES, *RESULTS)
        for at, text, unit in (measured and entry.figures) or entry.values[:1]:
            column = entry.column(overrides, len(cells), unit)
            column.spot = (entry.row, at)
            if column.heading.field or is_figure(text):
                table.columns.append(column)
                cells.append(text)
    if table.columns:
        table.rows.append(Row((table.columns[0].spot or (0, 0))[1], cells, {}, {}))


def _fill_modes(table: Table, entries: list[_Entry], modes: list[int], overrides: Overrides) -> None:
    table.rows = [Row(at, [], {}, {}) for at in modes]
    for entry in entries:
        texts = {at: text for at, text, _ in entry.values if at in modes}
        column = entry.column(overrides, len(table.columns), entry.unit)
        if not texts and column.heading.field not in QUANTITIES:
            continue
        names_modes = not table.columns and len(texts) > 1 and column.heading.field in (None, "ignore")
        if names_modes and not column.forced:
            column.heading = Heading("mode")
        if texts or column.heading.unit:
            table.columns.append(column)
            for row in table.rows:
                row.cells.append(texts.get(row.index, ""))
