"""One input that several cells state: in dB and linear, or per antenna and in total. They must agree."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from mpe_report.exposure.decibels import sum_db, to_db
from mpe_report.records import Typed
from mpe_report.sheets.spelling.levels import Level
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.fields import ReadCell

DECLARED = ("maximum", "tune_up", "target")
"""The roles of a power that the maker declares, rather than one that was observed."""
MOST_TYPED_DIGITS = 10
"""A longer figure came from a formula, and is printed like any other result."""
_PRINTED_AS = {"dBm": "power_dbm", "mW": "power_mw", "dBi": "gain_dbi", "numeric": "gain_numeric"}
_WHOLE_DB, _WHOLE_LINEAR_DB = 0.005, 0.05
"""How far off a level typed without decimals is taken to be. Such a figure is a declared one, not a rounded one."""


class Restatement(NamedTuple):
    """A cell that restates what another gives."""

    cell: ReadCell[Level]
    expected_db: float
    basis: Column
    agrees: bool


class AsTyped(NamedTuple):
    parts: dict[int | None, Typed]
    """By antenna number, or under None if there is one figure."""
    digits: dict[str, str]
    """By the name of the result's column, the digits of each cell that says just what is used."""


@dataclass
class Statement:
    db: float
    low_db: float
    high_db: float
    """The least and the most that the typed digits can stand for."""
    step_db: float
    column: Column
    parts: dict[int | None, Level]
    tolerance_db: float | None = None
    """Not yet added."""
    twins: list[Level] = field(default_factory=list)

    @property
    def top_db(self) -> float:
        return self.db + (self.tolerance_db or 0)

    @cached_property
    def typed(self) -> AsTyped:
        """To be asked for only when the statement is final. The rows that share one share this too."""
        parts = {chain: _typed(level) for chain, level in self.parts.items()}
        return AsTyped(parts, _digits_in_use(self) if len(self.parts) == 1 else {})


def _typed(level: Level) -> Typed:
    digits = level.figure.digits
    if len(digits) > MOST_TYPED_DIGITS:
        digits = f"{level.figure.value:.6g}"
    return Typed(digits, level.unit.name, level.db)


def _digits_in_use(statement: Statement) -> dict[str, str]:
    """`17.50` stays as it is, and `17.5` with a tolerance of 1 dB is `18.5`."""
    found = {}
    for level in (*statement.twins, *statement.parts.values()):
        name, digits = _PRINTED_AS.get(level.unit.name), level.figure.digits
        if name is None or len(digits) > MOST_TYPED_DIGITS or "e" in digits:
            continue
        if abs(level.db - statement.top_db) < 0.005:
            found[name] = digits
        elif not level.linear and level.db == statement.db:
            decimals = max(len(text.partition(".")[2]) for text in (digits, f"{statement.tolerance_db:g}"))
            found[name] = f"{statement.top_db:.{min(decimals, 4)}f}"
    return found


def statement_of(cell: ReadCell[Level]) -> Statement:
    level = cell.value
    below = above = level.step_db / 2
    if level.linear:
        below = -to_db(1 - level.figure.step / level.figure.value / 2)
    if level.figure.step >= 1:
        below = above = min(above, _WHOLE_LINEAR_DB if level.linear else _WHOLE_DB)
    parts = {cell.column.heading.chain: level}
    return Statement(
        level.db, level.db - below, level.db + above, level.step_db, cell.column, parts, level.tolerance_db
    )


def restate(
    statement: Statement, cell: ReadCell[Level], tolerance_db: float, comparisons: list[Restatement]
) -> Statement:
    """Hold a cell against a statement, with or without its tolerance. If they agree, the more precise one serves."""
    level = cell.value
    tolerance_db = tolerance_db if statement.tolerance_db is None else statement.tolerance_db
    with_tolerance = level.tolerance_db is None and level.db - statement.db > tolerance_db / 2 > 0
    expected_db = statement.db + (tolerance_db if with_tolerance else 0)
    agrees = level.covers(expected_db, statement.step_db)
    comparisons.append(Restatement(cell, expected_db, statement.column, agrees))
    if agrees and with_tolerance:
        statement.low_db = min(statement.low_db, level.db - tolerance_db)
        statement.high_db = max(statement.high_db, level.db - tolerance_db)
    if not agrees or with_tolerance:
        return statement
    other = statement_of(cell)
    is_single = len(statement.parts) == 1
    serving, aside = _the_more_precise(statement, other) if is_single else (statement, other)
    serving.low_db, serving.high_db = min(serving.low_db, aside.db), max(serving.high_db, aside.db)
    serving.twins = [*statement.twins, *aside.parts.values()] if is_single else []
    serving.column, serving.tolerance_db = statement.column, statement.tolerance_db or level.tolerance_db
    if is_single:
        serving.parts = dict(zip(statement.parts, serving.parts.values(), strict=True))
    return serving


