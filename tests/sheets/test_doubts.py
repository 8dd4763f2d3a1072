"""Whatever could raise the exposure is applied or asked about; whatever could not is left alone."""

import re
from collections import Counter
from pathlib import Path

import docx
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.comments import Comment
from openpyxl.styles import Font
from pytest import approx

import mpe_report
from tests.support import HEAD, ROOT, SAMPLES, density, evaluated, refusal, sheet, workbook

NEAR = f"{HEAD}\n802.11b,2412-2462,28,8\n802.11g,2412-2462,26,8"
"""36 dBm of EIRP: a ratio of 0.792."""
NEAR_ROWS = [line.split(",") for line in NEAR.splitlines()]


def noted(text, table=NEAR):
    return f'{table}\n\n"{text}"'


def highest(result):
    return max([result.worst_ratio, *(choice.worst_ratio or 0 for one in result.questions for choice in one.choices)])


RAISING_NOTES = {
    "Tolerance is +1.5/-2 dB on all values": 37.5,
    "功率公差±2dB": 38,
    "Power accuracy is plus or minus two dB": 38,
    "In turbo mode add 3 dB": 39,
    "An external PA gives 6 dB more": 42,
    "Firmware 2.1 raises 11b to 30 dBm": 38,
    "High-power variant: 1.5 W conducted": 39.761,
    "Max EIRP 39 dBm with the dish": 39,
    "Also sold with a 12 dBi Yagi": 40,
    "Collinear for 2480 MHz, 11 dBi": 39,
    "Optional antenna: 9 dBd": 39.15,
    "The new antenna is eleven dBi": 39,
    "Antenna gain (dBi): 11 for the outdoor kit": 39,
    "All gains are in dBd": 38.15,
    "Beamforming gain of 3 dB is not included": 39,
    "Values are per chain, 2x2 MIMO": 39.01,
    "每路功率，2T2R": 39.01,
    "Two identical modules are fitted": 39.01,
    "Rx sensitivity -92 dBm, Tx up to 31 dBm": 39,
    "These are centre values from calibration, a production unit may be 2dB up or down": 38,
    "On the adapter the reader delivers a full watt": 38,
    "El reflector añade tres decibelios": 39,
    "同じモジュールを2台搭載": 39.01,
    "Gains are relative to a dipole": 38.15,
    "Gain is quoted over a half-wave dipole": 38.15,
}


@pytest.mark.parametrize(("note", "eirp_dbm"), RAISING_NOTES.items())
def test_a_note_that_raises_the_exposure(note, eirp_dbm):
    result = evaluated(noted(note))
    ratios = [result.worst_ratio, *(choice.worst_ratio for one in result.questions for choice in one.choices)]
    assert not result.passes
    assert approx(density(eirp_dbm), rel=1e-3) in ratios


NEARER_OR_UNBOUNDED = [
    "The device is worn on the wrist",
    "Hand-held reader",
    "Supplied with a chest harness",
    "L'utilisateur est à dix centimètres",
    "Der Bediener ist etwa zwölf Zentimeter entfernt",
    "Minimum separation distance is 10 cm",
    "Power is per port",
    "An external amplifier may be fitted",
    "Tune-up tolerance is not included",
    "Second antenna gain: TBD",
    "The product also contains an LTE module",
    "WLAN and LTE transmit simultaneously",
    "The same board is also tuned to 470-608 MHz",
    "LoRa radio: 30 dBm at 915 MHz",
]


@pytest.mark.parametrize("note", NEARER_OR_UNBOUNDED)
def test_a_note_that_leaves_the_device_unconfirmed(note):
    result = evaluated(noted(note))
    assert result.verdict == "unconfirmed"
    assert [(one.cell, one.sheet) for one in result.questions][:1] in ([("A5", None)], [("C2", None)])


