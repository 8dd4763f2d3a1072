"""What a row below a table's header is: data, a total, an empty template row, or something else."""

import re
from enum import Enum, auto

from mpe_report.settings import LABELS
from mpe_report.sheets.grid import Number
from mpe_report.sheets.spelling.cells import is_nothing, is_unit
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.headings import QUANTITIES, RESULTS, SOURCES, mentions, understand
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.lines import known_lines
from mpe_report.sheets.tables.table import Column, FilledCell, Row, Table, is_figure, own_cells

_LONGEST_PLACEHOLDER = 11
_VERSION = re.compile(r"\d+\.\d{1,2}\.\d+")
_UNIT_IN_BRACKETS = re.compile(r"\([^()]{1,4}\)$")
_WITH_A_UNIT = re.compile(r"[-+±<>≤≥~]? ?[\d.,]+ ?([^\W\d]{2,5}|[%vwm]|°[cf])")
_NO_LEVEL_UNITS = ("m", "cm", "mm", "ft", "kg", "v", "vdc", "vac", "ma", "mah", "ms", "°c", "ppm")
_RECEIVES = re.compile(r"(?i)(receive|rx)[- ]only")


class RowKind(Enum):
    DATA = auto()
    TOTAL = auto()
    FOOTER = auto()
    """A total's limit or verdict."""
    TEMPLATE = auto()
    REST_OF_A_MERGE = auto()
    OTHER = auto()


