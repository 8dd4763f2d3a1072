import math
import re
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpe_report
from tests.support import (
    HEAD,
    LAYOUTS,
    ROOT,
    SAMPLES,
    TWO_RADIOS,
    assert_valid,
    built,
    density,
    evaluated,
    figures,
    holds,
    markdown_rows,
    sheet,
    word_rows,
    word_text,
)


def both(source, **settings):
    """The rows of the DOCX and of the Markdown, and the DOCX's text."""
    mpe_report.render(evaluated(source, **settings), "out.docx", "out.md", force=True)
    return word_rows("out.docx"), markdown_rows("out.md"), word_text("out.docx")


# Figures from the five published reports. Those of directional-gain and tune-up are recomputed with exact constants.
PUBLISHED = {
    "directional-gain": [("0.2", "4.64", "2.9111", "27.4508", "556.0010", "0.321998", "1", "Complies")],
    "colocation": [
        ("GFSK", "2402-2480", "9.98", "2.3", "20", "0.003", "1.00", "0.003"),
        ("Co-location Total", "0.196"),
    ],
    "safe-distance": [("1", "+15.73", "+3", "2.44"), ("1", "+15.30", "+4.9", "2.89")],
    "tune-up": [("802.11a", "5150~5250", "19.0", "79.43", "17.00", "50.12", "20", "0.7920", "1.0")],
    "per-antenna": [
        ("5GHz WLAN", "5310", "6.11", "4.0832", "23.41", "219.2258", "0.1781"),
        ("Co-location Total", "0.5327"),
    ],
}


@pytest.mark.parametrize("layout", PUBLISHED)
def test_published_figures(layout):
    word, markdown, _ = both(SAMPLES / f"{layout}.csv")
    assert all(holds(rows, *cells) for rows in (word, markdown) for cells in PUBLISHED[layout])


def test_totals_of_printed_rows_unless_they_would_hide_a_failure():
    assert holds(both(SAMPLES / "colocation.csv", totals="printed")[0], "Co-location Total", "0.195")
    mw = 0.3334 * 4 * math.pi * 400
    text = "Radio,Frequency (MHz),EIRP (mW)\n" + "\n".join(f"{radio},2412,{mw}" for radio in "ABC")
    assert holds(both(text, layout="colocation", totals="printed")[0], "Co-location Total", "1.0002")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("sample", ["router.xlsx", "module.csv"])
def test_every_layout_is_valid_word(layout, sample):
    assert_valid(built(SAMPLES / sample, layout=layout, rules="fcc,fcc-exemption,ised,ised-exemption,eu"))


@pytest.mark.parametrize("layout", LAYOUTS)
class TestEveryLayout:
    def test_a_failing_row_shows_with_what_would_pass(self, layout):
        word, _, text = both(f"Band,{HEAD}\nX,Low,2412,10,0\nX,High,2412,36,3", layout=layout)
        assert "exceeds the limits" in text
        assert "device complies" not in text
        assert holds(word, "Exceeds", "34.01", "1.01", "25.2")

    def test_a_failing_sum_shows(self, layout):
        word, _, text = both(f"Radio,{HEAD}\nA,A,2412,35,0\nB,B,900,32,0", layout=layout)
        total = density(35) + density(32) / 0.6
        assert any(row[0] == "Co-location Total" and float(row[-1]) == pytest.approx(total, abs=6e-4) for row in word)
        assert "exceeds the limits" in text
        assert "all radios are taken to transmit together" in text
        assert "0.63 dB lower" in text
        assert "21.5 cm" in text

    def test_a_portable_device_never_complies(self, layout):
        text = both(TWO_RADIOS, layout=layout, distance="10cm")[2]
        assert "evaluation is required" in text
        assert "complies" not in text.lower()

    def test_whatever_moved_a_result_is_on_the_page(self, layout):
        head = "Frequency (MHz),Power (W),Tolerance (dB),Ant 1 Gain (dBi),Ant 2 Gain (dBi),Loss (dB),Duty (%),Distance (cm)"
        word, _, text = both(f"{head}\n2412,0.125,1.25,3.1,5.2,0.75,37.5,42", layout=layout, reflection="ground")
        assert all(holds(word, *cells) for cells in (["0.125", "1.25"], ["3.1", "5.2"], ["0.75", "37.5", "2.56"]))
        assert "taken as correlated" in text
        assert "42 cm" in text

    def test_text_stays_text(self, layout):
        label = r"R&D <b> | {{ x }} 測試 *a* _b_ `c` [d](e) ~f~ $g$ &amp; \ #"
        word, markdown, text = both(
            f"Radio,Band,{HEAD}\n{label},{label},{label},2412,1,1", layout=layout, product=label
        )
        assert label in text
        assert label in Path("out.md").read_text("utf-8").replace("\\\\", "\0").replace("\\", "").replace("\0", "\\")
        assert figures(word) == figures(markdown)
        assert layout != "standard" or holds(markdown, label, label, label)


@pytest.mark.parametrize(
    ("row", "cells"),
    [
        (f"2412,{4 * math.pi * 400 * 1.00002}", ["1.00002", "1.0", "1.00002", "Exceeds"]),
        (f"2412,{4 * math.pi * 400}", ["1.0000", "1.0", "1.0000", "Complies"]),
        (f"824,{4 * math.pi * 400 * 0.54934}", ["0.54934", "0.54933", "1.00001", "Exceeds"]),
        ("2412,0.01", ["0.0000020", "1.0", "0.0000020"]),
    ],
)
def test_rounding_never_misleads(row, cells):
    assert holds(both(f"Frequency (MHz),EIRP (mW)\n{row}")[0], *cells)


