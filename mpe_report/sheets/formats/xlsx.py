"""Excel workbooks: .xlsx, .xlsm and Strict OOXML.

The XML is read directly, because one pass must give a cell's value, whether it is a formula, its number format,
its merged range and its row's visibility. openpyxl needs two full loads for that, and cannot open Strict files.
"""

import math
import posixpath
import re
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple
from zipfile import ZipFile

from lxml import etree

from mpe_report import capacity
from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.markup import elements
from mpe_report.sheets.formats.number_formats import NumberFormat, number_format
from mpe_report.sheets.formats.seen import Piece, seen
from mpe_report.sheets.formats.xlsx_remarks import page_remark, read_remarks
from mpe_report.sheets.grid import Grid, column_number, position_of
from mpe_report.text import tidy

_BUILT_IN_FORMATS = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??", 39: "0.00", 40: "0.00"}
_BUILT_IN_FORMATS |= dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd")
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]+\d+"[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="\d+"[^<>]*(?:/>|></row>)')
_NUMBER_CELL = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="n")?>(?:<v>|<f)')
_SHEET_ROWS = 2**20
_TRUE = ("1", "true")


def read_xlsx(name: str, archive: ZipFile) -> list[Grid]:
    links = {link.get("Id"): link for link in elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")}
    parts = {key: posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for key, link in links.items()}
    kinds = {link.get("Type", "").rpartition("/")[2]: parts[key] for key, link in links.items()}
    book = archive.read("xl/workbook.xml")
    listed = list(elements(book, "sheet"))
    grids.check_sheet_count(name, len(listed))
    sheets = []
    for sheet in listed:
        link = next((sheet.get(key) for key in sheet.attrib if str(key).endswith("}id")), None)
        if not link:  # An old macro module is listed as a sheet, and has no part.
            continue
        grid = Grid(name, sheet.get("name", ""), hidden=sheet.get("state", "visible") != "visible")
        grid.add_remarks(read_remarks(archive, parts[link]))
        sheets.append((grid, _within_caps(grid, archive.read(parts[link]))))
    if sum(data.count(b"</c>") for _, data in sheets) > capacity.CELLS:
        raise grids.too_many_cells(name)
    entries = set(archive.namelist())
    strings, styles = (
        archive.read(kinds[k]) if kinds.get(k) in entries else b"<a/>" for k in ("sharedStrings", "styles")
    )
    if strings.count(b"<si") > capacity.CELLS:
        raise grids.too_many_cells(name)
    # Some programs store 0 for every formula and ask Excel to calculate on opening.
    uncalculated = any(item.get("fullCalcOnLoad") in _TRUE for item in elements(book, "calcPr"))
    from_1904 = any(item.get("date1904") in _TRUE for item in elements(book, "workbookPr"))
    reader = _CellReader(_shared_strings(strings), _styles(styles), from_1904, uncalculated)
    for grid, data in sheets:
        _read_sheet(grid, data, reader)
    return [grid for grid, _ in sheets]


def serial_date(serial: float, from_1904: bool) -> str:
    try:
        moment = (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(days=serial)
    except (OverflowError, ValueError):
        return f"{serial:g}"
    return f"{moment:%H:%M}" if 0 <= serial < 1 else moment.date().isoformat()


def _within_caps(grid: Grid, data: bytes) -> bytes:
    """The sheet's XML without its merely formatted cells, unless a quick count shows too many rows."""
    if len(data) > capacity.MIB:
        data = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", data))
    if data.count(b"<c") > capacity.CELLS or data.count(b"<") > capacity.XML_TAGS:
        raise grids.too_many_cells(grid.name)
    if data.count(b"<row") > _SHEET_ROWS:
        raise grids.too_many_rows(grid.name)
    if data.count(b"</row>") > capacity.ROWS:
        rows = data.split(b"</row>", capacity.ROWS + capacity.OTHER_ROWS + 1)
        if (
            len(rows) > capacity.ROWS + capacity.OTHER_ROWS + 1
            or sum(map(bool, map(_NUMBER_CELL.search, rows))) > capacity.ROWS
        ):
            raise grids.too_many_rows(grid.name)
    return data


class _Runs(NamedTuple):
    """A string in several fonts."""

    pieces: tuple[Piece, ...]
    in_cell_font: tuple[bool, ...]
    """For each piece, whether it has no font of its own."""


class _Style(NamedTuple):
    shown: NumberFormat = NumberFormat()
    struck: bool = False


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
    return strike is not None and strike.get("val", "1") in _TRUE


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


class _CellReader:
    def __init__(
        self, strings: list[str | _Runs], styles: dict[str | None, _Style], from_1904: bool, uncalculated: bool
    ) -> None:
        self._strings, self._styles, self._from_1904 = strings, styles, from_1904
        self._uncalculated = uncalculated
        self._number = cache(self._read_number)
        self._plain = _Style()

    def read(self, cell: etree._Element) -> tuple[str, bool]:
        """A cell's text, and whether all of it is struck out."""
        content = self._content(cell)
        style = self._styles.get(cell.get("s"), self._plain)
        if isinstance(content, _Runs):
            return seen(
                piece._replace(struck=style.struck) if inherits else piece
                for piece, inherits in zip(content.pieces, content.in_cell_font, strict=True)
            )
        if style.shown.text_suffix and content and type(content) is str:
            content = f"{content} {style.shown.text_suffix}"
        return content, style.struck

    def _content(self, cell: etree._Element) -> str | _Runs:
        value, formula = None, False
        for child in cell:
            tag = child.tag[-2:]
            if tag == "}v":
                value = child.text
            elif tag == "}f":
                formula = True
            elif tag == "is":
                return _string(child)
        kind = cell.get("t")
        if not value:
            return grids.unsaved_formula() if formula and kind != "str" else ""
        if formula and value == "0" and self._uncalculated:
            return grids.unsaved_formula()
        if kind is None or kind == "n":
            return self._number(value, cell.get("s"))
        if kind == "s":
            return self._strings[int(value)]
        if kind == "e":
            return grids.error_cell(value)
        if kind == "d":
            return grids.date_cell(value[:10])
        if kind == "b":
            return "TRUE" if value in _TRUE else "FALSE"
        return tidy(value)

    def _read_number(self, value: str, style: str | None) -> str:
        shown, number = self._styles.get(style, self._plain).shown, float(value)
        if not math.isfinite(number):
            return value
        return grids.date_cell(serial_date(number, self._from_1904)) if shown.date else shown.cell(number)


def _read_sheet(grid: Grid, data: bytes, reader: _CellReader) -> None:
    merges = []
    row = -1
    for element in elements(data, "row", "col", "mergeCell", "headerFooter"):
        hidden = element.get("hidden") in _TRUE
        if element.tag.endswith("row"):
            row = int(element.get("r") or row + 2) - 1
            grid.put(row, _read_row(grid, row, element, reader))
            if hidden or element.get("ht") == "0":
                grid.hidden_rows.add(row)
        elif element.tag.endswith("mergeCell"):
            first, _, last = element.get("ref", "").partition(":")
            merges.append((position_of(first), position_of(last or first)))
        elif element.tag.endswith("headerFooter"):
            grid.add_remarks(page_remark(part.text or "") for part in element)
        elif hidden:
            grid.hidden_columns.update(
                range(int(element.get("min", 1)) - 1, min(int(element.get("max", 1)), capacity.COLUMNS))
            )
        element.clear()
    grid.rows = dict(sorted(grid.rows.items()))
    grid.merge(merges)


def _read_row(grid: Grid, row: int, element: etree._Element, reader: _CellReader) -> list[str]:
    cells: list[str] = []
    column = -1
    for cell in element:
        reference = cell.get("r")
        column = column_number(reference.rstrip("0123456789")) if reference else column + 1
        text, struck = reader.read(cell)
        if not text:
            continue
        if struck:
            grid.struck.add((row, column))
        if column >= capacity.COLUMNS:
            raise grid.too_wide((row, column))
        if column >= len(cells):
            cells += [""] * (column + 1 - len(cells))
        cells[column] = text
    return cells
