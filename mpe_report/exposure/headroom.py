"""How far a device may go: the gain that a module grant can permit, and what would make a failing row pass."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mpe_report.exposure.farfield import Floats
from mpe_report.exposure.ruleset import Conditions, Members, Results, RuleSet, Sources
from mpe_report.records import PASSING

_DEEPEST_CUT_DB = 160
_FARTHEST_CM = 1e7


def others_ratio(ratio: Floats, groups: Sequence[Members]) -> Floats:
    """For each row, the most that the other radios of any of its groups use of the limit. NaN outside all groups."""
    others = np.full(ratio.shape, np.nan)
    for members in groups:
        shares = [ratio[list(rows)].max() for rows in members]
        total = sum(shares)
        for rows, share in zip(members, shares, strict=True):
            others[list(rows)] = np.fmax(others[list(rows)], total - share)
    return others


def gain_limits(sources: Sources, results: Results, groups: Sequence[Members], cap_eirp_dbm: Floats) -> Results:
    """The highest gain beside the co-located radios, at the service's cap, and overall.

    The duty cycle helps against the exposure limit only: a cap is on the power during a burst.
    """
    others = others_ratio(np.fmax(results["ratio"], results.get("e_ratio", np.nan)), groups)
    no_room = others >= 1
    colocated = results["max_gain_dbi"] + 10 * np.log10(np.where(no_room, np.nan, 1 - others))
    capped = cap_eirp_dbm - sources.power_dbm + sources.loss_db
    permitted = np.fmin(np.fmin(results["max_gain_dbi"], colocated), capped)
    return {
        "others_ratio": others,
        "max_gain_colocated_dbi": colocated,
        "cap_eirp_dbm": cap_eirp_dbm,
        "max_gain_cap_dbi": capped,
        "permitted_gain_dbi": np.where(no_room, np.nan, permitted),
    }


def remedies(rules: RuleSet, sources: Sources, conditions: Conditions, verdict: NDArray[np.str_]) -> Results:
    """For each failing row, the highest power, the highest gain and the least distance that would each make it pass.

    They are found by asking the rule set itself, on a grid of 0.01 dB and 0.1 cm, so each one is known to pass.
    """
    names = ("pass_power_dbm", "pass_gain_dbi", "pass_eirp_dbm", "pass_distance_cm")
    found: Results = {name: np.full(verdict.shape, np.nan) for name in names}
    failing = np.flatnonzero(~np.isin(verdict, PASSING))
    if not len(failing):
        return found
    rows = sources.take(failing)
    conducted = np.isnan(rows.radiated_dbm)

    def passes(**changed: Floats) -> NDArray[np.bool_]:
        return np.isin(rules.assess(replace(rows, **changed), conditions)["verdict"], PASSING)

    def highest(now: Floats, test: Callable[[Floats], NDArray[np.bool_]]) -> Floats:
        top = np.ceil(now * 100)
        return _bisect(top - _DEEPEST_CUT_DB * 100, top, lambda steps: test(steps / 100)) / 100

    power_dbm = highest(rows.power_dbm, lambda power: passes(power_dbm=power))
    gain_dbi = highest(rows.gain_dbi, lambda gain: passes(gain_dbi=gain))
    found["pass_power_dbm"][failing] = np.where(conducted, power_dbm, np.nan)
    found["pass_gain_dbi"][failing] = np.where(conducted, gain_dbi, np.nan)
    if not conducted.all():
        found["pass_eirp_dbm"][failing] = highest(
            rows.radiated_dbm,
            lambda eirp: passes(radiated_dbm=eirp, power_dbm=rows.power_dbm + eirp - rows.radiated_dbm),
        )
    found["pass_distance_cm"][failing] = _least_distance_cm(rows.distance_cm, lambda cm: passes(distance_cm=cm))
    return found


def _least_distance_cm(now_cm: Floats, test: Callable[[Floats], NDArray[np.bool_]]) -> Floats:
    """Step outwards, because an exemption can hold at one distance and lapse beyond it."""
    failing = np.floor(now_cm * 10)
    passing = np.full(now_cm.shape, np.nan)
    while np.isnan(passing).any() and failing[np.isnan(passing)].min() < _FARTHEST_CM * 10:
        trial = np.ceil(failing * 1.5) + 1
        passing = np.where(np.isnan(passing) & test(trial / 10), trial, passing)
        failing = np.where(np.isnan(passing), trial, failing)
    least: Floats = _bisect(np.nan_to_num(passing, nan=1), failing, lambda steps: test(steps / 10)) / 10
    return np.where(np.isnan(passing), np.nan, least)


def _bisect(good: Floats, bad: Floats, test: Callable[[Floats], NDArray[np.bool_]]) -> Floats:
    """The whole number nearest to `bad` that passes the test; NaN where even `good` does not."""
    possible = test(good)
    while (np.abs(good - bad) > 1).any():
        middle = np.where(np.abs(good - bad) > 1, np.floor((good + bad) / 2), good)
        ok = test(middle)
        good, bad = np.where(ok, middle, good), np.where(ok, bad, middle)
    return np.where(possible, good, np.nan)
