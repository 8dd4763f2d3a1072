"""What one stage hands to the next: the device as read, and its evaluation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mpe_report.settings import Layer, Settings

if TYPE_CHECKING:
    import pandas as pd

COMPLIES, EXCEEDS, EXEMPT, EVALUATION_REQUIRED = "complies", "exceeds", "exempt", "evaluation-required"
PASSING = (COMPLIES, EXEMPT)


class Typed(NamedTuple):
    """A figure with the digits and the unit that it was typed with."""

    digits: str
    unit: str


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
    gain_method: str | None = None
    streams: int = 1
    stream_map: tuple[tuple[int, ...], ...] = ()


class ColumnUse(NamedTuple):
    """What a column of the sheet was read as."""

    place: str
    heading: str
    use: str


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
        return max((ratio for ratio in ratios if ratio is not None and ratio == ratio), default=None)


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


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A DataFrame's rows as plain Python values, with None for what does not apply."""
    names = [str(name) for name in frame.columns]
    return [dict(zip(names, row, strict=True)) for row in plain_values(frame)]


def plain_values(frame: pd.DataFrame) -> list[list[Any]]:
    """A DataFrame's cells row by row, with None for every kind of missing value."""
    missing: Any = None
    rows: list[list[Any]] = frame.to_numpy(dtype=object, na_value=missing).tolist()
    return rows
