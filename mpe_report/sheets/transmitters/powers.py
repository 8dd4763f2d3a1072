"""Choosing a row's power from its power columns, and adding its tolerance exactly once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mpe_report.drafts import LEVEL
from mpe_report.errors import quoted
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.levels import Level, parse_power
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.options import slashed_levels
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.sheets.transmitters.fields import Fields, ReadCell
from mpe_report.sheets.transmitters.statements import (
    DECLARED,
    Restatement,
    Statement,
    restate,
    split_roles,
    statement_of,
    summed,
)
from mpe_report.sheets.transmitters.suspicions import Suspect, Suspicion

_NOMINAL = ("tune_up", "target")
_OBSERVED = ("plain", "peak", "average", "measured")
_PRECEDENCE = (("maximum",), _NOMINAL, _OBSERVED, ("averaged", "lower"))
"""The first of these sets of roles that a row states gives its power; within a set, the highest."""
_IF_HIGHER = {"plain": Suspect.HIGHER_POWER, "peak": Suspect.HIGHER_PEAK}
_SAME_DB = 0.0051


def read_powers(fields: Fields, row: Row, *, outside: bool) -> list[ReadCell[Level]]:
    """A row's power cells. `27/27` is one power per chain, unless the heading or the frequency lists as many cases."""
    cells = []
    for column, text in fields.texts(row, "power", outside=outside):
        try:
            levels = _levels_in(fields, column, text)
        except CellError as error:
            fields.error(row, column, str(error))
            continue
        if len(levels) == 1 or _lists_cases(fields, row, column, len(levels)):
            highest = max(levels, key=lambda level: level.db + (level.tolerance_db or 0))
            cells.append(ReadCell(highest, column))
        else:
            fields.messages.assume("Powers that one cell divides with slashes are taken as those of the chains.")
            cells += [ReadCell(level, fields.for_chain(column, chain)) for chain, level in enumerate(levels, start=1)]
    return cells


def _levels_in(fields: Fields, column: Column, text: str) -> list[Level]:
    several = slashed_levels("power", text, column.heading.unit, fields.mark) if "/" in text or " + " in text else []
    if column.heading.unit and several and several[0].db == several[-1].db:
        return several  # `10/10` under (dBm) is not 10 dBm = 10 mW.
    try:
        return [fields.parse(column, text, parse_power)]
    except CellError:
        if several:
            return several
        raise


def _lists_cases(fields: Fields, row: Row, column: Column, count: int) -> bool:
    """`20/22/21` under "Low/Mid/High", or beside `2412/2437/2462` or `b/g/n`."""
    if re.search(r"(?i)\b(min|typ|max)\b", row.text(column)):
        return True
    if re.search(r"chain|ant|port|main|mimo", column.heading.words):
        return False
    texts = (
        column.title,
        *(text for name in ("frequency", "mode", "band", "detail") for _, text in fields.texts(row, name)),
    )
    return column.heading.chain is not None or any(text.count("/") == count - 1 for text in texts)


