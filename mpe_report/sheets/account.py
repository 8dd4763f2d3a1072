"""What each filled cell of a file was taken for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from mpe_report.errors import quoted
from mpe_report.questions import CellFate, Fate
from mpe_report.sheets.grid import Grid, Position, a1
from mpe_report.text import counted

_MOST_RUNS = 6
_WEIGHT = {Fate.HARMLESS: 0, Fate.LABEL: 1, Fate.RESULT: 2, Fate.SETTING: 3, Fate.INPUT: 4, Fate.QUESTION: 5}


class Account:
    """A cell has no fate until something claims it. Of several claims, the weightiest holds."""

    def __init__(self, grids: Sequence[Grid]) -> None:
        self._grids = grids
        self._cells: dict[tuple[str | None, int], dict[int, Fate]] = {}
        """By sheet and column, then by row."""
        self.worded: dict[str | None, set[Position]] = {}
        """By sheet, the settings and captions whose words are read as notes too."""
        self._remarks: dict[tuple[str | None, int], Fate] = {}

    def claim(self, grid: Grid, positions: Iterable[Position], fate: Fate) -> None:
        for position in positions:
            row, column = grid.merged.get(position, position)
            rows = self._cells.setdefault((grid.title, column), {})
            rows[row] = _weightier(fate, rows.get(row))

    def claim_column(self, grid: Grid, column: int, rows: Iterable[int], fate: Fate) -> None:
        claimed = self._cells.setdefault((grid.title, column), {})
        earlier = dict(claimed)
        claimed.update(dict.fromkeys(rows, fate))
        claimed.update({row: _weightier(claimed[row], known) for row, known in earlier.items()})

    def claim_remark(self, grid: Grid, number: int, fate: Fate) -> None:
        self._remarks[grid.title, number] = _weightier(fate, self._remarks.get((grid.title, number)))

    def fate_of(self, grid: Grid, position: Position) -> Fate | None:
        row, column = grid.merged.get(position, position)
        return self._cells.get((grid.title, column), {}).get(row)

    @property
    def left_aside(self) -> str:
        """The harmless content in a few words: whole sheets by name, and the first of the other cells."""
        parts = []
        for grid in self._grids:
            by_column = {column: rows for (title, column), rows in self._cells.items() if title == grid.title}
            fates = {fate for rows in by_column.values() for fate in rows.values()}
            if fates == {Fate.HARMLESS} and grid.sheet:
                parts.append(f"the sheet {quoted(grid.sheet)}")
            elif Fate.HARMLESS in fates and (cells := _harmless_cells(grid, by_column)):
                parts.append(f"{cells} of {grid.title}" if len(self._grids) > 1 else cells)
        remarks = sum(fate is Fate.HARMLESS for fate in self._remarks.values())
        if remarks:
            parts.append(f"{counted(remarks, 'note')} outside the cells")
        return "; ".join(parts)

    def outside_the_cells(self, grid: Grid) -> list[tuple[str, str, Fate]]:
        """A grid's paragraphs, comments and text boxes: each one's kind, text and fate."""
        found = [("paragraph", cells[0], self.fate_of(grid, (row, 0))) for row, cells in grid.rows.items() if row < 0]
        found += [(one.kind, one.text, self._remarks.get((grid.title, at))) for at, one in enumerate(grid.remarks)]
        return [(kind, text, fate) for kind, text, fate in found if fate]

    def __iter__(self) -> Iterator[CellFate]:
        """Every cell and remark that has a fate. A merged range is one cell."""
        for grid in self._grids:
            for row, cells in grid.rows.items():
                for column, text in enumerate(cells):
                    if text and (row, column) not in grid.merged and (fate := self.fate_of(grid, (row, column))):
                        cell, kind = (a1((row, column)), "cell") if row >= 0 else (None, "paragraph")
                        yield CellFate(grid.title, cell, kind, str(text), fate)
            for number, remark in enumerate(grid.remarks):
                if fate := self._remarks.get((grid.title, number)):
                    yield CellFate(grid.title, remark.position and a1(remark.position), remark.kind, remark.text, fate)


def _weightier(fate: Fate, other: Fate | None) -> Fate:
    return other if other and _WEIGHT[other] > _WEIGHT[fate] else fate


def _harmless_cells(grid: Grid, by_column: dict[int, dict[int, Fate]]) -> str:
    """`A1, F2:F9 and 3 paragraphs`."""
    runs: list[str] = []
    paragraphs = 0
    for column, fates in sorted(by_column.items()):
        rows = sorted(
            row for row, fate in fates.items() if fate is Fate.HARMLESS and any(grid.rows.get(row, ())[column:][:1])
        )
        paragraphs += sum(row < 0 for row in rows)
        for _, run in groupby(enumerate(row for row in rows if row >= 0), lambda item: item[1] - item[0]):
            ends = [a1((row, column)) for _, row in run]
            runs.append(ends[0] if len(ends) == 1 else f"{ends[0]}:{ends[-1]}")
    if len(runs) > _MOST_RUNS:
        runs[_MOST_RUNS:] = [f"{len(runs) - _MOST_RUNS:,} more"]
    return ", ".join(runs + [counted(paragraphs, "paragraph")] * bool(paragraphs))
