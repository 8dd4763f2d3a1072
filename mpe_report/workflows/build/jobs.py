"""Building one sheet's files. A job and its outcome are plain data, so that they can cross to another process."""

from collections.abc import Set
from dataclasses import dataclass, field
from pathlib import Path

from mpe_report.errors import InputError, unexpected
from mpe_report.report.layouts import TEMPLATES, find_layout
from mpe_report.settings import TOML_NAME, Layer
from mpe_report.text import digest
from mpe_report.workflows.build.manifest import Entry, digests, file_digest, recipe_of, relative
from mpe_report.workflows.outputs import save

BUILT, UNCHANGED, FAILED = "built", "unchanged", "failed"


@dataclass(frozen=True)
class Job:
    sheet: Path
    targets: dict[str, Path]
    """By format."""
    folder: Path
    flags: Layer
    force: bool
    before: Entry | None = None

    def is_done(self) -> bool:
        """Whether the files of the last build are untouched, and nothing that shaped them has changed."""
        if self.force or self.before is None or not self.before.is_current(self.folder, recipe_of(self.flags)):
            return False
        known = self.before.outputs
        return all(known.get(name) and file_digest(path) == known[name] for name, path in self.targets.items())


@dataclass(frozen=True)
class Outcome:
    job: Job
    status: str
    entry: Entry | None = None
    problems: tuple[str, ...] = ()
    warnings: list[str] = field(default_factory=list)


def run_job(job: Job) -> Outcome:
    try:
        return _build(job)
    except InputError as error:
        problems = error.problems
    except Exception as error:  # One sheet must not stop the rest, whatever it trips over.
        problems = (unexpected(error),)
    named = tuple(text if str(job.sheet) in text else f"{job.sheet}: {text}" for text in problems)
    return Outcome(job, FAILED, problems=named)


def _build(job: Job) -> Outcome:
    # Imported here so that a run with nothing to rebuild does not wait for pandas.
    from mpe_report.report.environment import templates_used
    from mpe_report.workflows.evaluating import evaluate
    from mpe_report.workflows.loading import load_device
    from mpe_report.workflows.rendering import contents_of, inputs_of
    from mpe_report.writers.word.document import has_same_content

    # Taken before reading, so that a save during the build is seen by the next one.
    used = digests((job.sheet, job.sheet.with_name(TOML_NAME)), job.folder)
    evaluation = evaluate(load_device(job.sheet, job.flags))
    contents = contents_of(evaluation, job.targets.values())
    inputs = inputs_of(evaluation)
    layout = find_layout(evaluation.device.settings.layout).path
    shaping = (path for path in (*inputs[1:], *templates_used(layout)) if path and TEMPLATES not in path.parents)
    used |= digests(shaping, job.folder)

    recipe, before = recipe_of(job.flags), job.before
    current = before is not None and (before.recipe, before.used) == (recipe, used)
    outputs = dict(before.outputs) if before and current else {}
    outputs |= {name: digest(contents[path]) for name, path in job.targets.items()}
    word = job.targets.get("docx")
    if word and current and not job.force and has_same_content(word, contents[word]):
        del contents[word]  # It was only opened and saved again.
        outputs["docx"] = file_digest(word)
    written = save(contents, inputs, force=job.force)

    left_over = _left_over(job, outputs.keys())
    outputs |= dict.fromkeys(left_over)
    warnings = evaluation.other_warnings + [
        f"{path}: this is from an earlier build and may be stale. Add {name} to --to, or delete it."
        for name, path in left_over.items()
    ]
    entry = Entry(
        relative(job.sheet, job.folder),
        recipe,
        used,
        outputs,
        evaluation.worst_ratio,
        evaluation.verdict,
        evaluation.other_warnings,
        evaluation.questions,
        evaluation.device.left_aside,
    )
    return Outcome(job, BUILT if written else UNCHANGED, entry, warnings=warnings)


def _left_over(job: Job, current: Set[str]) -> dict[str, Path]:
    """By format, the files of an earlier build that this one did not bring up to date."""
    earlier = set(job.before.outputs) if job.before else set()
    some_target = next(iter(job.targets.values()))
    paths = {name: some_target.with_suffix(f".{name}") for name in sorted(earlier - current)}
    return {name: path for name, path in paths.items() if path.exists()}
