"""Canada's exemption from routine evaluation: RSS-102 Issue 6, 6.6, on time-averaged EIRP in W."""

import numpy as np

from mpe_report.exposure.bands import Law, LimitBand, LimitTable
from mpe_report.exposure.ruleset import Conditions, GroupResult, Members, Results, RuleSet, Sources, within, worst_rows
from mpe_report.exposure.scope import MOBILE_CM, Stop, is_stopped, reasons
from mpe_report.records import EVALUATION_REQUIRED, EXEMPT

NERVE_TOP_MHZ = 10
TOO_NEAR = Stop(f"This exemption applies only from {MOBILE_CM:g} cm. Nearer than that, SAR applies.", "RSS-102")
NERVE_STIMULATION = Stop(
    f"Below {NERVE_TOP_MHZ} MHz, nerve stimulation needs its own assessment, which this exemption does not cover.",
    "RSS-102",
)
THRESHOLDS = LimitTable(
    "Exemption Limits for Routine Evaluation",
    (
        LimitBand(0.003, 20, Law(1)),
        LimitBand(20, 48, Law(4.49, -0.5)),
        LimitBand(48, 300, Law(0.6)),
        LimitBand(300, 6000, Law(0.0131, 0.6834)),
        LimitBand(6000, 300_000, Law(5)),
    ),
    upper_row_owns_edge=True,
)


def assess(sources: Sources, conditions: Conditions) -> Results:
    threshold_mw = 1000 * THRESHOLDS.lowest(sources.freq_low_mhz, sources.freq_high_mhz)
    stops = [(NERVE_STIMULATION, sources.freq_low_mhz < NERVE_TOP_MHZ), (TOO_NEAR, sources.distance_cm < MOBILE_CM)]
    reason = reasons(stops, len(threshold_mw))
    threshold_mw = np.where(is_stopped(reason), np.nan, threshold_mw)
    ratio = sources.eirp_mw / threshold_mw
    return {
        "compared_mw": sources.eirp_mw,
        "threshold_mw": threshold_mw,
        "ratio": ratio,
        "reason": reason,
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
    "RSS-102 Issue 6, section 6.6",
    THRESHOLDS.span_mhz,
    assess,
    combine,
    {"thresholds": THRESHOLDS},
    watts=True,
    mentions=r"RSS[- ]?102|\bISED\b|\bIC\b|Canada",
    stops=(NERVE_STIMULATION, TOO_NEAR),
    bounds={"mobile_cm": MOBILE_CM},
)
