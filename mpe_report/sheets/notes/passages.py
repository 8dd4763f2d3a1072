"""Each piece of text or figure outside the read tables, as a sentence that can be read on its own."""

import re
from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field

from mpe_report.questions import Place
from mpe_report.sheets.grid import Broken, Dated, Grid, Position
from mpe_report.sheets.spelling.cells import is_unit
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.headings import mentions, understand
from mpe_report.sheets.spelling.subjects import Subject, subject_of
from mpe_report.sheets.spelling.units import BY_NAME, Unit, plain
from mpe_report.sheets.tables.table import Column, FilledCell, Row, Table, is_figure, own_cells

_MOVING = ("power", "gain", "db", "percent", "length", "field")
"""The families of unit in which a figure could move the exposure."""
_USUAL_UNITS = {"gain": "dBi", "tolerance": "dB", "array_gain": "dB", "power": "dBm", "eirp": "dBm"}
_LONGEST_LABEL = 80
_A_WHOLE_RADIO = re.compile("(?i)radio|modem|transceiver|transmitter|reader")


@dataclass(eq=False)
class Passage:
    text: str
    grid: Grid
    positions: list[Position]
    """The cells that it is made of. For a remark, the cell that it is attached to, if any."""
    about: str = ""
    """Words nearby that tell which radio or band is meant, where the text itself does not."""
    topic: str = ""
    """The heading that it stands under. The passages of one topic make one question."""
    remark: int | None = None
    """Its number among the grid's remarks."""
    table: Table | None = None
    """The only table that it speaks of."""
    rows: list[Row] = field(default_factory=list)
    """The only rows that it speaks of."""
    is_label: bool = False

    @property
    def row(self) -> int:
        """That of its first cell."""
        row, _ = self.positions[0]
        return row

    @property
    def place(self) -> Place:
        place = self.grid.place(self.positions[0] if self.positions else None)
        if self.remark is None:
            return place
        return place._replace(name=f"{place.name} ({self.grid.remarks[self.remark].kind})")

    @property
    def is_in_force(self) -> bool:
        """Struck-out and hidden words are never applied unasked."""
        is_hidden = self.grid.hidden or (
            self.remark is not None and self.grid.remarks[self.remark].kind == "hidden text"
        )
        return not is_hidden and self.grid.struck.isdisjoint(self.positions)

    @property
    def subject(self) -> Subject:
        return subject_of(self.about)


def loose_passages(
    grid: Grid, rows: Sequence[int], headers: Set[int], is_settled: Callable[[Grid, Position, str], bool]
) -> Iterator[Passage]:
    """The rows that belong to no read table. A bare figure takes its unit and its meaning from what is around it."""
    surroundings = _Surroundings()
    for row in sorted({*rows, *headers}):
        cells = own_cells(grid, row)
        if row - 1 not in grid.rows:
            surroundings.take_gap()
        has_figures = row >= 0 and bool(_figures_in(cells))
        if row not in headers:
            own = [cell for cell in cells if (row, cell.column) not in grid.merged]
            open_columns = {column for column, text in own if not is_settled(grid, (row, column), text)}
            yield from _row_passages(grid, row, open_columns, surroundings)
        surroundings.take_row(grid, row, cells, has_figures=has_figures and row not in headers)
        if row in headers and row + 1 not in headers:
            surroundings.take_row(grid, row, cells, has_figures=True)


def _row_passages(grid: Grid, row: int, columns: Set[int], surroundings: "_Surroundings") -> Iterator[Passage]:
    """Of the cells in `columns`: one passage for each figure that could matter, and one for the rest of the row."""
    cells = own_cells(grid, row)
    figures = _figures_in(cells) if row >= 0 else {}
    units = {column: surroundings.unit_of(cells, column) for column in figures}
    about = surroundings.about(cells, units) if figures else ""
    rest = {column: text for column, text in cells if column in columns}
    for column in sorted(figures.keys() & columns):
        (unit, topic), heading = units[column], surroundings.headings.get(column, "")
        label = _label_before(cells, column)
        if unit and unit.family in _MOVING:
            sentence = with_unit(f"{topic} {heading} {label}", rest.pop(column), unit)
            subject = heading if subject_of(heading).bands else about
            yield Passage(sentence, grid, [(row, column)], subject, topic or "-")
        elif _is_a_count(heading, label):
            yield Passage(f"{heading}: {figures[column]}", grid, [(row, column)], about, heading)
    if rest:
        yield Passage(" ".join(rest.values()), grid, [(row, column) for column in rest], about)


def _figures_in(cells: list[FilledCell]) -> dict[int, str]:
    return {column: text for column, text in cells if _stands_for_a_figure(text)}


def _is_a_count(heading: str, label: str) -> bool:
    """A figure under "Tx chains", or under "Qty" in a parts list's line for a radio, such as `LTE modem | 2`."""
    is_a_radio = says(plain(label), "radio") and not says(plain(label), "antenna", "cable", "supply", "receiver")
    names_it = bool(subject_of(label).technologies or _A_WHOLE_RADIO.search(label))
    return understand(heading).field == "chains" or (is_a_radio and names_it and says(plain(heading), "quantity"))


def remark_passages(grid: Grid) -> Iterator[Passage]:
    for number, remark in enumerate(grid.remarks):
        yield Passage(remark.text, grid, [remark.position] if remark.position else [], remark=number)


