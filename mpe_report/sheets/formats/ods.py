"""OpenDocument spreadsheets."""

import re
from zipfile import ZipFile

from lxml import etree

from mpe_report import caps, files
from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.markup import walk
from mpe_report.sheets.grid import Grid, NumberFormat, Position
from mpe_report.text import tidy

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_ROW_END = b"</table:table-row>"


def read_ods(name: str, archive: ZipFile) -> list[Grid]:
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise files.password_error(name)
    data = archive.read("content.xml")
    if data.count(_ROW_END) > caps.ROWS:
        for table in data.split(b"</table:table>"):
            if sum(b'value-type="float"' in row for row in table.split(_ROW_END)) > caps.ROWS:
                raise grids.too_many_rows(name)
    if data.count(b"<text:p") > caps.CELLS or data.count(b"<") > caps.XML_TAGS:
        raise grids.too_many_cells(name)
    sheets: list[Grid] = []
    hidden_styles = set()
    grid, row, column = Grid(name), 0, 0
    merges: list[tuple[Position, Position]] = []
    tags = [_STYLE + "style", _TABLE + "table", _TABLE + "table-row", _TABLE + "table-column"]
    for event, element in walk(data, tags, ("start", "end")):
        hidden = element.get(_TABLE + "visibility", "visible") != "visible"
        if event == "start":
            if element.tag == _TABLE + "table":
                grid = Grid(
                    name, element.get(_TABLE + "name"), hidden=element.get(_TABLE + "style-name") in hidden_styles
                )
                row, column, merges = 0, 0, []
                sheets.append(grid)
                grids.check_sheet_count(name, len(sheets))
        elif element.tag == _TABLE + "table-row":
            repeats = _count(element, "number-rows-repeated")
            if cells := _read_row(grid, row, element, merges):
                for at in range(row, row + repeats):
                    grid.put(at, list(cells))
                    if hidden:
                        grid.hidden_rows.add(at)
            row += repeats
            element.clear()
        elif element.tag == _TABLE + "table-column":
            repeats = _count(element, "number-columns-repeated")
            grid.hidden_columns.update(range(column, min(column + repeats, caps.COLUMNS)) if hidden else ())
            column += repeats
        elif element.tag == _TABLE + "table":
            grid.merge(merges)
        elif any(child.get(_TABLE + "display") == "false" for child in element):
            hidden_styles.add(element.get(_STYLE + "name"))
    return sheets


def _count(element: etree._Element, attribute: str) -> int:
    return int(element.get(_TABLE + attribute, 1))


def _read_row(grid: Grid, row: int, element: etree._Element, merges: list[tuple[Position, Position]]) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in element:
        repeats = _count(cell, "number-columns-repeated")
        if text := _read_cell(cell):
            if column + repeats > caps.COLUMNS:
                raise grid.too_wide((row, column + repeats - 1))
            cells += [""] * (column - len(cells)) + [text] * repeats
            down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if down * across > 1:
                merges.append(((row, column), (row + down - 1, column + across - 1)))
        column += repeats
    return cells


def _read_cell(cell: etree._Element) -> str:
    for space in cell.iter(_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        space.text = " "
    shown = tidy(" ".join("".join(map(str, line.itertext())) for line in cell.iterchildren(_TEXT + "p")))
    kind = cell.get(_OFFICE + "value-type")
    if cell.get(_TABLE + "formula"):
        if re.match(r"#[A-Z/0]+[!?]?$|Err:\d+", shown):
            return grids.error_cell(shown)
        if kind is None and not len(cell):
            return grids.unsaved_formula()
    if kind in ("date", "time"):
        return grids.date_cell(cell.get(_OFFICE + "date-value", shown)[:10])
    if kind not in ("float", "percentage", "currency"):
        return shown
    decimals = re.fullmatch(r"\D*\d+[.,](\d+)\D*", shown)
    value = float(cell.get(_OFFICE + "value", ""))
    suffix = re.search(r"(?<=\d) ?([^\W\d]\D*|%)$", shown)
    return NumberFormat(
        decimals=len(decimals[1]) if decimals and (abs(value) < 1000 or len(decimals[1]) != 3) else 0,
        percent=kind == "percentage",
        fraction="/" in shown,
        suffix=f" {suffix[1]}" if suffix else "",
    ).cell(value)
