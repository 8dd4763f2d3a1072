import datetime
import re
import zipfile
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from mpe_report import capacity
from tests.support import (
    HEAD,
    SAMPLES,
    density,
    evaluated,
    libreoffice,
    needs_libreoffice,
    parts,
    refusal,
    rewrite,
    sheet,
    workbook,
)

SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("encoding", "label"),
    [
        *[(encoding, "測試 é") for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")],
        ("cp1252", "Émetteur 1"),
        ("cp1252", "Gerät"),
        ("gbk", "蓝牙低功耗"),
        ("gbk", "主天线"),
        ("gbk", "低能"),
        ("cp950", "藍牙低功耗"),
        ("cp932", "無線モード"),
        ("cp932", "送信機"),
        ("cp949", "블루투스"),
    ],
)
def test_encodings_and_delimiters(encoding, label, delimiter):
    cells = [label, "2412", "19.5±0.5", "3.0"]
    row = delimiter.join(cells) if delimiter == "," else delimiter.join(cells).replace(".", ",")
    rows = evaluated(sheet(f"{HEAD.replace(',', delimiter)}\r\n{row}", encoding=encoding)).rows
    assert (rows["mode"][0], rows.power_density_mw_cm2[0]) == (label, approx(density(23)))


def test_a_stray_byte_does_not_garble_a_utf_8_file():
    Path("a.csv").write_bytes(f"{HEAD}\nÉmetteur à côté réglé,2412,1,1\n".encode() + b"Note: \xff")
    assert evaluated(Path("a.csv")).rows["mode"][0] == "Émetteur à côté réglé"


def test_an_open_quotation_mark_does_not_swallow_rows():
    assert "quotation mark" in refusal(f'{HEAD},Remark\nA,2412,1,1,"oops\nB,2412,40,1,')


def traps(page):
    page["E2"].number_format = "0%"
    page["C2"].number_format = "0.00"
    page["B2"].number_format = '0.0" GHz"'
    page["E3"].number_format = "# ?/?"
    page["D3"].number_format = "0"
    page.merge_cells("D3:D4")
    page.row_dimensions[4].hidden = True


def trap_book():
    rows = [
        [*HEAD.split(","), "Duty Cycle (%)"],
        ["A", 2.4, 20, 3, 0.5],
        ["B", 2412, 20, 3.4, 0.125],
        ["C", 2412, 20, None, 100],
    ]
    return workbook(rows, tweak=traps)


def assert_traps_avoided(path):
    result = evaluated(path)
    assert list(result.rows.power_density_mw_cm2) == approx([density(23) / 2, density(23.4) / 8, density(23.4)])
    assert result.rows.freq_low_mhz[0] == 2400
    assert result.device.rows.origin[0].digits["power_dbm"] == "20.00"
    assert "A4: hidden rows were counted" in result.warnings[0]


def test_percent_fraction_merged_and_hidden_cells():
    assert_traps_avoided(trap_book())


def bad_book():
    rows = [[*HEAD.split(","), "Duty Cycle (%)"], ["A", 2412, "=10+7", "#REF!", datetime.date(2026, 1, 8)]]
    return workbook(rows, "bad.xlsx")


def test_formulas_errors_and_dates():
    message = refusal(bad_book())
    assert "E2: this is a date" in message
    assert "C2: the formula has no saved value" in message
    assert "D2: the formula gives the error #REF!" in message


def test_a_zero_that_a_program_stored_for_an_uncalculated_formula():
    rewrite(path := bad_book(), SHEET, lambda data: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", data))
    assert "C2: the formula has no saved value" in refusal(path)


@needs_libreoffice
@pytest.mark.parametrize("suffix", ["xls", "ods", "xlsm"])
def test_other_formats_give_the_same(suffix):
    samples = sorted(SAMPLES.glob("*.xlsx"))
    for path in sorted(SAMPLES.glob("*.csv")):
        samples.append(
            workbook([line.split(",") for line in path.read_text().splitlines()], f"{path.stem}.xlsx")
            if '"' not in path.read_text()
            else path
        )
    *saved, trapped, bad = libreoffice([*samples, trap_book(), bad_book()], suffix)
    for path in saved:
        assert_frame_equal(evaluated(path).rows, evaluated(next(SAMPLES.glob(f"{path.stem}.*"))).rows)
    assert_traps_avoided(trapped)
    assert "D2" in refusal(bad)
    assert "E2: this is a date" in refusal(bad)


def test_strict_ooxml_and_a_wrong_dimension():
    path = trap_book()
    rewrite(path, SHEET, lambda data: re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:B2"', data))
    content = parts(path)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in content.items():
            data = data.replace(
                b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"
            )
            archive.writestr(
                name,
                data.replace(
                    b"schemas.openxmlformats.org/officeDocument/2006/r", b"purl.oclc.org/ooxml/officeDocument/r"
                ),
            )
    assert_traps_avoided(path)


def test_a_formatted_far_corner_is_nothing_but_a_filled_one_is_refused():
    rows = [HEAD.split(","), ["A", 2412, 20, 3]]
    assert (
        len(evaluated(workbook(rows, tweak=lambda page: setattr(page["XFD1048576"], "number_format", "0.0"))).rows) == 1
    )
    assert "XFD1048576: this is past the limit" in refusal(
        workbook(rows, tweak=lambda page: page.cell(1048576, 16384, "x"))
    )


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("a.xlsx", lambda good: b"", "empty"),
        ("a.csv", lambda good: b"\r\n \r\n", "empty"),
        ("a.xlsx", lambda good: good[: len(good) // 2], "truncated"),
        ("a.xls", lambda good: OLE, "damaged"),
        ("a.xlsx", lambda good: OLE + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("a.xlsx", lambda good: HEAD.encode(), "rename it to .csv"),
        ("a.csv", lambda good: good, "is a workbook"),
        ("a.xlsx", lambda good: b"%PDF-1.7", "a PDF"),
        ("a.csv", lambda good: bytes(range(256)) * 9, "not .*text"),
        ("a.csv", lambda good: HEAD.encode(), "no rows"),
        ("a.csv", lambda good: b"Dear customer", "no table"),
    ],
)
def test_bad_files(name, change, cause):
    Path(name).write_bytes(change(trap_book().read_bytes()))
    assert re.match(f"{name}.*{cause}", refusal(Path(name)))


@pytest.mark.parametrize(
    ("cap", "value", "cause"),
    [
        ("ROWS", 2, "more rows than the limit of 2"),
        ("COLUMNS", 4, "limit of 4 columns"),
        ("CELLS", 10, "more cells than the limit"),
        ("SHEET_BYTES", 100, "size limit"),
        ("SHEET_UNPACKED_BYTES", 1000, "unpacks to"),
        ("SHEETS", 0, "more sheets"),
    ],
)
def test_caps(monkeypatch, cap, value, cause):
    monkeypatch.setattr(capacity, cap, value)
    assert cause in refusal(trap_book())


def test_exactly_the_most_rows_are_accepted(monkeypatch):
    monkeypatch.setattr(capacity, "ROWS", 3)
    assert len(evaluated(trap_book()).rows) == 3


def test_too_many_rows_or_groups():
    assert "limit of 100,000" in refusal(HEAD + "\nA,2412,1,1" * 100_001)
    groups = ";".join(f"G{number}" for number in range(capacity.GROUPS + 1))
    assert "more co-location groups" in refusal(f"{HEAD},Co-location\nA,2412,1,1,{groups}")
