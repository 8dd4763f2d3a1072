"""The workbook model as an .xlsx file, and whether an existing one is still as it was written.

XlsxWriter saves each formula with its value, so that the workbook reads in Protected View.
"""

import io
import re
import zipfile
from functools import cache
from typing import Any

import xlsxwriter

from mpe_report.records import CALCULATION_MARK
from mpe_report.report.workbook import Workbook, WorkbookCell, Worksheet
from mpe_report.text import digest, printable, width_of

_UNSEALED = "0" * 16
_PROPERTIES = "docProps/custom.xml"
_FAILING = ("Exceeds", "Evaluation required", "Unconfirmed")
_WIDEST = 60


def write_calculation(workbook: Workbook) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": CALCULATION_MARK, "author": "mpe-report"})
        book.set_custom_property("mpe-report", _UNSEALED)
        writer = _Writer(book)
        for page in workbook.pages:
            writer.write(page)
        for name, cell in workbook.names.items():
            book.define_name(name, f"={cell}")
    return _sealed(buffer.getvalue())


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._format = cache(self._new_format)
        self._heading = book.add_format(
            {
                "bold": True,
                "bg_color": "#D9E2F3",
                "text_wrap": True,
                "align": "center",
                "valign": "vcenter",
                "border": 1,
            }
        )
        self._failing = book.add_format({"bold": True, "font_color": "#9C0006", "bg_color": "#FFC7CE"})

    def _new_format(self, shown_as: str | None, is_input: bool, bold: bool, wraps: bool, is_text: bool) -> Any:
        look = {"num_format": shown_as or "General", "bold": bold, "text_wrap": wraps, "valign": "top"}
        look |= {"align": "left" if is_text else "center"}
        return self._book.add_format(
            look | ({"bg_color": "#FFF9E5", "border": 1, "border_color": "#D9D9D9"} if is_input else {})
        )

    def write(self, page: Worksheet) -> None:
        sheet = self._book.add_worksheet(page.name)
        widths = [max(map(width_of, heading.split())) + 3 for heading in page.headings]
        for column, heading in enumerate(page.headings):
            sheet.write_string(0, column, printable(heading), self._heading)
        for row, entries in enumerate(page.rows, start=1):
            for column, entry in enumerate(entries):
                width = round(width_of(entry.value) * 1.15) + 3 if isinstance(entry.value, str) else 0
                widths[column] = max(widths[column], width)
                is_text = bool(width) and not entry.formula
                look = self._format(entry.shown_as, entry.is_input, entry.bold, width > _WIDEST, is_text)
                _write_cell(sheet, row, column, entry, look)
        for column, (width, heading) in enumerate(zip(widths, page.headings, strict=True)):
            sheet.set_column(column, column, 21 if heading == "Result" else min(max(width, 13), _WIDEST))
            if heading == "Result":
                for verdict in _FAILING:
                    rule = {"type": "cell", "criteria": "==", "value": f'"{verdict}"', "format": self._failing}
                    sheet.conditional_format(1, column, max(len(page.rows), 1), column, rule)
        sheet.set_row(0, 48)
        sheet.freeze_panes(1, page.frozen_columns)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)


def _write_cell(sheet: Any, row: int, column: int, entry: WorkbookCell, look: Any) -> None:
    """Text is written as text, so that a label which starts with `=` is never run."""
    value = printable(entry.value) if isinstance(entry.value, str) else entry.value
    if entry.formula and entry.formula.startswith("{"):
        sheet.write_array_formula(row, column, row, column, f"{{={entry.formula[1:]}", look, value)
    elif entry.formula:
        sheet.write_formula(row, column, f"={entry.formula}", look, value)
    elif isinstance(value, str):
        sheet.write_string(row, column, value, look)
    elif value is None:
        sheet.write_blank(row, column, None, look)
    else:
        sheet.write_number(row, column, value, look)


def _content_digest(archive: zipfile.ZipFile) -> str:
    parts = sorted(name for name in archive.namelist() if not name.startswith("docProps/"))
    return digest("".join(name + digest(archive.read(name)) for name in parts))


def _sealed(data: bytes) -> bytes:
    """The file with the digest of its content in a property, and without the time, so that equal results are equal."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(buffer, "w") as sealed:
        seal = _content_digest(archive)
        for name in archive.namelist():
            part = archive.read(name)
            if name == _PROPERTIES:
                part = part.replace(_UNSEALED.encode(), seal.encode())
            elif name == "docProps/core.xml":
                part = re.sub(rb"<dcterms:(created|modified).*?</dcterms:\1>", b"", part)
            sealed.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def is_untouched(archive: zipfile.ZipFile) -> bool:
    """Whether nobody has saved the workbook since it was written."""
    return _PROPERTIES in archive.namelist() and _content_digest(archive).encode() in archive.read(_PROPERTIES)
