"""A datasheet's `Parameter | Min | Typ | Max | Unit`, as a form with one value to a line."""

import re
from dataclasses import replace
from typing import NamedTuple

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.headings import understand
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import is_figure

_BOUND = re.compile(r"(min|typ|nom|max)\w*\.?")
_LOWER_IS_WORSE = ("loss", "distance")


class _Worst(NamedTuple):
    """A line's worst figure. Of two, the greater is the worse."""

    badness: float
    row: int


def with_worst_values(grid: Grid) -> Grid:
    """Each line keeps its worst figure, and a frequency its range. Of lines with one label, the worst stays."""
    rows = dict(grid.rows)
    bounds: list[int] = []
    kept: dict[str, _Worst] = {}
    for row, cells in grid.rows.items():
        named = [column for column, text in enumerate(cells) if _BOUND.fullmatch(plain(text))]
        if len(named) >= 2:
            bounds = named
            del rows[row]
        elif figures := _figures(cells, bounds):
            label = next(filter(None, cells))
            rows[row], badness = _with_one_value(cells, figures, bounds[-1])
            worst = _Worst(badness, row)
            if label in kept and understand(label).field != "frequency":
                milder, worst = sorted((kept[label], worst))
                del rows[milder.row]
            kept[label] = worst
    return replace(grid, rows=rows) if bounds else grid


def _figures(cells: list[str], bounds: list[int]) -> dict[int, float]:
    return {at: value for at in bounds if at < len(cells) and (value := _value(cells[at])) is not None}


def _with_one_value(cells: list[str], figures: dict[int, float], last_bound: int) -> tuple[list[str], float]:
    """`Power | 18 | 20 | 22 | dBm` as `Power | | | 22 | dBm`, and how bad that value is."""
    label_at = next(at for at, text in enumerate(cells) if text)
    field = understand(cells[label_at]).field
    sign = -1 if field in _LOWER_IS_WORSE else 1
    worst = max(figures, key=lambda at: sign * figures[at])
    line = [text if at in (label_at, worst) or at > last_bound else "" for at, text in enumerate(cells)]
    if field == "frequency" and len(figures) > 1:
        line[worst] = f"{cells[min(figures)]}-{cells[max(figures)]}"
    return line, sign * figures[worst]


def _value(cell: str) -> float | None:
    found = re.match(r"[-+]?\d+(\.\d+)?", plain(cell).replace(",", ".")) if is_figure(cell) else None
    return float(found[0]) if found else None
