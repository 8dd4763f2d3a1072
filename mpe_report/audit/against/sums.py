"""The totals of a printed table against the sheet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from mpe_report.audit.against.differences import Differences, Quote, in_the_manner_of
from mpe_report.audit.against.rows import PrintedRow
from mpe_report.audit.against.units import ROUNDED_INPUTS, in_base, in_unit
from mpe_report.audit.against.wording import reword_verdict
from mpe_report.audit.tables import Checked
from mpe_report.audit.verdicts import says_it_passes
from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS, EXEMPT, PASSING
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure

_SUMMED = ("ratio", "density", "total")


@dataclass
class Sums:
    checked: Checked
    lines: Sequence[PrintedRow]
    quotes: Mapping[tuple[PrintedRow | None, str], Quote]
    """The rows' figures, by row and kind."""
    found: Differences
    may_pass: bool

    @property
    def _table(self) -> Table:
        return self.checked.table

    def compare(self) -> None:
        for row, members, below in self._total_rows():
            columns = [column for column in self._table.columns if is_figure(row.text(column))]
            summed = [column for column in columns if column.heading.field in _SUMMED]
            for column in summed or columns[-1:]:
                self._total(row, column, members)
            for other in (row, *below):
                self._verdict(other, self._table.columns, members)
        for column in self._table.having("total"):
            for members in self._under_one_cell(column):
                self._total(members[0].row, column, members)
                for line in members:
                    self._verdict(line.row, self._table.having("verdict"), members)

    def _total_rows(self) -> Iterator[tuple[Row, list[PrintedRow], list[Row]]]:
        """Each total row with the rows that it sums, and the rows for its limit and verdict."""
        start = -1
        totals = self._table.totals
        for total, following in zip(totals, [*totals[1:], None], strict=False):
            members = [line for line in self.lines if start < line.row.index < total.index]
            end = following.index if following else float("inf")
            yield total, members, [row for row in self._table.footers if total.index < row.index < end]
            start = total.index

    def _under_one_cell(self, column: Column) -> Iterator[list[PrintedRow]]:
        owners, owner = [], ""
        for line in self.lines:
            owner = self._table.address(line.row, column) if line.row.text(column) else owner
            owners.append((owner, line))
        for owner, group in groupby(owners, lambda pair: pair[0]):
            if owner:
                yield [line for _, line in group]

    def _counted(self, members: Sequence[PrintedRow]) -> list[PrintedRow]:
        """All the rows; or each radio's worst, if the table lists alternatives and its old total was less than all."""
        worst = {mode.radio: line for line in sorted(members, key=_ratio) if (mode := line.shown)}
        return list(members) if len(worst) == len(members) or self._summed_all(members) else list(worst.values())

    def _summed_all(self, members: Sequence[PrintedRow]) -> bool:
        olds = [self.quotes.get((line, "ratio")) or self.quotes.get((line, "density")) for line in members]
        total = sum(quote.old for quote in olds if quote)
        slack = sum(quote.step for quote in olds if quote)
        rows = (*self._table.totals, members[0].row)
        cells = (self.checked.ledger.figure(row, column) for row in rows for column in self._table.columns)
        return any(abs(in_base(cell.value.value, cell.value.unit) - total) <= slack for cell in cells if cell)

    def _total(self, row: Row, column: Column, members: Sequence[PrintedRow]) -> None:
        figures = self.found.figures_at(self._table, row, column)
        if not figures or not members:
            return
        ends_in_its_limit = len(figures) > 1 and figures[-1][1].value == 1  # `0.41 < 1`
        at, stated = figures[-2] if ends_in_its_limit else figures[-1]
        if any(line.shown is None or line.is_ambiguous for line in members):
            self.found.doubt([at], "This total was not recomputed, because one of its rows is not settled.")
            return
        counted, kind = self._counted(members), self._kind_of(column)
        unit = stated.unit or (column.heading.unit if column.heading.field in _SUMMED else None)
        old, step = in_base(stated.value, unit), in_base(stated.step, unit)
        total = self._sum_as_printed(counted, kind)
        is_right = abs(old - total) <= self._slack(counted, kind, step, total) and (old <= 1) == (total <= 1)
        self.found.quotes.append(Quote("total", old, old if is_right else total, step, None, unit))
        if len(figures) > 2 and not is_right:  # `0.31 + 0.10 = 0.41` in one cell is rewritten as a sentence.
            return
        new = stated.digits if is_right else in_the_manner_of(stated, in_unit(total, unit), bound=in_unit(1, unit))
        self.found.compared += 1
        self.found.rewrite(at, stated.start, stated.end, new, column.title, "total")
        self._doubt_its_meaning(at, counted, kind, is_newly_over=total > 1 >= old)

    def _sum_as_printed(self, counted: Sequence[PrintedRow], kind: str) -> float:
        """Under an exemption, a row that prints one clause's ratio counts with that, and not with a lower one's."""
        total = _sum_of(counted, kind)
        quotes = [quote for line in counted if (quote := self.quotes.get((line, "ratio")))]
        if self.checked.market.rules.kind == "density" or len(quotes) < len(counted):
            return total
        printed = sum(quote.new for quote in quotes)
        is_by_other_clauses = printed > total + sum(quote.step for quote in quotes) + ROUNDED_INPUTS * total
        return printed if is_by_other_clauses else total

    def _kind_of(self, column: Column) -> str:
        """Whether a total adds densities or ratios."""
        field = column.heading.field
        adds_densities = field == "density" or (field not in _SUMMED and not self._table.having("ratio"))
        return "density" if adds_densities and self.checked.market.rules.kind == "density" else "ratio"

    def _slack(self, counted: Sequence[PrintedRow], kind: str, step: float, total: float) -> float:
        """While none of its rows has moved, a total may be that of the rounded rows."""
        quotes = [self.quotes.get((line, kind)) or self.quotes.get((line, "density")) for line in counted]
        unmoved = [quote for quote in quotes if quote and quote.old == quote.new]
        if len(unmoved) < len(quotes):
            return step / 2
        return step + sum(quote.step / 2 for quote in unmoved) + ROUNDED_INPUTS * total

    def _doubt_its_meaning(self, at: int, counted: Sequence[PrintedRow], kind: str, *, is_newly_over: bool) -> None:
        limits = {round(line.shown.results.get("limit_mw_cm2") or 0, 3) for line in counted if line.shown}
        if kind == "density" and len(limits) > 1 and not self._table.having("ratio"):
            ratio = _sum_of(counted, "ratio")
            self.found.doubt([at], f"These rows have unequal limits. The sum of their ratios is {ratio:.4f}.")
        elif is_newly_over and "<" in self.found.passages[at].text:
            self.found.doubt([at], "The total is now over its limit.")

    def _verdict(self, row: Row, columns: Sequence[Column], members: Sequence[PrintedRow]) -> None:
        if not members or any(line.shown is None for line in members):
            return
        verdict = self._verdict_of(self._counted(members))
        label = next(cell for cell in row.cells if cell)
        worded = [one for one in columns if row.text(one) != label and says_it_passes(row.text(one)) is not None]
        if worded and (self.may_pass or verdict not in PASSING):
            reword_verdict(self.found, self._table, row, worded[-1], verdict)

    def _verdict_of(self, counted: Sequence[PrintedRow]) -> str:
        if any(line.shown and line.shown.results["verdict"] == EVALUATION_REQUIRED for line in counted):
            return EVALUATION_REQUIRED
        is_over = _sum_of(counted, "ratio") > 1 + 1e-9
        if self.checked.market.rules.kind == "density":
            return EXCEEDS if is_over else COMPLIES
        return EVALUATION_REQUIRED if is_over else EXEMPT


def _ratio(line: PrintedRow) -> float:
    return line.shown.ratio if line.shown else 0


def _sum_of(lines: Sequence[PrintedRow], kind: str) -> float:
    modes = [mode for line in lines if (mode := line.shown)]
    if kind == "density":
        return float(sum(mode.results["power_density_mw_cm2"] for mode in modes))
    return float(sum(mode.results.get("term") or mode.ratio for mode in modes))
