"""A cell is what a person sees in it, whatever the file format."""

import docx
import pytest
import xlsxwriter
from pytest import approx

from mpe_report.sheets.formats import read_grids
from mpe_report.sheets.formats.number_formats import number_format
from tests.support import HEAD, density, evaluated, libreoffice, needs_libreoffice, rewrite, workbook

SEEN = ["6", "20^1", "30.5 ±1.0", "1.5 W", "50", "±2", "2412"]


def marked_book():
    with xlsxwriter.Workbook("marked.xlsx") as book:
        page = book.add_worksheet()
        struck, raised = book.add_format({"font_strikeout": True}), book.add_format({"font_script": 1})
        page.write_rich_string("A1", struck, "2.1", book.add_format(), "6")
        page.write_rich_string("B1", "20", raised, "1")
        page.write("C1", 30.5, book.add_format({"num_format": '0.0"±1.0"'}))
        page.write("D1", 1500, book.add_format({"num_format": '0.0,"W"'}))
        page.write("E1", 50, struck)
        page.write("F1", 2, book.add_format({"num_format": '"±"0'}))
        page.write("G1", 2412, book.add_format({"num_format": "#,##0"}))
        page.write_comment("B1", "per chain")
        page.insert_textbox("C4", "Add 3 dB")
    return book.filename


@pytest.mark.parametrize("suffix", ["xlsx", *(pytest.param(name, marks=needs_libreoffice) for name in ("xls", "ods"))])
def test_workbooks(suffix, tmp_path):
    path = tmp_path / marked_book()
    [grid] = read_grids(path if suffix == "xlsx" else libreoffice([path], suffix)[0])
    assert grid.rows[0] == SEEN
    assert grid.struck == {(0, 4)}
    assert sorted((remark.kind, remark.text) for remark in grid.remarks) == [
        ("comment", "per chain"),
        ("text box", "Add 3 dB"),
    ]


def test_word(tmp_path):
    document = docx.Document()
    first, second, third = (cell.paragraphs[0] for cell in document.add_table(1, 3).rows[0].cells)
    first.add_run("2.1").font.strike = True
    first.add_run("6")
    first.add_run("9").font.hidden = True
    document.add_comment(second.add_run("20"), "per chain")
    second.add_run("1").font.superscript = True
    third.add_run("50").font.double_strike = True
    document.save("marked.docx")
    grid = read_grids(tmp_path / "marked.docx")[0]
    assert grid.rows[0] == ["6", "20^1", "50"]
    assert grid.struck == {(0, 2)}
    assert grid.remarks == [("hidden text", "9", (0, 0)), ("comment", "per chain", (0, 1))]


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ("#,##0.00_);(#,##0.00)", 2412, "2412.00"),
        ('0.000,,"W"', 250_000, "0.250 W"),
        ('"CH"0', 6, "CH 6"),
        ("0.0\\ \\d\\B\\m", 17, "17.0 dBm"),
        ("+0.0;-0.0", 2, "2.0"),
        ('0"; dBm"', 2, "2 ; dBm"),
    ],
)
def test_number_formats(code, value, shown):
    assert number_format(code).cell(value) == shown


@pytest.mark.parametrize("distance", ["20^1", "20^a", "20^1) cm", "20¹"])
def test_a_footnote_mark_is_no_digit(distance):
    assert evaluated(f"{HEAD},Distance (cm)\nA,2412,20,3,{distance}").rows.ratio[0] == approx(density(23))


def test_an_old_macro_module_is_no_damage():
    path = workbook([HEAD.split(","), ["A", 2412, 20, 3]])
    entry = b'<sheet name="Module1" sheetId="9" state="veryHidden"/></sheets>'
    rewrite(path, "xl/workbook.xml", lambda data: data.replace(b"</sheets>", entry))
    assert evaluated(path).rows.ratio[0] == approx(density(23))
