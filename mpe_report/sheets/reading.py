"""A file's grids to the device's rows, with its groups, its doubts and the fate of every cell."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from operator import itemgetter
from typing import Any

from mpe_report.drafts import Draft
from mpe_report.questions import Doubt, Fate
from mpe_report.records import ColumnUse, ListedAntenna
from mpe_report.settings import Layer
from mpe_report.sheets.account import Account
from mpe_report.sheets.choosing import Chosen, choose_tables, power_tables
from mpe_report.sheets.claims import claim_offers, claim_table
from mpe_report.sheets.doubts.in_groups import raise_group_doubts
from mpe_report.sheets.doubts.in_notes import NoteReader
from mpe_report.sheets.doubts.in_rows import raise_possible_chains, raise_row_doubts
from mpe_report.sheets.doubts.in_sheets import Sheets, by_sheet, name_radios, raise_revisions, raise_spare
from mpe_report.sheets.doubts.raising import Doubts
from mpe_report.sheets.grid import Grid, a1
from mpe_report.sheets.notes.gathering import Notes
from mpe_report.sheets.notes.offers import Offers
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.notes.scopes import said_in
from mpe_report.sheets.own import column_groups
from mpe_report.sheets.shapes.antennas import is_antenna_table, read_antennas
from mpe_report.sheets.shapes.chain_rows import join_chains
from mpe_report.sheets.spelling.cells import listed_combinations
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.columns import settle_columns
from mpe_report.sheets.tables.finder import Found
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Table
from mpe_report.sheets.together.columns import read_carriers, read_columns
from mpe_report.sheets.together.combinations import Together
from mpe_report.sheets.together.lists import read_lists
from mpe_report.sheets.together.roster import Member, Roster, name_senders
from mpe_report.sheets.together.sentences import read_sentences
from mpe_report.sheets.transmitters.fields import Given
from mpe_report.sheets.transmitters.reader import Needs, ReadRow
from mpe_report.text import fold


@dataclass
class Contents:
    draft: Draft
    doubts: list[Doubt]
    apart: list[tuple[Member, Member]]
    columns: list[ColumnUse]
    antennas: list[ListedAntenna]
    has_totals: bool


@dataclass
class FileReader:
    sheets: Sequence[Found]
    other_grids: Sequence[Grid]
    """Those that hold no table to read, such as the Settings sheet."""
    account: Account
    messages: Messages
    layer: Layer
    """What the file itself sets. A co-location that names its radios loosely is taken out, and becomes a group."""
    are_picked: bool
    """The user named the sheets."""
    has_groups: bool
    """A flag or a settings file gives the co-location."""
    is_own: bool = False
    """The file is our workbook of live formulas, whose rows already are what their labels once meant."""

    def read(self, given: Given, needs: Needs) -> Contents:
        """Raises InputError with every bad cell."""
        trials = {table: Messages() for sheet in self.sheets for table in sheet.tables if table.rows}
        for table, messages in trials.items():
            settle_columns(table, messages)
        tables = power_tables(self.sheets, given)
        if not self.is_own:
            for table in tables:
                join_chains(table)
        notes = Notes([*(sheet.grid for sheet in self.sheets), *self.other_grids], self.account)
        offers = self._offers(notes, tables, [table for table in trials if table not in tables])
        chosen = choose_tables(tables, replace(given, offers=offers), needs, trials, self.messages)
        return self._account_for(chosen, notes, offers, given)

    def _offers(self, notes: Notes, tables: list[Table], others: list[Table]) -> Offers:
        offers, listed = Offers(), []
        for table in filter(is_antenna_table, others):
            beside = [other for other in tables if other.grid.sheet == table.grid.sheet]
            try:
                if not table.grid.hidden:
                    offers.antennas += read_antennas(table, beside or tables)
                    listed.append(table)
            except CellError:
                continue
        plain_tables = [table for table in tables if not table.transposed]
        offers.take(said_in(notes.passages(plain_tables, also_taken=listed), tables))
        return offers

    def _account_for(self, chosen: Chosen, notes: Notes, offers: Offers, given: Given) -> Contents:
        rows, tables = chosen.rows, [read.table for read in chosen.read]
        passages = self._text_around(chosen, notes)
        sheets = by_sheet(rows)
        if not self.are_picked:
            name_radios(sheets)
        name_senders([*rows, *(row for read in chosen.spare for row in read.rows)])
        together = self._read_together(rows, notes, passages)
        draft = Draft(_by_column(rows), together.groups)
        doubts = Doubts(draft, self.account)
        doubts.claim(passages, Fate.HARMLESS)
        joined = claim_offers(self.account, offers, chosen.read)

        self._raise_table_doubts(doubts, chosen, sheets)
        statements = [
            said
            for said in said_in(passages, tables)
            if said.kind not in (Kind.GAIN, Kind.LOSS) or not joined.holds(said.passage)
        ]
        NoteReader(doubts, rows, given.replacing).raise_doubts(statements)
        is_declared = self.has_groups or "colocate" in self.layer or any(draft.columns["colocation"])
        raise_group_doubts(doubts, together, is_declared=is_declared)

        self._warn_of_skipped(tables)
        self._note_named_bands(rows)
        has_totals = any(table.totals for table in tables)
        return Contents(draft, doubts.open, together.apart, _distinct_uses(chosen), joined.antennas, has_totals)

    def _text_around(self, chosen: Chosen, notes: Notes) -> list[Passage]:
        """Claim the tables' cells, and give the text that is left."""
        for read in chosen.read:
            claim_table(self.account, read)
        for read in chosen.spare:
            claim_table(self.account, read, Fate.HARMLESS)
        tables, spare = [read.table for read in chosen.read], [read.table for read in chosen.spare]
        passages = notes.passages(tables, also_taken=spare)
        return [passage for passage in passages if not (self.is_own and passage.is_label)]

    def _raise_table_doubts(self, doubts: Doubts, chosen: Chosen, sheets: Sheets) -> None:
        raise_row_doubts(doubts, chosen.read)
        if not self.is_own:
            raise_possible_chains(doubts, chosen.read)
        if not self.are_picked:
            raise_revisions(doubts, sheets)
        raise_spare(doubts, chosen.spare, chosen.rows)

    def _read_together(self, rows: list[ReadRow], notes: Notes, passages: Iterable[Passage]) -> Together:
        together = Together(Roster(rows), column_groups(rows) if self.is_own else [])
        self._read_declarations(together)
        read_columns(together, rows)
        listed = set()
        for grid, loose in notes.loose_rows.items():
            cells = read_lists(together, grid, loose, in_force=not grid.hidden)
            self.account.claim(grid, cells, Fate.LABEL)
            listed |= {(grid.title, at) for at in cells}
        read_carriers(together, rows, passages)
        keys: dict[tuple[Table, int], list[int]] = {}
        for read in rows:
            keys.setdefault((read.table, read.row.index), []).append(read.key)
        for passage in passages:
            is_listed = passage.remark is None and any(
                (passage.grid.title, at) in listed for at in passage.positions[:1]
            )
            is_heading = passage.is_label and not passage.rows
            if not is_listed and not is_heading:
                own = (key for row in passage.rows if passage.table for key in keys.get((passage.table, row.index), ()))
                read_sentences(together, passage, tuple(own))
        return together

    def _read_declarations(self, together: Together) -> None:
        """`Co-location: Wi-Fi + Bluetooth` above rows that are called WLAN and BT."""
        roster, kept = together.roster, []
        has_radios = any(row.record["radio"] for row in roster.rows)
        labels = {
            fold(row.record[name] or "")
            for row in roster.rows
            for name in (("radio",) if has_radios else ("band", "mode"))
        }
        for text in chain.from_iterable(map(listed_combinations, self.layer.get("colocate", ()))):
            passage = Passage(text, roster.rows[0].table.grid, [])
            is_exact = (
                text == "none" or any("+" in label for label in labels) or {*map(fold, text.split("+"))} <= labels
            )
            members, unknown = roster.members(roster.names_in(text)) if not is_exact else ([], [])
            if len(members) < 2 or unknown:
                kept.append(text)
            elif says(plain(text), "negation"):
                together.deny(members, passage)
            else:
                together.add(roster.names_in(text), passage)
        self.layer.pop("colocate", None)
        self.layer |= {"colocate": kept} if kept else {}

    def _warn_of_skipped(self, tables: Sequence[Table]) -> None:
        """Rows that look like modes, on the sheets that were read, unless they turned out to be something else."""
        grids = {table.grid.title for table in tables}
        for sheet in self.sheets:
            if sheet.grid.title not in grids:
                continue
            for reason, position in sheet.skipped:
                cells = [(position[0], column) for column in range(len(sheet.grid.rows[position[0]]))]
                is_in_a_form = any(table.transposed for table in sheet.tables)
                if is_in_a_form or all(self.account.fate_of(sheet.grid, at) is not Fate.INPUT for at in cells):
                    self.messages.warn(sheet.grid.name, reason, a1(position))

    def _note_named_bands(self, rows: Sequence[ReadRow]) -> None:
        bands = {band: None for row in rows for band in row.named_bands if band.name and band.low_mhz < band.high_mhz}
        if bands:
            listed = "; ".join(f"{band.in_words}: {band.range_in_words}" for band in bands)
            self.messages.assume(f"A band that is given by name is taken over its whole transmit range ({listed}).")


def _by_column(rows: Sequence[ReadRow]) -> dict[str, list[Any]]:
    names = list(rows[0].record)
    lines = map(itemgetter(*names), (row.record for row in rows))
    return dict(zip(names, map(list, zip(*lines, strict=True)), strict=True))


def _distinct_uses(chosen: Chosen) -> list[ColumnUse]:
    """A heading that several tables repeat is listed once."""
    uses: dict[tuple[str, str], ColumnUse] = {}
    for use in (use for read in chosen.read for use in read.uses if use.heading):
        uses.setdefault((use.heading, use.use), use)
    return list(uses.values())
