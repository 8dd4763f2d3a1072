"""The second half of a row's check under an exemption, by the rule set itself."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mpe_report.audit.emission import Emission
from mpe_report.audit.findings import POWERS_OF_TEN, Ledger
from mpe_report.audit.markets import Regime
from mpe_report.audit.ranges import Range
from mpe_report.audit.totals import Share, check_ratios
from mpe_report.audit.verdicts import check_verdict
from mpe_report.exposure.decibels import to_db
from mpe_report.exposure.ruleset import Results, Sources
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.sheets.spelling.subjects import technologies_in

_THRESHOLDS: dict[str, tuple[str, ...]] = {"b": ("threshold_b_mw",), "c": ("threshold_c_mw",)}
_ANY_THRESHOLD = ("threshold_mw", "threshold_b_mw", "threshold_c_mw")


def check_exemptions(ledger: Ledger, emissions: list[Emission], market: Regime) -> list[Share]:
    known = [
        emission
        for emission in emissions
        if (span := emission.sender.frequency) and market.covers(span.value.low_mhz, span.value.high_mhz)
        if emission.sender.distance_cm or market.rules.least_distance_cm
        if emission.power and (emission.eirp or not market.rules.needs_gain or market.name == "fcc-exemption")
    ]
    if not known:
        return [Share(one.row, one.sender, None, None, check_ratios(ledger, one.row, [])) for one in emissions]
    conditions = replace(market.conditions, reflection=known[0].reflection)
    ends = [
        market.rules.assess(_sources(known, end, market.rules.least_distance_cm or MOBILE_CM), conditions)
        for end in range(3)
    ]
    return [
        _check_row(ledger, emission, [{name: values[at] for name, values in end.items()} for end in ends])
        for at, emission in enumerate(known)
    ]


def _sources(emissions: Sequence[Emission], end: int, default_cm: float) -> Sources:
    """The rows with their powers as typed (0), at the least (1) or at the most (2). Without a gain, 0 dBi is taken."""
    rows = [
        (
            span.value.low_mhz,
            span.value.high_mhz,
            one.power[end],
            math.nan,
            (one.eirp or one.power)[end],
            0,
            100,
            one.sender.distance_cm if one.sender.distance else default_cm,
            float(_is_unii(one)),
        )
        for one in emissions
        if (span := one.sender.frequency) and one.power
    ]
    return Sources(*np.array(rows, dtype=float).T)


def _is_unii(emission: Emission) -> bool:
    span = emission.sender.frequency
    return bool(span and 5150 <= span.value.low_mhz <= 7125 and "wlan" in technologies_in(emission.sender.words))


def _check_row(ledger: Ledger, emission: Emission, ends: Sequence[Results]) -> Share:
    row = emission.row

    def ranges(*names: str) -> list[Range]:
        found = ([float(end[name]) for end in ends] for name in names if name in ends[0])
        return [Range(values[0], min(values), max(values)) for values in found if not math.isnan(sum(values))]

    def hold_powers(field: str, name: str, options_of: dict[str, tuple[str, ...]], otherwise: tuple[str, ...]) -> None:
        for cell in ledger.printed(row, field):
            options, unit = ranges(*options_of.get(cell.column.heading.role, otherwise)), cell.value.unit
            if options and unit and unit.offset is None:
                ledger.hold(
                    row,
                    cell,
                    name,
                    [option.times(1 / unit.scale) for option in options],
                    lambda: POWERS_OF_TEN,
                    lower_is_safe=field == "threshold",
                )
            elif options and unit and unit.offset is not None:
                in_db = [Range(*map(to_db, option)).plus(-unit.offset) for option in options]
                ledger.hold(row, cell, name, in_db, in_db=True, lower_is_safe=field == "threshold")
            elif unit:
                ledger.flag(
                    row,
                    cell.column,
                    name,
                    cell.value.value,
                    "none",
                    True,
                    "the clause does not apply at this frequency and distance",
                )

    hold_powers("threshold", "threshold_mw", _THRESHOLDS if "term" in ends[0] else {}, _ANY_THRESHOLD)
    hold_powers("compared", "compared_mw", {}, ("compared_mw",))
    for cell in ledger.printed(row, "value"):
        names = ("value_unrounded",) if cell.column.heading.role == "unrounded" else ("value", "value_unrounded")
        if options := ranges(*names):
            ledger.hold(row, cell, names[0], options, emission.mistakes)
    for cell in ledger.printed(row, "limit") if ranges("value_limit") else ():
        ledger.hold(
            row,
            cell._replace(value=replace(cell.value, step=0.01)),
            "value_limit",
            ranges("value_limit"),
            lower_is_safe=True,
        )
    for column in ledger.fields.columns.get("clause", ()):
        letter = re.search(r"(?i)\b([abc])\W*$", row.text(column))
        holding = {str(end.get(name)).upper() for end in ends for name in ("clause", "term_basis")}
        if letter and "clause" in ends[0]:
            ledger.compared.add((row.index, column))
            if letter[1].upper() not in holding:
                ledger.flag(
                    row,
                    column,
                    "clause",
                    str(row.text(column)),
                    str(ends[0]["clause"] or "none"),
                    ends[0]["clause"] is None,
                    None,
                )
    for column in ledger.fields.columns.get("verdict", ()):
        check_verdict(ledger, row, column, [str(end["verdict"]) for end in ends])
    compared = ranges("compared_mw")
    others = [compared[0].over(threshold) for threshold in ranges(*_ANY_THRESHOLD)] if compared else []
    return Share(
        row,
        emission.sender,
        None,
        None,
        check_ratios(ledger, row, [*ranges("term", "ratio", "mpe_ratio"), *others], emission.mistakes),
    )
