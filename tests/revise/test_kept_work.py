"""Single figures, a lab's own headings, and the work that an update or a letterhead must neither lose nor leak."""

import re
from pathlib import Path

import docx
import pytest
from docx.enum.section import WD_SECTION

import mpe_report
from tests.support import (
    RETUNED,
    TWO_RADIOS,
    M,
    W,
    assert_valid,
    body_of,
    built,
    density,
    edit_word,
    evaluated,
    parts,
    resolved,
    revised,
    rewrite,
    sheet,
    text_of,
    word_text,
)


def report(*texts, name="lab.docx"):
    document = docx.Document()
    for text in texts:
        paragraph = document.add_paragraph(style="Heading 1" if text.startswith("#") else None)
        for piece in re.split(r"(?<=mpe)", text.lstrip("#")):
            paragraph.add_run(piece).italic = True
    document.save(name)
    return Path(name)


def margins(path):
    return " ".join(
        re.sub("<[^>]+>", "", data.decode())
        for name, data in parts(path).items()
        if re.match("word/(head|foot)er", name)
    )


@pytest.mark.parametrize("flags", [[], ["--track-changes"]])
def test_single_figures_are_filled_and_refreshed(cli, flags):
    path = report(
        "{{ mpe.fcc_id }}: {{mpe.max_density}} and {{ mpe.total }} at {{ mpe.separation }} cm. {{ mpe.verdict }}."
    )
    cli("update", path, sheet(TWO_RADIOS), "--set", "fcc_id=ABC-1")
    before = resolved(path, "ins")
    assert cli("update", path, sheet(RETUNED), *flags).status == 0
    assert (
        resolved(path, "ins")[0][2]
        == f"ABC-1: {density(26):.4f} and {density(26) + density(8):.4f} at 20 cm. Complies."
    )
    assert not flags or resolved(path, "del") == before
    assert all(run.find(f"{W}rPr/{W}i") is not None for run in body_of(path).iter(W + "r"))
    assert cli("update", path, sheet(TWO_RADIOS)).status == 0
    assert resolved(path, "del") == before
    assert_valid(path, like=report("", name="plain.docx"))


def test_a_single_figure_that_was_typed_over_needs_force(cli):
    cli("update", path := report("It is {{ mpe.verdict }}."), sheet(TWO_RADIOS))
    edit_word(path, "Complies", "Fine")
    assert "edited by hand" in cli("update", path, "device.csv").err


@pytest.mark.parametrize(("heading", "count"), [("#5.2 Test Results", 0), ("#RF Exposure", 1)])
def test_a_part_under_the_labs_heading_for_it_prints_no_second_one(cli, heading, count):
    cli("update", path := report(heading, "{{ mpe.results }}"), sheet(TWO_RADIOS))
    assert word_text(path).count("Calculated Result and Limit") == count
    assert "up to date" in cli("update", path, "device.csv").out


def test_what_was_typed_into_the_header_stays(cli):
    document = docx.Document(path := built(f"FCC ID: OLD-1\n{TWO_RADIOS}"))
    document.sections[0].header.paragraphs[0].add_run(" Draft B")
    document.save(path)
    cli("update", path, sheet(f"FCC ID: NEW-2\n{RETUNED}"))
    assert text_of(docx.Document(path).sections[0].header._element) == "FCC ID: NEW-2 Draft B"


