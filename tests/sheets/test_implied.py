"""What raises the exposure although no one note names both the figure and the rows."""

import math

import pytest
from pytest import approx

from tests.sheets.near_limit import NEAR, NEAR_ROWS, assert_held_at, ratios
from tests.support import HEAD, density, evaluated, workbook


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


def test_a_note_that_the_levels_are_per_megahertz():
    table = "Channel width (MHz),Frequency (MHz),Power (dBm),Gain (dBi)\n20,4960,12,9"
    assert evaluated(table).worst_ratio == approx(density(21))
    assert evaluated(f"{table}\n\nAll levels are per 1 MHz").verdict == "unconfirmed"
    assert not evaluated(f"{table}\n\nThe PSD limit is 17 dBm/MHz").questions


def test_a_tuning_range_that_begins_below_the_tested_channel():
    table = f"{HEAD}\nFM,469,29.5,2\n\nThe radio tunes "
    assert_held_at(evaluated(f"{table}from 400 to 470 MHz"), density(31.5) / (400 / 1500))
    assert not evaluated(f"{table}from 450 to 470 MHz").questions


@pytest.mark.parametrize(
    ("change", "percent"), [("The timer now allows 40%", 40), ("It is not timed. Data is sent continuously", 100)]
)
def test_more_transmit_time_than_the_powers_were_averaged_over(change, percent):
    table = f"{NEAR}\n\nThe powers are already averaged for 25% talk time"
    assert not evaluated(table).questions
    assert_held_at(evaluated(f"{table}\n{change}"), density(36) * percent / 25)


@pytest.mark.parametrize(("note", "is_asked"), [("Please use 80% instead", True), ("Humidity 80%", False)])
def test_a_percentage_of_nothing_known_may_be_the_duty(note, is_asked):
    result = evaluated(f"{HEAD},Duty (%)\n802.11b,2437,30,8,50\n\n{note}")
    assert ratios(result) == approx([density(38) * 0.8, density(38) * 0.5] * is_asked)


@pytest.mark.parametrize("words", ["10 in. from the driver", "10 in from the driver", "10” away from people"])
def test_inches_in_a_sentence(words):
    assert_held_at(evaluated(f"{HEAD},Distance (cm)\n802.11b,2437,31,9,30\n\nOn the post, {words}"), density(40, 25.4))


def test_a_level_at_one_of_several_connectors():
    result = evaluated(f"{NEAR}\n\nLevels are at one RF connector. All four connectors are driven at this level.")
    assert not result.passes
    assert result.worst_ratio == approx(4 * density(36))


def test_a_back_off_that_does_not_always_act():
    table = f"{HEAD},Back-off (dB)\nLTE B2,1850,28,8,3"
    assert not evaluated(table).questions
    assert_held_at(evaluated(f"{table}\n\nWhen docked, no back-off takes place"), density(39))


@pytest.mark.parametrize(("line", "count"), [("Carriers,3", 3), ("Model,X1", 2)])
def test_a_power_per_carrier(line, count):
    result = evaluated(f"{line}\n\nFrequency (MHz),Power per carrier (dBm),Gain (dBi)\n3600,28,8")
    assert_held_at(result, count * density(36))


def test_a_net_gain_without_its_cable():
    table = "Frequency (MHz),Power (dBm),Net gain (dBi)\n2437,{},8\n\nThe mast kit has a cable with 2 dB loss"
    assert_held_at(evaluated(table.format(28)), density(38))
    assert not evaluated(table.format(20)).questions


def test_a_tolerance_in_chinese_words():
    assert evaluated(f"{NEAR}\n\n公差为正负两个dB").worst_ratio == approx(density(38))


def test_a_radio_that_is_said_to_be_missing_from_the_table():
    assert evaluated(f"{NEAR}\n\nThe satellite modem is not in this table").verdict == "unconfirmed"
    assert not evaluated(f"{NEAR}\n\nThe GNSS module is not in this table").questions
    assert not evaluated(f"{NEAR}\n\nModes that are not listed are off in this module").questions


def test_the_watts_of_a_solar_version_may_be_the_radios():
    assert_held_at(evaluated(f"{NEAR}\n\nThe solar version runs at 1 W"), density(38))


def test_a_loss_that_is_in_the_gain_and_a_kit_without_the_cable():
    table = f"{NEAR}\n\nThe gain has 2 dB of cable already taken off"
    assert not evaluated(table).questions
    assert_held_at(evaluated(f"{table}\nKit D has its antenna straight on the radio"), density(38))


