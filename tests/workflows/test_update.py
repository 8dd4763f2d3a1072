import json
import re
import shutil
from pathlib import Path

import docx
import pytest
from docx.shared import Cm
from lxml import etree

from tests.support import (
    HEAD,
    LAYOUTS,
    RETUNED,
    ROOT,
    TWO_RADIOS,
    W,
    assert_valid,
    body_of,
    built,
    density,
    edit_word,
    holds,
    libreoffice,
    needs_libreoffice,
    parts,
    resolved,
    revised,
    rewrite,
    sheet,
    text_of,
    word_rows,
    word_text,
    workbook,
)

REWORKED = f"""Radio,{HEAD},Co-location,Duty Cycle (%)
WLAN,11a,5150-5250,30,9,All,100
WLAN,11a,5180-5825,22,5,All,50
BT,BLE,2402-2480,6,2,All; Two,100
LoRa,CSS,902-928,20,2,Two,100"""
ROWS_MOVED = TWO_RADIOS.replace("WLAN,11b,2412-2462,20,3,All", "WLAN,11a,5150-5250,10,3,All")


def lab_report(*placeholders, name="lab.docx"):
    """A report with a picture, a header, a comment and somebody's tracked change around split placeholders."""
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Lab letterhead"
    document.sections[0].left_margin = document.sections[0].right_margin = Cm(4)
    document.add_heading("Radiated emissions", 1)
    paragraph = document.add_paragraph("Passed.", "List Number")
    document.add_comment(paragraph.runs[0], "Check this", author="Reviewer")
    paragraph._p.append(
        etree.fromstring(
            f'<ins xmlns="{W[1:-1]}" xmlns:w="{W[1:-1]}" w:id="77" w:author="Reviewer"><r><t>Twice.</t></r></ins>'
        )
    )
    document.add_picture(str(ROOT / "docs" / "page.png"), width=Cm(2))
    document.add_heading("RF exposure", 1)
    for placeholder in placeholders or ("section",):
        paragraph = document.add_paragraph()
        for piece in ("{", "{ mpe.", placeholder[:3], placeholder[3:] + " }", "}"):
            paragraph.add_run(piece)
        document.add_paragraph("The lab's own words.")
    document.save(name)
    return Path(name)


def test_a_split_placeholder_is_filled_and_everything_else_stays(cli):
    path = lab_report()
    original = shutil.copy(path, "original.docx")
    assert cli("update", path, sheet(TWO_RADIOS)).status == 0
    assert cli("update", path, sheet(RETUNED)).status == 0
    assert holds(word_rows(path), "11a", "21", f"{density(26):.4f}")
    assert "{{" not in word_text(path)
    before, after = parts(original), parts(path)
    assert {name for name in before if before[name] != after[name]} == {
        "word/document.xml",
        "word/styles.xml",
        "[Content_Types].xml",
        "_rels/.rels",
    }
    old, new = ([etree.tostring(item, method="c14n") for item in body_of(file)] for file in (original, path))
    assert new[:4] == old[:4]
    assert new[-2:] == old[-2:]
    assert_valid(path, like=original)


def test_blocks_take_the_reports_headings_and_width(cli):
    cli("update", path := lab_report("results", "conclusion"), sheet(TWO_RADIOS))
    document = docx.Document(path)
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert styles["Calculated Result and Limit"] == styles["Conclusion"] == "Heading 2"
    section = document.sections[0]
    assert sum(column.width for column in document.tables[0].columns) == section.page_width - 2 * section.left_margin
    assert "Applicable Standard" not in styles


def test_an_update_that_changes_nothing_leaves_the_file_alone(cli):
    cli("update", path := lab_report(), sheet(TWO_RADIOS))
    before = path.read_bytes()
    assert "up to date" in cli("update", path, "device.csv", "--track-changes").out
    assert path.read_bytes() == before


