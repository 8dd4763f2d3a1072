"""Settling a table's columns once its cells are known: split ranges, missing units, and which column serves."""

import re
from dataclasses import replace

from mpe_report.errors import quoted
from mpe_report.settings import LABELS
from mpe_report.sheets.grid import Broken, a1
from mpe_report.sheets.spelling.cells import is_nothing, parse_length
from mpe_report.sheets.spelling.headings import Heading, as_field, mentions
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.units import BY_NAME, plain
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Table, is_figure

_JOINERS = {"frequency": {"~", "-", "to"}, "power": {"±", "+/-", "+-", "~"}}
_SAMPLE = 2000


def settle_columns(table: Table, messages: Messages) -> None:
    if not table.transposed:
        _join_split_cells(table)
        _add_unheaded(table, messages)
    for column in table.columns:
        if not column.forced:
            _look_at_cells(table, column)
    _find_gain_by_its_unit(table)
    _find_frequency_by_its_unit(table)
    _spot_trailing_results(table)
    _prefer_forced(table)
    _pair_frequencies(table)
    _settle_tolerances(table)
    _settle_labels(table)
    _settle_distances(table)
    for column in table.columns:
        _supply_unit(table, column, messages)


def texts_of(table: Table, column: Column) -> list[str]:
    """A column's first cells that say something."""
    return [text for row in table.rows[:_SAMPLE] if not is_nothing(text := row.text(column))]


def _become(column: Column, field: str | None) -> None:
    column.heading = as_field(column.heading, field)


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


def _look_at_cells(table: Table, column: Column) -> None:
    """Where the cells show that a heading means something else."""
    field = column.heading.field
    if field not in ("tolerance", "verdict", "band", "frequency", "power", "gain"):
        return
    texts = texts_of(table, column)
    if field == "tolerance" and _are_targets(texts):
        unit = column.heading.unit if column.heading.unit != BY_NAME["dB"] else BY_NAME["dBm"]
        column.heading = replace(as_field(replace(column.heading, unit=unit), "power"), role="target")
    elif field == "verdict" and texts and all(map(is_figure, texts)):
        _become(column, "value")
    elif field == "frequency" and _names_bands(table, column, texts):
        _become(column, "band")
    elif field == "band" and _gives_the_ranges(table, column, texts):
        _become(column, "frequency")
    elif field in ("power", "gain") and _holds_only_words(table, column, texts):
        _become(column, "detail")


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


def _find_gain_by_its_unit(table: Table) -> None:
    """With no gain column, `Whip (2.2dBi)` under "Antenna" is the gain."""
    if table.having("gain") or not table.having("power"):
        return
    for column in table.having(None, "antenna", "antenna_type", "mode"):
        texts = texts_of(table, column)
        is_antenna = column.heading.field != "mode" and not column.forced and not mentions("not_a_power", column.title)
        if is_antenna and texts and all(re.search(r"\d ?db[id]", plain(text)) for text in texts):
            column.heading = Heading("gain", BY_NAME["dBi"], words=column.heading.words)


def _find_frequency_by_its_unit(table: Table) -> None:
    """With no frequency column, `3555-3695 MHz` under "TX range" is the frequency."""
    if table.has_source and not table.having("frequency"):
        for column in table.having(None):
            texts = [plain(text) for text in texts_of(table, column)]
            if texts and not column.forced and all(re.fullmatch(r"[-~ \d.]*\d{3}[\d.]* ?mhz", text) for text in texts):
                _become(column, "frequency")
                return


def _spot_trailing_results(table: Table) -> None:
    """After the limit, a second "Max Gain" and a "Minimum Distance" are what the limit allows, not inputs."""
    limit_at = min((column.index for column in table.having("limit")), default=len(table.columns))
    for column in table.having("gain", "distance"):
        if column.forced or column.index < limit_at:
            continue
        field, words = column.heading.field, column.heading.words
        is_second = any(other.index < limit_at for other in table.having(field))
        if field == "gain" and is_second and words.startswith("max"):
            _become(column, "max_gain")
        elif field == "distance" and _is_a_safe_distance(table, column, is_second=is_second):
            _become(column, "safe_distance")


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
            _become(column, "ignore")
            column.set_aside = True


def _settle_labels(table: Table) -> None:
    """One column per label; the others tell rows apart as details. Failing a mode, a leading text column is it."""
    for field in LABELS[:-1]:
        columns = sorted(table.having(field), key=lambda column: (not column.forced, column.heading.role == "plain"))
        for column in columns[1:]:
            if table.is_matrix and column.cases and columns[0].cases:
                continue  # "LTE Band" and "NR Band" each label their own power.
            _become(column, "ignore" if column.title == columns[0].title else "detail")
    if not table.having("mode"):
        _take_the_first_as_mode(table)


def _take_the_first_as_mode(table: Table) -> None:
    """`802.11b` or `Low power` under a heading that means nothing. Bare figures there are no modes."""
    filled = (column for column in table.columns if column.heading.field != "ignore" and texts_of(table, column))
    first = next(filled, None)
    if first is None or first.heading.field or first.cases or first.heading.unit:
        return
    texts = texts_of(table, first)
    if not any(map(is_figure, texts)) or any(mentions("microwave", text) for text in texts):
        _become(first, "mode")


def _settle_distances(table: Table) -> None:
    """Where power is measured over the air, a "test distance" is the test site's, and not that to people."""
    is_over_the_air = table.having("field_strength") or (table.having("eirp", "erp") and not table.having("gain"))
    if is_over_the_air:
        _move_test_distances(table)
    elif not table.having("distance"):
        for column in table.having("field_distance"):
            if not column.forced and not _is_site_distance(table, column):
                _become(column, "distance")


def _move_test_distances(table: Table) -> None:
    def is_the_sites(column: Column) -> bool:
        return column.heading.role == "test" and not column.forced and _is_site_distance(table, column)

    for column in filter(is_the_sites, table.having("distance")):
        _become(column, "field_distance")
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


def _supply_unit(table: Table, column: Column, messages: Messages) -> None:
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
