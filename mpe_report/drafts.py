"""A device's rows and groups while they can still be edited, and the edits that a reading of a cell makes.

An edit names rows by the `key` of their origin, which stays with a row when others are added or dropped.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

LEVEL = "level_dbm"
"""A row's power as it was stated: conducted, or else radiated."""
EIRP = "eirp_dbm"
"""A row's peak EIRP."""
_LOWER_IS_WORSE = ("distance_cm", "loss_db", "freq_low_mhz")


@dataclass(frozen=True)
class Group:
    """Rows that transmit together. Each member is the rows of one radio, of which one is on at a time."""

    name: str
    members: tuple[tuple[int, ...], ...]
    declared: bool = False
    """The sheet lists it, so the radios are no longer all taken to transmit together."""
    splits: bool = False
    """Where another group takes these members as one radio, they count one by one there too."""


def sets_of_alternatives(names: Iterable[str], are_apart: Callable[[str, str], bool]) -> list[list[str]]:
    """Radios as the members of one group. Those that are never on together share a member: `WLAN/BT + LTE`."""
    sets: list[list[str]] = []
    for name in names:
        fitting = next((others for others in sets if all(are_apart(other, name) for other in others)), None)
        if fitting is None:
            sets.append([name])
        else:
            fitting.append(name)
    return sets


class Draft:
    def __init__(self, columns: Mapping[str, Iterable[Any]], groups: Iterable[Group] = ()) -> None:
        self.columns = {name: list(values) for name, values in columns.items()}
        self.groups = list(groups)

    @cached_property
    def positions(self) -> dict[int, list[int]]:
        """Where the rows with each key stand. A program may have copied a row, so there can be several."""
        found: dict[int, list[int]] = {}
        for at, origin in enumerate(self.columns["origin"]):
            found.setdefault(origin.key, []).append(at)
        return found

    def copy(self) -> "Draft":
        return Draft(self.columns, self.groups)

    def value(self, key: int, field: str) -> float:
        return self.value_at(self.positions[key][0], field)

    def value_at(self, at: int, field: str) -> float:
        if field == EIRP and not self._is_radiated(at):
            return self.value_at(at, "power_dbm") - self.value_at(at, "loss_db") + self.value_at(at, "gain_dbi")
        return float(self.columns[self._stored_as(at, field)][at])

    def shift_at(self, at: int, field: str, amount: float) -> None:
        column = self.columns[self._stored_as(at, field)]
        column[at] = round(column[at] + amount, 10)

    def apply(self, edits: Iterable["Edit"], *, only_upwards: bool = False) -> None:
        """With `only_upwards`, whatever in the edits would lower the exposure is left undone."""
        for edit in edits:
            edit.apply(self, only_upwards)

    def replace_rows(self, columns: dict[str, list[Any]]) -> None:
        self.columns = columns
        vars(self).pop("positions", None)

    def _is_radiated(self, at: int) -> bool:
        return not math.isnan(self.columns["radiated_dbm"][at])

    def _stored_as(self, at: int, field: str) -> str:
        if field not in (LEVEL, EIRP):
            return field
        return "radiated_dbm" if self._is_radiated(at) else "power_dbm"


def raises_exposure(field: str, amount: float) -> bool:
    return amount < 0 if field in _LOWER_IS_WORSE else amount > 0


@dataclass(frozen=True)
class Shift:
    """Add an amount to a field, by row."""

    field: str
    amounts: Mapping[int, float]

    def apply(self, draft: Draft, only_upwards: bool) -> None:
        for key, amount in self.amounts.items():
            if raises_exposure(self.field, amount) or not only_upwards:
                for at in draft.positions.get(key, ()):
                    draft.shift_at(at, self.field, amount)


@dataclass(frozen=True)
class Put:
    """Give a field a value, by row."""

    field: str
    values: Mapping[int, float]

    def apply(self, draft: Draft, only_upwards: bool) -> None:
        self.as_shift(draft).apply(draft, only_upwards)

    def as_shift(self, draft: Draft) -> Shift:
        amounts = {
            key: value - draft.value(key, self.field) for key, value in self.values.items() if key in draft.positions
        }
        return Shift(self.field, {key: amount for key, amount in amounts.items() if not math.isnan(amount)})


@dataclass(frozen=True)
class Drop:
    keys: frozenset[int]

    def apply(self, draft: Draft, only_upwards: bool) -> None:
        kept = [at for at, origin in enumerate(draft.columns["origin"]) if origin.key not in self.keys]
        if kept and not only_upwards:
            draft.replace_rows({name: [values[at] for at in kept] for name, values in draft.columns.items()})


@dataclass(frozen=True)
class Add:
    rows: tuple[Mapping[str, Any], ...]

    def apply(self, draft: Draft, only_upwards: bool) -> None:
        draft.replace_rows(
            {name: [*values, *(row.get(name) for row in self.rows)] for name, values in draft.columns.items()}
        )


@dataclass(frozen=True)
class Join:
    group: Group

    def apply(self, draft: Draft, only_upwards: bool) -> None:
        draft.groups.append(self.group)


@dataclass(frozen=True)
class Separate:
    """Take no radios to transmit together unless a group says so."""

    def apply(self, draft: Draft, only_upwards: bool) -> None:
        if not only_upwards:
            draft.groups.append(Group("none", (), declared=True))


Edit = Shift | Put | Drop | Add | Join | Separate
