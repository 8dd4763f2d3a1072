"""The header of a matrix: channels, frequencies, bandwidths or modulations across the top."""

import re
from collections import defaultdict

from mpe_report.sheets.grid import Grid
from mpe_report.sheets.spelling.cases import names_an_axis, split_cases
from mpe_report.sheets.spelling.cells import is_nothing, is_unit
from mpe_report.sheets.spelling.headings import QUANTITIES, Heading, as_field, has_unit, mentions, understand
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Column, FilledCell, is_figure, own_cells
from mpe_report.sheets.tables.titles import LEVELS, title_heading

_HIGHEST_LEVEL_DB = 70
_WITH_AXIS_UNIT = re.compile(r".*\d ?(?:[mg]hz|[mk]bps)\)?")
_BARE = re.compile(r"\d+(?:\.\d+)?(?: ?[-~] ?\d+(?:\.\d+)?)?")


def axis_texts(grid: Grid, row: int, *, under_a_header: bool) -> list[str] | None:
    """A row's texts as headings, if its figures are the cases of a matrix and not data.

    `Mode | 2412 | 2437` and `Channel | 1 | 6 | 11` are such rows. So is ` | | 20MHz | 40MHz` below a spanning heading.
    """
    cells = [cell for cell in own_cells(grid, row) if (row, cell.column) not in grid.merged]
    if not _is_an_axis(grid, row, cells, under_a_header=under_a_header):
        return None
    first = next(column for column, text in cells if is_figure(text))
    lead = {column: text for column, text in cells if column < first}
    above = grid.rows.get(row - 1, [])[first : first + 1] if under_a_header else []
    axis = plain(" ".join((*above, *list(lead.values())[-1:])))
    texts = list(grid.rows[row])
    for column, text in enumerate(texts):
        if is_figure(text):
            if (heading := _as_heading(text, axis)) is None:
                return None
            texts[column] = heading
    for column, text in lead.items():  # "Frequency (MHz)" here names the cases, and not the labels below it.
        if names_an_axis(text) and understand(text).field in ("frequency", "detail"):
            texts[column] = _named_with_frequency(text, grid, row, column)
    return texts


def _is_an_axis(grid: Grid, row: int, cells: list[FilledCell], *, under_a_header: bool) -> bool:
    if not cells or is_unit(cells[-1].text):
        return False
    first = cells[0].text
    has_own_units = all(text.endswith(("Hz", "hz")) for _, text in cells[-2:])
    if not (under_a_header or has_own_units or names_an_axis(first) or _is_a_corner(first)):
        return False
    columns = [column for column, text in cells if is_figure(text)]
    if len(columns) < 2 or _has_quantities_above(grid, row, columns):
        return False
    if is_figure(first):
        return _is_spanned(grid, row - 1, columns)
    return has_own_units or names_an_axis(first) or has_unit(first)


def _has_quantities_above(grid: Grid, row: int, columns: list[int]) -> bool:
    """`Data | 1900 | 30 | 8` under a frequency, a power and a gain is a mode, though "data" can name an axis."""
    headings = [
        grid.rows[at] for at in range(row - 3, row) if at in grid.rows and not any(map(is_figure, grid.rows[at]))
    ]
    fields = ({understand(cells[column]).field for column in columns if column < len(cells)} for cells in headings)
    return any(len(found.intersection(QUANTITIES)) > 1 for found in fields)


def _is_a_corner(text: str) -> bool:
    """`Antenna gain (dBi) | 2.4 GHz | 5 GHz`. No level in dB is as high as a frequency."""
    return "db" in text.lower() and understand(text).field in LEVELS


def _named_with_frequency(text: str, grid: Grid, row: int, column: int) -> str:
    """The heading of the column below an axis's name: its own if figures follow, and otherwise none."""
    below = next((grid.rows[at] for at in range(row + 1, row + 4) if at in grid.rows), [])
    has_figures = column < len(below) and is_figure(below[column])
    return text if has_figures else " ".join(re.findall("(?i)mode|modulation|band(?!w)", text)[:1])


def _is_spanned(grid: Grid, row: int, columns: list[int]) -> bool:
    """Whether the first two of these columns share one heading, merged or not, or continue a row of cases."""
    above = grid.rows.get(row, [])
    first, second = (above[column] if column < len(above) else "" for column in columns[:2])
    are_cases = all(is_figure(text) or (text and not split_cases(text)[1]) for text in (first, second))
    return bool(first) and (second in ("", first) or are_cases)


def _as_heading(text: str, axis: str) -> str | None:
    """A figure across the top, with what the axis says that it is: `6` under "Channel" is `CH6`."""
    if _WITH_AXIS_UNIT.fullmatch(plain(text)):
        return str(text)
    if not _BARE.fullmatch(plain(text)):
        return f"CH{text}" if re.fullmatch(r"\d{1,3} ?[(/] ?\d{4}\)?", text) else None
    value = float(re.split("[-~ ]", plain(text))[0])
    if "ghz" in axis:
        return f"{text} GHz"
    if re.search("rate|bps", axis):
        return f"{text} Mbps"
    if re.search("freq|mhz|bandwidth|bw|频率|頻率|周波数", axis):
        return f"{text} MHz" if value >= 100 or not re.search(r"\bch", axis) else f"CH{text}"
    if re.search(r"\bch|信道|チャネル", axis):
        return f"{text} MHz" if 2400 <= value <= 7125 and "no" not in axis else f"CH{text}"
    return f"{text} MHz" if value >= 300 else None


