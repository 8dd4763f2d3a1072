"""What the title of a matrix says that its figures are: `Target power in dBm (tolerance ±1 dB)`."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.headings import SOURCES, Heading, has_unit, mentions, understand
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import is_figure, own_cells

LEVELS = (*SOURCES, "gain")
_FARTHEST = 200
_GAIN_UNITS = ("dbi", "dbd")
_BETWEEN_PIECES = re.compile(r"[,;。]|\. (?=[a-z]{3})(?<!max\. )(?<!incl\. )")
_UNIT = re.compile(r"(?<![\d.] )(?<![\da-z.])(dbm|dbi|dbd|dbw|mw|watts?|(?<=\()w(?=\)))(?![a-z/])")
_FIGURES = re.compile(r"\([^()]*\d ?db[^()]*\)|[^,.:;()]*[:=]? ?[+±]\d[^,;]*|[^,;()]*\d ?(?:db[mid]?|m?w)\b")
"""A tolerance or another figure, with the words that go with it. The notes' reader takes those."""


def title_heading(grid: Grid, top: int, corner: str) -> Heading:
    """The quantity of the nearest title that names one, with the nearest unit, which may stand apart: "Unit: dBm"."""
    quantity = ""
    for text in map(plain, (corner, *_texts_around(grid, top))):
        if not quantity:
            pieces = [_FIGURES.sub("", piece) for piece in _BETWEEN_PIECES.split(text)]
            if any(map(_is_something_else, pieces)):
                return Heading("ignore")
            quantity = next(filter(_names_a_level, pieces), "")
        unit = _UNIT.search(text)
        if unit and not _is_of_an_antenna_table(unit[1], quantity):
            return _in_unit(_UNIT.sub("", quantity), unit[1])
    return replace(understand(quantity), unit=None) if quantity else Heading()


def _is_of_an_antenna_table(unit: str, quantity: str) -> bool:
    """A "dBi" somewhere near the title "Target power" is not the unit of these figures."""
    name = _UNIT.sub("", quantity)
    return unit in _GAIN_UNITS and bool(quantity) and "gain" not in name and understand(name).field != "gain"


def _in_unit(name: str, unit: str) -> Heading:
    """The unit decides between a power and a gain. "Power limit (dBm)" is neither."""
    heading, is_gain = understand(name, f"({unit})"), unit in _GAIN_UNITS
    if heading.field == "threshold":
        return Heading("ignore")
    if heading.field in LEVELS and (heading.field == "gain") == is_gain:
        return heading
    return replace(heading, field="gain" if is_gain else "power", unit=understand(f"({unit})").unit)


def _names_a_level(piece: str) -> bool:
    return bool(_UNIT.search(piece)) or understand(piece).field in LEVELS or mentions("declared", piece)


def _is_something_else(piece: str) -> bool:
    """A title over figures that are no powers, such as "Rx sensitivity (dBm)" or "Power setting"."""
    is_a_title = len(piece.split()) <= 6 and (bool(_UNIT.search(piece)) or not re.search(r"\d|:", piece))
    return is_a_title and (mentions("not_a_power", piece) or piece.startswith("simult"))


def _texts_around(grid: Grid, top: int) -> Iterator[str]:
    """The lines of text above a row, the nearest first; the sheet's name; then the lines below."""

    def lines(rows: range) -> Iterator[str]:
        for row in rows:
            cells = [text for _, text in own_cells(grid, row)]
            if cells and not any(map(is_figure, cells)):
                spanning = [text for text in cells if has_unit(text) and understand(text).field in SOURCES]
                yield from cells if len(cells) <= 2 else spanning

    yield from lines(range(top - 1, top - _FARTHEST, -1))
    yield grid.sheet or ""
    yield from lines(range(top + 1, top + _FARTHEST))
    yield from grid.paragraphs[:_FARTHEST]
