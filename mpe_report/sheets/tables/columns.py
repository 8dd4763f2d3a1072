"""Settling a table's columns once its cells are known: split ranges, and which of several columns serves."""

from dataclasses import replace

from mpe_report.settings import LABELS
from mpe_report.sheets.grid import Broken, a1
from mpe_report.sheets.spelling.cells import parse_length
from mpe_report.sheets.spelling.headings import Heading, mentions
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.contents import (
    become,
    find_frequency_by_its_unit,
    find_gain_by_its_unit,
    look_at_cells,
    supply_unit,
    texts_of,
)
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Table, is_figure

_JOINERS = {"frequency": {"~", "-", "to"}, "power": {"±", "+/-", "+-", "~"}}


def settle_columns(table: Table, messages: Messages) -> None:
    if not table.transposed:
        _join_split_cells(table)
        _add_unheaded(table, messages)
    for column in table.columns:
        if not column.forced:
            look_at_cells(table, column)
    find_gain_by_its_unit(table)
    find_frequency_by_its_unit(table)
    _spot_trailing_results(table)
    _prefer_forced(table)
    _drop_small_frequencies(table)
    _pair_frequencies(table)
    _settle_tolerances(table)
    _settle_labels(table)
    _settle_distances(table)
    for column in table.columns:
        supply_unit(table, column, messages)


def _join_split_cells(table: Table) -> None:
    """Make one cell of `2402 | ~ | 2480` and of `17 | ± | 1`."""
    for column in table.having(*_JOINERS):
        if not _is_split(table, column):
            continue
        at = column.index
        for row in table.rows:
            row.cells = [*row.cells[:at], _joined(*row.cells[at : at + 3]), "", "", *row.cells[at + 3 :]]
        for joined in table.columns[at + 1 : at + 3]:
            joined.title, joined.heading, joined.set_aside = "", Heading("ignore"), True


def _is_split(table: Table, column: Column) -> bool:
    """Whether the next column has no heading of its own, and holds nothing but signs such as `~`."""
    at = column.index + 1
    if any(following.title not in ("", column.title) for following in table.columns[at : at + 1]):
        return False
    signs = {plain(row.cells[at]) for row in table.rows if len(row.cells) > at} - {""}
    return bool(signs) and signs <= _JOINERS.get(column.heading.field or "", set())


def _joined(low: str = "", sign: str = "", high: str = "") -> str:
    for cell in (low, high):
        if isinstance(cell, Broken):
            return cell
    return f"{low} {sign or '~'} {high}" if high else low


def _add_unheaded(table: Table, messages: Messages) -> None:
    """Cover the cells to the right of the last heading. In a text file they mean that the row has slipped."""
    width, top = len(table.columns), table.columns[0].head[0]
    if table.grid.delimiter == ",":
        for row in table.rows:
            if len(row.cells) > width and any(row.cells[width:]) and any(map(is_figure, row.cells[width - 1 :])):
                mend = "If a cell holds a comma, such as 17,5, put it in quotation marks or use a decimal point."
                messages.error(
                    table.grid.name, f"the row has more cells than there are headings. {mend}", a1((row.index, width))
                )
    widest = max((len(row.cells) for row in table.rows), default=0)
    table.columns += [Column("", Heading(), at, (top, at)) for at in range(width, widest)]


def _spot_trailing_results(table: Table) -> None:
    """After the limit, a second "Max Gain" and a "Minimum Distance" are what the limit allows, not inputs."""
    limit_at = min((column.index for column in table.having("limit")), default=len(table.columns))
    for column in table.having("gain", "distance"):
        if column.forced or column.index < limit_at:
            continue
        field, words = column.heading.field, column.heading.words
        is_second = any(other.index < limit_at for other in table.having(field))
        if field == "gain" and is_second and words.startswith("max"):
            become(column, "max_gain")
        elif field == "distance" and _is_a_safe_distance(table, column, is_second=is_second):
            become(column, "safe_distance")


def _is_a_safe_distance(table: Table, column: Column, *, is_second: bool) -> bool:
    """A "Minimum Distance" that no density needs. If it is 20 throughout, it is the declared separation."""
    is_needed = not is_second and bool(table.having("density"))
    is_declared = {text.partition(".")[0] for text in texts_of(table, column)} == {"20"}
    return column.heading.words.startswith("min") and not is_needed and not is_declared