def test_distance_rounds_up_and_gain_down():
    assert holds(both(f"{HEAD}\nA,2412,30,0", layout="safe-distance", formula="4pi")[0], "8.93")  # 8.9206
    assert holds(both(f"{HEAD}\nA,2412,30.005,0", layout="module")[0], "7.00")  # 7.0077


def test_the_exemption_section_keeps_its_three_outcomes_apart():
    word, _, text = both("Mode,Frequency (MHz),EIRP (dBm)\nA,7000,20\nB,7000,35", rules="fcc-exemption")
    assert holds(word, "A", "–", "768", "C", "Exempt")
    assert "(A) over the threshold; (B) does not apply; (C) over the threshold" in text
    assert "conducted power is assumed" in text
    assert "§1.1310" in text


def test_two_markets_in_one_document():
    word, _, text = both(f"{HEAD}\nA,902,30,0", rules="fcc,ised")
    assert holds(word, "0.1989", "0.6013")
    assert holds(word, "1.0000", "0.2", "1.9894", "2.7398")
    assert "RSS-102 Issue 6" in text


def test_an_edited_copy_works(cli):
    cli("layouts", "standard", "-o", "my.j2")
    Path("my.j2").write_text(Path("my.j2").read_text("utf-8").replace("RF Exposure Evaluation", "Ours"), "utf-8")
    assert word_text(built(TWO_RADIOS, layout="my.j2")).startswith("Ours\n")
    assert cli("layouts", "standard", "-o", "my.j2").status == 2


def test_macros_beside_a_layout_replace_the_built_in_ones(cli):
    cli("layouts", "standard", "-o", "lab/my.j2", "--macros")
    macros = Path("lab/shared/mpe.j2")
    macros.write_text(macros.read_text("utf-8").replace('"Ratio"', '"Share"'), "utf-8")
    assert holds(word_rows(built(TWO_RADIOS, layout="lab/my.j2")), "Limit (mW/cm²)", "Share")
    shutil.copy(ROOT / "tests/fixtures/release-1.0.0/standard.j2", "lab/old.j2")
    assert holds(word_rows(built(TWO_RADIOS, layout="lab/old.j2")), "Share", "Result")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("{{ nothing }}", "'nothing' is undefined"),
        ("{% if %}", "Expected an expression"),
        ('{{ table(fcc.rows, col("P", "power_dmb")) }}', 'Did you mean "power_dbm"'),
        ("{% call equation() %}\\foo{% endcall %}", "do not know \\foo"),
        ("{{ ''.__class__ }}", "unsafe"),
        ('{% include "../secret.txt" %}', "no template"),
        ('{% import "shared/mpe.j2" as mpe with context %}{{ mpe.results(1) }}', "no attribute"),
    ],
)
def test_a_mistake_in_a_layout_is_reported_with_its_line(cli, line, said):
    done = cli("build", sheet(TWO_RADIOS), "--layout", sheet(f"# Title\n\n{line}", "my.j2"))
    assert done.status == 2
    assert "my.j2, line 3: " in done.err
    assert said in done.err
    assert not Path("reports").exists()


LABELS = st.text(st.characters(codec="utf-8"), max_size=12).map(lambda text: "x" + re.sub('["\r\n\0]', "", text))
CELLS = {
    "Radio": st.sampled_from(["A", "B", "C"]),
    "Band": LABELS,
    "Mode": LABELS,
    "Antenna": LABELS,
    "Tolerance (dB)": st.sampled_from(["", "0", "1.5"]),
    "Duty Cycle (%)": st.sampled_from(["", "1/8", "100"]),
    "Cable Loss (dB)": st.sampled_from(["", "2"]),
    "Distance (cm)": st.sampled_from(["0.5", "20", "300"]),
    "Co-location": st.sampled_from(["", "G", "G; H"]),
}
SOURCES = st.sampled_from(["17.5,2,", "45,12,", "-30,-5,", ",,20", "10,,15"])
FREQUENCIES = st.sampled_from(["13.56 MHz", "824-849", "2437", "5925-7125", "28000"])


@settings(max_examples=12)
@pytest.mark.parametrize("layout", LAYOUTS)
@given(data=st.data(), rules=st.sampled_from(["fcc", "fcc,fcc-exemption,eu", "fcc-sar-exclusion,ised-exemption,fcc"]))
def test_any_valid_sheet_renders_with_equal_figures(layout, data, rules):
    names = data.draw(st.lists(st.sampled_from(list(CELLS)), unique=True))
    rows = data.draw(
        st.lists(
            st.tuples(FREQUENCIES, SOURCES, *(CELLS[name].map('"{}"'.format) for name in names)), min_size=1, max_size=4
        )
    )
    text = "\n".join(map(",".join, [("Frequency (MHz),Power (dBm),Gain (dBi),EIRP (dBm)", *names), *rows]))
    word, markdown, _ = both(text, layout=layout, rules=rules)
    assert figures(row for row in word if row[0] != "Separation Distance (cm)") == figures(markdown) != []
    assert_valid("out.docx")


def test_many_channels_are_listed_as_ranges():
    rows = "".join(f"\nA,{mhz},1,1" for mhz in (*range(2412, 2463, 5), *range(5180, 5241, 20)))
    assert holds(both(HEAD + rows)[0], "Operating frequencies", "2412-2462 and 5180-5240 MHz")