@pytest.mark.parametrize("flags", [[], ["--track-changes"]])
@pytest.mark.parametrize("new", [RETUNED, TWO_RADIOS.replace("WLAN,11a,5180-5825,22,5,All\n", "")])
def test_a_footnote_outlives_its_figure(cli, flags, new):
    figure = f"{density(27):.4f}</w:t></w:r>".encode()
    note = b'<w:r><w:footnoteReference w:id="2"/></w:r>'
    rewrite(path := built(TWO_RADIOS), "word/document.xml", lambda data: data.replace(figure, figure + note, 1))
    assert cli("update", path, sheet(new), *flags).status == 0
    [reference] = body_of(path).iter(W + "footnoteReference")
    assert all(one.find(f"{W}trPr/{W}del") is None and one.tag != W + "del" for one in reference.iterancestors())


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: re.sub("(<m:t[^<]*)≤", r"\1≥", text),
        lambda text: re.sub(
            "<m:num>(.*?)</m:num><m:den>(.*?)</m:den>", r"<m:num>\2</m:num><m:den>\1</m:den>", text, count=1
        ),
        lambda text: text.replace("<w:r><w:t>Complies", "<w:r><w:rPr><w:vanish/></w:rPr><w:t>Complies", 1),
    ],
)
def test_an_edited_equation_or_hidden_text_is_noticed_and_forced_away(cli, edit):
    path = built(TWO_RADIOS)
    before = resolved(path, "ins")
    rewrite(path, "word/document.xml", lambda data: edit(data.decode()).encode())
    assert "edited by hand" in cli("update", path, "device.csv").err
    assert cli("update", path, "device.csv", "--force").status == 0
    assert resolved(path, "ins") == before
    assert b"vanish" not in parts(path)["word/document.xml"]


def test_a_tracked_equation_is_marked_inside_each_run(cli):
    cli("update", path := report("{{ mpe.method }}"), sheet(TWO_RADIOS), "--track-changes")
    assert {run[0].tag for run in body_of(path).iter(M + "r")} == {W + "ins"}
    assert "".join(revised(path, "del")).strip() == "{{ mpe.method }}"


def test_the_last_jobs_report_as_a_letterhead_leaks_nothing():
    last = built(TWO_RADIOS, "last.docx", fcc_id="OLD-1", report_no="R-001")
    rewrite(last, "docProps/custom.xml", lambda data: data.replace(b"mpe-report.1", b"Other client"))
    path = built(TWO_RADIOS, style=last, fcc_id="NEW-2")
    assert margins(path).count("FCC ID: NEW-2") == 1
    assert not re.search(b"OLD-1|R-001|Other client", b"".join(parts(path).values()))


def test_a_letterheads_typed_job_details_and_cover():
    document = docx.Document()
    cover = document.sections[0]
    cover.different_first_page_header_footer = True
    cover.first_page_header.paragraphs[0].text = "COVER"
    for piece in ("Lab\tReport No.: ", "TE19", "04\tFCC ID: OLD-1"):
        cover.header.paragraphs[0].add_run(piece)
    document.add_section(WD_SECTION.NEW_PAGE)
    document.save("lab.docx")
    old_setup = (
        b'<w:sectPrChange w:id="5" w:author="A"><w:sectPr><w:pgSz w:w="5000" w:h="5000"/></w:sectPr></w:sectPrChange>'
    )
    rewrite(
        Path("lab.docx"),
        "word/document.xml",
        lambda data: data.replace(b"</w:sectPr></w:body>", old_setup + b"</w:sectPr></w:body>"),
    )
    path = built(TWO_RADIOS, style="lab.docx", fcc_id="NEW-2", report_no="R-7")
    assert "LabReport No.: R-7FCC ID: NEW-2" in margins(path)
    assert margins(path).count("NEW-2") == 1
    assert "COVER" not in margins(path)
    assert docx.Document(path).sections[0].page_width == document.sections[-1].page_width


def test_cells_do_not_inherit_an_indent_in_characters():
    indent = docx.Document(built(TWO_RADIOS)).styles["MPE Table 9 pt"].element.find(f".//{W}ind")
    assert indent.get(W + "firstLineChars") == "0"


def test_a_wildcard_under_a_folder_with_brackets(cli):
    sheet(TWO_RADIOS, "Job [2024]/a.csv")
    assert cli("build", "Job [2024]/*.csv").status == 0
    assert Path("reports/a.docx").exists()


def test_add_section_appends_what_update_can_refresh(cli):
    document = docx.Document()
    document.add_heading("Exposure", 1)
    mpe_report.add_section(document, evaluated(TWO_RADIOS), layout="tune-up")
    document.add_paragraph("Signed")
    document.save(path := Path("own.docx"))
    assert_valid(path, like=report("", name="plain.docx"))
    assert f"{density(27):.4f}" in word_text(path)
    assert word_text(path).endswith("Signed")
    assert cli("update", path, sheet(RETUNED)).status == 0
    assert "5180~5825" in word_text(path)
    assert f"{density(27):.4f}" not in word_text(path)
