"""Getting a field's cells from a row: from its columns, a flag that replaces them, or a setting that fills in."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar

from mpe_report import capacity
from mpe_report.errors import Mend, quoted
from mpe_report.records import ListedAntenna
from mpe_report.settings import LABELS
from mpe_report.sheets.grid import Broken, Number, a1
from mpe_report.sheets.notes.offers import Offers
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import QUANTITIES, RESULTS, SOURCES, Heading, mentions
from mpe_report.sheets.spelling.levels import Level
from mpe_report.sheets.spelling.numerals import CellError, decimal_mark_shown
from mpe_report.sheets.spelling.units import Unit
from mpe_report.sheets.tables.contents import texts_of
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Row, Table
from mpe_report.sheets.transmitters.names import titles_of

T = TypeVar("T")
Parser = Callable[[str, Unit | None, str | None], T]


class ReadCell(NamedTuple, Generic[T]):
    value: T
    column: Column


@dataclass(frozen=True)
class Given:
    """Values for a row's fields that come from outside the table, by field."""

    replacing: Mapping[str, list[Column]] = field(default_factory=dict)
    filling: Mapping[str, list[Column]] = field(default_factory=dict)
    fill_down: bool = False
    offers: Offers | None = None
    """What the file states away from its tables. `check` holds a table to its own figures, and gives none."""


