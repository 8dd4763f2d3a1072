"""The workbook model: sheets of cells, of which a formula carries its value."""

from dataclasses import dataclass, field
from typing import NamedTuple

Value = str | float | None


class WorkbookCell(NamedTuple):
    """One cell."""

    value: Value
    formula: str | None = None
    """Without its equals sign. In braces, it is an array formula."""
    shown_as: str | None = None
    """A number format."""
    is_input: bool = False
    bold: bool = False


@dataclass
class Worksheet:
    """One sheet, with its headings in the first row."""

    name: str
    headings: list[str]
    rows: list[list[WorkbookCell]] = field(default_factory=list)
    frozen_columns: int = 1


@dataclass
class Workbook:
    pages: list[Worksheet]
    names: dict[str, str]
    """The defined names, with the cells that they stand for."""


def letters(column: int) -> str:
    """A column's letters, from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
