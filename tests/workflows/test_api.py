"""The three steps, settings, and co-location as a caller meets them."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import mpe_report
from tests.support import HEAD, TWO_RADIOS, density, evaluated, holds, markdown_rows, refusal, sheet, workbook

RADIOS = f"Radio,{HEAD}\nBT+EDR,A,2402,10,0\nWLAN,B,2412,20,0\nwlan,C,5180,23,0\nLoRa,D,900,20,0"


def test_three_steps_from_a_dataframe():
    frame = pd.DataFrame(
        {"mode": ["A"], "freq_low_mhz": [824], "freq_high_mhz": [849], "power_dbm": [25], "gain_dbi": [2]}
    )
    result = mpe_report.evaluate(mpe_report.load(frame, distance="25cm"))
    assert result.passes
    assert result.rows.ratio[0] == approx(density(27, 25) / (824 / 1500))
    assert mpe_report.render(result, "a.md", "a.docx", layout="tune-up") == [Path("a.md"), Path("a.docx")]
    assert holds(markdown_rows("a.md"), "824~849", "25")


def test_rows_edited_between_the_steps_are_what_gets_printed():
    device = mpe_report.load(sheet(f"{HEAD},Distance (cm)\nA,2412,17.0±1,3.0,20\nB,2412,18.0,3.0,20"))
    device.rows.loc[0, ["power_dbm", "distance_cm"]] = 20, 30
    device.rows.loc[1, "power_mw"] = 10
    mpe_report.render(mpe_report.evaluate(device), "a.md")
    assert holds(markdown_rows("a.md"), "A", "20.00", "100.00", "3.0", "30", f"{density(23, 30):.4f}")
    assert holds(markdown_rows("a.md"), "B", "10.00", f"{density(13):.4f}")
    device.rows.loc[0, "duty_percent"] = 0
    with pytest.raises(mpe_report.InputError, match="impossible"):
        mpe_report.evaluate(device)


def test_a_setting_given_to_the_wrong_step_is_refused():
    device = mpe_report.load(sheet("Frequency (MHz),Power (dBm)\n2412,1"), rules="fcc-sar-exclusion")
    for call in (
        lambda: mpe_report.evaluate(device, rules="fcc"),
        lambda: mpe_report.evaluate(device, distance=5),
        lambda: mpe_report.render(mpe_report.evaluate(device), "a.md", exposure="occupational"),
        lambda: mpe_report.load("device.csv", distanse=5),
    ):
        with pytest.raises(mpe_report.InputError):
            call()


def test_a_flag_beats_the_sheet_which_beats_the_toml_file_which_beats_the_layout():
    def formula(text, **flags):
        return evaluated(text, layout="per-antenna", **flags).device.settings.formula

    assert formula(TWO_RADIOS) == "377"
    sheet('formula = "4pi"', "mpe-report.toml", "utf-8-sig")
    assert formula(TWO_RADIOS) == "4pi"
    assert formula(f"Formula: 377\n{TWO_RADIOS}") == "377"
    assert formula(f"Formula: 377\n{TWO_RADIOS}", formula="4pi") == "4pi"


def test_flags_replace_a_column_and_settings_only_fill_in():
    rows = [[*HEAD.split(","), "Distance (cm)"], ["A", 2412, 1, 1, 50], ["B", 2412, 1, None, None]]
    sheet('distance = 25\n[set]\ngain = "4 dBi"', "mpe-report.toml")
    book = workbook({"Settings": [["Distance", "0.3 m"]], "Data": rows})
    found = evaluated(book).rows
    assert (list(found.distance_cm), list(found.gain_dbi)) == ([50, 30], [1, 4])
    found = evaluated(book, distance=40, set=["gain=2"]).rows
    assert (list(found.distance_cm), list(found.gain_dbi)) == ([40, 40], [2, 2])


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"exposure": "ocupational"}, 'Did you mean "occupational"'),
        ({"rules": "fcc-exemption,fcc-sar-exclusion"}, "may not mix"),
        ({"rules": "fc"}, 'Did you mean "fcc"'),
        ({"layout": "tuneup"}, 'Did you mean "tune-up"'),
        ({"distance": "-5"}, "impossible"),
        ({"set": "gain"}, "FIELD=VALUE"),
        ({"set": "power=17"}, "no unit"),
        ({"colocate": "WLAN+Zigbee"}, '"Zigbee", which is not a radio'),
    ],
)
def test_bad_settings(settings, said):
    assert said in refusal(TWO_RADIOS, **settings)


def test_bad_settings_files():
    assert 'sheet "Settings", cell B1' in refusal(
        workbook({"Settings": [["Exposure", "lab"]], "Data": [HEAD.split(","), ["A", 2412, 1, 1]]})
    )
    sheet('style = "C:\\lab\\x.docx"', "mpe-report.toml")
    assert "single quotes" in refusal(TWO_RADIOS)


def test_undeclared_radios_are_taken_to_transmit_together():
    result = evaluated(RADIOS)
    assert result.colocation.rows[0] == [0, 2, 3]
    assert "taken to transmit together" in result.warnings[0]
    assert result.colocation.total[0] == approx(density(10) + density(23) + density(20) / 0.6)
    assert evaluated(RADIOS, colocate="none").colocation.empty
    assert evaluated(f"{HEAD}\nA,2412,1,1\nB,5180,1,1").colocation.empty


def test_declared_groups():
    assert list(evaluated(RADIOS, colocate=["bt+edr + LoRa", "WLAN+LoRa"]).colocation.rows) == [[0, 3], [2, 3]]
    assert list(evaluated(f"{HEAD},Co-location\nA,2412,1,1,x\nA,2437,1,1,X; y\nB,5180,1,1,y").colocation.rows) == [
        [0, 1],
        [1, 2],
    ]
    marked = f"{HEAD},Simultaneous\nA,2412,1,1,Yes\nB,2412,1,1,No\nC,5180,1,1,Yes"
    assert list(evaluated(marked).colocation.rows) == [[0, 2]]
    assert list(evaluated(TWO_RADIOS, colocate="BT+WLAN").colocation.name) == ["BT+WLAN"]


def test_a_radio_that_a_typo_leaves_out_of_its_group_is_pointed_out():
    result = evaluated(RADIOS.replace("wlan", "WLAN."), colocate="WLAN+LoRa")
    assert '"WLAN." is in no co-location group' in result.warnings[0]
    mpe_report.render(result, "a.md")
    assert "No simultaneous transmission is declared for BT+EDR and WLAN." in Path("a.md").read_text("utf-8")


def test_only_the_sum_may_fail():
    result = evaluated(f"Radio,{HEAD}\nA,A,2412,35,0\nB,B,5180,35,0")
    assert (set(result.rows.verdict), result.colocation.verdict[0], result.passes) == ({"complies"}, "exceeds", False)


def test_the_near_field_is_warned_about():
    assert "λ/2π" in evaluated(f"{HEAD}\nNFC,13.56,10,0").warnings[0]


@pytest.mark.parametrize("line", ["Exposure:,☐ Occupational,☒ General", "Exposure:,Occupational\n,General population"])
def test_a_form_that_lists_both_classes_does_not_choose_the_laxer(line):
    result = evaluated(f"{line}\n\n{TWO_RADIOS}")
    assert result.assessments[0].exposure == "general"
    assert "not used" in result.warnings[0]


def test_a_bare_setting_has_its_plain_headings_unit():
    book = workbook(
        {"Settings": [["Distance", 25], ["Gain", 3]], "Data": [["Frequency (MHz)", "Power (dBm)"], [2412, 20]]}
    )
    assert evaluated(book).rows.power_density_mw_cm2[0] == approx(density(23, 25))


def test_a_label_is_not_taken_for_its_neighbours_value():
    result = evaluated(f"Product,Model\nRouter,X1\n\n{TWO_RADIOS}")
    assert result.device.settings.details == {}
    assert "labels in a row" in result.warnings[0]


def test_result_rows_load_again():
    first = evaluated(f"{HEAD},Tolerance (dB),Cable Loss (dB),Duty (%)\nA,824-849,20,3,1,2,50").rows
    assert mpe_report.evaluate(first).rows.ratio[0] == approx(density(22) / 2 / (824 / 1500))


def test_no_cut_in_power_is_offered_where_sar_applies():
    assert evaluated(TWO_RADIOS, distance=2).colocation.reduce_db.isna().all()
