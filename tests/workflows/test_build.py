import errno
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import docx
import openpyxl
import pytest

from mpe_report.workflows.build import manifest
from tests.support import HEAD, TWO_RADIOS, density, edit_word, holds, sheet, word_rows, workbook

GOOD, LOWER, OVER, BAD = (f"{HEAD}\n11b,2412,{power},3" for power in (20, 19, 40, "TBD"))


def files(folder="reports"):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("[!.]*.*"))


def stamps():
    return {name: Path("reports", name).stat().st_ino for name in files()}


def rebuilt(cli, *arguments):
    before = stamps()
    assert cli("build", *arguments).status == 0
    return [name for name, stamp in stamps().items() if before.get(name) != stamp]


def test_a_folder_is_mirrored_and_one_bad_sheet_stops_nothing(cli):
    for name, text in {
        "in/a.csv": GOOD,
        "in/sub/b.v2.csv": OVER,
        "in/c.csv": BAD,
        "in/~$a.xlsx": "",
        "in/readme.txt": "Hi",
    }.items():
        sheet(text, name)
    done = cli("build", "in", "--summary", "in/summary.xlsx")
    assert (done.status, files()) == (2, ["a.docx", "a.md", "sub/b.v2.docx", "sub/b.v2.md"])
    assert "c.csv, cell C2" in done.err
    assert "2 built, 1 failed" in done.out
    rows = list(openpyxl.load_workbook("in/summary.xlsx").active.values)
    assert rows[1][1:4] == (pytest.approx(density(23)), "Complies", "built")
    assert rows[3][2] == "Exceeds"
    Path("in/c.csv").unlink()
    assert cli("build", "in", "--summary", "in/summary.xlsx").status == 1


def test_wildcards_are_expanded_by_us(cli):
    for name in ("a.csv", "b.csv", "c.tsv", "x[1].tsv"):
        sheet(GOOD, name)
    assert cli("build", "*.csv", "a.csv", "x[1].tsv", "--to", "md").status == 0
    assert files() == ["a.md", "b.md", "x[1].md"]
    assert "no sheet was found" in cli("build", "*.ods").err


def test_our_own_outputs_are_not_inputs(cli):
    workbook([HEAD.split(","), ["A", 2412, 1, 1]], "a.xlsx")
    for _ in range(2):
        done = cli("build", ".", "--to", "csv,json")
        assert done.status == 0
        assert files() == ["a.csv", "a.json"]


def test_two_inputs_never_share_an_output(cli):
    sheet(GOOD, "x/a.csv"), sheet(LOWER, "y/A.csv"), sheet(GOOD, "z/b.csv")
    workbook([HEAD.split(","), ["A", 2412, 1, 1]], "z/b.xlsx")
    cli("build", "x/a.csv", "y/A.csv", "z", "--to", "md")
    assert files() == ["b-csv.md", "b-xlsx.md", "x/a.md", "y/A.md"]


def test_nor_do_they_in_separate_runs(cli):
    cli("build", sheet(GOOD, "x/a.csv"), "--to", "md")
    cli("build", sheet(LOWER, "y/a.csv"), "--to", "md")
    assert files() == ["a.md", "y/a.md"]
    assert f"{density(23):.4f}" in Path("reports/a.md").read_text("utf-8")


def test_a_rerun_rebuilds_only_what_changed_and_says_how(cli):
    sheet(GOOD, "in/a.csv"), sheet(GOOD, "in/b.csv")
    cli("build", "in")
    assert rebuilt(cli, "in") == []
    sheet(LOWER, "in/b.csv")
    assert rebuilt(cli, "in") == ["b.docx", "b.md"]
    Path("reports/a.md").unlink()
    assert rebuilt(cli, "in") == ["a.md"]
    sheet(OVER, "in/b.csv")
    assert f"{density(22):.4f} -> {density(43):.4f}, Complies -> Exceeds" in cli("build", "in").out
    assert cli("build", "in").status == 1


def test_settings_templates_and_styles_are_followed(cli):
    sheet(GOOD, "in/a.csv"), sheet(f"Layout: ../mine/my.j2\nStyle: ../lab.docx\n{GOOD}", "in/b.csv")
    sheet('{% include "piece.j2" %}', "mine/my.j2"), sheet("# One", "mine/piece.j2")
    docx.Document().save("lab.docx")
    cli("build", "in")
    sheet("# Two", "mine/piece.j2")
    assert rebuilt(cli, "in") == ["b.docx", "b.md"]
    letterhead = docx.Document()
    letterhead.sections[0].header.paragraphs[0].text = "New"
    letterhead.save("lab.docx")
    assert rebuilt(cli, "in") == ["b.docx"]
    sheet('distance = "30cm"', "in/mpe-report.toml")
    assert rebuilt(cli, "in") == ["a.docx", "a.md", "b.docx"]  # b prints no distance, but remembers it.
    assert "a.md" in rebuilt(cli, "in", "--exposure", "occupational")


def test_a_new_version_rebuilds(monkeypatch):
    before = manifest.recipe_of({})
    monkeypatch.setattr(manifest, "__version__", "99")
    assert manifest.recipe_of({}) != before


def test_a_damaged_manifest_costs_only_a_rebuild(cli):
    cli("build", sheet(GOOD))
    Path("reports/.mpe-report.json").write_text("[1")
    assert rebuilt(cli, "device.csv") == []


