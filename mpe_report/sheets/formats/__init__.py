"""File formats to grids. A format is told by the file's content, since its name may be wrong."""

from pathlib import Path

from mpe_report import capacity, files
from mpe_report.errors import InputError
from mpe_report.sheets.grid import Grid

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORD_SUFFIXES = (".docx", ".docm")
_OTHER_FORMATS = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"{\\rtf": "an RTF document"}


def read_grids(path: Path) -> list[Grid]:
    """One grid per sheet, or per table of a Word document."""
    name, suffix = str(path), path.suffix.lower()
    data = files.read_bytes(path, capacity.WORD_BYTES if suffix in WORD_SUFFIXES else capacity.SHEET_BYTES)
    if suffix in WORD_SUFFIXES:
        from mpe_report.sheets.formats.word import read_word

        return read_word(name, data)
    files.refuse_unreadable(name, data)
    if data.startswith((files.ZIP_MAGIC, files.OLE_MAGIC)):
        if suffix in TEXT_SUFFIXES:
            raise InputError(
                f"{name}: the file is named {suffix} but is a workbook or another Office file, not text. "
                "Give it its right ending, such as .xlsx."
            )
        return _read_workbook(name, data)
    for magic, what in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise _not_a_sheet(name, what)
    if suffix in WORKBOOK_SUFFIXES:
        raise InputError(
            f"{name}: the file is named {suffix} but is not a workbook. If it is text, rename it to .csv; "
            "otherwise open it in Excel and save it as .xlsx."
        )
    from mpe_report.sheets.formats.delimited import read_delimited

    return [read_delimited(name, data)]


def _read_workbook(name: str, data: bytes) -> list[Grid]:
    if data.startswith(files.OLE_MAGIC):
        from mpe_report.sheets.formats.xls import read_xls

        return read_xls(name, data)
    with files.unzipped(name, data, capacity.SHEET_UNPACKED_BYTES) as archive:
        entries = set(archive.namelist())
        if "xl/workbook.xml" in entries:
            from mpe_report.sheets.formats.xlsx import read_xlsx

            return read_xlsx(name, archive)
        if "mimetype" in entries and b"spreadsheet" in archive.read("mimetype"):
            from mpe_report.sheets.formats.ods import read_ods

            return read_ods(name, archive)
    if "xl/workbook.bin" in entries:
        raise _not_a_sheet(name, "a binary workbook (.xlsb)")
    if "word/document.xml" in entries:
        raise InputError(f"{name}: this is a Word document under another name. Give it the ending .docx.")
    raise _not_a_sheet(name, "a ZIP archive")


def _not_a_sheet(name: str, what: str) -> InputError:
    return InputError(f"{name}: this is {what}, not a sheet that can be read. Save the table as .xlsx or .csv.")
