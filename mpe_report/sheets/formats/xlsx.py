"""Excel workbooks: .xlsx, .xlsm and Strict OOXML.

The XML is read directly, because one pass must give a cell's value, whether it is a formula, its number format,
its merged range and its row's visibility. openpyxl needs two full loads for that, and cannot open Strict files.
"""

import posixpath
import re
from zipfile import ZipFile

from mpe_report import capacity
from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.markup import elements
from mpe_report.sheets.formats.xlsx_cells import TRUE, CellReader
from mpe_report.sheets.formats.xlsx_remarks import read_remarks
from mpe_report.sheets.formats.xlsx_rows import read_sheet
from mpe_report.sheets.grid import Grid

_EMPTY_CELL = re.compile(rb'<c r="[A-Z]+\d+"[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="\d+"[^<>]*(?:/>|></row>)')
_NUMBER_CELL = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="n")?>(?:<v>|<f)')
_SHEET_ROWS = 2**20


def read_xlsx(name: str, archive: ZipFile) -> list[Grid]:
    parts_by_id, parts_by_kind = _linked_parts(archive)
    book = archive.read("xl/workbook.xml")
    listed = list(elements(book, "sheet"))
    grids.check_sheet_count(name, len(listed))
    sheets = []
    for sheet in listed:
        link = next((sheet.get(key) for key in sheet.attrib if str(key).endswith("}id")), None)
        if not link:  # An old macro module is listed as a sheet, and has no part.
            continue
        grid = Grid(name, sheet.get("name", ""), hidden=sheet.get("state", "visible") != "visible")
        grid.add_remarks(read_remarks(archive, parts_by_id[link]))
        sheets.append((grid, _within_capacity(grid, archive.read(parts_by_id[link]))))
    strings = _part_or_empty(archive, parts_by_kind.get("sharedStrings"))
    cell_count = sum(data.count(b"</c>") for _, data in sheets)
    if max(cell_count, strings.count(b"<si")) > capacity.CELLS:
        raise grids.too_many_cells(name)
    reader = CellReader(
        strings,
        _part_or_empty(archive, parts_by_kind.get("styles")),
        from_1904=_is_on(book, "workbookPr", "date1904"),
        # Some programs store 0 for every formula and ask Excel to calculate on opening.
        uncalculated=_is_on(book, "calcPr", "fullCalcOnLoad"),
    )
    for grid, data in sheets:
        read_sheet(grid, data, reader)
    return [grid for grid, _ in sheets]


def _linked_parts(archive: ZipFile) -> tuple[dict[str | None, str], dict[str, str]]:
    """The names of the workbook's parts, by the id of their link and by their kind."""
    by_id, by_kind = {}, {}
    for link in elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship"):
        part = posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        by_id[link.get("Id")] = part
        by_kind[link.get("Type", "").rpartition("/")[2]] = part
    return by_id, by_kind


def _part_or_empty(archive: ZipFile, part: str | None) -> bytes:
    return archive.read(part) if part and part in archive.namelist() else b"<a/>"


def _is_on(book: bytes, tag: str, switch: str) -> bool:
    return any(item.get(switch) in TRUE for item in elements(book, tag))


def _within_capacity(grid: Grid, data: bytes) -> bytes:
    """The sheet's XML without its merely formatted cells, unless a quick count shows too many rows."""
    if len(data) > capacity.MIB:
        data = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", data))
    if data.count(b"<c") > capacity.CELLS or data.count(b"<") > capacity.XML_TAGS:
        raise grids.too_many_cells(grid.name)
    if data.count(b"<row") > _SHEET_ROWS or _has_too_many_rows(data):
        raise grids.too_many_rows(grid.name)
    return data


def _has_too_many_rows(data: bytes) -> bool:
    """More rows with a number than a table may have, or more rows in all than a sheet may."""
    count = data.count(b"</row>")
    if count <= capacity.ROWS:
        return False
    if count > capacity.ROWS + capacity.OTHER_ROWS:
        return True
    return sum(bool(_NUMBER_CELL.search(row)) for row in data.split(b"</row>")) > capacity.ROWS
