"""What a sheet has outdated in a report: the text to rewrite, and what only a person can settle."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from mpe_report.audit.against.rows import PrintedRow
from mpe_report.audit.prose import ReportText, Stated, figures_in
from mpe_report.sheets.grid import Position
from mpe_report.sheets.spelling.units import Unit
from mpe_report.sheets.tables.table import Column, Row, Table


class Rewrite(NamedTuple):
    passage: int
    start: int
    end: int
    old: str
    new: str
    heading: str
    field: str


class Unsure(NamedTuple):
    passage: int | None
    text: str


class Quote(NamedTuple):
    """A table's figure, which a sentence may repeat."""

    kind: str
    """The field, such as `density`."""
    old: float
    new: float
    """In the base unit of their family: dBm, dBi, mW/cm², cm."""
    step: float
    line: PrintedRow | None
    unit: Unit | None = None
    """That the table prints it in."""


@dataclass
class Differences:
    passages: Sequence[ReportText]
    rewrites: list[Rewrite] = field(default_factory=list)
    unsure: list[Unsure] = field(default_factory=list)
    quotes: list[Quote] = field(default_factory=list)
    compared: int = 0

    def __post_init__(self) -> None:
        self._by_cell: dict[tuple[str | None, Position | None], list[int]] = defaultdict(list)
        self._rewritten: dict[tuple[int, int], Rewrite] = {}
        for number, passage in enumerate(self.passages):
            self._by_cell[passage.grid, passage.position].append(number)

    def at(self, table: Table, row: Row, column: Column) -> list[int]:
        """The passages that a value is written in."""
        if column.source:
            return []
        position = table.position(row, column)
        if position[0] < 0:
            line = "".join(table.grid.rows[position[0]][0].split())
            return [at for at in self.above(table) if line in "".join(self.passages[at].text.split())][:1]
        return self._by_cell[table.grid.title, table.grid.merged.get(position, position)]

    def above(self, table: Table) -> list[int]:
        """The passages over a table's headings, the nearest first."""
        top = table.header_rows.start if not table.transposed else 0
        rows = [(row, 0) for row in range(max(top - 4, 0), top)]
        before = self._by_cell[table.grid.title, None][-6:]
        return [*before, *(at for position in rows for at in self._by_cell[table.grid.title, position])][::-1]

    def figures_at(self, table: Table, row: Row, column: Column) -> list[tuple[int, Stated]]:
        figures = [(at, one) for at in self.at(table, row, column) for one in figures_in(self.passages[at].text)]
        if column.text is None:
            return figures
        own = {one.digits for one in figures_in(column.text)}  # A line such as "Mode: LE 2; gain: 2.9 dBi" has others.
        return [(at, one) for at, one in figures if one.digits in own][-len(own) :]

    def rewrite(self, passage: int, start: int, end: int, new: str, heading: str, name: str) -> None:
        """A merged cell can hold only one figure, so rows that now differ there are left to a person."""
        old = self.passages[passage].text[start:end]
        change = Rewrite(passage, start, end, old, new, heading, name)
        earlier = self._rewritten.setdefault((passage, start), change)
        if earlier.new != new:
            self.rewrites = [one for one in self.rewrites if one is not earlier]
            self.doubt([passage], f"The rows that share this cell now differ: {earlier.new} and {new}. Split the cell.")
        elif earlier is change and old != new:
            self.rewrites.append(change)

    def keep(self, passage: int, stated: Stated) -> None:
        self.rewrite(passage, stated.start, stated.end, stated.digits, "", "")

    def keep_only(self, passages: Set[int]) -> None:
        """Drop what concerns other passages, and put the rewrites in reading order."""
        self.rewrites = sorted(one for one in self.rewrites if one.passage in passages)
        self.unsure = [one for one in self.unsure if one.passage is None or one.passage in passages]

    def is_settled(self, passage: int, stated: Stated) -> bool:
        return (passage, stated.start) in self._rewritten

    def doubt(self, passages: Sequence[int], text: str) -> None:
        unsure = Unsure(passages[0] if passages else None, text)
        if unsure not in self.unsure:
            self.unsure.append(unsure)


def in_the_manner_of(printed: Stated, value: float, *, bound: float | None = None, exact: bool = False) -> str:
    """A value with a printed figure's decimals, decimal mark, grouping and sign.

    It gets more decimals where it would print as zero or on the wrong side of `bound`, and an `exact` one up to two.
    """
    digits = printed.digits
    if match := re.search(r"([eE])[-+]?(\d+)", digits):
        decimals = len(re.split("[.,eE]", digits)[1]) if re.search("[.,]", digits) else 0
        mantissa, exponent = f"{value:.{decimals}e}".split("e")
        return f"{mantissa}{match[1]}{exponent[0]}{int(exponent[1:]):0{len(match[2])}d}"
    decimals = round(-math.log10(printed.step))
    while decimals < 12 and _misleads(value, decimals, bound, exact=exact and decimals < 2):
        decimals += 1
    is_grouped = bool(re.fullmatch(r"\D?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits))
    text = f"{value * (1 + 2e-15):{'+' if digits[0] == '+' else ''}{',' if is_grouped else ''}.{decimals}f}"
    text = text.replace(".", ",") if "," in digits and not is_grouped else text
    return text.replace("-", "−") if digits[0] == "−" else text


def _misleads(value: float, decimals: int, bound: float | None, *, exact: bool) -> bool:
    rounded = round(value, decimals)
    hides_an_excess = bound is not None and value > bound * (1 + 1e-9) and rounded <= bound
    return (
        hides_an_excess
        or (rounded == 0 and abs(value) > 1e-12 and not exact)
        or (exact and abs(rounded - value) > 0.0051)
    )
