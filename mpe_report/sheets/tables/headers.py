"""Finding a table's header rows, and joining them into one heading per column."""

import re
from itertools import pairwise, takewhile

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.cells import is_unit
from mpe_report.sheets.spelling.headings import QUANTITIES, RESULTS, SOURCES, has_unit, setting_named, understand
from mpe_report.sheets.tables.axes import axis_texts, mark_cases
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.table import Column, FilledCell, is_figure, own_cells

_MOST_ROWS = 4
_CHANNEL = re.compile(r"(?i)ch(annel|\.)? ?\d")
_MEASURES = (*QUANTITIES, *RESULTS)


def header_at(grid: Grid, top: int, overrides: Overrides) -> tuple[list[Column], int] | None:
    """The columns and the last row of a header that starts at this row, if one does."""
    texts = _heading_rows(grid, top)
    if not texts or top < 0:
        return None
    wordy = list(takewhile(lambda row: _is_wordy(grid, row), texts))
    if len(wordy) < len(texts) and (header := _best_header(grid, texts, overrides)) and _is_matrix(header[0]):
        return header
    return _best_header(grid, {row: texts[row] for row in wordy}, overrides) if wordy else None


def _heading_rows(grid: Grid, top: int) -> dict[int, list[str]]:
    """The rows from `top` on that could be headings, with their texts."""
    texts: dict[int, list[str]] = {}
    for row in range(top, top + _MOST_ROWS):
        found = grid.rows[row] if _is_wordy(grid, row) else axis_texts(grid, row, under_a_header=bool(texts))
        if found is None:
            break
        texts[row] = found
    return texts


def _is_matrix(columns: list[Column]) -> bool:
    return sum(bool(column.cases) and column.heading.field in (*SOURCES, "gain") for column in columns) >= 2


def _best_header(grid: Grid, texts: dict[int, list[str]], overrides: Overrides) -> tuple[list[Column], int] | None:
    """Of the runs of these rows, the one that says most. It is the header only if it starts at the first of them."""
    rows = list(texts)
    top = rows[0]
    near_figures = any(row in grid.rows and not _is_wordy(grid, row) for row in range(rows[-1] + 1, rows[-1] + 4))
    if not (near_figures or any(map(has_unit, grid.rows[top]))) or _is_title(grid, top):
        return None
    readings = [(_columns(grid, {row: texts[row] for row in span}, overrides), span) for span in _runs(grid, rows)]
    columns, span = max(readings, key=lambda reading: (_worth(reading[0]), -len(reading[1])))
    if span[0] != top:
        return None
    bottom = span[-1]
    while bottom + 1 in rows and _is_wordy(grid, bottom + 1) and _repeats_header(grid, bottom + 1):
        bottom += 1
    return (columns, bottom) if _is_convincing(grid, columns, bottom) else None


def _runs(grid: Grid, rows: list[int]) -> list[list[int]]:
    """Every run of these rows that no caption interrupts."""
    runs = [rows[start:stop] for start in range(len(rows)) for stop in range(start + 1, len(rows) + 1)]
    return [run for run in runs if all(_continues(grid, row) for row in run[1:])]


def _is_convincing(grid: Grid, columns: list[Column], bottom: int) -> bool:
    """A header has a figure below a quantity, or two quantities with units, or three, or is `Type | Gain (dBi)`."""
    measures = [column for column in columns if column.heading.field in _MEASURES]
    below = next((grid.rows[row] for row in range(bottom + 1, bottom + 4) if row in grid.rows), [])
    has_figures = any(column.index < len(below) and is_figure(below[column.index]) for column in measures)
    with_units = sum(bool(column.heading.unit) for column in measures)
    is_labelled_gain = with_units > 0 and {"gain", "antenna_type"} <= {column.heading.field for column in columns}
    return has_figures or with_units >= 2 or len(measures) >= 3 or is_labelled_gain


def _is_wordy(grid: Grid, row: int) -> bool:
    """A row without figures. The band in the corner of `2.4 GHz | CH1 2412 MHz | CH6 2437 MHz` is none."""
    if row not in grid.rows:
        return False
    cells = grid.rows[row]
    return not any(map(is_figure, cells[1:] if _has_a_band_in_its_corner(cells) else cells))


def _has_a_band_in_its_corner(cells: list[str]) -> bool:
    return len(cells) > 2 and cells[0].endswith("GHz") and all(_CHANNEL.match(cell) for cell in cells[1:3])


