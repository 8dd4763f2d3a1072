"""What the user should know about how a table was read."""

from mpe_report.errors import quoted
from mpe_report.records import ColumnUse
from mpe_report.sheets.grid import a1
from mpe_report.sheets.spelling.headings import RESULTS, SOURCES
from mpe_report.sheets.tables.columns import texts_of
from mpe_report.sheets.tables.table import Column, Row, is_figure
from mpe_report.sheets.transmitters.fields import Fields
from mpe_report.sheets.transmitters.row import RADIATED, Transmitter

_BLANK_MEANS = {
    "tolerance": "no tolerance was added",
    "loss": "no loss was subtracted",
    "duty": "a duty cycle of 100% was used",
    "distance": "the default of 20 cm was used",
    "colocation": "the row is in no co-location group",
    "array_gain": "no array gain was added",
}


def review_table(fields: Fields, used: set[Column]) -> list[ColumnUse]:
    """Warn about hidden, blank and unread cells, and say what each column was read as.

    `used` holds the columns that gave some row its power or gain.
    """
    table, messages = fields.table, fields.messages
    grid = table.grid
    hidden_modes, hidden_fields = (
        (grid.hidden_columns, grid.hidden_rows) if table.transposed else (grid.hidden_rows, grid.hidden_columns)
    )
    if hidden := [row for row in table.rows if row.index in hidden_modes]:
        what = "columns" if table.transposed else "rows"
        cells = [table.address(row, table.columns[0]) for row in hidden]
        messages.warn(
            grid.name, f"hidden {what} were counted. Delete them if they do not belong to the device.", *cells
        )
    uses = []
    for column in table.columns:
        texts = texts_of(table, column)
        use = _use(fields, column, used)
        if use.startswith(("ignored", "not understood")):
            figures = any(map(is_figure, texts))
            if (
                figures
                and not column.forced
                and column.heading.field is None
                and (column.heading.unit or not column.title)
            ):
                name = quoted(column.title) if column.title else "a column without a heading"
                text = f"{name} holds figures that were not used. If they matter, say what they are with --column."
                messages.warn(grid.name, text, a1(column.head))
        elif column.head[0 if table.transposed else 1] in hidden_fields and column.heading.field not in RESULTS:
            messages.warn(grid.name, f"{quoted(column.title)} is hidden, and was read all the same.", a1(column.head))
        if column.title or texts:
            uses.append(ColumnUse(a1(column.head), column.title, use))
    return uses


def review_row(fields: Fields, row: Row, sender: Transmitter) -> None:
    """Warn where a default stood in for a blank, or a figure is suspiciously low."""
    for name, meaning in _BLANK_MEANS.items():
        columns = fields.columns.get(name)
        if columns and not fields.texts(row, name) and (any(map(row.text, columns)) or fields.is_filled(name)):
            own_tolerance = sender.power and any(level.tolerance_db for level in sender.power.parts.values())
            if not (name == "tolerance" and own_tolerance) and not (name == "loss" and sender.radiated):
                fields.warn(row, columns[0], f"no value under {quoted(columns[0].title)}, so {meaning}.")
    duty = sender.duty
    if duty and not duty.value.unit and duty.value.value <= 1 and duty.value.digits:
        fields.warn(
            row,
            duty.column,
            f"the duty cycle was read as {duty.value.digits}%. If a fraction is meant, type it in percent.",
        )
    for statement in (sender.power, sender.gain, sender.radiated):
        if statement and statement.twins and any(twin.db > statement.db + 0.1 for twin in statement.twins):
            text = "a more precise column is over 0.1 dB lower than this, and was used. Check that it is current."
            fields.warn(row, statement.column, text)


def _use(fields: Fields, column: Column, used: set[Column]) -> str:
    heading = column.heading
    if heading.field is None:
        return "not understood, so ignored"
    if heading.field == "ignore":
        return "ignored"
    if column not in fields.columns.get(heading.field, ()):
        return "ignored: replaced by a flag"
    kin = [other for other in used if other.heading.field == heading.field]
    if heading.field in RESULTS or (heading.field in RADIATED and not kin):
        return "a result: recomputed, not read"
    role = heading.role.replace("_", "-") if heading.role not in ("plain", "proper", "band", "test") else ""
    use = " ".join(filter(None, (role, heading.field.replace("_", " "))))
    use += (f" of antenna {heading.chain}" if heading.chain is not None else "") + (
        f" in {heading.unit.name}" if heading.unit else ""
    )
    if heading.field in (*SOURCES, "gain") and all(other.heading.role != heading.role for other in kin):
        use += ", only compared"
    return use
