"""What a note would do to the rows if it were true. One that only repeats the table does nothing."""

import math
import re
from collections.abc import Callable, Iterable

from mpe_report.drafts import EIRP, LEVEL, Draft
from mpe_report.exposure.decibels import DIPOLE_DB, to_db
from mpe_report.records import Origin
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.transmitters.reader import ReadRow

Values = dict[int, float]
_ROUNDING_DB = 0.055
_ON_THE_BODY_CM = 0.5
MOBILE_CM = 20


class Effects:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._judges: dict[Kind, Callable[[Said, list[ReadRow]], Values]] = {
            Kind.POWER: self._power,
            Kind.EIRP: self._eirp,
            Kind.GAIN: self._gain,
            Kind.TOLERANCE: self._tolerance,
            Kind.BOOST: self._boost,
            Kind.COPIES: self._copies,
            Kind.CARRIERS_ADDED: lambda said, rows: _each(to_db(said.value), rows),
            Kind.BACK_OFF_UNDONE: lambda said, rows: _each(said.value, rows),
            Kind.LONGER_DUTY: lambda said, rows: _each(said.value, rows),
            Kind.LOSS_IN_GAIN: lambda said, rows: _each(said.value, _conducted(rows)),
            Kind.ARRAY_GAIN: self._array_gain,
            Kind.GAINS_IN_DBD: self._in_dbd,
            Kind.GAINS_NUMERIC: self._as_ratios,
            Kind.GAINS_WITHOUT_UNIT: self._as_ratios,
            Kind.EIRP_IS_ERP: self._as_erp,
            Kind.EIRP_OR_ERP: self._as_erp,
            Kind.SITE_DISTANCE: self._measured_farther,
            Kind.LOSS: lambda said, rows: self._instead(said.value, _conducted(rows), "loss_db"),
            Kind.LOSS_IN_DOUBT: lambda _, rows: self._changed(0, rows, "loss_db"),
            Kind.DUTY: self._duty,
            Kind.AVERAGED_OVER: self._averaged_duty,
            Kind.SLOTS: self._longer,
            Kind.PERCENTAGE: self._longer,
            Kind.DUTY_IN_DOUBT: lambda _, rows: self._changed(100, rows, "duty_percent"),
            Kind.DISTANCE: lambda said, rows: self._instead(said.value or _ON_THE_BODY_CM, rows, "distance_cm"),
            Kind.WORN: self._worn,
        }

    def of(self, said: Said, rows: list[ReadRow]) -> Values:
        """The new value, or the amount to add, for each of the rows that the statement would change."""
        return self._judges[said.kind](said, rows)

    def _now(self, key: int, field: str) -> float:
        return self._draft.value(key, field)

    def _changed(self, value: float, rows: Iterable[ReadRow], field: str) -> Values:
        return {row.key: value for row in rows if not math.isclose(self._now(row.key, field), value, rel_tol=0.01)}

    def _instead(self, value: float, rows: list[ReadRow], field: str) -> Values:
        """Nothing if one of the rows already has the value, since the note then only repeats the table."""
        changed = self._changed(value, rows, field)
        return changed if len(changed) == len(rows) else {}

    def _above(self, said: Said, rows: list[ReadRow], field: str, lifts: Callable[[ReadRow], float]) -> Values:
        """The rows that a level would raise. `lifts` gives what the row adds to a typed level: tolerance, chains.

        Said of several rows at once, a level that one of them reaches is only their maximum.
        """
        now = {row.key: self._now(row.key, field) for row in rows}
        raised = {row.key: said.value + lifts(row) for row in rows}
        raised = {key: level for key, level in raised.items() if level > now[key] + _ROUNDING_DB}
        if said.passage.rows and not said.passage.is_label and len({row.row.index for row in rows}) == len(rows):
            return {key: level for key, level in raised.items() if abs(now[key] - said.value) > _ROUNDING_DB}
        is_repeated = any(abs(level - said.value) <= _ROUNDING_DB for level in now.values())
        return raised if len(raised) == len(rows) and not is_repeated else {}

    def _power(self, said: Said, rows: list[ReadRow]) -> Values:
        """A new target is raised by the row's tolerance and chains like the old one. A maximum or a total is not."""
        text = plain(said.passage.text)
        is_a_target = re.search(r"target|nominal|revis|\bnew\b|updat|chang|rais|increas|\bnow\b|hpue|pc ?[12]", text)
        is_final = says(text, "total", "measured") or re.search(r"max|limit|±|up to", text)
        if (is_a_target or said.passage.remark is not None) and not is_final:
            return self._above(said, rows, LEVEL, lambda row: self._now(row.key, LEVEL) - _highest_typed(row, "powers"))
        return self._above(said, rows, LEVEL, lambda _: 0)

    def _eirp(self, said: Said, rows: list[ReadRow]) -> Values:
        """An EIRP is often quoted before the cable loss, and rounded."""
        known = [row for row in rows if not math.isnan(self._now(row.key, EIRP))]
        raised = self._above(said, known, EIRP, lambda _: 0) if len(known) == len(rows) else {}
        margins = (said.value - self._now(key, EIRP) - self._now(key, "loss_db") for key in raised)
        return raised if all(margin > 0.1 for margin in margins) else {}

    def _gain(self, said: Said, rows: list[ReadRow]) -> Values:
        rows = [row for row in _conducted(rows) if origin_of(row).gains]
        if says(plain(said.passage.text), "array", "total"):
            return self._above(said, rows, "gain_dbi", lambda _: 0)
        return self._above(said, rows, "gain_dbi", lambda row: self._array_db(row))

    def _array_db(self, row: ReadRow) -> float:
        return max(self._now(row.key, "gain_dbi") - _highest_typed(row, "gains"), 0) if origin_of(row).gains else 0

    def _tolerance(self, said: Said, rows: list[ReadRow]) -> Values:
        """A maximum that stands beside its target is known to include the tolerance."""
        rows = [row for row in rows if not _has_target_and_maximum(row)]
        missing = {row.key: said.value - origin_of(row).tolerance_db for row in rows}
        lacking = {key: amount for key, amount in missing.items() if amount > 0.005}
        is_one_of_several = len(lacking) < len(rows) and not said.passage.rows
        return {} if is_one_of_several else lacking

    def _boost(self, said: Said, rows: list[ReadRow]) -> Values:
        """The "add 3 dB" of two chains is already in a power that is their sum."""
        return {row.key: said.value for row in rows if abs(to_db(len(origin_of(row).powers) or 1) - said.value) > 0.1}

    def _copies(self, said: Said, rows: list[ReadRow]) -> Values:
        """Nothing where the table already lists that many radios."""
        is_listed = len({origin_of(row).sender for row in rows}) >= said.value
        return {} if is_listed else {row.key: to_db(said.value) for row in rows}

    def _array_gain(self, said: Said, rows: list[ReadRow]) -> Values:
        rows = [row for row in _conducted(rows) if row.gain_column and row.gain_column.heading.role != "directional"]
        missing = {row.key: said.value - self._array_db(row) for row in rows}
        return {key: amount for key, amount in missing.items() if amount > 0.1}

    def _in_dbd(self, _: Said, rows: list[ReadRow]) -> Values:
        units = {row.key: {typed.unit for typed in origin_of(row).gains.values()} for row in _conducted(rows)}
        return {key: DIPOLE_DB for key, typed in units.items() if typed == {"dBi"}}

    def _as_ratios(self, _: Said, rows: list[ReadRow]) -> Values:
        """Between about 1.4 and 10, a ratio is more than the same number of dBi."""
        gains = {row.key: self._now(row.key, "gain_dbi") for row in _conducted(rows) if _lacks_a_gain_unit(row)}
        return {key: to_db(gain) for key, gain in gains.items() if gain > 0 and to_db(gain) > gain}

    def _as_erp(self, _: Said, rows: list[ReadRow]) -> Values:
        return {row.key: DIPOLE_DB for row in rows if origin_of(row).source == "eirp"}

    def _measured_farther(self, said: Said, rows: list[ReadRow]) -> Values:
        """The same field at 10 m instead of 3 m is 20 log(10/3) dB more EIRP."""
        taken_m = {row.key: origin_of(row).field_distance_m for row in rows}
        more_db = {key: 2 * to_db(said.value / 100 / metres) for key, metres in taken_m.items() if metres}
        return {key: amount for key, amount in more_db.items() if amount > _ROUNDING_DB}

    def _duty(self, said: Said, rows: list[ReadRow]) -> Values:
        rows = [row for row in rows if row.power_column.heading.role != "averaged"]
        return self._instead(said.value, rows, "duty_percent")

    def _averaged_duty(self, said: Said, rows: list[ReadRow]) -> Values:
        """`Duty 25%, averaged over 30 minutes` may be applied. `Already averaged for 25% duty` has been."""
        text = plain(said.passage.text)
        return self._duty(said, rows) if says(text, "duty") and not says(text, "settled") else {}

    def _longer(self, said: Said, rows: list[ReadRow]) -> Values:
        """A higher duty for the rows that have one. Nothing where the table has a row with that much."""
        duties = {row.key: self._now(row.key, "duty_percent") for row in rows}
        averaged = {key: duty for key, duty in duties.items() if duty < 100}
        return dict.fromkeys(averaged, said.value) if all(duty < said.value - 1 for duty in averaged.values()) else {}

    def _worn(self, _: Said, rows: list[ReadRow]) -> Values:
        distances = self._changed(_ON_THE_BODY_CM, rows, "distance_cm")
        return distances if all(self._now(row.key, "distance_cm") >= MOBILE_CM for row in rows) else {}


def origin_of(row: ReadRow) -> Origin:
    origin: Origin = row.record["origin"]
    return origin


def _each(amount: float, rows: Iterable[ReadRow]) -> Values:
    return {row.key: amount for row in rows}


def _conducted(rows: Iterable[ReadRow]) -> list[ReadRow]:
    return [row for row in rows if origin_of(row).source == "power"]


def _lacks_a_gain_unit(row: ReadRow) -> bool:
    column = row.gain_column
    return column is not None and "db" not in plain(f"{column.title} {row.row.text(column)}")


def _highest_typed(row: ReadRow, name: str) -> float:
    return float(max(typed.level_db for typed in getattr(origin_of(row), name).values()))


def _has_target_and_maximum(row: ReadRow) -> bool:
    roles = {column.heading.role for column in row.table.having("power") if row.row.text(column)}
    return "target" in roles and row.power_column.heading.role != "target"
