import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from mpe_report.sheets.spelling import cells, levels, spans
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.units import BY_NAME, UNITS


@pytest.mark.parametrize(
    ("text", "unit", "dbm"),
    [
        *[(text, "dBm", 18) for text in ("17±1", "17 ± 1 dB", "17 +1/-2", "17+/-1", "17 (±1)", "17 -2/+1", "16~18")],
        *[(text, "dBm", 18) for text in ("17dBm±1dB", "17±1 dBm", "１８", "18*", "+18", "18 (Note 1)", "18¹", "≤18")],
        ("−0.8", "dBm", -0.8),
        ("17,5", "dBm", 17.5),
        ("1,925", "dBm", 1.925),
        ("100 mW", "dBm", 20),
        ("20 dBm", "W", 20),
        ("0 dBW", None, 30),
        ("1,25E-06", "W", 10 * math.log10(1.25e-3)),
        ("1×10⁻³", "W", 0),
        ("1 000", "mW", 30),
        ("1,000.0", "mW", 30),
        ("100 ±10%", "mW", 10 * math.log10(110)),
        ("406.4( 26.09dBm)", "mW", 26.09),
        ("20 (100)", None, 20),
        ("-5~-3", "dBm", -3),
    ],
)
def test_powers(text, unit, dbm):
    level = levels.parse_level("power", text, BY_NAME.get(unit), None)
    assert level.db + (level.tolerance_db or 0) == approx(dbm)


@pytest.mark.parametrize(
    ("text", "unit", "dbi"),
    [("1.995 (3 dBi)", "numeric", 3), ("40 (16 dBi)", "dBi", 16), ("0 dBd", "dBi", 2.15), ("10", "numeric", 10)],
)
def test_gains(text, unit, dbi):
    assert levels.parse_level("gain", text, BY_NAME[unit], None).db == approx(dbi)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        *[(text, "dBm", "not a number") for text in ("TBD", "nan", "inf", "17 18", "17-1", "1.2.3")],
        ("4000", "dBm", "impossible"),
        ("1e999", "mW", "out of range"),
        ("0", "mW", "impossible"),
        ("17", None, "no unit"),
        ("1,000", "mW", "ambiguous"),
        ("3 dBi", "dBm", "not a unit of power"),
        ("100 (23 dBm)", "mW", "not the same power"),
        ("100±1", "mW", "could be dB or mW"),
    ],
)
def test_bad_powers(text, unit, cause):
    with pytest.raises(CellError, match=cause):
        levels.parse_level("power", text, BY_NAME.get(unit), None)


@pytest.mark.parametrize(
    ("text", "span"),
    [
        *[
            (text, (2402, 2480))
            for text in ("2402~2480", "2402 to 2480 MHz", "2402–2480", "2.402-2.48GHz", "2402～2480")
        ],
        ("2402MHz ~ 2480MHz", (2402, 2480)),
        ("2402/2440/2480", (2402, 2480)),
        ("2402-2480 MHz (BLE)", (2402, 2480)),
        ("5.8 GHz", (5800, 5800)),
        ("CH1 (2412)", (2412, 2412)),
        ("6 (2437)", (2437, 2437)),
        ("902,30", (902.3, 902.3)),
        ("900 MHz - 2.4 GHz", (900, 2400)),
    ],
)
def test_frequencies(text, span):
    found = spans.parse_frequency(text, BY_NAME["MHz"], None)
    assert (found.low_mhz, found.high_mhz) == span


@pytest.mark.parametrize(
    ("text", "unit", "percent"),
    [("64%", None, 64), ("1/8", "%", 12.5), ("1:4", None, 25), ("0.5", None, 50), ("50", None, 50), ("-10", "dB", 10)],
)
def test_duty(text, unit, percent):
    assert cells.parse_duty(text, BY_NAME.get(unit), None).value == approx(percent)


@pytest.mark.parametrize("text", ["0", "150%", "-5", "9/8", "1/0"])
def test_impossible_duty(text):
    with pytest.raises(CellError, match="impossible"):
        cells.parse_duty(text, BY_NAME["%"], None)


def test_lengths():
    lengths = [cells.parse_length(text, BY_NAME["cm"], None).value for text in ("0.2 m", "200mm", "≥20", "10 in")]
    assert lengths == [20, 20, 20, 25.4]
    for text in ("-20", "0", "<20"):
        with pytest.raises(CellError):
            cells.parse_length(text, BY_NAME["cm"], None)


PIECES = [*"0123456789.,-+±~/()%e: ", "dBm", "mW", "GHz", "dBi", "cm", " to ", "²", "×10", "٣", "1e308", "00", "'"]


@settings(max_examples=600)
@given(
    text=st.one_of(st.text(max_size=20), st.lists(st.sampled_from(PIECES), max_size=9).map("".join)),
    unit=st.sampled_from([None, *UNITS]),
    mark=st.sampled_from([None, ".", ","]),
)
def test_any_text_gives_a_value_or_our_own_error(text, unit, mark):
    parsers = [getattr(cells, name) for name in dir(cells) if name.startswith("parse_")]
    for parser in (*parsers, levels.parse_tolerance, spans.parse_frequency):
        with contextlib.suppress(CellError):
            assert parser(text, unit, mark) is not None
    for family in ("power", "gain", "field"):
        with contextlib.suppress(CellError):
            assert math.isfinite(levels.parse_level(family, text, unit, mark).db)
