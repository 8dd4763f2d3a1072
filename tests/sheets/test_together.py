"""Which radios are summed, where a sheet says so in its own way."""

import pytest
from pytest import approx

from tests.sheets.near_limit import assert_held_at
from tests.support import HEAD, density, evaluated, workbook

TRI_BAND = [
    ["ID", "Band", *HEAD.split(",")[1:]],
    ["R1", "2.4 GHz", 2412, 28, 4.5],
    ["R2", "5 GHz low", 5180, 28, 4.5],
    ["R3", "5 GHz high", 5745, 28, 4.5],
]


def test_use_cases_that_name_the_rows_by_their_codes():
    cases = [["Use case", "R1", "R2", "R3"], ["Router", "TX", "TX", "off"], ["Mesh", "TX", "TX", "TX"]]
    result = evaluated(workbook({"Radios": TRI_BAND, "Uses": cases}))
    assert result.verdict == "exceeds"
    assert result.worst_ratio == approx(3 * density(32.5))


def test_the_two_halves_of_5_ghz_may_be_on_at_once():
    assert evaluated(workbook(TRI_BAND)).verdict == "unconfirmed"


@pytest.mark.parametrize(
    "aside", [" (one WLAN band at a time)", ", on one band at a time", " (its two bands are never on together)"]
)
def test_an_aside_about_bands_does_not_deny_the_combination(aside):
    rows = "WLAN 11b,2412,28,8\nWLAN 11a,5180,27,8\nBT,2402,28,3"
    result = evaluated(f'{HEAD}\n{rows}\n\n"Bluetooth can transmit at the same time as WLAN{aside}."')
    assert result.verdict == "exceeds"
    assert result.worst_ratio == approx(density(36) + density(31))


def test_two_modems_in_one_band():
    assert_held_at(evaluated(f"{HEAD}\nModem A LTE B2,1850,28,8\nModem B LTE B2,1850,28,8"), 2 * density(36))


THREE_BANDS = f"{HEAD}\nBT,2402,20,3\nWLAN 2.4 GHz,2412,28,6\nWLAN 5 GHz,5180,28,7"


def test_combinations_with_a_comma_between_them():
    result = evaluated(f'{THREE_BANDS}\n\n"Simultaneous: BT + WLAN 2.4 GHz, BT + WLAN 5 GHz."')
    assert result.worst_ratio == approx(density(23) + density(35))


def test_together_in_spanish():
    result = evaluated(f"{THREE_BANDS}\n\nTodas las radios pueden transmitir simultáneamente")
    assert result.worst_ratio == approx(density(23) + density(34) + density(35))


def test_modes_under_a_radios_name_are_not_radios():
    result = evaluated("2.4 GHz radio,Frequency (MHz),Power (dBm),Gain (dBi)\n802.11b,2412,28,8\n802.11g,2412,27,8")
    assert result.worst_ratio == approx(density(36))


@pytest.mark.parametrize("denial", ["No simultaneous transmission by default", "No simultaneous transmission*"])
def test_a_denial_with_a_condition_settles_nothing(denial):
    assert_held_at(evaluated(f"{THREE_BANDS}\n\n{denial}"), density(23) + density(34) + density(35))


@pytest.mark.parametrize("step", [1, -1])
def test_the_order_of_two_sentences_does_not_change_their_sum(step):
    rows = "LTE B2,1850,25,5\nNR n77,3700,27,7\nWiFi,2412,26,6"
    notes = ["LTE and NR transmit together", "WiFi and WWAN transmit together"][::step]
    result = evaluated("\n".join([HEAD, rows, "", *notes]))
    assert result.worst_ratio == approx(density(30) + density(34) + density(32))


def test_a_line_of_combinations_that_names_a_receiver_is_not_refused():
    result = evaluated(f"Simultaneous: WLAN + GPS\nRadio,{HEAD}\nWLAN,11b,2412,20,3\nBT,LE,2402,10,3")
    assert result.worst_ratio == approx(density(23) + density(13))


def test_a_form_that_names_its_columns_in_an_answer():
    form = [
        ["Item", "Radio 1", "Radio 2"],
        ["Technology", "Zigbee", "WLAN"],
        ["Frequency (MHz)", 2405, 5180],
        ["Tune-up power (dBm)", 22, 28],
        ["Antenna gain (dBi)", 5, 6],
        ["Do the radios transmit simultaneously?", "Yes, Radio 1 + Radio 2"],
    ]
    assert evaluated(workbook(form)).worst_ratio == approx(density(27) + density(34))
