"""What `build` shows: progress, each sheet's messages, and the closing table."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from mpe_report.cli import terminal
from mpe_report.cli.questions import show_questions
from mpe_report.errors import InputError
from mpe_report.records import PASSING
from mpe_report.workflows.build.jobs import BUILT, FAILED, Outcome
from mpe_report.workflows.build.running import Plan, Request, plan_build, run_build
from mpe_report.workflows.build.summary import HEADINGS, ratio_text, summary_line, write_summary
from mpe_report.workflows.build.watching import snapshot, wait_for_change
from mpe_report.workflows.outputs import guard


def build_once(request: Request, summary: Path | None) -> tuple[int, list[Outcome]]:
    """Build, and return the exit status with the outcomes."""
    plan = plan_build(request)
    if summary:
        if summary.suffix.lower() != ".xlsx":
            raise InputError(f"--summary {summary}: the summary is a workbook. Give it a name that ends in .xlsx.")
        guard([summary], plan.inputs.sheets, force=request.force)
    done = {}
    with terminal.progress(len(plan.jobs)) as advance:
        for outcome in run_build(plan):
            done[outcome.job.sheet] = outcome
            advance()
    outcomes = [done[sheet] for sheet in plan.inputs.sheets]
    _show_messages(plan, outcomes)
    _show_summary(outcomes)
    if summary:
        write_summary(summary, outcomes, force=request.force)
    if plan.inputs.problems or any(outcome.status == FAILED for outcome in outcomes):
        return 2, outcomes
    return int(any(outcome.entry and outcome.entry.verdict not in PASSING for outcome in outcomes)), outcomes


def _show_messages(plan: Plan, outcomes: list[Outcome]) -> None:
    terminal.warnings([*plan.inputs.warnings, *(text for outcome in outcomes for text in outcome.warnings)])
    show_questions(question for outcome in outcomes if outcome.entry for question in outcome.entry.questions)
    terminal.errors([*plan.inputs.problems, *(text for outcome in outcomes for text in outcome.problems)])
    for outcome in outcomes:
        if outcome.status == BUILT and outcome.entry and outcome.entry.left_aside:
            terminal.say(f"{outcome.job.sheet}: left aside as harmless: {outcome.entry.left_aside}.")


def _show_summary(outcomes: list[Outcome]) -> None:
    """A single sheet that failed needs no table."""
    if len(outcomes) > 1 or outcomes[0].entry:
        rows = [
            (line.sheet, ratio_text(line.ratio), *line[2:-2], *(str(count or "") for count in line[-2:]))
            for line in map(summary_line, outcomes)
        ]
        terminal.table(HEADINGS, rows, right=[1])
    if len(outcomes) > 1:
        counts = sorted(Counter(one.status for one in outcomes).items())
        terminal.say(", ".join(f"{count} {status}" for status, count in counts))


def keep_building(request: Request, summary: Path | None) -> int:
    """Build again after every save, until Ctrl+C. Returns the last build's exit status."""
    status = 0
    others: set[Path] = set()
    try:
        while True:
            before = snapshot(request, others)
            try:
                status, outcomes = build_once(request, summary)
                others |= {one.job.folder / path for one in outcomes if one.entry for path in one.entry.used}
            except InputError as error:
                terminal.errors(error.problems)
                status = 2
            request = replace(request, force=False)  # --force was meant for the files as they were then.
            terminal.note("Watching for changes. Press Ctrl+C to stop.")
            wait_for_change(request, others, before)
    except KeyboardInterrupt:
        return status