class Classifier:
    """Tells the rows under one header apart."""

    def __init__(self, table: Table) -> None:
        self._table, self._grid = table, table.grid
        self._inputs = table.having(*QUANTITIES) or table.having(*RESULTS)
        self._labels = table.having(*LABELS)
        self._frequencies = table.having("frequency")
        self._has_source = table.has_source
        self._essential = [*self._frequencies, *_typed_sources(table)] if self._has_source else self._inputs

    def goes_on_in_numbers(self, index: int, *, adjoins: bool) -> bool:
        """A row that follows others directly, with a number for a frequency and for every other input, is no header."""
        if not (adjoins and self._table.rows and self._frequencies and len(self._inputs) >= 3):
            return False
        cells = self._grid.rows[index]
        return all(column.index < len(cells) and isinstance(cells[column.index], Number) for column in self._inputs)

    def is_plainly_data(self, row: Row) -> bool:
        """`11b | 2412 | 20 | 3`: of the rows that go on in numbers, the usual one, which needs no closer look."""
        column = self._frequencies[0]
        has_own_frequency = row.cells[column.index].strip("0.") and (row.index, column.index) not in self._grid.merged
        is_a_setting = next(filter(None, row.cells)).endswith(":")
        return self._has_source and bool(has_own_frequency) and not is_a_setting

    def classify(self, row: Row, *, adjoins: bool, interrupted: bool) -> RowKind:
        """`adjoins`: it directly follows the table. `interrupted`: the headings of some other list stand above it."""
        cells = own_cells(self._grid, row.index)
        if self._grid.merged and all((row.index, column) in self._grid.merged for column, _ in cells):
            return RowKind.REST_OF_A_MERGE
        first, figures = cells[0].text, self.figures(cells)
        if self._is_a_receiver(first, figures) or (not adjoins and _is_a_version(cells)):
            return RowKind.OTHER
        has_frequency = any(column.heading.field == "frequency" for column in figures)
        if not self._is_complete(cells, figures, has_frequency, strictly=interrupted):
            stands_apart = interrupted or (not figures and (len(cells) == 1 or not adjoins))
            return self._incomplete(row, cells, has_frequency, adjoins=adjoins, stands_apart=stands_apart)
        if first.lower().startswith(("total", "sum")) and self._lacks_frequency(row):
            return _summary_kind(first) or RowKind.DATA
        return self._data_or_template(row)

    def _incomplete(
        self, row: Row, cells: list[FilledCell], has_frequency: bool, *, adjoins: bool, stands_apart: bool
    ) -> RowKind:
        """`Total | 0.41`, `Note: ...`, `Distance | 20 cm`, or else a mode that lacks something and must be reported."""
        first = cells[0].text
        if not is_figure(first):
            if not has_frequency and (summary := _summary_kind(first)):
                return summary
            if mentions("note", first) or known_lines(self._grid, row.index, marked=adjoins):
                return RowKind.OTHER
        if stands_apart and not self._awaits_figures(dict(cells)):
            return RowKind.OTHER
        return self._data_or_template(row)

    def _data_or_template(self, row: Row) -> RowKind:
        return RowKind.TEMPLATE if self._is_empty_template(row) else RowKind.DATA

    def _is_a_receiver(self, first: str, figures: list[Column]) -> bool:
        """`GNSS (receive only) | 1575.42 | N/A | 3`."""
        return (
            "only" in first
            and bool(_RECEIVES.search(first))
            and not any(one.heading.field in SOURCES for one in figures)
        )

    def heads_other_figures(self, cells: list[FilledCell]) -> bool:
        """`Temp (°C) | Drift (dB) | Current (mA)`, in the columns of a table's frequency, power and gain."""
        texts = dict(cells)
        headings = [texts.get(column.index, "") for column in self._inputs]
        with_units = [heading for heading in headings if _UNIT_IN_BRACKETS.search(heading)]
        return len(with_units) > 1 and all(understand(heading).field in (None, "ignore") for heading in with_units)

    def is_a_line_of_something_else(self, cells: list[FilledCell]) -> bool:
        """`Weight | 1.2 kg` or `Isolation (dB) | 22`, where a mode and one of its inputs would stand."""
        if len(cells) != 2 or is_figure(cells[0].text):
            return False
        label, value = cells
        field = next((column.heading.field for column in self._inputs if column.index == value.column), None)
        typed = _WITH_A_UNIT.fullmatch(plain(value.text))
        if field == "frequency":
            return bool(typed and "hz" not in typed[1]) or _names_no_mode(label.text)
        return field in ("power", "gain") and bool(typed and typed[1] in _NO_LEVEL_UNITS)

    def figures(self, cells: list[FilledCell]) -> list[Column]:
        """The input columns in which a row has a figure."""
        texts = dict(cells)
        return [column for column in self._inputs if is_figure(texts.get(column.index, ""))]

    def _is_complete(
        self, cells: list[FilledCell], figures: list[Column], has_frequency: bool, *, strictly: bool
    ) -> bool:
        """`11b | 2412 | 20 | 3` is. `Frequency: | 2412 | MHz` is a setting that happens to stand in those columns."""
        if cells[0].text.endswith(":"):
            return False
        if len(figures) >= min(3, len(self._inputs)):
            return True
        if strictly and len(figures) < 2:
            return False
        return has_frequency and len(cells) > 2 and not is_unit(cells[2].text)

    def _awaits_figures(self, texts: dict[int, str]) -> bool:
        """`11n | TBD | TBD`: a short word wherever the table needs a figure."""
        words = [texts.get(column.index, "") for column in self._essential]
        is_placeholder = all(0 < len(word) <= _LONGEST_PLACEHOLDER for word in words)
        return len(texts) > 1 and is_placeholder and any(mentions("placeholder", word) or "?" in word for word in words)

    def _lacks_frequency(self, row: Row) -> bool:
        if not self._frequencies:
            return not self._has_source
        return not any(is_figure(row.text(column)) for column in self._frequencies)

    def _is_empty_template(self, row: Row) -> bool:
        """`3 | | | | 20 | #DIV/0!`: a prepared row that nobody filled in.

        Formulas that point at empty cells give zeros, the frequency among them; a lone 0 dBm is a real power.
        """
        zeros = []
        for column in (*self._essential, *self._labels):
            cell = row.text(column)
            if is_nothing(cell) or (row.index, column.index) in self._grid.merged or cell.startswith("#"):
                continue
            if cell.strip("0."):
                return False
            zeros.append(column.heading.field)
        return not zeros or "frequency" in zeros


def _names_no_mode(label: str) -> bool:
    """`Isolation (dB)`, `Deviation`, `Audio response`."""
    heading = understand(label)
    has_another_unit = heading.unit is not None and heading.unit.family != "frequency"
    return has_another_unit or heading.field == "ignore" or says(plain(label), "tolerance", "emission")


def _is_a_version(cells: list[FilledCell]) -> bool:
    """`Firmware | 3.2.17`."""
    return len(cells) == 2 and bool(_VERSION.fullmatch(cells[1].text))


def _typed_sources(table: Table) -> list[Column]:
    """The power columns that a person fills in, rather than those that a formula converts."""
    sources = table.having(*SOURCES)
    in_db = [column for column in sources if not column.heading.unit or column.heading.unit.offset is not None]
    return [column for column in in_db if column.heading.field == "power"] or in_db or sources


def _summary_kind(first: str) -> RowKind | None:
    """`Co-location Total | 0.195`, and below it `Limit | 1`."""
    if understand(first).field in ("limit", "verdict"):
        return RowKind.FOOTER
    return RowKind.TOTAL if mentions("total", first) else None
