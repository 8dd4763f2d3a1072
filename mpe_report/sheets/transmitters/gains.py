"""Choosing a row's antenna gain from its gain columns, and combining per-antenna gains."""

from collections.abc import Sequence

from mpe_report.exposure.antennas import directional_gain_dbi, gain_method
from mpe_report.records import Origin
from mpe_report.sheets.spelling.cells import is_nothing, parse_decibels, parse_mimo, parse_stream_map, parse_streams
from mpe_report.sheets.spelling.levels import Level
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.fields import Cell, Fields
from mpe_report.sheets.transmitters.statements import (
    Comparison,
    Statement,
    by_chain,
    combined,
    restate,
    settle,
    split_roles,
    statement_of,
)


def choose_gain(
    fields: Fields,
    row: Row,
    cells: Sequence[Cell[Level]],
    power: Statement | None,
    origin: Origin,
    comparisons: list[Comparison],
) -> tuple[Statement | None, list[Cell[Level]]]:
    """The row's gain, and the cells that only print it: a directional gain beside its antennas' own gains."""
    simple = len(cells) == 1 and cells[0].column.heading.chain is None and cells[0].value.tolerance_db is None
    if simple and "array_gain" not in fields.known and (power is None or len(power.parts) == 1):
        return statement_of(cells[0]), []
    chains = by_chain(cells)
    whole = chains.pop(None, [])
    active = [number for number in power.parts if number is not None] if power else []
    if chains and power and active:
        for number in active:
            if number not in chains and not whole:
                _report_missing_chain(fields, row, number, power)
                return None, []
        chains = {number: chains[number] for number in active} if set(active) <= set(chains) else {}
    if chains:
        parts = [settle(found, 0, comparisons) for found in chains.values()]
        for part in parts:
            _include(part, part.tolerance_db or 0)
        return _directional(fields, row, parts, origin, stated=whole), whole
    roles, loose = split_roles(whole)
    stated = {role: settle(found, 0, comparisons) for role, found in roles.items()}
    array = fields.read(row, "array_gain", parse_decibels)
    if array and "directional" not in stated:
        origin.array_gain_db = array[0].value.value
    for cell in loose:
        role = min(stated, key=lambda role: abs(stated[role].db - cell.value.db))
        if origin.array_gain_db and cell.value.covers(stated[role].db + origin.array_gain_db, 0.1):
            continue
        stated[role] = restate(stated[role], cell, 0, comparisons)
    gain = stated.get("directional") or stated["plain"]
    _include(gain, (gain.tolerance_db or 0) + origin.array_gain_db)
    if len(active) > 1 and "directional" not in stated and not array:
        text = "several antennas transmit, and this one gain was taken as their directional gain."
        fields.warn(row, gain.column, f"{text} If it is each antenna's own, use Ant 1 Gain, Ant 2 Gain columns.")
        fields.messages.assume("Where one gain is stated for several antennas, it is taken as their directional gain.")
    return gain, []


def _include(statement: Statement, extra_db: float) -> None:
    statement.db += extra_db
    statement.low_db += extra_db
    statement.high_db += extra_db
    statement.tolerance_db = None


def _report_missing_chain(fields: Fields, row: Row, number: int, power: Statement) -> None:
    columns = [column for column in fields.columns.get("gain", ()) if column.heading.chain == number]
    if not columns or is_nothing(row.text(columns[0])):
        text = f"antenna {number} has a power but no gain. Type its gain under Ant {number} Gain (dBi)."
        fields.error(row, columns[0] if columns else power.column, text)


def _directional(
    fields: Fields, row: Row, parts: list[Statement], origin: Origin, stated: list[Cell[Level]]
) -> Statement | None:
    mimo = fields.read(row, "mimo", parse_mimo)
    streams = fields.read(row, "streams", parse_streams)
    mapping = fields.read(row, "stream_map", parse_stream_map)
    if len(parts) == 1 and not streams:
        return parts[0]
    numbers = [number for part in parts for number in part.parts if number is not None]
    origin.stream_map = mapping[0].value if mapping else ()
    origin.streams = streams[0].value if streams else len(origin.stream_map) or 1
    if streams and origin.streams > len(parts):
        text = (
            f"{origin.streams} streams need as many antennas, and the row has {len(parts)}. Correct one or the other."
        )
        fields.error(row, streams[0].column, text)
        return None
    if len(parts) == 1:
        return parts[0]
    if mapping and (
        {k for feed in origin.stream_map for k in feed} != set(numbers) or len(origin.stream_map) != origin.streams
    ):
        antennas = ", ".join(map(str, numbers))
        text = (
            f"the map must list {origin.streams} streams that between them feed antennas {antennas}, such as 1+2; 3+4."
        )
        fields.error(row, mapping[0].column, text)
        return None
    if not mimo:
        fields.messages.assume("Where the kind of MIMO is not stated, the antennas' signals are taken as correlated.")
    method = gain_method(len(parts), mimo[0].value if mimo else "correlated", origin.streams, mapped=bool(mapping))
    origin.gain_method = method
    gain = combined(
        parts,
        lambda gains: directional_gain_dbi(
            dict(zip(numbers, gains, strict=True)), method, origin.streams, origin.stream_map
        ),
    )
    for cell in stated:
        if not cell.value.covers(gain.db, 0.1):
            text = "this differs from the directional gain of the antennas' own gains, which was used."
            fields.warn(row, cell.column, text)
    return gain
