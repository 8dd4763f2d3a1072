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
_UNIT = re.compile(r"(?<![\d.] )(?<![\da-z.])(dbm|dbi|dbd|dbw|mw|watts?|(?<=\()w(?=\)))(?![a-z/])")
_FIGURES = re.compile(r"\([^()]*\d ?db[^()]*\)|[^,.:;()]*[:=]? ?[+±]\d[^,;]*|[^,;()]*\d ?(?:db[mid]?|m?w)\b")
"""A tolerance or another figure, with the words that go with it. The notes' reader takes those."""


def title_heading(grid: Grid, top: int, corner: str) -> Heading:
    """The quantity of the nearest title that names one, with the nearest unit, which may stand apart: "Unit: dBm"."""
    words: list[str] = []
    for text in (corner, *_texts_around(grid, top)):
        text = plain(text)
        pieces = [_FIGURES.sub("", piece) for piece in re.split(r"[,;。]|\. (?=[a-z]{3})(?<!max\. )(?<!incl\. )", text)]
        if not words and any(map(_is_something_else, pieces)):
            return Heading("ignore")
        words = words or [piece for piece in pieces if _names_a_level(piece)][:1]
        if unit := _UNIT.search(text):
            name = _UNIT.sub("", words[0]) if words else ""
            is_gain = unit[1] in ("dbi", "dbd")
            heading = understand(name, f"({unit[1]})")
            if is_gain and words and "gain" not in name and understand(name).field != "gain":
                continue  # The unit of some antenna table, and not of these powers.
            if heading.field == "threshold":
                return Heading("ignore")
            if heading.field not in LEVELS or (heading.field == "gain") != is_gain:
                heading = replace(heading, field="gain" if is_gain else "power", unit=understand(f"({unit[1]})").unit)
            return heading
    return replace(understand(words[0]), unit=None) if words else Heading()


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
