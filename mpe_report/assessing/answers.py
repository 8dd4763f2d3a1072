"""Applying the engineer's answers to a device's doubts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mpe_report.drafts import Draft
from mpe_report.errors import InputError, choices, quoted
from mpe_report.questions import Doubt, Reading


@dataclass
class Settled:
    open: list[Doubt] = field(default_factory=list)
    answers: dict[str, str | None] = field(default_factory=dict)
    """For each question that was answered, what the report must say of it."""


def apply_answers(draft: Draft, doubts: Iterable[Doubt], answers: Mapping[str, str]) -> Settled:
    """Edit the draft by each answer. A raising answer never undoes what another has raised."""
    settled = Settled()
    for doubt in doubts:
        if doubt.id not in answers:
            settled.open.append(doubt)
            continue
        reading = _reading(doubt, answers[doubt.id])
        apply_reading(draft, doubt, reading)
        settled.answers[doubt.id] = _sentence(doubt, reading)
    return settled


def apply_reading(draft: Draft, doubt: Doubt, reading: Reading) -> None:
    draft.apply(reading.edits, only_upwards=reading is doubt.readings[0] and doubt.only_raises)


def _reading(doubt: Doubt, key: str) -> Reading:
    by_key = {reading.key: reading for reading in doubt.readings}
    if key not in by_key:
        raise InputError(f"{doubt.place.name}: {quoted(key)} is no answer to {doubt.id}. {choices(key, by_key)}")
    return by_key[key]


def _sentence(doubt: Doubt, reading: Reading) -> str | None:
    if reading.sentence:
        return reading.sentence if doubt.unbounded else f"{reading.sentence} This was confirmed for this evaluation."
    return f"Confirmed for this evaluation: {doubt.text} {reading.label}." if reading.edits else None
