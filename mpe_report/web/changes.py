"""What a drop, an answer or a setting does to a desk."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mpe_report.errors import InputError, choices, quoted
from mpe_report.report.layouts import layout_names
from mpe_report.settings import DETAILS, Layer, named_files, parse_layer, read_toml
from mpe_report.web.desk import Desk, Upload, laid_out
from mpe_report.workflows.check import is_a_report
from mpe_report.workflows.diff import is_a_revision

FOR_EVERY_ROW = {
    "gain": "Antenna gain",
    "tolerance": "Tolerance",
    "loss": "Cable loss",
    "duty": "Duty cycle",
    "frequency": "Frequency",
    "power": "Power",
}
_CONTROLS = (
    *("layout", "distance", "exposure", "colocate", "formula", "reflection", "totals", "paper"),
    *("extremity", "fill_down", "antenna_spacing", "sheet"),
    *DETAILS,
    *FOR_EVERY_ROW,
)
_OF_THE_LAB = ("layout", "rules", "paper", "formula", "totals")
"""The settings that stay when another device is dropped."""


def _reports_and_sheets(uploads: Sequence[Upload]) -> tuple[list[Upload], list[Upload]]:
    """Excel's lock file `~$device.xlsx` is passed over, unless it came alone and has to be explained."""
    reports = list(filter(_is_a_report, uploads))
    if len(reports) > 1:
        raise InputError("Several Word reports were dropped. Drop one at a time, alone or with its sheet.")
    sheets = [one for one in uploads if one not in reports and one.suffix not in (".toml", ".j2")]
    sheets = [one for one in sheets if not one.name.startswith("~$")] or sheets
    if reports and len(sheets) > 1:
        raise InputError("A report is updated from one sheet. Drop it with just that one.")
    return reports, sheets


def dropped(desk: Desk, uploads: Sequence[Upload]) -> Desk:
    reports, sheets = _reports_and_sheets(uploads)
    if sheets:
        desk = _with_sheets(desk, sheets)
    if reports:
        is_another_job = (desk.report is not None and not sheets) or len(desk.sheets) > 1
        desk = replace(another_device(desk) if is_another_job else desk, report=reports[0], earlier=None, force=False)
    for upload in uploads:
        if upload.suffix == ".j2":
            desk = replace(desk, layout=upload)
        elif upload.suffix == ".toml":
            desk = replace(desk, flags=desk.flags | _settings_in(upload))
    return desk


def another_device(desk: Desk) -> Desk:
    flags = {name: value for name, value in desk.flags.items() if name in _OF_THE_LAB}
    return Desk(letterhead=desk.letterhead, layout=desk.layout, flags=flags)


def _is_a_report(upload: Upload) -> bool:
    if upload.suffix not in (".docx", ".docm"):
        return False
    with laid_out(Desk()) as scratch:
        return is_a_report(scratch.put(upload))


def _with_sheets(desk: Desk, sheets: Sequence[Upload]) -> Desk:
    """A sheet that shares a mode with the one on the desk is its revision, and keeps its settings and answers."""
    if not desk.sheets:
        return replace(desk, sheets=tuple(sheets), report=desk.report if len(sheets) == 1 else None)
    if len(sheets) == len(desk.sheets) == 1:
        with laid_out(desk) as scratch:
            if is_a_revision(scratch.put(desk.sheets[0], "1"), scratch.put(sheets[0]), scratch.flags):
                return replace(desk, sheets=tuple(sheets), earlier=desk.sheets[0])
    return replace(another_device(desk), sheets=tuple(sheets))


def _settings_in(upload: Upload) -> Layer:
    with laid_out(Desk()) as scratch:
        layer = read_toml(scratch.put(upload))
    layer |= layer.pop("override", {})
    return {name: value for name, value in layer.items() if name not in named_files(layer)}


def with_settings(desk: Desk, form: Mapping[str, str], rules: Sequence[str]) -> Desk:
    """An empty control leaves the matter to the sheet."""
    layout = form.get("layout", "")
    if layout and layout not in layout_names():
        raise InputError(f"{quoted(layout)} is not a layout. {choices(layout, layout_names())}")
    typed: Layer = {name: form[name] for name in _CONTROLS if form.get(name, "").strip()}
    kept = {name: value for name, value in desk.flags.items() if name not in (*_CONTROLS, "rules")}
    if sorted(rules) != sorted(form.get("rules_shown", "").split(",")) or "rules" in desk.flags:
        typed["rules"] = list(rules)
    return replace(desk, flags=kept | parse_layer(typed, "Settings"), layout=None if layout else desk.layout)


def with_entry(desk: Desk, table: str, key: str, value: str) -> Desk:
    """An answer, or a column's meaning. An empty value takes it back."""
    entries = {name: known for name, known in desk.flags.get(table, {}).items() if name != key}
    entries |= parse_layer({table: {key: value}}, "The page")[table] if value else {}
    others = {name: known for name, known in desk.flags.items() if name != table}
    return replace(desk, flags=others | ({table: entries} if entries else {}))