@pytest.mark.parametrize(
    "note",
    [
        "Rx sensitivity: -92 dBm / -88 dBm; max input level 0 dBm",
        "Supply 12 V, 18 W; PoE adapter 30 W",
        "Size 120 x 80 x 30 mm, cable length 15 cm",
        "Ports: 4 x Gigabit Ethernet, 1 x USB 3.0",
        "Measurement uncertainty ±1.5 dB; 20 dB attenuator",
        "FCC limit is 30 dBm conducted and 36 dBm EIRP",
        "Rev 2: 11b lowered from 30 dBm to 28 dBm",
        "Maximum power 28 dBm, antenna 8 dBi, at 20 cm from the body",
        "The values include the ±1 dB tolerance",
        "Band edge channels are reduced by 3 dB",
        "The device is not body-worn",
        "☐ Portable ☒ Mobile",
        "This transmitter must not be co-located with any other antenna or transmitter",
        "Crystal 40 MHz, CPU 880 MHz; GPS L1 1575.42 MHz receiver",
        "Antenna isolation 25 dB, return loss 10 dB, efficiency 65%",
        "Adjacent channel 60 dB; siren 95 dB",
        "Frequency tolerance ±20 ppm, humidity 55 %",
    ],
)
def test_a_harmless_note_asks_nothing(note):
    result = evaluated(noted(note))
    assert result.questions == []
    assert result.worst_ratio == approx(density(36))


@pytest.mark.parametrize(
    ("note", "ratio"), [("Keep a distance of 35 cm", density(36, 35)), ("Duty is 25 % at most", density(36) / 4)]
)
def test_a_kinder_note_is_only_offered(note, ratio):
    result = evaluated(noted(note))
    [question] = result.questions
    assert (result.verdict, result.worst_ratio) == ("complies", approx(density(36)))
    assert [(choice.taken, choice.worst_ratio) for choice in question.choices] == [
        (True, approx(density(36))),
        (False, approx(ratio)),
    ]


def test_a_question_that_cannot_change_the_verdict_is_a_warning():
    result = evaluated(noted("Also sold with a 9 dBi panel", NEAR.replace(",28,", ",26,")))
    assert result.verdict == "complies"
    assert result.warnings == (result.questions[0].warning,)


def test_the_highest_readings_are_tried_together():
    result = evaluated(noted("Option: 9 dBi panel. In turbo mode add 0.5 dB."))
    assert highest(result) == approx(density(37))
    assert result.verdict == "unconfirmed"  # 28 + 0.5 + 9 dBm is over the limit.


def test_a_device_that_fails_under_every_reading_simply_exceeds():
    assert evaluated(noted("Option: 12 dBi Yagi", NEAR.replace(",28,", ",31,"))).verdict == "exceeds"


COLUMNS = {
    "revised": (f"{HEAD},Revised (dBm)\nA,2412,27,8,30", 38),
    "bare figures": (f"{HEAD},New\nA,2412,27,8,30", 38),
    "downlink": (f"{HEAD},DL Power (dBm)\nA,2412,27,8,30", 38),
    "measured": (f"{HEAD},Measured (dBm)\nA,2412,27,8,30", 38),
    "a printed EIRP": (f"{HEAD},EIRP (dBm)\nA,2412,27,8,38", 38),
    "a remark": (f"{HEAD},Remark\nA,2412,27,8,booster adds 3 dB", 38),
    "a count": (f"{HEAD},Chains\nA,2412,27,8,2", 38.01),
    "a count in the name": (f"{HEAD}\n11n 2x2,2412,27,8", 38.01),
    "a line that the column overrides": (f"Antenna gain: 11 dBi\n{HEAD}\nA,2412,27,8", 38),
    "a total row": (f"{HEAD}\nA,2412,27,8\nTotal,,30,", 38),
    "an array gain": (
        "Frequency (MHz),Power (dBm),Ant 1 Gain (dBi),Ant 2 Gain (dBi),Array Gain (dB),MIMO\n2412,27,8,8,3,CDD",
        38,
    ),
    "a bare gain": (f"{HEAD},Ext. ANT\nA,2412,27,8,11.0", 38),
    "a duty that may not hold": (f"{HEAD},Duty (%),Remark\nA,2412,30,8,25,im Repeaterbetrieb Dauersender", 38),
    "a fraction": (f"{HEAD},Duty (%)\nA,2412,33,8,0.5", 37.99),
    "rows by antenna": (f"Antenna,{HEAD}\nAnt 1,A,2412,24,8\nAnt 2,A,2412,24,8", 38.02),
    "a test site's distance": ("Frequency,2402 MHz\nField strength,133.23 dBµV/m\nDistance,3 m", 38),
}


