"""The workflows, run on a desk's files."""

import io
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mpe_report.audit.whole import Audit
from mpe_report.errors import InputError
from mpe_report.records import Evaluation
from mpe_report.settings import TOML_NAME
from mpe_report.web.desk import Desk, Scratch, Upload, laid_out
from mpe_report.workflows.build.inputs import report_names
from mpe_report.workflows.build.jobs import Job, Outcome, run_job
from mpe_report.workflows.build.summary import write_summary
from mpe_report.workflows.check import check_file
from mpe_report.workflows.diff import Diff, compare, write_note
from mpe_report.workflows.evaluating import evaluate
from mpe_report.workflows.exporting import settings_file
from mpe_report.workflows.loading import load_device
from mpe_report.workflows.rendering import contents_of
from mpe_report.workflows.update import Updated, update_report


class Built(NamedTuple):
    """One of several sheets."""

    outcome: Outcome
    files: dict[str, bytes]


def evaluated(desk: Desk, scratch: Scratch) -> Evaluation:
    return evaluate(load_device(scratch.put(desk.sheets[0]), scratch.flags))


def revision(desk: Desk, scratch: Scratch, new: Evaluation) -> Diff | None:
    """None where there is no earlier sheet, or it could not be read."""
    if desk.earlier is None:
        return None
    try:
        return compare(evaluate(load_device(scratch.put(desk.earlier, "1"), scratch.flags)), new)
    except InputError:
        return None


def checked(report: Upload, scratch: Scratch) -> Audit:
    return check_file(scratch.put(report), scratch.flags)


def updated(desk: Desk, report: Upload, scratch: Scratch) -> tuple[Updated, bytes]:
    path, sheet = scratch.put(report, "1"), scratch.put(desk.sheets[0])
    flags = scratch.flags
    if desk.layout:
        scratch.put(desk.layout, "1")
    done = update_report(path, sheet, flags, None, track=True, force=desk.force, forget=False, adopt=True)
    return done, path.read_bytes()


def built(desk: Desk, number: int) -> Built:
    if number not in desk.done:
        stems = {Path(str(at), sheet.name): Path(sheet.name).stem for at, sheet in enumerate(desk.sheets)}
        name = list(report_names(stems, {}).values())[number].replace("/", "-")
        with laid_out(desk) as scratch:
            folder = scratch.folder / "out"
            targets = {suffix: folder / f"{name}.{suffix}" for suffix in ("docx", "md")}
            outcome = run_job(Job(scratch.put(desk.sheets[number]), targets, folder, scratch.flags, False))
            files = {path.name: path.read_bytes() for path in targets.values() if path.exists()}
            desk.done[number] = Built(_without_the_folder(outcome, scratch), files)
    result: Built = desk.done[number]
    return result


def _without_the_folder(outcome: Outcome, scratch: Scratch) -> Outcome:
    job, entry = outcome.job, outcome.entry
    job = replace(
        job, sheet=Path(job.sheet.name), targets={kind: Path(path.name) for kind, path in job.targets.items()}
    )
    if entry:
        entry = replace(entry, questions=[replace(one, place=scratch.tidied(one.place)) for one in entry.questions])
    problems, warnings = (list(map(scratch.tidied, texts)) for texts in (outcome.problems, outcome.warnings))
    return replace(outcome, job=job, entry=entry, problems=tuple(problems), warnings=warnings)


def download(desk: Desk, kind: str) -> Upload | None:
    """None if this desk has no such file."""
    if len(desk.sheets) > 1:
        return _archive(desk) if kind == "zip" else None
    if not desk.sheets:
        return None
    stem = Path(desk.sheets[0].name).stem
    with laid_out(desk) as scratch:
        if kind == "updated" and desk.report:
            name = f"{Path(desk.report.name).stem} updated{desk.report.suffix}"
            return Upload(name, updated(desk, desk.report, scratch)[1])
        if kind == "toml":
            return Upload(TOML_NAME, settings_file(scratch.put(desk.sheets[0]), scratch.flags))
        if kind == "note" and (comparison := revision(desk, scratch, evaluated(desk, scratch))):
            write_note(comparison, note := scratch.folder / "note.docx", force=True)
            return Upload(f"{stem} change note.docx", note.read_bytes())
        if kind in ("docx", "md", "xlsx", "pdf"):
            path = Path(f"{stem}{' calculation' * (kind == 'xlsx')}.{kind}")
            return Upload(path.name, contents_of(evaluated(desk, scratch), [path])[path])
    return None


def _archive(desk: Desk) -> Upload:
    results = [built(desk, number) for number in range(len(desk.sheets))]
    buffer = io.BytesIO()
    with laid_out(desk) as scratch, zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        write_summary(summary := scratch.folder / "summary.xlsx", [one.outcome for one in results], force=True)
        archive.write(summary, summary.name)
        for name, data in (item for one in results for item in one.files.items()):
            archive.writestr(name, data)
    return Upload("reports.zip", buffer.getvalue())
