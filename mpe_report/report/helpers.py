"""Small functions and filters for layouts."""

from collections.abc import Iterable
from operator import itemgetter
from typing import Any

from mpe_report.records import PASSING, UNCONFIRMED
from mpe_report.report import numbers
from mpe_report.report.figures import STYLES, VERDICTS, ByField, Printer, Record, stored_as, value_of

_NEUTRAL = {
    "loss_db": 0,
    "duty_percent": 100,
    "reflection": 1,
    "tolerance_db": 0,
    "array_gain_db": 0,
    "unequal_db": 0,
    "streams": 1,
}


def figure(row: Record, field: str, decimals: int | None = None, **spelling: Any) -> str:
    """One field of a row or group, printed as in a table."""
    return Printer(field, decimals, **spelling)(row)


def total(group: Record, field: str = "ratio", decimals: int | None = None) -> str:
    """The sum of a field over a group's rows: exact, or of the rounded rows under `--totals printed`.

    The exact sum is printed all the same where the other would fall on the wrong side of the limit.
    """
    rows = group["rows"]
    values = [value_of(row, field) for row in rows]
    if None in values:
        return figure({field: None}, field)
    partner = STYLES[field].partner
    bound = value_of(rows[0], partner) if partner else 1
    summed = {field: sum(values), partner or "": bound}
    if group["totals"] == "printed":
        texts = [figure(row, field, decimals) for row in rows]
        rounded = numbers.fixed(sum(map(float, texts)), max(len(text.partition(".")[2]) for text in texts))
        if (float(rounded) > bound) == numbers.is_over(summed[field], bound):
            return rounded
    return figure(summed, field, decimals)


def by(rows: Iterable[Record], *fields: str) -> list[tuple[str | None, list[Record]]]:
    """Rows in groups, in the sheet's order, by the first of the fields that each row has a value for."""
    groups: dict[str | None, list[Record]] = {}
    for row in rows:
        groups.setdefault(next((row[field] for field in fields if row[field]), None), []).append(row)
    return list(groups.items())


def having(rows: Iterable[Record], field: str) -> list[Record]:
    """The rows in which a field says something: it applies, and is not a neutral value such as no loss."""
    silent = silent_values(field)
    return [row for row in rows if row[field] not in silent]


def silent_values(field: str) -> tuple[int | None, ...]:
    return (None, _NEUTRAL[field]) if field in _NEUTRAL else (None,)


def worst(rows: Iterable[Record]) -> Record:
    """The row with the highest ratio. One that does not pass is worse than any that does."""
    return max(rows, key=lambda row: (row["verdict"] not in (*PASSING, UNCONFIRMED), row["ratio"] or 0))


def distinct(rows: Iterable[Record], field: str, **spelling: Any) -> list[str]:
    """A field's different values, printed, in the sheet's order."""
    names = ("freq_low_mhz", "freq_high_mhz") if field == "frequency" else (stored_as(field),)
    value_in = itemgetter(*names)
    first: dict[Any, Record] = {}
    for row in rows:
        first.setdefault(value_in(row), row)
    stated = [row for row in first.values() if row[names[0]] is not None]
    return Printer(field, **spelling).each(ByField(stated))


def listed(items: Iterable[Any], most: int = 12) -> str:
    """'a, b and c'."""
    texts = [str(item) for item in items]
    if len(texts) > most:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def expected_text(expected: float | str) -> str:
    """The right value of a finding."""
    if isinstance(expected, str):
        return VERDICTS.get(expected, expected)
    return numbers.fixed(expected, numbers.decimals_for(expected, 2, 4))