def with_unit(words: str, figure: str, unit: Unit | None) -> str:
    """`Peak Gain (dBi)` and `12` as `Peak Gain 12 dBi`."""
    words = " ".join(dict.fromkeys(re.sub(r"\([^()]{1,9}\)|[;。]|\. ", " ", words).split()))
    if isinstance(figure, Broken):
        return f"{words}: TBD"
    if unit is None or not figure[-1:].isdigit():
        return f"{words}: {figure}"
    return f"{words}: " + re.sub(r"(?<=\d)(?= ?/ ?\d|$)", f" {unit.name}", figure)


def column_passages(table: Table, column: Column) -> Iterator[Passage]:
    """A column of a read table that gives none of its fields: remarks, or figures under an unknown heading."""
    unit = understand(*column.parts).unit if column.parts else column.heading.unit
    for text, rows in rows_by_text(table, column).items():
        is_figures = _stands_for_a_figure(text) or len(text) < 4
        sentence = with_unit(column.title, text, unit) if is_figures else text
        positions = [table.position(row, column) for row in rows]
        yield Passage(sentence, table.grid, positions, topic=column.title or "-", table=table, rows=rows)


def rows_by_text(table: Table, column: Column, wanted: Callable[[str], object] = bool) -> dict[str, list[Row]]:
    """The rows of each of a column's distinct texts that is `wanted`."""
    texts = table.texts(column)
    rows: dict[str, list[Row]] = {text: [] for text in dict.fromkeys(texts) if text and wanted(text)}
    if rows:
        for text, row in zip(texts, table.rows, strict=True):
            if text in rows:
                rows[text].append(row)
    return rows


def _stands_for_a_figure(text: str) -> bool:
    if isinstance(text, Dated) or re.fullmatch(r"\d+[-/.]\d+[-/.]\d{4}|\d{4}[-/.]\d+[-/.]\d+", text):
        return False
    return is_figure(text) or (len(text) < 16 and says(plain(text), "pending"))


def _label_before(cells: list[FilledCell], column: int) -> str:
    words = [text for at, text in cells if at < column and not is_figure(text) and not is_unit(text)]
    return " ".join(text[:_LONGEST_LABEL] for text in words[-2:])


def _own_unit(texts: dict[int, str], column: int) -> Unit | None:
    """`20 dBm`, or `20 | dBm`."""
    after_the_digits, beside = re.sub(r"^.*\d", "", texts[column]), texts.get(column + 1, "")
    for text in (after_the_digits, beside if is_unit(beside) else ""):
        if unit := understand(f"({text.strip(' ()')})").unit:
            return unit
    return None


def _unit_in(words: str) -> Unit | None:
    """`Gain (dBi)` has one. `Model DB-12` has none."""
    return None if re.search(r"(?i)\b(db|m?w)-?\d", words) else understand(words).unit


def _usual_unit(words: str) -> Unit | None:
    """`Antenna gain` is in dBi. `Power setting` is no power."""
    name = _USUAL_UNITS.get(understand(words).field or "")
    return BY_NAME[name] if name and not mentions("not_a_power", words) else None


def _may_have_the_titles_unit(heading: str, label: str) -> bool:
    """`11b | 20` under the title "Power (dBm)" may. A figure under "Channel No." or beside "Frequency" may not."""
    is_something_else = understand(heading).field in ("frequency", "ignore") or mentions("harmless", heading)
    return bool(label) and not is_something_else and understand(label).field != "frequency"


class _Surroundings:
    """The title and the headings in force while walking down a block of rows."""

    def __init__(self) -> None:
        self.title = ""
        self.headings: dict[int, str] = {}
        self._has_figures = False

    def take_gap(self) -> None:
        if self._has_figures:
            self.title, self.headings, self._has_figures = "", {}, False

    def take_row(self, grid: Grid, row: int, cells: list[FilledCell], *, has_figures: bool) -> None:
        if has_figures:
            self._has_figures = True
        elif len(cells) == 1:
            self.title = cells[0].text[: 2 * _LONGEST_LABEL]
        else:
            upper = {} if self._has_figures or len(cells) == 2 else self.headings
            self.headings, self._has_figures = {}, False
            latest = ""
            for column, text in enumerate(grid.rows[row]):
                latest = upper.get(column) or (latest if text else "")
                self.headings[column] = f"{latest} {text[:_LONGEST_LABEL]}".strip()

    def unit_of(self, cells: list[FilledCell], column: int) -> tuple[Unit | None, str]:
        """A figure's unit, and the words that came with it: its label, its column's heading, or the title."""
        label, heading = _label_before(cells, column), self.headings.get(column, "")
        if unit := _own_unit(dict(cells), column):
            return unit, heading or label
        if re.search(r"(?i)\b(price|cost)\b", heading):
            return None, ""
        unit_cells = [text for _, text in cells if is_unit(text)]
        for text in (heading, label, *unit_cells):
            if unit := _unit_in(text):
                return unit, heading or label if is_unit(text) else text
        for text in (heading, label):
            if unit := _usual_unit(text):
                return unit, text
        if not _may_have_the_titles_unit(heading, label):
            return None, ""
        title = re.split(r"[,;]", self.title)[0]
        return _unit_in(title), title

    def about(self, cells: list[FilledCell], units: dict[int, tuple[Unit | None, str]]) -> str:
        """The row's words and frequencies, or the title's if they name nothing."""
        texts = []
        for column, text in cells:
            unit = units[column][0] if column in units else None
            if unit and unit.family == "frequency":
                texts.append(f"{text} {unit.name}" if text[-1].isdigit() else text)
            elif unit is None:
                texts.append(text[:_LONGEST_LABEL])
        own = " ".join(texts)
        return own if subject_of(own) else self.title
