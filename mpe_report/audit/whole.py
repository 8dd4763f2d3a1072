"""The check of a whole file: its tables, and whether its sentences agree with them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from mpe_report.audit.findings import Finding
from mpe_report.audit.prose import ReportText, Stated, Sum, claims_in, figures_in, sums_in
from mpe_report.audit.summaries import hold_summaries
from mpe_report.audit.tables import Checked, not_compared
from mpe_report.audit.verdicts import says_it_passes
from mpe_report.records import EXCEEDS
from mpe_report.sheets.grid import Position, a1
from mpe_report.sheets.spelling.headings import RESULTS

_NAMES_A_LIMIT = re.compile(r"(?i)limit|threshold|permissible|allow|[<≤]|than|below|exceed|cap\b")
_NAMES_THE_HIGHEST = re.compile(r"(?i)\b(max\w*|highest|worst|largest)\b(?! permissible)")
_NAMES_A_RESULT = re.compile(r"(?i)densit|ratio|\bmpe\b|\bsum\b|total")


@dataclass
class Audit:
    checked: int = 0
    findings: list[Finding] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """What could not be read or recomputed."""
    assumed: dict[str, None] = field(default_factory=dict)
    unsure: list[str] = field(default_factory=list)
    """What a sheet may have outdated, and only a person can settle."""

    def as_data(self) -> dict[str, Any]:
        findings = [
            {name: value for name, value in vars(finding).items() if name != "text"} for finding in self.findings
        ]
        lists = {"unread": self.unread, "unsure": self.unsure, "assumed": list(self.assumed)}
        return {"checked": self.checked, "complete": not self.unread, "findings": findings, **lists}


def audit_of(name: str, tables: Sequence[Checked], passages: Sequence[ReportText]) -> Audit:
    audit = Audit()
    hold_summaries(tables)
    for checked in tables:
        audit.checked += len(checked.ledger.compared)
        audit.findings += checked.ledger.findings.values()
        audit.unread += [*checked.errors, *not_compared(checked.ledger)]
        audit.assumed |= dict.fromkeys(_assumptions(checked))
    cells = cells_of(tables)
    loose = [one for one in passages if not one.is_generated and (one.grid, one.position) not in cells]
    if any(map(_fails, tables)):
        audit.findings += _false_claims(loose)
    _hold_figures(name, tables, loose, audit)
    audit.unread = list(dict.fromkeys(audit.unread))
    return audit


def cells_of(tables: Sequence[Checked]) -> set[tuple[str | None, Position]]:
    """The cells that the tables' own checks cover."""
    cells = set()
    for table in (checked.table for checked in tables):
        title, rows = table.grid.title, (*table.rows, *table.totals, *table.footers)
        cells |= {(title, table.position(row, column)) for row in rows for column in table.columns}
        cells |= {(title, (row, column.index)) for row in table.header_rows for column in table.columns}
    return cells


def _assumptions(checked: Checked) -> Iterator[str]:
    table, market = checked.table, checked.market
    if checked.rereading:
        yield f"{table.grid.name} adds up best if {checked.rereading}, and was read so."
    if checked.ledger.compared and table.having(*RESULTS):
        exposure = market.conditions.exposure
        yield f"Limits: {market.rules.citation_for(exposure)}, {exposure} exposure."
        if table.having("density") and table.has_source and any(sender.distance is None for _, sender in checked.rows):
            yield "Where a table states no distance, 20 cm was taken."


def _fails(checked: Checked) -> bool:
    """Whether a table itself says that a limit is exceeded, rightly."""
    table = checked.table
    rows = (*table.rows, *table.totals, *table.footers)
    is_over = bool(table.having("density")) and any(one.ratio and one.ratio.low > 1 for one in checked.shares)
    says_so = any(
        says_it_passes(row.text(column), column.title) is False and (row.index, column) not in checked.ledger.flagged
        for row in rows
        for column in table.columns
        if (row.index, column) in checked.ledger.compared and row.text(column)[:1].isalpha()
    )
    return says_so or (is_over and not table.having("verdict") and not checked.ledger.findings)