@pytest.mark.parametrize("name", COLUMNS)
def test_a_column_in_doubt(name):
    text, eirp_dbm = COLUMNS[name]
    result = evaluated(text)
    assert result.verdict == "unconfirmed"
    assert highest(result) == approx(density(eirp_dbm), rel=2e-3)


def test_a_declared_power_never_loses_to_a_lower_and_more_precise_one():
    text = "Frequency (MHz),Tune-up Power (dBm),Output Power (mW),Gain (dBi)\n2412,29,716.14,8.3"
    assert evaluated(text).worst_ratio == approx(density(37.3))


@pytest.mark.parametrize(
    "column",
    [
        "Distance where S = limit (cm)",
        "Dish diameter (m)",
        "Frequency Error (Hz)",
        "SAR Limitation (mW)",
        "Cable length (m)",
    ],
)
def test_a_result_or_a_limit_is_no_input(column):
    result = evaluated(f"{HEAD},{column}\nA,2412,20,3,900")
    assert (result.worst_ratio, result.questions) == (approx(density(23)), [])


def strike(*cells):
    def tweak(page):
        for cell in cells:
            page[cell].font = Font(strike=True)

    return tweak


def test_struck_out_cells():
    rows = [[*HEAD.split(","), "Duty Cycle (%)"], ["A", 2412, 30, 8, 50], ["B", 2412, 20, 8, 50]]
    duty = evaluated(workbook(rows, tweak=strike("E1", "E2", "E3")))
    assert [(one.taken, one.worst_ratio) for one in duty.questions[0].choices] == [
        (True, approx(density(38))),
        (False, approx(density(38) / 2)),
    ]
    row = evaluated(workbook(rows, tweak=strike("A2", "B2", "C2", "D2", "E2")))
    assert [one.worst_ratio for one in row.questions[0].choices] == approx([density(38) / 2, density(28) / 2])
    assert evaluated(workbook(rows, tweak=strike("D3"))).verdict == "unconfirmed"
    rows = [[*HEAD.split(","), "Tune-up Power (dBm)"], ["A", 2412, 30, 8, 27]]
    column = evaluated(workbook(rows, tweak=strike("C1", "C2")))
    assert (column.worst_ratio, highest(column)) == approx((density(35), density(38)))


def test_a_comment_is_read_in_the_unit_of_its_cell():
    result = evaluated(workbook(NEAR_ROWS, tweak=lambda page: setattr(page["C3"], "comment", Comment("now 30", "RF"))))
    assert (result.questions[0].cell, highest(result)) == ("C3", approx(density(38)))


def test_a_printed_footer_is_read():
    result = evaluated(
        workbook(NEAR_ROWS, tweak=lambda page: setattr(page.oddFooter.left, "text", "On mains add 3 dB"))
    )
    assert highest(result) == approx(density(39))


def hide(page):
    page.sheet_state = "hidden"


def test_a_hidden_sheet_matters_only_if_it_is_higher():
    def with_hidden(power):
        return evaluated(
            workbook({"Now": NEAR_ROWS, "Old": [HEAD.split(","), ["802.11b", 2412, power, 8]]}, tweak=hide)
        )

    assert with_hidden(27).questions == []
    assert (with_hidden(30).worst_ratio, highest(with_hidden(30))) == approx((density(36), density(38)))


def test_revisions_are_a_question():
    book = workbook({"Rev A": NEAR_ROWS, "Rev B": [HEAD.split(","), ["802.11b", "2412-2462", 30, 8]]})
    [question] = evaluated(book).questions
    assert [choice.answer.partition("=")[2] for choice in question.choices] == ["all", "rev-a", "rev-b"]
    assert [choice.worst_ratio for choice in question.choices] == approx([density(38), density(36), density(38)])


