"""Every right figure in these tables was worked out by hand from S = PG/4πR²."""

import json
import re

import docx
import pytest
from pytest import approx

from tests.support import LAYOUTS, SAMPLES, TWO_RADIOS, W, built, sheet, text_of

HEAD = "Mode,Frequency (MHz),Power (dBm),Gain (dBi),Distance (cm),Power Density (mW/cm2),Limit (mW/cm2)"


@pytest.fixture
def check(cli):
    def call(source, *flags):
        done = cli("check", sheet(source) if isinstance(source, str) else source, "--json", *flags)
        assert done.status < 2, done.err
        result = json.loads(done.out)
        assert done.status == bool(result["findings"])
        return result

    return call


HONEST = {
    "pi as 3.14": (f"{HEAD}\nA,2412,30.00,0.00,20,0.199045,1", 2),
    "0.0796": (f"{HEAD}\nA,2412,30.00,0.00,20,0.199000,1", 2),
    "rounded up": (f"{HEAD}\nA,902,10,0,20,0.01,0.6", 2),
    "rounded intermediates": (
        "Freq (MHz),Power (dBm),Power (mW),Gain (dBi),Gain (numeric),S (mW/cm2)\n2412,6,4,2,1.6,0.001273",
        3,
    ),
    "tolerance added after the EIRP": (
        "Mode,DG (dBi),Power (dBm),EIRP (dBm),Tolerance (dB),Tune-up EIRP (dBm),Tune-up EIRP (W),Distance (cm),"
        "S (mW/cm2),S Limit (mW/cm2)\n2.4G,3.00,24.50,27.50,0.50,28.00,0.63096,20,0.12553,1.00000",
        5,
    ),
    "time slots": (
        "Band,Frequency (MHz),Antenna Gain (dBi),Maximum Power (dBm),Maximum EIRP (dBm),Average EIRP (mW),"
        "Power Density at 20cm (mW/cm^2),Limit (mW/cm^2),Power Density / Limit\n"
        "GPRS 850 (1 Tx slot),824,2.0,33.0,35.0,398.107,0.079,0.549,0.144",
        4,
    ),
    "two markets side by side": (
        "Frequency (MHz),EIRP (mW),Distance (cm),FCC Power Density (mW/cm2),FCC Limit (mW/cm2),"
        "IC Power Density (W/m2),IC Limit (W/m2)\n2402,1000,20,0.199,1,1.99,5.35",
        4,
    ),
    "a target with its tolerance": (
        "Freq (MHz),Target power w/ tolerance (dBm),Max tune up power tolerance (dBm),Output power to antenna (mW),"
        "Antenna Gain (Numeric),Power Density at R=20cm (mW/cm2),Limit (mW/cm2),Result\n2437,15±1,16,39.81,1.58,0.01251,1.0,Pass",
        5,
    ),
    "a form": (
        "Output power:,20,dBm\nAntenna gain:,3,dBi\nDistance:,20,cm\nFrequency:,824,MHz\nMPE limit:,0.549,mW/cm2\n"
        "Power density:,0.0397,mW/cm2\n,0.397,W/m2\nMaximum allowable antenna gain:,14.41,dBi\nMargin of compliance:,11.41,dB",
        5,
    ),
    "a sum across a row": ("BT MPE ratio,WLAN MPE ratio,Total,Limit,Result\n0.003,0.192,0.195,1,Pass", 3),
    "a sum beside its rows": (
        f"{HEAD},Ratio,Sum\nA,2412,30,0,20,0.199,1,0.199,0.531\nB,900,30,0,20,0.199,0.6,0.332,",
        7,
    ),
    "occupational, and says so": (f"Occupational exposure\n{HEAD}\nA,2412,30,0,20,0.199,5", 2),
    "an occupational box that is not ticked": (f"Exposure,Occupational\n\n{HEAD}\nA,2412,30,0,20,0.199,1", 2),
    "a formula above": ("d = 0.282 * sqrt(PG/S)\nFreq (MHz),EIRP (W),S (mW/cm2)\n2412,1,0.199", 1),
    "20 cm as the least safe distance": ("Freq (MHz),EIRP (W),Safety Distance (cm)\n2412,1,20\n2412,10,28.3", 2),
    "SAR exclusion": ("Freq (MHz),Max Tune Up Power (dBm),Distance (mm),Result,Limit\n2480,3.174,5,0.654,3", 2),
    "Pth": (
        "Freq (MHz),Power (dBm),Gain (dBi),ERP (mW),Distance (cm),Pth (mW),Result\n2450,20,5.15,199.53,20,3060,Exempt",
        3,
    ),
}


@pytest.mark.parametrize("case", HONEST)
def test_honest_arithmetic_has_no_findings(check, case):
    result = check(HONEST[case][0])
    assert (result["findings"], result["checked"]) == ([], HONEST[case][1])


