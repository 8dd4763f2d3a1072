"""Which column counts, and that nothing is guessed in silence."""

import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.support import HEAD, density, evaluated, refusal, sheet, workbook


def with_powers(headings, cells):
    return f"Frequency (MHz),Gain (dBi),{headings}\n2412,0,{cells}"


@pytest.mark.parametrize(
    ("headings", "cells", "dbm"),
    [
        ("Measured Power (dBm),Target Power (dBm),Tolerance (dB),Max Tune-up Power (dBm)", "16.4,17,1,18", 18),
        ("Measured Power (dBm),Target Power (dBm),Tolerance (dB)", "16.4,17,1", 18),
        ("Target Power (dBm),Tolerance (dB),Tune-up Power (dBm)", "17,1,18", 18),
        ("Output Power (dBm),Tolerance (dB),Tune-up Power (dBm)", "16.53,1,17.53", 17.53),
        ("Measured Power (dBm),Tune-up Power (dBm),Tolerance (dB)", "16,17,1", 18),
        ("Tune-up Power (dBm),Tolerance (dB)", "17±1,1", 18),
        ("Max Tune-up Power (dBm),Tolerance (dB)", "18,1", 18),
        ("Power (dBm),Tune up tolerance (dBm)", "16.2,17±1", 18),
        ("Tune-up Power (dBm),Tolerance (dB),Power (mW)", "17,1,63.10", 18),
        ("Tune-up Power (dBm),Tolerance (dB),Tune-up Power (mW)", "17,0.3,53.70", 17.3),
        ("Power (dBm),Power (mW)", "21.94,156.3581", 10 * math.log10(156.3581)),
        ("Power (dBm),Power (mW)", "21.94,156", 21.94),
        ("Peak Power (dBm),Average Power (dBm)", "21,18", 21),
        ("Ant 1 Power (dBm),Ant 2 Power (dBm),Total Power (dBm),Tolerance (dB)", "17,17,20.01,1", 21.0103),
        ("Ant 1 Power (dBm),Ant 2 Power (dBm)", "17±1,17±1", 21.0103),
    ],
)
def test_the_power_that_counts(headings, cells, dbm):
    assert evaluated(with_powers(headings, cells)).rows.power_dbm[0] == approx(dbm, abs=1e-4)


@pytest.mark.parametrize(
    ("headings", "cells", "other"),
    [
        ("Power (dBm),Power (mW)", "18,50.12", "D2"),
        ("Power (dBm),Power (mW)", "20,89.13", "D2"),
        ("Tune-up Power (dBm),Power (mW)", "18,50.12", "D2"),
        ("Target Power (dBm),Tolerance (dB),Max Tune-up Power (dBm)", "17,1,19", "E2"),
        ("Target Power (dBm),Tolerance (dB),Max Tune-up Power (dBm)", "17,1,17.5", "E2"),
        ("Target Power (dBm),Tolerance (dB),Max Tune-up Power (dBm)", "17,1,17", "E2"),
        ("Tune-up Power (dBm),Max Tune-up Power (dBm)", "19,18", "D2"),
        ("Tune-up Power (dBm),Tolerance (dB)", "17±1,2", "D2"),
        ("Ant 1 Power (dBm),Ant 2 Power (dBm),Total Power (dBm)", "17.0,17.0,21.01", "E2"),
        ("Ant 1 Tune-up Power (dBm),Ant 2 Tune-up Power (dBm),Max Tune-up Power (dBm)", "17,17,17", "E2"),
    ],
)
def test_columns_that_disagree_are_refused(headings, cells, other):
    message = refusal(with_powers(headings, cells))
    assert "C2" in message
    assert other in message
    assert "--column" in message


@pytest.mark.parametrize("column", ["Power (mW)=ignore", "power (dBm)=power", "D=ignore"])
def test_the_column_flag_settles_it(column):
    assert evaluated(with_powers("Power (dBm),Power (mW)", "18,50.12"), column=column).rows.power_dbm[0] == 18


