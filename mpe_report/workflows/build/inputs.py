"""The sheets that the arguments stand for, and a distinct report name for each."""

import glob
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from pathlib import Path

from mpe_report.sheets.formats import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from mpe_report.workflows.outputs import is_our_table


@dataclass
class Inputs:
    sheets: dict[Path, str] = field(default_factory=dict)
    """Each sheet, with the name that its report would like: its path within the folder given, without the suffix."""
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def expand(arguments: Sequence[str]) -> Inputs:
    """Folders and wildcards are expanded here, since Windows does not."""
    inputs, seen = Inputs(), set()
    for argument in arguments:
        for sheet, within in _sheets_at(argument, inputs, is_alone=len(arguments) == 1):
            if (real := os.path.realpath(sheet)) not in seen:
                seen.add(real)
                inputs.sheets[sheet] = (within.parent / within.stem).as_posix()
    return inputs


def _sheets_at(argument: str, inputs: Inputs, *, is_alone: bool) -> list[tuple[Path, Path]]:
    """Each sheet, and its path within what was named. Among several names, a shell's `*` may have put lock files."""
    is_wild = not os.path.exists(argument) and re.search(r"[*?]|\[.*\]", argument)
    found = []
    for path in map(Path, _matches(argument) if is_wild else [argument]):
        if path.is_dir():
            found += [(sheet, sheet.relative_to(path)) for sheet in _under(path) if _is_sheet(sheet, inputs)]
            continue
        is_wanted = _is_sheet(path, inputs) if is_wild else is_alone or not _is_debris(path)
        if is_wanted:
            found.append((path, Path(path.name)))
    if not found and (is_wild or os.path.isdir(argument)):
        text = "no sheet was found there. Sheets end in .xlsx, .xlsm, .xls, .ods, .csv or .tsv."
        inputs.problems.append(f"{argument}: {text}")
    return found


def _under(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names))


def _is_debris(path: Path) -> bool:
    """A lock file, or something that this product wrote."""
    if path.name.startswith(("~$", ".")):
        return True
    try:
        return path.is_file() and _is_ours(path.resolve(), path.stat().st_mtime_ns)
    except OSError:
        return False


@lru_cache(maxsize=4096)
def _is_ours(path: Path, modified_ns: int) -> bool:
    """Asked once per save, so that watching does not keep opening a file that Excel wants to replace."""
    return is_our_table(path)


def _is_sheet(path: Path, inputs: Inputs) -> bool:
    if path.suffix.lower() not in (*WORKBOOK_SUFFIXES, *TEXT_SUFFIXES) or _is_debris(path):
        return False
    if path.suffix.lower() == ".txt" and path.is_file() and os.access(path, os.R_OK):
        with path.open("rb") as file:
            if not re.search(rb"[\t;,]\d.*[\t;,]|[\t;,].*[\t;,]\d", file.read(20_000).replace(b"\0", b"")):
                inputs.warnings.append(
                    f"{path}: skipped, as it does not look like a table. Name it on its own to build it."
                )
                return False
    return True


def report_names(sheets: Mapping[Path, str], owners: Mapping[str, Path]) -> dict[Path, str]:
    """A name for each sheet's report that no other has, even on a system that ignores case.

    `owners` holds the names given in earlier runs to sheets that still exist; they keep them.
    """
    held = {owner: name for name, owner in owners.items()}
    names = {sheet: held[real] for sheet in sheets if (real := sheet.resolve()) in held}
    taken = {name.casefold() for name in owners}
    wishes = Counter(wish.casefold() for wish in sheets.values())
    twins = Counter(
        (sheet.parent, sheet.stem.casefold())
        for sheet in (*owners.values(), *(s.resolve() for s in sheets if s not in names))
    )
    for sheet, wish in sheets.items():
        if sheet not in names:
            twin = twins[sheet.resolve().parent, sheet.stem.casefold()] > 1
            candidates = _candidates(sheet, wish, shared=wishes[wish.casefold()] > 1, twin=twin)
            names[sheet] = next(name for name in candidates if name.casefold() not in taken)
            taken.add(names[sheet].casefold())
    return names


def _candidates(sheet: Path, wish: str, *, shared: bool, twin: bool) -> Iterator[str]:
    if not shared:
        yield wish
    if twin:
        wish = f"{wish}-{sheet.suffix[1:].lower()}"
        yield wish
    for folder in reversed(sheet.resolve().parts[1 : -len(Path(wish).parts)]):
        wish = f"{folder}/{wish}"
        yield wish
    yield from (f"{wish}-{number}" for number in count(2))


def _matches(pattern: str) -> list[str]:
    """A wildcard's files. The brackets of `Job [2024]/*.csv` are part of a name, unless that finds nothing."""
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True) or glob.glob(pattern, recursive=True))