class Fields:
    """Reads one table's rows, which must be asked for in order."""

    def __init__(self, table: Table, given: Given, messages: Messages) -> None:
        self.table, self.given, self.messages = table, given, messages
        replaced = {*given.replacing, *(SOURCES if set(SOURCES) & set(given.replacing) else ())}
        self.columns: dict[str, list[Column]] = {}
        self.struck = _struck_and_replaced(table) if given.offers and table.grid.struck else []
        """The struck-out powers and gains that stand beside live ones."""
        for column in table.columns:
            if column.heading.field and column.heading.field not in replaced and column not in self.struck:
                self.columns.setdefault(column.heading.field, []).append(column)
        self.mark = self._decimal_mark()
        self._in_headings = self._stated_in_headings()
        lines = {id(row.lines): row.lines for row in table.rows}
        self.known = {*self.columns, *given.replacing, *given.filling, *self._in_headings}.union(*lines.values())
        """The fields that anything states. Asking for any other is quick."""
        self.derived = self._derived_columns()
        """The EIRP and ERP columns that are results. They never stand in for a power or a gain that is missing."""
        self._above: dict[str, list[tuple[Column, str]]] = {}
        self._filled: dict[str, bool] = {}
        self._labels: dict[Column, str] = {}
        self._chains: dict[tuple[Column, int], Column] = {}
        self.titles = titles_of(table)
        self.alternatives: dict[ListedAntenna, None] = {}
        """The gains that the rows' own cells offer to choose from."""
        self.unknown = table.having(None)
        self.naming_antennas = [
            column
            for column in table.having(None, *LABELS)
            if mentions("antenna", column.title) and not column.forced and not mentions("harmless", column.title)
        ]
        self.used_lines: set[Column] = set()
        self._parsed: dict[tuple[Column, str, bool, object], Any] = {}

    def texts(self, row: Row, name: str, *, outside: bool = True) -> list[tuple[Column, str]]:
        """The cells that state a field. Without `outside`, settings do not fill in."""
        if name not in self.known and name not in row.lines:
            return []
        stand_ins = self.given.replacing.get(name)
        if stand_ins is None and (own := self._own_texts(row, name)):
            return own
        if stand_ins is None and outside:
            stand_ins = row.lines.get(name) or self._in_headings.get(name) or self.given.filling.get(name)
        if not stand_ins:
            return []
        self.used_lines.update(stand_ins)
        return [(column, column.text or "") for column in stand_ins]

    def _own_texts(self, row: Row, name: str) -> list[tuple[Column, str]]:
        columns = self.columns_of(row, name)
        own = [(column, text) for column in columns if not is_nothing(text := row.text(column))]
        if self.derived:
            own = [(column, text) for column, text in own if column not in self.derived]
        if columns and self.given.fill_down:
            own = self._above[name] = self._filled_down(row, name, own)
        return own

    def columns_of(self, row: Row, name: str) -> Sequence[Column]:
        """A field's columns, of which one case of a matrix has only its own."""
        if row.columns and name in row.columns and name in self.columns:
            return row.columns[name]
        return self.columns.get(name, ())

    def read(self, row: Row, name: str, parser: Parser[T], *, outside: bool = True) -> list[ReadCell[T]]:
        """A field's values. A bad cell is reported and left out."""
        cells: list[ReadCell[T]] = []
        for column, text in self.texts(row, name, outside=outside):
            try:
                cells.append(ReadCell(self.parse(column, text, parser), column))
            except CellError as error:
                self.error(row, column, str(error))
        return cells

    def parse(self, column: Column, text: str, parser: Parser[T]) -> T:
        exact = isinstance(text, Number)
        value: T | None = self._parsed.get(key := (column, text, exact, parser))
        if value is None:
            typed_mark = None if column.source else self.mark  # A flag does not follow the sheet's commas.
            mark = "." if exact else typed_mark
            value = self._parsed[key] = parser(text, column.heading.unit, mark)
        return value

    def label(self, row: Row, name: str) -> str | None:
        """A label from a flag; else from the row's cells and captions; else from a line or a setting."""
        if replacing := self.given.replacing.get(name):
            return replacing[0].text
        parts = [part for column in self.columns_of(row, name) if (part := self._label_in(row, column, name))]
        if row.captions:
            parts += self._labels_in_captions(row, name, has_own=bool(parts))
        if parts:
            return ", ".join(parts)
        if lines := row.lines.get(name) or self.given.filling.get(name):
            self.used_lines.add(lines[-1])
            return lines[-1].text
        return None

    def _label_in(self, row: Row, column: Column, name: str) -> str | None:
        """A blank cell repeats the one above, and a dash means none."""
        text = row.text(column)
        if isinstance(text, Broken):
            self.error(row, column, text.reason)
        elif len(text) > capacity.LABEL_CHARACTERS:
            limit = capacity.LABEL_CHARACTERS
            self.error(row, column, f"the label is over the limit of {limit} characters. Shorten it.")
        text = self._labels[column] = text or self._labels.get(column, "")
        if not text.strip("-–—/") or (name == "radio" and is_nothing(text)):  # A mode "NA" may be North America.
            return None
        return _named(column, text)

    def _labels_in_captions(self, row: Row, name: str, *, has_own: bool) -> list[str]:
        """A caption serves where no column does. `5 GHz` over a Band column that says `U-NII-1` is a detail."""
        if name != "detail":
            serves = name in row.captions and name not in self.columns and not has_own
            return [row.captions[name]] if serves else []
        return [
            label
            for field, label in row.captions.items()
            if field == "detail" or (field in self.columns and label not in row.text(self.columns[field][0]))
        ]

    def is_filled(self, name: str) -> bool:
        """Whether any row has a value in one of the field's columns."""
        if name not in self._filled:
            self._filled[name] = any(row.text(column) for column in self.columns[name] for row in self.table.rows)
        return self._filled[name]

    def for_chain(self, column: Column, chain: int) -> Column:
        """A column as that of one chain, for a cell that lists several."""
        if (column, chain) not in self._chains:
            self._chains[column, chain] = replace(column, heading=replace(column.heading, chain=chain), is_split=True)
        return self._chains[column, chain]

    def note_alternatives(self, column: Column, levels: Sequence[Level], band: str | None) -> None:
        self.messages.assume("Of alternative antennas, the one with the highest gain is used.")
        kind = " ".join(text for _, text in column.cases) or (column.title if len(levels) == 1 else None)
        name = None if column.heading.chain is None else f"Ant {column.heading.chain}"
        self.alternatives |= {ListedAntenna(name, kind, band, f"{round(level.db, 2):g}"): None for level in levels}

    def derives_eirp_without_gain(self, row: Row) -> bool:
        """Whether a row has both a power and a radiated power of its own, which then needs no gain from elsewhere."""
        return any(self.texts(row, name, outside=False) for name in SOURCES[1:])

    def error(self, row: Row, column: Column, text: str, *, ignoring: Sequence[Column] = ()) -> None:
        """`ignoring` lists the columns of which one might be left out to settle it."""
        self.messages.cell_error(self.table, row, column, text, self.mends(ignoring, "ignore"))

    def mends(self, columns: Sequence[Column], meaning: str) -> list[Mend]:
        """A `--column` for each. A heading that is repeated, or that a shell would choke on, is named by its cell."""
        titles = [column.title for column in self.table.columns]
        mends = []
        for column in (column for column in columns if column.text is None):
            is_plain = titles.count(column.title) == 1 and not re.search(r'["$`!\\]|%.*%', column.title)
            mends.append(Mend(column.title if is_plain else a1(column.head), meaning))
        return mends

    def warn(self, row: Row, column: Column, text: str) -> None:
        self.messages.cell_warning(self.table, row, column, text)

    def describe(self, row: Row, column: Column) -> str:
        """A value and its place, for a message about two cells."""
        unit = column.heading.unit
        text = row.text(column)
        shown = f"{text} {unit.name}" if unit and text[-1:].isdigit() else text
        return f"{self.table.address(row, column)} ({shown or quoted(column.title)})"

    def _filled_down(self, row: Row, name: str, own: list[tuple[Column, str]]) -> list[tuple[Column, str]]:
        """The row's cells, with each blank repeating the one above unless the row states that input another way."""
        if name in ("colocation", *RESULTS):
            return own
        kin = SOURCES if name in SOURCES else (name,)
        stated = {
            (column.heading.chain, column.heading.role if name == "frequency" else None)
            for other in kin
            for column in self.columns.get(other, ())
            if row.text(column) and not (name == "power" and column.heading.role == "measured")
        }
        repeated = [
            (column, text)
            for column, text in self._above.get(name, ())
            if not row.text(column) and (column.heading.chain, None) not in stated
            if not stated or (column.heading.chain is not None and (None, None) not in stated)
        ]
        return own + repeated

    def _derived_columns(self) -> set[Column]:
        def states(row: Row, name: str) -> bool:
            return any(not is_nothing(row.text(column)) for column in self.columns.get(name, ()))

        radiated = [*self.columns.get("eirp", ()), *self.columns.get("erp", ())]
        complete = [row for row in self.table.rows if radiated and states(row, "power") and states(row, "gain")]
        return {column for column in radiated if any(not is_nothing(row.text(column)) for row in complete)}

    def _decimal_mark(self) -> str | None:
        """The decimal marks that the table's figures show."""
        columns = self.table.having(*QUANTITIES, *RESULTS)
        marks = {decimal_mark_shown(text) for column in columns for text in set(texts_of(self.table, column))}
        return "".join(sorted(filter(None, marks))) or None

    def _stated_in_headings(self) -> dict[str, list[Column]]:
        found: dict[str, list[Column]] = {}
        for column in self.table.having("density", "ratio", "e_field", "field_strength"):
            if column.heading.at:
                name = "field_distance" if column.heading.field == "field_strength" else "distance"
                found.setdefault(name, [Column(column.title, Heading(name), spot=column.head, text=column.heading.at)])
        for column in self.table.having(*SOURCES):
            if text := column.heading.tolerance:
                found.setdefault("tolerance", []).append(
                    Column(column.title, Heading("tolerance"), spot=column.head, text=text)
                )
        return found


def _named(column: Column, text: str) -> str:
    """A bare number with what its heading says that it is: `6` under Channel is `Ch 6`."""
    words = column.heading.words
    is_a_channel = words.startswith("ch") and not words.startswith("chain")
    if is_a_channel and re.fullmatch(r"\d[-~/,\d ]*", text):
        return f"Ch {text}"
    return str(text)


def _struck_and_replaced(table: Table) -> list[Column]:
    def is_struck(column: Column) -> bool:
        filled = [table.position(row, column) for row in table.rows if row.text(column)]
        return bool(filled) and table.grid.struck.issuperset(filled)

    struck = []
    for name in (*SOURCES, "gain"):
        columns = [column for column in table.having(name) if is_struck(column)]
        live = {column.heading.chain for column in table.having(name) if column not in columns}
        struck += [column for column in columns if column.heading.chain in live]
    return struck
