"""Several levels in one cell: the chains of `27/27`, or the alternative antennas of `Dipole: 2, Yagi: 12`."""

import re

from mpe_report.sheets.grid import Broken
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.levels import Level, parse_level
from mpe_report.sheets.spelling.numerals import CellError, cleaned
from mpe_report.sheets.spelling.prose_figures import subjects_around
from mpe_report.sheets.spelling.subjects import Subject
from mpe_report.sheets.spelling.units import SPELLINGS, Unit, plain

_GAIN = r"(?<![\w.,~-])(?<!ant )(?<!antenna )(?<!chain )(?<!band )(?<!#)([-+]?\d{1,2}(?:[.,]\d+)?)(?![\d.]|,\d)"
_GAIN_WITH_UNIT = re.compile(rf"{_GAIN} ?\(?(dbi|dbd)\)?")
_BARE_GAIN = re.compile(rf"{_GAIN}()(?! ?(?:[mg]hz|g\b|:|[-~] ?\d)|[a-z])")


def slashed_levels(family: str, cell: str, unit: Unit | None, mark: str | None) -> list[Level]:
    """The levels of `27/27`, `24 / 24.5 dBm` or `20 + 20`; none if the cell is not of that form."""
    pieces = re.split(r"/(?! ?-)|(?<=\d) \+ (?=\d)", re.sub(r"\b(min|typ|max)\b[.:]?", "", cleaned(cell)))
    if len(pieces) < 2:
        return []
    last_unit = re.search(rf"\d ?({SPELLINGS})$", pieces[-1])
    pieces = [f"{piece} {last_unit[1]}" if last_unit and piece.strip()[-1:].isdigit() else piece for piece in pieces]
    try:
        levels = [parse_level(family, piece.strip(), unit, mark) for piece in pieces]
    except CellError:
        return []
    return levels if len({level.unit for level in levels}) == 1 else []


def gain_options(cell: str, unit: Unit | None, mark: str | None) -> list[tuple[Level, Subject]]:
    """Each gain that a cell lists, with the band that it is for. CellError if it holds none."""
    try:
        return [(parse_level("gain", cell, unit, mark), Subject())]
    except CellError:
        text = plain(cell)
        found = list(_GAIN_WITH_UNIT.finditer(text))
        if not found or re.search(r"\d ?/ ?[-\d]+(?![\d.]* ?g)", text):
            found = sorted((*found, *_BARE_GAIN.finditer(_GAIN_WITH_UNIT.sub(_blank, text))), key=re.Match.start)
        is_unsure = isinstance(cell, Broken) or says(text, "pending") or re.search(r"\d,\d+,\d|[±+>≥^]|\bsee\b", text)
        lacks_proof = len(found) == 1 and not found[0][2] and not re.fullmatch(r"[^\d]*:.*|.*\([^\d]*\)", text)
        if not found or is_unsure or lacks_proof:
            raise
    levels = [parse_level("gain", f"{match[1]} {match[2]}".strip(), unit, mark) for match in found]
    return list(zip(levels, subjects_around(text, [match.span() for match in found]), strict=True))


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])
