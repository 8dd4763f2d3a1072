"""Finding a table's header rows, and joining them into one heading per column."""

from itertools import pairwise

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.cells import is_unit
from mpe_report.sheets.spelling.headings import QUANTITIES, RESULTS, has_unit, setting_named, understand
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.table import Column, is_figure, own_cells

_MOST_ROWS = 4
_MEASURES = (*QUANTITIES, *RESULTS)


def header_at(grid: Grid, top: int, overrides: Overrides) -> tuple[list[Column], int] | None:
    """The columns and the last row of a header that starts at this row, if one does."""
    if not _is_wordy(grid, top):
        return None
    rows: list[int] = []
    while len(rows) < _MOST_ROWS and _is_wordy(grid, top + len(rows)):
        rows.append(top + len(rows))
    near_figures = any(row in grid.rows and not _is_wordy(grid, row) for row in range(rows[-1] + 1, rows[-1] + 4))
    if top < 0 or not (near_figures or any(map(has_unit, grid.rows[top]))) or _is_title(grid, top):
        return None
    spans = [rows[start:stop] for start in range(len(rows)) for stop in range(start + 1, len(rows) + 1)]
    spans = [span for span in spans if all(_continues(grid, row) for row in span[1:])]
    readings = [(_columns(grid, span, overrides), span) for span in spans]
    columns, span = max(readings, key=lambda reading: (_worth(reading[0]), -len(reading[1])))
    if span[0] != top:
        return None
    bottom = span[-1]
    while bottom + 1 in rows and _repeats_header(grid, bottom + 1):
        bottom += 1
    measures = [column for column in columns if column.heading.field in _MEASURES]
    below = next((grid.rows[row] for row in range(bottom + 1, bottom + 4) if row in grid.rows), [])
    figures = sum(column.index < len(below) and is_figure(below[column.index]) for column in measures)
    with_units = sum(bool(column.heading.unit) for column in measures)
    return (columns, bottom) if figures or with_units >= 2 or len(measures) >= 3 else None


def _is_wordy(grid: Grid, row: int) -> bool:
    return row in grid.rows and not any(map(is_figure, grid.rows[row]))


def _is_title(grid: Grid, row: int) -> bool:
    """Whether a row is a title or a setting. A lone cell is a heading only over part of a table, or over one column."""
    cells, below = own_cells(grid, row), own_cells(grid, row + 1)
    if len(cells) == 1:
        one_column = len(below) == 1 and is_figure(below[0][1]) and understand(cells[0][1]).unit
        return not one_column and not (below and below[0][0] < cells[0][0] and _is_wordy(grid, row + 1))
    measures = sum(understand(cell).field in _MEASURES for _, cell in cells)
    return bool(setting_named(cells[0][1])) and (cells[0][1].endswith(":") or measures < 2)


def _continues(grid: Grid, row: int) -> bool:
    """Whether a row of words can be a lower header row rather than a caption."""
    cells = [cell for column, cell in own_cells(grid, row) if (row, column) not in grid.merged]
    if len(cells) == 1 and own_cells(grid, row)[0][0] == min(column for column, _ in own_cells(grid, row - 1)):
        return is_unit(cells[0])
    return True


def _repeats_header(grid: Grid, row: int) -> bool:
    """A header row that adds nothing: symbols, a translation, or the rest of a merged cell."""
    cells = [cell for column, cell in own_cells(grid, row) if (row, column) not in grid.merged]
    return not cells or sum(is_unit(cell) or understand(cell).field in _MEASURES for cell in cells) >= max(
        len(cells) / 2, 2
    )


def _worth(columns: list[Column]) -> int:
    meanings = {
        (heading.field, heading.role, heading.chain, heading.unit)
        for heading in (column.heading for column in columns)
        if heading.field not in (None, "ignore")
    }
    worded = sum(bool(column.heading.words) and column.heading.field in _MEASURES for column in columns)
    return worded + sum(1 + (field in _MEASURES) + bool(unit) for field, _, _, unit in meanings)


def _columns(grid: Grid, span: list[int], overrides: Overrides) -> list[Column]:
    width = max(len(grid.rows[row]) for row in span)
    texts = [grid.rows[row] + [""] * (width - len(grid.rows[row])) for row in span]
    for upper, lower in pairwise(texts):
        for at in range(1, width):
            if (
                not upper[at]
                and lower[at]
                and lower[at - 1]
                and _belongs_under(upper[at - 1], lower[at - 1], lower[at])
            ):
                upper[at] = upper[at - 1]
    columns = []
    for at in range(width):
        parts = list(dict.fromkeys(row[at] for row in texts if row[at] and row[at] not in ("-", "/")))
        head = next((row for row in span if at < len(grid.rows[row]) and grid.rows[row][at]), span[0])
        columns.append(overrides.column(parts, at, (head, at)))
    return columns


def _belongs_under(group: str, neighbour: str, heading: str) -> bool:
    """Whether a heading with a blank above it shares its left neighbour's group, as an unmerged header implies."""
    alone, beside = understand(heading), understand(neighbour)
    if not (alone.words and alone.unit and beside.unit) or alone.unit.family == beside.unit.family:
        return True
    return understand(group, heading).field == alone.field
