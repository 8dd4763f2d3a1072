"""Planning a build, and running its jobs on all cores."""

import os
import signal
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

from mpe_report.errors import InputError, choices, quoted
from mpe_report.settings import Layer
from mpe_report.workflows.build.inputs import Inputs, expand, report_names
from mpe_report.workflows.build.jobs import FAILED, UNCHANGED, Job, Outcome, run_job
from mpe_report.workflows.build.manifest import Entry, read_manifest, write_manifest
from mpe_report.workflows.outputs import FORMATS, format_of, guard

_MOST_WORKERS = 61  # Windows allows no more.


@dataclass(frozen=True)
class Request:
    arguments: Sequence[str]
    output: Path
    formats: Sequence[str]
    """Empty for the default."""
    flags: Layer
    force: bool = False


@dataclass
class Plan:
    inputs: Inputs
    jobs: dict[str, Job]
    """By report name."""
    manifest: dict[str, Entry] | None = field(default=None)
    """None when a single named file is written: nothing is left beside it."""


def plan_build(request: Request) -> Plan:
    for name in request.formats:
        if name not in FORMATS:
            raise InputError(f"--to: {quoted(name)} is not a format. {choices(name, FORMATS)}")
    inputs, output = expand(request.arguments), request.output
    if not inputs.sheets:
        raise InputError(*inputs.problems or ["None of the files given is a lab's sheet. Name a sheet or a folder."])
    if (single := format_of(output)) and not output.is_dir():
        if len(inputs.sheets) > 1:
            raise InputError(
                f"-o {output} names one file, but there are {len(inputs.sheets)} sheets. Name a folder instead."
            )
        if set(request.formats) - {single}:
            raise InputError(f"-o {output} names one file, but --to asks for other formats. Name a folder instead.")
        [sheet] = inputs.sheets
        return Plan(inputs, {sheet.stem: Job(sheet, {single: output}, output.parent, request.flags, request.force)})
    if output.exists() and not output.is_dir():
        guard([output], inputs.sheets, force=True)
        raise InputError(f"-o {output} is a file. Name a folder, or a file that ends in .{', .'.join(FORMATS)}.")
    manifest, folder = read_manifest(output), output.resolve()
    names = report_names(inputs.sheets, {name: (folder / entry.sheet).resolve() for name, entry in manifest.items()})
    jobs = {}
    for sheet in inputs.sheets:
        targets = {kind: output / f"{names[sheet]}.{kind}" for kind in request.formats or ("docx", "md")}
        jobs[names[sheet]] = Job(sheet, targets, folder, request.flags, request.force, manifest.get(names[sheet]))
    return Plan(inputs, jobs, manifest)


def run_build(plan: Plan) -> Iterator[Outcome]:
    """Each job's outcome as it comes. What is finished is recorded even if the run is interrupted."""
    sheets = {sheet.resolve() for sheet in plan.inputs.sheets}
    names = {job.sheet: name for name, job in plan.jobs.items()}
    pending = []
    for job in plan.jobs.values():
        if clash := [path for path in job.targets.values() if path.resolve() in sheets]:
            text = f"{clash[0]}: this is an input, and is never overwritten. Choose another place with -o."
            yield Outcome(job, FAILED, problems=(text,))
        elif job.before and job.is_done():
            yield Outcome(job, UNCHANGED, job.before, warnings=job.before.warnings)
        else:
            pending.append(job)
    recorded = False
    try:
        for outcome in _run_all(pending):
            if outcome.entry and plan.manifest is not None:
                plan.manifest[names[outcome.job.sheet]], recorded = outcome.entry, True
            yield outcome
    finally:
        if recorded and plan.manifest:
            write_manifest(pending[0].folder, plan.manifest)


def _run_all(jobs: list[Job]) -> Iterator[Outcome]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if (workers := min(cores, len(jobs), _MOST_WORKERS)) < 2:
        yield from map(run_job, jobs)
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed

    # Where processes fork, they inherit these instead of each importing them.
    for module in ("evaluating", "rendering"):
        import_module(f"mpe_report.workflows.{module}")
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        futures = {pool.submit(run_job, job): job for job in jobs}
        for future in as_completed(futures):
            try:
                yield future.result()
            except BrokenExecutor:
                job = futures[future]
                yield Outcome(
                    job, FAILED, problems=(f"{job.sheet}: the build was cut short by the system. Run it again.",)
                )
    finally:
        pool.shutdown(cancel_futures=True)