def test_bands_that_may_transmit_together():
    def bands(power, radio=""):
        return evaluated(f"Radio,{HEAD}\n{radio},WLAN 2.4G,2437,{power},6\n{radio},WLAN 5G,5785,{power},6")

    [question] = bands(29).questions
    assert bands(29).verdict == bands(29, "WLAN").verdict == "unconfirmed"
    assert [(choice.answer, choice.taken) for choice in question.choices] == [
        ("bands-together=yes", False),
        ("bands-together=no", True),
    ]
    assert [choice.worst_ratio for choice in question.choices] == approx([2 * density(35), density(35)])
    assert (bands(20).verdict, len(bands(20).questions)) == ("complies", 1)
    assert bands(20, "WLAN").questions == []


def test_both_bands_of_one_radio_count_beside_another_radio():
    text = f"Radio,{HEAD}\nWLAN,11b,2437,27,6\nWLAN,11a,5785,27,6\nBT,LE,2402,26,6"
    [question] = evaluated(text, colocate="WLAN+BT").questions
    assert question.choices[0].worst_ratio == approx(2 * density(33) + density(32))


def test_a_thousand_rows_with_one_doubt_are_one_question():
    rows = "\n".join(f"M{number},2412,{20 + number % 5},3,{26 + number % 3}" for number in range(1000))
    assert len(evaluated(f"{HEAD},Revised (dBm)\n{rows}").questions) == 1


def test_an_id_follows_the_words_and_not_the_address():
    def id_of(text):
        return evaluated(text).questions[0].id

    assert id_of(noted("Option: 12 dBi Yagi")) == id_of("Title\n\n" + noted("Option: 12 dBi Yagi"))
    assert id_of(noted("Option: 12 dBi Yagi")) != id_of(noted("Option: 14 dBi Yagi"))


@pytest.mark.parametrize(
    "path", [*sorted(SAMPLES.iterdir()), ROOT / "tests/fixtures/release-1.0.0/starter.xlsx"], ids=str
)
def test_the_samples_ask_nothing(path):
    assert evaluated(path).questions == []


def test_the_starter_asks_nothing(cli):
    cli("init", "new.xlsx")
    assert evaluated(Path("new.xlsx")).warnings == ()


@pytest.mark.parametrize(
    "text",
    [*map(noted, (*RAISING_NOTES, *NEARER_OR_UNBOUNDED, "Keep 35 cm away")), *(text for text, _ in COLUMNS.values())],
)
def test_every_answer_settles_its_question_and_gives_its_ratio(text):
    for question in evaluated(text).questions:
        for choice in question.choices:
            result = evaluated(text, answer=choice.answer)
            assert re.fullmatch(r"[a-z\d-]+=[a-z\d-]+", choice.answer)
            assert question.id not in [other.id for other in result.questions]
            assert result.worst_ratio == approx(choice.worst_ratio)
            assert mpe_report.render(result, "out.md")


REFUSED = {
    "old and new": (
        "Frequency (MHz),Old Tune-up (dBm),New Tune-up (dBm),Gain (dBi)\n2412,27,30,8\n2437,26,28,8",
        [38, 35],
    ),
    "a stale conversion": ("Frequency (MHz),Power (dBm),Power (mW),Gain (dBi)\n2412,18,100,0", [20, 18]),
    "after the loss": (
        "Frequency (MHz),Power (dBm),Cable Loss (dB),Antenna input power (dBm),Gain (dBi)\n2412,30,1,28,0",
        [29, 28],
    ),
    "two distances": (f"{HEAD},Distance (cm),Distance (cm)\nA,2412,20,0,40,20", [20, 13.9794]),
    "two tolerances": (f"{HEAD},Tolerance (dB)\nA,2412,17±1,0,2", [18]),
    "an unknown heading": ("Mode,Frequency (MHz),Xyz,Gain (dBi)\nA,2412,20,0", [20, 13.0103]),
    "two stale pairs": ("Frequency (MHz),Power (dBm),Power (mW),Gain (dBi),Gain (numeric)\n2412,18,100,0,10", None),
}