@pytest.mark.parametrize(
    ("text", "cell", "expected", "understated", "cause"),
    [
        (f"{HEAD}\nA,2412,24,6,20,3.979,1", "F2", 0.19894, False, "distance not squared"),
        (f"{HEAD}\nA,2412,24,6,20,0.1213,1", "F2", 0.19894, True, "ERP used as EIRP"),
        (f"{HEAD}\nA,2412,24,6,20,0.2998,1", "F2", 0.19894, False, "dBi used as a ratio"),
        (f"{HEAD}\nA,2412,24,6,20,0.0199,1", "F2", 0.19894, True, "a factor of ten"),
        (f"{HEAD}\nA,2412,24,6,20,0.1580,1", "F2", 0.19894, True, None),
        (f"{HEAD}\nA,902,24,6,20,0.1989,1", "G2", 0.60133, True, "another band's limit"),
        (f"{HEAD}\nA,2412,24,6,20,0.1989,5", "G2", 1, True, "another class's limit"),
        (f"{HEAD},Duty (%)\nA,2412,24,6,20,0.1989,1,50", "F2", 0.09947, False, "duty not applied"),
        (f"{HEAD},Result\nA,2412,34,6,20,1.989,1,Pass", "H2", "exceeds", True, None),
        (f"{HEAD},Result\nA,2412,10,0,5,0.0318,1,Complies", "H2", "evaluation-required", True, "SAR applies"),
        (f"{HEAD},Safe Distance (cm)\nA,2412,24,6,20,0.1989,1,7.9", "H2", 8.9206, True, None),
        (f"{HEAD},Max Allowed Gain (dBi)\nA,2412,24,6,20,0.1989,1,15.2", "H2", 13.013, True, None),
        (f"{HEAD},Power (mW)\nA,2412,24,6,20,0.1989,1,199.5", "H2", 251.19, True, "disagrees with C2"),
        (f"{HEAD},Power (mW)\nA,2412,24,6,20,0.1989,1,270.00", "H2", 251.19, False, "disagrees with C2"),
        (f"{HEAD},EIRP (dBm)\nA,2412,24,6,20,0.1989,1,29", "H2", 30, True, None),
        (
            f"{HEAD}\nA,2412,30,0,20,0.199,1\nB,900,30,0,20,0.199,0.6\nTotal,,,,,0.398,",
            "F4",
            0.53052,
            True,
            "unequal limits",
        ),
        (f"{HEAD}\nA,2412,30,0,20,0.199,1\nB,5180,30,0,20,0.199,1\nTotal,,,,,0.35,", "F4", 0.39789, True, None),
    ],
)
def test_a_finding_and_its_cause(check, text, cell, expected, understated, cause):
    [finding] = check(text)["findings"]
    expected = expected if isinstance(expected, str) else approx(expected, rel=1e-4)
    assert (finding["cell"], finding["expected"], finding["understated"]) == (cell, expected, understated)
    assert cause in finding["cause"] if cause else finding["cause"] is None


def test_comparing_nothing_is_not_a_pass(cli):
    done = cli("check", sheet(TWO_RADIOS))
    assert done.status == 2
    assert "nothing could be compared" in done.err


def test_it_says_what_it_could_not_read(cli):
    done = cli("check", sheet(f"{HEAD},Foo\nA,2412,30,0,20,0.199,1,7\nB,2412,TBD,0,20,0.199,1,7"))
    assert "C3" in done.err
    assert '"Foo" was not understood' in done.err
    assert "Compared 2 figures" in done.out


def test_somebody_elses_word_report(check):
    document = docx.Document()
    document.add_paragraph("Cable loss: 3 dB")
    document.add_table(2, 2).cell(0, 0).text = "Equipment"
    document.add_paragraph("Separation distance: 40 cm")
    table = document.add_table(4, 4)
    cells = [
        ["Freq. (MHz)", "Output Power", "", "PD (mW/cm2)"],
        ["", "(dBm)", "(dBi)", ""],
        ["2412", "27", "3", "0.0497"],
        ["2437", "27", "", "0.0597"],
    ]
    for row, texts in zip(table.rows, cells, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    table.cell(0, 2).text = "Antenna"
    for first, second in (((0, 0), (1, 0)), ((0, 3), (1, 3)), ((2, 2), (3, 2))):
        table.cell(*first).merge(table.cell(*second))
    document.save("lab.docx")
    assert [(one["table"], one["cell"]) for one in check(sheet("").with_name("lab.docx"))["findings"]] == [(2, "D4")]


def alter_a_result(path, headings):
    """Raise the first figure by a quarter in the first table that has such a column. Returns the new text."""
    document = docx.Document(path)
    for table in document.tables:
        head = [cell.text for row in table.rows[:2] for cell in row.cells]
        at = next((at for at, text in enumerate(head) if text.startswith(headings)), None)
        if at is not None and not any(
            "Averaging" in text or (text == "Frequency Range (MHz)" and len(head) == 4) for text in head
        ):
            cell = next(
                cell for cell in table.columns[at % len(table.columns)].cells if re.fullmatch(r"[\d.]+", cell.text)
            )
            node = next(cell._tc.iter(W + "t"))
            decimals = len(node.text.partition(".")[2])
            node.text = f"{float(node.text) * 1.25 + 2 * 10**-decimals:.{decimals}f}"
            document.save(path)
            return float(text_of(node))
    raise AssertionError("no such column")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.iterdir()))
