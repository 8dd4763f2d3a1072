"""The figures of two charts: each radio's share of the limit, and the total against distance."""

import math
from typing import NamedTuple

from mpe_report.report.figures import Record
from mpe_report.report.helpers import figure

_MOST_BARS = 12
_POINTS = 60


class Segment(NamedTuple):
    name: str
    start: float
    ratio: float
    text: str


class Bar(NamedTuple):
    name: str
    shares: list[Segment]
    text: str


class Shares(NamedTuple):
    bars: list[Bar]
    top: float
    """The end of the axis."""


class Falloff(NamedTuple):
    points: list[tuple[float, float]]
    """Distance in cm, and total."""
    safe_cm: float
    safe_text: str
    used_cm: float | None
    """The distance of the evaluation, if all rows have the same."""
    ticks_cm: list[float]
    top: float


def shares_of(view: Record) -> Shares:
    """A bar for each group, and one for the worst row of each radio that is in none."""
    bars = [_bar(group["name"], group["rows"], figure(group, "total")) for group in view["groups"] if group["total"]]
    summed = {row["radio"] or row["name"] for group in view["groups"] if group["total"] for row in group["rows"]}
    by_ratio = sorted((row for row in view["rows"] if row["ratio"] is not None), key=lambda row: row["ratio"])
    alone = {row["radio"] or row["name"]: row for row in by_ratio}
    highest_total = max(map(_total, bars), default=0.0)
    for name, row in alone.items():
        is_a_lesser_mode = not row["radio"] and row["ratio"] <= highest_total
        if name not in summed and not is_a_lesser_mode:
            bars.append(_bar(name, [row], figure(row, "ratio")))
    bars = sorted(bars, key=_total, reverse=True)[:_MOST_BARS]
    return Shares(bars, max([1.0, *map(_total, bars)]) * 1.04)


def _total(bar: Bar) -> float:
    return sum(share.ratio for share in bar.shares)


def _bar(name: str, rows: list[Record], text: str) -> Bar:
    shares, start = [], 0.0
    for row in rows:
        field = "term" if row.get("term") is not None and len(rows) > 1 else "ratio"
        shares.append(Segment(row["name"], start, row[field] or 0, figure(row, field)))
        start += shares[-1].ratio
    return Bar(name, shares, text)


def falloff_of(view: Record) -> Falloff | None:
    """In the far field, a total is (safe distance / distance)². None under an exemption, which has no such curve."""
    if view["kind"] != "density" or not view["safe_distance_cm"]:
        return None
    safe_cm, top = view["safe_distance_cm"], 2.0
    distances = {row["distance_cm"] for row in view["rows"]}
    used_cm = distances.pop() if len(distances) == 1 else None
    farthest_cm = max(2.2 * safe_cm, 1.4 * (used_cm or 0))
    power = 10.0 ** math.floor(math.log10(farthest_cm / 5))
    step_cm = next(power * factor for factor in (1, 2, 5, 10) if farthest_cm / (power * factor) <= 7)
    ticks_cm = [step_cm * number for number in range(math.ceil(farthest_cm / step_cm) + 1)]
    nearest_cm = safe_cm / math.sqrt(top)
    along = (nearest_cm * (ticks_cm[-1] / nearest_cm) ** (number / _POINTS) for number in range(_POINTS + 1))
    points = [(distance_cm, (safe_cm / distance_cm) ** 2) for distance_cm in along]
    return Falloff(points, safe_cm, figure(view, "safe_distance_cm", 1), used_cm, ticks_cm, top)
