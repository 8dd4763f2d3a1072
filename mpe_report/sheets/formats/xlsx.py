"""Excel workbooks: .xlsx, .xlsm and Strict OOXML.

The XML is read directly, because one pass must give a cell's value, whether it is a formula, its number format,
its merged range and its row's visibility. openpyxl needs two full loads for that, and cannot open Strict files.
"""

import math
import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
from zipfile import ZipFile

from lxml import etree

from mpe_report import caps
from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.markup import walk
from mpe_report.sheets.grid import Grid, NumberFormat, Position, number_format
from mpe_report.text import tidy

_BUILT_IN_FORMATS = {2: "0.00", 4: "0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??", 39: "0.00", 40: "0.00"}
_BUILT_IN_FORMATS |= dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd")
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]+\d+"[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="\d+"[^<>]*(?:/>|></row>)')
_NUMBER_CELL = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="n")?>(?:<v>|<f)')
_SHEET_ROWS = 2**20
_TRUE = ("1", "true")


def read_xlsx(name: str, archive: ZipFile) -> list[Grid]:
    links = {link.get("Id"): link for link in _elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")}
    parts = {key: posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for key, link in links.items()}
    kinds = {link.get("Type", "").rpartition("/")[2]: parts[key] for key, link in links.items()}
    book = archive.read("xl/workbook.xml")
    listed = list(_elements(book, "sheet"))
    grids.check_sheet_count(name, len(listed))
    sheets = []
    for sheet in listed:
        link = next(sheet.get(key) for key in sheet.attrib if str(key).endswith("}id"))
        grid = Grid(name, sheet.get("name", ""), hidden=sheet.get("state", "visible") != "visible")
        sheets.append((grid, _within_caps(grid, archive.read(parts[link]))))
    if sum(data.count(b"</c>") for _, data in sheets) > caps.CELLS:
        raise grids.too_many_cells(name)
    entries = set(archive.namelist())
    strings, styles = (
        archive.read(kinds[k]) if kinds.get(k) in entries else b"<a/>" for k in ("sharedStrings", "styles")
    )
    if strings.count(b"<si") > caps.CELLS:
        raise grids.too_many_cells(name)
    # Some programs store 0 for every formula and ask Excel to calculate on opening.
    uncalculated = any(item.get("fullCalcOnLoad") in _TRUE for item in _elements(book, "calcPr"))
    from_1904 = any(item.get("date1904") in _TRUE for item in _elements(book, "workbookPr"))
    reader = _CellReader(_shared_strings(strings), _formats(styles), from_1904, uncalculated)
    for grid, data in sheets:
        _read_sheet(grid, data, reader)
    return [grid for grid, _ in sheets]


def serial_date(serial: float, from_1904: bool) -> str:
    try:
        moment = (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)) + timedelta(days=serial)
    except (OverflowError, ValueError):
        return f"{serial:g}"
    return f"{moment:%H:%M}" if 0 <= serial < 1 else moment.date().isoformat()


def _elements(data: bytes, *tags: str) -> Iterator[etree._Element]:
    """Elements by their local names, so that the Strict namespace reads the same."""
    wanted = [f"{{*}}{tag}" for tag in tags]
    return (element for _, element in walk(data, wanted))


def _within_caps(grid: Grid, data: bytes) -> bytes:
    """The sheet's XML without its merely formatted cells, unless a quick count shows too many rows."""
    if len(data) > caps.MIB:
        data = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", data))
    if data.count(b"<c") > caps.CELLS or data.count(b"<") > caps.XML_TAGS:
        raise grids.too_many_cells(grid.name)
    if data.count(b"<row") > _SHEET_ROWS:
        raise grids.too_many_rows(grid.name)
    if data.count(b"</row>") > caps.ROWS:
        rows = data.split(b"</row>", caps.ROWS + caps.OTHER_ROWS + 1)
        if len(rows) > caps.ROWS + caps.OTHER_ROWS + 1 or sum(map(bool, map(_NUMBER_CELL.search, rows))) > caps.ROWS:
            raise grids.too_many_rows(grid.name)
    return data


