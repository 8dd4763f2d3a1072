"""Figures, headings and lines that could be mistaken for an input."""

import pytest
from pytest import approx

from tests.sheets.near_limit import NEAR, NEAR_ROWS, assert_held_at
from tests.support import HEAD, density, evaluated, refusal, workbook


def test_linear_polarisation_is_no_unit():
    result = evaluated('Frequency (MHz),Power (dBm),"Gain (dBi, linear pol.)"\n2437,20,4')
    assert result.worst_ratio == approx(density(24))
    assert not result.warnings


@pytest.mark.parametrize("heading", ["Sensibilidad", "Empfindlichkeit", "灵敏度"])
def test_a_sensitivity_in_another_language_is_no_power(heading):
    result = evaluated(f"{HEAD},{heading} (dBm)\nFSK,2437,20,3,-108")
    assert result.worst_ratio == approx(density(23))
    assert not result.questions


def test_a_power_per_megahertz_is_not_taken_for_the_power():
    assert "no column gives the power" in refusal("周波数 (MHz),出力 (dBm/MHz),帯域幅 (MHz),利得 (dBi)\n5785,15,18,9")


@pytest.mark.parametrize("note", ["Solar panel 10 W", "Print head power 60 W peak", "Output 11.5 kW, 48 A"])
def test_watts_that_are_not_radiated(note):
    assert not evaluated(f"{NEAR}\n\n{note}").questions


def test_an_audio_gain_is_not_the_antennas():
    assert evaluated(f"{HEAD},Audio gain (dB)\nFM,2437,20,3,24").worst_ratio == approx(density(23))


def test_a_model_name_gives_no_unit_to_the_figures_below_it():
    assert not evaluated(f"DB-10 base\nFirmware,1.08\n{NEAR}").questions


@pytest.mark.parametrize("heading", ["Measuring range", "Transmission distance", "Read range", "通信距离"])
def test_how_far_a_radio_reaches_is_no_distance_to_people(heading):
    result = evaluated(f"{HEAD},{heading} (m)\nFSK,2437,30,8,100")
    assert result.verdict == "exceeds"
    assert result.worst_ratio == approx(density(38))


def test_a_bare_range_is_asked_about_from_a_metre_up():
    assert_held_at(evaluated(f"{HEAD},Range (m)\nFSK,2437,30,8,100"), density(38))
    result = evaluated(f"{HEAD},Range (cm)\nFSK,2437,30,8,25")
    assert result.worst_ratio == approx(density(38, 25))
    assert not result.questions


def test_a_tone_an_audio_power_and_a_part_number_are_harmless():
    head = "Freq MHz,Max power W (incl. tol.),Gain dBi,CTCSS Hz,Audio W,Antenna P/N"
    result = evaluated(f"{head}\n2437,1,3,123.0,4,FPC-2450W")
    assert result.worst_ratio == approx(density(33))
    assert not result.questions


def test_a_list_of_other_figures_below_the_table_is_no_part_of_it():
    lines = "Mechanical\nCord,180 cm\nWeight,1.2 kg\nTCXO,32 MHz\nIsolation (dB),22"
    result = evaluated(f"{NEAR}\n\n{lines}")
    assert list(result.rows.ratio) == approx([density(36)])
    assert not result.questions
    assert "the power is blank" in refusal(f"{NEAR}\n\nMore modes\n802.11g,2437 MHz")


def test_a_distance_between_things():
    table = f"{HEAD}\nFSK,2437,30,8\n\nDistance between "
    assert_held_at(evaluated(f"{table}the clamps,35 cm"), density(38))
    assert evaluated(f"{table}antenna and user,35 cm").verdict == "complies"


def test_a_duty_for_estimating_the_battery_life():
    table = f"{HEAD}\nFSK,2437,30,8\n\n"
    assert_held_at(evaluated(f"{table}Duty cycle for battery life,10 %"), density(38))
    assert evaluated(f"{table}Duty cycle,10 %").worst_ratio == approx(density(28))


def test_a_title_of_two_cells_is_no_part_of_the_headings():
    result = evaluated("Crane unit,P/N 880-1142-03\nLink,Frequency (MHz),Power (W),Gain (dBi),Baud\nUp,2437,1,3,9600")
    assert list(result.rows.ratio) == approx([density(33)])


@pytest.mark.parametrize("note", ["Rated load 15 A / 1800 W", "The WLAN is DBDC", "Deviation,2.5 kHz max"])
def test_words_that_only_resemble_an_input(note):
    result = evaluated(f"{NEAR}\n\n{note}")
    assert result.verdict == "complies"
    assert not result.questions


def test_a_serial_number_and_a_column_of_back_offs_are_no_powers():
    result = evaluated(f"{HEAD},Power back-off (dB)\nFSK,2437,20,3,4\n\nSample PC2-00417")
    assert result.worst_ratio == approx(density(23))
    assert not result.questions


