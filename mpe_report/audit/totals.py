"""Printed ratios, and the co-location totals that add them."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import groupby

from mpe_report.audit.findings import POWERS_OF_TEN, Causes, Ledger
from mpe_report.audit.ranges import Range
from mpe_report.audit.verdicts import check_verdict, verdicts_for
from mpe_report.sheets.spelling.headings import mentions, understand
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.tables.table import Column, Row, is_figure
from mpe_report.sheets.transmitters.fields import ReadCell
from mpe_report.sheets.transmitters.row import Transmitter


@dataclass
class Share:
    """A row's part in a total. Each range takes in the row's own rounding, since a total may add rounded rows."""

    row: Row
    sender: Transmitter
    density: Range | None
    limit: Range | None
    ratio: Range | None
    portable: bool = False


def scale_of(cell: ReadCell[Figure]) -> float:
    """The printed unit as a plain ratio, or in mW/cm²."""
    unit = cell.value.unit
    if unit is None:
        return 1
    return 0.01 if unit.name == "%" else unit.scale


def check_ratios(ledger: Ledger, row: Row, ratios: Sequence[Range], causes: Causes = tuple) -> Range | None:
    """Hold a row's printed ratios against those that it may have. Returns the row's ratio."""
    ratio = ratios[0] if ratios else None
    for cell in ledger.printed(row, "ratio"):
        options = [option.times(1 / scale_of(cell)) for option in ratios]
        if not options:
            ratio = Range.around(cell.value, scale_of(cell))
            ledger.taken.add((row.index, cell.column))
        elif found := ledger.hold(row, cell, "ratio", options, causes):
            ratio = found.including(cell.value.value).times(scale_of(cell))
    return ratio


def check_totals(ledger: Ledger, shares: Sequence[Share]) -> None:
    table = ledger.fields.table
    for members, below in _sections(sorted((*table.totals, *table.footers), key=lambda row: row.index), shares):
        right: Range | None = None
        for row in below:
            right = _check_summary_row(ledger, row, members, right)
    has_several_densities = len(table.having("density")) > 1
    for column in table.having("total", "density"):
        if column.heading.field == "total" or (column.heading.role == "total" and has_several_densities):
            _check_total_column(ledger, column, shares)


def _sections(summary_rows: Sequence[Row], shares: Sequence[Share]) -> list[tuple[list[Share], list[Row]]]:
    """Each run of modes, with the rows for its total, limit and verdict below it."""
    sections: list[tuple[list[Share], list[Row]]] = []
    waiting = deque(shares)
    for row in summary_rows:
        members = []
        while waiting and waiting[0].row.index < row.index:
            members.append(waiting.popleft())
        if members or not sections:
            sections.append((members, []))
        sections[-1][1].append(row)
    return sections


def _figures_in(ledger: Ledger, row: Row) -> list[ReadCell[Figure]]:
    columns = (column for column in ledger.fields.table.columns if is_figure(row.text(column)))
    return [cell for column in columns if (cell := ledger.figure(row, column))]


def _check_summary_row(ledger: Ledger, row: Row, members: Sequence[Share], right: Range | None) -> Range | None:
    """`right` is the section's sum of ratios, once a total has given it. Returns it as it now stands."""
    table = ledger.fields.table
    label = next(cell for cell in row.cells if cell)
    cells = _figures_in(ledger, row)
    if row in table.totals:
        summed = _summed_cells(cells)
        has_a_ratio = any(cell.column.heading.field == "ratio" for cell in summed)
        for cell in summed:
            right = _check_sum(ledger, row, cell, members, beside_ratio=has_a_ratio) or right
    elif cells and members and understand(label).field == "limit":
        _check_limit(ledger, row, cells[-1], label, members)
    worded = [column for column in table.columns if row.text(column) not in ("", label)]
    if worded and right:
        _check_group_verdict(ledger, row, worded[-1], right, members)
    return right


def _summed_cells(cells: list[ReadCell[Figure]]) -> list[ReadCell[Figure]]:
    """Those under a ratio or a density; or else the last, unless the row adds powers."""
    summed = [cell for cell in cells if cell.column.heading.field in ("ratio", "density")]
    adds_powers = any(cell.column.heading.field == "power" for cell in cells)
    return summed or ([] if adds_powers else cells[-1:])


def _check_limit(ledger: Ledger, row: Row, cell: ReadCell[Figure], label: str, members: Sequence[Share]) -> None:
    unit = understand(label).unit
    limits = [share.limit.times(1 / unit.scale) for share in members if share.limit] if unit else [Range.exactly(1)]
    if limits and (unit or mentions("total", label) or "ratio" in label.lower()):
        exact = ReadCell(
            Figure(cell.value.value, cell.value.digits, min(cell.value.step, 0.1 * limits[0].value)), cell.column
        )
        ledger.hold(row, exact, "limit_mw_cm2" if unit else "ratio_limit", limits, lower_is_safe=True)


