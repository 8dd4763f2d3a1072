"""A sheet as cells with addresses. Every cell is text, whatever the file format was."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from mpe_report import capacity
from mpe_report.errors import InputError, quoted
from mpe_report.questions import Place

Position = tuple[int, int]
"""Row and column, from 0."""


class Number(str):
    """A cell that the file stores as a number, so that its point is known to be a decimal point."""


class Broken(str):
    """A cell whose value cannot be used. `reason` says why, and how to mend it."""

    reason: str


class Dated(Broken):
    """A date: fine as a report detail, a mishap anywhere else."""


def error_cell(code: str) -> Broken:
    cell = Broken(code)
    cell.reason = f"the formula gives the error {code}. Mend the formula, or type the value."
    return cell


def unsaved_formula() -> Broken:
    cell = Broken("=formula")
    cell.reason = "the formula has no saved value. Open the workbook in Excel, let it calculate, and save it."
    return cell


def date_cell(text: str) -> Dated:
    cell = Dated(text)
    cell.reason = (
        f"this is a date or time ({text}), which Excel makes of entries such as 1-8 or 1/8. "
        "Format the cell as Text and type it again."
    )
    return cell


class Remark(NamedTuple):
    """Text outside the cells."""

    kind: str
    """`comment`, `text box`, `footnote`, `hidden text`..."""
    text: str
    position: Position | None
    """The cell that it is attached to or lies over."""


@lru_cache(maxsize=capacity.COLUMNS)
def column_letters(column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(65 + letter) + letters, column - 1
    return letters


def a1(position: Position) -> str:
    return f"{column_letters(position[1])}{position[0] + 1}"


@cache
def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * int(26**at) for at, letter in enumerate(reversed(letters.upper()))) - 1


def position_of(address: str) -> Position:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]) - 1, column_number(letters)


@dataclass(eq=False)
class Grid:
    file: str
    sheet: str | None = None
    rows: dict[int, list[str]] = field(default_factory=dict)
    """The rows that hold something, in order."""
    merged: dict[Position, Position] = field(default_factory=dict)
    """For each cell that a merged range covers, the range's first cell. Its text is repeated in `rows`."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    hidden: bool = False
    struck: set[Position] = field(default_factory=set)
    """The cells whose whole text is struck out."""
    remarks: list[Remark] = field(default_factory=list)
    delimiter: str | None = None
    """Of a text file."""
    table_number: int | None = None
    """Of a table in a Word document. The paragraphs before it stand in rows below 0."""
    paragraphs: list[str] = field(default_factory=list)
    """All the paragraphs of that Word document."""
    warnings: list[str] = field(default_factory=list)
    _cells: int = 0

    @cached_property
    def name(self) -> str:
        if self.table_number:
            return f"{self.file}, table {self.table_number}"
        return self.file if self.sheet is None else f"{self.file}, sheet {quoted(self.sheet)}"

    @property
    def title(self) -> str | None:
        """What tells this grid from the file's others."""
        return f"table {self.table_number}" if self.table_number else self.sheet

    def place(self, position: Position | None) -> Place:
        if position is None:
            return Place(self.file if self.table_number else self.name, self.title)
        if position[0] < 0:
            return Place(f"{self.file}, the paragraph {quoted(self.rows[position[0]][0], 30)}")
        cell = a1(self.merged.get(position, position))
        return Place(f"{self.name}, cell {cell}", self.title, cell)

    def put(self, row: int, cells: list[str]) -> None:
        """Add a row, within the limits on input."""
        if not any(cells):
            return
        if len(cells) > capacity.COLUMNS:
            if any(cells[capacity.COLUMNS :]):
                raise self.too_wide((row, max(at for at, cell in enumerate(cells) if cell)))
            cells = cells[: capacity.COLUMNS]
        self.rows[row] = cells
        self._count(len(cells))
        if len(self.rows) > capacity.ROWS + capacity.OTHER_ROWS:
            raise too_many_rows(self.name)

    def add_remarks(self, remarks: Iterable[Remark]) -> None:
        self.remarks += [remark for remark in remarks if remark.text]

    def merge(self, ranges: list[tuple[Position, Position]]) -> None:
        """Repeat each merged range's first cell over the range, as far as the sheet is in use."""
        if not ranges or not self.rows:
            return
        last_row, width = max(self.rows), max(map(len, self.rows.values()))
        for (top, left), (bottom, right) in ranges:
            first = self.rows.get(top, [])
            if left >= len(first) or not first[left]:
                continue
            rows, columns = range(top, min(bottom, last_row) + 1), range(left, min(right + 1, width))
            self._count(len(rows) * len(columns))
            for row in rows:
                if (cells := self.rows.get(row)) is None:
                    continue
                cells += [""] * (columns.stop - len(cells))
                for column in columns:
                    if (row, column) != (top, left):
                        cells[column], self.merged[row, column] = first[left], (top, left)
                    if (top, left) in self.struck:
                        self.struck.add((row, column))

    def too_wide(self, position: Position) -> InputError:
        return InputError(
            f"{self.name}, cell {a1(position)}: this is past the limit of {capacity.COLUMNS:,} columns. "
            "Clear the cell, or move it beside the table."
        )

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > capacity.CELLS:
            raise too_many_cells(self.name)


def too_many_rows(name: str) -> InputError:
    return InputError(f"{name}: there are more rows than the limit of {capacity.ROWS:,}. Split the sheet.")


def too_many_cells(name: str) -> InputError:
    return InputError(f"{name}: there are more cells than the limit of {capacity.CELLS:,}. Remove what is not needed.")


def check_sheet_count(name: str, count: int) -> None:
    if count > capacity.SHEETS:
        raise InputError(f"{name}: there are more sheets than the limit of {capacity.SHEETS}. Remove some.")