def test_a_cable_loss_beside_measured_powers_may_be_the_test_leads():
    table = f"{HEAD},Measured power (dBm),Cable loss (dB)\nFSK,2437,30,{{}},29,2"
    assert_held_at(evaluated(table.format(8)), density(38))
    assert not evaluated(table.format(3)).questions


def test_a_datasheets_lines_that_only_resemble_inputs():
    lines = "Frequency,2437,MHz\nConducted power,20,dBm\nAntenna gain,3,dBi\nOutput,4-20,mA\nRadiated test distance,3,m"
    assert evaluated(lines).worst_ratio == approx(density(23))


def test_a_column_of_deviations_is_no_frequency():
    assert evaluated(f"{HEAD},Deviation (kHz)\nFM,2437,20,3,40").worst_ratio == approx(density(23))


def test_antennas_that_are_listed_by_their_ids():
    powers = [["Mode", "Frequency (MHz)", "Power (dBm)", "Antenna"], ["b", 2412, 20, "A1"], ["g", 2412, 20, "A2"]]
    antennas = [["ID", "Type", "Peak gain (dBi)"], ["A1", "PIFA", 3], ["A2", "Chip", 1]]
    result = evaluated(workbook({"Powers": powers, "Antennas": antennas}))
    assert list(result.rows.ratio) == approx([density(23), density(21)])


@pytest.mark.parametrize("cell", ["21 dBm including tolerance", "21 (incl. tol.)"])
def test_a_power_that_says_it_includes_its_tolerance(cell):
    assert evaluated(f"{HEAD}\nFSK,2437,{cell},3").worst_ratio == approx(density(24))


def test_a_length_below_a_matrix_of_powers():
    matrix = "Tune-up power (dBm)\nMode,2412 MHz,2437 MHz\n11b,19,20\n\nAntenna gain (dBi),3\nCharging lead,7.5 m"
    assert evaluated(matrix).worst_ratio == approx(density(23))


def test_an_occupied_bandwidth_is_no_frequency():
    assert evaluated(f"{HEAD},99% OBW (MHz)\nFSK,2437,20,3,2.24").worst_ratio == approx(density(23))


def test_a_band_in_the_corner_of_a_matrix_is_no_figure():
    result = evaluated("Tune-up power (dBm)\n\n2.4 GHz,CH1 2412 MHz,CH6 2437 MHz,Gain (dBi)\n802.11b,19,20,3")
    assert result.worst_ratio == approx(density(23))
    assert set(result.rows["mode"]) == {"802.11b"}


@pytest.mark.parametrize("label", ["Antenna spacing across door", "Pole distance"])
def test_a_distance_in_unfamiliar_words_cannot_make_a_device_pass(label):
    assert_held_at(evaluated(f"{label},250 cm\n\n{HEAD}\nFSK,2437,30,8"), density(38))


@pytest.mark.parametrize(
    "label",
    ["Minimum separation distance", "Distance from the antenna to personnel", "Distancia de separación", "距离"],
)
def test_a_distance_in_plain_words_is_not_asked_about(label):
    result = evaluated(f"{label},30 cm\n\n{HEAD}\nFSK,2437,30,8")
    assert result.worst_ratio == approx(density(38, 30))
    assert not result.questions


def test_a_receivers_gain_is_not_the_antennas():
    lines = "Frequency,2437 MHz\nConducted power,20 dBm\nAntenna gain,3 dBi\nReceiver gain,30 dB"
    assert evaluated(lines).worst_ratio == approx(density(23))


def test_a_cable_loss_that_a_note_calls_the_labs():
    table = f"{HEAD},Cable loss (dB)\nFSK,2437,30,8,2\n\nThe cable is our lab lead"
    assert_held_at(evaluated(table), density(38))


def test_a_price_takes_no_unit_from_the_part_beside_it():
    parts = [["Part", "Description", "Price"], ["AN-30", "Patch antenna 3 dBi", 69]]
    assert not evaluated(workbook({"Radio": NEAR_ROWS, "Accessories": parts})).questions


def test_a_lamps_watts():
    assert not evaluated(f'{NEAR}\n\nIR illuminator,"850 nm, 9 W"').questions


def test_a_receive_frequency_is_not_transmitted():
    lines = "Transmit frequency,2437 MHz\nReceive frequency,400 MHz\nConducted power,20 dBm\nAntenna gain,3 dBi"
    assert evaluated(lines).worst_ratio == approx(density(23))


def test_push_to_talk_only_does_not_cancel_the_duty():
    assert not evaluated(f"{HEAD},Duty (%)\nFM,2437,30,8,50\n\nPush-to-talk operation only").questions
