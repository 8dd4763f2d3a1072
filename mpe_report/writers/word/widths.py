"""Column widths, in twips, such that a table fills the text width and no figure has to break."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from mpe_report.report.model import TableBlock, TableCell
from mpe_report.writers.word.styles import TABLE_SIZES

MARGIN = 45
"""Of a cell, on each side."""

# Arial's widths, in thousandths of an em.
_WIDTHS = {
    char: width
    for chars, width in {
        "ijl|'": 240,
        " .,:;/!ftI[]\\": 280,
        "()-r²*`{}": 335,
        "cksvxyzJ": 500,
        "0123456789abdeghnopquL–_#$?": 556,
        "+~<>=±×FTZµ": 600,
        "ABEKPSVXY&": 670,
        "CDHNRUwGOQ": 760,
        "mM%": 860,
    }.items()
    for char in chars
}
_WORDS = re.compile(r"[^\x00-\u2e7f]|[A-Za-z]+-(?=[A-Za-z]{4})|(?:(?!\s)[\x00-\u2e7f])+")
"""A line may break after any East Asian character."""
_FIGURE = re.compile(r"[-+~.,\d]+")
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_LONGEST_WORD = 9000
"""A longer word is a label, not a figure, and may break."""
_AIR = 350
"""Room around a cell's text, if it can be had."""


@lru_cache(maxsize=16384)
def _ems(text: str, bold: bool) -> float:
    letters = sum(_WIDTHS.get(char, 1000) for char in text if char.isalpha())
    return letters * (1.08 if bold else 1) + sum(_WIDTHS.get(char, 1000) for char in text if not char.isalpha())


def twips(ems: float, points: int, stretch: float) -> float:
    """The width of a cell that holds text of this many thousandths of an em."""
    return ems * stretch * points / 50 + 2 * MARGIN + 30


def unbreakable_ems(text: str, bold: bool) -> float:
    """The width of the longest piece that must stay on one line."""
    return max((min(_ems(word, bold), _LONGEST_WORD) for word in _WORDS.findall(text)), default=0)


class Wishes(NamedTuple):
    """What each column would like, in thousandths of an em, from the most pressing to the least."""

    figures: list[float]
    least: list[float]
    comfortable: list[float]
    whole: list[float]
    roomy: list[float]

    def points(self, total: int, stretch: float) -> int:
        """The largest font at which the table fits."""
        fitting = (n for n in TABLE_SIZES if sum(twips(ems, n, stretch) for ems in self.comfortable) <= total)
        return next(fitting, TABLE_SIZES[-1])


def wishes_of(table: TableBlock) -> Wishes:
    figures, least, most = ([0.0] * table.width for _ in range(3))
    for at, column in enumerate(zip(*table.body, strict=True)):
        for cell in _representatives(column):
            least[at] = max(least[at], unbreakable_ems(cell.text, cell.bold))
            most[at] = max(most[at], *(_ems(line + cell.raised, cell.bold) for line in cell.text.split("\n")))
            if _FIGURE.fullmatch(cell.text):
                figures[at] = max(figures[at], _ems(cell.text, cell.bold))
    roomy = [0.0] * table.width
    for row in (*table.head, *table.below):
        at = 0
        for cell in row:
            for column_at in range(at, at + cell.span):
                least[column_at] = max(least[column_at], unbreakable_ems(cell.text, cell.bold) / cell.span)
                roomy[column_at] = max(roomy[column_at], _ems(cell.text, cell.bold) / cell.span * 0.6)
            at += cell.span
    comfortable = [max(low, min(high + _AIR, 5000)) for low, high in zip(least, most, strict=True)]
    return Wishes(figures, least, comfortable, [ems + _AIR for ems in most], roomy)


def fit(wishes: Wishes, points: int, total: int, stretch: float) -> list[int]:
    """The widths at a font size, with spare room given first to labels that would wrap."""
    widths = [twips(max(ems, 2000), points, stretch) for ems in wishes.figures]  # If room runs out, words break first.
    for wanted in wishes[1:]:
        widths = _widen(widths, [twips(ems, points, stretch) for ems in wanted], total)
    spare = total - sum(widths)
    widths = [width + spare / len(widths) if spare > 0 else width * total / (total - spare) for width in widths]
    whole = [int(width) for width in widths]
    whole[0] += total - sum(whole)
    return whole


def _representatives(cells: Iterable[TableCell]) -> list[TableCell]:
    """One cell for each shape of text: all digits are equally wide."""
    by_shape = {(cell.text.translate(_AS_ZEROS), cell.bold): cell for cell in dict.fromkeys(cells)}
    return list(by_shape.values())


def _widen(widths: list[float], wishes: list[float], total: int) -> list[float]:
    wanted = [max(wish - width, 0) for width, wish in zip(widths, wishes, strict=True)]
    share = min(max(total - sum(widths), 0) / (sum(wanted) or 1), 1)
    return [width + more * share for width, more in zip(widths, wanted, strict=True)]
