"""What in one row is worth a warning, or could raise its exposure."""

import re

from mpe_report.drafts import EIRP, LEVEL
from mpe_report.errors import quoted
from mpe_report.sheets.grid import Grid, Number
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.levels import parse_gain, parse_power
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.fields import Fields
from mpe_report.sheets.transmitters.review import holds_bare_figures, is_hidden
from mpe_report.sheets.transmitters.row import DEFAULT_DISTANCE_CM, Transmitter, erp_as_eirp
from mpe_report.sheets.transmitters.suspicions import Suspect, Suspicion

_BLANK_MEANS = {
    "tolerance": "no tolerance was added",
    "loss": "no loss was subtracted",
    "duty": "a duty cycle of 100% was used",
    "distance": "the default of 20 cm was used",
    "colocation": "the row is in no co-location group",
    "array_gain": "no array gain was added",
}
_PLAUSIBLE_RISE_DB = 10
_SHORTEST_REACH_CM = 100


def has_more_than_inputs(fields: Fields) -> bool:
    """Whether a table of plain rows has anything for `review_row` to look at."""
    has_other_columns = fields.unknown or fields.naming_antennas or "colocation" in fields.columns
    return _has_struck_or_hidden_cells(fields.table.grid) or bool(has_other_columns)


def _has_struck_or_hidden_cells(grid: Grid) -> bool:
    return bool(grid.struck or grid.hidden_columns or grid.hidden_rows)


def review_row(fields: Fields, row: Row, sender: Transmitter) -> None:
    """Warn where a default stood in for a blank, and note what else in the row could raise its exposure."""
    _warn_of_blanks(fields, row, sender)
    _suspect_the_duty(sender)
    _suspect_another_length(sender)
    _suspect_a_bench_loss(fields, sender)
    if _has_struck_or_hidden_cells(fields.table.grid):
        _suspect_withdrawn_reliefs(fields, row, sender)
        _suspect_struck_levels(fields, row, sender)
    if sender.power and sender.gain:
        _suspect_higher_results(fields, row, sender)
        _suspect_bare_figures(fields, row, sender)
        _suspect_bare_gains(fields, row, sender)


def _warn_of_blanks(fields: Fields, row: Row, sender: Transmitter) -> None:
    for name, meaning in _BLANK_MEANS.items():
        if name not in fields.columns or fields.texts(row, name) or not fields.is_filled(name):
            continue
        columns = fields.columns[name]
        has_own_tolerance = sender.power and sender.power.tolerance_db
        if not (name == "tolerance" and has_own_tolerance) and not (name == "loss" and sender.radiated):
            fields.warn(row, columns[0], f"no value under {quoted(columns[0].title)}, so {meaning}.")


def _suspect_the_duty(sender: Transmitter) -> None:
    """`10%` under "Typical duty" may be no bound, and a bare `0.5` may be 50%."""
    duty = sender.duty
    if duty is None:
        return
    if sender.duty_percent < 100 and mentions("of_usage", duty.column.title):
        more_percent = 100 - sender.duty_percent
        sender.suspicions.append(Suspicion(Suspect.DUTY_OF_USAGE, duty.column, "duty_percent", more_percent))
    elif not duty.value.unit and duty.value.value <= 1 and duty.value.digits:
        more_percent = duty.value.value * 100 - duty.value.value
        sender.suspicions.append(Suspicion(Suspect.DUTY_FRACTION, duty.column, "duty_percent", more_percent))


def _suspect_another_length(sender: Transmitter) -> None:
    """`100` under "Range (m)", or "Distance between clamps". The `25` under "Range (cm)" is the formula's R."""
    if sender.distance is None or sender.distance_cm <= DEFAULT_DISTANCE_CM:
        return
    column = sender.distance.column
    if column.forced or column.source or says(plain(column.title), "person"):
        return
    is_a_reach = sender.distance_cm >= _SHORTEST_REACH_CM and "range" in column.heading.words.split()
    nearer_cm = DEFAULT_DISTANCE_CM - sender.distance_cm
    if is_a_reach or mentions("of_things", column.title):
        sender.suspicions.append(Suspicion(Suspect.OTHER_LENGTH, column, "distance_cm", nearer_cm))
    elif not all(mentions("distance_word", word) for word in re.findall("[a-zà-ÿ]+", column.heading.words)):
        sender.suspicions.append(Suspicion(Suspect.UNFAMILIAR_LENGTH, column, "distance_cm", nearer_cm))


