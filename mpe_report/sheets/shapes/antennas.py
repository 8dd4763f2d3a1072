"""An antenna table: gains by band or frequency, kept apart from the powers."""

import re
from collections.abc import Iterator, Sequence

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
    gains = table.having("gain")
    net = [column for column in gains if mentions("net_gain", column.title)]
    for row in table.rows:
        above |= {column: row.text(column) for column in table.having(*_WORDS) if row.text(column)}
        words = {column: text for column, text in above.items() if not is_nothing(text)}
        if _only_receives(" ".join(row.cells)):
            continue
        loss_db = 0.0 if net else _loss_db(table, row)
        for column in [column for column in net if not is_nothing(row.text(column))] or gains:
            if not is_nothing(row.text(column)) and not _is_a_conversion(column, gains):
                antennas += _antennas_in(table, row, column, words, loss_db, serving)
    return antennas


def _only_receives(text: str) -> bool:
    return bool(re.search(r"\b(gnss|gps|(rx|receive)[ -]only)\b", plain(text))) and not technologies_in(text) - {"lte"}


def _is_a_conversion(column: Column, gains: list[Column]) -> bool:
    """The numeric gain beside the one in dBi."""

    def is_linear(other: Column) -> bool:
        return other.heading.unit is not None and other.heading.unit.offset is None

    return is_linear(column) and not all(map(is_linear, gains))


def _loss_db(table: Table, row: Row) -> float:
    cells = [(row.text(column), column) for column in table.having("loss") if not is_nothing(row.text(column))]
    return min((parse_decibels(text, column.heading.unit, None).value for text, column in cells), default=0.0)


def _antennas_in(
    table: Table, row: Row, column: Column, words: dict[Column, str], loss_db: float, serving: Sequence[Table]
) -> Iterator[Antenna]:
    def label(*fields: str) -> str | None:
        return " ".join(text for other, text in words.items() if other.heading.field in fields) or None

    cases = " ".join(text for field, text in column.cases)
    frequencies = _frequencies(words)
    options = gain_options(row.text(column), column.heading.unit, None)
    listed = re.split(r" ?[/;&] ?|, ", frequencies or label("band") or "")
    for at, (level, own) in enumerate(options):
        paired = listed[at] if len(listed) == len(options) > 1 else None
        band = paired or " ".join(filter(None, (label("radio", "band"), frequencies)))
        around = " ".join(filter(None, (label("mode", "detail"), *row.captions.values())))
        subject = own or _subject((column.title, band, around, label("antenna") or "", *table.context[-1:]))
        shown = own.in_words or (cases if subject_of(cases) else "") or band or subject.in_words
        yield Antenna(
            level.db,
            _digits(level),
            subject,
            table.grid,
            table.position(row, column),
            serving,
            name=label("antenna") or (None if column.heading.chain is None else f"Ant {column.heading.chain}"),
            kind=label("antenna_type")
            or (label("mode") if not subject_of(around) else None)
            or (cases if cases and not subject_of(cases) else None),
            band=label("band") if not subject else shown,
            chain=chain_named(label("antenna")) if column.heading.chain is None else column.heading.chain,
            is_directional=column.heading.role == "directional" and not mentions("net_gain", column.title),
            loss_db=loss_db,
            header_rows=table.header_rows,
        )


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
