"""A sheet as cells with addresses. Every cell is text, whatever the file format was."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache

from mpe_report import caps
from mpe_report.errors import InputError, quoted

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


@dataclass(frozen=True)
class NumberFormat:
    """What a spreadsheet's number format adds to the meaning of a stored number."""

    decimals: int = 0
    percent: bool = False
    fraction: bool = False
    date: bool = False
    suffix: str = ""

    def cell(self, value: float) -> Number:
        """The number with the digits that are shown, and with more where the format hides some."""
        if self.fraction and 0 < value < 1 and abs((part := Fraction(value).limit_denominator(999)) - value) < 1e-12:
            return Number(part)
        text = f"{value * 100 if self.percent else value:.15g}"
        if self.decimals and "e" not in text and "n" not in text:
            whole, _, decimals = text.partition(".")
            text = f"{whole}.{decimals.ljust(self.decimals, '0')}"
        return Number(text + ("%" if self.percent else self.suffix))


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """Read an Excel format code such as `0.00`, `0%` or `0.0" dBm"`."""
    code = code.split(";")[0]
    bare = re.sub(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]|general', "", code, flags=re.IGNORECASE)
    after_digits = re.split(r"(?i)[0#?]|general", code)[-1]
    suffix = "".join(text or letter for text, letter in re.findall(r'"([^"]*)"|\\(.)', after_digits)).strip(" )")
    zeros = re.search(r"\.(0+)", bare)
    return NumberFormat(
        decimals=len(zeros[1]) if zeros and "E" not in bare.upper() else 0,
        percent="%" in bare,
        fraction="?/" in bare or "#/" in bare,
        date=bool(re.search("[dmyhs]", bare, re.IGNORECASE)),
        suffix=f" {suffix}" if suffix else "",
    )


@lru_cache(maxsize=caps.COLUMNS)
def column_letters(column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(65 + letter) + letters, column - 1
    return letters


def a1(position: Position) -> str:
    return f"{column_letters(position[1])}{position[0] + 1}"


@dataclass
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
    delimiter: str | None = None
    """Of a text file."""
    table_number: int | None = None
    """Of a table in a Word document. The paragraphs before it stand in rows below 0."""
    warnings: list[str] = field(default_factory=list)
    _cells: int = 0

    @cached_property
    def name(self) -> str:
        if self.table_number:
            return f"{self.file}, table {self.table_number}"
        return self.file if self.sheet is None else f"{self.file}, sheet {quoted(self.sheet)}"

    def put(self, row: int, cells: list[str]) -> None:
        """Add a row, within the caps."""
        if not any(cells):
            return
        if len(cells) > caps.COLUMNS:
            if any(cells[caps.COLUMNS :]):
                raise self.too_wide((row, max(at for at, cell in enumerate(cells) if cell)))
            cells = cells[: caps.COLUMNS]
        self.rows[row] = cells
        self._count(len(cells))
        if len(self.rows) > caps.ROWS + caps.OTHER_ROWS:
            raise too_many_rows(self.name)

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

    def too_wide(self, position: Position) -> InputError:
        return InputError(
            f"{self.name}, cell {a1(position)}: this is past the limit of {caps.COLUMNS:,} columns. "
            "Clear the cell, or move it beside the table."
        )

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > caps.CELLS:
            raise too_many_cells(self.name)


def too_many_rows(name: str) -> InputError:
    return InputError(f"{name}: there are more rows than the limit of {caps.ROWS:,}. Split the sheet.")


def too_many_cells(name: str) -> InputError:
    return InputError(f"{name}: there are more cells than the limit of {caps.CELLS:,}. Remove what is not needed.")


def check_sheet_count(name: str, count: int) -> None:
    if count > caps.SHEETS:
        raise InputError(f"{name}: there are more sheets than the limit of {caps.SHEETS}. Remove some.")
