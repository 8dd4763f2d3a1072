"""The calls with which a layout declares its tables."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mpe_report.errors import choices, quoted
from mpe_report.report.figures import NOTHING, STYLES, ByField, Printer, Record, stored_as, value_of
from mpe_report.report.helpers import silent_values
from mpe_report.report.model import TableBlock, TableCell
from mpe_report.settings import LABELS
from mpe_report.text import printable

_FIGURE = re.compile(r"[-+]?\d+(\.\d+)?")
_ALWAYS = ("frequency", "verdict")


@dataclass(frozen=True)
class ColumnSpec:
    heading: tuple[str, ...]
    field: str
    printer: Printer
    merge: bool
    optional: bool
    mark: bool
    left: bool
    spelling: dict[str, Any]


def column(
    heading: str | Sequence[str],
    field: str,
    decimals: int | None = None,
    *,
    merge: bool = False,
    optional: bool = False,
    mark: bool = False,
    left: bool = False,
    **spelling: Any,
) -> ColumnSpec:
    """A column. Two headings put it under a spanning header.

    `merge` joins equal cells down the column, `optional` leaves the column out where it would say nothing,
    and `mark` makes it bold in the worst row.
    """
    headings = (heading,) if isinstance(heading, str) else tuple(map(str, heading))
    return ColumnSpec(headings, field, Printer(field, decimals, **spelling), merge, optional, mark, left, spelling)


def table(
    rows: Iterable[Record],
    *columns: Any,
    title: str | None = None,
    above: Any = (),
    below: Any = (),
    even: bool = False,
) -> TableBlock:
    """A table of rows. `above` and `below` are pairs of a label and a value, each pair a row across the table.

    With `even`, each column of figures has one number of decimals: the most that any of them needs.
    """
    records = list(rows)
    declared = list(_flattened(columns))
    if records:
        for item in declared:
            _check_field(records[0], item.field)
    by_field = ByField(records)
    shown = [item for item in declared if not item.optional or _says_something(by_field, item.field)]
    if not shown:
        raise ValueError("a table needs at least one column")
    width = len(shown)
    texts = [item.printer.each(by_field) for item in shown]
    if even:
        texts = [_evened(item, own, by_field) for item, own in zip(shown, texts, strict=True)]
    cells = [_cells(item, texts[: at + 1], records) for at, item in enumerate(shown)]
    titles = [(TableCell(_text(title), bold=True, span=width),)] if title else []
    tops = [_pair(pair, width, 1) for pair in above]
    return TableBlock(
        width,
        _header(shown),
        list(zip(*cells, strict=True)),
        titles + tops,
        [_pair(pair, width, width - 1) for pair in below],
    )


def facts(pairs: Iterable[Sequence[Any]], headings: Sequence[str] = ("Item", "Description")) -> TableBlock:
    """A two-column table of labels and values. A list of values is set one to a line; an empty value drops its row."""
    body = [
        (
            TableCell(_text(label), left=True),
            TableCell("\n".join(map(_text, value if isinstance(value, list) else [value])), left=True),
        )
        for label, value in pairs
        if value
    ]
    return TableBlock(2, [[TableCell(_text(heading), bold=True) for heading in headings]], body)


def _text(value: Any) -> str:
    return printable(str(value))


def _flattened(items: Iterable[Any]) -> Iterator[ColumnSpec]:
    for item in items:
        if isinstance(item, ColumnSpec):
            yield item
        elif isinstance(item, list | tuple):
            yield from _flattened(item)
        elif item is not None:
            raise TypeError("a table's columns must each be made with col(heading, field)")


def _check_field(record: Record, field: str) -> None:
    try:
        value_of(record, field if field != "frequency" else "freq_low_mhz")
    except KeyError:
        known = [*_ALWAYS, *(name for name, style in STYLES.items() if style.of in record), *record]
        raise ValueError(
            f"{quoted(field)} is not a field of these rows. {choices(field, dict.fromkeys(known))}"
        ) from None


def _says_something(by_field: ByField, field: str) -> bool:
    if field in _ALWAYS or not by_field.rows:
        return True
    values = by_field.values(field if field in by_field.rows[0] else stored_as(field))
    return sum(map(values.count, silent_values(field))) < len(values)


def _evened(item: ColumnSpec, texts: list[str], by_field: ByField) -> list[str]:
    """A typed figure gets zeros, and a calculated one its true further digits."""
    if item.field in ("frequency", *LABELS, "label", "setup", "name"):
        return texts
    decimals = {text: len(text.partition(".")[2]) for text in set(texts) if _FIGURE.fullmatch(text)}
    most = max(decimals.values(), default=0)
    short = {text for text, count in decimals.items() if count < most}
    if not short:
        return texts
    finer = Printer(item.field, most, **item.spelling).each(by_field)
    padded = {text: _with_zeros(text, most) for text in set(finer)}
    return [padded[fine] if text in short else text for text, fine in zip(texts, finer, strict=True)]


def _with_zeros(text: str, decimals: int) -> str:
    whole, _, fraction = text.partition(".")
    return f"{whole}.{fraction.ljust(decimals, '0')}"


def _cells(item: ColumnSpec, texts: Sequence[Sequence[str]], records: Sequence[Record]) -> list[TableCell]:
    """A column's cells, from its own texts and those of the columns to its left."""
    made = {text: _cell(item, text) for text in set(texts[-1])}
    cells = [made[text] for text in texts[-1]]
    if item.mark and len(records) > 1:
        for at in [at for at, record in enumerate(records) if record.get("worst")]:
            cells[at] = cells[at]._replace(bold=True)
    return _merged(cells, list(zip(*texts, strict=True))) if item.merge else cells


