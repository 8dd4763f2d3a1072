"""`update`: bring a lab's own report up to date."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from mpe_report.audit.against.differences import Differences
from mpe_report.errors import InputError
from mpe_report.files import same_file, write_all
from mpe_report.records import Device, Evaluation
from mpe_report.report.model import PARTS, Block, Document, Paragraph, Run
from mpe_report.report.single import single_figures
from mpe_report.revise.adopting import Adopter
from mpe_report.revise.refresh import Report
from mpe_report.revise.typed import TypedText
from mpe_report.settings import Layer
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.wordml.package import Package
from mpe_report.workflows.check import Printed, read_printed, unsure_lines
from mpe_report.workflows.evaluating import evaluate
from mpe_report.workflows.outputs import guard, guard_copy
from mpe_report.workflows.remembering import load_for_report, memory_of, spelled
from mpe_report.workflows.rendering import compose, header_blocks, inputs_of
from mpe_report.writers.word.pages import stated_fcc_ids

_MOST_STALE = 12


class TrackedChange(NamedTuple):
    """Hand-made text that was rewritten."""

    place: str
    heading: str
    old: str
    new: str


@dataclass(frozen=True)
class Updated:
    evaluation: Evaluation
    path: Path
    parts: list[str]
    changed: bool
    remembered: str
    """The settings that came from the report, as flags."""
    warnings: list[str]
    changes: list[TrackedChange] = field(default_factory=list)
    unsure: list[str] = field(default_factory=list)
    """What in the hand-made content needs a person."""
    generated_changes: list[TrackedChange] = field(default_factory=list)
    """The revisions that are pending in the generated blocks."""

    @property
    def needs_attention(self) -> bool:
        return bool(self.unsure) or not self.evaluation.passes


def _read_typed(
    path: Path, package: Package, report: Report, flags: Layer, *, adopt: bool
) -> tuple[TypedText | None, Printed]:
    """What a person typed in the report, and the figures in that. A report that is all ours has nothing to read."""
    typed, printed = None, Printed([], [])
    if adopt or not report.is_all_generated:
        typed = TypedText(package, report.marks, report.figure_runs)
        printed = read_printed(path, flags, typed, beside_a_sheet=True)
    if not (report.marks or report.figures):
        _refuse_if_nothing_to_do(path, report, printed, adopt=adopt)
    return typed, printed


def update_report(
    path: Path,
    sheet: Path,
    flags: Layer,
    output: Path | None,
    *,
    track: bool,
    force: bool,
    forget: bool,
    adopt: bool = False,
) -> Updated:
    guard([output or path], [sheet], force=True)
    package = Package.open(path)
    report = Report.open(package, force=force)
    typed, printed = _read_typed(path, package, report, flags, adopt=adopt)
    from_tables = printed.settings if not report.marks else {}
    device, recalled, remembered = load_for_report(path, sheet, flags, None if forget else report.memory, from_tables)
    evaluation = evaluate(device)
    found = printed.differences(evaluation)
    other_ids = _other_fcc_ids(report, device)

    changed = _adopt(Adopter(package, typed, report.tracker), found) if adopt and typed else False
    document, figures = compose(evaluation), single_figures(evaluation)
    as_stored = replace(device, layers={**device.layers, "fallback": remembered})
    changed |= report.refresh(
        document, figures, memory_of(as_stored, _printed_blocks(report, document, figures)), track=track
    )
    target = output or path
    _save(report, target, evaluation, is_in_place=same_file(target, path), changed=changed, force=force)

    parts = [mark.part for mark in report.marks]
    warnings = [*evaluation.other_warnings, *report.warnings, *other_ids, *_outvoted(device, recalled)]
    if parts and not _has_own_tables(printed):
        warnings += _left_out(path, evaluation, document, parts)
    names = [*parts, *(mark.figure for mark in report.figures)]
    updated = Updated(evaluation, target, names, changed, spelled(recalled | device.layers["fallback"]), warnings)
    if not adopt:
        return replace(updated, warnings=[*warnings, *_stale(path, found)])
    return _with_changes(updated, found, report.pending() if track else ())


def _printed_blocks(report: Report, document: Document, figures: dict[str, str]) -> list[Block]:
    """All that the report gets from us. A detail that is in none of it is not remembered."""
    blocks = [block for mark in report.marks for block in document.blocks(mark.part)]
    blocks += header_blocks(document) if report.memory and report.memory.frame else []
    return blocks + [Paragraph((Run(figures.get(mark.figure, "")),)) for mark in report.figures]


def _with_changes(updated: Updated, found: Differences, pending: Iterable[tuple[str, str, str, str]]) -> Updated:
    typed = [TrackedChange(found.passages[one.passage].place, one.heading, one.old, one.new) for one in found.rewrites]
    generated = [TrackedChange(f"mpe.{part}", row, old, new) for part, row, old, new in pending]
    return replace(updated, changes=typed, unsure=unsure_lines(found), generated_changes=generated)


def _has_own_tables(printed: Printed) -> bool:
    typed = {passage.grid for passage in printed.passages if passage.position and not passage.is_generated}
    return any(one.table.having(*RESULTS) and one.table.grid.title in typed for one in printed.tables)


def _refuse_if_nothing_to_do(path: Path, report: Report, printed: Printed, *, adopt: bool) -> None:
    has_tables = _has_own_tables(printed)
    if adopt and has_tables:
        return
    lacks = "no table of exposure results, and no placeholder" if adopt else "no placeholder or generated block"
    mend = " To bring its own tables and sentences up to date, add --adopt." if has_tables else ""
    raise InputError(
        *report.warnings,
        f"{path}: there is {lacks} to update.{mend} For a generated section, type {{{{ mpe.section }}}} on a line "
        "of its own in Word, and save. For single parts use "
        + ", ".join(f"{{{{ mpe.{part} }}}}" for part in PARTS)
        + ".",
    )


def _adopt(adopter: Adopter, found: Differences) -> bool:
    for change in reversed(list(found.rewrites)):
        if not adopter.rewrite(change.passage, change.start, change.end, change.new):
            found.rewrites.remove(change)
            found.doubt(
                [change.passage], f"{change.old} is now {change.new}. It is in an equation, a field or a text box."
            )
    adopter.comment(found.unsure)
    return adopter.has_changed


def _save(
    report: Report, target: Path, evaluation: Evaluation, *, is_in_place: bool, changed: bool, force: bool
) -> None:
    if not is_in_place:
        guard([target], inputs_of(evaluation), force=True)
        if not force:
            guard_copy(target, report.frame)
    if changed or report.settings_changed or not is_in_place:
        write_all({target: report.package.to_bytes()})


def _stale(path: Path, found: Differences) -> Iterator[str]:
    lines = [
        f"{found.passages[one.passage].place}: {one.old} is stale, and is now {one.new}." for one in found.rewrites
    ]
    lines = [*unsure_lines(found), *lines]
    yield from (f"{path}, {line}" for line in lines[:_MOST_STALE])
    if lines:
        more = f"{len(lines) - _MOST_STALE} more places are stale. " if len(lines) > _MOST_STALE else ""
        yield f"{path}: {more}What was typed by hand was left alone. To bring it up to date, add --adopt."


def _other_fcc_ids(report: Report, device: Device) -> list[str]:
    def letters(text: str) -> str:
        return re.sub(r"\W", "", text).upper()

    own = device.settings.details.get("fcc_id")
    stated = stated_fcc_ids(report.package) if own else []
    if not own or not stated or letters(own) in map(letters, stated):
        return []
    return [
        f"{report.package.name}: its FCC ID is {stated[0]}, but the sheet's is {own}. Check that they belong together."
    ]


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