def _prefer_forced(table: Table) -> None:
    """A column that the user names for a field replaces the others that state it."""
    for forced in [column for column in table.columns if column.forced and column.heading.field not in LABELS]:
        for other in table.having(forced.heading.field or ""):
            beside = other.heading.chain is not None and forced.heading.chain not in (None, other.heading.chain)
            other_end = {other.heading.role, forced.heading.role} == {"low", "high"}
            if not other.forced and not beside and not other_end:
                other.heading, other.set_aside = replace(other.heading, field="ignore"), True


def _drop_small_frequencies(table: Table) -> None:
    """`Raster (kHz)` beside `Frequency (MHz)` is a spacing, a tone or a deviation, whatever its word."""
    columns = table.having("frequency")
    small = [column for column in columns if column.heading.unit and column.heading.unit.scale < 1]
    if len(small) < len(columns):
        for column in small:
            if not column.forced and not mentions("frequency", column.title):
                become(column, "ignore")


def _pair_frequencies(table: Table) -> None:
    """Two columns under one merged heading are the ends of a range, whether the merge was saved or not."""
    columns = table.having("frequency")
    if len(columns) == 1 and not table.transposed:
        for beside in table.columns[columns[0].index + 1 :][:1]:
            texts = texts_of(table, beside)
            if not beside.title and not beside.forced and texts and all(map(is_figure, texts)):
                beside.title, beside.heading = columns[0].title, columns[0].heading
                columns.append(beside)
    if len(columns) == 2 and columns[0].title == columns[1].title and columns[1].index == columns[0].index + 1:
        for column, role in zip(columns, ("low", "high"), strict=True):
            column.heading = replace(column.heading, role=role)


def _settle_tolerances(table: Table) -> None:
    """Of a tolerance in two columns, `-` and `+`, only the upward one counts."""
    columns = table.having("tolerance")
    for column in columns:
        texts = texts_of(table, column)
        is_downward = column.heading.role == "lower" or (texts and all(plain(text).startswith("-") for text in texts))
        if is_downward and not column.forced and len(table.having("tolerance")) > 1:
            become(column, "ignore")
            column.set_aside = True


def _settle_labels(table: Table) -> None:
    """One column per label; the others tell rows apart as details. Failing a mode, a leading text column is it."""
    for field in LABELS[:-1]:
        columns = sorted(table.having(field), key=lambda column: (not column.forced, column.heading.role == "plain"))
        for column in columns[1:]:
            if table.is_matrix and column.cases and columns[0].cases:
                continue  # "LTE Band" and "NR Band" each label their own power.
            become(column, "ignore" if column.title == columns[0].title else "detail")
    if not table.having("mode"):
        _take_the_first_as_mode(table)


def _take_the_first_as_mode(table: Table) -> None:
    """`802.11b` or `Low power` under a heading that means nothing. Bare figures there are no modes."""
    filled = (column for column in table.columns if column.heading.field != "ignore" and texts_of(table, column))
    first = next(filled, None)
    if first is None or first.heading.field or first.heading.unit:
        return
    texts = texts_of(table, first)
    are_words = not any(map(is_figure, texts))
    is_a_corner = first.index == 0 and are_words  # `2.4 GHz` over the modes of a matrix.
    could_be_modes = are_words or any(mentions("microwave", text) for text in texts)
    if is_a_corner or (could_be_modes and not first.cases):
        become(first, "mode")


def _settle_distances(table: Table) -> None:
    """Where power is measured over the air, a "test distance" is the test site's, and not that to people."""
    is_over_the_air = table.having("field_strength") or (table.having("eirp", "erp") and not table.having("gain"))
    if is_over_the_air:
        _move_test_distances(table)
    elif not table.having("distance"):
        for column in table.having("field_distance"):
            if not column.forced and not _is_site_distance(table, column):
                become(column, "distance")


def _move_test_distances(table: Table) -> None:
    def is_the_sites(column: Column) -> bool:
        return column.heading.role == "test" and not column.forced and _is_site_distance(table, column)

    for column in filter(is_the_sites, table.having("distance")):
        become(column, "field_distance")
    for lines in {id(row.lines): row.lines for row in table.rows}.values():
        for line in list(filter(is_the_sites, lines.get("distance", ()))):
            lines["distance"].remove(line)
            lines.setdefault("field_distance", []).append(line)


def _is_site_distance(table: Table, column: Column) -> bool:
    """Whether a distance is a metre or more. A test site's is; the 20 cm of an exposure table is not."""
    try:
        return all(parse_length(text, column.heading.unit, None).value >= 100 for text in texts_of(table, column))
    except CellError:
        return True
