"""An unconfirmed device is never said to comply, and an answer is given once."""

import json
import re
from pathlib import Path

import openpyxl
import pytest

from tests.support import HEAD, LAYOUTS, ROOT, assert_valid, built, sheet, word_text

BANDS = f"{HEAD}\nWLAN 2.4G,2437,29,6\nWLAN 5G,5785,29,6"
NOTED = f"{HEAD}\n11b,2412,28,8\n\nKeep 35 cm away"


@pytest.mark.parametrize("layout", [*LAYOUTS, ROOT / "tests/fixtures/release-1.0.0/standard.j2"], ids=str)
def test_no_layout_says_that_it_complies(layout):
    path = built(BANDS, layout=layout, rules="fcc,eu,fcc-exemption")
    text = word_text(path)
    assert not re.search("Complies|complies|\nExempt\n", text)
    assert "Do WLAN 2.4 GHz and WLAN 5 GHz transmit at the same time?" in text
    assert "1.2582" in text
    assert_valid(path)


def test_a_layout_that_does_not_ask_the_verdict():
    layout = sheet("# Mine\nThe ratio is {{ figure(fcc.worst, 'ratio') }}. The device complies.", "mine.j2")
    assert "The ratio is 0.6291. Compliance is not confirmed." in word_text(built(BANDS, layout=layout))
    assert "do not transmit at the same time" in word_text(built(BANDS, layout=layout, answer="bands-together=no"))


def test_the_terminal_the_json_and_the_summary(cli):
    path = sheet(BANDS)
    done = cli("calc", path)
    assert done.status == 1
    assert "omplies" not in done.out
    assert "--answer bands-together=yes  Yes, add them: worst ratio 1.2582" in done.err
    assert "12 filled cells: 6 input, 6 label" in done.out
    result = json.loads(cli("calc", path, "--json").out)
    assert (result["format"], result["passes"], result["verdict"]) == (1, False, "unconfirmed")
    assert result["questions"][0]["choices"][1] == {
        "answer": "bands-together=no",
        "label": "No, one at a time",
        "worst_ratio": pytest.approx(0.629115),
        "taken": True,
    }
    for _ in ("built", "unchanged"):
        done = cli("build", path, "--to", "md,csv", "--summary", "summary.xlsx")
        assert (done.status, "Unconfirmed" in done.out, "bands-together=yes" in done.err) == (1, True, True)
    line = dict(zip(*openpyxl.load_workbook("summary.xlsx").active.values, strict=True))
    assert (line["Verdict"], "bands-together" in line["Questions"]) == ("Unconfirmed", True)
    assert "complies" not in Path("reports/device.csv").read_text("utf-8-sig")


def test_build_says_what_it_left_aside(cli):
    assert "left aside as harmless: A4, E2." in cli("build", sheet(f"{HEAD},Supply (V)\nA,2412,1,1,3.3\n\nSigned")).out


def test_update_remembers_an_answer_until_the_statement_changes(cli):
    path = sheet(NOTED)
    answer = json.loads(cli("calc", path, "--json").out)["questions"][0]["choices"][1]["answer"]
    cli("build", path, "-o", "r.docx", "--answer", answer)
    assert "The separation distance is 35 cm, as declared in a note." in word_text("r.docx")
    done = cli("update", "r.docx", sheet("Rev B\n" + NOTED.replace("28", "30")))
    assert (done.status, "Worst ratio: 0.4099" in done.out) == (0, True)
    done = cli("update", "r.docx", sheet(NOTED.replace("28", "30").replace("35", "40")))
    assert (done.status, "Unconfirmed" in done.out) == (1, True)
    assert "Open Questions" in word_text("r.docx")
