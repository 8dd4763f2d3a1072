"""One table to its validated rows."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from mpe_report.errors import Mend, quoted
from mpe_report.exposure.decibels import from_db
from mpe_report.records import ColumnUse, Typed
from mpe_report.sheets.grid import Broken, a1
from mpe_report.sheets.shapes.matrices import melt
from mpe_report.sheets.spelling.bands import Band
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import SOURCES, mentions
from mpe_report.sheets.spelling.subjects import Identity, wlan_band_of
from mpe_report.sheets.tables.columns import texts_of
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure
from mpe_report.sheets.transmitters.chains import Chains
from mpe_report.sheets.transmitters.fields import Fields, Given
from mpe_report.sheets.transmitters.plain import PlainColumns, is_plain
from mpe_report.sheets.transmitters.review import review_row, review_table
from mpe_report.sheets.transmitters.row import Transmitter, read_transmitter
from mpe_report.sheets.transmitters.statements import Statement
from mpe_report.sheets.transmitters.suspicions import Suspicion

_EXAMPLES = {
    "frequency": ("Frequency (MHz)", "2402-2480 MHz"),
    "power": ("Tune-up Power (dBm)", "17 dBm"),
    "gain": ("Antenna Gain (dBi)", "3 dBi"),
}
_LIKELY_UNITS = {"frequency": ("MHz",), "power": ("dBm", "mW"), "gain": ("dBi",)}
_PRINTED_AS = {"dBm": "power_dbm", "mW": "power_mw", "dBi": "gain_dbi", "numeric": "gain_numeric"}
_UNII_MHZ = (5150, 7125)
_MOST_TYPED_DIGITS = 10
"""A longer figure came from a formula, and is printed like any other result."""


@dataclass(frozen=True)
class Needs:
    """What the chosen rules need of a row."""

    gain: bool
    low_mhz: float
    high_mhz: float
    distance: bool = True
    """A distance above zero."""


@dataclass(eq=False, slots=True)
class ReadRow:
    """A row of the device, with what is needed to tell which notes speak of it."""

    key: int
    table: Table
    row: Row
    record: dict[str, Any]
    """Its line of the DataFrame."""
    identity: Identity
    chains: Chains
    named_bands: list[Band]
    power_column: Column
    gain_column: Column | None
    suspicions: list[Suspicion]


@dataclass(eq=False)
class ReadTable:
    fields: Fields
    rows: list[ReadRow] = field(default_factory=list)
    uses: list[ColumnUse] = field(default_factory=list)

    @property
    def table(self) -> Table:
        return self.fields.table

    @property
    def messages(self) -> Messages:
        return self.fields.messages


def read_table(table: Table, given: Given, needs: Needs, messages: Messages, keys: Iterator[int]) -> ReadTable:
    """Every bad cell goes into `messages`; the rows are then not to be used."""
    read = ReadTable(Fields(table, given, messages))
    fields = read.fields
    used: set[Column] = set()
    plain = PlainColumns(fields) if is_plain(fields) else None
    for row in melt(table):
        errors_before = messages.error_count
        sender = (plain.transmitter(row) if plain else None) or read_transmitter(fields, row)
        _validate(fields, row, sender, needs, failed=messages.error_count > errors_before)
        source = sender.radiated or sender.power
        if messages.error_count or not (source and sender.identity):
            continue
        review_row(fields, row, sender)
        sender.origin.key = next(keys)
        gain_column = sender.gain.column if sender.gain else None
        read.rows.append(
            ReadRow(
                sender.origin.key,
                table,
                row,
                _record(fields, row, sender),
                sender.identity,
                sender.chains,
                sender.named_bands,
                source.column,
                gain_column,
                sender.suspicions,
            )
        )
        used.update(one.column for one in (sender.power, sender.gain, sender.radiated) if one)
    if not read.rows and not messages.error_count:
        messages.error(table.grid.name, "the table has no powers. Type them, or delete it.", a1(table.columns[0].head))
    read.uses = review_table(fields, used)
    return read


def _validate(fields: Fields, row: Row, sender: Transmitter, needs: Needs, *, failed: bool) -> None:
    for comparison in sender.comparisons:
        if not comparison.agrees:
            one, other = comparison.basis, comparison.cell.column
            text = f"{fields.describe(row, one)} and {fields.describe(row, other)} disagree, so one is stale."
            mends = fields.mends([other, one], "ignore")
            fields.messages.error(fields.table.grid.name, f"{text} Correct it.", mends=mends)
    _validate_frequency(fields, row, sender, needs)
    if needs.distance and sender.distance and not sender.distance_cm:
        text = "a distance of 0 is impossible under these rules. Type one above zero, such as 20 cm."
        fields.error(row, sender.distance.column, text)
    is_radiated = sender.radiated or (failed and any(fields.texts(row, name) for name in SOURCES[1:]))
    if not is_radiated:
        _validate_conducted(fields, row, sender, needs)
    for name in ("colocation", "service"):
        for column, text in fields.texts(row, name):
            if isinstance(text, Broken):
                fields.error(row, column, text.reason)


def _validate_frequency(fields: Fields, row: Row, sender: Transmitter, needs: Needs) -> None:
    if sender.frequency:
        span = sender.frequency.value
        if span.low_mhz < needs.low_mhz or span.high_mhz > needs.high_mhz:
            typed = span.low_digits if span.low_mhz < needs.low_mhz else span.high_digits
            text = f"{typed} MHz is outside the rules' range of {needs.low_mhz:g} to {needs.high_mhz:,.0f} MHz."
            fields.error(row, sender.frequency.column, f"{text} Check the figure and its unit.")
    elif not fields.texts(row, "frequency"):
        _report_missing(fields, row, ("frequency",))


def _validate_conducted(fields: Fields, row: Row, sender: Transmitter, needs: Needs) -> None:
    """A cell that could not be read has its own error, so only empty ones are reported here."""
    if not sender.power and not fields.texts(row, "power"):
        _report_missing(fields, row, SOURCES)
    lacks_gain = not sender.gain and not fields.texts(row, "gain")
    if needs.gain and lacks_gain and ("power" in fields.columns or sender.power):
        _report_missing_gain(fields, row, sender)


def _report_missing_gain(fields: Fields, row: Row, sender: Transmitter) -> None:
    offers = fields.given.offers
    if "gain" in fields.columns or not (offers and offers.antennas):
        _report_missing(fields, row, ("gain",))
    elif sender.frequency and sender.power:
        listed = offers.antennas[0].place.name.removeprefix(f"{fields.table.grid.file}, ")
        text = f"none of the listed antenna gains ({listed}...) is for this row's band. Add the one that is."
        fields.error(row, sender.power.column, text)


def _report_missing(fields: Fields, row: Row, names: Sequence[str]) -> None:
    table, name = fields.table, names[0]
    columns = [column for name in names for column in fields.columns_of(row, name)]
    if columns:
        columns.sort(key=lambda column: not row.text(column))
        text = row.text(columns[0])
        if text and is_nothing(text):
            fields.error(row, columns[0], f"{quoted(text)} is not a number. Type the {name}, or delete the row.")
        else:
            fields.error(row, columns[0], f"the {name} is blank. Type it, or use --fill-down to repeat the cell above.")
        return
    heading, example = _EXAMPLES[name]
    text = f'no column gives the {name}. Add one headed {heading}, or give your value as in --set "{name}={example}".'
    if name == "frequency" and fields.columns.keys() & {"band", "mode"}:
        text = f"{text} A band's name, such as LTE B12 or U-NII-3, also serves."
    fields.messages.error(table.grid.name, text, a1(table.columns[0].head), mends=_spare_columns(fields, name))


def _spare_columns(fields: Fields, name: str) -> list[Mend]:
    """The columns of figures that mean nothing so far, each as the missing field."""
    table = fields.table
    mends = []
    for column in table.columns:
        is_spare = column.title and column.heading.field is None and not mentions("harmless", column.title)
        if is_spare and any(map(is_figure, texts_of(table, column))):
            meanings = [name] if column.heading.unit else [f"{name} ({unit})" for unit in _LIKELY_UNITS[name]]
            mends += [mend for meaning in meanings for mend in fields.mends([column], meaning)]
    return mends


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
    origin.place, origin.sheet, origin.cell = fields.table.place(row, _first_cell(sender))
    origin.has_distance = sender.distance is not None
    origin.cells = partial(_addresses, fields.table, row, _input_columns(sender))
    service = next((str(text) for _, text in fields.texts(row, "service")), None)
    origin.is_unii = _is_unii(sender, service)
    if row.case:
        origin.matrix_line = _matrix_line(fields, sender)
    _keep_typed(sender)
    return {
        **sender.labels,
        **origin.values,
        "colocation": "; ".join(text for _, text in fields.texts(row, "colocation") if text.lower() != "no") or None,
        "service": service,
        "origin": origin,
    }


def _input_columns(sender: Transmitter) -> tuple[Column | None, ...]:
    inputs = (sender.frequency, sender.radiated or sender.power, sender.gain, sender.loss, sender.duty, sender.distance)
    return tuple(one.column if one else None for one in inputs)


def _addresses(table: Table, row: Row, columns: Sequence[Column | None]) -> Iterator[tuple[str, str]]:
    """An input that is added up from several chains has the address of the first."""
    for name, column in zip(("frequency", "power", "gain", "loss", "duty", "distance"), columns, strict=True):
        if column:
            place = table.place(row, column)
            within_file = place.name.removeprefix(f"{table.grid.file}, ")
            yield name, "!".join(filter(None, (place.sheet, place.cell))) if place.cell else within_file


def _is_unii(sender: Transmitter, service: str | None) -> bool:
    """By its service or its name, or as Wi-Fi in the 5 and 6 GHz bands."""
    identity = sender.identity
    if identity is None or not identity.low_mhz < _UNII_MHZ[1] or not identity.high_mhz > _UNII_MHZ[0]:
        return False
    return "wlan" in identity.technologies or bool(re.search(r"(?i)15 ?e\b|15\.407|nii", service or ""))


def _first_cell(sender: Transmitter) -> Column:
    """The column by which a message points to a row: that of its frequency, if it has a cell of its own."""
    assert sender.frequency
    source = sender.radiated or sender.power
    return source.column if source and sender.frequency.column.source else sender.frequency.column


def _matrix_line(fields: Fields, sender: Transmitter) -> tuple[object, ...]:
    """What the cases of one mode and band have in common."""
    assert sender.frequency
    span, table = sender.frequency.value, fields.table
    band = (span.low_mhz, span.high_mhz) if span.low_mhz < span.high_mhz else wlan_band_of(span.low_mhz)
    return table.grid.title, table.columns[0].head, *(sender.labels[name] for name in ("radio", "band", "mode")), band


def _keep_typed(sender: Transmitter) -> None:
    """Note the digits and units that the row's figures were typed with, so that the report can print them so."""
    assert sender.frequency
    origin, span = sender.origin, sender.frequency.value
    origin.digits = {"freq_low_mhz": span.low_digits, "freq_high_mhz": span.high_digits}
    for name, cell in (("loss_db", sender.loss), ("duty_percent", sender.duty), ("distance_cm", sender.distance)):
        if cell and 0 < len(cell.value.digits) <= _MOST_TYPED_DIGITS:
            origin.digits[name] = cell.value.digits
    if source := sender.radiated or sender.power:
        origin.powers, origin.tolerance_db = _typed(source), source.tolerance_db or 0.0
    if sender.gain:
        origin.gains = _typed(sender.gain)
    for statement in filter(None, (sender.power, sender.gain)):
        origin.digits |= _digits(statement, _PRINTED_AS)
    if sender.radiated:
        origin.digits |= _digits(sender.radiated, {"dBm": "radiated_dbm"})


def _typed(statement: Statement) -> dict[int | None, Typed]:
    typed = {}
    for chain, level in statement.parts.items():
        digits = level.figure.digits
        if len(digits) > _MOST_TYPED_DIGITS:
            digits = f"{level.figure.value:.6g}"
        typed[chain] = Typed(digits, level.unit.name, level.db)
    return typed


def _digits(statement: Statement, names: dict[str, str]) -> dict[str, str]:
    """The digits of each cell that says just what is used."""
    found = {}
    for level in (*statement.twins, *statement.parts.values()):
        name, digits = names.get(level.unit.name), level.figure.digits
        if name is None or len(digits) > _MOST_TYPED_DIGITS or len(statement.parts) > 1 or "e" in digits:
            continue
        if abs(level.db - statement.top_db) < 0.005:
            found[name] = digits
        elif not level.linear and level.db == statement.db:
            decimals = max(len(text.partition(".")[2]) for text in (digits, f"{statement.tolerance_db:g}"))
            found[name] = f"{statement.top_db:.{min(decimals, 4)}f}"
    return found