@pytest.mark.parametrize("name", REFUSED)
def test_every_mend_works_and_the_highest_is_first(name):
    text, eirps_dbm = REFUSED[name]
    problems = refusal(text).splitlines()
    offered = [re.findall(r'--column "([^"]*)" \(worst ratio ([\d.]+)\)', problem) for problem in problems]
    offered = [mends for mends in offered if mends]
    firsts = [mends[0][0] for mends in offered]
    assert evaluated(text, column=firsts).worst_ratio == approx(density(eirps_dbm[0] if eirps_dbm else 30), rel=1e-3)
    for (mend, ratio), eirp_dbm in zip(offered[0], eirps_dbm, strict=True) if eirps_dbm else ():
        assert evaluated(text, column=mend).worst_ratio == approx(density(eirp_dbm), rel=1e-3)
        assert float(ratio) == approx(density(eirp_dbm), abs=1e-4)


def test_a_band_is_never_offered_as_a_gain():
    assert "--column" not in refusal("Band,Frequency (MHz),Power (dBm)\n2,1880,24")


WORDS = st.sampled_from(
    [
        *RAISING_NOTES,
        "Cover",
        "Rev",
        "Date",
        "3.3",
        "12 dBi",
        "30",
        "Gain (dBi)",
        "Antenna",
        "WLAN + BT",
        "✓",
        "Model: X1",
        "-",
    ]
)
BLOCKS = st.lists(st.lists(st.none() | WORDS, min_size=1, max_size=4), max_size=4)


@given(above=BLOCKS, below=BLOCKS, other=BLOCKS, remark=st.none() | WORDS, comment=WORDS, hidden=st.booleans())
def test_every_filled_cell_has_exactly_one_fate(above, below, other, remark, comment, hidden):
    def tweak(page):
        page["B2"].comment = Comment(comment, "RF")
        page.sheet_state = "hidden" if hidden else "visible"

    table = [[*NEAR_ROWS[0], "Remark"], [*NEAR_ROWS[1], remark], NEAR_ROWS[2]]
    path = workbook({"Power": [*above, [], *table, [], *below], "Other": other}, tweak=tweak)
    try:
        fates = list(mpe_report.load(path).fates)
    except mpe_report.InputError:
        return
    cells = [(page.title, cell) for page in openpyxl.load_workbook(path) for row in page.iter_rows() for cell in row]
    filled = [(title, cell.coordinate, "cell") for title, cell in cells if cell.value is not None]
    assert Counter(fate[:3] for fate in fates) == Counter([*filled, ("Other", "B2", "comment")])


def test_the_fates_of_a_word_file():
    document = docx.Document()
    document.add_paragraph("Tolerance ±1 dB applies")
    table = document.add_table(0, 4)
    for row in NEAR_ROWS[:2]:
        for cell, text in zip(table.add_row().cells, row, strict=True):
            cell.text = text
    document.add_paragraph("Yours faithfully")
    document.save("letter.docx")
    assert [fate.fate for fate in mpe_report.load("letter.docx").fates] == [
        "input",
        *["label"] * 5,
        *["input"] * 3,
        "harmless",
    ]


@st.composite
def raisings(draw):
    """A phrase and a column that raise 28 dBm into 8 dBi by at least 2 dB."""
    more = draw(st.integers(2, 9))
    power, gain, chains = 28 + more, 8 + more, draw(st.sampled_from([2, 3, 4]))
    options = [
        (
            [
                "Power",
                "Output",
                "Tx level",
                "Boost mode",
                "Updated tune-up",
                "Ausgangsleistung",
                "发射功率",
                "Variant B",
            ],
            power,
            "dBm",
        ),
        (["RF output", "Conducted power", "PA", "High-power SKU"], round(10 ** (power / 10 - 3), 2), "W"),
        (["Yagi", "Antenna option", "Peak gain", "External antenna", "天线增益", "アンテナ利得", "Kit 2"], gain, "dBi"),
        (["Tolerance", "Production spread", "Extra", "Amplifier", "Array gain", "Correction", "公差"], more, "dB"),
        (["Tx chains", "Number of antennas", "No. of chains"], chains, ""),
    ]
    names, value, unit = draw(st.sampled_from(options))
    return draw(st.sampled_from(names)), value, unit


