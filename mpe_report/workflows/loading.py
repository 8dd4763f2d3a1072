"""Step one: a file or a DataFrame, and its settings, to a device."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from mpe_report.assessing.device import answered, chosen_rules, evaluate_device, without_own_groups
from mpe_report.drafts import Draft
from mpe_report.errors import InputError, Mend
from mpe_report.questions import Fate
from mpe_report.records import Device
from mpe_report.report.layouts import find_layout
from mpe_report.settings import (
    Layer,
    Settings,
    columns_under,
    parse_layer,
)
from mpe_report.sheets.account import Account
from mpe_report.sheets.claims import claim_setting, claim_whole
from mpe_report.sheets.formats import read_grids
from mpe_report.sheets.formats.dataframe import read_dataframe
from mpe_report.sheets.grid import Grid
from mpe_report.sheets.own import carried_doubts, result_sheets
from mpe_report.sheets.reading import FileReader
from mpe_report.sheets.tables.finder import Found
from mpe_report.sheets.tables.survey import survey
from mpe_report.sheets.transmitters.reader import Needs
from mpe_report.workflows.mending import with_mends
from mpe_report.workflows.setting_sources import SettingSources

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
    layers = _layers(sources, sheets, recall)
    fallback = layers["fallback"]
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
    if contents.has_totals and not _declares_groups(settings, draft):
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


def _layers(sources: SettingSources, sheets: list[Found], recall: Recall | None) -> dict[str, Layer]:
    """The settings by source, the strongest first."""
    fallback = recall(sources.toml | sources.sheet.layer | sources.flags) if recall else {}
    if _has_a_column_of_groups(sheets):
        for layer in (sources.toml, fallback):  # The sheet's own groups beat those for a whole folder.
            layer.pop("colocate", None)
    return {"flags": sources.flags, "sheet": sources.sheet.layer, "toml": sources.toml, "fallback": fallback}


def _declares_groups(settings: Settings, draft: Draft) -> bool:
    return bool(settings.colocate or draft.groups or any(draft.columns["colocation"]))


def _has_a_column_of_groups(sheets: list[Found]) -> bool:
    return any(table.having("colocation") for sheet in sheets for table in sheet.tables if table.has_source)


def _open_account(grids: list[Grid], left_out: list[Grid], results: list[Grid], sources: SettingSources) -> Account:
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
