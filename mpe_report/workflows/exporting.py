"""Settings as the mpe-report.toml with which the command gives the same report."""

import json
from pathlib import Path

from mpe_report.errors import InputError
from mpe_report.files import write_all
from mpe_report.settings import TOML_NAME, Layer, named_files
from mpe_report.workflows.evaluating import evaluate
from mpe_report.workflows.loading import load_device
from mpe_report.writers.data import results_of


def settings_file(sheet: Path, flags: Layer) -> bytes:
    """`sheet` must be in a scratch folder, with the files that the flags name, since the result is tried there.

    A TOML file gives way to the sheet. Settings that must beat the sheet, as flags do, go under [override].
    """
    wanted = evaluate(load_device(sheet, flags))
    layer = flags | {name: Path(flags[name]).name for name in named_files(flags)}
    plain, trial = _spelled(layer, ""), sheet.with_name(TOML_NAME)
    write_all({trial: plain})
    try:
        found = evaluate(load_device(sheet, {}))
        is_enough = found.device.settings == wanted.device.settings and results_of(found) == results_of(wanted)
    except InputError:
        is_enough = False
    finally:
        trial.unlink()
    return (
        plain if is_enough and flags.keys().isdisjoint(wanted.device.layers["sheet"]) else _spelled(layer, "override")
    )


def _spelled(layer: Layer, table: str) -> bytes:
    lines = ["# Keep this file beside the sheet, with any letterhead or layout that it names."]
    lines += ["", f"[{table}]"] if table else []
    tables = {name: value for name, value in layer.items() if isinstance(value, dict)}
    lines += [f"{name} = {_value(value)}" for name, value in layer.items() if name not in tables]
    for name, entries in tables.items():
        lines += ["", f"[{table}.{name}]" if table else f"[{name}]"]
        lines += [f"{_value(key)} = {_value(value)}" for key, value in entries.items()]
    return "\n".join([*lines, ""]).encode()


def _value(value: object) -> str:
    """TOML writes texts, switches and lists as JSON does."""
    return json.dumps(value, ensure_ascii=False)
