"""What an output folder remembers of its last build. Losing it costs only a rebuild."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from mpe_report import capacity
from mpe_report.files import write_all
from mpe_report.questions import Choice, Question
from mpe_report.report.layouts import TEMPLATES
from mpe_report.settings import Layer
from mpe_report.text import digest
from mpe_report.version import __version__

NAME = ".mpe-report.json"
_FORMAT = 1


@dataclass
class Entry:
    """One report. Paths are relative to the output folder."""

    sheet: str
    recipe: str
    """The digest of the flags, the built-in templates and the product's version."""
    used: dict[str, str | None]
    """The digest of every file that shaped the report; None for one whose absence did."""
    outputs: dict[str, str | None]
    """The digest of what was written, by format."""
    ratio: float | None
    verdict: str
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    left_aside: str = ""

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Entry":
        questions = [
            Question(**question | {"choices": [Choice(**choice) for choice in question["choices"]]})
            for question in stored.get("questions", ())
        ]
        return replace(cls(**stored), questions=questions)

    def is_current(self, folder: Path, recipe: str) -> bool:
        return recipe == self.recipe and all(file_digest(folder / path) == known for path, known in self.used.items())


def file_digest(path: Path) -> str | None:
    try:
        if not path.is_file():
            return None
        if path.stat().st_size > capacity.WORD_BYTES:
            return "too large"
        return digest(path.read_bytes())
    except OSError:
        return None


def relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On another Windows drive.
        return path.resolve().as_posix()


def digests(paths: Iterable[Path], folder: Path) -> dict[str, str | None]:
    return {relative(path, folder): file_digest(path) for path in paths}


def recipe_of(flags: Layer) -> str:
    return digest(json.dumps([__version__, _built_in(), flags], sort_keys=True))


@cache
def _built_in() -> list[str | None]:
    return [file_digest(path) for path in sorted(TEMPLATES.rglob("*.j2"))]


def read_manifest(folder: Path) -> dict[str, Entry]:
    try:
        stored = json.loads((folder / NAME).read_bytes())
        entries = (
            {name: Entry.from_json(entry) for name, entry in stored["reports"].items()}
            if stored["format"] == _FORMAT
            else {}
        )
        return {
            name: entry
            for name, entry in entries.items()
            if ".." not in Path(name).parts and not Path(name).anchor and (folder.resolve() / entry.sheet).is_file()
        }
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return {}


def write_manifest(folder: Path, entries: dict[str, Entry]) -> None:
    reports = {name: asdict(entry) for name, entry in sorted(entries.items())}
    write_all({folder / NAME: json.dumps({"format": _FORMAT, "reports": reports}, indent=1).encode()})
