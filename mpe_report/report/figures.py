"""How each field of a row is printed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import repeat
from operator import itemgetter
from typing import Any, Literal

from mpe_report.exposure.decibels import from_db, to_db
from mpe_report.records import COMPLIES, EVALUATION_REQUIRED, EXCEEDS, EXEMPT, UNCONFIRMED
from mpe_report.report import numbers

Record = Mapping[str, Any]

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


def stored_as(field: str) -> str:
    """The field that this one is converted from, or else itself."""
    style = STYLES.get(field)
    return style.of if style and style.of else field


def value_of(row: Record, field: str) -> Any:
    """A field of a row, or a conversion of one. KeyError if there is no such field."""
    style = STYLES.get(field)
    if field in row or not (style and style.of and style.convert):
        return row[field]
    return None if row[style.of] is None else style.convert(row[style.of])


class ByField:
    """Rows, read a field at a time. Each field is gathered once, however many columns of a table need it."""

    def __init__(self, rows: Sequence[Record]) -> None:
        self.rows = rows
        self._values: dict[str, list[Any]] = {}
        self._digits: list[Mapping[str, str | None]] = [row.get("digits", {}) for row in rows]
        self._typed_fields = set().union(*self._digits)

    def values(self, field: str) -> list[Any]:
        if field not in self._values:
            value_in = itemgetter(field) if stored_as(field) == field else partial(value_of, field=field)
            self._values[field] = list(map(value_in, self.rows))
        return self._values[field]

    def typed(self, field: str) -> Sequence[str | None]:
        """The digits that each row's figure was typed with, if it was."""
        if field not in self._typed_fields:
            return [None] * len(self.rows)
        return [digits.get(field) for digits in self._digits]


class Printer:
    """Prints one field. Typed digits stay, and more than `decimals` are shown where needed."""

    def __init__(self, field: str, decimals: int | None = None, *, separator: str = "-", signed: bool = False) -> None:
        self._field, self._separator, self._signed = field, separator, signed
        self._style = STYLES.get(field, Style(0, "input") if decimals is None else Style(decimals))
        self._decimals = self._style.decimals if decimals is None else decimals

    def __call__(self, row: Record) -> str:
        return self.each(ByField([row]))[0]

    def each(self, by_field: ByField) -> list[str]:
        """The field of each row."""
        if self._field == "frequency":
            return self._frequencies(by_field)
        values = by_field.values(self._field)
        if self._field == "verdict":
            return [VERDICTS[verdict] for verdict in values]
        text_of = cache(self._text) if len(values) > 1 else self._text
        return list(map(text_of, values, by_field.typed(self._field), self._partners(by_field)))

    def _frequencies(self, by_field: ByField) -> list[str]:
        """`2437`, or `2412-2462`."""
        lows, highs = by_field.values("freq_low_mhz"), by_field.values("freq_high_mhz")
        texts = Printer("freq_low_mhz").each(by_field)
        if lows != highs:
            for at, high in enumerate(Printer("freq_high_mhz").each(by_field)):
                texts[at] += self._separator + high if lows[at] != highs[at] else ""
        return texts

    def _partners(self, by_field: ByField) -> Iterable[float | None]:
        """What each figure must be seen to lie above or below. A ratio's is 1."""
        if self._style.partner is None:
            return repeat(1.0)
        try:
            return by_field.values(self._style.partner)
        except KeyError:
            return repeat(None)

    def _text(self, value: Any, typed: str | None, partner: float | None) -> str:
        if value is None or isinstance(value, str):
            return value or NOTHING
        text = typed or _rounded(value, partner, self._style, self._decimals)
        return f"+{text}" if self._signed and value > 0 else text


def _rounded(value: float, partner: float | None, style: Style, decimals: int) -> str:
    match style.rule:
        case "measure":
            return _measure(value, partner, decimals)
        case "bound":
            return _bound(value, partner, decimals)
        case "size":
            return numbers.fixed(value, numbers.decimals_for(value, decimals, 3))
        case "level":
            return numbers.fixed(value, decimals)
        case "input":
            return numbers.trimmed(value, numbers.decimals_for(value, 4, 4), decimals)
        case "up":
            return numbers.rounded_up(value, decimals)
        case "down":
            return numbers.rounded_down(value, decimals)


def _measure(value: float, limit: float | None, decimals: int) -> str:
    """0.00002 never becomes 0.0000, and 1.00004 beside a limit of 1 never 1.0000."""
    decimals = numbers.decimals_for(value, decimals)
    if limit is None or abs(value - limit) > 10**-decimals + 0.01 * limit:
        return numbers.fixed(value, decimals)
    return numbers.on_its_side(value, limit, float(_bound(limit, value, 0)), decimals)


def _bound(limit: float, measure: float | None, decimals: int) -> str:
    """A limit with all that matters of it: 1 stays 1.0, and 0.5493 never becomes 0.5."""
    most = 4 if limit < 10 else 2
    return _trimmed(limit, numbers.decimals_apart(measure or 0, limit, most), decimals)


_trimmed = lru_cache(maxsize=256)(numbers.trimmed)
"""Most rows share their limit."""
