"""What was in doubt about a sheet, and what each of its cells was taken for.

The reader raises a `Doubt`, with the `Reading`s that the cell allows. Evaluating each reading gives the `Question`,
with its `Choice`s, that the engineer sees.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from mpe_report.drafts import Edit


class Fate(StrEnum):
    INPUT = "input"
    LABEL = "label"
    SETTING = "setting"
    RESULT = "result"
    HARMLESS = "harmless"
    QUESTION = "question"


class Place(NamedTuple):
    """Where something is written."""

    name: str
    """In words, with the file: `device.xlsx, sheet "Power", cell A3`."""
    sheet: str | None = None
    cell: str | None = None


class CellFate(NamedTuple):
    sheet: str | None
    """The sheet's name, or `table 2` in a Word file."""
    cell: str | None
    """None for a paragraph, and for a text box that lies over no cell."""
    kind: str
    """`cell`, `paragraph`, `comment`, `text box`..."""
    text: str
    fate: Fate


@dataclass(frozen=True)
class Reading:
    key: str
    """What follows the sign in `--answer ID=KEY`."""
    label: str
    edits: tuple[Edit, ...] = ()
    sentence: str | None = None
    """What the report says if the figures use this reading."""


@dataclass(frozen=True)
class Doubt:
    id: str
    place: Place
    text: str
    readings: tuple[Reading, ...]
    """The highest exposure first."""
    taken: str
    """The key of the reading that the figures use meanwhile."""
    quiet: bool = False
    """Asked only where the answer could change the verdict."""
    unbounded: bool = False
    """The highest reading has no figures, so nothing can pass while this is open."""
    about_groups: bool = False
    """Settled by giving the co-location groups outright."""
    only_raises: bool = False
    """The first reading is a floor: where a row is already higher, it stays."""

    @property
    def sentence(self) -> str | None:
        """What the report says while this is open: that of a reading which was taken because it is the highest."""
        return self.readings[0].sentence if self.readings[0].key == self.taken else None


@dataclass(frozen=True)
class Choice:
    answer: str
    label: str
    worst_ratio: float | None
    taken: bool


@dataclass(frozen=True)
class Question:
    id: str
    sheet: str | None
    cell: str | None
    text: str
    choices: list[Choice]
    place: str
    """The file, the sheet and the cell, in words."""
    unbounded: bool = False

    @property
    def warning(self) -> str:
        answers = " or ".join(f"--answer {choice.answer}" for choice in self.choices)
        return f"{self.place}: {self.text} Settle it with {answers}."
