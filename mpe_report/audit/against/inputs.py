"""A printed row's powers, gains and adjustments against the sheet's."""

import math
from typing import NamedTuple

from mpe_report.audit.against.differences import Quote, in_the_manner_of
from mpe_report.audit.against.pairs import Pair
from mpe_report.audit.against.units import ROUNDED_INPUTS, in_base, in_unit
from mpe_report.audit.prose import Stated
from mpe_report.exposure.decibels import DIPOLE_DB, to_db
from mpe_report.sheets.spelling.levels import Level, parse_level
from mpe_report.sheets.spelling.numerals import CellError, Figure
from mpe_report.sheets.spelling.units import BY_NAME, Unit
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.fields import ReadCell
from mpe_report.sheets.transmitters.statements import Restatement, Statement

_SAME_DB = 0.0051
_ALIKE_DB = 0.055
_OBSERVED = ("measured", "average", "peak", "plain")


class _Step(NamedTuple):
    """How far a column stands from the top power, in the report and by the sheet. A target is a tolerance below."""

    old_db: float
    new_db: float


def _nearest(steps: list[_Step], seen_db: float) -> _Step:
    return min(steps, key=lambda step: abs(step.old_db - seen_db))


class InputComparison(Pair):
    def compare(self) -> None:
        for column in self.columns("power", "gain", "eirp", "erp"):
            level = self._level(column)
            if level is None:
                continue
            if column.heading.field == "power" and self.old.power:
                self._power(column, level, self.old.power)
            elif column.heading.field == "gain" and self.old.gain:
                self._gain(column, level, self.old.gain)
            elif column.heading.field in ("eirp", "erp") and self.new["eirp_mw"]:
                self._radiated(column, level)
        self._adjustment(self.old.loss, self.new["loss_db"])
        self._adjustment(self.old.duty, self.new["duty_percent"])
        self._adjustment(self.old.distance, self.new["distance_cm"])
        if self.mode.origin.tolerance_db:
            self._tolerances(self.mode.origin.tolerance_db)

    def _level(self, column: Column) -> Level | None:
        family = "gain" if column.heading.field == "gain" else "power"
        try:
            return parse_level(family, self.row.text(column), column.heading.unit, self.ledger.fields.mark)
        except CellError:
            return None

    def _new_tolerance_db(self, printed_db: float) -> float:
        """A sheet of maxima says nothing of the tolerance, so the report's own stays."""
        return self.mode.origin.tolerance_db or printed_db

    def _printed_tolerance_db(self) -> float:
        for column in self.columns("tolerance"):
            for _, stated in self.figures(column)[-1:]:
                return abs(stated.value)
        own = (level.tolerance_db for column in self.columns("power") if (level := self._level(column)))
        return next(filter(None, own), 0.0)

    def _restatement(self, column: Column) -> Restatement | None:
        return next((one for one in self.old.comparisons if one.cell.column is column), None)

    def _power(self, column: Column, level: Level, old: Statement) -> None:
        tops = self._tops_dbm(column, old)
        if tops is None:
            return
        old_top_dbm, top_dbm = tops
        restated = self._restatement(column)
        below_db = (restated.expected_db if restated else level.db) - old_top_dbm
        if self._is_measured(column, level, old, below_db):
            self._hold_measured(column, level, old, top_dbm)
            return
        old_tolerance_db = old.tolerance_db or self._printed_tolerance_db()
        tolerance = _Step(-old_tolerance_db, -self._new_tolerance_db(old_tolerance_db))
        self._put(column, level, top_dbm + self._step_db(column, below_db, tolerance), -tolerance.new_db)

    def _tops_dbm(self, column: Column, old: Statement) -> tuple[float, float] | None:
        """The old and the new maximum, of the row or of the column's chain. None if the sheet has no such figure."""
        top_dbm, chain = self.new["power_dbm"], column.heading.chain
        if top_dbm is None:
            self.doubt(column, f"The sheet gives {self.mode} a radiated power only.")
            return None
        if chain is None or chain not in old.parts or len(old.parts) == 1:
            return old.top_db, top_dbm
        if typed := self.mode.origin.powers.get(chain):
            return old.parts[chain].db + (old.tolerance_db or 0), typed.level_db + self.mode.origin.tolerance_db
        if abs(top_dbm - old.top_db) > _ALIKE_DB:
            self.doubt(column, f"The total is now {top_dbm:.2f} dBm, and the sheet has no power per chain.")
        return None

    def _step_db(self, column: Column, below_db: float, tolerance: _Step) -> float:
        """A column that stood a tolerance, a loss or a duty cycle below the top stands the new one below it."""
        loss, duty = _Step(-self.old.loss_db, -self.new["loss_db"]), _Step(self.old_duty_db, self.new_duty_db)
        both = _Step(loss.old_db + duty.old_db, loss.new_db + duty.new_db)
        role = column.heading.role
        if role == "averaged":
            return _nearest([duty, both], below_db).new_db
        step = _nearest([_Step(0, 0), tolerance, loss, duty, both], below_db)
        has_its_own_tolerance = role == "target" and abs(step.old_db - below_db) > 2 * _ALIKE_DB
        return below_db if role == "lower" or has_its_own_tolerance else step.new_db

    def _is_measured(self, column: Column, level: Level, old: Statement, below_db: float) -> bool:
        """A power that stands beside the declared one, or the mW of such a power."""
        role, own_role = column.heading.role, old.column.heading.role
        restated = self._restatement(column)
        if restated is None:
            return role in _OBSERVED and role != own_role
        restates_another = restated.basis.heading.role not in (own_role, "target")
        return level.linear and restates_another and abs(below_db) > _SAME_DB and role != "averaged"

    def _hold_measured(self, column: Column, level: Level, old: Statement, top_dbm: float) -> None:
        """A measured power is a fact, which no sheet changes."""
        if self.mode is not self.line.own:
            self.doubt(column, f"This was measured for another mode. The row now shows {self.mode}.")
        elif top_dbm + _ALIKE_DB < level.db <= old.top_db + _SAME_DB:
            self.doubt(column, f"This measured power is above the new maximum of {top_dbm:.2f} dBm.")

    def _gain(self, column: Column, level: Level, old: Statement) -> None:
        gain_dbi, chain = self.new["gain_dbi"], column.heading.chain
        if gain_dbi is None:
            return
        is_single = len(old.parts) == 1
        shows_the_whole = level.covers(old.db, 0.1) or (is_single and self._restatement(column))
        if chain is not None and chain in self.mode.origin.gains:
            self._put(column, level, self.mode.origin.gains[chain].level_db)
        elif (chain is None or is_single) and shows_the_whole:
            self._put(column, level, gain_dbi)
        elif abs(gain_dbi - old.db) > _ALIKE_DB:
            self.doubt(column, f"The gain of {self.mode} is now {gain_dbi:.2f} dBi. Check this figure against it.")

    def _radiated(self, column: Column, level: Level) -> None:
        """An EIRP or ERP is printed at its peak, before the tolerance, or averaged. Its old value shows which."""
        less_db = DIPOLE_DB if column.heading.field == "erp" else 0
        source = self.old.radiated or self.old.power
        old_tolerance_db = (source.tolerance_db if source else 0) or 0
        tolerance_db = self._new_tolerance_db(old_tolerance_db)
        peak, target = _Step(0, -self.new_duty_db), _Step(-old_tolerance_db, -self.new_duty_db - tolerance_db)
        averaged = _Step(self.old_duty_db, 0)
        steps = [peak, averaged, target] if self.old.duty or self.old.radiated else [averaged, peak, target]
        step = (
            averaged
            if column.heading.role == "averaged"
            else _nearest(steps, self._below_the_peak_db(level.db + less_db))
        )
        self._put(column, level, to_db(self.new["eirp_mw"]) - less_db + step.new_db, tolerance_db)

    def _below_the_peak_db(self, eirp_dbm: float) -> float:
        old = self.old
        if old.power and old.gain:
            return eirp_dbm - (old.power.top_db + old.gain.db - old.loss_db)
        return eirp_dbm - (old.radiated.top_db + old.to_eirp_db) if old.radiated else 0

    def _put(self, column: Column, level: Level, new_db: float, tolerance_db: float = 0) -> None:
        """`17`, `17±1`, `16~18` or `50.1 (17 dBm)`."""
        kind, figures = column.heading.field or "", self.figures(column)
        is_right = self._is_right(kind, level, new_db)
        self.found.compared += 1
        self.found.quotes.append(
            Quote(kind, level.db, level.db if is_right else new_db, level.step_db, self.line, level.unit)
        )
        for number, (at, stated) in enumerate(figures):
            if number and level.tolerance_db is not None:
                text = _tolerance_text(stated, tolerance_db) if number == 1 else stated.digits
            elif is_right:
                text = stated.digits
            else:
                text = self._level_text(kind, stated, level, new_db, is_first_of_two=number == 0 and len(figures) == 2)
            self.rewrite(column, at, stated, text)

    def _level_text(self, kind: str, stated: Stated, level: Level, new_db: float, *, is_first_of_two: bool) -> str:
        unit = _unit_of(stated, level)
        is_a_ranges_low_end = is_first_of_two and unit == level.unit and stated.value < level.figure.value
        if is_a_ranges_low_end:
            new_db += in_base(stated.value, unit) - level.db
        is_exact = unit.offset is not None and (stated.step > 0.1 or self._is_typed(kind))
        return in_the_manner_of(stated, in_unit(new_db, unit), exact=is_exact)

    def _is_right(self, kind: str, level: Level, new_db: float) -> bool:
        is_derived = kind in ("eirp", "erp") and self.old.radiated is None
        has_its_old_inputs = self.line.same_figures(self.mode, _SAME_DB) == 2
        slack_db = to_db(1 + ROUNDED_INPUTS) if is_derived and has_its_old_inputs else _SAME_DB
        if level.linear:
            return level.covers(new_db, 2 * slack_db)
        is_a_rounding = level.figure.step <= 0.1 and level.covers(new_db) and not self._is_typed(kind)
        return abs(level.db - new_db) <= slack_db or is_a_rounding

    def _is_typed(self, kind: str) -> bool:
        """Whether the sheet states this level as one figure in dB, so that it is no rounding of a sum."""
        typed = self.mode.origin.gains if kind == "gain" else self.mode.origin.powers
        is_in_db = all(one.unit.startswith("dB") for one in typed.values())
        return kind in ("power", "gain") and len(typed) == 1 and is_in_db and not self.new_duty_db

    def _adjustment(self, cell: ReadCell[Figure] | None, new: float) -> None:
        """A loss, a duty cycle or a distance. Its figure is scaled, which keeps its unit."""
        if cell is None:
            return
        old, name, figures = cell.value.value, cell.column.heading.field or "", self.figures(cell.column)
        is_one_plain_figure = len(figures) == 1 and (name == "loss" or (old > 0 and figures[0][1].value > 0))
        if math.isclose(old, new, rel_tol=0.005, abs_tol=0.005):
            for at, stated in figures:
                self.found.keep(at, stated)
        elif is_one_plain_figure:
            at, stated = figures[0]
            value = stated.value * new / old if old else new
            self.rewrite(cell.column, at, stated, in_the_manner_of(stated, value, exact=True))
            self.found.quotes.append(Quote(name, old, new, 0, self.line))
        else:
            self.doubt(cell.column, f"The sheet has {new:g} for the {name} of {self.mode}.")

    def _tolerances(self, tolerance_db: float) -> None:
        for column in self.columns("tolerance"):
            for at, stated in self.figures(column)[:1]:
                self.rewrite(column, at, stated, _tolerance_text(stated, tolerance_db))


def _tolerance_text(stated: Stated, tolerance_db: float) -> str:
    is_kept = abs(stated.value - tolerance_db) < _SAME_DB or stated.value < 0 or stated.unit == BY_NAME["%"]
    return stated.digits if is_kept else in_the_manner_of(stated, tolerance_db, exact=True)


def _unit_of(stated: Stated, level: Level) -> Unit:
    """The bracket of `2.41 dBi (1.74)` holds the same level as a ratio, and `23.0 (199.5)` begins with it in dB."""
    if stated.unit and stated.unit.family == level.unit.family:
        return stated.unit
    if "(" in stated.before and not level.linear and stated.value != level.figure.value:
        return BY_NAME["numeric" if level.unit.family == "gain" else "mW"]
    is_its_decibels = stated.value != level.figure.value and abs(stated.value - level.db) <= stated.step + level.step_db
    if level.linear and is_its_decibels and stated.unit is None:
        return BY_NAME["dBi" if level.unit.family == "gain" else "dBm"]
    return level.unit
