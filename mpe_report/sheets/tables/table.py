"""A table found in a grid: columns with their meanings, and rows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from mpe_report.questions import Place
from mpe_report.sheets.grid import Broken, Grid, Number, Position, a1
from mpe_report.sheets.spelling.headings import SOURCES, Heading
from mpe_report.sheets.spelling.units import SPELLINGS, plain

_UNITS = re.compile(f"{SPELLINGS}|to|(?<=\\d)e(?=[-+\\d])")
_BOUNDS = re.compile(r"(?i)\b(max|min|typ|up to)\b\.?")
_FIGURES = re.compile(r"[-+±~/().,:;<>≤≥=*×^' \d]*\d[-+±~/().,:;<>≤≥=*×^' ]*")


@dataclass(eq=False)
class Column:
    """A column, or a value that stands in for one: a `Label: value` line, a flag or a setting."""

    title: str
    heading: Heading
    index: int = -1
    """Where its cell is in `Row.cells`."""
    head: Position = (0, 0)
    spot: Position | None = None
    """The position of its one cell, if it has only one."""
    spots: Mapping[int, Position] | None = None
    """Where its cells came from, by row, if several rows were made one."""
    text: str | None = None
    """The value for every row, if it is a stand-in."""
    source: str | None = None
    """Where a stand-in is written, if not in the table's own sheet."""
    forced: bool = False
    set_aside: bool = False
    """Another column serves in its place, so its figures are in no doubt."""
    is_unit_assumed: bool = False
    is_split: bool = False
    """It stands for one of several figures that a cell lists."""
    place: Place | None = None
    """Where a stand-in from a note or an antenna table is written."""
    parts: tuple[str, ...] = ()
    """The heading's texts, from the top header row down."""
    cases: tuple[tuple[str, str], ...] = ()
    """In a matrix: the labels that this column gives its figures, each with its field."""


@dataclass(slots=True)
class Row:
    index: int
    """Its row in the grid, or its column if the table has one column per mode."""
    cells: list[str]
    captions: Mapping[str, str]
    """Labels from the captions above it, by field."""
    lines: dict[str, list[Column]]
    """The `Label: value` lines in force, by field."""
    columns: Mapping[str, list[Column]] | None = None
    """For one case of a matrix's row: the columns that count for it, by field. Other fields keep all of theirs."""
    case: str = ""
    """The name of that case."""

    def text(self, column: Column) -> str:
        if column.text is not None:
            return column.text
        return self.cells[column.index] if column.index < len(self.cells) else ""


@dataclass(eq=False)
class Table:
    grid: Grid
    columns: list[Column]
    rows: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)
    """Rows that sum the rows above them."""
    footers: list[Row] = field(default_factory=list)
    """Rows that give a total's limit or verdict."""
    context: list[str] = field(default_factory=list)
    """The titles and notes between the table before and this one."""
    transposed: bool = False
    skipped: list[tuple[str, Position]] = field(default_factory=list)
    """For each mode that a form names but gives no figure for: why it is not read, and its cell."""
    templates: list[Row] = field(default_factory=list)
    """Prepared rows that nobody filled in."""
    header_rows: range = range(0)
    joined_rows: list[int] = field(default_factory=list)
    """The grid's rows that became part of a row above them."""

    @property
    def data_rows(self) -> list[int]:
        return [*(row.index for row in self.rows), *self.joined_rows]

    @property
    def taken_rows(self) -> list[int]:
        """The grid's rows below the header in which every cell belongs to the table."""
        return [] if self.transposed else [*self.data_rows, *(row.index for row in self.templates)]

    @property
    def code_columns(self) -> list[Column]:
        """Those by which another table may name its rows."""
        names = ("id", "ref", "item") if self.transposed else ("id", "ref")
        return [column for column in self.having("ignore") if column.heading.words in names]

    def texts(self, column: Column) -> list[str]:
        """A column's cells, row by row."""
        if column.text is not None:
            return [column.text] * len(self.rows)
        at = column.index
        return [row.cells[at] if at < len(row.cells) else "" for row in self.rows]

    def having(self, *fields: str | None) -> list[Column]:
        return [column for column in self.columns if column.heading.field in fields]

    @property
    def has_source(self) -> bool:
        return bool(self.having(*SOURCES))

    @property
    def is_matrix(self) -> bool:
        return len({column.cases for column in self.having(*SOURCES) if column.cases}) > 1

    def position(self, row: Row, column: Column) -> Position:
        if column.spots and row.index in column.spots:
            return column.spots[row.index]
        return column.spot or ((column.head[0], row.index) if self.transposed else (row.index, column.index))

    def place(self, row: Row, column: Column) -> Place:
        if column.source:
            is_whole = column.source.startswith(self.grid.file)
            return Place(column.source if is_whole else f"{self.grid.file}, {column.source}")
        return column.place or self.grid.place(self.position(row, column))

    def address(self, row: Row, column: Column) -> str:
        """Where a value is written, within its file: an A1 address, or the flag or line that gives it."""
        if column.source:
            return column.source
        if column.place:
            return column.place.name.removeprefix(f"{self.grid.file}, ")
        position = self.position(row, column)
        return a1(self.grid.merged.get(position, position)) if position[0] >= 0 else f'the line "{column.title}"'


@lru_cache(maxsize=65536)
def _spells_figures(cell: str) -> bool:
    if not 0 < len(cell) < 60 or (cell[0].isalpha() and not _BOUNDS.match(cell)):
        return False
    return bool(_FIGURES.fullmatch(_UNITS.sub("", _BOUNDS.sub("", plain(cell)))))


def is_figure(cell: str) -> bool:
    """Whether a cell holds figures (or a failed attempt at one) rather than words."""
    return isinstance(cell, Number | Broken) or _spells_figures(cell)


class FilledCell(NamedTuple):
    column: int
    text: str


def own_cells(grid: Grid, row: int) -> list[FilledCell]:
    """A row's filled cells, without the repeats that a merge across columns makes."""
    cells = [FilledCell(column, text) for column, text in enumerate(grid.rows.get(row, ())) if text]
    if not grid.merged:
        return cells
    return [cell for cell in cells if not _repeats_its_left(grid, row, cell.column)]


def _repeats_its_left(grid: Grid, row: int, column: int) -> bool:
    _, first_column = grid.merged.get((row, column), (row, column))
    return first_column != column