def finding_in(passage: ReportText, name: str, printed: Any, expected: Any, understated: bool, cause: str) -> Finding:
    """A finding that is in no checked table."""
    number = re.fullmatch(r"table (\d+)", passage.grid or "")
    table = int(number[1]) if number and passage.position else None
    cell = a1(passage.position) if passage.position else passage.place
    sheet = None if number else passage.grid
    return Finding(sheet, table, cell, "", name, printed, expected, understated, cause, str(printed))


def _false_claims(passages: Sequence[ReportText]) -> Iterator[Finding]:
    """A report that says somewhere that the device fails is taken to qualify its other sentences."""
    claims = [(passage, sentence, passes) for passage in passages for sentence, passes in claims_in(passage)]
    if all(passes for _, _, passes in claims):
        for passage, sentence, _ in claims:
            yield finding_in(passage, "verdict", sentence, EXCEEDS, True, "a table shows that the device does not pass")


def _hold_figures(name: str, tables: Sequence[Checked], passages: Sequence[ReportText], audit: Audit) -> None:
    """A result in a sentence is a sum, or one of the tables' figures, or was not compared."""
    stated = [(passage, one) for passage in passages for one in figures_in(passage.text) if _is_a_result(one)]
    if not stated:
        return
    printed, sums, highest = _printed_results(tables), _sums_by_result(passages), _highest_density(tables)
    for passage, one in stated:
        scale = one.unit.scale if one.unit else 1
        if one in sums:
            audit.checked += 1
            audit.findings += _wrong_sum(passage, sums[one])
        elif any(abs(one.value * scale - value) <= max(one.step * scale, step) for value, step in printed):
            continue
        elif highest is not None and _claims_the_highest_density(one):
            right, cause = highest / scale, "no table has this figure"
            audit.findings.append(finding_in(passage, "power_density", one.value, right, one.value < right, cause))
        else:
            audit.unread.append(f"{name}, {passage.place}: {one.digits} is in no table that was checked.")


def _sums_by_result(passages: Sequence[ReportText]) -> dict[Stated, Sum]:
    """`0.20 + 0.01 = 0.21`, under its last figure."""
    with_a_sum = (passage.text for passage in passages if "+" in passage.text)
    return {one.result: one for text in with_a_sum for one in sums_in(figures_in(text))}


def _wrong_sum(passage: ReportText, one: Sum) -> Iterator[Finding]:
    if not one.adds_up:
        printed = one.result.value
        yield finding_in(passage, "total", printed, one.total, printed < one.total, "this is not the sum of its terms")


def _highest_density(tables: Sequence[Checked]) -> float | None:
    return max((share.density.value for checked in tables for share in checked.shares if share.density), default=None)


def _claims_the_highest_density(stated: Stated) -> bool:
    """`The maximum power density is 0.21 mW/cm².`"""
    return bool(stated.unit and _NAMES_THE_HIGHEST.search(stated.sentence)) and "+" not in stated.sentence


def _is_a_result(stated: Stated) -> bool:
    if stated.has_other_unit or stated.step > 0.01 or _NAMES_A_LIMIT.search(stated.before[-40:]):
        return False
    if stated.unit:
        return stated.unit.family == "density"
    return stated.value < 10 and stated.step < 0.01 and bool(_NAMES_A_RESULT.search(stated.sentence))


def _printed_results(tables: Sequence[Checked]) -> list[tuple[float, float]]:
    """Each result and the worth of its last digit, both as printed and in mW/cm² or as a plain ratio."""
    found = set()
    for checked in tables:
        table = checked.table
        for row in (*table.rows, *table.totals, *table.footers):
            for column in table.having(*RESULTS):
                if cell := checked.ledger.figure(row, column):
                    figure = cell.value
                    scale = figure.unit.scale if figure.unit else 1
                    found |= {(figure.value * by, figure.step * by / 2) for by in (1, scale)}
        found |= {(share.ratio.value, 0) for share in checked.shares if share.ratio}
    return list(found)
