"""One printed row against the sheet's row, cell by cell."""

import math
import re

from mpe_report.audit.against.differences import Differences, Quote, in_the_manner_of
from mpe_report.audit.against.labels import relabel
from mpe_report.audit.against.matching import Line, Mode
from mpe_report.audit.against.wording import reword_verdict
from mpe_report.audit.markets import limit_mw_cm2
from mpe_report.audit.prose import Stated
from mpe_report.audit.ranges import Range, fits
from mpe_report.errors import quoted
from mpe_report.exposure.decibels import DIPOLE_DB, to_db
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.records import PASSING
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.sheets.spelling.levels import Level, parse_level
from mpe_report.sheets.spelling.numerals import CellError, Figure
from mpe_report.sheets.spelling.units import BY_NAME, Unit
from mpe_report.sheets.tables.table import Column, is_figure

_SAME_DB = 0.0051
_ALIKE_DB = 0.11
_ROUNDED_INPUTS = 0.012
"""How far a result may be from the sheet's, where the lab calculated it from inputs that it had rounded."""
_BASE_UNITS = {"density": "mW/cm²", "limit": "mW/cm²", "safe_distance": "cm", "distance": "cm", "max_gain": "dBi"}


def in_unit(base: float, unit: Unit | None) -> float:
    """A value in its family's base unit (dBm, dBi, mW/cm², cm, a plain ratio), in another."""
    if unit is None:
        return base
    if unit.family in ("power", "gain"):
        return base - unit.offset if unit.offset is not None else 10 ** (base / 10) / unit.scale
    return base * 100 if unit.name == "%" else base / unit.scale


def in_base(value: float, unit: Unit | None) -> float:
    if unit is None:
        return value
    if unit.family in ("power", "gain"):
        return value + unit.offset if unit.offset is not None else to_db(max(value, 1e-30) * unit.scale)
    return value / 100 if unit.name == "%" else value * unit.scale


