"""Excel 97–2003 workbooks, through xlrd, which also gives number formats, hidden rows and error cells."""

import io
from typing import Any

import xlrd

from mpe_report import files
from mpe_report.errors import InputError
from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.xlsx import serial_date
from mpe_report.sheets.grid import Grid
from mpe_report.text import tidy


def read_xls(name: str, data: bytes) -> list[Grid]:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # xlrd reports damage with whatever exception its parser runs into.
        if "encrypted" in str(error).lower():
            raise files.password_error(name) from None
        if "WordDocument".encode("utf-16-le") in data:
            raise InputError(
                f"{name}: this is an old Word document. Save it as .docx, or its table as .xlsx."
            ) from None
        raise files.damaged_error(name) from None
    grids.check_sheet_count(name, book.nsheets)
    return [_read_sheet(name, book, sheet) for sheet in book.sheets()]


def _read_sheet(name: str, book: Any, sheet: Any) -> Grid:
    grid = Grid(name, sheet.name, hidden=bool(sheet.visibility))
    for row in range(sheet.nrows):
        cells = [_read_cell(book, cell) for cell in sheet.row(row)]
        while cells and not cells[-1]:
            cells.pop()
        grid.put(row, cells)
    grid.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
    grid.hidden_columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
    grid.merge([((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells])
    return grid


def _read_cell(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        code = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return grids.number_format((code and code.format_str) or "").cell(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return grids.date_cell(serial_date(cell.value, bool(book.datemode)))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return grids.error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return tidy(cell.value)
