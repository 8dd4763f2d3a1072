"""The usual table, read by column: labels, and one bare frequency, power and gain to a row.

Such a row has no cells to choose between, so it skips the choosing. Any other row goes the long way.
"""

import re
from collections.abc import Callable
from typing import TypeVar

from mpe_report.settings import LABELS
from mpe_report.sheets.grid import Broken
from mpe_report.sheets.spelling.levels import parse_gain, parse_power
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.prose import could_matter
from mpe_report.sheets.spelling.spans import Span, parse_frequency
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.fields import Fields, Parser, ReadCell
from mpe_report.sheets.transmitters.frequencies import SURELY_MHZ
from mpe_report.sheets.transmitters.names import identify
from mpe_report.sheets.transmitters.row import Transmitter
from mpe_report.sheets.transmitters.statements import statement_of

T = TypeVar("T")
U = TypeVar("U")
_NO_LABELS: dict[str, str | None] = dict.fromkeys(LABELS)
_FIGURES = ("frequency", "power", "gain")
_BARE = re.compile(r"-?\d+(\.\d{1,2}|\.\d{4,})?")
"""With three decimals, `2.437` could be thousands in a sheet of decimal commas."""


def is_plain(fields: Fields) -> bool:
    """Whether nothing but its own cells bears on a table's rows."""
    given, table = fields.given, fields.table
    has_only_plain_fields = fields.known <= {*LABELS, *_FIGURES, "colocation"}
    columns = [fields.columns.get(name, []) for name in _FIGURES]
    has_one_of_each = all(len(found) == 1 and found[0].heading.chain is None for found in columns)
    if not (has_only_plain_fields and has_one_of_each) or table.is_matrix:
        return False
    [power] = fields.columns["power"]
    if could_matter(power.title):  # "Power per chain"
        return False
    return given.offers is not None and not (given.offers.said or given.replacing or given.fill_down)


class PlainColumns:
    def __init__(self, fields: Fields) -> None:
        self._fields = fields
        self._label_names = [name for name in LABELS if name in fields.known]
        self._groups = fields.columns.get("colocation", ())
        frequencies = self._by_row("frequency", parse_frequency, _if_surely_mhz)
        powers = self._by_row("power", parse_power, statement_of)
        gains = self._by_row("gain", parse_gain, statement_of)
        by_row = zip(fields.table.rows, zip(frequencies, powers, gains, strict=True), strict=True)
        self._figures = {row.index: figures for row, figures in by_row}

    def _by_row(self, name: str, parser: Parser[T], finish: Callable[[ReadCell[T]], U]) -> list[U | None]:
        """A column's bare figures, each distinct one read once. A bad one is left for the long way to report."""
        [column] = self._fields.columns[name]
        texts = self._fields.table.texts(column)
        read = {}
        for text in filter(_BARE.fullmatch, set(texts)):
            try:
                read[text] = finish(ReadCell(parser(text, column.heading.unit, "."), column))
            except CellError:
                continue
        return list(map(read.get, texts))

    def transmitter(self, row: Row) -> Transmitter | None:
        """None if the row needs the long way, as `802.11n 2x2` and `GPRS 2 slots` do."""
        frequency, power, gain = self._figures[row.index]
        if not (frequency and power and gain) or row.columns:
            return None
        if self._groups and any(isinstance(row.text(column), Broken) for column in self._groups):
            return None
        labels = _NO_LABELS.copy()
        names = LABELS if row.captions else self._label_names
        for name in names:
            labels[name] = self._fields.label(row, name)
        identity = identify(labels, self._fields.titles, frequency.value)
        if "gsm" in identity.technologies or could_matter(" ".join(filter(None, labels.values()))):
            return None
        return Transmitter(labels, frequency, None, None, None, [], identity, power=power, gain=gain)


def _if_surely_mhz(cell: ReadCell[Span]) -> ReadCell[Span] | None:
    return cell if cell.value.low_mhz >= SURELY_MHZ else None
