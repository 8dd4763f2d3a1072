"""A row's frequency range, and the slips that would put it under the wrong limit."""

import re
from typing import NamedTuple

from mpe_report.sheets.grid import Broken
from mpe_report.sheets.spelling.bands import Band
from mpe_report.sheets.spelling.headings import SOURCES, mentions
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.spans import Span, parse_frequency
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.sheets.transmitters.fields import Fields, ReadCell
from mpe_report.sheets.transmitters.names import Labels, bands_by_name, span_of

SURELY_MHZ = 300
"""From here up, a figure is neither GHz nor a channel number."""
_GHZ_BANDS = ((0.6, 0.96), (2.4, 2.5), (5.1, 5.93))
"""Bands that, typed in GHz, would pass for frequencies below 10 MHz, where the limits are far laxer."""
_CHANNELS = {*range(1, 27), 39, 78, *range(36, 65, 2), *range(100, 145, 2), *range(149, 178, 2)}


def read_frequency(fields: Fields, row: Row, labels: Labels) -> tuple[ReadCell[Span] | None, list[Band]]:
    """The row's frequencies, and the bands that gave them if they are given by name."""
    by_name = fields.given.offers is not None
    texts = fields.texts(row, "frequency")
    if by_name and not texts and "frequency" not in fields.columns:
        return _by_name(fields, row, _naming_texts(fields, row, labels), _naming_column(fields, row))
    if by_name and len(texts) == 1 and _is_a_name(fields, *texts[0]):
        column, text = texts[0]
        found = _by_name(fields, row, (str(text), *_naming_texts(fields, row, labels)), column)
        if found[1] and (subject_of(text) or text.lower().startswith("ch")):
            return found
    cells = fields.read(row, "frequency", parse_frequency)
    if not cells:
        return None, []
    chosen = cells[0] if len(cells) == 1 else _one_range(fields, row, cells)
    if chosen.value.low_mhz < SURELY_MHZ and not chosen.value.own_unit:
        _question(fields, row, chosen, " ".join(filter(None, labels.values())))
    return chosen, []


def _is_a_name(fields: Fields, column: Column, text: str) -> bool:
    """`U-NII-3` or `2.4G` in place of a frequency."""
    try:
        fields.parse(column, text, parse_frequency)
    except CellError:
        return not isinstance(text, Broken)
    return False


def _naming_texts(fields: Fields, row: Row, labels: Labels) -> tuple[str, ...]:
    """The row's labels, the most exact first and captions last. `12` under "LTE Band" needs its heading."""
    band = labels["band"]
    if band and re.fullmatch(r"[\d/, ]{1,40}|[IVX]+", band) and (columns := fields.columns_of(row, "band")):
        band = f"{columns[0].title} {band} | band {band}" if not re.fullmatch(r"\d{3,}", band) else f"{band} MHz"
    elif band and re.fullmatch(r"\d{3,5}(\.\d+)?", band):
        band = f"{band} MHz"
    texts = (labels["detail"], band, labels["mode"], labels["antenna"], labels["radio"])
    parts = [part for text in texts if text for part in (text.split(", ") if row.captions else [text])]
    captions = {part for caption in row.captions.values() for part in caption.split(", ")}
    return tuple(filter(None, (row.case, *sorted(parts, key=lambda part: part in captions))))


def _naming_column(fields: Fields, row: Row) -> Column:
    """The column that a message about a named band points to."""
    names = ("band", "mode", "detail", "radio", *SOURCES)
    return next((column for name in names for column in fields.columns_of(row, name)), fields.table.columns[0])


def _by_name(
    fields: Fields, row: Row, texts: tuple[str, ...], column: Column
) -> tuple[ReadCell[Span] | None, list[Band]]:
    bands = bands_by_name(texts, fields.titles)
    return (ReadCell(span_of(bands), column) if bands else None), bands


def _one_range(fields: Fields, row: Row, cells: list[ReadCell[Span]]) -> ReadCell[Span]:
    """Low and high columns as one range; otherwise the column whose range holds the others."""
    low = min(cells, key=lambda cell: cell.value.low_mhz)
    high = max(cells, key=lambda cell: cell.value.high_mhz)
    span = Span(
        low.value.low_mhz, high.value.high_mhz, low.value.low_digits, high.value.high_digits, low.value.own_unit
    )
    roles = {cell.column.heading.role for cell in cells}
    if roles & {"low", "high"} or all(cell.column.text is not None for cell in cells):
        if low.column.heading.role == "high" and high.column.heading.role == "low" and span.low_mhz < span.high_mhz:
            fields.error(
                row, high.column, f"the range runs downwards to {fields.describe(row, low.column)}. Swap the two."
            )
        return ReadCell(span, low.column)
    for cell in cells:
        if cell.value.low_mhz <= span.low_mhz * 1.001 and cell.value.high_mhz >= span.high_mhz * 0.999:
            return ReadCell(span, cell.column)
    text = f"this frequency disagrees with {fields.describe(row, low.column)}. Correct one."
    fields.error(row, high.column, text, ignoring=[low.column, high.column])
    return low


def _question(fields: Fields, row: Row, cell: ReadCell[Span], labels: str) -> None:
    """Refuse or warn about a low figure that is more likely GHz or a channel number than MHz."""
    span, heading = cell.value, cell.column.heading
    if not heading.unit or heading.unit.name != "MHz" or mentions("below_uhf", labels):
        return
    is_microwave = mentions("microwave", labels) or not {"ch", "channel"}.isdisjoint(heading.words.split())
    is_whole = span.low_mhz.is_integer() and span.high_mhz.is_integer()
    slip = _as_a_channel(span, is_microwave) if is_whole and span.high_mhz < 300 else _as_ghz(span, is_microwave)
    digits = span.low_digits
    text = f"{digits} looks like {slip.cause}, not MHz. {slip.mend}; if MHz is right, type {digits} MHz."
    if slip.is_sure:
        fields.error(row, cell.column, text)
    elif slip.is_likely:
        fields.warn(row, cell.column, text)


class _Slip(NamedTuple):
    cause: str
    mend: str
    is_sure: bool
    is_likely: bool


def _as_a_channel(span: Span, is_microwave: bool) -> _Slip:
    """`802.11b | 6`."""
    is_a_channel = {span.low_mhz, span.high_mhz} <= _CHANNELS
    mend = "Type the channel's frequency, such as 2437"
    return _Slip("a channel number", mend, is_microwave and is_a_channel, is_microwave or is_a_channel)


def _as_ghz(span: Span, is_microwave: bool) -> _Slip:
    """`802.11b | 2.437`."""
    is_in_a_band = any(low <= span.low_mhz <= high for low, high in _GHZ_BANDS) and span.high_mhz < 7.2
    is_small = span.high_mhz < 10
    mend = f"Type {span.low_mhz * 1000:.10g}, or change the heading to (GHz)"
    return _Slip("GHz", mend, is_in_a_band or (is_microwave and is_small), is_microwave or is_small)
