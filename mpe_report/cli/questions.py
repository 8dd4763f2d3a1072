"""Showing how a sheet was read, and the questions that it leaves."""

from collections import Counter
from collections.abc import Iterable

from mpe_report.cli import terminal
from mpe_report.questions import Fate, Question
from mpe_report.records import Device
from mpe_report.report.figures import Printer
from mpe_report.text import counted


def show_reading(device: Device) -> None:
    several = len({use.sheet for use in device.columns}) > 1
    rows = [(use.sheet or "" if several else "", use.place, use.heading, use.use) for use in device.columns]
    terminal.table(("Sheet", "Cell", "Heading", "Read as"), rows)
    fates = Counter(cell.fate for cell in device.fates)
    counts = ", ".join(f"{fates[fate]:,} {fate}" for fate in Fate if fates[fate])
    terminal.say(f"{counted(fates.total(), 'filled cell')}: {counts}.")
    if device.left_aside:
        terminal.say(f"Left aside as harmless: {device.left_aside}.")


def show_questions(questions: Iterable[Question]) -> None:
    """On standard error, like warnings, so that they are seen beside JSON too."""
    ratio = Printer("ratio")
    for question in questions:
        terminal.question(f"{question.place}: {question.text}")
        width = max(len(choice.answer) for choice in question.choices)
        for choice in question.choices:
            worst = "no ratio" if choice.worst_ratio is None else f"worst ratio {ratio({'ratio': choice.worst_ratio})}"
            taken = " (used meanwhile)" if choice.taken else ""
            terminal.note(f"  --answer {choice.answer:{width}}  {choice.label}: {worst}{taken}")
