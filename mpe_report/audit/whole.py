"""The check of a whole file: its tables, and whether its sentences agree with them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from mpe_report.audit.findings import Finding, Ledger
from mpe_report.audit.prose import ReportText, Stated, claims_in, figures_in, sums_in
from mpe_report.audit.ranges import Range, fits
from mpe_report.audit.tables import Checked, not_compared
from mpe_report.audit.verdicts import says_it_passes
from mpe_report.records import EXCEEDS
from mpe_report.sheets.grid import Position, a1
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.sheets.tables.table import Row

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
    _hold_quoted_cells(tables)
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


def _hold_quoted_cells(tables: Sequence[Checked]) -> None:
    """A summary table repeats results without their inputs. One that another table computes counts as compared."""
    shares = [share for checked in tables if checked.table.has_source for share in checked.shares]
    computed = {
        "density": [share.density for share in shares if share.density],
        "ratio": [share.ratio for share in shares if share.ratio],
        "limit": [share.limit for share in shares if share.limit and share.sender.frequency],
    }
    for ledger in (checked.ledger for checked in tables if not checked.table.has_source):
        for row in ledger.fields.table.rows:
            for name, ranges in computed.items():
                for figure, column in ledger.printed(row, name):
                    scale = 0.01 if figure.unit and figure.unit.name == "%" else figure.unit.scale if figure.unit else 1
                    if any(fits(figure, one.times(1 / scale)) for one in ranges):
                        ledger.compared.add((row.index, column))
            _blame_the_term(ledger, row, computed["ratio"])


def _blame_the_term(ledger: Ledger, row: Row, ratios: Sequence[Range]) -> None:
    """In `0.20 | 0.08 | 0.31`, the total is right if the one term that no table computes should be 0.11."""
    terms = ledger.printed(row, "ratio")
    unknown = [cell for cell in terms if (row.index, cell.column) not in ledger.compared]
    totals = [cell for cell in ledger.printed(row, "total") if (row.index, cell.column) in ledger.flagged]
    if len(unknown) != 1 or len(totals) != 1:
        return
    (figure, column), total = unknown[0], totals[0]
    rest = total.value.value - sum(cell.value.value for cell in terms) + figure.value
    if right := next((one for one in ratios if abs(one.value - rest) <= len(terms) * figure.step), None):
        del ledger.findings[ledger.fields.table.address(row, total.column)]
        ledger.flag(
            row, column, "ratio", figure.value, right.value, figure.value < right.value, "differs from its table"
        )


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
    for passage, sentence, _ in claims if all(passes for _, _, passes in claims) else ():
        yield finding_in(passage, "verdict", sentence, EXCEEDS, True, "a table shows that the device does not pass")


def _hold_figures(name: str, tables: Sequence[Checked], passages: Sequence[ReportText], audit: Audit) -> None:
    """A result in a sentence is either one of the tables' figures, or was not compared."""
    stated = [(passage, one) for passage in passages for one in figures_in(passage.text) if _is_a_result(one)]
    printed = _printed_results(tables) if stated else []
    densities = [share.density.value for checked in tables for share in checked.shares if share.density]
    sums = {one.result: one for passage in passages if "+" in passage.text for one in sums_in(figures_in(passage.text))}
    for passage, one in stated:
        if one in sums:
            audit.checked += 1
            if not sums[one].adds_up:
                total, cause = sums[one].total, "this is not the sum of its terms"
                audit.findings.append(finding_in(passage, "total", one.value, total, one.value < total, cause))
            continue
        scale = one.unit.scale if one.unit else 1
        if any(abs(one.value * scale - value) <= max(one.step * scale, step) for value, step in printed):
            continue
        if one.unit and densities and _NAMES_THE_HIGHEST.search(one.sentence) and "+" not in one.sentence:
            highest, cause = max(densities) / scale, "no table has this figure"
            audit.findings.append(finding_in(passage, "power_density", one.value, highest, one.value < highest, cause))
        else:
            audit.unread.append(f"{name}, {passage.place}: {one.digits} is in no table that was checked.")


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
