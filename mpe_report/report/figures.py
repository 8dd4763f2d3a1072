"""How each field of a row is printed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from mpe_report.exposure.decibels import from_db, to_db
from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS, EXEMPT, UNCONFIRMED
from mpe_report.report import numbers

Record = Mapping[str, Any]
Printer = Callable[[Record], str]

NOTHING = "–"
VERDICTS = {
    COMPLIES: "Complies",
    EXCEEDS: "Exceeds",
    EXEMPT: "Exempt",
    EVALUATION_REQUIRED: "Evaluation required",
    UNCONFIRMED: "Unconfirmed",
}


@dataclass(frozen=True)
class Style:
    decimals: int
    rule: Literal["level", "size", "input", "up", "down", "measure", "bound"] = "level"
    """`level`: plainly rounded. `size`: at least three digits. `input`: only the decimals that it needs.
    `measure`: never zero, and on the right side of its `partner` (or of 1). `bound`: a limit, beside its `partner`."""
    of: str | None = None
    """The field that it is converted from."""
    convert: Callable[[float], float] | None = None
    partner: str | None = None


def _times(factor: float) -> Callable[[float], float]:
    return lambda value: value * factor


STYLES = {
    **dict.fromkeys(("power_dbm", "gain_dbi", "radiated_dbm", "cap_eirp_dbm", "unequal_db"), Style(2)),
    **dict.fromkeys(
        ("power_mw", "eirp_mw", "erp_mw", "average_power_mw", "e_field_v_m", "e_limit_v_m"), Style(2, "size")
    ),
    **dict.fromkeys(("freq_low_mhz", "freq_high_mhz", "distance_cm", "field_distance_m"), Style(0, "input")),
    **dict.fromkeys(("loss_db", "duty_percent", "tolerance_db", "array_gain_db", "reflection"), Style(0, "input")),
    **dict.fromkeys(("ratio", "total", "term", "others_ratio", "e_ratio", "mpe_ratio"), Style(4, "measure")),
    **dict.fromkeys(("max_gain_dbi", "max_gain_colocated_dbi", "max_gain_cap_dbi"), Style(2, "down")),
    **dict.fromkeys(("permitted_gain_dbi", "pass_power_dbm", "pass_gain_dbi", "pass_eirp_dbm"), Style(2, "down")),
    **dict.fromkeys(("safe_distance_cm", "reduce_db"), Style(2, "up")),
    **dict.fromkeys(("pass_distance_cm", "separation_cm"), Style(1, "up")),
    **dict.fromkeys(("value", "value_limit"), Style(1)),
    "value_unrounded": Style(3, "size"),
    "margin_db": Style(2, "down"),
    "gain_numeric": Style(2, "size", "gain_dbi", from_db),
    "eirp_dbm": Style(2, "level", "eirp_mw", to_db),
    "eirp_w": Style(4, "size", "eirp_mw", _times(1e-3)),
    "distance_m": Style(0, "input", "distance_cm", _times(0.01)),
    "distance_mm": Style(0, "input", "distance_cm", _times(10)),
    "power_density_mw_cm2": Style(4, "measure", partner="limit_mw_cm2"),
    "limit_mw_cm2": Style(1, "bound", partner="power_density_mw_cm2"),
    "power_density_w_m2": Style(4, "measure", "power_density_mw_cm2", _times(10), "limit_w_m2"),
    "limit_w_m2": Style(1, "bound", "limit_mw_cm2", _times(10), "power_density_w_m2"),
    "compared_mw": Style(2, "measure", partner="threshold_mw"),
    **dict.fromkeys(("threshold_mw", "threshold_b_mw", "threshold_c_mw"), Style(0, "bound", partner="compared_mw")),
    "compared_w": Style(4, "measure", "compared_mw", _times(1e-3), "threshold_w"),
    "threshold_w": Style(1, "bound", "threshold_mw", _times(1e-3), "compared_w"),
}


def value_of(row: Record, field: str) -> Any:
    """A field of a row, or a conversion of one. KeyError if there is no such field."""
    style = STYLES.get(field)
    if field in row or not (style and style.of and style.convert):
        return row[field]
    return None if row[style.of] is None else style.convert(row[style.of])


def printer(field: str, decimals: int | None = None, *, separator: str = "-", signed: bool = False) -> Printer:
    """The function that prints one field. Typed digits stay, and more than `decimals` are shown where needed."""
    if field == "frequency":
        low, high = printer("freq_low_mhz"), printer("freq_high_mhz")
        return lambda row: low(row) + ("" if row["freq_low_mhz"] == row["freq_high_mhz"] else separator + high(row))
    if field == "verdict":
        return lambda row: VERDICTS[row["verdict"]]
    style = STYLES.get(field, Style(0, "input") if decimals is None else Style(decimals))
    places = style.decimals if decimals is None else decimals

    @lru_cache(maxsize=1024)
    def rounded(value: float, partner: float | None) -> str:
        return _rounded(value, partner, style, places)

    def show(row: Record) -> str:
        value = row[field] if style.of is None else value_of(row, field)
        if value is None or isinstance(value, str):
            return value or NOTHING
        typed: str | None = row["digits"].get(field) if "digits" in row else None
        text = typed or rounded(value, _partner(row, style) if style.partner else 1.0)
        return f"+{text}" if signed and value > 0 else text

    return show


def _rounded(value: float, partner: float | None, style: Style, decimals: int) -> str:
    if style.rule == "level":
        return numbers.fixed(value, decimals)
    if style.rule == "size":
        return numbers.fixed(value, numbers.decimals_for(value, decimals, 3))
    if style.rule == "measure":
        decimals = numbers.decimals_for(value, decimals)
        if partner is None or abs(value - partner) > 10**-decimals + 0.01 * partner:
            return numbers.fixed(value, decimals)
        return numbers.on_its_side(value, partner, float(_bound(partner, value, 0)), decimals)
    if style.rule == "bound":
        return _bound(value, partner, decimals)
    if style.rule == "input":
        return numbers.trimmed(value, numbers.decimals_for(value, 4, 4), decimals)
    return (numbers.rounded_up if style.rule == "up" else numbers.rounded_down)(value, decimals)


def _partner(row: Record, style: Style) -> float | None:
    try:
        partner: float | None = value_of(row, style.partner or "")
    except KeyError:
        return None
    return partner


def _bound(limit: float, measure: float | None, decimals: int) -> str:
    """A limit with all that matters of it: 1 stays 1.0, and 0.5493 never becomes 0.5."""
    most = 4 if limit < 10 else 2
    return numbers.trimmed(limit, numbers.decimals_apart(measure or 0, limit, most), decimals)
