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
    if len(grid.rows) > _MOST_ROWS:
        return [grid]
    for row, cells in grid.rows.items():
        if len(cells) >= 4 and (start := _second_header(cells)):
            left, right = _cut(grid, row, start)
            return [*side_by_side(left), *side_by_side(right)]
    return [grid]


def _second_header(cells: list[str]) -> int | None:
    """The column at which a row of headings begins again."""
    if not _may_be_headings(cells):
        return None
    fields = [understand(cell).field if _is_words(cell) else None for cell in cells]
    first = next(filter(None, cells))
    for start in range(2, len(cells) - 1):
        is_repeated = fields[start] is not None and cells[start] == first != cells[start - 1]
        begins_again = is_repeated or _begins_after_a_gap(cells, fields, start)
        if begins_again and _has_levels(cells[:start]) and _has_levels(cells[start:]):
            return start
    return None


def _is_words(cell: str) -> bool:
    return bool(cell) and not is_figure(cell)


def _may_be_headings(cells: list[str]) -> bool:
    """A quick test that spares the rows of data: two tables need a gap or a repeated heading."""
    first = next(filter(None, cells))
    is_repeated, has_gap = cells.count(first) > 1, "" in cells[cells.index(first) :]
    if not (is_repeated or has_gap) or is_figure(first):
        return False
    return is_repeated or sum(map(_is_words, cells)) >= 4


def _begins_after_a_gap(cells: list[str], fields: list[str | None], start: int) -> bool:
    """`Mode | Band | Power | | Band | Gain`: after an empty cell a label, and both sides share a field."""
    has_digits = any(map(str.isdigit, cells[start]))
    if cells[start - 1] or fields[start] not in _LEADING or has_digits:
        return False
    return bool(set(fields[:start]) & set(fields[start:]) & {"mode", "band", "radio", "frequency", "power"})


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