def _is_title(grid: Grid, row: int) -> bool:
    """Whether a row is a title or a setting. A lone cell is a heading only over part of a table, or over one column."""
    cells, below = own_cells(grid, row), own_cells(grid, row + 1)
    if len(cells) == 1:
        one_column = len(below) == 1 and is_figure(below[0].text) and understand(cells[0].text).unit
        return not one_column and not (below and below[0].column < cells[0].column and _heading_rows(grid, row + 1))
    measures = sum(understand(cell).field in _MEASURES for _, cell in cells)
    is_a_setting = bool(setting_named(cells[0].text)) and (cells[0].text.endswith(":") or measures < 2)
    return is_a_setting or (not measures and _stands_over_a_whole_header(cells, below))


def _stands_over_a_whole_header(cells: list[FilledCell], below: list[FilledCell]) -> bool:
    """`Crane unit | P/N 880-1142` over `Link | Frequency (MHz) | Power (W) | Gain (dBi)`."""
    is_in_the_corner = [cell.column for cell in cells] == [cell.column for cell in below[:2]]
    fields = [heading.field for heading in (understand(text) for _, text in below) if heading.unit]
    return is_in_the_corner and all(fields.count(name) == 1 for name in ("frequency", "power", "gain"))


def _continues(grid: Grid, row: int) -> bool:
    """Whether a row of words can be a lower header row rather than a caption."""
    cells = [cell for column, cell in own_cells(grid, row) if (row, column) not in grid.merged]
    if len(cells) == 1 and own_cells(grid, row)[0].column == min(column for column, _ in own_cells(grid, row - 1)):
        return is_unit(cells[0])
    return True


def _repeats_header(grid: Grid, row: int) -> bool:
    """A header row that adds nothing: symbols, a translation, or the rest of a merged cell."""
    cells = [cell for column, cell in own_cells(grid, row) if (row, column) not in grid.merged]
    return not cells or sum(is_unit(cell) or understand(cell).field in _MEASURES for cell in cells) >= max(
        len(cells) / 2, 2
    )


def _worth(columns: list[Column]) -> int:
    """How much a reading of the header understands: its distinct meanings, and the cases that it tells apart."""
    understood = [column.heading for column in columns if column.heading.field not in (None, "ignore")]
    meanings = {(heading.field, heading.role, heading.chain, heading.unit) for heading in understood}
    of_meanings = sum(1 + (field in _MEASURES) + bool(unit) for field, _, _, unit in meanings)
    worded = sum(bool(heading.words) for heading in understood if heading.field in _MEASURES)
    return of_meanings + worded + _worth_of_levels(columns)


def _worth_of_levels(columns: list[Column]) -> int:
    """What the lower header rows add: `Power` over `Ant 1 | Ant 2`, over `CH1 | CH6`, or over `Time-averaged`."""
    levels = [column for column in columns if column.heading.field in (*SOURCES, "gain", "tolerance")]
    told_apart = len({column.title for column in levels}) - len({column.parts[:1] for column in levels})
    cases = len({case for column in levels for case in column.cases}) if _is_matrix(columns) else 0
    averaged = sum(column.heading.role == "averaged" for column in levels)
    return told_apart + cases + averaged


def _columns(grid: Grid, headings: dict[int, list[str]], overrides: Overrides) -> list[Column]:
    span = list(headings)
    width = max(map(len, headings.values()))
    texts = [cells + [""] * (width - len(cells)) for cells in headings.values()]
    for upper, lower in reversed(list(pairwise(texts))):
        _spread_rightwards(upper, lower)
    columns = []
    for at in range(width):
        parts = list(dict.fromkeys(row[at] for row in texts if row[at] and row[at] != "/"))
        if "-" in parts and understand(parts[0]).field != "tolerance":
            parts.remove("-")
        head = next((row for row in span if at < len(grid.rows[row]) and grid.rows[row][at]), span[0])
        columns.append(overrides.column(parts, at, (head, at)))
    mark_cases(columns, grid, span[0], span[-1])
    return columns


def _spread_rightwards(upper: list[str], lower: list[str]) -> None:
    """`Power | (blank)` over `(dBm) | (mW)` is a merged heading whose merge was not saved."""
    for at in range(1, len(upper)):
        may_be_covered = not upper[at] and lower[at] and lower[at - 1]
        if may_be_covered and _belongs_under(upper[at - 1], lower[at - 1], lower[at]):
            upper[at] = upper[at - 1]


def _belongs_under(group: str, neighbour: str, heading: str) -> bool:
    """Whether a heading with a blank above it shares its left neighbour's group, as an unmerged header implies."""
    alone, beside = understand(heading), understand(neighbour)
    if not (alone.words and alone.unit and beside.unit) or alone.unit.family == beside.unit.family:
        return True
    return understand(group, heading).field == alone.field
