"""A transmitter as its line of the DataFrame, with where its figures stand and how they were typed."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from mpe_report.exposure.decibels import from_db
from mpe_report.sheets.spelling.spans import Span
from mpe_report.sheets.spelling.subjects import wlan_band_of
from mpe_report.sheets.tables.table import Column, Row, Table
from mpe_report.sheets.transmitters.fields import Fields, ReadCell
from mpe_report.sheets.transmitters.row import Transmitter
from mpe_report.sheets.transmitters.statements import MOST_TYPED_DIGITS, Statement

_Input = ReadCell[Any] | Statement | None
_UNII_MHZ = (5150, 7125)


def record_of(fields: Fields, row: Row, sender: Transmitter) -> dict[str, Any]:
    assert sender.frequency
    span, origin = sender.frequency.value, sender.origin
    origin.values = _values(sender, span)
    origin.place, origin.sheet, origin.cell = fields.table.place(row, _first_cell(sender))
    origin.has_distance = sender.distance is not None
    origin.cells = partial(_addresses, fields.table, row, _inputs(sender))
    service = _service(fields, row) if "service" in fields.known else None
    origin.is_unii = _is_unii(sender, service)
    if row.case:
        origin.matrix_line = _matrix_line(fields, sender)
    _keep_typed(sender, span)
    groups = _groups(fields, row) if "colocation" in fields.known else None
    return {
        **sender.labels,
        **origin.values,
        "colocation": groups,
        "service": service,
        "origin": origin,
    }


def _service(fields: Fields, row: Row) -> str | None:
    return next((str(text) for _, text in fields.texts(row, "service")), None)


def _groups(fields: Fields, row: Row) -> str | None:
    return "; ".join(text for _, text in fields.texts(row, "colocation") if text.lower() != "no") or None


def _values(sender: Transmitter, span: Span) -> dict[str, float]:
    power_dbm = sender.power.top_db if sender.power else math.nan
    return {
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


def _inputs(sender: Transmitter) -> tuple[_Input, ...]:
    return sender.frequency, sender.radiated or sender.power, sender.gain, sender.loss, sender.duty, sender.distance


def _addresses(table: Table, row: Row, inputs: Sequence[_Input]) -> Iterator[tuple[str, str]]:
    """An input that is added up from several chains has the address of the first."""
    for name, one in zip(("frequency", "power", "gain", "loss", "duty", "distance"), inputs, strict=True):
        if one:
            place = table.place(row, one.column)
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


def _keep_typed(sender: Transmitter, span: Span) -> None:
    """Note the digits and units that the row's figures were typed with, so that the report can print them so."""
    origin = sender.origin
    origin.digits = {"freq_low_mhz": span.low_digits, "freq_high_mhz": span.high_digits}
    for name, cell in (("loss_db", sender.loss), ("duty_percent", sender.duty), ("distance_cm", sender.distance)):
        if cell and 0 < len(cell.value.digits) <= MOST_TYPED_DIGITS:
            origin.digits[name] = cell.value.digits
    if source := sender.radiated or sender.power:
        origin.powers, origin.tolerance_db = source.typed.parts, source.tolerance_db or 0.0
    if sender.power:
        origin.digits |= sender.power.typed.digits
    if sender.gain:
        origin.gains = sender.gain.typed.parts
        origin.digits |= sender.gain.typed.digits
    if sender.radiated and (digits := sender.radiated.typed.digits.get("power_dbm")):
        origin.digits["radiated_dbm"] = digits
