"""`init`: a starter workbook."""

from pathlib import Path

from openpyxl.comments import Comment
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from mpe_report.errors import InputError
from mpe_report.exposure.rules import rule_sets
from mpe_report.report.layouts import layout_names
from mpe_report.sheets.starter import EXAMPLES, HEADINGS, SETTINGS
from mpe_report.workflows.outputs import save
from mpe_report.writers.workbooks import add_sheet, new_workbook, workbook_bytes

_ROWS_PREPARED = 300


def write_starter(path: Path, *, force: bool) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the starter is an Excel workbook. Give it a name that ends in .xlsx.")
    save({path: starter_workbook()}, (), force=force)


def starter_workbook() -> bytes:
    book = new_workbook("Transmitters")
    sheet = add_sheet(book, "Transmitters", list(HEADINGS), EXAMPLES)
    sheet.row_dimensions[1].height = 48
    for cell, note in zip(sheet[1], HEADINGS.values(), strict=True):
        cell.comment = Comment(note, "mpe-report", height=110, width=280)
    for letter in "CL":  # As text, so that Excel makes no date of 1-8 or 1/8.
        for row in range(2, _ROWS_PREPARED):
            sheet[f"{letter}{row}"].number_format = "@"
    _offer(sheet, f"I2:I{_ROWS_PREPARED}", ["correlated", "uncorrelated", "CDD"])
    _offer(sheet, f"J2:J{_ROWS_PREPARED}", list("12345678"))
    settings = add_sheet(book, "Settings", ("Setting", "Value", "Help"), SETTINGS)
    settings.column_dimensions["B"].width = 30
    lists = {
        "Exposure": ["general", "occupational"],
        "Rules": list(rule_sets()),
        "Layout": layout_names(),
        "Formula": ["4pi", "377"],
        "Reflection": ["none", "ground", "full"],
    }
    for row, (name, _, _) in enumerate(SETTINGS, start=2):
        settings[f"B{row}"].number_format = "@"
        if name in lists:
            _offer(settings, f"B{row}", lists[name])
    return workbook_bytes(book)


def _offer(sheet: Worksheet, cells: str, values: list[str]) -> None:
    """A drop-down list that still lets other values be typed."""
    choice = DataValidation(type="list", formula1=f'"{",".join(values)}"', allow_blank=True)
    choice.add(cells)
    sheet.add_data_validation(choice)
