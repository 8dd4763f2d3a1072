"""The one error that users see, and help with wording it."""

import difflib
import traceback
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple


class Mend(NamedTuple):
    """A `--column HEADING=FIELD` that might settle a problem."""

    heading: str
    field: str

    @property
    def flag(self) -> str:
        return f'--column "{self.heading}={self.field}"'


class InputError(Exception):
    """Bad input or usage. Each of `problems` says where, what is wrong and how to mend it."""

    def __init__(self, *problems: str, mends: Mapping[str, Sequence[Mend]] | None = None) -> None:
        super().__init__(*problems)
        self.problems = problems
        self.mends = mends or {}
        """For some of the problems, the flags that might settle them."""

    def __str__(self) -> str:
        return "\n".join(self.problems)


def quoted(text: object, longest: int = 60) -> str:
    """Users' text, on one line and short enough for a message."""
    line = " ".join(str(text).split())
    return f'"{line if len(line) <= longest else line[: longest - 3] + "..."}"'


def choices(wrong: str, known: Iterable[str]) -> str:
    """The mend for a name that is not one of `known`."""
    names = list(known)
    close = difflib.get_close_matches(wrong, names, n=1)
    listing = ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
    return (f"Did you mean {quoted(close[0])}? " if close else "") + f"Choose from: {listing}."


def unexpected(error: Exception) -> str:
    """A fault of the product's own, in one line that is still enough to find it by."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    where = f"{Path(frame.filename).name}, line {frame.lineno}"
    what = f"{type(error).__name__}: {error}; {where}"
    return f"mpe-report ran into a fault of its own ({what}). Please report it with this input."