def test_two_readers_in_a_parts_list():
    result = evaluated(workbook({"Radio": NEAR_ROWS, "Parts": [["Item", "Qty"], ["Reader module", 2]]}))
    assert_held_at(result, 2 * density(36))


def test_each_band_of_an_antenna_report_is_held_against_its_own_rows():
    """B12 at 9 dBi, against 699/1500. The other bands stay far below that."""
    bands = {"LTE B2": 1850, "LTE B5": 824, "LTE B12": 699, "LTE B66": 1710}
    powers = [HEAD.split(","), *([band, mhz, 25, 3] for band, mhz in bands.items())]
    report = [["Banda", "Pico (dBi)"], *([band, 9 if band == "LTE B12" else 5] for band in bands)]
    assert_held_at(evaluated(workbook({"Powers": powers, "Chamber": report})), density(34) / 0.466)


def test_a_list_of_changes_in_the_output():
    drift = "Temp (°C),Change in output (dB),Current (mA)\n-40,1.5,700\n25,0,600"
    assert_held_at(evaluated(f"{NEAR}\n\nDrift\n{drift}"), density(37.5))


@pytest.mark.parametrize(
    ("note", "more_db"),
    [("Turned up by 1.5 dB to close the link budget", 1.5), ("Carrier: 90% to 141.25% of rated", 1.5)],
)
def test_more_power_among_harmless_words(note, more_db):
    assert_held_at(evaluated(f"{NEAR}\n\n{note}"), density(36 + more_db))


def test_both_time_slots_cancel_the_duty():
    table = f"{HEAD},Duty (%)\nDMR,2437,30,8,50\n\nFile transfer takes both timeslots"
    assert_held_at(evaluated(table), density(38))


@pytest.mark.parametrize("note", ["As printed and referenced to a dipole", "The maker refers everything to a dipole"])
def test_a_footnote_that_refers_the_figures_to_a_dipole(note):
    result = evaluated(f"Frequency (MHz),Power (dBm),Gain*\n2437,28,8\n\n* {note}")
    assert len(result.questions) == 1
    assert_held_at(result, density(38.15))


def test_a_step_of_a_procedure_is_no_step_size():
    note = "Alignment step 7: accept a power between 90% and 141.25% of rated"
    assert_held_at(evaluated(f"{NEAR}\n\n{note}"), density(37.5))


def test_an_antenna_directly_on_the_port_has_no_cable_loss():
    table = f"{HEAD},Cable loss (dB)\nFSK,2437,30,8,2\n\nThe main antenna screws directly onto the port"
    assert_held_at(evaluated(table), density(38))


def test_an_offset_that_the_firmware_applies():
    offsets = [["Country", "Firmware offset (dB)"], ["AU", 0], ["US", 1.5]]
    assert_held_at(evaluated(workbook({"Radio": NEAR_ROWS, "Countries": offsets})), density(37.5))


def test_a_tuning_range_in_a_line_that_also_names_the_antenna():
    line = 'Tuning range,"400 to 470 MHz, with the same antenna"'
    assert_held_at(evaluated(f"{line}\n\n{HEAD}\nFM,469,29.5,2"), density(31.5) / (400 / 1500))


def test_several_of_the_radio_that_the_table_describes():
    note = "The table is for one modem. The unit has three of them and uses all at once."
    assert_held_at(evaluated(f"{NEAR}\n\n{note}"), 3 * density(36))


@pytest.mark.parametrize(
    "note", ["Output power: up to +41.25 %", "A 1.5 dB pad sat before the sensor and no offset was entered"]
)
def test_a_share_or_a_pad_that_is_still_to_be_added(note):
    assert_held_at(evaluated(f"{NEAR}\n\nNote 1. {note}"), density(37.5))


def test_some_of_the_eight_slots():
    table = f"{HEAD},Duty (%)\nGSM 1900,1850,33,8,12.5\n\nUploads use 4 of the 8 timeslots"
    assert_held_at(evaluated(table), density(41) / 2)


def test_a_share_of_the_rated_power():
    assert_held_at(evaluated(f"{NEAR}\n\nWe accept from 90% to 141.25% of rated power"), density(37.5))


def test_a_line_that_counts_the_modems_fitted():
    assert_held_at(evaluated(f"Qty fitted,2 (each with its antenna)\n\n{NEAR}"), 2 * density(36))
