"""The workbook of live formulas, recomputed by LibreOffice and read back as a sheet."""

from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import mpe_report
from mpe_report.writers.data import results_of
from tests.support import HEAD, SAMPLES, TWO_RADIOS, built, density, evaluated, libreoffice, needs_libreoffice, sheet

SHEETS = sorted(path for path in SAMPLES.iterdir() if path.suffix in (".csv", ".xlsx"))
AWKWARD = """Radio,Mode,Frequency (MHz),Power (dBm),Gain (dBi),Loss (dB),Duty (%),Distance (cm),Co-location
A,VHF,150-174,37,2,1,50,60,G
B,UHF,400-470,0,0,0,100,0.5,G
C,BLE,2402-2480,-1,2,0,100,1,G
D,U-NII-3,5745-5825,28,23,0,100,25,G
E,UWB,6500-8000,5,2,0,100,3,
F,Radar,60000,10,20,0,100,10,
G,HF,27,30,0,0,100,200,"""
VARIANTS = {
    "markets": {"rules": "fcc,ised,eu,fcc-exemption,ised-exemption"},
    "workers": {"rules": "fcc,ised,eu", "exposure": "occupational", "reflection": "ground"},
    "sar": {"rules": "fcc-sar-exclusion", "extremity": True},
}


def values(path):
    book = openpyxl.load_workbook(path, data_only=True)
    cells = (cell for page in book for row in page.iter_rows() for cell in row)
    return {(cell.parent.title, cell.coordinate): cell.value for cell in cells if cell.value not in (None, "")}


def without_saved_values(path, change=lambda book: None):
    """openpyxl keeps the formulas and drops their values, so that LibreOffice has to calculate."""
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(bare := Path(f"bare-{path.name}"))
    return bare


def column_of(page, heading):
    return next(cell.column_letter for cell in page[1] if heading in cell.value)


@needs_libreoffice
@pytest.mark.parametrize("variant", VARIANTS)
def test_libreoffice_gets_the_engines_figures_and_verdicts(variant):
    sources = [*SHEETS, sheet(AWKWARD)]
    paths = [built(source, f"{Path(source).stem}.xlsx", **VARIANTS[variant]) for source in sources]
    recomputed = libreoffice([without_saved_values(path) for path in paths], "xlsx")
    for path, again in zip(paths, recomputed, strict=True):
        saved = {at: approx(value) if isinstance(value, float) else value for at, value in values(path).items()}
        found = values(again)
        assert {at: (found.get(at), saved.get(at)) for at in {*found, *saved} if found.get(at) != saved.get(at)} == {}


@needs_libreoffice
def test_changing_a_power_changes_the_total():
    def retune(book):
        page = book["Transmitters"]
        page[f"{column_of(page, 'Tune-up Power')}2"] = 36

    table = f"Radio,{HEAD},Co-location\nWLAN,b,2412,20,0,A\nBT,LE,2402,30,0,A"
    [again] = libreoffice([without_saved_values(built(table, "out.xlsx"), retune)], "xlsx")
    summary = values(again)
    assert summary["Summary", "C3"] == approx(density(36) + density(30))
    assert summary["Summary", "D3"] == "Complies"
    assert evaluated(again).worst_ratio == approx(density(36) + density(30))


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("source", [*SHEETS, AWKWARD], ids=lambda source: getattr(source, "name", "awkward"))
def test_building_from_the_workbook_gives_the_same_results(source, variant):
    first = evaluated(source, **VARIANTS[variant])
    second = evaluated(built(source, "out.xlsx", **VARIANTS[variant]))
    assert second.verdict == first.verdict
    for one, other in zip(results_of(first)["assessments"], results_of(second)["assessments"], strict=True):
        assert [row["ratio"] for row in other["rows"]] == approx([row["ratio"] for row in one["rows"]])
        assert [row["verdict"] for row in other["rows"]] == [row["verdict"] for row in one["rows"]]
        assert [group["total"] for group in other["colocation"]] == approx(
            [group["total"] for group in one["colocation"]]
        )


def test_the_inputs_say_where_they_came_from():
    page = openpyxl.load_workbook(built(TWO_RADIOS, "out.xlsx"))["Transmitters"]
    assert page[f"{column_of(page, 'Origin: Power')}2"].value == "D2"
    assert page.freeze_panes


def test_text_that_looks_like_a_formula_stays_text():
    page = openpyxl.load_workbook(built(f"{HEAD}\n=1+1,2412,20,2", "out.xlsx"))["Transmitters"]
    assert (page["A2"].value, page["A2"].data_type) == ("=1+1", "s")


def test_an_open_question_stays_open_in_the_workbook():
    path = built(f"{HEAD}\nb,2412,28,8\n\nIn turbo mode add 3 dB", "out.xlsx")
    assert values(path)["Summary", "D3"] == "Unconfirmed"
    assert evaluated(path).verdict == "unconfirmed"


def test_an_edited_workbook_is_not_overwritten():
    path = built(TWO_RADIOS, "out.xlsx")
    mpe_report.render(evaluated(TWO_RADIOS.replace(",20,", ",21,")), path)
    book = openpyxl.load_workbook(path)
    book["Transmitters"]["Z1"] = "Checked"
    book.save(path)
    with pytest.raises(mpe_report.InputError, match="--force"):
        mpe_report.render(evaluated(TWO_RADIOS), path)
    assert openpyxl.load_workbook(path)["Transmitters"]["Z1"].value == "Checked"


def test_a_folder_build_does_not_take_it_for_an_input(cli):
    Path("job").mkdir()
    built(sheet(TWO_RADIOS, "job/device.csv"), "job/calculation.xlsx")
    assert cli("build", "job", "-o", "out").status == 0
    assert [path.name for path in Path("out").glob("*.docx") if "summary" not in path.name] == ["device.docx"]
