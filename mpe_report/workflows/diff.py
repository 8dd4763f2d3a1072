"""`diff`: what a change of the sheet does to the results."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpe_report.errors import InputError
from mpe_report.records import Evaluation, records
from mpe_report.report.changes import Change, change_variables
from mpe_report.report.environment import run_layout
from mpe_report.report.layouts import TEMPLATES
from mpe_report.settings import Layer
from mpe_report.text import fold
from mpe_report.workflows.loading import load_device
from mpe_report.workflows.outputs import format_of, save
from mpe_report.workflows.rendering import inputs_of
from mpe_report.writers.markdown import write_markdown
from mpe_report.writers.word.document import write_docx

Record = dict[str, Any]
_NAMING = ("radio", "band", "mode", "antenna", "detail")
_OF_OTHER_ROWS = ("others_ratio", "max_gain_colocated_dbi", "permitted_gain_dbi")
"""Fields that move when another radio changes. They do not make this row a changed one."""


@dataclass(frozen=True)
class Diff:
    old: Evaluation
    new: Evaluation
    rows: list[Change]
    groups: list[Change]

    @property
    def has_changes(self) -> bool:
        return bool(self.rows or self.groups)

    def as_data(self) -> dict[str, Any]:
        def listed(changes: list[Change]) -> list[Record]:
            return [{"change": one.kind, "rules": one.rules, "old": one.old, "new": one.new} for one in changes]

        return {"rows": listed(self.rows), "colocation": listed(self.groups)}

    def variables(self) -> dict[str, Any]:
        return change_variables(self.old, self.new, self.rows, self.groups)


def compare(old: Evaluation, new: Evaluation) -> Diff:
    comparison = Diff(old, new, [], [])
    sides = [{one.rules: one for one in evaluation.assessments} for evaluation in (old, new)]
    for rules in sides[1] | sides[0]:
        rows = [records(side[rules].rows) if rules in side else [] for side in sides]
        groups = [records(side[rules].colocation) if rules in side else [] for side in sides]
        comparison.rows.extend(_changes(rules, rows, _identity, [_figures, _figures]))
        contents = [
            lambda group, own=own: (_figures(group), frozenset(_identity(own[at]) for at in group["rows"]))
            for own in rows
        ]
        comparison.groups.extend(_changes(rules, groups, _group_identity, contents))
    return comparison


def is_a_revision(old: Path, new: Path, flags: Layer) -> bool:
    """Whether two sheets are of one device: they share most modes. Where either cannot be read, their names decide."""
    try:
        devices = [load_device(path, flags) for path in (old, new)]
    except InputError:
        return old.name == new.name
    before, after = ({_identity(row) for row in records(device.rows)} for device in devices)
    ids = {device.layers["sheet"].get("fcc_id") for device in devices} - {None}
    return len(ids) < 2 and 2 * len(before & after) >= min(len(before), len(after))


def write_note(comparison: Diff, path: Path, *, force: bool) -> None:
    if format_of(path) not in ("docx", "md"):
        raise InputError(f"{path}: a change note is a .docx or .md file. Give -o one of those endings.")
    settings = comparison.new.device.settings
    document = run_layout(TEMPLATES / "notes" / "change.j2", comparison.variables(), settings.details)
    if format_of(path) == "md":
        data = write_markdown(document)
    else:
        data = write_docx(document, None, settings.letterhead, settings.paper)
    save({path: data}, (*inputs_of(comparison.old), *inputs_of(comparison.new)), force=force)


def _identity(row: Record) -> Hashable:
    """What a row is, wherever it stands: its labels and its frequencies."""
    return *(fold(row[name] or "") for name in _NAMING), row["freq_low_mhz"], row["freq_high_mhz"]


def _group_identity(group: Record) -> Hashable:
    return frozenset(fold(group["name"]).split("+"))


def _figures(record: Record) -> Hashable:
    """A record's values, to nine digits: the same power typed in another unit is no change."""
    left_out = (*_NAMING, *_OF_OTHER_ROWS, "name", "rows")
    return tuple(_rounded(value) for name, value in record.items() if name not in left_out)


def _rounded(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return "0" if math.isclose(value, 0, abs_tol=1e-12) else f"{value:.9g}"


def _unmatched(old: Sequence[Hashable], new: Sequence[Hashable]) -> tuple[list[int], list[int]]:
    """On each side, the positions that have no equal on the other."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for at, key in enumerate(old):
        waiting[key].append(at)
    fresh = []
    for at, key in enumerate(new):
        if twins := waiting.get(key):
            twins.popleft()
        else:
            fresh.append(at)
    return [at for twins in waiting.values() for at in twins], fresh


def _by_ratio(positions: list[int], side: Sequence[Record]) -> list[int]:
    return sorted(positions, key=lambda at: side[at].get("ratio") or 0)


def _changes(
    rules: str,
    sides: Sequence[list[Record]],
    identity: Callable[[Record], Hashable],
    contents: Sequence[Callable[[Record], Hashable]],
) -> list[Change]:
    """Set aside the records that are the same, and pair the rest by identity; twins pair in order of their ratios."""
    old, new = sides
    keys = (
        [(identity(record), content(record)) for record in side] for side, content in zip(sides, contents, strict=True)
    )
    gone, fresh = _unmatched(*keys)
    left: dict[Hashable, deque[int]] = defaultdict(deque)
    for at in _by_ratio(gone, old):
        left[identity(old[at])].append(at)
    partners = {at: twins.popleft() for at in _by_ratio(fresh, new) if (twins := left.get(identity(new[at])))}
    changes = [
        Change(rules, old[partners[at]] if at in partners else None, new[at], partners.get(at), at) for at in fresh
    ]
    return changes + [Change(rules, old[at], None, at, None) for at in sorted(set(gone) - set(partners.values()))]
