"""Which of a file's tables are the device's transmitters.

Every visible table of powers is. A hidden one, and a table of measured powers or a summary that repeats another, is
spare: it is only compared. A table that cannot be read refuses the file, unless a better one stands beside it; its
figures are then read as loose text, which can bound them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

from mpe_report import capacity
from mpe_report.errors import InputError
from mpe_report.sheets.grid import a1, too_many_rows
from mpe_report.sheets.spelling.headings import SOURCES, mentions
from mpe_report.sheets.tables.contents import texts_of
from mpe_report.sheets.tables.finder import Found
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Table, is_figure
from mpe_report.sheets.transmitters.fields import Given
from mpe_report.sheets.transmitters.reader import Needs, ReadRow, ReadTable, read_table


@dataclass
class Chosen:
    read: list[ReadTable] = field(default_factory=list)
    spare: list[ReadTable] = field(default_factory=list)

    @property
    def rows(self) -> list[ReadRow]:
        return [row for table in self.read for row in table.rows]


def power_tables(sheets: Sequence[Found], given: Given) -> list[Table]:
    """The tables that may hold transmitters. Where none has a power column, that is what the user must be told."""
    tables = [table for sheet in sheets for table in sheet.tables if table.rows]
    if not tables:
        raise _no_table(sheets)
    with_source = {table.grid.title for table in tables if table.has_source}
    if not with_source:
        return _on_the_likeliest_sheet(tables)
    beside_powers = [table for table in tables if table.grid.title in with_source]
    return [table for table in beside_powers if table.has_source or _may_hold_powers(table, given)]


def _no_table(sheets: Sequence[Found]) -> InputError:
    for sheet in sheets:
        if sheet.tables:
            text = "the table has headings but no rows. Add one row per mode and frequency."
            return InputError(f"{sheet.grid.name}: {text}")
    grid = sheets[0].grid
    return InputError(
        f"{grid.file if grid.table_number else grid.name}: no table of transmitters was found. It needs a row of "
        "headings such as Frequency (MHz), Tune-up Power (dBm) and Antenna Gain (dBi); name other headings with "
        "--column, or start from `mpe-report init`."
    )


def _on_the_likeliest_sheet(tables: Sequence[Table]) -> list[Table]:
    first = max(tables, key=lambda table: (not table.grid.hidden, bool(table.having("frequency"))))
    return [table for table in tables if table.grid.title == first.grid.title]


def _may_hold_powers(table: Table, given: Given) -> bool:
    """Frequencies beside figures under an unknown heading; or beside gains, with the power on a line above."""
    unknown = (column for column in table.having(None) if not mentions("harmless", column.title))
    has_figures = any(any(map(is_figure, texts_of(table, column))) for column in unknown)
    has_line = any(name in table.rows[0].lines or name in given.filling for name in SOURCES)
    is_antennas = table.having("antenna", "antenna_type") and not table.having("mode")
    return bool(table.having("frequency") and not is_antennas and (has_figures or (has_line and table.having("gain"))))


def choose_tables(
    tables: Sequence[Table], given: Given, needs: Needs, trials: dict[Table, Messages], messages: Messages
) -> Chosen:
    """Raises with every bad cell of the tables that must be read. `trials` holds each table's messages so far."""
    if sum(len(table.rows) for table in tables) > capacity.ROWS:
        raise too_many_rows(tables[0].grid.name)
    keys = count()
    read = [read_table(table, given, needs, trials[table], keys) for table in tables]
    if sum(len(one.rows) for one in read) > capacity.ROWS:
        raise too_many_rows(tables[0].grid.name)
    required = _required(read)
    chosen = Chosen()
    for one in read:
        if one.messages.error_count and one not in required:
            _warn_of_unread(one, messages)
        elif _is_spare(one, read):
            chosen.spare.append(one)
        else:
            messages.take(one.messages)
            chosen.read.append(one)
    if messages.error_count:
        raise messages.refusal()
    return chosen


def _required(read: Sequence[ReadTable]) -> list[ReadTable]:
    """The tables whose faults refuse the file: those of the sheets that are the most complete."""
    best = _on_the_most_complete_sheets(read)
    if any(_is_sound(one) and _is_declared_by_row(one.table) for one in read):
        best = [one for one in best if _is_declared_by_row(one.table)]
    if any(_is_plain(one.table) for one in best):
        return [one for one in best if not _may_be_a_summary(one.table)]
    return [one for one in read if one in best or (_is_declared_by_row(one.table) and not one.table.grid.hidden)]


def _is_sound(one: ReadTable) -> bool:
    return not one.messages.error_count and not one.table.grid.hidden


def _may_be_a_summary(table: Table) -> bool:
    """A matrix on a worksheet, beside a plain table."""
    return table.is_matrix and not table.grid.table_number


def _on_the_most_complete_sheets(read: Sequence[ReadTable]) -> list[ReadTable]:
    ranks: dict[str | None, tuple[bool, ...]] = {}
    for one in read:
        sheet = one.table.grid.sheet
        ranks[sheet] = max(ranks.get(sheet, ()), _rank(one.table))
    return [one for one in read if ranks[one.table.grid.sheet] == max(ranks.values())]


def _is_declared_by_row(table: Table) -> bool:
    """An ordinary tune-up table, and not a form or a list of measurements."""
    return not table.transposed and not _is_measured(table)


def _rank(table: Table) -> tuple[bool, ...]:
    is_radiating = bool(table.having("gain", "eirp", "erp", "field_strength"))
    return not table.grid.hidden, not table.is_matrix, bool(table.having("frequency")), is_radiating


def _is_plain(table: Table) -> bool:
    return not table.is_matrix and bool(table.having("frequency"))


def _is_measured(table: Table) -> bool:
    roles = {column.heading.role for column in table.having(*SOURCES)}
    titles = (table.grid.sheet or "", *table.context[-1:])
    is_titled_so = any(mentions("measured", title) and not mentions("declared", title) for title in titles)
    return roles == {"measured"} or (is_titled_so and roles.isdisjoint(("maximum", "tune_up", "target")))


def _is_spare(one: ReadTable, read: Sequence[ReadTable]) -> bool:
    """A hidden table beside a visible one; or measurements, or a form, of bands that a tune-up table declares."""
    table = one.table
    if one.messages.error_count:
        return False
    elsewhere = [other for other in read if other.table.grid.title != table.grid.title]
    others = [other for other in elsewhere if other.rows and _is_sound(other)]
    if table.grid.hidden:
        return bool(others)
    declared = [other for other in others if _is_declared_by_row(other.table)]
    return not _is_declared_by_row(table) and _repeats_the_bands(one, declared)


def _repeats_the_bands(one: ReadTable, others: Sequence[ReadTable]) -> bool:
    spans = {row.identity[:3] for other in others for row in other.rows}
    return all(any(row.identity.is_like(*span) for span in spans) for row in one.rows)


def _warn_of_unread(one: ReadTable, messages: Messages) -> None:
    table = one.table
    if not (table.transposed or table.grid.hidden):
        reason = one.messages.errors[0].partition(": ")[2]
        text = f"this table could not be read, so its figures were only compared with the others: {reason}"
        messages.warn(table.grid.name, text, a1(table.columns[0].head))
