"""What a check has found, and how a printed figure is held against its right value."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from mpe_report.audit.ranges import Range, fits
from mpe_report.sheets.spelling.cells import is_nothing, parse_printed
from mpe_report.sheets.spelling.numerals import CellError, Figure
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.sheets.transmitters.fields import Fields, ReadCell

Causes = Callable[[], Iterable[tuple[str, float]]]
"""Possible mistakes, each with the factor by which it would multiply the figure (or the dB that it would add)."""

POWERS_OF_TEN = [("a factor of ten", 10.0**power) for power in (1, -1)] + [
    (f"a factor of {10 ** abs(power):,} (a power of ten)", 10.0**power) for power in (2, -2, 3, -3, 4, -4)
]


@dataclass(frozen=True)
class Finding:
    sheet: str | None
    table: int | None
    cell: str
    heading: str
    field: str
    printed: float | str
    expected: float | str
    understated: bool
    """Whether the mistake makes exposure look smaller than it is."""
    cause: str | None
    text: str
    """The cell as it is printed."""


@dataclass
class Ledger:
    """One table's comparisons."""

    fields: Fields
    findings: dict[str, Finding] = field(default_factory=dict)
    compared: set[tuple[int, Column]] = field(default_factory=set)
    taken: set[tuple[int, Column]] = field(default_factory=set)
    """Result cells that could only serve as inputs."""

    flagged: set[tuple[int, Column]] = field(default_factory=set)

    def printed(self, row: Row, *names: str) -> list[ReadCell[Figure]]:
        """A row's result figures."""
        return [
            cell for name in names for column in self.fields.columns.get(name, ()) if (cell := self.figure(row, column))
        ]

    def figure(self, row: Row, column: Column) -> ReadCell[Figure] | None:
        try:
            return (
                None
                if is_nothing(text := row.text(column))
                else ReadCell(self.fields.parse(column, text, parse_printed), column)
            )
        except CellError:
            return None

    def hold(
        self,
        row: Row,
        cell: ReadCell[Figure],
        name: str,
        options: Sequence[Range],
        causes: Causes = tuple,
        *,
        in_db: bool = False,
        lower_is_safe: bool = False,
    ) -> Range | None:
        """Compare a figure with what it may be, the first option being the right value. Returns the one that fits."""
        figure, right = cell.value, options[0]
        self.compared.add((row.index, cell.column))
        if found := next((option for option in options if fits(figure, option, in_db=in_db)), None):
            return found
        mistaken = ((cause, right.plus(by) if in_db else right.times(by)) for cause, by in causes())
        cause = next((cause for cause, value in mistaken if figure.value and fits(figure, value, in_db=in_db)), None)
        self.flag(
            row, cell.column, name, figure.value, right.value, (figure.value < right.value) != lower_is_safe, cause
        )
        return None

    def flag(
        self, row: Row, column: Column, name: str, printed: Any, expected: Any, understated: bool, cause: str | None
    ) -> None:
        table = self.fields.table
        cell = table.address(row, column)
        self.compared.add((row.index, column))
        self.flagged.add((row.index, column))
        grid = table.grid
        finding = Finding(
            grid.sheet,
            grid.table_number,
            cell,
            column.title,
            name,
            printed,
            expected,
            understated,
            cause,
            str(row.text(column)),
        )
        self.findings.setdefault(cell, finding)