def _the_more_precise(one: Statement, other: Statement) -> tuple[Statement, Statement]:
    """The one that serves, and then the other.

    A declared 29 dBm never loses to a lower 716.14 mW, and no figure in dB loses more than 0.1 dB that way.
    """
    fine, coarse = (other, one) if other.step_db < one.step_db else (one, other)
    most_lost_db = 0.0051 if coarse.column.heading.role in DECLARED else 0.1
    would_lose = not _is_linear(coarse) and coarse.db - fine.db > most_lost_db
    return (coarse, fine) if would_lose else (fine, coarse)


def _is_linear(statement: Statement) -> bool:
    return any(level.linear for level in statement.parts.values())


def settle(cells: Sequence[ReadCell[Level]], tolerance_db: float, comparisons: list[Restatement]) -> Statement:
    """Cells that state one level. The one in dB is the one that the others are held against."""
    if len(cells) > 1:
        cells = sorted(cells, key=lambda cell: (cell.value.linear, cell.value.tolerance_db is None))
    statement = statement_of(cells[0])
    for cell in cells[1:]:
        statement = restate(statement, cell, tolerance_db, comparisons)
    return statement


def by_chain(cells: Iterable[ReadCell[Level]]) -> dict[int | None, list[ReadCell[Level]]]:
    chains: dict[int | None, list[ReadCell[Level]]] = {}
    for cell in cells:
        chains.setdefault(cell.column.heading.chain, []).append(cell)
    return chains


def combined(chains: Sequence[Statement], combine: Callable[[list[float]], float]) -> Statement:
    """Per-antenna statements as one, by a function that rises with each of them."""
    return Statement(
        combine([chain.db for chain in chains]),
        combine([chain.low_db for chain in chains]),
        combine([chain.high_db for chain in chains]),
        max(chain.step_db for chain in chains),
        chains[0].column,
        {number: level for chain in chains for number, level in chain.parts.items()},
    )


def summed(cells: Sequence[ReadCell[Level]], tolerance_db: float, comparisons: list[Restatement]) -> Statement:
    """Cells that state one power: per antenna, in total, or both."""
    chains = by_chain(cells)
    totals = chains.pop(None, [])
    if not chains:
        return settle(totals, tolerance_db, comparisons)
    parts = [settle(chain, tolerance_db, comparisons) for chain in chains.values()]
    statement = parts[0] if len(parts) == 1 else combined(parts, sum_db)
    if len(parts) > 1 and any(part.tolerance_db is not None for part in parts):
        tops = [part.db + (tolerance_db if part.tolerance_db is None else part.tolerance_db) for part in parts]
        statement.tolerance_db = round(sum_db(tops) - statement.db, 12)
    for cell in totals:
        statement = restate(statement, cell, tolerance_db, comparisons)
    return statement


def split_roles(cells: Sequence[ReadCell[Level]]) -> tuple[dict[str, list[ReadCell[Level]]], list[ReadCell[Level]]]:
    """Cells by their column's role, and apart from them the linear cells that convert some other role's dB."""
    roles: dict[str, list[ReadCell[Level]]] = {}
    for cell in cells:
        roles.setdefault(cell.column.heading.role, []).append(cell)
    loose: list[ReadCell[Level]] = []
    if len(roles) > 1 and not all(cell.value.linear for cell in cells):
        for role in ("plain", "peak", "average"):
            if role in roles and all(cell.value.linear and cell.column.heading.chain is None for cell in roles[role]):
                loose += roles.pop(role)
    return roles, loose
