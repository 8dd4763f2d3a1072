"""Combinations from a list, or from a matrix of ticks."""

import re
from collections import defaultdict
from collections.abc import Sequence

from mpe_report.drafts import Group
from mpe_report.sheets.grid import Grid, Position
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.spelling.cells import listed_combinations
from mpe_report.sheets.spelling.cues import says, sentences
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import FilledCell, is_figure, own_cells
from mpe_report.sheets.together.combinations import LONGEST_NAME, Together
from mpe_report.sheets.together.marks import DENIAL, NO, TICK, is_tick, says_no
from mpe_report.sheets.together.roster import Roster, carriers_in

_CASES = re.compile(r"(?i)case|scenario|config|mode|state|profile|^no\b|#")


def read_lists(together: Together, grid: Grid, rows: Sequence[int], *, in_force: bool) -> set[Position]:
    """Read the lists among a grid's loose rows, and return their cells. A list begins with words for "together"."""
    if not in_force:
        return set()
    is_whole_sheet = mentions("combinations", grid.sheet or "")
    is_listing = is_whole_sheet
    read: set[Position] = set()
    block: list[int] = []
    for row in rows:
        if block and _ends_before(block, row):
            found = _BlockReader(together, grid, block).read()
            was_only_a_title = len(block) == 1 and not found
            is_listing, block, read = is_whole_sheet or was_only_a_title, [], read | found
        is_listing = is_listing or _starts_a_list(together.roster, grid, row)
        if is_listing:
            block.append(row)
    return read | _BlockReader(together, grid, block).read() if block else read


def _ends_before(block: list[int], row: int) -> bool:
    """An empty row ends a list. Below its title, it takes two."""
    empty_rows = row - block[-1] - 1
    return empty_rows >= (1 if len(block) > 1 else 2)


def _starts_a_list(roster: Roster, grid: Grid, row: int) -> bool:
    return any(_announces_a_list(text) for _, text in own_cells(grid, row)) or _heads_ticks(roster, grid, row)


def _announces_a_list(text: str) -> bool:
    """`Simultaneous transmission`, or `DC_12A_n77A`. A whole sentence with such words is only a note."""
    is_a_title = not text.endswith((".", "。")) or len(text.split()) <= 5
    return (is_a_title and mentions("combinations", text)) or bool(carriers_in(text))


def _heads_ticks(roster: Roster, grid: Grid, row: int) -> bool:
    """Radios across the top with ticks below, under "Case" or with radios down the side."""
    cells, below = own_cells(grid, row), own_cells(grid, row + 1)
    if len(cells) < 2 or not any(is_tick(text, True) and not text.isdigit() for _, text in below):
        return False
    names = _names_among(roster, cells)
    is_of_cases = _CASES.search(cells[0].text) or _is_a_name(roster, below[0].text)
    return len(names) > 1 and bool(is_of_cases) and _has_marks_below(grid, row, names)


def _names_among(roster: Roster, cells: list[FilledCell]) -> dict[int, str]:
    return {column: text for column, text in cells if _is_a_name(roster, text)}


class _BlockReader:
    """One list of combinations, row by row."""

    def __init__(self, together: Together, grid: Grid, block: list[int]) -> None:
        self._together, self._grid, self._block = together, grid, block
        marks = {plain(text) for row in block for _, text in own_cells(grid, row)}
        self._crosses_are_ticks = not any(TICK.fullmatch(mark) and mark not in ("1", "tx") for mark in marks)
        self._is_denying = False
        self._header: dict[int, str] = {}
        self._by_column: dict[int, list[str]] = defaultdict(list)
        self._has_names_down_the_side = False

    def read(self) -> set[Position]:
        """Returns the cells that were read."""
        together, known = self._together, len(self._together.groups)
        read: set[Position] = set()
        for row in self._block:
            cells = [cell for cell in own_cells(self._grid, row) if (row, cell.column) not in self._grid.struck]
            passage = Passage(" ".join(text for _, text in cells), self._grid, [(row, column) for column, _ in cells])
            if _is_a_sentence(passage.text) and len(cells) <= 2:
                self._is_denying = _introduces_denials(passage.text)
            elif self._read_row(row, cells, passage):
                read.update(passage.positions)
        whole = Passage("", self._grid, sorted(read))
        for ticked in self._by_column.values():
            together.add(ticked, whole)
        if self._has_names_down_the_side and _is_a_table_of_pairs(together.groups[known:], self._header):
            _join_pairs(together, together.groups[known:], whole)
        return read

    def _read_row(self, row: int, cells: list[FilledCell], passage: Passage) -> bool:
        together = self._together
        names = _names_among(together.roster, cells)
        ticks = [column for column, text in cells if is_tick(text, self._crosses_are_ticks)]
        if self._is_under_the_header(names, ticks):
            self._read_ticks(cells, names, ticks, passage)
        elif len(names) > 1 and _has_marks_below(self._grid, row, names):
            self._header = names
        elif self._is_one_radio(names):
            self._read_one_radio(cells, names, ticks, passage)
        elif names and not _has_levels(self._grid, row):
            is_no = any(says_no(text) for column, text in cells if column > min(names))
            _read_names(together, passage, list(names.values()), is_denied=self._is_denying or is_no)
        else:
            return False
        return True

    def _read_ticks(self, cells: list[FilledCell], names: dict[int, str], ticks: list[int], passage: Passage) -> None:
        """`1 | ✓ | | ✓` is one combination. `WLAN | - | ✓ | ✓` pairs its first name with each that is ticked."""
        together, header = self._together, self._header
        ticked = [header[column] for column in ticks if column in header]
        leading = [name for column, name in names.items() if column < min(header)]
        self._has_names_down_the_side = bool(leading)
        if leading and len(together.roster.names_in(leading[-1])) == 1:
            for name in ticked:
                together.add([leading[-1], name], passage)
        elif not any(says_no(text) for column, text in cells if column > max(header)):
            together.add(ticked, passage)

    def _is_under_the_header(self, names: dict[int, str], ticks: list[int]) -> bool:
        """`1 | ✓ | | ✓` under `Case | WLAN | BT | LTE`."""
        columns = self._header.keys()
        return bool(columns) and (not columns.isdisjoint(ticks) or columns.isdisjoint(names))

    def _is_one_radio(self, names: dict[int, str]) -> bool:
        return len(names) == 1 and not self._header and len(self._together.roster.names_in(*names.values())) == 1

    def _read_one_radio(
        self, cells: list[FilledCell], names: dict[int, str], ticks: list[int], passage: Passage
    ) -> None:
        """`WLAN | all others`; or `WLAN | Y | N`, where each column is a combination."""
        if not _read_partners(self._together, passage, cells, names):
            for column in (column for column in ticks if column > min(names)):
                self._by_column[column] += names.values()


