"""However a lab lays out its table, it gives the same two transmitters."""

import pytest
from pytest import approx

from tests.support import HEAD, density, evaluated, refusal, workbook

SHAPES = {
    "titles and notes": f"""RF exposure worksheet
Product: Widget

{HEAD}
11b,2412-2462,20,3
11a,5180-5240,17,5
,,,
Total,,,
Note 1: gains are declared by the applicant.
Tested by:,,Date:,2026-01-05""",
    "units on a second row": "Mode,Frequency,Power,Gain\n,MHz,dBm,dBi\n11b,2412-2462,20,3\n11a,5180-5240,17,5",
    "three header rows": """Mode,Freq.,Conducted,,Antenna
,,Target,Tolerance,Gain
,(MHz),(dBm),(dB),(dBi)
11b,2412-2462,19,1,3
11a,5180-5240,15.5,1.5,5""",
    "a group over same-named columns": """,,Measured,Tune-up,
Mode,Frequency (MHz),Power (dBm),Power (dBm),Gain (dBi)
11b,2412-2462,19.2,20,3
11a,5180-5240,16.1,17,5""",
    "a first heading that is also a setting": f"Co-location,Streams,{HEAD}\nX,1,11b,2412-2462,20,3\nX,1,11a,5180-5240,17,5",
    "indented": ",,Mode,Gain [dBi],Pout [dBm],f [GHz]\n,,11b,3,20,2.412-2.462\n,,11a,5,17,5.18-5.24",
    "low and high": "Mode,Freq Low (MHz),Freq High (MHz),Power (dBm),Gain (dBi)\n11b,2412,2462,20,3\n11a,5180,5240,17,5",
    "low and high under a group": "Mode,Frequency (MHz),,Power (dBm),Gain (dBi)\n,From,To,,\n11b,2412,2462,20,3\n11a,5180,5240,17,5",
    "range in three cells": """Mode,Frequency (MHz),,,Power (dBm),,,Gain (dBi)
11b,2412,~,2462,19,±,1,3
11a,5180,-,5240,16,±,1,5
,,~,,,±,,""",
    "range in two cells": "Mode,Frequency (MHz),,Power (dBm),Gain (dBi)\n11b,2412,2462,20,3\n11a,5180,5240,17,5",
    "template rows": """No.,Mode,Freq (MHz),Power (dBm),Power (mW),Gain (dBi),Distance (cm),S (mW/cm2)
1,11b,2412-2462,20,100,3,20,9
2,11a,5180-5240,17,50.12,5,20,9
3,,,,1,,20,0
4,,,,,,,#DIV/0!""",
    "stacked, in other column orders": f"""2.4 GHz band
{HEAD}
11b,2412-2462,20,3

5 GHz band
Mode,Gain (dBi),Power (dBm),Frequency (MHz)
11a,5,17,5180-5240""",
    "gain on lines above": """Antenna gain: 3 dBi
Mode,Frequency (MHz),Power (dBm)
11b,2412-2462,20

Antenna gain (dBi):,5
Mode,Frequency (MHz),Power (dBm)
11a,5180-5240,17""",
    "one column per mode": """Parameter,Unit,11b,11a
Frequency,MHz,2412-2462,5180-5240
Tune-up power,dBm,20,17
Antenna gain,dBi,3,5
Power density,mW/cm2,1,1""",
    "one column per mode, units in labels": "Mode,11b,11a\nFrequency (MHz),2412-2462,5180-5240\nPower (dBm),20,17\nGain (dBi),3,5",
    "two forms": """11b
Frequency:,2412-2462,MHz
Output power:,20,dBm,100,mW
Antenna gain:,3,dBi

11a
Frequency:,5180-5240,MHz
Output power:,17,dBm,50.12,mW
Antenna gain:,5,dBi""",
    "a limit table above": f"""Frequency Range (MHz),Electric Field Strength (V/m),Power Density (mW/cm2),Averaging Time (minutes)
30-300,27.5,0.2,30
1500-100000,,1,30

{HEAD}
11b,2412-2462,20,3
11a,5180-5240,17,5""",
    "units in the cells": "Mode,Frequency,Power,Gain\n11b,2412-2462 MHz,100 mW,3 dBi\n11a,5.18-5.24 GHz,17 dBm,2.85 dBd",
    "a header repeated": f"{HEAD}\n11b,2412-2462,20,3\n{HEAD}\n11a,5180-5240,17,5",
    "Chinese headings": "模式,频率（MHz）,功率（dBm）,天线增益（dBi）\n11b,2412～2462,20,3\n11a,5180～5240,17,5",
    "no heading over the modes": ",Frequency (MHz),Power (dBm),Gain (dBi)\n11b,2412-2462,20,3\n11a,5180-5240,17,5",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shape(shape):
    rows = evaluated(SHAPES[shape]).rows
    assert list(zip(rows["mode"], rows.freq_low_mhz, rows.freq_high_mhz, strict=True)) == [
        ("11b", 2412, 2462),
        ("11a", 5180, 5240),
    ]
    assert list(rows.power_density_mw_cm2) == approx([density(23), density(22)], rel=1e-4)


def test_a_form_of_lines_alone():
    rows = evaluated("Frequency: 2412 MHz\nOutput power: 20 dBm\nAntenna gain: 3 dBi").rows
    assert list(rows.power_density_mw_cm2) == approx([density(23)])


def test_captions_become_labels():
    head = "Frequency (MHz),Power (dBm),Gain (dBi)"
    text = f"MPE\nFor 2.4GHz Band:\n<Ant.1>\n{head}\n2412,1,1\n<Ant.2>\n{head}\n2412,1,1\n\n5GHz Band\n{head}\n5180,1,1"
    rows = evaluated(text).rows[["band", "antenna"]].fillna("")
    assert list(zip(rows.band, rows.antenna, strict=True)) == [
        ("2.4GHz Band", "Ant.1"),
        ("2.4GHz Band", "Ant.2"),
        ("5GHz Band", ""),
    ]


def test_a_blank_label_repeats_but_a_blank_number_does_not():
    text = f"{HEAD}\n11a,5180,17,5\n,5745,18,"
    assert "cell D3: the gain is blank" in refusal(text)
    rows = evaluated(text, fill_down=True).rows
    assert (list(rows["mode"]), list(rows.gain_dbi)) == (["11a", "11a"], [5, 5])


def test_fill_down_does_not_carry_a_stale_conversion():
    text = "Frequency (MHz),Power (dBm),Power (mW),Gain (dBi)\n2412,20,100,3\n2437,10,,\n2462,,,"
    assert list(evaluated(text, fill_down=True).rows.power_dbm) == approx([20, 10, 10])


def test_merged_cells():
    def merge(page):
        for cells in ("A1:A2", "B1:B2", "C1:D1", "A3:A4", "C3:C4", "D3:D4"):
            page.merge_cells(cells)

    rows = [["Mode", "Frequency (MHz)", "Antenna Gain", None, "Power (dBm)"], [None, None, "(dBi)", "(numeric)"]]
    rows = evaluated(workbook([*rows, ["11a", 5180, 10, 10, 17], [None, 5745, None, None, 18]], tweak=merge)).rows
    assert list(rows.power_density_mw_cm2) == approx([density(27), density(28)])


@pytest.mark.parametrize(
    ("row", "named"),
    [
        ("11n,TBD,TBD,TBD", "B3"),
        ("11n,2437,,", "C3"),
        (",,17,", "B3"),
        ("\n11n,TBD,TBD,TBD", "B4"),
        ("11n,2437,17,5,2", "more cells than there are headings"),
        ("Total,2437,x,2", "C3"),
    ],
)
def test_a_half_filled_row_is_an_error(row, named):
    assert named in refusal(f"{HEAD}\n11b,2412,20,3\n{row}")


@pytest.mark.parametrize("label", ["Summer boost", "Summit radio", "Totally new"])
def test_a_mode_that_only_begins_like_a_total_is_not_dropped(label):
    assert "B3" in refusal(f"{HEAD},Distance (cm)\n11b,2412,20,3,20\n{label},,36,6,20")


@pytest.mark.parametrize("label", ["Total", "Totals", "Sum"])
def test_a_total_row_with_a_power_is_passed_over_with_a_warning(label):
    result = evaluated(f"{HEAD},Distance (cm)\n11b,2412,20,3,20\n{label},,36,6,20")
    assert list(result.rows.power_density_mw_cm2) == approx([density(23)])
    assert any("A3: this is a total row" in warning for warning in result.warnings)


def by_column(*columns, corner="Mode"):
    labels = (corner, "Frequency (MHz)", "Power (dBm)", "Gain (dBi)")
    return "\n".join(",".join(map(str, line)) for line in zip(labels, *columns, strict=True))


BLE, WIFI = ("BLE", 2402, 4, 2), ("WiFi", 2412, 20, 3)


@pytest.mark.parametrize("word", ["TBD", "t.b.c.", "?", "#REF!"])
def test_a_mode_column_that_awaits_its_figures_is_an_error(word):
    assert "D3" in refusal(by_column(BLE, WIFI, ("LTE", word, word, word)))
    assert "C3" in refusal(by_column(BLE, ("LTE", word, word, word)))


@pytest.mark.parametrize(("corner", "others"), [("Mode", [WIFI]), ("Mode", [WIFI, BLE]), ("Parameter", [WIFI, BLE])])
@pytest.mark.parametrize("word", ["", "later"])
def test_a_mode_column_without_figures_is_named(corner, others, word):
    result = evaluated(by_column(("LTE", word, word, word), *others, corner=corner))
    assert (result.rows["mode"][0], result.rows.power_density_mw_cm2[0]) == ("WiFi", approx(density(23)))
    assert any('B1: "LTE" has no figures' in warning for warning in result.warnings)


def test_remarks_and_symbols_in_a_form_are_no_modes():
    for text in (
        by_column(WIFI, ("Remark", "lowest", "tune-up", "TBC")),
        by_column(("Symbol", "f", "P", "G"), ("Value", *WIFI[1:]), corner="Parameter"),
    ):
        result = evaluated(text)
        assert list(result.rows.power_density_mw_cm2) == approx([density(23)])
        assert not any("has no figures" in warning for warning in result.warnings)


@pytest.mark.parametrize("row", ["11n", "Total,,25,3", "11n,see remark"])
def test_no_row_is_dropped_without_a_word(row):
    try:
        said = " ".join(evaluated(f"{HEAD}\n11b,2412,20,3\n{row}").warnings)
    except Exception as error:
        said = str(error)
    assert "A3" in said or "B3" in said


def test_a_second_table_whose_power_is_not_understood_is_an_error():
    assert "no column gives the power" in refusal(
        f"{HEAD}\n11b,2412,20,3\n\nMode,Frequency (MHz),Xyz,Gain (dBi)\n11a,5180,30,9"
    )


def test_a_cover_sheet_is_passed_over_but_a_second_table_is_not():
    table = [HEAD.split(","), ["11b", 2412, 20, 3]]
    assert len(evaluated(workbook({"Cover": [["Report"], ["Power supply", "12 V"]], "Data": table})).rows) == 1
    book = workbook({"2G": table, "5G": table})
    assert "Which of them counts?" in evaluated(book).questions[0].text
    assert [len(evaluated(book, sheet=names).rows) for names in ("5g", ["2G", "5G"])] == [1, 2]
    assert "no sheet" in refusal(book, sheet="6G")
