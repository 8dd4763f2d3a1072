"""`update`: refresh the generated parts of the lab's own report."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpe_report.files import same_file, write_all
from mpe_report.records import Device, Evaluation
from mpe_report.report.model import Document
from mpe_report.settings import Layer, answers_of, columns_under
from mpe_report.wordml.package import Package
from mpe_report.workflows.evaluating import evaluate
from mpe_report.workflows.loading import load_device
from mpe_report.workflows.outputs import guard, guard_copy
from mpe_report.workflows.remembering import fallback_for, memory_of, recall, spelled
from mpe_report.workflows.rendering import compose, header_blocks, inputs_of
from mpe_report.writers.word.memory import Memory
from mpe_report.writers.word.refresh import Report


@dataclass(frozen=True)
class Updated:
    evaluation: Evaluation
    path: Path
    parts: list[str]
    changed: bool
    remembered: str
    """The settings that came from the report, as flags."""
    warnings: list[str]


def update_report(
    path: Path, sheet: Path, flags: Layer, output: Path | None, *, track: bool, force: bool, forget: bool
) -> Updated:
    guard([output or path], [sheet], force=True)
    package = Package.open(path)
    report = Report.open(package, force=force)
    memory = Memory() if forget else report.memory or Memory()
    folders = path.parent, sheet.parent, Path()
    recalled = recall(str(path), memory.flags, flags, folders)
    columns = columns_under(flags, recalled.get("column", {}))
    given = recalled | flags | ({"column": columns} if columns else {})
    if answers := answers_of(flags, recalled):
        given["answer"] = answers
    device = load_device(
        sheet, given, lambda known: recall(str(path), fallback_for(memory.fallback, sheet), known, folders)
    )
    evaluation = evaluate(device)
    document = compose(evaluation)

    parts = [mark.part for mark in report.marks]
    printed = [block for part in parts for block in document.blocks(part)]
    printed += header_blocks(document) if report.memory and report.memory.frame else []
    changed = report.refresh(document, memory_of(device, printed), track=track)
    target = output or path
    if same_file(target, path):
        if changed or report.settings_changed:
            write_all({target: package.to_bytes()})
    else:
        guard([target], inputs_of(evaluation), force=True)
        if not force:
            guard_copy(target, report.frame)
        write_all({target: package.to_bytes()})
    warnings = [
        *evaluation.other_warnings,
        *report.warnings,
        *_outvoted(device, recalled),
        *_left_out(path, evaluation, document, parts),
    ]
    return Updated(evaluation, target, parts, changed, spelled(recalled | device.layers["fallback"]), warnings)


def _outvoted(device: Device, recalled: Layer) -> list[str]:
    stated = device.layers["toml"] | device.layers["sheet"]
    return [
        f"{device.path}: its {name} was not used, because the report remembers {spelled({name: value})}. "
        "Give that flag anew, or drop all remembered settings with --forget."
        for name, value in recalled.items()
        if name != "column" and _differs(name, stated.get(name, value), value)
    ]


def _differs(name: str, stated: Any, remembered: Any) -> bool:
    if name == "answer":
        return any(stated.get(question, answer) != answer for question, answer in remembered.items())
    return bool(stated != remembered)


def _left_out(path: Path, evaluation: Evaluation, document: Document, parts: list[str]) -> list[str]:
    """What matters but has no place in the report, and placeholders that got nothing."""
    warnings = [
        f"{path}: the layout has nothing for mpe.{part}, so it is empty." for part in parts if not document.blocks(part)
    ]
    needed = {
        "colocation": any(len(one.colocation) for one in evaluation.assessments),
        "conclusion": not evaluation.passes,
    }
    return warnings + [
        f"{path}: the report does not show the {part}. Add {{{{ mpe.{part} }}}} where it belongs."
        for part, matters in needed.items()
        if matters and not {"section", part} & set(parts)
    ]
