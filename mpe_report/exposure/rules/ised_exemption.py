"""Canada's exemption from routine evaluation: RSS-102 Issue 5, 2.5.2 (Issue 6, 6.6), on time-averaged EIRP in W."""

import numpy as np

from mpe_report.exposure.bands import Band, Law, LimitTable
from mpe_report.exposure.ruleset import Conditions, GroupResult, Members, Results, RuleSet, Sources, within, worst_rows
from mpe_report.records import EVALUATION_REQUIRED, EXEMPT

NEAREST_CM = 20
THRESHOLDS = LimitTable(
    "Exemption Limits for Routine Evaluation",
    (
        Band(0.003, 20, Law(1)),
        Band(20, 48, Law(4.49, -0.5)),
        Band(48, 300, Law(0.6)),
        Band(300, 6000, Law(0.0131, 0.6834)),
        Band(6000, 300_000, Law(5)),
    ),
    upper_row_owns_edge=True,
)


def assess(sources: Sources, conditions: Conditions) -> Results:
    threshold_mw = 1000 * THRESHOLDS.lowest(sources.freq_low_mhz, sources.freq_high_mhz)
    threshold_mw = np.where(sources.distance_cm >= NEAREST_CM, threshold_mw, np.nan)
    ratio = sources.eirp_mw / threshold_mw
    return {
        "compared_mw": sources.eirp_mw,
        "threshold_mw": threshold_mw,
        "ratio": ratio,
        "verdict": np.where(within(ratio, 1), EXEMPT, EVALUATION_REQUIRED),
    }


def combine(results: Results, members: Members, conditions: Conditions) -> GroupResult:
    """Radios that transmit together are exempt if their shares of the thresholds add up to at most 1."""
    rows = worst_rows(results["ratio"], members)
    total = float(results["ratio"][rows].sum())
    return GroupResult(rows, total, EXEMPT if within(total, 1) else EVALUATION_REQUIRED)


RULES = RuleSet(
    "ised-exemption",
    "ised-exemption",
    "ISED Canada Exemption",
    "RSS-102 Issue 5, section 2.5.2 (Issue 6, section 6.6)",
    THRESHOLDS.span_mhz,
    assess,
    combine,
    {"thresholds": THRESHOLDS},
    watts=True,
    mentions=r"RSS[- ]?102|\bISED\b|\bIC\b|Canada",
)
