"""Doubts to questions: the ratio under each reading, and whether the highest readings could fail."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mpe_report.assessing.answers import apply_reading
from mpe_report.drafts import Draft, Shift
from mpe_report.questions import Choice, Doubt, Question


class Trial(NamedTuple):
    """The outcome of evaluating a draft."""

    passes: bool
    worst_ratio: float | None


@dataclass(frozen=True)
class Weighed:
    questions: list[Question]
    unconfirmed: bool


def weigh(draft: Draft, doubts: Sequence[Doubt], judge: Callable[[Draft], Trial]) -> Weighed:
    """A device that passes is unconfirmed if the highest readings together would fail, or cannot be bounded.

    One that fails is unconfirmed only if some answer would make it pass; otherwise it simply fails.
    """
    if not doubts:
        return Weighed([], unconfirmed=False)
    taken = judge(draft)
    trials = {doubt.id: _trials(draft, doubt, judge, taken) for doubt in doubts}
    decisive = {doubt.id for doubt in doubts if _could_turn(taken, trials[doubt.id])}
    asked = [doubt for doubt in doubts if not doubt.quiet or doubt.id in decisive]
    fail_together = taken.passes and not decisive and not judge(_highest(draft, doubts)).passes
    if fail_together:
        asked = _enough_to_fail(draft, doubts, asked, judge)
    is_unbounded = taken.passes and any(doubt.unbounded for doubt in doubts)
    questions = [_question(doubt, trials[doubt.id]) for doubt in asked]
    return Weighed(questions, unconfirmed=any((decisive, fail_together, is_unbounded)))


def _could_turn(taken: Trial, trials: Sequence[Trial]) -> bool:
    return any(trial.passes != taken.passes for trial in trials)


def _enough_to_fail(
    draft: Draft, doubts: Sequence[Doubt], asked: list[Doubt], judge: Callable[[Draft], Trial]
) -> list[Doubt]:
    """If it takes the quiet doubts too for the device to fail, those that could raise a figure are asked as well."""
    if not judge(_highest(draft, asked)).passes:
        return asked
    return [doubt for doubt in doubts if not doubt.quiet or doubt.readings[0].edits]


def _trials(draft: Draft, doubt: Doubt, judge: Callable[[Draft], Trial], taken: Trial) -> list[Trial]:
    """The outcome of each of a doubt's readings on its own."""
    trials = []
    for reading in doubt.readings:
        if reading.edits:
            edited = draft.copy()
            apply_reading(edited, doubt, reading)
            trials.append(judge(edited))
        else:
            trials.append(taken)
    return trials


def _highest(draft: Draft, doubts: Iterable[Doubt]) -> Draft:
    """Rows are added and levels put in place before anything is added on top of them."""
    edited = draft.copy()
    edits = [edit for doubt in doubts for edit in doubt.readings[0].edits]
    edited.apply(sorted(edits, key=lambda edit: isinstance(edit, Shift)), only_upwards=True)
    return edited


def _question(doubt: Doubt, trials: Sequence[Trial]) -> Question:
    choices = [
        Choice(f"{doubt.id}={reading.key}", reading.label, trial.worst_ratio, reading.key == doubt.taken)
        for reading, trial in zip(doubt.readings, trials, strict=True)
    ]
    return Question(
        doubt.id, doubt.place.sheet, doubt.place.cell, doubt.text, choices, doubt.place.name, doubt.unbounded
    )
