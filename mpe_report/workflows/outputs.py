"""Writing output files without losing anything that is already there."""

import codecs
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from mpe_report import capacity
from mpe_report.errors import InputError
from mpe_report.files import read_bytes, same_file, unzipped, write_all
from mpe_report.records import CALCULATION_MARK
from mpe_report.writers.data import CSV_START

FORMATS = ("docx", "md", "json", "csv", "pdf", "xlsx")
SUMMARY_TITLE = "mpe-report summary"


def format_of(path: Path) -> str | None:
    suffix = path.suffix.lower()[1:]
    return suffix if suffix in FORMATS else None


def save(contents: Mapping[Path, bytes], inputs: Iterable[Path | None], *, force: bool) -> list[Path]:
    """Write all the files or none. Returns those that changed."""
    guard(contents, inputs, force=force)
    return write_all(contents)


def guard(paths: Iterable[Path], inputs: Iterable[Path | None], *, force: bool) -> None:
    """Refuse to overwrite an input at all, and somebody's work without `force`."""
    protected = list(filter(None, inputs))
    problems = []
    for path in paths:
        if path.is_dir():
            problems.append(f"{path}: this is a folder. Choose another name with -o.")
        elif not path.exists():
            continue
        elif any(same_file(path, source) for source in protected):
            problems.append(f"{path}: this is an input, and is never overwritten. Choose another name with -o.")
        elif not force and (reason := reason_to_keep(path)):
            mend = " To refresh a section inside your own report, use `mpe-report update`." * (
                format_of(path) == "docx"
            )
            problems.append(
                f"{path}: this file {reason}. Choose another name with -o, or overwrite it with --force.{mend}"
            )
    if problems:
        raise InputError(*problems)


def guard_copy(path: Path, frame: str) -> None:
    """Refuse to replace a file with an updated report, unless it is an unedited earlier copy of that same report."""
    from mpe_report.wordml.package import Package
    from mpe_report.writers.word.document import is_plain_copy

    with suppress(InputError):
        if is_plain_copy(Package.open(path), frame):
            return
    guard([path], (), force=False)


def reason_to_keep(path: Path) -> str | None:
    """Why an existing file may hold somebody's work. Markdown, JSON and PDF are taken to be ours."""
    if format_of(path) == "docx":
        from mpe_report.wordml.package import Package
        from mpe_report.writers.word import document

        data = read_bytes(path, capacity.WORD_BYTES)
        try:
            return document.reason_to_keep(Package.from_bytes(str(path), data))
        except InputError:
            return "was not written by this version of mpe-report, or is damaged"
    if _has_title(path, CALCULATION_MARK):
        from mpe_report.writers.calculation import is_untouched

        with unzipped(str(path), read_bytes(path, capacity.WORD_BYTES), capacity.WORD_UNPACKED_BYTES) as archive:
            return None if is_untouched(archive) else "was edited or saved again since it was written"
    if format_of(path) in ("md", "json", "pdf") or is_our_table(path):
        return None
    return "already exists and was not written by mpe-report"


def is_our_table(path: Path) -> bool:
    """Whether a file is a CSV of results, a summary or a workbook of formulas, rather than a lab's sheet."""
    if path.suffix.lower() != ".csv":
        return _has_title(path, SUMMARY_TITLE, CALCULATION_MARK)
    try:
        with path.open("rb") as file:
            return file.read(100).removeprefix(codecs.BOM_UTF8).startswith(CSV_START.encode())
    except OSError:
        return False


def _has_title(path: Path, *titles: str) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as core:
            start = core.read(4000)
    except (OSError, LookupError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False
    return any(title.encode() in start for title in titles)
