"""Each rule set's check values, and both sides of each of its boundaries."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mpe_report.exposure.headroom import remedies
from mpe_report.exposure.rules import rule_sets
from mpe_report.exposure.ruleset import Conditions, Sources

PASSING = ("complies", "exempt")


def sources(*rows):
    """Each row: MHz (or a pair), mW, dBi, cm."""
    table = [(*np.broadcast_to(f, 2), 10 * math.log10(mw), dbi, math.nan, 0, 100, cm, 0) for f, mw, dbi, cm in rows]
    return Sources(*np.array(table, dtype=float).T)


def assess(rules, mhz, mw=1, dbi=0, cm=20, **conditions):
    results = rule_sets()[rules].assess(sources((mhz, mw, dbi, cm)), Conditions(**conditions))
    return {name: values[0] for name, values in results.items()}


def combine(rules, *rows, **conditions):
    rule, conditions = rule_sets()[rules], Conditions(**conditions)
    return rule.combine(rule.assess(sources(*rows), conditions), [[at] for at in range(len(rows))], conditions)


LIMITS = {
    ("fcc", "general", 1): {
        **{13.56: 0.97893, 824: 0.54933, 915: 0.61, 0.3: 100, 1.33: 100, 1.34: 100, 1.35: 180 / 1.35**2},
        **{29.9: 180 / 29.9**2, 30: 0.2, 30.1: 0.2, 299: 0.2, 301: 301 / 1500, 1499: 1499 / 1500, 1501: 1},
        **{100_000: 1, (20, 400): 0.2, (3.5, 29.7): 180 / 29.7**2},
    },
    ("fcc", "occupational", 1): {
        **{2.9: 100, 3.1: 900 / 3.1**2, 29.9: 900 / 29.9**2, 30.1: 1, 299: 1, 301: 301 / 300, 1499: 1499 / 300},
        1501: 5,
    },
    ("ised", "general", 10): {
        **{902: 2.7398, 2402: 5.3508, 10: 2, 19.9: 2, 20.1: 8.944 / 20.1**0.5, 47.9: 8.944 / 47.9**0.5, 48.1: 1.291},
        **{299: 1.291, 301: 0.02619 * 301**0.6834, 5999: 0.02619 * 5999**0.6834, 6001: 10, 149_999: 10},
        150_001: 6.67e-5 * 150_001,
    },
    ("ised", "occupational", 10): {
        **{902: 19.387, 2402: 31.636, 19.9: 10, 20.1: 44.72 / 20.1**0.5, 47.9: 44.72 / 47.9**0.5, 48.1: 6.455},
        **{99: 6.455, 101: 0.6455 * 101**0.5, 5999: 0.6455 * 5999**0.5, 6001: 50, 149_999: 50},
        150_001: 3.33e-4 * 150_001,
    },
    ("eu", "general", 10): {868: 4.34, 10: 2, 399: 2, 401: 401 / 200, 1999: 1999 / 200, 2001: 10},
    ("eu", "occupational", 10): {399: 10, 401: 401 / 40, 1999: 1999 / 40, 2001: 50, 300_000: 50},
}


@pytest.mark.parametrize(("rules", "exposure", "scale"), LIMITS)
def test_limits(rules, exposure, scale):
    expected = LIMITS[rules, exposure, scale]
    found = {mhz: assess(rules, mhz, exposure=exposure)["limit_mw_cm2"] * scale for mhz in expected}
    assert found == approx(expected, rel=3e-5)


def test_a_density_equal_to_the_limit_complies():
    at_limit_mw = 4 * math.pi * 400
    assert assess("fcc", 2412, at_limit_mw)["verdict"] == "complies"
    assert assess("fcc", 2412, at_limit_mw * 1.000001)["verdict"] == "exceeds"


@pytest.mark.parametrize("rules", ["fcc", "ised", "eu"])
def test_power_density_cannot_clear_a_portable_device(rules):
    def verdict(mhz, cm):
        return assess(rules, mhz, cm=cm)["verdict"]

    assert verdict(6000, 19.9) == verdict((5925, 7125), 19.9) == "evaluation-required"
    assert verdict(6000, 20) == verdict(6001 if rules == "fcc" else 10001, 19.9) == "complies"
    assert combine(rules, (2412, 1, 0, 20), (2412, 1, 0, 5)).verdict == "evaluation-required"


def test_a_radio_counts_with_its_highest_ratio_not_its_highest_density():
    rule = rule_sets()["fcc"]
    results = rule.assess(sources((699, 600, 0, 20), (1850, 900, 0, 20), (2412, 300, 0, 20)), Conditions())
    group = rule.combine(results, [[0, 1], [2]], Conditions())
    area = 4 * math.pi * 400
    assert group.rows == [0, 2]
    assert group.total == approx(600 / area / 0.466 + 300 / area)
    assert group.safe_distance_cm == approx(20 * group.total**0.5)


def test_a_groups_safe_distance_covers_a_row_that_stands_farther_off():
    rule = rule_sets()["fcc"]
    results = rule.assess(sources((2412, 1000, 0, 20), (2412, 9000, 0, 100), (2412, 1000, 0, 20)), Conditions())
    assert rule.combine(results, [[0, 1], [2]], Conditions()).safe_distance_cm == approx((10_000 / 4 / math.pi) ** 0.5)


@pytest.mark.parametrize(
    ("mhz", "published"), [(300, [39, 65, 88, 110]), (450, [22, 44, 67, 89]), (835, [9.2, 25, 44, 66])]
)
def test_pth_as_fcc_19_126_prints_it(mhz, published):
    assert [
        float(f"{assess('fcc-exemption', mhz, cm=cm)['threshold_b_mw']:.2g}") for cm in (0.5, 1, 1.5, 2)
    ] == published


def test_exemption_thresholds():
    found = [assess("fcc-exemption", 2450, cm=cm)["threshold_b_mw"] for cm in (0.5, 1, 2, 5, 20, 40)]
    assert found == approx([2.744, 10.256, 38.333, 219.034, 3060, 3060], abs=5e-4)
    assert [assess("fcc-exemption", mhz)["threshold_b_mw"] for mhz in (1499, 1500)] == approx([2040 * 1.499, 3060])
    assert [assess("fcc-exemption", mhz)["threshold_c_mw"] for mhz in (915, 2450)] == approx([468.48, 768])
    watts = {1.33: 1920, 1.35: 3450 / 1.35**2, 29.9: 3450 / 29.9**2, 30.1: 3.83, 299: 3.83, 301: 0.0128 * 301}
    watts |= {1499: 0.0128 * 1499, 1501: 19.2}
    assert {mhz: assess("fcc-exemption", mhz, cm=10_000)["threshold_c_mw"] / 1e7 for mhz in watts} == approx(watts)


@pytest.mark.parametrize(
    ("mhz", "mw", "dbi", "cm", "clause"),
    [
        (2450, 1, 20, 0.1, "A"),
        (2450, 1.001, 0, 0.1, None),
        (2450, 2, 0, 0.49, None),
        (2450, 2, 0, 0.5, "B"),
        (2450, 2, 0, 40, "B"),
        (2450, 2, 0, 40.1, "C"),
        (299, 2, 0, 20, "C"),
        (300, 2, 0, 20, "B"),
        (6000, 2, 0, 20, "B"),
        (6001, 2, 0, 20, "C"),
        (2450, 3060, 2.15, 20, "B"),
        (2450, 3061, 0, 20, None),
        (2450, 3000, 3, 20, None),
        (7000, 768, 2.15, 20, "C"),
        (7000, 769, 2.15, 20, None),
        (100, 2, 0, 47.7, None),  # λ/2π is 47.71 cm
        (100, 2, 0, 47.8, "C"),
    ],
)
def test_the_clause_that_exempts(mhz, mw, dbi, cm, clause):
    result = assess("fcc-exemption", mhz, mw, dbi, cm)
    assert (result["clause"], result["verdict"]) == (clause, "exempt" if clause else "evaluation-required")


def test_several_sources_of_a_milliwatt():
    assert combine("fcc-exemption", (2450, 0.5, 0, 0.1), (915, 0.49, 0, 0.1)).clause == "A"
    rows = (2450, 0.5, 0, 0.1), (915, 0.5, 0, 0.1)
    assert combine("fcc-exemption", *rows).verdict == "evaluation-required"
    assert combine("fcc-exemption", *rows, antenna_spacing_cm=1.9).verdict == "evaluation-required"
    assert combine("fcc-exemption", *rows, antenna_spacing_cm=2).verdict == "exempt"


def test_the_sum_takes_the_smaller_ratio_and_no_near_field_estimate():
    group = combine("fcc-exemption", (2450, 1530, 0, 20), (7000, 100, 0, 20))
    assert group.total == approx(0.5 + 100 / 10**0.215 / 768, rel=1e-5)
    assert combine("fcc-exemption", (2450, 1530, 0, 20), (13.56, 100, 0, 20)).verdict == "evaluation-required"
    assert combine("fcc-exemption", (2450, 1530, 0, 20), (2450, 1530, 0, 20)).verdict == "exempt"
    assert combine("fcc-exemption", (2450, 1530, 0, 20), (2450, 1531, 0, 20)).verdict == "evaluation-required"


@pytest.mark.parametrize(
    ("mw", "mm", "extremity", "value", "verdict"),
    [
        (9.5, 5, False, 3.1, "evaluation-required"),
        (9.4, 5, False, 2.8, "exempt"),
        (2.5, 3, False, 0.9, "exempt"),
        (96, 50, False, 3.0, "exempt"),
        (97, 50.4, False, 3.1, "evaluation-required"),
        (48, 10, True, 7.6, "evaluation-required"),
        (95, 20, True, 7.5, "exempt"),
    ],
)
def test_sar_exclusion_rounds_as_prescribed(mw, mm, extremity, value, verdict):
    result = assess("fcc-sar-exclusion", (2402, 2480), mw, cm=mm / 10, extremity=extremity)
    assert (result["value"], result["verdict"]) == (value, verdict)
    assert result["value_unrounded"] == approx(mw / max(mm, 5) * 2.48**0.5)


def test_sar_exclusion_beyond_50_mm_and_below_100_mhz():
    def allowed(mhz, mm):
        return assess("fcc-sar-exclusion", mhz, cm=mm / 10)["threshold_mw"]

    at_100 = 150 / 0.1**0.5
    assert [allowed(835, 100), allowed(2450, 100)] == approx([442.5, 595.8], abs=0.05)
    assert [allowed(1499, 51), allowed(1501, 51)] == approx([150 / 1.499**0.5 + 1499 / 150, 150 / 1.501**0.5 + 10])
    assert [allowed(10, 50), allowed(10, 51), allowed(10, 197)] == approx(
        [at_100, 2 * (at_100 + 2 / 3), 2 * (at_100 + 98)]
    )
    assert [allowed(99.99, 50), allowed(100, 50)] == approx([at_100 / 2, at_100], rel=1e-4)
    assert allowed((200, 1400), 100) == approx(min(allowed(mhz, 100) for mhz in range(200, 1400, 2)), rel=1e-5)
    assert allowed(6000, 5) > 0
    assert math.isnan(allowed(6001, 5))
    assert math.isnan(allowed(10, 200))
    assert combine("fcc-sar-exclusion", (2450, 1, 0, 1), (915, 1, 0, 1)).verdict == "evaluation-required"


def test_ised_exemption():
    watts = {902: 1.3704, 2402: 2.6764, 19.9: 1, 20: 4.49 / 20**0.5, 47.9: 4.49 / 47.9**0.5, 48: 0.6, 299: 0.6}
    watts |= {300: 0.0131 * 300**0.6834, 5999: 0.0131 * 5999**0.6834, 6000: 5}
    assert {mhz: assess("ised-exemption", mhz)["threshold_mw"] / 1000 for mhz in watts} == approx(watts, rel=3e-5)
    verdicts = [assess("ised-exemption", 7000, mw, cm=cm)["verdict"] for mw, cm in ((5000, 20), (5001, 20), (1, 19.9))]
    assert verdicts == ["exempt", "evaluation-required", "evaluation-required"]


ROWS = st.tuples(
    st.sampled_from([13.56, 99, 433, (824, 849), 2450, (5925, 7125), 28_000]),
    st.floats(-10, 45).map(lambda dbm: 10 ** (dbm / 10)),
    st.floats(-5, 20),
    st.sampled_from([0.3, 0.5, 2, 5, 10, 20, 40, 100]),
)


@pytest.mark.parametrize("rules", rule_sets())
@given(row=ROWS, other=ROWS, more_power=st.floats(1, 30), more_gain=st.floats(0, 15))
def test_more_power_or_gain_never_improves_a_verdict(rules, row, other, more_power, more_gain):
    stronger = row[0], row[1] * more_power, row[2] + more_gain, row[3]
    assert (assess(rules, *stronger)["verdict"] in PASSING) <= (assess(rules, *row)["verdict"] in PASSING)
    assert (combine(rules, stronger, other).verdict in PASSING) <= (combine(rules, row, other).verdict in PASSING)


@pytest.mark.parametrize("rules", rule_sets())
@given(row=ROWS)
def test_each_remedy_passes_and_one_step_further_does_not(rules, row):
    mhz, mw, dbi, cm = row
    verdict = np.array([assess(rules, *row)["verdict"]])
    found = remedies(rule_sets()[rules], sources(row), Conditions(), verdict)
    trials = {
        "pass_power_dbm": lambda value, step: (mhz, 10 ** ((value + step / 100) / 10), dbi, cm),
        "pass_gain_dbi": lambda value, step: (mhz, mw, value + step / 100, cm),
        "pass_distance_cm": lambda value, step: (mhz, mw, dbi, round(value - step / 10, 6)),
    }
    for name, trial in trials.items():
        if not math.isnan(value := found[name][0]):
            assert [assess(rules, *trial(value, step))["verdict"] in PASSING for step in (0, 1)] == [True, False]
