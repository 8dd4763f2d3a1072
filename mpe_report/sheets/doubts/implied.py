"""What no single note says, but a heading or a block of lines implies. It is then asked about like a note."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import replace

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.cues import HARMLESS, says
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.subjects import Subject, subject_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Column, Table
from mpe_report.sheets.transmitters.reader import ReadRow

_NEARBY_ROWS = 5


def implied_by_headings(rows: Sequence[ReadRow], noted: Callable[[Kind], Set[int]]) -> Iterator[Said]:
    """`Gain` with no unit may be a ratio, and `Radiated power` may be ERP.

    `noted` gives the keys of the rows that a note of some kind speaks of. About those, the note is asked instead.
    """
    for table in dict.fromkeys(row.table for row in rows):
        for column in list(filter(_was_taken_as_dbi, table.having("gain")))[:1]:
            explained = noted(Kind.GAINS_NUMERIC) | noted(Kind.GAINS_IN_DBD)
            yield from _of_heading(Kind.GAINS_WITHOUT_UNIT, table, column, rows, explained)
        for column in list(filter(_is_merely_radiated, table.having("eirp")))[:1]:
            yield from _of_heading(Kind.EIRP_OR_ERP, table, column, rows, noted(Kind.EIRP_IS_ERP))


def _was_taken_as_dbi(column: Column) -> bool:
    unit = column.heading.unit
    return column.is_unit_assumed and unit is not None and unit.name == "dBi"


def _is_merely_radiated(column: Column) -> bool:
    return "radiated" in column.heading.words and not mentions("isotropic", column.title) and not column.forced


def _of_heading(
    kind: Kind, table: Table, column: Column, rows: Sequence[ReadRow], explained: Set[int]
) -> Iterator[Said]:
    unexplained = {row.row.index: row.row for row in rows if row.table is table and row.key not in explained}
    if unexplained:
        passage = Passage(column.title, table.grid, [column.head], table=table, rows=list(unexplained.values()))
        yield Said(kind, 0, Subject(), passage, [table])


def of_another_radio(statements: Sequence[Said], rows: Sequence[ReadRow]) -> Iterator[Said]:
    """A power that names no radio, in a block of lines that names one which the table lacks.

    Function  | RFID reader
    Frequency | 902.75 MHz
    Power     | 29 dBm
    """
    for said in statements:
        passage = said.passage
        is_a_loose_line = passage.table is None and passage.remark is None and bool(passage.positions)
        if said.kind not in (Kind.POWER, Kind.EIRP) or said.subject or not is_a_loose_line:
            continue
        unknown = [one for one in _named_near(passage.grid, passage.row) if not _has_rows(one, rows)]
        if unknown:
            yield replace(said, subject=max(unknown, key=lambda subject: bool(subject.bands)))


def _has_rows(subject: Subject, rows: Sequence[ReadRow]) -> bool:
    return any(subject.covers(row.identity, loosely=True) for row in rows)


def _named_near(grid: Grid, row: int) -> list[Subject]:
    """The radios and frequencies in the lines above and below, as far as the next empty row."""
    lines = []
    for step in (-1, 1):
        for near in range(row + step, row + step * (_NEARBY_ROWS + 1), step):
            if near not in grid.rows:
                break
            lines.append(" ".join(filter(None, grid.rows[near])))
    subjects = (subject_of(line) for line in lines if not says(plain(line), *HARMLESS, "not_transmitted", "together"))
    return [subject for subject in subjects if subject]