class RowComparison:
    def __init__(self, line: Line, mode: Mode, found: Differences, *, may_pass: bool) -> None:
        """Without `may_pass`, as under an open question, no verdict is turned into a pass."""
        self._line, self._mode, self._found, self._may_pass = line, mode, found, may_pass
        self._table, self._row, self._old, self._new = line.checked.table, line.row, line.sender, mode.results
        self._fields = line.checked.ledger.fields
        self._has_moved = mode is not line.own
        self._new_duty_db = to_db(self._new["duty_percent"] / 100)
        self._old_duty_db = to_db(self._old.duty_percent / 100)

    def compare(self) -> None:
        if self._has_moved:
            relabel(self._line, self._mode, self._found)
        before = len(self._found.rewrites)
        for column in self._columns("power"):
            self._power(column)
        for column in self._columns("gain"):
            self._gain(column)
        for column in self._columns("eirp", "erp"):
            self._radiated(column)
        self._adjustments()
        self._has_moved |= len(self._found.rewrites) > before
        before = len(self._found.rewrites)
        for column in self._columns(*RESULTS):
            self._result(column)
        if len(self._found.rewrites) > before:
            self._doubt_the_rest()

    def _columns(self, *names: str) -> list[Column]:
        """The row's own cells, or else the lines above the table that stand in for them."""
        found = []
        for name in names:
            own = [column for column in self._fields.columns_of(self._row, name) if self._row.text(column)]
            found += own or self._row.lines.get(name, [])
        return found

    def _doubt(self, column: Column, text: str) -> None:
        self._found.doubt(self._found.at(self._table, self._row, column), text)

    def _level(self, column: Column) -> Level | None:
        family = "gain" if column.heading.field == "gain" else "power"
        try:
            return parse_level(family, self._row.text(column), column.heading.unit, self._fields.mark)
        except CellError:
            return None

    def _tolerance_db(self, printed_db: float) -> float:
        """A sheet of maxima says nothing of the tolerance, so the report's own stays."""
        return self._mode.origin.tolerance_db or printed_db

    def _power(self, column: Column) -> None:
        level, old, top_dbm = self._level(column), self._old.power, self._new["power_dbm"]
        if level is None or old is None:
            return
        if top_dbm is None:
            self._doubt(column, f"The sheet gives {self._mode} a radiated power only.")
            return
        old_tolerance_db = old.tolerance_db or self._printed_tolerance_db()
        old_top_dbm, chain = old.top_db, column.heading.chain
        if chain is not None and len(old.parts) > 1 and chain in old.parts:
            old_top_dbm = old.parts[chain].db + (old.tolerance_db or 0)
            typed = self._mode.origin.powers.get(chain)
            if typed is None:
                if abs(top_dbm - old.top_db) > _ALIKE_DB / 2:
                    self._doubt(column, f"The total is now {top_dbm:.2f} dBm, and the sheet has no power per chain.")
                return
            top_dbm = typed.level_db + self._mode.origin.tolerance_db
        restated = next((one.expected_db for one in self._old.comparisons if one.cell.column is column), None)
        is_beside_the_declared = column.heading.role in ("measured", "average", "peak", "plain", "lower") and (
            column.heading.role != old.column.heading.role and restated is None
        )
        tolerance_db = self._tolerance_db(old_tolerance_db)
        steps = [
            (0.0, 0.0),
            (-old_tolerance_db, -tolerance_db),
            (-self._old.loss_db, -self._new["loss_db"]),
            (self._old_duty_db, self._new_duty_db),
            (self._old_duty_db - self._old.loss_db, self._new_duty_db - self._new["loss_db"]),
        ]
        below_db = (level.db if restated is None else restated) - old_top_dbm
        old_step_db, new_step_db = min(steps, key=lambda step: abs(step[0] - below_db))
        if column.heading.role == "averaged":
            new_step_db = self._new_duty_db - (
                self._new["loss_db"] if old_step_db == steps[-1][0] != steps[-2][0] else 0
            )
        elif column.heading.role == "lower" or (
            column.heading.role == "target" and abs(old_step_db - below_db) > _ALIKE_DB
        ):
            new_step_db = below_db
        elif is_beside_the_declared or self._is_of_a_measured_power(level, restated, old_top_dbm):
            self._hold_measured(column, level, top_dbm)
            return
        self._put_level(column, level, top_dbm + new_step_db, "power", tolerance_db)

    def _is_of_a_measured_power(self, level: Level, restated: float | None, old_top_dbm: float) -> bool:
        """Whether a figure in mW restates a measured power, and not the declared one."""
        bases = [one.basis for one in self._old.comparisons if one.cell.value is level or one.cell.value == level]
        assert self._old.power
        is_apart = restated is not None and abs(restated - old_top_dbm) > _SAME_DB
        own_role = self._old.power.column.heading.role
        return is_apart and level.linear and any(basis.heading.role not in (own_role, "target") for basis in bases)

    def _hold_measured(self, column: Column, level: Level, top_dbm: float) -> None:
        """A measured power is a fact, which no sheet changes."""
        assert self._old.power
        if self._mode is not self._line.own:
            self._doubt(column, f"This was measured for another mode. The row now shows {self._mode}.")
        elif level.db > top_dbm + _ALIKE_DB / 2 and level.db <= self._old.power.top_db + _SAME_DB:
            self._doubt(column, f"This measured power is above the new maximum of {top_dbm:.2f} dBm.")

    def _printed_tolerance_db(self) -> float:
        for column in self._columns("tolerance"):
            for _, stated in self._found.figures_at(self._table, self._row, column)[-1:]:
                return abs(stated.value)
        own = (level.tolerance_db for column in self._columns("power") if (level := self._level(column)))
        return next(filter(None, own), 0.0)

    def _gain(self, column: Column) -> None:
        level, old, gain_dbi = self._level(column), self._old.gain, self._new["gain_dbi"]
        if level is None or old is None or gain_dbi is None:
            return
        typed = self._mode.origin.gains.get(column.heading.chain) if column.heading.chain is not None else None
        restates_it = any(one.cell.column is column for one in self._old.comparisons) and len(old.parts) == 1
        if typed:
            self._put_level(column, level, typed.level_db, "gain")
        elif (column.heading.chain is None or len(old.parts) == 1) and (restates_it or level.covers(old.db, 0.1)):
            self._put_level(column, level, gain_dbi, "gain")
        elif abs(gain_dbi - old.db) > _ALIKE_DB / 2:
            self._doubt(column, f"The gain of {self._mode} is now {gain_dbi:.2f} dBi. Check this figure against it.")

    def _radiated(self, column: Column) -> None:
        level, old = self._level(column), self._old
        if level is None or not self._new["eirp_mw"]:
            return
        less_db = DIPOLE_DB if column.heading.field == "erp" else 0
        averaged_dbm = to_db(self._new["eirp_mw"]) - less_db
        old_peak_dbm = level.db + less_db
        if old.power and old.gain:
            old_peak_dbm = old.power.top_db + old.gain.db - old.loss_db
        elif old.radiated:
            old_peak_dbm = old.radiated.top_db + old.to_eirp_db
        source = old.radiated or old.power
        tolerance_db = (source.tolerance_db if source else 0) or 0
        steps = [(0.0, -self._new_duty_db), (-tolerance_db, -self._new_duty_db - self._tolerance_db(tolerance_db))]
        steps.insert(0 if not old.duty and not old.radiated else 1, (self._old_duty_db, 0.0))
        _, step_db = min(steps, key=lambda step: abs(step[0] - (level.db + less_db - old_peak_dbm)))
        new_dbm = averaged_dbm + (0 if column.heading.role == "averaged" else step_db)
        self._put_level(column, level, new_dbm, column.heading.field or "", self._tolerance_db(tolerance_db))

    def _put_level(self, column: Column, level: Level, new_db: float, kind: str, tolerance_db: float = 0) -> None:
        """`17`, `17±1`, `16~18` or `50.1 (17 dBm)`."""
        figures = self._found.figures_at(self._table, self._row, column)
        self._found.compared += 1
        is_derived = kind in ("eirp", "erp") and self._old.radiated is None
        slack_db = _ROUNDED_INPUTS * 4.34 if is_derived and not self._has_rewritten_inputs() else _SAME_DB
        is_right = level.covers(new_db, 2 * slack_db) if level.linear else abs(level.db - new_db) <= slack_db
        is_a_rounding = (
            not level.linear and level.figure.step <= 0.1 and level.covers(new_db) and not self._is_typed(kind)
        )
        is_right = is_right or is_a_rounding
        if figures:
            old_db = level.db
            self._found.quotes.append(
                Quote(kind, old_db, old_db if is_right else new_db, level.step_db, self._line, level.unit)
            )
        for number, (at, stated) in enumerate(figures):
            unit = stated.unit if stated.unit and stated.unit.family == level.unit.family else level.unit
            if stated.unit is None and number and not level.linear and level.tolerance_db is None:
                linear = BY_NAME["numeric" if kind == "gain" else "mW"]  # The bracket of `2.41 dBi (1.74)`.
                unit = linear if "(" in stated.before else unit
            is_the_tolerance = level.tolerance_db is not None and number > 0
            is_the_low_end = (
                number == 0 and len(figures) == 2 and stated.value < level.figure.value and unit == level.unit
            )
            if is_the_tolerance:
                is_kept = number > 1 or abs(stated.value - tolerance_db) < _SAME_DB or stated.unit == BY_NAME["%"]
                new = stated.digits if is_kept else in_the_manner_of(stated, tolerance_db, exact=True)
            elif is_right:
                new = stated.digits
            else:
                own_db = in_base(stated.value, unit) + new_db - level.db if is_the_low_end else new_db
                is_exact = unit.offset is not None and (stated.step > 0.1 or self._is_typed(kind))
                new = in_the_manner_of(stated, in_unit(own_db, unit), exact=is_exact)
            self._found.rewrite(at, stated.start, stated.end, new, column.title, kind)

    def _is_typed(self, kind: str) -> bool:
        """Whether the sheet states this level as one figure in dB, so that it is no rounding of a sum."""
        typed = self._mode.origin.gains if kind == "gain" else self._mode.origin.powers
        is_in_db = all(one.unit.startswith("dB") for one in typed.values())
        return kind in ("power", "gain") and len(typed) == 1 and is_in_db and not self._new_duty_db

    def _has_rewritten_inputs(self) -> bool:
        old, new = self._old, self._new
        pairs = ((old.power and old.power.top_db, new["power_dbm"]), (old.gain and old.gain.db, new["gain_dbi"]))
        return any(None not in pair and abs(pair[0] - pair[1]) > _SAME_DB for pair in pairs)

    def _adjustments(self) -> None:
        """The tolerance, the loss, the duty cycle and the distance."""
        old, new = self._old, self._new
        stated = {
            "loss": (old.loss, "loss_db"),
            "duty": (old.duty, "duty_percent"),
            "distance": (old.distance, "distance_cm"),
        }
        for name, (cell, key) in stated.items():
            is_same = cell and math.isclose(cell.value.value, new[key], rel_tol=0.005, abs_tol=0.005)
            figures = self._found.figures_at(self._table, self._row, cell.column) if cell else []
            if cell and is_same:
                for at, one in figures:
                    self._found.keep(at, one)
            elif cell and len(figures) == 1 and cell.value.value and (name != "duty" or figures[0][1].value > 0):
                at, one = figures[0]
                text = in_the_manner_of(one, one.value * new[key] / cell.value.value, exact=True)
                self._found.rewrite(at, one.start, one.end, text, cell.column.title, name)
                self._found.quotes.append(Quote(name, cell.value.value, new[key], 0, self._line))
            elif cell and name == "loss" and len(figures) == 1:
                at, one = figures[0]
                self._found.rewrite(
                    at, one.start, one.end, in_the_manner_of(one, new[key], exact=True), cell.column.title, name
                )
            elif cell:
                self._doubt(cell.column, f"The sheet has {new[key]:g} for the {name} of {self._mode}.")
        tolerance_db = self._mode.origin.tolerance_db
        for column in self._columns("tolerance") if tolerance_db else ():
            for at, one in self._found.figures_at(self._table, self._row, column)[:1]:
                is_kept = (
                    abs(abs(one.value) - tolerance_db) < _SAME_DB or "%" in self._row.text(column) or one.value < 0
                )
                text = one.digits if is_kept else in_the_manner_of(one, tolerance_db, exact=True)
                self._found.rewrite(at, one.start, one.end, text, column.title, "tolerance")

    def limit_mw_cm2(self, column: Column | None = None) -> float | None:
        market = self._line.checked.market.under(column.title) if column else self._line.checked.market
        if market == self._line.checked.market:
            return self._new.get("limit_mw_cm2")
        return limit_mw_cm2(market, self._mode.low_mhz, self._mode.high_mhz)

    def _options(self, column: Column, printed: Figure) -> list[float | None]:
        """What a result may be, in its base unit. The first is what it becomes if it is none of them."""
        new, role = self._new, column.heading.role
        match column.heading.field:
            case "density":
                return [new.get("power_density_mw_cm2")]
            case "limit" if "value_limit" in new:
                return [new["value_limit"]]
            case "limit":
                is_of_the_ratio = printed.unit is None and any(
                    one.index < column.index for one in self._table.having("ratio", "total")
                )
                return [1.0 if is_of_the_ratio else self.limit_mw_cm2(column)]
            case "ratio":
                limit, density = self.limit_mw_cm2(column), new.get("power_density_mw_cm2")
                if "mpe" in column.heading.words and "mpe_ratio" in new:
                    return [new["mpe_ratio"]]
                return [density / limit] if density and limit else [new.get("term") or new["ratio"], new["ratio"]]
            case "margin" if printed.unit and new.get("margin_db") is not None:
                was_negated = self._old_ratio() is not None and (printed.value < 0) == ((self._old_ratio() or 0) < 1)
                return [-new["margin_db"] if was_negated else new["margin_db"]]
            case "e_field" if "action level" not in column.heading.words:
                return [new.get("e_field_v_m")]
            case "safe_distance" if new.get("safe_distance_cm"):
                is_the_floor = in_base(printed.value, printed.unit) == MOBILE_CM
                return [max(new["safe_distance_cm"], MOBILE_CM if is_the_floor else 0)]
            case "max_gain":
                return [
                    new.get(
                        {"plain": "max_gain_dbi", "permitted": "permitted_gain_dbi"}.get(role, f"max_gain_{role}_dbi")
                    )
                ]
            case "threshold":
                keys = (
                    [f"threshold_{role}_mw"]
                    if role in "bc" and "term" in new
                    else ["threshold_mw", "threshold_b_mw", "threshold_c_mw"]
                )
                keys.sort(
                    key=lambda key: abs(
                        (new.get(key) or 1e30) - in_unit(in_base(printed.value, printed.unit), BY_NAME["mW"])
                    )
                )
                return [new.get(keys[0]) and to_db(new[keys[0]])]
            case "compared":
                return [new.get("compared_mw") and to_db(new["compared_mw"])]
            case "value":
                by_the_rule = printed.step >= 0.1 and role != "unrounded"
                keys = ["value", "value_unrounded"] if by_the_rule else ["value_unrounded", "value"]
                return [new.get(key) for key in (keys if not self._has_moved else [self._value_key(printed, keys)])]
        return [None]

    def _value_key(self, printed: Figure, keys: list[str]) -> str:
        """Whether the lab rounds the power first, as the rule says, shows in its old figure."""
        old = self._old
        if not (old.power and old.frequency and old.distance):
            return keys[0]
        power_mw = 10 ** ((old.power.top_db + self._old_duty_db) / 10)
        per_mw = math.sqrt(old.frequency.value.high_mhz / 1000) / max(old.distance_cm * 10, 5)
        values = {"value": round(round(power_mw) * per_mw, 1), "value_unrounded": power_mw * per_mw}
        return min(keys, key=lambda key: max(abs(values[key] - printed.value), printed.step / 2))

    def _old_ratio(self) -> float | None:
        share = next((share for share in self._line.checked.shares if share.row is self._row), None)
        return share.ratio.value if share and share.ratio else None

    def _result(self, column: Column) -> None:
        name = column.heading.field or ""
        if name == "verdict":
            passes = self._new["verdict"] in PASSING
            if not self._table.having("total") and (self._may_pass or not passes):
                reword_verdict(self._found, self._table, self._row, column, self._new["verdict"])
            return
        cell = self._line.checked.ledger.figure(self._row, column)
        figures = self._found.figures_at(self._table, self._row, column)
        is_a_sum = name == "total" or column.heading.role == "total"
        if cell is None or not figures or is_a_sum or name in ("reflection", "cap", "clause"):
            return
        unit = self._unit(name, cell.value)
        options = self._options(column, Figure(cell.value.value, cell.value.digits, cell.value.step, unit))
        if options[0] is None:
            if self._has_moved:
                self._doubt(column, f"{quoted(column.title)} could not be recomputed for {self._mode}.")
            return
        self._found.compared += 1
        at, stated = figures[0]
        unit = None if name in ("e_field", "margin") else unit
        if self._is_misread(column, cell.value):
            self._doubt(column, f"{stated.digits} is far from what this row's own figures give, so it was not changed.")
            return
        is_right = any(self._is_honest(column, cell.value, in_unit(one, unit)) for one in options if one is not None)
        new = stated.digits if is_right else self._spelled(stated, name, in_unit(options[0], unit), unit)
        self._found.rewrite(at, stated.start, stated.end, new, column.title, name)
        old = in_base(stated.value, unit)
        step = abs(in_base(stated.value + stated.step, unit) - old)
        self._found.quotes.append(Quote(name, old, old if is_right else options[0], step, self._line, unit))

    def _is_misread(self, column: Column, printed: Figure) -> bool:
        """A figure that is out by more than a slipped decimal point may be another quantity than its heading says."""
        finding = self._line.checked.ledger.findings.get(self._table.address(self._row, column))
        if (
            finding is None
            or finding.cause
            or isinstance(finding.expected, str)
            or (printed.unit and printed.unit.offset is not None)
        ):
            return False
        return not finding.expected / 12 < printed.value < finding.expected * 12

    def _unit(self, name: str, printed: Figure) -> Unit | None:
        """A density or a limit with no unit has that of the column which it is compared with."""
        if printed.unit or name not in ("density", "limit") or self._line.checked.market.rules.kind != "density":
            return printed.unit or BY_NAME.get(_BASE_UNITS.get(name, "") if name != "limit" else "")
        is_of_the_ratio = name == "limit" and self._table.having("ratio", "total") and printed.value == 1
        units = (column.heading.unit for column in self._table.having("limit", "density"))
        default = BY_NAME["W/m²" if self._line.checked.market.rules.watts else "mW/cm²"]
        return None if is_of_the_ratio else next(filter(None, units), default)

    def _is_honest(self, column: Column, printed: Figure, value: float) -> bool:
        name = column.heading.field
        bound = self._bound(name or "", printed.unit)
        if bound is not None and printed.value <= bound < value * (1 - 1e-9):
            return False
        if self._has_moved and name not in ("limit", "threshold"):
            return abs(printed.value - value) <= printed.step / 2 * (1 + 1e-9)
        ledger, key = self._line.checked.ledger, (self._row.index, column)
        was_right = key in ledger.compared and key not in ledger.flagged
        slack = _ROUNDED_INPUTS * abs(value) if was_right and self._table.has_source else 0
        if name == "limit":
            printed = Figure(printed.value, printed.digits, min(printed.step, 0.1 * value))
        return fits(printed, Range(value, value - slack, value + slack), in_db=name in ("margin", "max_gain"))

    def _bound(self, name: str, unit: Unit | None) -> float | None:
        bounds = {"density": self.limit_mw_cm2(), "ratio": 1.0, "value": self._new.get("value_limit")}
        bound = bounds.get(name)
        return None if bound is None else in_unit(bound, unit)

    def _spelled(self, stated: Stated, name: str, value: float, unit: Unit | None) -> str:
        if name == "safe_distance" and round(value / stated.step) * stated.step < value * 0.995:
            value = math.ceil(value / stated.step) * stated.step
        if name == "max_gain":
            value = math.floor(value / stated.step + 1e-9) * stated.step
        if name == "limit" and abs(round(value / stated.step) * stated.step - value) > 0.01 * value:
            stated = stated._replace(digits=f"{stated.value:.3f}")
        return in_the_manner_of(stated, value, bound=self._bound(name, unit))

    def _doubt_the_rest(self) -> None:
        """What a changed row prints, or fails to print, that was not compared."""
        for column in self._table.having(None, "field_strength"):
            if is_figure(text := self._row.text(column)) and re.search(r"\d[.,]\d", text):
                self._doubt(column, f"This row changed, and {quoted(column.title)} was not understood. Check it.")
        is_averaged = any(column.heading.role == "averaged" for column in self._table.having("power", "eirp", "erp"))
        unprinted = {
            "duty cycle": self._new_duty_db and not self._old.duty and not is_averaged,
            "cable loss": self._new["loss_db"] and not self._old.loss and self._old.power,
            "distance": self._new["distance_cm"] != MOBILE_CM
            and not self._old.distance
            and self._table.having("density"),
        }
        for name in (name for name, is_missing in unprinted.items() if is_missing and self._table.has_source):
            self._doubt(
                self._table.columns[0], f"The sheet gives {self._mode} a {name} that this table does not print."
            )
