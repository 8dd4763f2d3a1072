"""What the passages say, and which tables each statement speaks of."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.prose import mentions_in
from mpe_report.sheets.spelling.subjects import Subject
from mpe_report.sheets.tables.table import Table


@dataclass(eq=False)
class Said:
    """One thing that a passage says."""

    kind: Kind
    value: float
    subject: Subject
    passage: Passage
    tables: Sequence[Table]


def said_in(passages: Iterable[Passage], tables: Sequence[Table]) -> list[Said]:
    """A note speaks of its own sheet's tables, or of all if its sheet has none.

    A caption speaks of its table alone. So does a note, if another table has its own note of the same kind.
    """
    found: list[Said] = []
    nearest: dict[Said, Table] = {}
    noted: dict[Kind, set[Table]] = defaultdict(set)
    for passage in passages:
        for mention in mentions_in(passage.text):
            said = Said(mention.kind, mention.value, mention.subject or passage.subject, passage, [])
            said.tables = [passage.table] if passage.table else _on_its_sheet(passage, tables)
            found.append(said)
            if passage.table is None and passage.positions and (table := _nearest(passage, said.tables)):
                nearest[said] = table
                noted[said.kind].add(table)
    for said, table in nearest.items():
        if len(noted[said.kind]) > 1 or (table is not said.tables[0] and _is_caption(said.passage, table)):
            said.tables = [table]
    return found


def _on_its_sheet(passage: Passage, tables: Sequence[Table]) -> Sequence[Table]:
    own = [table for table in tables if table.grid.sheet == passage.grid.sheet]
    return own or tables


def _is_caption(passage: Passage, table: Table) -> bool:
    """Whether it stands directly over the table, and does not call itself a note."""
    row = passage.row
    is_above = row == -2 if row < 0 else row == table.header_rows.start - 1
    is_note = mentions("note", passage.text) or passage.text.startswith("*")
    return passage.grid is table.grid and is_above and not is_note


def _nearest(passage: Passage, tables: Sequence[Table]) -> Table | None:
    """The table that a passage is the caption of, or else the one that it directly follows."""
    row, number = passage.row, passage.grid.table_number
    for table in tables:
        if _is_caption(passage, table):
            return table
    for table in tables:
        follows_in_word = row < 0 and number is not None and table.grid.table_number == number - 1
        if follows_in_word or (table.grid is passage.grid and 0 < row - table.rows[-1].index <= 2):
            return table
    return None
