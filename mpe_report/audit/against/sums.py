"""The totals of a printed table against the sheet."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from mpe_report.audit.against.differences import Differences, Quote, in_the_manner_of
from mpe_report.audit.against.matching import Line, Mode
from mpe_report.audit.against.rows import in_base, in_unit
from mpe_report.audit.against.wording import reword_verdict
from mpe_report.audit.prose import value_of
from mpe_report.audit.tables import Checked
from mpe_report.audit.verdicts import says_it_passes
from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS, EXEMPT
from mpe_report.sheets.tables.table import Column, Row, is_figure


class Sums:
    def __init__(self, checked: Checked, lines: Sequence[Line], found: Differences, *, may_pass: bool) -> None:
        self._checked, self._table, self._lines, self._found = checked, checked.table, lines, found
        self._may_pass = may_pass
        own = set(lines)
        self._quotes = {(quote.line, quote.kind): quote for quote in found.quotes if quote.line in own}

    def compare(self) -> None:
        for row, members, below in self._total_rows():
            columns = [column for column in self._table.columns if is_figure(row.text(column))]
            summed = [column for column in columns if column.heading.field in ("ratio", "density", "total")]
            for column in summed or columns[-1:]:
                self._total(row, column, members)
            for other in (row, *below):
                self._verdict(other, self._table.columns, members)
        for column in self._table.having("total"):
            for members in self._under_one_cell(column):
                self._total(members[0].row, column, members)
                for line in members:
                    self._verdict(line.row, self._table.having("verdict"), members)

    def _total_rows(self) -> Iterator[tuple[Row, list[Line], list[Row]]]:
        """Each total row with the rows that it sums, and the rows for its limit and verdict."""
        start = -1
        totals = self._table.totals
        for total, following in zip(totals, [*totals[1:], None], strict=False):
            members = [line for line in self._lines if start < line.row.index < total.index]
            end = following.index if following else float("inf")
            yield total, members, [row for row in self._table.footers if total.index < row.index < end]
            start = total.index

    def _under_one_cell(self, column: Column) -> Iterator[list[Line]]:
        owners, owner = [], ""
        for line in self._lines:
            owner = self._table.address(line.row, column) if line.row.text(column) else owner
            owners.append((owner, line))
        for owner, group in groupby(owners, lambda pair: pair[0]):
            if owner:
                yield [line for _, line in group]

    def _counted(self, members: Sequence[Line]) -> list[Line]:
        """All the rows; or each radio's worst, if the table lists alternatives and its old total was less than all."""
        worst = {mode.radio: line for line in sorted(members, key=_ratio) if (mode := line.shown)}
        return list(members) if len(worst) == len(members) or self._summed_all(members) else list(worst.values())

    def _summed_all(self, members: Sequence[Line]) -> bool:
        olds = [self._quotes.get((line, "ratio")) or self._quotes.get((line, "density")) for line in members]
        total = sum(quote.old for quote in olds if quote)
        slack = sum(quote.step for quote in olds if quote)
        rows = (*self._table.totals, members[0].row)
        cells = (self._checked.ledger.figure(row, column) for row in rows for column in self._table.columns)
        return any(abs(in_base(cell.value.value, cell.value.unit) - total) <= slack for cell in cells if cell)

    def _total(self, row: Row, column: Column, members: Sequence[Line]) -> None:
        figures = self._found.figures_at(self._table, row, column)
        if not figures or not members:
            return
        at, stated = figures[-2] if len(figures) > 1 and figures[-1][1].value == 1 else figures[-1]
        if any(line.shown is None or line.is_ambiguous for line in members):
            self._found.doubt([at], "This total was not recomputed, because one of its rows is not settled.")
            return
        counted = self._counted(members)
        is_of_densities = column.heading.field == "density" or (
            column.heading.field not in ("ratio", "total") and not self._table.having("ratio")
        )
        kind = "density" if is_of_densities else "ratio"
        modes = [mode for line in counted if (mode := line.shown)]
        terms = [mode.results["power_density_mw_cm2"] if is_of_densities else _term(mode) for mode in modes]
        quotes = [self._quotes.get((line, kind)) or self._quotes.get((line, "density")) for line in counted]
        unit = stated.unit or (column.heading.unit if column.heading.field in ("density", "ratio", "total") else None)
        old, total = in_base(stated.value, unit), sum(terms)
        step = in_base(stated.step, unit)
        have_moved = any(quote is None or quote.old != quote.new for quote in quotes)
        slack = step / 2 if have_moved else step + sum(quote.step / 2 for quote in quotes if quote) + 0.012 * total
        is_right = abs(old - total) <= slack and (old <= 1) == (total <= 1)
        new = stated.digits if is_right else in_the_manner_of(stated, in_unit(total, unit), bound=in_unit(1, unit))
        if len(figures) > 2 and not is_right:  # `0.31 + 0.10 = 0.41` in one cell is rewritten as a sentence.
            self._found.quotes.append(Quote("total", old, total, step, None, unit))
            return
        self._found.compared += 1
        self._found.rewrite(at, stated.start, stated.end, new, column.title, "total")
        self._found.quotes.append(Quote("total", old, old if is_right else total, step, None, unit))
        limits = {round(mode.results.get("limit_mw_cm2") or 0, 3) for mode in modes}
        if is_of_densities and len(limits) > 1 and not self._table.having("ratio"):
            ratio = sum(map(_term, modes))
            self._found.doubt([at], f"These rows have unequal limits. The sum of their ratios is {ratio:.4f}.")
        elif value_of(new) > in_unit(1, unit) >= stated.value and "<" in self._found.passages[at].text:
            self._found.doubt([at], "The total is now over its limit.")

    def _verdict(self, row: Row, columns: Sequence[Column], members: Sequence[Line]) -> None:
        modes = [mode for line in self._counted(members) if (mode := line.shown)] if members else []
        if not modes or any(line.shown is None for line in members):
            return
        verdicts = {mode.results["verdict"] for mode in modes}
        is_over = sum(map(_term, modes)) > 1 + 1e-9
        if self._checked.market.rules.kind != "density":
            verdict = EVALUATION_REQUIRED if is_over or EVALUATION_REQUIRED in verdicts else EXEMPT
        else:
            verdict = EVALUATION_REQUIRED if EVALUATION_REQUIRED in verdicts else EXCEEDS if is_over else COMPLIES
        label = next(cell for cell in row.cells if cell)
        for column in reversed(columns) if self._may_pass or verdict not in (COMPLIES, EXEMPT) else ():
            text = row.text(column)
            if text != label and says_it_passes(text) is not None:
                reword_verdict(self._found, self._table, row, column, verdict)
                return


def _ratio(line: Line) -> float:
    return line.shown.ratio if line.shown else 0


def _term(mode: Mode) -> float:
    return float(mode.results.get("term") or mode.ratio)
