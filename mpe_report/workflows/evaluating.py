"""Step two: a device to its assessments."""

from typing import Any

import pandas as pd

from mpe_report.assessing.device import evaluate_device, without_own_groups
from mpe_report.errors import InputError
from mpe_report.exposure.rules import rule_sets
from mpe_report.records import Device, Evaluation
from mpe_report.settings import ROW_FIELDS, parse_layer
from mpe_report.workflows.loading import load


def evaluate(device: Device | pd.DataFrame, **settings: Any) -> Evaluation:
    """Assess a device under its rule sets. Settings that do not concern reading the sheet may be changed here."""
    if isinstance(device, pd.DataFrame):
        device, settings = load(device, **settings), {}
    layer = parse_layer(settings, "evaluate()")
    for name in layer:
        if name in (*ROW_FIELDS, "column", "sheet", "fill_down"):
            raise InputError(f"evaluate(): {name} changes how the sheet is read. Give it to load() instead.")
    for question, answer in layer.get("answer", {}).items():
        if question in device.answered and answer != device.settings.answer[question]:
            raise InputError(f"evaluate(): {question} was already answered. Give the new answer to load() instead.")
    device = device.with_flags(layer)
    return evaluate_device(without_own_groups(device) if "colocate" in layer else device)


def rule_titles() -> dict[str, str]:
    return {name: rules.title for name, rules in sorted(rule_sets().items(), key=lambda item: item[0] == "eu")}
