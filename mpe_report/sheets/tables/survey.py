"""A whole file: which sheet holds the table, and what the file says about settings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mpe_report.errors import InputError, choices, quoted
from mpe_report.settings import DETAILS, Layer, parse_layer
from mpe_report.sheets.grid import Broken, Dated, Grid, a1
from mpe_report.sheets.spelling.cells import is_nothing
from mpe_report.sheets.spelling.headings import mentions, setting_named, words_of
from mpe_report.sheets.tables.finder import Found, find_tables
from mpe_report.sheets.tables.lines import LabelLine, read_lines
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.strips import side_by_side
from mpe_report.sheets.tables.table import Column
from mpe_report.text import is_named

_OURS = {
    "rules": r"[a-z-]+( ?, ?[a-z-]+)*",
    "layout": r"[a-z-]+|.*\.(j2|jinja2?|md)",
    "style": r".*\.do[ct][xm]",
    "colocate": r".*\+.*|none",
    "answer": r"[\w-]+ ?=.*",
}
"""What a value above a table must look like to be meant for us: a lab's "Rules: Part 15.247" is not."""


@dataclass
class SheetSettings:
    """What a file's Settings sheet and `Label: value` lines set."""

    folder: Path | None
    layer: Layer = field(default_factory=dict)
    values: dict[str, list[Column]] = field(default_factory=dict)
    """The Settings sheet's values for a row's fields."""
    taken: list[tuple[Grid, LabelLine]] = field(default_factory=list)

    def take(self, grid: Grid, line: LabelLine, messages: Messages, *, strict: bool) -> None:
        """Take one setting. Above a table, a line that only looks like a setting is not an error."""
        name, cell = line.setting or "", a1(line.position)
        if name == "colocate" and re.fullmatch("no|none|not (supported|possible)", line.value, re.IGNORECASE):
            line = replace(line, value="none")
        elif is_nothing(line.value):
            return
        if name in DETAILS and setting_named(line.value) and not grid.rows[line.position[0]][0].count(":"):
            messages.warn(grid.name, "these look like labels in a row. Put each value to the right of its label.", cell)
            return
        if not strict and name in _OURS and not re.fullmatch(_OURS[name], line.value, re.IGNORECASE):
            if name != "colocate":  # That one is read as a sentence.
                text = f"{quoted(line.value)} is not a value of the {name} setting, and was not used."
                messages.warn(grid.name, text, cell)
            return
        value = self._value_of(grid, line, messages, strict=strict)
        if value is not None:
            self._keep(grid, line, value, messages)

    def _value_of(self, grid: Grid, line: LabelLine, messages: Messages, *, strict: bool) -> Any:
        """None, with a message, if the line's value cannot be used."""
        name, cell = line.setting or "", a1(line.position)
        is_a_dated_detail = isinstance(line.value, Dated) and name in DETAILS
        if isinstance(line.value, Broken) and not is_a_dated_detail:
            messages.error(grid.name, line.value.reason, cell)
            return None
        try:
            value = parse_layer({name: line.value}, "", self.folder)[name]
        except InputError as error:
            text = error.problems[0].removeprefix(": ")
            if strict:
                messages.error(grid.name, text, cell)
            else:
                messages.warn(grid.name, f"{text} The line was not used.", cell)
            return None
        nearby = (text for row in range(line.position[0], line.position[0] + 2) for text in grid.rows.get(row, ()))
        if not strict and value == "occupational" and any(mentions("general", text) for text in nearby):
            messages.warn(grid.name, "both exposure classes are listed here, so the line was not used.", cell)
            return None
        return value

    def _keep(self, grid: Grid, line: LabelLine, value: Any, messages: Messages) -> None:
        """Groups, columns and answers add up. Any other setting can be given once."""
        name = line.setting or ""
        self.taken.append((grid, line))
        earlier = self.layer.setdefault(name, value)
        if name == "colocate":
            self.layer[name] = list(dict.fromkeys(earlier + value))
        elif name in ("column", "answer"):
            self.layer[name] = earlier | value
        elif earlier != value:
            report = messages.warn if name in DETAILS else messages.error
            text = f"{line.label} is already set to {quoted(earlier)}. Keep one of the two."
            report(grid.name, text, a1(line.position))


def read_settings_sheets(grids: Sequence[Grid], folder: Path | None, messages: Messages) -> SheetSettings:
    settings = SheetSettings(folder)
    for grid in filter(is_settings_sheet, grids):
        for row in grid.rows:
            for line in read_lines(grid, row)[:1]:
                if _is_beside_its_label(grid, line):
                    _take_from_settings_sheet(settings, grid, line, messages)
    return settings


def is_settings_sheet(grid: Grid) -> bool:
    return mentions("settings_sheet", grid.sheet or "")


def _is_beside_its_label(grid: Grid, line: LabelLine) -> bool:
    """Whether the value is not just the help text beyond an empty value cell."""
    row, column = line.position
    return line.value not in grid.rows[row] or bool(grid.rows[row][column - 1])


def _take_from_settings_sheet(settings: SheetSettings, grid: Grid, line: LabelLine, messages: Messages) -> None:
    if line.setting:
        settings.take(grid, line, messages, strict=True)
    elif column := line.as_column(f"{grid.name}, cell {a1(line.position)}"):
        if not is_nothing(line.value):
            settings.values.setdefault(column.heading.field or "", []).append(column)
            settings.taken.append((grid, line))
    elif words_of(line.value) != "value":
        messages.warn(grid.name, f"{quoted(line.label)} is not a setting and was not used.", a1(line.position))


def named_sheets(grids: Sequence[Grid], names: Sequence[str]) -> list[Grid]:
    """The sheets that the user asks for, or all but the Settings sheet. A text file has only the one."""
    if not names or all(grid.sheet is None for grid in grids):
        return [grid for grid in grids if not is_settings_sheet(grid)]
    wanted = [grid for name in names for grid in _sheets_named(grids, name)]
    return [grid for grid in grids if grid in wanted]


def _sheets_named(grids: Sequence[Grid], name: str) -> list[Grid]:
    found = [grid for grid in grids if is_named(grid.sheet or "", name)]
    if not found:
        known = choices(name, (grid.sheet or "" for grid in grids))
        raise InputError(f"{grids[0].file}: there is no sheet {quoted(name)}. Name one with --sheet. {known}")
    return found


def survey(grids: Sequence[Grid], names: Sequence[str], overrides: Overrides) -> tuple[list[Found], list[Grid]]:
    """What the sheets hold, and apart from them the sheets of powers that `names` leaves out."""
    picked = named_sheets(grids, names)
    found, left_out = [], []
    for grid in (grid for grid in grids if grid in picked or not is_settings_sheet(grid)):
        strips = [find_tables(strip, overrides) for strip in side_by_side(grid)]
        if grid in picked or not any(strip.has_source for strip in strips):
            found += strips
        else:
            left_out.append(grid)
    return found, left_out
