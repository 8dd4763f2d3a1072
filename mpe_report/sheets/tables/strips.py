"""Tables that stand side by side, each cut out as a grid of its own. The cells keep their addresses."""

from dataclasses import replace

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.cases import split_cases
from mpe_report.sheets.spelling.headings import SOURCES, understand
from mpe_report.sheets.tables.table import is_figure

_LEADING = ("mode", "band", "radio", "antenna", "antenna_type", "frequency", "detail")
_MOST_ROWS = 5000


def side_by_side(grid: Grid) -> list[Grid]:
    """`Mode | Power | Gain | | Mode | Power | Gain` is two tables."""
    for row, cells in grid.rows.items() if len(grid.rows) <= _MOST_ROWS else ():
        if len(cells) >= 4 and (start := _second_header(cells)):
            left, right = _cut(grid, row, start)
            return [*side_by_side(left), *side_by_side(right)]
    return [grid]


def _second_header(cells: list[str]) -> int | None:
    """The column at which a row of headings begins again."""
    first = next(cell for cell in cells if cell)
    if is_figure(first) or sum(not is_figure(cell) for cell in cells if cell) < 2 or not _may_be_headings(cells):
        return None
    fields = [understand(cell).field if cell and not is_figure(cell) else None for cell in cells]
    for start in range(2, len(cells) - 1):
        is_repeated = cells[start] == first and cells[start - 1] != first
        follows_a_gap = not cells[start - 1] and fields[start] in _LEADING and not any(map(str.isdigit, cells[start]))
        if not (is_repeated or follows_a_gap) or fields[start] is None:
            continue
        shared = set(fields[:start]) & set(fields[start:]) & {"mode", "band", "radio", "frequency", "power"}
        if (shared or is_repeated) and _has_levels(cells[:start]) and _has_levels(cells[start:]):
            return start
    return None


def _may_be_headings(cells: list[str]) -> bool:
    """A quick test that spares the rows of data: two tables need a gap or a repeated heading."""
    words = [cell for cell in cells if cell and not is_figure(cell)]
    has_gap = "" in cells[cells.index(words[0]) :]
    return words.count(words[0]) > 1 or (has_gap and len(words) >= 4)


def _has_levels(headings: list[str]) -> bool:
    fields = {understand(cell).field for cell in headings if not is_figure(cell)}
    return bool(fields & {*SOURCES, "gain"}) or sum(bool(split_cases(cell)[0]) for cell in headings) >= 2


def _cut(grid: Grid, header: int, start: int) -> tuple[Grid, Grid]:
    """The grid without the table that starts at this column, and that table with the titles over it."""
    has_gap = not grid.rows[header][start - 1]

    def is_divided(row: int) -> bool:
        cells = grid.rows[row]
        if len(cells) <= start:
            return True
        return (row, start) not in grid.merged if not has_gap else not cells[start - 1]

    rows = [header]
    while rows[0] - 1 in grid.rows and is_divided(rows[0] - 1):
        rows.insert(0, rows[0] - 1)
    for row in (row for row in grid.rows if row > header):
        if not is_divided(row) or (not has_gap and row > rows[-1] + 1):
            break
        rows.append(row)
    right = {row: [""] * start + grid.rows[row][start:] for row in rows}
    left = grid.rows | {row: grid.rows[row][:start] for row in rows}
    return replace(grid, rows=_filled(left)), replace(grid, rows=_filled(right), remarks=[], warnings=[])


def _filled(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    return {row: cells for row, cells in rows.items() if any(cells)}