def _suspect_a_bench_loss(fields: Fields, sender: Transmitter) -> None:
    """`Measured (dBm) | Cable loss (dB) | Tune-up (dBm)`: such a cable usually leads to the power meter."""
    if sender.loss is None or not sender.loss_db or sender.loss.column.text is not None:
        return
    titles = [column.title for column in fields.table.columns if column.heading.field != "distance"]
    if any(mentions("of_a_bench", title) for title in titles):
        sender.suspicions.append(Suspicion(Suspect.BENCH_LOSS, sender.loss.column, "loss_db", -sender.loss_db))


def _suspect_withdrawn_reliefs(fields: Fields, row: Row, sender: Transmitter) -> None:
    """A struck-out or hidden duty, loss or distance, each of which lowers the exposure."""
    table = fields.table
    reliefs = (
        (sender.duty, "duty_percent", 100 - sender.duty_percent),
        (sender.loss, "loss_db", -sender.loss_db),
        (sender.distance, "distance_cm", min(DEFAULT_DISTANCE_CM - sender.distance_cm, 0)),
    )
    source = sender.radiated or sender.power
    is_row_struck = source is not None and table.position(row, source.column) in table.grid.struck
    for cell, field, amount in reliefs:
        if cell is None or not amount or cell.column.source or cell.column.place or is_row_struck:
            continue
        if not table.grid.struck.isdisjoint((table.position(row, cell.column), cell.column.spot or cell.column.head)):
            sender.suspicions.append(Suspicion(Suspect.STRUCK_RELIEF, cell.column, field, amount))
        elif cell.column.text is None and is_hidden(table, cell.column):
            sender.suspicions.append(Suspicion(Suspect.HIDDEN_RELIEF, cell.column, field, amount))


def _suspect_struck_levels(fields: Fields, row: Row, sender: Transmitter) -> None:
    """A struck-out power or gain beside a live one."""
    source = sender.radiated or sender.power
    for column in fields.struck:
        is_gain = column.heading.field == "gain"
        live = sender.gain if is_gain else source
        try:
            level = fields.parse(column, row.text(column), parse_gain if is_gain else parse_power)
        except CellError:
            continue
        if live:
            more_db = level.db - live.parts.get(column.heading.chain, next(iter(live.parts.values()))).db
            sender.suspicions.append(Suspicion(Suspect.STRUCK_LEVEL, column, "gain_dbi" if is_gain else LEVEL, more_db))


def _suspect_higher_results(fields: Fields, row: Row, sender: Transmitter) -> None:
    """A printed EIRP above the power plus the gain means that the sheet knows of more gain than it states."""
    assert sender.power
    assert sender.gain
    for name, parser in (("eirp", parse_power), ("erp", erp_as_eirp)):
        for column in fields.columns_of(row, name):
            try:
                level = fields.parse(column, row.text(column), parser)
            except CellError:
                continue
            more_db = level.db - (sender.power.top_db + sender.gain.db)
            if more_db > max(level.step_db, 0.1):
                sender.suspicions.append(Suspicion(Suspect.HIGHER_EIRP, column, EIRP, more_db + sender.loss_db))


def _suspect_bare_figures(fields: Fields, row: Row, sender: Transmitter) -> None:
    """`30` under "Revised", beside a power of 27 dBm."""
    assert sender.power
    for column in fields.unknown:
        text = row.text(column)
        is_bare = isinstance(text, Number) or re.fullmatch(r"[\d.]+", text)
        if not is_bare or not holds_bare_figures(column):
            continue
        try:
            more_db = float(text) - sender.power.db
        except ValueError:
            continue
        if 0 < more_db <= _PLAUSIBLE_RISE_DB:
            sender.suspicions.append(Suspicion(Suspect.BARE_FIGURES, column, LEVEL, more_db))


def _suspect_bare_gains(fields: Fields, row: Row, sender: Transmitter) -> None:
    """`9.5` under "Ext. ANT", beside a gain of 7 dBi. A small whole number there is the antenna's number."""
    assert sender.gain
    for column in fields.naming_antennas:
        text = row.text(column)
        if re.fullmatch(r"\d\d?\.\d+|[5-9]|[12]\d", text) and float(text) > sender.gain.db:
            sender.suspicions.append(Suspicion(Suspect.BARE_GAINS, column, "gain_dbi", float(text) - sender.gain.db))
