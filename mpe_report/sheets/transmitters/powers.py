"""Choosing a row's power from its power columns, and adding its tolerance exactly once."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_report.errors import quoted
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.levels import Level
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.fields import Cell, Fields
from mpe_report.sheets.transmitters.statements import Comparison, Statement, restate, split_roles, statement_of, summed

_OBSERVED = ("plain", "peak", "average", "measured")


def choose_power(
    fields: Fields,
    row: Row,
    cells: Sequence[Cell[Level]],
    tolerance: Cell[float] | None,
    reductions_db: Sequence[float],
    comparisons: list[Comparison],
) -> Statement:
    """Maximum tune-up beats target plus tolerance, which beats measured. The result's `top_db` is the power.

    `reductions_db` are the amounts (duty, loss) by which a converted figure may honestly be lower.
    """
    if len(cells) == 1 and tolerance is None:
        only = statement_of(cells[0])
        only.tolerance_db = only.tolerance_db or 0.0
        return only
    tolerance_db = tolerance.value if tolerance else 0.0
    roles, loose = split_roles(cells)
    stated = {role: summed(found, tolerance_db, comparisons) for role, found in roles.items()}
    for cell in loose:
        _place_conversion(stated, cell, tolerance_db, reductions_db, comparisons)
    if "tune_up" in stated and "maximum" not in stated and _tune_up_is_maximum(stated, tolerance):
        stated["maximum"] = stated.pop("tune_up")
    if "target" in stated and "plain" in stated and mentions("stated_maximum", stated["plain"].column.heading.words):
        stated.setdefault("maximum", stated["plain"])  # Beside a target, a bare "Max Power" is its upper end.
    nominal = [stated[role] for role in ("tune_up", "target") if role in stated]
    observed = [stated[role] for role in _OBSERVED if role in stated]
    if "maximum" in stated:
        chosen = stated["maximum"]
        _hold_against_targets(chosen, nominal, tolerance, comparisons)
        if tolerance and tolerance_db and not nominal and not observed and chosen.tolerance_db is None:
            text = f"the tolerance was not added, because {quoted(chosen.column.title)} already includes it."
            fields.warn(row, tolerance.column, text)
        chosen.tolerance_db = chosen.tolerance_db or 0.0
    else:
        chosen = max(nominal or observed or stated.values(), key=lambda statement: statement.top_db)
        _add_tolerance(fields, row, chosen, tolerance)
    if "averaged" in stated and chosen is not stated["averaged"] and not any(reductions_db):
        text = f"{quoted(chosen.column.title)} was used, not this. To average, add a Duty Cycle (%) column."
        fields.warn(row, stated["averaged"].column, text)
    if "maximum" in stated or nominal:
        for other in observed:
            if other.top_db > chosen.top_db + 0.005:
                text = f"the power here is above the tune-up maximum in {quoted(chosen.column.title)}, which was used."
                fields.warn(row, other.column, f"{text} A reviewer would send this back: check both.")
    elif len(observed) > 1 and any(other.db < chosen.db - 0.05 for other in observed):
        fields.warn(row, chosen.column, "there are several power columns and no tune-up power; the highest was used.")
    return chosen


def _place_conversion(
    stated: dict[str, Statement],
    cell: Cell[Level],
    tolerance_db: float,
    reductions_db: Sequence[float],
    comparisons: list[Comparison],
) -> None:
    """A bare "Power (mW)" must be the conversion of one of the powers in dB: find which."""

    def gap(role: str) -> float:
        statement = stated[role]
        tops = (statement.db, statement.top_db, statement.db + tolerance_db)
        return min(abs(cell.value.db - top) for top in tops)

    role = min(stated, key=gap)
    statement = stated[role]
    top_db = statement.db + (tolerance_db if statement.tolerance_db is None and role != "maximum" else 0)
    for reduced_db in (top_db + (statement.tolerance_db or 0) - less for less in reductions_db if less):
        if abs(cell.value.db - reduced_db) < gap(role) and cell.value.covers(reduced_db, min(statement.step_db, 0.1)):
            comparisons.append(Comparison(cell, reduced_db, statement.column, agrees=True))
            return
    stated[role] = restate(statement, cell, 0 if role == "maximum" else tolerance_db, comparisons)


def _tune_up_is_maximum(stated: dict[str, Statement], tolerance: Cell[float] | None) -> bool:
    """Whether "Tune-up Power" is the sum of columns before it, rather than a power that still lacks its tolerance."""
    tune_up = stated["tune_up"]
    if tune_up.tolerance_db is not None:
        return False
    if "target" in stated:
        return True
    if tolerance is None or not 0 <= tolerance.column.index < tune_up.column.index:
        return False
    return any(abs(stated[role].db + tolerance.value - tune_up.db) < 0.0051 for role in _OBSERVED if role in stated)


def _hold_against_targets(
    maximum: Statement, targets: list[Statement], tolerance: Cell[float] | None, comparisons: list[Comparison]
) -> None:
    level = next(iter(maximum.parts.values()))
    if len(maximum.parts) > 1:
        level = replace(level, db=maximum.db, figure=replace(level.figure, value=level.in_own_unit(maximum.db)))
    for target in targets:
        per_antenna = len(target.parts) != len(maximum.parts) and None not in target.parts and None not in maximum.parts
        tolerance_db = (
            target.tolerance_db if target.tolerance_db is not None else tolerance.value if tolerance else None
        )
        restates = len(targets) > 1 and target.tolerance_db is None and abs(target.db - maximum.db) < 0.0051
        if per_antenna or restates or maximum.tolerance_db or (tolerance_db is None and target.db <= maximum.db):
            continue
        expected_db = target.db + (tolerance_db or 0)
        agrees = level.covers(expected_db, min(target.step_db, 0.1))
        comparisons.append(Comparison(Cell(level, maximum.column), expected_db, target.column, agrees))
        if agrees and expected_db > maximum.db + 0.0051:  # The maximum was rounded down; the sum is more precise.
            maximum.db, maximum.high_db = target.db, max(maximum.high_db, expected_db) - (tolerance_db or 0)
            maximum.low_db -= tolerance_db or 0
            maximum.parts, maximum.tolerance_db, maximum.twins = target.parts, tolerance_db, []


def _add_tolerance(fields: Fields, row: Row, chosen: Statement, tolerance: Cell[float] | None) -> None:
    if chosen.tolerance_db is None:
        chosen.tolerance_db = tolerance.value if tolerance else 0.0
    elif tolerance and abs(tolerance.value - chosen.tolerance_db) > 0.005:
        if tolerance.column in fields.given.replacing.get("tolerance", ()):
            chosen.tolerance_db = tolerance.value
        elif tolerance.column.text is None:
            fields.error(
                row,
                tolerance.column,
                f"this tolerance differs from the one in {fields.describe(row, chosen.column)}. Correct one, "
                f"or settle it with --column {quoted(tolerance.column.title + '=ignore', 200)}.",
            )
