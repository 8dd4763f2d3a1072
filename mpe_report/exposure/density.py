"""Rule sets that compare a far-field power density with a limit table."""

from collections.abc import Mapping

import numpy as np

from mpe_report.exposure import farfield
from mpe_report.exposure.bands import LimitTable
from mpe_report.exposure.ruleset import (
    Conditions,
    GroupResult,
    Members,
    Results,
    RuleSet,
    Sources,
    all_rows,
    within,
    worst_rows,
)
from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS

MOBILE_CM = 20.0
SAR_TOP_MHZ = 6000.0
"""Nearer than MOBILE_CM and up to this frequency SAR applies, and power density cannot show compliance."""


def density_rules(
    name: str, title: str, citation: str, mentions: str, tables: Mapping[str, LimitTable], *, watts: bool
) -> RuleSet:
    """A rule set from its tables by exposure class, in W/m² if `watts` and else in mW/cm²."""

    def assess(sources: Sources, conditions: Conditions) -> Results:
        limit = tables[conditions.exposure].lowest(sources.freq_low_mhz, sources.freq_high_mhz)
        return _assess(sources, limit / farfield.W_M2_PER_MW_CM2 if watts else limit, conditions)

    span_mhz = tables["general"].span_mhz
    return RuleSet(name, "density", title, citation, span_mhz, assess, _combine, tables, watts, mentions=mentions)


def _assess(sources: Sources, limit_mw_cm2: farfield.Floats, conditions: Conditions) -> Results:
    eirp_mw, formula, reflection = sources.eirp_mw, conditions.formula, conditions.reflection
    density = farfield.power_density_mw_cm2(eirp_mw, sources.distance_cm, formula, reflection)
    ratio = density / limit_mw_cm2
    margin_db = -10 * np.log10(ratio)
    portable = (sources.distance_cm < MOBILE_CM) & (sources.freq_low_mhz <= SAR_TOP_MHZ)
    return {
        "power_density_mw_cm2": density,
        "limit_mw_cm2": limit_mw_cm2,
        "ratio": ratio,
        "margin_db": margin_db,
        "e_field_v_m": farfield.e_field_v_m(eirp_mw, sources.distance_cm, reflection),
        "safe_distance_cm": farfield.safe_distance_cm(eirp_mw, limit_mw_cm2, formula, reflection),
        "max_gain_dbi": sources.peak_eirp_dbm - sources.power_dbm + sources.loss_db + margin_db,
        "verdict": np.where(portable, EVALUATION_REQUIRED, np.where(within(ratio, 1), COMPLIES, EXCEEDS)),
    }


def _combine(results: Results, members: Members, conditions: Conditions) -> GroupResult:
    """Σ Sᵢ/limitᵢ ≤ 1 (KDB 447498), and R = √Σ Rᵢ².

    Rᵢ is each radio's largest safe distance. That is its worst row's, unless its rows stand at different distances.
    """
    rows = worst_rows(results["ratio"], members)
    total = float(results["ratio"][rows].sum())
    distances_cm = results["safe_distance_cm"][worst_rows(results["safe_distance_cm"], members)]
    verdict = COMPLIES if within(total, 1) else EXCEEDS
    if (results["verdict"][all_rows(members)] == EVALUATION_REQUIRED).any():
        verdict = EVALUATION_REQUIRED
    return GroupResult(rows, total, verdict, float(np.sqrt((distances_cm**2).sum())))