def test_a_table_of_unknown_headings():
    columns = {"aa": "frequency (GHz)", "bb": "power mW", "cc": "Antenna Gain (dBd)"}
    assert evaluated("aa,bb,cc\n2.4,100,0.85", column=columns).rows.power_density_mw_cm2[0] == approx(density(23))
    assert "no such heading" in refusal(f"{HEAD}\n11b,2412,20,3", column="Pwr=power")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            with_powers("Measured Power (dBm),Max Tune-up Power (dBm)", "18.3,18"),
            'C2: The power under "Measured Power (dBm)" is above the tune-up',
        ),
        (f"{HEAD},Duty Cycle (%)\nA,2412,1,1,50\nB,2412,1,1,", "E3: no value under"),
        (f"{HEAD},Duty Cycle (%)\nA,2412,1,1,N/A", "E2: no value under"),
        (f"{HEAD},Duty Cycle (%)\nA,2412,1,1,0.5", "read as percent"),
        (f"{HEAD},Boost (dB)\nA,2412,1,1,3", '"Boost: 3 dB" mentions 3 dB'),
        (f"{HEAD},Xyz\nA,2412,1,1,76", '"Xyz" holds figures'),
        ("Frequency (MHz),Power (dBm),Gain\n2412,1,1", "read as dBi"),
        (f"{HEAD}\nLTE,41,1,1", "looks like a channel number"),
        (f"{HEAD}\nA,149,1,1", "looks like a channel number"),
        ("Frequency (MHz),EIRP (dBm),Cable Loss (dB)\n2412,20,1", "loss was not subtracted"),
    ],
)
def test_warnings(text, said):
    assert said in " ".join(evaluated(text).warnings)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Frequency (MHz),Power,Gain (dBi)\n2412,17,1", "B2: the power has no unit"),
        (f'{HEAD}\nA,"2,437",17,1', "ambiguous"),
        (f"{HEAD}\nA,2.437,17,1", "looks like GHz"),
        (f"{HEAD}\nA,5.18-5.24,17,1", "looks like GHz"),
        (f"{HEAD}\nLTE,1.85,17,1", "looks like GHz"),
        (f"{HEAD}\n802.11b,6,17,1", "looks like a channel number"),
        (f"{HEAD}\nA,0.2 MHz,17,1", "outside the rules' range"),
        (f"{HEAD},Distance\nA,2412,17,1,5", "distance has no unit"),
        (f"{HEAD},Cable Loss (dB)\nA,2412,17,1,-1", "minus sign"),
        ("Mode,Xyz,Power (dBm),Gain (dBi)\nA,915,17,1", '--column "Xyz=frequency (MHz)"'),
        ("Frequency (MHz);Power (mW);Gain (dBi)\n2412;1.000;2,5", "ambiguous"),
        ("Frequency (MHz);Power (mW);Gain (dBi)\n2412.5;1.000;2,5", "ambiguous"),
        ("Frequency (MHz),EIRP (dBm),ERP (dBm)\n2412,20.0,20.0", "disagree"),
    ],
)
def test_refusals_name_their_cause(text, said):
    assert said in refusal(text)


def test_all_bad_cells_are_reported_at_once():
    message = refusal(workbook([HEAD.split(","), ["A", 2412, "TBD", 2], ["B", 2412, 17], ["C", 2412000, 17, "N/A"]]))
    assert all(f'device.xlsx, sheet "Data", cell {cell}:' in message for cell in ("C2", "D3", "B4", "D4"))


def test_result_columns_are_never_trusted():
    rows = evaluated(f"{HEAD},EIRP (mW),Power Density (mW/cm2),Limit (mW/cm2),Result\nA,900,30,10,1,0.1,5,Pass").rows
    assert (rows.ratio[0], rows.verdict[0]) == (approx(density(40) / 0.6), "exceeds")


def test_radiated_sources():
    head = "Frequency (MHz),EIRP (dBm),ERP (W),Field Strength (dBuV/m),Field Distance (m),Duty Cycle (%)"
    result = evaluated(f"{head}\n2412,20,,,,50\n2412,,0.1,,,100\n2412,,,100,,100\n2412,,,100,10,100")
    assert list(result.rows.eirp_mw) == approx([50, 164.06, 3.001, 33.34], rel=2e-4)
    assert result.rows.power_dbm.isna().all()
    assert "3 m" in result.device.assumptions[0]


