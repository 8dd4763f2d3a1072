"""The second half of a row's check under a power density limit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mpe_report.audit.emission import Emission, flag_restatement, note_slip
from mpe_report.audit.findings import POWERS_OF_TEN, Ledger
from mpe_report.audit.markets import Regime, limit_mw_cm2
from mpe_report.audit.max_gains import check_gains
from mpe_report.audit.ranges import Range, fits
from mpe_report.audit.totals import Share, check_ratios
from mpe_report.audit.verdicts import check_verdict, verdicts_for
from mpe_report.exposure import farfield
from mpe_report.exposure.rules import rule_sets
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.settings import REFLECTION_FACTORS
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.spelling.subjects import Subject, range_of, subject_of
from mpe_report.sheets.transmitters.fields import ReadCell

_COARSEST_LIMIT = 0.1
"""A limit may be rounded, but 0.6 printed as 1 is another limit."""


@dataclass
class _Row:
    ledger: Ledger
    emission: Emission
    market: Regime

    def check(self) -> Share:
        """Each printed result against what the row's inputs give."""
        ledger, emission, row = self.ledger, self.emission, self.emission.row
        distance_cm = emission.sender.distance_cm
        eirp_mw = emission.eirp.from_db() if emission.eirp else None
        spread = farfield.power_density_mw_cm2(1.0, 1.0, reflection=emission.reflection)
        at_1_cm = eirp_mw and eirp_mw.times(spread)
        density = self._densities(at_1_cm and at_1_cm.times(distance_cm**-2))
        limits = self._limits()
        strictest = next(iter(limits), None)
        if eirp_mw:
            self._fields(eirp_mw)
        if at_1_cm and limits:
            self._safe_distances([at_1_cm.over(limit).root() for limit in limits])
        ratios = [density.over(limit) for limit in limits] if density else []
        if ratios:
            self._margins(ratios)
        check_gains(ledger, emission, strictest and strictest.times(distance_cm**2 / spread))
        share = Share(row, emission.sender, density, strictest, check_ratios(ledger, row, ratios, self._mistakes))
        if ratios:
            self._verdicts(ratios[0], share)
        return share

    def _fields(self, eirp_mw: Range) -> None:
        """The E-field, and the action level beside it."""
        ledger, emission, row = self.ledger, self.emission, self.emission.row
        field = Range(*(farfield.e_field_v_m(mw, emission.sender.distance_cm, emission.reflection) for mw in eirp_mw))
        for cell in ledger.printed(row, "e_field"):
            if "action level" not in cell.column.heading.words:
                ledger.hold(row, cell, "e_field_v_m", [field], self._rooted_mistakes)
            elif level_v_m := self._action_level_v_m():
                ledger.hold(row, cell, "e_limit_v_m", [Range.exactly(level_v_m)], lower_is_safe=True)

    def _margins(self, ratios: list[Range]) -> None:
        """A margin in dB. Some labs print one below the limit as negative."""
        margins = [ratio.in_db().negated() for ratio in ratios]
        for cell in self.ledger.printed(self.emission.row, "margin"):
            if cell.value.unit:
                options = [*margins, margins[0].negated()]
                self.ledger.hold(self.emission.row, cell, "margin_db", options, in_db=True, lower_is_safe=True)

    def _action_level_v_m(self) -> float | None:
        levels, span = self.market.rules.field_levels.get("occupational"), self.emission.sender.frequency
        if not (levels and span):
            return None
        return float(levels.lowest(np.array([span.value.low_mhz]), np.array([span.value.high_mhz]))[0])

    def _mistakes(self) -> Iterator[tuple[str, float]]:
        distance_cm = self.emission.sender.distance_cm
        yield "distance not squared", distance_cm
        yield from self.emission.mistakes()
        yield "distance not squared", distance_cm / 100
        yield "ground reflection applied but not stated", REFLECTION_FACTORS["ground"]
        if not self.emission.sender.distance:
            return
        yield f"calculated at 20 cm, not at {distance_cm:g} cm", (distance_cm / 20) ** 2

    def _rooted_mistakes(self) -> Iterator[tuple[str, float]]:
        yield from POWERS_OF_TEN[:4]
        yield from ((cause, factor**0.5) for cause, factor in self.emission.mistakes())

    def _scale(self, cell: ReadCell[Figure]) -> float:
        """The printed unit in mW/cm². A figure without one has that of the column it is compared with."""
        units = (
            cell.value.unit,
            *(column.heading.unit for column in self.ledger.fields.table.having("limit", "density")),
        )
        unit = next((unit for unit in units if unit and unit.family == "density"), None)
        if unit:
            return unit.scale
        return 1 / farfield.W_M2_PER_MW_CM2 if self.market.rules.watts else 1

    def _name(self, stem: str, scale: float) -> str:
        return stem + {1: "_mw_cm2", 0.1: "_w_m2"}.get(scale, "")

    def _densities(self, density: Range | None) -> Range | None:
        ledger, row = self.ledger, self.emission.row
        seen = set()
        for cell in ledger.printed(row, "density"):
            scale = self._scale(cell)
            if scale in seen or (cell.column.heading.role == "total" and len(ledger.fields.columns["density"]) > 1):
                continue
            seen.add(scale)
            if density is None:
                density = Range.around(cell.value, scale)
                ledger.taken.add((row.index, cell.column))
            elif ledger.hold(row, cell, self._name("power_density", scale), [density.times(1 / scale)], self._mistakes):
                self._question_conversions(cell.value, density.times(1 / scale))
                density = density.including(cell.value.value * scale)
            elif cell.value.value > 0 and density.value > 0:
                note_slip(ledger, self.emission, cell.column, cell.value.value * scale / density.value)
        return density

    def _question_conversions(self, printed: Figure, density: Range) -> None:
        """A whole "20 dBm" may be a rounding of the mW beside it, but not if the density follows the 20 exactly."""
        for comparison in self.emission.sender.comparisons:
            level = comparison.cell.value
            if comparison.agrees and level.linear and not level.covers(comparison.expected_db, 0.1):
                near = Range(1, 0.985, 1.015).times(density.value)
                if not fits(printed, near) and fits(
                    printed, near.times(10 ** ((comparison.expected_db - level.db) / 10))
                ):
                    flag_restatement(self.ledger, self.emission.row, comparison)

    def _limits(self) -> list[Range]:
        """The limit of each limit column, the strictest first."""
        ledger, row = self.ledger, self.emission.row
        ratio_at = min((column.index for column in ledger.fields.table.having("ratio", "total")), default=None)
        limits = []
        for cell in ledger.printed(row, "limit"):
            is_of_the_ratio = not cell.value.unit and ratio_at is not None and cell.column.index > ratio_at
            if is_of_the_ratio:  # `Ratio | Limit` over `0.2 | 1`.
                ledger.hold(row, cell, "ratio_limit", [Range.exactly(1)], lower_is_safe=True)
            elif limit := self._printed_limit(cell):
                limits.append(limit)
        return sorted(limits or self._unprinted_limits())

    def _printed_limit(self, cell: ReadCell[Figure]) -> Range | None:
        """Held against the row's frequency; failing that, against its band's name; failing that, taken as given."""
        scale, where = self._scale(cell), (self.emission.row.index, cell.column)
        market = self._market_of(cell, scale)
        if right := self._limit_by_frequency(market):
            return self._hold_limit(cell, market, Range.exactly(right), scale)
        if (named := self._limit_by_name(market)) and fits(cell.value, Range.exactly(named / scale)):
            self.ledger.compared.add(where)
            return Range.exactly(named)
        if cell.value.value > 0:
            self.ledger.taken.add(where)
            return Range.around(cell.value, scale)
        return None

    def _market_of(self, limit: ReadCell[Figure], scale: float) -> Regime:
        """The one that the limit's heading names. A limit of 1 in the U-NII bands is the public's, even for workers."""
        market, span = self.market.under(limit.column.title), self.emission.sender.frequency
        may_be_unii = market.rules.unii_is_general and span and 5150 <= span.value.low_mhz <= 7125
        if may_be_unii and limit.value.value * scale == 1:
            return replace(market, conditions=replace(market.conditions, exposure="general"))
        return market

    def _limit_by_frequency(self, market: Regime) -> float | None:
        span = self.emission.sender.frequency
        return limit_mw_cm2(market, span.value.low_mhz, span.value.high_mhz) if span else None

    def _unprinted_limits(self) -> list[Range]:
        """The frequency's, which the lab may have rounded; or that of a heading "Safe distance @ 1 mW/cm²"."""
        if right := self._limit_by_frequency(self.market):
            return [Range(right, right * 0.99, right * 1.01)]
        titles = (column.title for column in self.ledger.fields.table.having("safe_distance"))
        stated = filter(None, (re.search(r"(\d+(?:\.\d+)?) ?mW ?/ ?cm", title) for title in titles))
        return [Range.exactly(float(found[1])) for found in stated if float(found[1])]

    def _limit_by_name(self, market: Regime) -> float | None:
        """The limit of a row with no frequency, if its name or its caption gives the band."""
        texts = (self.emission.sender.words, *reversed(self.ledger.fields.table.context[-3:]))
        subject = next(filter(None, map(subject_of, texts)), Subject())
        bands = subject.bands or tuple(map(range_of, subject.technologies))
        return (
            limit_mw_cm2(market, min(one.low_mhz for one in bands), max(one.high_mhz for one in bands))
            if bands
            else None
        )

    def _hold_limit(self, cell: ReadCell[Figure], market: Regime, right: Range, scale: float) -> Range:
        ledger, row = self.ledger, self.emission.row
        assert self.emission.sender.frequency
        span = self.emission.sender.frequency.value
        cell = ReadCell(
            replace(cell.value, step=min(cell.value.step, _COARSEST_LIMIT * right.value / scale)), cell.column
        )

        def causes() -> Iterator[tuple[str, float]]:
            other_class = "general" if market.conditions.exposure == "occupational" else "occupational"
            others = {
                f"another class's limit ({other_class} exposure)": replace(
                    market, conditions=replace(market.conditions, exposure=other_class)
                )
            }
            yield from self._factors(others, span.low_mhz, span.high_mhz, right.value)
            yield from POWERS_OF_TEN
            others = {
                f"another market's limit ({r.title})": replace(market, name=r.name)
                for r in rule_sets().values()
                if r.kind == "density"
            }
            yield from self._factors(others, span.low_mhz, span.high_mhz, right.value)
            table = market.rules.tables[market.conditions.exposure]
            lowest, top = (limit_mw_cm2(market, *ends) or 0 for ends in (table.span_mhz, (table.span_mhz[1],) * 2))
            if lowest <= cell.value.value * scale <= top:
                yield "another band's limit", cell.value.value * scale / right.value

        if ledger.hold(row, cell, self._name("limit", scale), [right.times(1 / scale)], causes, lower_is_safe=True):
            return right.including(cell.value.value * scale)
        if cell.value.value > 0:
            note_slip(ledger, self.emission, cell.column, right.value / (cell.value.value * scale))
        return right

    @staticmethod
    def _factors(
        markets: dict[str, Regime], low_mhz: float, high_mhz: float, right: float
    ) -> Iterator[tuple[str, float]]:
        return (
            (cause, limit / right)
            for cause, market in markets.items()
            if (limit := limit_mw_cm2(market, low_mhz, high_mhz))
        )

    def _safe_distances(self, distances_cm: list[Range]) -> None:
        if distances_cm[0].low < MOBILE_CM:  # Many labs print 20 cm where the calculation gives less.
            distances_cm.append(Range.exactly(MOBILE_CM))
        for cell in self.ledger.printed(self.emission.row, "safe_distance"):
            unit = cell.value.unit
            options = [distance.times(1 / (unit.scale if unit else 1)) for distance in distances_cm]
            self.ledger.hold(
                self.emission.row, cell, f"safe_distance_{unit.name if unit else 'cm'}", options, self._rooted_mistakes
            )

    def _verdicts(self, ratio: Range, share: Share) -> None:
        sender = self.emission.sender
        share.portable = sender.distance_cm < MOBILE_CM and bool(
            sender.frequency and sender.frequency.value.low_mhz <= self.market.rules.bounds["sar_top_ghz"] * 1000
        )
        if self.ledger.fields.table.having("total") and not self.ledger.fields.table.has_source:
            return
        right = verdicts_for(ratio, portable=share.portable)
        cause = self.market.rules.stops[0].reason if share.portable else None
        for column in self.ledger.fields.columns.get("verdict", ()):
            check_verdict(self.ledger, self.emission.row, column, right, cause)


def check_densities(ledger: Ledger, emissions: list[Emission], market: Regime) -> list[Share]:
    return [_Row(ledger, emission, market).check() for emission in emissions if emission.sender.distance_cm]
