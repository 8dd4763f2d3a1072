"""What the user should know about how a table was read."""

from mpe_report.errors import quoted
from mpe_report.questions import Fate
from mpe_report.records import ColumnUse
from mpe_report.settings import LABELS
from mpe_report.sheets.grid import a1
from mpe_report.sheets.spelling.headings import RESULTS, SOURCES, Heading, mentions
from mpe_report.sheets.tables.contents import texts_of
from mpe_report.sheets.tables.table import Column, Table, is_figure
from mpe_report.sheets.transmitters.fields import Fields
from mpe_report.sheets.transmitters.row import RADIATED

_UNSPOKEN_ROLES = ("plain", "proper", "band", "test")


def review_table(fields: Fields, used: set[Column]) -> list[ColumnUse]:
    """Warn about hidden and unread cells, and say what each column was read as.

    `used` holds the columns that gave some row its power or gain.
    """
    table, messages, grid = fields.table, fields.messages, fields.table.grid
    hidden_modes = grid.hidden_columns if table.transposed else grid.hidden_rows
    if hidden := [row for row in table.rows if row.index in hidden_modes]:
        what = "columns" if table.transposed else "rows"
        cells = [table.address(row, table.columns[0]) for row in hidden]
        messages.warn(
            grid.name, f"hidden {what} were counted. Delete them if they do not belong to the device.", *cells
        )
    uses = []
    for column in table.columns:
        texts = texts_of(table, column)
        fate, use = _use(fields, column, used)
        if holds_bare_figures(column) and any(map(is_figure, texts)):
            name = quoted(column.title) if column.title else "a column without a heading"
            text = f"{name} holds figures that were not used. If they matter, say what they are with --column."
            messages.warn(grid.name, text, a1(column.head))
        elif fate in (Fate.INPUT, Fate.LABEL) and is_hidden(table, column):
            messages.warn(grid.name, f"{quoted(column.title)} is hidden, and was read all the same.", a1(column.head))
        uses.append(ColumnUse(a1(column.head), column.title, use, fate, grid.title))
    return uses


def holds_bare_figures(column: Column) -> bool:
    """A column with a unit is read as a note instead."""
    is_unknown = column.heading.field is None and not column.heading.unit and not column.forced
    return is_unknown and not mentions("harmless", column.title)


def is_hidden(table: Table, column: Column) -> bool:
    if table.transposed:
        return column.head[0] in table.grid.hidden_rows
    return column.head[1] in table.grid.hidden_columns


def _use(fields: Fields, column: Column, used: set[Column]) -> tuple[Fate, str]:
    heading = column.heading
    if heading.field is None:
        return Fate.HARMLESS, "not understood, so ignored"
    if heading.field == "ignore":
        return Fate.HARMLESS, "ignored"
    if column in fields.struck:
        return Fate.HARMLESS, "ignored: struck out"
    if column not in fields.columns.get(heading.field, ()):
        return Fate.HARMLESS, "ignored: replaced by a flag"
    kin = [other for other in used if other.heading.field == heading.field]
    if heading.field in RESULTS or (heading.field in RADIATED and not kin):
        return Fate.RESULT, "a result: recomputed, not read"
    is_beaten = heading.field in (*SOURCES, "gain") and all(other.heading.role != heading.role for other in kin)
    use = _in_words(heading, heading.field) + ", only compared" * is_beaten
    return Fate.LABEL if heading.field in LABELS else Fate.INPUT, use


def _in_words(heading: Heading, field: str) -> str:
    """`tune-up power of antenna 2 in dBm`."""
    words = [] if heading.role in _UNSPOKEN_ROLES else [heading.role.replace("_", "-")]
    words.append(field.replace("_", " "))
    if heading.chain is not None:
        words.append(f"of antenna {heading.chain}")
    if heading.unit:
        words.append(f"in {heading.unit.name}")
    return " ".join(words)
