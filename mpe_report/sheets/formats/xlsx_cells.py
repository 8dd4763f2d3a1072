"""What a person sees in a cell of an Excel workbook, from its stored value, its string and its style."""

import math
import re
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from lxml import etree

from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.markup import elements
from mpe_report.sheets.formats.number_formats import NumberFormat, number_format
from mpe_report.sheets.formats.seen import Piece, seen
from mpe_report.text import tidy

TRUE = ("1", "true")
_BUILT_IN_FORMATS = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??", 39: "0.00", 40: "0.00"}
_BUILT_IN_FORMATS |= dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd")


def serial_date(serial: float, from_1904: bool) -> str:
    try:
        moment = (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(days=serial)
    except (OverflowError, ValueError):
        return f"{serial:g}"
    return f"{moment:%H:%M}" if 0 <= serial < 1 else moment.date().isoformat()


class _Runs(NamedTuple):
    """A string in several fonts."""

    pieces: tuple[Piece, ...]
    in_cell_font: tuple[bool, ...]
    """For each piece, whether it has no font of its own."""


class _Style(NamedTuple):
    shown: NumberFormat = NumberFormat()
    struck: bool = False


_UNSTYLED = _Style()


def _string(item: etree._Element) -> str | _Runs:
    """A string's text, without phonetic guides."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return tidy(_unescaped(item[0].text))
    pieces, in_cell_font = [], []
    for run in item.iterchildren("{*}t", "{*}r"):
        font = run.find("{*}rPr")
        text = _unescaped(run.text if run.tag.endswith("}t") else run.findtext("{*}t"))
        raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
        pieces.append(Piece(text, raised, font is not None and _is_struck(font)))
        in_cell_font.append(font is None)
    return _Runs(tuple(pieces), tuple(in_cell_font))


def _unescaped(text: str | None) -> str:
    if text and "_x" in text:
        return re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return text or ""


def _is_struck(font: etree._Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in TRUE


def _shared_strings(data: bytes) -> list[str | _Runs]:
    strings = []
    for item in elements(data, "si"):
        strings.append(_string(item))
        item.clear()
    return strings


def _styles(data: bytes) -> dict[str | None, _Style]:
    codes = dict(_BUILT_IN_FORMATS)
    struck_fonts: set[int] = set()
    styles: dict[str | None, _Style] = {}
    for group in elements(data, "numFmts", "fonts", "cellXfs"):
        for index, item in enumerate(group):
            format_id = int(item.get("numFmtId", "0"))
            if group.tag.endswith("numFmts"):
                codes[format_id] = item.get("formatCode", "")
            elif group.tag.endswith("cellXfs"):
                struck = int(item.get("fontId", "0")) in struck_fonts
                styles[str(index)] = _Style(number_format(codes.get(format_id, "")), struck)
            elif _is_struck(item):
                struck_fonts.add(index)
    return styles


class CellReader:
    """Each method gives a cell's text, and whether all of it is struck out."""

    def __init__(self, strings: bytes, styles: bytes, *, from_1904: bool, uncalculated: bool) -> None:
        """`strings` and `styles` are those parts of the workbook."""
        self._strings, self._styles = _shared_strings(strings), _styles(styles)
        self._from_1904, self._uncalculated = from_1904, uncalculated
        self._number = cache(self._read_number)

    def read(self, cell: etree._Element) -> tuple[str, bool]:
        value, is_formula = None, False
        for child in cell:
            tag = child.tag[-2:]
            if tag == "}v":
                value = child.text
            elif tag == "}f":
                is_formula = True
            elif tag == "is":
                return self._styled(_string(child), cell.get("s"))
        kind = cell.get("t")
        if is_formula and self._is_unsaved(value, kind):
            return self._styled(grids.unsaved_formula(), cell.get("s"))
        return self.read_value(value or "", kind, cell.get("s"))

    def read_value(self, value: str, kind: str | None, style: str | None) -> tuple[str, bool]:
        """`kind` and `style` are the cell's `t` and `s`."""
        return self._styled(self._content(value, kind, style), style)

    def _is_unsaved(self, value: str | None, kind: str | None) -> bool:
        if not value:
            return kind != "str"  # A formula may well give an empty text.
        return value == "0" and self._uncalculated

    def _content(self, value: str, kind: str | None, style: str | None) -> str | _Runs:
        if not value:
            return ""
        match kind:
            case None | "n":
                return self._number(value, style)
            case "s":
                return self._strings[int(value)]
            case "inlineStr":
                return tidy(_unescaped(value))
            case "e":
                return grids.error_cell(value)
            case "d":
                return grids.date_cell(value[:10])
            case "b":
                return "TRUE" if value in TRUE else "FALSE"
        return tidy(value)

    def _styled(self, content: str | _Runs, style_number: str | None) -> tuple[str, bool]:
        style = self._styles.get(style_number, _UNSTYLED)
        if isinstance(content, _Runs):
            return seen(
                piece._replace(struck=style.struck) if inherits else piece
                for piece, inherits in zip(content.pieces, content.in_cell_font, strict=True)
            )
        if style.shown.text_suffix and content and type(content) is str:
            content = f"{content} {style.shown.text_suffix}"
        return content, style.struck

    def _read_number(self, value: str, style: str | None) -> str:
        shown, number = self._styles.get(style, _UNSTYLED).shown, float(value)
        if not math.isfinite(number):
            return value
        return grids.date_cell(serial_date(number, self._from_1904)) if shown.date else shown.cell(number)