def _check_group_verdict(ledger: Ledger, row: Row, column: Column, total: Range, members: Sequence[Share]) -> None:
    check_verdict(ledger, row, column, verdicts_for(total, portable=any(share.portable for share in members)))


def _sums(members: Sequence[Share], name: str) -> list[Range]:
    """The sum of all rows, and that of each radio's worst row where the table tells radios apart."""
    values = [getattr(share, name) for share in members]
    if not values or None in values:
        return []
    sums = [reduce(Range.plus, values)]
    for label in ("radio", "band"):
        worst: dict[str | None, Range] = {}
        for share, value in sorted(
            zip(members, values, strict=True), key=lambda pair: (pair[0].ratio or pair[1]).value
        ):
            worst[share.sender.labels[label]] = value
        if len(worst) > 1:
            sums.insert(0 if label == "radio" else len(sums), reduce(Range.plus, worst.values()))
    return sums


def _have_unequal_limits(members: Sequence[Share]) -> bool:
    """Then a sum of densities says nothing."""
    limits = [share.limit.value for share in members if share.limit]
    return bool(limits) and max(limits) > 1.001 * min(limits)


def _check_sum(
    ledger: Ledger, row: Row, cell: ReadCell[Figure], members: Sequence[Share], *, beside_ratio: bool = False
) -> Range | None:
    """Hold a total against its rows. Returns the right sum of ratios, if it is known."""
    ratios, densities = _sums(members, "ratio"), _sums(members, "density")
    field = cell.column.heading.field
    of_densities = field == "density" or (field not in ("ratio", "total") and not ledger.fields.table.having("ratio"))
    unequal = _have_unequal_limits(members)
    scale = scale_of(cell) if field in ("ratio", "total", "density") else 1

    if of_densities and densities and (not unequal or beside_ratio):
        ledger.hold(row, cell, "total", [option.times(1 / scale) for option in densities], lambda: POWERS_OF_TEN)
    elif ratios and ratios[0].value > 0:
        causes = partial(_causes, members, ratios[0].value, densities if unequal else ())
        ledger.hold(row, cell, "total", [option.times(1 / scale) for option in ratios], causes)
    return ratios[0] if ratios else None


def _causes(members: Sequence[Share], ratio: float, densities: Sequence[Range]) -> Iterator[tuple[str, float]]:
    """The usual slips in a sum of ratios, each with the factor by which it is off."""
    for density in densities:
        yield "densities added under unequal limits", density.value / ratio
    yield from POWERS_OF_TEN
    if len(members) < 20:
        for share in members:
            yield "a row left out of the sum", 1 - (share.ratio.value if share.ratio else 0) / ratio


def _check_total_column(ledger: Ledger, column: Column, shares: Sequence[Share]) -> None:
    """A total beside its terms: across one row, or in a cell that stands for several rows."""
    if not ledger.fields.table.has_source:
        for share in shares:
            if cell := ledger.figure(share.row, column):
                _check_across(ledger, share, cell)
    for _, group in groupby(_with_owner(ledger, column, shares), lambda item: item[0]):
        first, *others = members = [share for _, share in group]
        is_open = bool(others) and (first.row.index, column) not in ledger.compared
        if is_open and (cell := ledger.figure(first.row, column)):
            _check_sum(ledger, first.row, cell, members)
            ledger.taken.update((share.row.index, column) for share in others)


def _check_across(ledger: Ledger, share: Share, cell: ReadCell[Figure]) -> None:
    """`WLAN ratio | BT ratio | Total` over `0.20 | 0.01 | 0.21`, or the same in densities."""
    row = share.row
    for name in ("ratio", "density"):
        terms = [term for term in ledger.printed(row, name) if term.column is not cell.column]
        if len(terms) < 2 or len(set(map(scale_of, terms))) > 1:
            continue
        total = reduce(Range.plus, (Range.around(term.value, scale_of(term)) for term in terms))
        ledger.taken.update((row.index, term.column) for term in terms)
        ledger.hold(row, cell, "total", [total.times(1 / scale_of(cell))], lambda: POWERS_OF_TEN)
        if name == "ratio":
            for verdict in ledger.fields.table.having("verdict"):
                _check_group_verdict(ledger, row, verdict, total, [share])
        return


def _with_owner(ledger: Ledger, column: Column, shares: Sequence[Share]) -> Iterator[tuple[str, Share]]:
    """Each row with the address of the total that covers it: a merged cell, or the last one that is filled."""
    owner = ""
    for share in shares:
        owner = ledger.fields.table.address(share.row, column) if share.row.text(column) else owner
        yield owner, share
