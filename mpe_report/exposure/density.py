"""Rule sets that compare a far-field power density with a limit table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mpe_report.exposure import farfield
from mpe_report.exposure.bands import LimitTable
from mpe_report.exposure.farfield import Floats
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
from mpe_report.exposure.scope import MOBILE_CM, Stop, reasons, sar_stop
from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS

OVER_THE_FIELD_LEVEL = Stop(
    "The electric field is above the action level for workers, which must hold as well as the power density.",
    "2013/35/EU",
)


@dataclass(frozen=True)
class Market:
    """What one market's density rules are made of."""

    name: str
    title: str
    citation: str
    mentions: str
    tables: Mapping[str, LimitTable]
    """By exposure class."""
    watts: bool
    """Whether the tables are in W/m², and not in mW/cm²."""
    sar_top_mhz: float
    sar_source: str
    """Nearer than MOBILE_CM and up to this frequency SAR applies, and by what."""
    field_levels: Mapping[str, LimitTable] = field(default_factory=dict)
    """Levels for E in V/m that must hold too, by exposure class."""
    unii_is_general: bool = False
    """Whether U-NII transmitters are held to the general limits in any case."""


def density_rules(market: Market) -> RuleSet:
    tables = market.tables
    return RuleSet(
        market.name,
        "density",
        market.title,
        market.citation,
        tables["general"].span_mhz,
        partial(_assess, market),
        _combine,
        tables,
        market.watts,
        mentions=market.mentions,
        stops=(sar_stop(market.sar_top_mhz, market.sar_source),),
        bounds={"mobile_cm": MOBILE_CM, "sar_top_ghz": market.sar_top_mhz / 1000},
        field_levels=market.field_levels,
        unii_is_general=market.unii_is_general,
    )


def _limit_mw_cm2(market: Market, sources: Sources, exposure: str) -> Floats:
    span = sources.freq_low_mhz, sources.freq_high_mhz
    limit = market.tables[exposure].lowest(*span)
    if market.unii_is_general and exposure != "general":
        limit = np.where(sources.is_unii > 0, market.tables["general"].lowest(*span), limit)
    return limit / farfield.W_M2_PER_MW_CM2 if market.watts else limit


def _assess(market: Market, sources: Sources, conditions: Conditions) -> Results:
    eirp_mw, formula, reflection = sources.eirp_mw, conditions.formula, conditions.reflection
    limit_mw_cm2 = _limit_mw_cm2(market, sources, conditions.exposure)
    density = farfield.power_density_mw_cm2(eirp_mw, sources.distance_cm, formula, reflection)
    field_v_m = farfield.e_field_v_m(eirp_mw, sources.distance_cm, reflection)
    ratio = deciding_ratio = density / limit_mw_cm2
    of_the_field: Results = {}
    if levels := market.field_levels.get(conditions.exposure):
        level_v_m = levels.lowest(sources.freq_low_mhz, sources.freq_high_mhz)
        of_the_field = {"e_limit_v_m": level_v_m, "e_ratio": (field_v_m / level_v_m) ** 2}
        deciding_ratio = np.maximum(ratio, of_the_field["e_ratio"])
    margin_db = -10 * np.log10(deciding_ratio)
    is_portable = (sources.distance_cm < MOBILE_CM) & (sources.freq_low_mhz <= market.sar_top_mhz)
    is_over = ~within(deciding_ratio, 1)
    stops = [
        (sar_stop(market.sar_top_mhz, market.sar_source), is_portable),
        (OVER_THE_FIELD_LEVEL, is_over & within(ratio, 1)),
    ]
    return {
        "power_density_mw_cm2": density,
        "limit_mw_cm2": limit_mw_cm2,
        "ratio": ratio,
        "margin_db": margin_db,
        "e_field_v_m": field_v_m,
        **of_the_field,
        "safe_distance_cm": farfield.safe_distance_cm(eirp_mw, density / deciding_ratio, formula, reflection),
        "max_gain_dbi": sources.peak_eirp_dbm - sources.power_dbm + sources.loss_db + margin_db,
        "reason": reasons(stops, len(ratio)),
        "verdict": np.select([is_portable, is_over], [EVALUATION_REQUIRED, EXCEEDS], COMPLIES),
    }


def _combine(results: Results, members: Members, conditions: Conditions) -> GroupResult:
    """Σ Sᵢ/limitᵢ ≤ 1 (KDB 447498), and R = √Σ Rᵢ². Where E has a level too, Σ (Eᵢ/levelᵢ)² ≤ 1.

    Rᵢ is each radio's largest safe distance. That is its worst row's, unless its rows stand at different distances.
    """
    rows = worst_rows(results["ratio"], members)
    total = float(results["ratio"][rows].sum())
    distances_cm = results["safe_distance_cm"][worst_rows(results["safe_distance_cm"], members)]
    safe_cm = float(np.sqrt((distances_cm**2).sum()))
    if (results["verdict"][all_rows(members)] == EVALUATION_REQUIRED).any():
        return GroupResult(rows, total, EVALUATION_REQUIRED, safe_cm)
    if "e_ratio" in results:
        field_total = float(results["e_ratio"][worst_rows(results["e_ratio"], members)].sum())
        if field_total > total and not within(field_total, 1):
            return GroupResult(rows, total, EXCEEDS, safe_cm, reason=OVER_THE_FIELD_LEVEL.reason, deciding=field_total)
    return GroupResult(rows, total, COMPLIES if within(total, 1) else EXCEEDS, safe_cm)
