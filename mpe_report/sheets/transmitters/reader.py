"""One table to its validated rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from mpe_report.errors import Mend, quoted
from mpe_report.records import ColumnUse
from mpe_report.sheets.grid import Broken, a1
from mpe_report.sheets.shapes.matrices import melt
from mpe_report.sheets.spelling.bands import Band
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import SOURCES, mentions
from mpe_report.sheets.spelling.subjects import Identity
from mpe_report.sheets.tables.contents import texts_of
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure
from mpe_report.sheets.transmitters.chains import Chains
from mpe_report.sheets.transmitters.fields import Fields, Given
from mpe_report.sheets.transmitters.origins import record_of
from mpe_report.sheets.transmitters.plain import PlainColumns, is_plain
from mpe_report.sheets.transmitters.review import review_table
from mpe_report.sheets.transmitters.row import Transmitter, read_transmitter
from mpe_report.sheets.transmitters.row_review import has_more_than_inputs, review_row
from mpe_report.sheets.transmitters.suspicions import Suspicion

_EXAMPLES = {
    "frequency": ("Frequency (MHz)", "2402-2480 MHz"),
    "power": ("Tune-up Power (dBm)", "17 dBm"),
    "gain": ("Antenna Gain (dBi)", "3 dBi"),
}
_LIKELY_UNITS = {"frequency": ("MHz",), "power": ("dBm", "mW"), "gain": ("dBi",)}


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
    fields = Fields(table, given, messages)
    read = ReadTable(fields)
    used: set[Column] = set()
    plain = PlainColumns(fields) if is_plain(fields) else None
    reviews_plain_rows = has_more_than_inputs(fields)
    for row in melt(table):
        errors_before = messages.error_count
        quick = plain.transmitter(row) if plain else None
        sender = quick or read_transmitter(fields, row)
        if quick:
            _validate_frequency(fields, row, sender, needs)
        else:
            _validate(fields, row, sender, needs, failed=messages.error_count > errors_before)
        if messages.error_count or not sender.identity or not (sender.radiated or sender.power):
            continue
        if reviews_plain_rows or not quick:
            review_row(fields, row, sender)
        read.rows.append(_read_row(fields, row, sender, next(keys)))
        used.update(_level_columns(sender))
    if not read.rows and not messages.error_count:
        messages.error(table.grid.name, "the table has no powers. Type them, or delete it.", a1(table.columns[0].head))
    read.uses = review_table(fields, used)
    return read


def _level_columns(sender: Transmitter) -> list[Column]:
    return [one.column for one in (sender.power, sender.gain, sender.radiated) if one]


def _read_row(fields: Fields, row: Row, sender: Transmitter, key: int) -> ReadRow:
    source = sender.radiated or sender.power
    assert source
    assert sender.identity
    sender.origin.key = key
    return ReadRow(
        key,
        fields.table,
        row,
        record_of(fields, row, sender),
        sender.identity,
        sender.chains,
        sender.named_bands,
        source.column,
        sender.gain.column if sender.gain else None,
        sender.suspicions,
    )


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
