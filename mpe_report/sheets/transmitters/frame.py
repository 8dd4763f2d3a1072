"""Tables to the validated DataFrame of transmitters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mpe_report import caps
from mpe_report.errors import InputError, quoted
from mpe_report.exposure.decibels import from_db
from mpe_report.records import ColumnUse, Origin, Typed
from mpe_report.sheets.grid import Broken, a1, too_many_rows
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import SOURCES
from mpe_report.sheets.tables.columns import settle_columns, texts_of
from mpe_report.sheets.tables.finder import Found
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure
from mpe_report.sheets.transmitters.fields import Fields, Given
from mpe_report.sheets.transmitters.review import review_row, review_table
from mpe_report.sheets.transmitters.row import Transmitter, read_transmitter
from mpe_report.sheets.transmitters.statements import Statement

_EXAMPLES = {
    "frequency": ("Frequency (MHz)", "2402-2480 MHz"),
    "power": ("Tune-up Power (dBm)", "17 dBm"),
    "gain": ("Antenna Gain (dBi)", "3 dBi"),
}
_PRINTED_AS = {"dBm": "power_dbm", "mW": "power_mw", "dBi": "gain_dbi", "numeric": "gain_numeric"}
_MOST_TYPED_DIGITS = 10
"""A longer figure came from a formula, and is printed like any other result."""


@dataclass(frozen=True)
class Needs:
    """What the chosen rules need of a row."""

    gain: bool
    low_mhz: float
    high_mhz: float


def read_rows(
    sheets: Sequence[Found], given: Given, needs: Needs, messages: Messages
) -> tuple[pd.DataFrame, list[ColumnUse]]:
    """All rows, and what each column was read as. Raises with every bad cell."""
    tables = _tables_to_read(sheets, given, messages)
    if sum(len(table.rows) for table in tables) > caps.ROWS:
        raise too_many_rows(tables[0].grid.name)
    rows: list[dict[str, Any]] = []
    uses: dict[tuple[str, str], ColumnUse] = {}
    for table in tables:
        fields = Fields(table, given, messages)
        used: set[Column] = set()
        for row in table.rows:
            errors_before = messages.error_count
            sender = read_transmitter(fields, row)
            _validate(fields, row, sender, needs, failed=messages.error_count > errors_before)
            if not messages.error_count:
                review_row(fields, row, sender)
                rows.append(_record(fields, row, sender))
                used.update(one.column for one in (sender.power, sender.gain, sender.radiated) if one)
        for use in review_table(fields, used):
            uses.setdefault((use.heading, use.use), use)
    if messages.error_count:
        raise InputError(*messages.errors)
    return pd.DataFrame({name: [row[name] for row in rows] for name in rows[0]}), list(uses.values())


def _tables_to_read(sheets: Sequence[Found], given: Given, messages: Messages) -> list[Table]:
    for sheet in sheets:
        for reason, cell in sheet.skipped:
            messages.warn(sheet.grid.name, reason, cell)
    tables = [table for sheet in sheets for table in sheet.tables if table.rows]
    for table in tables:
        settle_columns(table, messages)
    if not tables:
        grid = sheets[0].grid
        if sheets[0].tables:
            raise InputError(f"{grid.name}: the table has headings but no rows. Add one row per mode and frequency.")
        raise InputError(
            f"{grid.name}: no table of transmitters was found. It needs a row of headings such as Frequency (MHz), "
            "Tune-up Power (dBm) and Antenna Gain (dBi); name other headings with --column, "
            "or start from `mpe-report init`."
        )
    if not any(table.has_source for table in tables):
        return tables
    wanted = []
    for table in tables:
        unknown = any(
            column.heading.field is None and any(map(is_figure, texts_of(table, column))) for column in table.columns
        )
        lines = any(name in table.rows[0].lines or name in given.filling for name in SOURCES)
        if table.has_source or (table.having("frequency") and (unknown or (lines and table.having("gain")))):
            wanted.append(table)
        else:
            messages.warn(
                table.grid.name, "this table has no power column, and was not read.", a1(table.columns[0].head)
            )
    return wanted


def _validate(fields: Fields, row: Row, sender: Transmitter, needs: Needs, *, failed: bool) -> None:
    for comparison in sender.comparisons:
        if not comparison.agrees:
            one, other = comparison.basis, comparison.cell.column
            mends = [f"--column {quoted(f'{column.title}=ignore', 200)}" for column in (other, one)]
            if one.title == other.title:
                mends = [f'--column "{a1(column.head)}=ignore"' for column in (other, one)]
            fields.messages.error(
                fields.table.grid.name,
                f"{fields.describe(row, one)} and {fields.describe(row, other)} disagree, so one is stale. "
                f"Correct it, or leave it out with {mends[0]} or {mends[1]}.",
            )
    if sender.frequency:
        span = sender.frequency.value
        if span.low_mhz < needs.low_mhz or span.high_mhz > needs.high_mhz:
            typed = span.low_digits if span.low_mhz < needs.low_mhz else span.high_digits
            text = f"{typed} MHz is outside the rules' range of {needs.low_mhz:g} to {needs.high_mhz:,.0f} MHz."
            fields.error(row, sender.frequency.column, f"{text} Check the figure and its unit.")
    elif not fields.texts(row, "frequency"):
        _report_missing(fields, row, ("frequency",))
    radiated = sender.radiated or (failed and any(fields.texts(row, name) for name in SOURCES[1:]))
    if not radiated:
        if not sender.power and not fields.texts(row, "power"):
            _report_missing(fields, row, SOURCES)
        if (
            needs.gain
            and not sender.gain
            and not fields.texts(row, "gain")
            and ("power" in fields.columns or sender.power)
        ):
            _report_missing(fields, row, ("gain",))
    for name in ("colocation", "service"):
        for column, text in fields.texts(row, name):
            if isinstance(text, Broken):
                fields.error(row, column, text.reason)


def _report_missing(fields: Fields, row: Row, names: Sequence[str]) -> None:
    table, name = fields.table, names[0]
    columns = [column for name in names for column in fields.columns.get(name, ())]
    if columns:
        columns.sort(key=lambda column: not row.text(column))
        text = row.text(columns[0])
        if text and is_nothing(text):
            fields.error(row, columns[0], f"{quoted(text)} is not a number. Type the {name}, or delete the row.")
        else:
            fields.error(row, columns[0], f"the {name} is blank. Type it, or use --fill-down to repeat the cell above.")
        return
    heading, example = _EXAMPLES[name]
    spare = [column for column in table.columns if column.title and column.heading.field in (None, "band", "detail")]
    spare = [column for column in spare if any(map(is_figure, texts_of(table, column)))]
    hint = (
        f"; if it is {quoted(spare[0].title)}, use --column {quoted(f'{spare[0].title}={name}', 200)}" if spare else ""
    )
    text = f'no column gives the {name}. Add one headed {heading}, or use --set "{name}={example}"{hint}.'
    fields.messages.error(table.grid.name, text, a1(table.columns[0].head))


def _record(fields: Fields, row: Row, sender: Transmitter) -> dict[str, Any]:
    assert sender.frequency
    span, origin = sender.frequency.value, sender.origin
    power_dbm = sender.power.top_db if sender.power else math.nan
    origin.values = {
        "freq_low_mhz": span.low_mhz,
        "freq_high_mhz": span.high_mhz,
        "power_dbm": power_dbm,
        "power_mw": float(f"{from_db(power_dbm):.13g}"),
        "gain_dbi": sender.gain.db if sender.gain else math.nan,
        "radiated_dbm": sender.radiated.top_db + sender.to_eirp_db if sender.radiated else math.nan,
        "loss_db": sender.loss_db,
        "duty_percent": sender.duty_percent,
        "distance_cm": sender.distance_cm,
    }
    origin.place = f"{fields.table.grid.name}, cell {fields.table.address(row, sender.frequency.column)}"
    origin.digits = {"freq_low_mhz": span.low_digits, "freq_high_mhz": span.high_digits}
    for name, cell in (("loss_db", sender.loss), ("duty_percent", sender.duty), ("distance_cm", sender.distance)):
        if cell and 0 < len(cell.value.digits) <= _MOST_TYPED_DIGITS:
            origin.digits[name] = cell.value.digits
    if source := sender.radiated or sender.power:
        origin.powers, origin.tolerance_db = _typed(source), source.tolerance_db or 0.0
    if sender.gain:
        origin.gains = _typed(sender.gain)
    for statement in filter(None, (sender.power, sender.gain)):
        _keep_digits(origin, statement, _PRINTED_AS)
    if sender.radiated:
        _keep_digits(origin, sender.radiated, {"dBm": "radiated_dbm"})
    return {
        **sender.labels,
        **origin.values,
        "colocation": "; ".join(text for _, text in fields.texts(row, "colocation") if text.lower() != "no") or None,
        "service": next((str(text) for _, text in fields.texts(row, "service")), None),
        "origin": origin,
    }


def _typed(statement: Statement) -> dict[int | None, Typed]:
    typed = {}
    for chain, level in statement.parts.items():
        digits = level.figure.digits
        typed[chain] = Typed(
            digits if len(digits) <= _MOST_TYPED_DIGITS else f"{level.figure.value:.6g}", level.unit.name
        )
    return typed


def _keep_digits(origin: Origin, statement: Statement, names: dict[str, str]) -> None:
    """Note the digits of each cell that says just what is used."""
    for level in (*statement.twins, *statement.parts.values()):
        name, digits = names.get(level.unit.name), level.figure.digits
        if name is None or len(digits) > _MOST_TYPED_DIGITS or len(statement.parts) > 1 or "e" in digits:
            continue
        if abs(level.db - statement.top_db) < 0.005:
            origin.digits[name] = digits
        elif not level.linear and level.db == statement.db:
            decimals = max(len(text.partition(".")[2]) for text in (digits, f"{statement.tolerance_db:g}"))
            origin.digits[name] = f"{statement.top_db:.{min(decimals, 4)}f}"
