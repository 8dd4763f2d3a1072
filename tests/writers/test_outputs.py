import csv
import json
import shutil
from pathlib import Path

import docx
import openpyxl
import pytest
from docx.shared import Cm, Pt
from pytest import approx

from mpe_report.writers import pdf
from tests.support import (
    HEAD,
    ROOT,
    SAMPLES,
    TWO_RADIOS,
    W,
    assert_valid,
    body_of,
    built,
    density,
    needs_libreoffice,
    parts,
    sheet,
    word_text,
)


def test_the_same_input_gives_the_same_bytes_wherever_it_lies():
    first = built(SAMPLES / "router.xlsx", "a.docx")
    assert first.read_bytes() == built(Path(shutil.copy(SAMPLES / "router.xlsx", "moved.xlsx")), "b.docx").read_bytes()


def test_word_structure():
    path = built(SAMPLES / "tune-up.csv", fcc_id="ABC-1", report_no="R&7")
    document = docx.Document(path)
    table = document.tables[1]
    assert document.paragraphs[0].style.name == "Heading 1"
    assert table.style.name == "MPE Table"
    assert [row._tr.find(f"{W}trPr/{W}tblHeader") is not None for row in table.rows[:3]] == [True, True, False]
    assert table.cell(0, 2)._tc is table.cell(0, 3)._tc
    assert table.cell(2, 0)._tc is table.cell(3, 0)._tc
    assert sum(column.width for column in table.columns) <= Cm(16.52)
    assert document.sections[0].header.paragraphs[0].text.split() == ["FCC", "ID:", "ABC-1", "Report", "No.:", "R&7"]
    assert b"NUMPAGES" in parts(path)["word/footer.xml"]
    assert body_of(path).find(".//{*}oMath/{*}f") is not None


def test_the_labs_letterhead_is_taken_and_its_old_content_is_not():
    lab = docx.Document()
    lab.sections[0].header.paragraphs[0].add_run("Example Lab").add_picture(
        str(ROOT / "docs" / "page.png"), width=Cm(1)
    )
    lab.sections[0].left_margin = lab.sections[0].right_margin = Cm(5)
    lab.styles["Heading 1"].font.size = Pt(30)
    lab.styles["Table Grid"].delete()
    lab.add_comment(lab.add_paragraph("Confidential").runs[0], "Confidential")
    lab.core_properties.title = "Confidential"
    lab.save("lab.docx")
    path = built(TWO_RADIOS, style="lab.docx", fcc_id="ABC-1")
    document = docx.Document(path)
    section = document.sections[0]
    assert [paragraph.text for paragraph in section.header.paragraphs] == ["Example Lab", "FCC ID: ABC-1"]
    assert document.paragraphs[0].style.font.size == Pt(30)
    assert sum(column.width for column in document.tables[0].columns) == section.page_width - 2 * section.left_margin
    assert b"Confidential" not in b"".join(parts(path).values())
    assert any("media" in name for name in parts(path))
    assert_valid(path)


def test_markdown_tables_are_aligned_and_headers_flattened():
    text = built(SAMPLES / "tune-up.csv", "out.md").read_text("utf-8")
    lines = [line for line in text.split("## Calculated Data")[1].splitlines() if line.startswith("|")]
    assert len({len(line) for line in lines}) == 1
    assert "| Antenna Gain (dBi) | Antenna Gain (numeric) |" in lines[0]
    assert "$$\nS = \\frac{ P \\times G}{4 \\pi R^2}\n$$" in text


@pytest.mark.parametrize("label", ["# x", "- x", "1. x", "> x", "---"])
def test_a_label_cannot_start_a_markdown_block(label):
    from markdown_it import MarkdownIt

    text = built(f"{HEAD}\nA,2412,1,1", "out.md", layout=sheet("{{ details.model }}", "my.j2"), model=label).read_text()
    assert MarkdownIt().render(text) == f"<p>{label.replace('>', '&gt;')}</p>\n"


def test_json_and_csv_are_unrounded():
    data = json.loads(built(TWO_RADIOS, "out.json").read_text("utf-8"))
    assert (data["format"], data["passes"], data["assessments"][0]["colocation"][0]["rows"]) == (1, True, [1, 2])
    assert data["assessments"][0]["rows"][0]["power_density_mw_cm2"] == approx(density(23), rel=1e-12)
    lines = list(csv.DictReader(built(TWO_RADIOS, "out.csv").read_text("utf-8-sig").splitlines()))
    assert (float(lines[0]["ratio"]), float(lines[3]["total"])) == approx(
        (density(23), density(27) + density(8)), rel=1e-12
    )


@pytest.mark.parametrize("label", ["=1+1", "+SUM(A1)", "@x", "-2+3"])
def test_formulas_stay_text(cli, label):
    cli("build", "--to", "csv", "--summary", "all.xlsx", "--", sheet(f"{HEAD}\n{label},2412,-3,1", f"{label}.csv"))
    [line] = csv.DictReader(Path(f"reports/{label}.csv").read_text("utf-8-sig").splitlines())
    assert (line["mode"], line["power_dbm"]) == (f"'{label}", "-3.0")
    assert openpyxl.load_workbook("all.xlsx").active["A2"].data_type == "s"


def test_control_characters_break_nothing(cli):
    path = built(f"{HEAD}\nA\x1b[31m\x07\x00\x0bB\uffff,2412,1,1", model="x\x08y")
    assert_valid(path)
    assert "A [31m B" in word_text(path)
    assert "\x1b" not in cli("calc", "device.csv").out


@needs_libreoffice
def test_pdf():
    assert built(TWO_RADIOS, "out.pdf").read_bytes().startswith(b"%PDF")


def test_pdf_without_libreoffice_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setattr(pdf, "find_libreoffice", lambda: None)
    done = cli("build", sheet(TWO_RADIOS), "--to", "docx,pdf")
    assert done.status == 2
    assert "libreoffice.org" in done.err
    assert not Path("reports").exists()