@given(
    raising=raisings(),
    way=st.sampled_from(["column", "remark", "title", "note", "pair", "comment", "sheet", "hidden"]),
    data=st.data(),
)
def test_nothing_that_raises_it_past_the_limit_leaves_a_sheet_passing(raising, way, data):
    name, value, unit = raising
    heading = f"{name} ({unit})" if unit else name
    forms = ["{}: {} {}", "Note: {} = {}{}", "* {} is {} {} for all modes", "{} {} {} (new)"]
    phrase = data.draw(st.sampled_from(forms)).format(name, value, unit)
    head, first, second = NEAR_ROWS
    sheets, tweak = {
        "column": ([[*head, heading], [*first, value], [*second, value]], None),
        "remark": ([[*head, "Remark"], [*first, phrase], second], None),
        "title": ([[phrase], [], *NEAR_ROWS], None),
        "note": ([*NEAR_ROWS, [], [phrase]], None),
        "pair": ([*NEAR_ROWS, [], [name, value, unit]], None),
        "comment": (NEAR_ROWS, lambda page: setattr(page["A2"], "comment", Comment(phrase, "RF"))),
        "sheet": ({"Power": NEAR_ROWS, "More": [["Item", heading], ["A", value]]}, None),
        "hidden": ({"Power": NEAR_ROWS, "More": [[phrase]]}, hide),
    }[way]
    try:
        assert not evaluated(workbook(sheets, tweak=tweak)).passes
    except mpe_report.InputError as error:
        assert "disagree" in str(error)


def test_an_answer_from_each_source():
    text = f"{HEAD}\nWLAN 2.4G,2437,29,6\nWLAN 5G,5785,29,6"
    rows = [line.split(",") for line in text.splitlines()]
    assert evaluated(text, answer={"bands-together": True}).verdict == "exceeds"
    assert mpe_report.evaluate(mpe_report.load(sheet(text)), answer=["bands-together=no"]).passes
    assert evaluated(workbook({"Power": rows, "Settings": [["Answer", "bands-together=no"]]})).passes
    assert "is no answer to bands-together" in refusal(text, answer="bands-together=maybe")
    assert "no such question" in evaluated(NEAR, answer="bands-together=no").warnings[0]
    sheet('[answer]\nbands-together = "no"', "mpe-report.toml")
    assert evaluated(text).passes
    assert not evaluated(text, answer="bands-together=yes").passes


@pytest.mark.parametrize(
    ("table", "note", "eirp_dbm"),
    [
        ("Mode,Frequency (MHz),EIRP (dBm)\nFSK,2450,36", "Referred to a half-wave dipole", 38.15),
        ("Mode,Frequency (MHz),Power (dBm),Antenna gain\nFSK,2450,33,3", "Gain is a plain ratio", 37.771),
        ("Band,Target (dBm),Tolerance (dB),Gain (dBi)\nLTE Band 41,23,1,11", "HPUE is enabled", 38),
        (f"{HEAD},Duty (%)\nGPRS,1900,30,8,50", "Powers are frame averages", 38),
        (f"{HEAD},Duty (%)\nGSM,1900,33,8,12.5", "GPRS class 12, with no back-off", 41 - 3.0103),
        (f"{HEAD},Duty (%)\nFM,1900,30,8,50", "Firmware allows key-down for most of any 30 minute period", 38),
        (f"{HEAD},Loss (dB)\nFM,1900,30,8,3", "Die Antenne wird auch ohne Kabel montiert", 38),
        (f"{HEAD},Duty (%)\nData,1900,30,8,50", "In one mode the transmitter is keyed continuously", 38),
    ],
)
def test_a_note_that_changes_what_a_column_means(table, note, eirp_dbm):
    result = evaluated(noted(note, table))
    assert not result.passes
    assert highest(result) == approx(density(eirp_dbm), rel=1e-3)


