"""The table that ends a build."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from mpe_report.report.figures import VERDICTS, Printer
from mpe_report.workflows.build.jobs import BUILT, Outcome
from mpe_report.workflows.outputs import SUMMARY_TITLE, save

HEADINGS = ("Sheet", "Worst ratio", "Verdict", "Status", "Change", "Report", "Questions", "Warnings")
_LONGEST_TEXT = 2000


class SummaryLine(NamedTuple):
    sheet: str
    ratio: float | None
    verdict: str
    status: str
    change: str
    report: str
    questions: int = 0
    warnings: int = 0


def ratio_text(ratio: float | None) -> str:
    return Printer("ratio")({"ratio": ratio})


def summary_line(outcome: Outcome) -> SummaryLine:
    job, entry, before = outcome.job, outcome.entry, outcome.job.before
    if entry is None:
        kept = any(path.exists() for path in job.targets.values())
        return SummaryLine(str(job.sheet), None, "", outcome.status, "old files left as they were" if kept else "", "")
    change = ""
    if before and outcome.status == BUILT:
        old, new = ratio_text(before.ratio), ratio_text(entry.ratio)
        change = "same ratio" if old == new else f"{old} -> {new}"
        change += (
            f", {VERDICTS[before.verdict]} -> {VERDICTS[entry.verdict]}" if before.verdict != entry.verdict else ""
        )
    first, *others = job.targets.values()
    report = ", ".join((str(first), *(path.suffix for path in others)))
    return SummaryLine(
        str(job.sheet),
        entry.ratio,
        VERDICTS[entry.verdict],
        outcome.status,
        change,
        report,
        len(entry.questions),
        len(outcome.warnings),
    )


def write_summary(path: Path, outcomes: Sequence[Outcome], *, force: bool) -> None:
    from mpe_report.writers.workbooks import add_sheet, new_workbook, workbook_bytes

    book = new_workbook(SUMMARY_TITLE)
    rows = []
    for outcome in outcomes:
        line = summary_line(outcome)
        questions = [question.warning for question in outcome.entry.questions] if outcome.entry else []
        problems, *others = (
            " ".join(texts)[:_LONGEST_TEXT] for texts in (outcome.problems, questions, outcome.warnings)
        )
        rows.append((*line[:-2], problems, *others))
    sheet = add_sheet(book, "Summary", (*HEADINGS[:-2], "Problems", *HEADINGS[-2:]), rows)
    for (cell,) in sheet.iter_rows(min_row=2, min_col=2, max_col=2):
        cell.number_format = "0.0000##"
    save({path: workbook_bytes(book)}, (outcome.job.sheet for outcome in outcomes), force=force)
