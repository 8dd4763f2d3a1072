"""A program may change `device.rows` between the steps. Take its changes, and print nothing that they outdate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mpe_report.errors import InputError
from mpe_report.exposure.decibels import from_db, to_db
from mpe_report.records import Device, Origin
from mpe_report.settings import LABELS

_TEXTS = (*LABELS, "colocation", "service")
_RANGES = {
    **dict.fromkeys(("power_dbm", "radiated_dbm"), (-200, 200)),
    **dict.fromkeys(("freq_low_mhz", "freq_high_mhz"), (1e-9, 1e9)),
    "gain_dbi": (-200, 200),
    "loss_db": (0, 60),
    "duty_percent": (1e-9, 100),
    "distance_cm": (0, 1e7),
}
_FIGURES = (*_RANGES, "power_mw")
_MAY_BE_UNKNOWN = ("power_dbm", "gain_dbi", "radiated_dbm")


def with_edits(device: Device) -> tuple[Device, dict[str, Any]]:
    """The device with its own copy of consistent rows, and those rows as lists by column."""
    dataframe = device.rows
    if dataframe.empty or {*_TEXTS, *_FIGURES, "origin"} - set(dataframe.columns):
        raise InputError("evaluate(): the device has lost its rows or some of their columns. Make it with load().")
    names = map(str, dataframe.columns)
    columns: dict[str, Any] = dict(zip(names, dataframe.to_numpy(dtype=object).T.tolist(), strict=True))
    for name in _TEXTS:
        columns[name] = [text if isinstance(text, str) else None for text in columns[name]]
    origins = [origin if isinstance(origin, Origin) else Origin() for origin in columns["origin"]]
    edited = _edited_rows(columns, origins)
    for at in edited:
        _take_edit(columns, at, origins[at])
    made_consistent = {name: columns[name] for name in ("power_dbm", "power_mw", "origin")} if edited else {}
    return replace(device, rows=dataframe.assign(**made_consistent)), columns


def _edited_rows(columns: dict[str, Any], origins: Sequence[Origin]) -> list[int]:
    """The positions of the rows that a program has added, or whose figures are no longer those that were read."""
    as_read = [origin.values for origin in origins]
    is_edited = np.array([not values for values in as_read])
    for name in _FIGURES:
        before = np.array([values.get(name, math.nan) for values in as_read])
        now = np.array(columns[name])
        is_edited |= (now != before) & ~(pd.isna(now) & pd.isna(before))
    return [int(at) for at in np.flatnonzero(is_edited)]


def _differs(now: float, before: float) -> bool:
    return now != before and not (pd.isna(now) and pd.isna(before))


def _take_edit(columns: dict[str, Any], at: int, origin: Origin) -> None:
    place = origin.place or f"row {at} of the DataFrame"
    changed = {name for name in _FIGURES if _differs(columns[name][at], origin.values.get(name, math.nan))}
    if "power_mw" in changed and "power_dbm" not in changed:
        columns["power_dbm"][at] = to_db(columns["power_mw"][at]) if columns["power_mw"][at] > 0 else -math.inf
    _refuse_the_impossible({name: columns[name][at] for name in _RANGES}, place)
    power_mw = from_db(columns["power_dbm"][at])
    if {"power_mw", "power_dbm"} <= changed and abs(columns["power_mw"][at] / power_mw - 1) > 1e-3:
        raise InputError(f"{place}: power_dbm and power_mw were changed to different powers. Change only one.")
    columns["power_mw"][at] = power_mw
    values = {name: columns[name][at] for name in _FIGURES}
    columns["origin"][at] = _without_the_outdated(replace(origin, place=place, values=values), changed)


def _refuse_the_impossible(values: dict[str, Any], place: str) -> None:
    for name, (low, high) in _RANGES.items():
        value = values[name]
        is_a_number = isinstance(value, int | float)
        is_unknown = is_a_number and name in _MAY_BE_UNKNOWN and math.isnan(value)
        if not is_unknown and not (is_a_number and low <= value <= high):
            text = f"{name} was changed to {value}, which is impossible. Set it from {low:g} to {high:g}."
            raise InputError(f"{place}: {text}")
    if values["freq_low_mhz"] > values["freq_high_mhz"]:
        raise InputError(f"{place}: freq_low_mhz is above freq_high_mhz. Set both.")


def _without_the_outdated(origin: Origin, changed: set[str]) -> Origin:
    """The typed digits and the derivation of a changed figure must no longer be printed."""
    origin.digits = {name: text for name, text in origin.digits.items() if name not in changed}
    if changed & {"power_dbm", "power_mw", "radiated_dbm"}:
        origin.powers, origin.tolerance_db = {}, 0.0
        origin.digits = {name: text for name, text in origin.digits.items() if not name.startswith("power")}
    origin.has_distance = origin.has_distance or "distance_cm" in changed
    if "gain_dbi" in changed:
        origin.unequal_db = 0.0
        origin.gains, origin.gain_method, origin.array_gain_db = {}, None, 0.0
        origin.digits.pop("gain_numeric", None)
    return origin
