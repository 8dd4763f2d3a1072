import json
import os
import subprocess
import sys

import openpyxl
import pytest

from tests.support import HEAD, LAYOUTS, TWO_RADIOS, density, sheet


def process(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment)


def test_calc_shows_columns_rows_groups_and_the_verdict(cli):
    done = cli("calc", sheet(TWO_RADIOS.replace("Co-location", "Foo")), "--colocate", "WLAN+BT")
    lines = [" ".join(line.split()) for line in done.out.splitlines()]
    assert {
        "D1 Tune-up Power (dBm) tune-up power in dBm",
        "F1 Foo not understood, so ignored",
        "Verdict: Complies",
    } <= set(lines)
    assert f"WLAN 11a 5180-5825 22 5 20 {density(27):.4f} 1.0 {density(27):.4f} █░░░░░░░░░ Complies" in lines
    assert any(line.startswith(f"WLAN+BT {density(27) + density(8):.4f}") for line in lines)
    assert os.listdir() == ["device.csv"]


@pytest.mark.parametrize(
    ("power", "flags", "status"),
    [(20, [], 0), (40, [], 1), (1, ["--distance", "5mm"], 1), ("x", [], 2), (20, ["--nope"], 2)],
)
def test_exit_status(cli, power, flags, status):
    path = sheet(f"{HEAD}\nA,2412,{power},3")
    assert [cli(command, path, *flags).status for command in ("calc", "build")] == [status] * 2
    assert os.path.exists("reports") == (status < 2)


@pytest.mark.parametrize(
    "command",
    [["calc", "x.csv"], ["build", "x.csv"], ["check", "x.docx"], ["update", "x.docx", "x.csv"], ["calc", "."]],
)
def test_a_missing_file(cli, command):
    done = cli(*command)
    assert (done.status, done.out) == (2, "")
    assert "Check the name" in done.err


def test_the_starter_builds_as_it_is(cli):
    assert cli("init", "new.xlsx").status == 0
    page = openpyxl.load_workbook("new.xlsx").worksheets[0]
    assert all(cell.comment for cell in page[1])
    assert page.data_validations.count == 2
    done = cli("build", "new.xlsx")
    assert (done.status, done.err) == (0, "")
    assert cli("init", "new.xlsx").status == 2


def test_layouts_are_listed(cli):
    assert {line.split()[0] for line in cli("layouts").out.splitlines() if line} >= set(LAYOUTS)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_a_console_that_is_not_utf_8(encoding):
    path = sheet(f"{HEAD}\n測試 é,150,1,1")
    done = process("-m", "mpe_report", "calc", path, PYTHONIOENCODING=encoding)
    assert done.returncode == 0
    assert b"Complies" in done.stdout
    assert b"near field" in done.stderr
    done = process("-m", "mpe_report", "calc", path, "--json", PYTHONIOENCODING=encoding)
    assert json.loads(done.stdout)["assessments"][0]["rows"][0]["mode"] == "測試 é"


def test_help_loads_no_heavy_library():
    done = process("-X", "importtime", "-m", "mpe_report", "--help")
    assert b"build" in done.stdout
    assert not any(name in done.stderr for name in (b"pandas", b"numpy", b"jinja2", b"lxml"))
