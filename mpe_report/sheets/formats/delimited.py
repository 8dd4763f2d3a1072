"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from mpe_report import capacity
from mpe_report.errors import InputError
from mpe_report.sheets.formats.encodings import decode
from mpe_report.sheets.grid import Grid, too_many_cells
from mpe_report.text import tidy

_FIGURE = re.compile(r"\s*[-+−]?\d[^,;\t]*(,\d[^,;\t]*)?")


def read_delimited(name: str, data: bytes) -> Grid:
    text, warning = decode(name, data)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if len(re.findall("[\x00-\x08\x0e-\x1a]", text[:4000])) > max(20, len(text[:4000]) / 20):
        raise InputError(f"{name}: this is not a text file. Save the table as .xlsx or .csv.")
    if not text.strip():
        raise InputError(f"{name}: the file is empty. Save or copy it again.")
    if declared := re.match(r'"?sep=(.)"?[^\S\r\n]*(\r\n|\r|\n)', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(",;\t", key=lambda candidate: _fit(text[:100_000], candidate))
    if text.count(delimiter) > 5 * capacity.CELLS:
        raise too_many_cells(name)
    grid = Grid(name, delimiter=delimiter, warnings=[warning] if warning else [])
    row = -1
    try:
        for row, cells in enumerate(_rows(text + "\n\n", delimiter)):
            if any("\n" in cell and _swallowed(cell, delimiter) for cell in cells):
                raise csv.Error
            if row > 2**20 + 1:
                raise InputError(f"{name}: there are more lines than a sheet can hold. Remove the empty lines.")
            grid.put(row, [tidy(cell) for cell in cells])
    except csv.Error as error:
        if "field limit" in str(error) and '"' not in text:
            raise InputError(f"{name}, row {row + 2}: a cell is far too long for a table. Check the file.") from None
        raise InputError(
            f'{name}, near row {row + 1}: a quotation mark (") is opened and not closed, so rows run together. '
            "Close or remove it."
        ) from None
    return grid


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _fit(text: str, delimiter: str) -> tuple[bool, int, int]:
    """Whether the delimiter yields a row of headings; then how many figures, and how many cells.

    Decimal commas make a bare count mislead.
    """
    try:
        rows = [row for row in islice(_rows(text, delimiter), 300) if len(row) > 1]
    except csv.Error:
        return False, 0, 0
    figures = [sum(bool(_FIGURE.fullmatch(cell)) for cell in row) for row in rows]
    has_headings = any(len(row) > 2 and not re.search(r"\d", "".join(row)) for row in rows) and any(figures)
    return has_headings, sum(figures), sum(map(len, rows))


def _swallowed(cell: str, delimiter: str) -> bool:
    """Whether a cell of several lines ran to the end of the file, or holds what looks like a row of figures."""
    lines = (line.split(delimiter) for line in cell.split("\n")[1:])
    return cell.endswith("\n\n") or any(sum(part[:1].isdigit() for part in parts) > 2 for parts in lines)