def test_tracked_changes_touch_only_what_changed(cli):
    cli("update", path := lab_report(), sheet(TWO_RADIOS.replace("2462,20", "2462,11")))
    cli("update", path, sheet(TWO_RADIOS.replace("2462,20", "2462,10")), "--track-changes")
    assert revised(path, "del") == ["11", "25.12", *[f"{density(14):.4f}"] * 2]
    assert revised(path, "ins") == ["10", "19.95", *[f"{density(13):.4f}"] * 2]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("old", "new"),
    [
        (TWO_RADIOS, RETUNED),
        (TWO_RADIOS, REWORKED),
        (REWORKED, TWO_RADIOS),
        (TWO_RADIOS, ROWS_MOVED),
        (ROWS_MOVED, TWO_RADIOS),
    ],
    ids=["retuned", "reworked", "restored", "merged", "unmerged"],
)
def test_accepting_gives_the_plain_update_and_rejecting_the_old_report(cli, layout, old, new):
    cli("update", path := lab_report(), sheet(old), "--layout", layout)
    cli("update", path, sheet(new), "-o", "plain.docx")
    cli("update", path, "device.csv", "-o", "tracked.docx", "--track-changes")
    cli("update", lab_report(name="fresh.docx"), "device.csv", "--layout", layout)
    assert resolved("tracked.docx", "ins") == resolved("plain.docx", "ins") == resolved("fresh.docx", "ins")
    assert resolved("tracked.docx", "del") == resolved(path, "ins")
    assert_valid("tracked.docx", like=path)


@pytest.mark.parametrize("filled", [True, False])
def test_a_second_update_over_pending_revisions(cli, filled):
    path = lab_report()
    if filled:
        cli("update", path, sheet(TWO_RADIOS))
    original = resolved(path, "ins")
    for text, flags in ((REWORKED, ["--formula", "377"]), (RETUNED, ["--formula", "4pi"])):
        assert cli("update", path, sheet(text), "--track-changes", *flags).status < 2
    cli("update", lab_report(name="fresh.docx"), "device.csv")
    assert resolved(path, "del") == original
    assert resolved(path, "ins") == resolved("fresh.docx", "ins")
    assert_valid(path, like="fresh.docx")
    assert cli("update", path, "device.csv").status == 0
    assert resolved(path, "del") == resolved("fresh.docx", "ins")


def test_rejecting_all_changes_is_not_a_hand_edit(cli):
    cli("update", path := lab_report(), sheet(TWO_RADIOS))
    cli("update", path, sheet(RETUNED), "--track-changes")

    def reject(data):
        data = re.sub(rb'<w:ins [^>]*"mpe-report".*?</w:ins>|</?w:del( [^>]*)?>', b"", data)
        return data.replace(b"w:delText", b"w:t")

    rewrite(path, "word/document.xml", reject)
    assert cli("update", path, "device.csv").status == 0


def test_a_hand_edit_needs_force(cli):
    cli("update", path := lab_report("limits", "results"), sheet(TWO_RADIOS))
    edit_word(path, "own words", "other words")
    assert cli("update", path, sheet(RETUNED)).status == 0
    edit_word(path, "Complies", "Passes")
    before = path.read_bytes()
    done = cli("update", path, "device.csv")
    assert (done.status, path.read_bytes()) == (2, before)
    assert "mpe.results" in done.err
    assert "mpe.limits" not in done.err
    assert cli("update", path, "device.csv", "--force").status == 0
    assert "Passes" not in word_text(path)


@pytest.mark.parametrize("new", [RETUNED, REWORKED], ids=["cell", "table"])
def test_a_comment_on_a_generated_figure_survives(cli, new):
    cli("update", path := lab_report(), sheet(TWO_RADIOS))
    document = docx.Document(path)
    cell = next(cell for row in document.tables[2].rows for cell in row.cells if cell.text == "22")
    document.add_comment(cell.paragraphs[0].runs[0], "Sure?", author="Reviewer")
    document.save(path)
    original = shutil.copy(path, "original.docx")
    assert cli("update", path, sheet(new)).status < 2
    assert [
        len(list(body_of(path).iter(W + tag))) for tag in ("commentRangeStart", "commentRangeEnd", "commentReference")
    ] == [2] * 3
    assert_valid(path, like=original)


def test_a_placeholder_keeps_its_page_break_and_may_stand_in_a_cell(cli):
    document = docx.Document()
    document.add_paragraph("{{mpe.limits}}").add_run().add_break(docx.enum.text.WD_BREAK.PAGE)
    document.add_table(1, 1).cell(0, 0).text = "{{ mpe.conclusion }}"
    document.save("lab.docx")
    for text in (TWO_RADIOS, RETUNED):
        assert cli("update", "lab.docx", sheet(text)).status == 0
    assert b'<w:br w:type="page"/>' in parts("lab.docx")["word/document.xml"]
    assert f"{density(26):.4f}" in docx.Document("lab.docx").tables[-1].cell(0, 0).text


