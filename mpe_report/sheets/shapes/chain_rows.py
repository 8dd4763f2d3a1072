"""A row per chain, to one row with a column per chain."""

import re
from dataclasses import replace

from mpe_report.settings import LABELS
from mpe_report.sheets.grid import Position
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.cues import affirms, says
from mpe_report.sheets.spelling.headings import chain_number, mentions
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Column, Row, Table

_CHAIN = re.compile(
    r"(?:(?:ant(?:enna|\.)?|chain|port|core|tx|path|rf|j|天线|天線)[ .#]*)?(\d|[a-d]|main|aux\w*|primary|secondary)"
)


def chain_named(label: str | None) -> int | None:
    """The number in `Ant 1`, `Chain A`, `Main` or `0`."""
    found = _CHAIN.fullmatch(re.sub(r" ?\(.*\)| antenna$", "", plain(label or "")))
    return chain_number(found[1]) if found else None


def chain_sets(table: Table) -> list[dict[int, Row]]:
    """The rows that differ only in their chain, each set by chain number.

    Where a mode also has a row for `Ant 1+2`, its rows for single antennas are alternatives, and make no set.
    """
    antennas = table.having("antenna")
    if not antennas or any(column.heading.chain is not None for column in table.having("power")):
        return []
    sets = []
    for rows in _alike_but_for(table, antennas[0]):
        by_chain = {chain: row for row in rows if (chain := chain_named(row.text(antennas[0]))) is not None}
        if len(by_chain) == len(rows) > 1:
            sets.append(by_chain)
    return sets


def _alike_but_for(table: Table, antenna: Column) -> list[list[Row]]:
    """The rows by their other labels and their frequency. A blank cell repeats the one above."""
    naming = [column for column in table.having(*LABELS, "frequency") if column is not antenna]
    alike: dict[tuple[str, ...], list[Row]] = {}
    texts = [""] * len(naming)
    for row in table.rows:
        texts = [row.text(column) or above for column, above in zip(naming, texts, strict=True)]
        alike.setdefault((*texts, *row.captions.values()), []).append(row)
    return list(alike.values())


def transmit_together(table: Table, rows: dict[int, Row]) -> bool | None:
    """Whether the words say that these chains are on at once; None if they do not tell."""
    first = next(iter(rows.values()))
    own = " ".join((*_words_of(table, first), *first.captions.values()))
    if mentions("one_antenna", own) or says(plain(own), "one_antenna"):
        return False
    if mentions("all_antennas", own) or re.search(r"[2-8] ?[x×t] ?[2-8]", plain(own)):
        return True
    above = plain(" ".join(table.context[-2:]))
    if says(above, "one_antenna") or any("+" in row.text(table.having("antenna")[0]) for row in table.rows[:200]):
        return False
    if mentions("chain_heading", table.having("antenna")[0].title) or affirms(above, "together"):
        return True
    return True if mentions("all_antennas", above) else None


def _words_of(table: Table, row: Row) -> list[str]:
    """A row's labels and remarks. A blank label repeats the one above."""
    words = [row.text(column) for column in table.columns if column.heading.field in (None, "ignore", "mimo", "chains")]
    at = next(at for at, other in enumerate(table.rows) if other is row)
    for column in table.having("mode", "detail"):
        words.append(next((text for back in range(at, -1, -1) if (text := table.rows[back].text(column))), ""))
    return words


def join_chains(table: Table) -> None:
    """Make one row of each set of chains that transmit together, with columns of its own for their powers and gains."""
    sets = [rows for rows in chain_sets(table) if transmit_together(table, rows)]
    if not sets:
        return
    levels = [column for column in table.having("power", "gain") if column.heading.chain is None]
    per_chain = [column for column in levels if _differs_by_chain(table, column, sets)]
    added = _ChainColumns(table, per_chain, sets)
    for rows in sets:
        added.gather(rows)
    _drop_all_but_the_first(table, sets)
    table.columns += added.columns.values()


class _ChainColumns:
    """For each column that differs by chain, one more column per chain, to the right of the table."""

    def __init__(self, table: Table, per_chain: list[Column], sets: list[dict[int, Row]]) -> None:
        self._table, self._per_chain = table, per_chain
        self._width = max(len(table.columns), *(len(row.cells) for row in table.rows))
        self._spots: dict[tuple[Column, int], dict[int, Position]] = {}
        self.columns: dict[tuple[Column, int], Column] = {}
        for column, chain in dict.fromkeys((column, chain) for rows in sets for column in per_chain for chain in rows):
            spots = self._spots[column, chain] = {}
            heading = replace(column.heading, chain=chain)
            self.columns[column, chain] = replace(column, heading=heading, index=self._width, spots=spots)
            self._width += 1

    def gather(self, rows: dict[int, Row]) -> None:
        """Move a set's figures into its first row, and note where each came from."""
        first = next(iter(rows.values()))
        cells = first.cells + [""] * (self._width - len(first.cells))
        for column in self._per_chain:
            for chain, row in rows.items():
                cells[self.columns[column, chain].index] = row.text(column)
                self._spots[column, chain][first.index] = self._table.position(row, column)
            cells[column.index] = ""
        antenna = self._table.having("antenna")[0]
        cells[antenna.index] = "+".join(row.text(antenna) for row in rows.values())
        first.cells = cells


def _drop_all_but_the_first(table: Table, sets: list[dict[int, Row]]) -> None:
    joined = {id(row) for rows in sets for row in list(rows.values())[1:]}
    table.joined_rows = [row.index for row in table.rows if id(row) in joined]
    table.rows = [row for row in table.rows if id(row) not in joined]


def _differs_by_chain(table: Table, column: Column, sets: list[dict[int, Row]]) -> bool:
    """A total or a directional gain is typed once for the set: in a merged cell, or with blanks below it."""
    if mentions("whole", column.title):
        return False
    others = [row for rows in sets for row in list(rows.values())[1:]]
    if column.heading.field == "power" and column is table.having("power")[0]:
        return True
    return any(
        not is_nothing(row.text(column)) and (row.index, column.index) not in table.grid.merged for row in others
    )
