"""SAR test exclusion: KDB 447498 D01 v06, 4.3.1 (a) to (c)."""

import numpy as np

from mpe_report.exposure.farfield import Floats
from mpe_report.exposure.ruleset import Conditions, GroupResult, Members, Results, RuleSet, Sources, within, worst_rows
from mpe_report.records import EVALUATION_REQUIRED, EXEMPT

BODY_LIMIT, EXTREMITY_LIMIT = 3.0, 7.5
NEAREST_MM = 5


def round_half_up(values: Floats, decimals: int = 0) -> Floats:
    """As the KDB and Excel round: 2.5 is 3."""
    rounded: Floats = np.floor(values * 10**decimals + 0.5 + 1e-9) / 10**decimals
    return rounded


def allowed_mw(frequency_mhz: Floats, distance_mm: Floats, limit: float) -> Floats:
    """The power that (a) allows up to 50 mm and (b) beyond, from 100 MHz to 6 GHz."""
    near = limit * np.minimum(distance_mm, 50) / np.sqrt(frequency_mhz / 1000)
    allowed: Floats = near + np.maximum(distance_mm - 50, 0) * np.minimum(frequency_mhz, 1500) / 150
    return allowed


def allowed_below_100_mhz_mw(frequency_mhz: Floats, distance_mm: Floats, limit: float) -> Floats:
    """The power that (c) allows; NaN beyond 200 mm."""
    at_100_mhz = allowed_mw(np.full_like(frequency_mhz, 100), np.maximum(distance_mm, 50), limit)
    allowed = at_100_mhz * (1 + np.log10(100 / frequency_mhz)) * np.where(distance_mm <= 50, 0.5, 1)
    return np.where(distance_mm <= 200, allowed, np.nan)


def _lowest_allowed_mw(low_mhz: Floats, high_mhz: Floats, distance_mm: Floats, limit: float) -> Floats:
    """The least that (a) or (b) allows in a range. Under (b) the sum of a falling and a rising term has a trough."""
    slope = np.maximum(distance_mm - 50, 1e-9) / 150
    trough_mhz = (limit * 50 * np.sqrt(1000) / (2 * slope)) ** (2 / 3)
    corners = (high_mhz, np.clip(trough_mhz, low_mhz, high_mhz))
    lowest: Floats = np.min([allowed_mw(corner, distance_mm, limit) for corner in corners], axis=0)
    return lowest


def assess(sources: Sources, conditions: Conditions) -> Results:
    limit = EXTREMITY_LIMIT if conditions.extremity else BODY_LIMIT
    low_mhz, high_mhz, power_mw = sources.freq_low_mhz, sources.freq_high_mhz, sources.average_power_mw
    exact_mm = np.maximum(sources.distance_cm * 10, NEAREST_MM)
    distance_mm = round_half_up(exact_mm)
    root = np.sqrt(high_mhz / 1000)

    above, below = high_mhz >= 100, low_mhz < 100
    by_value = above & (high_mhz <= 6000) & (distance_mm <= 50)
    value = np.where(by_value, round_half_up(round_half_up(power_mw) / distance_mm * root, 1), np.nan)
    upper_mw = np.where(above, _lowest_allowed_mw(np.maximum(low_mhz, 100), high_mhz, distance_mm, limit), np.inf)
    lower_mw = np.where(below, allowed_below_100_mhz_mw(np.minimum(high_mhz, 100), distance_mm, limit), np.inf)
    threshold_mw = np.where(high_mhz <= 6000, np.minimum(upper_mw, lower_mw), np.nan)
    ratio = np.maximum(np.where(by_value, value / limit, power_mw / upper_mw), power_mw / lower_mw)
    ratio = np.where(np.isnan(threshold_mw), np.nan, ratio)
    step = np.where(np.isnan(ratio), 3, np.where(lower_mw < upper_mw, 2, np.where(by_value, 0, 1)))
    return {
        "average_power_mw": power_mw,
        "compared_mw": power_mw,
        "threshold_mw": threshold_mw,
        "value": value,
        "value_unrounded": np.where(by_value, power_mw / exact_mm * root, np.nan),
        "value_limit": np.where(by_value, limit, np.nan),
        "ratio": ratio,
        "clause": np.array(["a", "b", "c", None])[step],
        "verdict": np.where(within(ratio, 1), EXEMPT, EVALUATION_REQUIRED),
    }


def combine(results: Results, members: Members, conditions: Conditions) -> GroupResult:
    """4.3.1 covers one transmitter at a time; simultaneous transmission needs SAR figures."""
    return GroupResult(worst_rows(results["ratio"], members), None, EVALUATION_REQUIRED)


RULES = RuleSet(
    "fcc-sar-exclusion",
    "fcc-sar-exclusion",
    "FCC SAR Test Exclusion",
    "KDB 447498 D01 v06, section 4.3.1",
    (0.1, 100_000),
    assess,
    combine,
    needs_gain=False,
    excludes=("fcc-exemption",),
    mentions=r"4\.3\.1|SAR (test )?exclusion",
)
