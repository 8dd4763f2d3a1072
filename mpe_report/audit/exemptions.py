"""The second half of a row's check under an exemption, by the rule set itself."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.spelling.subjects import technologies_in
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.fields import ReadCell

_THRESHOLDS: dict[str, tuple[str, ...]] = {"b": ("threshold_b_mw",), "c": ("threshold_c_mw",)}
_ANY_THRESHOLD = ("threshold_mw", "threshold_b_mw", "threshold_c_mw")


def _can_be_judged(emission: Emission, market: Regime) -> bool:
    """Whether the row has what the rule needs. The FCC's clauses (A) and (B) can do without a gain."""
    span, rules = emission.sender.frequency, market.rules
    is_in_range = span and market.covers(span.value.low_mhz, span.value.high_mhz)
    has_a_distance = emission.sender.distance_cm or rules.least_distance_cm
    lacks_a_gain = not emission.eirp and rules.needs_gain and market.name != "fcc-exemption"
    return bool(is_in_range and has_a_distance and emission.power) and not lacks_a_gain


def check_exemptions(ledger: Ledger, emissions: list[Emission], market: Regime) -> list[Share]:
    known = [emission for emission in emissions if _can_be_judged(emission, market)]
    if not known:
        return [Share(one.row, one.sender, None, None, check_ratios(ledger, one.row, [])) for one in emissions]
    conditions = replace(market.conditions, reflection=known[0].reflection)
    ends = [
        market.rules.assess(_sources(known, end, market.rules.least_distance_cm or MOBILE_CM), conditions)
        for end in range(3)
    ]
    return [
        _ExemptRow(ledger, emission, [{name: values[at] for name, values in end.items()} for end in ends]).check()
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


@dataclass
class _ExemptRow:
    ledger: Ledger
    emission: Emission
    ends: Sequence[Results]
    """Its results with the powers as typed, at the least, and at the most."""

    def check(self) -> Share:
        ledger, row = self.ledger, self.emission.row
        by_clause = _THRESHOLDS if "term" in self.ends[0] else {}
        for cell in ledger.printed(row, "threshold"):
            options = self._ranges(*by_clause.get(cell.column.heading.role, _ANY_THRESHOLD))
            self._hold_power(cell, "threshold_mw", options, lower_is_safe=True)
        for cell in ledger.printed(row, "compared"):
            self._hold_power(cell, "compared_mw", self._ranges("compared_mw"), lower_is_safe=False)
        self._hold_values()
        for column in ledger.fields.columns.get("clause", ()):
            self._hold_clause(column)
        for column in ledger.fields.columns.get("verdict", ()):
            check_verdict(ledger, row, column, [str(end["verdict"]) for end in self.ends])
        ratios = self._ranges("term", "ratio", "mpe_ratio")
        ratios += [power.over(one) for power in self._ranges("compared_mw") for one in self._ranges(*_ANY_THRESHOLD)]
        return Share(row, self.emission.sender, None, None, check_ratios(ledger, row, ratios, self.emission.mistakes))

    def _ranges(self, *names: str) -> list[Range]:
        """Those of these results that apply."""
        found = ([float(end[name]) for end in self.ends] for name in names if name in self.ends[0])
        return [Range(values[0], min(values), max(values)) for values in found if not math.isnan(sum(values))]

    def _hold_power(self, cell: ReadCell[Figure], name: str, options_mw: list[Range], *, lower_is_safe: bool) -> None:
        row, unit = self.emission.row, cell.value.unit
        if unit is None:
            return
        if not options_mw:
            cause = "the clause does not apply at this frequency and distance"
            self.ledger.flag(row, cell.column, name, cell.value.value, "none", True, cause)
        elif unit.offset is None:
            options = [option.times(1 / unit.scale) for option in options_mw]
            self.ledger.hold(row, cell, name, options, lambda: POWERS_OF_TEN, lower_is_safe=lower_is_safe)
        else:
            options = [Range(*map(to_db, option)).plus(-unit.offset) for option in options_mw]
            self.ledger.hold(row, cell, name, options, in_db=True, lower_is_safe=lower_is_safe)

    def _hold_values(self) -> None:
        """The SAR exclusion's value, and its limit of 3.0 or 7.5."""
        ledger, row = self.ledger, self.emission.row
        for cell in ledger.printed(row, "value"):
            names = ("value_unrounded",) if cell.column.heading.role == "unrounded" else ("value", "value_unrounded")
            if options := self._ranges(*names):
                ledger.hold(row, cell, names[0], options, self.emission.mistakes)
        if limits := self._ranges("value_limit"):
            for cell in ledger.printed(row, "limit"):
                exact = cell._replace(value=replace(cell.value, step=0.01))
                ledger.hold(row, exact, "value_limit", limits, lower_is_safe=True)

    def _hold_clause(self, column: Column) -> None:
        row = self.emission.row
        letter = re.search(r"(?i)\b([abc])\W*$", row.text(column))
        if letter is None or "clause" not in self.ends[0]:
            return
        self.ledger.compared.add((row.index, column))
        holding = {str(end.get(name)).upper() for end in self.ends for name in ("clause", "term_basis")}
        if letter[1].upper() not in holding:
            right = self.ends[0]["clause"]
            self.ledger.flag(row, column, "clause", str(row.text(column)), str(right or "none"), right is None, None)
