"""The shapes that customers send read as they are: no flags, and no question."""

import math
from pathlib import Path
from unittest.mock import patch

import docx
import nrarfcn
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nrarfcn.tables import get_table
from pytest import approx

from mpe_report import InputError
from mpe_report.sheets.spelling.bands import band_table
from mpe_report.writers.data import results_of
from tests.support import HEAD, SAMPLES, built, density, evaluated, holds, refusal, word_rows, word_text, workbook

TWICE = 10 * math.log10(2)

SHAPES = {
    "channels under a title": ("WLAN tune-up (dBm)\nGain: 3 dBi\nMode,CH1,CH6,CH11\n11b,20,24,21", 27),
    "GSM's slots as TX": (f"{HEAD}\nGPRS 1900 4TX,1880,24,3", 27),
    "a receiver and a version": (f"{HEAD}\n11b,2412,24,3\nGNSS (receive only),1575,N/A,3\n\nFirmware,3.2.17", 27),
    "semicolons under a title": (
        "Leistung\nModus;Frequenz (MHz);Leistung (dBm);Gewinn (dBi)\nA;2402,2-2479,8;23,5;3,5\nB;2402,2-2479,8;20,5;3,5",
        27,
    ),
    "bare frequencies": ("Unit: dBm\nGain: 3 dBi\nMode,2412,2437,2462\n11b,20,24,21", 27),
    "bare channels": ("Max. power incl. tolerance (dBm)\nGain: 3 dBi\nChannel,1,6,11\n802.11b,20,24,21", 27),
    "the unit in the corner": ("Gain: 3 dBi\nTune-up (dBm),CH36,CH149\n802.11a,20,24", 27),
    "the unit in the cells": ("Gain: 3 dBi\nMode,CH1,CH6\n11b,20 dBm,23±1 dBm", 27),
    "two rows of cases": ("Power (dBm)\nGain: 3 dBi\nMode,CH 1,CH 6\n,2412 MHz,2437 MHz\n11b,20,24", 27),
    "three header rows": (
        "NR band,Power (dBm),,,Gain (dBi)\n,DFT-s-OFDM,,CP-OFDM,\n,BPSK,QPSK,QPSK,\nn41,23,24,22,3",
        27,
    ),
    "a row of gains": ("Power (dBm)\nMode,2.4G,5G\n802.11n,24,20\nAntenna gain (dBi),3,9", 29),
    "a power and a gain per band": (
        "Mode,2.4G Power (dBm),5G Power (dBm),2.4G Gain (dBi),5G Gain (dBi)\n802.11n,24,20,3,9",
        29,
    ),
    "any words across": ("Mode,Frequency (MHz),Gain (dBi),Power (dBm),\n,,,Indoor,Outdoor\nA,2412,3,20,24", 27),
    "min, typ and max": ("Frequency (MHz),Gain (dBi),Output Power (dBm),,\n,,Min,Typ,Max\n2412,3,20,22,24", 27),
    "any words in the corner": ("Power incl. tolerance [dBm]\nGain: 3 dBi\nRate,2412 MHz,2437 MHz\nA,20,24", 27),
    "a title of several sentences": (
        "Target power in dBm. Tolerance: +1.5 / -2.0 dB\nGain: 3 dBi\nMode,CH1,CH6\n11b,20,22.5",
        27,
    ),
    "a Chinese title": ("目标功率（单位：dBm），公差 ±1.5 dB\n频段,低信道,高信道,天线增益/dBi\n2.4G,20,22.5,3", 27),
    "a datasheet": (
        "Parameter,Min,Typ,Max,Unit\nFrequency,2402,,2480,MHz\nOutput power,20,22,24,dBm\nOutput power,19,21,23,dBm\nAntenna gain,,,3,dBi",
        27,
    ),
    "channel ranges": ("Mode,Channels,Power (dBm)\n802.11a,36-48,24\n\nBand,Gain (dBi)\nUNII-1,3\nUNII-3,9", 27),
    "gains across, in a row of their own": (
        "Mode,Power (dBm),\n,U-NII-1,U-NII-3\n802.11a,18,24\n\nAntenna,U-NII-1,U-NII-3\nGain (dBi),9,3",
        27,
    ),
    "side by side": (f"{HEAD},{HEAD}\n11b,2412,20,3,11g,2437,22,5", 27),
    "an antenna table beside": ("Band,Mode,Power (dBm),,Band,Gain (dBi)\n2.4G,11b,20,,5G,9\n5G,11a,18,,2.4G,3", 27),
    "an antenna table below": (
        "Mode,Frequency (MHz),Power (dBm)\n11b,2412,24\n11a,5745,15\n\nAntenna,Frequency (MHz),Gain (dBi)\nPIFA,2400-2500,2\nDipole,2400-2500,3\nPanel,5150-5850,9",
        27,
    ),
    "bands across an antenna table": (
        "Mode,Frequency (MHz),Power (dBm)\n11b,2412,24\n11a,5745,15\n\nAntenna gain (dBi),2.4 GHz,5 GHz\nDipole,3,9",
        27,
    ),
    "an antenna's own cable": (
        "Mode,Frequency (MHz),Power (dBm)\n11b,2412,24\n\nAntenna,Gain (dBi),Cable Loss (dB)\nYagi,5,2\nWhip,2,0",
        27,
    ),
    "gains in a sentence": (
        'Mode,Frequency (MHz),Power (dBm)\n11b,2412,24\n11a,5745,15\n\n"3 dBi at 2.4 GHz, 9 dBi at 5 GHz"',
        27,
    ),
    "gains in a cell": (f"{HEAD}\n11b,2412,24,Whip: 2 / Yagi: 3", 27),
    "gains in the antenna's name": ("Mode,Frequency (MHz),Power (dBm),Antenna\n11b,2412,max. 24,PCB (3dBi)", 27),
    "per chain with 2x2": ("Mode,Frequency (MHz),Power per port (dBm),Gain (dBi)\n11n 2x2,2412,20,3", 23 + TWICE),
    "beamforming": (
        f"Beamforming: yes\nNumber of antennas: 2\n{HEAD.replace('Tune-up', 'Total')}\n11ac,5180,20,3",
        23 + TWICE,
    ),
    "a row per chain": (f"Chain,{HEAD}\nA,11n,2412,20,3\nB,11n,2412,20,3", 23 + 2 * TWICE),
    "slashes": (f"{HEAD}\n11n,2412,20/20,3/3", 23 + 2 * TWICE),
    "slashes for channels": (f"{HEAD}\n11n,2412/2437/2462,20/24/21,3", 27),
    "a dash under MIMO": ("Mode,Frequency (MHz),Ant 1 (dBm),Ant 2 (dBm),MIMO (dBm),Gain (dBi)\n11b,2412,24,23,-,3", 27),
    "a MIMO total of its own": (
        "Mode,Frequency (MHz),Ant 1 (dBm),Ant 2 (dBm),MIMO (dBm),Gain (dBi)\n11n,2412,23,23,24,3",
        27,
    ),
    "a tolerance in a title": (f"Target power (tolerance +/-1.5 dB)\n{HEAD}\n11b,2412,22.5,3", 27),
    "a tolerance by radio": (
        f'Radio,{HEAD}\nWLAN,11b,2412,23,3\nBT,LE,2402,-40,3\n\n"Tolerance: WLAN ±1 dB, BT ±2 dB"',
        27,
    ),
    "a tolerance down and up": ("Frequency (MHz),Target (dBm),Tol. - (dB),Tol. + (dB),Gain (dBi)\n2412,23,3,1,3", 27),
    "only the power after the loss": (
        "Frequency (MHz),Power into antenna (dBm),Cable Loss (dB),Gain (dBi)\n2412,24,1,3",
        27,
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_shape(name):
    text, eirp_dbm = SHAPES[name]
    result = evaluated(text)
    assert result.questions == []
    assert result.rows.ratio.max() == approx(density(eirp_dbm), rel=1e-4)


@pytest.mark.parametrize(
    ("label", "low_mhz", "high_mhz"),
    [
        ("LTE Band 12", 699, 716),
        ("B13", 777, 787),
        ("LTE B2/4", 1710, 1910),
        ("5G NR n77", 3300, 4200),
        ("WCDMA V", 824, 849),
        ("PCS1900", 1850, 1910),
        ("UNII-2C", 5470, 5725),
        ("WLAN 5.2G", 5150, 5250),
        ("802.11b", 2400, 2483.5),
        ("802.11a CH149", 5745, 5745),
        ("Wi-Fi 6 GHz CH1", 5955, 5955),
        ("Bluetooth LE", 2402, 2480),
        ("915 MHz", 915, 915),
    ],
)
def test_bands_by_name(label, low_mhz, high_mhz):
    rows = evaluated(f"Band,Power (dBm),Gain (dBi)\n{label},20,3").rows
    assert (rows.freq_low_mhz[0], rows.freq_high_mhz[0]) == (low_mhz, high_mhz)


def uplink_of(number):
    """An LTE band's first and last uplink channel, in MHz."""
    return [nrarfcn.get_frequency_by_lte_earfcn(channel) for channel in nrarfcn.get_lte_earfcn_range(int(number), "ul")]


def test_the_cellular_bands_are_those_of_an_independent_table():
    ours = band_table()["cellular"]
    nr = {row[0][1:]: list(row[1:5]) for name in ("bands_fr1", "bands_fr2") for row in get_table(name, 18).data}
    for number, edges in ours.items():
        if number in nr:
            assert (edges * 2)[:4] == nr[number]
        else:
            assert uplink_of(number) == approx(edges[:2], abs=0.11)


def test_time_slots_average_a_named_gsm_band_and_the_range_is_printed():
    text = "Burst power (dBm)\nGain: 2 dBi\nBand,1 slot,2 slots,4 slots\nGSM850,33,31,29"
    assert list(evaluated(text).rows.ratio) == approx(
        [density(dbm + 2) * slots / 8 / (824 / 1500) for dbm, slots in ((33, 1), (31, 2), (29, 4))]
    )
    assert "850 MHz: 824-849 MHz" in word_text(built(text))


def test_a_booster_is_asked_about_the_downlink():
    [question] = evaluated("Product: Signal booster\nBand,Power (dBm),Gain (dBi)\nLTE B13,24,3").questions
    assert [choice.worst_ratio for choice in question.choices] == approx(
        [density(27) * 1500 / mhz for mhz in (746, 777)]
    )


def test_a_row_that_matches_no_gain_is_an_error():
    text = "Mode,Frequency (MHz),Power (dBm)\n11b,2412,24\n11a,5745,15\n\nBand,Gain (dBi)\n2.4 GHz,3"
    assert "cell C3: none of the listed antenna gains" in refusal(text)


def test_the_report_prints_the_worst_case_of_a_matrix_and_the_antennas():
    path = built("Power (dBm)\nMode,CH1,CH6,CH11\n11b,20,24,21\n11g,22,19,18\n\nType,Band,Gain (dBi)\nDipole,2.4G,3")
    rows = [row for row in word_rows(path) if row[0].startswith("11")]
    assert [row[:4] for row in rows] == [["11b", "CH6", "2437", "24"], ["11g", "CH1", "2412", "22"]]
    assert holds(word_rows(path), "2.4G", "3")
    assert "the one with the highest ratio in each band is shown" in word_text(path)
    assert "2412, 2437 and 2462 MHz" in word_text(path)


RADIOS = f"Radio,{HEAD}\nWLAN 2.4G,11b,2412,20,3\nWLAN 5G,11a,5180,21,3\nBT,LE,2402,10,3\nLTE,B2,1880,23,3"
W24, W5, BT, LTE = (density(dbm + 3) for dbm in (20, 21, 10, 23))
PAIRS = [W24 + LTE, W5 + BT]
TOGETHER = {
    "a list": ("Simultaneous transmission\n1,Wi-Fi 2.4 GHz + WWAN\n2,5 GHz Wi-Fi & Bluetooth", PAIRS),
    "yes and no": ("No.,Combination,Supported\n1,WLAN 2.4G + LTE,Yes\n2,WLAN 2.4G + BT,No\n3,WLAN 5G + BT,Yes", PAIRS),
    "a name to a cell": ("Co-location cases\nA,2.4G WiFi,LTE\nB,5G WiFi,BT", PAIRS),
    "ticks": ("Simultaneous\nCase,WLAN 2.4G,WLAN 5G,BT,LTE\n1,✓,✗,✗,✓\n2,x,✓,✓,x", PAIRS),
    "crosses as ticks": ("Simultaneous\nCase,WLAN 2.4G,WLAN 5G,BT,LTE\n1,X,,,X\n2,,X,X,", PAIRS),
    "radios down the side": ("Simultaneous\nRadio,Case 1,Case 2\nWLAN 2.4G,Y,N\nWLAN 5G,N,Y\nBT,N,Y\nLTE,Y,N", PAIRS),
    "pairs": ("Simultaneous\n,BT,LTE\nWLAN 2.4G,No,Yes\nWLAN 5G,Yes,No", PAIRS),
    "pairs under a legend": ("Which may be on together (✓ = yes; ✗ = no)\n,BT,LTE\nWLAN 2.4G,✗,✓\nWLAN 5G,✓,✗", PAIRS),
    "ticks with no title": ("Case,WLAN 2.4G,WLAN 5G,BT,LTE\nA,●,-,-,●\nB,-,●,●,-", PAIRS),
    "alternatives": ("Simultaneous\n1,WLAN 2.4G/5G + LTE", [W5 + LTE]),
    "a setting in other words": ("Co-location: 2.4 GHz Wi-Fi + Cellular; 5 GHz Wi-Fi + Bluetooth", PAIRS),
    "sentences": (
        "2.4 GHz Wi-Fi and LTE can transmit simultaneously. Bluetooth works at the same time with 5 GHz WLAN.",
        PAIRS,
    ),
    "all": ("All radios can transmit at the same time", [W24 + W5 + BT + LTE]),
}


@pytest.mark.parametrize("name", TOGETHER)
def test_what_transmits_together(name):
    text, totals = TOGETHER[name]
    result = evaluated(f"{RADIOS}\n\n{text}")
    assert (result.questions, result.warnings) == ([], ())
    assert list(result.colocation.total) == approx(totals)


def test_a_radio_that_a_sentence_leaves_out_is_asked_about_if_it_matters():
    text = f"Radio,{HEAD}\nWLAN,11b,2412,27,6\nBT,LE,2402,10,3\nLTE,B2,1880,30,6\n\nWLAN and BT transmit simultaneously"
    assert evaluated(text).verdict == "unconfirmed"


@pytest.mark.parametrize(
    "sentence",
    [
        "The LTE modem uses one band at a time and may transmit while Wi-Fi is transmitting",
        "LTE and Wi-Fi transmit simultaneously with no power reduction",
        "No power reduction applies when LTE and Wi-Fi transmit together",
        "LTE works on one band at a time; so does Wi-Fi",
    ],
)
def test_what_only_sounds_like_a_denial_is_none(sentence):
    assert not evaluated(f"{HEAD}\nWLAN,2412,29,6\nLTE,1880,29,6\n\n{sentence}").passes


def test_a_denial_settles_the_bands_but_lowers_no_sum():
    denial = "\n\nWLAN and LTE cannot transmit at the same time"
    assert evaluated(f"{HEAD}\nWLAN,2412,29,6\nLTE,1880,29,6{denial}").verdict == "complies"
    result = evaluated(f"Radio,{HEAD}\nWLAN,A,2412,29,6\nLTE,B,1880,29,6{denial}")
    assert [choice.worst_ratio for choice in result.questions[0].choices] == approx([2 * density(35), density(35)])


@pytest.mark.parametrize(
    "text",
    [
        "Band,Power (dBm),Gain (dBi)\nLTE B2,23,3\nLTE B66,22,3\nn41,26,3\n\nEN-DC: DC_2A_n41A",
        'Band,Power (dBm),Gain (dBi)\nLTE B2,23,3\nLTE B66,22,3\nLTE B41,26,3\n\n"Uplink CA: CA_2A-41A, CA_2A-66A"',
        "EN-DC,LTE Band,LTE Power (dBm),NR Band,NR Power (dBm),Gain (dBi)\n1,B2,23,n41,26,3\n2,B66,22,n41,26,3",
    ],
)
def test_both_legs_count(text):
    result = evaluated(text)
    assert (result.worst_ratio, result.questions) == (approx(density(26) + density(29)), [])


def letter(rows, name="letter.docx", before=(), after=()):
    document = docx.Document()
    for text in before:
        document.add_paragraph(text)
    table = document.add_table(0, len(rows[0]))
    for row in rows:
        for cell, text in zip(table.add_row().cells, row, strict=True):
            cell.text = str(text)
    for text in after:
        document.add_paragraph(text)
    document.save(name)
    return Path(name)


def test_a_word_input_is_never_overwritten_and_a_folder_passes_it_over(cli):
    path = letter([HEAD.split(","), ["11b", 2412, 20, 3]])
    before = path.read_bytes()
    assert cli("build", path).status == 0
    for arguments in (("build", path, "-o", ".", "--force"), ("update", path, path, "--force")):
        assert "never overwritten" in cli(*arguments).err
    assert path.read_bytes() == before
    assert "no sheet was found" in cli("build", ".", "-o", "out").err


def laid_out(shape, wlan, lte):
    """One device: WLAN at three channels and LTE band 2, each with a gain, transmitting together."""
    (powers, wlan_gain), (lte_dbm, lte_gain) = wlan, lte
    top, head = max(powers), ["Radio", *HEAD.split(",")]
    long = [["WLAN", "11b", "2412-2462", top, wlan_gain], ["LTE", "B2", "1850-1910", lte_dbm, lte_gain]]
    antennas = [["Band", "Gain (dBi)"], ["2.4 GHz", wlan_gain], ["2.4 GHz", wlan_gain - 1], ["LTE B2", lte_gain]]
    matrix = [["Tune-up power (dBm)"], ["Mode", "CH1", "CH6", "CH11"], ["802.11b", *powers]]
    named = [["Band", "Power (dBm)"], ["LTE Band 2", lte_dbm]]
    sentence = "Wi-Fi and LTE can transmit simultaneously."
    if shape == "word":
        return letter(
            [
                ["Band", "Power (dBm)", "Gain (dBi)"],
                ["Wi-Fi 2.4G", top - 1, wlan_gain],
                ["LTE B2", lte_dbm - 1, lte_gain],
            ],
            after=["Tolerance is ±1 dB.", sentence],
        )
    sheets = {
        "long": [head, *long],
        "a sheet per radio": {"WLAN": matrix, "LTE": named, "Antennas": antennas},
        "stacked": [*matrix, [], *named, [], *antennas, [], ["Simultaneous"], [1, "WLAN + WWAN"]],
        "side by side": [[*head, None, *head], [*long[0], None, *long[1]]],
        "partners": [[*head, "Simultaneous with"], [*long[0], "LTE"], [*long[1], "Wi-Fi"]],
        "ticks": {"Power": [head, *long], "Simultaneous": [["No.", "Wi-Fi", "Cellular"], [1, "✓", "✓"]]},
        "per chain": [
            ["Radio", "Frequency (MHz)", "Chains", "Power per chain (dBm)", "Directional gain (dBi)"],
            ["WLAN", 2437, 2, top - TWICE, wlan_gain],
            ["LTE", 1880, 1, lte_dbm, lte_gain],
        ],
        "low, mid, high": [
            ["Band", "Gain (dBi)", "Target (dBm) ±2 dB"],
            [None, None, "Low", "Mid", "High"],
            ["WLAN 2.4G", wlan_gain, *(dbm - 2 for dbm in powers)],
            ["LTE B2", lte_gain, lte_dbm - 3, lte_dbm - 2, "-"],
            [],
            [sentence],
        ],
    }
    return workbook(sheets[shape])


@settings(max_examples=6)
@pytest.mark.parametrize(
    "shape",
    [
        "long",
        "a sheet per radio",
        "stacked",
        "side by side",
        "partners",
        "ticks",
        "per chain",
        "low, mid, high",
        "word",
    ],
)
@given(
    wlan=st.tuples(st.lists(st.integers(5, 30), min_size=3, max_size=3), st.integers(0, 12)),
    lte=st.tuples(st.integers(15, 27), st.integers(-2, 9)),
)
def test_one_device_in_any_shape(shape, wlan, lte):
    ratios = [density(max(wlan[0]) + wlan[1]), density(sum(lte))]
    result = evaluated(laid_out(shape, wlan, lte))
    assert result.questions == []
    assert result.rows.ratio.max() == approx(max(ratios))
    assert list(result.colocation.total) == approx([sum(ratios)])


def test_the_customers_workbook():
    result = evaluated(SAMPLES / "customer.xlsx")
    wlan_2, wlan_5, lte = density(23 + 3.2), density(22 + 4.6), density(24.5 + 1.9) / (699 / 1500)
    assert list(result.colocation.total) == approx([wlan_2 + lte, wlan_5 + density(9 + 3.2) + lte])
    assert result.warnings == ()


@pytest.mark.parametrize("mode", ["Data", "TX", "Test", "Mode", "Channel", "Radio", "Standard", "Type"])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_mode_that_is_named_like_an_axis_is_read(mode, is_first):
    rows = [f"{mode},1900,30,8", "Voice,1900,20,8"]
    result = evaluated("\n".join([HEAD, *(rows if is_first else reversed(rows))]))
    assert sorted(result.rows.ratio) == approx([density(28), density(38)])


@given(
    st.lists(
        st.tuples(
            st.sampled_from(
                ["", "11b", "11n 2x2", "GPRS 2 slots", "LTE Band 12", "QPSK 48213", "Mode 7", "-", "MCS15 11n"]
            ),
            st.sampled_from(["2412", "824.2", "150", "5180-5240", "2.437", "6"]),
            st.sampled_from(["20", "-3.5", "17±1", "21.125", "400"]),
            st.sampled_from(["3", "0.25", "3/5", ""]),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_reading_by_column_gives_what_reading_by_row_gives(rows):
    def outcome():
        try:
            return results_of(evaluated("\n".join([HEAD, *map(",".join, rows)])))
        except InputError as error:
            return error.problems

    by_column = outcome()
    with patch("mpe_report.sheets.transmitters.reader.is_plain", return_value=False):
        assert outcome() == by_column
