"""The fates of the cells that were read: tables, settings, and what rows took from elsewhere."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from mpe_report.questions import Fate
from mpe_report.records import ListedAntenna
from mpe_report.sheets.account import Account
from mpe_report.sheets.grid import Grid, Position
from mpe_report.sheets.notes.offers import Offers
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.cells import is_unit
from mpe_report.sheets.tables.lines import LabelLine
from mpe_report.sheets.tables.table import Table, own_cells
from mpe_report.sheets.transmitters.reader import ReadTable

_CAPTION_ROWS = 6
_DESCRIBING = ("product", "model")
"""Settings whose words are also read as a note, since "Wrist-worn tag" says how the device is used."""


def claim_whole(account: Account, grid: Grid, fate: Fate) -> None:
    account.claim(grid, _cells_of(grid, grid.rows), fate)
    for number in range(len(grid.remarks)):
        account.claim_remark(grid, number, fate)


def claim_setting(account: Account, grid: Grid, line: LabelLine) -> None:
    positions = _line_cells(grid, line.position, line.label)
    account.claim(grid, positions, Fate.SETTING)
    if line.setting in _DESCRIBING:
        account.worded.setdefault(grid.title, set()).update(positions)


def claim_table(account: Account, read: ReadTable, fate: Fate | None = None) -> None:
    """Each cell by what its column was read as, unless one `fate` is given for all."""
    table, of_words = read.table, fate or Fate.LABEL
    grid = table.grid
    account.claim(grid, _cells_of(grid, table.header_rows), of_words)
    for row in _caption_rows(table):
        account.claim(grid, _cells_of(grid, [row]), of_words)
        account.worded.setdefault(grid.title, set()).update(_cells_of(grid, [row]))
    account.claim(grid, _cells_of(grid, (row.index for row in table.templates)), Fate.HARMLESS)
    for column, use in zip(table.columns, read.uses, strict=True):
        if table.transposed:
            account.claim(grid, [column.head, *_units_beside(grid, column.head)], of_words)
            account.claim(grid, (table.position(row, column) for row in table.rows), fate or use.fate)
        elif column.spots is None:
            own = Fate.INPUT if _is_joined(table, column.index) else use.fate
            account.claim_column(grid, column.index, table.data_rows, fate or own)


def _caption_rows(table: Table) -> list[int]:
    """The rows over the header whose text became a label, as `<WLAN 2.4 GHz>` does."""
    captions = {caption for row in table.rows for caption in row.captions.values()}
    if not captions:
        return []
    above = range(table.header_rows.start - _CAPTION_ROWS, table.header_rows.start)
    return [row for row in above if any(text.strip("<>:： ") in captions for _, text in own_cells(table.grid, row))]


def _units_beside(grid: Grid, label: Position) -> list[Position]:
    """The `dBm` of a form's line `Power | 20 | dBm`."""
    row = label[0]
    return [(row, column) for column, text in own_cells(grid, row) if is_unit(text)]


def _is_joined(table: Table, index: int) -> bool:
    """The `~` and the `2480` of a range in three cells."""
    return table.columns[index].set_aside and not table.columns[index].title


@dataclass
class Joined:
    """The antennas that rows took their gains from, or chose among."""

    antennas: list[ListedAntenna] = field(default_factory=list)
    rows: set[tuple[str | None, int]] = field(default_factory=set)

    def holds(self, passage: Passage) -> bool:
        """Whether a passage is one of the figures of an antenna table that was joined."""
        is_a_figure = passage.remark is None and bool(passage.topic and passage.positions)
        return is_a_figure and (passage.grid.title, passage.row) in self.rows


def claim_offers(account: Account, offers: Offers, tables: Sequence[ReadTable]) -> Joined:
    joined = Joined()
    for antenna in (antenna for antenna in offers.antennas if antenna in offers.used):
        listed = ListedAntenna(antenna.name, antenna.kind, antenna.band, antenna.digits, antenna.loss_db)
        joined.antennas += [] if listed in joined.antennas else [listed]
        if antenna.said:
            _claim_said(account, antenna.said)
        elif antenna.position:
            account.claim(antenna.grid, _cells_of(antenna.grid, [antenna.position[0]]), Fate.LABEL)
            account.claim(antenna.grid, [antenna.position], Fate.INPUT)
            joined.rows.add((antenna.grid.title, antenna.position[0]))
            account.claim(antenna.grid, _cells_of(antenna.grid, antenna.header_rows), Fate.LABEL)
    for said in offers.used:
        if isinstance(said, Said):
            _claim_said(account, said)
    for read in tables:
        joined.antennas += [one for one in read.fields.alternatives if one not in joined.antennas]
        for column in read.fields.used_lines:
            if column.spot and not column.source:
                account.claim(read.table.grid, _line_cells(read.table.grid, column.spot, column.title), Fate.INPUT)
    return joined


def _claim_said(account: Account, said: Said) -> None:
    passage = said.passage
    if passage.remark is None:
        account.claim(passage.grid, passage.positions, Fate.INPUT)
    else:
        account.claim_remark(passage.grid, passage.remark, Fate.INPUT)


def _cells_of(grid: Grid, rows: Iterable[int]) -> list[Position]:
    return [(row, column) for row in rows for column, _ in own_cells(grid, row)]


def _line_cells(grid: Grid, value: Position, label: str) -> list[Position]:
    """The cell of a line's value, and that of its label if it has one of its own."""
    row, at = value
    labels = [(row, column) for column, text in own_cells(grid, row) if column < at and text.rstrip(":：= ") == label]
    return [*labels[-1:], value]
