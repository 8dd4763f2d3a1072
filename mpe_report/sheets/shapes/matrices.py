"""A matrix to one row per cell, and Ant 1, Ant 2 and MIMO columns to one row per way of transmitting."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from mpe_report.exposure.decibels import sum_db
from mpe_report.settings import LABELS
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import SOURCES, Heading, mentions, understand
from mpe_report.sheets.spelling.levels import parse_power
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure

Cases = tuple[tuple[str, str], ...]
_ATTRIBUTES = ("frequency", "gain", "tolerance", "loss", "duty", "distance")
_ROUNDING_DB = 0.06


def melt(table: Table) -> list[Row]:
    """The table's rows, each case of a matrix on its own. A case shares its row's cells, and so their addresses."""
    rows = list(_by_case(table)) if table.is_matrix else table.rows
    powers = table.having("power")
    has_mimo = any(mentions("all_antennas", column.title) for column in powers)
    if has_mimo and any(not mentions("all_antennas", column.title) for column in powers):
        rows = [way for row in rows for way in _by_antennas(row, powers)]
    return rows


def _labels_of(case: Sequence[tuple[str, str]], captions: Mapping[str, str]) -> dict[str, str]:
    """A case's labels after its caption's: `CH6` under "20 MHz" is `20 MHz, CH6`."""
    labels = {field: " ".join(text for own, text in case if own == field) for field, _ in case}
    for field in labels.keys() & captions.keys():
        labels[field] = f"{captions[field]}{',' if field == 'detail' else ''} {labels[field]}"
    return labels


def _by_case(table: Table) -> Iterator[Row]:
    cases = _finest(table.having(*SOURCES))
    columns = {case: _columns_of(table, case) for case in cases}
    attributes = {row.index: heading for row in table.rows if (heading := _attribute(table, row))}
    lines = {case: _attribute_lines(table, columns[case], attributes) for case in cases}
    for row in table.rows:
        if row.index in attributes:
            continue
        filled = [case for case in cases if _has_power(row, columns[case])]
        if not filled and all(row.text(column) for column in table.having(*SOURCES)):
            continue  # A dash in every case: the mode is not supported.
        for case in filled or cases[:1]:
            labels = _labels_of(case, row.captions)
            name = " ".join(text for _, text in case)
            yield Row(row.index, row.cells, {**row.captions, **labels}, row.lines | lines[case], columns[case], name)


def _finest(sources: list[Column]) -> list[Cases]:
    """The cases. A "2.4G Target" column serves "2.4G CH1" and "2.4G CH6", and is no case of its own."""
    cases = list(dict.fromkeys(column.cases for column in sources if column.cases))
    longest = max(map(len, cases))
    return [case for case in cases if len(case) == longest or not any(set(case) < set(other) for other in cases)]


def _columns_of(table: Table, case: Cases) -> dict[str, list[Column]]:
    """For each field that has columns by case, those that count for this one."""
    known = {own for column in table.having(*SOURCES) for own in column.cases}
    chosen: dict[str, list[Column]] = {}
    for column in table.columns:
        if column.heading.field and set(column.cases) <= set(case) | (set(column.cases) - known):
            chosen.setdefault(column.heading.field, []).append(column)
    by_case = {column.heading.field or "" for column in table.columns if known.intersection(column.cases)}
    return {field: chosen.get(field, []) for field in by_case}


def _has_power(row: Row, columns: dict[str, list[Column]]) -> bool:
    return any(not is_nothing(row.text(column)) for name in SOURCES for column in columns.get(name, ()) if column.cases)


def _attribute(table: Table, row: Row) -> Heading | None:
    """`Antenna gain (dBi) | 3 | 5` among a matrix's rows states each column's gain, and is no mode."""
    for text in row.cells[: table.having(*SOURCES)[0].index]:
        if text and not is_figure(text) and not any(map(str.isdigit, text)):
            heading = understand(text)
            if heading.field in _ATTRIBUTES or (heading.field in ("ignore", "threshold") and heading.unit):
                return heading
    return None


def _attribute_lines(
    table: Table, columns: dict[str, list[Column]], attributes: dict[int, Heading]
) -> dict[str, list[Column]]:
    lines: dict[str, list[Column]] = {}
    own = next(column for name in SOURCES for column in columns.get(name, ()) if column.cases)
    if not attributes:
        return lines
    for row in table.rows:
        heading = attributes.get(row.index)
        if heading and heading.field in _ATTRIBUTES:
            filled = (column for column in reversed(table.columns[: own.index + 1]) if row.text(column))
            if (column := next(filled)).heading.field not in LABELS:  # A figure may span several cases.
                line = Column(heading.words, heading, spot=(row.index, column.index), text=row.text(column))
                lines.setdefault(heading.field, []).append(line)
    return lines


def _by_antennas(row: Row, all_powers: list[Column]) -> Iterator[Row]:
    """`23 | 23 | -` is each antenna on its own. `22 | 22 | 25` is both, with their total.

    In `23 | 23 | 24` the total is not their sum, so each column is a way of transmitting.
    """
    by_field = row.columns or {}
    powers = by_field.get("power", all_powers)
    together = [column for column in powers if mentions("all_antennas", column.title)]
    alone = [column for column in powers if column not in together and not is_nothing(row.text(column))]
    if _is_one_way(row, alone, together):
        yield row
        return
    for name, columns in _ways(row, alone, together).items():
        own = {**by_field, "power": columns}
        yield replace(row, captions={**row.captions, "antenna": name}, columns=own, case=f"{row.case} {name}".strip())


def _is_one_way(row: Row, alone: list[Column], together: list[Column]) -> bool:
    """In `22 | 22 |` the total was only left blank, unless the headings say "SISO"."""
    is_blank = not any(row.text(column) for column in together)
    is_named_alone = all(mentions("one_antenna", column.title) for column in alone)
    return not alone or (is_blank and not is_named_alone) or _adds_up(row, alone, together)


def _ways(row: Row, alone: list[Column], together: list[Column]) -> dict[str, list[Column]]:
    ways: dict[str, list[Column]] = {}
    for column in alone:
        ways.setdefault("SISO" if column.heading.chain is None else f"Ant {column.heading.chain}", []).append(column)
    for column in together:
        if not is_nothing(row.text(column)):
            ways.setdefault("TxBF" if mentions("beamformed", column.title) else "MIMO", []).append(column)
    return ways


def _adds_up(row: Row, alone: list[Column], together: list[Column]) -> bool:
    if len(together) != 1 or any(column.heading.chain is None for column in alone):
        return False
    try:
        total, *parts = (parse_power(row.text(column), column.heading.unit, None) for column in (*together, *alone))
    except CellError:
        return False
    return len(parts) > 1 and abs(sum_db(part.db for part in parts) - total.db) <= _ROUNDING_DB
