"""A datasheet's `Parameter | Min | Typ | Max | Unit`, as a form with one value to a line."""

import re
from dataclasses import replace

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.headings import understand
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import is_figure

_BOUND = re.compile(r"(min|typ|nom|max)\w*\.?")
_LOWER_IS_WORSE = ("loss", "distance")


def with_worst_values(grid: Grid) -> Grid:
    """Each line keeps its worst figure, and a frequency its range. Of lines with one label, the worst stays."""
    rows = dict(grid.rows)
    bounds: list[int] = []
    kept: dict[str, tuple[float, int]] = {}
    for row, cells in grid.rows.items():
        named = [column for column, text in enumerate(cells) if _BOUND.fullmatch(plain(text))]
        if len(named) >= 2:
            bounds = named
            del rows[row]
            continue
        figures = {at: value for at in bounds if at < len(cells) and (value := _value(cells[at])) is not None}
        if not figures:
            continue
        label_at = next(at for at, text in enumerate(cells) if text)
        label, field = cells[label_at], understand(cells[label_at]).field
        sign = -1 if field in _LOWER_IS_WORSE else 1
        worst = max(figures, key=lambda at: sign * figures[at])
        line = [text if at in (label_at, worst) or at > bounds[-1] else "" for at, text in enumerate(cells)]
        if field == "frequency" and len(figures) > 1:
            line[worst] = f"{cells[min(figures)]}-{cells[max(figures)]}"
        rows[row] = line
        if label in kept and field != "frequency":
            milder, kept[label] = sorted((kept[label], (sign * figures[worst], row)))
            del rows[milder[1]]
        kept.setdefault(label, (sign * figures[worst], row))
    return replace(grid, rows=rows) if bounds else grid


def _value(cell: str) -> float | None:
    found = re.match(r"[-+]?\d+(\.\d+)?", plain(cell).replace(",", ".")) if is_figure(cell) else None
    return float(found[0]) if found else None
