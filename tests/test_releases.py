"""What version 1.0.0 stored still opens. That version wrote the fixtures, so never regenerate them."""

import shutil
from pathlib import Path

import docx
import pytest

from tests.support import ROOT, density, edit_word, evaluated, resolved, word_text

RETUNED = f"{density(21 + 5 - 1, 25):.4f}"
"""11a at 21 dBm, with the loss and the distance of the job's mpe-report.toml."""


@pytest.fixture(autouse=True)
def _stored(_in_a_scratch_folder):
    shutil.copytree(ROOT / "tests/fixtures/release-1.0.0", ".", dirs_exist_ok=True)
    path = Path("job/device.csv")
    path.write_text(path.read_text().replace(",22,", ",21,"))


def test_the_starter_workbook_builds_and_asks_nothing(cli):
    assert evaluated(Path("starter.xlsx")).questions == []
    assert cli("build", "starter.xlsx").status == 0


def test_a_copied_layout_with_its_macros(cli):
    assert cli("build", "job/device.csv", "--layout", "standard.j2", "-o", "out.docx").status == 0
    assert RETUNED in word_text("out.docx")


def test_a_new_copy_of_a_layout_beside_the_old_macros(cli):
    cli("layouts", "standard", "-o", "new.j2")
    assert cli("build", "job/device.csv", "--layout", "new.j2", "-o", "out.docx").status == 0
    assert RETUNED in word_text("out.docx")


def test_a_built_folder_is_rebuilt_and_says_what_moved(cli):
    done = cli("build", "job", "-o", "job/reports", "--to", "docx")
    assert done.status == 0
    assert "->" in done.out
    assert RETUNED in word_text("job/reports/device.docx")


@pytest.mark.parametrize(
    "command", [("build", "job", "-o", "job/reports"), ("update", "job/reports/device.docx", "job/device.csv")]
)
def test_an_edited_report_is_still_protected(cli, command):
    edit_word("job/reports/device.docx", "Applicable", "Relevant")
    assert "edited by hand" in cli(*command).err


@pytest.mark.parametrize("report", ["job/reports/device.docx", "pending.docx"])
def test_a_marked_report_is_updated_twice(cli, report):
    before = resolved(report, "del")
    assert cli("update", report, "job/device.csv", "--track-changes").status == 0
    assert resolved(report, "del") == before
    assert cli("update", report, "job/device.csv", "--set", "fcc_id=NEW-2").status == 0
    assert docx.Document(report).sections[0].header.paragraphs[0].text == "FCC ID: NEW-2"
    assert RETUNED in word_text(report)
    assert cli("build", "job/device.csv", "-o", report).status == 0
