"""What one stage hands to the next: the device as read, and its evaluation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mpe_report.drafts import Group
from mpe_report.questions import CellFate, Doubt, Fate, Question
from mpe_report.settings import Layer, Settings

if TYPE_CHECKING:
    import pandas as pd

COMPLIES, EXCEEDS, EXEMPT, EVALUATION_REQUIRED = "complies", "exceeds", "exempt", "evaluation-required"
UNCONFIRMED = "unconfirmed"
"""A verdict of the device alone: an open question could change what its rows say."""
CALCULATION_MARK = "mpe-report calculation"
OPEN_QUESTIONS = "Open Questions"
"""What the workbook of live formulas is known by, and its sheet of what was still open."""
PASSING = (COMPLIES, EXEMPT)


class Typed(NamedTuple):
    """A figure with the digits and the unit that it was typed with."""

    digits: str
    unit: str
    level_db: float = 0.0
    """In dBm, dBi or dBµV/m."""


@dataclass(slots=True)
class Origin:
    """How a row's figures came from the sheet, so that the report can show the way."""

    place: str = ""
    values: dict[str, float] = field(default_factory=dict)
    """The row's figures as read, to tell whether a program changed them since."""
    digits: dict[str, str] = field(default_factory=dict)
    """The typed digits of each figure that is printed as it was typed, by column name."""
    source: str = "power"
    """`power`, `eirp`, `erp` or `field_strength`."""
    powers: Mapping[int | None, Typed] = field(default_factory=dict)
    """The source before tolerance: by antenna number, or under None if there is one figure."""
    tolerance_db: float = 0.0
    field_distance_m: float | None = None
    gains: Mapping[int | None, Typed] = field(default_factory=dict)
    array_gain_db: float = 0.0
    unequal_db: float = 0.0
    """What the gain was raised by, because the chains' powers differ."""
    gain_method: str | None = None
    streams: int = 1
    stream_map: tuple[tuple[int, ...], ...] = ()
    key: int = -(2**31)
    """What groups and readings know the row by."""
    sheet: str | None = None
    cell: str | None = None
    has_distance: bool = True
    """False where the distance is only the default."""
    is_unii: bool = False
    cells: Callable[[], Iterable[tuple[str, str]]] = tuple
    """Gives each input's name and the address that it was read from."""
    sender: str = ""
    part: str = ""
    """The radio that it belongs to, by its label or its technology, and which of that radio's bands."""
    matrix_line: tuple[object, ...] | None = None
    """The same for the cases of a matrix that the report prints as one row."""


class ColumnUse(NamedTuple):
    """What a column of the sheet was read as."""

    place: str
    heading: str
    use: str
    fate: Fate = Fate.INPUT
    sheet: str | None = None


class ListedAntenna(NamedTuple):
    """A line of the report's antenna table."""

    name: str | None
    kind: str | None
    band: str | None
    gain: str
    """In dBi."""
    loss_db: float = 0.0


@dataclass(frozen=True)
class Device:
    """What `load` returns. `rows` has one row per mode and frequency, in the sheet's order."""

    rows: pd.DataFrame
    settings: Settings
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    """What was taken for granted, worded for the report."""
    columns: tuple[ColumnUse, ...] = ()
    path: Path | None = None
    layers: Mapping[str, Layer] = field(default_factory=dict, repr=False)
    """The settings by source: `flags`, `sheet`, `toml`, and the `fallback` that a report remembered."""
    groups: tuple[Group, ...] = ()
    """Those that the file's lists and sentences, or an answer, give."""
    apart: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...] = ()
    """Pairs of radios that the file says never transmit together."""
    doubts: tuple[Doubt, ...] = field(default=(), repr=False)
    answered: Mapping[str, str | None] = field(default_factory=dict)
    """For each question that was answered, what the report says of it."""
    antennas: tuple[ListedAntenna, ...] = ()
    fates: Iterable[CellFate] = field(default=(), repr=False)
    """What each filled cell, comment and text box was taken for."""
    left_aside: str = ""
    """What of that was harmless, in a few words."""

    def with_flags(self, flags: Layer) -> Device:
        layers = {**self.layers, "flags": self.layers.get("flags", {}) | flags}
        return replace(self, settings=self.settings.overridden(flags), layers=layers)


@dataclass(frozen=True)
class Assessment:
    """A device under one rule set."""

    rules: str
    exposure: str
    rows: pd.DataFrame
    colocation: pd.DataFrame

    @property
    def verdict(self) -> str:
        """The gravest verdict of any row or group."""
        return gravest({*self.rows["verdict"].tolist(), *self.colocation["verdict"].tolist()})

    @property
    def worst_ratio(self) -> float | None:
        """The highest ratio of a row or total of a group."""
        ratios = (*self.rows["ratio"].tolist(), *self.colocation["total"].tolist())
        return max((ratio for ratio in ratios if ratio is not None and not math.isnan(ratio)), default=None)


@dataclass(frozen=True)
class Evaluation:
    """What `evaluate` returns: one assessment per rule set."""

    device: Device
    assessments: tuple[Assessment, ...]
    warnings: tuple[str, ...] = ()
    groups_assumed: bool = False
    """No co-location was declared, so all radios were taken to transmit together."""
    radios_alone: tuple[str, ...] = ()
    """The radios that are in none of the declared groups."""
    questions: list[Question] = field(default_factory=list)
    unconfirmed: bool = False
    members: Mapping[str, list[list[int]]] = field(default_factory=dict, repr=False)
    """Each group's rows, by radio."""
    antenna_spacing_cm: float | None = None

    @property
    def assumptions(self) -> list[str]:
        """What the report must say: what was taken for granted, the readings taken meanwhile, and the answers."""
        meanwhile = (doubt.sentence for doubt in self.device.doubts)
        return [*self.device.assumptions, *filter(None, (*meanwhile, *self.device.answered.values()))]

    @property
    def other_warnings(self) -> list[str]:
        """The warnings that are no questions."""
        asked = {question.warning for question in self.questions}
        return [warning for warning in self.warnings if warning not in asked]

    @property
    def rows(self) -> pd.DataFrame:
        """The first assessment's rows."""
        return self.assessments[0].rows

    @property
    def colocation(self) -> pd.DataFrame:
        """The first assessment's groups."""
        return self.assessments[0].colocation

    @property
    def verdict(self) -> str:
        if self.unconfirmed:
            return UNCONFIRMED
        return gravest({assessment.verdict for assessment in self.assessments})

    @property
    def passes(self) -> bool:
        return self.verdict in PASSING

    @property
    def worst_ratio(self) -> float | None:
        ratios = [assessment.worst_ratio for assessment in self.assessments]
        return max((ratio for ratio in ratios if ratio is not None), default=None)


def gravest(verdicts: set[str]) -> str:
    return next(verdict for verdict in (EXCEEDS, EVALUATION_REQUIRED, COMPLIES, EXEMPT) if verdict in verdicts)


def records(dataframe: pd.DataFrame) -> list[dict[str, Any]]:
    """A DataFrame's rows as plain Python values, with None for what does not apply."""
    names = [str(name) for name in dataframe.columns]
    return [dict(zip(names, row, strict=True)) for row in plain_values(dataframe)]


def plain_values(dataframe: pd.DataFrame) -> list[list[Any]]:
    """A DataFrame's cells row by row, with None for every kind of missing value."""
    missing: Any = None
    rows: list[list[Any]] = dataframe.to_numpy(dtype=object, na_value=missing).tolist()
    return rows