def test_chains():
    head = "Frequency (MHz),Ant 1 Power (dBm),Ant 2 Power (dBm),Ant 1 Gain (dBi),Ant 2 Gain (dBi),MIMO,Streams"
    rows = evaluated(f"{head}\n5180,20,,3,5,,\n5180,-,20,3,5,,\n5180,20,20,3,5,,\n5180,20,20,3,5,TxBF,2").rows
    assert list(rows.gain_dbi) == approx([3, 5, 7.0677, 5], abs=1e-4)
    assert "E2: antenna 2 has a power but no gain" in refusal(f"{head}\n5180,20,20,3,,,")
    assert "G2: 3 streams need" in refusal(f"{head}\n5180,20,20,3,5,,3")


def test_antennas_mapped_to_streams():
    head = ",".join(f"Ant {k} Gain (dBi)" for k in range(1, 5))
    text = f"Frequency (MHz),Power (dBm),{head},Stream Map\n5180,20,2,3,4,5,1+2; 3+4"
    assert evaluated(text).rows.gain_dbi[0] == approx(6.6388, abs=1e-4)
    assert "the map must list" in refusal(text.replace("3+4", "3"))


def test_a_distance_in_a_heading_counts():
    assert evaluated(f"{HEAD},Power Density at 35 cm (mW/cm2)\nA,2412,1,1,0").rows.distance_cm[0] == 35


@settings(max_examples=25)
@given(
    rows=st.lists(
        st.tuples(st.integers(300, 9000), st.integers(-100, 330), st.integers(-30, 120)), min_size=1, max_size=5
    ),
    data=st.data(),
)
def test_units_order_and_format_do_not_change_a_result(rows, data):
    expected = {row: density((row[1] + row[2]) / 10) for row in rows}
    rows = data.draw(st.permutations(rows))
    powers = {"dBm": lambda db: db, "mW": lambda db: 10 ** (db / 10), "W": lambda db: 10 ** (db / 10 - 3)}
    gains = {"dBi": lambda db: db, "dBd": lambda db: db - 2.15, "numeric": lambda db: 10 ** (db / 10)}
    power, gain = data.draw(st.sampled_from(list(powers))), data.draw(st.sampled_from(list(gains)))
    unit, scale = data.draw(st.sampled_from([("MHz", 1), ("GHz", 1000)]))
    head = [f"Frequency ({unit})", f"Power ({power})", f"Gain ({gain})"]
    table = [[mhz / scale, powers[power](dbm / 10), gains[gain](dbi / 10)] for mhz, dbm, dbi in rows]
    text = "\n".join("\t".join(map(str, row)) for row in (head, *table))
    for source in (sheet(text, encoding="utf-16"), workbook([head, *table]), pd.DataFrame(table, columns=head)):
        assert list(evaluated(source).rows.power_density_mw_cm2) == approx([expected[row] for row in rows])


@pytest.mark.parametrize("row", ["B,2412,30,,23", "B,2412,,3,23"])
def test_a_result_column_never_stands_in_for_a_forgotten_input(row):
    assert "is blank" in refusal(f"{HEAD},EIRP (dBm)\nA,2412,20,3,23\n{row}")


@pytest.mark.parametrize(
    "text",
    [
        "Test distance: 3 m\nFrequency (MHz),Field Strength (dBuV/m)\n2412,115.23",
        "Frequency (MHz),Test Distance (m),Field Strength (dBuV/m)\n2412,10,104.77",
        "Frequency (MHz),Measurement Distance (m),EIRP (dBm)\n2412,3,20",
        "Frequency (MHz),Test Distance (cm),EIRP (dBm)\n2412,20,20",
        f"{HEAD},DC Voltage,Path Loss (dB)\nA,2412,20,0,12,30",
        f"Frequency tolerance: 20 ppm\nRules: Part 15.247\nStyle: wall mount\nCo-location: No\n{HEAD}\nA,2412,20,0",
        f"{HEAD},Limit (mW/cm2),Max Gain (dBi),Minimum Distance (cm)\nA,2412,20,0,1,17,2.82",
        "Frequency (MHz),Gain (dBi),Target Power (dBm),Max Power (dBm)\n2412,0,18,20",
    ],
)
def test_a_lookalike_does_not_lower_the_exposure(text):
    assert evaluated(text).rows.power_density_mw_cm2[0] == approx(density(20), rel=1e-3)


def test_a_power_of_zero_dbm_is_not_an_empty_row():
    assert list(evaluated(f"{HEAD}\nNA,2412,20,3\n,,0,\n0,0,0,0", fill_down=True).rows["mode"]) == ["NA", "NA"]
