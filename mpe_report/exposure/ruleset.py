"""The interface that every rule set has, and what it works on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mpe_report.exposure.bands import LimitTable
from mpe_report.exposure.decibels import DIPOLE_DB, from_db
from mpe_report.exposure.farfield import Floats
from mpe_report.exposure.scope import Stop

Results = dict[str, NDArray[Any]]
"""Result columns by name. Every rule set gives `ratio`, `reason` and `verdict`. NaN and None do not apply."""
Members = Sequence[Sequence[int]]
"""A co-location group: for each radio, the positions of its rows."""

NOISE = 1e-12
"""Floating-point error that must not turn "equal to the limit" into "over it"."""


@dataclass(frozen=True)
class Sources:
    """The transmitters, one array element each. Unknown powers and gains are NaN."""

    freq_low_mhz: Floats
    freq_high_mhz: Floats
    power_dbm: Floats
    gain_dbi: Floats
    radiated_dbm: Floats
    """Peak EIRP, where it is given in place of power and gain."""
    loss_db: Floats
    duty_percent: Floats
    distance_cm: Floats
    is_unii: Floats
    """1 for a U-NII transmitter, and otherwise 0."""

    @property
    def peak_eirp_dbm(self) -> Floats:
        conducted = self.power_dbm - self.loss_db + self.gain_dbi
        return np.where(np.isnan(self.radiated_dbm), conducted, self.radiated_dbm)

    @property
    def eirp_mw(self) -> Floats:
        """Time-averaged."""
        return self._averaged_mw(self.peak_eirp_dbm)

    @property
    def erp_mw(self) -> Floats:
        """Time-averaged."""
        return self.eirp_mw / from_db(DIPOLE_DB)

    @property
    def average_power_mw(self) -> Floats:
        """Time-averaged power available from the transmitter, so before any cable loss.

        Where only a radiated power is known, it is the EIRP less the antenna gain, which is taken as 0 dBi if unknown.
        """
        assumed_dbm = self.radiated_dbm - np.nan_to_num(self.gain_dbi)
        return self._averaged_mw(np.where(np.isnan(self.power_dbm), assumed_dbm, self.power_dbm))

    def take(self, positions: NDArray[np.intp]) -> "Sources":
        return Sources(**{name: values[positions] for name, values in vars(self).items()})

    def _averaged_mw(self, level_dbm: Floats) -> Floats:
        averaged: Floats = 10 ** (level_dbm / 10) * (self.duty_percent / 100)
        return averaged


@dataclass(frozen=True)
class Conditions:
    exposure: str = "general"
    formula: str = "4pi"
    reflection: float = 1.0
    extremity: bool = False
    antenna_spacing_cm: float | None = None


@dataclass(frozen=True)
class GroupResult:
    rows: list[int]
    """The row that counts for each radio."""
    total: float | None
    verdict: str
    safe_distance_cm: float | None = None
    clause: str | None = None
    reason: str | None = None
    """Why it does not pass, where its total does not tell."""
    deciding: float | None = None
    """The sum that must come down to 1, if that is not the total."""


@dataclass(frozen=True)
class RuleSet:
    name: str
    kind: str
    """Which report section suits it: the name of a template in `templates/rules/`."""
    title: str
    citation: str
    """The clause, and the edition unless that stands in `edition`."""
    span_mhz: tuple[float, float]
    assess: Callable[[Sources, Conditions], Results]
    combine: Callable[[Results, Members, Conditions], GroupResult]
    tables: Mapping[str, LimitTable] = field(default_factory=dict)
    watts: bool = False
    """Whether the market's reports print W/m² and W rather than mW/cm² and mW."""
    needs_gain: bool = True
    excludes: tuple[str, ...] = ()
    """Rule sets that may not stand in the same filing."""
    edition: str | None = None
    mentions: str = ""
    """A regular expression that finds this rule set's name in a report's text."""
    stops: tuple[Stop, ...] = ()
    """Where it stops applying. A row that is stopped has that reason under `reason`."""
    bounds: Mapping[str, float] = field(default_factory=dict)
    """The distances and frequencies that its section names."""
    notes: tuple[str, ...] = ()
    """What it takes for granted of any device."""
    worker_citation: str | None = None
    field_levels: Mapping[str, LimitTable] = field(default_factory=dict)
    unii_is_general: bool = False
    least_distance_cm: float | None = None
    """If it has one: what it takes where no distance is given, and for any less, 0 included."""
    peak_factor: float | None = None
    """How many times the limit a pulse's peak should stay under."""

    def citation_for(self, exposure: str) -> str:
        return self.worker_citation if exposure == "occupational" and self.worker_citation else self.citation


def within(value: Any, limit: Any) -> Any:
    """Whether a value is at most its limit. False if either is NaN."""
    return value <= limit * (1 + NOISE)


def worst_rows(values: Floats, members: Members) -> list[int]:
    """Each radio's row with the highest value, in the sheet's order. A row without a value is the worst."""
    return sorted(rows[int(np.argmax(values[list(rows)]))] for rows in members)


def all_rows(members: Members) -> list[int]:
    return [row for rows in members for row in rows]
