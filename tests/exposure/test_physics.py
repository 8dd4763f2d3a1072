"""Expected values are published figures, or were computed independently of the product."""

import pytest
from pytest import approx

from mpe_report.exposure import farfield
from mpe_report.exposure.antennas import directional_gain_dbi, gain_method
from mpe_report.exposure.decibels import eirp_dbm_from_field


@pytest.mark.parametrize(("reflection", "expected"), [(1, 0.198944), (2.56, 0.509296), (4, 0.795775)])
def test_one_watt_at_20_cm(reflection, expected):
    assert farfield.power_density_mw_cm2(1000.0, 20.0, "4pi", reflection) == approx(expected, abs=5e-7)


def test_the_377_form():
    assert farfield.power_density_mw_cm2(1000.0, 20.0, "377") == approx(30 * 1 / (377 * 0.2**2) / 10)


def test_safe_distance_and_e_field():
    assert farfield.safe_distance_cm(1000.0, 0.198944) == approx(20, rel=1e-5)
    assert farfield.e_field_v_m(1000.0, 100.0) == approx(30**0.5)


def test_field_strength():
    assert eirp_dbm_from_field(100, 3) == approx(4.771, abs=0.002)


@pytest.mark.parametrize(
    ("gains", "mimo", "streams", "mapping", "expected"),
    [
        ([3, 5], "correlated", 1, (), 7.0677),
        ([3, 5], "uncorrelated", 2, (), 4.1141),
        ([2, 3, 4, 5], "correlated", 2, ((1, 2), (3, 4)), 6.6388),
        ([2, 3, 4, 5], "correlated", 2, (), 5 + 3.0103),
        ([2, 3, 4, 5], "cdd", 1, (), 5),
        ([3] * 5, "cdd", 1, (), 3 + 6.9897),
    ],
)
def test_directional_gain(gains, mimo, streams, mapping, expected):
    method = gain_method(len(gains), mimo, streams, mapped=bool(mapping))
    assert directional_gain_dbi(dict(enumerate(gains, 1)), method, streams, mapping) == approx(expected, abs=5e-5)


def test_published_directional_gain():
    assert directional_gain_dbi({1: 1.41, 2: 1.41, 3: 1.41, 4: 0.86}, "correlated") == approx(7.30, abs=0.005)
