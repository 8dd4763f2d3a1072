"""Step one: a file or a DataFrame, and its settings, to a device."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from mpe_report.errors import InputError, Mend, choices, quoted
from mpe_report.questions import Fate
from mpe_report.records import Device
from mpe_report.report.layouts import find_layout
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
    parse_layer,
    read_toml,
)
from mpe_report.sheets.account import Account
from mpe_report.sheets.claims import claim_setting, claim_whole
from mpe_report.sheets.formats import read_grids
from mpe_report.sheets.formats.dataframe import read_dataframe
from mpe_report.sheets.grid import Grid
from mpe_report.sheets.own import carried_doubts, result_sheets
from mpe_report.sheets.reading import FileReader
from mpe_report.sheets.tables.finder import Found
from mpe_report.sheets.tables.lines import given_column
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.overrides import Overrides
from mpe_report.sheets.tables.survey import SheetSettings, read_settings_sheets, survey
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.fields import Given
from mpe_report.sheets.transmitters.reader import Needs
from mpe_report.workflows.assessing import answered, chosen_rules, evaluate_device, without_own_groups
from mpe_report.workflows.mending import with_mends

Recall = Callable[[Layer], Layer]
"""Is given what the flags, the sheet and the TOML file set, and returns settings for the gaps."""


def load(source: str | PathLike[str] | pd.DataFrame, **settings: Any) -> Device:
    """Read a sheet or a DataFrame. The settings are those of the command line, with underscores for dashes.

    Raises InputError with every bad cell.
    """
    return load_device(source if isinstance(source, pd.DataFrame) else Path(source), parse_layer(settings, "load()"))


def load_device(source: Path | pd.DataFrame, flags: Layer, recall: Recall | None = None) -> Device:
    path = source if isinstance(source, Path) else None
    grids = read_grids(source) if isinstance(source, Path) else [read_dataframe(source)]

    def attempt(mends: Sequence[Mend]) -> float | None:
        columns = columns_under({"column": dict(mends)}, flags.get("column", {}))
        return evaluate_device(_device(grids, path, flags | {"column": columns}, recall)).assessments[0].worst_ratio

    try:
        return _device(grids, path, flags, recall)
    except InputError as error:
        raise with_mends(error, attempt) from None


def _device(grids: list[Grid], path: Path | None, flags: Layer, recall: Recall | None) -> Device:
    sources = SettingSources.begin(grids, path, flags)
    flags, picked = sources.flags, sources.setting("sheet") or ()
    results = result_sheets(grids)
    sheets, left_out = survey([grid for grid in grids if grid not in results], picked, sources.overrides)
    if not sheets:
        raise InputError(f"{path}: the workbook has no sheet of transmitters. Add one beside the Settings sheet.")
    sources.take_settings(sheets)
    sources.refuse_unmatched_columns(sheets)
    fallback = recall(sources.toml | sources.sheet.layer | flags) if recall else {}
    if _has_a_column_of_groups(sheets):
        for layer in (sources.toml, fallback):  # The sheet's own groups beat those for a whole folder.
            layer.pop("colocate", None)
    layers = {"flags": flags, "sheet": sources.sheet.layer, "toml": sources.toml, "fallback": fallback}
    settings = _settings(layers)

    account, messages = _open_account(grids, left_out, results, sources), sources.messages
    surveyed = {sheet.grid.title for sheet in sheets}
    others = [grid for grid in grids if grid.title not in surveyed and grid not in (*left_out, *results)]
    has_groups = "colocate" in flags | sources.toml | fallback
    reader = FileReader(
        sheets, others, account, messages, sources.sheet.layer, bool(picked), has_groups, is_own=bool(results)
    )
    contents = reader.read(sources.given(settings, fallback), _needs(settings))

    settings, draft = _settings(layers), contents.draft
    if contents.has_totals and not (settings.colocate or draft.groups or any(draft.columns["colocation"])):
        text = "there is a total row, but no co-location is declared. If radios transmit together, add --colocate."
        messages.warn(sheets[0].grid.name, text)
    device = Device(
        pd.DataFrame(draft.columns),
        settings,
        (*(warning for grid in grids for warning in grid.warnings), *messages.warnings),
        tuple(messages.assumptions),
        tuple(contents.columns),
        path,
        layers,
        groups=tuple(draft.groups),
        apart=tuple(contents.apart),
        doubts=(*contents.doubts, *carried_doubts(results)),
        antennas=tuple(contents.antennas),
        fates=account,
        left_aside=account.left_aside,
    )
    if "colocate" in flags:
        device = without_own_groups(device)
    return answered(device)[0] if device.doubts else device


def _has_a_column_of_groups(sheets: list[Found]) -> bool:
    return any(table.having("colocation") for sheet in sheets for table in sheet.tables if table.has_source)


def _open_account(grids: list[Grid], left_out: list[Grid], results: list[Grid], sources: "SettingSources") -> Account:
    """An account of the file's cells, with those claimed whose fate is known before any table is read."""
    account = Account(grids)
    for grid in left_out:
        claim_whole(account, grid, Fate.HARMLESS)
    for grid in results:
        claim_whole(account, grid, Fate.RESULT)
    for grid, line in sources.sheet.taken:
        claim_setting(account, grid, line)
    return account


def _settings(layers: dict[str, Layer]) -> Settings:
    layout = find_layout(Settings().overridden(*layers.values()).layout)
    return Settings().overridden(*layers.values(), layout.defaults)


def _needs(settings: Settings) -> Needs:
    rules = chosen_rules(settings.rules)
    return Needs(
        gain=any(rule.needs_gain for rule in rules),
        low_mhz=max(rule.span_mhz[0] for rule in rules),
        high_mhz=min(rule.span_mhz[1] for rule in rules),
        distance=any(rule.least_distance_cm is None for rule in rules),
    )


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
        for name in () if MAY_NAME_FILES.get() else named_files(self.sheet.layer):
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