def _introduces_denials(text: str) -> bool:
    """`These cannot transmit simultaneously:`"""
    return text.endswith(":") and bool(DENIAL.search(plain(text).rstrip(":")))


def _is_a_table_of_pairs(groups: Sequence[Group], header: dict[int, str]) -> bool:
    return len(header) > 2 and len(groups) > 2 and all(len(group.members) == 2 for group in groups)


def _join_pairs(together: Together, pairs: Sequence[Group], passage: Passage) -> None:
    """A table of pairs cannot say "all three". So radios of which every two transmit together are summed together."""
    linked = {frozenset(group.members) for group in pairs}
    names = {member: together.name_of(member) for pair in linked for member in pair}
    sets = linked
    while larger := {
        found | {other} for found in sets for other in names if all(frozenset((one, other)) in linked for one in found)
    }:
        for found in sorted(map(sorted, larger)):
            name = "+".join(names[member] for member in found)
            together.add_group(Group(name, tuple(found), declared=True), passage)
        sets = larger


def _is_a_sentence(text: str) -> bool:
    """`WLAN and BT can transmit simultaneously`, and titles, are left to be read as prose."""
    return (
        says(plain(text), "together", "apart") and not carriers_in(text) and not re.search(r"en-?dc.*\+", plain(text))
    )


def _is_a_name(roster: Roster, text: str) -> bool:
    if (is_figure(text) and not subject_of(text)) or is_tick(text, True) or len(text) > 4 * LONGEST_NAME:
        return False
    return bool(subject_of(text).technologies or roster.members(roster.names_in(text))[0])


def _has_levels(grid: Grid, row: int) -> bool:
    """Whether a row heads gains or powers, or holds some. Its names are then no combination."""
    below = [text for column, text in own_cells(grid, row + 1)[1:]]
    is_a_header = bool(below) and all(map(is_figure, below))
    return is_a_header or any(re.search(r"\d ?db[id]", plain(text)) for _, text in own_cells(grid, row))


def _has_marks_below(grid: Grid, row: int, names: dict[int, str]) -> bool:
    marks = [plain(text) for column, text in own_cells(grid, row + 1) if column in names]
    return bool(marks) and all(is_tick(mark, True) or NO.fullmatch(mark) for mark in marks)


def _read_partners(together: Together, passage: Passage, cells: list[FilledCell], names: dict[int, str]) -> bool:
    """`WLAN | all other radios`."""
    [(at, name)] = names.items()
    if not any(column > at and re.search(r"\b(all|any)\b", plain(text)) for column, text in cells):
        return False
    return together.add([name, *dict.fromkeys(sender for sender, _ in together.parts())], passage)


def _read_names(together: Together, passage: Passage, cells: list[str], *, is_denied: bool) -> None:
    """`WLAN + LTE` in one cell, or a name to a cell. One cell may list several combinations."""
    carriers = carriers_in(cells[0]) if len(cells) == 1 else []
    if len(carriers) <= 1:
        for texts in _combinations_in(cells):
            _read_combination(together, passage, texts, is_denied=is_denied)
    elif not is_denied:
        for legs in carriers:
            together.add_carriers(legs, passage)


def _combinations_in(cells: list[str]) -> list[list[str]]:
    return [[piece] for piece in listed_combinations(cells[0])] if len(cells) == 1 else [cells]


def _read_combination(together: Together, passage: Passage, texts: list[str], *, is_denied: bool) -> None:
    """That three radios are not all on together says nothing of any two, so only a pair is denied."""
    names = [name for text in texts for name in together.roster.names_in(re.sub(r"^\(?\d+[.)] ", "", text))]
    if is_denied or any(says(sentences(text)[0], "negation") for text in texts):
        members, _ = together.roster.members(names)
        together.deny(members if len(members) == 2 else [], passage)
    elif all(subject_of(name).band_numbers for name in names):
        together.add_carriers(names, passage)
    else:
        together.add(names, passage)
