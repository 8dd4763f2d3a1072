"""`Label: value` lines: above a table, or on a Settings sheet."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from mpe_report.settings import LABELS, ROW_FIELDS
from mpe_report.sheets.grid import Grid, Position
from mpe_report.sheets.spelling.cells import is_unit, listed_combinations, parse_decibels, parse_duty, parse_length
from mpe_report.sheets.spelling.headings import QUANTITIES, Heading, mentions, setting_named, understand
from mpe_report.sheets.spelling.levels import parse_tolerance
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.spelling.units import BY_NAME, Unit
from mpe_report.sheets.tables.table import Column, FilledCell, is_figure, own_cells

_SETTING_UNITS = {
    "frequency": "MHz",
    "distance": "cm",
    "field_distance": "m",
    "gain": "dBi",
    "field_strength": "dBµV/m",
}
"""The unit of a setting that is typed as a bare figure. A power has none: dBm and mW are both too likely."""
_PARSERS: dict[str, Callable[[str, Unit | None, str | None], object]] = {
    "tolerance": parse_tolerance,
    "distance": parse_length,
    "duty": parse_duty,
    "loss": parse_decibels,
    "array_gain": parse_decibels,
}
_MOST_CELLS = 16
_AS_A_RATIO = re.compile(r"(?i)(?<=dbi),? ?(or|i\.e\.|=) ?[\d.]+ \(?(in )?(linear|numeric)[a-z ]*\)?\.?$")
"""The end of `2.2 dBi, or 1.66 in linear scale.`"""
_IN_ONE_CELL = re.compile(r"([^:：=]{1,80}?) ?[:：=] ?(.*)")


@dataclass(frozen=True)
class LabelLine:
    label: str
    value: str
    position: Position
    unit: str = ""

    @property
    def setting(self) -> str | None:
        """The setting or report detail that it gives."""
        return setting_named(self.label)

    def as_column(self, source: str | None = None) -> Column | None:
        """The line as a value for every row, if it gives one of a row's fields."""
        heading = understand(self.label, self.unit)
        if self.setting or heading.field not in ROW_FIELDS or len(heading.words.split()) > 8:
            return None
        if heading.field in LABELS and not mentions("label_line", self.label):
            return None
        is_several_sentences = len(self.label) > 40 and ". " in self.label[20:]
        if mentions("note", self.label) or is_several_sentences:
            return None
        if _is_no_value_of(heading.field, self.value):
            return None
        heading = replace(heading, unit=heading.unit or _bare_unit(heading.field))
        return Column(self.label, heading, spot=self.position, text=self.value, source=source)


def _is_no_value_of(field: str | None, value: str) -> bool:
    """`Deviation: 2.5 kHz` is no tolerance of the power, and `Simultaneous: A + B, A + C` no group's name."""
    if field == "tolerance":
        return bool(re.fullmatch(r"(?i)[^\d]*[\d.,]+ ?(k?hz|ppm)[^\d]*", value))
    return field == "colocation" and len(listed_combinations(value)) > 1


def _bare_unit(field: str | None) -> Unit | None:
    return BY_NAME.get(_SETTING_UNITS.get(field or "", ""))


def given_column(name: str, text: str, source: str) -> Column:
    """A flag's or a settings file's value for one of a row's fields."""
    return Column(name, Heading(name, _bare_unit(name)), text=text, source=source)


def read_lines(grid: Grid, row: int, *, marked: bool = False) -> list[LabelLine]:
    """The pairs on a row: in one cell, or in a label's cell and the next. With `marked`, a label needs its colon."""
    cells = [cell for cell in own_cells(grid, row) if cell.text not in (":", "=")][:_MOST_CELLS]
    if row < 0:
        return [line for _, paragraph in cells for line in _lines_in_a_paragraph(paragraph, row)]
    found: list[LabelLine] = []
    while cells:
        if _says_nothing(cells):
            cells.pop(0)
            continue
        pair = _take_pair(cells, row, marked=marked)
        if pair is None:
            break
        line = _with_unit(pair, cells)
        if not line.unit and cells and _lists_more(line.label, line.value, cells[0], line.position[1]):
            break
        found.append(line)
    return found