@dataclass
class PowerChoice:
    """Choosing among one row's power cells."""

    fields: Fields
    row: Row
    tolerance: ReadCell[float] | None
    comparisons: list[Restatement]
    suspicions: list[Suspicion]

    @property
    def _tolerance_db(self) -> float:
        return self.tolerance.value if self.tolerance else 0.0

    def choose(self, cells: Sequence[ReadCell[Level]], reductions_db: Sequence[float]) -> Statement:
        """The result's `top_db` is the power. `reductions_db` are the loss, the duty, and both together."""
        if len(cells) == 1 and self.tolerance is None:
            only = statement_of(cells[0])
            only.tolerance_db = only.tolerance_db or 0.0
            return only
        stated = self._by_role(self._without_reduced(cells, reductions_db))
        roles = next(roles for roles in _PRECEDENCE if not stated.keys().isdisjoint(roles))
        chosen = max((stated[role] for role in roles if role in stated), key=lambda statement: statement.top_db)
        if "maximum" in stated:
            for role in _NOMINAL:
                if role in stated:
                    self._hold_against_target(chosen, stated[role], is_only_one=not stated.keys() >= set(_NOMINAL))
        self._list_doubts(stated, chosen, any(reductions_db))
        if "maximum" in stated:
            chosen.tolerance_db = chosen.tolerance_db or 0.0
        else:
            self._add_tolerance(chosen)
        self._suspect_higher(stated, chosen)
        return chosen

    def _without_reduced(
        self, cells: Sequence[ReadCell[Level]], reductions_db: Sequence[float]
    ) -> list[ReadCell[Level]]:
        """Drop each cell that is another less the loss or the duty: 29 dBm beside 30 dBm and a loss of 1 dB."""
        kept = []
        for cell in cells:
            heading = cell.column.heading
            may_be_reduced = heading.role not in DECLARED or mentions("after_loss", cell.column.title)
            others = [other for other in cells if other is not cell and other.column.heading.chain == heading.chain]
            comparison = self._as_reduction(cell, others, reductions_db) if may_be_reduced else None
            if comparison:
                self.comparisons.append(comparison)
            else:
                kept.append(cell)
        return kept

    def _as_reduction(
        self, cell: ReadCell[Level], others: list[ReadCell[Level]], reductions_db: Sequence[float]
    ) -> Restatement | None:
        level = cell.value
        for other in others:
            tolerance_db = other.value.tolerance_db or self._tolerance_db
            tops = (other.value.db, other.value.db + tolerance_db)
            for reduced_db in (top - less for top in tops for less in reductions_db if less):
                is_nearer = all(abs(level.db - reduced_db) < abs(level.db - top) for top in tops)
                fits = level.covers(reduced_db, min(other.value.step_db, 0.1)) and abs(level.db - reduced_db) < 0.25
                if level.db < other.value.db + tolerance_db and is_nearer and fits:
                    return Restatement(cell, reduced_db, other.column, agrees=True)
        return None

    def _by_role(self, cells: Sequence[ReadCell[Level]]) -> dict[str, Statement]:
        roles, conversions = split_roles(cells)
        stated = {role: summed(found, self._tolerance_db, self.comparisons) for role, found in roles.items()}
        for cell in conversions:
            self._place_conversion(stated, cell)
        if "tune_up" in stated and "maximum" not in stated and self._tune_up_is_maximum(stated):
            stated["maximum"] = stated.pop("tune_up")
        plain = stated.get("plain")
        if plain and "target" in stated and mentions("stated_maximum", plain.column.heading.words):
            stated.setdefault("maximum", plain)  # Beside a target, a bare "Max Power" is its upper end.
        return stated

    def _place_conversion(self, stated: dict[str, Statement], cell: ReadCell[Level]) -> None:
        """A bare "Power (mW)" must be the conversion of one of the powers in dB: find which."""

        def gap(role: str) -> float:
            statement = stated[role]
            tops = (statement.db, statement.top_db, statement.db + self._tolerance_db)
            return min(abs(cell.value.db - top) for top in tops)

        role = min(stated, key=gap)
        stated[role] = restate(stated[role], cell, 0 if role == "maximum" else self._tolerance_db, self.comparisons)

    def _tune_up_is_maximum(self, stated: dict[str, Statement]) -> bool:
        """Whether "Tune-up Power" is the sum of the columns before it, as in `16.5 | 1 | 17.5`."""
        tune_up, tolerance = stated["tune_up"], self.tolerance
        if tune_up.tolerance_db is not None:
            return False
        if "target" in stated:
            return True
        if tolerance is None or not 0 <= tolerance.column.index < tune_up.column.index:
            return False
        sums = (stated[role].db + tolerance.value for role in _OBSERVED if role in stated)
        return any(abs(total - tune_up.db) < _SAME_DB for total in sums)

    def _hold_against_target(self, maximum: Statement, target: Statement, *, is_only_one: bool) -> None:
        """A maximum must be its target plus the tolerance."""
        tolerance_db = target.tolerance_db
        if tolerance_db is None and self.tolerance and not self._is_from_a_note():
            tolerance_db = self.tolerance.value
        restates_it = not is_only_one and target.tolerance_db is None and abs(target.db - maximum.db) < _SAME_DB
        may_be_any_tolerance = tolerance_db is None and target.db <= maximum.db
        if restates_it or may_be_any_tolerance or not _are_comparable(maximum, target):
            return
        level, added_db = _as_one_level(maximum), tolerance_db or 0
        expected_db = target.db + added_db
        agrees = level.covers(expected_db, min(target.step_db, 0.1))
        self.comparisons.append(Restatement(ReadCell(level, maximum.column), expected_db, target.column, agrees))
        if agrees and expected_db > maximum.db + _SAME_DB:  # The maximum was rounded down; the sum is more precise.
            maximum.db, maximum.high_db = target.db, max(maximum.high_db, expected_db) - added_db
            maximum.low_db -= added_db
            maximum.parts, maximum.tolerance_db, maximum.twins = target.parts, tolerance_db, []

    def _is_from_a_note(self) -> bool:
        return self.tolerance is not None and self.tolerance.column.place is not None

    def _add_tolerance(self, chosen: Statement) -> None:
        """A cell's own tolerance beats a setting. A flag beats it, and a column must agree with it."""
        tolerance = self.tolerance
        if chosen.tolerance_db is None:
            chosen.tolerance_db = self._tolerance_db
            if self._is_from_a_note():
                self.fields.messages.assume("The tune-up tolerance is the one that the declaration states in a note.")
        elif tolerance and abs(tolerance.value - chosen.tolerance_db) > _SAME_DB:
            if tolerance.column in self.fields.given.replacing.get("tolerance", ()):
                chosen.tolerance_db = tolerance.value
            elif tolerance.column.text is None:
                text = f"this tolerance differs from the one in {self.fields.describe(self.row, chosen.column)}."
                self.fields.error(self.row, tolerance.column, f"{text} Correct one.", ignoring=[tolerance.column])

    def _list_doubts(self, stated: dict[str, Statement], chosen: Statement, is_reduced: bool) -> None:
        warn, title = self.fields.warn, quoted(chosen.column.title)
        is_alone = stated.keys().isdisjoint((*_NOMINAL, *_OBSERVED))
        if "maximum" in stated and is_alone and self.tolerance and self._tolerance_db and chosen.tolerance_db is None:
            warn(self.row, self.tolerance.column, f"the tolerance was not added, because {title} already includes it.")
        if "averaged" in stated and chosen is not stated["averaged"] and not is_reduced:
            text = f"{title} was used, not this. To average, add a Duty Cycle (%) column."
            warn(self.row, stated["averaged"].column, text)
        is_observed = stated.keys().isdisjoint(DECLARED)
        if is_observed and any(stated[role].db < chosen.db - 0.05 for role in _OBSERVED if role in stated):
            warn(self.row, chosen.column, "there are several power columns and no tune-up power; the highest was used.")

    def _suspect_higher(self, stated: dict[str, Statement], chosen: Statement) -> None:
        for role, other in stated.items():
            if other.top_db > chosen.top_db + _SAME_DB and role not in DECLARED:
                suspect = _IF_HIGHER.get(role, Suspect.HIGHER_MEASURED)
                self.suspicions.append(Suspicion(suspect, other.column, LEVEL, other.top_db - chosen.top_db))


def _are_comparable(maximum: Statement, target: Statement) -> bool:
    """Not a maximum for two antennas and a target for one, nor a maximum that has a tolerance of its own."""
    are_per_antenna = None not in target.parts and None not in maximum.parts
    counts_differ = are_per_antenna and len(target.parts) != len(maximum.parts)
    return not counts_differ and not maximum.tolerance_db


def _as_one_level(statement: Statement) -> Level:
    """The sum of its antennas, as if typed in the first one's cell."""
    level = next(iter(statement.parts.values()))
    if len(statement.parts) == 1:
        return level
    return replace(level, db=statement.db, figure=replace(level.figure, value=level.in_own_unit(statement.db)))