def test_an_older_format_that_was_not_rebuilt_is_pointed_out(cli):
    cli("build", sheet(GOOD))
    assert "device.docx: this is from an earlier build" in cli("build", sheet(LOWER), "--to", "md").err
    cli("build", "device.csv")
    assert holds(word_rows("reports/device.docx"), f"{density(22):.4f}")


def test_a_failed_sheet_keeps_its_last_good_report(cli):
    cli("build", sheet(GOOD))
    before = stamps()
    assert cli("build", sheet(BAD)).status == 2
    assert stamps() == before


def add_paragraph(document):
    document.add_paragraph("Signed")


def highlight(document):
    document.paragraphs[3].runs[0].font.highlight_color = 7


def comment(document):
    document.add_comment(document.paragraphs[3].runs[0], "Why?")


def letterhead(document):
    document.sections[0].header.paragraphs[0].text = "Our lab"


def retype(document):
    document.tables[2].rows[-1].cells[0].text = "11g"


@pytest.mark.parametrize("edit", [add_paragraph, highlight, comment, letterhead, retype])
def test_a_hand_edited_report_needs_force(cli, edit):
    cli("build", sheet(GOOD))
    document = docx.Document("reports/device.docx")
    edit(document)
    document.save("reports/device.docx")
    before = stamps()
    done = cli("build", sheet(LOWER))
    assert (done.status, stamps()) == (2, before)
    assert "device.docx: this file was edited by hand" in done.err
    assert cli("build", "device.csv", "--force").status == 0


def test_saving_again_is_not_an_edit(cli):
    cli("build", sheet(GOOD))
    docx.Document("reports/device.docx").save("reports/device.docx")
    assert rebuilt(cli, "device.csv") == []
    assert rebuilt(cli, sheet(LOWER)) == ["device.docx", "device.md"]


def test_a_figure_changed_by_hand_is_not_reported_as_unchanged(cli):
    cli("build", sheet(GOOD))
    edit_word("reports/device.docx", f"{density(23):.4f}", "0.0001")
    assert cli("build", "device.csv").status == 2


def test_other_peoples_files_and_inputs_are_safe(cli):
    docx.Document().save("lab.docx")
    sheet(GOOD), sheet(GOOD, "other.csv")
    assert "not written by mpe-report" in cli("build", "device.csv", "-o", "lab.docx").err
    assert "not written by mpe-report" in cli("build", "device.csv", "-o", "other.csv").err
    for flags in (["-o", "device.csv"], ["-o", ".", "--to", "csv"], ["-o", "lab.docx", "--style", "lab.docx"]):
        assert "never overwritten" in cli("build", "device.csv", "--force", *flags).err
    assert Path("device.csv").read_text().strip() == GOOD


@pytest.mark.parametrize(
    ("call", "error", "status", "said"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space"), 2, "disk is full"),
        ("fsync", KeyboardInterrupt(), 130, "interrupted"),
        ("replace", PermissionError(errno.EACCES, "Denied"), 2, "open in Word"),
    ],
)
def test_a_failed_write_leaves_the_old_files_whole(cli, monkeypatch, call, error, status, said):
    def fail(*_):
        raise error

    cli("build", sheet(GOOD))
    before = {path: path.read_bytes() for path in Path("reports").iterdir()}
    monkeypatch.setattr(os, call, fail)
    for command in (["build", sheet(LOWER)], ["update", "reports/device.docx", "device.csv"]):
        done = cli(*command)
        assert done.status == status
        assert said in done.err
    assert {path: path.read_bytes() for path in Path("reports").iterdir()} == before


def test_one_named_file_and_nothing_beside_it(cli):
    assert cli("build", sheet(TWO_RADIOS), "-o", "out/Prüfbericht 測試.docx").status == 0
    assert os.listdir("out") == ["Prüfbericht 測試.docx"]
    assert "names one file" in cli("build", "device.csv", shutil.copy("device.csv", "b.csv"), "-o", "x.docx").err


def test_workers_that_are_spawned_as_on_windows():
    sheet(GOOD, "in/a.csv"), sheet(BAD, "in/b.csv")
    script = "import multiprocessing as m; from mpe_report.cli import main; m.set_start_method('spawn'); main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "build", "in"], capture_output=True, encoding="utf-8", errors="replace"
    )
    assert "1 built, 1 failed" in done.stdout
    assert "C2" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_watch_rebuilds_on_save():
    command = [sys.executable, "-m", "mpe_report", "build", sheet(GOOD), "--watch"]
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=restore
    ) as process:
        for text in (BAD, LOWER, None):
            assert any("Watching" in line for line in process.stderr)
            sheet(text) if text else process.send_signal(signal.SIGINT)
    assert process.returncode == 0
    assert holds(word_rows("reports/device.docx"), f"{density(22):.4f}")


@pytest.mark.parametrize("held", ["device.docx", "device.md"])
def test_one_file_held_open_keeps_all_the_old_ones(cli, monkeypatch, held):
    """Otherwise a new Markdown report would lie beside an old Word one."""
    cli("build", sheet(GOOD))
    before = {path: path.read_bytes() for path in Path("reports").iterdir()}
    real_open = Path.open

    def open_unless_held(path, mode="r", *args, **options):
        if path.name == held and "+" in mode:
            raise PermissionError(errno.EACCES, "Denied")
        return real_open(path, mode, *args, **options)

    monkeypatch.setattr(Path, "open", open_unless_held)
    assert "open in Word" in cli("build", sheet(LOWER)).err
    assert {path: path.read_bytes() for path in Path("reports").iterdir()} == before
