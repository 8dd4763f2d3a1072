"""Exemption from routine evaluation: 47 CFR 1.1307(b)(3)."""

import numpy as np

from mpe_report.exposure.bands import Law, LimitBand, LimitTable
from mpe_report.exposure.farfield import Floats, near_field_cm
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
from mpe_report.exposure.scope import MOBILE_CM, Stop, reasons
from mpe_report.records import EVALUATION_REQUIRED, EXEMPT

THRESHOLD_A_MW = 1.0
SPACING_CM = 2
B_NEAREST_CM, B_LEVEL_FROM_CM, B_FARTHEST_CM = 0.5, 20, 40
B_LOWEST_MHZ, B_HIGHEST_MHZ = 300, 6000
NO_TERM = Stop(
    "A source that is outside (B) and (C), and too near for a far-field power density, has no term. "
    "The sum needs its evaluated SAR or field.",
    "47 CFR §1.1307(b)(3)(ii)(B)",
)
CLAUSE_C = LimitTable(
    "Threshold ERP in W",
    (
        LimitBand(0.3, 1.34, Law(1920)),
        LimitBand(1.34, 30, Law(3450, -2)),
        LimitBand(30, 300, Law(3.83)),
        LimitBand(300, 1500, Law(0.0128, 1)),
        LimitBand(1500, 100_000, Law(19.2)),
    ),
    per="R²",
)


def pth_mw(frequency_mhz: Floats, distance_cm: Floats) -> Floats:
    """The SAR-based threshold of (i)(B) at one frequency."""
    frequency_ghz = frequency_mhz / 1000
    erp20_mw = np.where(frequency_ghz < 1.5, 2040 * frequency_ghz, 3060)
    exponent = -np.log10(60 / (erp20_mw * np.sqrt(frequency_ghz)))
    threshold: Floats = erp20_mw * (np.minimum(distance_cm, B_LEVEL_FROM_CM) / B_LEVEL_FROM_CM) ** exponent
    return threshold


def threshold_b_mw(low_mhz: Floats, high_mhz: Floats, distance_cm: Floats) -> Floats:
    """The smallest Pth in a range; NaN outside 0.5–40 cm and 0.3–6 GHz. Pth is monotonic on each side of 1.5 GHz."""
    is_in_reach = (distance_cm >= B_NEAREST_CM) & (distance_cm <= B_FARTHEST_CM)
    applies = is_in_reach & (low_mhz >= B_LOWEST_MHZ) & (high_mhz <= B_HIGHEST_MHZ)
    corners = (low_mhz, high_mhz, np.clip(1500, low_mhz, high_mhz))
    return np.where(applies, np.min([pth_mw(corner, distance_cm) for corner in corners], axis=0), np.nan)


def threshold_c_mw(low_mhz: Floats, high_mhz: Floats, distance_cm: Floats) -> Floats:
    """The smallest MPE-based threshold of (i)(C) in a range; NaN nearer than λ/2π."""
    threshold = 1000 * CLAUSE_C.lowest(low_mhz, high_mhz) * (distance_cm / 100) ** 2
    return np.where(distance_cm >= near_field_cm(low_mhz), threshold, np.nan)


def compared_mw(power_mw: Floats, erp_mw: Floats) -> Floats:
    """What clauses (A), (B) and (C) each hold against their threshold."""
    return np.array([power_mw, np.maximum(power_mw, erp_mw), erp_mw])


def assess(sources: Sources, conditions: Conditions) -> Results:
    """The first clause of (i) that holds. Where none does, the figures are those of the nearest miss."""
    power_mw, erp_mw = sources.average_power_mw, sources.erp_mw
    where = sources.freq_low_mhz, sources.freq_high_mhz, sources.distance_cm
    compared = compared_mw(power_mw, erp_mw)
    thresholds = np.array([np.full_like(power_mw, THRESHOLD_A_MW), threshold_b_mw(*where), threshold_c_mw(*where)])
    ratios = compared / thresholds
    holds = within(ratios, 1)
    exempt = holds.any(axis=0)
    shown = (
        np.where(exempt, holds.argmax(axis=0), np.nan_to_num(ratios, nan=np.inf).argmin(axis=0)),
        np.arange(len(power_mw)),
    )

    # (ii)(B): a source's term is its better ratio under (B) or (C), or else its MPE ratio where MPE applies.
    mpe = fcc.RULES.assess(sources, conditions)
    _, ratio_b, ratio_c = ratios
    has_clause = ~(np.isnan(ratio_b) & np.isnan(ratio_c))
    has_mpe = (mpe["verdict"] != EVALUATION_REQUIRED) & (sources.distance_cm >= near_field_cm(sources.freq_low_mhz))
    by_c = np.isnan(ratio_b) | (ratio_c < ratio_b)
    return {
        "average_power_mw": power_mw,
        "erp_mw": erp_mw,
        "threshold_b_mw": thresholds[1],
        "threshold_c_mw": thresholds[2],
        "compared_mw": compared[shown],
        "threshold_mw": thresholds[shown],
        "ratio": ratios[shown],
        "clause": np.array(["A", "B", "C", None])[np.where(exempt, shown[0], 3)],
        "term": np.select([has_clause, has_mpe], [np.fmin(ratio_b, ratio_c), mpe["ratio"]], np.nan),
        "term_basis": np.select([has_clause & by_c, has_clause, has_mpe], ["C", "B", "MPE"], np.array(None)),
        "reason": reasons((), len(power_mw)),
        "verdict": np.where(exempt, EXEMPT, EVALUATION_REQUIRED),
    }


def combine(results: Results, members: Members, conditions: Conditions) -> GroupResult:
    """(ii)(A) for sources of 1 mW, otherwise the sum of (ii)(B)."""
    strongest = worst_rows(results["average_power_mw"], members)
    powers_mw = results["average_power_mw"][strongest]
    if powers_mw.sum() < THRESHOLD_A_MW * (1 - NOISE):
        return GroupResult(strongest, float(powers_mw.sum()) / THRESHOLD_A_MW, EXEMPT, clause="A")
    if within(powers_mw.max(), THRESHOLD_A_MW) and (conditions.antenna_spacing_cm or 0) >= SPACING_CM:
        return GroupResult(strongest, None, EXEMPT, clause="A")
    rows = worst_rows(results["term"], members)
    total = float(results["term"][rows].sum())
    if within(total, 1):
        return GroupResult(rows, total, EXEMPT, clause="B")
    return GroupResult(rows, total, EVALUATION_REQUIRED, reason=NO_TERM.reason if np.isnan(total) else None)


RULES = RuleSet(
    "fcc-exemption",
    "fcc-exemption",
    "FCC Exemption",
    "47 CFR §1.1307(b)(3)",
    CLAUSE_C.span_mhz,
    assess,
    combine,
    {"C": CLAUSE_C},
    edition="47 CFR as amended by FCC 19-126",
    mentions=r"1\.1307|\bPth\b|\bD04\b",
    stops=(NO_TERM,),
    bounds={
        "mobile_cm": MOBILE_CM,
        "sar_top_ghz": fcc.SAR_TOP_MHZ / 1000,
        "b_nearest_cm": B_NEAREST_CM,
        "b_level_from_cm": B_LEVEL_FROM_CM,
        "b_farthest_cm": B_FARTHEST_CM,
        "b_lowest_ghz": B_LOWEST_MHZ / 1000,
        "b_highest_ghz": B_HIGHEST_MHZ / 1000,
    },
    notes=("The device is taken not to be a medical implant, for which only clause (A) is available.",),
)