def _lines_in_a_paragraph(text: str, row: int) -> list[LabelLine]:
    """`Mode: 802.11b; antenna gain: 2.9 dBi`."""
    pairs = filter(None, map(_pair_in, text.split("; ")[:_MOST_CELLS]))
    return [LabelLine(label, _AS_A_RATIO.sub("", value), (row, 0)) for label, value in pairs if value]


def _has_a_value_beside(cells: list[FilledCell]) -> bool:
    """Whether the first of the cells is followed by one that is no label."""
    return len(cells) > 1 and not cells[1].text.endswith((":", "："))


def _says_nothing(cells: list[FilledCell]) -> bool:
    """Whether the first of the cells is a formula's legend, or the empty `Model:` of `Model: | Gain: | 3`."""
    _, cell = cells[0]
    pair = _pair_in(cell)
    is_left_blank = pair is not None and not pair[1] and not _has_a_value_beside(cells)
    return is_left_blank or _explains_a_formula(cell)


def _take_pair(cells: list[FilledCell], row: int, *, marked: bool) -> LabelLine | None:
    """Takes from `cells` a leading `Gain: 3`, `Gain: | 3` or, unless a colon is needed, `Gain | 3`."""
    is_followed = _has_a_value_beside(cells)
    column, cell = cells.pop(0)
    label, value = _pair_in(cell) or (None, "")
    if label and value:
        return LabelLine(label, value, (row, column))
    is_a_label = label is not None or not (marked or is_figure(cell))
    if not (is_a_label and is_followed):
        return None
    column, value = cells.pop(0)
    return LabelLine(label or cell, value, (row, column))


def _pair_in(cell: str) -> tuple[str, str] | None:
    """`Gain: 3 dBi`, or `Gain:` with no value yet."""
    match = None if is_figure(cell) or _explains_a_formula(cell) else _IN_ONE_CELL.fullmatch(cell)
    return (match[1], match[2]) if match else None


def _explains_a_formula(cell: str) -> bool:
    """`d = the distance`."""
    match = None if is_figure(cell) or re.search("[:：]", cell) else _IN_ONE_CELL.fullmatch(cell)
    return bool(match and match[2] and not is_figure(match[2]))


def _with_unit(line: LabelLine, cells: list[FilledCell]) -> LabelLine:
    """Takes from `cells` the unit of `Gain | 3 | dBi`, or the value of `Gain | dBi | 3`."""
    if cells and is_unit(cells[0].text):
        line = replace(line, unit=cells.pop(0).text)
    if is_unit(line.value) and cells and is_figure(cells[0].text):
        column, value = cells.pop(0)
        line = LabelLine(line.label, value, (line.position[0], column), line.value)
    return line


def _lists_more(label: str, value: str, following: FilledCell, column: int) -> bool:
    """`Gain (dBi) | 3 | 5` and `Antenna | 2.4G | 5G` are rows of a table, and no lines."""
    field = understand(label).field
    if following.column != column + 1 or field not in ("gain", "antenna"):
        return False
    return is_figure(following.text) if field == "gain" else bool(subject_of(value) and subject_of(following.text))


def known_lines(grid: Grid, row: int, *, marked: bool) -> list[LabelLine]:
    """The pairs on a row that give a setting or one of a row's fields."""
    return [line for line in read_lines(grid, row, marked=marked) if line.setting or line.as_column()]


def states_a_figure(column: Column) -> bool:
    """Whether a line's value can be what its label says: "Antenna gain: see the table" gives no gain."""
    return column.heading.field not in QUANTITIES or any(map(str.isdigit, column.text or ""))


def is_prose(column: Column) -> bool:
    """Whether a line's value is words around figures, as in "Tolerance: WLAN ±1 dB, BT ±2 dB". That is a note."""
    parser = _PARSERS.get(column.heading.field or "")
    if parser is None or column.text is None or is_figure(column.text):
        return False
    try:
        parser(column.text, column.heading.unit, None)
    except CellError:
        return True
    return False
