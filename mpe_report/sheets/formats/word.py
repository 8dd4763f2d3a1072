"""The tables of a Word document, as they read with all tracked changes accepted."""

from collections.abc import Iterator

from mpe_report import caps
from mpe_report.sheets.grid import Grid, Position
from mpe_report.text import tidy
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import CELL, TABLE, Element, P
from mpe_report.wordml.package import Package


def read_word(name: str, data: bytes) -> list[Grid]:
    """One grid per table, each with the paragraphs since the table before it, and a last one for those after."""
    grids: list[Grid] = []
    lines: list[str] = []
    for block in _blocks(Package.from_bytes(name, data).body()):
        if block.tag == P:
            lines += map(tidy, _text(block).split("\n"))
            continue
        grids.append(_with_lines(Grid(name, table_number=len(grids) + 1), lines))
        _read_table(grids[-1], block)
        lines = []
    return [*grids, _with_lines(Grid(name, table_number=len(grids) + 1), lines)]


def _with_lines(grid: Grid, lines: list[str]) -> Grid:
    lines = [line for line in lines if line][-caps.OTHER_ROWS :]
    for row, line in enumerate(lines, start=-len(lines) - 1):
        grid.put(row, [line])
    return grid


def _blocks(parent: Element) -> Iterator[Element]:
    """Paragraphs and tables in reading order. A table inside a cell follows the table that holds it."""
    for block in xml.children(parent, P, TABLE):
        yield block
        yield from (table for table in block.iterdescendants(TABLE))


def _text(paragraph: Element) -> str:
    """A paragraph's text, with a raised digit kept apart from the number before it."""
    text = ""
    for run in xml.live_runs(paragraph):
        raised = text[-1:].isdigit() and xml.setting(run, "rPr/vertAlign") == "superscript"
        text += ("^" if raised and "^" not in text[-3:] else "") + xml.run_text(run)
    return text


def _read_table(grid: Grid, table: Element) -> None:
    ranges: dict[Position, Position] = {}
    above: dict[int, Position] = {}
    for row, element in enumerate(xml.live_rows(table)):
        cells = [""] * min(xml.whole_number(xml.setting(element, "trPr/gridBefore"), 0), caps.COLUMNS)
        for cell in xml.children(element, CELL):
            column = len(cells)
            span = min(max(xml.whole_number(xml.setting(cell, "tcPr/gridSpan"), 1), 1), caps.COLUMNS)
            if xml.setting(cell, "tcPr/vMerge") not in ("", "continue") or column not in above:
                above[column] = (row, column)
            if span > 1 or above[column][0] != row:
                ranges[above[column]] = (row, column + span - 1)
            cells += [tidy(" ".join(map(_text, xml.children(cell, P))))] + [""] * (span - 1)
        grid.put(row, cells)
    grid.merge(list(ranges.items()))
