"""Where a file's settings come from: flags, its own cells, and the TOML file beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpe_report.errors import choices, quoted
from mpe_report.settings import (
    DETAILS,
    MAY_NAME_FILES,
    ROW_FIELDS,
    TOML_NAME,
    Layer,
    Settings,
    answers_of,
    columns_under,
    named_files,
    read_toml,
)
from mpe_report.sheets.grid import Grid
from mpe_report.sheets.tables.finder import Found
from mpe_report.sheets.tables.lines import given_column
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.survey import SheetSettings, read_settings_sheets
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.fields import Given


@dataclass
class SettingSources:
    """A file's settings from each source, gathered in the order in which they become known."""

    flags: Layer
    sheet: SheetSettings
    toml: Layer
    overrides: Overrides
    messages: Messages

    @classmethod
    def begin(cls, grids: Sequence[Grid], path: Path | None, flags: Layer) -> "SettingSources":
        """The settings that are needed to find the tables."""
        messages = Messages()
        toml_path = path.with_name(TOML_NAME) if path else None
        toml = read_toml(toml_path) if toml_path else {}
        overriding = toml.pop("override", {})
        merged = {"column": columns_under(flags, overriding.get("column", {})), "answer": answers_of(flags, overriding)}
        flags = overriding | flags | {name: value for name, value in merged.items() if value}
        sheet = read_settings_sheets(grids, path.parent if path else None, messages)
        columns = toml.get("column", {}) | sheet.layer.get("column", {})
        overrides = Overrides(columns_under(flags, columns))
        return cls(flags, sheet, toml, overrides, messages)

    def setting(self, name: str) -> Any:
        return (self.toml | self.sheet.layer | self.flags).get(name)

    def take_settings(self, sheets: Sequence[Found]) -> None:
        """Add the lines above the tables. A cover sheet gives only the report details that are missing."""
        with_powers = {found.grid.sheet for found in sheets if found.has_source and not found.grid.hidden}
        for found in sorted(sheets, key=lambda found: found.grid.sheet not in with_powers):
            is_cover = bool(with_powers) and found.grid.sheet not in with_powers
            for line in found.settings:
                is_new_detail = line.setting in DETAILS[:-1] and line.setting not in self.sheet.layer
                if is_cover and not (is_new_detail and not found.grid.hidden):
                    continue
                self.sheet.take(found.grid, line, self.messages, strict=False)
        if not MAY_NAME_FILES.get():
            for name in named_files(self.sheet.layer):
                del self.sheet.layer[name]
                self.messages.warn(
                    sheets[0].grid.file, f"its {name} names a file, which was not opened. Add that file here."
                )

    def refuse_unmatched_columns(self, sheets: Sequence[Found]) -> None:
        titles = [
            column.title for found in sheets for table in found.tables for column in table.columns if column.title
        ]
        for name in self.flags.get("column", {}):
            if name in self.overrides.unused and titles and not name.startswith("#"):
                mend = choices(name, dict.fromkeys(titles))
                text = f"--column names {quoted(name)}, but there is no such heading. {mend}"
                self.messages.error(sheets[0].grid.name, text)

    def given(self, settings: Settings, fallback: Layer | None = None) -> Given:
        def columns(layer: Layer, source: str) -> dict[str, list[Column]]:
            return {
                name: [given_column(name, layer[name], source.format(name))] for name in ROW_FIELDS if name in layer
            }

        filling = columns((fallback or {}) | self.toml, f"{{}} in {TOML_NAME}") | self.sheet.values
        return Given(columns(self.flags, "the {} that was set for every row"), filling, settings.fill_down)