@pytest.mark.parametrize("inwards", [True, False])
def test_marks_that_a_word_processor_moved_into_paragraphs(cli, inwards):
    cli("update", path := lab_report(), sheet(TWO_RADIOS))
    document = docx.Document(path)
    start, end = (document.element.body.find(W + tag) for tag in ("bookmarkStart", "bookmarkEnd"))
    if inwards:
        start.getnext().insert(1, start), end.getprevious().append(end)
    else:
        start.getprevious().append(start), end.getnext().insert(0, end)
    document.save(path)
    assert cli("update", path, sheet(RETUNED)).status == 0
    text = word_text(path)
    assert "\nRF exposure\n" in text
    assert text.endswith("The lab's own words.")
    assert f"{density(26):.4f}" in text


def test_a_block_takes_the_width_of_its_own_section(cli):
    document = docx.Document()
    document.sections[0].page_width = Cm(30)
    document.add_paragraph("{{ mpe.results }}")
    document.add_section().page_width = Cm(21)
    document.save("lab.docx")
    cli("update", "lab.docx", sheet(TWO_RADIOS))
    assert sum(column.width for column in docx.Document("lab.docx").tables[0].columns) > Cm(23)


@pytest.mark.parametrize("rules", ["fcc-exemption,ised", "fcc-sar-exclusion,ised-exemption,eu"])
def test_other_rule_sets_update_too(cli, rules):
    cli("update", path := lab_report("results", "conclusion"), sheet(TWO_RADIOS), "--rules", rules)
    cli("update", path, sheet(RETUNED), "--track-changes")
    assert revised(path, "del").count("22") == revised(path, "ins").count("21") == len(rules.split(","))


@needs_libreoffice
def test_marks_and_settings_survive_libreoffice(cli):
    names = [f"{layout}.docx" for layout in LAYOUTS]
    for layout in LAYOUTS:
        built(REWORKED, f"{layout}.docx", layout=layout, fcc_id="ABC-1", distance="50cm")
    cli("update", lab_report("limits", "results", "colocation", "conclusion"), "device.csv", "--distance", "50cm")
    cli("update", lab_report(name="pending.docx"), "device.csv", "--distance", "50cm", "--track-changes")
    cli("update", "pending.docx", sheet(ROWS_MOVED, "moved.csv"), "--track-changes")
    *ours, lab, pending = libreoffice([*names, "lab.docx", "pending.docx"], "docx:MS Word 2007 XML")
    for path in (*ours, lab):
        assert "up to date" in cli("update", path, "device.csv", "-o", f"copy-{path.name}", "--track-changes").out
    for path in ours:
        assert cli("build", sheet(RETUNED, "new.csv"), "-o", shutil.copy(path, "again.docx")).status == 0
    for path in (ours[0], lab, pending):
        is_damaged = path == pending  # LibreOffice drops the text of a tracked equation.
        assert cli("update", path, "new.csv", *["--force"] * is_damaged).status == 0
        assert holds(word_rows(path), "21", "50", f"{density(26, 50):.4f}")
        assert "LoRa" not in word_text(path)
    assert word_text(lab).count("The lab's own words.") == 4


def test_the_report_remembers_its_settings_but_no_path_or_unprinted_text(cli, tmp_path):
    cli("layouts", "tune-up", "-o", "secret-layout.j2")
    rows = [["Mode", "Secret f", "Power (dBm)"], ["A", 2412, 20]]
    book = workbook({"Other": [HEAD.split(","), ["B", 2412, 1, 1]], "Secret tab": rows}, "secret.xlsx")
    flags = ["--sheet", "Secret tab", "--column", "Secret f=frequency (MHz)", "--set", "gain=3 dBi", "--distance", "25"]
    flags += ["--layout", tmp_path / "secret-layout.j2", "--set", "applicant=Secret Corp"]
    path = lab_report("results")
    assert cli("update", path, book.resolve(), *flags).status == 0
    stored = b"".join(parts(path).values()).lower()
    assert b"secret" not in stored
    assert tmp_path.name.encode() not in stored
    assert b'"format":2' in stored
    rows[1][2] = 21
    done = cli("update", path, workbook({"Other": [HEAD.split(",")], "Secret tab": rows}))
    assert holds(word_rows(path), "(numeric)")
    assert holds(word_rows(path), "25", f"{density(24, 25):.4f}")
    assert "--distance 25" in done.err
    Path("secret-layout.j2").unlink()
    assert "--layout" in cli("update", path, "device.xlsx").err


