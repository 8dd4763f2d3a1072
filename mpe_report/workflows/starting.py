"""`init`: a starter workbook."""

from pathlib import Path

from openpyxl.comments import Comment
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from mpe_report.errors import InputError
from mpe_report.exposure.rules import rule_sets
from mpe_report.report.layouts import layout_names
from mpe_report.workflows.outputs import save
from mpe_report.writers.workbooks import add_sheet, new_workbook, workbook_bytes

_ROWS_PREPARED = 300
_HEADINGS = {
    "Radio": "Rows of one radio are alternatives: only one is on at a time. A blank label repeats the one above.",
    "Mode": "Any label, such as 802.11n HT20.",
    "Frequency (MHz)": "Required. A value or a range, such as 2412-2462. A range is judged at its strictest frequency.",
    "Tune-up Power (dBm)": "Required. Conducted power of all antennas together. 17±1 means 18. You may type 50 mW.",
    "Tolerance (dB)": "Added to the power. Type 0 if the power is already the maximum.",
    "Antenna Gain (dBi)": "Required, unless the gains per antenna are given instead. You may type 0 dBd.",
    "Ant 1 Gain (dBi)": "For several antennas: each one's own gain. Add Ant 3 Gain (dBi) and so on as needed.",
    "Ant 2 Gain (dBi)": "The gains are combined into the directional gain, by the kind of MIMO.",
    "MIMO": "correlated (the cautious default; also beamforming), uncorrelated or CDD.",
    "Streams": "The number of spatial streams; 1 if blank.",
    "Cable Loss (dB)": "Subtracted from the power.",
    "Duty Cycle (%)": "Source-based only, such as 100, 50% or 1/8.",
    "Co-location": "The groups of radios that this row transmits together in, separated by ;",
}
_EXAMPLES = (
    ("WLAN", "802.11b", "2412-2462", 19, 1, 2.5, None, None, None, None, 0, 100, "WLAN+BT"),
    ("WLAN", "802.11ac VHT80", "5210-5775", 18, 1.5, None, 3.2, 3.6, "CDD", 1, 0, 100, "WLAN+BT"),
    ("BT", "BLE", "2402-2480", 7, 1, 2.5, None, None, None, None, 0, 100, "WLAN+BT"),
)
_SETTINGS = (
    ("Product", None, "Printed in the report when given, like the five below."),
    ("Model", None, ""),
    ("Applicant", None, ""),
    ("FCC ID", None, "Also printed in the page header."),
    ("Report No.", None, "Also printed in the page header."),
    ("Date", None, ""),
    ("Distance", None, "20 cm if blank. Any length; a bare number is in cm."),
    ("Exposure", None, "general if blank."),
    ("Rules", None, "fcc if blank. Several may be listed, with commas."),
    ("Layout", None, "standard if blank."),
    ("Formula", None, "The layout's own if blank."),
    ("Reflection", None, "none if blank."),
)


def write_starter(path: Path, *, force: bool) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the starter is an Excel workbook. Give it a name that ends in .xlsx.")
    book = new_workbook("Transmitters")
    sheet = add_sheet(book, "Transmitters", list(_HEADINGS), _EXAMPLES)
    sheet.row_dimensions[1].height = 48
    for cell, note in zip(sheet[1], _HEADINGS.values(), strict=True):
        cell.comment = Comment(note, "mpe-report", height=110, width=280)
    for letter in "CL":  # As text, so that Excel makes no date of 1-8 or 1/8.
        for row in range(2, _ROWS_PREPARED):
            sheet[f"{letter}{row}"].number_format = "@"
    _offer(sheet, f"I2:I{_ROWS_PREPARED}", ["correlated", "uncorrelated", "CDD"])
    _offer(sheet, f"J2:J{_ROWS_PREPARED}", list("12345678"))
    settings = add_sheet(book, "Settings", ("Setting", "Value", "Help"), _SETTINGS)
    settings.column_dimensions["B"].width = 30
    lists = {
        "Exposure": ["general", "occupational"],
        "Rules": list(rule_sets()),
        "Layout": layout_names(),
        "Formula": ["4pi", "377"],
        "Reflection": ["none", "ground", "full"],
    }
    for row, (name, _, _) in enumerate(_SETTINGS, start=2):
        settings[f"B{row}"].number_format = "@"
        if name in lists:
            _offer(settings, f"B{row}", lists[name])
    save({path: workbook_bytes(book)}, (), force=force)


def _offer(sheet: Worksheet, cells: str, values: list[str]) -> None:
    """A drop-down list that still lets other values be typed."""
    choice = DataValidation(type="list", formula1=f'"{",".join(values)}"', allow_blank=True)
    choice.add(cells)
    sheet.add_data_validation(choice)
