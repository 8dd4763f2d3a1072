"""A file's sheets as they were read: each cell with its fate, and the messages that name it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mpe_report.errors import InputError, quoted
from mpe_report.questions import Fate
from mpe_report.records import Evaluation
from mpe_report.sheets.account import Account
from mpe_report.sheets.formats import read_grids
from mpe_report.sheets.grid import Grid, Position, a1, column_letters, position_of
from mpe_report.sheets.tables.finder import find_tables
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.table import is_figure

_FIRST_ROWS, _MARKED_ROWS, _MOST_COLUMNS, _MOST_SHEETS, _MOST_REMARKS = 100, 60, 40, 12, 30
_CELLS = re.compile(r", cells? ((?:[A-Z]{1,3}\d+(?:, )?)+)")

_QUOTED_CELL = re.compile(r"(?:: | and )([A-Z]{1,3}\d+) \(")
"""As in `C2 (20 dBm) and E2 (200 mW) disagree`."""


class Meaning(NamedTuple):
    """What a heading was read as."""

    key: str
    """What `--column` knows the column by."""
    use: str


class SeenCell(NamedTuple):
    address: str
    text: str
    span: int
    fate: Fate | None
    errors: Sequence[str]
    questions: Sequence[str]
    meaning: Meaning | None


@dataclass
class SeenSheet:
    title: str
    letters: list[str]
    rows: list[tuple[str, list[SeenCell]]] = field(default_factory=list)
    hidden_rows: int = 0
    """How many rows are not shown."""
    hidden_columns: int = 0
    remarks: list[tuple[str, str, Fate]] = field(default_factory=list)
    """Comments, text boxes and paragraphs: the kind, the text and the fate."""


def inspect(path: Path, evaluation: Evaluation | None, problems: Sequence[str]) -> tuple[list[SeenSheet], int]:
    """The first sheets, and the number of the others. A long sheet gives its first rows, and those with a message."""
    try:
        grids = [grid for grid in read_grids(path) if grid.rows or grid.remarks]
    except InputError:
        return [], 0
    return [_seen(grid, evaluation, problems) for grid in grids[:_MOST_SHEETS]], max(len(grids) - _MOST_SHEETS, 0)


def _seen(grid: Grid, evaluation: Evaluation | None, problems: Sequence[str]) -> SeenSheet:
    fates = evaluation.device.fates if evaluation else None
    account = fates if isinstance(fates, Account) else Account([])
    errors, meanings = _by_cell(grid, problems), _meanings(grid, evaluation)
    questions = _questions(grid, evaluation)
    numbers = [row for row in grid.rows if row >= 0]
    marked = sorted({row for row, _ in (*errors, *questions, *meanings) if row in grid.rows})[:_MARKED_ROWS]
    shown = sorted({*numbers[:_FIRST_ROWS], *marked})
    widest = max([*(len(grid.rows[row]) for row in shown), *(column + 1 for _, column in errors)], default=0)
    width = min(widest, _MOST_COLUMNS)
    sheet = SeenSheet(
        grid.title or "", [column_letters(at) for at in range(width)], [], len(numbers) - len(shown), widest - width
    )
    for row in shown:
        cells = [
            SeenCell(
                a1(at),
                text,
                span,
                account.fate_of(grid, at) if text else None,
                errors.get(at, ()),
                questions.get(at, ()),
                meanings.get(at),
            )
            for at, text, span in _spanned(grid, row, width, meanings.keys())
        ]
        sheet.rows.append((str(row + 1), cells))
    sheet.remarks = account.outside_the_cells(grid)[:_MOST_REMARKS]
    return sheet


def _questions(grid: Grid, evaluation: Evaluation | None) -> Mapping[Position, list[str]]:
    questions: dict[Position, list[str]] = defaultdict(list)
    if evaluation is None:
        return questions
    for question in evaluation.questions:
        if question.cell and question.sheet == grid.title:
            questions[position_of(question.cell)].append(question.text)
    return questions


def _spanned(grid: Grid, row: int, width: int, apart: Set[Position]) -> list[tuple[Position, str, int]]:
    """A row's cells, each with the number of columns that it is merged across. Those in `apart` stand alone."""
    cells: list[tuple[Position, str, int]] = []
    for column, text in enumerate([*grid.rows[row], *[""] * width][:width]):
        first = grid.merged.get((row, column), (row, column))
        if first[1] != column and cells and (row, column) not in apart:
            position, own_text, span = cells.pop()
            cells.append((position, own_text, span + 1))
        else:
            cells.append(((row, column), str(text) if first == (row, column) else "", 1))
    return cells


def _by_cell(grid: Grid, problems: Iterable[str]) -> Mapping[Position, list[str]]:
    found: dict[Position, list[str]] = defaultdict(list)
    for problem in problems:
        if problem.startswith(grid.name) and (match := _CELLS.match(problem, len(grid.name))):
            for cell in match[1].split(", "):
                found[position_of(cell)].append(problem[match.end() :].lstrip(": "))
        elif problem.startswith(f"{grid.name}: "):
            for cell in _QUOTED_CELL.findall(problem):
                found[position_of(cell)].append(problem.removeprefix(f"{grid.name}: "))
    return found


def _meanings(grid: Grid, evaluation: Evaluation | None) -> dict[Position, Meaning]:
    if evaluation:
        own = [one for one in evaluation.device.columns if one.sheet == grid.title]
        uses = [(position_of(one.place), one.heading, one.use) for one in own]
    else:
        uses = _likely_headings(grid)
    titles = [title for _, title, _ in uses]
    meanings = {}
    for (row, column), title, use in uses:
        key = title if titles.count(title) == 1 and quoted(title)[1:-1] == title else a1((row, column))
        while _spans_columns(grid, row, column) and row + 1 in grid.rows:
            row += 1  # Under a heading that spans several columns, each has its own in the row below.
        if title and row >= 0:
            meanings[row, column] = Meaning(key, use)
    return meanings


def _likely_headings(grid: Grid) -> list[tuple[Position, str, str]]:
    """Of a file that was refused: the headings that were found, or else the first row of words."""
    columns = [column for table in find_tables(grid, Overrides({})).tables for column in table.columns]
    if columns:
        return [(column.head, column.title, column.heading.field or "not understood") for column in columns]
    for row, cells in grid.rows.items():
        if sum(map(bool, cells)) > 1 and not any(map(is_figure, cells)):
            return [((row, at), text, "not understood") for at, text in enumerate(cells)]
    return []


def _spans_columns(grid: Grid, row: int, column: int) -> bool:
    first = grid.merged.get((row, column), (row, column))
    return first[1] != column or grid.merged.get((row, column + 1)) == first