def test_a_sheets_values_are_read_anew_and_forget_drops_the_flags(cli):
    cli("update", path := lab_report(), sheet(f"Duty cycle: 50%\n{TWO_RADIOS}"), "--distance", "30")
    cli("update", path, sheet(TWO_RADIOS))
    assert holds(word_rows(path), "30", f"{density(27, 30):.4f}")
    cli("update", path, "device.csv", "--forget")
    assert holds(word_rows(path), "20", f"{density(27):.4f}")


def test_a_toml_files_values_carry_over_to_a_sheet_without_one(cli):
    sheet('distance = "5 cm"\nfcc_id = "ABC-1"', "first/mpe-report.toml")
    cli("update", path := lab_report(), sheet(TWO_RADIOS, "first/a.csv"))
    done = cli("update", path, sheet(RETUNED, "second/a.csv"))
    assert done.status == 1
    assert '--distance "5 cm"' in done.err
    assert "ABC-1" in word_text(path)


def test_a_report_from_a_later_version_is_refused(cli):
    path = built(TWO_RADIOS)
    rewrite(path, "docProps/custom.xml", lambda data: data.replace(b'"format":2', b'"format":3'))
    assert "newer" in cli("update", path, "device.csv", "--force").err


def test_a_report_of_format_1_still_updates(cli):
    """The fixture was written by version 1.0.0 with --layout tune-up --distance 25cm. Never regenerate it."""
    path = shutil.copy(ROOT / "tests" / "fixtures" / "format-1.docx", "old.docx")
    assert cli("update", path, sheet(RETUNED)).status == 0
    assert holds(word_rows(path), "5180~5825", "25", f"{density(26, 25):.4f}")


def test_the_header_follows_a_new_fcc_id_and_build_still_owns_the_file(cli):
    path = built(f"FCC ID: OLD-1\n{TWO_RADIOS}")
    cli("update", path, sheet(f"FCC ID: NEW-2\n{RETUNED}"))
    assert text_of(docx.Document(path).sections[0].header._element) == "FCC ID: NEW-2"
    assert cli("build", "device.csv", "-o", path).status == 0


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Nothing here", "type {{ mpe.section }} on a line"),
        ("See {{ mpe.section }}", "paragraph of its own"),
        ("{{ mpe.result }}", 'Did you mean "results"'),
    ],
)
def test_a_report_without_a_usable_placeholder(cli, text, said):
    document = docx.Document()
    document.add_paragraph(text)
    document.save("lab.docx")
    done = cli("update", "lab.docx", sheet(TWO_RADIOS))
    assert done.status == 2
    assert said in done.err


def test_a_failure_with_no_place_in_the_report_is_pointed_out(cli):
    done = cli("update", lab_report("results"), sheet(REWORKED))
    assert done.status == 1
    assert "mpe.colocation" in done.err
    assert "mpe.conclusion" in done.err


def test_a_copy_replaces_only_its_own_earlier_self(cli):
    path, other = lab_report(), lab_report("results", name="other.docx")
    before = path.read_bytes()
    assert [cli("update", path, sheet(text), "-o", "copy.docx").status for text in (TWO_RADIOS, RETUNED)] == [0, 0]
    edit_word("copy.docx", "own words", "new words")
    assert [cli("update", path, "device.csv", "-o", target).status for target in ("copy.docx", other)] == [2, 2]
    assert cli("update", path, "device.csv", "-o", "device.csv", "--force").status == 2
    assert path.read_bytes() == before


def test_check_reads_pending_revisions_as_accepted(cli):
    cli("update", path := lab_report(), sheet(TWO_RADIOS))
    cli("update", path, sheet(ROWS_MOVED), "--track-changes")
    assert json.loads(cli("check", path, "--against", "device.csv", "--json").out)["findings"] == []
    assert cli("check", path, "--against", sheet(TWO_RADIOS, "before.csv")).status == 1


def test_an_update_is_never_written_over_the_letterhead(cli):
    report = built(TWO_RADIOS)
    docx.Document().save("lab.docx")
    before = Path("lab.docx").read_bytes()
    done = cli("update", report, sheet(RETUNED), "--style", "lab.docx", "-o", "lab.docx", "--force")
    assert "this is an input" in done.err
    assert Path("lab.docx").read_bytes() == before
