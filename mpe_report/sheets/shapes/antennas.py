"""An antenna table: gains by band or frequency, kept apart from the powers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mpe_report.sheets.notes.offers import Antenna
from mpe_report.sheets.shapes.chain_rows import chain_named
from mpe_report.sheets.spelling.cells import is_nothing, parse_decibels
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.levels import Level
from mpe_report.sheets.spelling.options import gain_options
from mpe_report.sheets.spelling.subjects import Subject, subject_of, technologies_in
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Column, Row, Table

_WORDS = ("radio", "band", "mode", "antenna", "antenna_type", "detail", "frequency")


def is_antenna_table(table: Table) -> bool:
    title = plain(" ".join((*table.context[-1:], table.grid.sheet or "")))
    is_the_labs_own = says(title, "instrument") or "equipment" in title
    return bool(table.rows and table.having("gain")) and not table.has_source and not is_the_labs_own


def read_antennas(table: Table, serving: Sequence[Table]) -> list[Antenna]:
    """CellError if a gain cannot be read. The table is then left to be read as loose text."""
    antennas: list[Antenna] = []
    above: dict[Column, str] = {}
    for row in table.rows:
        above |= {column: row.text(column) for column in table.having(*_WORDS) if row.text(column)}
        if _only_receives(" ".join(row.cells)):
            continue
        words = {column: text for column, text in above.items() if not is_nothing(text)}
        listed = _AntennaRow(table, row, words, _loss_db(table, row), serving)
        for column in _gain_columns(table, row):
            antennas += listed.antennas_in(column)
    return antennas


def _net_gains(table: Table) -> list[Column]:
    return [column for column in table.having("gain") if mentions("net_gain", column.title)]


def _gain_columns(table: Table, row: Row) -> list[Column]:
    """Those that count in this row. A gain after the cable's loss beats the antenna's own."""
    gains = table.having("gain")
    filled = [column for column in gains if not is_nothing(row.text(column))]
    net = [column for column in _net_gains(table) if column in filled]
    return [column for column in net or filled if not _is_a_conversion(column, gains)]


def _only_receives(text: str) -> bool:
    return bool(re.search(r"\b(gnss|gps|(rx|receive)[ -]only)\b", plain(text))) and not technologies_in(text) - {"lte"}


def _is_a_conversion(column: Column, gains: list[Column]) -> bool:
    """The numeric gain beside the one in dBi."""

    def is_linear(other: Column) -> bool:
        return other.heading.unit is not None and other.heading.unit.offset is None

    return is_linear(column) and not all(map(is_linear, gains))


def _loss_db(table: Table, row: Row) -> float:
    if _net_gains(table):
        return 0.0
    cells = [(row.text(column), column) for column in table.having("loss") if not is_nothing(row.text(column))]
    return min((parse_decibels(text, column.heading.unit, None).value for text, column in cells), default=0.0)


@dataclass
class _AntennaRow:
    """One row of an antenna table."""

    table: Table
    row: Row
    words: dict[Column, str]
    """Its labels, of which a blank one repeats the one above."""
    loss_db: float
    serving: Sequence[Table]

    def antennas_in(self, column: Column) -> Iterator[Antenna]:
        """One for each gain that the cell lists."""
        options = gain_options(self.row.text(column), column.heading.unit, None)
        cases = " ".join(text for _, text in column.cases)
        name, chain = self._name_and_chain(column)
        for (level, own), band in zip(options, self._bands(len(options)), strict=True):
            subject = own or _subject(
                (column.title, band, self._around, self._label("antenna"), *self.table.context[-1:])
            )
            shown = own.in_words or (cases if subject_of(cases) else band) or subject.in_words
            yield Antenna(
                level.db,
                _digits(level),
                subject,
                self.table.grid,
                self.table.position(self.row, column),
                self.serving,
                name=name,
                kind=self._kind(cases),
                band=shown if subject else self._label("band") or None,
                chain=chain,
                is_directional=column.heading.role == "directional" and not mentions("net_gain", column.title),
                loss_db=self.loss_db,
                header_rows=self.table.header_rows,
            )

    def _label(self, *fields: str) -> str:
        return " ".join(text for column, text in self.words.items() if column.heading.field in fields)

    @property
    def _around(self) -> str:
        return " ".join(filter(None, (self._label("mode", "detail"), *self.row.captions.values())))

    def _bands(self, gains: int) -> list[str]:
        """The words for each gain's band. `2400-2500 / 5150-5850` beside `3 / 5` gives one to each."""
        frequencies = _frequencies(self.words)
        whole = " ".join(filter(None, (self._label("radio", "band"), frequencies)))
        listed = re.split(r" ?[/;&] ?|, ", frequencies or self._label("band"))
        return [band or whole for band in listed] if len(listed) == gains > 1 else [whole] * gains

    def _name_and_chain(self, column: Column) -> tuple[str | None, int | None]:
        """From the heading `Ant 2 Gain`, or from the label `Ant 2`."""
        name, chain = self._label("antenna") or self._code(), column.heading.chain
        if chain is None:
            return name or None, chain_named(name)
        return name or f"Ant {chain}", chain

    def _code(self) -> str:
        """`ANT2` under "ID", if the table of powers has a column that can call an antenna that."""
        can_be_called = any(table.having("antenna") for table in self.serving)
        return next((self.row.text(column) for column in self.table.code_columns if can_be_called), "")

    def _kind(self, cases: str) -> str | None:
        """`Dipole`: under "Type", under "Description", or as a heading over the gain. `802.11b` is no kind."""
        described = "" if subject_of(self._around) else self._label("mode")
        headed = "" if subject_of(cases) else cases
        return self._label("antenna_type") or described or headed or None


def _frequencies(words: dict[Column, str]) -> str:
    columns = [column for column in words if column.heading.field == "frequency"]
    is_pair = {column.heading.role for column in columns} == {"low", "high"}
    text = ("-" if is_pair else " / ").join(words[column] for column in columns)
    unit = columns[0].heading.unit if columns else None
    return re.sub(r"(?<=\d)(?= ?[/;&]|, | \d|$)", f" {unit.name if unit else 'MHz'}", text)


def _subject(texts: Sequence[str]) -> Subject:
    """The bands of the first text that names some, and the technologies of the first that names some."""
    technologies = next(filter(None, map(technologies_in, texts[:-1])), frozenset())
    subjects = [subject_of(text, technologies) for text in texts]
    if any(subjects[:-1]):
        subjects.pop()  # The title counts only where the row itself names nothing.
    bands = next((subject.bands for subject in subjects if subject.bands), ())
    return Subject(next((subject.technologies for subject in subjects if subject.technologies), technologies), bands)


def _digits(level: Level) -> str:
    return level.figure.digits if level.unit.name == "dBi" else f"{level.db:.2f}"