def _text(item: etree._Element) -> str:
    """A string's text, without phonetic guides, and with a raised digit kept apart from the number before it."""
    text = ""
    for child in item:
        if child.tag.endswith("}t"):
            text += child.text or ""
        elif child.tag.endswith("}r"):
            raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            text += ("^" if raised and text[-1:].isdigit() else "") + (child.findtext("{*}t") or "")
    if "_x" in text:
        text = re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return tidy(text)


def _shared_strings(data: bytes) -> list[str]:
    strings = []
    for item in _elements(data, "si"):
        strings.append(_text(item))
        item.clear()
    return strings


def _formats(data: bytes) -> dict[str | None, NumberFormat]:
    codes = dict(_BUILT_IN_FORMATS)
    formats: dict[str | None, NumberFormat] = {}
    for group in _elements(data, "numFmts", "cellXfs"):
        for index, item in enumerate(group):
            if group.tag.endswith("numFmts"):
                codes[int(item.get("numFmtId", "0"))] = item.get("formatCode", "")
            else:
                formats[str(index)] = number_format(codes.get(int(item.get("numFmtId", "0")), ""))
    return formats


class _CellReader:
    def __init__(
        self, strings: list[str], formats: dict[str | None, NumberFormat], from_1904: bool, uncalculated: bool
    ) -> None:
        self._strings, self._formats, self._from_1904 = strings, formats, from_1904
        self._uncalculated = uncalculated
        self._number = cache(self._read_number)

    def read(self, cell: etree._Element) -> str:
        value, formula = None, False
        for child in cell:
            tag = child.tag[-2:]
            if tag == "}v":
                value = child.text
            elif tag == "}f":
                formula = True
            elif tag == "is":
                return _text(child)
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
        return ("TRUE" if value in _TRUE else "FALSE") if kind == "b" else tidy(value)

    def _read_number(self, value: str, style: str | None) -> str:
        shown, number = self._formats.get(style) or NumberFormat(), float(value)
        if not math.isfinite(number):
            return value
        return grids.date_cell(serial_date(number, self._from_1904)) if shown.date else shown.cell(number)


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * int(26**at) for at, letter in enumerate(reversed(letters.upper()))) - 1


def _position(reference: str) -> Position:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters)


def _read_sheet(grid: Grid, data: bytes, reader: _CellReader) -> None:
    merges = []
    row = -1
    for element in _elements(data, "row", "col", "mergeCell"):
        hidden = element.get("hidden") in _TRUE
        if element.tag.endswith("row"):
            row = int(element.get("r") or row + 2) - 1
            grid.put(row, _read_row(grid, row, element, reader))
            if hidden or element.get("ht") == "0":
                grid.hidden_rows.add(row)
        elif element.tag.endswith("mergeCell"):
            first, _, last = element.get("ref", "").partition(":")
            merges.append((_position(first), _position(last or first)))
        elif hidden:
            grid.hidden_columns.update(
                range(int(element.get("min", 1)) - 1, min(int(element.get("max", 1)), caps.COLUMNS))
            )
        element.clear()
    grid.rows = dict(sorted(grid.rows.items()))
    grid.merge(merges)


def _read_row(grid: Grid, row: int, element: etree._Element, reader: _CellReader) -> list[str]:
    cells: list[str] = []
    column = -1
    for cell in element:
        reference = cell.get("r")
        column = _column(reference.rstrip("0123456789")) if reference else column + 1
        if not (text := reader.read(cell)):
            continue
        if column >= caps.COLUMNS:
            raise grid.too_wide((row, column))
        if column >= len(cells):
            cells += [""] * (column + 1 - len(cells))
        cells[column] = text
    return cells