def _merged(cells: list[TableCell], lines: Sequence[tuple[str, ...]]) -> list[TableCell]:
    """`lines` has each row's texts up to this column, so a merge ends wherever a column to its left changes."""
    merged = list(cells)
    for at in range(1, len(cells)):
        if lines[at] != lines[at - 1] or cells[at].text == NOTHING:
            continue
        above = merged[at - 1]
        if not above.merge:
            merged[at - 1] = TableCell(above.text, above.bold, merge="restart", left=above.left)
        if above.merge != "continue":
            above = TableCell(above.text, above.bold, merge="continue", left=above.left)
        merged[at] = above
    return merged


def _cell(item: ColumnSpec, text: str) -> TableCell:
    if item.field == "law":
        base, _, raised = text.partition("^")
        return TableCell(printable(base), left=item.left, raised=raised)
    return TableCell(printable(text), left=item.left)


def _header(columns: Sequence[ColumnSpec]) -> list[list[TableCell]]:
    if all(len(item.heading) == 1 for item in columns):
        return [[TableCell(_text(item.heading[0]), bold=True) for item in columns]]
    upper: list[TableCell] = []
    lower: list[TableCell] = []
    for at, item in enumerate(columns):
        first = TableCell(_text(item.heading[0]), bold=True)
        if len(item.heading) == 1:
            upper.append(first._replace(merge="restart"))
            lower.append(first._replace(merge="continue"))
            continue
        lower.append(TableCell(_text(" ".join(item.heading[1:])), bold=True))
        if at and len(columns[at - 1].heading) > 1 and upper[-1].text == first.text:
            upper[-1] = upper[-1]._replace(span=upper[-1].span + 1)
        else:
            upper.append(first)
    return [upper, lower]


def _pair(pair: Sequence[Any], width: int, label_span: int) -> tuple[TableCell, ...]:
    label, value = map(_text, pair)
    if width == 1:
        return (TableCell(f"{label}: {value}", bold=True),)
    return TableCell(label, bold=True, span=label_span), TableCell(value, bold=True, span=width - label_span)
