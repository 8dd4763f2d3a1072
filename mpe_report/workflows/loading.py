"""Step one: a file or a DataFrame, and its settings, to a device."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from mpe_report.errors import InputError, choices, quoted
from mpe_report.exposure.rules import rule_sets
from mpe_report.exposure.ruleset import RuleSet
from mpe_report.records import Device
from mpe_report.report.layouts import find_layout
from mpe_report.settings import ROW_FIELDS, TOML_NAME, Layer, Settings, columns_under, parse_layer, read_toml
from mpe_report.sheets.formats import read_grids
from mpe_report.sheets.formats.frame import read_frame
from mpe_report.sheets.grid import Grid
from mpe_report.sheets.tables.finder import Found
from mpe_report.sheets.tables.lines import given_column
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.survey import SheetSettings, choose_sheets, read_settings_sheets
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.fields import Given
from mpe_report.sheets.transmitters.frame import Needs, read_rows


def load(source: str | PathLike[str] | pd.DataFrame, **settings: Any) -> Device:
    """Read a sheet or a DataFrame. The settings are those of the command line, with underscores for dashes.

    Raises InputError with every bad cell.
    """
    return load_device(source if isinstance(source, pd.DataFrame) else Path(source), parse_layer(settings, "load()"))


def load_device(source: Path | pd.DataFrame, flags: Layer, recall: Callable[[Layer], Layer] | None = None) -> Device:
    """`recall` is given what the flags, the sheet and the TOML file set, and returns settings for the gaps."""
    path = source if isinstance(source, Path) else None
    grids = read_grids(source) if isinstance(source, Path) else [read_frame(source)]
    reading = Reading.begin(grids, path, flags)
    sheets = choose_sheets(grids, reading.setting("sheet") or (), reading.overrides, reading.messages)
    if not sheets:
        raise InputError(f"{source}: the workbook has no sheet of transmitters. Add one beside the Settings sheet.")
    reading.take_settings(sheets)
    reading.refuse_unmatched_columns(sheets)
    fallback = recall(reading.toml | reading.sheet.layer | flags) if recall else {}
    if any(table.having("colocation") for sheet in sheets for table in sheet.tables):
        for layer in (reading.toml, fallback):  # The sheet's own groups beat those for a whole folder.
            layer.pop("colocate", None)
    sources = {"flags": flags, "sheet": reading.sheet.layer, "toml": reading.toml, "fallback": fallback}
    layers = sources.values()
    layout = find_layout(Settings().overridden(*layers).layout)
    settings = Settings().overridden(*layers, layout.defaults)
    rules = chosen_rules(settings.rules)
    needs = Needs(
        gain=any(rule.needs_gain for rule in rules),
        low_mhz=max(rule.span_mhz[0] for rule in rules),
        high_mhz=min(rule.span_mhz[1] for rule in rules),
    )
    messages = reading.messages
    rows, columns = read_rows(sheets, reading.given(settings, fallback), needs, messages)
    if "colocate" in flags:
        rows["colocation"] = None
    if not settings.colocate and not rows["colocation"].any() and any(t.totals for s in sheets for t in s.tables):
        text = "there is a total row, but no co-location is declared. If radios transmit together, add --colocate."
        messages.warn(sheets[0].grid.name, text)
    warnings = (*(warning for grid in grids for warning in grid.warnings), *messages.warnings)
    return Device(rows, settings, warnings, tuple(messages.assumptions), tuple(columns), path, sources)


@dataclass
class Reading:
    """A file's settings from each source, gathered in the order in which they become known."""

    flags: Layer
    sheet: SheetSettings
    toml: Layer
    overrides: Overrides
    messages: Messages

    @classmethod
    def begin(cls, grids: Sequence[Grid], path: Path | None, flags: Layer) -> "Reading":
        """The settings that are needed to find the tables."""
        messages = Messages()
        toml_path = path.with_name(TOML_NAME) if path else None
        toml = read_toml(toml_path) if toml_path else {}
        sheet = read_settings_sheets(grids, path.parent if path else None, messages)
        columns = toml.get("column", {}) | sheet.layer.get("column", {})
        overrides = Overrides(columns_under(flags, columns))
        return cls(flags, sheet, toml, overrides, messages)

    def setting(self, name: str) -> Any:
        return (self.toml | self.sheet.layer | self.flags).get(name)

    def take_settings(self, sheets: Sequence[Found]) -> None:
        """Add the lines above the tables."""
        for found in sheets:
            for line in found.settings:
                self.sheet.take(found.grid, line, self.messages, strict=False)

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


def chosen_rules(names: Sequence[str]) -> list[RuleSet]:
    known = rule_sets()
    for name in names:
        if name not in known:
            raise InputError(f"--rules: there is no rule set {quoted(name)}. {choices(name, known)}")
        if clashes := [other for other in names if other in known[name].excludes]:
            raise InputError(f"--rules: one filing may not mix {name} with {clashes[0]}. Choose one of the two.")
    return [known[name] for name in names]
