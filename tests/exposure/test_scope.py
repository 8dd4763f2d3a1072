"""Both sides of each boundary at which a rule stops."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support import HEAD, built, density, evaluated, word_text

AT = f"{HEAD},Distance (cm)"


def one(mhz, dbm=0, dbi=0, cm=20, **settings):
    return evaluated(f"{AT}\nA,{mhz} MHz,{dbm},{dbi},{cm}", **settings)


@pytest.mark.parametrize(
    ("rules", "mhz", "cm", "verdict"),
    [
        ("fcc", 6000, 19.9, "evaluation-required"),
        ("fcc", 6000, 20, "complies"),
        ("fcc", 6001, 5, "complies"),
        *((rules, 10000, 5, "evaluation-required") for rules in ("eu", "ised")),
        *((rules, 10001, 5, "complies") for rules in ("eu", "ised")),
        *((rules, 10000, 20, "complies") for rules in ("eu", "ised")),
        ("ised-exemption", 9.9, 600, "evaluation-required"),
        ("ised-exemption", 10, 600, "exempt"),
        ("fcc-sar-exclusion", 50, 19.9, "exempt"),
        ("fcc-sar-exclusion", 50, 20, "evaluation-required"),
        ("fcc", 13.56, 351, "unconfirmed"),  # λ/2π is 351.9 cm.
        ("fcc", 13.56, 353, "complies"),
        ("fcc", 29.9, 20, "unconfirmed"),
        ("fcc", 30, 20, "complies"),
    ],
)
def test_boundaries(rules, mhz, cm, verdict):
    result = one(mhz, cm=cm, rules=rules)
    assert result.verdict == verdict
    assert bool(result.rows.reason.notna()[0]) == (verdict == "evaluation-required")


def test_the_report_says_whose_judgement_a_near_field_estimate_is():
    answer = one(13.56).questions[0].choices[0].answer
    assert one(13.56, answer=answer).verdict == "complies"
    assert "judgement of the engineer" in word_text(built(f"{AT}\nA,13.56 MHz,0,0,20", answer=answer))


@pytest.mark.parametrize("table", [f"{HEAD}\nA,2450,30,0", f"{AT}\nA,2450,30,0,0"])
def test_the_sar_exclusion_takes_5_mm_for_no_distance(table):
    result = evaluated(table, rules="fcc-sar-exclusion")
    assert result.rows.value[0] == approx(round(1000 / 5 * math.sqrt(2.45), 1))
    assert "5 mm" in word_text(built(table, rules="fcc-sar-exclusion"))


@pytest.mark.parametrize(("dbi", "verdict"), [(17, "exempt"), (17.1, "evaluation-required")])
def test_the_sar_exclusion_does_not_pass_what_exceeds_mpe(dbi, verdict):
    assert one(5800, 20, dbi, rules="fcc-sar-exclusion").verdict == verdict  # 37.01 dBm reaches the limit.


@pytest.mark.parametrize(("mhz", "limit"), [(2450, 5), (5500, 1)])
def test_unii_is_held_to_the_general_limit(mhz, limit):
    result = evaluated(f"{HEAD}\n802.11n,{mhz},30,10", exposure="occupational")
    assert result.rows.ratio[0] == approx(density(40) / limit)


@pytest.mark.parametrize(("field_v_m", "verdict"), [(60.9, "complies"), (61.2, "exceeds")])
def test_an_eu_worker_is_held_to_the_field_level(field_v_m, verdict):
    """At 100 MHz, 61 V/m is reached a little before 10 W/m²."""
    eirp_dbm = 10 * math.log10(field_v_m**2 / 30 * 1000)
    assert one(100, f"{eirp_dbm:.4f}", cm=100, rules="eu", exposure="occupational").verdict == verdict


def test_citations():
    assert "2.1093" in word_text(built(f"{AT}\nA,60000,10,0,5"))
    assert "2013/35/EU" in word_text(built(f"{AT}\nA,2450,10,0,20", rules="eu", exposure="occupational"))


def test_a_mobile_device_is_never_given_less_than_20_cm():
    assert "separation distance is 20 cm" in word_text(built(f"{AT}\nA,6500,24,0,20")).replace("\xa0", " ")


def chains(powers, gains, mimo):
    numbers = range(1, len(powers) + 1)
    headings = [*(f"Ant {k} Power (dBm)" for k in numbers), *(f"Ant {k} Gain (dBi)" for k in numbers)]
    cells = ",".join(map(str, (*powers, *gains)))
    return evaluated(f"Frequency (MHz),{','.join(headings)},MIMO\n2437,{cells},{mimo}").rows.eirp_mw[0]


@pytest.mark.parametrize(
    ("powers", "gains", "mimo", "eirp_mw"),
    [
        ((28, 18), (10, 0), "uncorrelated", 10**3.8 + 10**1.8),
        ((20, 21), (3, 5), "correlated", (10 ** (23 / 20) + 10 ** (26 / 20)) ** 2),
        ((20, 21), (3, 5), "uncorrelated", 10**2.3 + 10**2.6),
        ((20, 21), (3, 5), "CDD", (10**2 + 10**2.1) * 10**0.5),
        ((21, 20), (3, 5), "uncorrelated", (10**2 + 10**2.1) * (10**0.3 + 10**0.5) / 2),
    ],
)
def test_unequal_chains_take_the_greater_of_the_table_and_their_own_sum(powers, gains, mimo, eirp_mw):
    assert chains(powers, gains, mimo) == approx(eirp_mw)


@given(
    st.lists(st.tuples(st.integers(0, 30), st.integers(-3, 15)), min_size=2, max_size=5),
    st.sampled_from(["correlated", "uncorrelated", "CDD"]),
)
def test_a_further_chain_never_lowers_the_exposure(pairs, mimo):
    powers, gains = zip(*pairs, strict=True)
    assert chains(powers, gains, mimo) >= chains(powers[:-1], gains[:-1], mimo) * (1 - 1e-9)


@pytest.mark.parametrize(("share", "verdict"), [(0.47, "complies"), (0.49, "exceeds")])
def test_a_workers_field_levels_are_summed_too(share, verdict):
    """At 900 MHz the density's level is 22.5 W/m², and the field's 90 V/m is only 21.49 W/m²."""
    eirp_mw = share * 2.25 * 4 * math.pi * 20**2
    rows = f"Radio,Frequency (MHz),EIRP (mW)\nA,900,{eirp_mw:.1f}\nB,900,{eirp_mw:.1f}"
    result = evaluated(rows, rules="eu", exposure="occupational", colocate="A+B")
    assert set(result.rows.verdict) == {"complies"}
    assert result.worst_ratio == approx(2 * share, rel=1e-4)
    assert result.verdict == verdict


@pytest.mark.parametrize(("cm", "verdict"), [(150, "evaluation-required"), (160, "exempt")])
def test_clause_c_needs_the_far_field_of_the_lowest_frequency(cm, verdict):
    """λ/2π is 159 cm at 30 MHz, and 95 cm at 50 MHz."""
    assert one("30-50", dbm=20, cm=cm, rules="fcc-exemption").verdict == verdict
