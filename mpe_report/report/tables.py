"""The calls with which a layout declares its tables."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Final

from mpe_report.errors import choices, quoted
from mpe_report.report.figures import NOTHING, STYLES, Printer, Record, printer, value_of
from mpe_report.report.helpers import having
from mpe_report.report.model import TableBlock, TableCell
from mpe_report.settings import LABELS
from mpe_report.text import printable

_MERGED: Final = ("restart", "continue")
_FIGURE = re.compile(r"[-+]?\d+(\.\d+)?")
_ALWAYS = ("frequency", "verdict")


@dataclass(frozen=True)
class ColumnSpec:
    heading: tuple[str, ...]
    field: str
    show: Printer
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
    return ColumnSpec(headings, field, printer(field, decimals, **spelling), merge, optional, mark, left, spelling)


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
    for item in declared if records else ():
        _check_field(records[0], item.field)
    shown = [item for item in declared if not item.optional or _says_something(records, item.field)]
    if not shown:
        raise ValueError("a table needs at least one column")
    width = len(shown)
    texts = [[item.show(record) for record in records] for item in shown]
    if even:
        texts = [_evened(item, own, records) for item, own in zip(shown, texts, strict=True)]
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


def _says_something(records: Sequence[Record], field: str) -> bool:
    if field in _ALWAYS or not records:
        return True
    return bool(having(records, field if field in records[0] else STYLES[field].of or field))


def _evened(item: ColumnSpec, texts: list[str], records: Sequence[Record]) -> list[str]:
    """A typed figure gets zeros, and a calculated one its true further digits."""
    if item.field in ("frequency", *LABELS, "label", "setup", "name"):
        return texts
    decimals = {text: len(text.partition(".")[2]) for text in set(texts) if _FIGURE.fullmatch(text)}
    most = max(decimals.values(), default=0)
    if all(count == most for count in decimals.values()):
        return texts
    finer = printer(item.field, most, **item.spelling)
    evened = []
    for text, record in zip(texts, records, strict=True):
        if decimals.get(text, most) < most:
            whole, _, fraction = finer(record).partition(".")
            text = f"{whole}.{fraction.ljust(most, '0')}"
        evened.append(text)
    return evened


def _cells(item: ColumnSpec, texts: Sequence[Sequence[str]], records: Sequence[Record]) -> list[TableCell]:
    """A column's cells. A merge ends wherever a column to its left changes."""
    made = {text: _cell(item, text) for text in set(texts[-1])}
    cells = [made[text] for text in texts[-1]]
    if item.mark and len(records) > 1:
        cells = [
            cell._replace(bold=True) if record.get("worst") else cell
            for cell, record in zip(cells, records, strict=True)
        ]
    if not item.merge:
        return cells
    merged: list[TableCell] = []
    for _, group in groupby(zip(*texts, strict=True)):
        count, first = len(list(group)), cells[len(merged)]
        if count == 1 or first.text == NOTHING:
            merged += cells[len(merged) : len(merged) + count]
        else:
            start, rest = (TableCell(first.text, first.bold, merge=merge, left=first.left) for merge in _MERGED)
            merged += [start] + [rest] * (count - 1)
    return merged


def _cell(item: ColumnSpec, text: str) -> TableCell:
    base, _, raised = text.partition("^") if item.field == "law" else (text, "", "")
    return TableCell(_text(base), left=item.left, raised=raised)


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
