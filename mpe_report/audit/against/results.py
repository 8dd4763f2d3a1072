"""A printed row's results against the sheet's."""

import math
import re
from dataclasses import replace
from typing import Any

from mpe_report.audit.against.differences import Quote, in_the_manner_of
from mpe_report.audit.against.pairs import Pair
from mpe_report.audit.against.units import ROUNDED_INPUTS, in_base, in_unit
from mpe_report.audit.against.wording import reword_verdict
from mpe_report.audit.markets import limit_mw_cm2
from mpe_report.audit.prose import Stated
from mpe_report.audit.ranges import Range, fits
from mpe_report.errors import quoted
from mpe_report.exposure.decibels import from_db, to_db
from mpe_report.exposure.rules.fcc_exemption import compared_mw
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.records import PASSING
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.spelling.units import BY_NAME, Unit
from mpe_report.sheets.tables.table import Column, is_figure

_NOT_BY_ROW = ("verdict", "total", "reflection", "cap", "clause")
_USUAL_UNITS = {"safe_distance": BY_NAME["cm"], "max_gain": BY_NAME["dBi"]}
_GAINS = {"plain": "max_gain_dbi", "permitted": "permitted_gain_dbi"}
_A_SLIPPED_POINT = 12


class ResultComparison(Pair):
    has_moved = False
    """Whether the row's mode or inputs changed. If not, a result that the lab rounded its own way stays."""

    def compare(self, *, may_pass: bool) -> None:
        """Without `may_pass`, as under an open question, no verdict is turned into a pass."""
        before = len(self.found.rewrites)
        for column in self.columns(*RESULTS):
            if column.heading.field not in _NOT_BY_ROW and column.heading.role != "total":
                self._result(column)
        is_of_a_group = bool(self.table.having("total"))
        if not is_of_a_group and (may_pass or self.new["verdict"] not in PASSING):
            for column in self.columns("verdict"):
                reword_verdict(self.found, self.table, self.row, column, self.new["verdict"])
        if len(self.found.rewrites) > before:
            self._doubt_the_unknown()
            self._doubt_the_unprinted()
        self._doubt_the_clause()

    def _result(self, column: Column) -> None:
        name, cell, figures = column.heading.field or "", self.ledger.figure(self.row, column), self.figures(column)
        if cell is None or not figures:
            return
        (at, stated), unit = figures[0], self._unit(name, cell.value)
        options = [one for one in self._options(column, replace(cell.value, unit=unit)) if one is not None]
        if not options:
            if self.has_moved:
                self.doubt(column, f"{quoted(column.title)} could not be recomputed for {self.mode}.")
            return
        if self._is_misread(column, cell.value):
            self.doubt(column, f"{stated.digits} is far from what this row's own figures give, so it was not changed.")
            return
        unit = None if name in ("e_field", "margin") else unit
        is_right = any(self._is_honest(column, cell.value, in_unit(one, unit), unit) for one in options)
        self.rewrite(column, at, stated, stated.digits if is_right else self._spelled(stated, name, options[0], unit))
        old = in_base(stated.value, unit)
        step = abs(in_base(stated.value + stated.step, unit) - old)
        self.found.compared += 1
        self.found.quotes.append(Quote(name, old, old if is_right else options[0], step, self.line, unit))

    def _unit(self, name: str, printed: Figure) -> Unit | None:
        """A density or a limit with no unit has that of the column which it is compared with."""
        rules = self.line.checked.market.rules
        if printed.unit or name not in ("density", "limit") or rules.kind != "density":
            return printed.unit or _USUAL_UNITS.get(name)
        if name == "limit" and printed.value == 1 and self.table.having("ratio", "total"):
            return None  # It may be the ratio's.
        units = (column.heading.unit for column in self.table.having("limit", "density"))
        return next(filter(None, units), BY_NAME["W/m²" if rules.watts else "mW/cm²"])

    def _options(self, column: Column, printed: Figure) -> list[float | None]:
        """What a result may be, in its base unit. The first is what it becomes if it is none of them."""
        by_field = {
            "density": lambda: [self.new.get("power_density_mw_cm2")],
            "limit": lambda: [self._limit(column, printed)],
            "ratio": lambda: self._ratios(column),
            "margin": lambda: [self._margin_db(printed)],
            "e_field": lambda: [
                self.new.get("e_limit_v_m" if "action level" in column.heading.words else "e_field_v_m")
            ],
            "safe_distance": lambda: [self._safe_distance_cm(printed)],
            "max_gain": lambda: [self.new.get(_GAINS.get(column.heading.role, f"max_gain_{column.heading.role}_dbi"))],
            "threshold": lambda: [self._threshold_dbm(column, printed)],
            "compared": lambda: [self._dbm("compared_mw")],
            "value": lambda: self._values(column, printed),
        }
        options: list[float | None] = by_field.get(column.heading.field or "", list)()  # type: ignore[no-untyped-call]
        return options

    def _dbm(self, key: str) -> float | None:
        return to_db(self.new[key]) if self.new.get(key) else None

    def _limit_mw_cm2(self, column: Column | None = None) -> float | None:
        """A column headed "IC Limit" has that market's."""
        own = self.line.checked.market
        market = own.under(column.title) if column else own
        return (
            self.new.get("limit_mw_cm2")
            if market == own
            else limit_mw_cm2(market, self.mode.low_mhz, self.mode.high_mhz)
        )

    def _limit(self, column: Column, printed: Figure) -> float | None:
        if "value_limit" in self.new:
            return self.new.get("value_limit")
        follows_a_ratio = any(one.index < column.index for one in self.table.having("ratio", "total"))
        return 1.0 if printed.unit is None and follows_a_ratio else self._limit_mw_cm2(column)

    def _ratios(self, column: Column) -> list[float | None]:
        if "mpe" in column.heading.words and "mpe_ratio" in self.new:
            return [self.new["mpe_ratio"]]
        limit, density = self._limit_mw_cm2(column), self.new.get("power_density_mw_cm2")
        if density and limit:
            return [density / limit]
        return [self._ratio_to_its_threshold(), self.new.get("term"), self.new["ratio"]]

    def _ratio_to_its_threshold(self) -> float | None:
        """A row that prints one clause's threshold has that clause's ratio, though another clause may give less."""
        cells = [(column, self.ledger.figure(self.row, column)) for column in self.columns("threshold")]
        thresholds = [self._threshold_dbm(column, cell.value) for column, cell in cells if cell]
        if len(thresholds) != 1 or thresholds[0] is None or "term" not in self.new:
            return None
        erp_mw: Any = self.new["erp_mw"] or 0
        _, under_b_mw, under_c_mw = compared_mw(self.new["average_power_mw"], erp_mw)
        for threshold, held_mw in (("threshold_c_mw", under_c_mw), ("threshold_b_mw", under_b_mw)):
            if held_mw and thresholds[0] == self._dbm(threshold):
                return float(held_mw / self.new[threshold])
        return None

    def _doubt_the_clause(self) -> None:
        is_exempt_otherwise = self.new["verdict"] in PASSING and (self._ratio_to_its_threshold() or 0) > 1
        if is_exempt_otherwise:
            text = f"{self.mode} is now over this threshold. It is exempt under clause ({self.new['clause']}) only."
            self.doubt(self.columns("threshold")[0], text)

    def _margin_db(self, printed: Figure) -> float | None:
        """Some labs print a margin below the limit as negative."""
        margin_db: float | None = self.new.get("margin_db")
        if margin_db is None or printed.unit is None:
            return None
        old_ratio = next((one.ratio for one in self.line.checked.shares if one.row is self.row), None)
        is_negated = old_ratio is not None and (printed.value < 0) == (old_ratio.value < 1)
        return -margin_db if is_negated else margin_db

    def _safe_distance_cm(self, printed: Figure) -> float | None:
        """Many labs print 20 cm where the calculation gives less."""
        safe_cm: float | None = self.new.get("safe_distance_cm")
        is_the_floor = in_base(printed.value, printed.unit) == MOBILE_CM
        return max(safe_cm, MOBILE_CM) if safe_cm and is_the_floor else safe_cm

    def _threshold_dbm(self, column: Column, printed: Figure) -> float | None:
        """That of the clause which the heading names, or else of the one nearest to what is printed."""
        if column.heading.role in ("b", "c") and "term" in self.new:
            return self._dbm(f"threshold_{column.heading.role}_mw")
        thresholds = map(self._dbm, ("threshold_mw", "threshold_b_mw", "threshold_c_mw"))
        known = [one for one in thresholds if one is not None]
        return min(known, key=lambda one: abs(one - in_base(printed.value, printed.unit)), default=None)

    def _values(self, column: Column, printed: Figure) -> list[float | None]:
        """The SAR exclusion's value. Whether the lab rounds the power first, as the rule says, shows in its old one."""
        is_by_the_rule = printed.step >= 0.1 and column.heading.role != "unrounded"
        keys = ["value", "value_unrounded"] if is_by_the_rule else ["value_unrounded", "value"]
        old = self.old
        if old.power and old.frequency and old.distance:
            power_mw = from_db(old.power.top_db + self.old_duty_db)
            per_mw = math.sqrt(old.frequency.value.high_mhz / 1000) / max(old.distance_cm * 10, 5)
            olds = {"value": round(round(power_mw) * per_mw, 1), "value_unrounded": power_mw * per_mw}
            keys.sort(key=lambda key: max(abs(olds[key] - printed.value), printed.step / 2))
        return [self.new.get(key) for key in (keys[:1] if self.has_moved else keys)]

    def _is_misread(self, column: Column, printed: Figure) -> bool:
        """A figure that is out by more than a slipped decimal point may be another quantity than its heading says."""
        finding = self.ledger.findings.get(self.table.address(self.row, column))
        is_in_db = printed.unit is not None and printed.unit.offset is not None
        if finding is None or finding.cause or is_in_db or isinstance(finding.expected, str):
            return False
        return not finding.expected / _A_SLIPPED_POINT < printed.value < finding.expected * _A_SLIPPED_POINT

    def _is_honest(self, column: Column, printed: Figure, value: float, unit: Unit | None) -> bool:
        name = column.heading.field or ""
        bound = self._bound(name, unit)
        hides_an_excess = bound is not None and printed.value <= bound < value * (1 - 1e-9)
        if hides_an_excess:
            return False
        if self.has_moved and name not in ("limit", "threshold"):
            return abs(printed.value - value) <= printed.step / 2 * (1 + 1e-9)
        key = (self.row.index, column)
        was_right = self.table.has_source and key in self.ledger.compared and key not in self.ledger.flagged
        slack = ROUNDED_INPUTS * abs(value) if was_right else 0
        if name == "limit":
            printed = replace(printed, step=min(printed.step, 0.1 * value))
        return fits(printed, Range(value, value - slack, value + slack), in_db=name in ("margin", "max_gain"))

    def _bound(self, name: str, unit: Unit | None) -> float | None:
        bound = {"density": self._limit_mw_cm2(), "ratio": 1.0, "value": self.new.get("value_limit")}.get(name)
        return None if bound is None else in_unit(bound, unit)

    def _spelled(self, stated: Stated, name: str, base: float, unit: Unit | None) -> str:
        """A safe distance is not rounded down by much, a gain never up, and a limit keeps what matters of it."""
        value = in_unit(base, unit)
        nearest = round(value / stated.step) * stated.step
        if name == "safe_distance" and nearest < value * 0.995:
            value = nearest + stated.step
        elif name == "max_gain":
            value = math.floor(value / stated.step + 1e-9) * stated.step
        elif name == "limit" and abs(nearest - value) > 0.01 * value:
            stated = stated._replace(digits=f"{stated.value:.3f}")
        return in_the_manner_of(stated, value, bound=self._bound(name, unit))

    def _doubt_the_unknown(self) -> None:
        for column in self.table.having(None, "field_strength"):
            if is_figure(text := self.row.text(column)) and re.search(r"\d[.,]\d", text):
                self.doubt(column, f"This row changed, and {quoted(column.title)} was not understood. Check it.")

    def _doubt_the_unprinted(self) -> None:
        """A changed result must still follow from what its row prints."""
        is_averaged = any(column.heading.role == "averaged" for column in self.table.having("power", "eirp", "erp"))
        is_elsewhere = self.new["distance_cm"] != MOBILE_CM and self.table.having("density")
        unprinted = {
            "duty cycle": self.new_duty_db and not (self.old.duty or is_averaged),
            "cable loss": self.new["loss_db"] and self.old.power and not self.old.loss,
            "distance": is_elsewhere and not self.old.distance,
        }
        for name, is_missing in unprinted.items():
            if is_missing and self.table.has_source:
                self.doubt(
                    self.table.columns[0], f"The sheet gives {self.mode} a {name} that this table does not print."
                )