def test_connectors_are_chains():
    table = "Mode,Frequency (MHz),J1 Power (dBm),J2 Power (dBm),Gain (dBi)\n11n,2437,27,27,8"
    assert evaluated(table).worst_ratio >= density(38)


def test_radios_that_transmit_in_every_pair_are_summed_together():
    rows = "Radio,Frequency (MHz),EIRP (dBm)\nWLAN,5180,33\nZigbee,2450,33\nLTE,1900,33\n\n"
    pairs = "Simultaneous,WLAN,Zigbee,LTE\nWLAN,-,Yes,Yes\nZigbee,Yes,-,Yes\nLTE,Yes,Yes,-"
    result = evaluated(rows + pairs)
    assert result.worst_ratio == approx(3 * density(33))


def test_a_distance_from_the_antenna_is_a_separation():
    result = evaluated(noted("Under the counter, the seated clerk's legs are about 12 cm from the antenna"))
    assert not result.passes
    assert highest(result) == approx(density(36) * (20 / 12) ** 2)


def test_a_steered_beam_is_beamforming():
    table = "Mode,Frequency (MHz),Total power (dBm),Gain (dBi)\nHE20,5180,29,6"
    result = evaluated(noted("The four identical dipoles are phased to steer the beam, with no back-off.", table))
    assert not result.passes
    assert highest(result) == approx(4 * density(35))


def test_ticks_by_operating_mode_add_to_a_sentence():
    power = [["Radio", "Frequency (MHz)", "EIRP (dBm)"], ["R1", 2412, 32], ["R2", 5745, 34], ["R3", 5955, 32]]
    modes = [["Mode", "R1", "R2", "R3"], ["Router", "●", "●", "-"], ["Satellite", "●", "●", "●"]]
    path = workbook({"Power": [*power, [], ["Simultaneous transmission: R1 + R2"]], "Uses": modes})
    assert evaluated(path).worst_ratio == approx(2 * density(32) + density(34))


def test_an_answer_that_lowers_one_row_does_not_hide_two_that_raise_it():
    """0.79, with 0.6 dB twice, is 1.04. A loss of 1 dB would raise the second row, and lower the first."""
    rows = [f"{HEAD},Loss (dB)", "802.11b,2412,28,8,0", "802.11g,2412,20,8,3", ""]
    notes = ["In the cold the power rises by 0.6 dB.", "Boost mode adds 0.6 dB.", "The cable has a loss of 1 dB."]
    result = evaluated("\n".join([*rows, *notes]))
    assert all(choice.worst_ratio < 1 for question in result.questions for choice in question.choices)
    assert result.verdict == "unconfirmed"


def test_a_question_is_weighed_under_every_rule_set():
    """At 2412 MHz, 35 dBm is 0.63 of the FCC's limit, and 1.17 of ISED's."""
    table = noted("An antenna of 8 dBi is also sold.", f"{HEAD}\n802.11b,2412,27,5")
    assert evaluated(table).passes
    assert evaluated(table, rules="fcc,ised").verdict == "unconfirmed"


def test_an_attenuator_that_was_not_corrected_for_raises_the_power():
    result = evaluated(noted("Power was read through a 3 dB attenuator and has not been corrected for it."))
    assert not result.passes
    assert highest(result) == approx(density(39))
    assert not evaluated(noted("Power was read through a 3 dB attenuator, and is corrected for it.")).questions


def test_all_three_radios_counts_both_bands_of_the_wlan():
    table = f"{HEAD}\n802.11b,2412-2462,30,3\n802.11a,5745-5825,30,3\nBluetooth EDR,2402-2480,30,3"
    result = evaluated(noted("All three radios may transmit simultaneously.", table))
    assert result.worst_ratio == approx(3 * density(33))
    assert result.verdict == "exceeds"
