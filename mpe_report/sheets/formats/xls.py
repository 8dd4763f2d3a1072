"""Excel 97–2003 workbooks, through xlrd, which also gives number formats, fonts, hidden rows and error cells."""

import io
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd

from mpe_report import files
from mpe_report.errors import InputError
from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.number_formats import number_format
from mpe_report.sheets.formats.seen import Piece, Seen, seen
from mpe_report.sheets.formats.xlsx_cells import serial_date
from mpe_report.sheets.formats.xlsx_remarks import page_remark
from mpe_report.sheets.grid import Grid, Remark
from mpe_report.text import tidy

_BEGIN, _END, _TEXT_OBJECT = 0x0809, 0x000A, 0x01B6
_PAGE_TEXTS = (0x0014, 0x0015)
_RAISED = 1


def read_xls(name: str, data: bytes) -> list[Grid]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
        sheets = book.sheets()
    except Exception as error:  # xlrd reports damage with whatever exception its parser runs into.
        if "encrypted" in str(error).lower():
            raise files.password_error(name) from None
        if "WordDocument".encode("utf-16-le") in data:
            raise InputError(
                f"{name}: this is an old Word document. Save it as .docx, or its table as .xlsx."
            ) from None
        raise files.damaged_error(name) from None
    grids.check_sheet_count(name, book.nsheets)
    return [_read_sheet(name, book, sheet) for sheet in sheets]


def _read_sheet(name: str, book: Any, sheet: Any) -> Grid:
    grid = Grid(name, sheet.name, hidden=bool(sheet.visibility))
    for row in range(sheet.nrows):
        _put_row(grid, book, sheet, row)
    grid.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
    grid.hidden_columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
    grid.merge([((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells])
    comments = [Remark("comment", tidy(note.text), at) for at, note in sheet.cell_note_map.items()]
    known = {comment.text for comment in comments}
    grid.add_remarks(comments)
    grid.add_remarks(remark for remark in _other_remarks(book, sheet) if remark.text not in known)
    return grid


def _put_row(grid: Grid, book: Any, sheet: Any, row: int) -> None:
    runs = sheet.rich_text_runlist_map
    cells = [_read_cell(book, cell, runs.get((row, column), [])) for column, cell in enumerate(sheet.row(row))]
    while cells and not cells[-1].text:
        cells.pop()
    grid.put(row, [cell.text for cell in cells])
    grid.struck.update((row, column) for column, cell in enumerate(cells) if cell.struck and cell.text)


def _read_cell(book: Any, cell: Any, runs: list[tuple[int, int]]) -> Seen:
    """`runs` holds where each change of font begins in the text, and the font."""
    style = book.xf_list[cell.xf_index]
    code = book.format_map.get(style.format_key)
    shown = number_format((code and code.format_str) or "")
    if cell.ctype == xlrd.XL_CELL_TEXT:
        pieces = []
        for (start, font_index), (stop, _) in pairwise([(0, style.font_index), *runs, (len(cell.value), 0)]):
            font = book.font_list[font_index]
            pieces.append(Piece(cell.value[start:stop], font.escapement == _RAISED, bool(font.struck_out)))
        content = seen(pieces)
        return content._replace(text=f"{content.text} {shown.text_suffix}".strip())
    struck = bool(book.font_list[style.font_index].struck_out)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return Seen(shown.cell(cell.value), struck)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return Seen(grids.date_cell(serial_date(cell.value, bool(book.datemode))), struck)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Seen(grids.error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A")), struck)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return Seen("TRUE" if cell.value else "FALSE", struck)
    return Seen("")


def _other_remarks(book: Any, sheet: Any) -> Iterator[Remark]:
    """Text boxes, and the printed header and footer. xlrd keeps none, so the sheet's records are walked here."""
    records = _records(book.mem, book._sh_abs_posn[sheet.number])
    for kind, content in records:
        if kind in _PAGE_TEXTS:
            yield page_remark(_letters(content[2:]))
        if kind != _TEXT_OBJECT:
            continue
        length, text = int.from_bytes(content[10:12], "little"), ""
        while len(text) < length and (following := next(records, None)):
            text += _letters(following[1])
        yield Remark("text box", tidy(text), None)


def _letters(content: bytes) -> str:
    """Text behind the byte that says how wide its characters are."""
    return content[1:].decode("utf-16-le" if content[:1] == b"\x01" else "latin-1", "replace")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """A sheet's records, with those of the charts nested in it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
        depth += (kind == _BEGIN) - (kind == _END)
        if not depth:
            return
