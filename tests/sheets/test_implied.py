"""What raises the exposure although no one note names both the figure and the rows."""

import math

import pytest
from pytest import approx

from tests.support import HEAD, density, evaluated, refusal, workbook

NEAR = f"{HEAD}\n802.11b,2412-2462,28,8"
"""36 dBm of EIRP: a ratio of 0.792."""
NEAR_ROWS = [HEAD.split(","), ["802.11b", 2437, 28, 8]]


def ratios(result):
    return [choice.worst_ratio for question in result.questions for choice in question.choices]


def assert_held_at(result, ratio):
    assert result.verdict == "unconfirmed"
    assert max(ratios(result)) == approx(ratio, rel=1e-3)


def test_a_distance_between_the_antenna_and_people():
    table = f"{HEAD},Distance (cm)\n802.11b,2437,30,9,30\n\nOn a counter: 220 mm between the antenna and any person"
    assert_held_at(evaluated(table), density(39, 22))
    assert not evaluated(f"{NEAR}\n\nKeep 5 cm between the antennas").questions


def test_a_measuring_distance_in_a_note():
    """E + 20 log d - 104.77."""
    table = "Frequency (MHz),Field strength (dBµV/m)\n5785,122.1\n\n"
    assert_held_at(evaluated(f"{table}The readings were taken at 10 m"), density(122.1 + 20 - 104.77))
    assert not evaluated(f"{table}The readings were taken at 3 m").questions
    assert not evaluated(f"{NEAR}\n\nEmissions were measured at 10 m").questions


def test_an_amplifier_in_a_list_of_gains_adds_to_the_power():
    stages = [["Stage", "Part", "Gain (dB)"], [1, "Power amplifier", 6], [2, "Filter", -1]]
    assert_held_at(evaluated(workbook({"Radio": NEAR_ROWS, "Path": stages})), density(42))


def test_a_block_of_lines_about_another_radio():
    """27 dBm with the highest gain, 8 dBi, against 915/1500, is 1.03. The WLAN beside it is 0.79."""
    lines = [["Bought module"], ["Use", "Tag reader"], ["Carrier", "915 MHz"], ["Output", "27 dBm at most"]]
    result = evaluated(workbook({"Radio": NEAR_ROWS, "Other": lines}))
    assert_held_at(result, density(35) / 0.61 + density(36))


@pytest.mark.parametrize(
    ("part", "is_a_radio"), [("WLAN module X1", True), ("WLAN module cable", False), ("Fan", False)]
)
def test_two_of_a_radio_in_a_parts_list(part, is_a_radio):
    result = evaluated(workbook({"Radio": NEAR_ROWS, "Parts": [["Item", "Qty"], [part, 2]]}))
    assert ratios(result) == approx([2 * density(36), density(36)] * is_a_radio)


@pytest.mark.parametrize("note", ["", "Gain numérique et non en décibels"])
def test_a_gain_without_a_unit_that_would_fail_as_a_ratio(note):
    result = evaluated(f"Frequency (MHz),Power (dBm),Gain\n2437,32,4\n\n{note}")
    assert len(result.questions) == 1
    assert_held_at(result, density(32 + 10 * math.log10(4)))


def test_a_gain_without_a_unit_that_passes_either_way_is_only_a_warning():
    result = evaluated("Frequency (MHz),Power (dBm),Gain\n2437,20,4")
    assert result.passes
    assert not result.questions


def test_linear_polarisation_is_no_unit():
    result = evaluated('Frequency (MHz),Power (dBm),"Gain (dBi, linear pol.)"\n2437,20,4')
    assert result.worst_ratio == approx(density(24))
    assert not result.warnings


@pytest.mark.parametrize(
    ("heading", "note"),
    [
        ("Max radiated power (dBm)", ""),
        ("Radiated power (dBm)", "All radiated figures are maximum ERP"),
        ("Radiated power (dBm)", "Below 1 GHz they are ERP"),
        ("EIRP (dBm)", "Below 1 GHz they are ERP"),
    ],
)
def test_a_radiated_power_may_be_erp(heading, note):
    result = evaluated(f"Frequency (MHz),{heading}\n750,33\n\n{note}")
    assert len(result.questions) == 1
    assert_held_at(result, density(35.15) / 0.5)


def test_a_lettered_footnote_on_a_power():
    assert_held_at(evaluated(f"{HEAD}\n802.11g,2437,28 (a),8\n\n(a) At 6 Mbps this is set to 30 dBm"), density(38))


@pytest.mark.parametrize("heading", ["Sensibilidad", "Empfindlichkeit", "灵敏度"])
def test_a_sensitivity_in_another_language_is_no_power(heading):
    result = evaluated(f"{HEAD},{heading} (dBm)\nFSK,2437,20,3,-108")
    assert result.worst_ratio == approx(density(23))
    assert not result.questions


def test_a_power_per_megahertz_is_not_taken_for_the_power():
    assert "no column gives the power" in refusal("周波数 (MHz),出力 (dBm/MHz),帯域幅 (MHz),利得 (dBi)\n5785,15,18,9")


def test_a_model_name_gives_no_unit_to_the_figures_below_it():
    assert not evaluated(f"DB-10 base\nFirmware,1.08\n{NEAR}").questions