def test_our_own_reports_are_clean_until_a_result_is_altered(check, sample, layout):
    path = built(SAMPLES / sample, layout=layout)
    assert check(path)["findings"] == []
    altered = alter_a_result(path, ("Power Density (mW", "Power Density (S)", "MPE Distance"))
    assert [finding["printed"] for finding in check(path)["findings"]] == [altered]


AWKWARD = """Radio,Mode,Frequency (MHz),Tune-up Power (W),Tolerance (dB),Antenna Gain (dBd),ERP (dBm),Field Strength (dBµV/m),Duty Cycle (%),Cable Loss (dB),Distance (cm)
LoRa,CSS,902-928,1,1,4,,,100,0.5,20
WLAN,11ax,5955-7115,0.1,1.5,3,,,50,0,30
BT,BLE,2402-2480,0.003,1,0,,,100,0,0.5
NFC,ASK,13.56,,0,,,60,100,,20
Sub,FSK,433.92,,2,,10,,10,,20"""


@pytest.mark.parametrize("settings", [{}, {"exposure": "occupational", "reflection": "ground", "totals": "printed"}])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_row_can_be_recomputed_from_the_page(check, layout, settings):
    assert check(built(AWKWARD, layout=layout, **settings))["findings"] == []


@pytest.mark.parametrize("settings", [{}, {"exposure": "occupational", "extremity": True}])
@pytest.mark.parametrize(
    ("rules", "heading"),
    [
        ("ised", "Limit (W/m²)"),
        ("eu", "Power Density (W/m²)"),
        ("fcc,ised,eu,fcc-exemption,ised-exemption", "Threshold (mW)"),
        ("ised-exemption", "Time-averaged EIRP"),
        ("fcc-sar-exclusion", "Time-averaged Power"),
    ],
)
def test_the_other_rule_sets(check, rules, heading, settings):
    path = built(AWKWARD, rules=rules, **settings)
    assert check(path)["findings"] == []
    altered = alter_a_result(path, (heading,))
    assert [finding["printed"] for finding in check(path)["findings"]] == [altered]


def test_a_negative_density_is_a_finding(check):
    assert [one["cell"] for one in check(f"{HEAD},Safe Distance (cm)\nA,2412,24,6,20,-2,1,5")["findings"]] == [
        "F2",
        "H2",
    ]


@pytest.mark.parametrize(
    ("table", "wrong"),
    [
        ("Frequency (MHz),P (W),G (dBi),S (W/m2),d (m)\n2450,1,10,10,0.28\n2450,2,10,10,0.30", ["E3"]),  # 0.399 m
        ("Frequency (MHz),Power (mW),G,Power Density (mW/cm2)\n2450,100,2,0.0398\n2450,200,2,0.0996", ["D3"]),
        ("Power (P) =,20 dBm,100 mW\nGain (G) =,3 dBi,1.995 numeric\nMPE (S) = PG/(4*π*r2) =,,0.0500 mW/cm2", ["C3"]),
        (
            "Frequency (MHz),2412,Distance (cm),20\nPower (dBm),20,Power (mW),100\nGain (dBi),0,Gain (numeric),1\nPower density (mW/cm2),0.0299,Limit (mW/cm2),1",
            ["B4"],
        ),
        ("Frequency (MHz),Average Power (dBm),Duty (%),Gain (dBi),Power Density (mW/cm2)\n2450,20,50,0,0.0199", []),
        ("Frequency (MHz),Power (dBm),Gain (dBi),Distance (mm),Threshold\n2450,0,0,400,3060 mW", []),
    ],
)
def test_other_honest_readings_are_tried_and_the_wrong_cell_is_blamed(check, table, wrong):
    found = check(table)
    assert found["checked"]
    assert [one["cell"] for one in found["findings"]] == wrong


def test_a_result_that_was_not_compared_is_named_and_is_not_all_well(cli):
    done = cli(
        "check", sheet("Mode,MHz,Power (dBm),Gain (dBi),Power Density (mW/cm2),Exposure index\nA,2412,20,0,0.0199,0.55")
    )
    assert "Exposure index" in done.err
    assert "INCOMPLETE" in done.out
    assert "0 findings" not in done.out
