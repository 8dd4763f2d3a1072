"""SAR test exclusion: KDB 447498 D01 v06, 4.3.1 (a) to (c)."""

from dataclasses import replace

import numpy as np

from mpe_report.exposure.farfield import Floats
from mpe_report.exposure.rules import fcc
from mpe_report.exposure.ruleset import (
    NOISE,
    Conditions,
    GroupResult,
    Members,
    Results,
    RuleSet,
    Sources,
    within,
    worst_rows,
)
from mpe_report.exposure.scope import MOBILE_CM, Stop, is_stopped, reasons
from mpe_report.records import EVALUATION_REQUIRED, EXEMPT

BODY_LIMIT, EXTREMITY_LIMIT = 3.0, 7.5
NEAREST_MM = 5
FARTHEST_C_MM = 200
TOO_HIGH = Stop(
    f"Section 4.3.1 ends at {fcc.SAR_TOP_MHZ / 1000:g} GHz. Above that, a power density evaluation is needed.",
    "KDB 447498 D01 v06",
)
TOO_FAR = Stop(f"Below 100 MHz, section 4.3.1 covers only distances under {FARTHEST_C_MM} mm.", "KDB 447498 D01 v06")
OVER_MPE = Stop(
    f"From {MOBILE_CM:g} cm the MPE limits apply (47 CFR §2.1091), and with the antenna's gain they are exceeded.",
    "47 CFR §2.1091",
)
NO_SUM = Stop("Section 4.3.1 covers one transmitter at a time, so a group needs the sum of its SAR.", "KDB 447498")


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
    """The power that (c) allows; NaN from 200 mm."""
    at_100_mhz = allowed_mw(np.full_like(frequency_mhz, 100), np.maximum(distance_mm, 50), limit)
    allowed = at_100_mhz * (1 + np.log10(100 / frequency_mhz)) * np.where(distance_mm <= 50, 0.5, 1)
    return np.where(distance_mm < FARTHEST_C_MM, allowed, np.nan)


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
    mpe_ratio = _mpe_ratio(sources, conditions)
    stops = [(TOO_HIGH, high_mhz > fcc.SAR_TOP_MHZ), (TOO_FAR, np.isnan(lower_mw)), (OVER_MPE, mpe_ratio > 1 + NOISE)]
    reason = reasons(stops, len(ratio))
    step = np.select(
        [np.isnan(ratio), lower_mw < upper_mw, by_value],
        [np.array(None), np.array("c", dtype=object), np.array("a", dtype=object)],
        "b",
    )
    return {
        "average_power_mw": power_mw,
        "compared_mw": power_mw,
        "threshold_mw": threshold_mw,
        "value": value,
        "value_unrounded": np.where(by_value, power_mw / exact_mm * root, np.nan),
        "value_limit": np.where(by_value, limit, np.nan),
        "ratio": ratio,
        "clause": step,
        "mpe_ratio": mpe_ratio,
        "reason": reason,
        "verdict": np.where(within(ratio, 1) & ~is_stopped(reason), EXEMPT, EVALUATION_REQUIRED),
    }


def _mpe_ratio(sources: Sources, conditions: Conditions) -> Floats:
    """The ratio under the MPE limits, where they apply and the gain is known."""
    mobile = replace(sources, distance_cm=np.where(sources.distance_cm >= MOBILE_CM, sources.distance_cm, np.nan))
    ratio: Floats = fcc.RULES.assess(mobile, conditions)["ratio"]
    return ratio


def combine(results: Results, members: Members, conditions: Conditions) -> GroupResult:
    """4.3.1 covers one transmitter at a time; simultaneous transmission needs SAR figures."""
    return GroupResult(worst_rows(results["ratio"], members), None, EVALUATION_REQUIRED, reason=NO_SUM.reason)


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
    stops=(TOO_HIGH, TOO_FAR, OVER_MPE, NO_SUM),
    bounds={"mobile_cm": MOBILE_CM, "sar_top_ghz": fcc.SAR_TOP_MHZ / 1000, "farthest_c_mm": FARTHEST_C_MM},
    least_distance_cm=NEAREST_MM / 10,
)
