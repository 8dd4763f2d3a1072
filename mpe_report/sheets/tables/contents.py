"""What a column's cells show that its heading does not: another meaning, or a unit."""

import re
from dataclasses import replace

from mpe_report.errors import quoted
from mpe_report.sheets.grid import a1
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import Heading, as_field, mentions
from mpe_report.sheets.spelling.units import BY_NAME, plain
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Table, is_figure

_SAMPLE = 2000


def texts_of(table: Table, column: Column) -> list[str]:
    """A column's first cells that say something."""
    return [text for row in table.rows[:_SAMPLE] if not is_nothing(text := row.text(column))]


def become(column: Column, field: str | None) -> None:
    column.heading = as_field(column.heading, field)


def look_at_cells(table: Table, column: Column) -> None:
    """Where the cells show that a heading means something else."""
    field = column.heading.field
    if field not in ("tolerance", "verdict", "band", "frequency", "power", "gain"):
        return
    texts = texts_of(table, column)
    if field == "tolerance" and _are_targets(texts):
        unit = column.heading.unit if column.heading.unit != BY_NAME["dB"] else BY_NAME["dBm"]
        column.heading = replace(as_field(replace(column.heading, unit=unit), "power"), role="target")
    elif field == "verdict" and texts and all(map(is_figure, texts)):
        become(column, "value")
    elif field == "frequency" and _names_bands(table, column, texts):
        become(column, "band")
    elif field == "band" and _gives_the_ranges(table, column, texts):
        become(column, "frequency")
    elif field in ("power", "gain") and _holds_only_words(table, column, texts):
        become(column, "detail")


def _are_targets(texts: list[str]) -> bool:
    """`17±1` under "Tune-up Tolerance" is a target power with its tolerance. `0 +1/-2` is a tolerance."""
    have_tolerances = all(re.match(r"-?[\d.,]+ ?(dbm)? ?(±|\+.*-)", plain(text)) for text in texts)
    return bool(texts) and have_tolerances and not any(re.match(r"0 ?\+", text) for text in texts)


def _names_bands(table: Table, column: Column, texts: list[str]) -> bool:
    """`850` under "Band (MHz)", beside another column of frequencies."""
    has_ranges = any(re.search(r"\d ?[-~] ?\d", plain(text)) for text in texts)
    return column.heading.role == "band" and len(table.having("frequency")) > 1 and not has_ranges


def _gives_the_ranges(table: Table, column: Column, texts: list[str]) -> bool:
    """`2412-2462 MHz` under "Frequency Band", with no other column of frequencies."""
    are_ranges = all(re.search(r"\d ?[a-z]* ?(-|~|to) ?\d", plain(text)) and is_figure(text) for text in texts)
    return "freq" in column.heading.words and not table.having("frequency") and bool(texts) and are_ranges


def _holds_only_words(table: Table, column: Column, texts: list[str]) -> bool:
    """`High` and `Low` under "Power", beside another column of powers."""
    has_a_rival = len(table.having(column.heading.field)) > 1
    return has_a_rival and not column.heading.unit and bool(texts) and not any(map(is_figure, texts))


def find_gain_by_its_unit(table: Table) -> None:
    """With no gain column, `Whip (2.2dBi)` under "Antenna" is the gain."""
    if table.having("gain") or not table.having("power"):
        return
    for column in table.having(None, "antenna", "antenna_type", "mode"):
        texts = texts_of(table, column)
        is_antenna = column.heading.field != "mode" and not column.forced and not mentions("not_a_power", column.title)
        if is_antenna and texts and all(re.search(r"\d ?db[id]", plain(text)) for text in texts):
            column.heading = Heading("gain", BY_NAME["dBi"], words=column.heading.words)


def find_frequency_by_its_unit(table: Table) -> None:
    """With no frequency column, `3555-3695 MHz` under "TX range" is the frequency."""
    if table.having("frequency") or not table.has_source:
        return
    for column in table.having(None):
        texts = [plain(text) for text in texts_of(table, column)]
        if texts and not column.forced and all(re.fullmatch(r"[-~ \d.]*\d{3}[\d.]* ?mhz", text) for text in texts):
            become(column, "frequency")
            return


def supply_unit(table: Table, column: Column, messages: Messages) -> None:
    """Give a column without a unit the one that is all but certain, and say so."""
    if column.heading.unit:
        return
    name, field = quoted(column.title), column.heading.field
    if field == "duty" and any(re.fullmatch(r"0?[.,]\d+", text) for text in texts_of(table, column)):
        text = f"{name} has no unit, and 0.5 was read as 50%. Add (%) or (numeric) to the heading."
        messages.warn(table.grid.name, text, a1(column.head))
    elif unit := _likely_unit(table, column):
        if field != "frequency":  # A frequency without a unit is judged cell by cell.
            column.heading, column.is_unit_assumed = replace(column.heading, unit=BY_NAME[unit]), True
        text = f"{name} has no unit and was read as {unit}. Add the unit to the heading."
        messages.warn(table.grid.name, text, a1(column.head))


def _likely_unit(table: Table, column: Column) -> str | None:
    """`20` under "Distance" is cm, and any other figure there is unclear. "Gain" beside "Gain (dBi)" is numeric."""
    field = column.heading.field
    if field not in ("gain", "distance", "frequency"):
        return None
    bare = [text for text in texts_of(table, column) if not re.search("[a-z(/]", plain(text).replace("to", ""))]
    if not bare:
        return None
    if field == "frequency":
        return "MHz"
    if field == "distance":
        return "cm" if all(re.fullmatch("20([.,]0*)?", text) for text in bare) else None
    return "numeric" if _has_a_twin_in_dbi(table, column) else "dBi"


def _has_a_twin_in_dbi(table: Table, column: Column) -> bool:
    units = {other.heading.unit for other in table.having("gain") if other.heading.role == column.heading.role}
    return BY_NAME["dBi"] in units and column.heading.chain is None