def mark_cases(columns: list[Column], grid: Grid, top: int, bottom: int) -> None:
    """Give each column its cases, and to a column that has nothing else the meaning that the title gives it."""
    for column in columns:
        column.cases = tuple(dict.fromkeys(case for cases, _ in map(split_cases, column.parts) for case in cases))
    across = [column for column in columns if not column.forced and _is_across(column, grid, bottom)]
    first_row = _first_figures(grid, bottom)
    has_figures = any(_cells_below(grid, bottom, column) for column in across)
    if len(across) >= 2 and has_figures and not _is_a_form(first_row):
        corner = next((column.title for column in columns if column.title), "")
        _give_quantities(across, corner, grid, top, bottom)
        _free_the_corner(columns, across, first_row)
    _mark_siblings(columns)


def _give_quantities(across: list[Column], corner: str, grid: Grid, top: int, bottom: int) -> None:
    """`CH1 Power (dBm)` says what its figures are. A bare `CH1` has that from the title."""
    title = None
    for column in across:
        rests = [rest for _, rest in map(split_cases, column.parts) if rest and not _only_names_cases(rest)]
        heading = understand(*rests)
        if _lacks_a_quantity(heading):
            title = title or title_heading(grid, top, corner)
            heading = _under_title(title, rests, _cells_below(grid, bottom, column))
        if heading.field in LEVELS:
            column.heading = heading


def _is_across(column: Column, grid: Grid, bottom: int) -> bool:
    """A case, or an antenna over figures: `Ant 1`, `Main`, `MIMO`."""
    if column.cases:
        below = (grid.rows.get(row, [])[column.index :][:1] for row in range(bottom + 1, bottom + 4))
        texts = [text for found in below for text in found if not is_nothing(text)]
        is_over_labels = bool(texts) and not is_figure(texts[0]) and len(texts[0]) > 3
        return not is_over_labels and not re.search("(?i)band$", column.title)
    names_an_antenna = column.heading.field in (None, "antenna", "mimo") and mentions("an_antenna", column.title)
    return names_an_antenna and bool(_cells_below(grid, bottom, column))


def _free_the_corner(columns: list[Column], across: list[Column], first_row: list[str]) -> None:
    """In `Antenna gain (dBi) | Ant 1 | Ant 2` over `2.4 GHz | 4 | 4`, the first heading is the title of the others."""
    corner = next(column for column in columns if column.title)
    below = first_row[corner.index] if corner.index < len(first_row) else ""
    is_a_label = bool(below) and (not is_figure(below) or "hz" in plain(below))
    is_a_title = corner.heading.field in LEVELS and across[-1].heading.field == corner.heading.field
    if corner not in across and not corner.forced and is_a_title and is_a_label:
        corner.heading, corner.cases = Heading("band" if is_figure(below) else "mode"), ()


def _only_names_cases(text: str) -> bool:
    """The "Channel" or "Frequency (MHz)" that spans `1 | 6 | 11`. Over Low, Mid and High it is the quantity."""
    return names_an_axis(text) and understand(text).field not in ("frequency", "antenna")


def _lacks_a_quantity(heading: Heading) -> bool:
    return heading.field in (None, "antenna", "mode", "detail", "band", "frequency", "mimo") or (
        heading.field in LEVELS and heading.unit is None
    )


def _first_figures(grid: Grid, bottom: int) -> list[str]:
    rows = (grid.rows.get(row, []) for row in range(bottom + 1, bottom + 4))
    return next((cells for cells in rows if any(map(is_figure, cells))), [])


def _cells_below(grid: Grid, bottom: int, column: Column) -> list[str]:
    rows = (grid.rows.get(row, []) for row in range(bottom + 1, bottom + 4))
    return [cells[column.index] for cells in rows if column.index < len(cells) and is_figure(cells[column.index])]


def _is_a_form(first_row: list[str]) -> bool:
    """`Target (dBm) | 15 | 15` below the header: the quantities run down the side, so the title does not give them."""
    label = next(cell for cell in first_row if cell)
    return not is_figure(label) and not split_cases(label)[0] and understand(label).field in QUANTITIES


def _under_title(title: Heading, rests: list[str], cells: list[str]) -> Heading:
    """The meaning of a column under a title. Channel numbers and frequencies are too high to be its powers."""
    own = understand(*rests)
    in_cell = understand(re.sub(r"^[^a-zA-Z]*", "", cells[0])) if cells else Heading()
    unit = title.unit or in_cell.unit
    field = own.field if own.field in LEVELS else title.field or in_cell.field
    first = re.match(r"\d+", cells[0]) if cells else None
    is_linear = unit is not None and unit.offset is None and own.field != "frequency"
    if field not in LEVELS or (first and int(first[0]) > _HIGHEST_LEVEL_DB and not is_linear):
        return Heading()
    return as_field(Heading(unit=unit, words=f"{title.words} {own.words}".strip()), field)


def _mark_siblings(columns: list[Column]) -> None:
    """`Indoor | Outdoor` under one "Tune-up Power (dBm)" are cases too, whatever the words."""
    siblings: dict[tuple[object, ...], list[Column]] = defaultdict(list)
    for column in columns:
        heading = column.heading
        if heading.field in LEVELS and len(column.parts) > 1 and not column.forced:
            is_mimo = mentions("all_antennas", column.title) or mentions("one_antenna", column.title)
            key = (column.parts[0], heading.field, heading.role, heading.chain, heading.unit, column.cases, is_mimo)
            siblings[key].append(column)
    for alike in siblings.values():
        names = [" ".join(part for part in column.parts[1:] if not is_unit(part)) for column in alike]
        if len(set(names)) > 1 and all(names):
            for column, name in zip(alike, names, strict=True):
                column.cases += (("detail", name),)
