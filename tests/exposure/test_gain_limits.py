import math

import pytest
from pytest import approx

from mpe_report.exposure.services import service_cap
from tests.support import HEAD, density, evaluated


def test_gain_by_limit_and_by_cap():
    rows = evaluated(f"{HEAD},Service\nA,824,25,0,Part 22\nB,1850,25,0,Part 24\nC,1850,25,0,Part 15").rows
    assert list(rows.max_gain_dbi) == approx([9.411, 12.013, 12.013], abs=5e-4)
    assert list(rows.max_gain_cap_dbi) == approx([15.601, 8.010, math.nan], abs=5e-4, nan_ok=True)
    assert list(rows.permitted_gain_dbi) == approx([9.411, 8.010, 12.013], abs=5e-4)


def test_duty_helps_against_the_limit_but_not_against_the_cap():
    rows = evaluated(f"{HEAD},Service,Duty Cycle (%),Cable Loss (dB)\nGSM,1850,25,0,24,10,1").rows
    assert (rows.max_gain_dbi[0], rows.max_gain_cap_dbi[0]) == approx((12.013 + 11, 8.010 + 1), abs=5e-4)


def test_gain_beside_colocated_radios():
    rows = evaluated(f"Radio,{HEAD}\nWWAN,A,1850,25,0\nWLAN,B,2412,30,3\nWLAN,C,2412,20,3").rows
    assert rows.max_gain_colocated_dbi[0] == approx(12.013 + 10 * math.log10(1 - density(33)), abs=5e-4)


def test_no_gain_is_permitted_when_the_others_use_the_whole_limit():
    assert math.isnan(evaluated(f"Radio,{HEAD}\nWWAN,A,1850,25,0\nWLAN,B,2412,30,8").rows.permitted_gain_dbi[0])


@pytest.mark.parametrize(
    ("service", "low", "high", "eirp_dbm"),
    [
        ("Part 27", 663, 698, 34.771 + 2.15),
        ("Part 27", 699, 716, 44.771 + 2.15),
        ("27 hand-held", 777, 787, 34.771 + 2.15),
        ("90", 788, 798, 44.771 + 2.15),
        ("90", 814, 824, math.inf),
        ("Part 22/90", 814, 849, 38.451 + 2.15),
        ("cellular", 1710, 1780, 30),
        ("27", 2305, 2315, 23.979),
        ("27", 2496, 2690, 33.010),
        ("27", 3450, 3550, 30),
        ("96", 3550, 3700, 23),
        ("27", 3700, 3980, 30),
    ],
)
def test_caps(service, low, high, eirp_dbm):
    assert service_cap(service, low, high).eirp_dbm == approx(eirp_dbm, abs=5e-4)


def test_a_cap_that_is_unknown_or_exceeded_is_a_warning():
    warnings = evaluated(f"{HEAD},Service\nA,1850,25,9,Part 24\nB,1840-1910,20,0,Part 24").warnings
    assert "no ERP or EIRP cap is known" in warnings[0]
    assert "B2: the radiated power is over" in warnings[1]
