"""The tables of one rule set against the sheet's rows and groups."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from mpe_report.audit.against.differences import Differences, Quote
from mpe_report.audit.against.inputs import InputComparison
from mpe_report.audit.against.labels import relabel
from mpe_report.audit.against.matching import match
from mpe_report.audit.against.results import ResultComparison
from mpe_report.audit.against.rows import Mode, PrintedRow, lines_of
from mpe_report.audit.against.sums import Sums
from mpe_report.audit.against.units import ROUNDED_INPUTS
from mpe_report.audit.tables import Checked
from mpe_report.records import PASSING, Assessment, Evaluation, records
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.sheets.tables.table import Row, Table

_MOST_LACKING = 12


class TableComparison:
    def __init__(self, evaluation: Evaluation, assessment: Assessment, found: Differences) -> None:
        self._evaluation, self._assessment, self._found = evaluation, assessment, found
        self._may_pass = not evaluation.unconfirmed
        self._old_ratios: dict[int, Quote] = {}
        origins = evaluation.device.rows["origin"].tolist()
        self._modes = [Mode(row, number, origins[number]) for number, row in enumerate(records(assessment.rows))]

    def compare_declared(self, tables: Sequence[Checked]) -> None:
        """A table of powers with no result is the declaration's only if it calls them tune-up or target powers."""
        lines = lines_of(tables)
        match(lines, self._modes)
        for line in lines:
            roles = {column.heading.role for column in line.checked.table.having("power")}
            if line.own and not line.is_ambiguous and roles & {"maximum", "tune_up", "target"}:
                InputComparison(line, line.own, self._found).compare()

    def compare_results(self, tables: Sequence[Checked]) -> None:
        lines = lines_of(tables)
        lacking = match(lines, self._modes) if lines else []
        by_table: dict[Checked, list[PrintedRow]] = defaultdict(list)
        for line in lines:
            by_table[line.checked].append(line)
            self._compare_row(line)
        quotes = {(quote.line, quote.kind): quote for quote in self._found.quotes}
        for checked in tables:
            Sums(checked, by_table[checked], quotes, self._found, self._may_pass).compare()
            self._doubt_the_unread(checked)
        self._doubt_the_lacking(lacking, lines)
        self._quote_unprinted_ratios(lines)
        if lines:
            self._quote_groups(lines)

    def _compare_row(self, line: PrintedRow) -> None:
        found, mode = self._found, line.shown
        if mode is None or line.is_ambiguous:
            why = "Several of the sheet's rows could be this one" if line.is_ambiguous else "The sheet has no such row"
            self._doubt(line.checked.table, line.row, f"{why}, so it was not changed.")
            return
        if mode is not line.own:
            relabel(line, mode, found)
        before = len(found.rewrites)
        InputComparison(line, mode, found).compare()
        results = ResultComparison(line, mode, found)
        results.has_moved = mode is not line.own or len(found.rewrites) > before
        results.compare(may_pass=self._may_pass)

    def _doubt(self, table: Table, row: Row, text: str) -> None:
        cells = (at for column in table.columns for at in self._found.at(table, row, column))
        self._found.doubt([at for at in cells if self._found.passages[at].text], text)

    def _doubt_the_unread(self, checked: Checked) -> None:
        read = {id(row) for row, _ in checked.rows}
        for row in checked.table.rows:
            if id(row) not in read:
                self._doubt(checked.table, row, "This row could not be read, so it was not changed.")

    def _doubt_the_lacking(self, lacking: Sequence[Mode], lines: Sequence[PrintedRow]) -> None:
        for mode in sorted(lacking, key=lambda mode: -mode.ratio)[:_MOST_LACKING]:
            alike = [line for line in lines if line.own and line.own.band == mode.band and not line.is_summed]
            last = (alike or lines)[-1]
            text = f"The sheet has {mode}, with a ratio of {mode.ratio:.4f}, which no table shows. Add a row for it."
            self._doubt(last.checked.table, last.row, text)
        if len(lacking) > _MOST_LACKING:
            text = f"The tables lack {len(lacking) - _MOST_LACKING} more modes."
            self._doubt(lines[-1].checked.table, lines[-1].row, text)

    def _quote_unprinted_ratios(self, lines: Sequence[PrintedRow]) -> None:
        """A sentence may give the ratio of a row whose table prints only its density."""
        without = {line for line in lines if not line.checked.table.having("ratio")}
        for quote in [quote for quote in self._found.quotes if quote.kind == "density" and quote.line in without]:
            line = quote.line
            assert line and line.own and line.shown
            old_limit, limit = line.own.results["limit_mw_cm2"], line.shown.results["limit_mw_cm2"]
            ratio = Quote("ratio", quote.old / old_limit, quote.new / limit, quote.step / old_limit, line)
            is_the_same_figure = quote.unit is not None and quote.unit.scale == old_limit
            self._old_ratios[line.own.number] = ratio
            if not is_the_same_figure:
                self._found.quotes.append(ratio)

    def _quote_groups(self, lines: Sequence[PrintedRow]) -> None:
        """A total that only a sentence states is known by the old ratios of its radios' worst rows."""
        own = set(lines)
        for quote in self._found.quotes:
            if quote.kind == "ratio" and quote.line in own and quote.line and quote.line.own:
                self._old_ratios[quote.line.own.number] = quote
        printed = [quote for quote in self._found.quotes if quote.kind == "total"]
        for group in records(self._assessment.colocation):
            if group["total"] is not None and not any(_is_near(quote, group["total"]) for quote in printed):
                self._quote_group(group, lines[-1])

    def _quote_group(self, group: dict[str, Any], last: PrintedRow) -> None:
        members = self._evaluation.members.get(group["name"], [])
        known = [[self._old_ratios[row] for row in rows if row in self._old_ratios] for rows in members]
        if known and all(known):
            worst = [max(quotes, key=lambda quote: quote.old) for quotes in known]
            old, step = sum(quote.old for quote in worst), sum(quote.step for quote in worst)
            is_same = abs(old - group["total"]) <= step / 2 + 0.002 * old
            self._found.quotes.append(Quote("total", old, old if is_same else group["total"], 2 * step, None))
        if group["verdict"] not in PASSING and not any(one.is_generated for one in self._found.passages):
            text = f"The group {group['name']} totals {group['total']:.4f}, and does not pass. The report must say so."
            self._doubt(last.checked.table, last.row, text)


def has_results(checked: Checked) -> bool:
    return bool(checked.table.having(*RESULTS))


def _is_near(printed: Quote, total: float) -> bool:
    return abs(printed.new - total) <= 3 * printed.step + ROUNDED_INPUTS * printed.new
