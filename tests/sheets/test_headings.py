import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_report.settings import ROW_FIELDS
from mpe_report.sheets.spelling.headings import RESULTS, understand

MEANINGS = {
    "frequency MHz": "Freq. [MHz]|FREQUENCY MHZ|Test Freq(MHz)|Frequency （ＭＨｚ）|f/MHz|Band (MHz)|频率(MHz)|freq_low_mhz|TX Freq in MHz|Channel Frequency {MHz}",
    "frequency GHz": "Operating frequency, GHz|f (GHz)",
    "power dBm": "Pout (dBm)|Max. Conducted Output Power [dBm]|TxPower dBm|Cond. Pwr (dBm)|RF Output (dBm)|Tune-up limit (dBm)|Max Power w/ tolerance (dBm)|Power to Antenna (dBm)|Output Power at antenna input (dBm)|Average Power including tune-up tolerance (dBm)|Power Setting + Tolerance (dBm)",
    "power mW": "P (mW)|Peak Output Power mW|Power into antenna (milliwatts)|Leistung [mW]|P(mW)",
    "power W": "P burst (W)|Transmit power, Watts|Power W",
    "gain dBi": "G (dBi)|ANT Gain(dBi)|Peak Ant. Gain [dBi]|Antenna (dBi)|Antenna Gain (dB)|天线增益(dBi)|Max. Antenna Gain (dBi)|DG (dBi)|Tx Antenna power gain (dBi)",
    "gain numeric": "Antenna Numeric|Gain (linear)|Numeric Gain|Ant Gain (num.)|Gain (ratio)",
    "eirp mW": "E.I.R.P. (mW)|Max EIRP mW|P×G (mW)|Max. EIRP Power (mW)",
    "erp W": "ERP (W)|Effective Radiated Power (W)",
    "field_strength dBµV/m": "Field Strength (dBuV/m)|E (dBμV/m @ 3m)|Measured power (dBµV/m)",
    "tolerance dB": "Tol. (dB)|Tune-up Tolerance (±dB)|Power tolerance [dB]",
    "loss dB": "Cable loss (dB)|Feeder Loss [dB]|Cable (dB)",
    "duty %": "Duty Cycle (%)|Duty factor, %|DC (%)|Max duty %",
    "distance cm": "R (cm)|Separation Distance [cm]|Evaluation distance cm|d(cm)|Min. Separation (cm)",
    "density mW/cm²": "S (mW/cm2)|Power Density at 20cm (mW/cm^2)|PD [mW/cm ²]|MPE Result (mW/ cm2)|Calculated (mW/cm²)",
    "limit mW/cm²": "Limit of power density (S) (mW//cm ²)|MPE Limit mW/cm2|Requriment (mW/cm2)|Slimit (mW/cm2)",
    "limit W/m²": "RSS-102 limit (W/m2)|Reference level W/m^2",
    "safe_distance cm": "MPE Distance (cm)|Safety distance (cm)|Compliance boundary (cm)|Distance required to meet the limit (cm)",
    "max_gain dBi": "Maximum allowable antenna gain (dBi)|Max gain permitted (dBi)",
    "ratio None": "MPE Ratio|Fraction of limit|S/Limit|Power Density / Limit|Ratio (S/Limit)",
    "ratio %": "% of Limit|MPE (%)",
    "ignore None": "#|No.|Remarks",
    "verdict None": "Test Result|Pass/Fail|Verdict",
    "mode None": "Test Mode|Modulation Type|Operating mode|Technology",
}  # fmt: skip


@pytest.mark.parametrize("meaning", MEANINGS)
def test_a_heading_is_known_by_its_words_and_unit(meaning):
    headings = {text: understand(text) for text in MEANINGS[meaning].split("|")}
    found = {text: f"{heading.field} {heading.unit and heading.unit.name}" for text, heading in headings.items()}
    assert found == dict.fromkeys(found, meaning)


@pytest.mark.parametrize(
    "text",
    [
        "PSD (dBm/MHz)",
        "Bandwidth (MHz)",
        "Power Limit (dBm)",
        "EIRP Limit (dBm)",
        "Rx Sensitivity (dBm)",
        "Power Setting",
    ],
)
def test_a_lookalike_is_not_an_input(text):
    assert understand(text).field not in ("power", "eirp", "frequency")


@pytest.mark.parametrize(
    ("text", "role", "chain"),
    [
        ("Max Tune-up Power (dBm)", "maximum", None),
        ("Max Target Power (dBm)", "target", None),
        ("Measured Peak Power (dBm)", "measured", None),
        ("Ant 2 Power (dBm)", "plain", 2),
        ("Ant #2 Gain (dBi)", "plain", 2),
        ("Chain0 Power (dBm)", "plain", 0),
        ("Ant 1+2 Power (dBm)", "plain", None),
        ("Antenna 2.4GHz Gain (dBi)", "plain", None),
        ("Ant. B (dBi)", "plain", 2),
    ],
)
def test_roles_and_antennas(text, role, chain):
    assert (understand(text).role, understand(text).chain) == (role, chain)


WORDS = ["power", "gain", "(", ")", "dBm", "mW", "/", "cm", "2", "ant", " ", "limit", "W", "%", "max", "²", "in"]


@settings(max_examples=300)
@given(st.one_of(st.text(), st.lists(st.sampled_from(WORDS)).map("".join)))
def test_any_text_is_a_field_or_none(text):
    assert understand(text).field in (*ROW_FIELDS, *RESULTS, "ignore", None)
